//! Bounded pieces of curves.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

use nalgebra::Vector1;

use crate::polynomial::{Domain, Polynomial};
use crate::quadrature::integrate;
use crate::roots::{solve, solve_within};
use crate::series::{Segment, node};
use crate::tolerance::{CONVERGED, FIT, FOOT, ROUNDING, STALLED};
use crate::{Bounds, Conic, Curve, OFF_CENTRE, Point, Series, Vector};

/// A curve between two parameters, the lower first.
#[derive(Clone, Debug, PartialEq)]
pub struct Span {
    /// The carrier.
    pub curve: Curve,
    /// The first parameter.
    pub start: f64,
    /// The last parameter.
    pub end: f64,
}

impl Span {
    /// The straight span between two distinct points.
    #[doc(hidden)]
    pub fn segment(from: Point, to: Point) -> Self {
        let length = (to - from).norm();
        Self { curve: Curve::Line { origin: from, direction: (to - from) / length }, start: 0.0, end: length }
    }

    /// The arc of `conic` from parameter 0 to `angle`.
    #[doc(hidden)]
    pub fn arc(conic: Conic, angle: f64) -> Self {
        Self { curve: Curve::Conic(conic), start: 0.0, end: angle }
    }

    pub(crate) fn series(segments: Vec<Segment>, closed: bool) -> Self {
        Self::of_segments(segments, closed, false)
    }

    /// A series whose segments follow the knots of a spline.
    pub(crate) fn uneven(segments: Vec<Segment>, closed: bool) -> Self {
        Self::of_segments(segments, closed, true)
    }

    fn is_uneven(&self) -> bool {
        matches!(&self.curve, Curve::Series(series) if series.is_uneven)
    }

    fn of_segments(segments: Vec<Segment>, closed: bool, is_uneven: bool) -> Self {
        let end = segments.len() as f64;
        Self { curve: Curve::Series(Arc::new(Series::new(segments, closed, is_uneven))), start: 0.0, end }
    }

    /// Another span of the same curve.
    #[inline]
    #[doc(hidden)]
    pub fn between(&self, start: f64, end: f64) -> Self {
        Self { curve: self.curve.clone(), start, end }
    }

    /// Whether it is a straight line.
    #[inline]
    #[doc(hidden)]
    pub fn is_straight(&self) -> bool {
        matches!(self.curve, Curve::Line { .. })
    }

    /// Whether it is a whole closed curve.
    #[inline]
    pub fn is_closed(&self) -> bool {
        self.curve.period().is_some_and(|period| self.end - self.start >= period * (1.0 - 4.0 * CONVERGED))
    }

    /// The parameter a `fraction` of the way along.
    #[inline]
    pub fn at(&self, fraction: f64) -> f64 {
        if let Curve::Series(series) = &self.curve
            && series.is_uneven
            && 0.0 < fraction
            && fraction < 1.0
        {
            let pace = |[a, b]: [f64; 2]| series.segment(a.midpoint(b)).0.pace();
            let mut left = fraction * self.pieces().map(|piece| pace(piece) * (piece[1] - piece[0])).sum::<f64>();
            for [a, b] in self.pieces() {
                if left < pace([a, b]) * (b - a) {
                    return a + left / pace([a, b]);
                }
                left -= pace([a, b]) * (b - a);
            }
        }
        self.start + (self.end - self.start) * fraction
    }

    /// The point at the start, or else at the end.
    #[inline]
    #[doc(hidden)]
    pub fn tip(&self, start: bool) -> Point {
        self.curve.point(if start { self.start } else { self.end })
    }

    /// A point well inside the span and on no axis of symmetry, and the unit tangent there.
    #[inline]
    #[doc(hidden)]
    pub fn witness(&self) -> (Point, Vector) {
        let (point, velocity) = self.curve.jet(self.at(OFF_CENTRE));
        (point, if self.is_straight() { velocity } else { velocity.normalize() })
    }

