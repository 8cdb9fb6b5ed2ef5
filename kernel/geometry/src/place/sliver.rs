//! Classifies a point beside a sliver, whose two borders are too close to trust the nearer one.
//!
//! The edges of an imported face are off their true places by the solid's gaps. Along a cusp or a
//! very thin face, two of them can therefore change places. Which of them is nearer to a point then
//! says nothing. But the point is on neither side's sliver, so it is enough to know whether the
//! sliver is part of the region or a gap in it. That shows where the two borders are farthest apart.

use super::Border;
use crate::{Point, Surface, Vector};

/// Cosine of an angle. Borders that run more nearly opposite than this make a sliver.
const OPPOSED: f64 = -0.99;

/// The points along a border at which the sliver's width is measured.
const WIDTH_SAMPLES: u32 = 12;

/// The unit direction of `border` at the parameter `at`.
fn heading(border: &Border, at: f64) -> Vector {
    let (_, velocity) = border.span.curve.jet(at);
    velocity.normalize() * if border.forward { 1.0 } else { -1.0 }
}

/// Whether the region is around the sliver that two borders make beside `foot`, and not in it. It
/// is `None` if they do not run opposite there.
pub(super) fn is_region_around(surface: &Surface, pair: [Border; 2], foot: &Point) -> Option<bool> {
    let [first, second] = pair.map(|border| heading(&border, border.span.closest(foot).0));
    let are_opposed = first.dot(&second) < OPPOSED;
    if !are_opposed {
        return None;
    }
    let widths =
        [[0, 1], [1, 0]].map(|[own, other]| width(surface, &pair[own], &pair[other], foot));
    Some(widths[0] + widths[1] < 0.0)
}

/// The greatest distance from `own` to `other`, over the stretch around `foot` along which they run
/// opposite. It is positive if `other` is on the left, where the region is.
fn width(surface: &Surface, own: &Border, other: &Border, foot: &Point) -> f64 {
    let (start, _) = own.span.closest(foot);
    let mut widest = 0.0f64;
    for end in [own.span.start, own.span.end] {
        for index in 1..=WIDTH_SAMPLES {
            // The samples are densest near the foot, since a cusp can open quickly.
            let share = (f64::from(index) / f64::from(WIDTH_SAMPLES)).powi(2);
            let at = start + (end - start) * share;
            let (point, along) = (own.span.curve.point(at), heading(own, at));
            let (other_at, across) = other.span.closest(&point);
            let offset = across - point;
            let width = surface.normal(&point).cross(&along).dot(&offset);
            let is_beside = offset.dot(&along).abs() <= width.abs();
            if is_beside && width.abs() > widest.abs() {
                widest = width;
            }
            let are_opposed = along.dot(&heading(other, other_at)) < OPPOSED;
            if !are_opposed {
                break;
            }
        }
    }
    widest
}

#[cfg(test)]
mod tests {
    use crate::{Border, Bounds, Frame, Point, Span, Surface, place};

    #[test]
    fn a_spike_whose_sides_cross_near_its_tip_is_still_a_spike() {
        // The upper side ends a little below the lower one.
        let corners = [[0.0, 0.0], [10.0, 0.0], [10.0, 0.1], [0.0, -0.01]];
        let corners = corners.map(|[x, y]| Point::new(x, y, 0.0));
        let spans = [0, 1, 2].map(|side| Span::segment(corners[side], corners[side + 1]));
        let bounds = Bounds::around(Point::origin(), 11.0);
        let border = |side: usize| Border {
            span: &spans[side],
            forward: true,
            corners: Some([side as u32, (side as u32 + 1) % 3]),
            bounds: &bounds,
        };
        let plane = Surface::plane(Frame::WORLD);
        let is_inside = |x, y| place(&plane, 0..3, border, &Point::new(x, y, 0.0), 1e-4).inside;
        assert!(!is_inside(0.5, 3.0) && !is_inside(0.5, -3.0));
        assert!(is_inside(9.0, 0.05));
    }
}
