//! The general section: sweep one surface by its meridians and solve each against the other.
//!
//! The other surface's equation on the swept one is a polynomial G(u, v) of degree at most four in
//! each parameter. Three steps turn its zeros into curves.
//!
//! 1. A meridian or a parallel that lies on the other surface is a section by itself. Its factor is
//!    divided out of G, twice if the surfaces are tangent along it.
//! 2. The [`events`](super::events) are the values of u where the zeros of G(u, ·) appear, vanish,
//!    cross or leave the window. Between events they keep their number and order.
//! 3. The [`branches`](super::branches) between events are chained into curves.
//!
//! Whether something touches is always decided by distance, never by the size of a coefficient.

use std::cell::RefCell;
use std::f64::consts::{PI, TAU};

use super::biform::Biform;
use super::{Section, Unresolved, branches, events, ruled_range};
use crate::frame::wrapped;
use crate::implicit::Moving;
use crate::polynomial::{Domain, Places, Polynomial};
use crate::tolerance::{MULTIPLE_ROOT, RESIDUAL, SAME_ANGLE};
use crate::{Bounds, Curve, Form, OFF_CENTRE, Point, SKEW, Span, Surface};

pub(super) struct Sweep<'a> {
    pub swept: Surface,
    pub other: &'a Surface,
    pub equation: Biform,
    /// The part of `v` that is searched. On a ring it is a whole turn, cut at no special place.
    pub range: [f64; 2],
    /// A length typical of the searched part.
    pub size: f64,
    pub tolerance: f64,
    /// Once a curve has been divided out, what turns a value of the equation into a cautious distance.
    residual_scale: Option<f64>,
    /// Places where a branch met more or fewer zeros than its stations had told, for the next attempt to probe.
    pub surprises: RefCell<Vec<f64>>,
}

pub(super) fn section(
    swept: &Surface,
    other: &Surface,
    window: &Bounds,
    tolerance: f64,
) -> Result<Section, Unresolved> {
    let mut found = Section::default();
    let Some(mut sweep) = Sweep::new(swept, other, window, tolerance) else {
        return Ok(found);
    };
    let shared = sweep.divide_out_shared_curves(&mut found);
    if sweep.equation.degrees.contains(&0) {
        return Ok(found);
    }
    let (equation, counted) = (sweep.equation, sweep.equation.degrees[1] > 2);
    let mut attempt = |probes: u32| {
        sweep.equation = equation;
        let (stations, mut found) = (events::stations(&mut sweep, &shared, probes), found.clone());
        branches::trace(&sweep, &stations, &mut found).map(|()| found)
    };
    let retries = [2, 40].into_iter().filter(|_| counted);
    retries.fold(attempt(events::FEWEST_PROBES), |outcome, factor| {
        outcome.or_else(|_| attempt(factor * events::FEWEST_PROBES))
    })
}
/// The values of `u` and of `v` whose whole curves lie on the other surface.
pub(super) type Shared = [Places; 2];

pub(super) fn half_angle(angle: f64) -> (f64, f64) {
    (0.5 * angle).sin_cos()
}

impl<'a> Sweep<'a> {
    fn new(swept: &Surface, other: &'a Surface, window: &Bounds, tolerance: f64) -> Option<Self> {
        let mut swept = swept.clone();
        let mut range = swept.latitudes();
        let size = if let Form::Torus { major, minor } = swept.form {
            if swept.is_ring() {
                range = [SKEW.x - PI, SKEW.x + PI];
            }
            major.abs() + minor
        } else {
            let [low, high] = ruled_range(&swept, window);
            let low = low.max(range[0]);
            if low >= high {
                return None;
            }
            // Coefficients are best conditioned about the middle of the window.
            let ([rho, z], _) = swept.meridian(0.5 * (low + high));
            swept.frame.origin += swept.frame.z * z;
            if let Form::Cone { radius, .. } = &mut swept.form {
                *radius = rho;
            }
            range = [0.5 * (low - high), 0.5 * (high - low)];
            rho + range[1]
        };
        Some(Self {
            equation: equation(&swept, other),
            swept,
            other,
            range,
            size,
            tolerance,
            residual_scale: None,
            surprises: RefCell::default(),
        })
    }

    /// Whether `v` is an angle.
    pub fn is_round(&self) -> bool {
        self.swept.is_closed()
    }

    pub fn domain(&self, margin: f64) -> Domain {
        if self.is_round() {
            Domain::Turn
        } else {
            Domain::Between(self.range[0] - margin, self.range[1] + margin)
        }
    }

    /// `v` as the ratio that the equation takes.
    pub fn ratio(&self, v: f64) -> (f64, f64) {
        if self.is_round() {
            half_angle(v)
        } else {
            (v, 1.0)
        }
    }

    /// How far apart two values of `v` are.
    pub fn apart(&self, v: f64, w: f64) -> f64 {
        if self.is_round() {
            wrapped(v - w).abs()
        } else {
            (v - w).abs()
        }
    }

    pub fn slice(&self, u: f64) -> Polynomial {
        self.equation.slice(half_angle(u))
    }

