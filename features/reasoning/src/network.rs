//! A justification-based truth maintenance system.
//!
//! A node is believed if it is assumed, or if a justification concludes it from nodes that are believed. Each
//! believed node has one *support*, and supports never form a circle. So what loses its support is found by
//! following supports alone, and beliefs that only hold each other up fall together.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::{Map, Set, new_map};

/// Why a node is believed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Support<J> {
    /// It is assumed.
    Assumed,
    /// This justification concludes it.
    By(J),
}

#[derive(Clone)]
struct Node<J: Ord> {
    support: Option<Support<J>>,
    /// The justifications that conclude it, and those that need it.
    reasons: Set<J>,
    uses: Set<J>,
}

struct Justification<N> {
    antecedents: Vec<N>,
    consequents: Vec<N>,
}

/// Nodes `N`, and justifications named `J`. A clone costs nothing.
///
/// Each change returns the nodes whose status it changed, with whether they are now believed, and costs as much as
/// the part of the network that rested on what changed.
#[derive(Clone)]
pub struct Network<N: Eq + Hash, J: Ord + Hash> {
    nodes: Map<N, Node<J>>,
    justifications: Map<J, Arc<Justification<N>>>,
}

impl<N: Eq + Hash, J: Ord + Hash> Default for Network<N, J> {
    fn default() -> Self {
        Self {
            nodes: new_map(),
            justifications: new_map(),
        }
    }
}

impl<N: Clone + Eq + Hash, J: Clone + Ord + Hash> Network<N, J> {
    /// Why `node` is believed, if it is.
    pub fn support(&self, node: &N) -> Option<&Support<J>> {
        self.nodes.get(node)?.support.as_ref()
    }

    /// Believes `node` without a reason.
    pub fn assume(&mut self, node: N) -> Vec<(N, bool)> {
        let mut gained = Vec::new();
        if self
            .entry(&node)
            .support
            .replace(Support::Assumed)
            .is_none()
        {
            self.spread(node, &mut gained);
        }
        gained.into_iter().map(|node| (node, true)).collect()
    }

    /// Stops assuming `node`. It stays believed if it is justified.
    pub fn retract(&mut self, node: &N) -> Vec<(N, bool)> {
        let assumed = self.support(node) == Some(&Support::Assumed);
        self.revise(assumed.then(|| node.clone()).into_iter().collect(), &[])
    }

    /// Believes all of `consequents` for as long as all of `antecedents` are. It replaces any justification of
    /// this name.
    pub fn justify(&mut self, name: J, antecedents: Vec<N>, consequents: Vec<N>) -> Vec<(N, bool)> {
        let (lost, loosened) = self.unlink(&name);
        antecedents
            .iter()
            .for_each(|node| self.entry(node).uses.insert_mut(name.clone()));
        consequents
            .iter()
            .for_each(|node| self.entry(node).reasons.insert_mut(name.clone()));
        let doubtful = [&consequents[..], &loosened].concat();
        self.justifications.insert_mut(
            name,
            Justification {
                antecedents,
                consequents,
            }
            .into(),
        );
        self.revise(lost, &doubtful)
    }

    /// Takes a justification away.
    pub fn withdraw(&mut self, name: &J) -> Vec<(N, bool)> {
        let (lost, loosened) = self.unlink(name);
        self.revise(lost, &loosened)
    }

    fn entry(&mut self, node: &N) -> &mut Node<J> {
        if !self.nodes.contains_key(node) {
            self.nodes.insert_mut(
                node.clone(),
                Node {
                    support: None,
                    reasons: Set::new_sync(),
                    uses: Set::new_sync(),
                },
            );
        }
        self.nodes.get_mut(node).expect("the node was just made")
    }

    /// Removes a justification, and returns the nodes that it supported and all that it touched.
    fn unlink(&mut self, name: &J) -> (Vec<N>, Vec<N>) {
        let Some(old) = self.justifications.get(name).cloned() else {
            return Default::default();
        };
        let lost = self.supported_by(name).cloned().collect();
        self.justifications.remove_mut(name);
        old.antecedents
            .iter()
            .for_each(|node| _ = self.entry(node).uses.remove_mut(name));
        old.consequents
            .iter()
            .for_each(|node| _ = self.entry(node).reasons.remove_mut(name));
        (lost, [&old.antecedents[..], &old.consequents].concat())
    }

    fn supported_by<'a>(&'a self, name: &'a J) -> impl Iterator<Item = &'a N> {
        let consequents = self.justifications[name].consequents.iter();
        consequents
            .filter(move |node| matches!(self.support(node), Some(Support::By(by)) if by == name))
    }

    fn is_satisfied(&self, name: &J) -> bool {
        self.justifications[name]
            .antecedents
            .iter()
            .all(|node| self.support(node).is_some())
    }

