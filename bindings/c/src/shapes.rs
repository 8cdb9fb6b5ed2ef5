//! Shapes.

use std::ffi::c_char;

use locule::{Bow, Path, Profile, Shape};

use crate::model::LoculeModel;
use crate::status::{LoculeStatus, Result, give, handle, invalid, many, one};

/// A shape in its own coordinates. Its sizes are checked when a feature of it enters a model.
pub struct LoculeShape(pub Shape);

unsafe fn make(out: *mut *mut LoculeShape, shape: impl FnOnce() -> Result<Shape>) -> LoculeStatus {
    unsafe { give(out, || shape().map(|shape| handle(LoculeShape(shape)))) }
}

unsafe fn triples(numbers: *const f64, count: usize, name: &str) -> Result<Vec<[f64; 3]>> {
    unsafe { many(numbers.cast(), count, name) }.map(<[_]>::to_vec)
}

/// Items that follow each other in lists of these sizes.
unsafe fn lists<T: Clone>(
    items: *const T,
    sizes: *const usize,
    count: usize,
    name: &str,
) -> Result<Vec<Vec<T>>> {
    let sizes = unsafe { many(sizes, count, "sizes") }?;
    let total = sizes
        .iter()
        .try_fold(0usize, |sum, size| sum.checked_add(*size))
        .ok_or_else(|| invalid("sizes are too large"))?;
    let mut rest = unsafe { many(items, total, name) }?;
    Ok(sizes
        .iter()
        .map(|size| rest.split_off(..*size).unwrap_or_default().to_vec())
        .collect())
}

unsafe fn profile(corners: *const f64, sizes: *const usize, loops: usize) -> Result<Profile> {
    Ok(Profile(
        unsafe { lists(corners.cast::<[f64; 3]>(), sizes, loops, "corners") }?
            .into_iter()
            .map(Path::from_iter)
            .collect(),
    ))
}

/// A box from the origin to (x, y, z).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_shape_cuboid(
    x: f64,
    y: f64,
    z: f64,
    out: *mut *mut LoculeShape,
) -> LoculeStatus {
    unsafe { make(out, || Ok(Shape::cuboid(x, y, z))) }
}

/// A cylinder that stands on the origin, along z.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_shape_cylinder(
    radius: f64,
    height: f64,
    out: *mut *mut LoculeShape,
) -> LoculeStatus {
    unsafe { make(out, || Ok(Shape::cylinder(radius, height))) }
}

/// A cone that stands on the origin, along z.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_shape_cone(
    radius: f64,
    top_radius: f64,
    height: f64,
    out: *mut *mut LoculeShape,
) -> LoculeStatus {
    unsafe { make(out, || Ok(Shape::cone(radius, top_radius, height))) }
}

/// A ball about the origin.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_shape_sphere(
    radius: f64,
    out: *mut *mut LoculeShape,
) -> LoculeStatus {
    unsafe { make(out, || Ok(Shape::sphere(radius))) }
}

/// A ring about z.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_shape_torus(
    major_radius: f64,
    minor_radius: f64,
    out: *mut *mut LoculeShape,
) -> LoculeStatus {
    unsafe { make(out, || Ok(Shape::torus(major_radius, minor_radius))) }
}

/// A profile drawn along z. It has `loops` loops, the outer one first, with `sizes[k]` corners each. A corner is three
/// numbers: x, y, and the bulge of the side that starts there, which is the tangent of a quarter of its arc.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_shape_extrude(
    corners: *const f64,
    sizes: *const usize,
    loops: usize,
    height: f64,
    out: *mut *mut LoculeShape,
) -> LoculeStatus {
    unsafe {
        make(out, || {
            Ok(Shape::extrude(profile(corners, sizes, loops)?, height))
        })
    }
}

/// A profile of radii and heights, turned about z.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_shape_revolve(
    corners: *const f64,
    sizes: *const usize,
    loops: usize,
    angle: f64,
    out: *mut *mut LoculeShape,
) -> LoculeStatus {
    unsafe {
        make(out, || {
            Ok(Shape::revolve(profile(corners, sizes, loops)?, angle))
        })
    }
}

