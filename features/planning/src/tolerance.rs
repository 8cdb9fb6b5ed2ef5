//! Every threshold of planning. The slack of a part, and the thresholds for directions, are those of recognition.

pub use locule_recognition::raw::{ALIGNED, MODEL, SLIVER, TANGENT, descending};

/// Relative: two cutters that clear areas this close clear the same.
pub const SAME_AREA: f64 = 1e-6;

/// Relative to a job's volume: ways that leave this little more than the best are as good.
pub const AS_GOOD: f64 = 2e-3;

/// Relative to the largest: a singular value below this is zero, and so is what a balance of forces leaves.
pub const SINGULAR: f64 = 1e-6;

/// mm. Sizes are rounded to this when a job is compared with the one that was planned before.
pub const SAME_SIZE: f64 = 1e-6;
