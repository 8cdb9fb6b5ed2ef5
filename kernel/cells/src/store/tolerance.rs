//! The tolerance that holds for a decision.

use locule_geometry::Bounds;
use locule_geometry::tolerance::{
    COARSEST, IMPORT_RETRY_FACTORS, IMPORT_RETRY_REACH, RETRY_FACTORS, ROUNDING,
};

use super::{Complex, Element};

use crate::tolerance::ToleranceLevel;
impl Complex {
    /// The model's own tolerance.
    pub fn tolerance(&self) -> f64 {
        self.tolerances[0]
    }

    #[inline]
    pub fn tolerance_at(
        &self,
        ToleranceLevel {
            retry: step,
            import: grade,
        }: ToleranceLevel,
    ) -> f64 {
        if grade == 0 {
            self.tolerances[step as usize]
        } else {
            self.graded(step, grade)
        }
    }

    #[cold]
    fn graded(&self, step: u8, grade: u8) -> f64 {
        let base = self.tolerance() * ToleranceLevel::factor(grade);
        (base * IMPORT_RETRY_FACTORS[step as usize]).min(COARSEST.max(IMPORT_RETRY_REACH * base))
    }

    pub(super) fn ladder(tolerance: f64) -> [f64; RETRY_FACTORS.len()] {
        RETRY_FACTORS.map(|factor| (tolerance * factor).min(ToleranceLevel::widest(0, tolerance)))
    }

    /// Whether coordinates as large as those in `bounds` can carry the tolerance of `rung`.
    pub fn level_is_usable(&self, rung: ToleranceLevel, bounds: &Bounds) -> bool {
        self.tolerance_at(rung) >= 2.0 * ROUNDING * bounds.magnitude()
    }

    #[inline]
    pub fn level_of(&self, support: &[Element]) -> ToleranceLevel {
        support
            .iter()
            .fold(ToleranceLevel::default(), |rung, element| {
                rung.max(self.operands[element.operand].level)
            })
    }

    #[inline]
    pub fn tolerance_of(&self, support: &[Element]) -> f64 {
        self.tolerance_at(self.level_of(support))
    }
}
