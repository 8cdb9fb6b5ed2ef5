//! Features that are a shape of their own.

use locule_cells::{Nature, Shape};
use locule_geometry::Frame;
use locule_reasoning::Fault;

use super::{Builtin, Outline, optional, placed};
use crate::{Body, Parameter};

fn nature() -> Parameter {
    Parameter::new("nature").or("add")
}

pub(super) const BLOCK: Builtin = Builtin {
    name: "block",
    parameters: || placed(&["length", "width", "height"], [nature()]),
    build: |input| {
        let (site, width) = (input.site()?, input.size("width")?);
        let shape = Shape::cuboid(input.size("length")?, width, input.size("height")?);
        Ok(vec![match site.mirrored {
            false => Body::new(input.nature("nature")?, shape, &site.frame),
            true => Body::new(
                input.nature("nature")?,
                shape,
                &site.frame.at(site.point(0.0, width, 0.0)),
            )
            .face("front", "back")
            .face("back", "front"),
        }])
    },
};

pub(super) const BOSS: Builtin = Builtin {
    name: "boss",
    parameters: || placed(&["height"], Outline::parameters()),
    build: |input| {
        Ok(vec![Outline::read(input)?.body(
            &input.site()?,
            Nature::Add,
            input.size("height")?,
            &[],
        )])
    },
};

pub(super) const RIB: Builtin = Builtin {
    name: "rib",
    parameters: || placed(&["length", "thickness", "height"], [optional("end_height")]),
    build: |input| {
        let (site, x, thickness) = (
            input.site()?,
            0.5 * input.size("length")?,
            input.size("thickness")?,
        );
        let height = input.size("height")?;
        let end = if input.has("end_height") {
            input.number("end_height")?
        } else {
            height
        };
        if end < 0.0 {
            return Err(Fault::new("`end_height` is negative"));
        }
        // The outline stands in the site's xz plane.
        let frame = Frame::new(
            site.frame.point(0.0, 0.5 * thickness, 0.0),
            -site.frame.y,
            site.frame.x,
        );
        let body = Body::new(
            Nature::Add,
            Shape::extrude([[-x, 0.0], [x, 0.0], [x, end], [-x, height]], thickness),
            &frame,
        );
        let [front, back] = if site.mirrored {
            ["bottom", "top"]
        } else {
            ["top", "bottom"]
        };
        let body = body
            .face("bottom", "side_0")
            .face("top", "side_2")
            .face("left", "side_3");
        let body = body.face("front", front).face("back", back);
        Ok(vec![if end > 0.0 {
            body.face("right", "side_1")
        } else {
            body
        }])
    },
};

pub(super) const EXTRUSION: Builtin = Builtin {
    name: "extrusion",
    parameters: || placed(&["height"], [Parameter::new("profile"), nature()]),
    build: |input| {
        let outline = Outline {
            profile: input.profile("profile")?,
            sides: Vec::new(),
        };
        let mut body = outline.body(
            &input.site()?,
            input.nature("nature")?,
            input.size("height")?,
            &[],
        );
        // Unlike a pocket, it may go right through.
        body.conditions.clear();
        let sides = body
            .alone()?
            .features()
            .flat_map(|member| member.face_names())
            .filter(|name| name.starts_with("side"));
        Ok(vec![
            sides
                .collect::<Vec<_>>()
                .iter()
                .fold(body, |body, side| body.face("wall", side).face(side, side)),
        ])
    },
};

pub(super) const REVOLUTION: Builtin = Builtin {
    name: "revolution",
    parameters: || {
        placed(
            &[],
            [
                Parameter::new("profile"),
                Parameter::angle("sweep").or(360.0),
                nature(),
            ],
        )
    },
    build: |input| {
        let (site, shape) = (
            input.site()?,
            Shape::revolve(input.profile("profile")?, input.size("sweep")?),
        );
        let start = if site.mirrored {
            site.shifted([0.0; 3], input.size("sweep")? % 360.0)
        } else {
            site
        };
        Ok(vec![Body::new(
            input.nature("nature")?,
            shape,
            &start.frame,
        )])
    },
};

pub(super) const DOME: Builtin = Builtin {
    name: "dome",
    parameters: || placed(&["diameter", "radius"], [nature()]),
    build: |input| {
        let (site, nature) = (input.site()?, input.nature("nature")?);
        let (rim, radius) = (0.5 * input.size("diameter")?, input.size("radius")?);
        if rim > radius {
            return Err(Fault::new("`radius` is less than half of `diameter`"));
        }
        let rise = rim * rim / (radius + (radius * radius - rim * rim).sqrt());
        let profile = [
            [0.0, 0.0, 0.0],
            [rim, 0.0, (0.25 * (rim / radius).asin()).tan()],
            [0.0, rise, 0.0],
        ];
        let frame = if nature == Nature::Remove {
            site.frame.flipped()
        } else {
            site.frame
        };
        Ok(vec![
            Body::new(nature, Shape::revolve(profile, 360.0), &frame)
                .face("base", "side_0")
                .face("wall", "side_1"),
        ])
    },
};

pub(super) const PART: Builtin = Builtin {
    name: "part",
    parameters: || {
        placed(
            &[],
            [
                Parameter::new("file"),
                Parameter::new("component").optional(),
                nature(),
            ],
        )
    },
    build: |input| {
        let name = input.read("file", |file| file.text().map(str::to_owned))?;
        let file = input.around.file(&name)?;
        let shape = match input.has("component") {
            true => input.read("component", |path| {
                file.shape_of(path.text()?)
                    .ok_or_else(|| path.is_not("in the file"))
            })?,
            false => file.shape(),
        };
        Ok(vec![Body::new(
            input.nature("nature")?,
            shape,
            &input.site()?.frame,
        )])
    },
};
