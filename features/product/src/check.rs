//! The criteria of validity.

use std::collections::BTreeSet;

use locule_cells::Nature;
use locule_geometry::sorting::CompactSort;
use locule_reasoning::{Clause, Formula, Name, Statement};

use crate::engine::{Claim, Key, Output, State, What};
use crate::{Cause, Product, Severity, Violation};

impl Product {
    /// What is known not to hold, the gravest first. It costs no geometry.
    pub fn violations(&self) -> Vec<Violation> {
        let mut violations = self.ask(|engine| engine.violations(&self.state.failing));
        violations.compact_sort_by_key(|violation| std::cmp::Reverse(violation.severity));
        violations
    }

    /// The paths of the values that are `unbound`. While there are any, the product stands for a family of solutions.
    pub fn unbound(&self) -> Vec<String> {
        let open = self
            .violations()
            .into_iter()
            .filter(|violation| violation.cause == Cause::Unbound);
        open.map(|violation| violation.subject)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// All that makes the product invalid by the criteria of Chen's section 6.4, and any warnings, the gravest first.
    ///
    /// It trusts nothing that changes have kept up: it validates the shared cells, compares them with the features,
    /// and derives all beliefs, values and conditions again from scratch.
    pub fn check(&self) -> Vec<Violation> {
        let state = &self.state;
        let wrong = |subject: &str, problem: &str| {
            state.violation(
                Cause::Invalid,
                Severity::Error,
                subject,
                problem.to_owned(),
                &[],
            )
        };
        let mut found: Vec<Violation> = self
            .model
            .validate()
            .err()
            .iter()
            .flatten()
            .map(|defect| wrong("the shared cells", &defect.to_string()))
            .collect();
        for (name, built) in &state.built {
            let is_current = state
                .output(&Key::Form(name.clone()))
                .is_some_and(|form| form.is_err() || *form == Ok(Output::Form(built.form.clone())));
            let is_there = built.form.bodies.iter().all(|body| {
                self.model.feature(body.name_in(name)).is_ok_and(|member| {
                    *member.definition() == body.named(body.name_in(name), Nature::None)
                })
            });
            found.extend(
                (!is_current || !is_there)
                    .then(|| wrong(name, "its cells do not follow its parameters")),
            );
        }
        match Self::restore(self.snapshot(), self.types.clone()) {
            Ok(fresh) => {
                let texts = |state: &State| -> BTreeSet<(Name, String)> {
                    state
                        .in_order()
                        .iter()
                        .map(|claim| (claim.subject.clone(), claim.text(&claim.subject)))
                        .collect()
                };
                let [kept, derived] = [state, &fresh.state].map(texts);
                found.extend(
                    kept.symmetric_difference(&derived)
                        .map(|claim| wrong(&claim.0, "it is not believed as its rules have it")),
                );
                found.extend(fresh.violations());
            }
            Err(error) => found.push(wrong(
                "the product",
                &format!("it cannot be built again: {error}"),
            )),
        }
        found.extend(self.idle_statements());
        found.compact_sort_by_key(|violation| std::cmp::Reverse(violation.severity));
        found
    }

    /// Warnings of statements that can have no effect, which may be misspelt.
    fn idle_statements(&self) -> Vec<Violation> {
        let claims: Vec<&Claim> = self.state.all_claims().collect();
        let stated = |statement: &Statement| {
            if let Statement::Fact(name, _) = statement {
                Some(name.clone())
            } else {
                None
            }
        };
        let given = claims.iter().flat_map(|claim| match &claim.what {
            What::Fact(fact) => vec![fact.predicate.clone()],
            What::Type(kind, _) => vec![kind.name.clone()],
            What::Rule(rule) => rule
                .alternatives
                .iter()
                .flatten()
                .filter_map(|line| stated(&line.statement))
                .collect(),
            _ => Vec::new(),
        });
        let given: BTreeSet<Name> = given
            .chain(self.types.0.keys().cloned())
            .chain(["feature", crate::assembly::WITHIN].map(Name::from))
            .collect();
        let unknown = |clause: &Clause| match clause {
            Clause::Pattern(name, _) => Some(name.clone()).filter(|name| !given.contains(name)),
            Clause::Test(test) => {
                match test
                    .find(&|part| matches!(part, Formula::Fact(name, _) if !given.contains(name)))
                {
                    Some(Formula::Fact(name, _)) => Some(name.clone()),
                    _ => None,
                }
            }
            _ => None,
        };
        let idle = |claim: &Claim| match &claim.what {
            What::Rule(rule) => rule
                .clauses
                .iter()
                .find_map(unknown)
                .map(|name| format!("nothing gives facts `{name}(…)`")),
            What::Field(_)
                if claim.field().is_some() && self.state.thing(&claim.owner).is_none() =>
            {
                Some(format!("there is no feature `{}`", claim.owner))
            }
            _ => None,
        };
        let warning = |claim: &Claim| {
            Some(self.state.violation(
                Cause::LostReference,
                Severity::Warning,
                &claim.subject,
                idle(claim)?,
                &[],
            ))
        };
        self.state
            .in_order()
            .into_iter()
            .filter_map(warning)
            .collect()
    }
}