/// A copy of an extrusion, a revolution, a sheet or a wall, in which the side from one `corner` of one `loop_index` is a
/// spline. The `count` pairs of `points` lie between its ends. It passes `through` them, or else has them as controls.
/// In a loop of one corner it is smooth and closed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_shape_with_spline(
    shape: *const LoculeShape,
    loop_index: usize,
    corner: usize,
    points: *const f64,
    count: usize,
    through: bool,
    out: *mut *mut LoculeShape,
) -> LoculeStatus {
    let changed = || {
        let mut shape = unsafe { one(shape, "shape") }?.0.clone();
        let points = unsafe { many(points.cast::<[f64; 2]>(), count, "points") }?.to_vec();
        let path = match &mut shape {
            Shape::Extrude { profile, .. }
            | Shape::Revolve { profile, .. }
            | Shape::Sheet { profile } => profile.0.get_mut(loop_index),
            Shape::Wall { path, .. } if loop_index == 0 => Some(path),
            _ => None,
        };
        let path = path
            .filter(|path| corner < path.points.len())
            .ok_or_else(|| invalid("the shape has no such corner"))?;
        path.splines.insert(
            corner,
            if through {
                Bow::Through(points)
            } else {
                Bow::Controls(points)
            },
        );
        Ok(shape)
    };
    unsafe { make(out, changed) }
}

/// A profile without thickness.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_shape_sheet(
    corners: *const f64,
    sizes: *const usize,
    loops: usize,
    out: *mut *mut LoculeShape,
) -> LoculeStatus {
    unsafe { make(out, || Ok(Shape::sheet(profile(corners, sizes, loops)?))) }
}

/// One path of `count` corners, drawn along z without thickness.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_shape_wall(
    corners: *const f64,
    count: usize,
    height: f64,
    out: *mut *mut LoculeShape,
) -> LoculeStatus {
    unsafe {
        make(out, || {
            Ok(Shape::wall(
                Path::from_iter(triples(corners, count, "corners")?),
                height,
            ))
        })
    }
}

/// A solid with `count` points of three numbers, and `faces` flat faces. Each has `sizes[k]` of the `indices`, which
/// go round it anticlockwise as seen from outside.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_shape_polyhedron(
    points: *const f64,
    count: usize,
    indices: *const usize,
    sizes: *const usize,
    faces: usize,
    out: *mut *mut LoculeShape,
) -> LoculeStatus {
    unsafe {
        make(out, || {
            Ok(Shape::polyhedron(
                triples(points, count, "points")?,
                lists(indices, sizes, faces, "indices")?,
            ))
        })
    }
}

/// Straight lines through `count` points of three numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_shape_wire(
    points: *const f64,
    count: usize,
    out: *mut *mut LoculeShape,
) -> LoculeStatus {
    unsafe { make(out, || Ok(Shape::wire(triples(points, count, "points")?))) }
}

/// The origin alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_shape_point(out: *mut *mut LoculeShape) -> LoculeStatus {
    unsafe { make(out, || Ok(Shape::Point)) }
}

/// The solids of a STEP file: all of them if `part` is NULL, or those at that path in its assembly.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_shape_read_step(
    path: *const c_char,
    part: *const c_char,
    out: *mut *mut LoculeShape,
) -> LoculeStatus {
    unsafe { crate::step::locule_shape_read_step_with(path, part, 0, std::ptr::null_mut(), out) }
}

/// A copy of the solids among some cells.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_shape_of_cells(
    model: *const LoculeModel,
    ids: *const u64,
    count: usize,
    out: *mut *mut LoculeShape,
) -> LoculeStatus {
    unsafe {
        make(out, || {
            one(model, "model")?.with_cells(many(ids, count, "ids")?, |cells| Ok(cells.to_shape()?))
        })
    }
}

/// Frees a shape.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_shape_free(shape: *mut LoculeShape) {
    drop((!shape.is_null()).then(|| unsafe { Box::from_raw(shape) }));
}
