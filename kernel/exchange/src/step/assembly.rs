//! The products of a file, and where each solid is in them.
//!
//! A product definition has representations, which hold solids and may map others into themselves. An
//! *occurrence* puts one product in another, by a transformation between their representations.

use std::collections::{BTreeMap, BTreeSet};

use locule_geometry::Frame;

use super::entity::{Entity, Value};
use super::solid::is_solid;
use super::syntax::Table;
use super::units::Units;
use crate::Result;

/// The deepest assembly.
const DEEPEST: usize = 64;

/// The most parts and solids in an assembly, each occurrence counted.
const MOST_ITEMS: usize = 1_000_000;

/// A solid where it is in the world.
pub(super) struct Placed<'a> {
    pub solid: Entity<'a>,
    pub units: Units,
    pub frame: Frame,
    /// The occurrences and mapped items that lead to it, from the top down.
    pub route: Vec<u32>,
}

/// One occurrence of a product.
pub(super) struct Node<'a> {
    pub name: String,
    pub frame: Frame,
    pub solids: Vec<Placed<'a>>,
    pub children: Vec<Node<'a>>,
}

/// A representation, where it goes in another, and the id of the item that puts it there.
type Mapped<'a> = (Entity<'a>, Frame, u32);

type Links<T> = BTreeMap<u32, Vec<T>>;

#[derive(Default)]
struct Structure<'a> {
    products: Vec<Entity<'a>>,
    /// By product definition.
    representations: Links<Entity<'a>>,
    occurrences: Links<Entity<'a>>,
    /// By representation: those that are the same shape.
    related: Links<Entity<'a>>,
    /// By occurrence.
    placements: BTreeMap<u32, Entity<'a>>,
    used: BTreeSet<u32>,
    /// The products and the representations that lead to where the walk is.
    trail: Vec<u32>,
    /// The occurrences and the mapped items that do.
    route: Vec<u32>,
    count: usize,
}

fn linked<'a>(links: &Links<Entity<'a>>, id: u32) -> Vec<Entity<'a>> {
    links.get(&id).cloned().unwrap_or_default()
}

/// The items of a representation, and its units.
fn contents(representation: Entity<'_>) -> Result<(Vec<Entity<'_>>, Units)> {
    let [_, items, context] = representation.own("REPRESENTATION", 0)?;
    Ok((
        items.each(Value::entity)?,
        context
            .given()
            .map_or(Ok(Units::USUAL), |context| Units::of(context.entity()?))?,
    ))
}

fn units_of(representation: Entity) -> Result<Units> {
    let [_, _, context] = representation.own("REPRESENTATION", 0)?;
    Units::of(context.entity()?)
}

/// What a `PRODUCT_DEFINITION_SHAPE` is the shape of.
fn subject(shape: Value) -> Result<Option<u32>> {
    let shape = shape.entity()?;
    if shape.kind() != "PRODUCT_DEFINITION_SHAPE" {
        return Ok(None);
    }
    shape.arguments::<3>()?[2]
        .entity()
        .map(|subject| Some(subject.id))
}

fn product_name(definition: Entity) -> Result<String> {
    let [id, name] = definition.arguments::<3>()?[2].entity()?.arguments::<3>()?[2]
        .entity()?
        .arguments()?;
    Ok(name
        .name()
        .or_else(|| id.name())
        .unwrap_or_else(|| format!("#{}", definition.id)))
}

