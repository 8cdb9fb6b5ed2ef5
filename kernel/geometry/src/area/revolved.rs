//! The area and the flux of a loop on a cylinder, a slim cone or a torus.
//!
//! They are −∮f du and −∮g du, where f(v) and g(v) are the area and the flux per radian of u below
//! v. A *spindle* is a torus that meets its axis, at two apexes.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::{Circuit, Integrals, sign};
use crate::frame::wrapped;
use crate::quadrature::integrate;
use crate::tolerance::{AREA_NOISE, ON_SECTION, TINY_LOOP};
use crate::{Conic, Curve, Form, Point, Span, Surface, Vector};

pub(super) fn integrals(circuit: &Circuit, surface: &Surface, tolerance: f64) -> Integrals {
    let first = circuit.coedge(0);
    let start = || first.span.tip(first.forward);
    let scale = circuit.bounds.diameter().powi(2) * TINY_LOOP.sqrt();
    let mut walk = Walk::new(surface, first.span, first.forward, scale, tolerance);
    let first_v = walk.v;
    let first_base = walk.base;
    for (index, coedge) in circuit.coedges().enumerate() {
        walk.follow(coedge.span, coedge.forward);
        if circuit.steps.len() > 1 || !coedge.span.is_closed() || surface.is_closed() {
            let next = circuit.coedge_after(index);
            walk.jump(
                &coedge.span.tip(!coedge.forward),
                &next.span.tip(next.forward),
            );
        }
    }
    if walk.base != first_base {
        walk.rebase(first_base, &start());
    }

    let u_turns = (walk.total.z / TAU).round();
    let v_turns = if surface.is_ring() {
        ((walk.v - first_v) / TAU).round()
    } else {
        0.0
    };
    let [area, flux] = match surface.form {
        // On a ring torus, f grows with each turn along v. This term makes the result independent
        // of where the loop starts.
        Form::Torus { .. } if v_turns != 0.0 => {
            let (start_u, _) = surface.parameters(&start());
            surface
                .totals()
                .map(|whole| whole * v_turns * start_u / TAU)
        }
        // A slim cone's area is counted from its apex, which may be too far away to put in the
        // integrand.
        Form::Cone { .. } => {
            let angle = if walk.at_apex {
                walk.total.z
            } else {
                TAU * u_turns
            };
            surface
                .below(surface.latitudes()[0])
                .map(|at_apex| at_apex * angle)
        }
        _ => [0.0; 2],
    };
    let turns = [u_turns, v_turns];
    let is_band =
        (surface.is_ring() || matches!(surface.form, Form::Cylinder { .. })) && turns != [0.0; 2];
    Integrals {
        area: area - walk.total.x,
        flux: flux - walk.total.y,
        band: is_band.then_some(turns > [0.0; 2]),
    }
}

/// Integrates (f, g, 1) du along a loop.
struct Walk<'a> {
    surface: &'a Surface,
    total: Vector,
    /// The present v, which on a ring torus is not wrapped.
    v: f64,
    /// What is taken off (f, g). On a spindle it is their value at the nearer apex, where u means
    /// nothing.
    base: [f64; 2],
    /// Whether the loop has passed an apex.
    at_apex: bool,
    scale: f64,
    tolerance: f64,
}

impl<'a> Walk<'a> {
    fn new(surface: &'a Surface, span: &Span, forward: bool, scale: f64, tolerance: f64) -> Self {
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

    /// Changes the base at `point`. What that leaves out is a whole surface for each turn, which
    /// does not count.
    fn rebase(&mut self, base: [f64; 2], point: &Point) {
        self.total += Vector::new(self.base[0] - base[0], self.base[1] - base[1], 0.0)
            * self.surface.parameters(point).0;
        self.base = base;
    }

    /// Crosses the gap, no wider than the tolerance, between two spans.
    fn jump(&mut self, from: &Point, to: &Point) {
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

    fn follow(&mut self, span: &Span, forward: bool) {
        let surface = self.surface;
        match &span.curve {
            // Along a line that is parallel to the axis, u does not change.
            Curve::Line { direction, .. }
                if !surface.is_closed() && self.off_axis(direction) <= AREA_NOISE => {}
            Curve::Conic(circle) if self.is_parallel(circle) => {
                self.v = self.latitude(&circle.at(1.0, 0.0));
                self.keep_base_at_nearer_apex(span, if forward { span.start } else { span.end });
                let u_change =
                    circle.axis().dot(&surface.frame.z).signum() * (span.end - span.start);
                self.total += sign(forward) * (self.weights(self.v) * u_change);
            }
            _ => self.follow_by_quadrature(span, forward),
        }
    }

    fn follow_by_quadrature(&mut self, span: &Span, forward: bool) {
        let mut pieces: SmallVec<[[f64; 2]; 16]> = SmallVec::new();
        for [a, b] in span.pieces() {
            if self.is_spindle() {
                // Halved, no piece reaches from one apex to the other.
                pieces.push([a, 0.5 * (a + b)]);
                pieces.push([0.5 * (a + b), b]);
            } else {
                pieces.push([a, b]);
            }
        }
        if !forward {
            pieces.reverse();
        }
        for [a, b] in pieces {
            if self.surface.is_closed() {
                self.v = self.latitude(&span.curve.point(0.5 * (a + b)));
            }
            self.keep_base_at_nearer_apex(span, if forward { a } else { b });
            let integral = if self.is_spindle() {
                // The integral of du need not converge beside an apex, where it is not used.
                integrate(|t| self.integrand(span, t).xy(), a, b, self.scale).push(0.0)
            } else {
                integrate(|t| self.integrand(span, t), a, b, self.scale)
            };
            self.total += sign(forward) * integral;
        }
    }

    /// (f, g, 1) times the derivative of u, at the parameter `t` of `span`.
    #[inline]
    fn integrand(&self, span: &Span, t: f64) -> Vector {
        let surface = self.surface;
        let (point, velocity) = span.curve.jet(t);
        let (radial, z) = surface.split(&(point - surface.frame.origin));
        let rho_squared = radial.norm_squared();
        let rho = if let Form::Cylinder { radius } = surface.form {
            radius
        } else {
            rho_squared.sqrt()
        };
        let u_rate = surface.frame.z.dot(&radial.cross(&velocity))
            / rho_squared.max(self.tolerance * self.tolerance);
        self.weights(self.unwrapped(surface.latitude(rho, z))) * u_rate
    }

    /// On a spindle, changes the base at the parameter `t` of `span` if v has passed the equator.
    fn keep_base_at_nearer_apex(&mut self, span: &Span, t: f64) {
        if self.is_spindle() && self.base_at(self.v) != self.base {
            self.rebase(self.base_at(self.v), &span.curve.point(t));
        }
    }

    fn is_spindle(&self) -> bool {
        self.surface.is_closed() && !self.surface.is_ring()
    }

    /// Whether v is constant along `circle`.
    fn is_parallel(&self, circle: &Conic) -> bool {
        self.off_axis(&circle.axis()) <= AREA_NOISE
            && self.off_axis(&(circle.centre - self.surface.frame.origin)) <= self.tolerance
    }

    /// The length of the part of `vector` that is perpendicular to the axis.
    fn off_axis(&self, vector: &Vector) -> f64 {
        let (radial, _) = self.surface.split(vector);
        radial.norm()
    }
}
