//! What the complex is made of.
//!
//! A cell below a solid has a *support*: the corner, rim or patch that it lies in, for each operand
//! whose boundary passes through it. Its owners follow from that and from a solid beside it, so an
//! edit never has to bring them up to date.

use std::sync::Arc;

use locule_geometry::{Bounds, Point, Role, Span, Sums, Surface, Tally, Vector};
use smallvec::SmallVec;

use super::arena::Key;
use super::chain::Link;
use crate::Feature;
use crate::operand::{Boundary, LocalElement};

macro_rules! keys {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub u32);

        impl Key for $name {
            #[inline]
            fn new(slot: u32) -> Self {
                Self(slot)
            }

            #[inline]
            fn slot(self) -> u32 {
                self.0
            }
        }
    )*};
}

keys!(
    FeatureKey, OperandKey, SurfaceKey, VertexKey, EdgeKey, LoopKey, FaceKey, SolidKey, SideKey
);

/// The slot of a link that leads nowhere yet.
pub(crate) const UNSET: u32 = u32::MAX;

impl SolidKey {
    /// The unbounded space around everything.
    pub const OUTSIDE: Self = Self(0);
}

impl FaceKey {
    /// The side that the surface's normal points to, or else the other.
    #[inline]
    pub fn side(self, front: bool) -> SideKey {
        SideKey(2 * self.0 + u32::from(!front))
    }

    #[inline]
    pub fn sides(self) -> [SideKey; 2] {
        [self.side(true), self.side(false)]
    }
}

impl SideKey {
    #[inline]
    pub fn face(self) -> FaceKey {
        FaceKey(self.0 / 2)
    }

    #[inline]
    pub fn is_front(self) -> bool {
        self.index() == 0
    }

    #[inline]
    pub fn index(self) -> usize {
        (self.0 % 2) as usize
    }

    #[inline]
    pub fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct FeatureRecord {
    pub feature: Arc<Feature>,
    /// Its place in the feature order. There are gaps, so that one feature can move alone.
    pub order: u64,
    pub operands: SmallVec<[OperandKey; 2]>,
}

/// The surface that a patch was merged into.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Carrier {
    pub surface: SurfaceKey,
    /// Whether its normal is that of the patch's own surface.
    pub agrees: bool,
    /// Whether its normal points out of the operand.
    pub outward: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Operand {
    pub feature: FeatureKey,
    pub boundary: Arc<Boundary>,
    pub carriers: SmallVec<[Carrier; 6]>,
    pub bounds: Bounds,
    /// Work and cells that concern several operands are filed under the smallest.
    pub size: f32,
    pub level: crate::tolerance::ToleranceLevel,
    pub solid: bool,
    /// Whether it may meet another operand where their boundaries do not cleanly cross. If not, it overlaps
    /// everything that it meets. An erasure leaves this as it is.
    pub grazed: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct SharedSurface {
    pub surface: Surface,
    pub users: u32,
}

/// A corner, a rim or a patch of an operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Element {
    pub operand: OperandKey,
    pub local: LocalElement,
}

/// Elements in ascending order.
pub(crate) type Support = SmallVec<[Element; 3]>;
/// Solid operands in ascending order.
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
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fin {
    pub surface: SurfaceKey,
    pub forward: bool,
    /// While the fin is in no loop, the face that it was in, if any.
    pub face: FaceKey,
    pub loop_key: LoopKey,
}

impl Fin {
    /// The side of its face that looks anticlockwise around the edge.
    #[inline]
    pub fn leading(&self) -> SideKey {
        self.face.side(self.forward)
    }

    #[inline]
    pub fn is_open(&self) -> bool {
        self.loop_key.0 == UNSET
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub span: Span,
    /// A closed edge may have none.
    pub ends: Option<[VertexKey; 2]>,
    pub support: Support,
    /// Anticlockwise around the span's direction.
    pub fins: SmallVec<[Fin; 4]>,
    pub bounds: Bounds,
    pub bulge: Vector,
    /// Whether it is tiny, passes an apex, or has faces that are all but tangent. The full validator looks around such edges.
    pub fragile: bool,
}

impl Edge {
    /// The index of the fin on `surface` that goes this way.
    #[inline]
    pub fn fin(&self, surface: SurfaceKey, forward: bool) -> Option<usize> {
        self.fins
            .iter()
            .position(|fin| fin.surface == surface && fin.forward == forward)
    }

