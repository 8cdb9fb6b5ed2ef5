//! The products of a file, and where each body is in them.
//!
//! A walk down the [`Structure`] makes a [`Node`] of each occurrence of a product. Every item that
//! it meets is [classified](classify), and is then placed, followed, or listed as an [`Omission`].

mod items;
mod loose;

use rustc_hash::FxHashSet;

pub(super) use self::items::{Item, classify};
use super::StepOptions;
use super::entity::{Entity, LONGEST_CHAIN};
use super::placement::Placement;
use super::sewing::SewnBody;
use super::structure::{Structure, linked};
use super::syntax::Table;
use super::units::Units;
use crate::{Error, Result};

/// The deepest assembly.
pub(super) const DEEPEST: usize = 64;

/// The most parts and bodies in an assembly, each occurrence counted.
pub(super) const MOST_ITEMS: usize = 1_000_000;

/// A body where it is in the world.
#[derive(Clone)]
pub(super) struct Placed<'a> {
    pub solid: Entity<'a>,
    pub units: Units,
    pub placement: Placement,
    /// The occurrences and the mapped items of its own file that lead to it, from the top down.
    pub route: Vec<u32>,
}

/// Something that is not read.
#[derive(Clone)]
pub(super) struct Omission<'a> {
    pub entity: Entity<'a>,
    pub reason: String,
    /// Whether it would have refused the file, but for [`StepOptions::keep_going`].
    pub is_fault: bool,
}

/// One occurrence of a product.
#[derive(Clone)]
pub(super) struct Node<'a> {
    pub name: String,
    pub placement: Placement,
    /// Its product definition and then its representations, if it is of a product.
    pub definitions: Vec<Entity<'a>>,
    /// Until [sewing](super::sewing) takes them, its surfaces and tessellations are among these.
    pub solids: Vec<Placed<'a>>,
    pub sewn: Vec<SewnBody<'a>>,
    pub omissions: Vec<Omission<'a>>,
    pub children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    fn new(name: String, placement: Placement) -> Self {
        Self {
            name,
            placement,
            definitions: Vec::new(),
            solids: Vec::new(),
            sewn: Vec::new(),
            omissions: Vec::new(),
            children: Vec::new(),
        }
    }

    pub fn omit(&mut self, entity: Entity<'a>, reason: impl ToString, is_fault: bool) {
        self.omissions.push(Omission {
            entity,
            reason: reason.to_string(),
            is_fault,
        });
    }

    /// Whether `test` holds for it, or for a node at any depth in it.
    pub fn any(&self, test: impl Fn(&Self) -> bool + Copy) -> bool {
        test(self) || self.children.iter().any(|child| child.any(test))
    }
}

pub(super) fn too_large(entity: Entity) -> Error {
    entity.error(format_args!(
        "the assembly is beyond the limits of {DEEPEST} levels and {MOST_ITEMS} items"
    ))
}

pub(super) fn product_name(definition: Entity) -> Result<String> {
    let formation = definition.arguments::<3>()?[2].entity()?;
    let [id, name] = formation.arguments::<3>()?[2].entity()?.arguments()?;
    let name = name.name().or_else(|| id.name());
    Ok(name.unwrap_or_else(|| format!("#{}", definition.number())))
}

/// A representation that goes into another.
struct Instance<'a> {
    /// The mapped item or the relationship that puts it there.
    link: Entity<'a>,
    shape: Entity<'a>,
    placement: Placement,
}

struct Walk<'a, 'o> {
    structure: Structure<'a>,
    options: &'o StepOptions,
    /// The products and the representations that lead to where the walk is.
    trail: Vec<u32>,
    /// The occurrences and the mapped items that do.
    route: Vec<u32>,
    count: usize,
    /// The representations and the items that it has met.
    reached: FxHashSet<u32>,
    /// The items that are some shape's own, which a shape aspect only points at.
    claimed: Option<FxHashSet<u32>>,
}

