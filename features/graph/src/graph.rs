//! Nodes and links.

use std::collections::BTreeMap;

use locule_cells::CellId;
use locule_product::{Error, Result};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::DesignState;

/// A thing, a view, a parameter or another statement of a product, or an operation of a plan.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Node {
    /// Its name.
    pub name: String,
    /// Its type, or `view`, `parameter`, `field`, `constraint`, `rule`, `fact`, `type`, `choice` or `operation`.
    #[serde(rename = "type")]
    pub kind: String,
    /// The view or the artifact that it is in. With none, it is in `design`.
    #[serde(default)]
    pub view: String,
    /// How far its design has come.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub state: Option<DesignState>,
    /// Whether a rule or a plan made it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub derived: bool,
    /// Whether it has bodies, or holds features that do.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub geometric: bool,
    /// The formulas that its fields were given.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub fields: BTreeMap<String, String>,
    /// What its fields come to, such as its `level` or its `verdict`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub values: BTreeMap<String, String>,
    /// Its text, if it is not a thing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub statement: Option<String>,
    /// The shared solids and faces that a feature owns. They are not kept in JSON.
    #[serde(skip)]
    pub cells: Vec<CellId>,
}

/// The kinds of [`Link`]. The last three hold both ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LinkKind {
    /// The second is there for the sake of the first.
    Predecessor,
    /// The second is part of the first.
    Containment,
    /// The second is worked out from the first.
    Dependency,
    /// One is a pin in a hole of the other, or a joint ties them.
    Fit,
    /// They touch or overlap.
    Contact,
    /// They have to agree, as the two sides of an interface do.
    Consistency,
}

/// A link between two nodes, by their places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Link {
    /// The first.
    pub from: usize,
    /// The second.
    pub to: usize,
    /// How they are linked.
    pub kind: LinkKind,
}

/// The things of a product and their links, indexed so that a query costs as much as its answer.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub(crate) nodes: Vec<Node>,
    links: Vec<Link>,
    known: FxHashSet<Link>,
    places: FxHashMap<String, usize>,
    /// By a node, a kind, and whether the links leave the node: their other ends.
    ends: FxHashMap<(usize, LinkKind, bool), Vec<usize>>,
}

impl Graph {
    /// Its nodes, in the product's order.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// Its links.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The node of this name.
    pub fn node(&self, name: &str) -> Result<&Node> {
        self.place(name).map(|place| &self.nodes[place])
    }

    pub(crate) fn place(&self, name: &str) -> Result<usize> {
        self.places
            .get(name)
            .copied()
            .ok_or_else(|| Error::Request(format!("the graph has no node {name:?}")))
    }

    /// Adds a node unless its name is taken, and says whether it did.
    pub(crate) fn insert(&mut self, node: Node) -> bool {
        let is_new = !self.places.contains_key(&node.name);
        if is_new {
            self.places.insert(node.name.clone(), self.nodes.len());
            self.nodes.push(node);
        }
        is_new
    }

    /// Links two nodes, if both are there.
    pub(crate) fn link(&mut self, from: &str, kind: LinkKind, to: &str) {
        let (Some(&from), Some(&to)) = (self.places.get(from), self.places.get(to)) else {
            return;
        };
        let [from, to] = if kind >= LinkKind::Fit {
            [from.min(to), from.max(to)]
        } else {
            [from, to]
        };
        if from != to && self.known.insert(Link { from, to, kind }) {
            self.links.push(Link { from, to, kind });
            self.ends.entry((from, kind, true)).or_default().push(to);
            self.ends.entry((to, kind, false)).or_default().push(from);
        }
    }

    /// The other ends of the links of one kind that leave a node, or of those that arrive there.
    pub(crate) fn ends(&self, node: usize, kind: LinkKind, leaving: bool) -> &[usize] {
        self.ends
            .get(&(node, kind, leaving))
            .map_or(&[], Vec::as_slice)
    }
}
