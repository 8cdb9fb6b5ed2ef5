//! Reads the triangles of AP242 as planar faces.
//!
//! Triangles share a vertex where their coordinates are equal, whichever list those come from.
//! Neighbours that are in one plane, and in one face of the file, become one face.

use locule_cells::raw::{RawEdge, RawFace, RawSolid};
use locule_geometry::tolerance::DEFAULT;
use locule_geometry::{Frame, Point, Span, Surface, Vector};
use rustc_hash::FxHashMap;

use super::faces::Faces;
use crate::Result;
use crate::step::entity::{Entity, Value};
use crate::step::units::Units;

/// mm. A triangle that is no higher than this has no area, and one whose corners are this close to
/// a plane is in it. It is well within the kernel's tolerance.
const FLAT: f64 = 0.01 * DEFAULT;

/// The types that list triangles.
pub(super) const TRIANGULATED: [&str; 4] = [
    "TRIANGULATED_FACE",
    "COMPLEX_TRIANGULATED_FACE",
    "TRIANGULATED_SURFACE_SET",
    "COMPLEX_TRIANGULATED_SURFACE_SET",
];

/// The items of a tessellated body that only repeat the borders of its faces.
const BORDERS: [&str; 3] = [
    "TESSELLATED_EDGE",
    "TESSELLATED_CONNECTING_EDGE",
    "TESSELLATED_VERTEX",
];

struct Reader {
    units: Units,
    raw: RawSolid,
    /// By id: the points of each list of coordinates. Many faces may share one.
    lists: FxHashMap<u32, Vec<Point>>,
    vertices: FxHashMap<[u64; 3], usize>,
    edges: FxHashMap<[usize; 2], usize>,
}

/// The faces of a tessellated solid, shell or face.
pub(super) fn read(item: Entity, units: Units) -> Result<Faces> {
    let mut reader = Reader {
        units,
        raw: RawSolid::default(),
        lists: FxHashMap::default(),
        vertices: FxHashMap::default(),
        edges: FxHashMap::default(),
    };
    let faces = if TRIANGULATED.contains(&item.kind()) {
        vec![item]
    } else {
        item.arguments::<2>()?[1].each(Value::entity)?
    };
    let mut names = Vec::new();
    for face in faces {
        if !BORDERS.contains(&face.kind()) {
            let triangles = reader.triangles(face)?;
            reader.add_faces(face.id, &triangles);
            names.extend(face.arguments::<1>()?[0].name().map(|name| (face.id, name)));
        }
    }
    if reader.raw.faces.is_empty() {
        return Err(item.error("it has no triangle with an area"));
    }
    let shells = vec![reader.raw];
    Ok(Faces { shells, names })
}

fn coordinates(list: Entity, units: Units) -> Result<Vec<Point>> {
    let [_, _, points] = list.of(&["COORDINATES_LIST"])?;
    points.each(|point| match point.each(|value| units.length(value))?[..] {
        [x, y, z] => Ok(Point::new(x, y, z)),
        _ => Err(list.error("each point needs three coordinates")),
    })
}

/// The lists in `value`, of indices from 1 to `most`, counted from 0. Each has at least three.
fn index_lists(face: Entity, value: Value, most: usize) -> Result<Vec<Vec<usize>>> {
    let Some(value) = value.given() else {
        return Ok(Vec::new());
    };
    let lists = value.each(|list| list.each(|index| Ok(index.count(most)? - 1)))?;
    if lists.iter().any(|list| list.len() < 3) {
        return Err(face.error("a triangle, a strip or a fan has fewer than three points"));
    }
    Ok(lists)
}

/// The triangles of `face`, as indices among its `count` points. `lists` is the number of arguments
/// before its triangles.
fn corners(face: Entity, lists: usize, count: usize) -> Result<Vec<[usize; 3]>> {
    let is_complex = face.kind().starts_with("COMPLEX_");
    let mut triangles = Vec::new();
    // A plain triangle is a strip of one. Every second triangle of a strip is listed backward.
    for strip in index_lists(face, face.own::<1>("", lists)?[0], count)? {
        if strip.len() > 3 && !is_complex {
            return Err(face.error("a triangle has more than three points"));
        }
        for (step, &[a, b, c]) in strip.array_windows().enumerate() {
            triangles.push(if step % 2 == 0 { [a, b, c] } else { [b, a, c] });
        }
    }
    if is_complex {
        for fan in index_lists(face, face.own::<1>("", lists + 1)?[0], count)? {
            triangles.extend(fan[1..].array_windows().map(|&[b, c]| [fan[0], b, c]));
        }
    }
    Ok(triangles)
}

