//! Seeded random parts, whose labels are read off the owners of their faces.

mod cutters;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use fastrand::Rng;
use locule_cells::{Cell, Feature, Model, Monitor, Nature, Shape};
use locule_exchange::Export;
use locule_geometry::sorting::CompactSort;
use locule_geometry::{Frame, Point, Vector};
use serde::Serialize;

use crate::{Class, Error, Result};

/// The most features in one part.
const MOST_FEATURES: usize = 100;
/// How often a feature is drawn again before the part starts afresh, and how often that may happen.
const DRAWS: usize = 30;
const STARTS: usize = 30;
/// Each feature keeps at least this part of the area that it was cut with, so that it can still be told.
const LEAST_LEFT: f64 = 0.25;

/// Makes boxes with features that cut through each other.
#[derive(Clone, Debug)]
pub struct Generator {
    classes: Vec<Class>,
    features: RangeInclusive<usize>,
    turned: bool,
}

/// A generated part.
#[derive(Clone, Debug)]
pub struct Labelled {
    model: Model,
    /// The class of each feature after the stock.
    classes: Vec<Class>,
}

/// The labels of a generated STEP file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Labels {
    /// The version of this layout.
    pub version: u32,
    /// For each face, by its entity id: the name of its class, or `stock`.
    pub faces: BTreeMap<String, &'static str>,
    /// The features that were cut.
    pub instances: Vec<LabelledInstance>,
    /// The pairs of them that meet within the stock.
    pub interactions: Vec<LabelledInteraction>,
}

/// A feature of a generated part.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LabelledInstance {
    /// Its class.
    pub class: Class,
    /// The faces that it made.
    pub faces: Vec<String>,
    /// The volume of the stock that it removes, or that a boss keeps.
    pub volume: f64,
}

/// Two features of a generated part that meet.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LabelledInteraction {
    /// Their places among the instances.
    pub instances: [usize; 2],
    /// The name of their [`Relation`](locule_cells::Relation).
    pub relation: &'static str,
}

impl Default for Generator {
    fn default() -> Self {
        Self {
            classes: Class::ALL
                .iter()
                .copied()
                .filter(|class| *class <= Class::Boss)
                .collect(),
            features: 3..=8,
            turned: false,
        }
    }
}

/// The place in the model's order of the feature that made a face of the material.
fn maker(face: Cell) -> usize {
    // A later cut that only reaches the face, as a slot reaches the top, has not made it.
    let [front, back] = face.sides();
    let (material, air) = if front.is_some_and(Cell::is_material) {
        (front, back)
    } else {
        (back, front)
    };
    let makes = |feature: &locule_cells::Member| match feature.definition().nature {
        Nature::Add => material.is_some_and(|cell| cell.is_owned_by(feature.id())),
        _ => air.is_some_and(|cell| cell.is_owned_by(feature.id())),
    };
    let mut makers = face
        .sources()
        .into_iter()
        .map(|source| source.feature)
        .filter(makes);
    makers
        .next()
        .and_then(|feature| place_of(feature.name()))
        .unwrap_or(0)
}

/// Features are named by their places.
fn place_of(name: &str) -> Option<usize> {
    name.rsplit(' ').next()?.parse().ok()
}

/// The area of the material's skin that each feature has made.
fn areas(model: &Model) -> Vec<f64> {
    let mut areas = vec![0.0; model.features().len()];
    model
        .material()
        .boundary()
        .iter()
        .for_each(|face| areas[maker(face)] += face.measure());
    areas
}

impl Generator {
    /// Makes parts with 3 to 8 features from the 24 classes of MFCAD++, counterbores, countersinks and bosses.
    pub fn new() -> Self {
        Self::default()
    }

    /// Draws only from these classes. A counterbore or a countersink brings its hole, and a boss its pocket.
    #[must_use]
    pub fn classes(self, classes: impl IntoIterator<Item = Class>) -> Self {
        Self {
            classes: classes.into_iter().collect(),
            ..self
        }
    }

    /// Draws this many features for each part.
    #[must_use]
    pub fn features(self, features: RangeInclusive<usize>) -> Self {
        Self { features, ..self }
    }

    /// Turns and moves each part at random. A seed gives the same part either way.
    #[must_use]
    pub fn turned(self, turned: bool) -> Self {
        Self { turned, ..self }
    }

    fn check(&self) -> Result<()> {
        if let Some(class) = self.classes.iter().find(|class| **class > Class::Boss) {
            Err(Error::invalid(
                "classes",
                format!("{class} has no one outline, and cannot be generated"),
            ))
        } else if self.classes.is_empty() {
            Err(Error::invalid("classes", "there is none to draw from"))
        } else if self.features.is_empty() || *self.features.end() > MOST_FEATURES {
            Err(Error::invalid(
                "features",
                format!("must be a range of counts from low to high, up to {MOST_FEATURES}"),
            ))
        } else {
            Ok(())
        }
    }

