//! What the classes of a drawn outline have in common: its walls, its floor, and their measures.

use std::f64::consts::PI;

use locule_geometry::planar::{self, Circle, Line, Vector2};

use super::Reading;
use crate::Class;
use crate::outline::On;
use crate::search::{End, Fit, Search};
use crate::tolerance::{ALIGNED, TANGENT};
use crate::tool::Motion;

pub(super) struct Prism<'a, 'p> {
    pub search: &'a Search<'p>,
    pub fit: &'a Fit,
    /// The flat walls, and the curved ones that are more than the rounding of a corner.
    pub lines: Vec<(usize, Line)>,
    pub arcs: Vec<(usize, Circle)>,
    pub floor: Option<usize>,
    /// Whether it opens sideways into another volume, and not to the outside.
    pub has_virtual_wall: bool,
    /// Whether it runs along an axis of the stock.
    pub is_upright: bool,
}

impl Prism<'_, '_> {
    /// Whether a wall is square to the stock.
    pub fn is_square(&self, line: &Line) -> bool {
        self.search
            .hull
            .is_square(
                &self
                    .fit
                    .bounding
                    .sweep
                    .frame
                    .vector(line.normal.x, line.normal.y, 0.0),
            )
    }

    pub fn is_closed(&self) -> bool {
        self.fit
            .tool
            .outline
            .iter()
            .all(|side| matches!(side.tag, On::Wall(_)))
    }

    /// Whether a wall runs right out to the side of the stock.
    pub fn breaks_out(&self, wall: usize) -> bool {
        let (room, slack) = (
            self.search.room(&self.fit.bounding.sweep).0,
            self.search.part.slack,
        );
        let is_outside = |spot: &Vector2| {
            (0..2).any(|axis| {
                room[axis]
                    .iter()
                    .any(|side| (spot[axis] - side).abs() <= slack)
            })
        };
        self.fit.bounding.walls[wall].spots.iter().any(is_outside)
    }

    /// How far its faces spread along `way`.
    pub fn breadth(&self, way: &Vector2) -> f64 {
        let spots = &self.fit.bounding.spots;
        let arcs = self
            .fit
            .tool
            .outline
            .iter()
            .filter(|side| side.arc.is_some())
            .copied()
            .collect::<Vec<_>>();
        let [low, high] = planar::extent(&arcs, way);
        Line::holding(spots, *way).offset.max(high) + Line::holding(spots, -way).offset.max(-low)
    }

    /// A reading with its size along the sweep: a `depth` to its floor, or else the `other` name.
    pub fn reading(&self, class: Class, score: f64, other: &'static str) -> Reading {
        let bounding = &self.fit.bounding;
        let [low, high] = self.search.heights(
            &bounding.sweep,
            &[&bounding.faces[..], &bounding.fillets].concat(),
        );
        let depth = if bounding.walls.is_empty() {
            self.fit.tool.range[1] - self.fit.tool.range[0]
        } else {
            high - low
        };
        // Of two equal readings, the shallower is likelier.
        let score =
            score * (1.0 - ALIGNED * self.floor.map_or(0.0, |_| depth / self.search.part.size));
        Reading::new(class, score).sized(
            if self.floor.is_some() { "depth" } else { other },
            depth,
            self.floor.map(Motion::end),
        )
    }

    /// The readings of a closed outline: with a floor it is `blind`, and without it may have lost one.
    pub fn closed(
        &self,
        [through, blind]: [Class; 2],
        score: f64,
        measure: impl Fn(Reading) -> Reading,
    ) -> Vec<Reading> {
        let scores = match self.fit.ends {
            _ if self.floor.is_some() => [0.0, 1.0],
            [End::Open, End::Open] => [1.0, 0.0],
            _ => [0.9, 0.8],
        };
        let shares = [through, blind]
            .into_iter()
            .zip(scores)
            .filter(|share| share.1 > 0.0);
        shares
            .map(|(class, share)| measure(self.reading(class, score * share, "depth")))
            .collect()
    }

    /// These walls move outwards at `rate`.
    pub fn moving(&self, walls: &[usize], rate: f64) -> Option<Motion> {
        Some(Motion::offset(&self.fit.tool, |wall| {
            if walls.contains(&wall) { rate } else { 0.0 }
        }))
    }

    pub fn all_moving(&self, rate: f64) -> Option<Motion> {
        Some(Motion::offset(&self.fit.tool, |_| rate))
    }
}

pub(super) fn read(search: &Search, fit: &Fit) -> Vec<Reading> {
    let (bounding, slack) = (&fit.bounding, search.part.slack);
    let is_corner = |(wall, circle): &(usize, Circle)| {
        let tangents = bounding.tangents(*circle, slack);
        let [from, to] = bounding.walls[*wall].seen(circle);
        to - from < PI - TANGENT
            && tangents
                .clone()
                .any(|a| tangents.clone().any(|b| a.1.crossing(&b.1).is_some()))
    };
    let curved = bounding
        .walls
        .iter()
        .enumerate()
        .filter_map(|(index, wall)| Some((index, wall.circle()?)));
    let (corners, arcs): (Vec<_>, Vec<_>) = curved.partition(is_corner);
    let prism = Prism {
        search,
        fit,
        lines: bounding.lines().collect(),
        arcs,
        floor: fit.ends.iter().position(|end| *end == End::Floor),
        has_virtual_wall: fit
            .tool
            .outline
            .iter()
            .any(|side| side.tag == On::VirtualFace),
        is_upright: search.hull.is_along(&bounding.sweep.frame.z),
    };
    if fit.ends == [End::Floor; 2] {
        return vec![prism.reading(Class::Pocket, 0.1, "depth")];
    }
    let mut readings = if prism.arcs.is_empty() {
        prism.straight()
    } else {
        prism.curved()
    };
    match prism.is_closed() {
        true => {
            readings.extend(prism.closed([Class::Passage, Class::Pocket], 0.3, |reading| reading))
        }
        false => readings.push(prism.reading(
            Class::Step,
            if prism.is_upright { 0.2 } else { 0.15 },
            "length",
        )),
    }
    if let Some(radius) = corners
        .iter()
        .map(|corner| corner.1.radius)
        .min_by(f64::total_cmp)
    {
        readings = readings
            .into_iter()
            .map(|reading| reading.fixed("corner_radius", radius))
            .collect();
    }
    readings
}
