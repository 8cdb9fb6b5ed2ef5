//! What the complex is made of. `docs/architecture.md` has a diagram.
//!
//! It is a radial-edge structure without seams: an edge lists a [`Fin`] for each face at it, in
//! their order around it, and each of a face's two sides belongs to a solid.
//!
//! A cell below a solid has a *support*: for each operand whose boundary passes through it, the
//! vertex, edge or face of that operand that it lies in. Its owners follow from that and from a
//! solid beside it, so an edit never has to bring them up to date.

use std::sync::Arc;

use locule_geometry::{Bounds, Point, Role, Span, Sums, Surface, Tally, Vector};
use smallvec::SmallVec;

use super::chain::{Chain, Link};
use super::keys::*;
use crate::Feature;
use crate::operand::{Boundary, LocalElement};
use crate::tolerance::ToleranceLevel;

#[derive(Clone, Debug)]
pub(crate) struct FeatureRecord {
    pub feature: Arc<Feature>,
    /// Its place in the feature order. There are gaps, so that one feature can move alone.
    pub order: u64,
    pub operands: SmallVec<[OperandKey; 2]>,
}

/// A connected piece of a feature, as the complex holds it.
#[derive(Clone, Debug)]
pub(crate) struct Operand {
    pub feature: FeatureKey,
    pub boundary: Arc<Boundary>,
    /// For each face of the boundary.
    pub carriers: SmallVec<[Carrier; 6]>,
    pub bounds: Bounds,
    /// The diameter of its box. Work and cells that concern several operands go to the smallest.
    pub size: f32,
    pub level: ToleranceLevel,
    pub solid: bool,
    /// Whether it may meet another operand where their boundaries do not cleanly cross. If not, it
    /// overlaps everything that it meets, which spares the classifier a search of the lower cells.
    /// An erasure leaves this as it is.
    pub grazed: bool,
}

/// The shared surface that an operand's face lies on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Carrier {
    pub surface: SurfaceKey,
    /// Whether its normal is that of the face's own surface.
    pub agrees: bool,
    /// Whether its normal points out of the operand.
    pub outward: bool,
}

/// One surface for all the operands' faces that coincide with it.
#[derive(Clone, Debug)]
pub(crate) struct SharedSurface {
    pub surface: Surface,
    /// How many of those faces there are.
    pub users: u32,
}

/// A vertex, an edge or a face of an operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Element {
    pub operand: OperandKey,
    pub local: LocalElement,
}

impl Element {
    #[inline]
    pub fn vertex(operand: OperandKey, index: u32) -> Self {
        let local = LocalElement::vertex(index);
        Self { operand, local }
    }

    #[inline]
    pub fn edge(operand: OperandKey, index: u32) -> Self {
        let local = LocalElement::edge(index);
        Self { operand, local }
    }

    #[inline]
    pub fn face(operand: OperandKey, index: u32) -> Self {
        let local = LocalElement::face(index);
        Self { operand, local }
    }

    #[inline]
    pub fn dim(self) -> u32 {
        self.local.dim()
    }
}

/// The elements that a cell lies in, ascending.
pub(crate) type Support = SmallVec<[Element; 3]>;

/// The element of `operand` in `support`.
#[inline]
pub(crate) fn element_of(support: &[Element], operand: OperandKey) -> Option<Element> {
    support
        .iter()
        .find(|element| element.operand == operand)
        .copied()
}

/// The solid operands that hold a solid, ascending.
pub(crate) type Owners = SmallVec<[OperandKey; 4]>;

#[derive(Clone, Debug)]
pub(crate) struct Vertex {
    pub point: Point,
    pub support: Support,
    /// An edge with both ends here is listed twice.
    pub edges: SmallVec<[EdgeKey; 6]>,
    /// The loops that are this vertex alone.
    pub loops: SmallVec<[LoopKey; 2]>,
}

/// Where a face meets an edge. A forward fin has the face on the edge's left, seen from the front.
///
/// An edge has at most one fin for each surface and direction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fin {
    pub surface: SurfaceKey,
    pub forward: bool,
    /// While the fin is open, the face that it was in, if any.
    pub face: FaceKey,
    pub loop_key: LoopKey,
}

impl Fin {
    /// The side of its face that looks anticlockwise around the edge.
    #[inline]
    pub fn leading(&self) -> SideKey {
        self.face.side(self.forward)
    }