    pub fn point(&self, u: f64, v: f64) -> Point {
        self.swept.point(u, v)
    }

    /// How far `(u, v)` is from being a zero, in millimetres.
    pub fn gap(&self, u: f64, v: f64) -> f64 {
        let gap = self.other.gap(&self.point(u, v));
        match self.residual_scale {
            // Everything beside a curve that was divided out is near the other surface, so the equation has a say.
            Some(scale) => gap.max(scale * self.slice(u).at_ratio(self.ratio(v)).abs()),
            None => gap,
        }
    }

    /// Those of `places` that are in the range, ascending.
    fn in_range(&self, mut places: Places) -> Places {
        if self.is_round() {
            places
                .iter_mut()
                .for_each(|v| *v = self.range[0] + (*v - self.range[0]).rem_euclid(TAU));
            places.retain(|v| *v <= self.range[1]);
            places.sort_unstable_by(f64::total_cmp);
        }
        places
    }

    /// The zeros on the meridian at `u`, by their signs alone.
    pub fn zeros(&self, u: f64) -> Places {
        self.in_range(
            self.slice(u)
                .zeros(self.domain(0.0), |_| false)
                .iter()
                .map(|zero| zero.at)
                .collect(),
        )
    }

    /// The extrema on the meridian at `u`.
    pub fn ridges(&self, u: f64) -> Places {
        self.in_range(self.slice(u).breaks(self.domain(0.0)).0)
    }

