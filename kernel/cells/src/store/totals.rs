//! Sums over all solids, kept by difference so that an edit does not visit the others.

use super::Solid;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    /// How many solids have an owner, and so are cells.
    pub owned: usize,
    /// How many are material.
    material: usize,
    volume: f64,
    /// What rounding has dropped from `volume`, as in Neumaier's compensated sum. With it, a huge
    /// feature leaves no error behind when it is removed.
    residue: f64,
}

impl Totals {
    /// The volume of the material.
    pub fn volume(&self) -> f64 {
        if self.material == 0 {
            0.0
        } else {
            self.volume + self.residue
        }
    }

    pub(super) fn add(&mut self, solid: &Solid) {
        self.owned += usize::from(!solid.owners.is_empty());
        if solid.material {
            self.material += 1;
            self.add_volume(solid.volume);
        }
    }

    pub(super) fn subtract(&mut self, solid: &Solid) {
        self.owned -= usize::from(!solid.owners.is_empty());
        if solid.material {
            self.material -= 1;
            self.add_volume(-solid.volume);
        }
    }

    fn add_volume(&mut self, term: f64) {
        let sum = self.volume + term;
        self.residue += if self.volume.abs() >= term.abs() {
            (self.volume - sum) + term
        } else {
            (term - sum) + self.volume
        };
        self.volume = sum;
    }
}
