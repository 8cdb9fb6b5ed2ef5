//! A loop on a spline, copied into the spline's parameters.
//!
//! The copy is made of polynomial paths that join exactly. An error in it then only moves the loop
//! a little and leaves it closed. A pole, or a gap between two edges, is crossed by a straight
//! step.

use std::sync::LazyLock;

use nalgebra::Vector2;

use super::{Spline, Uv};
use crate::chebyshev::{Basis, Interpolation};
use crate::tolerance::{FOOT, ROUNDING};
use crate::{OFF_CENTRE, Point, Span};

/// The degree of a path. It is low because each sample needs a foot on the spline.
const DEGREE: usize = 7;

/// How often a piece of a span is halved at most.
const MOST_HALVINGS: u32 = 16;

/// Tolerances. How far sideways a path may be from its span.
const MOST_STRAY: f64 = 0.01;

static INTERPOLATION: LazyLock<Interpolation<{ DEGREE + 1 }>> = LazyLock::new(Interpolation::new);

/// A path in the parameters, as a Chebyshev series over −1 ≤ t ≤ 1.
pub(super) struct UvPath {
    terms: [Vector2<f64>; DEGREE + 1],
}

impl UvPath {
    pub fn straight(from: Uv, to: Uv) -> Self {
        let (from, to) = (Vector2::from(from), Vector2::from(to));
        let mut terms = [Vector2::zeros(); DEGREE + 1];
        terms[0] = (from + to) * 0.5;
        terms[1] = (to - from) * 0.5;
        Self { terms }
    }

    fn through(places: &[Uv; DEGREE + 1]) -> Self {
        Self {
            terms: INTERPOLATION.terms(&places.map(Vector2::from)),
        }
    }

    /// The place at `t`, and the derivative of u there.
    pub fn jet(&self, t: f64) -> (Uv, f64) {
        let mut basis = Basis::at(t);
        let mut place = self.terms[0];
        let mut u_rate = 0.0;
        for (n, term) in self.terms.iter().enumerate().skip(1) {
            place += term * basis.value();
            u_rate += term.x * n as f64 * basis.slope_per_degree();
            basis.advance();
        }
        (place.into(), u_rate)
    }

    pub fn has_constant_u(&self) -> bool {
        self.terms[1..].iter().all(|term| term.x.abs() <= ROUNDING)
    }

    /// About the area, in the parameters, by which the path moves if its terms from this `degree`
    /// on are left out. Only their parts across the path count, whose direction the early terms
    /// give.
    fn area_of_terms_from(&self, degree: usize) -> f64 {
        let mut area = 0.0;
        for term in &self.terms[degree..] {
            area += self.terms[1..4]
                .iter()
                .map(|early| term.perp(early).abs())
                .sum::<f64>();
        }
        area
    }
}

/// The feet of the samples of one arc of a span.
struct Projection {
    places: [Uv; DEGREE + 1],
    /// mm. The length of the arc.
    length: f64,
    /// mm². The greatest area of the spline for a unit of each parameter.
    density: f64,
}

/// A loop in the parameters. They are not wrapped, so it may end whole periods from its start.
pub(crate) struct UvLoop<'a> {
    pub(super) spline: &'a Spline,
    pub(super) paths: Vec<UvPath>,
    pub(super) start: Uv,
    end: Uv,
    /// The steps that stand for no part of a span.
    bridges: Vec<[Uv; 2]>,
    tolerance: f64,
}

impl<'a> UvLoop<'a> {
    /// The loop of these spans, each with whether the loop goes forward along it.
    pub fn new<'s>(
        spline: &'a Spline,
        coedges: impl Iterator<Item = (&'s Span, bool)>,
        tolerance: f64,
    ) -> Self {
        let mut copy = Self {
            spline,
            paths: Vec::new(),
            start: [0.5; 2],
            end: [0.5; 2],
            bridges: Vec::new(),
            tolerance,
        };
        for (span, forward) in coedges {
            copy.add_span(span, forward);
        }
        copy.bridge_to(spline.beside(copy.start, copy.end));
        copy
    }

