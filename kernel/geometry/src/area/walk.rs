//! The integral of area along a span of a surface of revolution.

use smallvec::{SmallVec, smallvec};

use super::sign;
use crate::frame::wrapped;
use crate::quadrature::integrate;
use crate::tolerance::{AREA_NOISE, ON_SECTION, TINY_LOOP};
use crate::{Curve, Form, Point, Span, Surface, Vector};

/// Integrates (f, g, 1) du along a loop.
pub(super) struct Walk<'a> {
    surface: &'a Surface,
    pub total: Vector,
    /// The present v, which on a ring is not wrapped.
    pub v: f64,
    /// What is taken off (f, g). On a spindle it is their value at the nearer apex, where u means nothing.
    pub base: [f64; 2],
    /// Whether the loop has passed an apex.
    pub at_apex: bool,
    scale: f64,
    tolerance: f64,
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        surface: &'a Surface,
        span: &Span,
        forward: bool,
        scale: f64,
        tolerance: f64,
    ) -> Self {
        let mut walk = Self {
            surface,
            total: Vector::zeros(),
            v: 0.0,
            base: [0.0; 2],
            at_apex: false,
            scale,
            tolerance,
        };
        if surface.is_closed() {
            walk.v = walk.latitude(&span.tip(forward));
            let beside = span.at(if forward { TINY_LOOP } else { 1.0 - TINY_LOOP });
            walk.base = walk.base_at(walk.latitude(&span.curve.point(beside)));
        }
        walk
    }

    #[inline]
    fn unwrapped(&self, v: f64) -> f64 {
        if self.surface.is_ring() {
            self.v + wrapped(v - self.v)
        } else {
            v
        }
    }

    fn latitude(&self, point: &Point) -> f64 {
        let (radial, z) = self.surface.split(&(point - self.surface.frame.origin));
        self.unwrapped(self.surface.latitude(radial.norm(), z))
    }

    fn base_at(&self, v: f64) -> [f64; 2] {
        if self.surface.is_ring() {
            [0.0; 2]
        } else {
            self.surface
                .below(self.surface.latitudes()[usize::from(v > 0.0)])
        }
    }

    #[inline]
    fn weights(&self, v: f64) -> Vector {
        let [f, g] = self.surface.below(v);
        Vector::new(f - self.base[0], g - self.base[1], 1.0)
    }

    /// Changes the base at `point`. What that leaves out is a whole surface for each turn, which does not count.
    pub(super) fn rebase(&mut self, base: [f64; 2], point: &Point) {
        self.total += Vector::new(self.base[0] - base[0], self.base[1] - base[1], 0.0)
            * self.surface.parameters(point).0;
        self.base = base;
    }

    /// Crosses the gap, no wider than the tolerance, between two spans.
    pub(super) fn jump(&mut self, from: &Point, to: &Point) {
        let surface = self.surface;
        if surface.is_apex(from, ON_SECTION * self.tolerance) {
            self.at_apex = true;
            return;
        }
        let [leaving, arriving] =
            [from, to].map(|point| surface.split(&(point - surface.frame.origin)).0);
        self.v = self.latitude(from);
        self.total += self.weights(self.v)
            * surface
                .frame
                .z
                .dot(&leaving.cross(&arriving))
                .atan2(leaving.dot(&arriving));
    }

    pub(super) fn follow(&mut self, span: &Span, forward: bool) {
        let (surface, frame) = (self.surface, &self.surface.frame);
        let aside = |vector: &Vector| surface.split(vector).0.norm();
        let level = match &span.curve {
            Curve::Line { direction, .. }
                if !surface.is_closed() && aside(direction) <= AREA_NOISE =>
            {
                return;
            }
            Curve::Conic(circle)
                if aside(&circle.axis()) <= AREA_NOISE
                    && aside(&(circle.centre - frame.origin)) <= self.tolerance =>
            {
                Some(circle)
            }
            _ => None,
        };
        let spindle = surface.is_closed() && !surface.is_ring();
        let mut pieces: SmallVec<[[f64; 2]; 16]> = match level {
            Some(_) => smallvec![[span.start, span.end]],
            // Halved, no piece reaches from one apex to the other.
            None if spindle => span
                .pieces()
                .flat_map(|[a, b]| [[a, 0.5 * (a + b)], [0.5 * (a + b), b]])
                .collect(),
            None => span.pieces().collect(),
        };
        if !forward {
            pieces.reverse();
        }
        for [a, b] in pieces {
            if surface.is_closed() || level.is_some() {
                self.v = self.latitude(&level.map_or_else(
                    || span.curve.point(0.5 * (a + b)),
                    |circle| circle.at(1.0, 0.0),
                ));
            }
            if spindle && self.base_at(self.v) != self.base {
                self.rebase(
                    self.base_at(self.v),
                    &span.curve.point(if forward { a } else { b }),
                );
            }
            let swept = |t: f64| {
                let (point, velocity) = span.curve.jet(t);
                let (radial, z) = surface.split(&(point - frame.origin));
                let squared = radial.norm_squared();
                let rho = if let Form::Cylinder { radius } = surface.form {
                    radius
                } else {
                    squared.sqrt()
                };
                let rate = frame.z.dot(&radial.cross(&velocity))
                    / squared.max(self.tolerance * self.tolerance);
                self.weights(self.unwrapped(surface.latitude(rho, z))) * rate
            };
            self.total += sign(forward)
                * match level {
                    Some(circle) => {
                        self.weights(self.v) * (circle.axis().dot(&frame.z).signum() * (b - a))
                    }
                    // The turn itself need not converge beside an apex, where it is not used.
                    None if spindle => integrate(|t| swept(t).xy(), a, b, self.scale).push(0.0),
                    None => integrate(swept, a, b, self.scale),
                };
        }
    }
}
