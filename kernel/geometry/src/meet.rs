//! Where a span meets a surface, or another span.
//!
//! The surface's equation along the curve gives the breaks; the true distance at each says whether
//! the curve touches there. See [`roots`](crate::roots).

use std::f64::consts::{PI, TAU};

use smallvec::SmallVec;

use crate::polynomial::Domain;
use crate::roots::{Break, Forecast, LONGEST_ARC_PER_CHORD, Zero, scan, solve};
use crate::tolerance::{WIDEST_CONTACT, contact_zone};
use crate::{Conic, Curve, Form, OFF_CENTRE, Point, Span, Surface};

/// A point where a span crosses or touches something.
#[derive(Clone, Copy, Debug)]
pub struct Contact {
    /// The span's parameter.
    pub at: f64,
    /// The point.
    pub point: Point,
    /// How far along the span the contact could move and stay within tolerance.
    pub spread: f64,
}

/// How a span meets a surface.
#[derive(Clone, Debug)]
pub enum Meeting {
    /// All of it is on the surface.
    Lies,
    /// It meets the surface at these points. Contact at an end of the span may be left out.
    At(SmallVec<[Contact; 2]>),
}

impl Meeting {
    /// The separate points of contact; none if the span lies on the surface.
    pub fn contacts(&self) -> &[Contact] {
        match self {
            Self::Lies => &[],
            Self::At(contacts) => contacts,
        }
    }
}

/// Where `span` comes within `tolerance` of `surface`.
#[inline]
pub fn intersect_curve_surface(span: &Span, surface: &Surface, tolerance: f64) -> Meeting {
    if let Some(spline) = surface.spline() {
        return crate::spline::meet(span, spline, tolerance);
    }
    match (&span.curve, surface.form) {
        (Curve::Line { origin, direction }, Form::Plane) => {
            let (height, slope) = (surface.distance(origin), direction.dot(&surface.frame.z));
            let (first, last) = (height + slope * span.start, height + slope * span.end);
            let mut contacts = SmallVec::new();
            if first.abs() <= tolerance && last.abs() <= tolerance {
                return Meeting::Lies;
            } else if first.abs() > tolerance && last.abs() > tolerance && first * last < 0.0 {
                let at = -height / slope;
                contacts.push(Contact {
                    at,
                    point: origin + direction * at,
                    spread: spread(slope, tolerance),
                });
            }
            Meeting::At(contacts)
        }
        (Curve::Conic(conic), Form::Plane) => wave(span, conic, surface, tolerance),
        (Curve::Conic(conic), Form::Sphere { .. }) if conic.is_circle() => {
            wave(span, conic, surface, tolerance)
        }
        _ => general(span, surface, tolerance),
    }
}

#[inline]
fn spread(slope: f64, tolerance: f64) -> f64 {
    (tolerance / slope.abs()).min(contact_zone(tolerance))
}

fn contact(span: &Span, surface: &Surface, at: f64, tolerance: f64) -> Contact {
    let (point, velocity) = span.curve.jet(at);
    Contact {
        at,
        point,
        spread: spread(
            surface.normal(&point).dot(&velocity) / velocity.norm(),
            tolerance,
        ),
    }
}

/// The closed form where the distance along the conic is `mean + a·cos t + b·sin t`, near zero.
fn wave(span: &Span, conic: &Conic, surface: &Surface, tolerance: f64) -> Meeting {
    let offset = conic.centre - surface.frame.origin;
    let (mean, gradient) = match surface.form {
        Form::Sphere { radius } => (
            (offset.norm_squared() + (conic.major - radius) * (conic.major + radius))
                / (2.0 * radius),
            offset / radius,
        ),
        _ => (offset.dot(&surface.frame.z), surface.frame.z),
    };
    let (a, b) = (
        gradient.dot(&conic.x) * conic.major,
        gradient.dot(&conic.y) * conic.minor,
    );
    let swing = (a * a + b * b).sqrt();
    let mut contacts = SmallVec::new();
    if mean.abs() + swing <= tolerance {
        return Meeting::Lies;
    } else if mean.abs() - swing > tolerance {
        return Meeting::At(contacts);
    }
    let peak = b.atan2(a);
    let mut add = |t: f64| {
        let t = span.unwrapped(t);
        if t <= span.end {
            contacts.push(contact(span, surface, t, tolerance));
        }
    };
    if swing - mean.abs() <= tolerance {
        add(if mean < 0.0 { peak } else { peak + PI });
    } else {
        let half = (-mean / swing).acos();
        add(peak - half);
        add(peak + half);
    }
    Meeting::At(contacts)
}

