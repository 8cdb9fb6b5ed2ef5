//! Turns a feature's shape into the boundaries of its operands.

use locule_geometry::tolerance::{REACH, SMALLEST_SIZE};
use locule_geometry::{Frame, Point, Span};
use smallvec::{SmallVec, smallvec};

use super::fault::{are_in_reach, checked_size};
use super::outline::Outline;
use super::{Fault, Path, Shape, check, extrude, polyhedron, revolve};
use crate::operand::{Boundary, Interior, Label};
use crate::{Error, Feature};

/// The most points in one shape. It bounds the time and the memory that bad input can take.
const MOST_POINTS: usize = 1_000_000;

type Boundaries = SmallVec<[Boundary; 1]>;

/// The boundaries of a feature's operands. One operand never meets itself; several may meet each
/// other.
pub(crate) fn boundaries(feature: &Feature, tolerance: f64) -> Result<Boundaries, Error> {
    feature
        .checked_frame()
        .and_then(|frame| build(&feature.shape, &frame, tolerance))
        .map_err(|fault| fault.in_feature(&feature.name))
}

fn build(shape: &Shape, frame: &Frame, tolerance: f64) -> Result<Boundaries, Fault> {
    check_point_count(shape)?;
    let size = |field: &str, value: f64| checked_size(field, value, tolerance);
    let turned = |outline: Outline| revolve::solid(&outline, frame, 360.0, tolerance);
    let boundary = match shape {
        Shape::Cuboid { size: [x, y, z] } => {
            let base = cuboid_base(size("size[0]", *x)?, size("size[1]", *y)?);
            extrude::solid(&base, frame, size("size[2]", *z)?, tolerance)
        }
        Shape::Cylinder { radius, height } => {
            let radius = size("radius", *radius)?;
            turned(frustum_section(radius, radius, size("height", *height)?))?
        }
        Shape::Cone {
            radius,
            top_radius,
            height,
        } => {
            let [bottom, top] = cone_radii(*radius, *top_radius, tolerance)?;
            turned(frustum_section(bottom, top, size("height", *height)?))?
        }
        Shape::Sphere { radius } => {
            let radius = size("radius", *radius)?;
            turned(Outline::disc(0.0, radius, Label::Wall, tolerance))?
        }
        Shape::Torus {
            major_radius,
            minor_radius,
        } => {
            let major = size("major_radius", *major_radius)?;
            let minor = size("minor_radius", *minor_radius)?;
            turned(Outline::disc(major, minor, Label::Wall, tolerance))?
        }
        Shape::Extrude { profile, height } => {
            let outline = check::profile(profile, tolerance)?;
            extrude::solid(&outline, frame, size("height", *height)?, tolerance)
        }
        Shape::Revolve { profile, angle } => {
            let outline = check::profile(profile, tolerance)?;
            revolve::solid(&outline, frame, *angle, tolerance)?
        }
        Shape::Polyhedron { points, faces } => {
            polyhedron::solid(&placed(frame, points)?, faces, tolerance)?
        }
        Shape::Sheet { profile } => {
            extrude::sheet(&check::profile(profile, tolerance)?, frame, tolerance)
        }
        Shape::Wall { path, height } => {
            let sides = check::open_path(path, tolerance)?;
            extrude::wall(&sides, frame, size("height", *height)?, tolerance)
        }
        Shape::Point => {
            let mut boundary = Boundary::with_capacity(1, 0, 0);
            boundary.add_vertex(frame.origin);
            boundary.finish(Interior::None, tolerance)
        }
        Shape::Imported(imported) => return imported.boundaries(frame, tolerance),
        Shape::Wire { points } => return wire(&placed(frame, points)?, tolerance),
    };
    Ok(smallvec![boundary])
}

fn check_point_count(shape: &Shape) -> Result<(), Fault> {
    let count = match shape {
        Shape::Extrude { profile, .. }
        | Shape::Revolve { profile, .. }
        | Shape::Sheet { profile } => profile.0.iter().map(Path::point_count).sum(),
        Shape::Wall { path, .. } => path.point_count(),
        Shape::Polyhedron { points, faces } => points.len().max(faces.len()),
        Shape::Wire { points } => points.len(),
        _ => 0,
    };
    if count > MOST_POINTS {
        let problem = format!("{count} points are more than the limit of {MOST_POINTS}");
        return Err(Fault::new("shape", problem));
    }
    Ok(())
}

fn cuboid_base(x: f64, y: f64) -> Outline {
    Outline::polygon(&[
        ([0.0, 0.0], Label::Front),
        ([x, 0.0], Label::Right),
        ([x, y], Label::Back),
        ([0.0, y], Label::Left),
    ])
}

