//! How far the design of each thing has come, after Shooter (2001).

use std::collections::BTreeSet;

use locule_product::{Cause, Product};
use serde::{Deserialize, Serialize};

use crate::Graph;
use crate::LinkKind::{Containment, Dependency, Predecessor};

/// Shooter's design states, in order. The last five are those of an artifact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DesignState {
    /// It is a need.
    CustomerNeeds,
    /// It is a specification.
    Specifications,
    /// It is a requirement, a function or a flow.
    EngineeringRequirements,
    /// It is a principle, or something in it is a placeholder or waits for an unbound value.
    FamilyOfSolutions,
    /// All of it is bound.
    ProposedArtifact,
    /// A behaviour that is in it, or is measured from it, has a value.
    ObservedBehaviour,
    /// Each of those behaviours has a verdict, and some requirement asks for one of them.
    BehaviourEvaluation,
    /// Besides, each requirement with bounds that it is there for has a behaviour with a verdict.
    RequirementsEvaluation,
}

impl Graph {
    /// `start`, and all that is reached from it by `next`.
    fn closure<'a, I: IntoIterator<Item = &'a usize>>(
        start: usize,
        next: impl Fn(usize) -> I,
    ) -> BTreeSet<usize> {
        let (mut found, mut open) = (BTreeSet::from([start]), vec![start]);
        while let Some(node) = open.pop() {
            open.extend(next(node).into_iter().filter(|other| found.insert(**other)));
        }
        found
    }

    fn state_of(&self, artifact: usize, is_open: &[bool]) -> DesignState {
        let inside = Self::closure(artifact, |node| self.ends(node, Containment, true));
        let is = |node: &usize, kind: &str| self.nodes[*node].kind == kind;
        let value =
            |node: &usize, field: &str| self.nodes[*node].values.get(field).map(String::as_str);
        if inside.iter().any(|node| {
            (is_open[*node] && !is(node, "behaviour")) || value(node, "placeholder") == Some("true")
        }) {
            return DesignState::FamilyOfSolutions;
        }
        let near = inside.iter().chain(self.ends(artifact, Dependency, true));
        let behaviours: Vec<&usize> = near.filter(|node| is(node, "behaviour")).collect();
        let is_judged =
            |node: &usize| value(node, "verdict").is_some() && value(node, "value").is_some();
        let goals = Self::closure(artifact, |node| {
            let wholes = self
                .ends(node, Containment, false)
                .iter()
                .filter(|whole| is(whole, "function"));
            self.ends(node, Predecessor, false).iter().chain(wholes)
        });
        let mut bounded = goals
            .iter()
            .filter(|goal| value(goal, "at_least").or(value(goal, "at_most")).is_some());
        if behaviours.iter().all(|node| value(node, "value").is_none()) {
            DesignState::ProposedArtifact
        } else if !behaviours.iter().all(|node| is_judged(node))
            || behaviours
                .iter()
                .all(|node| value(node, "requirement").is_none())
        {
            DesignState::ObservedBehaviour
        } else if bounded.all(|goal| self.ends(*goal, Predecessor, true).iter().any(is_judged)) {
            DesignState::RequirementsEvaluation
        } else {
            DesignState::BehaviourEvaluation
        }
    }

    pub(crate) fn read_states(&mut self, product: &Product) {
        let is_any_open = product
            .violations()
            .iter()
            .any(|violation| violation.cause == Cause::Unbound);
        let is_open = |node: &crate::Node| {
            let waits = |field: &String| {
                matches!(
                    product.value(&format!("{}.{field}", node.name)),
                    Err(locule_product::Error::Unbound(_))
                )
            };
            is_any_open && node.fields.keys().any(waits)
        };
        let is_open: Vec<bool> = self.nodes.iter().map(is_open).collect();
        for place in 0..self.nodes.len() {
            self.nodes[place].state = match &*self.nodes[place].kind {
                "need" => Some(DesignState::CustomerNeeds),
                "specification" => Some(DesignState::Specifications),
                "requirement" | "function" | "flow" => Some(DesignState::EngineeringRequirements),
                "principle" => Some(DesignState::FamilyOfSolutions),
                "artifact" => Some(self.state_of(place, &is_open)),
                _ => None,
            };
        }
    }
}
