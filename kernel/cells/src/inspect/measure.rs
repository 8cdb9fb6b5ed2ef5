//! Measures that are worked out from the geometry, and not read from a record.

use locule_geometry::tolerance::ROUNDING;
use locule_geometry::{Bounds, Circuit, Moments, Point, Role, Span, Sums, Surface, Vector};
use smallvec::SmallVec;

use crate::store::{CellKey, Coedge, Complex, SideKey, VertexKey};
use crate::work::{distinct, map};

/// The moments of more faces than this are integrated in parallel.
const MOMENTS_GRAIN: usize = 64;

/// Roundings. A distance from a surface, of a point that was itself computed, is noise up to this.
const DISTANCE_NOISE: f64 = 8.0;

/// What Green's theorem says of one loop on a surface.
pub(crate) struct LoopMeasure {
    pub sums: Sums,
    pub role: Role,
    pub bounds: Bounds,
}

/// Integrates around a loop of `coedges` on `surface`.
pub(crate) fn measure_loop(
    complex: &Complex,
    surface: &Surface,
    coedges: &[Coedge],
    tolerance: f64,
) -> LoopMeasure {
    let mut bounds = Bounds::EMPTY;
    let mut steps: SmallVec<[(&Span, bool, Point, Vector); 16]> =
        SmallVec::with_capacity(coedges.len());
    for coedge in coedges {
        let edge = &complex.edges[coedge.edge()];
        let start = match edge.ends {
            Some([from, _]) if coedge.forward() => complex.vertices[from].point,
            Some([_, from]) => complex.vertices[from].point,
            None => edge.span.tip(true),
        };
        steps.push((&edge.span, coedge.forward(), start, edge.bulge));
        bounds = bounds.union(&edge.bounds);
    }
    let circuit = Circuit {
        steps: &steps,
        bounds,
    };
    let (sums, role) = circuit.measure(surface, is_slit(complex, surface, coedges), tolerance);
    LoopMeasure { sums, role, bounds }
}

/// Whether a loop encloses nothing because it goes along each of its edges both ways.
fn is_slit(complex: &Complex, surface: &Surface, coedges: &[Coedge]) -> bool {
    // Keys that all come in pairs cancel, so this rules out nearly every loop at once.
    let mut unpaired = 0;
    for coedge in coedges {
        unpaired ^= coedge.edge().0 + 1;
    }
    if unpaired != 0 {
        return false;
    }
    let edges = distinct(coedges.iter().map(|coedge| coedge.edge()));
    if 2 * edges.len() != coedges.len() {
        return false;
    }
    if !surface.is_ring() {
        return true;
    }
    // On a ring torus the edges must also be a tree. Cycles there can cut the torus open, and then
    // the loop encloses all of it.
    let ends = edges.iter().flat_map(|key| complex.edges[*key].vertices());
    distinct(ends).len() == edges.len() + 1
}

/// The volume that `sides` enclose. It is taken about a point near them, which keeps its digits.
pub(crate) fn volume_of(complex: &Complex, sides: impl Iterator<Item = SideKey> + Clone) -> f64 {
    let Some(first) = sides.clone().next() else {
        return 0.0;
    };
    let origin = complex.faces[first.face()].bounds.centre();
    sides.map(|side| complex.volume_share(side, &origin)).sum()
}

/// The moments of what `sides` enclose, and the point about which they are taken.
pub(crate) fn moments(complex: &Complex, sides: &[SideKey]) -> (Moments, Point) {
    let boxes = sides.iter().map(|side| complex.faces[side.face()].bounds);
    let origin = Bounds::of(boxes).centre();
    let shares = map(sides, MOMENTS_GRAIN, |side| {
        let face = side.face();
        let behind = Moments::behind(&complex.region(face), complex.area(face), &origin);
        if side.is_front() {
            behind.negated()
        } else {
            behind
        }
    });
    let mut moments = Moments::default();
    for share in shares {
        moments += share;
    }
    (moments, origin)
}

/// The smallest box around `cell`.
pub(crate) fn tight_bounds(complex: &Complex, cell: CellKey) -> Bounds {
    let around_boundary = || {
        let below = distinct(complex.below(cell));
        Bounds::of(below.into_iter().map(|lower| tight_bounds(complex, lower)))
    };
    match cell {
        CellKey::Vertex(key) => Bounds::at(complex.vertices[key].point),
        CellKey::Edge(key) => complex.edges[key].span.tight_bounds(),
        CellKey::Face(key) if complex.face_surface(key).bulges() => {
            complex.region(key).bounds(around_boundary())
        }
        CellKey::Face(_) | CellKey::Solid(_) => around_boundary(),
    }
}

/// How far a vertex is from the farthest of its faces, if that is more than rounding and this
/// `share` of the model's tolerance.
pub(crate) fn closed_gap(complex: &Complex, key: VertexKey, share: f64) -> Option<f64> {
    let point = &complex.vertices[key].point;
    let mut gap: f64 = 0.0;
    for face in complex.faces_at(key) {
        gap = gap.max(complex.face_surface(face).distance(point).abs());
    }
    let noise = DISTANCE_NOISE * ROUNDING * point.coords.amax();
    (gap > share * complex.tolerance() + noise).then_some(gap)
}
