//! What `locule build` found. The field names are the keys of the JSON report.

mod print;

use std::collections::BTreeMap;

use locule::{
    Adjustment, Cell, Change, FeatureId, Geometry, Interaction, Member, Model, Reference, Skipped,
};
use rayon::prelude::*;
use serde::Serialize;

#[derive(Serialize)]
pub struct Report {
    counts: Counts,
    material: Material,
    #[serde(skip_serializing_if = "Option::is_none")]
    valid: Option<bool>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub defects: Vec<String>,
    edits: Vec<EditReport>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    references: BTreeMap<String, Vec<String>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub skipped: Vec<Skipped>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub left_out: Vec<LeftOutReport>,
    #[serde(flatten)]
    lists: Option<Lists>,
}

/// What `--summary` leaves out.
#[derive(Serialize)]
struct Lists {
    features: Vec<FeatureReport>,
    cells: Vec<CellReport>,
    interactions: Vec<InteractionReport>,
    voids: Vec<VoidReport>,
    adjustments: Vec<AdjustmentReport>,
}

#[derive(Serialize)]
struct Counts {
    vertices: usize,
    edges: usize,
    faces: usize,
    solids: usize,
    interactions: usize,
}

#[derive(Serialize)]
struct Material {
    volume: f64,
    area: f64,
    lumps: usize,
}

#[derive(Serialize)]
pub struct EditReport {
    counts: Counts,
    volume: f64,
    created: usize,
    deleted: usize,
    split: usize,
    merged: usize,
    flipped: usize,
}

#[derive(Serialize)]
struct FeatureReport {
    name: String,
    absorbed: bool,
    closed: bool,
    disconnects: bool,
}

#[derive(Serialize)]
struct CellReport {
    id: String,
    dim: u8,
    owners: Vec<String>,
    material: bool,
    measure: f64,
    boundary: Vec<String>,
    point: [f64; 3],
    geometry: &'static str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sources: Vec<SourceReport>,
}

#[derive(Serialize)]
struct SourceReport {
    feature: String,
    face: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    title: Option<String>,
}

#[derive(Serialize)]
struct InteractionReport {
    features: [String; 2],
    dim: u8,
    measure: f64,
    relation: &'static str,
    inside: Vec<String>,
    split: Vec<String>,
    completely_adjacent: Vec<String>,
}

#[derive(Serialize)]
pub struct LeftOutReport {
    feature: String,
    reason: String,
}

impl LeftOutReport {
    pub fn of(left_out: &locule::LeftOut) -> Self {
        Self {
            feature: left_out.feature.name.clone(),
            reason: left_out.error.to_string(),
        }
    }
}

#[derive(Serialize)]
struct VoidReport {
    volume: f64,
    point: [f64; 3],
}

#[derive(Serialize)]
#[serde(untagged)]
enum AdjustmentReport {
    Merged {
        feature: String,
        face: String,
        gap: f64,
    },
    Contact {
        vertex: String,
        gap: f64,
    },
    Tolerance {
        feature: String,
        tolerance: f64,
    },
    Moved {
        feature: String,
        moved: f64,
    },
}

impl Counts {
    fn of(model: &Model) -> Self {
        let [vertices, edges, faces, solids] = model.counts().into();
        Self {
            vertices,
            edges,
            faces,
            solids,
            interactions: model.interaction_count(),
        }
    }
}

impl EditReport {
    pub fn new(model: &Model, change: &Change) -> Self {
        let (created, deleted, flipped) = (
            change.created.len(),
            change.deleted.len(),
            change.flipped.len(),
        );
        Self {
            counts: Counts::of(model),
            volume: model.volume(),
            created,
            deleted,
            split: change.split.len(),
            merged: change.merged.len(),
            flipped,
        }
    }
}