/// Collects the breaks of the distance from a surface along a span.
struct Survey<'a> {
    span: &'a Span,
    surface: &'a Surface,
    tolerance: f64,
    breaks: SmallVec<[Break; 12]>,
}

/// The distance and its derivative at a parameter.
#[derive(Clone, Copy)]
struct Sample {
    at: f64,
    point: Point,
    value: f64,
    slope: f64,
}

impl Survey<'_> {
    fn distance(&self, t: f64) -> f64 {
        self.surface.distance(&self.span.curve.point(t))
    }

    /// Adds an extremum or an end, which is a contact if it is near.
    fn extremum(&mut self, at: f64) {
        let value = self.distance(at);
        self.breaks.push(Break {
            at,
            value,
            near: value.abs() <= self.tolerance,
        });
    }

    /// Adds a place of no special meaning, unless it is too near to have a sign.
    fn waypoint(&mut self, at: f64, value: f64) {
        if value.abs() > self.tolerance {
            self.breaks.push(Break {
                at,
                value,
                near: false,
            });
        }
    }

    fn sample(&self, at: f64) -> Sample {
        let (point, velocity) = self.span.curve.jet(at);
        let (value, normal) = self.surface.probe(&point);
        Sample {
            at,
            point,
            value,
            slope: normal.dot(&velocity),
        }
    }

    /// Finds the extrema that matter between two samples of one piece. The distance changes no faster
    /// than the curve moves, which rules out most intervals; the rest are halved until they are short
    /// against the surface's curvature and the cubic through their ends tells the whole story.
    fn search(&mut self, a: Sample, b: Sample, depth: u32) {
        let chord = (b.point - a.point).norm();
        let clear =
            a.value.abs() + b.value.abs() > LONGEST_ARC_PER_CHORD * chord + 2.0 * self.tolerance;
        if !clear {
            let Forecast {
                turns,
                in_reach,
                is_doubtful,
                ..
            } = Forecast::between(
                [a.value, b.value],
                [a.slope, b.slope],
                b.at - a.at,
                self.tolerance,
            );
            let coarse = depth < 1
                || (chord > 0.7 * self.surface.radius_near(&a.point) && chord > self.tolerance);
            if depth < 30 && self.breaks.len() < 2000 && (coarse || is_doubtful) {
                let middle = self.sample(0.5 * (a.at + b.at));
                self.search(a, middle, depth + 1);
                return self.search(middle, b, depth + 1);
            }
            // A contact of high order is flat to well within the tolerance, and still has to be marked.
            if turns && in_reach {
                self.extremum(solve(
                    |t| self.sample(t).slope,
                    (a.at, a.slope),
                    (b.at, b.slope),
                ));
            }
        }
        self.waypoint(b.at, b.value);
    }

    /// A contact of high order stays within tolerance for much longer than a plain tangency does.
    fn widened(&self, mut contact: Contact) -> Contact {
        let pace = self.span.curve.jet(contact.at).1.norm();
        let stays = |length: f64| self.distance(contact.at + length / pace).abs() <= self.tolerance;
        while contact.spread < WIDEST_CONTACT * contact_zone(self.tolerance)
            && contact.spread < 0.05 * self.surface.radius_near(&contact.point)
            && (stays(2.0 * contact.spread) || stays(-2.0 * contact.spread))
        {
            contact.spread *= 2.0;
        }
        contact
    }

    fn collect(&mut self) {
        let (span, surface) = (self.span, self.surface);
        match &span.curve {
            Curve::Line { direction, .. } => {
                let (middle, half) = (span.at(0.5), 0.5 * (span.end - span.start));
                let equation = surface.along_line(&span.curve.point(middle), direction);
                equation
                    .breaks(Domain::Between(-half, half))
                    .0
                    .into_iter()
                    .for_each(|t| self.extremum(middle + t));
            }
            Curve::Conic(conic)
                if conic.is_circle() || !matches!(surface.form, Form::Torus { .. }) =>
            {
                let (extrema, seams) = surface.along_conic(conic).breaks(Domain::Turn);
                let within = |t: f64| Some(span.unwrapped(t)).filter(|t| *t < span.end);
                extrema
                    .into_iter()
                    .filter_map(within)
                    .for_each(|t| self.extremum(t));
                seams
                    .into_iter()
                    .flatten()
                    .filter_map(within)
                    .for_each(|t| self.waypoint(t, self.distance(t)));
            }
            curve => {
                let mut last = None;
                for [from, to] in span.pieces() {
                    if let Curve::Series(series) = curve
                        && !surface.may_meet(
                            &series
                                .segment(0.5 * (from + to))
                                .0
                                .bounds()
                                .padded(self.tolerance),
                        )
                    {
                        [from, to]
                            .into_iter()
                            .for_each(|t| self.waypoint(t, self.distance(t)));
                        last = None;
                        continue;
                    }
                    // The speed jumps between segments, so each is sampled on its own side of the joint.
                    let (a, b) = (self.sample(from), self.sample(to.next_down()));
                    if last.is_some_and(|slope: f64| (slope > 0.0) != (a.slope > 0.0)) {
                        self.extremum(from);
                    }
                    self.search(a, b, 0);
                    last = Some(b.slope);
                }
                if span.is_closed()
                    && last
                        .is_some_and(|slope| (slope > 0.0) != (self.sample(span.start).slope > 0.0))
                {
                    self.extremum(span.start);
                }
            }
        }
    }
}

