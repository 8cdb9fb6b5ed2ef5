//! Every threshold of assemblies.

/// Relative to the strongest: a constraint that is weaker than this is none. It covers parts that a file has placed
/// slightly askew.
pub const WEAK: f64 = 1e-4;

/// Of a unit motion: a share that is smaller than this comes from constraints that are [`WEAK`].
pub const NOTICEABLE: f64 = 1e-2;

/// Radians. Normals and axes this close are the same.
pub const ALIGNED: f64 = 1e-4;

/// mm. Axes this close are the same, and so are radii.
pub const COAXIAL: f64 = 1e-3;

/// mm on the radius. A pin in a hole that is wider by more than this does not fit it, but only passes through.
pub const WIDEST_CLEARANCE: f64 = 0.1;

/// Relative to the pin's radius: the most that it may be wider than its hole and still fit, as a thread does.
pub const DEEPEST_PRESS: f64 = 0.3;