    /// The gap and the place of the extremum at `u` that is nearest the other surface.
    pub fn nearest_ridge(&self, u: f64) -> Option<(f64, f64)> {
        self.ridges(u)
            .into_iter()
            .map(|v| (self.gap(u, v), v))
            .min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Follows the extremum at `(u, v)` a short way, by Newton's method, to where it is a double zero.
    pub fn turning_point(&self, start: f64, mut v: f64) -> Option<(f64, f64)> {
        let mut u = start;
        for _ in 0..8 {
            let (s, c) = half_angle(u);
            let across = self.equation.transposed().slice(self.ratio(v));
            let [value, slope] = self
                .equation
                .rows(0, (s, c), (0.5 * c, -0.5 * s))
                .map(|row| row.iter().zip(&across.0).map(|(a, b)| a * b).sum::<f64>());
            u -= value / slope;
            if !(u - start).abs().le(&RESIDUAL) {
                return None;
            }
            v = self
                .ridges(u)
                .into_iter()
                .min_by(|a, b| self.apart(*a, v).total_cmp(&self.apart(*b, v)))?;
            if (value / slope).abs() <= 0.1 * SAME_ANGLE {
                return Some((u, v));
            }
        }
        None
    }

    /// Closes the gaps at some tangencies, by the least change that makes the equation exactly singular there.
    /// Its zeros would otherwise pass each at the square root of its gap.
    pub fn make_singular(&mut self, places: &[(f64, f64)]) {
        let spin = |(s, c): (f64, f64)| (c, -s);
        let rows = |&(u, v): &(f64, f64)| {
            let along = if self.is_round() {
                spin(half_angle(v))
            } else {
                (1.0, 0.0)
            };
            (
                self.equation.rows(0, half_angle(u), spin(half_angle(u))),
                self.equation.rows(1, self.ratio(v), along),
            )
        };
        let values = places.iter().map(rows).map(|(u, v)| [u[0], v[0]]);
        let slopes = places
            .iter()
            .map(rows)
            .flat_map(|(u, v)| [[u[1], v[0]], [u[0], v[1]]]);
        self.equation = self.equation.nearest_with(
            values.chain(slopes),
            if self.is_round() { 1.0 } else { self.size },
        );
    }

    fn within_range(&self, fraction: f64) -> f64 {
        self.range[0] + (self.range[1] - self.range[0]) * fraction
    }

    fn divide_out_shared_curves(&mut self, found: &mut Section) -> Shared {
        const SAMPLES: [f64; 5] = [0.0, 0.23, 0.58, 0.81, 0.97];
        let touches = |u: f64, v: f64| self.gap(u, v) <= self.tolerance;
        let whole_meridian = |u: f64| SAMPLES.iter().all(|f| touches(u, self.within_range(*f)));
        let whole_parallel = |v: f64| SAMPLES.iter().all(|f| touches(TAU * f, v));
        let (any_u, any_v) = (SKEW.y, self.within_range(OFF_CENTRE));

        let across = self
            .equation
            .transposed()
            .slice(self.ratio(any_v))
            .zeros(Domain::Turn, whole_meridian);
        let meridians: Places = across
            .iter()
            .map(|zero| zero.at)
            .filter(|u| whole_meridian(*u))
            .collect();
        let along = self.slice(any_u).zeros(self.domain(0.0), whole_parallel);
        let mut parallels: Places = along.iter().map(|zero| zero.at).collect();
        // An apex is a parallel of no size, at an end of the range.
        let is_apex = |v: f64| self.swept.meridian(v).0[0].abs() <= self.tolerance;
        parallels.retain(|v| !is_apex(*v));
        parallels.extend(self.range.into_iter().filter(|v| is_apex(*v)));
        parallels.retain(|v| whole_parallel(*v));
        parallels.dedup_by(|a, b| self.apart(*a, *b) <= MULTIPLE_ROOT);

        for &u in &meridians {
            self.equation = self.without(self.equation, half_angle(u), half_angle(u + SKEW.z));
            found.curves.push(match self.swept.generator(u) {
                Curve::Conic(circle) => circle.whole(),
                curve => Span {
                    curve,
                    start: self.range[0],
                    end: self.range[1],
                },
            });
        }
        for &v in &parallels {
            let elsewhere = self.ratio(
                v + SKEW.z
                    * (self.range[1] - self.range[0]).min(if self.is_round() {
                        1.0
                    } else {
                        f64::MAX
                    }),
            );
            self.equation = self
                .without(self.equation.transposed(), self.ratio(v), elsewhere)
                .transposed();
            let circle = self.swept.parallel(v);
            if circle.major > self.tolerance {
                found.curves.push(circle.whole());
            } else if circle.major >= -self.tolerance {
                found.points.push(circle.centre);
            }
        }

        // The surfaces are tangent wherever a shared curve meets another part of the section.
        let zeros = |p: Polynomial, domain: Domain| {
            let floor = MULTIPLE_ROOT * p.norm();
            p.zeros(domain, |x| {
                (if let Domain::Turn = domain {
                    p.at_ratio(half_angle(x))
                } else {
                    p.at(x)
                })
                .abs()
                    <= floor
            })
        };
        for &u in &meridians {
            let crossings = zeros(self.slice(u), self.domain(0.0));
            found.points.extend(
                crossings
                    .iter()
                    .map(|zero| zero.at)
                    .chain(parallels.iter().copied())
                    .map(|v| self.point(u, v)),
            );
        }
        for &v in parallels
            .iter()
            .filter(|v| self.swept.meridian(**v).0[0] > self.tolerance)
        {
            let crossings = zeros(
                self.equation.transposed().slice(self.ratio(v)),
                Domain::Turn,
            );
            found
                .points
                .extend(crossings.iter().map(|zero| self.point(zero.at, v)));
        }
        if !(meridians.is_empty() && parallels.is_empty()) {
            let values = SAMPLES.iter().flat_map(|u| {
                SAMPLES.map(|v| {
                    self.slice(TAU * u)
                        .at_ratio(self.ratio(self.within_range(v)))
                        .abs()
                })
            });
            self.residual_scale =
                Some(RESIDUAL * self.size / values.fold(f64::MIN_POSITIVE, f64::max));
        }
        [meridians, parallels]
    }

    /// `equation` without every factor that vanishes where its first variable is `at`.
    fn without(&self, mut equation: Biform, at: (f64, f64), elsewhere: (f64, f64)) -> Biform {
        // Relative to the size, a merged double factor leaves about the tolerance behind, and a distinct
        // neighbour at least its square root. The threshold lies between.
        let threshold = (self.tolerance / self.size).powf(0.75);
        while equation.degrees[0] > 0 {
            equation = equation.deflated(at);
            if equation.slice(at).norm() >= threshold * equation.slice(elsewhere).norm() {
                break;
            }
        }
        equation
    }
}

/// The equation of `other` on `swept`, in tan(u/2) and in v or tan(v/2).
fn equation(swept: &Surface, other: &Surface) -> Biform {
    let (one, rho, height, square) = match swept.form {
        Form::Torus { major, minor } => (
            Polynomial::wave(1.0, 0.0, 0.0),
            Polynomial::wave(major, minor, 0.0),
            Polynomial::wave(0.0, 0.0, minor),
            Polynomial::wave(major * major + minor * minor, 2.0 * major * minor, 0.0),
        ),
        _ => {
            let ([rho, _], [widening, rise]) = swept.meridian(0.0);
            let square = Polynomial::new(&[rho * rho, 2.0 * rho * widening, 1.0]);
            (
                Polynomial::new(&[1.0]),
                Polynomial::new(&[rho, widening]),
                Polynomial::new(&[0.0, rise]),
                square,
            )
        }
    };
    let c = other.frame.local(&swept.frame.origin);
    let [a, b, axis] =
        [swept.frame.x, swept.frame.y, swept.frame.z].map(|e| other.frame.components(&e));
    let turn = Polynomial::wave(1.0, 0.0, 0.0);
    let linear = |constant: Polynomial, cos: f64, sin: f64, rise: f64| {
        Biform::product(&turn, &(constant + height.clone() * rise))
            + Biform::product(&Polynomial::wave(0.0, cos, sin), &rho)
    };
    let [x, y, z] = [0, 1, 2].map(|i| linear(one.clone() * c[i], a[i], b[i], axis[i]));
    let square = linear(
        square + one.clone() * c.dot(&c),
        2.0 * c.dot(&a),
        2.0 * c.dot(&b),
        2.0 * c.dot(&axis),
    );
    Moving {
        x,
        y,
        z,
        w: Biform::product(&turn, &one),
        square,
    }
    .equation(other.form)
}
