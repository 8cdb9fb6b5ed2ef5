//! The walls and floors of some faces, as one sweep sees them.

use std::f64::consts::{PI, TAU};

use locule_geometry::planar::{Circle, Limit, Line, Vector2, bearing, spoke};
use locule_geometry::{Form, Point};

use super::{Search, Volume};
use crate::outline::{On, Segment, covering};
use crate::part::Edge;
use crate::tool::{Role, Sweep, Tool};
use crate::{Class, Convexity};

/// The faces on one surface that runs along the sweep.
#[derive(Clone, Debug)]
pub(crate) struct Wall {
    pub role: Role,
    pub faces: Vec<usize>,
    pub spots: Vec<Vector2>,
}

impl Wall {
    pub fn line(&self) -> Option<Line> {
        if let Role::Flat(line) = self.role {
            Some(line)
        } else {
            None
        }
    }

    pub fn circle(&self) -> Option<Circle> {
        if let Role::Hollow(circle) = self.role {
            Some(circle)
        } else {
            None
        }
    }

    /// The bearings that a curved wall covers.
    pub fn seen(&self, circle: &Circle) -> [f64; 2] {
        covering(
            self.spots
                .iter()
                .map(|spot| bearing(&(spot - circle.centre))),
        )
    }
}

/// The faces of the part that bound one volume, sorted into walls and floors.
#[derive(Clone, Debug)]
pub(crate) struct BoundingWalls {
    pub sweep: Sweep,
    pub walls: Vec<Wall>,
    pub floors: [Option<f64>; 2],
    /// The walls and the floors.
    pub faces: Vec<usize>,
    /// The rounds and chamfers in its corners, which the sweep leaves sharp.
    pub fillets: Vec<usize>,
    /// The islands on its floor, with their outlines.
    pub islands: Vec<(usize, Vec<Segment>)>,
    /// Where its faces are, in the outline's plane.
    pub spots: Vec<Vector2>,
    /// What the walls clip the outline to, in the order in which they are applied.
    pub limits: Vec<Limit<On>>,
}

impl BoundingWalls {
    pub fn lines(&self) -> impl Iterator<Item = (usize, Line)> + Clone {
        self.walls
            .iter()
            .enumerate()
            .filter_map(|(index, wall)| Some((index, wall.line()?)))
    }

    /// The flat walls that are tangent to `circle`.
    pub fn tangents(
        &self,
        circle: Circle,
        slack: f64,
    ) -> impl Iterator<Item = (usize, Line)> + Clone {
        self.lines()
            .filter(move |(_, line)| (line.excess(&circle.centre) + circle.radius).abs() <= slack)
    }

    pub fn ridge(&self) -> Option<Vector2> {
        self.limits.iter().find_map(|limit| match limit {
            Limit::Ridge(_, apex, _) => Some(*apex),
            _ => None,
        })
    }

    /// Whether a whole circle bounds it.
    pub fn disc(&self) -> Option<Circle> {
        self.limits.iter().find_map(|limit| match limit {
            Limit::Disc(circle, _) => Some(*circle),
            _ => None,
        })
    }

    fn holds(&self, limit: &Limit<On>, slack: f64) -> bool {
        self.spots.iter().all(|spot| limit.excess(spot) <= slack)
    }

    /// The bearings over which a curved wall bounds the volume: those seen, and on to any wall that
    /// is tangent.
    fn reach(&self, index: usize, circle: Circle, slack: f64) -> Option<[f64; 2]> {
        let ([mut from, mut to], mut tangents) = (
            self.walls[index].seen(&circle),
            self.tangents(circle, slack).peekable(),
        );
        if tangents.peek().is_none() && self.holds(&Limit::Disc(circle, On::Wall(index)), slack) {
            return None;
        }
        let middle = 0.5 * (from + to);
        for (other, line) in tangents {
            let along = |spot: &Vector2| line.normal.perp(&(spot - circle.centre));
            let ahead = (bearing(&line.normal) - middle).rem_euclid(TAU);
            match self.walls[other].spots.iter().map(along).sum::<f64>() > 0.0 {
                true if ahead < 1.5 * PI => to = middle + ahead,
                false if ahead > 0.5 * PI => from = middle + ahead - TAU,
                _ => {}
            }
        }
        Some([from, to])
    }

    /// The limits of a convex outline. The straight ones come first, as clipping to an arc needs.
    fn convex_limits(&self, slack: f64) -> Vec<Limit<On>> {
        let mut limits = Vec::new();
        let mut curved = Vec::new();
        for (index, wall) in self.walls.iter().enumerate() {
            let Some(circle) = wall.circle() else {
                continue;
            };
            let Some(bearings) = self.reach(index, circle, slack) else {
                curved.push(Limit::Disc(circle, On::Wall(index)));
                continue;
            };
            for angle in bearings {
                let tangent = Line::through(&circle.at(angle), spoke(angle));
                limits.push(Limit::HalfPlane(tangent, On::VirtualFace));
            }
            curved.push(Limit::Arc(circle, bearings, On::Wall(index)));
        }
        for (index, line) in self.lines() {
            limits.push(Limit::HalfPlane(line, On::Wall(index)));
        }
        limits.extend(curved);
        limits
    }

