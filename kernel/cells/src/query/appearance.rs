//! The colours and names that cells take from imported solids.
//!
//! Material looks like the last imported solid that holds it. A face keeps the colour that this
//! solid gave it, and one that was cut later shows the colour of the material.

use super::{Cell, Member};
use crate::Nature;
use crate::appearance::{Appearance, Colour};
use crate::operand::Label;
use crate::store::{CellKey, Complex, FaceKey, OperandKey, SideKey};

/// Of some operands, the one with an appearance whose feature comes last. Tools do not count.
fn last_shown(complex: &Complex, operands: impl Iterator<Item = OperandKey>) -> Option<OperandKey> {
    let record = |operand: &OperandKey| &complex.features[complex.feature_of(*operand)];
    let is_shown = |operand: &OperandKey| {
        complex.operands[*operand].boundary.appearance.is_some()
            && record(operand).feature.nature != Nature::Remove
    };
    operands
        .filter(is_shown)
        .max_by_key(|operand| record(operand).order)
}

/// The colour that `operand` gives to `face`, which is on it or in it.
fn face_colour(complex: &Complex, face: FaceKey, operand: OperandKey) -> Option<Colour> {
    let boundary = &complex.operands[operand].boundary;
    let appearance = boundary.appearance.as_ref()?;
    for element in complex.support_of(CellKey::Face(face)) {
        if element.operand == operand
            && let Label::Entity(id) = boundary.faces[element.local.index()].label
            && let Some(colour) = appearance.faces.get(&id)
        {
            return Some(*colour);
        }
    }
    appearance.colour
}

/// The operand whose appearance a solid of material, or a sheet, has.
fn shown_operand(complex: &Complex, cell: CellKey) -> Option<OperandKey> {
    if let CellKey::Solid(solid) = cell {
        let operand = last_shown(complex, complex.solids[solid].owners.iter().copied())?;
        return complex.cell_is_material(cell).then_some(operand);
    }
    let support = complex.support_of(cell).iter();
    last_shown(complex, support.map(|element| element.operand))
}

/// The colour of a face as a part of the solid that `side` looks into.
pub(super) fn side_colour(complex: &Complex, side: SideKey) -> Option<Colour> {
    let operand = shown_operand(complex, CellKey::Solid(complex.solid_at(side)))?;
    face_colour(complex, side.face(), operand)
}

impl<'a> Cell<'a> {
    /// The appearance of the imported solid or sheet that it is a part of, and the feature of that.
    #[doc(hidden)]
    pub fn appearance(self) -> Option<(&'a Appearance, Member<'a>)> {
        let complex = &self.model.complex;
        let operand = &complex.operands[shown_operand(complex, self.key)?];
        let appearance = operand.boundary.appearance.as_deref()?;
        Some((appearance, self.model.member(operand.feature)))
    }

    /// The colour of a face as a part of `body`, which is a solid beside it or else the face itself.
    #[doc(hidden)]
    pub fn colour_in(self, body: Cell) -> Option<Colour> {
        let CellKey::Face(face) = self.key else {
            return None;
        };
        let complex = &self.model.complex;
        face_colour(complex, face, shown_operand(complex, body.key)?)
    }
}
