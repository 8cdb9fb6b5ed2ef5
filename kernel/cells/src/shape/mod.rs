//! The shapes that users give, and how each is checked and turned into the boundary of an operand.
//!
//! `build` is the entry point. Most shapes are a plane figure that is swept: `profile` and `bow`
//! hold the figure as the user gives it, `check` turns it into a valid `outline`, and `extrude` or
//! `revolve` sweeps that. Cuboids, cylinders, cones, spheres and tori are swept outlines too.
//! `polyhedron` and `imported` make boundaries directly from faces.

mod bow;
mod build;
mod check;
mod extrude;
mod fault;
mod imported;
mod outline;
mod polyhedron;
mod profile;
mod revolve;

pub use self::bow::Bow;
pub(crate) use self::build::boundaries;
pub(crate) use self::fault::Fault;
pub use self::imported::{Import, Imported};
pub use self::profile::{Path, Profile};
use crate::operand::Label;

/// A point set in a feature's own frame. Lengths are millimetres and angles degrees.
///
/// Each variant lists the names of its faces. The sides of a profile are numbered from 0 through
/// all its loops; sides that continue one line or circle make one face, named after the first.
///
/// ```
/// use locule_cells::{Feature, Model, Path, Shape};
///
/// let mut model = Model::new();
/// model.insert(Feature::add("bar", Shape::extrude(Path::rectangle(4.0, 2.0), 10.0)))?;
/// model.insert(Feature::remove("notch", Shape::cuboid(1.0, 2.0, 5.0)))?;
/// assert!((model.material().volume() - 70.0).abs() < 1e-9);
/// # Ok::<(), locule_cells::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// From the origin to `size`. Faces: `left`, `right` (x), `front`, `back` (y), `bottom`, `top`
    /// (z).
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
        /// For each face, its outline and then its holes, as indices of points in either
        /// direction.
        faces: Vec<Vec<Vec<usize>>>,
    },
    /// Solids that were made elsewhere. A face from STEP is named by its entity, as `#123`, and
    /// also by any name that the file gives it. Those from truck are `face_0` and so on.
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
            Self::Imported(imported) => imported.dim(),
            _ => 3,
        }
    }
}
