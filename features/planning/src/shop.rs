//! A shop's machines, cutters, materials and rules.

use std::path::Path;

use locule_geometry::sorting::CompactSort;
use serde::Deserialize;

use crate::{Error, Result};

const VERSION: u32 = 1;

macro_rules! records {
    ($(struct $name:ident { $($field:ident: $kind:ty),* })*) => {$(
        #[derive(Clone, Debug, PartialEq, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub(crate) struct $name { $(pub $field: $kind),* }
    )*};
}

// `shop.toml` says what each field means.
records! {
    struct Material { name: String, speed: f64, feed: f64, cutting_pressure: f64, clamping_pressure: f64 }
    struct Machine { name: String, travel: [f64; 3], power: f64, rpm: f64 }
    struct Vice { name: String, opening: f64, force: f64, friction: f64, jaws: Vec<f64>, grips: Vec<f64> }
    struct Cutter { kind: Kind, diameter: f64, largest: Option<f64>, reach: Option<f64>, holder: f64, teeth: u32 }
    struct Method { name: String, stock: f64, speed: f64, feed: f64, depth: f64, width: f64 }
    struct RouteRule { face: FaceType, grade: u8, roughness: f64, methods: Vec<String> }
    struct Rules {
        datums_first: Strength, burrs: Strength, same_direction: Strength, locate_on_datums: bool, drill_ratio: f64, boring_ratio: f64,
        concentric_setup: f64, contact_area: f64, clearance: f64, safety: f64, cutter_change: f64, setup_time: f64
    }
    struct File {
        version: Option<u32>, material: Option<String>, allowance: Option<f64>, materials: Option<Vec<Material>>,
        machines: Option<Vec<Machine>>, vices: Option<Vec<Vice>>, cutters: Option<Vec<Cutter>>,
        methods: Option<Vec<Method>>, routes: Option<Vec<RouteRule>>, rules: Option<toml::Table>
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    FaceMill,
    EndMill,
    BallMill,
    Drill,
    FlatDrill,
    Countersink,
    BoringBar,
}

impl Kind {
    pub fn name(self) -> &'static str {
        [
            "face_mill",
            "end_mill",
            "ball_mill",
            "drill",
            "flat_drill",
            "countersink",
            "boring_bar",
        ][self as usize]
    }

    /// Whether it cuts only along its axis.
    pub fn plunges(self) -> bool {
        !matches!(self, Self::FaceMill | Self::EndMill | Self::BallMill)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum FaceType {
    Hole,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Strength {
    Require,
    Prefer,
    Ignore,
}

/// What a shop has, and the rules by which it plans.
#[derive(Clone, Debug, PartialEq)]
pub struct Shop {
    material: String,
    materials: Vec<Material>,
    pub(crate) allowance: f64,
    pub(crate) machines: Vec<Machine>,
    pub(crate) vices: Vec<Vice>,
    pub(crate) cutters: Vec<Cutter>,
    pub(crate) methods: Vec<Method>,
    pub(crate) routes: Vec<RouteRule>,
    pub(crate) rules: Rules,
}

impl Default for Shop {
    fn default() -> Self {
        static USUAL: std::sync::LazyLock<Shop> =
            std::sync::LazyLock::new(|| Shop::parse("").expect("the defaults are sound"));
        USUAL.clone()
    }
}

fn file(text: &str) -> Result<File> {
    let version = toml::from_str::<toml::Table>(text)
        .ok()
        .and_then(|table| table.get("version")?.as_integer());
    match version.filter(|version| *version > VERSION.into()) {
        Some(later) => Err(Error::invalid(
            "version",
            format!("{later} is later than {VERSION}, the last that this program reads"),
        )),
        None => toml::from_str(text).map_err(|error| Error::in_text(text, &error)),
    }
}

impl Shop {
    /// The defaults, as the text of a file that explains each key.
    pub const DEFAULTS: &str = include_str!("shop.toml");

    /// The defaults, with each key that a TOML `text` has in their place. Rules are replaced one by one.
    pub fn parse(text: &str) -> Result<Self> {
        let (own, usual) = (
            file(&text.replace("\r\n", "\n").replace('\r', "\n"))?,
            file(Self::DEFAULTS)?,
        );
        let mut rules = usual.rules.unwrap_or_default();
        rules.extend(own.rules.unwrap_or_default());
        macro_rules! either {
            ($($key:ident),*) => {
                Self {
                    $($key: own.$key.or(usual.$key).unwrap_or_default(),)*
                    rules: rules.try_into().map_err(|error: toml::de::Error| Error::invalid("rules", error.to_string().trim().replace('\n', " ")))?,
                }
            };
        }
        let mut shop = either!(
            material, materials, allowance, machines, vices, cutters, methods, routes
        );
        shop.cutters
            .compact_sort_by(|a, b| b.diameter.total_cmp(&a.diameter));
        shop.checked()
    }

    /// The same, from a file in UTF-8, UTF-16 or UTF-32.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        match locule_exchange::read_text(path.as_ref())? {
            text if text.trim().is_empty() => Err(Error::invalid("line 1", "the file is empty")),
            text => Self::parse(&text),
        }
    }

    /// This shop, for a part of another of its materials.
    pub fn with_material(self, material: &str) -> Result<Self> {
        Self {
            material: material.into(),
            ..self
        }
        .checked()
    }

    /// This shop, with `allowance` millimetres of stock on each side of the part.
    pub fn with_allowance(self, allowance: f64) -> Result<Self> {
        Self { allowance, ..self }.checked()
    }

    fn checked(self) -> Result<Self> {
        let check = |subject: String, positive: &[f64], not_negative: &[f64]| {
            let is_bad = |value: &&f64| !(0.0..locule_geometry::tolerance::REACH).contains(*value);
            let bad = positive
                .iter()
                .chain(not_negative)
                .find(is_bad)
                .or(positive.iter().find(|value| **value == 0.0));
            bad.map_or(Ok(()), |bad| {
                Err(Error::invalid(
                    subject,
                    format!("{bad} is out of range; sizes and factors are positive"),
                ))
            })
        };
        let Rules {
            drill_ratio,
            boring_ratio,
            concentric_setup,
            contact_area,
            clearance,
            safety,
            cutter_change,
            setup_time,
            ..
        } = self.rules;
        check("allowance".into(), &[], &[self.allowance])?;
        check(
            "rules".into(),
            &[drill_ratio, boring_ratio, contact_area, clearance, safety],
            &[concentric_setup, cutter_change, setup_time],
        )?;
        for it in &self.materials {
            check(
                format!("material {:?}", it.name),
                &[it.speed, it.feed, it.cutting_pressure, it.clamping_pressure],
                &[],
            )?;
        }
        for it in &self.machines {
            check(
                format!("machine {:?}", it.name),
                &[&it.travel[..], &[it.power, it.rpm]].concat(),
                &[],
            )?;
        }
        for it in &self.vices {
            check(
                format!("vice {:?}", it.name),
                &[
                    &it.jaws[..],
                    &it.grips,
                    &[it.opening, it.force, it.friction],
                ]
                .concat(),
                &[],
            )?;
        }
        for it in &self.cutters {
            let reach = it
                .reach
                .unwrap_or(if it.kind.plunges() { 1.0 } else { 0.0 });
            check(
                format!("{} {}", it.kind.name(), it.diameter),
                &[
                    it.diameter,
                    it.largest.unwrap_or(1.0),
                    reach,
                    it.holder,
                    it.teeth.into(),
                ],
                &[],
            )?;
        }
        for it in &self.methods {
            check(
                format!("method {:?}", it.name),
                &[it.speed, it.feed, it.depth, it.width],
                &[it.stock],
            )?;
        }
        let named = self
            .routes
            .iter()
            .flat_map(|route| route.methods.iter().map(String::as_str));
        if let Some(name) = named
            .chain(["surfacing"])
            .find(|name| self.methods.iter().all(|method| method.name != *name))
        {
            return Err(Error::invalid(
                "methods",
                format!("{name:?} is needed, and is not among them"),
            ));
        } else if self.routes.iter().any(|route| route.methods.is_empty()) {
            return Err(Error::invalid("routes", "one has no method"));
        } else if !self
            .materials
            .iter()
            .any(|known| known.name.eq_ignore_ascii_case(&self.material))
        {
            let known: Vec<&str> = self
                .materials
                .iter()
                .map(|known| known.name.as_str())
                .collect();
            return Err(Error::invalid(
                "material",
                format!("{:?} is not among {}", self.material, known.join(", ")),
            ));
        }
        Ok(self)
    }

    pub(crate) fn material(&self) -> &Material {
        self.materials
            .iter()
            .find(|known| known.name.eq_ignore_ascii_case(&self.material))
            .unwrap_or(&self.materials[0])
    }

    /// The place of a method that a route names.
    pub(crate) fn method(&self, name: &str) -> usize {
        self.methods
            .iter()
            .position(|method| method.name == name)
            .unwrap_or(0)
    }

    /// The cutters of one kind, from the largest.
    pub(crate) fn cutters(&self, kind: Kind) -> impl DoubleEndedIterator<Item = &Cutter> + Clone {
        self.cutters
            .iter()
            .filter(move |cutter| cutter.kind == kind)
    }
}

impl Cutter {
    /// How far it stands out. One with no stated reach is as long as is needed.
    pub fn reach(&self) -> f64 {
        self.reach.unwrap_or(f64::INFINITY)
    }

    pub fn radius(&self) -> f64 {
        0.5 * self.diameter
    }
}
