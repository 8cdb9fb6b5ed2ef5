//! Typed indices into the arenas.

/// A typed index.
pub(crate) trait Key: Copy + Ord + Send + Sync {
    /// The key of a link that leads nowhere yet. It sorts last.
    const UNSET: Self;

    fn new(slot: u32) -> Self;

    fn slot(self) -> u32;

    #[inline]
    fn is_set(self) -> bool {
        self != Self::UNSET
    }
}

macro_rules! keys {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub u32);

        impl Key for $name {
            const UNSET: Self = Self(u32::MAX);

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

impl SolidKey {
    /// The unbounded space around everything.
    pub const OUTSIDE: Self = Self(0);
}

// A face has two sides. The front is the one that its surface's normal points to. The key of a side
// is twice that of its face, plus one for the back.

impl FaceKey {
    #[inline]
    pub fn side(self, front: bool) -> SideKey {
        SideKey(2 * self.0 + u32::from(!front))
    }

    /// The front, then the back.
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

    /// 0 for the front and 1 for the back.
    #[inline]
    pub fn index(self) -> usize {
        (self.0 % 2) as usize
    }

    #[inline]
    pub fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// An edge, and the direction in which a loop goes along it.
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

    /// Whether it goes the way of the edge's span.
    #[inline]
    pub fn forward(self) -> bool {
        self.0 % 2 == 1
    }

    /// The same edge in the other direction.
    #[inline]
    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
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
