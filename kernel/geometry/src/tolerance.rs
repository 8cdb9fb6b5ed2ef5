//! The thresholds that the kernel's parts share, each with its unit and its reason.
//!
//! The model's tolerance, normally [`DEFAULT`], says which points are the same. Two things can
//! change it for some operands. An imported solid has an *import level*, a multiple of the model's
//! tolerance that covers its small gaps, and each of its edges covers its own. And where an edit fails its own check, it is tried again
//! at each tolerance of a *retry schedule*, such as [`RETRY_FACTORS`]. The other thresholds limit
//! the input, bound rounding, or choose between two formulas for one answer.
//!
//! A unit of "tolerances" means a multiple of the tolerance in force.

/// mm. Points, curves and surfaces this close are the same. It is five orders of magnitude above
/// the rounding of a point two metres from the origin, and three below anything that can be made.
pub const DEFAULT: f64 = 1e-7;

/// mm. The range of tolerances that a model accepts.
pub const RANGE: std::ops::RangeInclusive<f64> = 1e-9..=1e-2;

/// The retry schedule: factors on the model's tolerance, which are tried in turn where an edit
/// fails its own check. A gap that is close to one of these tolerances is clearly open or clearly
/// closed at another. Finer tolerances come early, since they move no geometry.
pub const RETRY_FACTORS: [f64; 12] = [
    1.0, 0.013, 37.0, 0.0011, 410.0, 0.11, 6.1, 130.0, 0.00023, 1300.0, 0.0037, 3700.0,
];

/// The retry schedule for an imported solid whose gaps need a wider tolerance than the model's. The
/// factors apply to the tolerance of its import level. A finer tolerance applies to its faces alone,
/// since its edges and vertices have to go on covering their gaps.
pub const IMPORT_RETRY_FACTORS: [f64; RETRY_FACTORS.len()] = [
    1.0, 0.09, 3.1, 0.011, 17.0, 0.37, 7.3, 0.0023, 110.0, 1.7, 41.0, 770.0,
];

/// The tolerance of an imported solid's faces is this many times its widest gap, up to that of
/// [`SPLINE_GAP`].
pub const GAP_COVER: f64 = 4.0;

/// The factor that replaces [`GAP_COVER`] where an edge is too short for so wide a tolerance. An
/// edge that is too short even for this one is collapsed to a vertex.
pub const LEAST_COVER: f64 = 1.25;

/// A retry may widen the tolerance of an import level by this factor, even beyond [`COARSEST`].
pub const IMPORT_RETRY_REACH: f64 = 8.0;

/// mm. An imported edge or vertex that is farther than this from its faces is moved onto them. A
/// smaller gap comes from the limited digits of the numbers in the file.
pub const HEALED: f64 = 1e-6;

/// mm. An imported edge or vertex that is farther than this from a face, before or after healing,
/// is refused.
pub const WIDEST_GAP: f64 = 1.0;

/// Relative to a spline's size. A spline that is this close to an analytic curve or surface is
/// replaced by it.
pub const RECOGNISED: f64 = 1e-6;

/// Relative. A unit in a file that is this close to a well-known one is taken to be that one.
pub const UNIT: f64 = 1e-5;

/// mm. The most that a spline which is written to a file differs from the section that it stands
/// for.
pub const EXPORTED: f64 = 1e-8;

/// mm. No retry closes a wider gap between exact features, unless the model's own tolerance does.
pub const COARSEST: f64 = 4e-4;

/// mm. The largest coordinate or size. At these ten kilometres, rounding is still below
/// [`DEFAULT`].
pub const REACH: f64 = 1e7;

/// mm. Beyond this, the rounding of a coordinate is more than the thresholds that are relative to a
/// surface's size allow for.
pub(crate) const FAR: f64 = 1e4;

/// Tolerances. A side, radius or wall of a shape is at least this long, so that its ends stay
/// distinct.
pub const SMALLEST_SIZE: f64 = 10.0;

/// Relative to a coordinate. The rounding error that a few dozen operations leave in it.
pub const ROUNDING: f64 = 2e-15;

/// Relative to a section's size. The most that its series may be off either of its two surfaces.
pub const FIT: f64 = 1e-12;

/// Relative to a segment's length. The largest size of the last terms of a section's series. Where
/// the surfaces are nearly tangent, a curve can be within [`FIT`] of both and still be far to one
/// side of the true section; this bounds that error.
pub const FIT_TAIL: f64 = 1e-7;

/// Relative to a polynomial's coefficients. A derivative that is this small at its extremum has a
/// multiple root there. Rotating and moving the input leaves noise of up to a hundredth of this.
pub const MULTIPLE_ROOT: f64 = 1e-10;

/// Radians. When one surface is swept against another, events this close are on one meridian.
pub const SAME_ANGLE: f64 = 1e-12;

