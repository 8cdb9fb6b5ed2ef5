//! A part as recognition sees it: faces, and the edges between them with their convexity.

mod edge;
mod face;

use locule_cells::{Cell, Feature, FeatureId, Geometry, Model, Selection, Shape};
use locule_geometry::sorting::CompactSort;
use locule_geometry::{Border, Region, Vector};
use rustc_hash::FxHashMap;

pub use self::edge::Convexity;
pub use self::edge::Edge;
pub use self::face::Face;
use crate::{Error, Result, tolerance};

/// A solid, ready to be recognised. Several solids count as their union.
#[derive(Clone, Debug)]
pub struct Part {
    /// It holds the part alone, as a neutral feature.
    #[doc(hidden)]
    pub model: Model,
    pub(crate) id: FeatureId,
    #[doc(hidden)]
    pub faces: Vec<Face>,
    #[doc(hidden)]
    pub edges: Vec<Edge>,
    /// The square root of its area, a length that no turn changes.
    #[doc(hidden)]
    pub size: f64,
    #[doc(hidden)]
    pub slack: f64,
    tolerance: f64,
}

impl Part {
    /// The part with this shape, such as that of a [`StepFile`](locule_exchange::StepFile).
    pub fn new(shape: Shape) -> Result<Self> {
        Self::of(Feature::neutral("part", shape), "part")
    }

    /// The part that some solids of a model make, such as its material.
    pub fn from_cells(cells: &Selection) -> Result<Self> {
        if cells.volume() > 0.0 {
            Self::new(cells.to_shape()?)
        } else {
            Err(Error::NoSolid("part"))
        }
    }

    pub(crate) fn of(feature: Feature, what: &'static str) -> Result<Self> {
        let mut model = Model::with_tolerance(tolerance::MODEL)?;
        model.extend([feature])?;
        Self::of_solids(model, |_| true, what)
    }

    /// The faces of the solids of `model` that pass a test. Only a part of one feature can be composed.
    #[doc(hidden)]
    pub fn of_solids(model: Model, is_in: fn(Cell) -> bool, what: &'static str) -> Result<Self> {
        let skin = model.solids().filter(is_in).boundary();
        let id = model
            .features()
            .next()
            .filter(|_| !skin.is_empty())
            .ok_or(Error::NoSolid(what))?
            .id();
        let (mut faces, mut edges, mut places) =
            (Vec::new(), Vec::<Edge>::new(), FxHashMap::default());
        for cell in skin.iter() {
            let Geometry::Surface(surface) = cell.geometry() else {
                continue;
            };
            let (index, reversed) = (faces.len(), cell.sides()[0].is_some_and(is_in));
            let mut file = |(edge, forward): (Cell, bool)| {
                let Geometry::Curve(span) = edge.geometry() else {
                    return None;
                };
                // Where the part touches itself, each pair of faces has an edge of its own.
                let (side, known) = (
                    usize::from(forward == reversed),
                    places.entry(edge.id()).or_insert_with(Vec::new),
                );
                let free = known
                    .iter()
                    .copied()
                    .find(|place: &usize| edges[*place].faces[side] == usize::MAX);
                let place = free.unwrap_or_else(|| {
                    known.push(edges.len());
                    edges.push(Edge::new(edge, span));
                    edges.len() - 1
                });
                edges[place].faces[side] = index;
                Some((place, forward))
            };
            let loops = cell
                .loops()
                .into_iter()
                .map(|ring| ring.into_iter().filter_map(&mut file).collect())
                .collect();
            faces.push(Face::new(cell, surface.clone(), reversed, loops));
        }
        Edge::number_corners(&mut edges);
        let (size, widest) = (
            skin.area().sqrt(),
            skin.iter().map(Cell::tolerance).fold(0.0, f64::max),
        );
        let mut part = Self {
            model,
            id,
            faces,
            edges,
            size,
            slack: tolerance::slack(widest, size),
            tolerance: widest,
        };
        part.edges
            .iter_mut()
            .for_each(|edge| edge.measure(&part.faces));
        for face in 0..part.faces.len() {
            (part.faces[face].points, part.faces[face].probes) = part.samples(face);
            part.faces[face].kin = (0..face)
                .find(|other| {
                    part.faces[*other].kin == *other
                        && part.faces[face].lies_on(&part.faces[*other], part.slack)
                })
                .unwrap_or(face);
        }
        Ok(part)
    }

    /// Its volume.
    pub fn volume(&self) -> f64 {
        self.model.solids().volume()
    }

    /// The names of its faces: for a STEP file, their entity ids, as `#17`.
    pub fn face_names(&self) -> Vec<String> {
        self.names(0..self.faces.len())
    }

    /// The names of some faces, each once, with numbers in order.
    pub(crate) fn names(&self, faces: impl IntoIterator<Item = usize>) -> Vec<String> {
        let mut names: Vec<String> = faces
            .into_iter()
            .map(|face| self.faces[face].name.clone())
            .collect();
        names.compact_sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        names.dedup();
        names
    }

    /// Each edge of a face, with the face beyond it.
    #[doc(hidden)]
    pub fn around(&self, face: usize) -> impl Iterator<Item = (&Edge, usize)> + Clone {
        self.faces[face]
            .loops
            .iter()
            .flatten()
            .map(move |run| (&self.edges[run.0], self.edges[run.0].beyond(face)))
    }

    pub(crate) fn region(&self, face: usize) -> Region<'_> {
        let Face { surface, loops, .. } = &self.faces[face];
        let border = |&(edge, forward): &(usize, bool)| {
            let Edge {
                span,
                corners,
                bounds,
                ..
            } = &self.edges[edge];
            Border {
                span,
                forward,
                corners: *corners,
                bounds,
            }
        };
        Region::new(surface, loops.iter().flatten().map(border), self.tolerance).indexed()
    }

    /// The least and the greatest of `direction · p` over some faces.
    #[doc(hidden)]
    pub fn extent(
        &self,
        faces: impl Iterator<Item = usize> + Clone,
        direction: &Vector,
    ) -> [f64; 2] {
        let most = |way: Vector| {
            faces
                .clone()
                .map(|face| self.reach(face, &way))
                .fold(f64::NEG_INFINITY, f64::max)
        };
        [-most(-direction), most(*direction)]
    }

    pub(crate) fn area(&self, faces: &[usize]) -> f64 {
        faces.iter().map(|face| self.faces[*face].area).sum()
    }

    /// `seeds`, and the faces that are reached from them across edges and into faces that pass `test`.
    pub(crate) fn spread(
        &self,
        seeds: Vec<usize>,
        test: impl Fn(&Edge, usize) -> bool,
    ) -> Vec<usize> {
        let (mut found, mut next) = (seeds, 0);
        while let Some(&face) = found.get(next) {
            for (edge, beyond) in self.around(face) {
                if test(edge, beyond) && !found.contains(&beyond) {
                    found.push(beyond);
                }
            }
            next += 1;
        }
        found
    }
}
