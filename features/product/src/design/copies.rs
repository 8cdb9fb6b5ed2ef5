//! Patterns and copies. They hold the further instances, and the feature that they repeat is the first.

use locule_geometry::{Frame, Point, Vector};
use locule_reasoning::{DIGITS, Dimension, Fault, Name};

use super::{Built, Builtin, optional};
use crate::feature::turn;
use crate::{Input, Parameter};

const MOST_BODIES: usize = 100_000;

fn count(input: &Input, name: &str) -> Result<usize, Fault> {
    input.read(name, |value| {
        let count = value.quantity()?.rounded(DIGITS).value;
        let whole = count.fract() == 0.0 && (1.0..=MOST_BODIES as f64).contains(&count);
        whole
            .then_some(count as usize)
            .ok_or_else(|| value.is_not(&format!("a whole number from 1 to {MOST_BODIES}")))
    })
}

/// The bodies of the features in `of`, moved by each motion in turn. Parts are numbered from `first`.
fn repeat(input: &mut Input, first: usize, motions: impl ExactSizeIterator<Item = Frame>) -> Built {
    let features: Vec<Name> = input.read("of", |of| {
        of.items()
            .iter()
            .map(|item| item.thing().cloned())
            .collect()
    })?;
    let forms = features
        .iter()
        .map(|name| input.around.form(name))
        .collect::<Result<Vec<_>, _>>()?;
    let originals: Vec<_> = forms.iter().flat_map(|form| &form.bodies).collect();
    if originals.len().saturating_mul(motions.len()) > MOST_BODIES {
        return Err(Fault::new(format!(
            "it would have more than {MOST_BODIES} bodies"
        )));
    }
    (input.site, input.host) = forms
        .first()
        .map_or((None, None), |form| (form.site, form.host.clone()));
    let moved = motions.flat_map(|motion| originals.iter().map(move |body| body.moved(&motion)));
    (first * originals.len() + 1..)
        .zip(moved)
        .map(|(number, body)| Ok(body?.part(number.to_string())))
        .collect()
}

pub(super) const LINEAR_PATTERN: Builtin = Builtin {
    name: "linear_pattern",
    parameters: || {
        vec![
            Parameter::new("of"),
            Parameter::number("count", Dimension::NONE),
            Parameter::length("spacing"),
            Parameter::new("direction").optional(),
            Parameter::number("rows", Dimension::NONE).or(1.0),
            optional("row_spacing"),
            Parameter::new("row_direction").optional(),
        ]
    },
    build: |input| {
        let first = input
            .value("of")
            .things()
            .first()
            .map(|name| (*name).clone());
        let site = first
            .map(|name| input.around.form(&name))
            .transpose()?
            .and_then(|form| form.site);
        let [x, y, _] = site.map_or([Vector::x(), Vector::y(), Vector::z()], |site| site.axes());
        let way = |name, usual| {
            if input.has(name) {
                input.direction(name)
            } else {
                Ok(usual)
            }
        };
        let (columns, rows) = (count(input, "count")?, count(input, "rows")?);
        let along = way("direction", x)? * input.number("spacing")?;
        let across = way("row_direction", y)?
            * input.number(if input.has("row_spacing") {
                "row_spacing"
            } else {
                "spacing"
            })?;
        let shift = |k: usize| {
            Frame::WORLD.at((along * (k % columns) as f64 + across * (k / columns) as f64).into())
        };
        repeat(input, 1, (1..columns * rows).map(shift))
    },
};

pub(super) const CIRCULAR_PATTERN: Builtin = Builtin {
    name: "circular_pattern",
    parameters: || {
        let (count, sweep) = (
            Parameter::number("count", Dimension::NONE),
            Parameter::angle("sweep").or(360.0),
        );
        vec![
            Parameter::new("of"),
            count,
            Parameter::new("about").optional(),
            sweep,
        ]
    },
    build: |input| {
        let axis = match input
            .has("about")
            .then(|| input.datum("about"))
            .transpose()?
        {
            None => Frame::WORLD,
            Some(datum) => {
                let axis = datum
                    .direction
                    .filter(|_| !datum.is_flat())
                    .ok_or_else(|| Fault::new("`about` has no axis"))?;
                // An axis has no sense of its own, so it gets the one that is mostly positive.
                Frame::about(datum.point, axis * axis[axis.iamax()].signum())
            }
        };
        let (count, sweep) = (count(input, "count")?, input.number("sweep")?);
        let steps = if sweep.abs() == 360.0 {
            count
        } else {
            count - 1
        };
        let motion = |k: usize| {
            let [cos, sin] = turn(sweep * k as f64 / steps as f64);
            axis.inverse().placed(
                &Frame::new(Point::origin(), Vector::z(), Vector::new(cos, sin, 0.0)).placed(&axis),
            )
        };
        repeat(input, 1, (1..count).map(motion))
    },
};

pub(super) const COPY: Builtin = Builtin {
    name: "copy",
    parameters: || vec![Parameter::new("of"), Parameter::new("nature").optional()],
    build: |input| {
        let mut bodies = repeat(input, 0, [Frame::WORLD].into_iter())?;
        let nature = input
            .has("nature")
            .then(|| input.nature("nature"))
            .transpose()?;
        // What had to stay true where it came from says nothing here.
        input.host = None;
        for body in &mut bodies {
            body.feature.nature = nature.unwrap_or(body.feature.nature);
            body.conditions.clear();
        }
        Ok(bodies)
    },
};
