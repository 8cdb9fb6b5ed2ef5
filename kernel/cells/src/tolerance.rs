//! Levels.
use locule_geometry::tolerance::{COARSEST, IMPORT_RETRY_REACH, PARALLEL};
use std::f64::consts::SQRT_2;
/// Stands for a tolerance. A decision takes the highest step and the highest grade among its operands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ToleranceLevel {
    /// The place on the ladder that failed checks have led to.
    pub retry: u8,
    /// By how many quarters of a doubling the model's tolerance is widened, to cover the gaps in an imported boundary.
    pub import: u8,
}

impl ToleranceLevel {
    #[inline]
    pub fn max(self, other: Self) -> Self {
        Self {
            retry: self.retry.max(other.retry),
            import: self.import.max(other.import),
        }
    }

    /// The least grade that takes a model's `tolerance` to the `wanted` one.
    pub fn import_level_for(wanted: f64, tolerance: f64) -> u8 {
        (4.0 * (wanted / tolerance).log2() - PARALLEL)
            .ceil()
            .max(0.0) as u8
    }

    pub fn factor(grade: u8) -> f64 {
        const QUARTERS: [f64; 4] = [1.0, 1.189_207_115, SQRT_2, 1.681_792_831];
        (1u64 << (grade / 4)) as f64 * QUARTERS[usize::from(grade % 4)]
    }

    /// The widest that the tolerance of a grade can become, in a model with this `tolerance`.
    pub fn widest(grade: u8, tolerance: f64) -> f64 {
        COARSEST.max(if grade == 0 {
            tolerance
        } else {
            IMPORT_RETRY_REACH * tolerance * Self::factor(grade)
        })
    }
}
