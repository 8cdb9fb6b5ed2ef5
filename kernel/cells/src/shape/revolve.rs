//! Boundaries made by turning an outline of (r, z) about z.

use std::f64::consts::{PI, TAU};

use locule_geometry::tolerance::SMALLEST_SIZE;
use locule_geometry::{Conic, Form, Frame, Point, Span, Surface, Vector, intersect_curve_surface};
use smallvec::SmallVec;

use super::outline::{Bend, Outline, Sides, Spot, Stencil};
use super::{Boundary, Fault, Interior, Label, Side};

pub(super) fn solid(
    outline: &Outline,
    frame: &Frame,
    degrees: f64,
    tolerance: f64,
) -> Result<Boundary, Fault> {
    if !(degrees > 0.0 && degrees <= 360.0) {
        return Err(Fault::new(
            "shape.angle",
            format!("must be more than 0 and at most 360 degrees, not {degrees}"),
        ));
    }
    let widest = outline
        .sides()
        .map(|side| {
            side.bend.map_or_else(
                || {
                    side.spline
                        .as_ref()
                        .map_or(side.from[0], |span| span.bounds().max.x)
                },
                |bend| bend.centre[0] + bend.radius,
            )
        })
        .fold(0.0, f64::max);
    let angle = if (360.0 - degrees).to_radians() * widest <= tolerance {
        TAU
    } else {
        degrees.to_radians()
    };
    if angle < TAU && angle.min(TAU - angle) * widest < SMALLEST_SIZE * tolerance {
        return Err(Fault::new(
            "shape.angle",
            "leaves the two end faces within the tolerance of each other",
        ));
    }
    let count = outline.sides().count();
    let mut turn = Turn {
        boundary: Boundary::with_capacity(0, count.saturating_sub(2), count - 1),
        frame,
        angle,
        tolerance,
        caps: Default::default(),
    };
    for (ring, sides) in outline.0.iter().enumerate() {
        let sides = against_axis(sides, angle < TAU, tolerance).ok_or_else(|| {
            Fault::new(
                format!("shape.profile[{ring}]"),
                "crosses the axis: r must not be negative",
            )
        })?;
        turn.add_loop(&sides);
    }
    let planes = turn.planes();
    let Turn {
        mut boundary, caps, ..
    } = turn;
    if angle < TAU {
        for (end, name) in [(false, Label::Start), (true, Label::End)] {
            boundary.add_face(
                Surface::plane(planes[usize::from(end)]),
                end,
                caps[usize::from(end)].iter().map(|rim| (*rim, !end)),
                name,
            );
        }
    }
    if outline.has_splines() {
        return Ok(boundary.finish(Interior::Shell, tolerance));
    }
    // A side on the axis is never to the right of a point, so the stencil can do without it.
    let stencil = Stencil::new(
        outline
            .sides()
            .filter(|side| side.bend.is_some() || side.from[0].max(side.to[0]) > tolerance),
    );
    Ok(boundary.finish(
        Interior::Revolved {
            frame: *frame,
            stencil,
            angle,
        },
        tolerance,
    ))
}

/// Where an arc touches the axis between its ends: how far it has turned by then.
fn pinch(side: &Side, tolerance: f64) -> Option<(Bend, f64)> {
    let bend = side
        .bend
        .filter(|bend| bend.centre[0] - bend.radius <= tolerance)?;
    let turn = side.turn_to(&bend, PI);
    let inner = turn.min(bend.sweep.abs() - turn) * bend.radius > tolerance;
    (inner || bend.sweep.abs() == TAU).then_some((bend, turn))
}

/// The sides with what is near the axis put on it, or `None` if they cross it or a spline touches it. Where an arc touches the
/// axis the end faces need a corner, so it is cut there if `partial`.
fn against_axis(sides: &[Side], partial: bool, tolerance: f64) -> Option<Sides> {
    let snapped =
        |[r, z]: Spot| (r >= -tolerance).then_some([if r <= tolerance { 0.0 } else { r }, z]);
    let mut result = Sides::new();
    for side in sides {
        let side = Side {
            from: snapped(side.from)?,
            to: snapped(side.to)?,
            ..side.clone()
        };
        let axis = || Surface::plane(Frame::about(Point::origin(), Vector::x()));
        if side.spline.as_ref().is_some_and(|span| {
            span.witness().0.x <= 0.0
                || !intersect_curve_surface(span, &axis(), tolerance)
                    .contacts()
                    .is_empty()
        }) {
            return None;
        }
        match pinch(&side, tolerance) {
            Some((bend, _)) if bend.centre[0] - bend.radius < -tolerance => return None,
            Some((bend, _)) if bend.sweep.abs() == TAU => result.push(Side {
                from: [0.0, bend.centre[1]],
                to: [0.0, bend.centre[1]],
                ..side
            }),
            Some((bend, turn)) if partial => {
                let (touch, sweep) = ([0.0, bend.centre[1]], turn.copysign(bend.sweep));
                result.push(Side {
                    to: touch,
                    bend: Some(Bend { sweep, ..bend }),
                    ..side.clone()
                });
                result.push(Side {
                    from: touch,
                    bend: Some(Bend {
                        sweep: bend.sweep - sweep,
                        ..bend
                    }),
                    ..side
                });
            }
            _ => result.push(side),
        }
    }
    Some(result)
}

