//! Decides, once, which candidates are one point and what each point lies on.
//!
//! A candidate gives way to a surer one nearby that lies on everything it was found on. So a tangent
//! contact, which is vague along its curve, joins the corner or the clean crossing that it belongs to.

use locule_geometry::tolerance::{NEAR_MISS, ROUNDING, SMOOTH};
use locule_geometry::{Bounds, Point, SKEW};
use rayon::prelude::*;

use super::sections::{Candidate, Task};
use super::{Failure, Halt, Pass};
use crate::store::{Complex, EdgeKey, Element, OperandKey, Support, Vertex, VertexKey};
use crate::work::map_runs;

/// A candidate, or an old vertex, in the order of a line that no model is aligned with.
#[derive(Clone, Copy)]
struct Mark<'a> {
    height: f64,
    point: &'a Point,
    candidate: Option<&'a Candidate>,
    /// Its place in the order of the tasks, after the old vertices.
    index: u32,
}

impl Mark<'_> {
    /// Less is surer.
    fn doubt(&self) -> (f32, u32) {
        (
            self.candidate.map_or(-1.0, |candidate| candidate.spread),
            self.index,
        )
    }
}

fn gives_way(complex: &Complex, marks: &[Mark], place: usize) -> bool {
    let mark = &marks[place];
    let Some(candidate) = mark.candidate else {
        return false;
    };
    let tolerance = complex.tolerance_at(candidate.rung);
    let reach = tolerance + f64::from(candidate.spread);
    let lies_on = |point: &Point, element: &Element| {
        let found = complex.element_at(element.operand, point, candidate.rung);
        found.is_some_and(|found| {
            complex.operands[element.operand]
                .boundary
                .holds(element.local, found.local)
        })
    };
    let prevails = |other: &Mark| {
        let distance = (other.point - mark.point).norm();
        distance <= reach
            && other.doubt() < mark.doubt()
            && (distance <= 0.01 * tolerance
                || candidate
                    .on
                    .iter()
                    .all(|element| lies_on(other.point, element)))
    };
    let close = |other: &&Mark| (other.height - mark.height).abs() <= 1.01 * reach;
    marks[..place].iter().rev().take_while(close).any(prevails)
        || marks[place + 1..].iter().take_while(close).any(prevails)
}

