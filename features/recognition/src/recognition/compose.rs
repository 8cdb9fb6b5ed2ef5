//! Puts volumes into the complex, and makes its material equal to the part.
//!
//! The cells have the last word. Material that a volume takes from the part is given back to the fillet or the boss
//! that it belongs to, or else that volume is withdrawn. Stock that no volume takes is removed as unrecognised.

use locule_cells::{Cell, Feature, FeatureId, Model, Nature, Selection};
use locule_geometry::sorting::CompactSort;
use locule_geometry::{Form, planar};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Instance, Recognition, Unrecognised};
use crate::reading::Reading;
use crate::tolerance::{ALIGNED, SLIVER, TIE, descending};
use crate::{Class, Error, Part, Result, Stock, Volume};

struct Entry {
    volume: Volume,
    name: String,
    /// None until it is in the model.
    id: Option<FeatureId>,
    /// The place of the entry that it stands in.
    parent: Option<usize>,
}

struct Composer<'a> {
    part: &'a Part,
    model: Model,
    stock: FeatureId,
    entries: Vec<Entry>,
    counts: FxHashMap<Class, usize>,
}

/// Names the volumes, and orders them so that each boss follows the volume around it and comes before its own holes.
fn entries(part: &Part, volumes: Vec<Volume>, counts: &mut FxHashMap<Class, usize>) -> Vec<Entry> {
    let mut volumes = volumes;
    let footprint = |boss: &Volume| {
        boss.tool
            .as_ref()
            .map_or(0.0, |tool| planar::area(&tool.outline))
    };
    volumes.sort_by_cached_key(|volume| {
        (
            volume.standing.is_empty(),
            descending(
                volume
                    .standing
                    .iter()
                    .map(footprint)
                    .fold(part.slack, f64::max),
            ),
        )
    });
    let mut entries = Vec::new();
    for mut volume in volumes {
        let (parent, standing) = (Some(entries.len()), std::mem::take(&mut volume.standing));
        entries.push(Entry {
            volume,
            name: String::new(),
            id: None,
            parent: None,
        });
        entries.extend(standing.into_iter().map(|volume| Entry {
            volume,
            name: String::new(),
            id: None,
            parent,
        }));
    }
    let mut by_size: Vec<&mut Entry> = entries.iter_mut().collect();
    by_size.sort_by_cached_key(|entry| descending(part.area(&entry.volume.faces)));
    by_size
        .into_iter()
        .for_each(|entry| entry.name = next_name(counts, entry.volume.class()));
    entries
}

fn next_name(counts: &mut FxHashMap<Class, usize>, class: Class) -> String {
    let count = counts.entry(class).or_default();
    *count += 1;
    format!("{class} {count}")
}

