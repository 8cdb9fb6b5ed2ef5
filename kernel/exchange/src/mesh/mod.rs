//! Triangles for faces and polylines for edges. Each is made once, so neighbours share their points exactly.

mod chart;
mod order;
mod polyline;
mod seeds;
mod spread;
mod triangulate;
mod unfolding;

use std::collections::{BTreeMap, HashMap};

use locule_cells::{Cell, CellId, Geometry, Selection};
use locule_geometry::{Point, Span, Surface};
use rayon::prelude::*;

use self::triangulate::{Outline, Patch, Segment};
use crate::{Error, Result};

/// How often the edges of a face are divided further, to stop their chords from crossing, before it is given up.
const MOST_ROUNDS: usize = 40;

/// The most triangles that a request may be expected to give.
const MOST_TRIANGLES: f64 = 1e8;

/// How closely a mesh follows its cells.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Fineness {
    /// The farthest that a triangle may be from its face, in millimetres. By default it is 1/5000 of the
    /// diagonal of the cells. A circle has at least 16 sides in any case.
    pub chord: Option<f64>,
    /// The longest side of a triangle, in millimetres. By default there is no limit.
    pub longest: Option<f64>,
}

impl Fineness {
    /// This chord tolerance.
    pub fn chord(chord: f64) -> Self {
        Self {
            chord: Some(chord),
            longest: None,
        }
    }
}

#[derive(Clone, Copy)]
struct Limits {
    chord: f64,
    longest: f64,
    /// The model's.
    tolerance: f64,
}

impl Limits {
    /// The most that a side turns about an axis, or that the normals at its ends differ.
    const TURN: f64 = std::f64::consts::FRAC_PI_8;

    fn of(selection: &Selection, faces: &[Cell], fineness: Fineness) -> Result<Self> {
        let chord = fineness.chord.unwrap_or_else(|| {
            (selection.bounds().diameter() / 5000.0).max(selection.model().tolerance())
        });
        let longest = fineness.longest.unwrap_or(f64::INFINITY);
        if let Some((name, value)) = [("chord tolerance", chord), ("longest side", longest)]
            .into_iter()
            .find(|(_, value)| value.is_nan() || *value <= 0.0)
        {
            return Err(Error::Export(format!(
                "the {name} must be positive, not {value}"
            )));
        }
        let triangles = |face: &Cell| {
            let Geometry::Surface(surface) = face.geometry() else {
                return 0.0;
            };
            let radius = surface.girth(&surface.any_point());
            let curved = if surface.is_closed() {
                face.measure() / (chord * radius)
            } else {
                0.0
            };
            curved + 4.0 * face.measure() / (longest * longest)
        };
        if faces.iter().map(triangles).sum::<f64>() > MOST_TRIANGLES
            || chord < selection.model().tolerance()
        {
            return Err(Error::Export(
                "the mesh would be too fine: raise the chord tolerance or the longest side".into(),
            ));
        }
        Ok(Self {
            chord,
            longest,
            tolerance: selection.model().tolerance(),
        })
    }

    /// The angle of an arc of this radius that one side may stand for, at this `share` of the chord tolerance.
    fn angle(&self, radius: f64, share: f64) -> f64 {
        (8.0 * share * self.chord / radius)
            .sqrt()
            .min(self.longest / radius)
            .min(Self::TURN)
    }
}

/// A conforming mesh of some cells.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Mesh {
    /// The corners of the triangles and the polylines. Each lies on its cell.
    pub points: Vec<Point>,
    /// The triangles of each face, anticlockwise about its surface's normal.
    pub faces: Vec<(CellId, Vec<[u32; 3]>)>,
    /// The points along each edge. A closed one ends where it begins.
    pub edges: Vec<(CellId, Vec<u32>)>,
    /// The point of each vertex.
    pub vertices: Vec<(CellId, u32)>,
}

/// The points along an edge, with their parameters.
type Stops = Vec<(f64, u32)>;

fn span_of(edge: Cell<'_>) -> Option<&Span> {
    if let Geometry::Curve(span) = edge.geometry() {
        Some(span)
    } else {
        None
    }
}

fn surface_of(face: Cell<'_>) -> Option<&Surface> {
    if let Geometry::Surface(surface) = face.geometry() {
        Some(surface)
    } else {
        None
    }
}

