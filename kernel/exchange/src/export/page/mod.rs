//! One HTML file that shows the cells.
//!
//! The page draws *bodies*: each solid with its own copy of its faces and edges, so that it can move away from the
//! others, and each cell that bounds no solid. Every point that is drawn names its body and its cell.

use std::collections::HashMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use locule_cells::raw::Colour;
use locule_cells::{Cell, CellId, FeatureId, Geometry, Interaction, Member, Nature, Selection};
use locule_geometry::{Bounds, Point, Vector};
use serde_json::{Value, json};

use super::body::OrientedFace;
use super::{Export, ExportedBody, Layer, Stage};
use crate::{Mesh, Result};

/// The least opacity that is drawn, out of 255. A body that cannot be seen cannot be clicked.
const FAINTEST: u8 = 25;

fn bytes(colour: Colour) -> [u8; 4] {
    let [red, green, blue, opacity] = colour.0.map(|channel| (255.0 * channel).round() as u8);
    [red, green, blue, opacity.max(FAINTEST)]
}

struct Drawing<'a> {
    mesh: &'a Mesh,
    places: HashMap<CellId, usize>,
    /// Positions are given about the centre, in radii.
    centre: Point,
    radius: f64,
    /// Eight numbers for each point: position, normal, body and cell.
    points: Vec<f32>,
    /// For each point, the colour that a file gave its face, or zeros.
    paints: Vec<[u8; 4]>,
    triangles: Vec<u32>,
    lines: Vec<u32>,
    dots: Vec<u32>,
    /// The middle of each body, by its place.
    middles: Vec<(usize, [f64; 3])>,
}

impl Drawing<'_> {
    fn point(&mut self, (point, normal): (Point, Vector), body: Cell, cell: Cell) -> u32 {
        let owners = [body, cell].map(|cell| self.places[&cell.id()] as f64);
        let position = (point - self.centre) / self.radius;
        self.points.extend(
            position
                .iter()
                .chain(&normal)
                .chain(&owners)
                .map(|part| *part as f32),
        );
        (self.points.len() / 8 - 1) as u32
    }

    fn body(&mut self, body: Cell, sides: &[OrientedFace]) -> Result<()> {
        let (mesh, start) = (self.mesh, self.points.len());
        for side in sides {
            let (points, triangles) = side.shaded(mesh);
            if let Some(colour) = side.colour {
                let first = self.points.len() / 8;
                self.paints.resize(first, [0; 4]);
                self.paints.resize(first + points.len(), bytes(colour));
            }
            let points: Vec<u32> = points
                .into_iter()
                .map(|point| self.point(point, body, side.face))
                .collect();
            self.triangles.extend(
                triangles
                    .iter()
                    .flatten()
                    .map(|corner| points[*corner as usize]),
            );
        }
        let mut lower: Vec<Cell> = sides
            .iter()
            .flat_map(|side| side.face.boundary())
            .chain((body.dim() < 2).then_some(body))
            .collect();
        lower.extend(
            lower
                .iter()
                .flat_map(|edge| edge.boundary())
                .collect::<Vec<_>>(),
        );
        lower.sort_by_key(|cell| cell.id());
        lower.dedup();
        for cell in lower {
            let mut add = |point: Point| self.point((point, Vector::zeros()), body, cell);
            match mesh.edges.binary_search_by_key(&cell.id(), |edge| edge.0) {
                Ok(index) => {
                    let line: Vec<u32> = mesh.edges[index]
                        .1
                        .iter()
                        .map(|point| add(mesh.points[*point as usize]))
                        .collect();
                    self.lines.extend(line.windows(2).flatten());
                }
                Err(_) => {
                    let dot = add(cell.point());
                    self.dots.push(dot);
                }
            }
        }
        let drawn = self.points[start..]
            .chunks(8)
            .map(|point| Point::new(point[0].into(), point[1].into(), point[2].into()));
        self.middles.push((
            self.places[&body.id()],
            Bounds::of(drawn.map(Bounds::at)).centre().into(),
        ));
        Ok(())
    }
}

fn encoded(words: impl Iterator<Item = [u8; 4]>) -> String {
    STANDARD.encode(words.flatten().collect::<Vec<u8>>())
}

fn describe(cell: Cell, features: &HashMap<FeatureId, usize>) -> Value {
    let kind = match cell.geometry() {
        Geometry::Curve(span) => span.curve.kind(),
        Geometry::Surface(surface) => surface.kind(),
        _ => "",
    };
    let owners: Vec<usize> = cell
        .owners()
        .iter()
        .map(|owner| features[&owner.id()])
        .collect();
    let sources = cell.sources().into_iter().filter(|_| cell.dim() == 2);
    let sources: Vec<Value> = sources
        .map(|source| {
            json!([
                features[&source.feature.id()],
                source.title.unwrap_or(&source.face)
            ])
        })
        .collect();
    let appearance = cell.appearance().filter(|_| cell.dim() == 3);
    let paint = appearance.and_then(|(own, _)| own.colour.or(own.faces.values().next().copied()));
    json!([
        cell.id().to_string(),
        cell.dim(),
        owners,
        cell.is_material(),
        cell.measure(),
        kind,
        sources,
        paint.map(bytes)
    ])
}

