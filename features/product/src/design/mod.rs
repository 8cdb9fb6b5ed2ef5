//! The design features. `docs/features.md` lists their parameters and faces.

mod blends;
mod copies;
mod cuts;
mod holes;
mod marks;
mod solids;

use locule_cells::{Nature, Path, Profile, Shape};
use locule_reasoning::Fault;

use crate::{Body, Condition, FeatureType, Input, Parameter, Site};

type Built = Result<Vec<Body>, Fault>;

#[derive(Clone, Copy)]
pub(crate) struct Builtin {
    pub name: &'static str,
    pub parameters: fn() -> Vec<Parameter>,
    pub build: fn(&mut Input) -> Built,
}

impl FeatureType for Builtin {
    fn name(&self) -> &str {
        self.name
    }

    fn parameters(&self) -> Vec<Parameter> {
        (self.parameters)()
    }

    fn build(&self, input: &mut Input) -> Built {
        (self.build)(input)
    }
}

pub(crate) const TYPES: [Builtin; 19] = [
    solids::BLOCK,
    solids::BOSS,
    solids::RIB,
    solids::EXTRUSION,
    solids::REVOLUTION,
    solids::DOME,
    solids::PART,
    holes::HOLE,
    cuts::POCKET,
    cuts::SLOT,
    cuts::STEP,
    blends::CHAMFER,
    blends::ROUND,
    copies::LINEAR_PATTERN,
    copies::CIRCULAR_PATTERN,
    copies::COPY,
    marks::SHEET,
    marks::WIRE,
    marks::POINT,
];

/// Lengths that have to be given, then other parameters, then those of the placement.
fn placed<const N: usize>(lengths: &[&str], others: [Parameter; N]) -> Vec<Parameter> {
    lengths
        .iter()
        .map(|name| Parameter::length(name))
        .chain(others)
        .chain(Parameter::placement())
        .collect()
}

fn optional(name: &str) -> Parameter {
    Parameter::length(name).optional()
}

/// A plane region, and our names for its sides, in order.
struct Outline {
    profile: Profile,
    sides: Vec<&'static str>,
}

impl Outline {
    fn parameters() -> [Parameter; 4] {
        [
            optional("diameter"),
            optional("length"),
            optional("width"),
            Parameter::length("corner_radius").or(0.0),
        ]
    }

    /// A circle or a rectangle about the origin, by the [`parameters`](Self::parameters).
    fn read(input: &Input) -> Result<Self, Fault> {
        match (
            input.has("diameter"),
            input.has("length") || input.has("width"),
        ) {
            (true, false) => Ok(Self {
                profile: Path::circle(0.0, 0.0, 0.5 * input.size("diameter")?).into(),
                sides: vec![""],
            }),
            (false, true) => {
                let (x, y, radius) = (
                    0.5 * input.size("length")?,
                    0.5 * input.size("width")?,
                    input.number("corner_radius")?,
                );
                let fits = (0.0..=x.min(y)).contains(&radius);
                let wrong =
                    || Fault::new("`corner_radius` has to be from 0 to half the shorter side");
                fits.then(|| Self::rectangle([-x, x], [-y, y], radius))
                    .ok_or_else(wrong)
            }
            _ => Err(Fault::new(
                "it needs either `diameter`, or `length` and `width`",
            )),
        }
    }

    fn rectangle([left, right]: [f64; 2], [front, back]: [f64; 2], r: f64) -> Self {
        let quarter = std::f64::consts::FRAC_PI_8.tan();
        let corners = [
            ([left + r, front, 0.0], "front"),
            ([right - r, front, quarter], ""),
            ([right, front + r, 0.0], "right"),
            ([right, back - r, quarter], ""),
            ([right - r, back, 0.0], "back"),
            ([left + r, back, quarter], ""),
            ([left, back - r, 0.0], "left"),
            ([left, front + r, quarter], ""),
        ];
        // A side of no length is left out, and arcs that then follow each other are one.
        let has_length = |k: &usize| {
            (0..2).any(|c| {
                (corners[*k].0[c] - corners[(k + 1) % 8].0[c]).abs()
                    > locule_geometry::tolerance::DEFAULT
            })
        };
        let (points, sides): (Vec<_>, _) = (0..8).filter(has_length).map(|k| corners[k]).unzip();
        Self {
            profile: Path::from_iter(points).into(),
            sides,
        }
    }

    /// It, drawn out of the site if it adds and into it if it removes. All its sides together are `wall`, except
    /// those that are `open`.
    fn body(self, site: &Site, nature: Nature, height: f64, open: &[&str]) -> Body {
        let (shape, sides) = (
            Shape::extrude(site.profile(self.profile), height),
            self.sides,
        );
        let mut body = match nature {
            Nature::Remove => Body::new(nature, shape, &site.frame(-height))
                .face("floor", "bottom")
                .face("mouth", "top")
                .keeps("floor", Condition::PartlyBacked)
                .keeps("mouth", Condition::Mouth),
            _ => Body::new(nature, shape, &site.frame(0.0)),
        };
        let is_own = |k: usize| {
            !sides[k].is_empty()
                || k == 0
                || (!sides[k - 1].is_empty() && (k + 1 < sides.len() || !sides[0].is_empty()))
        };
        for (index, name) in sides.iter().enumerate().filter(|side| is_own(side.0)) {
            let side = format!("side_{index}");
            body = if name.is_empty() {
                body
            } else {
                body.face(name, &side)
            };
            body = if open.contains(name) {
                body.keeps(name, Condition::Exit)
            } else {
                body.face("wall", &side)
            };
        }
        body
    }
}
