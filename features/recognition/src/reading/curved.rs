//! The classes that have a round wall.

use std::f64::consts::{FRAC_PI_2, PI};

use locule_geometry::planar::{Circle, Line, Vector2, left};

use super::Reading;
use super::prism::Prism;
use crate::Class::*;
use crate::tolerance::{ALIGNED, TANGENT};
use crate::tool::Motion;

impl Prism<'_, '_> {
    /// The widest angle that one of its round walls is seen to cover.
    fn seen(&self) -> f64 {
        let angles = self
            .arcs
            .iter()
            .map(|(wall, circle)| self.fit.bounding.walls[*wall].seen(circle));
        angles.map(|[from, to]| to - from).fold(0.0, f64::max)
    }

    /// One round wall.
    fn circular(&self, (wall, circle): (usize, Circle)) -> Vec<Reading> {
        let (bounding, part) = (&self.fit.bounding, self.search.part);
        let (room, centre) = (
            self.search.room(&bounding.sweep).0,
            bounding.sweep.point(&circle.centre, 0.0),
        );
        let sticks_out = (0..2).any(|axis| {
            (circle.centre[axis] - room[axis][0]).min(room[axis][1] - circle.centre[axis])
                < circle.radius
        });
        let through_centre = |(_, beyond): (_, usize)| {
            let face = &part.faces[beyond];
            face.facing()
                .is_some_and(|normal| normal.dot(&bounding.sweep.frame.z).abs() <= ALIGNED)
                && face.surface.distance(&centre).abs() <= part.slack
        };
        let is_on_a_face = bounding.walls[wall]
            .faces
            .iter()
            .flat_map(|face| part.around(*face))
            .any(through_centre);
        let is_open =
            self.seen() <= PI + TANGENT && (is_on_a_face || sticks_out && self.is_upright);
        let diameter =
            |reading: Reading| reading.sized("diameter", 2.0 * circle.radius, self.all_moving(0.5));
        let score = if is_open {
            0.45
        } else if self.seen() > PI {
            1.0
        } else {
            0.7
        };
        let mut readings = self.closed([ThroughHole, BlindHole], score, diameter);
        if self.floor.is_some()
            && self
                .search
                .is_drilled_on(&bounding.sweep, &bounding.faces, &circle)
        {
            readings[0].score *= 0.9;
            readings.push(diameter(self.reading(Counterbore, score, "")));
        }
        if is_open || sticks_out && self.is_upright {
            let class = if self.floor.is_some() {
                CircularBlindStep
            } else {
                CircularThroughSlot
            };
            readings.push(
                self.reading(class, if is_open { 1.0 } else { 0.6 }, "length")
                    .sized("radius", circle.radius, self.all_moving(1.0)),
            );
        }
        readings
    }

    /// A round slot or step may run on under other material, which then closes its open sides with flat walls.
    fn roofed(&self) -> Vec<Reading> {
        let (bounding, slack) = (&self.fit.bounding, self.search.part.slack);
        let is_tangent = |wall: usize| {
            self.arcs.iter().any(|arc| {
                bounding
                    .tangents(arc.1, slack)
                    .any(|tangent| tangent.0 == wall)
            })
        };
        let (lines, roofs): (Vec<_>, Vec<_>) =
            self.lines.iter().partition(|line| is_tangent(line.0));
        let is_square = |roof: &(usize, Line)| match lines.first() {
            Some((_, wall)) => {
                wall.normal
                    .dot(&roof.1.normal)
                    .abs()
                    .min(wall.normal.perp(&roof.1.normal).abs())
                    <= ALIGNED
            }
            None => roof.1.excess(&self.arcs[0].1.centre).abs() <= slack,
        };
        if !(1..=2).contains(&roofs.len()) || !roofs.iter().all(is_square) {
            return Vec::new();
        }
        let mut readings = Prism {
            lines,
            arcs: self.arcs.clone(),
            has_virtual_wall: false,
            ..*self
        }
        .curved();
        readings.retain(|reading| !reading.class.is_enclosed() && reading.class < Counterbore);
        readings
            .into_iter()
            .map(|reading| Reading {
                score: 0.6 * reading.score,
                motions: Default::default(),
                ..reading
            })
            .collect()
    }

    pub(super) fn curved(&self) -> Vec<Reading> {
        let (bounding, slack, first) = (&self.fit.bounding, self.search.part.slack, self.arcs[0].1);
        let is_smooth = |(_, circle): &(usize, Circle)| {
            (circle.radius - first.radius).abs() <= slack
                && bounding.tangents(*circle, slack).count() == self.lines.len()
        };
        if self.lines.len() > 2 || self.arcs.len() > 2 || !self.arcs.iter().all(is_smooth) {
            return self.roofed();
        } else if let ([], [arc]) = (&self.lines[..], &self.arcs[..]) {
            return self.circular(*arc);
        }
        let apart = self.arcs[self.arcs.len() - 1].1.centre - first.centre;
        let way: Vector2 = self
            .lines
            .first()
            .map_or_else(|| apart.normalize(), |line| left(&line.1.normal));
        let width =
            |reading: Reading| reading.sized("width", 2.0 * first.radius, self.all_moving(0.5));
        let stretch = || Some(Motion::stretch(&self.fit.tool, &way));
        let is_quarter = self.seen() <= FRAC_PI_2 + TANGENT;
        let score = match (self.lines.len(), self.arcs.len()) {
            (2, 2) => 1.0,
            (_, 2) if !is_quarter => 0.9,
            _ if self.has_virtual_wall && !self.is_sunk_in_a_face() => 0.75,
            _ => 0.4,
        };
        let mut readings = self.closed([Passage, CircularEndPocket], score, |reading| {
            match self.arcs.len() {
                2 => width(reading).sized("centre_distance", apart.norm(), stretch()),
                _ => width(reading),
            }
        });
        if self.floor.is_some() && self.lines.len() + self.arcs.len() < 4 {
            let sure = if self.lines.len() + self.arcs.len() == 3 {
                1.0
            } else {
                0.6
            };
            let likely = if self.has_virtual_wall && !self.is_sunk_in_a_face() {
                0.7
            } else {
                1.0
            };
            if self.arcs.len() == 1 {
                let score = sure
                    * likely
                    * if self.lines.len() == 1 && is_quarter {
                        0.9
                    } else {
                        1.0
                    };
                readings.push(
                    width(self.reading(VerticalCircularEndBlindSlot, score, ""))
                        .fixed("length", self.breadth(&way)),
                );
            }
            if self.lines.len() == 1 && is_quarter {
                let reading = self
                    .reading(HorizontalCircularEndBlindSlot, sure, "")
                    .fixed("radius", first.radius);
                readings.push(reading.sized(
                    "width",
                    self.breadth(&way),
                    stretch().filter(|_| self.arcs.len() == 2),
                ));
            }
        }
        readings
    }
}