/// Relative to a surface's size. How far a computed turning point of a section may be off the other
/// surface.
pub const TURNING: f64 = 1e-11;

/// Relative to a surface's size. A place this near the other surface is searched for a turning
/// point. Once a shared curve has been divided out of a section's equation, the largest value of
/// the rest is taken to stand for this distance, which underestimates the true one.
pub const RESIDUAL: f64 = 1e-3;

/// Relative to an interval. A step this long stays next to the interval's end, and is still well
/// above rounding.
pub const BESIDE: f64 = 1e-7;

/// Relative to an interval. An iteration whose step is this small has converged.
pub const CONVERGED: f64 = 1e-15;

/// Relative to a segment. After a secant step this small, a simple zero is accurate to rounding. In
/// millimetres, it is also how accurately the foot of a point on a curve or a spline is found.
pub const FOOT: f64 = 1e-10;

/// Relative to an integral. The largest size of the last Legendre terms of its integrand. The
/// integral's relative error is about the square of this.
pub const QUADRATURE_TAIL: f64 = 3e-7;

/// Sine of an angle. A plane that meets a cylinder or a cone at a smaller angle cuts an ellipse
/// that is too long to hold accurately by its centre. A cone with a smaller half angle has its apex
/// too far away to measure areas from.
pub const SHALLOW: f64 = 0.02;

/// Sine of an angle. Directions this close count as parallel where no length is at hand.
pub const PARALLEL: f64 = 1e-9;

/// Sine of an angle. Faces of one solid that meet more gently than this may be tangent.
pub const SMOOTH: f64 = 1e-2;

/// Relative to a section's speed nearby. If its speed at an end is lower than this, that end is a
/// cusp.
pub const STALLED: f64 = 0.1;

/// Radians. A point is classified by the side of its nearest border. If, seen from the point, its
/// foot on that border is this close to a vertex, the order of the borders around the vertex
/// decides instead.
pub const BESIDE_CORNER: f64 = 1e-3;

/// Radians. The angle that replaces [`BESIDE_CORNER`] where a second border is within tolerance of
/// the foot.
pub const BESIDE_CUSP: f64 = 0.1;

/// Radians. Two faces whose directions from an edge differ by less cannot be ordered by direction.
pub const SAME_BEARING: f64 = 1e-14;

/// Relative to a surface's radius. A loop this small is measured in its tangent plane.
pub const TINY_LOOP: f64 = 1e-3;

/// Relative to a closed surface's area. The rounding error in the area of a loop on it.
pub const AREA_NOISE: f64 = 1e-11;

/// Relative. The validator requires two ways of computing a measure to agree this closely.
pub const MEASURE: f64 = 1e-7;

/// Tolerances. A vertex that lies on two surfaces is taken to be on their section within this
/// distance, which allows for a shallow angle between them.
pub const ON_SECTION: f64 = 16.0;

/// mm. The *contact zone*: how far along a curve a tangent contact can be from where it was
/// computed. It is the length over which a circle of radius 50 mm stays within `tolerance` of its
/// tangent.
pub fn contact_zone(tolerance: f64) -> f64 {
    10.0 * tolerance.sqrt()
}

/// Contact zones. How far a contact of the fourth order can be from where it was computed.
pub const WIDEST_CONTACT: f64 = 32.0;

/// Tolerances. A closed gap that is wider than this is a near miss, around which the validator is
/// run. A narrower one is rounding.
pub const NEAR_MISS: f64 = 1e-4;

/// Tolerances. A vertex this far from one of its faces may owe its position to a third feature.
pub const STRAIN: f64 = 5e-4;

/// Tolerances. A vertex this far from one of its faces is reported as an adjustment. A section may
/// stray by a tenth of this distance.
pub const CLOSED_GAP: f64 = 0.1;

/// mm. Faces that are tangent along an edge are ordered by where their curvatures take them, this
/// far from the edge. The step is narrower than any sliver that `tolerance` leaves open, and wide
/// enough that curvature outweighs the tilt that `tolerance` allows.
pub fn ordering_step(tolerance: f64) -> f64 {
    0.1 * tolerance.sqrt()
}

/// Relative to a spline's size, or to 100 mm if that is less. Two sides this close are a seam, and
/// a side this short is a pole.
pub const SEAM: f64 = 1e-5;

/// mm. An extruded spline is continued each way by this length plus four times its size.
pub const FAR_END: f64 = 2000.0;

/// mm. An imported edge is moved onto a spline only if it is farther off than this, since moving it
/// needs a surface–surface intersection.
pub const SPLINE_GAP: f64 = 2e-5;

// The names under which these were first released.
pub use {
    IMPORT_RETRY_FACTORS as GRADED_LADDER, IMPORT_RETRY_REACH as GRADED_REACH,
    RETRY_FACTORS as LADDER,
};
