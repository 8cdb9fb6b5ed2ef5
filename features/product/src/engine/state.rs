//! Everything that a product knows, apart from its cells.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use locule_cells::Nature;
use locule_exchange::StepFile;
use locule_reasoning::{Fault, Map, Name, Network, Set, Value, new_map};

use super::matching::Firing;
use super::memo::Memo;
use super::{Claim, Fact, Key, Place};
use crate::catalogue::Catalogue;
use crate::feature::Form;

/// A feature as it is in the shared model.
#[derive(Clone, PartialEq)]
pub(crate) struct Built {
    pub thing: Claim,
    pub form: Arc<Form>,
}

/// A body as its view sees it.
#[derive(Clone)]
pub(crate) struct Placed {
    pub thing: Claim,
    pub index: usize,
    pub nature: Nature,
}

impl Placed {
    pub fn order(&self) -> (&Place, usize) {
        (&self.thing.place, self.index)
    }
}

/// The content of a file that a feature reads.
pub(crate) struct Attachment {
    pub content: Arc<[u8]>,
    pub parsed: OnceLock<Result<Arc<StepFile>, Fault>>,
    pub catalogue: OnceLock<Result<Arc<Catalogue>, Fault>>,
}

/// A match that waits, in the order of its turn: whether it is new since the product was stored, its rule's
/// salience, and how many firings led to it.
pub(super) type Turn = (bool, Reverse<i32>, usize, Key);

/// What one change has still to do, and what it has done.
#[derive(Clone, Default)]
pub(crate) struct Work {
    pub(super) agenda: BTreeSet<Turn>,
    pub(super) generation: usize,
    pub(super) pending: BTreeSet<Key>,
    /// Features whose bodies may differ from those in the shared model, and why the kernel refused them.
    pub(super) unbuilt: BTreeSet<Name>,
    pub jam: Option<Fault>,
    /// Constraints whose free values have not been solved for, and for each that cannot be met, its rivals.
    pub(super) unsolved: BTreeSet<Name>,
    pub(super) rivals: Vec<Vec<Name>>,
    /// Choices that have to be among the options, and those that may not be altered either.
    pub insisted: Set<Name>,
    pub locked: Set<Name>,
    /// Whether a stored product is being built again, and the matches that had fired in it.
    pub loading: bool,
    pub remembered: Arc<BTreeSet<(Name, Name)>>,
    /// The subjects whose claims or values changed, and the features whose bodies did.
    pub changed: Set<Name>,
    pub reshaped: Set<Name>,
    /// Whether the kernel has a step to undo.
    pub edited: bool,
}

/// A predicate, a slot and a fact's text. Each fact is filed in the slot "", and in one for each argument.
pub(super) type Filing = (Name, Name, Name);

#[derive(Clone)]
pub(crate) struct State {
    /// The believed claims by owner, the oldest first.
    pub claims: Map<Name, Arc<Vec<Claim>>>,
    pub network: Network<Claim, Name>,
    pub(super) facts: rpds::RedBlackTreeMapSync<Filing, (Arc<Fact>, Claim)>,
    /// By predicate, the rules whose first condition is a pattern of it.
    pub(super) triggers: Map<Name, Vec<Name>>,
    pub matches: Map<Key, Arc<[Arc<Firing>]>>,
    pub firings: Map<Name, Arc<Firing>>,
    pub choices: Map<Name, Value>,
    pub files: Map<Name, Arc<Attachment>>,
    pub(super) memos: Map<Key, Memo>,
    pub(super) readers: Map<Key, Set<Key>>,
    /// The memos that hold a fault, an open gap or a breach.
    pub failing: Set<Key>,
    pub built: Map<Name, Built>,
    pub bodies: Map<String, Placed>,
    /// The first digit of the last place.
    pub last: i64,
    pub work: Work,
}

impl Default for State {
    fn default() -> Self {
        Self {
            claims: new_map(),
            network: Network::default(),
            facts: Default::default(),
            triggers: new_map(),
            matches: new_map(),
            firings: new_map(),
            choices: new_map(),
            files: new_map(),
            memos: new_map(),
            readers: new_map(),
            failing: Set::default(),
            built: new_map(),
            bodies: new_map(),
            last: 0,
            work: Work::default(),
        }
    }
}

impl State {
    pub fn claims_of(&self, owner: &str) -> &[Claim] {
        self.claims.get(owner).map_or(&[], |claims| claims)
    }

    pub fn all_claims(&self) -> impl Iterator<Item = &Claim> {
        self.claims.values().flat_map(|claims| claims.iter())
    }

    /// The claims about a name, a path or a fact.
    pub fn claims_on<'a>(&'a self, subject: &str) -> impl Iterator<Item = &'a Claim> + Clone {
        let owner = if self.claims.contains_key(subject) {
            subject
        } else {
            super::owner_of(subject)
        };
        self.claims_of(owner)
            .iter()
            .filter(move |claim| *claim.subject == *subject)
    }

    /// Of the claims that make one thing, the first in order.
    pub fn thing(&self, name: &str) -> Option<&Claim> {
        self.claims_of(name)
            .iter()
            .filter(|claim| claim.kind().is_some())
            .min_by_key(|claim| &claim.place)
    }

    pub fn is_view(&self, name: &str) -> bool {
        self.claims_of(name).iter().any(Claim::is_view)
    }

    /// The view whose material a feature is judged by: its own, or its host's if it leaves material alone.
    pub fn judging_view(&self, feature: &str) -> Option<&Name> {
        let built = self.built.get(feature)?;
        let is_neutral = built
            .form
            .bodies
            .iter()
            .all(|body| body.feature.nature == Nature::None);
        let host = built
            .form
            .host
            .as_ref()
            .filter(|_| is_neutral)
            .and_then(|host| self.built.get(host));
        Some(&host.unwrap_or(built).thing.view)
    }

    pub fn body_names(&self, feature: &str) -> Vec<String> {
        self.built
            .get(feature)
            .into_iter()
            .flat_map(|built| &built.form.bodies)
            .map(|body| body.name_in(feature))
            .collect()
    }

    pub fn next_place(&mut self) -> Place {
        self.last += 1;
        Place {
            digits: [self.last].into(),
            firing: None,
        }
    }
}
