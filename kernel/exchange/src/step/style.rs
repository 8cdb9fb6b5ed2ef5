//! Finds the colours of solids and faces in a file's styled items.
//!
//! A style on a face beats one on its shell, its solid or its representation, in that order, and an
//! overriding style beats a plain one. A style with a *context* holds only for the instances that
//! are reached through certain occurrences or mapped items, and there it beats the part's own.

use std::sync::Arc;

use locule_cells::raw::{Appearance, Brep, Colour};
use rustc_hash::{FxHashMap, FxHashSet};

use super::assembly::Placed;
use super::entity::{Entity, LONGEST_CHAIN, Value};
use super::syntax::Table;
use crate::{Error, Result};

const IN_CONTEXT: &str = "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM";
const OVERRIDING: &str = "OVER_RIDING_STYLED_ITEM";

/// How firmly a style holds for an item.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Rank {
    Inherited,
    Plain,
    Overriding,
}

/// A style for some instances only.
struct InstanceStyle {
    /// The occurrences and mapped items that must all be on the way to a solid.
    route: Vec<u32>,
    /// The solid or the face that it colours. With none, it colours the whole instance.
    item: Option<u32>,
    colour: Colour,
}

#[derive(Default)]
pub(super) struct Styles<'a> {
    /// By solid or face.
    colours: FxHashMap<u32, (Rank, Colour)>,
    instance_styles: Vec<InstanceStyle>,
    /// The indices of those, by the last step of their routes.
    by_step: FxHashMap<u32, Vec<usize>>,
    /// The bodies with the appearance that all their instances share, by the original's address.
    /// The original is kept, so that no other body can get its address.
    plain: FxHashMap<usize, [Arc<Brep>; 2]>,
    /// The copies of solids that have instance styles, by the original's address and those styles.
    restyled: FxHashMap<(usize, Vec<usize>), Arc<Brep>>,
    /// Why each style that could not be read was left out.
    pub faults: Vec<(Entity<'a>, Error)>,
}

/// What is needed only while the styles are read.
#[derive(Default)]
struct Links<'a> {
    /// By placing relationship or by representation: the product definition shape that it is for.
    subjects: FxHashMap<u32, Value<'a>>,
    /// By representation: those that are the same shape.
    related: FxHashMap<u32, Vec<Value<'a>>>,
    /// The colours of the style assignments that have been read.
    assignments: FxHashMap<u32, Option<Colour>>,
}

