//! Finds the cell at a point.

use locule_geometry::{Bounds, Point};
use rustc_hash::FxHashMap;

use super::Cell;
use crate::Model;
use crate::store::{CellKey, Complex, SolidKey, Support};
use crate::tolerance::ToleranceLevel;

/// For each solid, the edges and vertices inside it that are on no face and no edge.
#[derive(Clone, Debug)]
pub(crate) struct Strays(FxHashMap<SolidKey, Vec<CellKey>>);

impl Complex {
    /// The owned solid around a stray.
    pub(crate) fn host(&self, cell: CellKey) -> Option<SolidKey> {
        let point = self
            .stray_point(cell)
            .filter(|_| self.above(cell).is_empty())?;
        let owners = self.operands_around(&point, self.support_of(cell));
        if owners.is_empty() {
            None
        } else {
            self.solid_holding(&point, &owners)
        }
    }

    fn locate(&self, point: &Point) -> Option<CellKey> {
        let support: Support = self
            .operands_near(&Bounds::at(*point))
            .into_iter()
            .filter_map(|operand| self.element_at(operand, point, ToleranceLevel::default()))
            .collect();
        if support.is_empty() {
            let owners = self.operands_around(point, &[]);
            return if owners.is_empty() {
                None
            } else {
                self.solid_holding(point, &owners).map(CellKey::Solid)
            };
        }
        let tolerance = self.tolerance_of(&support);
        let window = [Bounds::around(*point, 2.0 * tolerance)];
        let distance = |cell: CellKey| match cell {
            CellKey::Vertex(key) => (self.vertices[key].point - point).norm(),
            CellKey::Edge(key) => (self.edges[key].span.closest(point).1 - point).norm(),
            CellKey::Face(key) => self.region(key).distance(point),
            CellKey::Solid(_) => f64::INFINITY,
        };
        let nearest = |dim: u8| {
            self.cells_near(dim, &window)
                .map(|cell| (distance(cell), cell))
                .min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let lower = [0, 1]
            .into_iter()
            .find_map(|dim| nearest(dim).filter(|found| found.0 <= tolerance));
        let alike = || {
            self.face_holding(
                point,
                self.faces_near(&window)
                    .into_iter()
                    .filter(|face| self.faces[*face].support == support),
            )
            .map(CellKey::Face)
        };
        // Where tangent faces are within tolerance of each other, no face has the support of the point.
        lower
            .map(|found| found.1)
            .or_else(alike)
            .or_else(|| Some(nearest(2)?.1))
    }
}

impl Model {
    /// The cell that holds `point`: the lowest in dimension that is within tolerance of it.
    pub fn cell_at(&self, point: impl Into<Point>) -> Option<Cell<'_>> {
        let point = point.into();
        point
            .iter()
            .all(|c| c.is_finite())
            .then(|| self.complex.locate(&point))?
            .map(|key| self.view(key))
    }

    pub(crate) fn strays_in(&self, solid: SolidKey) -> &[CellKey] {
        if self.strays.get().is_none() {
            let complex = &self.complex;
            let mut strays: FxHashMap<SolidKey, Vec<CellKey>> = FxHashMap::default();
            let edges = complex
                .edges
                .iter()
                .filter(|(_, edge)| edge.fins.is_empty())
                .map(|(key, _)| CellKey::Edge(key));
            let vertices = complex
                .vertices
                .iter()
                .filter(|(_, vertex)| vertex.edges.is_empty())
                .map(|(key, _)| CellKey::Vertex(key));
            for cell in edges.chain(vertices) {
                complex
                    .host(cell)
                    .into_iter()
                    .for_each(|host| strays.entry(host).or_default().push(cell));
            }
            let _ = self.strays.set(Strays(strays));
        }
        self.strays
            .get()
            .and_then(|strays| strays.0.get(&solid))
            .map_or(&[], Vec::as_slice)
    }
}
