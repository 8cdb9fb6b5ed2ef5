//! Meshes and files.

use std::ffi::c_char;

use locule::{Export, FileError, Fineness, Mesh, Scene, Selection};

use crate::lists::{lend, reclaim};
use crate::model::LoculeModel;
use crate::status::{Failure, LoculeStatus, Result, give, guard, invalid, many, one, text};

/// Triangles. Neighbouring faces share their points exactly.
#[repr(C)]
pub struct LoculeMesh {
    /// Three numbers for each point.
    pub points: *const f64,
    /// How many points there are.
    pub point_count: usize,
    /// Three places among the points for each triangle. On the skin of solids they go anticlockwise from outside.
    pub triangles: *const u32,
    /// The id of each triangle's face.
    pub faces: *const u64,
    /// How many triangles there are.
    pub triangle_count: usize,
}

pub fn in_file(path: &str, error: FileError) -> Failure {
    let (is_named, Failure(status, message)) =
        (matches!(error, FileError::Io { .. }), error.into());
    Failure(
        status,
        if is_named {
            message
        } else {
            format!("{path}: {message}")
        },
    )
}

fn fineness(chord: f64) -> Result<Fineness> {
    match chord {
        0.0 => Ok(Fineness::default()),
        _ if chord > 0.0 && chord.is_finite() => Ok(Fineness::chord(chord)),
        _ => Err(invalid("chord is neither 0 nor a positive number")),
    }
}

/// Triangles within `chord` of the skin of the solids among some cells, or else of their faces. With 0 it is 1/5000 of
/// their diagonal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_cells_mesh(
    model: *const LoculeModel,
    ids: *const u64,
    count: usize,
    chord: f64,
    out: *mut LoculeMesh,
) -> LoculeStatus {
    let mesh = |cells: Selection| Ok(Mesh::skin(&cells, fineness(chord)?)?);
    let flat = |mesh: Mesh| {
        let (faces, triangles): (Vec<u64>, Vec<[u32; 3]>) = mesh
            .faces
            .iter()
            .flat_map(|(face, triangles)| {
                triangles.iter().map(|corners| (face.to_bits(), *corners))
            })
            .unzip();
        let points = lend(
            mesh.points
                .iter()
                .flat_map(|point| <[f64; 3]>::from(*point))
                .collect(),
        );
        LoculeMesh {
            points,
            point_count: mesh.points.len(),
            triangle_count: faces.len(),
            triangles: lend(triangles.into_flattened()),
            faces: lend(faces),
        }
    };
    unsafe {
        give(out, || {
            one(model, "model")?
                .with_cells(many(ids, count, "ids")?, mesh)
                .map(flat)
        })
    }
}

/// Frees the lists of a mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_mesh_free(mesh: *mut LoculeMesh) {
    if let Some(mesh) = unsafe { mesh.as_mut() } {
        let (points, triangles) = (
            std::mem::take(&mut mesh.point_count),
            std::mem::take(&mut mesh.triangle_count),
        );
        unsafe {
            reclaim(&mut mesh.points, 3 * points);
            reclaim(&mut mesh.triangles, 3 * triangles);
            reclaim(&mut mesh.faces, triangles);
        }
    }
}

/// Writes some cells as .step, .stl, .obj, .glb, .vtu, .msh or .html, by the ending of `path`, whole or not at all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_cells_write(
    model: *const LoculeModel,
    ids: *const u64,
    count: usize,
    path: *const c_char,
    chord: f64,
) -> LoculeStatus {
    guard(|| unsafe {
        let (path, fineness) = (text(path, "path")?, fineness(chord)?);
        one(model, "model")?.with_cells(many(ids, count, "ids")?, |cells| {
            Export::of(cells)
                .fineness(fineness)
                .write(path)
                .map_err(|error| in_file(path, error))
        })
    })
}

/// The model of a scene, or of a STEP file with a feature for each part.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_read(
    path: *const c_char,
    out: *mut *mut LoculeModel,
) -> LoculeStatus {
    unsafe { crate::step::locule_model_read_with(path, 0, std::ptr::null_mut(), out) }
}

/// Saves the features of a model as a scene.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_write(
    model: *const LoculeModel,
    path: *const c_char,
) -> LoculeStatus {
    guard(|| unsafe {
        let path = text(path, "path")?;
        one(model, "model")?.read(|model| {
            Scene::of(model)
                .write(path)
                .map_err(|error| in_file(path, error))
        })
    })
}
