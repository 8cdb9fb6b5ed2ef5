//! Finds the old face that something new lies in, while the old faces are still whole.

use locule_geometry::{Bounds, Point};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Failure;
use super::faces::Seed;
use super::sections::Task;
use crate::shape::Part;
use crate::store::{Complex, Edge, Element, FaceKey, Support, SurfaceKey, UNSET, VertexKey};
use crate::work::{Table, distinct};

/// The old faces near the fresh operands, in the order of their supports.
pub(super) struct Ancestors(Vec<(u64, FaceKey)>);

/// Tells supports apart; two that differ agree once in 2⁶⁴ times.
pub(super) fn fingerprint(support: impl Iterator<Item = Element>) -> u64 {
    support.fold(0, |sum, element| {
        let mut bits =
            (u64::from(element.operand.0) << 32 | u64::from(element.part.bits())).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        bits = (bits ^ bits >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        sum.wrapping_add(bits ^ bits >> 32)
    })
}

impl Ancestors {
    pub fn near(complex: &Complex, windows: &[Bounds]) -> Self {
        let near = if windows.is_empty() { Vec::new() } else { complex.faces_near(windows) };
        let mut faces: Vec<_> =
            near.into_iter().map(|face| (fingerprint(complex.faces[face].support.iter().copied()), face)).collect();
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
        let old: Support = cover.filter(|patch| !complex.operands.is_fresh(patch.operand)).collect();
        if old.is_empty() {
            return Ok(FaceKey(UNSET));
        }
        let wanted = fingerprint(old.iter().copied());
        let alike =
            self.0[self.0.partition_point(|entry| entry.0 < wanted)..].iter().take_while(|entry| entry.0 == wanted);
        complex
            .face_holding(point, alike.map(|entry| entry.1))
            .ok_or_else(|| Failure::new(*point, &old, "a new edge lies in no face"))
    }

    /// The parts of faces that no edge will lead to: vertices alone on a surface, and closed surfaces
    /// with no edge on them. `edges` are about to be added.
    pub fn seeds<'a>(
        &self,
        complex: &Complex,
        tasks: &[Task],
        touched: &[VertexKey],
        edges: impl Iterator<Item = &'a Edge>,
    ) -> Result<Vec<Seed>, Failure> {
        // For each touched vertex that is inside a patch, the surfaces on which no edge reaches it yet.
        let mut places = Table::new(touched.len(), complex.vertices.capacity());
        let mut unreached: Vec<(VertexKey, SmallVec<[(SurfaceKey, bool); 4]>)> = Vec::new();
        for &key in touched {
            let vertex = &complex.vertices[key];
            let mut sheets = SmallVec::<[(SurfaceKey, bool); 4]>::new();
            complex.patches_around(&vertex.support, |patch| {
                let surface = complex.carrier(patch).surface;
                sheets.push((surface, false));
                sheets.extend(complex.is_pinch(key, surface).then_some((surface, true)));
            });
            sheets.retain(|sheet| vertex.edges.iter().all(|edge| !complex.reaches(&complex.edges[*edge], key, *sheet)));
            if !sheets.is_empty() {
                places.set(key.0, unreached.len() as u32);
                unreached.push((key, sheets));
            }
        }
        let mut bare: FxHashSet<SurfaceKey> = FxHashSet::default();
        let rimless = |task: &Task| {
            let (operand, record) = (task.operand, &complex.operands[task.operand]);
            let whole = (0..).zip(&record.boundary.patches).filter(|(_, patch)| patch.rims.is_empty());
            whole.map(move |(index, _)| Element { operand, part: Part::patch(index) })
        };
        let fresh = || tasks.iter().filter(|task| complex.operands.is_fresh(task.operand));
        bare.extend(fresh().flat_map(rimless).map(|patch| complex.carrier(patch).surface));
        let mut marked = Table::new(bare.len(), complex.surfaces.capacity());
        for edge in edges {
            for place in edge.ends.into_iter().flatten().filter_map(|end| places.get(end.0)) {
                let (vertex, sheets) = &mut unreached[place as usize];
                sheets.retain(|sheet| !complex.reaches(edge, *vertex, *sheet));
            }
            edge.fins.iter().filter(|_| !bare.is_empty()).for_each(|fin| marked.set(fin.surface.0, 0));
        }

        let mut seeds = Vec::new();
        for (key, sheets) in unreached.into_iter().filter(|entry| !entry.1.is_empty()) {
            for (surface, upper) in distinct(sheets) {
                let vertex = &complex.vertices[key];
                let tolerance = complex.tolerance_of(&vertex.support);
                let point = complex.surface(surface).stand_in(&vertex.point, upper, tolerance);
                let mut support = Support::new();
                complex.patches_around(&vertex.support, |patch| {
                    support.extend((complex.carrier(patch).surface == surface).then_some(patch))
                });
                if point != vertex.point {
                    support.retain(|patch| {
                        complex.operands[patch.operand]
                            .boundary
                            .part_of_patch(patch.part.index() as u32, &point, tolerance)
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
        }
        for (task, patch) in fresh().flat_map(|task| rimless(task).map(move |patch| (task, patch))) {
            let surface = complex.carrier(patch).surface;
            if marked.get(surface.0).is_none() && bare.remove(&surface) {
                let patches = task.near.iter().flat_map(|&operand| {
                    (0..complex.operands[operand].carriers.len() as u32)
                        .map(move |index| Element { operand, part: Part::patch(index) })
                });
                let support: Support = patches.filter(|patch| complex.carrier(*patch).surface == surface).collect();
                let parent = self.face(complex, support.iter().copied(), &complex.surface(surface).any_point())?;
                seeds.push(Seed { parent, support, vertex: None, upper: false });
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
            match element.part.dim() {
                2 => visit(element),
                0 => boundary.patches_at(element.part, |patch| {
                    if boundary.patches[patch as usize].apexes.contains(&(element.part.index() as u32)) {
                        visit(Element { part: Part::patch(patch), ..element });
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
    pub(super) fn reaches(&self, edge: &Edge, vertex: VertexKey, (surface, upper): (SurfaceKey, bool)) -> bool {
        let rises = |start: bool| {
            edge.span.leave(start, 0.1 * edge.span.stride(start)).dot(&self.surface(surface).frame.z) > 0.0
        };
        let mut ends = edge.ends.into_iter().flatten().zip([true, false]).filter(|end| end.0 == vertex);
        edge.fins.iter().any(|fin| fin.surface == surface)
            && if self.is_pinch(vertex, surface) { ends.any(|end| rises(end.1) == upper) } else { !upper }
    }
}
