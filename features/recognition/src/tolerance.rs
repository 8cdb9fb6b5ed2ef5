//! Every threshold of recognition.

/// mm. The tolerance of the model that holds a part. Files give about twelve digits, and a face is extended far
/// beyond the points that fixed it.
pub const MODEL: f64 = 1e-6;

/// mm. Within this, a point is on a face and two faces are on one surface, given the widest `tolerance` of the
/// part's cells and its `size`. It is longer than the shortest side that a shape may have.
pub fn slack(tolerance: f64, size: f64) -> f64 {
    (20.0 * MODEL).max(2.0 * tolerance).max(1e-7 * size)
}

/// Radians. Directions this close are the same when a volume is given its class.
pub const ALIGNED: f64 = 1e-4;

/// Radians. Faces that meet more gently than this are tangent.
pub const TANGENT: f64 = 2e-3;

/// Radians. The farthest that a curved edge turns between two of its samples.
pub const SAMPLE_TURN: f64 = 0.26;

/// Radians. Samples of a circle with no wider gap than this go all the way around.
pub const CLOSED_ARC: f64 = 2.0 * SAMPLE_TURN;

/// Relative to the part's size: the thickness given to the space before a single face, to see whether it is free.
pub const THIN: f64 = 1e-4;

/// Relative to the part's volume: a leftover that is smaller than this, or thinner than the slack, is rounding.
pub const SLIVER: f64 = 1e-9;

/// Relative: areas and volumes that are this close rank as equal, so that rounding decides nothing.
pub const TIE: f64 = 1e-6;

/// A key that sorts sizes from the largest, and gives nearly equal ones the same place.
pub fn descending(size: f64) -> i64 {
    -(size.ln() / TIE).round() as i64
}