/// The edges of a skin at which it goes from one surface to another.
fn creases(skin: &Selection) -> Vec<CellId> {
    skin.merged_faces()
        .iter()
        .flat_map(|face| face.boundary().ids())
        .collect()
}

pub(super) fn write(export: &Export, mesh: &Mesh, title: &str) -> Result<Vec<u8>> {
    let selection = &export.selection;
    let (model, cells) = (selection.model(), selection.clone().closure());
    let bounds = Bounds::of(mesh.points.iter().copied().map(Bounds::at));
    let (places, radius) = (
        cells.ids().into_iter().zip(0..).collect(),
        (0.5 * bounds.diameter()).max(model.tolerance()),
    );
    let (points, paints, triangles, lines, dots, middles) = Default::default();
    let mut drawing = Drawing {
        mesh,
        places,
        centre: bounds.centre(),
        radius,
        points,
        paints,
        triangles,
        lines,
        dots,
        middles,
    };
    for ExportedBody { cells, sides, .. } in ExportedBody::all(selection, true) {
        cells
            .iter()
            .try_for_each(|body| drawing.body(body, &sides))?;
    }
    // What is left is wires, points, and sheets with one solid on both sides.
    for cell in cells.iter().filter(|cell| cell.dim() < 3) {
        let is_inner = cell.dim() == 2
            && matches!(cell.sides(), [Some(a), Some(b)] if a == b && cells.contains(a));
        if is_inner
            || cell.dim() < 2
                && cell
                    .owners()
                    .iter()
                    .any(|owner| owner.definition().shape.dim() == cell.dim())
        {
            drawing.body(cell, &[OrientedFace::sheet(cell)][..usize::from(is_inner)])?;
        }
    }
    if !drawing.paints.is_empty() {
        drawing.paints.resize(drawing.points.len() / 8, [0; 4]);
    }
    let features: HashMap<FeatureId, usize> = model
        .features()
        .map(|member| member.id())
        .zip(0..)
        .collect();
    let nature = |nature| {
        [Nature::Add, Nature::Remove]
            .iter()
            .position(|known| *known == nature)
            .map_or("none", |index| ["add", "remove"][index])
    };
    let interaction = |found: Interaction| {
        let shared = found.cells().of_dim(found.dim()?);
        let shown: Vec<usize> = shared
            .iter()
            .filter_map(|cell| drawing.places.get(&cell.id()).copied())
            .collect();
        let pair = found.features().map(|feature| features[&feature]);
        (!shown.is_empty()).then(|| {
            json!([
                pair,
                found.relation().name(),
                found.dim(),
                found.measure(),
                shown
            ])
        })
    };
    let feature = |member: Member| {
        json!([
            member.name(),
            nature(member.definition().nature),
            export.notes.get(&member.id())
        ])
    };
    let shown = |cells: &[CellId]| {
        cells
            .iter()
            .filter_map(|cell| drawing.places.get(cell))
            .collect::<Vec<_>>()
    };
    let layer = |Layer {
                     cells,
                     colour,
                     clear,
                 }: &Layer| {
        let skin = model.select(cells.iter().copied())?.boundary();
        let colour = colour.and_then(|feature| features.get(&feature));
        Ok(json!([
            shown(cells),
            shown(&[skin.ids(), creases(&skin)].concat()),
            colour,
            clear
        ]))
    };
    let stage = |Stage {
                     title,
                     lines,
                     layers,
                     up,
                 }: &Stage| {
        Ok(json!([
            title,
            lines,
            layers.iter().map(layer).collect::<Result<Vec<_>>>()?,
            up.map(<[f64; 3]>::from)
        ]))
    };
    let data = json!({
        "stages": export.stages.iter().map(stage).collect::<Result<Vec<_>>>()?,
        "title": title,
        "features": model.features().map(feature).collect::<Vec<_>>(),
        "cells": cells.iter().map(|cell| describe(cell, &features)).collect::<Vec<_>>(),
        "interactions": model.interactions().into_iter().filter_map(interaction).collect::<Vec<_>>(),
        "bodies": drawing.middles,
        "points": encoded(drawing.points.iter().map(|part| part.to_le_bytes())),
        "paints": encoded(drawing.paints.iter().copied()),
        "indices": ([&drawing.triangles, &drawing.lines, &drawing.dots].map(|list| encoded(list.iter().map(|index| index.to_le_bytes())))),
    });
    // With no `<` in it, no name can end the element that holds it.
    let data = data.to_string().replace('<', "\\u003c");
    let (style, view, panel) = (
        include_str!("style.css"),
        include_str!("view.js"),
        include_str!("panel.js"),
    );
    let page = include_str!("page.html")
        .replacen("/*style*/", style, 1)
        .replacen("/*script*/", &[view, panel].concat(), 1);
    Ok(page.replacen("/*data*/", &data, 1).into())
}
