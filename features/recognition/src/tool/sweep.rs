//! The two ways to sweep an outline, and what a face looks like in the outline's plane.

use locule_geometry::planar::{Circle, Line, Vector2};
use locule_geometry::{Conic, Curve, Form, Frame, Point, Span, Surface, Vector};

use crate::outline::{On, Segment};
use crate::part::Face;
use crate::tolerance::ALIGNED;

/// Along z, with the outline in (x, y); or about z, with the outline in (r, z).
#[derive(Clone, Copy, Debug)]
pub struct Sweep {
    pub frame: Frame,
    pub is_turned: bool,
}

/// What a face is to a sweep.
#[derive(Clone, Copy, Debug)]
pub enum Role {
    /// A wall whose air is in this half plane.
    Flat(Line),
    /// A wall whose air is inside the circle.
    Hollow(Circle),
    /// A wall whose air is outside the circle.
    Bulging(Circle),
    /// The lower (0) or upper (1) end, at a height.
    Floor(usize, f64),
}

impl Sweep {
    pub fn along(frame: Frame) -> Self {
        Self {
            frame,
            is_turned: false,
        }
    }

    pub fn about(frame: Frame) -> Self {
        Self {
            frame,
            is_turned: true,
        }
    }

    pub fn spot(&self, point: &Point) -> Vector2 {
        let local = self.frame.local(point);
        if self.is_turned {
            Vector2::new(local.xy().norm(), local.z)
        } else {
            local.xy()
        }
    }

    /// The height or the angle of `point`.
    pub fn level(&self, point: &Point) -> f64 {
        let offset = point - self.frame.origin;
        if self.is_turned {
            self.frame.azimuth(&offset)
        } else {
            offset.dot(&self.frame.z)
        }
    }

    /// The frame whose xy plane holds the outline at `level`.
    pub fn plane(&self, level: f64) -> Frame {
        let frame = &self.frame;
        if !self.is_turned {
            return frame.at(frame.point(0.0, 0.0, level));
        }
        let x = frame.spoke(level);
        Frame {
            origin: frame.origin,
            x,
            y: frame.z,
            z: x.cross(&frame.z),
        }
    }

    pub fn point(&self, spot: &Vector2, level: f64) -> Point {
        self.plane(level).point(spot.x, spot.y, 0.0)
    }

    /// `vector` at `point`, in the outline's plane.
    pub fn way(&self, vector: &Vector, point: &Point) -> Vector2 {
        self.plane(self.level(point)).components(vector).xy()
    }

    pub fn role(&self, face: &Face, slack: f64) -> Option<Role> {
        let (inner, surface, size) = (face.inner(), &face.surface, face.bounds.diameter());
        let is_slight = |angle: f64| angle.abs() * size <= slack && angle.abs() <= 10.0 * ALIGNED;
        let is_parallel = is_slight(surface.frame.z.cross(&self.frame.z).norm());
        let flat = || {
            Role::Flat(Line::through(
                &self.spot(&inner),
                -self.way(&face.normal(&inner), &inner).normalize(),
            ))
        };
        let round = |centre: Vector2, radius: f64| {
            (if face.reversed {
                Role::Hollow
            } else {
                Role::Bulging
            })(Circle { centre, radius })
        };
        // The point of the face's own axis that is nearest the face.
        let hub = self.spot(&surface.frame.point(0.0, 0.0, surface.frame.local(&inner).z));
        let centre = self.spot(&surface.frame.origin);
        match (self.is_turned, surface.form) {
            (false, Form::Plane) if is_parallel => Some(Role::Floor(
                usize::from(face.normal(&inner).dot(&self.frame.z) < 0.0),
                self.level(&inner),
            )),
            (false, Form::Plane) => is_slight(surface.frame.z.dot(&self.frame.z)).then(flat),
            (false, Form::Cylinder { radius }) => is_parallel.then(|| round(hub, radius)),
            (true, Form::Plane) => is_parallel.then(|| {
                let normal = Vector2::y() * -face.normal(&inner).dot(&self.frame.z).signum();
                Role::Flat(Line::through(&self.spot(&inner), normal))
            }),
            (true, Form::Cylinder { .. } | Form::Cone { .. }) => {
                (is_parallel && hub.x <= slack).then(flat)
            }
            (true, Form::Sphere { radius }) => {
                (centre.x <= slack).then(|| round(Vector2::new(0.0, centre.y), radius))
            }
            (true, Form::Torus { major, minor }) => (is_parallel && centre.x <= slack)
                .then(|| round(Vector2::new(major, centre.y), minor)),
            _ => None,
        }
    }

