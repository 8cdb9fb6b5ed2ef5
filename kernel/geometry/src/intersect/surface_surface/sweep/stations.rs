//! Step 3: the meridians through the events, and the points of the section on each.

use smallvec::{SmallVec, smallvec};

use super::Sweep;
use super::events::{Event, Kind};
use crate::frame::wrapped;
use crate::tolerance::{BESIDE, SAME_ANGLE, TURNING};
use crate::{Point, SKEW};

/// Relative to the range of v: how far past it zeros are sought, so that none at an end is lost.
const RANGE_MARGIN: f64 = 0.01;

/// Relative to the range of v: a zero this near a singular event is that event. The zeros at a
/// singular point are multiple, and so are not known accurately.
const SINGULAR_REACH: f64 = 0.01;

/// A point of the section on a station.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub v: f64,
    pub point: Point,
    pub kind: Kind,
}

impl Node {
    fn new(sweep: &Sweep, u: f64, v: f64, mut kind: Kind) -> Self {
        let point = sweep.point(u, v);
        if sweep.swept.is_apex(&point, sweep.tolerance) {
            kind = Kind::Singular;
        } else if kind == Kind::Exit && sweep.is_v_an_angle() {
            // On a torus, a branch that leaves at one end of the range comes back at the other.
            kind = Kind::Regular;
        }
        Self { v, point, kind }
    }
}

/// A meridian at which branches end.
#[derive(Clone, Debug)]
pub(super) struct Station {
    pub u: f64,
    pub nodes: SmallVec<[Node; 4]>,
}

/// The stations through the events, in order around one turn. If there is no event, there is one
/// station anyway, at which the closed curves begin.
pub(super) fn through(sweep: &Sweep, events: Vec<Event>) -> Vec<Station> {
    let mut stations = Vec::new();
    for group in group_by_meridian(sweep, events) {
        stations.push(station(sweep, wrapped(group[0].u), &group));
    }
    if stations.is_empty() {
        stations.push(station(sweep, SKEW.y, &[]));
    }
    stations.sort_unstable_by(|a, b| a.u.total_cmp(&b.u));
    stations
}

/// Groups the events that are on one meridian. The first of each group has the prevailing kind.
fn group_by_meridian(sweep: &Sweep, mut events: Vec<Event>) -> Vec<SmallVec<[Event; 2]>> {
    // Two tangencies count as being on one meridian if that moves neither by half the tolerance.
    let singular_reach = (0.5 * sweep.tolerance / sweep.size).max(SAME_ANGLE);
    let takes = |first: &Event, event: &Event| {
        let reach = if first.kind == Kind::Singular {
            singular_reach
        } else {
            SAME_ANGLE
        };
        wrapped(first.u - event.u).abs() <= reach
    };
    events.sort_by_key(|event| event.kind);
    let mut groups: Vec<SmallVec<[Event; 2]>> = Vec::new();
    for event in events {
        match groups.iter_mut().find(|group| takes(&group[0], &event)) {
            Some(group) => group.push(event),
            None => groups.push(smallvec![event]),
        }
    }
    groups
}

fn station(sweep: &Sweep, u: f64, events: &[Event]) -> Station {
    // An extremum is a node if it is about as near the other surface as the events are. The whole
    // tolerance would be too much, since it would join two branches that only pass close by.
    let mut threshold = (TURNING * sweep.size).min(sweep.tolerance);
    for event in events {
        if event.kind != Kind::Exit {
            let gap = sweep.gap(u, event.v);
            if gap <= sweep.tolerance {
                threshold = threshold.max(2.0 * gap);
            }
        }
    }
    let domain = sweep.v_domain(RANGE_MARGIN * sweep.range_width());
    let mut station = Station {
        u,
        nodes: SmallVec::new(),
    };
    for zero in sweep
        .on_meridian(u)
        .zeros(domain, |v| sweep.gap(u, v) <= threshold)
    {
        station
            .nodes
            .push(Node::new(sweep, u, zero.at, Kind::Regular));
    }
    for event in events {
        if event.kind != Kind::Regular {
            mark_event(sweep, &mut station, event);
        }
    }
    station
}

/// Gives the kind of a singular event or an exit to the node at it, or else adds a node.
fn mark_event(sweep: &Sweep, station: &mut Station, event: &Event) {
    let own = Node::new(sweep, station.u, event.v, event.kind);
    let share = if event.kind == Kind::Exit {
        BESIDE.sqrt()
    } else {
        SINGULAR_REACH
    };
    let reach = sweep.range_width() * share;
    let distance = |node: &Node| sweep.v_distance(node.v, event.v);
    let in_reach = station
        .nodes
        .iter_mut()
        .filter(|node| distance(node) <= reach);
    match in_reach.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
        // A singular point is known better from its event, and an exit from its zero.
        Some(node) if own.kind == Kind::Singular => *node = own,
        Some(node) => {
            let kind = Node::new(sweep, station.u, node.v, event.kind).kind;
            node.kind = node.kind.min(kind);
        }
        None => station.nodes.push(own),
    }
}
