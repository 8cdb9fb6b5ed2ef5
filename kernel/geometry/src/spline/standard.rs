//! Puts a spline in its standard form, which [the module](super) describes.

use super::overlap::passes_over_an_end;
use super::{Axis, Knots, Net, Spline, Weighted, unweighted, weighted};
use crate::tolerance::{FAR_END, HEALED, REACH, RECOGNISED, SEAM};
use crate::{Bounds, Point, Vector};

/// mm. The largest coordinate of a control point, which may be well outside the surface.
const FARTHEST_CONTROL: f64 = 100.0 * REACH;

/// mm. A larger spline has to close as tightly as one of this size.
const SEAM_SIZE: f64 = 100.0;

/// Sizes of the spline: how far an extrusion is continued each way, besides [`FAR_END`].
const EXTRUSION_REACH: f64 = 4.0;

/// Relative to a window: the length of an extrusion that is shortened for it.
const SHORTENED_LENGTH: f64 = 1.1;

/// Two arbitrary places. A spline that has no area at either has none at all.
const AREA_SAMPLES: [[f64; 2]; 2] = [[0.31, 0.47], [0.72, 0.59]];

/// Relative to the parameter's range: the most that an open side is continued.
const WIDEST_MARGIN: f64 = 0.05;

/// The same, in steps between the control points of the last piece.
const MARGIN_IN_CONTROLS: f64 = 1.5;

/// How many margins are tried, each half the one before.
const MARGIN_TRIALS: u32 = 12;

/// The places along a side at which a margin is tested.
const MARGIN_SAMPLES: [f64; 5] = [0.03, 0.25, 0.5, 0.75, 0.97];

/// Relative to the distance to the opposite side: how far a margin may reach.
const MARGIN_REACH: f64 = 0.3;

/// Relative to the area element at a side: the least that it may shrink to in the margin.
const LEAST_MARGIN_AREA: f64 = 0.5;

/// The Bézier points of a spline and how they are divided, before anything is derived from them.
struct ControlGrid {
    axes: [Axis; 2],
    net: Net,
    size: f64,
}

impl ControlGrid {
    /// The control points at the start or the end of `axis`.
    fn side(&self, axis: usize, end: usize) -> Vec<Point> {
        let indices = self.net.side(axis, end);
        indices
            .iter()
            .map(|index| unweighted(&self.net.points[*index]))
            .collect()
    }

    /// Moves those control points, and keeps their weights.
    fn set_side(&mut self, axis: usize, end: usize, points: &[Point]) {
        for (index, point) in self.net.side(axis, end).into_iter().zip(points) {
            self.net.points[index] = weighted(*point, self.net.points[index].w);
        }
    }

    /// Finds the poles or the seam at the ends of `axis`, and makes them exact.
    fn close_poles_and_seam(&mut self, axis: usize) {
        let slack = SEAM * self.size.min(SEAM_SIZE);
        let sides = [self.side(axis, 0), self.side(axis, 1)];
        for (end, side) in sides.iter().enumerate() {
            let extent = Bounds::of(side.iter().copied().map(Bounds::at));
            if extent.diameter() <= slack {
                self.axes[axis].poles[end] = Some(extent.centre());
                self.set_side(axis, end, &vec![extent.centre(); side.len()]);
            }
        }
        let sides_meet = sides[0]
            .iter()
            .zip(&sides[1])
            .all(|(a, b)| (a - b).norm() <= slack);
        if sides_meet && self.axes[axis].poles == [None; 2] {
            self.axes[axis].closed = true;
            self.set_side(axis, 1, &sides[0]);
        }
    }

    /// Chooses which parameter is u, and which way each runs. The normal stays the same.
    fn orient(&mut self) {
        // Areas are integrated along v first, which is quickest with few pieces.
        let cost = |axis: &Axis| (axis.closed, axis.pieces(), axis.degree);
        if cost(&self.axes[1]) > cost(&self.axes[0]) {
            self.transpose();
            self.reverse(0);
        }
        if matches!(self.axes[1].poles, [None, Some(_)]) {
            self.reverse(0);
            self.reverse(1);
        }
    }

    fn reverse(&mut self, axis: usize) {
        self.net = self
            .net
            .with_lines(axis, &|line| line.iter().rev().copied().collect());
        let axis = &mut self.axes[axis];
        axis.breaks = axis.breaks.iter().rev().map(|knot| 1.0 - knot).collect();
        axis.poles.reverse();
    }

    fn transpose(&mut self) {
        let [rows, columns] = self.net.counts;
        self.net = Net::from_fn([columns, rows], |row, column| self.net.at(column, row));
        self.axes.swap(0, 1);
    }

