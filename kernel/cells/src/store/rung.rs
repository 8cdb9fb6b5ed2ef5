//! The tolerance that holds for a decision.

use locule_geometry::Bounds;
use locule_geometry::tolerance::{COARSEST, GRADED_LADDER, GRADED_REACH, LADDER, ROUNDING};

use super::{Complex, Element};

/// Stands for a tolerance. A decision takes the highest step and the highest grade among its operands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rung {
    /// The place on the ladder that failed checks have led to.
    pub step: u8,
    /// How many times the model's tolerance is doubled to cover the gaps in an imported boundary.
    pub grade: u8,
}

impl Rung {
    #[inline]
    pub fn max(self, other: Self) -> Self {
        Self { step: self.step.max(other.step), grade: self.grade.max(other.grade) }
    }

    /// The widest that the tolerance of a grade can become, in a model with this `tolerance`.
    pub fn widest(grade: u8, tolerance: f64) -> f64 {
        COARSEST.max(if grade == 0 { tolerance } else { GRADED_REACH * tolerance * f64::from(grade).exp2() })
    }
}

impl Complex {
    /// The model's own tolerance.
    pub fn tolerance(&self) -> f64 {
        self.tolerances[0]
    }

    #[inline]
    pub fn tolerance_on(&self, Rung { step, grade }: Rung) -> f64 {
        if grade == 0 { self.tolerances[step as usize] } else { self.graded(step, grade) }
    }

    #[cold]
    fn graded(&self, step: u8, grade: u8) -> f64 {
        let base = self.tolerance() * (1u64 << grade) as f64;
        (base * GRADED_LADDER[step as usize]).min(COARSEST.max(GRADED_REACH * base))
    }

    pub(super) fn ladder(tolerance: f64) -> [f64; LADDER.len()] {
        LADDER.map(|factor| (tolerance * factor).min(Rung::widest(0, tolerance)))
    }

    /// Whether coordinates as large as those in `bounds` can carry the tolerance of `rung`.
    pub fn rung_is_usable(&self, rung: Rung, bounds: &Bounds) -> bool {
        self.tolerance_on(rung) >= 2.0 * ROUNDING * bounds.magnitude()
    }

    #[inline]
    pub fn rung_of(&self, support: &[Element]) -> Rung {
        support.iter().fold(Rung::default(), |rung, element| rung.max(self.operands[element.operand].rung))
    }

    #[inline]
    pub fn tolerance_of(&self, support: &[Element]) -> f64 {
        self.tolerance_on(self.rung_of(support))
    }
}
