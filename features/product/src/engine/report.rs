//! Turns failing memos into violations.

use locule_cells::CellId;
use locule_reasoning::{
    Constraint, Fault, FaultKind, Formula, Gap, Name, Operator, Strength, evaluate, gaps,
};

use super::{Claim, Engine, Key, Output, State, What, owner_of};
use crate::{Cause, Severity, Spot, Violation};

/// The most cells that one violation lists.
const MOST_CELLS: usize = 100;

impl State {
    pub(super) fn severity(&self, key: &Key) -> Severity {
        match self.output(key) {
            Some(Ok(Output::Gaps(Strength::Prefer(_), _))) => Severity::Warning,
            Some(Ok(Output::Gaps(Strength::Expect, _))) => Severity::Incomplete,
            Some(Ok(Output::Breaches(breaches))) => breaches
                .iter()
                .map(|breach| breach.severity)
                .max()
                .unwrap_or(Severity::Warning),
            Some(Err(fault)) if fault.is_unbound() => Severity::Incomplete,
            _ => Severity::Error,
        }
    }

    pub fn view_of(&self, subject: &str) -> Option<&Name> {
        self.thing(owner_of(subject))
            .or_else(|| self.claims_on(subject).next())
            .map(|claim| &claim.view)
    }

    fn rules_on(&self, subject: &str) -> Vec<Name> {
        self.claims_on(subject)
            .filter_map(|claim| Some(claim.rule.clone()?.0))
            .collect()
    }

    /// The name of a choice, with any rules that give its options.
    pub fn choice_title(&self, choice: &str) -> String {
        let rules = self.rules_on(choice);
        if rules.is_empty() {
            choice.to_owned()
        } else {
            format!("{choice} that rule {} allows", rules.join(" and "))
        }
    }

    pub fn violation(
        &self,
        cause: Cause,
        severity: Severity,
        subject: &str,
        problem: String,
        at_fault: &[Name],
    ) -> Violation {
        let mut seen = rustc_hash::FxHashSet::default();
        let at_fault = at_fault
            .iter()
            .filter(|name| seen.insert(*name))
            .map(|name| name.to_string())
            .collect();
        let view = self
            .view_of(subject)
            .map_or(String::new(), |view| view.to_string());
        Violation {
            cause,
            severity,
            subject: subject.to_owned(),
            view,
            problem,
            at_fault,
            cells: Vec::new(),
            line: None,
        }
    }

    pub fn violation_of(&self, fault: &Fault) -> Violation {
        let cause = match fault.kind {
            FaultKind::Cycle => Cause::Cycle,
            FaultKind::Conflict => Cause::Conflict,
            FaultKind::Unsettled => Cause::Unsettled,
            FaultKind::Unbound => Cause::Unbound,
            _ => Cause::Invalid,
        };
        self.violation(
            cause,
            if fault.is_unbound() {
                Severity::Incomplete
            } else {
                Severity::Error
            },
            fault.subject.as_deref().unwrap_or(""),
            fault.problem.clone(),
            &fault.involved,
        )
    }
}

impl Engine<'_> {
    fn spots(&self, cells: &[CellId]) -> Vec<Spot> {
        cells
            .iter()
            .filter_map(|id| self.model.cell(*id).ok())
            .take(MOST_CELLS)
            .map(Spot::from)
            .collect()
    }

    /// The values of the two sides of a comparison.
    fn sides(&mut self, test: &Formula) -> Option<String> {
        let Formula::Binary(operator, parts) = test else {
            return None;
        };
        let [left, right] = [
            evaluate(&parts[0], self).ok()?,
            evaluate(&parts[1], self).ok()?,
        ];
        (![Operator::And, Operator::Or].contains(operator))
            .then(|| format!(" ({left:#} against {right:#})"))
    }

    fn unmet(&mut self, key: &Key, claim: &Claim, constraint: &Constraint) -> Option<Violation> {
        let (test, from) = (&constraint.test, self.reads.len());
        self.evidence.clear();
        (!gaps(test, self).ok()?.iter().all(Gap::is_closed)).then_some(())?;
        let cells = self.spots(&self.evidence);
        let features = self.reads[from..]
            .iter()
            .filter_map(|read| Some(self.state.thing(owner_of(read.subject()))?.subject.clone()));
        let mut at_fault: Vec<Name> = self
            .state
            .rules_on(&claim.subject)
            .into_iter()
            .chain(features)
            .collect();
        let mut problem = format!(
            "`{test}` does not hold{}",
            self.sides(test).unwrap_or_default()
        );
        problem = constraint
            .message
            .as_ref()
            .map_or(problem.clone(), |message| format!("{message}: {problem}"));
        problem += &claim
            .rule
            .as_ref()
            .map_or(String::new(), |rule| format!(", as rule {} asks", rule.0));
        let rivals = self
            .state
            .work
            .rivals
            .iter()
            .rfind(|rivals| rivals.contains(&claim.subject))
            .into_iter()
            .flatten();
        let rivals: Vec<Name> = rivals
            .filter(|rival| **rival != claim.subject)
            .cloned()
            .collect();
        let cause = match test {
            _ if !rivals.is_empty() => Cause::Conflict,
            Formula::Call(name, _) if **name == *"separate" => Cause::Interference,
            _ => Cause::Constraint,
        };
        if !rivals.is_empty() {
            problem += &format!(", and cannot together with {}", rivals.join(" and "));
        }
        at_fault.extend(
            rivals
                .iter()
                .flat_map(|rival| [vec![rival.clone()], self.state.rules_on(rival)].concat()),
        );
        at_fault.extend(
            self.state
                .choices_behind(key)
                .iter()
                .flat_map(|choice| self.state.rules_on(&choice.0)),
        );
        Some(Violation {
            cells,
            ..self.state.violation(
                cause,
                self.state.severity(key),
                &claim.subject,
                problem,
                &at_fault,
            )
        })
    }

    /// What is wrong with the memos of `keys`. A fault that has spread is given once.
    pub fn violations<'k>(&mut self, keys: impl IntoIterator<Item = &'k Key>) -> Vec<Violation> {
        let mut found: Vec<Violation> = self
            .state
            .work
            .jam
            .iter()
            .map(|fault| self.state.violation_of(fault))
            .collect();
        let keys: Vec<&Key> = keys.into_iter().filter(|_| found.is_empty()).collect();
        for key in keys {
            match self.state.output(key).cloned() {
                Some(Err(fault)) => found.push(self.state.violation_of(&fault)),
                Some(Ok(Output::Breaches(breaches))) => {
                    found.extend(breaches.iter().map(|breach| Violation {
                        cells: self.spots(&breach.cells),
                        ..self.state.violation(
                            breach.cause,
                            breach.severity,
                            key.subject(),
                            breach.problem.clone(),
                            &breach.at_fault,
                        )
                    }))
                }
                Some(Ok(Output::Gaps(..))) => {
                    for claim in self
                        .state
                        .claims_on(key.subject())
                        .cloned()
                        .collect::<Vec<_>>()
                    {
                        if let What::Constraint(constraint) = &claim.what {
                            found.extend(self.unmet(key, &claim, constraint));
                        }
                    }
                }
                _ => {}
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        found.retain(|violation| {
            seen.insert((violation.subject.clone(), violation.problem.clone()))
        });
        found
    }
}
