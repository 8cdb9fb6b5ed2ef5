//! Analytic shapes as NURBS. Nothing recognises them on the way, so the analytic kernel can check the freeform one.

use std::sync::Arc;

use locule::{Bounds, Bow, Feature, Form, Frame, Model, Path, Point, Shape, Span, Surface};
use locule_cells::raw::{Brep, Import, RawEdge, RawFace, RawSolid, Skin, SkinEdge, SkinFace};

use crate::{Case, Style, Verdict, census};

/// The parabola y = 9 − x², over the x axis. Its area is 36.
pub fn arch() -> Path {
    Path::from([[-3.0, 0.0], [3.0, 0.0]]).with_spline(1, Bow::Controls(vec![[0.0, 18.0]]))
}

/// A spline of the surface of `face`, with the same normal.
fn spline(skin: &Skin, face: &SkinFace) -> Option<Surface> {
    let (surface, frame) = (&face.surface, face.surface.frame);
    let along = face
        .loops
        .iter()
        .flatten()
        .flat_map(|run| skin.edges[run.0].span.samples(8));
    let points: Vec<Point> = along.chain(face.apexes.iter().copied()).collect();
    if surface.is_plane() {
        let middle = surface.project(&Bounds::of(points.iter().copied().map(Bounds::at)).centre());
        return Surface::extrusion(&Span::segment(middle, middle + frame.x * 10.0), &frame.y);
    }
    let [mut start, mut end] = surface.latitudes();
    if matches!(surface.form, Form::Cylinder { .. } | Form::Cone { .. }) {
        let heights = points.iter().map(|point| surface.parameters(point).1);
        (start, end) = (
            start.max(heights.clone().fold(end, f64::min) - 1.0),
            heights.fold(start, f64::max) + 1.0,
        );
    }
    Surface::revolution(
        &Span {
            curve: surface.generator(0.0),
            start,
            end,
        },
        &frame,
    )
}

/// A solid `feature` in its place, with a spline for every face. `None` if it touches itself.
pub fn splined(feature: &Feature) -> Option<Feature> {
    let model = Model::build([feature.clone()])
        .ok()
        .filter(|model| model.solids().len() == 1)?;
    let skin = Skin::of(&model.solids());
    let faces = skin
        .shells
        .iter()
        .enumerate()
        .flat_map(|(shell, faces)| faces.iter().map(move |face| (shell, face)));
    let face = |((shell, face), id): ((usize, &SkinFace), u32)| {
        let is_pinched = face
            .apexes
            .iter()
            .any(|apex| face.surface.is_pinch(apex, 1e-6));
        Some(RawFace {
            id,
            shell,
            surface: spline(&skin, face).filter(|_| !is_pinched)?,
            reversed: face.reversed,
            edges: face.loops.concat(),
        })
    };
    let edge = |(SkinEdge { span, ends }, id): (&SkinEdge, u32)| RawEdge {
        id,
        ends: *ends,
        carrier: Some(span.clone()),
    };
    let draft = RawSolid {
        faces: faces.zip(0..).map(face).collect::<Option<_>>()?,
        edges: skin.edges.iter().zip(0..).map(edge).collect(),
        vertices: skin.vertices.clone(),
    };
    let solids = vec![(Arc::new(Brep::new(draft).ok()?), Frame::WORLD)];
    Some(Feature::new(
        &feature.name,
        feature.nature,
        Shape::Imported(
            Import {
                solids,
                ..Import::default()
            }
            .into(),
        ),
    ))
}

fn same_solids(exact: &Model, splined: &Model, what: &str) -> Result<(), Verdict> {
    splined
        .validate()
        .map_err(|defects| Verdict::Wrong(format!("{what}: {defects:?}")))?;
    let [exact, splined] = [exact, splined].map(census);
    for key in exact.keys().chain(splined.keys()).filter(|key| key.0 == 3) {
        let [(m, x), (n, y)] =
            [&exact, &splined].map(|census| census.get(key).copied().unwrap_or_default());
        if m != n || (x - y).abs() > 1e-6 * (1.0 + x) {
            return Err(Verdict::Wrong(format!(
                "{what}: {:?} has {m} solids of {x}, but {n} of {y} as splines",
                key.1
            )));
        }
    }
    Ok(())
}

/// Checks that the solids of `case` give the same solid cells as splines: in a build, and when the first is taken
/// out and put back. Where they are in general position, every other one stays analytic in one case of two.
pub fn judge_splined(case: &Case) -> Verdict {
    let convert = |(index, feature): (u64, &Feature)| {
        let stays = case.style == Style::General && case.seed % 2 == 1 && index % 2 == 1;
        Some((
            feature.clone(),
            if stays {
                feature.clone()
            } else {
                splined(feature)?
            },
        ))
    };
    let (exact, splines): (Vec<_>, Vec<_>) = (0..)
        .zip(&case.features)
        .filter(|entry| entry.1.shape.dim() == 3)
        .filter_map(convert)
        .unzip();
    let check = || {
        let mut models = [Model::build(exact.clone())?, Model::build(splines.clone())?];
        same_solids(&models[0], &models[1], "built")?;
        for (model, features) in models
            .iter_mut()
            .zip([&exact, &splines])
            .filter(|_| !exact.is_empty())
        {
            model.remove(&features[0].name[..])?;
        }
        same_solids(&models[0], &models[1], "removed")?;
        for (model, features) in models.iter_mut().zip([&exact, &splines]) {
            model.extend(features.first().cloned())?;
        }
        same_solids(&models[0], &models[1], "inserted")
    };
    check().err().unwrap_or(Verdict::Right)
}
