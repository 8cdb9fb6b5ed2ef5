//! The stock: what the part is cut from.

use std::f64::consts::TAU;

use locule_cells::{Feature, Nature, Shape};
use locule_geometry::sorting::CompactSort;
use locule_geometry::{Form, Frame, Point, Surface, Vector, intersect_curve_surface};

use crate::part::{Face, Part};
use crate::tolerance::{ALIGNED, descending};
use crate::{Error, Result};

/// How many of a part's main directions are tried as axes.
const DIRECTIONS_TRIED: usize = 8;
/// A stock may be this many times the smallest one, if it shares more area with the part.
const ROOMIEST: f64 = 1.6;

/// A box, a cylinder or any other solid around a part.
#[derive(Clone, Debug)]
pub struct Stock {
    feature: Feature,
    pub(crate) hull: Hull,
}

/// A box or a cylinder, from z = 0 of its frame. The axis of a cylinder is z, and a box starts at the origin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hull {
    pub frame: Frame,
    pub size: Vector,
    pub is_round: bool,
}

impl Hull {
    fn volume(&self) -> f64 {
        self.size.product()
            * if self.is_round {
                std::f64::consts::FRAC_PI_4
            } else {
                1.0
            }
    }

    pub fn axes(&self) -> [Vector; 3] {
        [self.frame.x, self.frame.y, self.frame.z]
    }

    /// Whether `direction` is along one of its axes.
    pub fn is_along(&self, direction: &Vector) -> bool {
        self.axes()
            .iter()
            .any(|axis| axis.cross(direction).norm() <= ALIGNED)
    }

    /// Whether a face with this normal is square to it.
    pub fn is_square(&self, normal: &Vector) -> bool {
        self.is_along(normal) || self.is_round && normal.dot(&self.frame.z).abs() <= ALIGNED
    }

    pub fn centre(&self) -> Point {
        let half = 0.5 * self.size;
        if self.is_round {
            self.frame.point(0.0, 0.0, half.z)
        } else {
            self.frame.point(half.x, half.y, half.z)
        }
    }

    /// The least and the greatest of `direction · (p − origin)` over it.
    pub fn extent(&self, origin: &Point, direction: &Vector) -> [f64; 2] {
        let along = self
            .frame
            .components(direction)
            .component_mul(&self.size)
            .abs();
        let half = 0.5
            * (along.z
                + if self.is_round {
                    along.xy().norm()
                } else {
                    along.x + along.y
                });
        [-half, half].map(|side| side + (self.centre() - origin).dot(direction))
    }

    /// The area of the part's faces that lie on it.
    fn contact(&self, part: &Part) -> f64 {
        let lies = |face: &&Face| match (face.facing(), face.surface.form) {
            (Some(normal), _) => {
                self.is_along(&normal) && self.extent(&face.inner(), &normal)[1] <= part.slack
            }
            (_, Form::Cylinder { .. }) if self.is_round => {
                face.surface.deviation(
                    &Surface::cylinder(self.frame, 0.5 * self.size.x),
                    &face.bounds,
                ) <= part.slack
            }
            _ => false,
        };
        part.faces.iter().filter(lies).map(|face| face.area).sum()
    }

    fn padded(self, margin: f64) -> Self {
        let across = if self.is_round { 0.0 } else { -margin };
        let frame = self.frame.at(self.frame.point(across, across, -margin));
        Self {
            frame,
            size: self.size.add_scalar(2.0 * margin),
            ..self
        }
    }

    fn stock(self) -> Stock {
        let (Frame { origin, x, z, .. }, size) = (self.frame, self.size);
        let shape = if self.is_round {
            Shape::cylinder(0.5 * size.x, size.z)
        } else {
            Shape::cuboid(size.x, size.y, size.z)
        };
        let mut feature = Feature::add("stock", shape);
        (feature.origin, feature.z, feature.x) = (origin, z, Some(x));
        Stock {
            feature,
            hull: self,
        }
    }
}

/// The normals and axes of the part's faces, by the area that has each.
fn directions(part: &Part) -> Vec<Vector> {
    let mut found: Vec<(Vector, f64)> = Vec::new();
    let mut faces: Vec<&Face> = part
        .faces
        .iter()
        .filter(|face| face.surface.axis().is_some())
        .collect();
    faces.compact_sort_by_key(|face| (!face.surface.is_plane(), descending(face.area)));
    for face in faces {
        match found
            .iter_mut()
            .find(|known| known.0.cross(&face.surface.frame.z).norm() <= ALIGNED)
        {
            Some(known) => known.1 += face.area,
            None => found.push((face.surface.frame.z, face.area)),
        }
    }
    found.compact_sort_by_key(|known| descending(known.1));
    found
        .into_iter()
        .take(DIRECTIONS_TRIED)
        .map(|known| known.0)
        .collect()
}

