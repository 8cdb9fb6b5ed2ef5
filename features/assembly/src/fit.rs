//! Pins in holes that they do not touch all over: with clearance, or with interference.

use std::collections::HashMap;

use locule_cells::{Cell, CellId, Geometry, Selection};
use locule_geometry::tolerance::DEFAULT;
use locule_geometry::{Form, Point, Surface};

use crate::assembly::PartGeometry;
use crate::contact::Push;
use crate::tolerance::{ALIGNED, COAXIAL, DEEPEST_PRESS, WIDEST_CLEARANCE};

/// How a pin fits its hole, by their tolerances or else by the sizes that they are modelled with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Fit {
    /// The hole is wider, by up to 0.2 mm.
    Clearance,
    /// They are the same size.
    Exact,
    /// Their tolerances let either be the wider.
    Transition,
    /// The pin is wider.
    Interference,
}

/// The least and the most diameter of each face that has a tolerance.
pub(crate) type Diameters = HashMap<CellId, [f64; 2]>;

/// A cylindrical face of a part.
pub(crate) struct Barrel {
    surface: Surface,
    cell: CellId,
    radius: f64,
    /// The least and the most radius that its tolerance allows.
    limits: Option<[f64; 2]>,
    is_hole: bool,
    inner: Point,
}

pub(crate) fn barrels(solids: &Selection, diameters: &Diameters) -> Vec<Barrel> {
    let barrel = |face: Cell| {
        let Geometry::Surface(
            surface @ &Surface {
                form: Form::Cylinder { radius },
                ..
            },
        ) = face.geometry()
        else {
            return None;
        };
        Some(Barrel {
            surface: surface.clone(),
            cell: face.id(),
            radius,
            limits: diameters
                .get(&face.id())
                .map(|limits| limits.map(|diameter| 0.5 * diameter)),
            is_hole: face.sides()[0].is_some_and(|front| solids.contains(front)),
            inner: face.point(),
        })
    };
    solids.boundary().iter().filter_map(barrel).collect()
}

/// Each fit between two parts, with its two faces, and pushes that hold the pin on the hole's axis.
pub(crate) fn fits(bodies: [&PartGeometry; 2]) -> Vec<(Fit, Vec<Push>, [CellId; 2])> {
    let fit = |[(pin, of_pin), (hole, of_hole)]: [(&Barrel, &PartGeometry); 2]| {
        let (frame, gap) = (pin.surface.frame, hole.radius - pin.radius);
        let is_coaxial = frame.z.cross(&hole.surface.frame.z).norm() <= ALIGNED
            && frame
                .local(
                    &hole
                        .surface
                        .frame
                        .point(0.0, 0.0, hole.surface.frame.local(&pin.inner).z),
                )
                .xy()
                .norm()
                <= COAXIAL;
        (is_coaxial && (-DEEPEST_PRESS * pin.radius..=WIDEST_CLEARANCE + COAXIAL).contains(&gap))
            .then_some(())?;
        // They engage if a point of either is straight across from the other.
        let faces = |from: &Barrel, to: &Barrel, body: &PartGeometry| {
            body.skin
                .model()
                .cell_at(to.surface.project(&from.inner))
                .is_some_and(|cell| cell.dim() == 2 && body.skin.contains(cell))
        };
        let place = [
            (pin, faces(pin, hole, of_hole)),
            (hole, faces(hole, pin, of_pin)),
        ]
        .into_iter()
        .find(|found| found.1)?
        .0
        .inner;
        let slack = if pin.limits.or(hole.limits).is_some() {
            DEFAULT
        } else {
            COAXIAL
        };
        let [inner, outer] = [pin, hole].map(|barrel| barrel.limits.unwrap_or([barrel.radius; 2]));
        let kind = match (outer[0] - inner[1] >= -slack, outer[1] - inner[0] <= slack) {
            (true, true) => Fit::Exact,
            (true, false) => Fit::Clearance,
            (false, false) => Fit::Transition,
            (false, true) => Fit::Interference,
        };
        let hub = |along: f64| frame.point(0.0, 0.0, frame.local(&place).z + along * pin.radius);
        let pushes = [-1.0, 1.0]
            .into_iter()
            .flat_map(|along| [(hub(along), frame.x), (hub(along), frame.y)]);
        Some((kind, pushes.collect(), [pin.cell, hole.cell]))
    };
    let pairs = |[pins, holes]: [&PartGeometry; 2]| {
        let all = pins
            .barrels
            .iter()
            .filter(|pin| !pin.is_hole)
            .flat_map(|pin| {
                holes
                    .barrels
                    .iter()
                    .filter(|hole| hole.is_hole)
                    .map(move |hole| [(pin, pins), (hole, holes)])
            });
        all.filter_map(fit).collect::<Vec<_>>()
    };
    [pairs(bodies), pairs([bodies[1], bodies[0]])].concat()
}
