//! An index of the entities that tie products, representations and placements together.
//!
//! A product definition has representations, which hold bodies and may map others into themselves.
//! An *occurrence* puts one product in another, by a transformation between their representations.
//! All of these links point from the link to what it joins, so one pass turns them round.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::assembly::{Item, classify};
use super::entity::{Entity, Value};
use super::placement::Placement;
use super::syntax::Table;
use super::units::Units;
use crate::Result;

const RELATIONSHIP: &str = "REPRESENTATION_RELATIONSHIP";
const TRANSFORMED: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

/// Entities by the id of the one that they belong to.
pub(super) type Links<'a> = BTreeMap<u32, Vec<Entity<'a>>>;

pub(super) fn linked<'a>(links: &Links<'a>, id: u32) -> Vec<Entity<'a>> {
    links.get(&id).cloned().unwrap_or_default()
}

/// A representation, read once however often it is placed.
pub(super) struct Representation<'a> {
    pub entity: Entity<'a>,
    pub items: Vec<Value<'a>>,
    pub units: Units,
    ids: FxHashSet<u32>,
}

impl Representation<'_> {
    fn has(&self, item: Value) -> bool {
        item.id().is_some_and(|id| self.ids.contains(&id))
    }
}

#[derive(Default)]
pub(super) struct Structure<'a> {
    pub products: Vec<Entity<'a>>,
    /// The product definitions that occur in another.
    pub used: BTreeSet<u32>,
    /// By product definition: its own representations.
    pub representations: Links<'a>,
    /// By product definition: the representations of its shape aspects.
    pub aspects: Links<'a>,
    /// By product definition: the occurrences of others in it.
    pub occurrences: Links<'a>,
    /// By occurrence: the relationship that places it.
    pub placements: BTreeMap<u32, Entity<'a>>,
    /// By representation: the relationships that place another in it, with no occurrence.
    pub nested: Links<'a>,
    /// Every shape representation.
    pub shapes: Vec<Entity<'a>>,
    /// The representations that are mapped or nested into others.
    pub instanced: Vec<Entity<'a>>,
    /// Every body, whether or not it is of a kind that is read.
    pub bodies: Vec<Entity<'a>>,
    pub has_documents: bool,
    /// By representation: those that are the same shape.
    related: Links<'a>,
    relationships: Vec<Entity<'a>>,
    read: FxHashMap<u32, Rc<Representation<'a>>>,
}

/// The product definition that a shape aspect is part of.
fn owner_of_aspect(aspect: Entity) -> Option<u32> {
    let [_, _, shape] = aspect.of(&["SHAPE_ASPECT"]).ok()?;
    let [_, _, owner] = shape.entity().ok()?.arguments().ok()?;
    owner.id()
}

impl<'a> Structure<'a> {
    pub fn new(table: &'a Table) -> Result<Self> {
        let mut structure = Self::default();
        for entity in table.iter() {
            structure.note(entity)?;
        }
        structure.sort_relationships()?;
        Ok(structure)
    }

