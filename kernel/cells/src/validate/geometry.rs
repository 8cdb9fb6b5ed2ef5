//! Checks the geometry of cells against their topology.

use std::f64::consts::TAU;

use locule_geometry::tolerance::{FIT, MEASURE, ON_SECTION, contact_zone};
use locule_geometry::{
    Bounds, BoxTree, Curve, Frame, Meeting, Point, Region, Tally, intersect_curve_surface,
    intersect_surfaces,
};
use rustc_hash::FxHashMap;

use super::{Check, Defect, Verdict, require};
use crate::operand::LocalElement;
use crate::pipeline::bearings;
use crate::store::{CellKey, Complex, Element, FaceKey, OperandKey};
use crate::work::map;

const SAMPLES: [f64; 5] = [0.0, 0.21, 0.47, 0.83, 1.0];

pub(super) fn radial_order(complex: &Complex, cell: CellKey) -> Verdict {
    let CellKey::Edge(key) = cell else {
        return Ok(());
    };
    let edge = &complex.edges[key];
    if edge.fins.len() < 3 {
        return Ok(());
    }
    // At another point than the one where the order was made, since it holds all along the edge, and away from any apex.
    let room = |point: &Point| {
        edge.fins
            .iter()
            .map(|fin| complex.surface(fin.surface).radius_near(point))
            .fold(1.0, f64::min)
    };
    let jets = [0.61, 0.17, 0.87].map(|fraction| edge.span.curve.jet(edge.span.at(fraction)));
    let (point, velocity) = jets.into_iter().fold(jets[0], |best, next| {
        if room(&next.0) > 2.0 * room(&best.0) {
            next
        } else {
            best
        }
    });
    let (frame, tolerance) = (
        Frame::about(point, velocity.normalize()),
        complex.tolerance_of(&edge.support),
    );
    let ways = bearings(complex, &edge.fins, &edge.span, &point, &frame.z, tolerance);
    let angles: Vec<f64> = ways.iter().map(|way| frame.azimuth(way)).collect();
    let turn: f64 = angles
        .iter()
        .zip(angles.iter().cycle().skip(1))
        .map(|(a, b)| (b - a).rem_euclid(TAU))
        .sum();
    require(
        turn < 1.5 * TAU,
        Check::RadialOrder,
        "has faces that go around it more than once",
    )
}

pub(super) fn carriers(complex: &Complex, cell: CellKey) -> Verdict {
    let on = |holds: bool, problem| require(holds, Check::Carriers, problem);
    let reach = |cell: CellKey| {
        (ON_SECTION + 2.0)
            * complex
                .tolerance_of(complex.support_of(cell))
                .max(complex.tolerance())
    };
    match cell {
        CellKey::Vertex(key) => {
            let vertex = &complex.vertices[key];
            on(
                complex.faces_at(key).all(|face| {
                    complex
                        .surface(complex.faces[face].surface)
                        .distance(&vertex.point)
                        .abs()
                        <= reach(cell)
                }),
                "is off one of its faces",
            )
        }
        CellKey::Edge(key) => {
            let edge = &complex.edges[key];
            let mut ends = edge.ends.into_iter().flatten().zip([true, false]);
            on(edge.span.start < edge.span.end, "has no length")?;
            on(
                ends.all(|(end, start)| {
                    (complex.vertices[end].point - edge.span.tip(start)).norm()
                        <= reach(CellKey::Vertex(end))
                }),
                "does not reach its vertex",
            )?;
            let follows = |point: Point| {
                edge.fins
                    .iter()
                    .all(|fin| complex.surface(fin.surface).distance(&point).abs() <= reach(cell))
            };
            on(
                SAMPLES
                    .iter()
                    .all(|fraction| follows(edge.span.curve.point(edge.span.at(*fraction)))),
                "is off one of its faces",
            )
        }
        CellKey::Face(key) => {
            let face = &complex.faces[key];
            let (surface, mut tally) = (complex.surface(face.surface), Tally::default());
            on(
                face.support.iter().all(|patch| {
                    patch.local.dim() == 2 && complex.carrier(*patch).surface == face.surface
                }),
                "is not on the surface of its source",
            )?;
            for ring in complex
                .loops_of(key)
                .map(|ring| &complex.loops[ring])
                .filter(|ring| !ring.coedges.is_empty())
            {
                tally += complex
                    .measure_loop(surface, &ring.coedges, complex.tolerance_of(&face.support))
                    .0;
            }
            let (area, slack) = (tally.area(surface), reach(cell) * face.bounds.diameter());
            on(
                tally.is_one_face(surface) && area > -slack,
                "is not enclosed by its loops",
            )?;
            on(
                (area - complex.area(key)).abs() <= MEASURE * area + slack,
                "does not have the area of its loops",
            )
        }
        CellKey::Solid(_) => Ok(()),
    }
}

/// Some faces, ready to be searched.
pub(super) struct Faces<'a> {
    complex: &'a Complex,
    keys: Vec<FaceKey>,
    /// Of places among the keys.
    tree: BoxTree,
    /// The regions that are too large to make for each question.
    large: FxHashMap<FaceKey, Region<'a>>,
}

impl<'a> Faces<'a> {
    pub fn new(complex: &'a Complex, cells: &[CellKey]) -> Self {
        let faces = || {
            cells
                .iter()
                .filter(|cell| cell.dim() == 2)
                .map(|face| FaceKey(face.slot()))
        };
        let large = faces()
            .filter(|face| complex.coedges_of(*face).nth(40).is_some())
            .map(|face| (face, complex.region(face).indexed()));
        let boxes =
            (0..).zip(faces().map(|face| complex.faces[face].bounds.padded(complex.tolerance())));
        let (tree, large) = rayon::join(|| BoxTree::new(boxes), || large.collect());
        Self {
            complex,
            keys: faces().collect(),
            tree,
            large,
        }
    }

