//! Solids from and to [truck](https://docs.rs/truck-modeling).

use std::collections::HashMap;
use std::f64::consts::FRAC_PI_2;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use locule_cells::raw::{Brep, Draft, DraftEdge, DraftFace, Import, Skin, SkinFace};
use locule_cells::{Selection, Shape};
use locule_geometry::{Curve, Form, Frame, Point, Span, Surface};
use truck_modeling as truck;
use truck_modeling::{
    BSplineCurve, BoundedCurve, Invertible, KnotVec, NurbsCurve, ParameterDivision1D, ParametricCurve,
    ParametricSurface, ParametricSurface3D, Processor, RevolutedCurve, Vector4,
};

use crate::spline::{self, DEGREE, Knots, point_in, point_out, vector_in, vector_out, weighted};
use crate::{Error, Result, seams};

fn knots(values: &KnotVec, degree: usize, controls: usize) -> Option<Knots> {
    Knots::new(degree, values.to_vec(), controls).ok()
}

fn curve_in(curve: truck::Curve) -> Option<Span> {
    match curve {
        truck::Curve::Line(truck::Line(a, b)) => (a != b).then(|| Span::segment(point_in(a), point_in(b))),
        truck::Curve::IntersectionCurve(curve) => {
            let cuts = curve.parameter_division(curve.range_tuple(), locule_geometry::tolerance::SMOOTH).0;
            let curve = &curve;
            Span::along(
                cuts.array_windows().map(|[a, b]| move |fraction: f64| point_in(curve.subs(a + (b - a) * fraction))),
            )
        }
        curve => {
            let curve = curve.lift_up();
            spline::curve(
                &knots(curve.knot_vec(), curve.degree(), curve.control_points().len())?,
                curve.control_points(),
            )
        }
    }
}

fn surface_in(surface: truck::Surface) -> Option<(Surface, bool)> {
    let spline = match surface {
        truck::Surface::Plane(plane) => {
            return Some((Surface::plane(Frame::about(point_in(plane.origin()), vector_in(plane.normal()))), false));
        }
        truck::Surface::RevolutedCurve(surface) => {
            const STEPS: u32 = 40;
            let (Some(u), Some(v)) = surface.try_range_tuple() else { return None };
            let at =
                |(from, to): (f64, f64), step: u32| from + (to - from) * (f64::from(step) + 0.5) / f64::from(STEPS);
            let places = (0..STEPS * STEPS).map(|index| (at(u, index / STEPS), at(v, index % STEPS)));
            let samples: Vec<_> =
                places.map(|(u, v)| (point_in(surface.subs(u, v)), vector_in(surface.normal(u, v)))).collect();
            return Surface::recognise(&samples);
        }
        truck::Surface::BSplineSurface(surface) => {
            truck::NurbsSurface::<Vector4>::new(truck::BSplineSurface::lift_up(surface))
        }
        truck::Surface::NurbsSurface(surface) => surface,
    };
    let controls = spline.control_points();
    let along = knots(spline.uknot_vec(), spline.udegree(), controls.len())?;
    spline::surface(&[along, knots(spline.vknot_vec(), spline.vdegree(), controls.first()?.len())?], controls)
}

/// The draft of one shell. Its faces are numbered from `first`, and an edge has the number of a face along it.
fn draft(shell: &truck::Shell, first: u32, index: usize, draft: &mut Draft) -> Result<()> {
    let (mut vertices, mut edges) = (HashMap::new(), HashMap::new());
    for (id, face) in (first..).zip(shell.face_iter()) {
        let freeform = || {
            Error::Truck(format!("face {id} is freeform: it is not a plane, a cylinder, a cone, a sphere or a torus"))
        };
        let (surface, opposite) = surface_in(face.surface()).ok_or_else(freeform)?;
        let mut run = |edge: truck::Edge| {
            let index = *edges.entry(edge.id()).or_insert_with(|| {
                let ends = [edge.absolute_front(), edge.absolute_back()].map(|end| {
                    *vertices.entry(end.id()).or_insert_with(|| {
                        draft.vertices.push(point_in(end.point()));
                        draft.vertices.len() - 1
                    })
                });
                draft.edges.push(DraftEdge { id, ends, carrier: curve_in(edge.curve()) });
                draft.edges.len() - 1
            });
            (index, edge.orientation())
        };
        let edges = face.boundaries().into_iter().flatten().map(&mut run).collect();
        draft.faces.push(DraftFace { id, shell: index, surface, reversed: opposite == face.orientation(), edges });
    }
    Ok(())
}

/// The shape of a truck solid. Its faces are named `face_0` and so on, in truck's order.
///
/// truck holds round faces as splines and revolutions; the analytic surfaces are recognised in them.
pub fn from_truck(solid: &truck::Solid) -> Result<Shape> {
    let convert = || {
        // A boolean may leave several lumps in one solid, and its voids in any order, so the shells go in as one.
        let mut whole = Draft::default();
        for shell in solid.boundaries() {
            draft(shell, whole.faces.len() as u32, 0, &mut whole)?;
        }
        let brep = Brep::new(whole).map_err(|flaw| Error::Truck(format!("at face {}: {}", flaw.id, flaw.problem)))?;
        Ok(Shape::Imported(Import { solids: vec![(Arc::new(brep), Frame::WORLD)], ..Import::default() }.into()))
    };
    catch_unwind(AssertUnwindSafe(convert))
        .unwrap_or_else(|_| Err(Error::Truck("truck cannot evaluate the solid".into())))
}