impl<'a> Links<'a> {
    fn note(&mut self, entity: Entity<'a>) -> Result<()> {
        match entity.kind() {
            "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => {
                let [relation, shape] = entity.arguments()?;
                self.subjects.extend(relation.id().zip(Some(shape)));
            }
            "SHAPE_DEFINITION_REPRESENTATION" => {
                let [shape, representation] = entity.arguments()?;
                self.subjects.extend(representation.id().zip(Some(shape)));
            }
            "SHAPE_REPRESENTATION_RELATIONSHIP" => {
                let [_, _, a, b] = entity.arguments()?;
                for (from, to) in [(a, b), (b, a)] {
                    if let Some(id) = from.id() {
                        self.related.entry(id).or_default().push(to);
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Adds to `route` the occurrences or the mapped item that `context` stands for, if any.
    fn add_steps(&self, context: Value, route: &mut Vec<u32>) -> Result<()> {
        let mut step = context.entity()?;
        if let Some(shape) = self.subjects.get(&step.id) {
            step = shape.entity()?.arguments::<3>()?[2].entity()?;
        }
        for _ in 0..LONGEST_CHAIN {
            match step.kind() {
                "NEXT_ASSEMBLY_USAGE_OCCURRENCE" | "MAPPED_ITEM" => route.push(step.id),
                "SPECIFIED_HIGHER_USAGE_OCCURRENCE" => {
                    let [_, _, _, _, _, _, upper, next] = step.arguments()?;
                    route.push(next.entity()?.id);
                    step = upper.entity()?;
                    continue;
                }
                _ => {}
            }
            return Ok(());
        }
        Err(step.cyclic())
    }
}

fn is_representation(entity: Entity) -> bool {
    entity.kind().ends_with("SHAPE_REPRESENTATION") || entity.is("SHAPE_REPRESENTATION")
}

fn is_shell(entity: Entity) -> bool {
    matches!(entity.kind(), "CLOSED_SHELL" | "OPEN_SHELL")
}

impl<'a> Styles<'a> {
    /// A style that cannot be read costs only its colour, and is listed in [`faults`](Self::faults).
    pub fn read(table: &'a Table) -> Self {
        let (mut styles, mut links, mut styled) = (Self::default(), Links::default(), Vec::new());
        for entity in table.iter() {
            let kind = entity.kind();
            if matches!(kind, "STYLED_ITEM" | OVERRIDING | IN_CONTEXT)
                || kind.is_empty() && entity.is("STYLED_ITEM")
            {
                styled.push(entity);
            } else if let Err(fault) = links.note(entity) {
                styles.faults.push((entity, fault));
            }
        }
        for entity in styled {
            if let Err(fault) = styles.add_styled_item(entity, &mut links) {
                styles.faults.push((entity, fault));
            }
        }
        styles
    }

    fn add_styled_item(&mut self, styled: Entity, links: &mut Links) -> Result<()> {
        let [assignments, item] = styled.own("STYLED_ITEM", 1)?;
        for assignment in assignments.each(Value::entity)? {
            let colour = match links.assignments.get(&assignment.id) {
                Some(known) => *known,
                None => super::colour::assigned(assignment)?,
            };
            links.assignments.insert(assignment.id, colour);
            let Some(colour) = colour else {
                continue;
            };
            // A context is given by the assignment, by the styled item, or by what is styled.
            let (item, mut route) = (item.entity()?, Vec::new());
            if assignment.is("PRESENTATION_STYLE_BY_CONTEXT") {
                let [context] = assignment.own("PRESENTATION_STYLE_BY_CONTEXT", 1)?;
                links.add_steps(context, &mut route)?;
            }
            if styled.is(IN_CONTEXT) {
                for context in styled.own::<1>(IN_CONTEXT, 4)?[0].list()? {
                    links.add_steps(context, &mut route)?;
                }
            }
            if item.kind() == "MAPPED_ITEM" {
                route.push(item.id);
            }
            if !route.is_empty() {
                self.add_instance_style(route, item, colour)?;
            } else if styled.is(OVERRIDING) || styled.is(IN_CONTEXT) {
                self.add_part_style(item, Rank::Overriding, colour, links)?;
            } else {
                self.add_part_style(item, Rank::Plain, colour, links)?;
            }
        }
        Ok(())
    }

    fn add_instance_style(&mut self, route: Vec<u32>, item: Entity, colour: Colour) -> Result<()> {
        let is_whole =
            is_representation(item) || matches!(item.kind(), "MAPPED_ITEM" | "AXIS2_PLACEMENT_3D");
        let items = if is_whole {
            vec![None]
        } else if is_shell(item) {
            item.arguments::<2>()?[1].each(|face| Ok(Some(face.entity()?.id)))?
        } else {
            vec![Some(item.id)]
        };
        item.charge(items.len() * route.len())?;
        for item in items {
            let indices = self.by_step.entry(route[route.len() - 1]).or_default();
            indices.push(self.instance_styles.len());
            let route = route.clone();
            self.instance_styles.push(InstanceStyle {
                route,
                item,
                colour,
            });
        }
        Ok(())
    }

    fn add_part_style(
        &mut self,
        item: Entity,
        rank: Rank,
        colour: Colour,
        links: &Links,
    ) -> Result<()> {
        self.set(item.id, rank, colour);
        // A shell hands its colour down to its faces, and a representation to its solids.
        let mut lists = Vec::new();
        if is_shell(item) {
            lists.push(item.arguments::<2>()?[1]);
        } else if is_representation(item) {
            lists.push(item.own::<2>("REPRESENTATION", 0)?[1]);
            for other in links.related.get(&item.id).into_iter().flatten() {
                lists.push(other.entity()?.own::<2>("REPRESENTATION", 0)?[1]);
            }
        }
        for list in lists {
            for id in list.list()?.filter_map(Value::id) {
                self.set(id, Rank::Inherited, colour);
            }
        }
        Ok(())
    }

    fn set(&mut self, item: u32, rank: Rank, colour: Colour) {
        let known = self.colours.entry(item).or_insert((rank, colour));
        if rank >= known.0 {
            *known = (rank, colour);
        }
    }

    /// The indices of the styles that hold along `route`. The one that is given highest in the
    /// assembly comes last, and at one level a style for an item follows one for the whole.
    fn along(&self, route: &[u32]) -> Vec<usize> {
        let mut found = Vec::new();
        for step in route {
            for &index in self.by_step.get(step).into_iter().flatten() {
                let style = &self.instance_styles[index];
                if style.route.iter().all(|step| route.contains(step)) {
                    let level = route.iter().rposition(|step| style.route.contains(step));
                    let height = route
                        .iter()
                        .rev()
                        .rposition(|step| style.route.contains(step));
                    found.push((height, level, style.item.is_some(), index));
                }
            }
        }
        found.sort_unstable();
        found.into_iter().map(|entry| entry.3).collect()
    }

    /// The solid of `placed`, which is a body of `product` with this `name`, as it looks there.
    pub fn dressed(
        &mut self,
        original: &Arc<Brep>,
        placed: &Placed,
        product: &str,
        name: Option<&str>,
    ) -> Arc<Brep> {
        let address = Arc::as_ptr(original).addr();
        if !self.plain.contains_key(&address) {
            let colour = |id: u32| Some(self.colours.get(&id)?.1);
            let appearance = Appearance {
                product: product.into(),
                name: name.map(str::to_owned),
                colour: colour(placed.solid.id),
                faces: original
                    .face_ids()
                    .filter_map(|id| Some((id, colour(id)?)))
                    .collect(),
            };
            let mut brep = Brep::clone(original);
            brep.appearance = Some(Arc::new(appearance));
            self.plain
                .insert(address, [original.clone(), Arc::new(brep)]);
        }
        let [_, brep] = &self.plain[&address];
        let indices = self.along(&placed.route);
        if indices.is_empty() {
            return brep.clone();
        }
        let styles = &self.instance_styles;
        let copy = self.restyled.entry((address, indices));
        let restyle = |(_, indices): &(usize, Vec<usize>)| {
            restyled(
                brep,
                placed.solid.id,
                indices.iter().map(|index| &styles[*index]),
            )
        };
        copy.or_insert_with_key(restyle).clone()
    }
}

/// `brep`, whose id is `solid`, with `styles` applied in turn.
fn restyled<'a>(
    brep: &Arc<Brep>,
    solid: u32,
    styles: impl Iterator<Item = &'a InstanceStyle>,
) -> Arc<Brep> {
    let mut appearance = brep.appearance.as_deref().cloned().unwrap_or_default();
    let faces: FxHashSet<u32> = brep.face_ids().collect();
    for style in styles {
        match style.item {
            Some(face) if faces.contains(&face) => _ = appearance.faces.insert(face, style.colour),
            Some(other) if other != solid => {}
            _ => {
                appearance.colour = Some(style.colour);
                appearance.faces.clear();
            }
        }
    }
    let mut copy = brep.clone();
    if brep.appearance.as_deref() != Some(&appearance) {
        Arc::make_mut(&mut copy).appearance = Some(Arc::new(appearance));
    }
    copy
}
