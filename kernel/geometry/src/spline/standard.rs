//! Puts a spline in its standard form.

use super::{Axis, Knots, Net, Spline, Weighted, unweighted, weighted};
use crate::tolerance::{FAR_END, HEALED, REACH, RECOGNISED, SEAM};
use crate::{Bounds, Point, Vector};

/// The most that an open side is continued, as a share of the parameter's range.
const MARGIN: f64 = 0.05;

/// A spline in the making.
struct Draft {
    axes: [Axis; 2],
    net: Net,
    size: f64,
}

impl Draft {
    fn side(&self, axis: usize, end: usize) -> Vec<Point> {
        self.net
            .side(axis, end)
            .into_iter()
            .map(|index| unweighted(&self.net.points[index]))
            .collect()
    }

    fn set_side(&mut self, axis: usize, end: usize, points: impl IntoIterator<Item = Point>) {
        for (index, point) in self.net.side(axis, end).into_iter().zip(points) {
            self.net.points[index] = weighted(point, self.net.points[index].w);
        }
    }

    /// Finds the poles and the seam along `axis`, and makes them exact.
    fn join(&mut self, axis: usize) {
        let (sides, slack) = (
            [0, 1].map(|end| self.side(axis, end)),
            SEAM * self.size.min(100.0),
        );
        for (end, side) in sides.iter().enumerate() {
            let spread = Bounds::of(side.iter().copied().map(Bounds::at));
            if spread.diameter() <= slack {
                self.axes[axis].poles[end] = Some(spread.centre());
                self.set_side(axis, end, std::iter::repeat(spread.centre()));
            }
        }
        if self.axes[axis].poles == [None; 2]
            && sides[0]
                .iter()
                .zip(&sides[1])
                .all(|(a, b)| (a - b).norm() <= slack)
        {
            self.axes[axis].closed = true;
            self.set_side(axis, 1, sides[0].iter().copied());
        }
    }

    fn reverse(&mut self, axis: usize) {
        self.net = self
            .net
            .with_lines(axis, |line| line.iter().rev().copied().collect());
        let axis = &mut self.axes[axis];
        axis.breaks = axis.breaks.iter().rev().map(|knot| 1.0 - knot).collect();
        axis.poles.reverse();
    }

    /// Gives u and v a quarter turn, which keeps the normal.
    fn turn(&mut self) {
        self.net = Net::from_fn([self.net.counts[1], self.net.counts[0]], |row, column| {
            self.net.at(column, row)
        });
        self.axes.swap(0, 1);
        self.reverse(0);
    }

    /// The direction of the rulings along `axis`, if the spline is an extrusion that way.
    fn ruling(&self, axis: usize) -> Option<Vector> {
        let (own, [from, to]) = (&self.axes[axis], [0, 1].map(|end| self.side(axis, end)));
        let way = from
            .iter()
            .zip(&to)
            .map(|(a, b)| b - a)
            .sum::<Vector>()
            .try_normalize(0.0)?;
        let slack = (RECOGNISED * self.size).min(HEALED);
        let is_ruling = |line: usize| {
            let control = |step: usize| self.net.points[self.net.index(axis, line, step)];
            let share =
                |step: usize| control(step).w / self.net.points[self.net.index(axis, 0, step)].w;
            (1..self.net.counts[axis]).all(|step| {
                (unweighted(&control(step)) - from[line]).cross(&way).norm() <= slack
                    && (share(step) / share(0) - 1.0).abs() <= RECOGNISED
            })
        };
        (!own.closed
            && self.axes.iter().all(|axis| axis.poles == [None; 2])
            && (0..from.len()).all(is_ruling))
        .then_some(way)
    }

    /// Makes an extrusion run along `way` between two heights.
    fn set_rulings(&mut self, axis: usize, way: Vector, heights: [f64; 2]) {
        let ends = |line: &[Weighted]| {
            let point = unweighted(&line[0]);
            heights
                .map(|height| weighted(point + way * (height - point.coords.dot(&way)), line[0].w))
                .into()
        };
        self.net = self.net.with_lines(axis, ends);
        (self.axes[axis].degree, self.axes[axis].breaks) = (1, vec![0.0, 1.0]);
    }
}

