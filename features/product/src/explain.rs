//! Why something holds.

use std::collections::HashMap;
use std::fmt;

use serde::Serialize;

use crate::engine::{Claim, Engine, Freedom, Key, Output, What};
use crate::{Error, Product, Result};

/// One step of an [`Explanation`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reason {
    /// `value`, `feature`, `geometry`, `constraint`, `fact`, `rule` or `firing`.
    pub kind: &'static str,
    /// The name, the path or the text of what holds.
    pub subject: String,
    /// What holds of it.
    pub says: String,
    /// The places, among the reasons, of those that it rests on.
    pub grounds: Vec<usize>,
}

/// Why something holds: a graph of reasons, back to what the user has given. It prints as a tree.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The first is what was asked about.
    pub reasons: Vec<Reason>,
}

fn value_text(engine: &mut Engine, key: &Key, claims: &[Claim]) -> String {
    let subject = key.subject();
    let defined = match engine.refresh(key) {
        Ok(Output::Value(defined)) => defined,
        Ok(_) => return format!("{subject} has no value"),
        Err(fault) => return format!("{subject} has no value: {fault}"),
    };
    let (value, definitions) = (
        format!("{:#}", defined.value),
        Claim::prevailing(claims.iter()),
    );
    let how = match (
        &defined.freedom,
        definitions.first().and_then(Claim::formula),
    ) {
        (_, None) => ", by default".to_owned(),
        (Freedom::Fixed, Some(formula))
            if formula.is_constant() || formula.to_string() == value =>
        {
            String::new()
        }
        (Freedom::Fixed, Some(formula)) => format!(", from {formula}"),
        (_, Some(formula)) => format!(", chosen from {formula}"),
    };
    format!("{subject} = {value}{how}")
}

fn describe(engine: &mut Engine, key: &Key) -> (&'static str, String) {
    let subject = key.subject();
    let claims: Vec<Claim> = engine.state.claims_on(subject).cloned().collect();
    match (key, claims.first().map(|claim| (claim, &claim.what))) {
        (Key::Firing(_), _) => match engine
            .state
            .firings
            .get(subject)
            .map_or([1, 1], |firing| firing.alternative)
        {
            [_, 1] => ("firing", format!("{subject} fired")),
            [taken, count] => (
                "firing",
                format!("{subject} fired, and took alternative {taken} of {count}"),
            ),
        },
        (Key::Form(_), Some((claim, _))) => {
            ("geometry", format!("{} is built", claim.text(subject)))
        }
        (Key::Own(_), Some((claim, _))) => (
            "geometry",
            format!("{} is built within {}", claim.text(subject), claim.view),
        ),
        (_, Some((claim, What::Thing(_)))) => (
            "feature",
            format!("{} is in view {}", claim.text(subject), claim.view),
        ),
        (_, Some((claim, What::Constraint(_)))) => (
            "constraint",
            format!(
                "{}, which {}",
                claim.text(subject),
                if engine.state.failing.contains(key) {
                    "is not met"
                } else {
                    "holds"
                }
            ),
        ),
        (_, Some((_, What::Rule(_)))) => ("rule", format!("rule {subject}")),
        (_, Some((claim, What::Fact(_) | What::View | What::Type(..)))) => {
            ("fact", claim.text(subject))
        }
        _ => ("value", value_text(engine, key, &claims)),
    }
}

impl Product {
    fn reasons(&self, start: Vec<Key>) -> Vec<Reason> {
        let mut places: HashMap<Key, usize> = start.iter().cloned().zip(0..).collect();
        let (mut keys, mut reasons) = (start, Vec::new());
        self.ask(|engine| {
            while let Some(key) = keys.get(reasons.len()).cloned() {
                let (kind, says) = describe(engine, &key);
                let place = |ground: Key| {
                    *places.entry(ground.clone()).or_insert_with(|| {
                        keys.push(ground);
                        keys.len() - 1
                    })
                };
                let grounds = engine.state.grounds(&key).into_iter().map(place).collect();
                reasons.push(Reason {
                    kind,
                    subject: key.subject().to_string(),
                    says,
                    grounds,
                });
            }
        });
        reasons
    }

