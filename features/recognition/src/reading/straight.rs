//! The classes whose walls are all flat.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, FRAC_PI_4, PI};

use locule_geometry::planar::{self, Limit, Line, Vector2, left};
use locule_geometry::sorting::CompactSort;
use nalgebra::{Matrix3, Vector3};

use super::Reading;
use super::prism::Prism;
use crate::Class::{self, *};
use crate::outline::On;
use crate::tolerance::{ALIGNED, descending};

fn angle(a: &Line, b: &Line) -> f64 {
    a.normal
        .perp(&b.normal)
        .abs()
        .atan2(a.normal.dot(&b.normal))
}

/// The radius of the circle that touches three lines.
fn inradius(lines: &[(usize, Line)]) -> Option<(Vector2, f64)> {
    let three = lines.get(..3)?;
    let rows = Matrix3::from_fn(|row, column| {
        if column < 2 {
            three[row].1.normal[column]
        } else {
            1.0
        }
    });
    let solved = rows.try_inverse()? * Vector3::from_fn(|row, _| three[row].1.offset);
    Some((solved.xy(), solved.z)).filter(|_| solved.z > 0.0)
}

impl Prism<'_, '_> {
    /// Whether all the angles between its walls are multiples of `step`.
    fn turns_by(&self, step: f64) -> bool {
        self.lines
            .iter()
            .map(|line| angle(&line.1, &self.lines[0].1) / step)
            .all(|steps| (steps - steps.round()).abs() <= ALIGNED)
    }

    /// The size across a wall: to the wall opposite, or as far as its faces reach.
    fn across(&self, reading: Reading, name: &'static str, (wall, line): (usize, Line)) -> Reading {
        match self
            .lines
            .iter()
            .find(|other| angle(&other.1, &line) >= PI - ALIGNED)
        {
            Some((other, opposite)) => reading.sized(
                name,
                line.offset + opposite.offset,
                self.moving(&[wall, *other], 0.5),
            ),
            None => reading.sized(name, self.breadth(&line.normal), self.moving(&[wall], 1.0)),
        }
    }

    fn rectangular(&self) -> Vec<Reading> {
        let (first, count) = (self.lines[0], self.lines.len());
        let is_paired = |line: &(usize, Line)| {
            self.lines
                .iter()
                .any(|other| angle(&other.1, &line.1) >= PI - ALIGNED)
        };
        let second = self
            .lines
            .iter()
            .copied()
            .find(|line| line.1.crossing(&first.1).is_some());
        let mut both = [Some(first), second];
        both.compact_sort_by_key(|line| {
            line.map_or((true, i64::MAX), |line| {
                (!is_paired(&line), -descending(self.breadth(&line.1.normal)))
            })
        });
        let sized = |reading: Reading, names: [&'static str; 2]| match both {
            [Some(a), Some(b)] => self.across(self.across(reading, names[0], a), names[1], b),
            _ => self
                .across(reading, names[0], first)
                .fixed(names[1], self.breadth(&left(&first.1.normal))),
        };
        let names = if self.floor.is_some() {
            ["width", "length"]
        } else {
            ["width", "depth"]
        };
        let open = match (count, second.is_some(), self.floor.is_some()) {
            (2, false, true) | (3, _, false) => Some((RectangularThroughSlot, 1.0)),
            (2, false, false) => Some((RectangularThroughSlot, 0.55)),
            (2, true, false) => Some((RectangularThroughStep, 1.0)),
            (2, true, true) => Some((RectangularBlindStep, 1.0)),
            (3, _, true) => Some((RectangularBlindSlot, 1.0)),
            _ => None,
        };
        let is_square = self.is_upright && self.is_square(&first.1);
        let likelihood = if self.has_virtual_wall && !self.is_sunk_in_a_face() {
            0.5
        } else if is_square {
            1.0
        } else {
            0.7
        };
        let open = open
            .map(|(class, score)| sized(self.reading(class, score * likelihood, "length"), names));
        let score = if count == 4 {
            1.0
        } else if self.has_virtual_wall {
            0.45 + 0.1 * count as f64
        } else {
            0.35
        };
        let closed = self.closed([RectangularPassage, RectangularPocket], score, |reading| {
            sized(reading, ["width", "length"])
        });
        closed.into_iter().chain(open).collect()
    }

