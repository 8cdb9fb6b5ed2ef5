//! Says what becomes of each kind of item in a shape representation.

use crate::step::entity::Entity;
use crate::step::sewing::is_sewn;
use crate::step::solid::is_solid;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::step) enum Item {
    /// A solid that is given by its boundary, or faces to be sewn.
    Solid,
    /// Another representation, put into this one.
    Mapped,
    /// Another solid, transformed.
    Replica,
    /// Geometry that is not read, and why.
    Unread(&'static str),
    /// Something that is no part of the shape: a placement, a style, a note or a value.
    Aid,
}

const SURFACES: &str = "endless surfaces, and faces of this type, are not read";
const WIREFRAME: &str = "wireframes, curves and points are not read";
const CONSTRUCTIVE: &str = "constructive solids and primitives are not read; export it as a B-rep";
const SWEPT: &str = "swept solids are not read; export it as a B-rep";
const TESSELLATED: &str = "tessellated items of this type are not read";
const SET: &str = "curves, points and endless surfaces are not read";
const UNKNOWN: &str = "items of this type are not read";

/// Parts of the names of the types that are [aids](Item::Aid).
const AIDS: [&str; 12] = [
    "_PLACEMENT",
    "TRANSFORMATION_OPERATOR",
    "DIRECTION",
    "STYLED_ITEM",
    "ANNOTATION",
    "DRAUGHTING",
    "CAMERA",
    "TEXT_LITERAL",
    "PLANAR_BOX",
    "DESCRIPTIVE_REPRESENTATION_ITEM",
    "MEASURE_REPRESENTATION_ITEM",
    "VALUE_REPRESENTATION_ITEM",
];

/// The one place that decides whether an item is read. What it does not know is listed as unread.
pub(in crate::step) fn classify(item: Entity) -> Item {
    if is_solid(item) {
        return Item::Solid;
    }
    for kind in item.kinds() {
        if AIDS.iter().any(|aid| kind.contains(aid)) {
            return Item::Aid;
        }
    }
    if is_sewn(item) {
        Item::Solid
    } else if item.is("MAPPED_ITEM") {
        Item::Mapped
    } else if item.is("SOLID_REPLICA") {
        Item::Replica
    } else {
        Item::Unread(item.kinds().find_map(reason).unwrap_or(UNKNOWN))
    }
}

/// Why an item of this type is not read.
fn reason(kind: &str) -> Option<&'static str> {
    let has = |parts: &[&str]| parts.iter().any(|part| kind.contains(part));
    if has(&["TESSELLATED", "TRIANGULATED"]) {
        Some(TESSELLATED)
    } else if has(&["SWEPT_", "EXTRUDED_", "REVOLVED_"]) && kind.ends_with("SOLID") {
        Some(SWEPT)
    } else if has(&[
        "CSG",
        "BOOLEAN_RESULT",
        "HALF_SPACE",
        "RIGHT_CIRCULAR",
        "WEDGE",
    ]) || matches!(kind, "BLOCK" | "SPHERE" | "TORUS")
    {
        Some(CONSTRUCTIVE)
    } else if has(&["WIREFRAME", "CURVE", "POINT", "LINE", "CIRCLE", "ELLIPSE"])
        && !kind.ends_with("SURFACE")
        && !kind.starts_with("B_SPLINE_SURFACE")
    {
        Some(WIREFRAME)
    } else if has(&["FACE", "SHELL", "PLANE"]) {
        Some(SURFACES)
    } else if kind == "GEOMETRIC_SET" {
        Some(SET)
    } else {
        None
    }
}

impl Item {
    /// Whether an entity of this type is a whole body, and so is missed if no product holds it.
    /// Curves and faces are not: annotations have their own.
    pub fn is_body(kind: &str) -> bool {
        kind.ends_with("_SOLID")
            || kind.ends_with("_SURFACE_MODEL")
            || matches!(
                kind,
                "MANIFOLD_SOLID_BREP" | "BREP_WITH_VOIDS" | "FACETED_BREP" | "SOLID_REPLICA"
            )
    }
}