    /// The unit direction of the straight lines along `axis`, if the spline is an extrusion that
    /// way.
    fn extrusion_direction(&self, axis: usize) -> Option<Vector> {
        if self.axes[axis].closed || self.axes.iter().any(|axis| axis.poles != [None; 2]) {
            return None;
        }
        let starts = self.side(axis, 0);
        let ends = self.side(axis, 1);
        let total: Vector = starts
            .iter()
            .zip(&ends)
            .map(|(start, end)| end - start)
            .sum();
        let direction = total.try_normalize(0.0)?;

        // Each line of controls must be straight, with weights in proportion to the first line's.
        let slack = (RECOGNISED * self.size).min(HEALED);
        let control = |line: usize, step: usize| self.net.points[self.net.index(axis, line, step)];
        let weight_ratio = |line: usize, step: usize| control(line, step).w / control(0, step).w;
        for (line, start) in starts.iter().enumerate() {
            for step in 1..self.net.counts[axis] {
                let offset = unweighted(&control(line, step)) - start;
                let is_extruded = offset.cross(&direction).norm() <= slack
                    && (weight_ratio(line, step) / weight_ratio(line, 0) - 1.0).abs() <= RECOGNISED;
                if !is_extruded {
                    return None;
                }
            }
        }
        Some(direction)
    }

    /// If the spline is an extrusion, makes it one straight piece that reaches equally far each way
    /// from `centre`. `reach` gives that distance from the direction.
    fn resize_extrusions(&mut self, centre: Point, reach: &dyn Fn(&Vector) -> f64) {
        for axis in 0..2 {
            let Some(direction) = self.extrusion_direction(axis) else {
                continue;
            };
            // The turns of a helical ribbon would run into each other if they were continued, and
            // a point would then have a foot on each.
            let across = &self.axes[1 - axis];
            let side = self.net.side(axis, 0);
            let profile: Vec<Weighted> = side.iter().map(|at| self.net.points[*at]).collect();
            if !across.closed && passes_over_an_end(&profile, across.degree, &direction) {
                continue;
            }
            let middle = centre.coords.dot(&direction);
            let heights = [middle - reach(&direction), middle + reach(&direction)];
            self.net = self
                .net
                .with_lines(axis, &|line| ends_at_heights(&line[0], &direction, heights));
            self.axes[axis].degree = 1;
            self.axes[axis].breaks = vec![0.0, 1.0];
        }
    }

    fn into_spline(self) -> Spline {
        Spline::assembled(self.axes, self.net, self.size)
    }
}

/// Copies of a control point, moved along the unit `direction` to each of two heights.
fn ends_at_heights(control: &Weighted, direction: &Vector, heights: [f64; 2]) -> Vec<Weighted> {
    let point = unweighted(control);
    let own_height = point.coords.dot(direction);
    heights
        .map(|height| weighted(point + direction * (height - own_height), control.w))
        .into()
}

/// An open axis whose breaks are scaled to run from 0 to 1.
fn unit_axis(degree: usize, breaks: &[f64]) -> Axis {
    let (first, last) = (breaks[0], breaks[breaks.len() - 1]);
    let breaks = breaks
        .iter()
        .map(|knot| (knot - first) / (last - first))
        .collect();
    Axis {
        degree,
        breaks,
        ..Axis::default()
    }
}

impl Spline {
    /// The NURBS surface with these knots along u and v, and a row of control points for each step
    /// along u. `None` if they do not fit, if a weight is not positive, or if it has no area.
    pub fn new(knots: &[Knots; 2], controls: &[Vec<Weighted>]) -> Option<Self> {
        let counts = [knots[0].controls(), knots[1].controls()];
        let fits = controls.len() == counts[0] && controls.iter().all(|row| row.len() == counts[1]);
        let has_pieces = knots.iter().all(|knots| knots.pieces().next().is_some());
        if !fits || !has_pieces {
            return None;
        }
        let net = Net {
            counts,
            points: controls.concat(),
        };
        let net = net.with_lines(0, &|line| knots[0].bezier(line));
        let net = net.with_lines(1, &|line| knots[1].bezier(line));
        Self::of_bezier(
            knots.each_ref().map(Knots::degree),
            knots.each_ref().map(Knots::breaks),
            net,
        )
    }

