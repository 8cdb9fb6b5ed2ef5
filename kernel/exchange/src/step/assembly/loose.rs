//! The bodies that no product holds.
//!
//! In a file whose products have no solid, they are its content. Beside other solids nothing says
//! where they belong, so they are listed and not read.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Item, Node, Placed, Walk, classify};
use crate::Result;
use crate::step::entity::Entity;
use crate::step::placement::Placement;
use crate::step::solid::is_solid;
use crate::step::syntax::Table;
use crate::step::units::Units;

impl<'a> Walk<'a, '_> {
    fn loose_bodies(&self) -> Vec<Entity<'a>> {
        let mut bodies = self.structure.bodies.clone();
        bodies.retain(|body| !self.reached.contains(&body.id) && classify(*body) != Item::Aid);
        bodies
    }

    /// Adds the loose bodies to `roots`, as a part of their own or as omissions.
    pub(super) fn account_for_loose_bodies(
        &mut self,
        table: &'a Table,
        roots: &mut Vec<Node<'a>>,
    ) -> Result<()> {
        // Loose solids come before the surfaces of products.
        let loose = self.loose_bodies();
        let has_loose_solid = loose.iter().any(|body| is_solid(*body));
        let is_content = |placed: &Placed| !has_loose_solid || is_solid(placed.solid);

        // The bodies of a product that was refused look loose, but their places are unknown.
        let has_content = |node: &Node| {
            node.solids.iter().any(is_content)
                || node.omissions.iter().any(|omission| omission.is_fault)
        };
        let is_read = |body: &Entity| !matches!(classify(*body), Item::Unread(_));
        let is_content =
            loose.iter().any(is_read) && !roots.iter().any(|root| root.any(has_content));
        if !is_content && let Some(first) = roots.first_mut() {
            for body in loose {
                first.omit(body, "no product that was read holds it", false);
            }
            return Ok(());
        }

        let part = self.loose_part(table)?;
        if part.solids.is_empty() && part.omissions.is_empty() {
            return Ok(());
        }
        if !self.structure.has_documents {
            roots.retain(|root| {
                root.any(|node| !node.solids.is_empty() || !node.omissions.is_empty())
            });
        }
        roots.insert(0, part);
        Ok(())
    }

    /// A part that holds all that the walk has not met.
    fn loose_part(&mut self, table: &'a Table) -> Result<Node<'a>> {
        let mut part = Node::new("part".into(), Placement::WORLD);

        // Representations that go into no other are where they are, and place the rest.
        let instanced = self
            .structure
            .same_shape(self.structure.instanced.clone())?;
        let instanced: FxHashSet<u32> = instanced.iter().map(|shape| shape.id).collect();
        let mut tops = self.structure.shapes.clone();
        tops.retain(|shape| !instanced.contains(&shape.id) && !self.reached.contains(&shape.id));
        let instances = self.add_items(&tops, Placement::WORLD, &mut part)?;
        self.add_instances(instances, Placement::WORLD, &mut part)?;

        // A body that is left has the units of a representation that lists it, or else the file's.
        let mut holders = FxHashMap::default();
        for shape in self.structure.shapes.clone() {
            for body in self.structure.bodies_in(shape) {
                holders.entry(body.id).or_insert(shape);
            }
        }
        let context = table
            .iter()
            .find(|entity| entity.is("GLOBAL_UNIT_ASSIGNED_CONTEXT"));
        let has_fault = part.omissions.iter().any(|omission| omission.is_fault);
        for body in self.loose_bodies() {
            if has_fault {
                part.omit(body, "no representation that was read holds it", false);
                continue;
            }
            self.attempt(body, &mut part, |walk, part| {
                let units = match holders.get(&body.id) {
                    Some(shape) => walk.structure.representation(*shape)?.units,
                    None => context.map_or(Ok(Units::USUAL), Units::of)?,
                };
                walk.add_item(body, units, Placement::WORLD, part).map(drop)
            })?;
        }
        part.solids.sort_by_key(|placed| placed.solid.id);
        Ok(part)
    }
}
