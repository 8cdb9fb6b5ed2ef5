//! The dependency network as one graph: claims, firings, values, forms and constraints.

use locule_reasoning::Support;

use super::{Claim, Key, State, What, owner_of};

impl Claim {
    /// Its node in the graph.
    pub fn key(&self) -> Key {
        match self.what {
            What::Thing(_) | What::Field(_) => Key::Value(self.subject.clone()),
            What::Constraint(_) => Key::Constraint(self.subject.clone()),
            _ => Key::Claims(self.subject.clone()),
        }
    }
}

impl State {
    /// What `key` holds by, directly.
    pub fn grounds(&self, key: &Key) -> Vec<Key> {
        let (subject, mut grounds) = (key.subject(), Vec::new());
        let firing = |claim: &Claim| match self.network.support(claim) {
            Some(Support::By(firing)) => Some(Key::Firing(firing.clone())),
            _ => None,
        };
        if let (Key::Firing(_), Some(firing)) = (key, self.firings.get(subject)) {
            grounds.extend(
                firing
                    .antecedents
                    .iter()
                    .filter(|claim| claim.formula().is_none())
                    .map(Claim::key),
            );
            grounds.extend(firing.reads.iter().filter(|read| read.has_memo()).cloned());
        } else {
            let (claims, definitions) = (
                self.claims_on(subject),
                Claim::prevailing(self.claims_on(subject)),
            );
            grounds.extend(
                claims
                    .filter(|claim| claim.formula().is_none())
                    .chain(&definitions)
                    .filter_map(firing),
            );
            let owner = self
                .thing(owner_of(subject))
                .filter(|thing| thing.subject != *subject && thing.rule.is_some());
            grounds.extend(owner.map(Claim::key));
            let fields = self.claims_of(subject).iter().filter(|claim| {
                claim.formula().is_some() && matches!(key, Key::Form(_) | Key::Own(_))
            });
            grounds.extend(fields.map(Claim::key));
            grounds.extend(
                self.reads_of(key)
                    .iter()
                    .filter(|read| read.has_memo())
                    .cloned(),
            );
            grounds.extend(self.drivers(key));
        }
        let mut seen = rustc_hash::FxHashSet::default();
        // That something is not a field, or that the user made it, explains nothing.
        let is_plain = |ground: &Key| {
            let given = self
                .claims_on(ground.subject())
                .any(|claim| claim.rule.is_none() && claim.formula().is_none());
            let absent = self.output(ground) == Some(&Ok(super::Output::Nothing));
            matches!(ground, Key::Value(_)) && (absent || (given && !matches!(key, Key::Firing(_))))
        };
        grounds.retain(|ground| !is_plain(ground) && seen.insert(ground.clone()));
        grounds
    }
}
