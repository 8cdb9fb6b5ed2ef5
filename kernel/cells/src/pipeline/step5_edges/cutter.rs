//! What the three kinds of curve share: the vertices by operand, and making an edge of a piece.

use locule_geometry::tolerance::{ON_SECTION, contact_zone};
use locule_geometry::{Bounds, Curve, Span};

use super::old_faces::OldFaces;
use super::pieces::Piece;
use super::radial_order;
use crate::operand::LocalElement;
use crate::pipeline::Failure;
use crate::store::{Complex, Edge, Element, Fin, OperandKey, Support, VertexKey};
use crate::work::{ChunkedGroups, map_chunks};

/// More vertices than this are sorted by operand in parallel.
const VERTICES_GRAIN: usize = 1000;

/// Contact zones. An edge on a curved face that is shorter than this may come from one contact that
/// was found twice.
const TINY_CURVED_EDGE: f64 = 0.1;

/// Tolerances. The same for an edge between planes, whose ends are far more accurate.
const TINY_STRAIGHT_EDGE: f64 = ON_SECTION * ON_SECTION;

/// The shares of an edge at which it is tested for being on its surface's own sheet.
const SHEET_SAMPLES: [f64; 4] = [0.0, 0.21, 0.83, 1.0];

/// What one worker made.
#[derive(Default)]
pub(super) struct NewEdges {
    pub edges: Vec<Edge>,
    /// Sections that lie in three faces or more. Another pair of those may have made them too.
    pub shared: Vec<Edge>,
    /// Operands that meet along an edge without cleanly crossing.
    pub grazed: Vec<OperandKey>,
    /// The boxes of the fragile edges.
    pub fragile: Vec<Bounds>,
}

pub(super) struct Cutter<'a> {
    pub complex: &'a Complex,
    /// For each operand, the touched vertices on it and the element that each is on.
    vertices: ChunkedGroups<(VertexKey, LocalElement)>,
    old_faces: &'a OldFaces,
}

impl<'a> Cutter<'a> {
    pub fn new(complex: &'a Complex, touched: &[VertexKey], old_faces: &'a OldFaces) -> Self {
        let chunks = map_chunks(touched, VERTICES_GRAIN, |keys| {
            let mut entries = Vec::new();
            for &key in keys {
                for element in &complex.vertices[key].support {
                    entries.push((element.operand.0, (key, element.local)));
                }
            }
            entries
        });
        Self {
            complex,
            vertices: ChunkedGroups::new(chunks, complex.operands.capacity()),
            old_faces,
        }
    }

    /// The touched vertices on an operand, and the element of it that each is on.
    #[inline]
    pub fn vertices_on(
        &self,
        operand: OperandKey,
    ) -> impl Iterator<Item = (VertexKey, LocalElement)> {
        self.vertices.get(operand.0)
    }

    /// Whether the old operands in `support` alone call for an edge. The piece then lies in an old
    /// edge, and is made from that.
    pub fn is_in_old_edge(&self, support: &[Element]) -> bool {
        let is_old = |element: &Element| !self.complex.operands.is_fresh(element.operand);
        self.complex
            .is_crease(support.iter().copied().filter(is_old))
    }

    /// Makes an edge of `piece`, which is a part of the old edge `parent` if there is one.
    pub fn make_edge(
        &self,
        piece: Piece,
        support: Support,
        parent: Option<&Edge>,
        made: &mut NewEdges,
    ) -> Result<(), Failure> {
        let complex = self.complex;
        let covers = complex.covers(&support, &piece.point, &piece.tangent);
        let (mut fins, is_grazing) = radial_order::fins(complex, &covers, &piece, &support)?;
        // Each fin learns the old face that it lies in, which the face that it bounds will be part of.
        for fin in &mut fins {
            if let Some(parent) = parent
                && let Some(index) = parent.fin(fin.surface, fin.forward)
            {
                fin.face = parent.fins[index].face;
            } else if !self.old_faces.is_empty() {
                let support = covers.of_fin(fin.surface, fin.forward);
                fin.face = self.old_faces.face_at(complex, &support, &piece.point)?;
            }
        }

        // Two faces cross cleanly if each continues on the far side, so that their fins alternate.
        let is_section = support.iter().all(|element| element.dim() == 2);
        let is_crossing = is_section
            && support.len() == 2
            && fins.len() == 4
            && fins[0].surface == fins[2].surface;
        if support.len() > 1 && !is_crossing {
            made.grazed
                .extend(support.iter().map(|element| element.operand));
        }
        let bounds = piece.span.bounds();
        // Where gaps or splines touch and do not cross, a section can be lost unnoticed.
        let is_rough_contact = support.len() > 1
            && !is_crossing
            && (complex.level_of(&support).import > 0
                || fins
                    .iter()
                    .any(|fin| complex.surface(fin.surface).spline().is_some()));
        let fragile = is_grazing
            || is_rough_contact
            || is_tiny(complex, &bounds, &fins)
            || passes_apex(complex, &piece.span, &fins)
            || leaves_a_sheet(complex, &piece.span, &fins, &support);
        if fragile {
            made.fragile.push(bounds);
        }

        let may_repeat = is_section && support.len() > 2 && parent.is_none();
        let edge = Edge {
            bounds,
            bulge: piece.span.bulge(),
            span: piece.span,
            ends: piece.ends,
            support,
            fins,
            fragile,
        };
        if may_repeat {
            made.shared.push(edge);
        } else {
            made.edges.push(edge);
        }
        Ok(())
    }
}

fn is_tiny(complex: &Complex, bounds: &Bounds, fins: &[Fin]) -> bool {
    let (size, tolerance) = (bounds.diameter(), complex.tolerance());
    let is_curved = |fin: &Fin| !complex.surface(fin.surface).is_plane();
    size < TINY_CURVED_EDGE * contact_zone(tolerance)
        && (size < TINY_STRAIGHT_EDGE * tolerance || fins.iter().any(is_curved))
}

/// The equation of a cone or of a torus that meets its axis has a second sheet. A curve that comes
/// very near an apex can go on along that.
fn leaves_a_sheet(complex: &Complex, span: &Span, fins: &[Fin], support: &[Element]) -> bool {
    if span.is_straight() {
        return false;
    }
    for fin in fins.iter().filter(|fin| fin.forward) {
        let surface = complex.surface(fin.surface);
        if surface.spline().is_some() || surface.apexes().is_empty() {
            continue;
        }
        let reach = ON_SECTION * complex.tolerance_of(support);
        for fraction in SHEET_SAMPLES {
            if surface.distance(&span.curve.point(span.at(fraction))).abs() > reach {
                return true;
            }
        }
    }
    false
}

/// A section bends without limit beside an apex, and the funnels of a horn torus nearly touch there.
fn passes_apex(complex: &Complex, span: &Span, fins: &[Fin]) -> bool {
    if !matches!(span.curve, Curve::Series(_)) {
        return false;
    }
    for fin in fins.iter().filter(|fin| fin.forward) {
        for apex in complex.surface(fin.surface).apexes() {
            let (_, foot) = span.closest(&apex);
            if (foot - apex).norm() < contact_zone(complex.tolerance()) {
                return true;
            }
        }
    }
    false
}
