//! A tree of slabs over the tiles of a spline. It is built when it is first needed.

use std::sync::OnceLock;

use super::{Slab, Spline, Tile, Uv};
use crate::{Bounds, Point, Vector};

/// Radians. The tangents of a leaf turn by no more, so that a point near it has one foot on it.
const LEAF_BEND: f64 = 0.5;

/// How often a piece is halved at most. Beside a cusp no tile is gentle.
const DEEPEST: u32 = 12;

#[derive(Clone, Debug)]
pub(crate) struct Leaf {
    pub tile: Tile,
    curvature: OnceLock<[f64; 2]>,
}

impl Leaf {
    /// A generous estimate of its greatest curvature within `reach` of `point`. Towards a pole that may grow without limit.
    pub fn curvature(&self, spline: &Spline, point: &Point, reach: f64) -> f64 {
        let from_pole = |point: &Point| {
            spline
                .poles()
                .map(|pole| (pole - point).norm())
                .fold(f64::INFINITY, f64::min)
        };
        let [most, turn] = *self.curvature.get_or_init(|| {
            let places = [0.01, 0.5, 0.99]
                .into_iter()
                .flat_map(|u| [0.01, 0.5, 0.99].map(|v| self.tile.at([u, v])));
            let jets = places
                .map(|uv| spline.jet_in(self.tile.piece, uv))
                .map(|jet| (2.0 * jet.sharpest(), from_pole(&jet.point)));
            jets.fold([0.0f64; 2], |[most, turn], (curvature, distance)| {
                [most.max(curvature), turn.max(curvature * distance)]
            })
        });
        most.min(turn / (from_pole(point) - reach).max(0.0))
    }

    /// Whether two places are less than its own width apart.
    pub fn spans(&self, from: Uv, to: Uv) -> bool {
        (0..2).all(|axis| {
            (to[axis] - from[axis]).abs() <= self.tile.ranges[axis][1] - self.tile.ranges[axis][0]
        })
    }
}

#[derive(Clone, Copy, Debug)]
enum Below {
    Leaf(usize),
    Nodes([usize; 2]),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tree {
    /// The root is the last.
    nodes: Vec<(Slab, Below)>,
    pub leaves: Vec<Leaf>,
}

impl Tree {
    /// Adds a node above two, which hold the leaves from `first` on.
    fn join(&mut self, first: usize, nodes: [usize; 2]) -> usize {
        let frame = self.leaves[first.midpoint(self.leaves.len())]
            .tile
            .slab
            .frame;
        let seen = |leaf: &Leaf| {
            let (slab, centre) = (
                &leaf.tile.slab,
                Point::from(frame.local(&leaf.tile.slab.frame.origin)),
            );
            let reach = Vector::new(
                slab.reach(&frame.x),
                slab.reach(&frame.y),
                slab.reach(&frame.z),
            );
            Bounds {
                min: centre - reach,
                max: centre + reach,
            }
        };
        self.nodes.push((
            Slab::around(&frame, self.leaves[first..].iter().map(seen)),
            Below::Nodes(nodes),
        ));
        self.nodes.len() - 1
    }

    fn add_tile(&mut self, tile: Tile, depth: u32) -> usize {
        let first = self.leaves.len();
        if depth < DEEPEST && tile.bend.iter().any(|bend| *bend > LEAF_BEND) {
            let halves = tile
                .halves(tile.bend)
                .map(|half| self.add_tile(half, depth + 1));
            return self.join(first, halves);
        }
        self.nodes.push((tile.slab, Below::Leaf(first)));
        self.leaves.push(Leaf {
            tile,
            curvature: OnceLock::new(),
        });
        self.nodes.len() - 1
    }

    /// Adds the pieces in two ranges, along u and along v.
    fn add_pieces(&mut self, spline: &Spline, ranges: [[usize; 2]; 2]) -> usize {
        let (counts, piece) = (
            ranges.map(|[from, to]| to - from),
            ranges.map(|range| range[0]),
        );
        if counts == [1, 1] {
            let ranges =
                [0, 1].map(|axis| ranges[axis].map(|index| spline.axes[axis].breaks[index]));
            return self.add_tile(Tile::new(spline.patch(piece), piece, ranges), 0);
        }
        let (first, axis, mut halves) = (
            self.leaves.len(),
            usize::from(counts[1] > counts[0]),
            [ranges; 2],
        );
        let middle = piece[axis] + counts[axis] / 2;
        (halves[0][axis][1], halves[1][axis][0]) = (middle, middle);
        let halves = halves.map(|half| self.add_pieces(spline, half));
        self.join(first, halves)
    }

    fn any_below<'a>(
        &'a self,
        node: usize,
        slab: &Slab,
        margin: f64,
        visit: &mut impl FnMut(&'a Leaf) -> bool,
    ) -> bool {
        self.nodes[node].0.may_meet(slab, margin)
            && match self.nodes[node].1 {
                Below::Leaf(leaf) => visit(&self.leaves[leaf]),
                Below::Nodes(nodes) => nodes
                    .into_iter()
                    .any(|node| self.any_below(node, slab, margin, visit)),
            }
    }

    /// Visits the leaves that are nearer to `point` than the `reach`, which each visit may lower.
    pub fn nearest<'a>(
        &'a self,
        point: &Point,
        mut reach: f64,
        mut visit: impl FnMut(&'a Leaf) -> f64,
    ) {
        let mut pending: smallvec::SmallVec<[(f64, usize); 32]> =
            smallvec::smallvec![(0.0, self.nodes.len() - 1)];
        while let Some((distance, node)) = pending.pop() {
            match self.nodes[node].1 {
                _ if distance >= reach => {}
                Below::Leaf(leaf) => reach = visit(&self.leaves[leaf]),
                Below::Nodes(nodes) => {
                    let [a, b] = nodes.map(|node| (self.nodes[node].0.distance(point), node));
                    let offset =
                        |node: usize| (self.nodes[node].0.frame.origin - point).norm_squared();
                    let is_first = a.0 < b.0 || a.0 == b.0 && offset(a.1) < offset(b.1);
                    pending.extend(if is_first { [b, a] } else { [a, b] });
                }
            }
        }
    }
}

impl Spline {
    pub(super) fn tree(&self) -> &Tree {
        self.tree.get_or_init(|| {
            let mut tree = Tree::default();
            tree.add_pieces(self, [0, 1].map(|axis| [0, self.axes[axis].pieces()]));
            tree
        })
    }

    /// Visits the leaves that may come within `margin` of `slab`, until a visit returns true; and says whether one did.
    pub(crate) fn any_leaf<'a>(
        &'a self,
        slab: &Slab,
        margin: f64,
        mut visit: impl FnMut(&'a Leaf) -> bool,
    ) -> bool {
        Slab::from(&self.hull).may_meet(slab, margin)
            && self
                .tree()
                .any_below(self.tree().nodes.len() - 1, slab, margin, &mut visit)
    }

    /// The middle of each part of it that is nearly flat.
    pub fn landmarks(&self) -> impl Iterator<Item = Point> {
        self.tree()
            .leaves
            .iter()
            .map(|leaf| self.jet(leaf.tile.at([0.5; 2])).point)
    }
}
