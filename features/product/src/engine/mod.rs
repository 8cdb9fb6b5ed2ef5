//! Carries a change through a product.
//!
//! The user's statements and those that rules derive are *claims*, and a truth maintenance system says which are
//! believed. Everything else (values, forms, matches of rules, verdicts) is a *memo* that remembers what it read.
//! A change marks the memos that depend on it, and each is worked out again only if something that it read came out
//! different. The whole state is made of maps whose clones share their content, so an alternative is tried on a
//! clone, within a transaction of the kernel, and a failure leaves nothing to repair.

mod beliefs;
mod bodies;
mod claim;
mod constraints;
mod coordinates;
mod forms;
mod freedom;
mod grounds;
mod matching;
mod memo;
mod report;
mod requests;
mod scope;
mod search;
mod settle;
mod state;
mod sweep;
mod values;

use locule_cells::{CellId, Model};

pub(crate) use self::claim::{Claim, Fact, Origin, Place, What, owner_of};
pub(crate) use self::freedom::Freedom;
pub(crate) use self::memo::{Key, Output};
pub(crate) use self::requests::{DESIGN, FIRST_PLACE, LAST_PLACE, Lines, is_known};
pub(crate) use self::scope::{Symbols, constant};
pub(crate) use self::state::{Attachment, Placed, State};
use crate::Types;

/// Works out memos. It reads the shared cells and does not change them.
pub(crate) struct Engine<'a> {
    pub state: &'a mut State,
    pub model: &'a Model,
    pub types: &'a Types,
    /// What the memo in hand has read so far.
    reads: Vec<Key>,
    /// The memos that wait for it.
    stack: Vec<Key>,
    /// The cells that measures have looked at.
    pub evidence: Vec<CellId>,
}

impl<'a> Engine<'a> {
    pub fn new(state: &'a mut State, model: &'a Model, types: &'a Types) -> Self {
        Self {
            state,
            model,
            types,
            reads: Vec::new(),
            stack: Vec::new(),
            evidence: Vec::new(),
        }
    }
}

/// One change in progress.
pub(crate) struct Run<'a> {
    pub state: &'a mut State,
    pub model: &'a mut Model,
    pub types: &'a Types,
}

impl Run<'_> {
    pub fn engine(&mut self) -> Engine<'_> {
        Engine::new(self.state, self.model, self.types)
    }
}
