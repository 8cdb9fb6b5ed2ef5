//! Chamfers and rounds of straight and circular edges.
//!
//! Both are worked out in a plane across the edge, with the edge at the origin. There each of its two faces is a
//! line or a circle, and the blend is the three-sided region between them. It is drawn along the edge or turned
//! about its axis, and removes on a convex edge and adds on a concave one.

use locule_cells::{Cell, Geometry, Nature, Shape};
use locule_geometry::sorting::CompactSort;
use locule_geometry::tolerance::{DEFAULT, PARALLEL};
use locule_geometry::{Curve, Form, Frame, Point, Span, Surface, Vector};
use locule_reasoning::{Fault, Gap, Value, solve};
use nalgebra::{Rotation2, Vector2};

use super::{Built, Builtin, optional};
use crate::geometry::Meeting;
use crate::tolerance::{SMOOTH, STRAIGHT, TANGENT};
use crate::{Body, Input, Parameter};

pub(super) const CHAMFER: Builtin = Builtin {
    name: "chamfer",
    parameters: || {
        vec![
            Parameter::new("edge"),
            Parameter::length("distance"),
            optional("second_distance"),
        ]
    },
    build: |input| {
        let first = input.size("distance")?;
        let second = if input.has("second_distance") {
            input.size("second_distance")?
        } else {
            first
        };
        build(input, Blend::Chamfer([first, second]))
    },
};

pub(super) const ROUND: Builtin = Builtin {
    name: "round",
    parameters: || vec![Parameter::new("edge"), Parameter::length("radius")],
    build: |input| build(input, Blend::Round(input.size("radius")?)),
};

#[derive(Clone, Copy)]
enum Blend {
    Chamfer([f64; 2]),
    Round(f64),
}

/// A face in the section: the way in which it leaves the edge, and how fast it turns anticlockwise.
#[derive(Clone, Copy)]
struct Arm {
    way: Vector2<f64>,
    bend: f64,
}

impl Arm {
    fn at(&self, length: f64) -> Vector2<f64> {
        let half = 0.5 * self.bend * length;
        Rotation2::new(half)
            * self.way
            * if half == 0.0 {
                length
            } else {
                length * half.sin() / half
            }
    }

    fn left_at(&self, length: f64) -> Vector2<f64> {
        Rotation2::new(self.bend * length) * Vector2::new(-self.way.y, self.way.x)
    }
}

/// The corners `[x, y, bulge]` of the blend's section.
fn section(arms: [Arm; 2], blend: Blend) -> Option<[[f64; 3]; 3]> {
    let hand = arms[0].way.perp(&arms[1].way).signum();
    let (lengths, sweep) = match blend {
        Blend::Chamfer(chords) => {
            let length = |arm: Arm, chord: f64| {
                if arm.bend == 0.0 {
                    chord
                } else {
                    2.0 * (0.5 * arm.bend * chord).asin() / arm.bend
                }
            };
            (
                [length(arms[0], chords[0]), length(arms[1], chords[1])],
                0.0,
            )
        }
        Blend::Round(radius) => {
            let inward = |lengths: &[f64]| {
                [
                    arms[0].left_at(lengths[0]) * hand,
                    arms[1].left_at(lengths[1]) * -hand,
                ]
            };
            let apart = |lengths: &[f64]| {
                let [first, second] = inward(lengths);
                let gap =
                    arms[0].at(lengths[0]) - arms[1].at(lengths[1]) + (first - second) * radius;
                Some(
                    gap.iter()
                        .map(|size| Gap::zero(*size, TANGENT * radius.max(1.0)))
                        .collect(),
                )
            };
            let straight = radius / (0.5 * arms[0].way.angle(&arms[1].way)).tan();
            let farthest = |arm: Arm| [0.0, std::f64::consts::PI / arm.bend.abs()];
            let found = solve(
                &arms.map(|arm| straight.min(farthest(arm)[1])),
                &arms.map(farthest),
                true,
                apart,
            )?;
            let [first, second] = inward(&found);
            (
                [found[0], found[1]],
                first.perp(&second).atan2(first.dot(&second)),
            )
        }
    };
    let [first, second] = [0, 1].map(|k| arms[k].at(lengths[k]));
    let [out, across, back] = [arms[0].bend * lengths[0], sweep, -arms[1].bend * lengths[1]]
        .map(|angle| (0.25 * angle).tan());
    let corners = [
        [0.0, 0.0, out],
        [first.x, first.y, across],
        [second.x, second.y, back],
    ];
    corners
        .as_flattened()
        .iter()
        .all(|number| number.is_finite())
        .then_some(corners)
}

