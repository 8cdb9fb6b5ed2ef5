//! Grows each group of faces into its volume, along whichever sweep reads best.

use locule_geometry::sorting::CompactSort;
use locule_geometry::{Curve, Form, Frame, Vector};

use super::virtual_faces::VirtualFaces;
use super::{End, Fit, Search, Volume};
use crate::Class;
use crate::outline::On;
use crate::part::Edge;
use crate::reading::{self, Reading};
use crate::tolerance::{ALIGNED, descending};
use crate::tool::{Sweep, Tool};

/// How many of a group's largest surfaces suggest directions.
const SURFACES_TRIED: usize = 4;
/// What each further surface that a volume explains adds to its merit, against a score of at most 1.
const PER_SURFACE: f64 = 0.04;

#[derive(Clone)]
struct Candidate {
    fit: Fit,
    /// All the faces of its groups, with those of fillets and islands.
    faces: Vec<usize>,
    readings: Vec<Reading>,
    merit: f64,
}

impl Search<'_> {
    /// The largest face on each surface that `faces` lie on.
    fn surfaces(&self, faces: &[usize]) -> Vec<usize> {
        let mut faces = faces.to_vec();
        faces.compact_sort_by_key(|face| {
            (
                self.part.faces[*face].kin,
                descending(self.part.faces[*face].area),
            )
        });
        faces.dedup_by_key(|face| self.part.faces[*face].kin);
        faces.compact_sort_by_key(|face| descending(self.part.faces[*face].area));
        faces
    }

    /// The groups, those with the most to tell first.
    fn groups(&self) -> Vec<Vec<usize>> {
        let (mut groups, mut seen) = (Vec::new(), vec![false; self.part.faces.len()]);
        for face in self.free() {
            if !seen[face] {
                let is_seam = |edge: &Edge| {
                    let [left, right] = edge.faces.map(|face| &self.part.faces[face]);
                    left.kin == right.kin && !left.surface.is_plane()
                };
                let mut group = self.part.spread(vec![face], |edge, beyond| {
                    (edge.is_hollow || is_seam(edge)) && self.is_free(beyond)
                });
                group.iter().for_each(|face| seen[*face] = true);
                group.compact_sort_by_key(|face| descending(self.part.faces[*face].area));
                groups.push(group);
            }
        }
        groups.sort_by_cached_key(|group| {
            (
                usize::MAX - self.surfaces(group).len(),
                descending(self.part.area(group)),
            )
        });
        groups
    }

    /// A sweep along `z`, with its x along the stock or else across the largest wall.
    pub(super) fn sweep_along(&self, z: Vector, faces: &[usize]) -> Sweep {
        let axes = self
            .hull
            .axes()
            .into_iter()
            .filter(|_| self.hull.is_along(&z));
        let normals = faces
            .iter()
            .filter_map(|face| self.part.faces[*face].facing());
        let x = axes
            .chain(normals)
            .chain(self.hull.axes())
            .find(|x| x.dot(&z).abs() < 0.5)
            .unwrap_or(self.hull.frame.x);
        let z = self
            .hull
            .axes()
            .into_iter()
            .find(|axis| axis.cross(&z).norm() <= ALIGNED)
            .map_or(z, |axis| z * z.dot(&axis).signum());
        Sweep::along(Frame::new(self.hull.centre(), z, x))
    }

    fn sweeps(&self, group: &[usize]) -> Vec<Sweep> {
        let mut main = self.surfaces(group);
        main.compact_sort_by_key(|face| self.bevels[*face].is_some());
        let main: Vec<_> = main
            .into_iter()
            .take(SURFACES_TRIED)
            .map(|face| &self.part.faces[face])
            .collect();
        let mut ways: Vec<Vector> = main.iter().filter_map(|face| face.surface.axis()).collect();
        let crossed: Vec<Vector> = ways
            .iter()
            .flat_map(|a| {
                ways.iter()
                    .filter_map(|b| a.cross(b).try_normalize(ALIGNED))
            })
            .collect();
        ways.extend(crossed);
        if main.len() == 1 {
            let mut edges: Vec<_> = group
                .iter()
                .flat_map(|face| self.part.around(*face))
                .map(|around| around.0)
                .collect();
            edges.compact_sort_by_key(|edge| descending(edge.bounds.diameter()));
            ways.extend(
                self.hull.axes().into_iter().chain(
                    edges
                        .iter()
                        .filter_map(|edge| edge.direction())
                        .take(SURFACES_TRIED),
                ),
            );
        }
        let is_new = |k: &usize| {
            ways[..*k]
                .iter()
                .all(|known| known.cross(&ways[*k]).norm() > ALIGNED)
        };
        let along = (0..ways.len())
            .filter(is_new)
            .map(|k| self.sweep_along(ways[k], group));
        let about = main
            .iter()
            .filter(|face| face.is_round())
            .min_by_key(|face| matches!(face.surface.form, Form::Sphere { .. }))
            .map(|face| {
                let frame = face.surface.frame;
                let rim = group
                    .iter()
                    .flat_map(|face| self.part.around(*face))
                    .find_map(|(edge, _)| match &edge.span.curve {
                        Curve::Conic(conic) => Some(conic.axis()),
                        _ => None,
                    });
                let z = rim
                    .filter(|_| matches!(face.surface.form, Form::Sphere { .. }))
                    .unwrap_or(frame.z);
                Sweep::about(self.sweep_along(z, &[]).frame.at(frame.origin))
            });
        along.chain(about).collect()
    }

    /// The volume of some faces. Those that look like chamfers in its corners are tried as such, and as walls.
    fn candidate(&self, sweep: Sweep, faces: Vec<usize>) -> Option<Candidate> {
        let bevels: Vec<usize> = faces
            .iter()
            .copied()
            .filter(|face| self.bevels[*face].is_some())
            .collect();
        let singly = bevels
            .chunks(1)
            .filter(|_| (2..=SURFACES_TRIED).contains(&bevels.len()));
        let choices = [&bevels[..]]
            .into_iter()
            .chain(singly)
            .chain((!bevels.is_empty()).then_some(&[][..]));
        choices
            .filter_map(|bevels| self.candidate_with(sweep, faces.clone(), bevels))
            .min_by_key(|found| descending(found.merit.exp()))
    }

    fn candidate_with(
        &self,
        sweep: Sweep,
        faces: Vec<usize>,
        bevels: &[usize],
    ) -> Option<Candidate> {
        let fit = self.close(self.bounding_walls(sweep, &faces, bevels)?)?;
        let readings = reading::of(self, &fit);
        let score = readings
            .first()
            .filter(|_| !self.is_film(&fit.tool))
            .map_or(f64::NEG_INFINITY, |best| best.score);
        Some(Candidate {
            merit: score + PER_SURFACE * self.surfaces(&faces).len() as f64,
            fit,
            faces,
            readings,
        })
    }

    /// The best volume of a group in one sweep, with any other groups that are pieces of it.
    fn grow(&self, sweep: Sweep, group: &[usize], groups: &[Vec<usize>]) -> Option<Candidate> {
        let (part, mut tried) = (self.part, vec![false; groups.len()]);
        let mut last = self.candidate(sweep, group.to_vec())?;
        let mut best = last.clone();
        loop {
            let mut in_the_way = vec![false; part.faces.len()];
            if last.fit.ends.contains(&End::VirtualFace)
                || last
                    .fit
                    .tool
                    .outline
                    .iter()
                    .any(|side| side.tag == On::VirtualFace)
            {
                let whole = self.tool(&last.fit.bounding, &VirtualFaces::default())?;
                self.obstacles
                    .find(&whole, &last.fit.bounding.fillets, |face| {
                        in_the_way[face] = true;
                        false
                    });
            }
            let is_kin = |face: &usize| {
                last.faces
                    .iter()
                    .any(|own| part.faces[*own].kin == part.faces[*face].kin)
            };
            let is_open = |other: &usize| {
                !tried[*other]
                    && self.is_free(groups[*other][0])
                    && !last.faces.contains(&groups[*other][0])
            };
            let mut others: Vec<usize> = (0..groups.len())
                .filter(is_open)
                .filter(|other| {
                    groups[*other]
                        .iter()
                        .any(|face| in_the_way[*face] || is_kin(face))
                })
                .collect();
            others.compact_sort_by_key(|other| !groups[*other].iter().any(is_kin));
            let mut join = |other: &usize| {
                tried[*other] = true;
                let is_more_of_same = groups[*other].iter().all(is_kin);
                Some((
                    self.candidate(sweep, [&last.faces[..], &groups[*other]].concat())?,
                    is_more_of_same,
                ))
            };
            let Some((larger, is_more_of_same)) = others.iter().find_map(&mut join) else {
                break;
            };
            if larger.merit >= best.merit
                || is_more_of_same && best.faces == last.faces && larger.merit.is_finite()
            {
                best = larger.clone();
            }
            last = larger;
        }
        Some(best).filter(|best| best.merit.is_finite())
    }

    pub(super) fn find_groups(&mut self) {
        let groups = self.groups();
        for group in &groups {
            if !self.is_free(group[0]) {
                continue;
            }
            let mut found: Vec<Candidate> = self
                .sweeps(group)
                .into_iter()
                .filter_map(|sweep| self.grow(sweep, group, &groups))
                .collect();
            found.compact_sort_by_key(|candidate| {
                (
                    descending(candidate.merit.exp()),
                    usize::MAX - candidate.faces.len(),
                )
            });
            let Some(best) = found.first() else { continue };
            let mut volume = Volume::new(
                self.part,
                best.fit.bounding.faces.clone(),
                Some(Tool {
                    islands: Vec::new(),
                    ..best.fit.tool.clone()
                }),
                Vec::new(),
            );
            volume.sweeps.clear();
            for alike in found
                .iter()
                .filter(|other| other.faces.len() == best.faces.len())
            {
                volume.readings.extend(alike.readings.iter().cloned());
                volume.access.extend(reading::access(&alike.fit));
                volume.sweeps.push(Tool {
                    islands: Vec::new(),
                    ..alike.fit.tool.clone()
                });
            }
            reading::rank(&mut volume.readings);
            if volume.class() == Class::Chamfer && best.fit.bounding.walls.len() == 1 {
                volume
                    .access
                    .extend(self.blend_access(&best.fit.tool, &volume.faces));
            }
            volume.standing = self.standing(
                &best.fit.tool,
                &best.fit.bounding.islands,
                &best.fit.bounding.fillets,
            );
            self.claim(volume);
        }
    }
}
