//! The material of one view, read off the owners of the shared cells.

use locule_cells::{Cell, Nature};

use crate::engine::{Placed, State};

/// Decides the nature of solids for one view.
#[derive(Clone, Copy)]
pub(crate) struct Material<'a> {
    pub state: &'a State,
    pub view: &'a str,
}

impl<'a> Material<'a> {
    /// The view's bodies that own `cell`.
    pub fn owners(self, cell: Cell) -> Vec<&'a Placed> {
        let placed = cell
            .owners()
            .into_iter()
            .filter_map(|owner| self.state.bodies.get(owner.name()));
        placed
            .filter(|placed| *placed.thing.view == *self.view)
            .collect()
    }

    /// The last of them that adds or removes, leaving `without` out.
    pub fn decider(self, solid: Cell, without: Option<&Placed>) -> Option<&'a Placed> {
        let acts = |placed: &&Placed| {
            placed.nature != Nature::None
                && without.is_none_or(|other| other.order() != placed.order())
        };
        self.owners(solid)
            .into_iter()
            .filter(acts)
            .max_by_key(|placed| placed.order())
    }

    pub fn fills_without(self, solid: Cell, without: Option<&Placed>) -> bool {
        self.decider(solid, without)
            .is_some_and(|placed| placed.nature == Nature::Add)
    }

    pub fn fills(self, solid: Cell) -> bool {
        self.fills_without(solid, None)
    }

    /// Whether `face` has material on just one side.
    pub fn ends_at(self, face: Cell) -> bool {
        face.sides()
            .into_iter()
            .flatten()
            .filter(|solid| self.fills(*solid))
            .count()
            == 1
    }
}