    /// Two walls on one floor that meet in a convex edge.
    fn ridge_limit(&self) -> Option<Limit<On>> {
        let [first, second] = &self.walls[..] else {
            return None;
        };
        let lines = [first.line()?, second.line()?];
        let behind = |wall: &Wall, line: &Line| {
            wall.spots.iter().map(|spot| line.excess(spot)).sum::<f64>() > 0.0
        };
        let is_ridge = self.floors.iter().flatten().count() == 1
            && behind(first, &lines[1])
            && behind(second, &lines[0]);
        let apex = lines[0].crossing(&lines[1])?;
        is_ridge.then_some(Limit::Ridge(lines, apex, [On::Wall(0), On::Wall(1)]))
    }
}

impl Search<'_> {
    /// Whether a face is a hollow blend between others.
    pub(super) fn is_fillet(&self, face: usize) -> bool {
        let own = &self.part.faces[face];
        let is_tangent = |(edge, beyond): &(&Edge, usize)| {
            edge.convexity() == Convexity::Smooth && self.part.faces[*beyond].kin != own.kin
        };
        let frame = &own.surface.frame;
        let is_narrow = || match own.surface.form {
            Form::Cylinder { .. } => {
                let [from, to] = covering(
                    own.points
                        .iter()
                        .chain(&own.probes)
                        .map(|point| frame.azimuth(&(point - frame.origin))),
                );
                to - from < 0.9 * PI
            }
            form => matches!(form, Form::Sphere { .. } | Form::Torus { .. }),
        };
        own.reversed && self.part.around(face).filter(is_tangent).count() >= 2 && is_narrow()
    }

    /// The points of a face's border, but for those that it owes to a blend that runs into it.
    fn border(&self, face: usize) -> impl Iterator<Item = &Point> {
        let ends_here = |volume: &&Volume| {
            matches!(volume.class(), Class::Chamfer | Class::Round)
                && self
                    .part
                    .around(face)
                    .any(|(edge, beyond)| edge.is_hollow && volume.faces.contains(&beyond))
        };
        let blends: Vec<&Tool> = self
            .found
            .iter()
            .filter(ends_here)
            .filter_map(|volume| volume.tool.as_ref())
            .collect();
        self.part.faces[face].points.iter().filter(move |point| {
            !blends
                .iter()
                .any(|tool| tool.holds(point, -self.part.slack))
        })
    }

    /// The border of a face, a point within, and any point where the axis of a turned sweep passes
    /// through it.
    fn spots(&self, sweep: &Sweep, index: usize) -> Vec<Vector2> {
        let (face, mut poles) = (&self.part.faces[index], Vec::<Point>::new());
        if let (true, Form::Sphere { radius }) = (sweep.is_turned, face.surface.form) {
            poles.extend(
                [-radius, radius].map(|height| face.surface.frame.origin + sweep.frame.z * height),
            );
            poles.retain(|pole| self.obstacles.region(index).place(pole).inside);
        }
        self.border(index)
            .chain(&face.probes[..1])
            .chain(&poles)
            .map(|point| sweep.spot(point))
            .collect()
    }

    /// The bounding walls that `faces` make, if they can all bound one volume of this sweep.
    pub(super) fn bounding_walls(
        &self,
        sweep: Sweep,
        faces: &[usize],
        bevels: &[usize],
    ) -> Option<BoundingWalls> {
        let (part, slack) = (self.part, self.part.slack);
        let islands = self.islands_on(&sweep, faces);
        let mut bounding = BoundingWalls {
            sweep,
            walls: Vec::new(),
            floors: [None; 2],
            faces: Vec::new(),
            fillets: Vec::new(),
            islands,
            spots: Vec::new(),
            limits: Vec::new(),
        };
        for &face in faces.iter().filter(|face| {
            !bounding
                .islands
                .iter()
                .any(|island| self.islands[island.0].body.contains(face))
        }) {
            let role = match sweep.role(&part.faces[face], slack) {
                Some(Role::Bulging(_)) => return None,
                role if bevels.contains(&face)
                    || role.is_none() && !sweep.is_turned && self.is_fillet(face) =>
                {
                    bounding.fillets.push(face);
                    continue;
                }
                role => role?,
            };
            let spots = self.spots(&sweep, face);
            bounding.spots.extend(&spots);
            bounding.faces.push(face);
            if let Role::Floor(end, level) = role {
                ((*bounding.floors[end].get_or_insert(level) - level).abs() <= slack)
                    .then_some(())?;
            } else if let Some(wall) = bounding
                .walls
                .iter_mut()
                .find(|wall| part.faces[wall.faces[0]].kin == part.faces[face].kin)
            {
                wall.faces.push(face);
                wall.spots.extend(spots);
            } else {
                bounding.walls.push(Wall {
                    role,
                    faces: vec![face],
                    spots,
                });
            }
        }
        let [low, high] = [
            bounding.floors[0].unwrap_or(f64::NEG_INFINITY),
            bounding.floors[1].unwrap_or(f64::INFINITY),
        ];
        let mut points = bounding.faces.iter().flat_map(|face| self.border(*face));
        if bounding.faces.is_empty()
            || !sweep.is_turned
                && !points.all(|point| (low - slack..=high + slack).contains(&sweep.level(point)))
        {
            return None;
        }
        drop(points);
        bounding.limits = bounding.convex_limits(slack);
        if !bounding
            .limits
            .iter()
            .all(|limit| bounding.holds(limit, slack))
        {
            let ridge = bounding.ridge_limit()?;
            if !bounding.holds(&ridge, slack) {
                return None;
            }
            bounding.limits = vec![ridge];
        }
        Some(bounding)
    }
}