impl<'a> Walk<'a, '_> {
    fn count(&mut self, entity: Entity) -> Result<()> {
        self.count += 1;
        if self.trail.len() >= DEEPEST || self.count > MOST_ITEMS {
            return Err(too_large(entity));
        }
        Ok(())
    }

    fn enter(&mut self, entity: Entity) -> Result<()> {
        if self.trail.contains(&entity.id) {
            return Err(entity.error("it contains itself, directly or through others"));
        }
        self.count(entity)?;
        self.trail.push(entity.id);
        Ok(())
    }

    /// Runs `step`. If that fails and the options allow it, `node` goes without `subject`.
    fn attempt(
        &mut self,
        subject: Entity<'a>,
        node: &mut Node<'a>,
        step: impl FnOnce(&mut Self, &mut Node<'a>) -> Result<()>,
    ) -> Result<()> {
        let (depth, steps) = (self.trail.len(), self.route.len());
        let Err(error) = step(self, node) else {
            return Ok(());
        };
        self.count += 1;
        let is_past_limits = self.count > MOST_ITEMS || !subject.table.affords(0);
        if is_past_limits || !self.options.tolerates(&error) {
            return Err(error);
        }
        self.trail.truncate(depth);
        self.route.truncate(steps);
        self.reached.insert(subject.id);
        node.omit(subject, error, true);
        Ok(())
    }

    /// Adds one item of a representation that has these `units` and is at `placement`. An item that
    /// maps another representation is returned, and is not followed yet.
    fn add_item(
        &mut self,
        mut item: Entity<'a>,
        units: Units,
        mut placement: Placement,
        node: &mut Node<'a>,
    ) -> Result<Option<Instance<'a>>> {
        for _ in 0..LONGEST_CHAIN {
            self.reached.insert(item.id);
            match classify(item) {
                Item::Aid => return Ok(None),
                Item::Solid => node.solids.push(Placed {
                    solid: item,
                    units,
                    placement: placement.checked(item)?,
                    route: self.route.clone(),
                }),
                Item::Unread(reason) => node.omit(item, reason, false),
                Item::Mapped => {
                    let (shape, placement) = self.structure.mapping(item, units)?;
                    return Ok(Some(Instance {
                        link: item,
                        shape,
                        placement,
                    }));
                }
                Item::Replica => {
                    let [original, operator] = item.own("SOLID_REPLICA", 1)?;
                    placement = Placement::read(operator, units)?.placed(&placement);
                    item = original.entity()?;
                    continue;
                }
            }
            self.count(item)?;
            return Ok(None);
        }
        Err(item.cyclic())
    }

    /// Adds the items of some representations that are at `placement`, and returns the other
    /// representations that go into them.
    fn add_items(
        &mut self,
        shapes: &[Entity<'a>],
        placement: Placement,
        node: &mut Node<'a>,
    ) -> Result<Vec<Instance<'a>>> {
        let (mut instances, mut seen) = (Vec::new(), FxHashSet::default());
        for &shape in shapes {
            self.reached.insert(shape.id);
            self.attempt(shape, node, |walk, node| {
                let representation = walk.structure.representation(shape)?;
                shape.charge(representation.items.len())?;
                for &value in &representation.items {
                    if value.id().is_some_and(|id| !seen.insert(id)) {
                        continue;
                    }
                    let item = value.entity();
                    walk.attempt(*item.as_ref().unwrap_or(&shape), node, |walk, node| {
                        let units = representation.units;
                        instances.extend(walk.add_item(item?, units, placement, node)?);
                        Ok(())
                    })?;
                }
                Ok(())
            })?;
            for link in linked(&self.structure.nested, shape.id) {
                self.attempt(link, node, |walk, _| {
                    let (shape, placement) = walk.structure.transformation(link)?;
                    instances.push(Instance {
                        link,
                        shape,
                        placement,
                    });
                    Ok(())
                })?;
            }
        }
        Ok(instances)
    }

    /// Adds the bodies of `instances`, which are in a representation at `outer`.
    fn add_instances(
        &mut self,
        instances: Vec<Instance<'a>>,
        outer: Placement,
        node: &mut Node<'a>,
    ) -> Result<()> {
        for instance in instances {
            self.attempt(instance.link, node, |walk, node| {
                walk.enter(instance.shape)?;
                walk.route.push(instance.link.id);
                let placement = instance.placement.placed(&outer);
                let shapes = walk.structure.same_shape(vec![instance.shape])?;
                let inner = walk.add_items(&shapes, placement, node)?;
                walk.add_instances(inner, placement, node)?;
                walk.route.pop();
                walk.trail.pop();
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Adds the bodies that a product has only under its shape aspects. Most aspects point at faces
    /// or bodies that a shape has already, for the sake of a tolerance or a name.
    fn add_aspects(&mut self, product: Entity<'a>, node: &mut Node<'a>) -> Result<()> {
        let aspects = linked(&self.structure.aspects, product.id);
        let mut seen = FxHashSet::default();
        for shape in self.structure.same_shape(aspects)? {
            for body in self.structure.bodies_in(shape) {
                if self.claimed.is_none() {
                    self.claimed = Some(self.structure.claimed_items()?);
                }
                let is_claimed = self.claimed.iter().any(|ids| ids.contains(&body.id));
                if is_claimed || !seen.insert(body.id) {
                    continue;
                }
                self.attempt(body, node, |walk, node| {
                    let units = walk.structure.representation(shape)?.units;
                    walk.add_item(body, units, node.placement, node).map(drop)
                })?;
            }
        }
        Ok(())
    }

    /// Adds the product of an occurrence to its `parent`. Where it goes is said by a relationship,
    /// or else by one of the parent's `instances`, which is then used up.
    fn add_child(
        &mut self,
        occurrence: Entity<'a>,
        child: Entity<'a>,
        instances: &mut Vec<Instance<'a>>,
        parent: &mut Node<'a>,
    ) -> Result<()> {
        let shapes = self.structure.shapes_of(child)?;
        occurrence.charge(instances.len())?;
        let is_child = |instance: &Instance| shapes.iter().any(|own| own.id == instance.shape.id);
        let instance = instances.iter().position(is_child);
        let instance = instance.map(|index| instances.remove(index));
        let steps = self.route.len();
        self.route.push(occurrence.id);
        if let Some(instance) = &instance {
            self.route.push(instance.link.id);
        }
        let placement = match self.structure.placements.get(&occurrence.id) {
            Some(&relationship) => self.structure.placement(relationship, &shapes)?,
            None => instance.map_or(Placement::WORLD, |instance| instance.placement),
        };
        let placement = placement.placed(&parent.placement).checked(occurrence)?;
        parent.children.push(self.node(child, shapes, placement)?);
        self.route.truncate(steps);
        Ok(())
    }

    fn node(
        &mut self,
        product: Entity<'a>,
        shapes: Vec<Entity<'a>>,
        placement: Placement,
    ) -> Result<Node<'a>> {
        self.enter(product)?;
        let mut node = Node::new(String::new(), placement);
        let mut instances = self.add_items(&shapes, placement, &mut node)?;
        for occurrence in linked(&self.structure.occurrences, product.id) {
            let child = occurrence.arguments::<5>()?[4].entity()?;
            self.attempt(child, &mut node, |walk, node| {
                walk.add_child(occurrence, child, &mut instances, node)
            })?;
        }
        self.add_instances(instances, placement, &mut node)?;
        self.add_aspects(product, &mut node)?;
        self.trail.pop();
        node.name = product_name(product)?;
        node.definitions = [vec![product], shapes].concat();
        Ok(node)
    }

    /// The node of a product that is in no other.
    fn root(&mut self, product: Entity<'a>) -> Result<Node<'a>> {
        let mut root = Node::new(format!("#{}", product.number()), Placement::WORLD);
        self.attempt(product, &mut root, |walk, root| {
            let shapes = walk.structure.shapes_of(product)?;
            *root = walk.node(product, shapes, Placement::WORLD)?;
            Ok(())
        })?;
        Ok(root)
    }
}

/// The products that are in no other.
pub(super) fn roots<'a>(table: &'a Table, options: &StepOptions) -> Result<Vec<Node<'a>>> {
    let structure = Structure::new(table)?;
    let mut tops = structure.products.clone();
    tops.retain(|product| !structure.used.contains(&product.id));
    let strict = StepOptions::new();
    let mut options = options;
    if tops.is_empty() && !structure.products.is_empty() {
        // If every product is in another, some contain each other, and the walk says which. There
        // is no telling which was meant to be outermost, so nothing can be saved.
        tops.extend(&structure.products);
        options = &strict;
    }
    let mut walk = Walk {
        structure,
        options,
        trail: Vec::new(),
        route: Vec::new(),
        count: 0,
        reached: FxHashSet::default(),
        claimed: None,
    };
    let mut roots = Vec::new();
    for product in tops {
        roots.push(walk.root(product)?);
    }
    walk.account_for_loose_bodies(table, &mut roots)?;
    Ok(roots)
}
