//! Volumes of any outline, convex or not: a ring of walls, or the outline of a floor.

use locule_geometry::planar::{self, bearing};
use locule_geometry::sorting::CompactSort;
use locule_geometry::{Form, Vector};

use super::{End, Search, Volume};
use crate::Class;
use crate::outline::{On, Segment};
use crate::reading::Reading;
use crate::tolerance::{ALIGNED, TANGENT};
use crate::tool::{Motion, Role, Sweep, Tool};

/// The most walls in one ring.
const LONGEST_RING: usize = 2000;

impl Search<'_> {
    /// The walls that a plane at `level` cuts, from `first` all the way around, with the air on their left.
    fn ring(&self, sweep: &Sweep, first: usize, level: f64) -> Option<Vec<(usize, Segment)>> {
        let part = self.part;
        // The upright edges by which the cut enters or leaves a face.
        let uprights = |face: usize, leaving: bool| {
            part.around(face).filter_map(move |(edge, beyond)| {
                let rise = edge.direction()?.dot(&sweep.frame.z)
                    * if edge.faces[0] == face { 1.0 } else { -1.0 };
                let [from, to] =
                    [true, false].map(|start| sweep.level(&edge.span.tip(start)) - level);
                let crosses =
                    from * to < 0.0 && rise.abs() >= ALIGNED.cos() && (rise < 0.0) == leaving;
                crosses.then(|| (sweep.spot(&edge.span.tip(true)), beyond))
            })
        };
        let start = uprights(first, false).next()?.0;
        let (mut face, mut from, mut sides) = (first, start, Vec::new());
        while sides.is_empty() || face != first || (from - start).norm() > part.slack {
            let role = sweep
                .role(&part.faces[face], part.slack)
                .filter(|_| sides.len() < LONGEST_RING)?;
            let side = |(to, beyond): (planar::Vector2, usize)| {
                let turn = |circle: planar::Circle, sign: f64| {
                    let sweep =
                        sign * (bearing(&(to - circle.centre)) - bearing(&(from - circle.centre)));
                    Some((circle, sign * sweep.rem_euclid(std::f64::consts::TAU)))
                };
                let arc = match role {
                    Role::Hollow(circle) => turn(circle, 1.0),
                    Role::Bulging(circle) => turn(circle, -1.0),
                    Role::Flat(line) if line.normal.perp(&(to - from)) > 0.0 => None,
                    _ => return None,
                };
                Some((
                    Segment {
                        from,
                        to,
                        arc,
                        tag: On::Wall(0),
                    },
                    beyond,
                ))
                .filter(|found| found.0.length() > part.slack)
            };
            let (side, beyond) = uprights(face, true)
                .filter_map(side)
                .min_by(|a, b| a.0.length().total_cmp(&b.0.length()))?;
            sides.push((face, side));
            (face, from) = (beyond, side.to);
        }
        Some(sides)
    }

    /// Finds the floors of a tool among the faces that meet its walls, and draws it out to the stock where there is none.
    fn drawn_out(&self, mut tool: Tool, walls: &[usize]) -> Option<Volume> {
        let (part, sweep) = (self.part, tool.sweep);
        let role = |face: usize| sweep.role(&part.faces[face], part.slack);
        let is_fillet = |face: usize| role(face).is_none() && self.is_fillet(face);
        let near = part.spread(walls.to_vec(), |edge, beyond| {
            let from = edge.beyond(beyond);
            edge.is_hollow
                && self.is_free(beyond)
                && (walls.contains(&from) || is_fillet(from))
                && (is_fillet(beyond) || matches!(role(beyond), Some(Role::Floor(..))))
        });
        let (fillets, mut ends): (Vec<usize>, _) = (
            near.iter()
                .copied()
                .filter(|face| is_fillet(*face))
                .collect(),
            [End::VirtualFace; 2],
        );
        let middle = 0.5 * (tool.range[0] + tool.range[1]);
        for face in &near {
            if let Some(Role::Floor(end, level)) = role(*face)
                && (level < middle) == (end == 0)
                && (ends[end] == End::VirtualFace
                    || (level - middle).abs() < (tool.range[end] - middle).abs())
            {
                (tool.range[end], ends[end]) = (level, End::Floor);
            }
        }
        let is_own = |face: &usize| match role(*face) {
            Some(Role::Floor(end, level)) => (level - tool.range[end]).abs() <= part.slack,
            role => role.is_some(),
        };
        let faces: Vec<usize> = near
            .into_iter()
            .filter(|face| self.is_free(*face) && is_own(face))
            .collect();
        let (mut islands, whole) = (self.islands_on(&sweep, &faces), tool.clone());
        islands.retain(|island| whole.holds(&sweep.point(&island.1[0].from, middle), part.slack));
        tool.islands
            .extend(islands.iter().map(|island| island.1.clone()));
        let depth = tool.range[1] - tool.range[0];
        (!faces.is_empty() && depth > part.slack && self.obstacles.is_clear(&tool, &fillets))
            .then_some(())?;
        for end in (0..2)
            .filter(|end| ends[*end] == End::VirtualFace)
            .collect::<Vec<_>>()
        {
            let mut range = tool.range;
            range[end] = self.room(&sweep).1[end];
            if self.obstacles.is_clear(&tool.with_range(range), &fillets) {
                (tool.range, ends[end]) = (range, End::Open);
            }
        }
        let floor = ends.iter().position(|end| *end == End::Floor);
        let class = match (whole.islands.is_empty(), floor) {
            (false, _) => Class::Contour,
            _ if tool.outline.iter().any(|side| side.tag == On::VirtualFace) => Class::Step,
            (_, Some(_)) => Class::Pocket,
            (_, None) => Class::Passage,
        };
        let reading = Reading::new(class, 0.3).sized("depth", depth, floor.map(Motion::end));
        let access = (0..2)
            .filter(|end| ends[*end] == End::Open)
            .map(|end| sweep.frame.z * (2.0 * end as f64 - 1.0))
            .collect();
        let standing = self.standing(&tool, &islands, &fillets);
        tool.islands = whole.islands;
        Some(Volume {
            access,
            standing,
            ..Volume::new(part, faces, Some(tool), vec![reading])
        })
    }

    /// The volume within the ring of walls that `face` is in, or around it.
    fn walled(&self, face: usize, sweep: Sweep) -> Option<Volume> {
        let [low, high] = self.heights(&sweep, &[face]);
        let ring = [0.47, 0.11, 0.89]
            .into_iter()
            .find_map(|share| self.ring(&sweep, face, low + share * (high - low)))?;
        let (walls, sides): (Vec<usize>, Vec<Segment>) = ring.into_iter().unzip();
        let mut tool = Tool::new(sweep, sides, [low, high]);
        if planar::area(&tool.outline) < 0.0 {
            let margin = 0.01 * self.part.size;
            let [x, y] = self
                .room(&sweep)
                .0
                .map(|[low, high]| [low - margin, high + margin]);
            tool.islands = vec![std::mem::replace(
                &mut tool.outline,
                planar::rectangle(x, y, On::Stock),
            )];
        }
        let mut walls = walls;
        walls.sort_unstable();
        walls.dedup();
        self.drawn_out(tool, &walls)
    }

    /// The volume above a flat face, as high as the walls around it.
    fn above(&self, face: usize, normal: Vector) -> Option<Volume> {
        let (part, sweep) = (self.part, self.sweep_along(normal, &[]));
        let outline = |runs: &Vec<(usize, bool)>| {
            let sides = runs.iter().map(|&(edge, forward)| {
                let on = if part.edges[edge].is_hollow {
                    On::Wall(0)
                } else {
                    On::VirtualFace
                };
                Some(
                    sweep
                        .sides(&part.edges[edge].span, forward)?
                        .into_iter()
                        .map(|side| Segment { tag: on, ..side })
                        .collect::<Vec<_>>(),
                )
            });
            let sides = sides.collect::<Option<Vec<_>>>()?.concat();
            Some(if planar::area(&sides) > 0.0 {
                sides
            } else {
                planar::reversed(&sides)
            })
        };
        let outlines: Vec<Vec<Segment>> = part.faces[face]
            .loops
            .iter()
            .map(outline)
            .collect::<Option<_>>()?;
        let (ring, outline) = outlines
            .into_iter()
            .enumerate()
            .max_by(|a, b| planar::area(&a.1).total_cmp(&planar::area(&b.1)))?;
        let edges = part.faces[face].loops[ring]
            .iter()
            .map(|run| &part.edges[run.0]);
        let is_wall = |other: &usize| {
            matches!(
                sweep.role(&part.faces[*other], part.slack),
                Some(Role::Flat(_) | Role::Hollow(_) | Role::Bulging(_))
            )
        };
        let mut walls: Vec<usize> = edges
            .filter(|edge| edge.turn < -TANGENT)
            .map(|edge| edge.beyond(face))
            .filter(is_wall)
            .collect();
        walls.sort_unstable();
        walls.dedup();
        let (level, [low, high]) = (
            sweep.level(&part.faces[face].inner()),
            self.heights(&sweep, &walls),
        );
        let range = if normal.dot(&sweep.frame.z) > 0.0 {
            [level, high]
        } else {
            [low, level]
        };
        (!walls.is_empty()).then_some(())?;
        self.drawn_out(
            Tool::new(sweep, outline, range),
            &[walls, vec![face]].concat(),
        )
    }

    /// The volume that `face` is a wall of along `way`, or with none, the floor of.
    fn contour(&self, face: usize, way: Option<Vector>) -> Option<Volume> {
        match way {
            _ if !self.is_free(face) => None,
            Some(way) => self.walled(face, self.sweep_along(way, &[face])),
            None => self.above(face, self.part.faces[face].facing()?),
        }
    }

    /// Takes first the volumes that a cutter can enter, and of those the ones that explain the most faces.
    pub(super) fn find_contours(&mut self) {
        let mut offers: Vec<(usize, Option<Vector>, Volume)> = Vec::new();
        for face in self.free() {
            let own = &self.part.faces[face].surface;
            let ways: Vec<Vector> = match own.form {
                Form::Cylinder { .. } => vec![own.frame.z],
                Form::Plane => self
                    .hull
                    .axes()
                    .into_iter()
                    .filter(|axis| axis.dot(&own.frame.z).abs() <= ALIGNED)
                    .collect(),
                _ => Vec::new(),
            };
            for way in ways.into_iter().map(Some).chain([None]) {
                let is_offered = offers
                    .iter()
                    .any(|offer| way.is_some() && offer.1 == way && offer.2.faces.contains(&face));
                offers.extend(
                    (!is_offered)
                        .then(|| self.contour(face, way))
                        .flatten()
                        .map(|volume| (face, way, volume)),
                );
            }
        }
        offers.compact_sort_by_key(|(_, way, volume)| {
            (
                volume.access.is_empty(),
                usize::MAX - volume.faces.len(),
                way.is_none(),
            )
        });
        for (face, way, _) in offers {
            if let Some(volume) = self.contour(face, way) {
                self.claim(volume);
            }
        }
    }
}
