//! Lets a program read features of a type that it does not know, from their stored geometry (Chen, 3.2.2).

use std::collections::BTreeMap;
use std::sync::Arc;

use locule_exchange::Scene;
use locule_geometry::Frame;
use locule_reasoning::{Name, Value};
use serde::{Deserialize, Serialize};

use super::{Body, Condition, Form, Kind, Parameter, Site, Types};
use crate::engine::constant;
use crate::{Error, Product, Result};

#[derive(Serialize, Deserialize)]
struct StoredType {
    /// Each with any unit and any default, as formulas.
    parameters: Vec<(String, Option<String>, Option<String>)>,
    features: BTreeMap<String, StoredForm>,
}

#[derive(Serialize, Deserialize)]
struct StoredForm {
    scene: String,
    bodies: Vec<StoredBody>,
    /// The origin and the three axes, and whether it is mirrored.
    site: Option<([[f64; 3]; 4], bool)>,
    host: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct StoredBody {
    part: String,
    faces: Vec<(String, String)>,
    conditions: Vec<(String, Condition)>,
}

impl StoredForm {
    /// `None` for a shape that has no text.
    fn of(form: &Form) -> Option<Self> {
        let numbered =
            |(index, body): (usize, &Body)| body.named(index.to_string(), body.feature.nature);
        let body = |body: &Body| StoredBody {
            part: body.feature.name.clone(),
            faces: body
                .faces
                .iter()
                .map(|(ours, theirs)| (ours.to_string(), theirs.to_string()))
                .collect(),
            conditions: body
                .conditions
                .iter()
                .map(|(face, condition)| (face.to_string(), *condition))
                .collect(),
        };
        let site = |Site { frame, mirrored }: Site| {
            (
                [frame.origin.coords, frame.x, frame.y, frame.z].map(Into::into),
                mirrored,
            )
        };
        let imported = form
            .bodies
            .iter()
            .any(|body| matches!(body.feature.shape, locule_cells::Shape::Imported(_)));
        Some(Self {
            scene: Scene::new(form.bodies.iter().enumerate().map(numbered))
                .to_json()
                .ok()
                .filter(|_| !imported)?,
            bodies: form.bodies.iter().map(body).collect(),
            site: form.site.map(site),
            host: form.host.as_deref().map(str::to_owned),
        })
    }

    fn form(self) -> Result<Form> {
        let body = |(feature, stored): (_, StoredBody)| {
            let plain = Body::of(feature).part(stored.part);
            let named = stored
                .faces
                .iter()
                .fold(plain, |body, (ours, theirs)| body.face(ours, theirs));
            stored
                .conditions
                .iter()
                .fold(named, |body, (face, condition)| {
                    body.keeps(face, *condition)
                })
        };
        let site = |([origin, x, y, z], mirrored): ([[f64; 3]; 4], bool)| Site {
            frame: Frame {
                origin: origin.into(),
                x: x.into(),
                y: y.into(),
                z: z.into(),
            },
            mirrored,
        };
        Ok(Form {
            bodies: Scene::parse(self.scene)?
                .features
                .into_iter()
                .zip(self.bodies)
                .map(body)
                .collect(),
            site: self.site.map(site),
            host: self.host.map(Name::from),
            ..Form::default()
        })
    }
}

impl Product {
    /// The embedders' types that it uses, and the geometry of their features, as JSON.
    pub(crate) fn foreign_types(&self) -> String {
        let mut stored: BTreeMap<&str, StoredType> = BTreeMap::new();
        for (name, built) in &self.state.built {
            let kind = built.thing.kind().and_then(|kind| self.types.0.get(kind));
            let Some(kind) = kind.filter(|kind| kind.is_foreign) else {
                continue;
            };
            let parameter = |parameter: &Parameter| {
                let unit = parameter
                    .dimension
                    .map(|dimension| format!("1 {dimension}"));
                (
                    parameter.name.to_string(),
                    unit,
                    parameter.default.as_ref().map(Value::to_string),
                )
            };
            let new = || StoredType {
                parameters: kind.parameters.iter().map(parameter).collect(),
                features: BTreeMap::new(),
            };
            let features = &mut stored.entry(&kind.name).or_insert_with(new).features;
            let own = self
                .ask(|engine| engine.own(name))
                .unwrap_or_else(|_| built.form.clone());
            features.extend(StoredForm::of(&own).map(|form| (name.to_string(), form)));
        }
        serde_json::to_string(&stored).unwrap_or_default()
    }
}

impl Types {
    /// These types, and a stand-in for each stored one that they lack.
    pub(crate) fn with_stand_ins(mut self, json: &str) -> Result<Self> {
        let damaged = |error: &dyn std::fmt::Display| {
            Error::Request(format!("the stored types cannot be read: {error}"))
        };
        for (name, stored) in serde_json::from_str::<BTreeMap<String, StoredType>>(json)
            .map_err(|error| damaged(&error))?
        {
            if self
                .0
                .get(name.as_str())
                .is_some_and(|known| known.is_foreign && known.stored.is_none())
            {
                continue;
            }
            let value = |text: String| {
                Ok::<_, Error>(constant(&locule_reasoning::parse_formula(
                    &text,
                    None,
                    &|_| false,
                )?)?)
            };
            let parameter = |(name, unit, default): (String, Option<String>, Option<String>)| {
                let dimension = unit
                    .map(value)
                    .transpose()?
                    .map(|unit| unit.quantity())
                    .transpose()?
                    .map(|unit| unit.dimension);
                Ok(Parameter {
                    dimension,
                    default: default.map(value).transpose()?,
                    ..Parameter::new(&name)
                })
            };
            let parameters = stored
                .parameters
                .into_iter()
                .map(parameter)
                .collect::<Result<_>>()?;
            let forms = stored
                .features
                .into_iter()
                .map(|(name, form)| Ok((name.into(), Arc::new(form.form()?))));
            let kind = Kind {
                stored: Some(forms.collect::<Result<_>>()?),
                is_foreign: true,
                ..Kind::new(&name, parameters, None)
            };
            self.0.insert(name.into(), kind.into());
        }
        Ok(self)
    }
}
