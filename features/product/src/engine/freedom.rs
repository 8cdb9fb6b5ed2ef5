//! The values that a definition allows.

use locule_reasoning::{Fault, Quantity, Value};

/// The most options that a range gives `any`.
const MOST_OPTIONS: f64 = 10_000.0;

/// What else a value could be.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Freedom {
    Fixed,
    /// One of these.
    Any(Vec<Value>),
    /// Any number within these limits.
    Free([f64; 2]),
}

/// One definition: its default, and its freedom.
pub(super) type Definition = (Value, Freedom);

pub(super) fn allows((default, freedom): &Definition, value: &Value) -> bool {
    match freedom {
        Freedom::Fixed => default.agrees(value),
        Freedom::Any(options) => options.iter().any(|option| option.agrees(value)),
        Freedom::Free([low, high]) => (default.quantity().ok().zip(value.quantity().ok()))
            .is_some_and(|(default, value)| {
                default.dimension == value.dimension && (*low..=*high).contains(&value.value)
            }),
    }
}

pub(super) fn describe((default, freedom): &Definition) -> String {
    match (freedom, default) {
        (Freedom::Any(options), _) if options.len() <= 12 => {
            format!("one of {:#}", Value::List(options[..].into()))
        }
        (Freedom::Any(options), _) => format!("one of {} values from {default:#}", options.len()),
        (Freedom::Free(limits), Value::Number(like)) if limits[0].is_finite() => {
            format!(
                "{:#}",
                Value::Range(
                    Quantity {
                        value: limits[0],
                        ..*like
                    },
                    Quantity {
                        value: limits[1],
                        ..*like
                    }
                )
            )
        }
        (Freedom::Free(_), _) => format!("a number like {default:#}"),
        (Freedom::Fixed, _) => format!("{default:#}"),
    }
}

/// What both allow.
pub(super) fn common(a: &Definition, b: &Definition) -> Option<Definition> {
    match (&a.1, &b.1) {
        (Freedom::Fixed, _) => allows(b, &a.0).then(|| a.clone()),
        (_, Freedom::Fixed) | (Freedom::Free(_), Freedom::Any(_)) => common(b, a),
        (Freedom::Any(options), _) => {
            let options: Vec<Value> = options
                .iter()
                .filter(|option| allows(b, option))
                .cloned()
                .collect();
            Some((options.first()?.clone(), Freedom::Any(options)))
        }
        (Freedom::Free(p), Freedom::Free(q)) => {
            let (limits, start) = ([p[0].max(q[0]), p[1].min(q[1])], a.0.quantity().ok()?);
            let value = Value::Number(Quantity {
                value: start.value.max(limits[0]).min(limits[1]),
                ..start
            });
            (allows(a, &value) && allows(b, &value)).then_some((value, Freedom::Free(limits)))
        }
    }
}

pub(super) fn options(value: Value) -> Result<Vec<Value>, Fault> {
    match value {
        Value::Range(low, high) if high.value - low.value < MOST_OPTIONS => {
            let steps = (high.value - low.value).floor() as u32;
            Ok((0..=steps)
                .map(|step| {
                    Value::Number(Quantity {
                        value: low.value + f64::from(step),
                        ..low
                    })
                })
                .collect())
        }
        Value::Range(..) => Err(Fault::new(format!(
            "{value:#} has more than {MOST_OPTIONS} steps"
        ))),
        Value::List(items) => Ok(items.to_vec()),
        _ => Ok(vec![value]),
    }
}
