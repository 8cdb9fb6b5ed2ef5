//! Finds the old face that something new lies in, while the old faces are still whole.

use locule_geometry::{Bounds, Point};

use smallvec::SmallVec;

use super::brood::Seed;
use super::sections::Task;
use super::{Failure, Halt, Pass};
use crate::operand::LocalElement;
use crate::store::{
    Complex, Edge, Element, FaceKey, OperandKey, Support, SurfaceKey, UNSET, VertexKey,
};
use crate::work::{Groups, Table, map_runs};

/// The old faces near the fresh operands, in the order of their supports.
pub(super) struct Ancestors(Vec<(u64, FaceKey)>);

/// Tells supports apart; two that differ agree once in 2⁶⁴ times.
pub(super) fn fingerprint(support: impl Iterator<Item = Element>) -> u64 {
    support.fold(0, |sum, element| {
        let mut bits = (u64::from(element.operand.0) << 32 | u64::from(element.local.bits()))
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        bits = (bits ^ bits >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        sum.wrapping_add(bits ^ bits >> 32)
    })
}

impl Ancestors {
    pub fn near(complex: &Complex, windows: &[Bounds]) -> Self {
        let near = if windows.is_empty() {
            Vec::new()
        } else {
            complex.faces_near(windows)
        };
        let mut faces: Vec<_> = near
            .into_iter()
            .map(|face| {
                (
                    fingerprint(complex.faces[face].support.iter().copied()),
                    face,
                )
            })
            .collect();
        faces.sort_unstable();
        Self(faces)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The old face at `point` in the old patches among `cover`; unset if they are all fresh.
    pub fn face(
        &self,
        complex: &Complex,
        cover: impl Iterator<Item = Element>,
        point: &Point,
    ) -> Result<FaceKey, Failure> {
        let old: Support = cover
            .filter(|patch| !complex.operands.is_fresh(patch.operand))
            .collect();
        if old.is_empty() {
            return Ok(FaceKey(UNSET));
        }
        let wanted = fingerprint(old.iter().copied());
        let alike = self.0[self.0.partition_point(|entry| entry.0 < wanted)..]
            .iter()
            .take_while(|entry| entry.0 == wanted);
        complex
            .face_holding(point, alike.map(|entry| entry.1))
            .ok_or_else(|| Failure::new(*point, &old, "a new edge lies in no face"))
    }

    /// Seeds for the vertices that are alone on a surface. `pieces` are edges that are not added yet.
    pub fn lone_vertices(
        &self,
        pass: &Pass,
        touched: &[VertexKey],
        pieces: &[&Edge],
    ) -> Result<Vec<Seed>, Halt> {
        let complex = &*pass.complex;
        let ends = pieces.iter().flat_map(|edge| {
            edge.ends
                .into_iter()
                .flatten()
                .map(move |end| (end.0, *edge))
        });
        let pieces = Groups::new(ends, complex.vertices.capacity());
        let seeds = pass.each(touched, 1000, |&key, seeds: &mut Vec<Seed>| {
            let vertex = &complex.vertices[key];
            let mut sheets = SmallVec::<[(SurfaceKey, bool); 4]>::new();
            complex.patches_around(&vertex.support, |patch| {
                let surface = complex.carrier(patch).surface;
                let edges = vertex
                    .edges
                    .iter()
                    .map(|edge| &complex.edges[*edge])
                    .chain(pieces.get(key.0).iter().copied());
                for sheet in [(surface, false)]
                    .into_iter()
                    .chain(complex.is_pinch(key, surface).then_some((surface, true)))
                {
                    if !sheets.contains(&sheet)
                        && !edges.clone().any(|edge| complex.reaches(edge, key, sheet))
                    {
                        sheets.push(sheet);
                    }
                }
            });
            for (surface, upper) in sheets {
                let tolerance = complex.tolerance_of(&vertex.support);
                let point = complex
                    .surface(surface)
                    .stand_in(&vertex.point, upper, tolerance);
                let mut support = Support::new();
                complex.patches_around(&vertex.support, |patch| {
                    support.extend((complex.carrier(patch).surface == surface).then_some(patch))
                });
                if point != vertex.point {
                    support.retain(|patch| {
                        complex.operands[patch.operand]
                            .boundary
                            .locate_on_face(patch.local.index() as u32, &point, tolerance)
                            .is_some()
                    });
                }
                if !support.is_empty() {
                    seeds.push(Seed {
                        parent: self.face(complex, support.iter().copied(), &point)?,
                        support,
                        vertex: Some(key),
                        upper,
                    });
                }
            }
            Ok(())
        })?;
        Ok(seeds.concat())
    }

    /// Seeds for the fresh closed surfaces that have no edge on them, nor any of `pieces`.
    pub fn whole_surfaces(
        &self,
        pass: &Pass,
        tasks: &[Task],
        pieces: &[&Edge],
    ) -> Result<Vec<Seed>, Halt> {
        let complex = &*pass.complex;
        let patches = |operand: OperandKey| {
            (0..)
                .zip(&complex.operands[operand].boundary.faces)
                .map(move |(index, patch)| {
                    (
                        Element {
                            operand,
                            local: LocalElement::face(index),
                        },
                        patch,
                    )
                })
        };
        let fresh = tasks
            .iter()
            .filter(|task| complex.operands.is_fresh(task.operand));
        let rimless: Vec<(&Task, Element)> = fresh
            .flat_map(|task| {
                patches(task.operand)
                    .filter(|patch| patch.1.edges.is_empty())
                    .map(move |patch| (task, patch.0))
            })
            .collect();
        if rimless.is_empty() {
            return Ok(Vec::new());
        }
        let surfaces = |edge: &Edge| {
            edge.fins
                .iter()
                .filter(|fin| fin.forward)
                .map(|fin| fin.surface)
                .collect::<SmallVec<[_; 4]>>()
        };
        let reached = map_runs(&pass.loose, 2000, |run| {
            run.iter()
                .flat_map(|edge| surfaces(&complex.edges[*edge]))
                .collect::<Vec<_>>()
        });
        let mut taken = Table::new(pass.loose.len(), complex.surfaces.capacity());
        reached
            .into_iter()
            .flatten()
            .chain(pieces.iter().flat_map(|edge| surfaces(edge)))
            .for_each(|surface| taken.set(surface.0, 0));
        let mut seeds = Vec::new();
        for (task, patch) in rimless {
            let surface = complex.carrier(patch).surface;
            if taken.get(surface.0).is_none() {
                taken.set(surface.0, 0);
                let support: Support = task
                    .near
                    .iter()
                    .flat_map(|operand| patches(*operand))
                    .map(|patch| patch.0)
                    .filter(|patch| complex.carrier(*patch).surface == surface)
                    .collect();
                let parent = self.face(
                    complex,
                    support.iter().copied(),
                    &complex.surface(surface).any_point(),
                )?;
                seeds.push(Seed {
                    parent,
                    support,
                    vertex: None,
                    upper: false,
                });
            }
        }
        Ok(seeds)
    }
}
impl Complex {
    /// Visits the patches that surround a vertex with this support on every side.
    fn patches_around(&self, support: &[Element], mut visit: impl FnMut(Element)) {
        for &element in support {
            let boundary = &self.operands[element.operand].boundary;
            match element.local.dim() {
                2 => visit(element),
                0 => boundary.faces_at(element.local, |patch| {
                    if boundary.faces[patch as usize]
                        .apexes
                        .contains(&(element.local.index() as u32))
                    {
                        visit(Element {
                            local: LocalElement::face(patch),
                            ..element
                        });
                    }
                }),
                _ => {}
            }
        }
    }

    #[inline]
    fn is_pinch(&self, vertex: VertexKey, surface: SurfaceKey) -> bool {
        let (vertex, surface) = (&self.vertices[vertex], self.surface(surface));
        surface.is_closed() && surface.is_pinch(&vertex.point, self.tolerance_of(&vertex.support))
    }

    /// Whether `edge` leaves `vertex` on a surface: at a pinch, on its upper funnel or its lower.
    #[inline]
    pub(super) fn reaches(
        &self,
        edge: &Edge,
        vertex: VertexKey,
        (surface, upper): (SurfaceKey, bool),
    ) -> bool {
        let rises = |start: bool| {
            edge.span
                .leave(start, 0.1 * edge.span.stride(start))
                .dot(&self.surface(surface).frame.z)
                > 0.0
        };
        let mut ends = edge
            .ends
            .into_iter()
            .flatten()
            .zip([true, false])
            .filter(|end| end.0 == vertex);
        edge.fins.iter().any(|fin| fin.surface == surface)
            && if self.is_pinch(vertex, surface) {
                ends.any(|end| rises(end.1) == upper)
            } else {
                !upper
            }
    }
}
