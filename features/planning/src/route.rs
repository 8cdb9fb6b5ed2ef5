//! The methods that give a face its grade and its roughness.

use locule_geometry::Form;

use crate::shop::{FaceType, Shop};
use crate::{Design, Error, Result};

/// The tolerances of IT5 to IT16, in the units of ISO 286.
const UNITS: [f64; 12] = [
    7.0, 10.0, 16.0, 25.0, 40.0, 64.0, 100.0, 160.0, 250.0, 400.0, 640.0, 1000.0,
];

/// The coarsest IT grade that keeps a `size` within a zone that is `width` wide.
pub(crate) fn grade_of(size: f64, width: f64) -> u8 {
    let unit = 1e-3 * (0.45 * size.max(3.0).cbrt() + 1e-3 * size);
    4 + UNITS
        .iter()
        .take_while(|units| *units * unit <= width)
        .count() as u8
}

/// How one face is brought to its grade and roughness.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Route {
    /// The name of the face.
    pub face: String,
    /// The kind of its surface.
    pub surface: &'static str,
    /// The IT grade that is asked of it, if any.
    pub grade: Option<u8>,
    /// The roughness that is asked of it, as Ra in µm.
    pub roughness: Option<f64>,
    /// The methods, in order.
    pub methods: Vec<String>,
}

/// The methods of the first route for `face` as one of this type, by their places in the shop.
pub(crate) fn methods(
    design: &Design,
    shop: &Shop,
    face: usize,
    kind: FaceType,
) -> Result<Vec<usize>> {
    let wanted = &design.wanted[face];
    let suffices = |grade: u8, roughness: f64| {
        wanted.grade.is_none_or(|asked| grade <= asked)
            && wanted
                .roughness
                .is_none_or(|asked| roughness as f32 <= asked as f32)
    };
    let route = shop
        .routes
        .iter()
        .find(|route| route.face == kind && suffices(route.grade, route.roughness));
    route
        .map(|route| route.methods.iter().map(|name| shop.method(name)).collect())
        .ok_or_else(|| {
            let asked = [
                wanted.grade.map(|grade| format!("IT{grade}")),
                wanted.roughness.map(|ra| format!("Ra {}", ra as f32)),
            ];
            let asked: Vec<String> = asked.into_iter().flatten().collect();
            let problem = format!(
                "{}: no route gives {}",
                wanted.names[0],
                if asked.is_empty() {
                    "such a face".into()
                } else {
                    asked.join(" and ")
                }
            );
            Error::Conflict {
                rules: vec!["routes".into()],
                faces: design.names([face]),
                problem,
            }
        })
}

pub(crate) fn is_bore(design: &Design, face: usize) -> bool {
    let face = &design.part.faces[face];
    face.reversed && matches!(face.surface.form, Form::Cylinder { .. })
}