impl Pass<'_> {
    /// Returns the vertices that lie on a fresh operand.
    pub(super) fn vertices(
        &mut self,
        tasks: &[Task],
        windows: &[Bounds],
    ) -> Result<Vec<VertexKey>, Halt> {
        let complex = &*self.complex;
        let old = if windows.is_empty() {
            Vec::new()
        } else {
            complex.vertices_near(windows)
        };
        let candidates = tasks
            .iter()
            .flat_map(|task| &task.candidates)
            .map(|candidate| (&candidate.point, Some(candidate)));
        let all = old
            .iter()
            .map(|key| (&complex.vertices[*key].point, None))
            .chain(candidates);
        let mut marks = Vec::with_capacity(
            old.len()
                + tasks
                    .iter()
                    .map(|task| task.candidates.len())
                    .sum::<usize>(),
        );
        marks.extend((0..).zip(all).map(|(index, (point, candidate))| Mark {
            height: point.coords.dot(&SKEW),
            point,
            candidate,
            index,
        }));
        let order = |a: &Mark, b: &Mark| a.height.total_cmp(&b.height).then(a.index.cmp(&b.index));
        if marks.len() > 2000 {
            marks.par_sort_unstable_by(order)
        } else {
            marks.sort_unstable_by(order)
        }

        let places: Vec<u32> = (0..marks.len() as u32).collect();
        let yielding = |run: &[u32]| {
            run.iter()
                .filter(|place| gives_way(complex, &marks, **place as usize))
                .map(|place| marks[*place as usize].index)
                .collect::<Vec<_>>()
        };
        let mut stands = vec![true; marks.len()];
        map_runs(&places, 2000, yielding)
            .into_iter()
            .flatten()
            .for_each(|index| stands[index as usize] = false);

        let firsts = tasks.iter().scan(old.len(), |next, task| {
            Some((task, std::mem::replace(next, *next + task.candidates.len())))
        });
        let made = self.each(
            &firsts.collect::<Vec<_>>(),
            24,
            |&(task, first), (made, plain): &mut (Vec<Vertex>, Vec<bool>)| {
                for (candidate, _) in task
                    .candidates
                    .iter()
                    .zip(&stands[first..])
                    .filter(|(_, stands)| **stands)
                {
                    let support: Support = task
                        .near
                        .iter()
                        .filter_map(|operand| {
                            complex.element_at(*operand, &candidate.point, candidate.rung)
                        })
                        .collect();
                    if !candidate.on.iter().all(|found| {
                        support
                            .iter()
                            .any(|element| element.operand == found.operand)
                    }) {
                        return Err(Failure::new(
                            candidate.point,
                            &candidate.on,
                            "a vertex is off a face that made it",
                        ));
                    }
                    complex.require_one_sheet(&candidate.point, &support)?;
                    let tolerance = complex.tolerance_at(candidate.rung);
                    let as_found = support.iter().all(|element| candidate.on.contains(element))
                        && support.iter().any(|element| element.local.dim() == 2);
                    let clean = as_found
                        && (0.9 * tolerance..tolerance / SMOOTH)
                            .contains(&f64::from(candidate.spread));
                    plain.push(clean || support.len() == 1);
                    made.push(Vertex {
                        point: candidate.point,
                        support,
                        edges: Default::default(),
                        loops: Default::default(),
                    });
                }
                Ok(())
            },
        )?;
        let fresh: Vec<OperandKey> = tasks
            .iter()
            .map(|task| task.operand)
            .filter(|operand| complex.operands.is_fresh(*operand))
            .collect();
        let gained = self.each(&old, 2000, |key, gained: &mut Vec<(VertexKey, Element)>| {
            let vertex = &complex.vertices[*key];
            let on = complex
                .fresh_near(&fresh, &vertex.point)
                .filter_map(|operand| {
                    complex.element_at(operand, &vertex.point, complex.level_of(&vertex.support))
                });
            let before = gained.len();
            gained.extend(on.map(|element| (*key, element)));
            if gained.len() == before {
                return Ok(());
            }
            let support: Support = gained[before..]
                .iter()
                .map(|new| new.1)
                .chain(vertex.support.clone())
                .collect();
            complex.require_one_sheet(&vertex.point, &support)
        })?;

        // A contact that was closed across more than rounding is a near miss.
        let is_strained = |candidate: &&Candidate| {
            let tolerance = complex.tolerance_at(candidate.rung);
            let gap = |element: &Element| {
                if element.local.dim() == 2 {
                    complex
                        .surface(complex.carrier(*element).surface)
                        .distance(&candidate.point)
                        .abs()
                } else {
                    0.0
                }
            };
            candidate.on.iter().any(|element| {
                gap(element) > NEAR_MISS * tolerance + ROUNDING * candidate.point.coords.amax()
            })
        };
        let strained = |tasks: &[Task]| {
            tasks
                .iter()
                .flat_map(|task| &task.candidates)
                .filter(is_strained)
                .map(|candidate| Bounds::at(candidate.point))
                .collect::<Vec<_>>()
        };
        self.doubts.extend(map_runs(tasks, 100, strained).concat());

        let mut touched = Vec::new();
        for (key, element) in gained.into_iter().flatten() {
            let support = &mut self.complex.vertices[key].support;
            support.insert(support.partition_point(|other| *other < element), element);
            touched.push(key);
        }
        touched.dedup();
        let (made, plain): (Vec<_>, Vec<_>) = made.into_iter().unzip();
        let made = self.complex.vertices.append(made);
        let unusual = made
            .iter()
            .zip(plain.iter().flatten())
            .filter(|entry| !entry.1)
            .map(|entry| entry.0);
        self.contacts = touched.iter().chain(unusual).copied().collect();
        touched.extend(made);
        Ok(touched)
    }

    /// Notes the operands that share a vertex and no edge at it.
    pub(super) fn graze_at_vertices(&mut self) {
        let complex = &*self.complex;
        let is_contact = |vertex: &&Vertex| {
            let on = |edge: &EdgeKey, at: &Element| {
                complex.edges[*edge]
                    .support
                    .iter()
                    .any(|on| on.operand == at.operand)
            };
            let shared = |a: &Element, b: &Element| {
                vertex.edges.iter().any(|edge| on(edge, a) && on(edge, b))
            };
            vertex
                .support
                .iter()
                .any(|element| !complex.operands[element.operand].grazed)
                && vertex
                    .support
                    .iter()
                    .any(|a| vertex.support.iter().any(|b| a < b && !shared(a, b)))
        };
        let grazed = map_runs(&self.contacts, 4000, |run| {
            let contacts = run
                .iter()
                .filter_map(|key| complex.vertices.get(*key))
                .filter(is_contact);
            contacts
                .flat_map(|vertex| &vertex.support)
                .map(|element| element.operand)
                .collect::<Vec<_>>()
        });
        self.graze(grazed.into_iter().flatten());
    }
}

impl Complex {
    /// A support has one part of each operand, so what meets a second sheet of one at `point` would be lost.
    fn require_one_sheet(&self, point: &Point, support: &[Element]) -> Result<(), Failure> {
        let touches_itself = |element: &Element| {
            self.operands[element.operand].boundary.touches_itself(
                element.local,
                point,
                self.tolerance_of(support),
            )
        };
        match support.len() > 1 && support.iter().any(touches_itself) {
            true => Err(Failure::new(
                *point,
                support,
                "a solid touches itself where another feature meets it",
            )),
            false => Ok(()),
        }
    }

    /// Those of the `fresh` operands whose boxes may hold `point`.
    pub(super) fn fresh_near(
        &self,
        fresh: &[OperandKey],
        point: &Point,
    ) -> impl Iterator<Item = OperandKey> {
        let near = if fresh.len() <= 8 {
            smallvec::SmallVec::from_slice(fresh)
        } else {
            self.operands_near(&Bounds::at(*point))
        };
        near.into_iter()
            .filter(|operand| self.operands.is_fresh(*operand))
    }
}