    /// Whether a point of its surface is in `face`, more than `margin` from its edges and lone vertices.
    fn holds(&self, face: FaceKey, point: &Point, margin: f64) -> bool {
        let complex = self.complex;
        if complex.faces[face].bounds.distance(point) > margin {
            return false;
        }
        let place = self.large.get(&face).map_or_else(
            || complex.region(face).place(point),
            |region| region.place(point),
        );
        let mut lone = complex
            .loops_of(face)
            .filter_map(|ring| complex.loops[ring].vertex);
        place.inside
            && place.distance > margin
            && lone.all(|vertex| (complex.vertices[vertex].point - point).norm() > margin)
    }

    /// The margin within which faces that are tangent within `tolerance` may seem to cross.
    fn margin(&self, tolerance: f64) -> f64 {
        contact_zone(tolerance.max(self.complex.tolerance()))
    }

    pub fn edge_crossing(&self, cell: CellKey) -> Verdict {
        let CellKey::Edge(key) = cell else {
            return Ok(());
        };
        let (complex, edge) = (self.complex, &self.complex.edges[key]);
        // A closed curve with a vertex on it is open at that vertex.
        let span = if edge.ends.is_some() {
            edge.span.between(edge.span.start, edge.span.at(1.0 - FIT))
        } else {
            edge.span.clone()
        };
        let mut crosses = false;
        self.tree.search(&edge.bounds, |face| {
            let (face, record) = (
                self.keys[face as usize],
                &complex.faces[self.keys[face as usize]],
            );
            if edge.fins.iter().all(|fin| fin.face != face) {
                let tolerance = complex.tolerance_at(
                    complex
                        .level_of(&edge.support)
                        .max(complex.level_of(&record.support)),
                );
                let margin = self.margin(tolerance);
                // A gap of about the tolerance may have gone either way.
                let meets = |tolerance: f64| match intersect_curve_surface(
                    &span,
                    complex.surface(record.surface),
                    tolerance,
                ) {
                    Meeting::Lies => self.holds(face, &span.witness().0, margin),
                    Meeting::At(contacts) => contacts
                        .iter()
                        .any(|contact| self.holds(face, &contact.point, margin)),
                };
                crosses |= meets(0.5 * tolerance) && meets(2.0 * tolerance);
            }
        });
        require(!crosses, Check::Crossing, "passes through a face")
    }

    /// The face in `patch` that has `point` well inside it.
    fn face_in(&self, patch: Element, point: &Point, margin: f64) -> Option<FaceKey> {
        let mut found = None;
        self.tree.search(&Bounds::at(*point), |face| {
            found = found.or_else(|| {
                Some(self.keys[face as usize]).filter(|face| {
                    self.complex.faces[*face].support.contains(&patch)
                        && self.holds(*face, point, margin)
                })
            });
        });
        found
    }

    /// Finds faces that meet away from all their edges, along a closed curve or at a point.
    pub fn lost_sections(&self, operands: &[OperandKey]) -> Vec<Defect> {
        let complex = self.complex;
        let of_operand = |&operand: &OperandKey| {
            let (own, mut defects) = (&complex.operands[operand], Vec::new());
            for other in complex
                .operands_near(&own.bounds)
                .into_iter()
                .filter(|other| complex.rank(*other) > complex.rank(operand))
            {
                for (index, patch) in (0..).zip(&own.boundary.faces) {
                    complex.operands[other].boundary.faces_near(
                        &patch.bounds,
                        |second, partner| {
                            let pair = [
                                Element {
                                    operand,
                                    local: LocalElement::face(index),
                                },
                                Element {
                                    operand: other,
                                    local: LocalElement::face(second),
                                },
                            ];
                            let face = self
                                .lost_section(pair, &patch.bounds.intersection(&partner.bounds));
                            defects.extend(face.map(|face| Defect {
                                check: Check::Crossing,
                                cell: Some(complex.id(CellKey::Face(face))),
                                problem: "passes through another face",
                            }));
                        },
                    );
                }
            }
            defects
        };
        map(operands, 16, of_operand).concat()
    }

    fn lost_section(&self, pair: [Element; 2], window: &Bounds) -> Option<FaceKey> {
        let ([a, b], tolerance) = (
            pair.map(|patch| self.complex.carrier(patch).surface),
            self.complex.tolerance_of(&pair),
        );
        let surfaces = [a, b].map(|surface| self.complex.surface(surface));
        if a == b || surfaces.iter().all(|surface| surface.is_plane()) {
            return None;
        }
        let found = intersect_surfaces(surfaces[0], surfaces[1], window, tolerance).ok()?;
        // Surfaces that pass through each other by less than the tolerance may be taken to miss.
        let is_deep = |point: &Point| {
            surfaces[0]
                .normal(point)
                .cross(&surfaces[1].normal(point))
                .norm()
                > self.margin(tolerance)
        };
        let along = found.curves.iter().flat_map(|span| {
            let points = SAMPLES[1..4]
                .iter()
                .map(|fraction| span.curve.point(span.at(*fraction)));
            points.filter(|point| {
                found.curves.len() == 1 && !matches!(span.curve, Curve::Series(_)) || is_deep(point)
            })
        });
        let on_both = |point: &Point| {
            window.contains(point)
                && surfaces
                    .iter()
                    .all(|surface| surface.distance(point).abs() <= 0.5 * tolerance)
        };
        along
            .chain(found.points.iter().copied())
            .filter(on_both)
            .find_map(|point| {
                let first = self.face_in(pair[0], &point, self.margin(tolerance))?;
                self.face_in(pair[1], &point, self.margin(tolerance))
                    .and(Some(first))
            })
    }
}