    /// The parameter equal to `t` on the curve, in the period that begins at the start.
    #[inline]
    #[doc(hidden)]
    pub fn unwrapped(&self, t: f64) -> f64 {
        match self.curve.period() {
            Some(period) => {
                let t = t - period * ((t - self.start) / period).floor();
                // Rounding can take a parameter just before the start to the end of the period.
                if t < self.start || t >= self.start + period { self.start } else { t }
            }
            None => t,
        }
    }

    /// Consecutive ranges that cover the span, on each of which the curve is one smooth, short arc.
    #[doc(hidden)]
    pub fn pieces(&self) -> impl Iterator<Item = [f64; 2]> {
        let (start, end) = (self.start, self.end);
        let (first, step) = match self.curve {
            Curve::Line { .. } => (start, end - start),
            Curve::Conic(_) => (start, (end - start) / ((end - start) / FRAC_PI_2 - CONVERGED).ceil().max(1.0)),
            Curve::Series(_) => (start.floor(), 1.0),
        };
        let count = ((end - first) / step * (1.0 - CONVERGED)).ceil().max(1.0) as u32;
        let cut = move |index: u32| if index == count { end } else { (first + step * f64::from(index)).max(start) };
        (0..count).map(move |index| [cut(index), cut(index + 1)])
    }

    /// Whether its length has a closed form.
    #[inline]
    #[doc(hidden)]
    pub fn has_plain_length(&self) -> bool {
        self.is_straight() || matches!(&self.curve, Curve::Conic(conic) if conic.is_circle())
    }

    /// Its length.
    pub fn length(&self) -> f64 {
        match &self.curve {
            Curve::Line { .. } => self.end - self.start,
            Curve::Conic(conic) if conic.is_circle() => conic.major * (self.end - self.start),
            curve => self.pieces().map(|[a, b]| integrate(|t| Vector1::new(curve.jet(t).1.norm()), a, b, 0.0).x).sum(),
        }
    }

    /// The vector area between the span and its chord: ½∫(p − p₀) × dp.
    #[doc(hidden)]
    pub fn bulge(&self) -> Vector {
        match &self.curve {
            Curve::Line { .. } => Vector::zeros(),
            Curve::Conic(conic) => {
                let angle = self.end - self.start;
                conic.axis() * (0.5 * conic.major * conic.minor * (angle - angle.sin()))
            }
            curve => {
                // The terms that the fixed rule leaves out are products of two that are already tiny.
                let first = self.tip(true);
                let nodes = self.pieces().flat_map(|[a, b]| crate::quadrature::rule(a, b));
                nodes.fold(Vector::zeros(), |sum, (t, weight)| {
                    let (point, velocity) = curve.jet(t);
                    sum + (point - first).cross(&velocity) * (0.5 * weight)
                })
            }
        }
    }

    /// A box that holds the span: the smallest, except on a section.
    #[doc(hidden)]
    pub fn bounds(&self) -> Bounds {
        match &self.curve {
            Curve::Line { .. } => Bounds::at(self.tip(true)).with(self.tip(false)),
            Curve::Conic(conic) => {
                let (a, b) = (conic.x * conic.major, conic.y * conic.minor);
                let reach = a.zip_map(&b, |a, b| (a * a + b * b).sqrt());
                if self.is_closed() {
                    return Bounds { min: conic.centre - reach, max: conic.centre + reach };
                }
                // A parameter is in the span when its cosine with the middle is large enough.
                let (sin, cos) = self.at(0.5).sin_cos();
                let (half_sin, half_cos) = (0.5 * (self.end - self.start)).sin_cos();
                let (towards, across) = (a * cos + b * sin, b * cos - a * sin);
                let (chord, aside) = (conic.centre + towards * half_cos, across * half_sin);
                let mut bounds = Bounds::at(chord + aside).with(chord - aside);
                for axis in 0..3 {
                    if towards[axis] >= half_cos * reach[axis] {
                        bounds.max[axis] = conic.centre[axis] + reach[axis];
                    }
                    if -towards[axis] >= half_cos * reach[axis] {
                        bounds.min[axis] = conic.centre[axis] - reach[axis];
                    }
                }
                bounds
            }
            Curve::Series(series) => Bounds::of(self.pieces().map(|[a, b]| series.segment(0.5 * (a + b)).0.bounds())),
        }
    }

