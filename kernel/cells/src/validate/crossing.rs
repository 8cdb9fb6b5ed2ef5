//! Checks that no intersection has been missed.
//!
//! If two faces meet where the complex has no cell, then either an edge of one passes through the
//! other, or they meet away from all their edges, along a closed curve or at a point.
//! [`check_edge`] finds the first kind and [`check_sections`] the second.

use locule_geometry::tolerance::{FIT, contact_zone};
use locule_geometry::{
    Bounds, Curve, Meeting, Point, Section, Span, Surface, intersect_curve_surface,
    intersect_surfaces, trace_surfaces,
};

use super::face_search::FaceSearch;
use super::{Check, Defect, FRACTIONS, Verdict, require};
use crate::operand::LocalElement;
use crate::store::{CellKey, Complex, Edge, Element, FaceKey, OperandKey};
use crate::work::map;

/// How many operands are worth a thread.
const GRAIN: usize = 16;

/// Tolerances. A gap between these may have been taken as open or as closed, and both are right.
const SURELY_CLOSED: f64 = 0.5;
const SURELY_OPEN: f64 = 2.0;

const CROSSES: &str = "passes through another face";
pub(super) const UNRESOLVED: &str = "may meet another face, but their section cannot be computed";

/// The distance in millimetres from an edge within which faces that are tangent there, to within
/// `tolerance`, may seem to cross.
fn margin(complex: &Complex, tolerance: f64) -> f64 {
    contact_zone(tolerance.max(complex.tolerance()))
}

pub(super) fn check_edge(faces: &FaceSearch, cell: CellKey) -> Verdict {
    let CellKey::Edge(key) = cell else {
        return Ok(());
    };
    let edge = &faces.complex.edges[key];
    // A closed curve with a vertex on it is open at that vertex.
    let span = if edge.ends.is_some() {
        edge.span.between(edge.span.start, edge.span.at(1.0 - FIT))
    } else {
        edge.span.clone()
    };
    let pierced = faces.find(&edge.bounds, &|face| pierces(faces, edge, &span, face));
    require(pierced.is_none(), "passes through a face")
}

/// Whether `edge`, which runs along `span`, meets the inside of a face that it does not bound.
fn pierces(faces: &FaceSearch, edge: &Edge, span: &Span, face: FaceKey) -> bool {
    if edge.fins.iter().any(|fin| fin.face == face) {
        return false;
    }
    let complex = faces.complex;
    let record = &complex.faces[face];
    let surface = complex.surface(record.surface);
    let edge_level = complex.level_of(&edge.support);
    let tolerance = complex.tolerance_at(edge_level.max(complex.level_of(&record.support)));
    let margin = margin(
        complex,
        tolerance.max(complex.widest_tolerance_in(&record.support)),
    );
    // A contact that is not a number could be anywhere.
    let is_inside = |point: &Point| !is_finite(point) || faces.holds(face, point, margin);
    let meets_within = |distance: f64| match intersect_curve_surface(span, surface, distance) {
        Meeting::Lies => is_inside(&span.witness().0),
        Meeting::At(contacts) => contacts.iter().any(|contact| is_inside(&contact.point)),
    };
    meets_within(SURELY_CLOSED * tolerance) && meets_within(SURELY_OPEN * tolerance)
}

fn is_finite(point: &Point) -> bool {
    point.iter().all(|coordinate| coordinate.is_finite())
}

/// Intersects the faces of `operands` afresh with those of each larger operand.
pub(super) fn check_sections(faces: &FaceSearch, operands: &[OperandKey]) -> Vec<Defect> {
    map(operands, GRAIN, |operand| check_operand(faces, *operand)).concat()
}

