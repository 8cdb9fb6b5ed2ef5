//! Takes a solid from truck.

use std::collections::HashMap;
use std::sync::Arc;

use locule_cells::Shape;
use locule_cells::raw::{Brep, Import, RawEdge, RawFace, RawSolid, catch_panic};
use locule_geometry::spline::Knots;
use locule_geometry::{Frame, Span, Surface};
use truck_modeling as truck;
use truck_modeling::{
    BoundedCurve, KnotVec, ParameterDivision1D, ParametricCurve, ParametricSurface,
    ParametricSurface3D, Transform, Transformed, Vector4,
};

use crate::error::guarded;
use crate::spline::{self, controls_in, point_in, vector_in};
use crate::{Error, Result};

fn knots(values: &KnotVec, degree: usize, controls: usize) -> Option<Knots> {
    Knots::new(degree, values.to_vec(), controls).ok()
}

fn curve_in(curve: truck::Curve) -> Option<Span> {
    match curve {
        truck::Curve::Line(truck::Line(a, b)) => {
            (a != b).then(|| Span::segment(point_in(a), point_in(b)))
        }
        truck::Curve::IntersectionCurve(curve) => {
            let cuts = curve
                .parameter_division(curve.range_tuple(), locule_geometry::tolerance::SMOOTH)
                .0;
            let curve = &curve;
            Span::along(
                cuts.array_windows().map(|[a, b]| {
                    move |fraction: f64| point_in(curve.subs(a + (b - a) * fraction))
                }),
            )
        }
        curve => {
            let curve = curve.lift_up();
            spline::curve(
                &knots(
                    curve.knot_vec(),
                    curve.degree(),
                    curve.control_points().len(),
                )?,
                &controls_in(curve.control_points()),
            )
        }
    }
}

fn surface_in(surface: truck::Surface) -> Option<(Surface, bool)> {
    let spline = match surface {
        truck::Surface::Plane(plane) => {
            return Some((
                Surface::plane(Frame::about(
                    point_in(plane.origin()),
                    vector_in(plane.normal()),
                )),
                false,
            ));
        }
        truck::Surface::RevolutedCurve(surface) => {
            const STEPS: u32 = 40;
            let (Some(u), Some(v)) = surface.try_range_tuple() else {
                return None;
            };
            let at = |(from, to): (f64, f64), step: u32| {
                from + (to - from) * (f64::from(step) + 0.5) / f64::from(STEPS)
            };
            let places =
                (0..STEPS * STEPS).map(|index| (at(u, index / STEPS), at(v, index % STEPS)));
            let samples: Vec<_> = places
                .map(|(u, v)| {
                    (
                        point_in(surface.subs(u, v)),
                        vector_in(surface.normal(u, v)),
                    )
                })
                .collect();
            return Surface::recognise(&samples).or_else(|| {
                let (turned, motion) = (surface.entity(), surface.transform());
                let axis = Frame::about(
                    point_in(motion.transform_point(turned.origin())),
                    vector_in(motion.transform_vector(turned.axis())).normalize(),
                );
                let spline = Surface::revolution(
                    &curve_in(turned.entity_curve().transformed(*motion))?,
                    &axis,
                )?;
                let (point, normal) = samples[samples.len() / 2];
                // truck can stretch a revolution into what is none.
                let is_same = samples.iter().step_by(37).all(|sample| {
                    spline.distance(&sample.0).abs() <= locule_geometry::tolerance::HEALED
                });
                is_same.then(|| (spline.clone(), spline.normal(&point).dot(&normal) < 0.0))
            });
        }
        truck::Surface::BSplineSurface(surface) => {
            truck::NurbsSurface::<Vector4>::new(truck::BSplineSurface::lift_up(surface))
        }
        truck::Surface::NurbsSurface(surface) => surface,
    };
    let controls: Vec<_> = spline
        .control_points()
        .iter()
        .map(|row| controls_in(row))
        .collect();
    let along = knots(spline.uknot_vec(), spline.udegree(), controls.len())?;
    spline::surface(
        &[
            along,
            knots(
                spline.vknot_vec(),
                spline.vdegree(),
                controls.first()?.len(),
            )?,
        ],
        &controls,
    )
}

/// The draft of one shell. Its faces are numbered from `first`, and an edge has the number of a face along it.
fn draft(shell: &truck::Shell, first: u32, index: usize, draft: &mut RawSolid) -> Result<()> {
    let (mut vertices, mut edges) = (HashMap::new(), HashMap::new());
    for (id, face) in (first..).zip(shell.face_iter()) {
        let unfit = || {
            Error::Truck(format!(
                "the surface of face {id} has no area, or is a stretched revolution"
            ))
        };
        let (surface, opposite) = surface_in(face.surface()).ok_or_else(unfit)?;
        let mut run = |edge: truck::Edge| {
            let index = *edges.entry(edge.id()).or_insert_with(|| {
                let ends = [edge.absolute_front(), edge.absolute_back()].map(|end| {
                    *vertices.entry(end.id()).or_insert_with(|| {
                        draft.vertices.push(point_in(end.point()));
                        draft.vertices.len() - 1
                    })
                });
                draft.edges.push(RawEdge {
                    id,
                    ends,
                    carrier: curve_in(edge.curve()),
                });
                draft.edges.len() - 1
            });
            (index, edge.orientation())
        };
        let edges = face
            .boundaries()
            .into_iter()
            .flatten()
            .map(&mut run)
            .collect();
        draft.faces.push(RawFace {
            id,
            shell: index,
            surface,
            reversed: opposite == face.orientation(),
            edges,
        });
    }
    Ok(())
}

/// The shape of a truck solid. Its faces are named `face_0` and so on, in truck's order.
///
/// truck holds round faces as splines and revolutions; the analytic surfaces are recognised in them,
/// and the rest stay splines.
pub fn from_truck(solid: &truck::Solid) -> Result<Shape> {
    // truck panics on geometry that it cannot evaluate, and this stage cannot tell that from a panic
    // of ours, so its message is passed on.
    let raw = catch_panic(|| raw_solid(solid)).unwrap_or_else(|message| {
        let problem = format!("a panic while evaluating the truck solid: {message}");
        Err(Error::Truck(problem))
    })?;
    let heal = || {
        Brep::new(raw)
            .map_err(|flaw| Error::Truck(format!("at face {}: {}", flaw.id, flaw.problem)))
    };
    let brep = guarded(|| "a truck solid".into(), heal)?;
    let import = Import {
        solids: vec![(Arc::new(brep), Frame::WORLD)],
        ..Import::default()
    };
    Ok(Shape::Imported(import.into()))
}

/// A boolean may leave several lumps in one solid, and its voids in any order, so the shells go in
/// as one.
fn raw_solid(solid: &truck::Solid) -> Result<RawSolid> {
    let mut whole = RawSolid::default();
    for shell in solid.boundaries() {
        draft(shell, whole.faces.len() as u32, 0, &mut whole)?;
    }
    Ok(whole)
}
