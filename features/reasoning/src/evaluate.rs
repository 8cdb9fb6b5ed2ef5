//! Gives formulas their values, and measures how far a test is from being true.

use crate::tolerance::{DIGITS, EQUAL, ZERO};
use crate::{Dimension, Fault, FaultKind, Formula, Gap, Name, Operator, Quantity, Value};

type Result<T> = std::result::Result<T, Fault>;

/// The most values in one list at all its levels, and the most levels.
const LARGEST_LIST: (usize, usize) = (1_000_000, 8);

const FUNCTIONS: [&str; 21] = [
    "abs", "acos", "any", "asin", "atan", "ceil", "cos", "count", "exp", "floor", "free", "get",
    "if", "ln", "max", "min", "round", "sin", "sqrt", "sum", "tan",
];

/// What names, facts and further functions mean.
pub trait Scope {
    /// The value of a name.
    fn name(&mut self, name: &Name) -> Result<Value>;

    /// The value at the end of a path of fields and faces.
    fn member(&mut self, value: Value, path: &[Name]) -> Result<Value>;

    /// Whether some fact fits. `None` fits anything, and a range fits the numbers in it.
    fn believes(&mut self, predicate: &Name, arguments: &[Option<Value>]) -> Result<bool>;

    /// The value of one of the scope's functions.
    fn call(&mut self, function: &str, arguments: &[Value]) -> Result<Value>;

    /// How far one of the scope's tests is from being true.
    fn gaps(&mut self, function: &str, arguments: &[Value]) -> Result<Vec<Gap>> {
        Ok(vec![Gap::of(self.call(function, arguments)?.flag()?)])
    }
}

/// Whether the language itself has this function.
pub fn is_function(name: &str) -> bool {
    FUNCTIONS.contains(&name)
}

fn all(formulas: &[Formula], scope: &mut dyn Scope) -> Result<Vec<Value>> {
    formulas
        .iter()
        .map(|formula| evaluate(formula, scope))
        .collect()
}

fn bounded(value: Value) -> Result<Value> {
    let ((size, depth), (most, deepest)) = (value.size(), LARGEST_LIST);
    let large = || {
        Fault::new(format!(
            "a list has more than {most} values or {deepest} levels"
        ))
    };
    (size <= most && depth <= deepest)
        .then_some(value)
        .ok_or_else(large)
}

/// The value of `formula`.
pub fn evaluate(formula: &Formula, scope: &mut dyn Scope) -> Result<Value> {
    match formula {
        Formula::Literal(value) => Ok(value.clone()),
        Formula::Measure(_, quantity) => Ok(Value::Number(*quantity)),
        Formula::Name(name) => scope.name(name),
        Formula::Variable(_) | Formula::Wildcard => {
            Err(Fault::new(format!("`{formula}` has no value here")))
        }
        Formula::Unbound => Err(Fault::of(FaultKind::Unbound, "it is unbound", Vec::new())),
        Formula::Member(inner, path) => {
            evaluate(inner, scope).and_then(|value| scope.member(value, path))
        }
        Formula::List(items) => bounded(Value::List(all(items, scope)?.into())),
        Formula::Not(inner) => Ok((!evaluate(inner, scope)?.flag()?).into()),
        Formula::Negative(inner) => evaluate(inner, scope)?
            .quantity()?
            .times(Quantity::plain(-1.0))
            .map(Value::Number),
        Formula::Fact(predicate, arguments) => {
            let known = |argument| {
                (argument != &Formula::Wildcard)
                    .then(|| evaluate(argument, scope))
                    .transpose()
            };
            let arguments = arguments.iter().map(known).collect::<Result<Vec<_>>>()?;
            scope.believes(predicate, &arguments).map(Value::Flag)
        }
        Formula::Call(name, arguments) => match (&**name, &arguments[..]) {
            ("if", [test, yes, no]) => evaluate(
                if evaluate(test, scope)?.flag()? {
                    yes
                } else {
                    no
                },
                scope,
            ),
            ("get", [thing, path @ ..]) => {
                let path = all(path, scope)?
                    .iter()
                    .map(|name| name.text().map(Name::from))
                    .collect::<Result<Vec<_>>>()?;
                evaluate(thing, scope).and_then(|thing| scope.member(thing, &path))
            }
            _ if is_function(name) => function(name, &all(arguments, scope)?),
            _ => all(arguments, scope).and_then(|arguments| scope.call(name, &arguments)),
        },
        Formula::Binary(operator, parts) => {
            let left = evaluate(&parts[0], scope)?;
            match operator {
                Operator::And | Operator::Or if left.flag()? == (*operator == Operator::Or) => {
                    Ok(left)
                }
                Operator::And | Operator::Or => evaluate(&parts[1], scope)?.flag().map(Value::Flag),
                _ => binary(*operator, &left, &evaluate(&parts[1], scope)?),
            }
        }
    }
}