impl Composer<'_> {
    /// Inserts all the volumes that have a shape, or if the kernel refuses that, those that it will take.
    fn insert(&mut self) {
        let features: Vec<Feature> = self
            .entries
            .iter()
            .filter_map(|entry| entry.volume.feature(&entry.name))
            .collect();
        if self.model.extend(features.clone()).is_err() {
            features
                .into_iter()
                .for_each(|feature| _ = self.model.insert(feature));
        }
        for entry in &mut self.entries {
            entry.id = self
                .model
                .feature(entry.name.as_str())
                .ok()
                .map(|member| member.id());
        }
    }

    /// Inserts a feature that was copied from cells of this `volume`, if it comes to own just as much.
    fn insert_copy(&mut self, feature: Feature, volume: f64) -> Option<FeatureId> {
        let (whole, margin) = (self.model.solids().volume(), TIE * self.part.volume());
        let insert = |model: &mut Model| {
            let id = model.insert(feature).map_err(|_| ())?;
            let errors = [
                model.union([id]).volume() - volume,
                model.solids().volume() - whole,
            ];
            errors
                .iter()
                .all(|error| error.abs() <= margin)
                .then_some(id)
                .ok_or(())
        };
        self.model.transaction(insert).ok()
    }

    /// Takes a volume out again, with all that stands in it.
    fn withdraw(&mut self, index: usize) -> Result<()> {
        for (place, entry) in self.entries.iter_mut().enumerate() {
            if let Some(id) = entry
                .id
                .take_if(|_| place == index || entry.parent == Some(index))
            {
                self.model.remove(id)?;
            }
        }
        Ok(())
    }

    /// Cuts each overrunning blend back to what is outside the part.
    fn trim(&mut self) -> Result<()> {
        for index in 0..self.entries.len() {
            let Entry {
                id: Some(id),
                volume: Volume { overruns: true, .. },
                name,
                ..
            } = &self.entries[index]
            else {
                continue;
            };
            let outside = self
                .model
                .union([*id])
                .of_dim(3)
                .not_owned_by(self.part.id)
                .to_shape();
            match outside.and_then(|shape| self.model.replace(Feature::remove(name, shape))) {
                Ok(_) => self.entries[index].volume.tool = None,
                Err(_) => self.withdraw(index)?,
            }
        }
        Ok(())
    }

    /// The solids whose being material is at odds with the part: those of it that are missing, or those that are extra.
    fn wrong(&self, missing: bool) -> Selection<'_> {
        let part = self.part.id;
        self.model
            .solids()
            .filter(|cell| cell.is_owned_by(part) == missing && cell.is_material() != missing)
    }

    /// The lumps of those that are more than rounding.
    fn lumps(&self, missing: bool) -> Vec<Selection<'_>> {
        let least = SLIVER * self.part.volume();
        let mut lumps = self.wrong(missing).lumps();
        lumps.retain(|lump| {
            lump.volume() > least && lump.volume() > 0.5 * self.part.slack * lump.area()
        });
        lumps.sort_by_cached_key(|lump| descending(lump.volume()));
        lumps
    }

    /// The faces of the part that a lump has some of.
    fn faces_of(&self, lump: &Selection) -> Vec<usize> {
        let sources = lump
            .boundary()
            .iter()
            .flat_map(Cell::sources)
            .collect::<Vec<_>>();
        let names: FxHashSet<String> = sources
            .into_iter()
            .filter(|source| source.feature.id() == self.part.id)
            .map(|source| source.face)
            .collect();
        (0..self.part.faces.len())
            .filter(|face| names.contains(&self.part.faces[*face].name))
            .collect()
    }

    /// Gives missing material back to its fillets and bosses. Returns a volume that is to blame for any other.
    fn restore(&mut self) -> Result<Option<usize>> {
        let mut shares: Vec<(usize, Selection)> = Vec::new();
        for lump in self.lumps(true) {
            if let Some(cell) = lump.iter().find(|cell| !cell.is_owned_by(self.stock)) {
                return Err(Error::OutsideStock {
                    volume: lump.clone().not_owned_by(self.stock).volume(),
                    place: cell.point().into(),
                });
            }
            let faces = self.faces_of(&lump);
            let is_waiting = |entry: &Entry| {
                entry.id.is_none()
                    && entry.volume.tool.is_none()
                    && entry
                        .parent
                        .is_some_and(|parent| self.entries[parent].id.is_some())
            };
            let Some(owner) = self.entries.iter().position(|entry| {
                is_waiting(entry) && entry.volume.faces.iter().any(|face| faces.contains(face))
            }) else {
                let cuts = |entry: &Entry| {
                    entry.volume.nature == Nature::Remove
                        && entry
                            .id
                            .is_some_and(|id| lump.iter().any(|cell| cell.is_owned_by(id)))
                };
                return Ok(self.entries.iter().rposition(cuts));
            };
            match shares.iter_mut().find(|share| share.0 == owner) {
                Some(share) => share.1 = share.1.clone() | lump,
                None => shares.push((owner, lump)),
            }
        }
        let shapes: Vec<_> = shares
            .into_iter()
            .map(|(owner, cells)| (owner, cells.to_shape(), cells.volume()))
            .collect();
        for (owner, shape, volume) in shapes {
            match shape.ok().and_then(|shape| {
                self.insert_copy(Feature::add(&self.entries[owner].name, shape), volume)
            }) {
                Some(id) => self.entries[owner].id = Some(id),
                None => return Ok(self.entries[owner].parent),
            }
        }
        Ok(None)
    }

    /// A lump that only the ball at a corner of rounds bounds is a round too.
    fn corner(&self, faces: &[usize]) -> Option<Volume> {
        let is_rounded = |face: usize| {
            self.entries.iter().any(|entry| {
                entry.volume.class() == Class::Round && entry.volume.faces.contains(&face)
            })
        };
        let ball = &self.part.faces[*faces.first()?];
        let Form::Sphere { radius } = ball.surface.form else {
            return None;
        };
        let is_corner = !ball.reversed
            && faces.iter().all(|face| {
                self.part.faces[*face].kin == ball.kin
                    && self.part.around(*face).any(|around| is_rounded(around.1))
            });
        is_corner.then(|| {
            Volume::new(
                self.part,
                faces.to_vec(),
                None,
                vec![Reading::new(Class::Round, 1.0).fixed("radius", radius)],
            )
        })
    }

    /// Gives each face that no volume has to one that it bounds all the same.
    fn adopt(&mut self, told: &mut [bool]) {
        for (face, is_told) in told
            .iter_mut()
            .enumerate()
            .filter(|(_, is_told)| !**is_told)
        {
            let Some(cell) = self.model.cell_at(self.part.faces[face].inner()) else {
                continue;
            };
            let (sources, air) = (
                cell.sources(),
                cell.sides()
                    .into_iter()
                    .flatten()
                    .find(|side| !side.is_material()),
            );
            let bounds = |id: FeatureId| {
                air.is_some_and(|air| air.is_owned_by(id))
                    && sources.iter().any(|source| source.feature.id() == id)
            };
            if let Some(entry) = self
                .entries
                .iter_mut()
                .find(|entry| entry.volume.nature == Nature::Remove && entry.id.is_some_and(bounds))
            {
                entry.volume.faces.push(face);
                *is_told = true;
            }
        }
    }

    /// Removes the stock that is left over. Returns what is unrecognised.
    fn clear(&mut self, uncut: Vec<bool>) -> Vec<Unrecognised> {
        let mut told = uncut;
        self.entries
            .iter()
            .filter(|entry| entry.id.is_some())
            .flat_map(|entry| &entry.volume.faces)
            .for_each(|face| told[*face] = true);
        self.adopt(&mut told);
        let lumps: Vec<_> = self
            .lumps(false)
            .iter()
            .map(|lump| (self.faces_of(lump), lump.volume(), lump.to_shape()))
            .collect();
        let mut unrecognised = Vec::new();
        for (mut faces, volume, shape) in lumps {
            faces.retain(|face| !std::mem::replace(&mut told[*face], true));
            let corner = self.corner(&faces);
            let name = corner
                .as_ref()
                .map_or(format!("unrecognised {}", unrecognised.len() + 1), |_| {
                    next_name(&mut self.counts, Class::Round)
                });
            let id = shape
                .ok()
                .and_then(|shape| self.insert_copy(Feature::remove(&name, shape), volume));
            match corner.filter(|_| id.is_some()) {
                Some(volume) => self.entries.push(Entry {
                    volume,
                    name,
                    id,
                    parent: None,
                }),
                None => unrecognised.push(Unrecognised {
                    feature: id,
                    faces: self.part.names(faces),
                    volume,
                }),
            }
        }
        let faces = self.part.names((0..told.len()).filter(|face| !told[*face]));
        unrecognised.extend((!faces.is_empty()).then_some(Unrecognised {
            feature: None,
            faces,
            volume: 0.0,
        }));
        unrecognised
    }
}