    /// Whether each wall ends, towards the open side, on a face that is square to it and is no wall of a closed outline.
    pub(super) fn is_sunk_in_a_face(&self) -> bool {
        let (bounding, part) = (&self.fit.bounding, self.search.part);
        let is_mouth = |beyond: usize| {
            let is_closed = self.search.classes[beyond].is_some_and(Class::is_enclosed);
            let normal = part.faces[beyond]
                .facing()
                .filter(|normal| normal.dot(&bounding.sweep.frame.z).abs() <= ALIGNED);
            normal
                .filter(|_| !is_closed && !bounding.faces.contains(&beyond))
                .map(|normal| bounding.sweep.frame.components(&normal).xy())
        };
        let mouths = |(wall, line): &(usize, Line)| {
            let around = bounding.walls[*wall]
                .faces
                .iter()
                .flat_map(|face| part.around(*face));
            around
                .filter_map(|(_, beyond)| is_mouth(beyond))
                .any(|normal| normal.dot(&line.normal).abs() <= ALIGNED)
        };
        self.lines.iter().filter(|line| mouths(line)).count() >= 2
    }

    fn six_sided(&self) -> Vec<Reading> {
        let (count, circle) = (self.lines.len(), inradius(&self.lines));
        let slack = self
            .search
            .part
            .slack
            .max(ALIGNED * self.breadth(&Vector2::x()));
        let touches = |(centre, radius): (Vector2, f64)| {
            self.lines
                .iter()
                .all(|line| (line.1.excess(&centre) + radius).abs() <= slack)
        };
        let is_regular = self.turns_by(FRAC_PI_3) && (count < 3 || circle.is_some_and(touches));
        let score = match count {
            6 if self.is_closed() => {
                if is_regular {
                    1.0
                } else {
                    0.6
                }
            }
            3..=5 if is_regular && (count > 3 || !self.is_closed()) => 0.85,
            2 if is_regular && angle(&self.lines[0].1, &self.lines[1].1) < PI - ALIGNED => 0.75,
            _ => return Vec::new(),
        };
        let width = circle.filter(|_| is_regular).map(|circle| 2.0 * circle.1);
        self.closed(
            [SixSidedPassage, SixSidedPocket],
            score,
            |reading| match width {
                Some(width) => reading.sized("across_flats", width, self.all_moving(0.5)),
                None => reading,
            },
        )
    }

    /// Whether two walls mirror each other about an axis of the stock.
    fn is_symmetric(&self) -> bool {
        let normal = (self.lines[0].1.normal + self.lines[1].1.normal).normalize();
        self.is_upright
            && self.is_square(&Line {
                normal,
                offset: 0.0,
            })
    }

