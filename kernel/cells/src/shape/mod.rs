//! Shapes, and the boundaries that they are turned into.

mod bow;
mod extrude;
mod imported;
mod outline;
mod polyhedron;
mod profile;
mod revolve;

use locule_geometry::tolerance::{REACH, SMALLEST_SIZE};
use locule_geometry::{Frame, Point, Span};
use smallvec::{SmallVec, smallvec};

pub use self::bow::Bow;
pub use self::imported::{Import, Imported};
pub(crate) use self::outline::Stencil;
use self::outline::{Outline, Side};
pub use self::profile::{Path, Profile};
use crate::operand::{Boundary, Interior, Label};
use crate::{Error, Feature};

/// The most points in one shape.
const MOST_POINTS: usize = 1_000_000;

/// A point set in a feature's own frame. Lengths are millimetres and angles degrees.
///
/// Each variant lists the names of its faces. The sides of a profile are numbered from 0 through all its
/// loops; sides that continue one line or circle make one face, named after the first.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// From the origin to `size`. Faces: `left`, `right` (x), `front`, `back` (y), `bottom`, `top` (z).
    Cuboid {
        /// The extent along x, y and z.
        size: [f64; 3],
    },
    /// About z, from z = 0. Faces: `bottom`, `wall`, `top`.
    Cylinder {
        /// Its radius.
        radius: f64,
        /// Its extent along z.
        height: f64,
    },
    /// About z, from z = 0. Either radius may be 0. Faces: `bottom`, `wall`, `top`.
    Cone {
        /// The radius at z = 0.
        radius: f64,
        /// The radius at z = `height`.
        top_radius: f64,
        /// Its extent along z.
        height: f64,
    },
    /// About the origin. Face: `wall`.
    Sphere {
        /// Its radius.
        radius: f64,
    },
    /// About z. A tube that crosses the axis gives the solid that it sweeps. Face: `wall`.
    Torus {
        /// The distance of the tube's centre from the axis.
        major_radius: f64,
        /// The radius of the tube.
        minor_radius: f64,
    },
    /// A profile in xy, from z = 0. Faces: `bottom`, `top`, `side_0` and so on.
    Extrude {
        /// The cross section.
        profile: Profile,
        /// Its extent along z.
        height: f64,
    },
    /// A profile of (r, z), turned from +x towards +y. Faces: `side_0` and so on, `start`, `end`.
    Revolve {
        /// The cross section, with r ≥ 0.
        profile: Profile,
        /// How far it turns, up to 360.
        angle: f64,
    },
    /// A solid bounded by one closed shell of planar faces. Faces: `face_0` and so on.
    Polyhedron {
        /// The corners.
        points: Vec<[f64; 3]>,
        /// For each face, its outline and then its holes, as indices of points in either direction.
        faces: Vec<Vec<Vec<usize>>>,
    },
    /// Solids that were made elsewhere. A face from STEP is named by its entity, as `#123`, and also by any name
    /// that the file gives it. Those from truck are `face_0` and so on.
    Imported(Imported),
    /// A profile in xy. Face: `sheet`.
    Sheet {
        /// The region.
        profile: Profile,
    },
    /// An open path in xy, drawn out from z = 0. Faces: `side_0` and so on.
    Wall {
        /// The path.
        path: Path,
        /// Its extent along z.
        height: f64,
    },
    /// A polyline in space, which may cross itself.
    Wire {
        /// Its corners in order.
        points: Vec<[f64; 3]>,
    },
    /// The origin.
    Point,
}

impl Shape {
    /// A box from the origin to `(x, y, z)`.
    pub fn cuboid(x: f64, y: f64, z: f64) -> Self {
        Self::Cuboid { size: [x, y, z] }
    }

    /// A cylinder about z.
    pub fn cylinder(radius: f64, height: f64) -> Self {
        Self::Cylinder { radius, height }
    }

    /// A cone or a frustum about z.
    pub fn cone(radius: f64, top_radius: f64, height: f64) -> Self {
        Self::Cone {
            radius,
            top_radius,
            height,
        }
    }

    /// A ball about the origin.
    pub fn sphere(radius: f64) -> Self {
        Self::Sphere { radius }
    }

    /// A torus about z.
    pub fn torus(major_radius: f64, minor_radius: f64) -> Self {
        Self::Torus {
            major_radius,
            minor_radius,
        }
    }

