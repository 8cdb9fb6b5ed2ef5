//! Names a vertex, an edge or a face within one operand.

/// A vertex, an edge or a face of an operand, by its index there.
///
/// The dimension is in the top two bits, so vertices sort before edges and edges before faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LocalElement(u32);

impl LocalElement {
    const INDEX_BITS: u32 = 30;

    #[inline]
    fn new(dim: u32, index: u32) -> Self {
        debug_assert!(index < 1 << Self::INDEX_BITS);
        Self(dim << Self::INDEX_BITS | index)
    }

    #[inline]
    pub fn vertex(index: u32) -> Self {
        Self::new(0, index)
    }

    #[inline]
    pub fn edge(index: u32) -> Self {
        Self::new(1, index)
    }

    #[inline]
    pub fn face(index: u32) -> Self {
        Self::new(2, index)
    }

    #[inline]
    pub fn dim(self) -> u32 {
        self.0 >> Self::INDEX_BITS
    }

    #[inline]
    pub fn index(self) -> usize {
        (self.0 & ((1 << Self::INDEX_BITS) - 1)) as usize
    }

    /// The dimension and the index as one number, for hashing.
    #[inline]
    pub fn bits(self) -> u32 {
        self.0
    }
}
