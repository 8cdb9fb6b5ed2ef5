//! Ray casts and clearances, on a [parry](https://docs.rs/parry3d-f64) mesh.

use locule_cells::{CellId, Selection};
use locule_geometry::{Point, Vector};
use parry3d_f64::math::{Pose, Vector as ParryVector};
use parry3d_f64::query::{Ray, distance};
use parry3d_f64::shape::TriMesh;

use crate::export::ExportedBody;
use crate::{Error, Fineness, Mesh, Result};

fn to_parry(vector: &Vector) -> ParryVector {
    ParryVector::new(vector.x, vector.y, vector.z)
}

/// The skin of a selection's solids, and its other faces, ready for queries that are good to the chord tolerance.
#[derive(Clone, Debug)]
pub struct Collider<'a> {
    selection: Selection<'a>,
    mesh: TriMesh,
    /// The face of each triangle.
    faces: Vec<CellId>,
}

/// Where a ray meets a [`Collider`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// How far the ray has gone, in millimetres.
    pub distance: f64,
    /// Where it is then.
    pub point: Point,
    /// The face that it meets.
    pub face: CellId,
}

impl<'a> Collider<'a> {
    /// Meshes `selection`, which needs a face or a solid.
    pub fn of(selection: &Selection<'a>, fineness: Fineness) -> Result<Self> {
        let sides: Vec<_> = ExportedBody::all(selection, false)
            .into_iter()
            .flat_map(|body| body.sides)
            .collect();
        let mesh = Mesh::of(
            &selection
                .model()
                .select(sides.iter().map(|side| side.face.id()))?,
            fineness,
        )?;
        let (faces, triangles) = sides
            .iter()
            .flat_map(|side| {
                side.triangles(&mesh)
                    .map(|triangle| (side.face.id(), triangle))
            })
            .unzip();
        let mesh = TriMesh::new(
            mesh.points
                .iter()
                .map(|point| to_parry(&point.coords))
                .collect(),
            triangles,
        );
        let mesh = mesh.map_err(|_| Error::Export("the selection has no face or solid".into()))?;
        Ok(Self {
            selection: selection.clone(),
            mesh,
            faces,
        })
    }

    /// The mesh, with its triangles anticlockwise as seen from outside.
    pub fn trimesh(&self) -> &TriMesh {
        &self.mesh
    }

    /// The first face that a ray meets, from outside or from inside.
    pub fn cast(&self, origin: impl Into<Point>, direction: impl Into<Vector>) -> Option<Hit> {
        let (origin, direction) = (origin.into(), direction.into().try_normalize(0.0)?);
        origin
            .iter()
            .chain(&direction)
            .all(|part| part.is_finite())
            .then_some(())?;
        let ray = Ray::new(to_parry(&origin.coords), to_parry(&direction));
        let (triangle, distance) =
            self.mesh
                .bvh()
                .cast_ray(&ray, f64::MAX, |triangle, nearest| {
                    parry3d_f64::query::RayCast::cast_local_ray(
                        &self.mesh.triangle(triangle),
                        &ray,
                        nearest,
                        false,
                    )
                })?;
        Some(Hit {
            distance,
            point: origin + direction * distance,
            face: self.faces[triangle as usize],
        })
    }

    /// The least distance between the two. It is exactly zero if they share a cell, or one that bounds theirs.
    pub fn clearance(&self, other: &Self) -> f64 {
        if !(self.selection.clone().closure() & other.selection.clone().closure()).is_empty() {
            return 0.0;
        }
        distance(&Pose::IDENTITY, &self.mesh, &Pose::IDENTITY, &other.mesh)
            .map_or(f64::NAN, |found| found.distance)
    }
}
