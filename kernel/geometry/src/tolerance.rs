//! Every threshold of the kernel, with its unit and its reason.
//!
//! Only [`DEFAULT`] and [`RETRY_FACTORS`] say which points are the same. The rest bound rounding or choose
//! between two formulas for one answer.

/// mm. Points, curves and surfaces this close are the same. Rounding two metres from the origin is
/// five orders below it, and anything that can be made is three above.
pub const DEFAULT: f64 = 1e-7;

/// mm. The range of tolerances that a model accepts.
pub const RANGE: std::ops::RangeInclusive<f64> = 1e-9..=1e-2;

/// Factors on the model's tolerance, tried in turn where a self-check fails. A gap near one rung is
/// plainly open or plainly closed on another. Finer rungs come early since they move nothing.
pub const RETRY_FACTORS: [f64; 12] = [
    1.0, 0.013, 37.0, 0.0011, 410.0, 0.11, 6.1, 130.0, 0.00023, 1300.0, 0.0037, 3700.0,
];

/// The ladder for an imported part whose gaps call for a wider tolerance. It has little room below.
pub const IMPORT_RETRY_FACTORS: [f64; RETRY_FACTORS.len()] = [
    1.0, 0.55, 3.1, 7.3, 17.0, 1.7, 41.0, 110.0, 290.0, 5.3, 770.0, 2100.0,
];

/// The tolerance of an imported part is at least this many times its widest gap.
pub const GAP_COVER: f64 = 4.0;

/// The same, where an edge is too short for that. One that is too short even so becomes a vertex.
pub const LEAST_COVER: f64 = 1.25;

/// The ladder may widen the tolerance of an imported part by this factor, even beyond [`COARSEST`].
pub const IMPORT_RETRY_REACH: f64 = 8.0;

/// mm. An imported edge or vertex that is farther than this from its faces is moved onto them. Anything
/// less is the noise of the numbers in the file.
pub const HEALED: f64 = 1e-6;

/// mm. An imported edge or vertex that is farther than this from a face, before or after healing, is refused.
pub const WIDEST_GAP: f64 = 1.0;

/// Relative to its size: how closely a spline has to follow an analytic curve or surface to be taken for it.
pub const RECOGNISED: f64 = 1e-6;

/// Relative: a unit in a file that is this close to a well-known one is that one, rounded.
pub const UNIT: f64 = 1e-5;

/// mm. How closely a spline that is written to a file follows its section.
pub const EXPORTED: f64 = 1e-8;

/// mm. No rung of the ladder closes a gap wider than this, unless the model's own tolerance does.
pub const COARSEST: f64 = 4e-4;

/// mm. The largest coordinate or size: ten kilometres, where rounding is still below [`DEFAULT`].
pub const REACH: f64 = 1e7;

/// Tolerances. A side, radius or wall of a shape is at least this long, so its ends stay distinct.
pub const SMALLEST_SIZE: f64 = 10.0;

/// Relative to a coordinate: the error that a few dozen operations leave in it.
pub const ROUNDING: f64 = 2e-15;

/// Relative to a length: how closely a section follows its two surfaces.
pub const FIT: f64 = 1e-12;

/// Relative to a length: the size of a section's last coefficients. It bounds sideways error where
/// the surfaces are nearly tangent and [`FIT`] says little.
pub const FIT_TAIL: f64 = 1e-7;

/// Relative to a polynomial's coefficients: a derivative this small at its extremum has a multiple
/// root there. Turned and moved input carries noise up to a hundredth of this.
pub const MULTIPLE_ROOT: f64 = 1e-10;

/// Radians. Events of a sweep this close happen at once.
pub const SAME_ANGLE: f64 = 1e-12;

/// Relative to a surface's size: how far a computed turning point of a section may be off it.
pub const TURNING: f64 = 1e-11;

/// Relative to a surface's size: the least distance from a zero at which its equation has its largest value.
pub const RESIDUAL: f64 = 1e-3;

