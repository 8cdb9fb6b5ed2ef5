//! What `locule recognize` prints.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use locule::Shape;
use locule::recognition::{CellGraph, Class, FaceGraph, Instance, Reading, Recognition, Stock};
use serde::Serialize;

use crate::table::{self, number};

/// What `locule recognize --json` prints.
#[derive(Serialize)]
pub struct Report {
    file: String,
    part: Measure,
    stock: StockReport,
    features: Vec<FeatureReport>,
    interactions: Vec<InteractionReport>,
    unrecognised: Vec<Leftover>,
    misfit: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) face_graph: Option<FaceGraph>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) cell_graph: Option<CellGraph>,
}

#[derive(Serialize)]
struct Measure {
    volume: f64,
}

#[derive(Serialize)]
struct StockReport {
    shape: &'static str,
    size: Vec<f64>,
    origin: [f64; 3],
    z: [f64; 3],
    x: Option<[f64; 3]>,
    volume: f64,
}

#[derive(Serialize)]
struct FeatureReport {
    name: String,
    class: Class,
    faces: Vec<String>,
    parameters: BTreeMap<&'static str, f64>,
    access: Vec<[f64; 3]>,
    volume: f64,
    origin: Option<[f64; 3]>,
    axis: Option<[f64; 3]>,
    readings: Vec<Reading>,
}

#[derive(Serialize)]
struct InteractionReport {
    features: [String; 2],
    relation: &'static str,
}

#[derive(Serialize)]
struct Leftover {
    faces: Vec<String>,
    volume: f64,
}

impl Report {
    /// The report on the file at `path`.
    pub fn new(path: &Path, stock: &Stock, found: &Recognition) -> Self {
        let given = stock.feature();
        let (shape, size) = match given.shape {
            Shape::Cuboid { size } => ("box", size.into()),
            Shape::Cylinder { radius, height } => ("cylinder", vec![2.0 * radius, height]),
            _ => ("given", Vec::new()),
        };
        let feature = |instance: &Instance| FeatureReport {
            name: instance.name.clone(),
            class: instance.class,
            faces: instance.faces.clone(),
            parameters: instance.parameters.clone(),
            access: instance.access.iter().map(|way| (*way).into()).collect(),
            volume: found.cells(instance).volume(),
            origin: instance.frame.map(|frame| frame.origin.into()),
            axis: instance.frame.map(|frame| frame.z.into()),
            readings: instance.readings.clone(),
        };
        let name = |id| {
            found
                .model()
                .feature(id)
                .map_or_else(|_| String::new(), |member| member.name().into())
        };
        let pairs = found.interactions().into_iter();
        let (origin, z, x) = (given.origin.into(), given.z.into(), given.x.map(Into::into));
        Self {
            file: path.to_string_lossy().into(),
            part: Measure {
                volume: found.part().volume(),
            },
            stock: StockReport {
                shape,
                size,
                origin,
                z,
                x,
                volume: found.stock().volume(),
            },
            features: found.instances().iter().map(feature).collect(),
            interactions: pairs
                .map(|pair| InteractionReport {
                    features: pair.features().map(name),
                    relation: pair.relation().name(),
                })
                .collect(),
            unrecognised: found
                .unrecognised()
                .iter()
                .map(|lump| Leftover {
                    faces: lump.faces.clone(),
                    volume: lump.volume,
                })
                .collect(),
            misfit: found.misfit(),
            face_graph: None,
            cell_graph: None,
        }
    }

    /// One line.
    pub(crate) fn summary(&self) -> String {
        let counts = self
            .features
            .chunk_by(|a, b| a.class == b.class)
            .map(|alike| format!("{} {}", alike.len(), alike[0].class));
        let left = (!self.unrecognised.is_empty())
            .then(|| format!("{} mm³ unrecognised", number(self.misfit)));
        let all: Vec<String> = counts.chain(left).collect();
        format!(
            "{}: {}",
            self.file,
            if all.is_empty() {
                "no features".into()
            } else {
                all.join(", ")
            }
        )
    }

    pub(crate) fn print(&self, out: &mut impl Write) -> io::Result<()> {
        let size: Vec<String> = self.stock.size.iter().copied().map(table::short).collect();
        let stock = [self.stock.shape, &size.join(" × ")].join(" ");
        writeln!(
            out,
            "Part: {} mm³\nStock: {}, {} mm³\n",
            number(self.part.volume),
            stock.trim_end(),
            number(self.stock.volume)
        )?;
        let row = |feature: &FeatureReport| {
            let sizes = feature
                .parameters
                .iter()
                .map(|(name, value)| format!("{name} {}", table::short(*value)));
            let access = feature.access.iter().map(table::direction);
            let others = feature.readings[1..]
                .iter()
                .map(|reading| reading.class.to_string());
            let lists = [sizes.collect(), access.collect(), others.collect()]
                .map(|list: Vec<String>| list.join(", "));
            [
                [
                    feature.name.clone(),
                    number(feature.volume),
                    feature.faces.len().to_string(),
                ],
                lists,
            ]
            .concat()
        };
        table::print(
            out,
            &["Feature", ">Volume", ">Faces", "Parameters", "Access", "Or"],
            self.features.iter().map(row),
        )?;
        if !self.interactions.is_empty() {
            writeln!(out)?;
            let row =
                |pair: &InteractionReport| [&pair.features[..], &[pair.relation.into()]].concat();
            table::print(
                out,
                &["Feature", "Meets", "Relation"],
                self.interactions.iter().map(row),
            )?;
        }
        if !self.unrecognised.is_empty() {
            writeln!(out)?;
            let row = |lump: &Leftover| vec![number(lump.volume), lump.faces.join(" ")];
            table::print(
                out,
                &[">Unrecognised volume", "Faces"],
                self.unrecognised.iter().map(row),
            )?;
        }
        Ok(())
    }
}