fn boxes(part: &Part) -> Vec<Hull> {
    let (directions, mut frames) = (directions(part), Vec::<Frame>::new());
    for (index, z) in directions.iter().enumerate() {
        for x in directions[index + 1..]
            .iter()
            .filter(|x| z.dot(x).abs() <= ALIGNED || index == 0)
        {
            let frame = Frame::new(Point::origin(), *z, *x);
            let has = |known: &Frame, way: Vector| known.components(&way).amax() >= ALIGNED.cos();
            if !frames
                .iter()
                .any(|known| has(known, frame.x) && has(known, frame.z))
            {
                frames.push(frame);
            }
        }
    }
    if frames.is_empty() {
        // All its faces have one axis, so a direction across that has to come from where they are.
        let z = directions.first().copied().unwrap_or(Vector::z());
        let centres: Vec<Point> = part
            .faces
            .iter()
            .filter(|face| face.is_round())
            .map(|face| face.surface.frame.origin)
            .collect();
        let chords = centres
            .iter()
            .flat_map(|a| centres.iter().map(move |b| z.cross(&(a - b))));
        let longest = chords
            .filter(|chord| chord.norm() > part.slack)
            .min_by_key(|chord| descending(chord.norm()));
        frames.push(longest.map_or(Frame::about(Point::origin(), z), |x| {
            Frame::new(Point::origin(), z, x)
        }));
    }
    let around = |frame: Frame| {
        let mut axes =
            [frame.x, frame.y, frame.z].map(|axis| (axis, part.extent(0..part.faces.len(), &axis)));
        axes.compact_sort_by_key(|(_, [low, high])| descending(high - low));
        if axes[0].0.cross(&axes[1].0).dot(&axes[2].0) < 0.0 {
            axes[1] = (-axes[1].0, [-axes[1].1[1], -axes[1].1[0]]);
        }
        let origin = axes
            .iter()
            .fold(Point::origin(), |origin, (axis, [low, _])| {
                origin + axis * *low
            });
        let frame = Frame {
            origin,
            x: axes[0].0,
            y: axes[1].0,
            z: axes[2].0,
        };
        Hull {
            frame,
            size: axes.map(|(_, [low, high])| high - low).into(),
            is_round: false,
        }
    };
    frames.into_iter().map(around).collect()
}

/// The smallest cylinder about an axis that holds the part.
fn cylinder(part: &Part, axis: &Frame) -> Hull {
    const SPOKES: u32 = 90;
    let from_axis = |point: &Point| axis.local(point).xy().norm();
    let swept = |face: &Face| match face.surface.form {
        Form::Sphere { radius } => Some(radius),
        Form::Torus { major, minor } => Some(major + minor),
        _ => None,
    };
    let sampled = part
        .faces
        .iter()
        .flat_map(|face| face.points.iter().chain(&face.probes));
    let widest = part
        .faces
        .iter()
        .enumerate()
        .filter(|(_, face)| swept(face).is_some() && !face.reversed)
        .map(|(index, face)| {
            let centre = face.surface.frame.origin;
            let out = axis.spoke(axis.azimuth(
                &(if from_axis(&centre) > part.slack {
                    centre
                } else {
                    face.inner()
                } - axis.origin),
            ));
            part.reach(index, &out) - axis.origin.coords.dot(&out)
        });
    let splines = part
        .faces
        .iter()
        .enumerate()
        .filter(|(_, face)| face.surface.spline().is_some());
    // A spline is within the polygon of its reaches.
    let spokes = || (0..SPOKES).map(|spoke| axis.spoke(TAU * f64::from(spoke) / f64::from(SPOKES)));
    let reaches = splines.flat_map(|(index, _)| {
        spokes().map(move |out| part.reach(index, &out) - axis.origin.coords.dot(&out))
    });
    let widest = widest.chain(reaches.map(|reach| reach / (0.5 * TAU / f64::from(SPOKES)).cos()));
    let mut radius = sampled.map(from_axis).chain(widest).fold(0.0, f64::max);
    // An edge may bulge between its samples.
    let mut margin = part.slack;
    let crosses = |radius: f64| {
        let wall = Surface::cylinder(*axis, radius + 2.0 * part.slack);
        part.edges.iter().any(|edge| {
            !intersect_curve_surface(&edge.span, &wall, part.slack)
                .contacts()
                .is_empty()
        })
    };
    while crosses(radius) {
        margin *= 2.0;
        radius += margin;
    }
    let [low, high] = part.extent(0..part.faces.len(), &axis.z);
    let frame = axis.at(axis.origin + axis.z * (low - axis.origin.coords.dot(&axis.z)));
    Hull {
        frame,
        size: Vector::new(2.0 * radius, 2.0 * radius, high - low),
        is_round: true,
    }
}

