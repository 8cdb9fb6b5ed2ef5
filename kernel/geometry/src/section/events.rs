//! The meridians of a sweep at which something happens.
//!
//! With two zeros to a meridian, the discriminant tells all: its crossings are turning points and its
//! touching zeros are tangencies. With more it is too ill-conditioned for that, and only supplies
//! probes, between which turning points are found by counting zeros. More than two arise only on a
//! torus, which is tangent to a surface where its centre circle is tangent to that surface's offset.

use std::f64::consts::{PI, TAU};

use smallvec::SmallVec;

use super::sweep::{Shared, Sweep, half_angle};
use crate::frame::wrapped;
use crate::polynomial::{Domain, Polynomial};
use crate::tolerance::{
    BESIDE, MULTIPLE_ROOT, PARALLEL, RESIDUAL, SAME_ANGLE, TURNING, contact_zone,
};
use crate::{Conic, Form, Point, SKEW, Span, Surface, intersect_curve_surface};

/// How many even probes a sweep starts with. It tries again with more if its branches do not join up.
pub(super) const FEWEST_PROBES: u32 = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// The surfaces are tangent, or one has an apex.
    Singular,
    /// A branch reaches an end of the range.
    Exit,
    /// A branch passes through, or turns back.
    Plain,
}

#[derive(Clone, Copy, Debug)]
struct Event {
    u: f64,
    v: f64,
    kind: Kind,
}

/// A point of the section on a station.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub v: f64,
    pub point: Point,
    pub kind: Kind,
}

/// A meridian with at least one event.
#[derive(Clone, Debug)]
pub(super) struct Station {
    pub u: f64,
    pub nodes: SmallVec<[Node; 4]>,
}

/// The stations in order around one turn. There is at least one.
pub(super) fn stations(sweep: &mut Sweep, shared: &Shared, probes: u32) -> Vec<Station> {
    let mut events = Vec::new();
    let on_swept = |apex: &Point| {
        sweep.swept.distance(apex).abs() <= sweep.tolerance
            && !sweep.swept.is_apex(apex, sweep.tolerance)
    };
    let apexes = sweep
        .other
        .apexes()
        .into_iter()
        .filter(on_swept)
        .map(|apex| sweep.swept.parameters(&apex));
    let apexes = apexes.filter(|(u, v)| {
        (sweep.is_round() || (sweep.range[0]..sweep.range[1]).contains(v))
            && sweep.gap(*u, *v) <= sweep.tolerance
    });
    // A branch changes sheets at an apex, but is not singular there if its other half was divided out.
    let (plain, apexes): (Vec<_>, Vec<_>) =
        apexes.partition(|(u, v)| is_divided_out(sweep, shared, *u, *v));
    apexes
        .into_iter()
        .for_each(|(u, v)| add_singular(sweep, u, v, &mut events));
    if sweep.equation.degrees[1] > 2 {
        tangencies_of_torus(sweep, shared, &mut events);
    } else if let Some(discriminant) = sweep.equation.discriminant() {
        from_discriminant(sweep, &discriminant, &mut events);
    }
    if !events.is_empty() {
        sweep.make_singular(
            &events
                .iter()
                .map(|event| (event.u, event.v))
                .collect::<Vec<_>>(),
        );
    }
    let sweep = &*sweep;
    plain
        .into_iter()
        .for_each(|(u, v)| add_singular(sweep, u, v, &mut events));
    // Where one pair of zeros vanishes just as another appears the count stays, but the discriminant touches zero.
    let mut hints = Vec::new();
    let turning = match sweep.equation.discriminant() {
        Some(discriminant) if sweep.equation.degrees[1] == 2 => {
            from_discriminant(sweep, &discriminant, &mut events)
        }
        Some(discriminant) => {
            hints.extend(discriminant.breaks(Domain::Turn).0);
            hints.extend(sweep.surprises.borrow().iter().take(FEWEST_PROBES as usize));
            from_probes(
                sweep,
                hints
                    .iter()
                    .copied()
                    .chain(events.iter().map(|event| event.u)),
                probes,
            )
        }
        None => Vec::new(),
    };
    let singular = events.len();
    let suspects = turning.iter().map(|u| (*u, true)).chain(
        hints
            .into_iter()
            .chain(events.iter().map(|event| event.u))
            .map(|u| (u, false)),
    );
    for (u, certain) in suspects.collect::<Vec<_>>() {
        let nearest = sweep
            .nearest_ridge(u)
            .filter(|_| certain)
            .map(|ridge| ridge.1);
        for v in sweep
            .ridges(u)
            .into_iter()
            .filter(|v| Some(*v) == nearest || sweep.gap(u, *v) <= RESIDUAL * sweep.size)
        {
            let Some((u, v)) = sweep
                .turning_point(u, v)
                .or((Some(v) == nearest).then_some((u, v)))
            else {
                continue;
            };
            let repeats = |event: &Event| {
                wrapped(u - event.u).abs() <= PARALLEL && sweep.apart(v, event.v) <= BESIDE.sqrt()
            };
            if !events[..singular]
                .iter()
                .any(|event| in_contact_zone(sweep, event, u, v))
                && !events[singular..].iter().any(repeats)
            {
                events.push(Event {
                    u,
                    v,
                    kind: Kind::Plain,
                });
            }
        }
    }
    let whole_turn = sweep.is_round() && sweep.range[1] - sweep.range[0] >= TAU - SAME_ANGLE;
    for &v in &sweep.range[..if whole_turn { 1 } else { 2 }] {
        let end = sweep.equation.transposed().slice(sweep.ratio(v));
        let floor = MULTIPLE_ROOT * end.norm();
        let zeros = end.zeros(Domain::Turn, |u| end.at_ratio(half_angle(u)).abs() <= floor);
        events.extend(zeros.iter().map(|zero| Event {
            u: zero.at,
            v,
            kind: Kind::Exit,
        }));
    }
    group(sweep, events)
}