fn is_comparison(operator: Operator) -> bool {
    (Operator::Equal as u8..=Operator::In as u8).contains(&(operator as u8))
}

fn binary(operator: Operator, left: &Value, right: &Value) -> Result<Value> {
    if is_comparison(operator) {
        return Ok(compare(operator, left, right)?
            .iter()
            .all(Gap::is_closed)
            .into());
    } else if operator == Operator::Meet {
        let parts = |value: &Value| match value {
            Value::Meet(parts) => Ok(parts.to_vec()),
            _ if value.things().is_empty() => Err(value.is_not("a feature or a face")),
            _ => Ok(vec![value.clone()]),
        };
        return bounded(Value::Meet([parts(left)?, parts(right)?].concat().into()));
    }
    let (a, b) = (left.quantity()?, right.quantity()?);
    Ok(Value::Number(match operator {
        Operator::Plus => Quantity::new(a.value + b.value, a.common(b)?)?,
        Operator::Minus => Quantity::new(a.value - b.value, a.common(b)?)?,
        Operator::Times => a.times(b)?,
        Operator::Over => a.over(b)?,
        Operator::Power => a.power(right.number(Dimension::NONE)?)?,
        _ => {
            let dimension = a.common(b)?;
            let range = Value::Range(Quantity { dimension, ..a }, Quantity { dimension, ..b });
            return if a.value <= b.value {
                Ok(range)
            } else {
                Err(Fault::new(format!("{range:#} is empty")))
            };
        }
    }))
}

impl Value {
    /// Whether it equals `other`, as `==` has it. Values of different kinds or units do not.
    #[doc(hidden)]
    pub fn agrees(&self, other: &Self) -> bool {
        compare(Operator::Equal, self, other).is_ok_and(|gaps| gaps.iter().all(Gap::is_closed))
    }

    /// Whether it is a range or a list that holds `other`.
    #[doc(hidden)]
    pub fn holds(&self, other: &Self) -> bool {
        compare(Operator::In, other, self).is_ok_and(|gaps| gaps.iter().all(Gap::is_closed))
    }
}

/// The two ends of a range. Any other value is both.
fn ends(value: &Value) -> [Value; 2] {
    if let Value::Range(low, high) = value {
        [*low, *high].map(Value::Number)
    } else {
        [value.clone(), value.clone()]
    }
}

fn compare(operator: Operator, left: &Value, right: &Value) -> Result<Vec<Gap>> {
    Ok(match (operator, left, right) {
        (Operator::In, _, Value::Range(low, high)) => {
            let ([least, most], [low, high]) =
                (ends(left), [low, high].map(|end| Value::Number(*end)));
            [
                compare(Operator::AtLeast, &least, &low)?,
                compare(Operator::AtMost, &most, &high)?,
            ]
            .concat()
        }
        (Operator::In, ..) => {
            let equal = right
                .items()
                .iter()
                .map(|item| compare(Operator::Equal, left, item));
            vec![Gap::of(
                equal
                    .collect::<Result<Vec<_>>>()?
                    .iter()
                    .any(|gaps| gaps.iter().all(Gap::is_closed)),
            )]
        }
        (Operator::Unequal, ..) => vec![Gap::of(
            !compare(Operator::Equal, left, right)?
                .iter()
                .all(Gap::is_closed),
        )],
        (Operator::Equal, Value::List(a), Value::List(b)) if a.len() == b.len() => a
            .iter()
            .zip(b.iter())
            .map(|(a, b)| compare(operator, a, b))
            .collect::<Result<Vec<_>>>()?
            .concat(),
        (Operator::Equal, ..) if left.quantity().is_err() || right.quantity().is_err() => {
            vec![Gap::of(left == right)]
        }
        _ => {
            let (a, b) = (left.quantity()?, right.quantity()?);
            a.common(b)?;
            let (excess, slack) = (
                a.value - b.value,
                EQUAL * a.value.abs().max(b.value.abs()) + ZERO,
            );
            vec![match operator {
                Operator::Equal => Gap::zero(excess, slack),
                Operator::AtMost => Gap::at_most(excess, slack),
                Operator::AtLeast => Gap::at_most(-excess, slack),
                Operator::Less => Gap::at_most(excess + 2.0 * slack, slack),
                _ => Gap::at_most(2.0 * slack - excess, slack),
            }]
        }
    })
}

