//! Plane regions that are bounded by lines and arcs: their measures, clipping, booleans and
//! offsets.
//!
//! Profiles, feature recognition and process planning all use this module. It is no part of the
//! public API, and may change in any release.
//!
//! A *loop* is a slice of [`Segment`]s, each starting where the one before it ends. A [`Region`] is
//! a set of loops with the region on their left, so outer loops run anticlockwise and holes
//! clockwise. Every segment carries a *tag* of the caller's type, such as the name of a face, and
//! the pieces of a segment inherit its tag. Lengths are millimetres and angles radians. *Slack* is
//! the distance within which two points are the same.
//!
//! Booleans and offsets share one method. Segments that are known to include the boundary of the
//! result are split wherever they meet, a test keeps the pieces that are on that boundary, and
//! those are linked into loops. Tangent and coincident boundaries thus need no cases of their own.
//! The time is quadratic in the number of segments.
//!
//! # Why not `cavalier_contours`
//!
//! Version 0.9 of that crate was compared with this module on rectangles, discs, slots and rounded
//! rectangles on a coarse grid, so that many boundaries were tangent or coincident. They were given
//! exactly, turned, and turned with 1e-6 mm of noise. Each result was checked at 900 points.
//!
//! | Operation | Cases | Wrong there | Wrong or refused here |
//! |---|--:|--:|--:|
//! | boolean of two loops | 4,500 | 0 | 0 |
//! | offset of such a result | 8,364 | 59 | 0 |
//! | offset inwards and back, as for a cutter | 4,182 | 41 | 0 |
//!
//! Nearly all of its wrong offsets were of noisy or self-touching boundaries, which imported parts
//! have, and four other settings of its tolerances did no better. Its booleans were right and up to
//! twice as fast, but take only two loops without holes, where planning combines many regions with
//! holes. Its offsets carry no tags. It would add about 10 processor seconds to a release build.

mod boolean;
mod clip;
mod containment;
mod crossing;
mod link;
mod loops;
mod offset;
mod primitives;
mod region;
mod segment;

pub use self::clip::{Limit, clip};
pub use self::containment::{Stencil, encloses};
pub use self::loops::{Box2, area, bounds, extent, hull, polygon, rectangle, reversed};
pub use self::primitives::{Circle, Line, Vector2, angle_between, bearing, left, spoke};
pub use self::region::Region;
pub use self::segment::Segment;

/// Slacks. The ends of two pieces that are this close are linked, and a point this far beside a
/// piece is clear of it. Either end may be off by one slack, and this allows for twice their sum.
const BESIDE: f64 = 4.0;

/// Radians. Segments that meet more gently than this are tangent.
const TANGENT: f64 = 2e-3;

#[cfg(test)]
mod samples {
    //! Figures for the unit tests.

    use super::{Circle, Region, Vector2, rectangle};

    pub const SLACK: f64 = 1e-6;

    pub fn block(x: [f64; 2], y: [f64; 2]) -> Region<char> {
        Region::within(rectangle(x, y, 'b'))
    }

    pub fn circle(x: f64, y: f64, radius: f64) -> Circle {
        let centre = Vector2::new(x, y);
        Circle { centre, radius }
    }

    pub fn disc(x: f64, y: f64, radius: f64) -> Region<char> {
        Region::within(circle(x, y, radius).outline('d'))
    }

    #[track_caller]
    pub fn assert_near(found: f64, expected: f64) {
        assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
    }
}