fn is_divided_out(sweep: &Sweep, shared: &Shared, u: f64, v: f64) -> bool {
    let zone = contact_zone(sweep.tolerance) / sweep.size;
    shared[0].iter().any(|w| wrapped(u - w).abs() <= zone)
        || shared[1].iter().any(|w| sweep.apart(v, *w) <= zone)
}

fn add_singular(sweep: &Sweep, u: f64, v: f64, events: &mut Vec<Event>) {
    if !events
        .iter()
        .any(|event| in_contact_zone(sweep, event, u, v))
    {
        events.push(Event {
            u,
            v,
            kind: Kind::Singular,
        });
    }
}

/// Whether the surfaces stay within tolerance from a singular event to the extremum at `(u, v)`.
fn in_contact_zone(sweep: &Sweep, event: &Event, u: f64, v: f64) -> bool {
    let middle = event.u + 0.5 * wrapped(u - event.u);
    let touches = |w: &f64| {
        sweep.apart(*w, event.v) <= 2.0 * sweep.apart(v, event.v) + SAME_ANGLE.sqrt()
            && sweep.gap(middle, *w) <= sweep.tolerance
    };
    let apart = (sweep.point(u, v) - sweep.point(event.u, event.v)).norm();
    let halfway = event.v
        + 0.5
            * if sweep.is_round() {
                wrapped(v - event.v)
            } else {
                v - event.v
            };
    apart <= 4.0 * sweep.tolerance
        || (apart < 0.05 * sweep.size
            && (sweep.gap(middle, halfway) <= sweep.tolerance
                || (wrapped(u - event.u).abs() * sweep.size > 0.01 * apart
                    && sweep.ridges(middle).iter().any(touches))))
}

fn from_discriminant(
    sweep: &Sweep,
    discriminant: &Polynomial,
    events: &mut Vec<Event>,
) -> Vec<f64> {
    let touching = |u: f64| {
        sweep
            .nearest_ridge(u)
            .filter(|(gap, _)| *gap <= sweep.tolerance)
    };
    let mut turning = Vec::new();
    for zero in discriminant.zeros(Domain::Turn, |u| touching(u).is_some()) {
        match touching(zero.at) {
            Some((_, v)) if zero.touching => add_singular(sweep, zero.at, v, events),
            _ => turning.push(zero.at),
        }
    }
    turning
}

