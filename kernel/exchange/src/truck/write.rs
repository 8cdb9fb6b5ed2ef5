//! Gives solids to truck.

use std::f64::consts::FRAC_PI_2;

use locule_cells::Selection;
use locule_cells::raw::{Skin, SkinFace};
use locule_geometry::spline::{Chain, unweighted};
use locule_geometry::{Curve, Form, Point, Span};
use truck_modeling as truck;
use truck_modeling::{
    BSplineCurve, BSplineSurface, Invertible, KnotVec, NurbsCurve, NurbsSurface, Processor,
    RevolutedCurve,
};

use crate::spline::{controls_out, multiplicities, point_out, vector_out};
use crate::{Error, Result, seams};

fn knots_out(degree: usize, breaks: &[f64]) -> KnotVec {
    breaks
        .iter()
        .zip(multiplicities(degree, breaks.len()))
        .flat_map(|(knot, times)| std::iter::repeat_n(*knot, times))
        .collect::<Vec<_>>()
        .into()
}

fn curve_out(span: &Span) -> truck::Curve {
    let Chain {
        degree,
        breaks,
        controls,
        ..
    } = Chain::of(span);
    match &span.curve {
        Curve::Line { .. } => {
            truck::Line(point_out(span.tip(true)), point_out(span.tip(false))).into()
        }
        Curve::Conic(_) => NurbsCurve::new(BSplineCurve::new(
            knots_out(degree, &breaks),
            controls_out(&controls),
        ))
        .into(),
        _ => BSplineCurve::new(
            knots_out(degree, &breaks),
            controls.iter().map(unweighted).map(point_out).collect(),
        )
        .into(),
    }
}

fn surface_out(skin: &Skin, face: &SkinFace) -> truck::Surface {
    if let Some(spline) = seams::spline(skin, face) {
        let knots = spline
            .axes()
            .each_ref()
            .map(|axis| knots_out(axis.degree, &axis.breaks));
        let mut surface = NurbsSurface::new(BSplineSurface::new(
            knots.into(),
            spline.controls().map(controls_out).collect(),
        ));
        if face.reversed {
            surface.invert();
        }
        return truck::Surface::NurbsSurface(surface);
    }
    let surface = face.surface.in_frame(seams::frame(skin, face));
    let (frame, [low, high]) = (surface.frame, surface.latitudes());
    let [start, end] = match surface.form {
        Form::Plane => {
            let [x, y] = if face.reversed {
                [frame.y, frame.x]
            } else {
                [frame.x, frame.y]
            };
            return truck::Plane::new(
                point_out(frame.origin),
                point_out(frame.origin + x),
                point_out(frame.origin + y),
            )
            .into();
        }
        _ if surface.is_ring() => [
            low + FRAC_PI_2 * locule_geometry::OFF_CENTRE,
            high + FRAC_PI_2 * locule_geometry::OFF_CENTRE,
        ],
        _ if surface.is_closed() => [low, high],
        _ => {
            let points: Vec<Point> = seams::outline(skin, face)
                .into_iter()
                .chain(face.apexes.iter().copied())
                .collect();
            let heights = points.iter().map(|point| surface.parameters(point).1);
            let (least, most) = (
                heights.clone().fold(f64::INFINITY, f64::min),
                heights.fold(f64::NEG_INFINITY, f64::max),
            );
            [
                low.max(least - 0.1 * (most - least)),
                most + 0.1 * (most - least),
            ]
        }
    };
    // truck's normal is the opposite of ours. Its test of a curve on a revolved `Line` never returns, so that is a spline.
    let mut meridian = match curve_out(&Span {
        curve: surface.generator(0.0),
        start,
        end,
    }) {
        truck::Curve::Line(line) => line.to_bspline().into(),
        curve => curve,
    };
    if !face.reversed {
        meridian.invert();
    }
    Processor::new(RevolutedCurve::by_revolution(
        meridian,
        point_out(frame.origin),
        vector_out(frame.z),
    ))
    .into()
}

fn solid_out(skin: &Skin) -> Result<truck::Solid> {
    let vertices: Vec<truck::Vertex> = skin
        .vertices
        .iter()
        .map(|point| truck::Vertex::new(point_out(*point)))
        .collect();
    let mut wires: Vec<truck::Wire> = Vec::new();
    for edge in &skin.edges {
        // truck has no edge with both ends at one vertex.
        let (span, parts) = (&edge.span, if edge.ends[0] == edge.ends[1] { 3 } else { 1 });
        let at = |part: usize| span.at(part as f64 / parts as f64);
        let inner =
            (1..parts).map(|part| truck::Vertex::new(point_out(span.curve.point(at(part)))));
        let stops: Vec<_> = [vertices[edge.ends[0]].clone()]
            .into_iter()
            .chain(inner)
            .chain([vertices[edge.ends[1]].clone()])
            .collect();
        let piece = |part: usize| {
            truck::Edge::new(
                &stops[part],
                &stops[part + 1],
                curve_out(&span.between(at(part), at(part + 1))),
            )
        };
        wires.push((0..parts).map(piece).collect());
    }
    let face = |face: &SkinFace| {
        let run = |&(edge, forward): &(usize, bool)| {
            if forward {
                wires[edge].clone()
            } else {
                wires[edge].inverse()
            }
        };
        let loops = face
            .loops
            .iter()
            .map(|ring| ring.iter().flat_map(run).collect())
            .collect();
        truck_topology::Face::try_new(loops, surface_out(skin, face)).map_err(|error| {
            Error::Truck(format!(
                "the solids are not manifold at face {}: {error}",
                face.cell
            ))
        })
    };
    let shells = skin
        .shells
        .iter()
        .map(|shell| shell.iter().map(face).collect())
        .collect::<Result<_>>()?;
    truck_topology::Solid::try_new(shells)
        .map_err(|error| Error::Truck(format!("the solids are not manifold: {error}")))
}

/// A truck solid for each lump of the selection's solids, with faces merged where they share a surface.
///
/// It is an error if a face touches itself, which truck cannot hold.
pub fn to_truck(selection: &Selection) -> Result<Vec<truck::Solid>> {
    selection
        .clone()
        .of_dim(3)
        .lumps()
        .iter()
        .map(|lump| solid_out(&Skin::of(lump)))
        .collect()
}
