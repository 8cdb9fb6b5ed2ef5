//! Finds the owners of a solid from one point of its boundary, and checks them across a face.
//!
//! The tests of a point against the operands know nothing of sections. So a wrong or missing curve,
//! loop or radial order shows up as two solids whose owners do not fit the face between them.

use locule_geometry::Point;

use crate::store::{
    Coedge, Complex, EdgeKey, Element, FaceKey, OperandKey, Owners, SideKey, element_of,
};

/// How many edges of a face with one solid on both sides are tested against the operands.
const SHEET_EDGES_TRIED: usize = 32;

/// A point on the boundary of the solid at `side`.
///
/// It is inside an edge if the face has one. An edge's support says exactly which boundaries pass
/// there, and all others are at least a tolerance away, so they can be tested safely.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Witness {
    pub side: SideKey,
    pub point: Point,
    /// The edge, and the wedge around it that the solid fills.
    wedge: Option<(EdgeKey, usize)>,
}

impl Witness {
    pub fn new(complex: &Complex, side: SideKey) -> Self {
        let Some(coedge) = complex.coedges_of(side.face()).next() else {
            return Self {
                side,
                point: complex.face_surface(side.face()).any_point(),
                wedge: None,
            };
        };
        Self::at(complex, side, coedge)
    }

    /// The one inside a given edge of the face.
    pub fn at(complex: &Complex, side: SideKey, coedge: Coedge) -> Self {
        let (edge, wedge) = complex.wedge_of(side, coedge);
        let (point, _) = edge.span.witness();
        Self {
            side,
            point,
            wedge: Some((coedge.edge(), wedge)),
        }
    }

    /// Whether `test` holds for a face that passes through the point.
    pub fn is_on_any(&self, complex: &Complex, test: impl Fn(FaceKey) -> bool) -> bool {
        match self.wedge {
            Some((edge, _)) => complex.faces_along(edge).any(test),
            None => test(self.side.face()),
        }
    }

    /// The operands that hold the solid.
    pub fn owners(&self, complex: &Complex) -> Owners {
        self.owners_among(
            complex,
            complex.operands_around(&self.point, self.support(complex)),
        )
    }

    fn support<'a>(&self, complex: &'a Complex) -> &'a [Element] {
        match self.wedge {
            Some((edge, _)) => &complex.edges[edge].support,
            None => &complex.faces[self.side.face()].support,
        }
    }

    /// The same, given the `owners` that hold the point well inside them.
    pub fn owners_among(&self, complex: &Complex, mut owners: Owners) -> Owners {
        for element in self.support(complex) {
            if self.is_inside(complex, element.operand) {
                owners.push(element.operand);
            }
        }
        owners.sort_unstable();
        owners
    }

    /// Whether the solid is inside an operand whose boundary passes through the point.
    fn is_inside(&self, complex: &Complex, operand: OperandKey) -> bool {
        let is_inner = |side: SideKey| {
            let face = element_of(&complex.faces[side.face()].support, operand)?;
            Some(is_inner_side(complex, face, side))
        };
        let Some((edge, wedge)) = self.wedge else {
            return is_inner(self.side).unwrap_or(false);
        };
        // Going around the edge from the solid, the first face of the operand that is met shows
        // either its inner side or its outer.
        let fins = &complex.edges[edge].fins;
        for fin in fins[wedge + 1..].iter().chain(&fins[..=wedge]) {
            if let Some(is_inner) = is_inner(fin.leading().opposite()) {
                return is_inner;
            }
        }
        false
    }
}

/// Whether the operand of `operand_face` is on `side` of a face that lies in it.
#[inline]
fn is_inner_side(complex: &Complex, operand_face: Element, side: SideKey) -> bool {
    complex.operands[operand_face.operand].solid
        && complex.carrier(operand_face).outward != side.is_front()
}

/// Whether crossing a face enters or leaves exactly the operands that it bounds.
pub(crate) fn owners_agree(complex: &Complex, key: FaceKey) -> bool {
    let face = &complex.faces[key];
    let owners_at = |side: SideKey| &complex.solids[face.sides[side.index()].solid].owners;

    // An operand in the support owns the solid on its inner side, and not the other.
    for side in key.sides() {
        let owners = owners_at(side);
        for &element in &face.support {
            if owners.contains(&element.operand) != is_inner_side(complex, element, side) {
                return false;
            }
        }
    }
    // Any other operand owns both or neither.
    let is_other = |owner: &&OperandKey| element_of(&face.support, **owner).is_none();
    let [front, back] = key.sides().map(owners_at);
    if !front
        .iter()
        .filter(is_other)
        .eq(back.iter().filter(is_other))
    {
        return false;
    }
    face.sides[0].solid != face.sides[1].solid || sheet_is_inside(complex, key)
}

/// A face with one solid on both sides changes no owner, so the checks above cannot fail there.
/// This tests points of its edges against the operands.
fn sheet_is_inside(complex: &Complex, face: FaceKey) -> bool {
    let owners = &complex.solids[complex.solid_at(face.side(true))].owners;
    for coedge in complex.coedges_of(face).take(SHEET_EDGES_TRIED) {
        let edge = &complex.edges[coedge.edge()];
        let (point, _) = edge.span.witness();
        let is_clear = |owner: &&OperandKey| element_of(&edge.support, **owner).is_none();
        let around = complex.operands_around(&point, &edge.support);
        if !owners.iter().filter(is_clear).eq(&around) {
            return false;
        }
    }
    true
}
