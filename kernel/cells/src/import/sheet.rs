//! Imports faces that enclose nothing, as a sheet.
//!
//! A sheet goes through the stages of a solid, but for those that need an inside: an edge may have
//! any number of faces, and the faces need not agree about their sides.

use super::{Brep, Flaw, RawSolid, apexes, check, heal, measure, prune, weld};

impl Brep {
    /// Makes a sheet of `raw`. It has an area and no volume.
    pub fn sheet(raw: RawSolid) -> Result<Self, Flaw> {
        check::check_surfaces(&raw)?;
        let first_id = raw.faces.first().map_or(0, |face| face.id);
        let mut brep = weld::weld_faces(raw, false)?;
        heal::heal(&mut brep)?;
        prune::prune_vertices(&mut brep);
        measure::measure_sheet(&mut brep)?;
        if brep.area.is_nan() || brep.area <= 0.0 {
            return Err(Flaw::new(first_id, "the sheet of this face has no area"));
        }
        apexes::add_apexes(&mut brep, &[]);
        Ok(brep)
    }

    /// Whether it is a sheet. A solid always has a positive volume.
    pub fn is_sheet(&self) -> bool {
        self.volume == 0.0
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use locule_geometry::Frame;

    use super::*;
    use crate::import::fixtures::cylinder;
    use crate::operand::Label;

    #[test]
    fn a_cup_has_an_area_and_no_inside() {
        let mut raw = cylinder();
        raw.faces.remove(1);
        let cup = Brep::sheet(raw).unwrap();
        assert!((cup.area - 24.0 * PI).abs() < 1e-10);
        assert!(!cup.boundary(&Frame::WORLD, Label::Entity, 1e-7).is_solid());
    }
}