fn offset(surface: &Surface, by: f64) -> Surface {
    let form = match surface.form {
        Form::Plane => return Surface::plane(surface.frame.at(surface.frame.point(0.0, 0.0, by))),
        Form::Spline => Form::Spline,
        Form::Cylinder { radius } => Form::Cylinder {
            radius: radius + by,
        },
        Form::Cone { radius, sin, cos } => Form::Cone {
            radius: radius + by / cos,
            sin,
            cos,
        },
        Form::Sphere { radius } => Form::Sphere {
            radius: radius + by,
        },
        Form::Torus { major, minor } => Form::Torus {
            major,
            minor: minor + by,
        },
    };
    Surface {
        form,
        ..surface.clone()
    }
}

/// The values of `u` at which the torus's centre circle is nearest or farthest from an offset of the other surface.
fn spine_extrema(sweep: &Sweep) -> impl Iterator<Item = f64> {
    let Form::Torus { major, minor } = sweep.swept.form else {
        return None.into_iter().flatten();
    };
    let frame = &sweep.swept.frame;
    let spine = Conic::circle(frame.origin, frame.x, frame.y, major);
    let extrema = [minor, -minor].map(|by| {
        offset(sweep.other, by)
            .along_conic(&spine)
            .breaks(Domain::Turn)
            .0
    });
    Some(extrema.into_iter().flatten()).into_iter().flatten()
}

fn tangencies_of_torus(sweep: &Sweep, shared: &Shared, events: &mut Vec<Event>) {
    let zone = contact_zone(sweep.tolerance) / sweep.size;
    for (u, v) in
        spine_extrema(sweep).flat_map(|u| sweep.ridges(u).into_iter().map(move |v| (u, v)))
    {
        let point = sweep.point(u, v);
        let lean = sweep
            .swept
            .normal(&point)
            .cross(&sweep.other.normal_of_nearer_sheet(&point))
            .norm();
        // On the other sheet a crossing of branches still has to be a station.
        if sweep.gap(u, v) <= sweep.tolerance
            && lean <= 0.1 * zone
            && !is_divided_out(sweep, shared, u, v)
        {
            add_singular(sweep, u, v, events);
        }
    }
}

/// Finds turning points by counting zeros at `even` places around the turn, and beside each of `hints`.
fn from_probes(sweep: &Sweep, hints: impl Iterator<Item = f64>, even: u32) -> Vec<f64> {
    let mut probes: Vec<f64> = (0..even)
        .map(|i| SKEW.x + TAU * f64::from(i) / f64::from(even))
        .collect();
    let offsets: &[f64] = if even > FEWEST_PROBES {
        &[0.0, 1e-2, -1e-2, 1e-3, -1e-3, 1e-4, -1e-4]
    } else {
        &[0.0]
    };
    probes.extend(
        hints
            .chain(spine_extrema(sweep))
            .flat_map(|u| offsets.iter().map(move |offset| u + offset)),
    );
    // A small loop surrounds a place where the surfaces are parallel, or else goes around the other surface.
    let other = sweep.other;
    let reach = (other.frame.origin - sweep.swept.frame.origin).norm() + sweep.size;
    let meridian = other.generator(SKEW.y);
    let reach = if other.is_closed() {
        PI
    } else {
        reach + other.girth(&meridian.point(0.0))
    };
    let parallel = other.is_closed().then(|| {
        other
            .parallel(SKEW.x * other.latitudes()[1].min(1.0))
            .whole()
    });
    for span in parallel.into_iter().chain([Span {
        curve: meridian,
        start: -reach,
        end: reach,
    }]) {
        probes.extend(
            intersect_curve_surface(&span, &sweep.swept, sweep.tolerance)
                .contacts()
                .iter()
                .map(|contact| sweep.swept.parameters(&contact.point).0),
        );
    }
    probes.iter_mut().for_each(|u| *u = wrapped(*u));
    probes.sort_unstable_by(f64::total_cmp);
    let mut counted: Vec<_> = probes.into_iter().map(|u| (u, count(sweep, u))).collect();
    counted.push((counted[0].0 + TAU, counted[0].1));
    let mut turning = Vec::new();
    counted
        .windows(2)
        .for_each(|pair| bisect(sweep, pair[0], pair[1], &mut turning));

    turning.retain(|u| {
        sweep
            .nearest_ridge(*u)
            .is_some_and(|(gap, _)| gap <= 2.0 * sweep.tolerance)
    });
    turning
}

