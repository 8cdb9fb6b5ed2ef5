//! The walls and floors of some faces, as one sweep sees them.

use std::f64::consts::{PI, TAU};

use locule_geometry::{Form, Point};

use super::{Search, Volume};
use crate::flat::{self, Circle, Cut, Line, On, Side, Spot, bearing, spoke};
use crate::part::Edge;
use crate::tool::{Role, Sweep, Tool};
use crate::{Class, Convexity};

/// The faces on one surface that runs along the sweep.
#[derive(Clone, Debug)]
pub(crate) struct Wall {
    pub role: Role,
    pub faces: Vec<usize>,
    pub spots: Vec<Spot>,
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
        flat::covering(
            self.spots
                .iter()
                .map(|spot| bearing(&(spot - circle.centre))),
        )
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Fence {
    pub sweep: Sweep,
    pub walls: Vec<Wall>,
    pub floors: [Option<f64>; 2],
    /// The walls and the floors.
    pub faces: Vec<usize>,
    /// The rounds and chamfers in its corners, which the sweep leaves sharp.
    pub fillets: Vec<usize>,
    /// The islands on its floor, with their outlines.
    pub islands: Vec<(usize, Vec<Side>)>,
    /// Where its faces are, in the outline's plane.
    pub spots: Vec<Spot>,
    pub cuts: Vec<(Cut, On)>,
}

impl Fence {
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

    pub fn ridge(&self) -> Option<Spot> {
        self.cuts.iter().find_map(|cut| {
            if let Cut::Ridge(_, ridge) = cut.0 {
                Some(ridge)
            } else {
                None
            }
        })
    }

    /// Whether a whole circle bounds it.
    pub fn disc(&self) -> Option<Circle> {
        self.cuts.iter().find_map(|cut| {
            if let Cut::Circle(circle, None) = cut.0 {
                Some(circle)
            } else {
                None
            }
        })
    }

    fn holds(&self, cut: &Cut, slack: f64) -> bool {
        self.spots.iter().all(|spot| cut.excess(spot) <= slack)
    }

    /// The bearings over which a curved wall bounds the volume: those seen, and on to any wall that is tangent.
    fn reach(&self, wall: &Wall, circle: Circle, slack: f64) -> Option<[f64; 2]> {
        let ([mut from, mut to], mut tangents) =
            (wall.seen(&circle), self.tangents(circle, slack).peekable());
        if tangents.peek().is_none() && self.holds(&Cut::Circle(circle, None), slack) {
            return None;
        }
        let middle = 0.5 * (from + to);
        for (other, line) in tangents {
            let along = |spot: &Spot| line.normal.perp(&(spot - circle.centre));
            let ahead = (bearing(&line.normal) - middle).rem_euclid(TAU);
            match self.walls[other].spots.iter().map(along).sum::<f64>() > 0.0 {
                true if ahead < 1.5 * PI => to = middle + ahead,
                false if ahead > 0.5 * PI => from = middle + ahead - TAU,
                _ => {}
            }
        }
        Some([from, to])
    }

    /// Straight cuts come first, as those along arcs need.
    fn convex_cuts(&self, slack: f64) -> Vec<(Cut, On)> {
        let (mut cuts, mut arcs) = (Vec::new(), Vec::new());
        for (index, wall) in self.walls.iter().enumerate() {
            let Some(circle) = wall.circle() else {
                continue;
            };
            let reach = self.reach(wall, circle, slack);
            let tangent = |angle: f64| {
                (
                    Cut::Line(Line::through(&circle.at(angle), spoke(angle))),
                    On::Lid,
                )
            };
            cuts.extend(reach.into_iter().flatten().map(tangent));
            arcs.push((Cut::Circle(circle, reach), On::Wall(index)));
        }
        cuts.into_iter()
            .chain(
                self.lines()
                    .map(|(index, line)| (Cut::Line(line), On::Wall(index))),
            )
            .chain(arcs)
            .collect()
    }

    /// Two walls on one floor that meet in a convex edge.
    fn ridge_cut(&self) -> Option<Cut> {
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
        Some(Cut::Ridge(lines, lines[0].crossing(&lines[1])?)).filter(|_| is_ridge)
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
                let [from, to] = flat::covering(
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

    /// The border of a face, a point within, and any point where the axis of a turned sweep passes through it.
    fn spots(&self, sweep: &Sweep, index: usize) -> Vec<Spot> {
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

    /// The fence of `faces`, if they can all bound one volume of this sweep.
    pub(super) fn fence(&self, sweep: Sweep, faces: &[usize], bevels: &[usize]) -> Option<Fence> {
        let (part, slack) = (self.part, self.part.slack);
        let islands = self.islands_on(&sweep, faces);
        let (walls, floors, (kept, fillets, spots, cuts)) =
            (Vec::new(), [None; 2], Default::default());
        let mut fence = Fence {
            sweep,
            walls,
            floors,
            faces: kept,
            fillets,
            islands,
            spots,
            cuts,
        };
        for &face in faces.iter().filter(|face| {
            !fence
                .islands
                .iter()
                .any(|island| self.islands[island.0].body.contains(face))
        }) {
            let role = match sweep.role(&part.faces[face], slack) {
                Some(Role::Bulging(_)) => return None,
                role if bevels.contains(&face)
                    || role.is_none() && !sweep.is_turned && self.is_fillet(face) =>
                {
                    fence.fillets.push(face);
                    continue;
                }
                role => role?,
            };
            let spots = self.spots(&sweep, face);
            fence.spots.extend(&spots);
            fence.faces.push(face);
            if let Role::Floor(end, level) = role {
                ((*fence.floors[end].get_or_insert(level) - level).abs() <= slack).then_some(())?;
            } else if let Some(wall) = fence
                .walls
                .iter_mut()
                .find(|wall| part.faces[wall.faces[0]].kin == part.faces[face].kin)
            {
                wall.faces.push(face);
                wall.spots.extend(spots);
            } else {
                fence.walls.push(Wall {
                    role,
                    faces: vec![face],
                    spots,
                });
            }
        }
        let [low, high] = [
            fence.floors[0].unwrap_or(f64::NEG_INFINITY),
            fence.floors[1].unwrap_or(f64::INFINITY),
        ];
        let mut points = fence.faces.iter().flat_map(|face| self.border(*face));
        if fence.faces.is_empty()
            || !sweep.is_turned
                && !points.all(|point| (low - slack..=high + slack).contains(&sweep.level(point)))
        {
            return None;
        }
        drop(points);
        fence.cuts = fence.convex_cuts(slack);
        if !fence.cuts.iter().all(|cut| fence.holds(&cut.0, slack)) {
            fence.cuts = vec![(
                fence.ridge_cut().filter(|cut| fence.holds(cut, slack))?,
                On::Wall(0),
            )];
        }
        Some(fence)
    }
}