    /// Why a feature, a value, a constraint or a fact is as it is.
    pub fn explain(&self, name: &str) -> Result<Explanation> {
        let subject = self.state.subject_of(name);
        let claim = self.state.claims_on(&subject).next();
        let key = match claim {
            Some(claim) if claim.kind().is_some() => Key::Form(subject),
            Some(claim) => claim.key(),
            None if self.state.firings.contains_key(&subject) => Key::Firing(subject),
            None if matches!(
                self.ask(|engine| engine.defined(subject.clone())),
                Ok(Some(_))
            ) =>
            {
                Key::Value(subject)
            }
            None => {
                return Err(Error::Request(format!(
                    "there is no feature, value, constraint or fact `{name}`"
                )));
            }
        };
        Ok(Explanation {
            reasons: self.reasons(vec![key]),
        })
    }

    /// The whole network of dependencies.
    #[doc(hidden)]
    pub fn associations(&self) -> Vec<Reason> {
        let key = |claim: &Claim| {
            if claim.kind().is_some() {
                Key::Form(claim.subject.clone())
            } else {
                claim.key()
            }
        };
        let mut keys: Vec<Key> = self.state.in_order().into_iter().map(key).collect();
        keys.sort_unstable();
        keys.dedup();
        self.reasons(keys)
    }
}

impl Explanation {
    /// The explanation of `subject`, where `ask` gives the kind, the words and the grounds of each subject.
    #[doc(hidden)]
    pub fn gather(
        subject: &str,
        ask: impl Fn(&str) -> Option<(&'static str, String, Vec<String>)>,
    ) -> Option<Self> {
        let (mut subjects, mut reasons) = (vec![subject.to_owned()], Vec::new());
        while let Some(subject) = subjects.get(reasons.len()).cloned() {
            let (kind, says, grounds) = ask(&subject)?;
            let place = |ground: String| {
                subjects
                    .iter()
                    .position(|known| *known == ground)
                    .unwrap_or_else(|| {
                        subjects.push(ground);
                        subjects.len() - 1
                    })
            };
            reasons.push(Reason {
                kind,
                subject,
                says,
                grounds: grounds.into_iter().map(place).collect(),
            });
        }
        Some(Self { reasons })
    }

    /// The graph in Graphviz's DOT, with an arrow from each ground to what it supports.
    pub fn to_dot(&self) -> String {
        let mut dot = String::from(
            "digraph why {\n  rankdir=LR;\n  node [fontname=\"sans-serif\", fontsize=10];\n",
        );
        for (index, reason) in self.reasons.iter().enumerate() {
            let shape = match reason.kind {
                "firing" => "ellipse",
                "rule" | "constraint" => "box, style=rounded",
                _ => "box",
            };
            let (mut label, mut width) = (String::new(), 0);
            for word in reason.says.split(' ') {
                label += if width > 36 {
                    "\\n"
                } else if label.is_empty() {
                    ""
                } else {
                    " "
                };
                width = if width > 36 { 0 } else { width } + word.chars().count() + 1;
                label += &word
                    .replace('\\', "\\\\")
                    .replace('"', "\\\"")
                    .replace('&', "&amp;");
            }
            dot += &format!("  n{index} [shape={shape}, label=\"{label}\"];\n");
            dot.extend(
                reason
                    .grounds
                    .iter()
                    .map(|ground| format!("  n{ground} -> n{index};\n")),
            );
        }
        dot + "}\n"
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A reason is opened where it is nearest to the question, which is under the first that names it.
        let mut parents = vec![None; self.reasons.len()];
        for (index, reason) in self.reasons.iter().enumerate() {
            reason
                .grounds
                .iter()
                .filter(|ground| **ground > 0)
                .for_each(|ground| _ = parents[*ground].get_or_insert(index));
        }
        let mut pending = vec![(0, None, 0)];
        while let Some((index, parent, depth)) = pending.pop().filter(|_| !self.reasons.is_empty())
        {
            let (reason, opens): (&Reason, _) = (&self.reasons[index], parents[index] == parent);
            let more = if opens || reason.grounds.is_empty() {
                ""
            } else {
                " …"
            };
            writeln!(
                f,
                "{:indent$}{}{more}",
                "",
                reason.says,
                indent = 2 * usize::min(depth, 40)
            )?;
            pending.extend(
                reason
                    .grounds
                    .iter()
                    .rev()
                    .filter(|_| opens)
                    .map(|ground| (*ground, Some(index), depth + 1)),
            );
        }
        Ok(())
    }
}