    /// The smallest box that holds the span.
    #[doc(hidden)]
    pub fn tight_bounds(&self) -> Bounds {
        if !matches!(self.curve, Curve::Series(_)) {
            return self.bounds();
        }
        let mut bounds = Bounds::at(self.tip(true)).with(self.tip(false));
        for ([a, b], axis) in self.pieces().flat_map(|piece| [(piece, 0), (piece, 1), (piece, 2)]) {
            let slope = |t: f64| self.curve.jet(t).1[axis];
            let samples: [_; 9] =
                std::array::from_fn(|step| (a + (b - a) * step as f64 / 8.0).min(b.next_down())).map(|t| (t, slope(t)));
            let turns = samples.windows(2).filter(|pair| (pair[0].1 > 0.0) != (pair[1].1 > 0.0));
            bounds = turns
                .map(|pair| solve_within(FOOT, slope, pair[0], pair[1]))
                .chain([b])
                .fold(bounds, |bounds, t| bounds.with(self.curve.point(t)));
        }
        bounds
    }
    /// The parameter and the point of the span nearest `point`. An end is returned exactly.
    #[inline]
    pub fn closest(&self, point: &Point) -> (f64, Point) {
        match &self.curve {
            Curve::Line { origin, direction } => {
                let t = (point - origin).dot(direction).max(self.start).min(self.end);
                (t, origin + direction * t)
            }
            Curve::Conic(conic) if conic.is_circle() => self.closest_on_circle(conic, point),
            Curve::Conic(ellipse) => self.closest_on_ellipse(ellipse, point),
            Curve::Series(series) => self.closest_on_series(series, point),
        }
    }

    fn closest_on_circle(&self, conic: &Conic, point: &Point) -> (f64, Point) {
        let offset = point - conic.centre;
        let (x, y) = (offset.dot(&conic.x), offset.dot(&conic.y));
        let (t, length) = (self.unwrapped(y.atan2(x)), (x * x + y * y).sqrt());
        if t <= self.end && length > 0.0 {
            return (t, conic.at(x / length, y / length));
        }
        let t = if t - self.end < self.start + TAU - t { self.end } else { self.start };
        (t, self.curve.point(t))
    }

    fn closest_on_ellipse(&self, ellipse: &Conic, point: &Point) -> (f64, Point) {
        let (offset, Conic { major, minor, .. }) = (point - ellipse.centre, *ellipse);
        let (x, y, spread) =
            (offset.dot(&ellipse.x) * major, offset.dot(&ellipse.y) * minor, (major - minor) * (major + minor));
        // Where the point is nearer than any centre of curvature, the first foot found is the only one.
        let mut t = ellipse.angle(point);
        for _ in 0..6 {
            let (sin, cos) = t.sin_cos();
            let step =
                (x * sin - y * cos - spread * sin * cos) / (x * cos + y * sin - spread * (cos * cos - sin * sin));
            if step.abs() <= 4.0 * CONVERGED {
                let (t, foot) = (self.unwrapped(t), ellipse.at(cos, sin));
                if t <= self.end && (foot - point).norm() < 0.5 * minor * minor / major {
                    return (t, foot);
                }
                break;
            }
            t -= step;
        }
        let approach = Polynomial::new(&[-y, 2.0 * (x - spread), 0.0, 2.0 * (x + spread), y]);
        let feet = approach
            .zeros(Domain::Turn, |_| false)
            .into_iter()
            .map(|zero| self.unwrapped(zero.at))
            .filter(|t| *t < self.end);
        let nearer = |best: (f64, Point), t: f64| {
            Some((t, self.curve.point(t)))
                .filter(|next| (next.1 - point).norm() < (best.1 - point).norm())
                .unwrap_or(best)
        };
        feet.chain([self.end]).fold((self.start, self.tip(true)), nearer)
    }