fn instance(
    part: &Part,
    Entry {
        volume, name, id, ..
    }: Entry,
) -> Option<Instance> {
    let mut access = Vec::new();
    for way in &volume.access {
        access.extend(
            access
                .iter()
                .all(|known| way.dot(known) < ALIGNED.cos())
                .then_some(way.add_scalar(0.0)),
        );
    }
    let (class, faces, parameters) = (
        volume.class(),
        part.names(volume.faces.iter().copied()),
        volume.readings[0].parameters.clone(),
    );
    let Volume { readings, tool, .. } = volume;
    Some(Instance {
        name,
        feature: id?,
        class,
        faces,
        parameters,
        access,
        frame: tool.as_ref().map(|tool| tool.frame()),
        readings,
        tool,
    })
}

pub(super) fn run(part: &Part, stock: &Stock, volumes: Vec<Volume>) -> Result<Recognition> {
    // A volume that the kernel refuses is left out, but one that makes it panic must not be.
    let monitor = part.model.monitor();
    monitor.without_panics(|| compose(part, stock, volumes))?
}

fn compose(part: &Part, stock: &Stock, volumes: Vec<Volume>) -> Result<Recognition> {
    if volumes.iter().any(|volume| {
        volume.faces.iter().any(|face| *face >= part.faces.len())
            || part.names(volume.faces.iter().copied()) != volume.faces()
    }) {
        return Err(Error::invalid("volumes", "they are those of another part"));
    }
    let (mut model, mut counts) = (part.model.clone(), FxHashMap::default());
    model.set_history_limit(0);
    let (entries, id) = (
        entries(part, volumes, &mut counts),
        model.insert(stock.feature().clone())?,
    );
    let mut composer = Composer {
        part,
        model,
        stock: id,
        entries,
        counts,
    };
    composer.insert();

    composer.trim()?;

    while let Some(culprit) = composer.restore()? {
        composer.withdraw(culprit)?;
    }
    let unrecognised = composer.clear(stock.shares(part)?);
    let removed = unrecognised
        .iter()
        .filter(|lump| lump.feature.is_some())
        .map(|lump| lump.volume);
    let misfit = removed.fold(
        composer.wrong(true).volume() + composer.wrong(false).volume(),
        |sum, volume| sum + volume,
    );
    let Composer {
        mut model, entries, ..
    } = composer;
    model.set_history_limit(100);
    let mut instances: Vec<Instance> = entries
        .into_iter()
        .filter_map(|entry| instance(part, entry))
        .collect();
    instances.compact_sort_by(|a, b| {
        (a.class, a.name.len(), &a.name).cmp(&(b.class, b.name.len(), &b.name))
    });
    Ok(Recognition {
        model,
        part: part.id,
        stock: id,
        instances,
        unrecognised,
        misfit,
    })
}