/// The representation that a `MAPPED_ITEM` maps, and where it goes in the item's own, which has these `units`.
fn mapping(item: Entity<'_>, units: Units) -> Result<Mapped<'_>> {
    let [_, map, target] = item.arguments()?;
    let [origin, source] = map.entity()?.of(&["REPRESENTATION_MAP"])?;
    let source = source.entity()?;
    Ok((
        source,
        units_of(source)?
            .frame(origin)?
            .inverse()
            .placed(&units.frame(target)?),
        item.id,
    ))
}

impl<'a> Structure<'a> {
    fn new(table: &'a Table) -> Result<Self> {
        let mut structure = Self::default();
        for entity in table.iter() {
            match entity.kind() {
                "PRODUCT_DEFINITION" | "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS" => {
                    structure.products.push(entity)
                }
                "NEXT_ASSEMBLY_USAGE_OCCURRENCE" => {
                    let [_, _, _, parent, child] = entity.arguments()?;
                    structure
                        .occurrences
                        .entry(parent.entity()?.id)
                        .or_default()
                        .push(entity);
                    structure.used.insert(child.entity()?.id);
                }
                "SHAPE_DEFINITION_REPRESENTATION" => {
                    let [shape, representation] = entity.arguments()?;
                    if let (Some(product), Some(representation)) =
                        (subject(shape)?, representation.given())
                    {
                        structure
                            .representations
                            .entry(product)
                            .or_default()
                            .push(representation.entity()?);
                    }
                }
                "SHAPE_REPRESENTATION_RELATIONSHIP" => {
                    let [_, _, a, b] = entity.arguments()?;
                    let (a, b) = (a.entity()?, b.entity()?);
                    [(a, b), (b, a)]
                        .into_iter()
                        .for_each(|(a, b)| structure.related.entry(a.id).or_default().push(b));
                }
                "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => {
                    let [relation, shape] = entity.arguments()?;
                    structure
                        .placements
                        .extend(subject(shape)?.zip(Some(relation.entity()?)));
                }
                _ => {}
            }
        }
        // A relationship that places a child does not make it the same shape as its parent.
        for relation in structure
            .placements
            .values()
            .filter(|relation| !relation.kind().is_empty())
        {
            let [_, _, a, b] = relation.arguments()?.map(Value::id);
            for (a, b) in [a.zip(b), b.zip(a)].into_iter().flatten() {
                structure
                    .related
                    .entry(a)
                    .or_default()
                    .retain(|other| other.id != b);
            }
        }
        Ok(structure)
    }

    /// `first`, and every representation that is related to one of them.
    fn same_shape(&self, first: Vec<Entity<'a>>) -> Result<Vec<Entity<'a>>> {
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

    fn enter(&mut self, entity: Entity) -> Result<()> {
        self.count += 1;
        if self.trail.contains(&entity.id) {
            return Err(entity.error("it contains itself, directly or through others"));
        } else if self.trail.len() >= DEEPEST || self.count > MOST_ITEMS {
            return Err(entity.error(format_args!(
                "the assembly is beyond the limits of {DEEPEST} levels and {MOST_ITEMS} items"
            )));
        }
        self.trail.push(entity.id);
        Ok(())
    }

    /// The solids of some representations that are placed at `frame`, and the items that map others into them.
    fn items(
        &mut self,
        shapes: &[Entity<'a>],
        frame: &Frame,
    ) -> Result<(Vec<Placed<'a>>, Vec<Mapped<'a>>)> {
        let (mut solids, mut mapped, mut seen) = (Vec::new(), Vec::new(), BTreeSet::new());
        for shape in shapes {
            let (items, units) = contents(*shape)?;
            for item in items.into_iter().filter(|item| seen.insert(item.id)) {
                if is_solid(item) {
                    self.enter(item)?;
                    self.trail.pop();
                    solids.push(Placed {
                        solid: item,
                        units,
                        frame: *frame,
                        route: self.route.clone(),
                    });
                } else if item.kind() == "MAPPED_ITEM" {
                    mapped.push(mapping(item, units)?);
                }
            }
        }
        Ok((solids, mapped))
    }

    fn mapped_solids(
        &mut self,
        shape: Entity<'a>,
        item: u32,
        frame: Frame,
        solids: &mut Vec<Placed<'a>>,
    ) -> Result<()> {
        self.enter(shape)?;
        self.route.push(item);
        let (own, mapped) = self.items(&self.same_shape(vec![shape])?, &frame)?;
        solids.extend(own);
        mapped.into_iter().try_for_each(|(source, place, item)| {
            self.mapped_solids(source, item, place.placed(&frame), solids)
        })?;
        self.route.pop();
        self.trail.pop();
        Ok(())
    }

    /// Where `relation` puts a child with these `shapes` in its parent.
    fn placement(relation: Entity, shapes: &[Entity]) -> Result<Frame> {
        const TRANSFORMED: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";
        if !relation.is(TRANSFORMED) {
            return Ok(Frame::WORLD);
        }
        let [_, _, first, second] = relation.own("REPRESENTATION_RELATIONSHIP", 0)?;
        let (first, second) = (first.entity()?, second.entity()?);
        let [_, _, from, to] = relation.own::<1>(TRANSFORMED, 4)?[0]
            .entity()?
            .of(&["ITEM_DEFINED_TRANSFORMATION"])?;
        let motion = units_of(first)?
            .frame(from)?
            .inverse()
            .placed(&units_of(second)?.frame(to)?);
        // Some systems name the parent first.
        let is_own = |shape: Entity| shapes.iter().any(|own| own.id == shape.id);
        Ok(if is_own(second) && !is_own(first) {
            motion.inverse()
        } else {
            motion
        })
    }

    fn node(
        &mut self,
        product: Entity<'a>,
        shapes: &[Entity<'a>],
        frame: Frame,
    ) -> Result<Node<'a>> {
        self.enter(product)?;
        let (mut solids, mut mapped) = self.items(shapes, &frame)?;
        let mut children = Vec::new();
        for occurrence in linked(&self.occurrences, product.id) {
            let child = occurrence.arguments::<5>()?[4].entity()?;
            let shapes = self.same_shape(linked(&self.representations, child.id))?;
            occurrence.charge(mapped.len())?;
            let item = mapped
                .iter()
                .position(|item| shapes.iter().any(|shape| shape.id == item.0.id));
            let depth = self.route.len();
            self.route.push(occurrence.id);
            self.route.extend(item.map(|item| mapped[item].2));
            let place = match (
                self.placements.get(&occurrence.id),
                item.map(|item| mapped.remove(item)),
            ) {
                (Some(relation), _) => Self::placement(*relation, &shapes)?,
                (None, item) => item.map_or(Frame::WORLD, |item| item.1),
            };
            children.push(self.node(child, &shapes, place.placed(&frame))?);
            self.route.truncate(depth);
        }
        mapped.into_iter().try_for_each(|(source, place, item)| {
            self.mapped_solids(source, item, place.placed(&frame), &mut solids)
        })?;
        self.trail.pop();
        Ok(Node {
            name: product_name(product)?,
            frame,
            solids,
            children,
        })
    }
}

fn has_solid(node: &Node) -> bool {
    !node.solids.is_empty() || node.children.iter().any(has_solid)
}

/// The products that are in no other.
pub(super) fn roots(table: &Table) -> Result<Vec<Node<'_>>> {
    let mut structure = Structure::new(table)?;
    let (tops, inner): (Vec<Entity>, Vec<_>) = structure
        .products
        .iter()
        .partition(|product| !structure.used.contains(&product.id));
    let mut roots = Vec::new();
    // If every product is in another, some contain each other, and the walk from them says which.
    for product in if tops.is_empty() { inner } else { tops } {
        let shapes = structure.same_shape(linked(&structure.representations, product.id))?;
        roots.push(structure.node(product, &shapes, Frame::WORLD)?);
    }
    if roots.iter().any(has_solid) {
        return Ok(roots);
    }
    // A file may have solids and no products.
    let context = table
        .iter()
        .find(|entity| entity.is("GLOBAL_UNIT_ASSIGNED_CONTEXT"));
    let units = context.map_or(Ok(Units::USUAL), Units::of)?;
    let placed = |solid| Placed {
        solid,
        units,
        frame: Frame::WORLD,
        route: Vec::new(),
    };
    let solids: Vec<Placed> = table
        .iter()
        .filter(|entity| is_solid(*entity))
        .map(placed)
        .collect();
    Ok(if solids.is_empty() {
        roots
    } else {
        vec![Node {
            name: "part".into(),
            frame: Frame::WORLD,
            solids,
            children: Vec::new(),
        }]
    })
}