    fn closest_on_series(&self, series: &Series, point: &Point) -> (f64, Point) {
        let bounds = |[a, b]: [f64; 2]| series.segment(0.5 * (a + b)).0.bounds();
        let clearance = |piece| bounds(piece).distance(point);
        let mut pieces: smallvec::SmallVec<[_; 16]> = self.pieces().map(|piece| (clearance(piece), piece)).collect();
        pieces.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        const FOOT_STEPS: u32 = 7;
        let (mut best, mut feet) = ((f64::INFINITY, self.start, *point), smallvec::SmallVec::<[f64; 4]>::new());
        for (clearance, [a, b]) in pieces {
            if clearance >= best.0 {
                break;
            }
            let (segment, base) = (series.segment(0.5 * (a + b)).0, (0.5 * (a + b)).floor());
            // Returns a number that rises through zero at a foot, and notes the point if it is the nearest so far.
            let mut approach = |t: f64| {
                let (at, velocity) = segment.jet(t - base);
                if (at - point).norm() < best.0 {
                    best = ((at - point).norm(), t, at);
                }
                (at - point).dot(&velocity)
            };
            // From beyond a centre of curvature, a piece can come near more than once.
            let mut last = (a, approach(a));
            for step in 1..=FOOT_STEPS {
                let t = if step == FOOT_STEPS { b } else { a + (b - a) * f64::from(step) / f64::from(FOOT_STEPS) };
                let next = (t, approach(t));
                if last.1 < 0.0 && next.1 > 0.0 {
                    feet.push(solve_within(FOOT, &mut approach, last, next));
                }
                last = next;
            }
            // Beside a foot the distance is too flat to tell it from the steps that led there.
            for t in feet.drain(..) {
                let at = segment.point(t - base);
                if (at - point).norm() <= best.0 * (1.0 + FIT) + ROUNDING * at.coords.amax() {
                    best = ((at - point).norm().min(best.0), t, at);
                }
            }
        }
        (best.1, best.2)
    }

    /// A vector along the span at the point of it nearest `point`, which is on it.
    #[inline]
    #[doc(hidden)]
    pub fn heading(&self, point: &Point) -> Vector {
        match &self.curve {
            Curve::Line { direction, .. } => *direction,
            Curve::Conic(conic) => {
                let offset = point - conic.centre;
                conic.y * (offset.dot(&conic.x) * conic.minor * conic.minor)
                    - conic.x * (offset.dot(&conic.y) * conic.major * conic.major)
            }
            curve => curve.jet(self.closest(point).0).1,
        }
    }

    /// A vector along the span, away from its start or else its end, which is at `tip`. At a cusp a section comes to
    /// a stop, and its derivative is only noise.
    #[inline]
    #[doc(hidden)]
    pub fn departure(&self, start: bool, tip: &Point) -> Option<Vector> {
        let sign = if start { 1.0 } else { -1.0 };
        let Curve::Series(series) = &self.curve else { return Some(self.heading(tip) * sign) };
        let (from, stretch) =
            (if start { self.start } else { self.end.next_down() }, 0.5 * (self.end - self.start).min(1.0));
        let (point, heading) = series.jet(from);
        let is_moving = heading.norm() * stretch > STALLED * (self.curve.point(from + sign * stretch) - point).norm();
        is_moving.then_some(heading * sign)
    }

    /// How far from one end the span certainly runs without turning back.
    #[doc(hidden)]
    pub fn stride(&self, start: bool) -> f64 {
        if self.is_straight() {
            self.end - self.start
        } else {
            (self.curve.point(self.near(start)) - self.tip(start)).norm()
        }
    }

    fn near(&self, start: bool) -> f64 {
        self.at(if start { 0.25 } else { 0.75 })
    }

