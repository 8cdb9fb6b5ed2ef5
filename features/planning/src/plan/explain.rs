//! The justification of each decision.

use std::collections::BTreeMap;

use locule_product::Explanation;

use super::Plan;
use super::sheet::PlanWriter;
use crate::{Error, Result};

type Reasons = BTreeMap<String, (&'static str, String, Vec<String>)>;

impl PlanWriter<'_, '_> {
    /// `members` has the jobs of each operation's cuts.
    pub(super) fn reasons(&self, plan: &Plan, members: &[Vec<usize>]) -> Reasons {
        let (mut reasons, rules) = (Reasons::new(), &plan.shop.rules);
        let stated = [
            (
                "routes",
                "a face takes the first route that gives its grade and roughness".to_owned(),
            ),
            ("rough_first", "rough cuts come before finer ones".into()),
            (
                "cutters",
                "a cutter has to fit, and to reach with its holder clear".into(),
            ),
            (
                "drill_ratio",
                format!("a drill is at most {} diameters long", rules.drill_ratio),
            ),
            (
                "boring_ratio",
                format!(
                    "a boring bar is at most {} diameters long",
                    rules.boring_ratio
                ),
            ),
            ("setups", "there are as few setups as can be found".into()),
        ];
        let linked = self
            .links
            .before
            .iter()
            .chain(&self.links.together)
            .map(|link| (link.rule, link.why.to_owned()));
        reasons.extend(stated.into_iter().chain(linked).map(|(rule, says)| {
            (
                format!("rule {rule}"),
                ("rule", format!("rule {rule}: {says}"), Vec::new()),
            )
        }));
        for route in &plan.routes {
            let asked = [
                route.grade.map(|grade| format!(" for IT{grade}")),
                route.roughness.map(|ra| format!(" for Ra {}", ra as f32)),
            ];
            let says = format!(
                "{} takes {}{}",
                route.face,
                route.methods.join(", then "),
                asked.into_iter().flatten().collect::<String>()
            );
            reasons.insert(
                route.face.clone(),
                ("value", says, vec!["rule routes".into()]),
            );
        }
        for (place, setup) in plan.setups.iter().enumerate() {
            let (name, fixture) = (format!("setup {}", place + 1), &setup.fixture);
            let says = format!(
                "the fixture of {name} is {}: it fixes {} freedoms, clamps with {:.0} N, holds {:.0} N and is clear of every cutter",
                if setup.is_placed {
                    "the user's"
                } else {
                    "on a datum if it can be, with the widest and highest jaws that pass"
                },
                fixture.rank,
                fixture.clamping_force,
                fixture.holds
            );
            reasons.insert(format!("{name} fixture"), ("constraint", says, Vec::new()));
            let says = format!(
                "{name} has {} up, on the {}, the first that takes the blank",
                setup.up, setup.machine
            );
            reasons.insert(
                name.clone(),
                (
                    "value",
                    says,
                    vec!["rule setups".into(), format!("{name} fixture")],
                ),
            );
            for operation in &setup.operations {
                let (number, subject) =
                    (operation.number, format!("operation {}", operation.number));
                let mut grounds: Vec<String> = operation
                    .cuts
                    .iter()
                    .map(|cut| cut.name.clone())
                    .chain([name.clone()])
                    .collect();
                for pair in plan.precedences.iter().filter(|pair| pair.after == number) {
                    let order = format!(
                        "operation {} is before operation {number}, by {}",
                        pair.before, pair.rule
                    );
                    reasons.insert(
                        order.clone(),
                        (
                            "constraint",
                            order.clone(),
                            vec![format!("rule {}", pair.rule)],
                        ),
                    );
                    grounds.push(order);
                }
                let says = format!(
                    "{subject} is {} with the {} of {} mm",
                    operation.method, operation.cutter, operation.diameter as f32
                );
                reasons.insert(subject, ("value", says, grounds));
                for (cut, &index) in operation.cuts.iter().zip(&members[number - 1]) {
                    let job = &self.jobs[index];
                    let mut grounds: Vec<String> = plan
                        .design
                        .names(job.faces.iter().copied())
                        .into_iter()
                        .chain(["rule cutters".into()])
                        .collect();
                    for refusal in &job.ways.refused {
                        let says = format!(
                            "{} cannot be cut from {}: {}",
                            job.name, refusal.up, refusal.why
                        );
                        reasons.insert(
                            says.clone(),
                            (
                                "constraint",
                                says.clone(),
                                vec![format!("rule {}", refusal.rule)],
                            ),
                        );
                        grounds.push(says);
                    }
                    grounds.extend(
                        self.links
                            .together
                            .iter()
                            .filter(|link| link.other(index).is_some())
                            .map(|link| format!("rule {}", link.rule)),
                    );
                    grounds.dedup();
                    let says = format!(
                        "{} comes from {} in {name}, and removes {:.3} mm³ with {:.0} N",
                        cut.name, setup.up, cut.volume, cut.force
                    );
                    reasons.insert(cut.name.clone(), ("feature", says, grounds));
                }
            }
        }
        reasons
    }
}

impl Plan {
    /// Why a decision is as it is. The subject is a machined face, a cut, `operation 3`, `setup 2` or `setup 2 fixture`.
    pub fn explain(&self, subject: &str) -> Result<Explanation> {
        let found = Explanation::gather(subject, |subject| self.reasons.get(subject).cloned());
        found.ok_or_else(|| {
            Error::invalid(
                subject,
                "the plan has no such face, cut, operation or setup",
            )
        })
    }
}