/// Each inner knot so many `times`, and the two ends once more.
fn clamped(knots: &[f64], times: usize) -> KnotVec {
    let repeated = knots.iter().flat_map(|knot| std::iter::repeat_n(*knot, times));
    [knots[0]].into_iter().chain(repeated).chain([knots[knots.len() - 1]]).collect::<Vec<_>>().into()
}

fn curve_out(span: &Span) -> truck::Curve {
    match &span.curve {
        Curve::Line { .. } => truck::Line(point_out(span.tip(true)), point_out(span.tip(false))).into(),
        Curve::Conic(conic) => {
            let mut controls = vec![weighted(span.tip(true), 1.0)];
            for [a, b] in span.pieces() {
                let weight = (0.5 * (b - a)).cos();
                let corner = conic.centre + (span.curve.point(a.midpoint(b)) - conic.centre) / weight;
                controls.extend([weighted(corner, weight), weighted(span.curve.point(b), 1.0)]);
            }
            let knots: Vec<f64> = (0..=controls.len() / 2).map(|knot| knot as f64).collect();
            NurbsCurve::new(BSplineCurve::new(clamped(&knots, 2), controls)).into()
        }
        _ => {
            let (knots, controls) = spline::fitted(span);
            BSplineCurve::new(clamped(&knots, DEGREE), controls.into_iter().map(point_out).collect()).into()
        }
    }
}

fn surface_out(skin: &Skin, face: &SkinFace) -> truck::Surface {
    let surface = Surface { frame: seams::frame(skin, face), ..face.surface };
    let (frame, [low, high]) = (surface.frame, surface.latitudes());
    let [start, end] = match surface.form {
        Form::Plane => {
            let [x, y] = if face.reversed { [frame.y, frame.x] } else { [frame.x, frame.y] };
            return truck::Plane::new(
                point_out(frame.origin),
                point_out(frame.origin + x),
                point_out(frame.origin + y),
            )
            .into();
        }
        _ if surface.is_ring() => {
            [low + FRAC_PI_2 * locule_geometry::OFF_CENTRE, high + FRAC_PI_2 * locule_geometry::OFF_CENTRE]
        }
        _ if surface.is_closed() => [low, high],
        _ => {
            let points: Vec<Point> =
                seams::outline(skin, face).into_iter().chain(face.apexes.iter().copied()).collect();
            let heights = points.iter().map(|point| surface.parameters(point).1);
            let (least, most) =
                (heights.clone().fold(f64::INFINITY, f64::min), heights.fold(f64::NEG_INFINITY, f64::max));
            [low.max(least - 0.1 * (most - least)), most + 0.1 * (most - least)]
        }
    };
    // truck's normal is the opposite of ours. Its test of a curve on a revolved `Line` never returns, so that is a spline.
    let mut meridian = match curve_out(&Span { curve: surface.generator(0.0), start, end }) {
        truck::Curve::Line(line) => line.to_bspline().into(),
        curve => curve,
    };
    if !face.reversed {
        meridian.invert();
    }
    Processor::new(RevolutedCurve::by_revolution(meridian, point_out(frame.origin), vector_out(frame.z))).into()
}

fn solid_out(skin: &Skin) -> Result<truck::Solid> {
    let vertices: Vec<truck::Vertex> =
        skin.vertices.iter().map(|point| truck::Vertex::new(point_out(*point))).collect();
    let mut wires: Vec<truck::Wire> = Vec::new();
    for edge in &skin.edges {
        // truck has no edge with both ends at one vertex.
        let (span, parts) = (&edge.span, if edge.ends[0] == edge.ends[1] { 3 } else { 1 });
        let at = |part: usize| span.at(part as f64 / parts as f64);
        let inner = (1..parts).map(|part| truck::Vertex::new(point_out(span.curve.point(at(part)))));
        let stops: Vec<_> =
            [vertices[edge.ends[0]].clone()].into_iter().chain(inner).chain([vertices[edge.ends[1]].clone()]).collect();
        let piece = |part: usize| {
            truck::Edge::new(&stops[part], &stops[part + 1], curve_out(&span.between(at(part), at(part + 1))))
        };
        wires.push((0..parts).map(piece).collect());
    }
    let face = |face: &SkinFace| {
        let run = |&(edge, forward): &(usize, bool)| if forward { wires[edge].clone() } else { wires[edge].inverse() };
        let loops = face.loops.iter().map(|ring| ring.iter().flat_map(run).collect()).collect();
        truck_topology::Face::try_new(loops, surface_out(skin, face))
            .map_err(|error| Error::Truck(format!("the solids are not manifold at face {}: {error}", face.cell)))
    };
    let shells = skin.shells.iter().map(|shell| shell.iter().map(face).collect()).collect::<Result<_>>()?;
    truck_topology::Solid::try_new(shells)
        .map_err(|error| Error::Truck(format!("the solids are not manifold: {error}")))
}

/// A truck solid for each lump of the selection's solids, with faces merged where they share a surface.
///
/// It is an error if a face touches itself, which truck cannot hold.
pub fn to_truck(selection: &Selection) -> Result<Vec<truck::Solid>> {
    selection.clone().of_dim(3).lumps().iter().map(|lump| solid_out(&Skin::of(lump))).collect()
}