/// The checked radii of a cone. Either may be zero, but not both.
fn cone_radii(mut bottom: f64, mut top: f64, tolerance: f64) -> Result<[f64; 2], Fault> {
    // Taking the size of an apex's radius turns a negative zero into a positive one.
    if bottom == 0.0 && top != 0.0 {
        bottom = bottom.abs();
    } else {
        checked_size("radius", bottom, tolerance)?;
    }
    if top == 0.0 {
        top = top.abs();
    } else {
        checked_size("top_radius", top, tolerance)?;
    }
    Ok([bottom, top])
}

/// The outline in (r, z) that turns into a cylinder or a cone.
fn frustum_section(bottom_radius: f64, top_radius: f64, height: f64) -> Outline {
    Outline::polygon(&[
        ([0.0, 0.0], Label::Bottom),
        ([bottom_radius, 0.0], Label::Wall),
        ([top_radius, height], Label::Top),
        ([0.0, height], Label::Wall),
    ])
}

/// The checked `points` of a shape, in world coordinates.
fn placed(frame: &Frame, points: &[[f64; 3]]) -> Result<Vec<Point>, Fault> {
    if let Some(index) = points.iter().position(|point| !are_in_reach(point)) {
        return Err(Fault::new(
            format!("shape.points[{index}]"),
            format!("coordinates must be finite and within ±{REACH:e} mm"),
        ));
    }
    Ok(points
        .iter()
        .map(|&[x, y, z]| frame.point(x, y, z))
        .collect())
}

/// Each segment is an operand, so that the pipeline finds where the wire crosses itself.
fn wire(points: &[Point], tolerance: f64) -> Result<Boundaries, Fault> {
    if points.len() < 2 {
        return Err(Fault::new(
            "shape.points",
            "a wire needs at least two points",
        ));
    }
    let mut boundaries = Boundaries::new();
    for index in 1..points.len() {
        let (from, to) = (points[index - 1], points[index]);
        if (to - from).norm() < SMALLEST_SIZE * tolerance {
            return Err(Fault::new(
                format!("shape.points[{index}]"),
                "repeats the point before it",
            ));
        }
        let mut boundary = Boundary::with_capacity(2, 1, 0);
        let ends = [boundary.add_vertex(from), boundary.add_vertex(to)];
        boundary.add_edge(Span::segment(from, to), Some(ends));
        boundaries.push(boundary.finish(Interior::None, tolerance));
    }
    Ok(boundaries)
}

#[cfg(test)]
pub(super) mod tests {
    use locule_geometry::Vector;

    use super::*;

    pub const TOLERANCE: f64 = 1e-7;

    fn try_build(shape: &Shape) -> Result<Boundaries, Fault> {
        build(
            shape,
            &Frame::about(Point::origin(), Vector::z()),
            TOLERANCE,
        )
    }

    /// The boundary of the first operand of `shape`.
    pub fn built(shape: Shape) -> Boundary {
        try_build(&shape).unwrap().remove(0)
    }

    /// The numbers of vertices, edges and faces of the first operand of `shape`.
    pub fn counts(shape: Shape) -> [usize; 3] {
        let boundary = built(shape);
        [
            boundary.vertices.len(),
            boundary.edges.len(),
            boundary.faces.len(),
        ]
    }

    /// The field and the problem for which `shape` is refused.
    pub fn refusal(shape: Shape) -> String {
        try_build(&shape).unwrap_err().text()
    }

    #[test]
    fn primitives_have_no_seams() {
        assert_eq!(counts(Shape::cuboid(1.0, 2.0, 3.0)), [8, 12, 6]);
        assert_eq!(counts(Shape::cylinder(1.0, 2.0)), [0, 2, 3]);
        assert_eq!(counts(Shape::cone(1.0, 0.0, 2.0)), [1, 1, 2]);
        assert_eq!(counts(Shape::sphere(1.0)), [0, 0, 1]);
        assert_eq!(counts(Shape::torus(3.0, 1.0)), [0, 0, 1]);
        assert_eq!(counts(Shape::Point), [1, 0, 0]);
    }

    #[test]
    fn a_cone_needs_one_radius() {
        assert_eq!(
            refusal(Shape::cone(0.0, 0.0, 1.0)),
            "shape.radius: must be positive, not 0"
        );
    }

    #[test]
    fn a_wire_has_an_operand_for_each_segment() {
        let (a, b) = ([0.0; 3], [1.0; 3]);
        assert_eq!(try_build(&Shape::wire([a, b, a])).unwrap().len(), 2);
        assert_eq!(
            refusal(Shape::wire([a, b, b])),
            "shape.points[2]: repeats the point before it"
        );
    }
}