impl Mesh {
    /// Meshes the cells of `selection` and all that bound them, in parallel. For the skin of some solids alone,
    /// give their [`boundary`](Selection::boundary).
    pub fn of(selection: &Selection, fineness: Fineness) -> Result<Self> {
        let cells = selection.clone().closure();
        let [vertices, edges, faces] = [0, 1, 2].map(|dim| {
            cells
                .iter()
                .filter(|cell| cell.dim() == dim)
                .collect::<Vec<_>>()
        });
        let limits = Limits::of(selection, &faces, fineness)?;
        let mut mesh = Self {
            points: vertices.iter().map(|vertex| vertex.point()).collect(),
            ..Self::default()
        };
        mesh.vertices = vertices.iter().map(|vertex| vertex.id()).zip(0..).collect();
        let mut places: HashMap<CellId, u32> = mesh.vertices.iter().copied().collect();
        places.extend(edges.iter().map(|edge| edge.id()).zip(0..));
        let cuts: Vec<_> = edges
            .par_iter()
            .map(|edge| polyline::cuts(*edge, &limits))
            .collect();
        let mut stops: Vec<Stops> = edges
            .iter()
            .zip(cuts)
            .map(|(edge, cuts)| mesh.stops(*edge, &cuts, &places))
            .collect();
        let mut patches: Vec<Option<Patch>> = vec![None; faces.len()];
        for round in 0.. {
            let attempt = |(face, patch): (&Cell, &mut Option<Patch>)| {
                let outline = patch.is_none().then(|| outline(*face, &stops, &places))??;
                let outcome = triangulate::triangulate(*face, &outline, &mesh.points, &limits);
                outcome
                    .map(|made| *patch = Some(made))
                    .err()
                    .map(|crossing| (face.id(), crossing))
            };
            let failures: Vec<_> = faces
                .par_iter()
                .zip(&mut patches)
                .filter_map(attempt)
                .collect();
            if failures.is_empty() {
                break;
            } else if let Some((face, _)) = failures
                .iter()
                .find(|failure| failure.1.is_empty() || round == MOST_ROUNDS)
            {
                let face = selection.model().cell(*face)?;
                let at = face.point();
                return Err(Error::Export(format!(
                    "face {face:?} near ({:.6}, {:.6}, {:.6}) is too thin to be meshed",
                    at.x, at.y, at.z
                )));
            }
            let crossing: BTreeMap<(u32, u32), Option<u32>> =
                failures.into_iter().flat_map(|failure| failure.1).collect();
            for ((edge, index), level) in crossing.into_iter().rev() {
                let (edge, stops, index) = (
                    edges[edge as usize],
                    &mut stops[edge as usize],
                    index as usize,
                );
                let t = polyline::between(
                    edge,
                    [stops[index].0, stops[index + 1].0],
                    level.map(|point| mesh.points[point as usize]),
                );
                stops.insert(index + 1, (t, mesh.add_point(edge, t)));
                let beside = edge.radial().into_iter().filter_map(|face| {
                    faces
                        .binary_search_by_key(&face.id(), |face| face.id())
                        .ok()
                });
                beside.for_each(|face| patches[face] = None);
            }
        }
        for (face, Patch { inner, triangles }) in faces.iter().zip(patches.into_iter().flatten()) {
            let first = mesh.points.len() as u32;
            let index = |corner: u32| {
                if corner & Patch::INNER == 0 {
                    corner
                } else {
                    first + (corner - Patch::INNER)
                }
            };
            mesh.faces.push((
                face.id(),
                triangles
                    .into_iter()
                    .map(|triangle| triangle.map(index))
                    .collect(),
            ));
            mesh.points.extend(inner);
        }
        mesh.edges = edges
            .iter()
            .zip(stops)
            .map(|(edge, stops)| (edge.id(), stops.iter().map(|stop| stop.1).collect()))
            .collect();
        Ok(mesh)
    }

    fn add_point(&mut self, edge: Cell, t: f64) -> u32 {
        self.points
            .extend(span_of(edge).map(|span| span.curve.point(t)));
        self.points.len() as u32 - 1
    }

    fn stops(&mut self, edge: Cell, cuts: &[f64], places: &HashMap<CellId, u32>) -> Stops {
        let ends = match edge.boundary()[..] {
            [from, to] => [places[&from.id()], places[&to.id()]],
            _ => [self.add_point(edge, cuts[0]); 2],
        };
        let inner = cuts[1..cuts.len() - 1]
            .iter()
            .map(|t| (*t, self.add_point(edge, *t)));
        [(cuts[0], ends[0])]
            .into_iter()
            .chain(inner)
            .chain([(cuts[cuts.len() - 1], ends[1])])
            .collect()
    }

    /// The mesh of the faces around the solids of `selection`, whose triangles go anticlockwise as seen from outside.
    /// Without solids, it is that of the selection itself.
    pub fn skin(selection: &Selection, fineness: Fineness) -> Result<Self> {
        let solids = selection.clone().of_dim(3);
        if solids.is_empty() {
            return Self::of(selection, fineness);
        }
        let mut mesh = Self::of(&solids.boundary(), fineness)?;
        for (face, triangles) in &mut mesh.faces {
            if solids.model().cell(*face)?.sides()[0].is_some_and(|front| solids.contains(front)) {
                triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
            }
        }
        Ok(mesh)
    }

    /// The triangles of a face; none if it is not in the mesh.
    pub fn triangles(&self, face: CellId) -> &[[u32; 3]] {
        self.faces
            .binary_search_by_key(&face, |entry| entry.0)
            .map_or(&[], |index| &self.faces[index].1)
    }
}

fn outline<'a>(
    face: Cell<'a>,
    stops: &[Stops],
    places: &HashMap<CellId, u32>,
) -> Option<Outline<'a>> {
    let mut segments = Vec::new();
    for (edge, forward) in face.loops().into_iter().flatten() {
        let ends = edge.boundary().into_iter().map(|end| end.tolerance());
        let tolerance = ends.fold(edge.tolerance(), f64::max);
        let (edge, curved) = (places[&edge.id()], !span_of(edge)?.is_straight());
        let segment = |(index, [a, b]): (u32, &[(f64, u32); 2])| Segment {
            ends: if forward { [a.1, b.1] } else { [b.1, a.1] },
            place: (edge, index),
            curved,
            tolerance,
        };
        segments.extend((0..).zip(stops[edge as usize].array_windows()).map(segment));
    }
    let lone = face
        .boundary()
        .into_iter()
        .filter(|cell| cell.dim() == 0)
        .map(|vertex| places[&vertex.id()])
        .collect();
    Some(Outline {
        surface: surface_of(face)?,
        segments,
        lone,
    })
}