    /// Believes what follows from `node`, which has just come to be believed.
    fn spread(&mut self, node: N, gained: &mut Vec<N>) {
        let mut next = gained.len();
        gained.push(node);
        while let Some(node) = gained.get(next) {
            for name in &self.nodes[node].uses.clone() {
                let justification = self
                    .is_satisfied(name)
                    .then(|| self.justifications[name].clone());
                for consequent in justification
                    .iter()
                    .flat_map(|justification| &justification.consequents)
                {
                    if self.support(consequent).is_none() {
                        self.entry(consequent).support = Some(Support::By(name.clone()));
                        gained.push(consequent.clone());
                    }
                }
            }
            next += 1;
        }
    }

    /// Drops `lost` and all that rests on it, and then looks for other support for those and for `doubtful`.
    fn revise(&mut self, mut pending: Vec<N>, doubtful: &[N]) -> Vec<(N, bool)> {
        let (mut lost, mut gained) = (Vec::new(), Vec::new());
        while let Some(node) = pending.pop() {
            if self.entry(&node).support.take().is_some() {
                pending.extend(
                    self.nodes[&node]
                        .uses
                        .iter()
                        .flat_map(|name| self.supported_by(name))
                        .cloned(),
                );
                lost.push(node);
            }
        }
        for node in lost.iter().chain(doubtful) {
            let Some(record) = self
                .nodes
                .get(node)
                .filter(|record| record.support.is_none())
            else {
                continue;
            };
            if let Some(name) = record
                .reasons
                .iter()
                .find(|name| self.is_satisfied(name))
                .cloned()
            {
                self.entry(node).support = Some(Support::By(name));
                self.spread(node.clone(), &mut gained);
            } else if record.reasons.is_empty() && record.uses.is_empty() {
                self.nodes.remove_mut(node);
            }
        }
        let was_believed: FxHashSet<&N> = lost.iter().collect();
        let gone = lost
            .iter()
            .filter(|node| self.support(node).is_none())
            .map(|node| (node.clone(), false));
        gone.chain(
            gained
                .into_iter()
                .filter(|node| !was_believed.contains(node))
                .map(|node| (node, true)),
        )
        .collect()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use super::*;

    type Justifications = BTreeMap<u8, [Vec<u8>; 2]>;

    fn from_scratch(assumed: &BTreeSet<u8>, justifications: &Justifications) -> BTreeSet<u8> {
        let mut believed = assumed.clone();
        while let Some([_, new]) = justifications.values().find(|[antecedents, consequents]| {
            antecedents.iter().all(|node| believed.contains(node))
                && !consequents.iter().all(|node| believed.contains(node))
        }) {
            believed.extend(new);
        }
        believed
    }

    /// Whether following supports from `node` reaches assumptions within `steps`.
    fn is_founded(
        network: &Network<u8, u8>,
        justifications: &Justifications,
        node: u8,
        steps: usize,
    ) -> bool {
        match network.support(&node) {
            Some(Support::By(name)) if steps > 0 => {
                let [antecedents, consequents] = &justifications[name];
                consequents.contains(&node)
                    && antecedents
                        .iter()
                        .all(|node| is_founded(network, justifications, *node, steps - 1))
            }
            support => support == Some(&Support::Assumed),
        }
    }

    #[test]
    fn beliefs_agree_with_recomputation_on_random_networks() {
        let mut changes = 0;
        for seed in 0..200 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (size, mut network) = (random.u8(4..30), Network::default());
            let (mut assumed, mut justifications, mut believed) =
                (BTreeSet::new(), BTreeMap::new(), BTreeSet::new());
            for _ in 0..200 {
                let (node, name) = (random.u8(..size), random.u8(..2 * size));
                let flips = match random.u8(..10) {
                    0 => (assumed.insert(node), network.assume(node)).1,
                    1..5 => (assumed.remove(&node), network.retract(&node)).1,
                    5..7 => (justifications.remove(&name), network.withdraw(&name)).1,
                    _ => {
                        let [from, to] = [4, 3].map(|most| {
                            (0..random.u8(1..most))
                                .map(|_| random.u8(..size))
                                .collect::<Vec<_>>()
                        });
                        justifications.insert(name, [from.clone(), to.clone()]);
                        network.justify(name, from, to)
                    }
                };
                changes += flips.len();
                for (node, now) in flips {
                    assert!(
                        if now {
                            believed.insert(node)
                        } else {
                            believed.remove(&node)
                        },
                        "seed {seed}"
                    );
                }
                assert_eq!(
                    believed,
                    from_scratch(&assumed, &justifications),
                    "seed {seed}"
                );
                for node in 0..size {
                    assert_eq!(
                        is_founded(&network, &justifications, node, 30),
                        believed.contains(&node),
                        "seed {seed}"
                    );
                }
            }
        }
        assert!(changes > 5000, "only {changes} beliefs changed");
    }
}