impl Report {
    pub fn new(
        model: &Model,
        edits: Vec<EditReport>,
        references: &BTreeMap<String, Reference>,
        check: bool,
        lists: bool,
    ) -> locule::Result<Self> {
        let material = model.material();
        let (area, lumps) = rayon::join(|| material.area(), || material.lumps().len());
        let verdict = check.then(|| model.validate());
        let resolved = |(label, reference): (&String, &Reference)| {
            Ok((
                label.clone(),
                model.resolve(reference)?.iter().map(id).collect(),
            ))
        };
        Ok(Self {
            counts: Counts::of(model),
            material: Material {
                volume: model.volume(),
                area,
                lumps,
            },
            valid: verdict.as_ref().map(Result::is_ok),
            defects: verdict
                .and_then(Result::err)
                .iter()
                .flatten()
                .map(ToString::to_string)
                .collect(),
            edits,
            references: references
                .iter()
                .map(resolved)
                .collect::<locule::Result<_>>()?,
            skipped: Vec::new(),
            left_out: Vec::new(),
            lists: lists.then(|| Lists::of(model)),
        })
    }
}

fn id(cell: Cell) -> String {
    cell.id().to_string()
}

fn name(feature: Member) -> String {
    feature.name().to_owned()
}

impl Lists {
    fn of(model: &Model) -> Self {
        let feature = |member: Member| FeatureReport {
            name: name(member),
            absorbed: member.is_absorbed(),
            closed: member.is_closed(),
            disconnects: member.disconnects(),
        };
        let adjustment = |adjustment| match adjustment {
            Adjustment::Merged { feature, face, gap } => Some(AdjustmentReport::Merged {
                feature: name(feature),
                face,
                gap,
            }),
            Adjustment::Contact { vertex, gap } => Some(AdjustmentReport::Contact {
                vertex: id(vertex),
                gap,
            }),
            Adjustment::Moved {
                feature, distance, ..
            } => Some(AdjustmentReport::Moved {
                feature: name(feature),
                moved: distance,
            }),
            Adjustment::Tolerance { feature, tolerance } => Some(AdjustmentReport::Tolerance {
                feature: name(feature),
                tolerance,
            }),
            _ => None,
        };
        let cells: Vec<Cell> = [
            model.solids(),
            model.faces(),
            model.edges(),
            model.vertices(),
        ]
        .iter()
        .flat_map(|cells| cells.iter())
        .collect();
        Self {
            features: model
                .features()
                .collect::<Vec<_>>()
                .into_par_iter()
                .map(feature)
                .collect(),
            cells: cells.into_par_iter().map(CellReport::of).collect(),
            interactions: model
                .interactions()
                .into_par_iter()
                .map(|interaction| InteractionReport::of(model, interaction))
                .collect(),
            voids: model
                .voids()
                .into_iter()
                .map(|void| VoidReport {
                    volume: void.volume(),
                    point: void.point().into(),
                })
                .collect(),
            adjustments: model
                .adjustments()
                .into_iter()
                .filter_map(adjustment)
                .collect(),
        }
    }
}

impl CellReport {
    fn of(cell: Cell) -> Self {
        let (geometry, sources) = match cell.geometry() {
            Geometry::Point(_) => ("point", Vec::new()),
            Geometry::Curve(span) => (span.curve.kind(), Vec::new()),
            Geometry::Surface(surface) => (surface.kind(), cell.sources()),
            Geometry::Space => ("space", Vec::new()),
        };
        Self {
            id: id(cell),
            dim: cell.dim(),
            owners: cell.owners().into_iter().map(name).collect(),
            material: cell.is_material(),
            measure: cell.measure(),
            boundary: cell.boundary().into_iter().map(id).collect(),
            point: cell.point().into(),
            geometry,
            sources: sources
                .into_iter()
                .map(|source| SourceReport {
                    feature: name(source.feature),
                    face: source.face,
                    title: source.title.map(str::to_owned),
                })
                .collect(),
        }
    }
}

impl InteractionReport {
    fn of(model: &Model, interaction: Interaction) -> Self {
        let named = |feature: FeatureId| model.feature(feature).map(name).unwrap_or_default();
        let those = |test: &dyn Fn(FeatureId) -> bool| {
            interaction
                .features()
                .into_iter()
                .filter(|feature| test(*feature))
                .map(named)
                .collect()
        };
        Self {
            features: interaction.features().map(named),
            dim: interaction.dim().unwrap_or_default(),
            measure: interaction.measure(),
            relation: interaction.relation().name(),
            inside: those(&|feature| interaction.is_inside(feature)),
            split: those(&|feature| interaction.is_split(feature)),
            completely_adjacent: those(&|feature| interaction.is_completely_adjacent(feature)),
        }
    }
}
