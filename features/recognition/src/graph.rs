//! Graphs for learning: the faces of a part, and the solids of its decomposition.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use locule_cells::Selection;
use locule_geometry::{Form, Frame, Point};
use serde::Serialize;

use crate::outline::covering;
use crate::tolerance::descending;
use crate::{Convexity, Error, Part, Result};

/// The most samples along one side of a face's grid.
const MOST_SAMPLES: usize = 256;

/// The attributed face-adjacency graph of a part.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FaceGraph {
    /// One for each face.
    pub nodes: Vec<FaceNode>,
    /// One for each edge, so two faces may have several.
    pub links: Vec<FaceLink>,
}

/// A face.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FaceNode {
    /// Its name, as in labels and reports.
    pub face: String,
    /// `plane`, `cylinder`, `cone`, `sphere`, `torus` or `spline`.
    pub surface: &'static str,
    /// Whether it is curved around the air, as a hole is.
    pub hollow: bool,
    /// Its area.
    pub area: f64,
    /// A square grid over its parameters, row by row: x, y, z, the outward normal, and 1 if the point is in the face.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub samples: Vec<[f64; 7]>,
}

/// An edge.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FaceLink {
    /// The place among the nodes of the face on one side.
    pub source: usize,
    /// That of the other.
    pub target: usize,
    /// The kind of its curve.
    pub curve: &'static str,
    /// Its length.
    pub length: f64,
    /// How the faces meet near its middle.
    pub convexity: Convexity,
    /// The angle through the material there, in degrees: 90 on a box, 270 in a pocket.
    pub dihedral: f64,
}

impl Part {
    /// A chart of a face, and the box on it that holds the face.
    fn chart(&self, index: usize) -> (impl Fn(f64, f64) -> Point, [[f64; 2]; 2]) {
        let face = &self.faces[index];
        let (surface, points) = (&face.surface, || face.points.iter().chain(&face.probes));
        let longest = self
            .around(index)
            .filter_map(|(edge, _)| Some((edge.direction()?, descending(edge.span.length()))))
            .min_by_key(|edge| edge.1);
        let flat = surface.is_plane().then(|| {
            Frame::new(
                face.inner(),
                surface.frame.z,
                longest.map_or(surface.frame.x, |edge| edge.0),
            )
        });
        let place = |point: &Point| {
            flat.map_or_else(
                || surface.parameters(point),
                |flat| (flat.local(point).x, flat.local(point).y),
            )
        };
        let bounds = |values: Vec<f64>| {
            [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap_or(0.0))
        };
        let (across, along): (Vec<f64>, Vec<f64>) = points().map(place).unzip();
        let off_axis = points().filter(|point| surface.frame.local(point).xy().norm() > self.slack);
        let u = if !face.is_round() {
            bounds(across)
        } else {
            covering(off_axis.map(|point| place(point).0))
        };
        let poles = surface.latitudes().into_iter().filter(|v| {
            matches!(surface.form, Form::Sphere { .. })
                && self.region(index).place(&surface.point(0.0, *v)).inside
        });
        let v = if surface.is_ring() && face.is_round() {
            covering(along.into_iter())
        } else {
            bounds(along.into_iter().chain(poles).collect())
        };
        let whole = [
            [0.0, if face.is_round() { TAU } else { 1.0 }],
            surface.latitudes(),
        ];
        (
            move |u, v| flat.map_or_else(|| surface.point(u, v), |flat| flat.point(u, v, 0.0)),
            if face.loops.is_empty() { whole } else { [u, v] },
        )
    }

    /// Its face-adjacency graph, with a grid of `samples` by `samples` points on each face. That may be 0.
    pub fn graph(&self, samples: usize) -> Result<FaceGraph> {
        if samples > MOST_SAMPLES {
            return Err(Error::invalid(
                "samples",
                format!("{samples} is more than the limit of {MOST_SAMPLES}"),
            ));
        }
        let grid = |index: usize| {
            let ((chart, [u, v]), region) = (self.chart(index), self.region(index));
            let step = |[low, high]: [f64; 2], k: usize| {
                low + (high - low) * (k as f64 + 0.5) / samples as f64
            };
            let sample = |k: usize| {
                let point = chart(step(u, k / samples), step(v, k % samples));
                let normal = self.faces[index].normal(&point);
                [
                    point.x,
                    point.y,
                    point.z,
                    normal.x,
                    normal.y,
                    normal.z,
                    f64::from(region.place(&point).inside),
                ]
            };
            (0..samples * samples).map(sample).collect()
        };
        let nodes = self.faces.iter().enumerate().map(|(index, face)| FaceNode {
            face: face.name.clone(),
            surface: face.surface.kind(),
            hollow: face.reversed && face.is_round(),
            area: face.area,
            samples: if samples > 0 { grid(index) } else { Vec::new() },
        });
        let links = self.edges.iter().map(|edge| FaceLink {
            source: edge.faces[0],
            target: edge.faces[1],
            curve: edge.span.curve.kind(),
            length: edge.span.length(),
            convexity: edge.convexity(),
            dihedral: (PI - edge.turn).to_degrees(),
        });
        Ok(FaceGraph {
            nodes: nodes.collect(),
            links: links.collect(),
        })
    }
}

/// Solids, and which of them share faces.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CellGraph {
    /// One for each solid.
    pub nodes: Vec<CellNode>,
    /// One for each pair of solids that share a face.
    pub links: Vec<CellLink>,
}

/// A solid.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CellNode {
    /// Its id in the model.
    pub cell: String,
    /// Its volume.
    pub volume: f64,
    /// Its centre of mass.
    pub centroid: [f64; 3],
    /// Whether it is material.
    pub material: bool,
    /// The names of the features that own it.
    pub owners: Vec<String>,
}

/// The faces between two solids.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CellLink {
    /// The place of one among the nodes.
    pub source: usize,
    /// That of the other, which is greater.
    pub target: usize,
    /// The area that they share.
    pub area: f64,
}

impl CellGraph {
    /// The graph of the solids among `cells`.
    pub fn of(cells: &Selection) -> Self {
        let solids = cells.clone().of_dim(3);
        let places: BTreeMap<_, usize> = solids.ids().into_iter().zip(0..).collect();
        let mut areas = BTreeMap::new();
        for face in solids.clone().closure().of_dim(2).iter() {
            if let [Some(&a), Some(&b)] = face.sides().map(|side| places.get(&side?.id()))
                && a != b
            {
                *areas.entry((a.min(b), a.max(b))).or_insert(0.0) += face.measure();
            }
        }
        let nodes = solids.iter().map(|cell| CellNode {
            cell: cell.id().to_string(),
            volume: cell.measure(),
            centroid: cell
                .mass()
                .map_or_else(|| cell.point(), |mass| mass.centroid)
                .into(),
            material: cell.is_material(),
            owners: cell
                .owners()
                .iter()
                .map(|owner| owner.name().into())
                .collect(),
        });
        let links = areas.into_iter().map(|((source, target), area)| CellLink {
            source,
            target,
            area,
        });
        Self {
            nodes: nodes.collect(),
            links: links.collect(),
        }
    }
}