    /// How often it goes around along u, and along v.
    pub fn turns(&self) -> Uv {
        [0, 1].map(|axis| (self.end[axis] - self.start[axis]).round())
    }

    /// mm. How far the copy leaves the loop where it crosses a gap or a pole. That is about the
    /// width of the gap, unless the two sides were put on different sheets of the spline.
    pub fn widest_detour(&self) -> f64 {
        let mut widest = 0.0f64;
        for [from, to] in &self.bridges {
            let between = [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * OFF_CENTRE);
            let detour = self.spline.jet(between).point - self.spline.jet(*from).point;
            widest = widest.max(detour.norm());
        }
        widest
    }

    fn add_span(&mut self, span: &Span, forward: bool) {
        let from = self.nearest_place(&span.tip(forward), self.end);
        if self.paths.is_empty() {
            self.start = from;
            self.end = from;
        }
        self.bridge_to(from);
        let mut pieces: Vec<[f64; 2]> = span.pieces().collect();
        if !forward {
            pieces.reverse();
        }
        for [a, b] in pieces {
            self.add_arc(span, if forward { [a, b] } else { [b, a] }, 0);
        }
    }

    /// Adds the arc of `span` between two parameters. It begins at the present end.
    fn add_arc(&mut self, span: &Span, [a, b]: [f64; 2], depth: u32) {
        let Projection {
            places,
            length,
            density,
        } = self.project(span, [a, b]);
        let path = UvPath::through(&places);
        let allowed = length * (MOST_STRAY * self.tolerance + FOOT + self.spline.noise()) / density;
        if path.area_of_terms_from(2) <= allowed {
            // A straight path is preferred. At a pole the samples may be anywhere along a side, and
            // a polynomial through them would swing back and forth over the knots.
            self.step_to(places[DEGREE]);
        } else if path.area_of_terms_from(DEGREE - 1) <= allowed {
            self.paths.push(path);
            self.end = places[DEGREE];
        } else if depth == MOST_HALVINGS || length <= self.tolerance {
            for place in &places[1..] {
                self.bridge_to(*place);
            }
        } else {
            self.add_arc(span, [a, a.midpoint(b)], depth + 1);
            self.add_arc(span, [a.midpoint(b), b], depth + 1);
        }
    }

    /// Finds each foot from the one before. One that is much farther from its sample than the span
    /// has been from the spline is a false minimum, and the whole spline is searched instead.
    fn project(&self, span: &Span, [a, b]: [f64; 2]) -> Projection {
        let mut places = [self.end; DEGREE + 1];
        let mut length = 0.0;
        let mut density = 0.0f64;
        let mut widest_gap = self.tolerance;
        let mut previous = span.curve.point(a);
        for index in 1..=DEGREE {
            let point = span.curve.point(a + (b - a) * INTERPOLATION.nodes[index]);
            let foot = self.spline.foot_from(places[index - 1], &point);
            let mut uv = foot.uv;
            if foot.gap > 2.0 * widest_gap {
                uv = self.nearest_place(&point, places[index - 1]);
                widest_gap = widest_gap.max((self.spline.jet(uv).point - point).norm());
            }
            places[index] = self.spline.beside(uv, places[index - 1]);
            length += (point - previous).norm();
            density = density.max(foot.jet.area().norm());
            previous = point;
        }
        Projection {
            places,
            length,
            density,
        }
    }

    /// The parameters of the foot of `point`, in the period that is nearest to `beside`.
    fn nearest_place(&self, point: &Point, beside: Uv) -> Uv {
        self.spline.beside(self.spline.foot(point).uv, beside)
    }

    fn bridge_to(&mut self, to: Uv) {
        self.bridges.push([self.end, to]);
        self.step_to(to);
    }

    fn step_to(&mut self, to: Uv) {
        self.paths.push(UvPath::straight(self.end, to));
        self.end = to;
    }
}