fn check_operand(faces: &FaceSearch, key: OperandKey) -> Vec<Defect> {
    let complex = faces.complex;
    let operand = &complex.operands[key];
    let element = |operand: OperandKey, index: u32| Element {
        operand,
        local: LocalElement::face(index),
    };
    let mut defects = Vec::new();
    for other in complex.operands_near(&operand.bounds) {
        if complex.rank(other) <= complex.rank(key) {
            continue;
        }
        let other_boundary = &complex.operands[other].boundary;
        for (index, face) in (0..).zip(&operand.boundary.faces) {
            other_boundary.faces_near(&face.bounds, |other_index, other_face| {
                let pair = [element(key, index), element(other, other_index)];
                let window = face.bounds.intersection(&other_face.bounds);
                defects.extend(check_pair(faces, pair, &window));
            });
        }
    }
    defects
}

/// Checks two faces of operands, whose boxes have `window` in common.
fn check_pair(faces: &FaceSearch, pair: [Element; 2], window: &Bounds) -> Option<Defect> {
    let complex = faces.complex;
    let keys = pair.map(|face| complex.carrier(face).surface);
    let [a, b] = keys.map(|key| complex.surface(key));
    // Two planar faces cannot meet unless an edge of one meets the other.
    if keys[0] == keys[1] || (a.is_plane() && b.is_plane()) {
        return None;
    }
    let defect = |face: FaceKey, problem: &'static str| Defect {
        check: Check::Crossing,
        cell: Some(complex.id(CellKey::Face(face))),
        problem,
    };
    let tolerance = complex.tolerance_of(&pair);
    let margin = margin(complex, complex.widest_tolerance_in(&pair));
    let mut section = intersect_surfaces(a, b, window, tolerance).ok();
    if section.is_none() && complex.level_of(&pair).import > 0 {
        section = trace_surfaces(a, b, window, tolerance).ok();
    }
    let Some(points) = section.and_then(|section| sample_section(&section, [a, b], margin)) else {
        let face = face_that_may_meet(faces, pair, [a, b], window)?;
        return Some(defect(face, UNRESOLVED));
    };

    // Each point of the section should be on an edge or a vertex, or outside one of the faces.
    for point in &points {
        let is_on = |surface: &Surface| surface.distance(point).abs() <= SURELY_CLOSED * tolerance;
        if window.contains(point)
            && is_on(a)
            && is_on(b)
            && let Some(face) = faces.part_holding(pair[0], point, margin)
            && faces.part_holding(pair[1], point, margin).is_some()
        {
            return Some(defect(face, CROSSES));
        }
    }
    None
}

/// A face that lies in the first of `pair`, unless the two provably do not meet. They can meet only
/// in `window`, so both their surfaces have to pass through it. The boxes of operands are padded
/// widely, so a face of each must also have a box that reaches the other's.
fn face_that_may_meet(
    faces: &FaceSearch,
    pair: [Element; 2],
    [a, b]: [&Surface; 2],
    window: &Bounds,
) -> Option<FaceKey> {
    if !a.may_meet(window) || !b.may_meet(window) {
        return None;
    }
    let reach = SURELY_OPEN * faces.complex.tolerance_of(&pair);
    faces.find(window, &|face| {
        let around = faces.complex.faces[face].bounds.padded(reach);
        let is_in_second = |other| faces.lies_in(other, pair[1]);
        faces.lies_in(face, pair[0]) && faces.find(&around, &is_in_second).is_some()
    })
}

/// Points of `section` that the complex must account for, or `None` if some is not a number.
///
/// Surfaces that pass through each other by less than the tolerance may be taken to miss. So unless
/// the section is one line or conic, a point counts only where the sine of the angle between the
/// surfaces exceeds `margin`.
fn sample_section(section: &Section, [a, b]: [&Surface; 2], margin: f64) -> Option<Vec<Point>> {
    let mut points = Vec::new();
    for span in &section.curves {
        let is_plain = section.curves.len() == 1 && !matches!(span.curve, Curve::Series(_));
        // The ends of a curve are outside the window or among the section's own points.
        for &fraction in &FRACTIONS[1..FRACTIONS.len() - 1] {
            let point = span.curve.point(span.at(fraction));
            if !is_finite(&point) {
                return None;
            }
            if is_plain || a.normal(&point).cross(&b.normal(&point)).norm() > margin {
                points.push(point);
            }
        }
    }
    points.extend(&section.points);
    points.iter().all(is_finite).then_some(points)
}