/// Cylinders about the axes of the largest faces that bulge.
fn cylinders(part: &Part) -> Vec<Hull> {
    let mut faces: Vec<&Face> = part
        .faces
        .iter()
        .filter(|face| face.is_round() && !face.reversed)
        .collect();
    faces.compact_sort_by_key(|face| descending(face.area));
    let main = directions(part);
    let about = |face: &Face| {
        let frame = face.surface.frame;
        let z = if matches!(face.surface.form, Form::Sphere { .. }) {
            main.first().copied().unwrap_or(frame.z)
        } else {
            frame.z
        };
        let x = main.iter().find(|x| x.dot(&z).abs() <= ALIGNED);
        cylinder(
            part,
            &x.map_or(Frame::about(frame.origin, z), |x| {
                Frame::new(frame.origin, z, *x)
            }),
        )
    };
    faces.into_iter().take(3).map(about).collect()
}

/// Of those that are not much too large, the one that has most of the part's faces for its own.
fn best(part: &Part, hulls: Vec<Hull>) -> Hull {
    let least = hulls.iter().map(Hull::volume).fold(f64::INFINITY, f64::min);
    let rank = |hull: &&Hull| {
        (
            hull.volume() > ROOMIEST * least,
            descending(hull.contact(part) + part.slack),
            -descending(hull.volume()),
        )
    };
    *hulls.iter().min_by_key(rank).unwrap_or(&hulls[0])
}

impl Stock {
    /// The box or the cylinder that fits `part` best, in any pose.
    pub fn fit(part: &Part) -> Self {
        best(part, [boxes(part), cylinders(part)].concat()).stock()
    }

    /// The box that fits `part` best.
    pub fn fit_box(part: &Part) -> Self {
        best(part, boxes(part)).stock()
    }

    /// The cylinder that fits `part` best, about the axis of one of its faces or of its box.
    pub fn fit_cylinder(part: &Part) -> Self {
        let hull = best(part, boxes(part));
        let axes = hull.axes();
        let about =
            |k: usize| cylinder(part, &Frame::new(hull.centre(), axes[k], axes[(k + 1) % 3]));
        best(
            part,
            cylinders(part)
                .into_iter()
                .chain((0..3).map(about))
                .collect(),
        )
        .stock()
    }

    /// Any solid, such as a casting, in its place. Its name and nature are not used.
    pub fn new(feature: Feature) -> Result<Self> {
        let mut feature = feature;
        (feature.name, feature.nature) = ("stock".into(), Nature::Add);
        Ok(Self {
            hull: Self::fit(&Part::of(feature.clone(), "stock")?).hull,
            feature,
        })
    }

    /// The box or the cylinder around it, with `allowance` millimetres more on every side.
    pub fn with_allowance(self, allowance: f64) -> Result<Self> {
        if !(allowance >= 0.0 && allowance.is_finite()) {
            return Err(Error::invalid(
                "allowance",
                format!("must be a length of zero or more, not {allowance}"),
            ));
        }
        Ok(self.hull.padded(allowance).stock())
    }

    /// The feature that adds it to a model.
    pub fn feature(&self) -> &Feature {
        &self.feature
    }

    /// For each face of `part`, whether it is a face of the stock that nothing has cut.
    pub(crate) fn shares(&self, part: &Part) -> Result<Vec<bool>> {
        let own = Part::of(self.feature.clone(), "stock")?;
        let shared = |face: &Face| {
            let holds = |index: usize| own.region(index).distance(&face.inner()) <= part.slack;
            own.faces
                .iter()
                .enumerate()
                .any(|(index, other)| face.lies_on(other, part.slack) && holds(index))
        };
        Ok(part.faces.iter().map(shared).collect())
    }
}