impl Spline {
    /// The NURBS surface with these knots along u and v, and a row of control points for each step along u.
    /// `None` if they do not fit, if a weight is not positive, or if it has no area.
    pub fn new(knots: &[Knots; 2], controls: &[Vec<Weighted>]) -> Option<Self> {
        let counts = [knots[0].controls(), knots[1].controls()];
        (controls.len() == counts[0] && controls.iter().all(|row| row.len() == counts[1]))
            .then_some(())?;
        knots
            .iter()
            .all(|knots| knots.pieces().next().is_some())
            .then_some(())?;
        let net = Net {
            counts,
            points: controls.concat(),
        };
        let net = net
            .with_lines(0, |line| knots[0].bezier(line))
            .with_lines(1, |line| knots[1].bezier(line));
        Self::of(
            knots.each_ref().map(Knots::degree),
            knots.each_ref().map(Knots::breaks),
            net,
        )
    }

    pub(super) fn of(degrees: [usize; 2], breaks: [Vec<f64>; 2], net: Net) -> Option<Self> {
        let is_sound = |control: &Weighted| {
            control.w > 0.0 && unweighted(control).iter().all(|c| c.abs() <= 100.0 * REACH)
        };
        let hull = Bounds::of(net.positions().map(Bounds::at));
        (net.points.iter().all(is_sound)
            && hull.diameter() > HEALED
            && breaks.iter().all(|breaks| breaks.len() > 1))
        .then_some(())?;
        let axes = [0, 1].map(|axis| {
            let (first, last) = (breaks[axis][0], breaks[axis][breaks[axis].len() - 1]);
            let breaks = breaks[axis]
                .iter()
                .map(|knot| (knot - first) / (last - first))
                .collect();
            Axis {
                degree: degrees[axis],
                breaks,
                ..Axis::default()
            }
        });
        let mut draft = Draft {
            axes,
            net,
            size: hull.diameter(),
        };
        for axis in 0..2 {
            draft.join(axis);
        }
        for axis in 0..2 {
            if let Some(way) = draft.ruling(axis) {
                let (middle, reach) = (hull.centre().coords.dot(&way), FAR_END + 4.0 * draft.size);
                draft.set_rulings(axis, way, [middle - reach, middle + reach]);
            }
        }
        // Areas are integrated along v first, which is quickest with few pieces.
        let [u, v] = draft
            .axes
            .each_ref()
            .map(|axis| (axis.closed, axis.pieces(), axis.degree));
        if v > u {
            draft.turn();
        }
        if matches!(draft.axes[1].poles, [None, Some(_)]) {
            draft.reverse(0);
            draft.reverse(1);
        }
        let mut spline = Self::assembled(draft.axes, draft.net, draft.size);
        for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            spline.axes[axis].margins[end] = spline.margin(axis, end);
        }
        let has_area = |uv: [f64; 2]| spline.jet(uv).area().norm() > HEALED * HEALED;
        [[0.31, 0.47], [0.72, 0.59]]
            .into_iter()
            .any(has_area)
            .then_some(spline)
    }

    /// How far a side can be continued, without folding over and without reaching the opposite one.
    fn margin(&self, axis: usize, end: usize) -> f64 {
        let own = &self.axes[axis];
        if own.closed || own.poles[end].is_some() {
            return 0.0;
        }
        let width = if end == 0 {
            own.breaks[1]
        } else {
            1.0 - own.breaks[own.pieces() - 1]
        };
        let (side, outward) = (end as f64, 2.0 * end as f64 - 1.0);
        let jet = |along: f64, across: f64| {
            self.jet(if axis == 0 {
                [along, across]
            } else {
                [across, along]
            })
        };
        let fits = |margin: &f64| {
            [0.03, 0.25, 0.5, 0.75, 0.97].into_iter().all(|across| {
                let [at, beyond, opposite] =
                    [side, side + outward * margin, 1.0 - side].map(|along| jet(along, across));
                (beyond.point - at.point).norm() <= 0.3 * (opposite.point - at.point).norm()
                    && beyond.area().dot(&at.area()) >= 0.5 * at.area().norm_squared()
            })
        };
        let widest = MARGIN.min(1.5 * width / own.degree as f64);
        (0..12)
            .map(|halvings| widest / f64::from(1 << halvings))
            .find(fits)
            .unwrap_or(0.0)
    }

    /// The same surface, but if it is an extrusion, only a little longer than `window`.
    pub fn shortened(&self, window: &Bounds) -> Self {
        let mut draft = Draft {
            axes: self.axes.clone(),
            net: self.net.clone(),
            size: self.size,
        };
        for axis in 0..2 {
            if let Some(way) = draft.ruling(axis) {
                let (middle, reach) = (window.centre().coords.dot(&way), 1.1 * window.reach(&way));
                draft.set_rulings(axis, way, [middle - reach, middle + reach]);
            }
        }
        Self::assembled(draft.axes, draft.net, draft.size)
    }
}
