//! Reads one solid: its shells, faces, loops and edges.

use locule_cells::raw::{Brep, RawEdge, RawFace, RawSolid};
use locule_geometry::{Point, Span};
use rustc_hash::FxHashMap;

use super::entity::{Entity, LONGEST_CHAIN, Value};
use super::units::Units;
use crate::Result;

/// The types of solid that are read.
const KINDS: [&str; 3] = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"];

pub(super) fn is_solid(entity: Entity) -> bool {
    KINDS.iter().any(|kind| entity.is(kind))
}

pub(super) struct Solid {
    pub name: Option<String>,
    pub brep: Brep,
    /// Those of its faces that have one, by id.
    pub face_names: Vec<(u32, String)>,
}

/// What an entity of the type `wrapper` stands for, which is in the argument before its last; and whether it
/// keeps that one's orientation.
pub(super) fn unwrapped<'a, const N: usize>(
    value: Value<'a>,
    wrapper: &str,
) -> Result<(Entity<'a>, bool)> {
    let (mut entity, mut agrees) = (value.entity()?, true);
    for _ in 0..LONGEST_CHAIN {
        if entity.kind() != wrapper {
            return Ok((entity, agrees));
        }
        let arguments = entity.arguments::<N>()?;
        (entity, agrees) = (
            arguments[N - 2].entity()?,
            agrees == arguments[N - 1].flag()?,
        );
    }
    Err(entity.cyclic())
}

struct Reader {
    units: Units,
    draft: RawSolid,
    face_names: Vec<(u32, String)>,
    vertices: FxHashMap<u32, usize>,
    /// By id: its index, and whether the file's edge runs the way of the draft's.
    edges: FxHashMap<u32, (usize, bool)>,
    /// Faceted solids have no vertices or edges of their own.
    places: FxHashMap<[u64; 3], usize>,
    sides: FxHashMap<[usize; 2], usize>,
}

impl Reader {
    fn new(units: Units) -> Self {
        let (draft, face_names, vertices, edges, places, sides) = Default::default();
        Self {
            units,
            draft,
            face_names,
            vertices,
            edges,
            places,
            sides,
        }
    }

    fn vertex(&mut self, value: Value) -> Result<usize> {
        if let Some(known) = value.id().and_then(|id| self.vertices.get(&id)) {
            return Ok(*known);
        }
        let entity = value.entity()?;
        self.draft
            .vertices
            .push(self.units.point(entity.of::<2>(&["VERTEX_POINT"])?[1])?);
        self.vertices
            .insert(entity.id, self.draft.vertices.len() - 1);
        Ok(self.draft.vertices.len() - 1)
    }

    fn edge(&mut self, value: Value) -> Result<(usize, bool)> {
        let (entity, forward) = unwrapped::<5>(value, "ORIENTED_EDGE")?;
        if let Some(&(index, agrees)) = self.edges.get(&entity.id) {
            return Ok((index, forward == agrees));
        }
        let [_, from, to, curve, same_sense] = entity.of(&["EDGE_CURVE"])?;
        let (from, to) = (self.vertex(from)?, self.vertex(to)?);
        let (carrier, reversed) = self
            .units
            .curve(curve, &[from, to].map(|end| self.draft.vertices[end]))?;
        let (index, agrees) = (self.draft.edges.len(), same_sense.flag()? != reversed);
        self.draft.edges.push(RawEdge {
            id: entity.id,
            ends: if agrees { [from, to] } else { [to, from] },
            carrier,
        });
        self.edges.insert(entity.id, (index, agrees));
        Ok((index, forward == agrees))
    }

    fn polygon(&mut self, id: u32, points: Value) -> Result<Vec<(usize, bool)>> {
        let vertices = &mut self.draft.vertices;
        let corners = points.each(|point| {
            let point = self.units.point(point)?;
            Ok(*self
                .places
                .entry([0, 1, 2].map(|axis| (point[axis] + 0.0).to_bits()))
                .or_insert_with(|| {
                    vertices.push(point);
                    vertices.len() - 1
                }))
        })?;
        let side = |(&a, &b): (&usize, &usize)| {
            let (ends, edges) = ([a.min(b), a.max(b)], &mut self.draft.edges);
            let index = self.sides.entry(ends).or_insert_with(|| {
                edges.push(RawEdge {
                    id,
                    ends,
                    carrier: Some(Span::segment(vertices[ends[0]], vertices[ends[1]])),
                });
                edges.len() - 1
            });
            (*index, a < b)
        };
        Ok(corners
            .iter()
            .zip(corners.iter().cycle().skip(1))
            .filter(|(a, b)| a != b)
            .map(side)
            .collect())
    }

