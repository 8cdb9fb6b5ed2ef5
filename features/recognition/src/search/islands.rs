//! Material that stands within a volume: bosses on its floor, and fillets and chamfers in its corners.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_3};

use locule_cells::Nature;
use locule_geometry::planar;
use locule_geometry::{Form, Vector};

use super::{Search, Volume};
use crate::Class;
use crate::outline::{On, Segment};
use crate::part::{Edge, Part};
use crate::reading::{self, Reading};
use crate::stock::Hull;
use crate::tolerance::{ALIGNED, TANGENT};
use crate::tool::{Role, Sweep, Tool};

/// What rises from a hole in a flat face.
#[derive(Clone, Debug)]
pub(super) struct Island {
    floor: usize,
    /// The loop of the floor around it. A round post that other cuts have opened has none.
    ring: Option<usize>,
    /// Its walls, and any fillets at their foot.
    pub body: Vec<usize>,
}

pub(super) fn all(part: &Part) -> Vec<Island> {
    let mut islands = Vec::new();
    for (floor, face) in part
        .faces
        .iter()
        .enumerate()
        .filter(|(_, face)| face.surface.is_plane())
    {
        for (ring, runs) in face
            .loops
            .iter()
            .enumerate()
            .filter(|(_, runs)| runs.iter().all(|run| part.edges[run.0].is_hollow))
        {
            let share = |&(edge, forward): &(usize, bool)| {
                let span = &part.edges[edge].span;
                let swept = 0.5
                    * (span.tip(true) - face.inner()).cross(&(span.tip(false) - face.inner()))
                    + span.bulge();
                if forward { swept } else { -swept }
            };
            if runs
                .iter()
                .map(share)
                .sum::<Vector>()
                .dot(&face.surface.frame.z)
                < 0.0
            {
                let mut feet: Vec<usize> = runs
                    .iter()
                    .map(|run| part.edges[run.0].beyond(floor))
                    .collect();
                feet.sort_unstable();
                feet.dedup();
                islands.push(Island {
                    floor,
                    ring: Some(ring),
                    body: part.spread(feet, |edge, beyond| edge.is_hollow && beyond != floor),
                });
            }
        }
    }
    for (post, face) in
        part.faces.iter().enumerate().filter(|(_, face)| {
            !face.reversed && matches!(face.surface.form, Form::Cylinder { .. })
        })
    {
        let is_floor = |(edge, beyond): &(&Edge, usize)| {
            edge.turn < -TANGENT
                && part.faces[*beyond]
                    .facing()
                    .is_some_and(|normal| normal.cross(&face.surface.frame.z).norm() <= ALIGNED)
        };
        let body: Vec<usize> = (0..part.faces.len())
            .filter(|other| part.faces[*other].kin == face.kin)
            .collect();
        let runs_on = body
            .iter()
            .flat_map(|face| part.around(*face))
            .any(|(edge, beyond)| {
                edge.turn < TANGENT && edge.span.is_straight() && !body.contains(&beyond)
            });
        if let Some((_, floor)) = part
            .around(post)
            .find(is_floor)
            .filter(|_| !runs_on && islands.iter().all(|known| !known.body.contains(&post)))
        {
            islands.push(Island {
                floor,
                ring: None,
                body,
            });
        }
    }
    islands
}

/// If a face looks like a chamfer in a concave corner, its distance from that corner and its angle.
pub(super) fn bevel(part: &Part, hull: &Hull, index: usize) -> Option<[f64; 2]> {
    let face = &part.faces[index];
    let is_plain = match face.facing() {
        Some(normal) => !hull.is_square(&normal),
        None => matches!(face.surface.form, Form::Cone { .. }),
    };
    let is_rail =
        |edge: &&Edge| edge.turn < -TANGENT && edge.span.is_straight() == face.surface.is_plane();
    let rails: Vec<&Edge> = part
        .around(index)
        .map(|around| around.0)
        .filter(|_| is_plain)
        .filter(is_rail)
        .collect();
    let measure = |(first, second): (&&Edge, &&Edge)| {
        let (angle, points) = (
            -first.turn,
            [first, second].map(|edge| edge.span.witness().0),
        );
        let width = match first.direction().zip(second.direction()) {
            Some((a, b)) => {
                (a.cross(&b).norm() <= ALIGNED).then(|| a.cross(&(points[1] - points[0])).norm())?
            }
            None => (face.surface.parameters(&points[0]).1 - face.surface.parameters(&points[1]).1)
                .abs(),
        };
        // The walls of a hexagon meet their neighbours evenly too.
        let is_even =
            (first.turn - second.turn).abs() <= TANGENT && (angle - FRAC_PI_3).abs() > TANGENT;
        (is_even && angle < FRAC_PI_2 - TANGENT && width > part.slack)
            .then(|| [0.5 * width / angle.cos(), angle.to_degrees()])
    };
    let pairs = rails
        .iter()
        .flat_map(|first| rails.iter().map(move |second| (first, second)));
    pairs
        .filter_map(measure)
        .min_by(|a, b| a[0].total_cmp(&b[0]))
}

