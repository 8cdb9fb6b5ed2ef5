//! What is compared of two operands: their main directions, and their levels along each.

use locule_geometry::{Bounds, Curve, Form, Frame, Point, Vector};

use crate::operand::Boundary;

/// An operand's first so many directions stand for it.
const MOST_DIRECTIONS: usize = 12;

/// Sine of an angle. Directions of one operand that are nearer than this count once.
const SAME_DIRECTION: f64 = 0.01;

/// An operand, and how it has been moved so far.
pub(super) struct Body<'a> {
    pub boundary: &'a Boundary,
    /// mm. How far it may be from where it was meant to be.
    pub reach: f64,
    /// Its axes as they have been turned, and its centre as it has been shifted.
    pub pose: Frame,
    /// The normals of its planes and the axes of its other surfaces, before it was turned.
    directions: Vec<Vector>,
}

impl<'a> Body<'a> {
    /// `frame` is that of its feature, whose axes are directions too.
    pub fn new(boundary: &'a Boundary, frame: Frame, reach: f64) -> Self {
        let mut directions = vec![frame.z, frame.x, frame.y];
        for face in &boundary.faces {
            let has_axis = !matches!(face.surface.form, Form::Sphere { .. } | Form::Spline);
            let axis = face.surface.frame.z;
            let is_new = |known: &Vector| known.cross(&axis).norm() > SAME_DIRECTION;
            if has_axis && directions.len() < MOST_DIRECTIONS && directions.iter().all(is_new) {
                directions.push(axis);
            }
        }
        Self {
            boundary,
            reach,
            pose: Frame::WORLD.at(boundary.bounds.centre()),
            directions,
        }
    }

    pub fn size(&self) -> f64 {
        self.boundary.bounds.diameter()
    }

    pub fn directions(&self) -> impl Iterator<Item = Vector> {
        self.directions
            .iter()
            .map(|way| self.pose.vector(way.x, way.y, way.z))
    }

    /// The motion that takes it from its first place to its pose.
    pub fn motion(&self) -> Frame {
        let centre = self.boundary.bounds.centre();
        self.pose
            .at(self.pose.point(-centre.x, -centre.y, -centre.z))
    }

    /// mm. A bound on how far that moves any of its points.
    pub fn distance_moved(&self) -> f64 {
        let turn = (self.pose.x - Vector::x()).norm() + (self.pose.z - Vector::z()).norm();
        (self.pose.origin - self.boundary.bounds.centre()).norm() + 0.5 * turn * self.size()
    }

    /// The heights above `base`, along the unit vector `up`, at which something of it in `window`
    /// could touch or line up with another: vertices, centres, and the extremes of round things.
    pub fn levels(&self, base: &Point, up: &Vector, window: &Bounds) -> Vec<f64> {
        let (centre, own_up) = (self.boundary.bounds.centre(), self.pose.components(up));
        let height =
            |point: &Point| (point - centre).dot(&own_up) + (self.pose.origin - base).dot(up);
        let mut levels = Vec::new();
        let mut add = |point: &Point, radii: &[f64]| {
            levels.push(height(point));
            for radius in radii {
                levels.extend([height(point) - radius, height(point) + radius]);
            }
        };
        self.boundary.faces_near(window, |_, face| {
            let frame = &face.surface.frame;
            match face.surface.form {
                Form::Sphere { radius } => add(&frame.origin, &[radius]),
                Form::Torus { major, minor } => {
                    let rim = major * frame.z.cross(&own_up).norm();
                    add(&frame.origin, &[rim + minor, rim - minor]);
                }
                _ => {}
            }
            for &apex in &face.apexes {
                add(&self.boundary.vertices[apex as usize].point, &[]);
            }
            for &(edge, _) in &face.edges {
                let edge = &self.boundary.edges[edge as usize];
                for &end in edge.vertices.iter().flatten() {
                    add(&self.boundary.vertices[end as usize].point, &[]);
                }
                if let Curve::Conic(conic) = &edge.span.curve {
                    let [along, across] = [conic.x * conic.major, conic.y * conic.minor];
                    add(
                        &conic.centre,
                        &[along.dot(&own_up).hypot(across.dot(&own_up))],
                    );
                }
            }
        });
        levels.sort_by(f64::total_cmp);
        levels
    }
}