/// How far `test` is from being true. It is true if every gap is closed.
pub fn gaps(test: &Formula, scope: &mut dyn Scope) -> Result<Vec<Gap>> {
    match test {
        Formula::Binary(Operator::And, parts) => {
            let first = gaps(&parts[0], scope)?;
            // The second may have a meaning only where the first holds.
            let second = gaps(&parts[1], scope).or_else(|fault| {
                if first.iter().all(Gap::is_closed) {
                    Err(fault)
                } else {
                    Ok(Vec::new())
                }
            })?;
            Ok([first, second].concat())
        }
        Formula::Binary(operator, parts) if is_comparison(*operator) => compare(
            *operator,
            &evaluate(&parts[0], scope)?,
            &evaluate(&parts[1], scope)?,
        ),
        Formula::Call(name, arguments) if !is_function(name) => {
            all(arguments, scope).and_then(|arguments| scope.gaps(name, &arguments))
        }
        _ => Ok(vec![Gap::of(evaluate(test, scope)?.flag()?)]),
    }
}

fn function(name: &str, arguments: &[Value]) -> Result<Value> {
    let plain = |value: f64| Quantity::new(value, Dimension::NONE);
    let angle = |radians: f64| Quantity::new(radians.to_degrees(), Dimension::ANGLE);
    // A quotient that should be whole may be a rounding error off it.
    let whole = |value: &Value, round: fn(f64) -> f64| {
        Quantity::new(
            round(value.quantity()?.rounded(DIGITS).value),
            value.quantity()?.dimension,
        )
    };
    let result = match (name, arguments) {
        ("any" | "free", _) => {
            return Err(Fault::new(format!(
                "`{name}` has to be the whole of a definition"
            )));
        }
        ("count", [list]) => plain(list.items().len() as f64),
        ("sqrt", [x]) => x.quantity()?.power(0.5),
        ("abs", [x]) => x.quantity().map(|x| Quantity {
            value: x.value.abs(),
            ..x
        }),
        ("ceil", [x]) => whole(x, f64::ceil),
        ("floor", [x]) => whole(x, f64::floor),
        ("round", [x]) => whole(x, f64::round),
        ("exp", [x]) => plain(x.number(Dimension::NONE)?.exp()),
        ("ln", [x]) => plain(x.number(Dimension::NONE)?.ln()),
        ("sin", [x]) => plain(x.number(Dimension::ANGLE)?.to_radians().sin()),
        ("cos", [x]) => plain(x.number(Dimension::ANGLE)?.to_radians().cos()),
        ("tan", [x]) => plain(x.number(Dimension::ANGLE)?.to_radians().tan()),
        ("asin", [x]) => angle(x.number(Dimension::NONE)?.asin()),
        ("acos", [x]) => angle(x.number(Dimension::NONE)?.acos()),
        ("atan", [x]) => angle(x.number(Dimension::NONE)?.atan()),
        ("atan", [y, x]) => {
            let (y, x) = (y.quantity()?, x.quantity()?);
            y.common(x).and_then(|_| angle(y.value.atan2(x.value)))
        }
        ("min" | "max" | "sum", _) => {
            let join = |a: f64, b: f64| match name {
                "min" => a.min(b),
                "max" => a.max(b),
                _ => a + b,
            };
            let number = |item: &Value| {
                if name == "sum" {
                    item.quantity()
                } else {
                    ends(item)[usize::from(name == "max")].quantity()
                }
            };
            let mut numbers = arguments.iter().flat_map(Value::items).map(number);
            let none = || {
                if name == "sum" {
                    plain(0.0)
                } else {
                    Err(Fault::new(format!("`{name}` needs a number")))
                }
            };
            let first = numbers.next().unwrap_or_else(none)?;
            numbers.try_fold(first, |a, b| {
                b.and_then(|b| Quantity::new(join(a.value, b.value), a.common(b)?))
            })
        }
        _ => {
            return Err(Fault::new(format!(
                "`{name}` does not take {} arguments",
                arguments.len()
            )));
        }
    };
    result.map(Value::Number).map_err(|fault| Fault {
        problem: format!("`{name}`: {}", fault.problem),
        ..fault
    })
}