    /// The part of this seed. It is one lump, and every feature has faces on it.
    pub fn part(&self, seed: u64) -> Result<Labelled> {
        self.check()?;
        let mut rng = Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let mut vector = || Vector::from_fn(|_, _| rng.f64() - 0.5);
        let pose = Frame::new(
            Point::from(200.0 * vector()),
            vector().normalize(),
            vector(),
        );
        let pose = if self.turned { pose } else { Frame::WORLD };
        // A feature that the kernel refuses is drawn again, but one that makes it panic must not be.
        let monitor = Monitor::default();
        let found = monitor
            .without_panics(|| (0..STARTS).find_map(|_| self.attempt(&mut rng, &pose, &monitor)))?;
        found.ok_or_else(|| {
            Error::invalid(
                "features",
                format!("seed {seed}: the stock has no room for so many of these classes"),
            )
        })
    }

    fn attempt(&self, rng: &mut Rng, pose: &Frame, monitor: &Monitor) -> Option<Labelled> {
        let size = Vector::from_fn(|_, _| 20.0 + 60.0 * rng.f64());
        let count = rng.u32(*self.features.start() as u32..=*self.features.end() as u32);
        let mut drawn: Vec<Class> = (0..count)
            .map(|_| self.classes[rng.u32(..self.classes.len() as u32) as usize])
            .collect();
        // A boss would fill what was cut before it.
        drawn.compact_sort_by_key(|class| *class != Class::Boss);
        let placed = |name: String, nature: Nature, shape: Shape, frame: Frame| {
            let (mut feature, frame) = (Feature::new(name, nature, shape), frame.placed(pose));
            (feature.origin, feature.z, feature.x) = (frame.origin, frame.z, Some(frame.x));
            feature
        };
        let stock = placed(
            "stock 0".into(),
            Nature::Add,
            Shape::cuboid(size.x, size.y, size.z),
            Frame::WORLD,
        );
        let (mut model, mut classes) = (Model::new(), Vec::new());
        model.set_monitor(monitor.clone());
        model.extend([stock]).ok()?;
        let mut first = areas(&model);
        for class in drawn {
            let mut draw = || {
                let cutters =
                    cutters::draw(class, size, (4.0 / f64::from(count)).cbrt().min(1.0), rng);
                let named = cutters
                    .iter()
                    .zip(classes.len() + 1..)
                    .map(|(cutter, place)| {
                        let nature = if cutter.class == Class::Boss {
                            Nature::Add
                        } else {
                            Nature::Remove
                        };
                        placed(
                            format!("{} {place}", cutter.class),
                            nature,
                            cutter.shape.clone(),
                            cutter.frame,
                        )
                    });
                let now = model.transaction(|model| {
                    model.extend(named).map_err(|_| ())?;
                    let least = first
                        .iter()
                        .copied()
                        .chain(cutters.iter().map(|cutter| cutter.area));
                    let is_told = areas(model)
                        .iter()
                        .zip(least)
                        .all(|(area, first)| *area >= LEAST_LEFT * first);
                    if is_told && model.material().lumps().len() == 1 {
                        Ok(())
                    } else {
                        Err(())
                    }
                });
                now.ok().map(|_| cutters)
            };
            let cutters = (0..DRAWS).find_map(|_| draw())?;
            first.extend(cutters.iter().map(|cutter| cutter.area));
            classes.extend(cutters.iter().map(|cutter| cutter.class));
        }
        model.forget_history();
        Some(Labelled { model, classes })
    }
}

impl Labelled {
    /// The stock and the features that made the part, which is its material.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The part as a STEP file, which holds no hint of the labels, and the labels of that file.
    pub fn to_step(&self) -> Result<(String, Labels)> {
        let model = &self.model;
        let ids: Vec<_> = model.features().map(|member| member.id()).collect();
        let (text, entities) = Export::of(model.material()).title("part").to_unnamed_step();
        let instance = |(class, id): (&Class, &_)| {
            let owned = model.union([*id]).of_dim(3).owned_by(ids[0]);
            let volume = if *class == Class::Boss {
                owned.material()
            } else {
                owned.air()
            }
            .volume();
            LabelledInstance {
                class: *class,
                faces: Vec::new(),
                volume,
            }
        };
        let (mut instances, mut faces) = (
            self.classes
                .iter()
                .zip(&ids[1..])
                .map(instance)
                .collect::<Vec<_>>(),
            BTreeMap::new(),
        );
        for (entity, cell) in entities {
            let made = maker(model.cell(cell)?)
                .checked_sub(1)
                .map(|place| &mut instances[place]);
            faces.insert(
                format!("#{entity}"),
                made.as_ref().map_or("stock", |made| made.class.name()),
            );
            made.into_iter()
                .for_each(|made| made.faces.push(format!("#{entity}")));
        }
        let meeting = model
            .interactions()
            .into_iter()
            .filter(|pair| !pair.cells().owned_by(ids[0]).is_empty());
        let interactions = meeting.filter_map(|pair| {
            let [a, b] = pair
                .features()
                .map(|id| ids[1..].iter().position(|other| *other == id));
            Some(LabelledInteraction {
                instances: [a?, b?],
                relation: pair.relation().name(),
            })
        });
        Ok((
            text,
            Labels {
                version: 1,
                faces,
                instances,
                interactions: interactions.collect(),
            },
        ))
    }
}
