//! Which vertex, edge or face of an operand a point is on.
//!
//! The answer is always the element of lowest dimension within the tolerance, so a point near a
//! vertex is at the vertex, and not on the edges or faces around it.

use locule_geometry::tolerance::CLOSED_GAP;
use locule_geometry::{Bounds, Point, Surface, place};

use super::{Boundary, Interior, LocalElement, OperandFace};

/// Tolerances. A point that is one tolerance from an edge can be this far from the surface of a face
/// there, since the edge may be a tolerance off the surface too.
const EDGE_REACH: f64 = 2.0;

/// The lesser of two elements, either of which may be missing.
#[inline]
fn lowest(a: Option<LocalElement>, b: Option<LocalElement>) -> Option<LocalElement> {
    match (a, b) {
        (Some(a), Some(b)) => Some(a.min(b)),
        _ => a.or(b),
    }
}

impl Boundary {
    /// The element within `tolerance` of `point`. `surface` gives the shared surface that a face was
    /// merged into.
    #[inline]
    pub fn locate<'a>(
        &self,
        point: &Point,
        tolerance: f64,
        surface: impl Fn(u32) -> &'a Surface,
    ) -> Option<LocalElement> {
        if self.faces.is_empty() {
            return self.locate_on_wire(point, tolerance);
        }
        let mut found: Option<LocalElement> = None;
        self.faces_near(&Bounds::at(*point), |face, _| {
            if found.is_some_and(|element| element.dim() < 2) {
                return;
            }
            let distance = surface(face).distance(point).abs();
            if distance <= EDGE_REACH * tolerance
                && let Some(element) = self.locate_on_face(face, point, tolerance)
                && (element.dim() < 2 || distance <= tolerance)
            {
                found = lowest(found, Some(element));
            }
        });
        found
    }

    /// As [`locate`](Self::locate), for an operand that is one point or one edge.
    fn locate_on_wire(&self, point: &Point, tolerance: f64) -> Option<LocalElement> {
        for vertex in 0..self.vertices.len() as u32 {
            if self.is_at_vertex(vertex, point, tolerance) {
                return Some(LocalElement::vertex(vertex));
            }
        }
        if !self.edges.is_empty() && self.is_on_edge(0, point, tolerance) {
            return Some(LocalElement::edge(0));
        }
        None
    }

    /// The element in the closure of a face that holds `point`, which is on the face's surface.
    #[inline]
    pub fn locate_on_face(
        &self,
        index: u32,
        point: &Point,
        tolerance: f64,
    ) -> Option<LocalElement> {
        let face = &self.faces[index as usize];
        if !face.bounds.contains(point) {
            return None;
        }
        // In a convex polygon, the edge that the point is least inside of decides. Only a point just
        // off a vertex needs the general test below.
        if face.convex {
            let (edge, inset) = self.least_inset(face, point);
            if inset > tolerance {
                return Some(LocalElement::face(index));
            }
            if inset < -tolerance {
                return None;
            }
            let (_, foot) = self.edges[edge as usize].span.closest(point);
            if (foot - point).norm_squared() <= tolerance * tolerance {
                return Some(self.locate_on_edge(edge, point, tolerance));
            }
        }
        let border = |index: usize| self.border(face.edges[index]);
        let place = place(&face.surface, 0..face.edges.len(), border, point, tolerance);
        if place.distance <= tolerance {
            let (edge, _) = face.edges[place.border];
            return Some(self.locate_on_edge(edge, point, tolerance));
        }
        for &apex in &face.apexes {
            if self.is_at_vertex(apex, point, tolerance) {
                return Some(LocalElement::vertex(apex));
            }
        }
        place.inside.then_some(LocalElement::face(index))
    }

    /// The edge of a polygon that `point` is least inside of, and how far inside it the point is.
    #[inline]
    fn least_inset(&self, polygon: &OperandFace, point: &Point) -> (u32, f64) {
        let (mut nearest, mut least) = (0, f64::INFINITY);
        for &(edge, is_left) in &polygon.edges {
            let inset = self.inset(edge, is_left, &polygon.surface.frame.z, point);
            if inset < least {
                nearest = edge;
                least = inset;
            }
        }
        (nearest, least)
    }

    /// The element in the closure of an edge that holds `point`, which is on the edge.
    #[inline]
    fn locate_on_edge(&self, edge: u32, point: &Point, tolerance: f64) -> LocalElement {
        if let Some(ends) = self.edges[edge as usize].vertices {
            for end in ends {
                if self.is_at_vertex(end, point, tolerance) {
                    return LocalElement::vertex(end);
                }
            }
        }
        LocalElement::edge(edge)
    }

    #[inline]
    fn is_at_vertex(&self, vertex: u32, point: &Point, tolerance: f64) -> bool {
        (self.vertices[vertex as usize].point - point).norm_squared() <= tolerance * tolerance
    }

    fn is_on_edge(&self, edge: u32, point: &Point, tolerance: f64) -> bool {
        let (_, foot) = self.edges[edge as usize].span.closest(point);
        (foot - point).norm() <= tolerance
    }

    /// The edge or the face that holds a curve through `point` whose ends are on these elements.
    ///
    /// This is for a curve so short that `point` is within `tolerance` of elements that the curve only
    /// passes. An element that holds the curve must hold both its ends.
    pub fn locate_between<'a>(
        &self,
        ends: [LocalElement; 2],
        point: &Point,
        tolerance: f64,
        surface: impl Fn(u32) -> &'a Surface,
    ) -> Option<LocalElement> {
        let holds_ends = |whole: LocalElement| ends.iter().all(|end| self.holds(whole, *end));
        let in_face = |index: u32| {
            let face = &self.faces[index as usize];
            for &(edge, _) in &face.edges {
                if holds_ends(LocalElement::edge(edge)) && self.is_on_edge(edge, point, tolerance) {
                    return Some(LocalElement::edge(edge));
                }
            }
            // The point may be much nearer than the tolerance to edges that do not hold the curve.
            let fine_tolerance = CLOSED_GAP * CLOSED_GAP * tolerance;
            let is_inside = holds_ends(LocalElement::face(index))
                && surface(index).distance(point).abs() <= tolerance
                && self.region(face, fine_tolerance).contains(point);
            is_inside.then_some(LocalElement::face(index))
        };
        let mut found = None;
        self.faces_at(ends[0], |face| found = lowest(found, in_face(face)));
        found
    }

    /// Whether `point`, which is on `element`, is also inside a face that is no neighbour of it.
    /// Only a shell that was given face by face can touch itself so.
    pub fn touches_itself(&self, element: LocalElement, point: &Point, tolerance: f64) -> bool {
        if !matches!(self.interior, Interior::Shell) {
            return false;
        }
        let mut touches = false;
        self.faces_near(&Bounds::at(*point), |index, face| {
            touches |= !self.is_neighbour(index, element)
                && face.surface.distance(point).abs() <= tolerance
                && self.locate_on_face(index, point, tolerance) == Some(LocalElement::face(index));
        });
        touches
    }

    /// Whether a face holds `element`, or shares an edge with a face that does.
    fn is_neighbour(&self, face: u32, element: LocalElement) -> bool {
        if self.holds(LocalElement::face(face), element) {
            return true;
        }
        let mut shares_edge = false;
        self.faces_at(element, |holder| {
            for &(edge, _) in &self.faces[face as usize].edges {
                shares_edge |= self.holds(LocalElement::face(holder), LocalElement::edge(edge));
            }
        });
        shares_edge
    }
}