    /// A line, or a circle about the direction of the sweep, as one or two sides.
    pub fn sides(&self, span: &Span, forward: bool) -> Option<Vec<Segment>> {
        let (from, to) = (
            self.spot(&span.tip(forward)),
            self.spot(&span.tip(!forward)),
        );
        match &span.curve {
            Curve::Line { .. } => Some(vec![Segment::straight(from, to, On::VirtualFace)]),
            Curve::Conic(conic)
                if conic.is_circle() && conic.axis().cross(&self.frame.z).norm() <= ALIGNED =>
            {
                let sign = if forward == (conic.axis().dot(&self.frame.z) > 0.0) {
                    1.0
                } else {
                    -1.0
                };
                let circle = Circle {
                    centre: self.spot(&conic.centre),
                    radius: conic.major,
                };
                let (arc, middle) = (
                    Some((circle, 0.5 * sign * (span.end - span.start))),
                    self.spot(&span.curve.point(span.at(0.5))),
                );
                Some(vec![
                    Segment {
                        from,
                        to: middle,
                        arc,
                        tag: On::VirtualFace,
                    },
                    Segment {
                        from: middle,
                        to,
                        arc,
                        tag: On::VirtualFace,
                    },
                ])
            }
            _ => None,
        }
    }

    /// `side` at one level.
    pub fn rim(&self, side: &Segment, level: f64) -> Span {
        let plane = self.plane(level);
        let place = |spot: Vector2| plane.point(spot.x, spot.y, 0.0);
        let Some((circle, sweep)) = side.arc else {
            return Span::segment(place(side.from), place(side.to));
        };
        let x = (place(side.from) - place(circle.centre)).normalize();
        Span::arc(
            Conic::circle(
                place(circle.centre),
                x,
                plane.z.cross(&x) * sweep.signum(),
                circle.radius,
            ),
            sweep.abs(),
        )
    }

    /// The path of `spot` through a range.
    pub fn track(&self, spot: &Vector2, [low, high]: [f64; 2]) -> Span {
        if !self.is_turned {
            return Span::segment(self.point(spot, low), self.point(spot, high));
        }
        let plane = self.plane(low);
        Span::arc(
            Conic::circle(plane.point(0.0, spot.y, 0.0), plane.x, -plane.z, spot.x),
            high - low,
        )
    }

    /// The surface that `side` sweeps.
    pub fn surface(&self, side: &Segment, slack: f64) -> Surface {
        let (frame, way) = (&self.frame, side.to - side.from);
        let raised = |height: f64| frame.at(frame.point(0.0, 0.0, height));
        match (self.is_turned, side.arc) {
            (false, Some((circle, _))) => {
                Surface::cylinder(frame.at(self.point(&circle.centre, 0.0)), circle.radius)
            }
            (false, None) => {
                let normal = side.normal(0.0);
                Surface::plane(Frame::new(
                    self.point(&side.from, 0.0),
                    frame.vector(normal.x, normal.y, 0.0),
                    frame.z,
                ))
            }
            (true, Some((Circle { centre, radius }, _))) if centre.x.abs() <= slack => {
                Surface::sphere(raised(centre.y).origin, radius)
            }
            (true, Some((Circle { centre, radius }, _))) => {
                Surface::torus(raised(centre.y), centre.x, radius)
            }
            (true, None) if way.y.abs() <= slack => Surface::plane(raised(side.from.y)),
            (true, None) if way.x.abs() <= slack => {
                Surface::cylinder(raised(side.from.y), side.from.x)
            }
            (true, None) => Surface::cone(raised(side.from.y), side.from.x, way.x, way.y),
        }
    }
}
