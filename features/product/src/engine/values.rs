//! The values of parameters and fields.

use std::sync::Arc;

use locule_geometry::sorting::CompactSort;
use locule_reasoning::{
    Dimension, Fault, FaultKind, Formula, Name, Operator, Quantity, Value, evaluate,
};

use super::freedom::{Definition, allows, common, describe, options};
use super::{Claim, Engine, Freedom, Key, Output, What, constant, owner_of};
use crate::Parameter;

/// A value, and how it came about.
#[derive(Clone, PartialEq)]
pub(crate) struct Defined {
    pub value: Value,
    pub freedom: Freedom,
    /// The derived claims that it rests on.
    grounds: Vec<Claim>,
}

impl Engine<'_> {
    pub fn claims(&mut self, owner: &Name) -> Arc<Vec<Claim>> {
        self.note(Key::Claims(owner.clone()));
        self.state.claims.get(owner).cloned().unwrap_or_default()
    }

    pub fn as_view(&mut self, value: &Value) -> Option<Name> {
        value
            .thing()
            .ok()
            .filter(|name| self.state.is_view(name))
            .cloned()
    }

    /// The derived claims behind what was read. A rule that reads them holds only as long as they do.
    pub(super) fn derived_grounds(&self, reads: &[Key]) -> Vec<Claim> {
        let mut grounds: Vec<Claim> = Vec::new();
        for read in reads {
            let more = match (read, self.state.output(read)) {
                (_, Some(Ok(Output::Value(defined)))) => defined.grounds.clone(),
                (Key::Claims(owner), _) => {
                    let oldest = self
                        .state
                        .claims_of(owner)
                        .iter()
                        .find(|claim| claim.kind().is_some());
                    Vec::from_iter(oldest.filter(|thing| thing.rule.is_some()).cloned())
                }
                _ => Vec::new(),
            };
            let new: Vec<Claim> = more
                .into_iter()
                .filter(|claim| !grounds.contains(claim))
                .collect();
            grounds.extend(new);
        }
        grounds
    }

    fn definition(
        &mut self,
        formula: &Formula,
        parameter: &Parameter,
    ) -> Result<Definition, Fault> {
        let number = |quantity| parameter.admit(Value::Number(quantity))?.quantity();
        let (start, range) = match formula {
            Formula::Call(name, arguments) if **name == *"any" => {
                let mut values = arguments
                    .iter()
                    .map(|argument| evaluate(argument, self))
                    .collect::<Result<Vec<_>, _>>()?;
                if values.len() == 1 {
                    values = options(values.remove(0))?;
                }
                let values = values
                    .into_iter()
                    .map(|value| parameter.admit(value))
                    .collect::<Result<Vec<_>, _>>()?;
                return Ok((
                    values
                        .first()
                        .cloned()
                        .ok_or_else(|| Fault::new("`any` has no option"))?,
                    Freedom::Any(values),
                ));
            }
            Formula::Call(name, arguments) if **name == *"free" => match &arguments[..] {
                [start] => (Some(start), None),
                [start, range] => (Some(start), Some(range)),
                _ => {
                    return Err(Fault::new(
                        "`free` takes a value to start from, and may take a range",
                    ));
                }
            },
            Formula::Binary(Operator::Range, _) if !parameter.is_range => (None, Some(formula)),
            _ => return Ok((parameter.admit(evaluate(formula, self)?)?, Freedom::Fixed)),
        };
        let start = start
            .map(|start| number(evaluate(start, self)?.quantity()?))
            .transpose()?;
        let [low, high] = match range.map(|range| evaluate(range, self)).transpose()? {
            Some(Value::Range(low, high)) => [number(low)?, number(high)?],
            Some(other) => return Err(other.is_not("a range")),
            None => [f64::NEG_INFINITY, f64::INFINITY].map(|value| Quantity {
                value,
                dimension: start.map_or(Dimension::NONE, |start| start.dimension),
            }),
        };
        let start = start.unwrap_or(Quantity {
            value: low.value.midpoint(high.value),
            ..low
        });
        let start = Quantity::new(start.value.clamp(low.value, high.value), start.common(low)?)?;
        Ok((Value::Number(start), Freedom::Free([low.value, high.value])))
    }

    pub(super) fn define(&mut self, path: &Name) -> Result<Option<Defined>, Fault> {
        let owner = Name::from(owner_of(path));
        let (claims, thing) = (self.claims(&owner), self.state.thing(&owner).cloned());
        let fixed = |engine: &Self, value| Defined {
            value,
            freedom: Freedom::Fixed,
            grounds: engine.derived_grounds(&engine.reads),
        };
        let parameter = match (path.get(owner.len() + 1..), &thing) {
            (None, _) if thing.is_some() || self.state.is_view(path) => {
                return Ok(Some(fixed(self, Value::Thing(owner))));
            }
            (Some(_), None) => return Ok(None),
            (Some(field), Some(thing)) => self.kind_of(thing)?.parameter(field).cloned(),
            (None, _) => None,
        };
        let parameter = parameter.unwrap_or_else(|| Parameter::new(path));
        let mut given = Claim::prevailing(claims.iter().filter(|claim| claim.subject == *path));
        let Some(oldest) = given.first().cloned() else {
            return Ok(parameter.default.map(|default| fixed(self, default)));
        };
        given.compact_sort_by(|a, b| (&a.rule, &a.place).cmp(&(&b.rule, &b.place)));
        let formulas = given.iter().filter_map(Claim::formula);
        let definitions = formulas
            .map(|formula| self.definition(formula, &parameter))
            .collect::<Result<Vec<_>, _>>()?;
        let refusal = |problem: String| {
            let says = |(claim, definition): (&Claim, _)| {
                format!("{} gives {}", claim.author(), describe(definition))
            };
            let views: Vec<String> = given.iter().zip(&definitions).map(says).collect();
            let rules = given
                .iter()
                .filter_map(|claim| Some(claim.rule.clone()?.0))
                .collect();
            Fault::of(
                FaultKind::Conflict,
                format!("{problem}: {}", views.join(", and ")),
                rules,
            )
        };
        let agreed = definitions[1..]
            .iter()
            .try_fold(definitions[0].clone(), |agreed, next| common(&agreed, next));
        let mut agreed = agreed.ok_or_else(|| refusal("its definitions disagree".into()))?;
        if agreed.1 != Freedom::Fixed {
            self.note(Key::Choice(path.clone()));
            match self.state.choices.get(path) {
                Some(choice) if allows(&agreed, choice) => agreed.0 = choice.clone(),
                Some(choice) if self.state.work.insisted.contains(path) => {
                    return Err(refusal(format!("it cannot be {choice:#}")));
                }
                _ => {}
            }
        }
        let mut grounds = self.derived_grounds(&self.reads);
        grounds.extend(oldest.rule.is_some().then_some(oldest));
        Ok(Some(Defined {
            value: agreed.0,
            freedom: agreed.1,
            grounds,
        }))
    }

    pub fn defined(&mut self, path: Name) -> Result<Option<Arc<Defined>>, Fault> {
        Ok(
            if let Output::Value(defined) = self.get(Key::Value(path))? {
                Some(defined)
            } else {
                None
            },
        )
    }

    /// A field of `thing`, for a memo that depends on all of the thing's claims anyway.
    pub fn own_field(&mut self, thing: &Claim, field: &Name) -> Result<Option<Value>, Fault> {
        let (claims, kind) = (self.claims(&thing.subject), self.kind_of(thing)?);
        let (parameter, path) = (kind.parameter(field), || {
            Name::from(format!("{}.{field}", thing.subject))
        });
        let mut formulas = claims
            .iter()
            .filter(|claim| claim.field() == Some(field))
            .filter_map(Claim::formula);
        match (formulas.next(), formulas.next()) {
            (None, _) => Ok(parameter.and_then(|parameter| parameter.default.clone())),
            (Some(formula), None) if formula.is_constant() => {
                let admitted = constant(formula).and_then(|value| {
                    parameter.map_or(Ok(value.clone()), |parameter| parameter.admit(value))
                });
                admitted.map(Some).map_err(|fault| fault.at(&path()))
            }
            _ => Ok(self.defined(path())?.map(|defined| defined.value.clone())),
        }
    }

    /// The names of the fields of `thing` that its type does not declare.
    pub fn extra_fields(&mut self, thing: &Claim) -> Vec<Name> {
        let (claims, kind) = (self.claims(&thing.subject), self.kind_of(thing).ok());
        let fields = claims
            .iter()
            .filter(|claim| matches!(claim.what, What::Field(_)))
            .filter_map(Claim::field);
        let mut names: Vec<Name> = fields
            .filter(|field| {
                kind.as_ref()
                    .is_none_or(|kind| kind.parameter(field).is_none())
            })
            .cloned()
            .collect();
        names.sort_unstable();
        names.dedup();
        names
    }
}
