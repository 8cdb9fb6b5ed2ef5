//! Holes: through or blind, plain, counterbored or countersunk.

use locule_cells::{Nature, Path, Shape};
use locule_reasoning::{Fault, Name, Value};

use super::{Built, Builtin, optional, placed};
use crate::{Body, Condition, Input, Parameter};

pub(super) const HOLE: Builtin = Builtin {
    name: "hole",
    parameters: || {
        let others = [
            optional("depth"),
            Parameter::new("through").or(false),
            Parameter::angle("tip_angle").or(180.0),
            optional("counterbore_diameter"),
            optional("counterbore_depth"),
            optional("countersink_diameter"),
            Parameter::angle("countersink_angle").or(90.0),
        ];
        placed(&["diameter"], others)
    },
    build,
};

/// The depth over which a cone whose full angle is the parameter `name` narrows by `radius`.
fn taper(input: &Input, name: &str, radius: f64) -> Result<f64, Fault> {
    match input.size(name)? {
        180.0 => Ok(0.0),
        ..180.0 => Ok(radius / (0.5 * input.size(name)?).to_radians().tan()),
        _ => Err(Fault::new(format!("`{name}` is more than 180 deg"))),
    }
}

fn build(input: &mut Input) -> Built {
    let (site, radius) = (input.site()?, 0.5 * input.size("diameter")?);
    let through = *input.value("through") != Value::Flag(false);
    if through == input.has("depth") {
        return Err(Fault::new("it needs either `depth` or `through`"));
    }
    let depth = if through {
        let named = |value: &Value| {
            value
                .items()
                .iter()
                .filter(|item| **item != Value::Flag(true))
                .map(|item| item.thing().cloned())
                .collect()
        };
        let features: Vec<Name> = input.read("through", named)?;
        -input.reach(&site.frame, &features)?.min.z
    } else {
        input.size("depth")?
    };
    let wider = |name: &str, than: f64| {
        let narrow = || Fault::new(format!("`{name}` is not larger than what lies below it"));
        Some(0.5 * input.size(name)?)
            .filter(|radius| *radius > than)
            .ok_or_else(narrow)
    };
    let is_bored = input.has("counterbore_diameter") || input.has("counterbore_depth");
    let top = if is_bored {
        wider("counterbore_diameter", radius)?
    } else {
        radius
    };

    // Each corner as a radius and a depth, with the name of the face that starts there.
    let mut corners = vec![(0.0, 0.0, "mouth")];
    let mut level = 0.0;
    if input.has("countersink_diameter") {
        let outer = wider("countersink_diameter", top)?;
        corners.push((outer, 0.0, "countersink"));
        level = taper(input, "countersink_angle", outer - top)?;
    }
    if is_bored {
        let shoulder = input.size("counterbore_depth")?;
        corners.extend([(top, level, "counterbore"), (top, shoulder, "shoulder")]);
        level = if shoulder > level {
            shoulder
        } else {
            f64::INFINITY
        };
    }
    if level >= depth {
        return Err(Fault::new(
            "its counterbore or countersink leaves no depth for what lies below it",
        ));
    }
    let (end, tip) = if through {
        ("exit", 0.0)
    } else {
        ("bottom", taper(input, "tip_angle", radius)?)
    };
    corners.extend([(radius, level, "wall"), (radius, depth, end)]);
    let path = corners
        .iter()
        .map(|(radius, depth, _)| [*radius, -depth, 0.0])
        .chain([[0.0, -depth - tip, 0.0]]);
    let body = Body::new(
        Nature::Remove,
        Shape::revolve(Path::from_iter(path), 360.0),
        &site.frame,
    );
    let body = corners
        .iter()
        .enumerate()
        .fold(body, |body, (index, corner)| {
            body.face(corner.2, &format!("side_{index}"))
        });
    Ok(vec![body.keeps("mouth", Condition::Mouth).keeps(
        end,
        if through {
            Condition::Exit
        } else {
            Condition::Backed
        },
    )])
}