    /// The same from Bézier points, which neighbouring pieces share.
    pub(super) fn of_bezier(degrees: [usize; 2], breaks: [Vec<f64>; 2], net: Net) -> Option<Self> {
        let is_valid = |control: &Weighted| {
            control.w > 0.0
                && unweighted(control)
                    .iter()
                    .all(|c| c.abs() <= FARTHEST_CONTROL)
        };
        let hull = Bounds::of(net.positions().map(Bounds::at));
        let size = hull.diameter();
        let is_usable = net.points.iter().all(is_valid)
            && size > HEALED
            && breaks.iter().all(|breaks| breaks.len() > 1);
        if !is_usable {
            return None;
        }

        let axes = [0, 1].map(|axis| unit_axis(degrees[axis], &breaks[axis]));
        let mut grid = ControlGrid { axes, net, size };
        grid.close_poles_and_seam(0);
        grid.close_poles_and_seam(1);
        grid.resize_extrusions(hull.centre(), &|_| FAR_END + EXTRUSION_REACH * size);
        grid.orient();

        let mut spline = grid.into_spline();
        for axis in 0..2 {
            spline.axes[axis].margins = [spline.margin(axis, 0), spline.margin(axis, 1)];
        }
        let has_area = AREA_SAMPLES
            .iter()
            .any(|uv| spline.jet(*uv).area().norm() > HEALED * HEALED);
        has_area.then_some(spline)
    }

    /// How far the side at the start or the end of `axis` can be continued, in the parameter.
    fn margin(&self, axis: usize, end: usize) -> f64 {
        let own = &self.axes[axis];
        if own.closed || own.poles[end].is_some() {
            return 0.0;
        }
        let piece_width = if end == 0 {
            own.breaks[1]
        } else {
            1.0 - own.breaks[own.pieces() - 1]
        };
        let mut margin = WIDEST_MARGIN.min(MARGIN_IN_CONTROLS * piece_width / own.degree as f64);
        for _ in 0..MARGIN_TRIALS {
            if MARGIN_SAMPLES
                .iter()
                .all(|across| self.can_continue(axis, end, *across, margin))
            {
                return margin;
            }
            margin /= 2.0;
        }
        0.0
    }

    /// Whether, at one place `across` a side, the margin neither folds over nor comes near the
    /// opposite side.
    fn can_continue(&self, axis: usize, end: usize, across: f64, margin: f64) -> bool {
        let jet = |along: f64| {
            self.jet(if axis == 0 {
                [along, across]
            } else {
                [across, along]
            })
        };
        let (at, beyond, opposite) = if end == 0 {
            (jet(0.0), jet(-margin), jet(1.0))
        } else {
            (jet(1.0), jet(1.0 + margin), jet(0.0))
        };
        (beyond.point - at.point).norm() <= MARGIN_REACH * (opposite.point - at.point).norm()
            && beyond.area().dot(&at.area()) >= LEAST_MARGIN_AREA * at.area().norm_squared()
    }

    /// The same surface, but if it is an extrusion, only a little longer than `window`.
    pub fn shortened(&self, window: &Bounds) -> Self {
        let mut grid = ControlGrid {
            axes: self.axes.clone(),
            net: self.net.clone(),
            size: self.size,
        };
        grid.resize_extrusions(window.centre(), &|direction| {
            SHORTENED_LENGTH * window.reach(direction)
        });
        grid.into_spline()
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use crate::{Bounds, Conic, Frame, Point, Span, Surface, Vector};

    #[test]
    fn a_revolved_line_closes_along_u_and_has_its_pole_first() {
        let apex = Point::new(0.0, 0.0, 4.0);
        let profile = Span::segment(Point::new(3.0, 0.0, 0.0), apex);
        let cone = Surface::revolution(&profile, &Frame::WORLD).unwrap();
        let [u, v] = cone.spline().unwrap().axes();
        assert!(u.closed && !v.closed);
        assert_eq!(v.poles, [Some(apex), None]);
        let normal = cone.normal(&Point::new(1.5, 0.0, 2.0));
        assert_abs_diff_eq!(normal, Vector::new(0.8, 0.0, 0.6), epsilon = 1e-12);
    }

    #[test]
    fn an_extrusion_is_continued_far_and_can_be_shortened() {
        let arc = Span::arc(
            Conic::circle(Point::origin(), Vector::x(), Vector::y(), 1.0),
            1.0,
        );
        let wall = Surface::extrusion(&arc, &Vector::z()).unwrap();
        let spline = wall.spline().unwrap();
        assert!(spline.hull().max.z > 2000.0);
        let short = spline.shortened(&Bounds::around(Point::origin(), 10.0));
        assert_abs_diff_eq!(short.hull().max.z, 11.0, epsilon = 1e-9);
    }
}
