//! Finds where the sides of a profile or a path cross or touch.
//!
//! A side may be a spline, so the sides are intersected as curves in space.

use locule_geometry::tolerance::contact_zone;
use locule_geometry::{Bounds, BoxSet, Frame, Point, Span, Vector, intersect_curves};
use smallvec::SmallVec;

use crate::shape::outline::Chain;

/// A point where two sides meet, other than a corner between them.
pub(super) struct SideContact {
    /// The index of the chain of the later side.
    pub later_chain: usize,
    earlier_chain: usize,
    point: Point,
}

impl SideContact {
    /// What is wrong with the later chain, in the user's words.
    pub fn problem(&self) -> String {
        let other = if self.earlier_chain == self.later_chain {
            "itself".to_owned()
        } else {
            format!("loop {}", self.earlier_chain)
        };
        format!(
            "crosses or touches {other} at ({:.6}, {:.6})",
            self.point.x, self.point.y
        )
    }
}

/// A side as a curve in the xy plane, with its place among the chains.
struct SideCurve {
    chain: usize,
    position: usize,
    /// Whether it ends where the first side of its chain starts.
    closes_loop: bool,
    span: Span,
    bounds: Bounds,
}

/// A contact of the first side that meets an earlier one.
pub(super) fn first_contact(
    chains: &[Chain],
    are_closed: bool,
    tolerance: f64,
) -> Option<SideContact> {
    let plane = Frame::about(Point::origin(), Vector::z());
    let mut curves = Vec::new();
    for (chain, sides) in chains.iter().enumerate() {
        for (position, side) in sides.iter().enumerate() {
            let span = side.span(&plane);
            curves.push(SideCurve {
                chain,
                position,
                closes_loop: are_closed && position + 1 == sides.len(),
                bounds: span.bounds().padded(tolerance),
                span,
            });
        }
    }

    let bounds_of = |curve: &SideCurve| curve.bounds;
    let boxes = BoxSet::new(&curves, bounds_of);
    for (index, curve) in curves.iter().enumerate() {
        let mut found = None;
        boxes.search(&curves, bounds_of, &curve.bounds, |other_index, other| {
            if other_index < index
                && found.is_none()
                && let Some(point) = contact_point(curve, other, tolerance)
            {
                found = Some(SideContact {
                    later_chain: curve.chain,
                    earlier_chain: other.chain,
                    point,
                });
            }
        });
        if found.is_some() {
            return found;
        }
    }
    None
}

/// A point where two sides meet, other than a corner between them.
fn contact_point(later: &SideCurve, earlier: &SideCurve, tolerance: f64) -> Option<Point> {
    let mut shared_corners = SmallVec::<[Point; 2]>::new();
    if later.chain == earlier.chain {
        if later.position == earlier.position + 1 {
            shared_corners.push(later.span.tip(true));
        }
        if later.closes_loop && earlier.position == 0 {
            shared_corners.push(later.span.tip(false));
        }
    }
    let is_off_corners = |point: &Point, reach: f64| {
        shared_corners
            .iter()
            .all(|corner| (corner - point).norm() > reach)
    };

    // Sides that overlap have no isolated crossing, but an end or the middle of one is on the
    // other.
    for (span, other) in [(&later.span, &earlier.span), (&earlier.span, &later.span)] {
        let (inner_point, _) = span.witness();
        for point in [span.tip(true), span.tip(false), inner_point] {
            if is_off_corners(&point, tolerance) {
                let (_, foot) = other.closest(&point);
                if (foot - point).norm() <= tolerance {
                    return Some(point);
                }
            }
        }
    }

    // Sides that are tangent at their corner may be found to meet anywhere in its contact zone.
    intersect_curves(&later.span, &earlier.span, tolerance)
        .into_iter()
        .map(|contact| contact.point)
        .find(|point| is_off_corners(point, contact_zone(tolerance)))
}