    fn note(&mut self, entity: Entity<'a>) -> Result<()> {
        match entity.kind() {
            // These are most of any file.
            "CARTESIAN_POINT" | "DIRECTION" | "ORIENTED_EDGE" | "EDGE_CURVE" | "VERTEX_POINT" => {}
            "PRODUCT_DEFINITION" => self.products.push(entity),
            "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS" => {
                self.products.push(entity);
                self.has_documents = true;
            }
            "DOCUMENT_FILE" => self.has_documents = true,
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE" => {
                let [_, _, _, parent, child] = entity.arguments()?;
                let parent = parent.entity()?.id;
                self.occurrences.entry(parent).or_default().push(entity);
                self.used.insert(child.entity()?.id);
            }
            "SHAPE_DEFINITION_REPRESENTATION" => self.note_shape(entity)?,
            "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => {
                let [relationship, shape] = entity.arguments()?;
                let shape = shape.entity()?;
                if shape.kind() == "PRODUCT_DEFINITION_SHAPE" {
                    let occurrence = shape.arguments::<3>()?[2].entity()?;
                    self.placements
                        .insert(occurrence.id, relationship.entity()?);
                }
            }
            "REPRESENTATION_MAP" => {
                // A map that is broken is reported by the item that uses it.
                let source = entity.arguments().and_then(|[_, source]| source.entity());
                self.instanced.extend(source.ok());
            }
            _ => self.note_by_types(entity),
        }
        Ok(())
    }

    /// Notes the entities that may be complex, or that have many subtypes.
    fn note_by_types(&mut self, entity: Entity<'a>) {
        for kind in entity.kinds() {
            if kind == "SHAPE_REPRESENTATION_RELATIONSHIP" || kind == TRANSFORMED {
                return self.relationships.push(entity);
            } else if kind.ends_with("SHAPE_REPRESENTATION") {
                return self.shapes.push(entity);
            } else if Item::is_body(kind) {
                return self.bodies.push(entity);
            }
        }
    }

    /// Files a representation under the product whose shape, or aspect of a shape, it is.
    fn note_shape(&mut self, link: Entity<'a>) -> Result<()> {
        let [property, shape] = link.arguments()?;
        if property.given().is_none() || shape.given().is_none() {
            return Ok(());
        }
        let property = property.entity()?;
        let Ok([_, _, subject]) = property.arguments() else {
            return Ok(());
        };
        let aspect_owner = subject.entity().ok().and_then(owner_of_aspect);
        if let Some(owner) = aspect_owner {
            let shape = shape.entity().ok();
            self.aspects.entry(owner).or_default().extend(shape);
        } else if property.kind() == "PRODUCT_DEFINITION_SHAPE" && subject.given().is_some() {
            let shapes = self.representations.entry(subject.entity()?.id);
            shapes.or_default().push(shape.entity()?);
        }
        Ok(())
    }

    /// Tells the relationships between two descriptions of one shape from those that place a shape.
    fn sort_relationships(&mut self) -> Result<()> {
        let (mut placing, mut placed_pairs) = (BTreeSet::new(), BTreeSet::new());
        for relationship in self.placements.values() {
            placing.insert(relationship.id);
            if !relationship.kind().is_empty() {
                let [_, _, first, second] = relationship.arguments()?.map(Value::id);
                placed_pairs.extend([(first, second), (second, first)]);
            }
        }
        let mut nesting = Vec::new();
        for relationship in std::mem::take(&mut self.relationships) {
            if placing.contains(&relationship.id) {
                continue;
            }
            let [_, _, first, second] = relationship.own(RELATIONSHIP, 0)?;
            if relationship.is(TRANSFORMED) {
                if let (Ok(inner), Some(outer)) = (first.entity(), second.id()) {
                    nesting.push((relationship, inner, outer));
                }
            } else if !placed_pairs.contains(&(first.id(), second.id())) {
                let (first, second) = (first.entity()?, second.entity()?);
                self.related.entry(first.id).or_default().push(second);
                self.related.entry(second.id).or_default().push(first);
            }
        }

        // A product's own shape is placed by its occurrences, and must not be counted again.
        let owned = self.same_shape(self.representations.values().flatten().copied().collect())?;
        let owned: BTreeSet<u32> = owned.iter().map(|shape| shape.id).collect();
        for (relationship, inner, outer) in nesting {
            if !owned.contains(&inner.id) {
                self.nested.entry(outer).or_default().push(relationship);
                self.instanced.push(inner);
            }
        }
        Ok(())
    }

    /// `first`, and every representation that is related to one of them.
    pub fn same_shape(&self, first: Vec<Entity<'a>>) -> Result<Vec<Entity<'a>>> {
        let (mut all, mut pending, mut seen) = (Vec::new(), first, BTreeSet::new());
        while let Some(next) = pending.pop() {
            next.charge(1)?;
            if seen.insert(next.id) {
                all.push(next);
                pending.extend(linked(&self.related, next.id));
            }
        }
        Ok(all)
    }

    /// The representations of a product definition, with those that are related to them.
    pub fn shapes_of(&self, product: Entity) -> Result<Vec<Entity<'a>>> {
        self.same_shape(linked(&self.representations, product.id))
    }

    pub fn representation(&mut self, entity: Entity<'a>) -> Result<Rc<Representation<'a>>> {
        if let Some(known) = self.read.get(&entity.id) {
            return Ok(known.clone());
        }
        entity.charge(entity.text.len())?;
        let [_, items, context] = entity.own("REPRESENTATION", 0)?;
        let items = items.each(Ok)?;
        let units = match context.given() {
            Some(context) => Units::of(context.entity()?)?,
            None => Units::USUAL,
        };
        let representation = Rc::new(Representation {
            entity,
            ids: items.iter().filter_map(|item| item.id()).collect(),
            items,
            units,
        });
        self.read.insert(entity.id, representation.clone());
        Ok(representation)
    }

    /// The same, from a reference. A wide assembly's list of items is not read for each of them.
    fn representation_at(&mut self, value: Value<'a>) -> Result<Rc<Representation<'a>>> {
        match value.id().and_then(|id| self.read.get(&id)) {
            Some(known) => Ok(known.clone()),
            None => self.representation(value.entity()?),
        }
    }

    /// The ids of the items that are in a product's own shape, or in one that is instanced.
    pub fn claimed_items(&mut self) -> Result<FxHashSet<u32>> {
        let own = self.representations.values().flatten();
        let mut claimed = FxHashSet::default();
        for shape in self.same_shape(own.chain(&self.instanced).copied().collect())? {
            // A representation that is broken is reported where it is placed.
            if let Ok(shape) = self.representation(shape) {
                claimed.extend(&shape.ids);
            }
        }
        Ok(claimed)
    }

    /// The bodies that a representation lists, without its other items and its broken references.
    pub fn bodies_in(&mut self, shape: Entity<'a>) -> Vec<Entity<'a>> {
        let Ok([_, items]) = shape.own("REPRESENTATION", 0) else {
            return Vec::new();
        };
        let items = items.list().into_iter().flatten();
        let mut bodies: Vec<Entity> = items.filter_map(|item| item.entity().ok()).collect();
        bodies.retain(|item| classify(*item) != Item::Aid && item.kinds().any(Item::is_body));
        bodies
    }

    /// The representation that a `MAPPED_ITEM` maps, and where it goes in the item's own, which
    /// has these `units`.
    pub fn mapping(&mut self, item: Entity<'a>, units: Units) -> Result<(Entity<'a>, Placement)> {
        let [map, target] = item.own("MAPPED_ITEM", 1)?;
        let [origin, source] = map.entity()?.of(&["REPRESENTATION_MAP"])?;
        let source = self.representation_at(source)?;
        let origin = Placement::read(origin, source.units)?;
        let target = Placement::read(target, units)?;
        Ok((source.entity, origin.inverse().placed(&target)))
    }

    /// The first representation of a relationship with a transformation, and where it goes in the
    /// second.
    pub fn transformation(&mut self, relationship: Entity<'a>) -> Result<(Entity<'a>, Placement)> {
        let [_, _, first, second] = relationship.own(RELATIONSHIP, 0)?;
        let first = self.representation_at(first)?;
        let second = self.representation_at(second)?;
        let [operator] = relationship.own(TRANSFORMED, 4)?;
        let operator = operator.entity()?;
        if operator.is("CARTESIAN_TRANSFORMATION_OPERATOR_3D") {
            let motion = Placement::of_operator(operator, second.units)?;
            return Ok((first.entity, motion));
        }
        let [_, _, mut from, mut to] = operator.of(&["ITEM_DEFINED_TRANSFORMATION"])?;

        // Each item belongs to the representation in the same position, but some systems swap them.
        let is_in_order = first.has(from) && second.has(to);
        if !is_in_order && first.has(to) && second.has(from) {
            (from, to) = (to, from);
        }
        let from = Placement::read(from, first.units)?;
        let to = Placement::read(to, second.units)?;
        Ok((first.entity, from.inverse().placed(&to)))
    }

    /// Where `relationship` puts a child with these `shapes` in its parent.
    pub fn placement(&mut self, relationship: Entity<'a>, shapes: &[Entity]) -> Result<Placement> {
        if !relationship.is(TRANSFORMED) {
            return Ok(Placement::WORLD);
        }
        let (_, motion) = self.transformation(relationship)?;

        // Some systems name the parent first.
        let [_, _, first, second] = relationship.own(RELATIONSHIP, 0)?;
        let is_own = |shape: Value| shapes.iter().any(|own| Some(own.id) == shape.id());
        if is_own(second) && !is_own(first) {
            Ok(motion.inverse())
        } else {
            Ok(motion)
        }
    }
}
