//! Pockets, slots and steps.

use locule_cells::Nature;
use locule_geometry::Frame;
use locule_geometry::tolerance::PARALLEL;
use locule_reasoning::Fault;

use super::{Builtin, Outline, optional, placed};
use crate::{Parameter, Site};

pub(super) const POCKET: Builtin = Builtin {
    name: "pocket",
    parameters: || placed(&["depth"], Outline::parameters()),
    build: |input| {
        Ok(vec![Outline::read(input)?.body(
            &input.site()?,
            Nature::Remove,
            input.size("depth")?,
            &[],
        )])
    },
};

pub(super) const SLOT: Builtin = Builtin {
    name: "slot",
    parameters: || placed(&["width", "depth"], [optional("length")]),
    build: |input| {
        let (site, y, depth) = (
            input.site()?,
            0.5 * input.size("width")?,
            input.size("depth")?,
        );
        if input.has("length") {
            let x = Some(0.5 * input.size("length")?).filter(|x| *x > y);
            let x = x.ok_or_else(|| Fault::new("`length` is not larger than `width`"))?;
            return Ok(vec![Outline::rectangle([-x, x], [-y, y], y).body(
                &site,
                Nature::Remove,
                depth,
                &[],
            )]);
        }
        let reach = input.reach(&site.frame, &[])?;
        let outline = Outline::rectangle([reach.min.x, reach.max.x], [-y, y], 0.0);
        Ok(vec![outline.body(
            &site,
            Nature::Remove,
            depth,
            &["left", "right"],
        )])
    },
};

pub(super) const STEP: Builtin = Builtin {
    name: "step",
    parameters: || {
        vec![
            Parameter::new("on"),
            Parameter::new("beside"),
            Parameter::length("width"),
            Parameter::length("depth"),
        ]
    },
    build: |input| {
        let (top, [on, beside]) = (
            input.site()?.frame,
            [input.datum("on")?, input.datum("beside")?],
        );
        let normal = beside.direction.filter(|normal| {
            on.is_flat() && beside.is_flat() && normal.cross(&top.z).norm() > PARALLEL
        });
        let normal = normal
            .ok_or_else(|| Fault::new("`on` and `beside` are not two flat faces that meet"))?;
        // The origin is on the edge, and y points from there into the material.
        let frame = Frame::new(top.origin, top.z, top.z.cross(&normal));
        let frame = frame.at(frame.point(
            0.0,
            (beside.point - top.origin).dot(&normal) / frame.y.dot(&normal),
            0.0,
        ));
        let reach = input.reach(&frame, &[])?;
        let outline = Outline::rectangle(
            [reach.min.x, reach.max.x],
            [reach.min.y.min(0.0), input.size("width")?],
            0.0,
        );
        let site = Site {
            frame,
            mirrored: false,
        };
        Ok(vec![outline.body(
            &site,
            Nature::Remove,
            input.size("depth")?,
            &["left", "right", "front"],
        )])
    },
};