fn general(span: &Span, surface: &Surface, tolerance: f64) -> Meeting {
    let mut survey = Survey {
        span,
        surface,
        tolerance,
        breaks: SmallVec::new(),
    };
    survey.collect();
    let closed = span.is_closed();
    if !closed {
        survey.extremum(span.start);
        survey.extremum(span.end);
    }
    if survey.breaks.iter().all(|cut| cut.near) {
        survey.waypoint(span.at(OFF_CENTRE), survey.distance(span.at(OFF_CENTRE)));
    }
    let mut breaks = std::mem::take(&mut survey.breaks);
    breaks.sort_unstable_by(|a, b| a.at.total_cmp(&b.at));
    let Some(first) = breaks.iter().position(|cut| !cut.near) else {
        return Meeting::Lies;
    };
    if closed {
        let period = span.end - span.start;
        breaks.push(breaks[first]);
        breaks.rotate_left(first);
        let tail = breaks.len() - first - 1;
        breaks[tail..].rotate_left(1);
        breaks[tail..].iter_mut().for_each(|cut| cut.at += period);
    }
    let zeros = scan(&breaks, |a, b| {
        solve(|t| survey.distance(t), (a.at, a.value), (b.at, b.value))
    });
    let inner = zeros
        .iter()
        .filter(|zero| closed || (span.start < zero.at && zero.at < span.end));
    let found = |zero: &Zero| {
        let contact = contact(span, surface, span.unwrapped(zero.at), tolerance);
        if zero.touching {
            survey.widened(contact)
        } else {
            contact
        }
    };
    Meeting::At(inner.map(found).collect())
}

impl Conic {
    /// The whole conic as a span.
    pub fn whole(self) -> Span {
        Span::arc(self, TAU)
    }
}