fn surface_of(face: Cell<'_>) -> Option<&Surface> {
    if let Geometry::Surface(surface) = face.geometry() {
        Some(surface)
    } else {
        None
    }
}

/// One edge among the bodies that make it.
struct Edge<'a> {
    meeting: &'a Meeting,
    cell: Cell<'a>,
    span: &'a Span,
}

impl<'a> Edge<'a> {
    /// The normal out of the material, if `face` bounds that.
    fn outward(&self, face: Cell, point: &Point) -> Option<Vector> {
        let [front, behind] = face.sides().map(|solid| self.meeting.is_material(solid));
        (front != behind)
            .then_some(surface_of(face)?.normal(point) * if behind { 1.0 } else { -1.0 })
    }

    /// Whether `surface` looks the same in every section across the edge.
    fn is_regular(&self, surface: &Surface) -> bool {
        let along = |direction: Vector| surface.frame.z.cross(&direction).norm() <= PARALLEL;
        match (&self.span.curve, surface.form) {
            (_, Form::Plane | Form::Sphere { .. }) => true,
            (Curve::Line { .. }, form) => matches!(form, Form::Cylinder { .. }),
            (Curve::Conic(circle), _) => along(circle.axis()),
            _ => false,
        }
    }

    /// How far a straight blend has to go past one end, so that it leaves no wedge before a slanting face there.
    fn overrun(&self, start: bool, corners: &[Vector], nature: Nature) -> f64 {
        let (tip, way) = (
            self.span.tip(start),
            self.span.heading(&self.span.tip(start)) * if start { -1.0 } else { 1.0 },
        );
        let ends = self
            .cell
            .boundary()
            .into_iter()
            .filter(|end| (end.point() - tip).norm() <= DEFAULT);
        let faces = ends
            .flat_map(Cell::coboundary)
            .flat_map(Cell::radial)
            .filter(|face| surface_of(*face).is_some_and(Surface::is_plane));
        let sign = if nature == Nature::Remove { 1.0 } else { -1.0 };
        let normals = faces
            .filter_map(|face| self.outward(face, &tip))
            .filter(|normal| sign * normal.dot(&way) > PARALLEL);
        let needed = normals.flat_map(|normal| {
            corners
                .iter()
                .map(move |corner| -corner.dot(&normal) / normal.dot(&way))
        });
        needed
            .filter(|length| *length > DEFAULT)
            .fold(0.0, f64::max)
    }

    /// Whether, somewhere along the edge, both far corners of a section in the axes `[x, y]` are still on faces.
    fn has_room(&self, corners: &[[f64; 3]; 3], [x, y]: [Vector; 2]) -> bool {
        [0.5, 0.1, 0.9, 0.3, 0.7].into_iter().any(|fraction| {
            let point = self.span.curve.point(self.span.at(fraction));
            let x = if let Curve::Conic(circle) = &self.span.curve {
                (point - circle.centre).normalize()
            } else {
                x
            };
            corners[1..]
                .iter()
                .all(|[u, v, _]| self.meeting.is_on_a_face(point + x * *u + y * *v))
        })
    }

