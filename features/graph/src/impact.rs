//! What a change reaches, after Xie (2001).
//!
//! A change runs on along predecessors, dependencies and containment. It crosses a fit, a contact or a consistency link
//! once: the neighbour has to be looked at, and whether it changes in turn is the designer's decision.

use locule_product::Result;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::LinkKind::{self, Consistency, Contact, Containment, Dependency, Fit, Predecessor};
use crate::{Graph, Node};

/// Which way to trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// To what follows from a node.
    Forwards,
    /// To what a node follows from.
    Backwards,
}

/// What a change means for a node. Where several hold, the first counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Effect {
    /// It follows from what changes.
    Follows,
    /// What changes follows from it.
    Leads,
    /// It fits, touches or has to agree with something that changes.
    Meets,
    /// Something in it changes.
    Contains,
}

#[derive(Clone, Copy, Debug)]
struct Visit {
    node: usize,
    effect: Effect,
    /// The visit before, and the link from there.
    from: Option<(usize, LinkKind)>,
}

/// All that one change reaches.
#[derive(Clone, Debug)]
pub struct Impact<'a> {
    graph: &'a Graph,
    visits: Vec<Visit>,
    /// The visit that counts for each node but the start.
    best: Vec<usize>,
}

/// One node that a change reaches.
#[derive(Clone, Copy, Debug)]
pub struct Reached<'i, 'a> {
    impact: &'i Impact<'a>,
    visit: usize,
}

impl Graph {
    /// The links to follow from a visit: their kind, whether they leave its node, and the effect at their other end.
    fn ways(&self, Visit { node, effect, from }: Visit) -> Vec<(LinkKind, bool, Effect)> {
        let along =
            |leaving| [Predecessor, Containment, Dependency].map(|kind| (kind, leaving, effect));
        let across = [Fit, Contact, Consistency]
            .into_iter()
            .flat_map(|kind| [true, false].map(|way| (kind, way, Effect::Meets)));
        let node = &self.nodes[node];
        let upwards = node
            .geometric
            .then_some((Containment, false, Effect::Contains));
        match effect {
            Effect::Follows => along(true)
                .into_iter()
                .chain(across)
                .chain(upwards)
                .collect(),
            Effect::Leads => along(false)
                .into_iter()
                .chain(across.filter(|_| from.is_none()))
                .collect(),
            Effect::Contains => [(Dependency, true, Effect::Follows)]
                .into_iter()
                .chain(upwards)
                .collect(),
            Effect::Meets if ["artifact", "view"].contains(&&*node.kind) => Vec::new(),
            Effect::Meets => Vec::from_iter(node.geometric.then_some((
                Containment,
                false,
                Effect::Meets,
            ))),
        }
    }

    /// Traces a change to the node called `name`.
    pub fn impact(&self, name: &str, direction: Direction) -> Result<Impact<'_>> {
        let effect = if direction == Direction::Forwards {
            Effect::Follows
        } else {
            Effect::Leads
        };
        let start = self.place(name)?;
        let mut visits = vec![Visit {
            node: start,
            effect,
            from: None,
        }];
        let mut seen = FxHashMap::from_iter([((start, effect), 0)]);
        for index in 0.. {
            let Some(&visit) = visits.get(index) else {
                break;
            };
            for (kind, leaving, effect) in self.ways(visit) {
                for &node in self.ends(visit.node, kind, leaving) {
                    seen.entry((node, effect)).or_insert_with(|| {
                        visits.push(Visit {
                            node,
                            effect,
                            from: Some((index, kind)),
                        });
                        visits.len() - 1
                    });
                }
            }
        }
        let counts = |index: &usize| {
            let Visit { node, effect, .. } = visits[*index];
            let mut firmer = [Effect::Follows, Effect::Leads, Effect::Meets]
                .into_iter()
                .filter(|other| *other < effect);
            node != start && !firmer.any(|other| seen.contains_key(&(node, other)))
        };
        Ok(Impact {
            graph: self,
            best: (0..visits.len()).filter(counts).collect(),
            visits,
        })
    }
}

impl<'a> Impact<'a> {
    /// Each node that is reached, the nearest first.
    pub fn reached(&self) -> impl ExactSizeIterator<Item = Reached<'_, 'a>> {
        self.best.iter().map(|visit| Reached {
            impact: self,
            visit: *visit,
        })
    }

    /// The names of the artifacts and views that are reached and have geometry of their own, sorted.
    pub fn parts(&self) -> Vec<&'a str> {
        let graph = self.graph;
        let is_body =
            |node: &usize| graph.nodes[*node].geometric && graph.nodes[*node].kind != "artifact";
        let is_part = |node: &usize| graph.ends(*node, Containment, true).iter().any(is_body);
        let nodes = self
            .best
            .iter()
            .map(|visit| self.visits[*visit].node)
            .filter(is_part);
        let mut names: Vec<&str> = nodes.map(|node| &*graph.nodes[node].name).collect();
        names.sort_unstable();
        names
    }
}

impl<'a> Reached<'_, 'a> {
    /// The node, with its cells if it is a feature.
    pub fn node(self) -> &'a Node {
        &self.impact.graph.nodes[self.impact.visits[self.visit].node]
    }

    /// What the change means for it.
    pub fn effect(self) -> Effect {
        self.impact.visits[self.visit].effect
    }

    /// A shortest way to it from the start: each link, with the node that it leads to.
    pub fn path(self) -> Vec<(LinkKind, &'a Node)> {
        let (mut path, mut visit) = (Vec::new(), self.impact.visits[self.visit]);
        while let Some((before, kind)) = visit.from {
            path.push((kind, &self.impact.graph.nodes[visit.node]));
            visit = self.impact.visits[before];
        }
        path.reverse();
        path
    }
}
