//! Boundaries made by drawing an outline along z.

use locule_geometry::{Frame, Span, Surface};
use smallvec::SmallVec;

use super::outline::{Outline, Stencil};
use super::{Boundary, Interior, Label, Side};

/// The corners and rims of one loop or path at one height. A circle has no corner.
struct Level {
    corners: SmallVec<[u32; 8]>,
    rims: SmallVec<[u32; 8]>,
}

fn level(boundary: &mut Boundary, sides: &[Side], closed: bool, frame: &Frame) -> Level {
    let circle = closed && sides.len() == 1;
    let spots = sides
        .iter()
        .map(|side| side.from)
        .chain((!closed).then(|| sides[sides.len() - 1].to));
    let corners: SmallVec<_> = spots
        .filter(|_| !circle)
        .map(|[x, y]| boundary.add_vertex(frame.point(x, y, 0.0)))
        .collect();
    let ends =
        |index: usize| (!circle).then(|| [corners[index], corners[(index + 1) % corners.len()]]);
    let rims = sides
        .iter()
        .enumerate()
        .map(|(index, side)| boundary.add_edge(side.span(frame), ends(index)))
        .collect();
    Level { corners, rims }
}

/// Adds the patches that stand on `sides`, and returns the rims below and above them.
fn walls(
    boundary: &mut Boundary,
    sides: &[Side],
    closed: bool,
    frame: &Frame,
    height: f64,
) -> [SmallVec<[u32; 8]>; 2] {
    let bottom = level(boundary, sides, closed, frame);
    let top = level(
        boundary,
        sides,
        closed,
        &frame.at(frame.point(0.0, 0.0, height)),
    );
    let upright = |(&low, &high): (&u32, &u32)| {
        let origin = boundary.vertices[low as usize].point;
        let span = Span {
            curve: locule_geometry::Curve::Line {
                origin,
                direction: frame.z,
            },
            start: 0.0,
            end: height,
        };
        boundary.add_edge(span, Some([low, high]))
    };
    let uprights: SmallVec<[u32; 8]> = bottom
        .corners
        .iter()
        .zip(&top.corners)
        .map(upright)
        .collect();
    for (index, side) in sides.iter().enumerate() {
        let spline = side
            .spline
            .as_ref()
            .and_then(|_| Surface::extrusion(&side.span(frame), &frame.z));
        let surface = match side.bend {
            _ if let Some(spline) = spline => spline,
            Some(bend) => Surface::cylinder(
                frame.at(frame.point(bend.centre[0], bend.centre[1], 0.0)),
                bend.radius,
            ),
            None => {
                // Taken from the profile, the direction is free of the rounding in far-off corners.
                let x = frame
                    .vector(side.to[0] - side.from[0], side.to[1] - side.from[1], 0.0)
                    .normalize();
                Surface::plane(Frame {
                    origin: frame.point(side.from[0], side.from[1], 0.0),
                    x,
                    y: frame.z,
                    z: x.cross(&frame.z),
                })
            }
        };
        let ends = (!uprights.is_empty()).then(|| {
            [
                (uprights[(index + 1) % uprights.len()], true),
                (uprights[index], false),
            ]
        });
        let rims = [(bottom.rims[index], true), (top.rims[index], false)]
            .into_iter()
            .chain(ends.into_iter().flatten());
        boundary.add_face(
            surface,
            side.bend.is_some_and(|bend| bend.sweep < 0.0),
            rims,
            side.label,
        );
    }
    [bottom.rims, top.rims]
}

pub(super) fn solid(outline: &Outline, frame: &Frame, height: f64, tolerance: f64) -> Boundary {
    let count = outline.sides().count();
    let mut boundary = Boundary::with_capacity(2 * count, 3 * count, count + 2);
    let levels: SmallVec<[_; 1]> = outline
        .0
        .iter()
        .map(|sides| walls(&mut boundary, sides, true, frame, height))
        .collect();
    for (top, name) in [(false, Label::Bottom), (true, Label::Top)] {
        let plane = Surface::plane(frame.at(frame.point(0.0, 0.0, if top { height } else { 0.0 })));
        let rims = levels
            .iter()
            .flat_map(|level| &level[usize::from(top)])
            .map(|rim| (*rim, top));
        boundary.add_face(plane, !top, rims, name);
    }
    let swept = || Interior::Extruded {
        frame: *frame,
        stencil: Stencil::new(outline.sides()),
        height,
    };
    boundary.finish(
        if outline.has_splines() {
            Interior::Shell
        } else {
            swept()
        },
        tolerance,
    )
}

pub(super) fn sheet(outline: &Outline, frame: &Frame, tolerance: f64) -> Boundary {
    let count = outline.sides().count();
    let mut boundary = Boundary::with_capacity(count, count, 1);
    let rims: Vec<u32> = outline
        .0
        .iter()
        .flat_map(|sides| level(&mut boundary, sides, true, frame).rims)
        .collect();
    boundary.add_face(
        Surface::plane(*frame),
        false,
        rims.into_iter().map(|rim| (rim, true)),
        Label::Sheet,
    );
    boundary.finish(Interior::None, tolerance)
}

pub(super) fn wall(sides: &[Side], frame: &Frame, height: f64, tolerance: f64) -> Boundary {
    let mut boundary =
        Boundary::with_capacity(2 * sides.len() + 2, 3 * sides.len() + 1, sides.len());
    walls(&mut boundary, sides, false, frame, height);
    boundary.finish(Interior::None, tolerance)
}
