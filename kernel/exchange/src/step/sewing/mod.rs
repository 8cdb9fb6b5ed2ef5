//! Bodies that come as faces: surface models, bounded surfaces and tessellations.
//!
//! Faces are sewn in widening circles: within each shell, within each product, and then across the
//! file, since some systems write each face as a product. What closes is a solid. What never closes
//! is a sheet of its own product.

mod bounded;
mod choice;
mod faces;
mod group;
mod tessellated;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use locule_cells::raw::{Brep, RawSolid, sew};
use locule_geometry::Frame;
use rayon::prelude::*;

pub(super) use self::faces::is_sewn;
use self::group::{Group, mark, refusal};
use super::assembly::{Node, Omission, Placed};
use super::entity::Entity;
use super::sources::Source;
use super::{Key, StepOptions, key};
use crate::error::guarded;
use crate::{Error, Result};

/// The work of placing and sewing one face of an instance, as so many bytes read.
const PLACED_FACE: usize = 100;

/// A solid or a sheet that was sewn.
#[derive(Clone)]
pub(super) struct SewnBody<'a> {
    /// The item that its first face is from.
    pub item: Placed<'a>,
    pub brep: Arc<Brep>,
    pub frame: Frame,
}

/// The items that a node has in one place.
struct Instance<'a> {
    /// The node's number, counting each before its children, and that of its root.
    node: usize,
    root: usize,
    frame: Frame,
    items: Vec<Placed<'a>>,
    group: usize,
}

/// A patch that is open within its product, as its instance and its index in that one's group.
type Patch = (usize, usize);

/// What the nodes get, by their numbers.
#[derive(Default)]
struct Gains<'a> {
    bodies: BTreeMap<usize, Vec<SewnBody<'a>>>,
    omissions: BTreeMap<usize, Vec<Omission<'a>>>,
}

impl<'a> Gains<'a> {
    fn add(&mut self, node: usize, frame: Frame, items: &[Placed<'a>], group: &Group) {
        for (index, brep) in &group.solids {
            let (item, brep) = (items[*index].clone(), brep.clone());
            self.bodies
                .entry(node)
                .or_default()
                .push(SewnBody { item, brep, frame });
        }
        for (index, reason) in &group.faults {
            self.omissions.entry(node).or_default().push(Omission {
                entity: items[*index].solid,
                reason: reason.clone(),
                is_fault: true,
            });
        }
    }

    fn hand_out(&mut self, node: &mut Node<'a>, count: &mut usize) {
        node.sewn = self.bodies.remove(count).unwrap_or_default();
        node.omissions
            .extend(self.omissions.remove(count).unwrap_or_default());
        *count += 1;
        for child in &mut node.children {
            self.hand_out(child, count);
        }
    }
}

/// Takes the items to sew out of `node` and of all that is in it.
fn gather<'a>(
    node: &mut Node<'a>,
    root: usize,
    count: &mut usize,
    wants_surfaces: bool,
    instances: &mut Vec<Instance<'a>>,
) -> Result<()> {
    let mut places = BTreeMap::new();
    for placed in choice::take_items(node, wants_surfaces)? {
        let frame = placed.placement.frame();
        let place = [frame.origin.coords, frame.x, frame.z].map(|way| way.map(f64::to_bits).data.0);
        // A tessellated solid is whole, and is no void of another.
        let alone = faces::is_tessellated_solid(placed.solid).then_some(placed.solid.id);
        let index = *places
            .entry((placed.solid.table.source, place, alone))
            .or_insert_with(|| {
                instances.push(Instance {
                    node: *count,
                    root,
                    frame,
                    items: Vec::new(),
                    group: 0,
                });
                instances.len() - 1
            });
        instances[index].items.push(placed);
    }
    *count += 1;
    for child in &mut node.children {
        gather(child, root, count, wants_surfaces, instances)?;
    }
    Ok(())
}

/// Says which of the `sources` an error about `item` is in, unless it is the main one.
fn located(error: Error, item: Entity, sources: &[Source]) -> Error {
    if item.table.source + 1 == sources.len() {
        return error;
    }
    error.in_referenced_file(&sources[item.table.source].name)
}

