//! The tolerance that holds for a decision.
//!
//! Most decisions use the model's own tolerance. Two things change it for an operand: an imported
//! boundary has gaps, which each of its edges and vertices covers with a tolerance of its own, and a failed self-check is retried with another
//! tolerance. A [`ToleranceLevel`] records both as small numbers, and [`Tolerances`] turns it into
//! millimetres.

use std::f64::consts::SQRT_2;

use locule_geometry::Bounds;
use locule_geometry::tolerance::{
    COARSEST, IMPORT_RETRY_FACTORS, IMPORT_RETRY_REACH, PARALLEL, RETRY_FACTORS, ROUNDING,
};

/// So many import levels double the tolerance.
const LEVELS_PER_DOUBLING: u8 = 4;

/// Two to the power of 0, 1/4, 1/2 and 3/4.
const PARTIAL_DOUBLINGS: [f64; LEVELS_PER_DOUBLING as usize] =
    [1.0, 1.189_207_115, SQRT_2, 1.681_792_831];

/// The least factor that a retry puts on a tube, which has to go on covering its gap.
const THINNEST_TUBE: f64 = 0.6;

/// Stands for a tolerance. A decision takes the [`max`](Self::max) of its operands' levels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ToleranceLevel {
    /// The place in the retry schedule that failed checks have led to; 0 if none has failed.
    pub retry: u8,
    /// By how many quarters of a doubling the model's tolerance is widened, for the faces of an
    /// imported boundary; 0 for an exact one.
    pub import: u8,
    /// The same for the *tube* around an imported edge, or the *ball* around a vertex, which covers
    /// that element's own gap. It counts where it is wider than the tolerance of the faces.
    pub tube: u8,
}

impl ToleranceLevel {
    /// The later retry and the wider import level of the two.
    #[inline]
    pub fn max(self, other: Self) -> Self {
        Self {
            retry: self.retry.max(other.retry),
            import: self.import.max(other.import),
            tube: self.tube.max(other.tube),
        }
    }

    /// The first try at the faces of an operand with this import level.
    pub fn of_import(import: u8) -> Self {
        Self {
            import,
            ..Self::default()
        }
    }

    /// The same, with a tube that is at least this wide.
    #[inline]
    pub fn with_tube(self, tube: u8) -> Self {
        Self {
            tube: self.tube.max(tube),
            ..self
        }
    }

    /// The least import level that takes a model's `tolerance` to the `wanted` one.
    pub fn import_level_for(wanted: f64, tolerance: f64) -> u8 {
        let level = f64::from(LEVELS_PER_DOUBLING) * (wanted / tolerance).log2();
        // A whole number that rounding has pushed just above itself must not go up a level.
        (level - PARALLEL).ceil().max(0.0) as u8
    }

    /// The widest that retries can make the tolerance of an import level, in a model with this
    /// `tolerance`.
    pub fn widest(import: u8, tolerance: f64) -> f64 {
        if import == 0 {
            COARSEST.max(tolerance)
        } else {
            COARSEST.max(IMPORT_RETRY_REACH * tolerance * import_factor(import))
        }
    }
}

/// The factor by which an import level widens the model's tolerance.
fn import_factor(import: u8) -> f64 {
    let doublings = (1u64 << (import / LEVELS_PER_DOUBLING)) as f64;
    doublings * PARTIAL_DOUBLINGS[usize::from(import % LEVELS_PER_DOUBLING)]
}

/// The tolerances of one model, in millimetres.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tolerances {
    /// For exact operands, by place in the retry schedule. The first is the model's own.
    exact: [f64; RETRY_FACTORS.len()],
}

impl Tolerances {
    pub fn new(nominal: f64) -> Self {
        let widest = ToleranceLevel::widest(0, nominal);
        Self {
            exact: RETRY_FACTORS.map(|factor| (nominal * factor).min(widest)),
        }
    }

    /// The model's own tolerance.
    #[inline]
    pub fn nominal(&self) -> f64 {
        self.exact[0]
    }

    #[inline]
    pub fn at(&self, level: ToleranceLevel) -> f64 {
        if level.import == 0 {
            self.exact[level.retry as usize]
        } else {
            self.imported(level)
        }
    }

    #[cold]
    fn imported(&self, level: ToleranceLevel) -> f64 {
        let base = self.nominal() * import_factor(level.import);
        let widest = COARSEST.max(IMPORT_RETRY_REACH * base);
        let factor = IMPORT_RETRY_FACTORS[level.retry as usize];
        let of_faces = (base * factor).clamp(self.nominal() * import_factor(1), widest);
        let tube = self.nominal() * import_factor(level.tube);
        of_faces.max(tube * factor.clamp(THINNEST_TUBE, IMPORT_RETRY_REACH))
    }

    /// Whether the tolerance of `level` is clear of the rounding in coordinates as large as those
    /// in `bounds`.
    pub fn is_usable(&self, level: ToleranceLevel, bounds: &Bounds) -> bool {
        self.at(level) >= 2.0 * ROUNDING * bounds.magnitude()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_import_level_is_the_least_that_covers_its_gap() {
        let tolerances = Tolerances::new(1e-7);
        for wanted in [1.1e-7, 4e-7, 3e-5, 0.2] {
            let import = ToleranceLevel::import_level_for(wanted, 1e-7);
            let at = |import| tolerances.at(ToleranceLevel::of_import(import));
            assert!(at(import) >= wanted && at(import - 1) < wanted);
        }
    }

    #[test]
    fn no_retry_is_wider_than_the_boxes_allow_for() {
        let tolerances = Tolerances::new(1e-5);
        for import in [0, 7, 40] {
            for retry in 0..RETRY_FACTORS.len() as u8 {
                let tolerance = tolerances.at(ToleranceLevel {
                    retry,
                    import,
                    tube: import,
                });
                assert!(tolerance <= ToleranceLevel::widest(import, 1e-5));
            }
        }
    }
}
