//! Searching boxes, with parry's bounding volume hierarchy. All conversion to parry's types is
//! here.

use std::fmt;

use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::math::Vector as ParryVector;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy};

use crate::{Bounds, Point};

fn to_parry(bounds: &Bounds) -> Aabb {
    let convert = |p: Point| ParryVector::new(p.x, p.y, p.z);
    Aabb::new(convert(bounds.min), convert(bounds.max))
}

/// Numbered boxes that come and go. Each operation takes logarithmic time.
#[derive(Clone, Default)]
pub struct BoxTree(Bvh);

impl BoxTree {
    /// A balanced tree of `boxes`.
    pub fn new(boxes: impl IntoIterator<Item = (u32, Bounds)>) -> Self {
        let boxes: Vec<_> = boxes
            .into_iter()
            .map(|(key, bounds)| (key as usize, to_parry(&bounds)))
            .collect();
        if boxes.len() > 2 {
            return Self(Bvh::from_iter(BvhBuildStrategy::Binned, boxes));
        }
        let mut tree = Bvh::new();
        for (key, aabb) in boxes {
            tree.insert(aabb, key as u32);
        }
        Self(tree)
    }

    /// Adds a box, or moves the one with this key.
    pub fn insert(&mut self, key: u32, bounds: &Bounds) {
        self.0.remove(key);
        self.0.insert(to_parry(bounds), key);
    }

    /// Takes a box out, if it is there.
    pub fn remove(&mut self, key: u32) {
        self.0.remove(key);
    }

    /// Visits the key of each box that meets `bounds`, in no stated order.
    pub fn search(&self, bounds: &Bounds, mut visit: impl FnMut(u32)) {
        for key in self.0.intersect_aabb(&to_parry(bounds)) {
            visit(key);
        }
    }
}

impl fmt::Debug for BoxTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "BoxTree({} boxes)", self.0.leaf_count())
    }
}

/// Speeds up searches in a fixed slice of things with boxes: a scan when they are few, else a tree.
#[derive(Clone, Debug, Default)]
pub struct BoxSet(Option<Box<BoxTree>>);

impl BoxSet {
    /// Up to this many boxes are scanned, which is quicker than building a tree of them.
    const LONGEST_SCAN: usize = 40;

    /// Prepares to search `items`.
    pub fn new<T>(items: &[T], bounds: impl Fn(&T) -> Bounds) -> Self {
        Self(
            (items.len() > Self::LONGEST_SCAN)
                .then(|| Box::new(BoxTree::new((0..).zip(items.iter().map(bounds))))),
        )
    }

    /// Whether searches are faster than a scan.
    pub fn is_tree(&self) -> bool {
        self.0.is_some()
    }

    /// Visits, with its index, each of the same `items` whose box meets `window`.
    #[inline]
    pub fn search<'a, T>(
        &self,
        items: &'a [T],
        bounds: impl Fn(&T) -> Bounds,
        window: &Bounds,
        mut visit: impl FnMut(usize, &'a T),
    ) {
        match &self.0 {
            Some(tree) => tree.search(window, |index| {
                visit(index as usize, &items[index as usize])
            }),
            None => {
                for (index, item) in items.iter().enumerate() {
                    if bounds(item).meets(window) {
                        visit(index, item);
                    }
                }
            }
        }
    }
}