    /// The two sides that bound the wedge of space after the fin at `index`.
    #[inline]
    pub fn wedge(&self, index: usize) -> [SideKey; 2] {
        let next = if index + 1 == self.fins.len() {
            0
        } else {
            index + 1
        };
        [
            self.fins[index].leading(),
            self.fins[next].leading().opposite(),
        ]
    }

    /// The index of the wedge that `side` of the fin at `index` looks into.
    #[inline]
    pub fn wedge_at(&self, index: usize, side: SideKey) -> usize {
        if self.fins[index].leading() == side {
            index
        } else {
            index.checked_sub(1).unwrap_or(self.fins.len() - 1)
        }
    }
}

/// An edge, and the way that a loop runs along it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Coedge(u32);

impl Coedge {
    #[inline]
    pub fn new(edge: EdgeKey, forward: bool) -> Self {
        Self(2 * edge.0 + u32::from(forward))
    }

    #[inline]
    pub fn edge(self) -> EdgeKey {
        EdgeKey(self.0 / 2)
    }

    #[inline]
    pub fn forward(self) -> bool {
        self.0 % 2 == 1
    }
}

/// A connected part of a face's boundary: a cycle of edges, or one vertex.
#[derive(Clone, Debug)]
pub(crate) struct Loop {
    pub face: FaceKey,
    pub coedges: SmallVec<[Coedge; 6]>,
    pub vertex: Option<VertexKey>,
    /// For a vertex at the pinch of a horn torus, whether the loop is on the upper funnel.
    pub upper: bool,
    pub sums: Sums,
    pub role: Role,
    pub link: Link<LoopKey>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct FaceSide {
    pub solid: SolidKey,
    pub link: Link<SideKey>,
}

#[derive(Clone, Debug)]
pub(crate) struct Face {
    pub surface: SurfaceKey,
    /// The patches that it lies in.
    pub support: Support,
    /// Loops that enclose it come before its holes.
    pub loops: super::Chain<LoopKey>,
    pub tally: Tally,
    /// Holds the face, perhaps loosely.
    pub bounds: Bounds,
    /// Front, then back.
    pub sides: [FaceSide; 2],
}

/// A connected piece of space. With no owner it is a void, or the outside, and not a cell.
#[derive(Clone, Debug)]
pub(crate) struct Solid {
    pub owners: Owners,
    pub sides: super::Chain<SideKey>,
    pub volume: f64,
    /// Holds the solid, perhaps loosely.
    pub bounds: Bounds,
    pub material: bool,
}

impl Solid {
    pub fn new(owners: Owners, volume: f64, bounds: Bounds) -> Self {
        Self {
            owners,
            sides: super::Chain::default(),
            volume,
            bounds,
            material: false,
        }
    }
}

/// A cell of any dimension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum CellKey {
    Vertex(VertexKey),
    Edge(EdgeKey),
    Face(FaceKey),
    Solid(SolidKey),
}

impl CellKey {
    pub fn new(dim: u8, slot: u32) -> Self {
        match dim {
            0 => Self::Vertex(VertexKey(slot)),
            1 => Self::Edge(EdgeKey(slot)),
            2 => Self::Face(FaceKey(slot)),
            _ => Self::Solid(SolidKey(slot)),
        }
    }

    pub fn dim(self) -> u8 {
        match self {
            Self::Vertex(_) => 0,
            Self::Edge(_) => 1,
            Self::Face(_) => 2,
            Self::Solid(_) => 3,
        }
    }

    pub fn slot(self) -> u32 {
        match self {
            Self::Vertex(VertexKey(slot))
            | Self::Edge(EdgeKey(slot))
            | Self::Face(FaceKey(slot))
            | Self::Solid(SolidKey(slot)) => slot,
        }
    }
}