    /// A profile drawn out along z.
    pub fn extrude(profile: impl Into<Profile>, height: f64) -> Self {
        Self::Extrude {
            profile: profile.into(),
            height,
        }
    }

    /// A profile turned about z by `angle` degrees.
    pub fn revolve(profile: impl Into<Profile>, angle: f64) -> Self {
        Self::Revolve {
            profile: profile.into(),
            angle,
        }
    }

    /// A solid from planar faces without holes, each a list of indices of `points`.
    pub fn polyhedron(
        points: impl Into<Vec<[f64; 3]>>,
        faces: impl IntoIterator<Item = impl Into<Vec<usize>>>,
    ) -> Self {
        Self::Polyhedron {
            points: points.into(),
            faces: faces.into_iter().map(|face| vec![face.into()]).collect(),
        }
    }

    /// A flat sheet.
    pub fn sheet(profile: impl Into<Profile>) -> Self {
        Self::Sheet {
            profile: profile.into(),
        }
    }

    /// A sheet that stands on an open path.
    pub fn wall(path: impl Into<Path>, height: f64) -> Self {
        Self::Wall {
            path: path.into(),
            height,
        }
    }

    /// A polyline.
    pub fn wire(points: impl Into<Vec<[f64; 3]>>) -> Self {
        Self::Wire {
            points: points.into(),
        }
    }

    /// The name that a file gives to one of its faces.
    pub(crate) fn title(&self, label: Label) -> Option<&str> {
        if let Self::Imported(imported) = self {
            imported.title(label)
        } else {
            None
        }
    }

    /// The dimension of its point set, from 0 to 3.
    pub fn dim(&self) -> u8 {
        match self {
            Self::Point => 0,
            Self::Wire { .. } => 1,
            Self::Sheet { .. } | Self::Wall { .. } => 2,
            _ => 3,
        }
    }
}

/// A bad value, not yet tied to a feature.
#[derive(Debug)]
pub(crate) struct Fault {
    field: String,
    problem: String,
}

impl Fault {
    pub fn new(field: impl Into<String>, problem: impl Into<String>) -> Self {
        Self {
            field: field.into(),
            problem: problem.into(),
        }
    }

    pub fn in_feature(self, name: &str) -> Error {
        Error::Invalid {
            feature: name.to_owned(),
            field: self.field,
            problem: self.problem,
        }
    }
}

/// The boundaries of a feature's operands. One operand never meets itself; several may meet each other.
pub(crate) fn boundaries(
    feature: &Feature,
    tolerance: f64,
) -> Result<SmallVec<[Boundary; 1]>, Error> {
    let built = feature
        .checked_frame()
        .and_then(|frame| build(&feature.shape, &frame, tolerance));
    built.map_err(|fault| fault.in_feature(&feature.name))
}

fn size(field: &str, value: f64, tolerance: f64) -> Result<f64, Fault> {
    let problem = match value {
        _ if (SMALLEST_SIZE * tolerance..=REACH).contains(&value) => return Ok(value),
        _ if !value.is_finite() => "must be finite".to_owned(),
        ..=0.0 => format!("must be positive, not {value}"),
        REACH.. => format!("{value:e} is more than the limit of {REACH:e} mm"),
        _ => format!("{value:e} is less than {SMALLEST_SIZE} times the tolerance"),
    };
    Err(Fault::new(format!("shape.{field}"), problem))
}

fn placed(frame: &Frame, points: &[[f64; 3]]) -> Result<Vec<Point>, Fault> {
    match points
        .iter()
        .position(|point| !point.iter().all(|c| c.abs() <= REACH))
    {
        Some(index) => Err(Fault::new(
            format!("shape.points[{index}]"),
            format!("coordinates must be finite and within ±{REACH:e} mm"),
        )),
        None => Ok(points
            .iter()
            .map(|&[x, y, z]| frame.point(x, y, z))
            .collect()),
    }
}

