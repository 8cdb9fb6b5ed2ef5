//! The sheets of a [`StepFile`], which it keeps among its solids.

use std::ops::Range;

use locule_cells::{Feature, Nature};

use super::assembly::Node;
use super::solid::is_solid;
use super::units::Units;
use super::{Skipped, StepFile, gather};

/// The units of the first exact solid or, if there is none, of the first other body.
pub(super) fn first_units(roots: &[Node]) -> Units {
    let mut placed = Vec::new();
    for root in roots {
        gather(root, &mut placed);
    }
    let solid = placed.iter().find(|placed| is_solid(placed.solid));
    solid
        .or(placed.first())
        .map_or(Units::USUAL, |placed| placed.units)
}

impl StepFile {
    /// How many sheets it has, each occurrence counted.
    pub fn sheet_count(&self) -> usize {
        self.sheet_notes.len()
    }

    /// The sum of the areas of its sheets, of which one side counts.
    pub fn sheet_area(&self) -> f64 {
        self.area_of(true)
    }

    /// A feature for each sheet, named by its path. It neither adds material nor removes any.
    pub fn sheets(&self) -> Vec<Feature> {
        let mut sheets = self.features(|component| &component.sheets);
        for sheet in &mut sheets {
            sheet.nature = Nature::None;
        }
        sheets
    }

    /// The sheets that the shape of `part`, or of the whole file, lacks because it has solids.
    pub(crate) fn sheets_left_out(&self, part: Option<&str>) -> Vec<&Skipped> {
        let bodies = match part {
            Some(path) => self
                .contents
                .get(path)
                .map_or(0..0, |own| own.solids.clone()),
            None => 0..self.solids.len(),
        };
        let mut notes: Vec<_> = self
            .sheet_notes
            .range(bodies.clone())
            .map(|(_, note)| note)
            .collect();
        if notes.len() == bodies.len() {
            notes.clear();
        }
        notes
    }

    pub(super) fn area_of(&self, sheets: bool) -> f64 {
        let mut area = 0.0;
        for (body, _) in &self.solids {
            if body.is_sheet() == sheets {
                area += body.area;
            }
        }
        area
    }

    /// The solids among some `bodies`, or all of them if they are all sheets.
    pub(super) fn of_highest_dimension(&self, bodies: Range<usize>) -> Vec<usize> {
        let is_solid = |index: &usize| !self.solids[*index].0.is_sheet();
        let solids: Vec<usize> = bodies.clone().filter(is_solid).collect();
        if solids.is_empty() {
            bodies.collect()
        } else {
            solids
        }
    }
}