    /// The chord from one end to where the span is `distance` from it, at most its [`stride`](Self::stride).
    #[doc(hidden)]
    pub fn leave(&self, start: bool, distance: f64) -> Vector {
        if let Curve::Line { direction, .. } = self.curve {
            return direction * if start { distance } else { -distance };
        }
        let (tip, far) = (self.tip(start), self.near(start));
        if let Curve::Conic(circle) = &self.curve
            && circle.is_circle()
        {
            let (inward, sine) = ((circle.centre - tip) / circle.major, 0.5 * distance / circle.major);
            let along = self.heading(&tip).normalize() * if start { 1.0 } else { -1.0 };
            return (along * (1.0 - sine * sine).max(0.0).sqrt() + inward * sine) * distance;
        }
        let excess = |t: f64| (self.curve.point(t) - tip).norm() - distance;
        self.curve.point(solve(excess, (if start { self.start } else { self.end }, -distance), (far, excess(far))))
            - tip
    }

    /// One span for this and `other`, which meets it at this span's start if `before`, else at its
    /// end. `reversed` says that `other` runs the opposite way. The direction is this span's.
    #[doc(hidden)]
    pub fn joined(&self, other: &Self, before: bool, reversed: bool, tolerance: f64) -> Self {
        let whole = match &self.curve {
            Curve::Line { .. } => self.between(f64::NEG_INFINITY, f64::INFINITY),
            Curve::Conic(_) => self.between(0.0, TAU),
            Curve::Series(series) => self.between(0.0, series.end()),
        };
        let far = other.tip(before != reversed);
        let on_curve = |point: Point| (whole.closest(&point).1 - point).norm() <= tolerance;
        if on_curve(far) && on_curve(other.witness().0) && on_curve(other.curve.point(other.at(0.8))) {
            let t = whole.closest(&far).0;
            let closes = (far - self.tip(!before)).norm() <= tolerance;
            match self.curve.period() {
                Some(period) if closes && before => return self.between(self.end - period, self.end),
                Some(period) if closes => return self.between(self.start, self.start + period),
                Some(period) if before => return self.between(self.unwrapped(t) - period, self.end),
                Some(_) => return self.between(self.start, self.unwrapped(t)),
                None if closes => {}
                None if before && t < self.start => return self.between(t, self.end),
                None if !before && t > self.end => return self.between(self.start, t),
                None => {}
            }
        }
        let mut added = other.segments();
        if reversed {
            added = added.into_iter().rev().map(Segment::reversed).collect();
        }
        let segments = if before { [added, self.segments()] } else { [self.segments(), added] }.concat();
        Self::of_segments(segments, false, self.is_uneven() || other.is_uneven())
    }

    /// This span as a series that runs the other way.
    pub fn reversed(&self) -> Self {
        Self::uneven(self.segments().into_iter().rev().map(Segment::reversed).collect(), self.is_closed())
    }

    /// This span, carried on from its start or else its end to `point`, which is a short way ahead.
    pub fn extended(&self, start: bool, point: &Point) -> Self {
        let (tip, heading) = self.curve.jet(if start { self.start } else { self.end });
        let onward = heading * ((point - tip).dot(&heading) / heading.norm_squared());
        let bridge = Segment::through(&std::array::from_fn(|index| {
            tip + onward * node(index) + (point - tip - onward) * node(index).powi(2)
        }));
        Self::uneven(
            if start { [vec![bridge.reversed()], self.segments()] } else { [self.segments(), vec![bridge]] }.concat(),
            false,
        )
    }

    /// This span, whose ends meet, as a whole closed curve.
    #[doc(hidden)]
    pub fn closed(&self) -> Self {
        match self.curve.period() {
            Some(period) => self.between(self.start, self.start + period),
            None => Self::of_segments(self.segments(), true, self.is_uneven()),
        }
    }

    fn segments(&self) -> Vec<Segment> {
        let resample =
            |[a, b]: [f64; 2]| Segment::through(&std::array::from_fn(|i| self.curve.point(a + (b - a) * node(i))));
        // A piece of no length would have no tangent.
        let least = (self.end - self.start) * FIT;
        self.pieces().filter(|[a, b]| b - a > least).map(resample).collect()
    }
}