/// Relative to an interval: a step that stays beside its end and is still well above rounding.
pub const BESIDE: f64 = 1e-7;

/// Relative to an interval: an iteration whose step is this small has converged.
pub const CONVERGED: f64 = 1e-15;

/// Relative to a segment: a secant step this small leaves a simple zero accurate to rounding.
pub const FOOT: f64 = 1e-10;

/// Relative to an integral: the size of its last Legendre terms. The error is about the square.
pub const QUADRATURE_TAIL: f64 = 3e-7;

/// Sine of an angle. Below it a plane cuts an ellipse too long to hold accurately by its centre, and
/// a cone's apex is too far away to measure areas from.
pub const SHALLOW: f64 = 0.02;

/// Sine of an angle. Directions this close count as parallel where no length is at hand.
pub const PARALLEL: f64 = 1e-9;

/// Sine of an angle. Faces of one solid that meet more gently than this may be tangent.
pub const SMOOTH: f64 = 1e-2;

/// Relative to its speed nearby: a section that ends more slowly than this ends in a cusp.
pub const STALLED: f64 = 0.1;

/// Radians. A point whose foot on a border is this close to a corner, seen from the point, is placed by
/// the order of the borders there.
pub const BESIDE_CORNER: f64 = 1e-3;

/// Radians. The same, where another border is within tolerance of the foot.
pub const BESIDE_CUSP: f64 = 0.1;

/// Radians. Two faces around an edge that differ by less cannot be told apart.
pub const SAME_BEARING: f64 = 1e-14;

/// Relative to a surface's radius: a loop this small is measured in its tangent plane.
pub const TINY_LOOP: f64 = 1e-3;

/// Relative to a closed surface's area: the noise in the area of a loop on it.
pub const AREA_NOISE: f64 = 1e-11;

/// Relative: how closely the validator wants measures to agree.
pub const MEASURE: f64 = 1e-7;

/// Tolerances. A vertex that lies on two surfaces is taken to be on their section within this
/// distance, which allows for a shallow angle between them.
pub const ON_SECTION: f64 = 16.0;

/// mm. How far along a curve a tangent contact can be from where it was computed: the length over
/// which a circle of 50 mm stays within `tolerance` of its tangent.
pub fn contact_zone(tolerance: f64) -> f64 {
    10.0 * tolerance.sqrt()
}

/// Contact zones. How far a contact of the fourth order can be from where it was computed.
pub const WIDEST_CONTACT: f64 = 32.0;

/// Relative to the tolerance: a gap wider than this is a near miss, and a narrower one is rounding.
pub const NEAR_MISS: f64 = 1e-4;

/// Relative to the tolerance: a vertex this far from a face may be there only because of a third feature.
pub const STRAIN: f64 = 5e-4;

/// Relative to the tolerance: a vertex this far from a face is reported. A section may stray by a tenth of it.
pub const CLOSED_GAP: f64 = 0.1;

/// mm. The step across tangent faces at which their curvatures order them: narrower than any sliver
/// that `tolerance` leaves open, and wide enough that curvature outweighs the tilt it allows.
pub fn ordering_step(tolerance: f64) -> f64 {
    0.1 * tolerance.sqrt()
}

/// Relative to a spline's size, up to 100 mm: two sides this close are a seam, and a side this short is a pole.
pub const SEAM: f64 = 1e-5;

/// mm. How far an extruded spline is continued each way, beyond four times its size.
pub const FAR_END: f64 = 2000.0;

/// mm. An imported edge is moved onto a spline only if it is farther off than this, since that takes a section.
pub const SPLINE_GAP: f64 = 2e-5;

// The names under which these were first released.
pub use {
    IMPORT_RETRY_FACTORS as GRADED_LADDER, IMPORT_RETRY_REACH as GRADED_REACH,
    RETRY_FACTORS as LADDER,
};
