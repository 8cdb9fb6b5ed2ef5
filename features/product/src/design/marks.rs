//! Features of fewer than three dimensions. They own cells and leave material alone.

use locule_cells::{Nature, Shape};
use locule_reasoning::Fault;

use super::{Builtin, Outline, placed};
use crate::{Body, Condition, Parameter};

pub(super) const SHEET: Builtin = Builtin {
    name: "sheet",
    parameters: || {
        [
            vec![Parameter::new("profile").optional()],
            placed(&[], Outline::parameters()),
        ]
        .concat()
    },
    build: |input| {
        let profile = if input.has("profile") {
            input.profile("profile")?
        } else {
            Outline::read(input)?.profile
        };
        let site = input.site()?;
        let body = Body::new(
            Nature::None,
            Shape::sheet(site.profile(profile)),
            &site.frame,
        )
        .face("face", "sheet");
        let lies_on_host = input.has("on") && input.number("z")? == 0.0;
        Ok(vec![if lies_on_host {
            body.keeps("face", Condition::PartlyBacked)
        } else {
            body
        }])
    },
};

pub(super) const WIRE: Builtin = Builtin {
    name: "wire",
    parameters: || placed(&[], [Parameter::new("points")]),
    build: |input| {
        let (site, points) = (input.site()?, input.points("points")?);
        if points.len() < 2 {
            return Err(Fault::new("`points` has fewer than two"));
        }
        let segment = |(index, ends): (usize, &[[f64; 3]])| {
            let ends: Vec<_> = ends
                .iter()
                .map(|[x, y, z]| [*x, y * site.hand(), *z])
                .collect();
            Body::new(Nature::None, Shape::wire(ends), &site.frame).part(format!("segment_{index}"))
        };
        Ok(points.windows(2).enumerate().map(segment).collect())
    },
};

pub(super) const POINT: Builtin = Builtin {
    name: "point",
    parameters: Parameter::placement,
    build: |input| {
        Ok(vec![Body::new(
            Nature::None,
            Shape::Point,
            &input.site()?.frame,
        )])
    },
};