fn count(sweep: &Sweep, u: f64) -> usize {
    sweep.slice(u).zeros(Domain::Turn, |_| false).len()
}

/// Finds where the number of zeros changes between two probes.
fn bisect(sweep: &Sweep, low: (f64, usize), high: (f64, usize), turning: &mut Vec<f64>) {
    if low.1 == high.1 {
        return;
    }
    let u = 0.5 * (low.0 + high.0);
    if high.0 - low.0 <= 16.0 * f64::EPSILON {
        return turning.push(u);
    }
    let mut middle = (u, count(sweep, u));
    if high.0 - low.0 < BESIDE.sqrt() {
        // Beside a tangency the count is noise, and only its net change is followed.
        middle.1 = middle.1.clamp(low.1.min(high.1), low.1.max(high.1));
    }
    bisect(sweep, low, middle, turning);
    bisect(sweep, middle, high, turning);
}

/// Puts simultaneous events on one station, whose place is that of its most telling event.
fn group(sweep: &Sweep, mut events: Vec<Event>) -> Vec<Station> {
    events.sort_by_key(|event| event.kind);
    let mut groups: Vec<SmallVec<[Event; 2]>> = Vec::new();
    for event in events {
        let reach = |first: &Event| {
            if first.kind == Kind::Singular {
                (0.5 * sweep.tolerance / sweep.size).max(SAME_ANGLE)
            } else {
                SAME_ANGLE
            }
        };
        match groups
            .iter_mut()
            .find(|group| wrapped(group[0].u - event.u).abs() <= reach(&group[0]))
        {
            Some(group) => group.push(event),
            None => groups.push([event].into_iter().collect()),
        }
    }
    let mut stations: Vec<_> = groups
        .iter()
        .map(|group| station(sweep, wrapped(group[0].u), group))
        .collect();
    if stations.is_empty() {
        stations.push(station(sweep, SKEW.y, &[]));
    }
    stations.sort_unstable_by(|a, b| a.u.total_cmp(&b.u));
    stations
}

fn station(sweep: &Sweep, u: f64, events: &[Event]) -> Station {
    let node = |v: f64, kind: Kind| {
        let point = sweep.point(u, v);
        let kind = match kind {
            _ if sweep.swept.is_apex(&point, sweep.tolerance) => Kind::Singular,
            Kind::Exit if sweep.is_round() => Kind::Plain,
            kind => kind,
        };
        Node { v, point, kind }
    };
    let gaps = events
        .iter()
        .filter(|event| event.kind != Kind::Exit)
        .map(|event| 2.0 * sweep.gap(u, event.v));
    let threshold = gaps
        .filter(|gap| *gap <= 2.0 * sweep.tolerance)
        .fold((TURNING * sweep.size).min(sweep.tolerance), f64::max);
    let span = sweep.range[1] - sweep.range[0];
    let zeros = sweep
        .slice(u)
        .zeros(sweep.domain(0.01 * span), |v| sweep.gap(u, v) <= threshold);
    let mut nodes: SmallVec<[Node; 4]> = zeros
        .iter()
        .map(|zero| node(zero.at, Kind::Plain))
        .collect();
    for event in events.iter().filter(|event| event.kind != Kind::Plain) {
        let reach = span
            * if event.kind == Kind::Exit {
                BESIDE.sqrt()
            } else {
                0.01
            };
        let apart = |node: &Node| sweep.apart(node.v, event.v);
        match nodes
            .iter_mut()
            .filter(|node| apart(node) <= reach)
            .min_by(|a, b| apart(a).total_cmp(&apart(b)))
        {
            Some(found)
                if event.kind == Kind::Singular
                    || node(event.v, event.kind).kind == Kind::Singular =>
            {
                *found = node(event.v, Kind::Singular)
            }
            Some(found) => found.kind = found.kind.min(node(found.v, event.kind).kind),
            None => nodes.push(node(event.v, event.kind)),
        }
    }
    Station { u, nodes }
}
