//! Finds the cell at a point.
//!
//! The point is first classified against the operands. That gives its support, or else its owners,
//! and only the cells nearby that have the same are candidates.

use locule_geometry::{Bounds, Point};

use super::Cell;
use crate::Model;
use crate::inspect::{face_holding, solid_holding};
use crate::store::{CellKey, Complex, Support};
use crate::tolerance::ToleranceLevel;

impl Model {
    /// The cell that holds `point`: the lowest in dimension that is within tolerance of it.
    pub fn cell_at(&self, point: impl Into<Point>) -> Option<Cell<'_>> {
        let key = locate(&self.complex, &point.into())?;
        Some(self.view(key))
    }
}

fn locate(complex: &Complex, point: &Point) -> Option<CellKey> {
    if !point.iter().all(|coordinate| coordinate.is_finite()) {
        return None;
    }
    let mut support = Support::new();
    for operand in complex.operands_near(&Bounds::at(*point)) {
        if let Some(element) = complex.element_at(operand, point, ToleranceLevel::default()) {
            support.push(element);
        }
    }
    if !support.is_empty() {
        return locate_on_boundary(complex, point, &support);
    }
    let owners = complex.operands_around(point, &[]);
    if owners.is_empty() {
        return None;
    }
    solid_holding(complex, point, &owners).map(CellKey::Solid)
}

fn locate_on_boundary(complex: &Complex, point: &Point, support: &Support) -> Option<CellKey> {
    // A cell may be a tolerance away from the operand that the point is a tolerance away from.
    let tolerance = complex.tolerance_of(support);
    let window = [Bounds::around(*point, 2.0 * tolerance)];
    for dim in [0, 1] {
        if let Some((distance, cell)) = nearest(complex, dim, &window, point)
            && distance <= tolerance
        {
            return Some(cell);
        }
    }
    let near = complex.faces_near(&window).into_iter();
    let candidates = near.filter(|face| complex.faces[*face].support == *support);
    if let Some(face) = face_holding(complex, point, candidates) {
        return Some(CellKey::Face(face));
    }
    // Where tangent faces are within tolerance of each other, no face has the point's support.
    let (_, face) = nearest(complex, 2, &window, point)?;
    Some(face)
}

/// The cell of dimension `dim` in `window` that is nearest to `point`, after its distance.
fn nearest(complex: &Complex, dim: u8, window: &[Bounds], point: &Point) -> Option<(f64, CellKey)> {
    let cells = complex.cells_near(dim, window);
    let measured = cells.map(|cell| (distance(complex, cell, point), cell));
    measured.min_by(|(a, _), (b, _)| a.total_cmp(b))
}

fn distance(complex: &Complex, cell: CellKey, point: &Point) -> f64 {
    match cell {
        CellKey::Vertex(key) => (complex.vertices[key].point - point).norm(),
        CellKey::Edge(key) => {
            let (_, foot) = complex.edges[key].span.closest(point);
            (foot - point).norm()
        }
        CellKey::Face(key) => complex.region(key).distance(point),
        CellKey::Solid(_) => f64::INFINITY,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Feature, Shape};

    #[test]
    fn the_lowest_cell_within_tolerance_is_found() {
        let model = Model::build([Feature::add("cube", Shape::cuboid(2.0, 2.0, 2.0))]).unwrap();
        let dim_at = |point: [f64; 3]| model.cell_at(point).map(Cell::dim);
        assert_eq!(dim_at([5e-8, 0.0, 0.0]), Some(0));
        assert_eq!(dim_at([1.0, 0.0, 0.0]), Some(1));
        assert_eq!(dim_at([1.0, 1.0, -5e-8]), Some(2));
        assert_eq!(dim_at([1.0, 1.0, 1.0]), Some(3));
        assert_eq!(dim_at([1.0, 1.0, -1e-6]), None);
        assert_eq!(dim_at([f64::NAN; 3]), None);
    }
}
