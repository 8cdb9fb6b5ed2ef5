//! Decides which of a product's surfaces and tessellations are read.

use rustc_hash::FxHashSet;

use super::bounded::is_bounded;
use super::faces::{is_sewn, is_tessellated, is_tessellated_solid, members};
use crate::Result;
use crate::step::assembly::{Node, Placed};
use crate::step::solid::is_solid;

const NOT_ASKED_FOR: &str = "beside solids, surfaces are read only on request (--surfaces)";
const OUTRANKED: &str = "its product has an exact body, which is read in its place";
const UNBOUNDED: &str = "its curves, points and endless surfaces are not read";

pub(super) fn has_solid(node: &Node) -> bool {
    let mut items = node.solids.iter();
    items.any(|placed| is_solid(placed.solid) || is_tessellated_solid(placed.solid))
}

/// Takes all but the exact solids out of `node`. Returns the items that are to be sewn, and lists
/// the others as omitted.
pub(super) fn take_items<'a>(node: &mut Node<'a>, wants_surfaces: bool) -> Result<Vec<Placed<'a>>> {
    let (solids, items): (Vec<_>, Vec<_>) = std::mem::take(&mut node.solids)
        .into_iter()
        .partition(|placed| is_solid(placed.solid));
    node.solids = solids;

    // The surfaces of a non-manifold representation are the walls of its cells.
    let mut shapes = node.definitions.iter();
    let wants_surfaces =
        wants_surfaces || shapes.any(|shape| shape.is("NON_MANIFOLD_SURFACE_SHAPE_REPRESENTATION"));
    let has_exact = !node.solids.is_empty()
        || (wants_surfaces && items.iter().any(|placed| !is_tessellated(placed.solid)));

    let (mut chosen, mut outranked) = (Vec::new(), FxHashSet::default());
    for placed in items {
        let item = placed.solid;
        debug_assert!(is_sewn(item) || !item.table.affords(0));
        if has_exact && is_tessellated(item) {
            if outranked.insert(item.id) {
                node.omit(item, OUTRANKED, false);
            }
        } else if !wants_surfaces && !is_tessellated_solid(item) {
            node.omit(item, NOT_ASKED_FOR, false);
        } else if item.kind() == "GEOMETRIC_SET" {
            let members = members(item)?;
            if !members.iter().all(|member| is_bounded(*member)) {
                node.omit(item, UNBOUNDED, false);
            }
            for solid in members.into_iter().filter(|member| is_bounded(*member)) {
                chosen.push(Placed {
                    solid,
                    ..placed.clone()
                });
            }
        } else {
            chosen.push(placed);
        }
    }
    Ok(chosen)
}
