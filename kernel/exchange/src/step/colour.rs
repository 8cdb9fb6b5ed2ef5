//! The colour of a surface in a style assignment. Styles of curves, points and text have none.

use locule_cells::raw::Colour;

use super::entity::{Entity, Value};
use crate::Result;

/// The colours that a file may give by name.
const NAMED: [(&str, [f64; 3]); 8] = [
    ("black", [0.0, 0.0, 0.0]),
    ("red", [1.0, 0.0, 0.0]),
    ("green", [0.0, 1.0, 0.0]),
    ("blue", [0.0, 0.0, 1.0]),
    ("yellow", [1.0, 1.0, 0.0]),
    ("magenta", [1.0, 0.0, 1.0]),
    ("cyan", [0.0, 1.0, 1.0]),
    ("white", [1.0, 1.0, 1.0]),
];

/// A number from 0 to 1. Rounding takes some a little outside.
fn share(value: Value) -> Result<f64> {
    Ok(value.number()?.clamp(0.0, 1.0) + 0.0)
}

/// Red, green and blue. A bare `COLOUR` leaves them to the viewer.
fn channels(value: Value) -> Result<Option<[f64; 3]>> {
    let Some(value) = value.given() else {
        return Ok(None);
    };
    let colour = value.entity()?;
    if colour.is("COLOUR_RGB") {
        let [red, green, blue] = colour.own("COLOUR_RGB", 1)?;
        return Ok(Some([share(red)?, share(green)?, share(blue)?]));
    } else if colour.kind() == "COLOUR" {
        return Ok(None);
    } else if !colour.is("DRAUGHTING_PRE_DEFINED_COLOUR") {
        return Err(colour.unexpected("a colour by red, green and blue, or by name"));
    }
    let [name] = colour.own("PRE_DEFINED_ITEM", 0)?;
    let name = name.text();
    match NAMED
        .iter()
        .find(|known| name.eq_ignore_ascii_case(known.0))
    {
        Some(known) => Ok(Some(known.1)),
        None => Err(colour.error(format_args!("{name:?} is not the name of a colour"))),
    }
}

/// The entities of one `kind` in a list, which may also hold others, and `NULL_STYLE`s.
fn of_kind<'a>(list: Value<'a>, kind: &str) -> Result<Vec<Entity<'a>>> {
    let mut found = Vec::new();
    for value in list.list()? {
        if value.id().is_some() {
            let entity = value.entity()?;
            if entity.kind().starts_with(kind) {
                found.push(entity);
            }
        }
    }
    Ok(found)
}

/// The colour of a `SURFACE_SIDE_STYLE`: that of its fill, or else that of its rendering.
fn side_colour(side: Entity) -> Result<Option<Colour>> {
    let [_, elements] = side.of(&["SURFACE_SIDE_STYLE"])?;
    let (mut found, mut opacity) = (None, 1.0);
    for rendering in of_kind(elements, "SURFACE_STYLE_RENDERING")? {
        found = channels(rendering.arguments::<2>()?[1])?.or(found);
        if rendering.kind() == "SURFACE_STYLE_RENDERING_WITH_PROPERTIES" {
            let [_, _, properties] = rendering.arguments()?;
            for transparent in of_kind(properties, "SURFACE_STYLE_TRANSPARENT")? {
                opacity = 1.0 - share(transparent.arguments::<1>()?[0])?;
            }
        }
    }
    for area in of_kind(elements, "SURFACE_STYLE_FILL_AREA")? {
        let [_, fills] = area.arguments::<1>()?[0]
            .entity()?
            .of(&["FILL_AREA_STYLE"])?;
        for fill in of_kind(fills, "FILL_AREA_STYLE_COLOUR")? {
            found = channels(fill.arguments::<2>()?[1])?.or(found);
        }
    }
    Ok(found.map(|[red, green, blue]| Colour([red, green, blue, opacity])))
}

/// The colour that `assignment` gives to surfaces. That of their backs counts only if it is alone.
pub(super) fn assigned(assignment: Entity) -> Result<Option<Colour>> {
    let [styles] = assignment.own("PRESENTATION_STYLE_ASSIGNMENT", 0)?;
    let mut found = None;
    for usage in of_kind(styles, "SURFACE_STYLE_USAGE")? {
        let [side, style] = usage.arguments()?;
        if found.is_none() || side.word() != "NEGATIVE" {
            found = side_colour(style.entity()?)?.or(found);
        }
    }
    Ok(found)
}
