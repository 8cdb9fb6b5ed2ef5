//! A tree of slabs over the tiles of a spline. It is built when it is first needed.

use std::sync::OnceLock;

use smallvec::{SmallVec, smallvec};

use super::{Slab, Spline, Tile, Uv};
use crate::{Bounds, Point, Vector};

/// Radians. The tangents of a leaf turn by no more, so that a point near it has one foot on it.
const LEAF_BEND: f64 = 0.5;

/// How often a piece is halved at most. Beside a cusp no tile is gentle.
const DEEPEST: u32 = 12;

/// The fractions of a leaf, along each parameter, at which its curvature is sampled.
const CURVATURE_SAMPLES: [f64; 3] = [0.01, 0.5, 0.99];

/// The factor on the greatest of those samples that covers the rest of the leaf.
const CURVATURE_SAFETY: f64 = 2.0;

/// A tile that is nearly flat.
#[derive(Clone, Debug)]
pub(crate) struct Leaf {
    pub tile: Tile,
    /// The greatest curvature, and the greatest product of curvature and distance from a pole.
    curvature: OnceLock<[f64; 2]>,
}

impl Leaf {
    /// A generous estimate of its greatest curvature within `reach` of `point`. Towards a pole that
    /// may grow without limit.
    pub fn curvature(&self, spline: &Spline, point: &Point, reach: f64) -> f64 {
        let [most, most_turn] = *self.curvature.get_or_init(|| self.sample_curvature(spline));
        most.min(most_turn / (pole_distance(spline, point) - reach).max(0.0))
    }

    fn sample_curvature(&self, spline: &Spline) -> [f64; 2] {
        let mut most = 0.0f64;
        let mut most_turn = 0.0f64;
        for u in CURVATURE_SAMPLES {
            for v in CURVATURE_SAMPLES {
                let jet = spline.jet_in(self.tile.piece, self.tile.at([u, v]));
                let curvature = CURVATURE_SAFETY * jet.sharpest();
                most = most.max(curvature);
                most_turn = most_turn.max(curvature * pole_distance(spline, &jet.point));
            }
        }
        [most, most_turn]
    }

    /// Whether two places are less than its own width apart.
    pub fn spans(&self, from: Uv, to: Uv) -> bool {
        (0..2).all(|axis| {
            (to[axis] - from[axis]).abs() <= self.tile.ranges[axis][1] - self.tile.ranges[axis][0]
        })
    }
}

/// The distance to the nearest pole; infinite if there is none.
fn pole_distance(spline: &Spline, point: &Point) -> f64 {
    let mut least = f64::INFINITY;
    for pole in spline.poles() {
        least = least.min((pole - point).norm());
    }
    least
}

/// What a node holds: the index of a leaf, or those of two other nodes.
#[derive(Clone, Copy, Debug)]
enum Below {
    Leaf(usize),
    Nodes([usize; 2]),
}

#[derive(Clone, Debug)]
struct Node {
    slab: Slab,
    below: Below,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tree {
    /// The root is the last.
    nodes: Vec<Node>,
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
            let slab = &leaf.tile.slab;
            let centre = Point::from(frame.local(&slab.frame.origin));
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
        let slab = Slab::around(&frame, self.leaves[first..].iter().map(seen));
        self.nodes.push(Node {
            slab,
            below: Below::Nodes(nodes),
        });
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
        self.nodes.push(Node {
            slab: tile.slab,
            below: Below::Leaf(first),
        });
        self.leaves.push(Leaf {
            tile,
            curvature: OnceLock::new(),
        });
        self.nodes.len() - 1
    }

    /// Adds the pieces in two ranges, along u and along v.
    fn add_pieces(&mut self, spline: &Spline, ranges: [[usize; 2]; 2]) -> usize {
        let counts = ranges.map(|[from, to]| to - from);
        let piece = ranges.map(|[from, _]| from);
        if counts == [1, 1] {
            let ranges =
                [0, 1].map(|axis| ranges[axis].map(|index| spline.axes[axis].breaks[index]));
            return self.add_tile(Tile::new(spline.patch(piece), piece, ranges), 0);
        }
        let first = self.leaves.len();
        let axis = usize::from(counts[1] > counts[0]);
        let middle = piece[axis] + counts[axis] / 2;
        let mut halves = [ranges; 2];
        halves[0][axis][1] = middle;
        halves[1][axis][0] = middle;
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
        self.nodes[node].slab.may_meet(slab, margin)
            && match self.nodes[node].below {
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
        // Each entry is the distance to a node's slab, and the node. The last is visited next.
        let mut pending: SmallVec<[(f64, usize); 32]> = smallvec![(0.0, self.nodes.len() - 1)];
        while let Some((distance, node)) = pending.pop() {
            if distance >= reach {
                continue;
            }
            match self.nodes[node].below {
                Below::Leaf(leaf) => reach = visit(&self.leaves[leaf]),
                Below::Nodes([a, b]) => {
                    // The nearer slab comes first, or if they tie, the one with the nearer centre.
                    let to_a = self.nodes[a].slab.distance(point);
                    let to_b = self.nodes[b].slab.distance(point);
                    let to_centre =
                        |node: usize| (self.nodes[node].slab.frame.origin - point).norm_squared();
                    if to_a < to_b || (to_a == to_b && to_centre(a) < to_centre(b)) {
                        pending.extend([(to_b, b), (to_a, a)]);
                    } else {
                        pending.extend([(to_a, a), (to_b, b)]);
                    }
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

    /// Visits the leaves that may come within `margin` of `slab`, until a visit returns true; and
    /// says whether one did.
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
