//! Finds the faces of one solid that meet where they have no vertex or edge in common.
//!
//! Two faces that cross, or that touch along a curve or over an area, have an edge or a vertex of
//! one on the other. So each edge and each vertex is tried against the faces that it does not bound.
//! A ball or a ring can also rest on a face far from any edge. That is sought where its section has a
//! closed form.

use locule_geometry::tolerance::{DEFAULT, HEALED, PARALLEL, contact_zone};
use locule_geometry::{Bounds, Form, Meeting, Point, intersect_curve_surface, intersect_surfaces};

use crate::operand::{Boundary, LocalElement};
use crate::tolerance::{ToleranceLevel, Tolerances};
use crate::work::map_chunks;

/// More elements than this are tried in parallel.
const ELEMENTS_GRAIN: usize = 64;

/// Two faces that meet at `place`.
pub(super) struct Conflict {
    pub faces: [u32; 2],
    pub place: Point,
    /// Whether the place is well inside one of them, where no gap at an edge explains it.
    pub is_clear: bool,
}

pub(super) fn find(boundary: &Boundary) -> Vec<Conflict> {
    let vertices = (0..boundary.vertices.len() as u32).map(LocalElement::vertex);
    let edges = (0..boundary.edges.len() as u32).map(LocalElement::edge);
    let faces = (0..boundary.faces.len() as u32).map(LocalElement::face);
    let elements: Vec<LocalElement> = vertices.chain(edges).chain(faces).collect();
    let chunks = map_chunks(&elements, ELEMENTS_GRAIN, |elements| {
        let mut search = Search {
            boundary,
            tolerances: Tolerances::new(DEFAULT),
            found: Vec::new(),
        };
        for &element in elements {
            if element.dim() == 2 {
                search.try_face(element.index() as u32);
            } else {
                search.try_element(element);
            }
        }
        search.found
    });
    chunks.into_iter().flatten().collect()
}

struct Search<'a> {
    boundary: &'a Boundary,
    tolerances: Tolerances,
    found: Vec<Conflict>,
}

impl Search<'_> {
    /// The tolerance of the faces, or that of a `tube` if it is wider.
    fn tolerance(&self, tube: u8) -> f64 {
        let level = ToleranceLevel::of_import(self.boundary.import_level);
        self.tolerances.at(level.with_tube(tube))
    }

    fn try_face(&mut self, index: u32) {
        let boundary = self.boundary;
        let face = &boundary.faces[index as usize];
        if !matches!(face.surface.form, Form::Sphere { .. } | Form::Torus { .. }) {
            return;
        }
        let tolerance = self.tolerance(0);
        boundary.faces_near(&face.bounds, |other_index, other| {
            let is_level = face.surface.frame.z.cross(&other.surface.frame.z).norm() <= PARALLEL;
            let has_closed_form = match (face.surface.form, other.surface.form) {
                (Form::Sphere { .. }, Form::Plane) => true,
                (Form::Sphere { .. }, Form::Sphere { .. }) => index < other_index,
                (_, Form::Plane) => is_level,
                _ => false,
            };
            if !has_closed_form {
                return;
            }
            let window = face.bounds.intersection(&other.bounds);
            let Ok(section) = intersect_surfaces(&face.surface, &other.surface, &window, tolerance)
            else {
                return;
            };
            let witnesses = section.curves.iter().map(|span| span.witness().0);
            for place in witnesses.chain(section.points.iter().copied()) {
                let faces = [index, other_index];
                if faces.iter().all(|face| self.is_well_inside(*face, &place)) {
                    self.found.push(Conflict {
                        faces,
                        place,
                        is_clear: false,
                    });
                }
            }
        });
    }

    fn is_well_inside(&self, index: u32, point: &Point) -> bool {
        let face = &self.boundary.faces[index as usize];
        if !face.bounds.contains(point) {
            return false;
        }
        let tube = self.boundary.widest_tube_in(LocalElement::face(index));
        let place = self.boundary.region(face, self.tolerance(0)).place(point);
        place.inside && place.distance > contact_zone(self.tolerance(tube))
    }

    fn try_element(&mut self, element: LocalElement) {
        let boundary = self.boundary;
        let window = match element.dim() {
            0 => Bounds::at(boundary.vertices[element.index()].point),
            _ => boundary.edges[element.index()].bounds,
        };
        let tolerance = self.tolerance(boundary.tube_of(element));
        boundary.faces_near(&window, |index, face| {
            if boundary.holds(LocalElement::face(index), element) {
                return;
            }
            if element.dim() == 0 {
                if face.surface.distance(&window.min).abs() <= self.tolerance(0) {
                    self.try_point(element, index, &window.min, false);
                }
                return;
            }
            let span = &boundary.edges[element.index()].span;
            match intersect_curve_surface(span, &face.surface, tolerance) {
                Meeting::Lies => self.try_point(element, index, &span.witness().0, true),
                Meeting::At(contacts) => {
                    for contact in contacts {
                        self.try_point(element, index, &contact.point, false);
                    }
                }
            }
        });
    }

    /// Tries a `point` of `element` that is on the surface of a face. The element may `lie` on that
    /// surface all along.
    fn try_point(&mut self, element: LocalElement, index: u32, point: &Point, lies: bool) {
        let boundary = self.boundary;
        let (face, whole) = (&boundary.faces[index as usize], LocalElement::face(index));
        if !face.bounds.contains(point) {
            return;
        }
        let tolerance = self.tolerance(0);
        let place = boundary.region(face, tolerance).place(point);
        let tube = boundary
            .widest_tube_in(whole)
            .max(boundary.tube_of(element));
        let is_clear = place.inside && place.distance > contact_zone(self.tolerance(tube));

        // An edge that leaves a vertex of the face may stay beside the face for a long way.
        let mut is_neighbour = false;
        if element.dim() == 1 {
            for &end in boundary.edges[element.index()].vertices.iter().flatten() {
                is_neighbour |= boundary.holds(whole, LocalElement::vertex(end));
            }
        }
        let is_on_border = place.distance <= tolerance.min(HEALED);
        let is_inside = place.inside && place.distance > self.tolerance(tube);
        let touches = if is_neighbour {
            lies && is_on_border
        } else {
            is_on_border || is_inside
        };
        if is_clear || touches {
            boundary.faces_at(element, |own| {
                self.found.push(Conflict {
                    faces: [own, index],
                    place: *point,
                    is_clear,
                });
            });
        }
    }
}
