//! Whether loops enclose a point.
//!
//! A ray from the point along +x crosses the boundary an odd number of times if the point is
//! inside. The boundary is cut into *strokes*, along which y only rises or only falls, so the ray
//! crosses each at most once. A stroke includes its lower end and excludes its upper one, so a ray
//! through a vertex is counted rightly without a tolerance.

use std::f64::consts::{FRAC_PI_2, PI};

use smallvec::SmallVec;

use super::{Segment, Vector2};

#[derive(Clone, Copy, Debug)]
struct Stroke {
    /// The y of its two ends.
    heights: [f64; 2],
    /// For a line, the x of its two ends. For an arc, its centre.
    place: [f64; 2],
    /// Zero for a line, and negative for an arc on the left half of its circle.
    radius: f64,
}

impl Stroke {
    fn straight(from: Vector2, to: Vector2) -> Self {
        Self {
            heights: [from.y, to.y],
            place: [from.x, to.x],
            radius: 0.0,
        }
    }

    /// Whether the ray from `[x, y]` along +x crosses it.
    #[inline]
    fn is_crossed(&self, [x, y]: [f64; 2]) -> bool {
        let [start_y, end_y] = self.heights;
        if (start_y > y) == (end_y > y) {
            return false;
        }
        if self.radius == 0.0 {
            let [start_x, end_x] = self.place;
            return x < start_x + (end_x - start_x) * (y - start_y) / (end_y - start_y);
        }
        let [centre_x, centre_y] = self.place;
        let half_chord = (self.radius * self.radius - (y - centre_y).powi(2))
            .max(0.0)
            .sqrt();
        x < centre_x + half_chord.copysign(self.radius)
    }
}

/// Visits the strokes of a segment. An arc is cut at the top and at the bottom of its circle.
fn visit_strokes<T: Copy>(segment: &Segment<T>, mut visit: impl FnMut(Stroke)) {
    let Some((circle, sweep)) = segment.arc else {
        if segment.from.y != segment.to.y {
            visit(Stroke::straight(segment.from, segment.to));
        }
        return;
    };
    let stroke = |heights: [f64; 2], is_rising: bool| {
        // An anticlockwise arc rises on the right half of its circle.
        let is_on_right = is_rising == (sweep > 0.0);
        Stroke {
            heights,
            place: circle.centre.into(),
            radius: if is_on_right {
                circle.radius
            } else {
                -circle.radius
            },
        }
    };
    let to_top = segment.turn_to(FRAC_PI_2);
    let to_bottom = segment.turn_to(-FRAC_PI_2);
    let mut is_rising = to_top < to_bottom;
    let mut turn_to_extreme = to_top.min(to_bottom);
    let mut height = segment.from.y;
    while turn_to_extreme < sweep.abs() {
        let extreme = circle.centre.y
            + if is_rising {
                circle.radius
            } else {
                -circle.radius
            };
        visit(stroke([height, extreme], is_rising));
        height = extreme;
        is_rising = !is_rising;
        turn_to_extreme += PI;
    }
    visit(stroke([height, segment.to.y], is_rising));
}

/// Whether a loop goes around `point`, in either direction. A point on the loop may get either
/// answer. Use a [`Stencil`] to test many points.
pub fn encloses<T: Copy>(segments: &[Segment<T>], point: &Vector2) -> bool {
    let Some(last) = segments.last() else {
        return false;
    };
    let point = [point.x, point.y];
    let mut is_inside = false;
    let mut previous_end = last.to;
    for segment in segments {
        // Neighbours meet only within the slack, and the ray must not pass between them.
        is_inside ^= Stroke::straight(previous_end, segment.from).is_crossed(point);
        visit_strokes(segment, |stroke| is_inside ^= stroke.is_crossed(point));
        previous_end = segment.to;
    }
    is_inside
}

/// The boundary of a region, prepared for testing many points. Its segments may come in any order,
/// so their ends have to meet exactly.
#[derive(Clone, Debug, Default)]
pub struct Stencil(SmallVec<[Stroke; 2]>);

impl Stencil {
    /// Adds a segment of the boundary.
    pub fn add<T: Copy>(&mut self, segment: &Segment<T>) {
        visit_strokes(segment, |stroke| self.0.push(stroke));
    }

    /// Whether the region holds `point`. A point on the boundary may get either answer.
    #[inline]
    pub fn contains(&self, point: [f64; 2]) -> bool {
        let mut is_inside = false;
        for stroke in &self.0 {
            is_inside ^= stroke.is_crossed(point);
        }
        is_inside
    }
}

#[cfg(test)]
mod tests {
    use super::super::samples::{circle, disc};
    use super::super::{polygon, rectangle};
    use super::*;

    #[test]
    fn a_ray_through_vertices_is_counted_once() {
        let corners = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];
        let diamond = polygon(&corners.map(Vector2::from), ());
        assert!(encloses(&diamond, &Vector2::zeros()));
        assert!(!encloses(&diamond, &Vector2::new(-2.0, 0.0)));
        assert!(!encloses(&diamond, &Vector2::new(-2.0, 1.0)));
    }

    #[test]
    fn a_ray_does_not_pass_between_segments_that_nearly_meet() {
        // The halves of this circle end at y = sin π and y = sin 2π, which are not quite zero.
        let halves = circle(0.0, 0.0, 1.0).outline(());
        for y in [-1e-16, 0.0, 1e-16] {
            assert!(encloses(&halves, &Vector2::new(0.0, y)));
            assert!(!encloses(&halves, &Vector2::new(-2.0, y)));
        }
    }

    #[test]
    fn a_stencil_leaves_out_a_hole() {
        let mut stencil = Stencil::default();
        let hole = rectangle([-1.0, 1.0], [-1.0, 1.0], 'h');
        for segment in disc(0.0, 0.0, 5.0).with_hole(hole).segments() {
            stencil.add(segment);
        }
        assert!(stencil.contains([-2.9, 4.0]));
        assert!(!stencil.contains([-3.1, 4.0]));
        assert!(!stencil.contains([0.5, 0.5]));
    }
}