impl Search<'_> {
    /// The islands on those of `faces` that are floors to `sweep`, with their outlines, anticlockwise.
    pub(super) fn islands_on(&self, sweep: &Sweep, faces: &[usize]) -> Vec<(usize, Vec<Segment>)> {
        let outline = |(index, island): (usize, &Island)| {
            let floor = &self.part.faces[island.floor];
            (faces.contains(&island.floor)
                && matches!(sweep.role(floor, self.part.slack)?, Role::Floor(..)))
            .then_some(())?;
            let Some(ring) = island.ring else {
                let Role::Bulging(circle) =
                    sweep.role(&self.part.faces[island.body[0]], self.part.slack)?
                else {
                    return None;
                };
                return Some((index, circle.outline(On::VirtualFace)));
            };
            let runs = floor.loops[ring]
                .iter()
                .map(|run| sweep.sides(&self.part.edges[run.0].span, run.1));
            let sides = runs.collect::<Option<Vec<_>>>()?.concat();
            Some((
                index,
                if planar::area(&sides) > 0.0 {
                    sides
                } else {
                    planar::reversed(&sides)
                },
            ))
        };
        self.islands
            .iter()
            .enumerate()
            .filter_map(outline)
            .collect()
    }

    /// The boss on an island, and the fillets at its foot if it is known without them.
    fn boss(&self, within: &Tool, island: &Island, outline: &[Segment]) -> (Volume, Vec<usize>) {
        let (part, sweep) = (self.part, within.sweep);
        let is_fillet = |face: &usize| {
            sweep.role(&part.faces[*face], part.slack).is_none() && self.is_fillet(*face)
        };
        let (mut fillets, mut faces): (Vec<usize>, Vec<usize>) = island
            .body
            .iter()
            .copied()
            .filter(|face| self.is_free(*face))
            .partition(is_fillet);
        let is_one_wall = faces
            .iter()
            .all(|face| part.faces[*face].kin == part.faces[faces[0]].kin);
        let outline = match faces
            .first()
            .and_then(|face| sweep.role(&part.faces[*face], part.slack))
        {
            Some(Role::Bulging(circle)) if is_one_wall => Some(circle.outline(On::Wall(0))),
            _ => fillets.is_empty().then(|| outline.to_vec()),
        };
        let top = usize::from(
            part.faces[island.floor]
                .normal(&part.faces[island.floor].inner())
                .dot(&sweep.frame.z)
                > 0.0,
        );
        let tool = outline.map(|outline| {
            let mut tool = Tool::new(sweep, outline, within.range);
            let is_within = |face: usize| {
                let face = &part.faces[face];
                face.points
                    .iter()
                    .chain(&face.probes)
                    .all(|point| tool.holds(point, -part.slack))
            };
            let above: Vec<usize> = (0..part.faces.len())
                .filter(|face| faces.contains(face) || is_within(*face))
                .collect();
            let summit = self.heights(&sweep, &above)[top].clamp(within.range[0], within.range[1]);
            tool.range[top] = summit;
            let is_cap = |face: &usize| {
                let role = sweep.role(&part.faces[*face], part.slack);
                matches!(role, Some(Role::Floor(_, level)) if (level - summit).abs() <= part.slack)
            };
            faces.extend(
                above
                    .iter()
                    .filter(|face| self.is_free(**face) && is_cap(face)),
            );
            tool
        });
        if tool.is_none() {
            faces.append(&mut fillets);
        }
        let reading = tool
            .as_ref()
            .map_or(Reading::new(Class::Boss, 1.0), |tool| {
                reading::boss(tool, top)
            });
        let access = vec![sweep.frame.z * if top == 1 { 1.0 } else { -1.0 }];
        (
            Volume {
                nature: Nature::Add,
                access,
                ..Volume::new(part, faces, tool, vec![reading])
            },
            fillets,
        )
    }

    /// What stands within a tool.
    pub(super) fn standing(
        &self,
        within: &Tool,
        islands: &[(usize, Vec<Segment>)],
        fillets: &[usize],
    ) -> Vec<Volume> {
        let (mut standing, mut fillets) = (Vec::new(), fillets.to_vec());
        for (island, outline) in islands {
            let (boss, feet) = self.boss(within, &self.islands[*island], outline);
            standing.push(boss);
            fillets.extend(feet);
        }
        while let Some(&first) = fillets.first() {
            let chain = self.part.spread(vec![first], |_, beyond| {
                fillets.contains(&beyond)
                    && self.bevels[beyond].is_some() == self.bevels[first].is_some()
            });
            fillets.retain(|face| !chain.contains(face));
            let radius = |face: &usize| match self.part.faces[*face].surface.form {
                Form::Cylinder { radius }
                | Form::Sphere { radius }
                | Form::Torus { minor: radius, .. } => radius,
                _ => f64::INFINITY,
            };
            let reading = match self.bevels[first] {
                Some([distance, angle]) => Reading::new(Class::Chamfer, 0.9)
                    .fixed("distance", distance)
                    .fixed("angle", angle),
                None => Reading::new(Class::Round, 1.0).fixed(
                    "radius",
                    chain.iter().map(radius).fold(f64::INFINITY, f64::min),
                ),
            };
            standing.push(Volume {
                nature: Nature::Add,
                ..Volume::new(self.part, chain, None, vec![reading])
            });
        }
        standing
    }
}