    fn bound(&mut self, value: Value, outward: bool) -> Result<Vec<(usize, bool)>> {
        let [_, ring, agrees] = value.entity()?.of(&["FACE_BOUND", "FACE_OUTER_BOUND"])?;
        let ring = ring.entity()?;
        let mut edges = match ring.kind() {
            "VERTEX_LOOP" => self.vertex(ring.arguments::<2>()?[1]).map(|_| Vec::new())?,
            "POLY_LOOP" => self.polygon(ring.id, ring.arguments::<2>()?[1])?,
            _ => ring.of::<2>(&["EDGE_LOOP"])?[1].each(|edge| self.edge(edge))?,
        };
        super::loops::mend_directions(&self.draft.edges, &mut edges);
        if agrees.flag()? != outward {
            edges.reverse();
            edges.iter_mut().for_each(|edge| edge.1 ^= true);
        }
        Ok(edges)
    }

    fn face(&mut self, value: Value, shell: usize, outward: bool) -> Result<()> {
        let (entity, agrees) = unwrapped::<4>(value, "ORIENTED_FACE")?;
        let [name, bounds, surface, same_sense] = entity.of(&["ADVANCED_FACE", "FACE_SURFACE"])?;
        let edges = bounds
            .each(|bound| self.bound(bound, outward == agrees))?
            .concat();
        let ends = edges
            .iter()
            .take(16)
            .flat_map(|edge| self.draft.edges[edge.0].ends);
        let marks: Vec<Point> = ends.map(|end| self.draft.vertices[end]).collect();
        let (surface, opposite) = self.units.surface(entity, surface, &marks)?;
        let reversed = (same_sense.flag()? == opposite) == (outward == agrees);
        self.draft.faces.push(RawFace {
            id: entity.id,
            shell,
            surface,
            reversed,
            edges,
        });
        self.face_names
            .extend(name.name().map(|name| (entity.id, name)));
        Ok(())
    }
}

/// Some faces as they are, which need not close, and the names of those that have one.
pub(super) fn loose_faces(faces: &[Value], units: Units) -> Result<(RawSolid, Vec<(u32, String)>)> {
    let mut reader = Reader::new(units);
    for face in faces {
        reader.face(*face, 0, true)?;
    }
    Ok((reader.draft, reader.face_names))
}

pub(super) fn read(entity: Entity, units: Units, is_mirrored: bool) -> Result<Solid> {
    let mut reader = Reader::new(units);
    let [outer] = entity.own("MANIFOLD_SOLID_BREP", 1)?;
    let voids = entity
        .is("BREP_WITH_VOIDS")
        .then(|| entity.own::<1>("BREP_WITH_VOIDS", 2)?[0].each(Ok))
        .transpose()?;
    for (index, shell) in [outer]
        .into_iter()
        .chain(voids.into_iter().flatten())
        .enumerate()
    {
        let (shell, outward) = unwrapped::<4>(shell, "ORIENTED_CLOSED_SHELL")?;
        let [_, faces] = shell.of(&["CLOSED_SHELL", "OPEN_SHELL"])?;
        if faces
            .each(|face| reader.face(face, index, outward))?
            .is_empty()
        {
            return Err(shell.error("it has no face"));
        }
    }
    if is_mirrored {
        super::mirror::mirror(&mut reader.draft);
    }
    let brep = Brep::new(reader.draft).map_err(|flaw| {
        entity
            .table
            .get(flaw.id)
            .unwrap_or(entity)
            .error(format_args!(
                "{}, in solid #{}",
                flaw.problem,
                entity.number()
            ))
    })?;
    let name = entity
        .own("REPRESENTATION_ITEM", 0)
        .ok()
        .and_then(|[name]| name.name());
    Ok(Solid {
        name,
        brep,
        face_names: reader.face_names,
    })
}