fn build(shape: &Shape, frame: &Frame, tolerance: f64) -> Result<SmallVec<[Boundary; 1]>, Fault> {
    let size = |field: &str, value: f64| size(field, value, tolerance);
    let turned = |outline: Outline| revolve::solid(&outline, frame, 360.0, tolerance);
    let frustum = |bottom: f64, top: f64, height: f64| {
        let corners = [
            ([0.0, 0.0], Label::Bottom),
            ([bottom, 0.0], Label::Wall),
            ([top, height], Label::Top),
            ([0.0, height], Label::Wall),
        ];
        turned(Outline::polygon(&corners))
    };
    let wall = Label::Wall;
    let points = match shape {
        Shape::Extrude { profile, .. }
        | Shape::Revolve { profile, .. }
        | Shape::Sheet { profile } => profile.0.iter().map(Path::point_count).sum(),
        Shape::Wall { path, .. } => path.point_count(),
        Shape::Polyhedron { points, faces } => points.len().max(faces.len()),
        Shape::Wire { points } => points.len(),
        _ => 0,
    };
    if points > MOST_POINTS {
        return Err(Fault::new(
            "shape",
            format!("{points} points are more than the limit of {MOST_POINTS}"),
        ));
    }
    Ok(smallvec![match *shape {
        Shape::Cuboid { size: [x, y, z] } => {
            let (x, y, z) = (
                size("size[0]", x)?,
                size("size[1]", y)?,
                size("size[2]", z)?,
            );
            let corners = [
                ([0.0, 0.0], Label::Front),
                ([x, 0.0], Label::Right),
                ([x, y], Label::Back),
                ([0.0, y], Label::Left),
            ];
            extrude::solid(&Outline::polygon(&corners), frame, z, tolerance)
        }
        Shape::Cylinder { radius, height } =>
            frustum(size("radius", radius)?, radius, size("height", height)?)?,
        Shape::Cone {
            radius,
            top_radius,
            height,
        } => {
            let bottom = if radius == 0.0 && top_radius != 0.0 {
                0.0
            } else {
                size("radius", radius)?
            };
            frustum(
                bottom,
                if top_radius == 0.0 {
                    0.0
                } else {
                    size("top_radius", top_radius)?
                },
                size("height", height)?,
            )?
        }
        Shape::Sphere { radius } =>
            turned(Outline::disc(0.0, size("radius", radius)?, wall, tolerance))?,
        Shape::Torus {
            major_radius,
            minor_radius,
        } => {
            turned(Outline::disc(
                size("major_radius", major_radius)?,
                size("minor_radius", minor_radius)?,
                wall,
                tolerance,
            ))?
        }
        Shape::Extrude {
            ref profile,
            height,
        } => extrude::solid(
            &profile.outline(tolerance)?,
            frame,
            size("height", height)?,
            tolerance
        ),
        Shape::Revolve { ref profile, angle } =>
            revolve::solid(&profile.outline(tolerance)?, frame, angle, tolerance)?,
        Shape::Polyhedron {
            ref points,
            ref faces,
        } => polyhedron::solid(placed(frame, points)?, faces, tolerance)?,
        Shape::Sheet { ref profile } =>
            extrude::sheet(&profile.outline(tolerance)?, frame, tolerance),
        Shape::Wall { ref path, height } => extrude::wall(
            &path.open_sides(tolerance)?,
            frame,
            size("height", height)?,
            tolerance
        ),
        Shape::Imported(ref imported) => return imported.boundaries(frame, tolerance),
        Shape::Wire { ref points } => return wire(&placed(frame, points)?, tolerance),
        Shape::Point => {
            let mut boundary = Boundary::with_capacity(1, 0, 0);
            boundary.add_vertex(frame.origin);
            boundary.finish(Interior::None, tolerance)
        }
    }])
}

/// Each segment is an operand, so that the pipeline finds where the wire crosses itself.
fn wire(points: &[Point], tolerance: f64) -> Result<SmallVec<[Boundary; 1]>, Fault> {
    if points.len() < 2 {
        return Err(Fault::new(
            "shape.points",
            "a wire needs at least two points",
        ));
    }
    let segment = |(index, pair): (usize, &[Point])| {
        if (pair[1] - pair[0]).norm() < SMALLEST_SIZE * tolerance {
            return Err(Fault::new(
                format!("shape.points[{}]", index + 1),
                "repeats the point before it",
            ));
        }
        let mut boundary = Boundary::with_capacity(2, 1, 0);
        let corners = [boundary.add_vertex(pair[0]), boundary.add_vertex(pair[1])];
        boundary.add_edge(Span::segment(pair[0], pair[1]), Some(corners));
        Ok(boundary.finish(Interior::None, tolerance))
    };
    points.windows(2).enumerate().map(segment).collect()
}
