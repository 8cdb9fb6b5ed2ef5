//! The tolerance that holds for a decision.

use std::f64::consts::SQRT_2;

use locule_geometry::Bounds;
use locule_geometry::tolerance::{
    COARSEST, GRADED_LADDER, GRADED_REACH, LADDER, PARALLEL, ROUNDING,
};

use super::{Complex, Element};

/// Stands for a tolerance. A decision takes the highest step and the highest grade among its operands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rung {
    /// The place on the ladder that failed checks have led to.
    pub step: u8,
    /// By how many quarters of a doubling the model's tolerance is widened, to cover the gaps in an imported boundary.
    pub grade: u8,
}

impl Rung {
    #[inline]
    pub fn max(self, other: Self) -> Self {
        Self {
            step: self.step.max(other.step),
            grade: self.grade.max(other.grade),
        }
    }

    /// The least grade that takes a model's `tolerance` to the `wanted` one.
    pub fn grade_for(wanted: f64, tolerance: f64) -> u8 {
        (4.0 * (wanted / tolerance).log2() - PARALLEL)
            .ceil()
            .max(0.0) as u8
    }

    fn factor(grade: u8) -> f64 {
        const QUARTERS: [f64; 4] = [1.0, 1.189_207_115, SQRT_2, 1.681_792_831];
        (1u64 << (grade / 4)) as f64 * QUARTERS[usize::from(grade % 4)]
    }

    /// The widest that the tolerance of a grade can become, in a model with this `tolerance`.
    pub fn widest(grade: u8, tolerance: f64) -> f64 {
        COARSEST.max(if grade == 0 {
            tolerance
        } else {
            GRADED_REACH * tolerance * Self::factor(grade)
        })
    }
}

impl Complex {
    /// The model's own tolerance.
    pub fn tolerance(&self) -> f64 {
        self.tolerances[0]
    }

    #[inline]
    pub fn tolerance_on(&self, Rung { step, grade }: Rung) -> f64 {
        if grade == 0 {
            self.tolerances[step as usize]
        } else {
            self.graded(step, grade)
        }
    }

    #[cold]
    fn graded(&self, step: u8, grade: u8) -> f64 {
        let base = self.tolerance() * Rung::factor(grade);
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
        support.iter().fold(Rung::default(), |rung, element| {
            rung.max(self.operands[element.operand].rung)
        })
    }

    #[inline]
    pub fn tolerance_of(&self, support: &[Element]) -> f64 {
        self.tolerance_on(self.rung_of(support))
    }
}