/// The unit normal of a triangle, unless it has no area.
fn normal([a, b, c]: [Point; 3]) -> Option<Vector> {
    let longest = (b - a).norm().max((c - b).norm()).max((a - c).norm());
    (b - a).cross(&(c - a)).try_normalize(FLAT * longest)
}

fn sides([a, b, c]: [usize; 3]) -> [[usize; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

impl Reader {
    /// The vertices of those triangles of `face` that have an area, and their normals.
    fn triangles(&mut self, face: Entity) -> Result<Vec<([usize; 3], Vector)>> {
        if !TRIANGULATED.contains(&face.kind()) {
            return Err(face.unexpected("a triangulated face"));
        }
        // A reference is charged for the length of what it refers to, so a list is fetched once.
        let [_, list] = face.arguments()?;
        let id = match list.id().filter(|id| self.lists.contains_key(id)) {
            Some(id) => id,
            None => {
                let list = list.entity()?;
                self.lists.insert(list.id, coordinates(list, self.units)?);
                list.id
            }
        };
        let points = &self.lists[&id];

        // A face has a link to its exact geometry, and a set has none. Next comes a choice among
        // the points, which is all of them if it is empty.
        let before = if face.kind().ends_with("_FACE") { 5 } else { 4 };
        let chosen = match face.own::<1>("", before)?[0].given() {
            Some(list) => list.each(|index| Ok(points[index.count(points.len())? - 1]))?,
            None => Vec::new(),
        };
        let points = if chosen.is_empty() { points } else { &chosen };

        let mut triangles = Vec::new();
        for indices in corners(face, before + 1, points.len())? {
            let corners = indices.map(|index| points[index]);
            let Some(normal) = normal(corners) else {
                continue;
            };
            let vertices = corners.map(|point| {
                // Adding zero makes a negative zero positive.
                let key = [0, 1, 2].map(|axis| (point[axis] + 0.0).to_bits());
                *self.vertices.entry(key).or_insert_with(|| {
                    self.raw.vertices.push(point);
                    self.raw.vertices.len() - 1
                })
            });
            triangles.push((vertices, normal));
        }
        Ok(triangles)
    }

    /// Adds a face for each connected set of `triangles` in one plane.
    fn add_faces(&mut self, id: u32, triangles: &[([usize; 3], Vector)]) {
        // A side that several triangles run along the same way is not crossed.
        let mut owners: FxHashMap<[usize; 2], Option<usize>> = FxHashMap::default();
        for (index, &(vertices, _)) in triangles.iter().enumerate() {
            for side in sides(vertices) {
                owners
                    .entry(side)
                    .and_modify(|owner| *owner = None)
                    .or_insert(Some(index));
            }
        }
        let mut seeds = vec![None; triangles.len()];
        for (seed, &(vertices, normal)) in triangles.iter().enumerate() {
            if seeds[seed].is_some() {
                continue;
            }
            let origin = self.raw.vertices[vertices[0]];
            let is_in_plane = |&(vertices, other): &([usize; 3], Vector)| {
                let heights = vertices.map(|at| (self.raw.vertices[at] - origin).dot(&normal));
                other.dot(&normal) > 0.0 && heights.iter().all(|height| height.abs() <= FLAT)
            };
            let (mut pending, mut border) = (vec![seed], Vec::new());
            seeds[seed] = Some(seed);
            while let Some(triangle) = pending.pop() {
                for [from, to] in sides(triangles[triangle].0) {
                    let across =
                        owners[&[from, to]].and(owners.get(&[to, from]).copied().flatten());
                    match across {
                        Some(next) if seeds[next] == Some(seed) => {}
                        Some(next) if seeds[next].is_none() && is_in_plane(&triangles[next]) => {
                            seeds[next] = Some(seed);
                            pending.push(next);
                        }
                        _ => border.push([from, to]),
                    }
                }
            }
            let edges = border.into_iter().map(|side| self.edge(id, side)).collect();
            self.raw.faces.push(RawFace {
                id,
                shell: 0,
                surface: Surface::plane(Frame::about(origin, normal)),
                reversed: false,
                edges,
            });
        }
    }

    /// The edge between two vertices, and whether it runs from the first.
    fn edge(&mut self, id: u32, [from, to]: [usize; 2]) -> (usize, bool) {
        let ends = [from.min(to), from.max(to)];
        let index = self.edges.entry(ends).or_insert_with(|| {
            let [start, end] = ends.map(|end| self.raw.vertices[end]);
            let carrier = Some(Span::segment(start, end));
            self.raw.edges.push(RawEdge { id, ends, carrier });
            self.raw.edges.len() - 1
        });
        (*index, from < to)
    }
}