    /// Two walls that are neither parallel nor square to the stock.
    fn wedge(&self) -> Vec<Reading> {
        let [(first, a), (second, b)] = [self.lines[0], self.lines[1]];
        let (inward, turn, is_symmetric) = (
            (a.normal + b.normal).normalize(),
            angle(&a, &b),
            self.is_symmetric(),
        );
        let sized = |reading: Reading, name: &'static str| {
            reading
                .sized(
                    name,
                    self.breadth(&inward),
                    self.all_moving((0.5 * turn).cos()),
                )
                .fixed("angle", (PI - turn).to_degrees())
        };
        if self.fit.bounding.ridge().is_some() {
            return vec![sized(
                self.reading(
                    TwoSidedThroughStep,
                    if is_symmetric { 1.0 } else { 0.18 },
                    "",
                ),
                "width",
            )];
        }
        let reaching = [first, second]
            .into_iter()
            .filter(|wall| self.is_upright && self.breaks_out(*wall))
            .count();
        let score = match (is_symmetric, reaching) {
            (true, _) => 1.0,
            (_, 2) => 0.8,
            _ if self.has_virtual_wall => 0.45,
            _ => 0.55,
        };
        let open = match self.floor {
            None => sized(
                self.reading(TriangularThroughSlot, score, "length"),
                "depth",
            ),
            Some(_) => {
                let leans = [a, b].map(|line| line.normal.x * line.normal.y);
                let is_fold = self.is_upright && turn < FRAC_PI_4 && leans[0] * leans[1] < 0.0;
                sized(
                    self.reading(
                        TwoSidedThroughStep,
                        f64::max(score * score, if is_fold { 0.7 } else { 0.0 }),
                        "",
                    ),
                    "width",
                )
            }
        };
        let mut readings = self.closed(
            [TriangularPassage, TriangularPocket],
            if self.has_virtual_wall { 0.6 } else { 0.4 },
            |reading| reading,
        );
        readings.push(open);
        readings
    }

    /// Whether the one wall and the floor cut off a corner, and do not run from one side to the other.
    fn cuts_corner(&self, line: Line) -> bool {
        let (bounding, slack) = (&self.fit.bounding, self.search.part.slack);
        let [x, y] = [Vector2::x(), Vector2::y()].map(|way| {
            [
                -Line::holding(&bounding.spots, -way).offset,
                Line::holding(&bounding.spots, way).offset,
            ]
        });
        let corners = |[x, y]: [[f64; 2]; 2]| {
            planar::clip(
                &planar::rectangle(x, y, On::Stock),
                &Limit::HalfPlane(line, On::VirtualFace),
                slack,
            )
            .len()
        };
        // The faces that the two ends of the wall run into.
        let along = left(&line.normal);
        let flank = |sign: f64| {
            let end = Line::holding(&bounding.walls[0].spots, along * sign);
            let around = bounding.walls[0]
                .faces
                .iter()
                .flat_map(|face| self.search.part.around(*face));
            let mut at_end = around.filter(|(edge, _)| {
                edge.points()
                    .all(|point| end.excess(&bounding.sweep.spot(&point)) >= -slack)
            });
            at_end.find_map(|(_, beyond)| {
                self.search.part.faces[beyond]
                    .facing()
                    .filter(|normal| self.search.hull.is_along(normal))
            })
        };
        let is_flanked = flank(-1.0)
            .zip(flank(1.0))
            .is_some_and(|(a, b)| a.dot(&b) <= -ALIGNED.cos());
        corners([x, y]) == 3 || corners(self.search.room(&bounding.sweep).0) == 3 && !is_flanked
    }

    fn one_wall(&self) -> Vec<Reading> {
        let (wall, line) = self.lines[0];
        let run = left(&line.normal);
        let legs = run.abs()
            * (Line::holding(&self.fit.bounding.walls[wall].spots, run).offset
                + Line::holding(&self.fit.bounding.walls[wall].spots, -run).offset);
        let slant = line.normal.abs().min().asin();
        let sure = if self.is_upright { 1.0 } else { 0.5 };
        match (self.is_square(&line), self.floor) {
            (true, None) => Vec::new(),
            (true, Some(_)) => vec![
                self.across(
                    self.reading(
                        RectangularThroughStep,
                        if self.is_upright { 0.99 } else { 0.3 },
                        "",
                    ),
                    "width",
                    (wall, line),
                )
                .fixed("length", legs.norm()),
            ],
            (false, None) => {
                let score = sure * if self.has_virtual_wall { 0.5 } else { 0.9 };
                let reading = self
                    .reading(Chamfer, score, "length")
                    .fixed("angle", slant.to_degrees());
                vec![reading.sized("distance", legs.max(), self.all_moving(slant.sin()))]
            }
            (false, Some(_)) => {
                let scores = if self.is_upright && self.cuts_corner(line) {
                    [0.95, 0.5]
                } else {
                    [0.5, 0.95]
                };
                let corner = self
                    .reading(TriangularBlindStep, sure * scores[0], "")
                    .sized("distance", legs.max(), self.all_moving(slant.sin()));
                let inward = if line.normal.x.abs() > line.normal.y.abs() {
                    Vector2::x()
                } else {
                    Vector2::y()
                };
                let slanted = self
                    .reading(SlantedThroughStep, sure * scores[1], "")
                    .sized("width", self.breadth(&inward), self.all_moving(slant.cos()));
                vec![
                    corner.fixed("angle", slant.to_degrees()),
                    slanted.fixed("angle", slant.to_degrees()),
                ]
            }
        }
    }

    pub(super) fn straight(&self) -> Vec<Reading> {
        let count = self.lines.len();
        if count < 2 {
            let facing = || {
                vec![self.reading(
                    if self.is_upright { Facing } else { Chamfer },
                    if self.is_upright { 0.4 } else { 0.25 },
                    "",
                )]
            };
            return if count == 1 {
                self.one_wall()
            } else if self.floor.is_some() {
                facing()
            } else {
                Vec::new()
            };
        }
        let (is_ridge, is_right) = (
            self.fit.bounding.ridge().is_some(),
            self.turns_by(FRAC_PI_2),
        );
        let mut readings = if is_ridge {
            Vec::new()
        } else {
            self.six_sided()
        };
        if is_right && !is_ridge {
            readings.extend(self.rectangular());
        }
        if count == 2
            && self.lines[0].1.crossing(&self.lines[1].1).is_some()
            && !(is_right && self.is_square(&self.lines[0].1))
        {
            readings.extend(self.wedge());
        }
        if let (3, false, Some((_, radius))) = (count, is_right, inradius(&self.lines))
            && self.lines.iter().all(|line| {
                self.lines
                    .iter()
                    .any(|other| angle(&line.1, &other.1) > FRAC_PI_2)
            })
        {
            let sized = |reading: Reading| {
                reading.sized("inscribed_diameter", 2.0 * radius, self.all_moving(0.5))
            };
            readings.extend(self.closed(
                [TriangularPassage, TriangularPocket],
                if self.is_closed() { 1.0 } else { 0.25 },
                sized,
            ));
        }
        readings
    }
}