/// Turns all that the nodes hold besides exact solids into their `sewn` bodies, or into omissions.
/// Returns the names of the faces, for each of the `sources`.
pub(super) fn read(
    roots: &mut [Node],
    sources: &[Source],
    options: &StepOptions,
) -> Result<Vec<BTreeMap<u32, String>>> {
    let wants_surfaces = options.surfaces || !roots.iter().any(|root| root.any(choice::has_solid));
    let (mut instances, mut count) = (Vec::new(), 0);
    for root in roots.iter_mut() {
        gather(root, count, &mut count, wants_surfaces, &mut instances)?;
    }

    // Instances of the same items share a group.
    let (mut known, mut firsts) = (BTreeMap::<Vec<Key>, usize>::new(), Vec::new());
    for (index, instance) in instances.iter_mut().enumerate() {
        let keys = instance.items.iter().map(key).collect();
        instance.group = *known.entry(keys).or_insert_with(|| {
            firsts.push(index);
            firsts.len() - 1
        });
    }
    let read = |first: &usize| {
        let items = &instances[*first].items;
        let subject = || format!("the surfaces of #{}", items[0].solid.number());
        guarded(subject, || Group::read(items, options))
            .map_err(|error| located(error, items[0].solid, sources))
    };
    let groups: Vec<Result<Group>> = firsts.par_iter().map(read).collect();
    let mut groups = groups.into_iter().collect::<Result<Vec<_>>>()?;
    let mut names = vec![BTreeMap::new(); sources.len()];
    for (group, first) in groups.iter_mut().zip(firsts) {
        names[instances[first].items[0].solid.table.source].extend(group.face_names.drain(..));
    }

    let mut sewing = Sewing {
        instances: &instances,
        groups: &groups,
        options,
        gains: Gains::default(),
    };
    for patches in sewing.add_solids()?.into_values() {
        let first = sewing.patch(patches[0]).0.solid;
        let added = sewing
            .close_across(patches)
            .and_then(|open| sewing.add_sheets(&open));
        added.map_err(|error| located(error, first, sources))?;
    }
    let mut count = 0;
    for root in roots {
        sewing.gains.hand_out(root, &mut count);
    }
    Ok(names)
}

struct Sewing<'a, 's> {
    instances: &'s [Instance<'a>],
    groups: &'s [Group],
    options: &'s StepOptions,
    gains: Gains<'a>,
}

impl<'a, 's> Sewing<'a, 's> {
    /// The item that a patch is named for, and its faces.
    fn patch(&self, (instance, index): Patch) -> (&'s Placed<'a>, &'s RawSolid) {
        let instance = &self.instances[instance];
        let (item, raw) = &self.groups[instance.group].open[index];
        (&instance.items[*item], raw)
    }

    /// Adds the solids of each instance. Returns the patches that are left, by their source.
    fn add_solids(&mut self) -> Result<BTreeMap<usize, Vec<Patch>>> {
        let mut patches: BTreeMap<usize, Vec<Patch>> = BTreeMap::new();
        for (index, instance) in self.instances.iter().enumerate() {
            let group = &self.groups[instance.group];
            let first = instance.items[0].solid;
            first.charge(PLACED_FACE * (group.solids.len() + group.open.len()))?;
            self.gains
                .add(instance.node, instance.frame, &instance.items, group);
            for patch in 0..group.open.len() {
                patches
                    .entry(first.table.source)
                    .or_default()
                    .push((index, patch));
            }
        }
        Ok(patches)
    }

    /// Sews `patches` where they are in the world, and gives the solids that close to the root of
    /// the first. Returns the patches that are in none.
    fn close_across(&mut self, patches: Vec<Patch>) -> Result<Vec<Patch>> {
        let first = patches[0].0;
        if patches.iter().all(|(instance, _)| *instance == first) {
            return Ok(patches);
        }
        let (mut all, mut items) = (RawSolid::default(), Vec::new());
        for (index, &patch) in patches.iter().enumerate() {
            let (item, raw) = self.patch(patch);
            item.solid.charge(PLACED_FACE * raw.faces.len())?;
            let mut raw = raw.clone();
            mark(&mut raw, index);
            all.append(&raw, &self.instances[patch.0].frame);
            items.push(item.clone());
        }
        let entities: Vec<Entity> = items.iter().map(|item| item.solid).collect();
        let (mut group, mut used) = (Group::default(), BTreeSet::new());
        match sew(all) {
            Ok(sewn) => {
                let faces = sewn.closed.iter().flat_map(|shell| &shell.faces);
                used.extend(faces.map(|face| face.shell));
                group.add_solids(sewn.closed, &entities, self.options)?;
            }
            Err(flaw) => group.skip(0, entities[0], refusal(entities[0], flaw), self.options)?,
        }
        self.gains
            .add(self.instances[first].root, Frame::WORLD, &items, &group);
        let left = patches
            .into_iter()
            .enumerate()
            .filter(|(index, _)| !used.contains(index));
        Ok(left.map(|(_, patch)| patch).collect())
    }

    /// Makes a sheet of each of `patches`, once for all its instances.
    fn add_sheets(&mut self, patches: &[Patch]) -> Result<()> {
        let shared = |(instance, index): Patch| (self.instances[instance].group, index);
        let distinct: BTreeMap<_, _> = patches
            .iter()
            .map(|&patch| (shared(patch), self.patch(patch).1))
            .collect();
        let sheets: BTreeMap<_, _> = distinct
            .into_par_iter()
            .map(|(key, raw)| (key, Brep::sheet(raw.clone()).map(Arc::new)))
            .collect();
        for &patch in patches {
            let (item, mut group) = (self.patch(patch).0, Group::default());
            match sheets[&shared(patch)].clone() {
                Ok(sheet) => group.solids.push((0, sheet)),
                Err(flaw) => group.skip(0, item.solid, refusal(item.solid, flaw), self.options)?,
            }
            let instance = &self.instances[patch.0];
            self.gains.add(
                instance.node,
                instance.frame,
                std::slice::from_ref(item),
                &group,
            );
        }
        Ok(())
    }
}
