//! Locates a point on an imported operand, whose vertices and edges have tolerances of their own.
//!
//! The faces of such an operand are as exact as any. Only where they fail to meet is an edge a
//! *tube*, and a vertex a *ball*, wide enough to cover the gap. Tubes and balls can overlap where the
//! solid is thin, so the nearest element of the lowest dimension is the one that holds a point.

use locule_geometry::{Bounds, Point, Surface};

use super::{Boundary, LocalElement};
use crate::tolerance::{ToleranceLevel, Tolerances};

/// A search for the element that holds one point.
pub(crate) struct Locator<'a> {
    boundary: &'a Boundary,
    point: &'a Point,
    tolerances: &'a Tolerances,
    /// That of the decision. An element with a wider one of its own uses that.
    level: ToleranceLevel,
    /// The best element so far, and its distance.
    found: Option<(LocalElement, f64)>,
}

impl<'a> Locator<'a> {
    pub fn new(
        boundary: &'a Boundary,
        point: &'a Point,
        tolerances: &'a Tolerances,
        level: ToleranceLevel,
    ) -> Self {
        Self {
            boundary,
            point,
            tolerances,
            level,
            found: None,
        }
    }

    /// Searches the whole boundary. `surface` gives the shared surface that a face was merged into.
    pub fn anywhere(mut self, surface: impl Fn(u32) -> &'a Surface) -> Option<LocalElement> {
        let (boundary, tolerance) = (self.boundary, self.tolerances.at(self.level));
        let window = Bounds::around(*self.point, tolerance);
        boundary.edges_near(&window, |edge, _| self.try_edge(edge));
        if self.found.is_none() {
            boundary.faces_near(&window, |face, _| {
                let distance = surface(face).distance(self.point).abs();
                if distance <= tolerance {
                    self.try_inside(face, distance);
                }
            });
        }
        self.element()
    }

    /// Searches the closure of one element. If that is a face, the point is on its surface.
    pub fn within(mut self, whole: LocalElement) -> Option<LocalElement> {
        let index = whole.index() as u32;
        match whole.dim() {
            0 => self.try_vertex(index),
            1 => self.try_edge(index),
            _ => {
                let face = &self.boundary.faces[whole.index()];
                if face.bounds.distance(self.point) > self.tolerances.at(self.level) {
                    return None;
                }
                for &(edge, _) in &face.edges {
                    self.try_edge(edge);
                }
                if self.found.is_none() {
                    self.try_inside(index, 0.0);
                }
            }
        }
        self.element()
    }

    fn element(&self) -> Option<LocalElement> {
        self.found.map(|(element, _)| element)
    }

    fn tolerance_of(&self, element: LocalElement) -> f64 {
        let tube = self.boundary.tube_of(element);
        self.tolerances.at(self.level.with_tube(tube))
    }

    fn offer(&mut self, element: LocalElement, distance: f64) {
        let is_better = |(best, least): (LocalElement, f64)| {
            (element.dim(), distance, element) < (best.dim(), least, best)
        };
        if distance <= self.tolerance_of(element) && self.found.is_none_or(is_better) {
            self.found = Some((element, distance));
        }
    }

    fn try_vertex(&mut self, vertex: u32) {
        let distance = (self.boundary.vertices[vertex as usize].point - self.point).norm();
        self.offer(LocalElement::vertex(vertex), distance);
    }

    /// Tries an edge and its ends.
    fn try_edge(&mut self, index: u32) {
        let edge = &self.boundary.edges[index as usize];
        for &end in edge.vertices.iter().flatten() {
            self.try_vertex(end);
        }
        let element = LocalElement::edge(index);
        let is_at_vertex = self.element().is_some_and(|found| found.dim() == 0);
        if !is_at_vertex && edge.bounds.distance(self.point) <= self.tolerance_of(element) {
            let (_, foot) = edge.span.closest(self.point);
            self.offer(element, (foot - self.point).norm());
        }
    }

    /// Tries the inside of a face whose surface is at this `distance`. Its edges have been tried.
    fn try_inside(&mut self, index: u32, distance: f64) {
        let face = &self.boundary.faces[index as usize];
        for &apex in &face.apexes {
            self.try_vertex(apex);
        }
        let region = self.boundary.region(face, self.tolerances.at(self.level));
        if region.place(self.point).inside {
            self.offer(LocalElement::face(index), distance);
        }
    }
}