/// What a corner of the outline turns into.
#[derive(Clone, Copy, Default)]
struct Trace {
    /// Its corners at the start and the end of the turn, which are one on the axis.
    corners: Option<[u32; 2]>,
    rim: Option<u32>,
}

struct Turn<'a> {
    boundary: Boundary,
    frame: &'a Frame,
    angle: f64,
    tolerance: f64,
    /// The rims of the two end faces.
    caps: [SmallVec<[u32; 4]>; 2],
}

fn on_axis(side: &Side) -> bool {
    side.is_straight() && side.from[0] == 0.0 && side.to[0] == 0.0
}

impl Turn<'_> {
    /// Frames whose xy planes hold the outline at the start and at the end of the turn.
    fn planes(&self) -> [Frame; 2] {
        let end = if self.angle < TAU {
            self.frame.spoke(self.angle)
        } else {
            self.frame.x
        };
        [self.frame.x, end].map(|x| Frame {
            origin: self.frame.origin,
            x,
            y: self.frame.z,
            z: x.cross(&self.frame.z),
        })
    }

    /// The surface that a side sweeps, and whether its normal points into the solid.
    fn surface(&self, side: &Side) -> (Surface, bool) {
        let at = |z: f64| self.frame.at(self.frame.point(0.0, 0.0, z));
        let (widening, rise) = (side.to[0] - side.from[0], side.to[1] - side.from[1]);
        let [r, z] = if widening > 0.0 { side.from } else { side.to };
        let spline = side
            .spline
            .as_ref()
            .and_then(|_| Surface::revolution(&side.span(&self.planes()[0]), self.frame));
        match side.bend {
            _ if let Some(spline) = spline => (spline, false),
            Some(Bend {
                centre: [r, z],
                radius,
                sweep,
            }) if r.abs() <= self.tolerance => (Surface::sphere(at(z).origin, radius), sweep < 0.0),
            Some(Bend {
                centre: [r, z],
                radius,
                sweep,
            }) => (
                Surface::torus(
                    at(z),
                    if (r - radius).abs() <= self.tolerance {
                        radius
                    } else {
                        r
                    },
                    radius,
                ),
                sweep < 0.0,
            ),
            None if rise.abs() <= 0.1 * self.tolerance => (Surface::plane(at(z)), widening > 0.0),
            None if widening.abs() <= 0.1 * self.tolerance => {
                (Surface::cylinder(at(z), r), rise < 0.0)
            }
            None => (Surface::cone(at(z), r, widening, rise), rise < 0.0),
        }
    }

    fn trace(&mut self, before: &Side, after: &Side) -> Trace {
        let ([r, z], partial) = (after.from, self.angle < TAU);
        let centre = self.frame.point(0.0, 0.0, z);
        if r == 0.0 {
            let pointed = |side: &Side| {
                matches!(
                    self.surface(side).0.form,
                    Form::Cone { .. } | Form::Torus { .. }
                )
            };
            let needed = partial
                || !(on_axis(before) || on_axis(after))
                || pointed(before)
                || pointed(after);
            return Trace {
                corners: needed.then(|| [self.boundary.add_vertex(centre); 2]),
                rim: None,
            };
        } else if after.is_closed() {
            return Trace::default();
        }
        let corners = partial.then(|| {
            self.planes()
                .map(|plane| self.boundary.add_vertex(plane.point(r, z, 0.0)))
        });
        let arc = Span::arc(
            Conic::circle(centre, self.frame.x, self.frame.y, r),
            self.angle,
        );
        Trace {
            corners,
            rim: Some(self.boundary.add_edge(arc, corners)),
        }
    }

    fn add_loop(&mut self, sides: &[Side]) {
        let count = sides.len();
        let traces: SmallVec<[Trace; 8]> = (0..count)
            .map(|index| self.trace(&sides[(index + count - 1) % count], &sides[index]))
            .collect();
        for (index, side) in sides.iter().enumerate() {
            let (from, to) = (traces[index], traces[(index + 1) % count]);
            let mut rims: SmallVec<[(u32, bool); 4]> = [(from.rim, true), (to.rim, false)]
                .into_iter()
                .filter_map(|(rim, forward)| Some((rim?, forward)))
                .collect();
            if self.angle < TAU {
                for (end, plane) in self.planes().into_iter().enumerate() {
                    let corners = from
                        .corners
                        .zip(to.corners)
                        .map(|(from, to)| [from[end], to[end]]);
                    let rim = if end == 1 && on_axis(side) {
                        rims[0].0
                    } else {
                        self.boundary.add_edge(side.span(&plane), corners)
                    };
                    self.caps[end].push(rim);
                    rims.push((rim, end == 1));
                }
            }
            if on_axis(side) {
                continue;
            }
            let (surface, flipped) = self.surface(side);
            self.boundary.add_face(surface, flipped, rims, side.label);
            if self.angle == TAU {
                let pinched =
                    pinch(side, self.tolerance).filter(|_| from.corners.is_none() || count > 1);
                let touch = pinched.map(|(bend, _)| {
                    self.boundary
                        .add_vertex(self.frame.point(0.0, 0.0, bend.centre[1]))
                });
                [from, to]
                    .iter()
                    .filter_map(|trace| Some(trace.corners?[0]))
                    .chain(touch)
                    .for_each(|corner| self.boundary.add_apex(corner));
            }
        }
    }
}
