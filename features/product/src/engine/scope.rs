//! What the names in a formula mean.

use locule_reasoning::{Fault, Formula, Gap, Name, Scope, Value, dotted, evaluate};

use super::Engine;

impl Scope for Engine<'_> {
    fn name(&mut self, name: &Name) -> Result<Value, Fault> {
        let defined = self.defined(name.clone())?;
        defined
            .map(|defined| defined.value.clone())
            .ok_or_else(|| Fault::new(format!("there is no parameter or feature `{name}`")))
    }

    /// The longest path that names a field is taken, so `wall.roughness` is a field although `wall` is a face.
    fn member(&mut self, mut value: Value, mut path: &[Name]) -> Result<Value, Fault> {
        'path: while let Some(next) = path.first() {
            let (thing, face) = match value.clone() {
                Value::Thing(thing) => (thing, None),
                Value::Face(thing, face) => (thing, Some(face)),
                _ => return Err(value.is_not(&format!("a feature, and has no {next:?}"))),
            };
            for length in (1..=path.len().min(8)).rev() {
                let field = dotted(face.iter().chain(&path[..length]).map(|name| &**name));
                if let Some(defined) = self.defined(format!("{thing}.{field}").into())? {
                    (value, path) = (defined.value.clone(), &path[length..]);
                    continue 'path;
                }
            }
            if face.is_some() {
                return Err(Fault::missing(format!("{value} has no field {next:?}")));
            }
            self.own(&thing)?.patches(&thing, Some(next))?;
            (value, path) = (Value::Face(thing, next.clone()), &path[1..]);
        }
        Ok(value)
    }

    fn believes(&mut self, predicate: &Name, arguments: &[Option<Value>]) -> Result<bool, Fault> {
        Ok(!self.facts_like(predicate, arguments).is_empty())
    }

    fn call(&mut self, function: &str, arguments: &[Value]) -> Result<Value, Fault> {
        self.function(function, arguments)
    }

    fn gaps(&mut self, function: &str, arguments: &[Value]) -> Result<Vec<Gap>, Fault> {
        self.shortfall(function, arguments)
    }
}

/// The scope of a formula that stands alone, where a name stands for itself.
pub(crate) struct Symbols;

impl Scope for Symbols {
    fn name(&mut self, name: &Name) -> Result<Value, Fault> {
        Ok(Value::Thing(name.clone()))
    }

    fn member(&mut self, value: Value, path: &[Name]) -> Result<Value, Fault> {
        match path {
            [face] => Ok(Value::Face(value.thing()?.clone(), face.clone())),
            _ => Err(Fault::new("a field has no value here")),
        }
    }

    fn believes(&mut self, _: &Name, _: &[Option<Value>]) -> Result<bool, Fault> {
        Err(Fault::new("a fact has no value here"))
    }

    fn call(&mut self, function: &str, _: &[Value]) -> Result<Value, Fault> {
        Err(Fault::new(format!("`{function}` has no value here")))
    }
}

pub(crate) fn constant(formula: &Formula) -> Result<Value, Fault> {
    evaluate(formula, &mut Symbols)
}