    /// `leading` holds the faces that the first distance of a chamfer lies on.
    fn body(&self, blend: Blend, leading: &locule_cells::Selection) -> Result<Body, &'static str> {
        let (point, tangent) = (
            self.span.tip(true),
            self.span.curve.jet(self.span.start).1.normalize(),
        );
        let mut faces: Vec<Cell> = self
            .cell
            .radial()
            .into_iter()
            .filter(|face| self.outward(*face, &point).is_some())
            .collect();
        faces.compact_sort_by_key(|face| !leading.contains(*face));
        let faces: [Cell; 2] = faces
            .try_into()
            .map_err(|_| "is not between two faces of the material")?;
        let [x, y] = match &self.span.curve {
            Curve::Line { .. } => [
                Frame::about(point, tangent).x,
                Frame::about(point, tangent).y,
            ],
            Curve::Conic(circle) if circle.is_circle() => {
                [(point - circle.centre).normalize(), circle.axis()]
            }
            _ => return Err("is neither straight nor circular"),
        };
        let flat = |vector: Vector| Vector2::new(vector.dot(&x), vector.dot(&y));
        let arm = |face: Cell<'a>| {
            let surface = surface_of(face).filter(|surface| self.is_regular(surface))?;
            let (_, forward) = face
                .loops()
                .into_iter()
                .flatten()
                .find(|run| run.0 == self.cell)?;
            let normal = surface.normal(&point);
            let way = normal.cross(&tangent) * if forward { 1.0 } else { -1.0 };
            let bend = surface.curvature(&point, &way) * flat(way).perp(&flat(normal));
            Some(Arm {
                way: flat(way),
                bend: if bend.abs() < STRAIGHT { 0.0 } else { bend },
            })
        };
        let arms = [arm(faces[0]), arm(faces[1])];
        let [Some(first), Some(second)] = arms else {
            return Err("lies on a face whose section changes along it");
        };
        let lean = self
            .outward(faces[0], &point)
            .map_or(0.0, |normal| flat(normal).dot(&second.way));
        if lean.abs() <= SMOOTH {
            return Err("is smooth already");
        }
        let nature = if lean < 0.0 {
            Nature::Remove
        } else {
            Nature::Add
        };
        let corners =
            section([first, second], blend).filter(|corners| self.has_room(corners, [x, y]));
        let corners = corners.ok_or("has no room for it on its faces")?;
        let body = match &self.span.curve {
            Curve::Conic(circle) => {
                let sweep = if self.span.is_closed() {
                    360.0
                } else {
                    (self.span.end - self.span.start).to_degrees()
                };
                let shape = Shape::revolve(
                    corners.map(|[x, y, bulge]| [x + circle.major, y, bulge]),
                    sweep,
                );
                Body::new(nature, shape, &Frame::new(circle.centre, y, x))
            }
            _ => {
                let [before, after] = [true, false].map(|start| {
                    self.overrun(start, &corners.map(|[u, v, _]| x * u + y * v), nature)
                });
                let shape = Shape::extrude(corners, before + self.span.length() + after);
                Body::new(
                    nature,
                    shape,
                    &Frame::new(point - tangent * before, tangent, x),
                )
            }
        };
        Ok(body.face("wall", "side_1"))
    }
}

fn build(input: &mut Input, blend: Blend) -> Built {
    let mut bodies = Vec::new();
    for edge in input.value("edge").clone().items() {
        let wrong = |problem: &str| Fault::new(format!("`edge`: {edge:#} {problem}"));
        let Value::Meet(parts) = edge else {
            return Err(wrong("is not two faces joined by `&`"));
        };
        let meeting = Meeting::of(edge, input.around)?;
        let (cells, leading) = (
            meeting.cells()?.of_dim(1),
            meeting.named(&parts[0], input.around)?,
        );
        if cells.is_empty() {
            return Err(wrong("do not meet in an edge"));
        }
        let mut edges: Vec<Cell> = cells.iter().collect();
        edges.compact_sort_by(|a, b| {
            a.point()
                .coords
                .as_slice()
                .partial_cmp(b.point().coords.as_slice())
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        for cell in edges {
            let Geometry::Curve(span) = cell.geometry() else {
                continue;
            };
            bodies.push(
                Edge {
                    meeting: &meeting,
                    cell,
                    span,
                }
                .body(blend, &leading)
                .map_err(wrong)?,
            );
        }
        input.host = input
            .host
            .take()
            .or_else(|| edge.things().first().map(|name| (*name).clone()));
    }
    match bodies.len() {
        0 => Err(Fault::new("`edge` needs a value")),
        1 => Ok(bodies),
        _ => Ok((1..)
            .zip(bodies)
            .map(|(number, body): (usize, _)| body.part(number.to_string()))
            .collect()),
    }
}
