//! Every threshold of formulas and of the solver, with its unit and its reason.

/// Relative to the larger: two numbers this close are equal. A measure of cells is good to a thousandth of it.
pub(crate) const EQUAL: f64 = 1e-9;

/// In base units: a number this small equals zero.
pub(crate) const ZERO: f64 = 1e-12;

/// The significant digits that a computed number is trusted to. The rest depend on the order of its operations.
pub const DIGITS: usize = 12;

/// A power of a unit this close to a whole number is one, as in a cube root.
pub(crate) const WHOLE_POWER: f64 = 1e-8;

/// Of the distance before it: a step of the solver that leaves more than this has stalled.
pub(crate) const STALLED: f64 = 0.9999;

/// Relative to an unknown: the step of a finite difference, far above the noise of a measure.
pub(crate) const PROBE: f64 = 1e-6;

/// Relative to a gap's slack: a probe that moves it by less has not moved it.
pub(crate) const NOISE: f64 = 1e-4;

/// Added to the diagonal of the unit rows' products, so that an equation may repeat another.
pub(crate) const DAMPING: f64 = 1e-8;

/// Relative to the unknowns: nothing is gained by coming closer.
pub(crate) const ROUNDING: f64 = 2e-15;