    /// Whether it is in no loop. That is so only during a pass.
    #[inline]
    pub fn is_open(&self) -> bool {
        !self.loop_key.is_set()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub span: Span,
    /// The vertices at the span's start and end. A closed edge may have none.
    pub ends: Option<[VertexKey; 2]>,
    pub support: Support,
    /// Anticlockwise around the span's direction. The space between one fin and the next is a
    /// *wedge*, which has the index of the first of them.
    pub fins: SmallVec<[Fin; 4]>,
    pub bounds: Bounds,
    /// The vector area between the span and its chord.
    pub bulge: Vector,
    /// Whether it is tiny, passes an apex, or has faces that are all but tangent. The full validator
    /// runs around such edges.
    pub fragile: bool,
}

impl Edge {
    /// Its vertices: the start and the end, or none.
    #[inline]
    pub fn vertices(&self) -> &[VertexKey] {
        match &self.ends {
            Some(ends) => ends,
            None => &[],
        }
    }

    /// The vertices that a loop leaves and reaches, going this way along it. They are unset on a
    /// closed edge that has none.
    #[inline]
    pub fn ends_going(&self, forward: bool) -> [VertexKey; 2] {
        match self.ends {
            Some([start, end]) if forward => [start, end],
            Some([start, end]) => [end, start],
            None => [VertexKey::UNSET; 2],
        }
    }

    /// The index of the fin on `surface` that goes this way.
    #[inline]
    pub fn fin(&self, surface: SurfaceKey, forward: bool) -> Option<usize> {
        self.fins
            .iter()
            .position(|fin| fin.surface == surface && fin.forward == forward)
    }

    /// The two sides that bound a wedge.
    #[inline]
    pub fn wedge(&self, index: usize) -> [SideKey; 2] {
        let is_last = index + 1 == self.fins.len();
        let next = if is_last { 0 } else { index + 1 };
        [
            self.fins[index].leading(),
            self.fins[next].leading().opposite(),
        ]
    }

    /// The wedge that `side` of the fin at `index` looks into.
    #[inline]
    pub fn wedge_at(&self, index: usize, side: SideKey) -> usize {
        if self.fins[index].leading() == side {
            index
        } else if index == 0 {
            self.fins.len() - 1
        } else {
            index - 1
        }
    }
}

/// A connected part of a face's boundary: a cycle of coedges, or one lone vertex.
#[derive(Clone, Debug)]
pub(crate) struct Loop {
    pub face: FaceKey,
    /// The face is on their left, seen from the front.
    pub coedges: SmallVec<[Coedge; 6]>,
    pub vertex: Option<VertexKey>,
    /// A horn torus has two funnels that meet in one point, its *pinch*. For a lone vertex there,
    /// this says whether the loop is on the upper funnel.
    pub upper: bool,
    /// Its integrals, from which the face's area and its share of a volume follow.
    pub sums: Sums,
    pub role: Role,
    /// Its neighbours among the face's loops.
    pub link: Link<LoopKey>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct FaceSide {
    pub solid: SolidKey,
    /// Its neighbours among the solid's sides.
    pub link: Link<SideKey>,
}

#[derive(Clone, Debug)]
pub(crate) struct Face {
    pub surface: SurfaceKey,
    /// The operands' faces that it lies in, which are all on its surface.
    pub support: Support,
    /// Loops that enclose it come before its holes. A whole sphere or torus has none.
    pub loops: Chain<LoopKey>,
    /// The sum of its loops' integrals.
    pub tally: Tally,
    /// Holds the face, perhaps loosely.
    pub bounds: Bounds,
    /// Front, then back.
    pub sides: [FaceSide; 2],
}

impl Face {
    /// A face with no loops yet, in no solid.
    pub fn new(surface: SurfaceKey, support: Support, bounds: Bounds) -> Self {
        let side = FaceSide {
            solid: SolidKey::UNSET,
            link: Link::default(),
        };
        Self {
            surface,
            support,
            loops: Chain::default(),
            tally: Tally::default(),
            bounds,
            sides: [side; 2],
        }
    }
}

/// A connected piece of space. With no owner it is a void, or the outside, and not a cell.
#[derive(Clone, Debug)]
pub(crate) struct Solid {
    pub owners: Owners,
    /// The sides that face it, of all its shells and in no order.
    pub sides: Chain<SideKey>,
    /// Zero for the outside.
    pub volume: f64,
    /// Holds the solid, perhaps loosely.
    pub bounds: Bounds,
    pub material: bool,
}

impl Solid {
    /// A solid with no sides yet, which is not material.
    pub fn new(owners: Owners, volume: f64, bounds: Bounds) -> Self {
        Self {
            owners,
            sides: Chain::default(),
            volume,
            bounds,
            material: false,
        }
    }
}
