//! Whether one spline lies on another: by their control points if it is a copy, else by samples.

use super::{Slab, Spline, Tile, Weighted};
use crate::tolerance::FOOT;
use crate::{Bounds, OFF_CENTRE};

/// Relative to a window's radius: the largest tile that is compared with another spline.
const LARGEST_COMPARED_TILE: f64 = 0.25;

/// The fractions of such a tile, along each parameter, at which it is compared.
const COMPARED_FRACTIONS: [f64; 5] = [0.0, 0.21, OFF_CENTRE, 0.76, 1.0];

impl Spline {
    /// Whether `other` is within `tolerance` of all that this has in `window`; and if so, whether
    /// their normals agree.
    pub(crate) fn lies_in(&self, other: &Self, window: &Bounds, tolerance: f64) -> Option<bool> {
        let is_same =
            |(a, b): (&Weighted, &Weighted)| a.w == b.w && (a - b).norm() <= tolerance * a.w;
        let degrees = |spline: &Self| spline.axes.each_ref().map(|axis| axis.degree);
        if (self.net.counts, degrees(self)) == (other.net.counts, degrees(other))
            && self.net.points.iter().zip(&other.net.points).all(is_same)
        {
            return Some(true);
        }
        let (alignment, _) = self.compare(other, window, tolerance)?;
        Some(alignment > 0.0)
    }

    /// The greatest distance from `other` of samples of this spline in `window`. It is infinite if
    /// there is no sample there.
    pub(crate) fn deviation(&self, other: &Self, window: &Bounds) -> f64 {
        if std::ptr::eq(self, other) || self == other {
            return 0.0;
        }
        match self.compare(other, window, f64::INFINITY) {
            // A foot is found no more accurately than this.
            Some((_, gap)) if gap <= 10.0 * FOOT => 0.0,
            Some((_, gap)) => gap,
            None => f64::INFINITY,
        }
    }

    /// The alignment of the two normals and the widest gap, over samples in `window`. `None` if
    /// there is no sample, or if one is more than `tolerance` from `other`.
    fn compare(&self, other: &Self, window: &Bounds, tolerance: f64) -> Option<(f64, f64)> {
        let mut comparison = Comparison {
            spline: self,
            other,
            window,
            slab: Slab::from(window),
            tolerance,
            alignment: None,
            widest_gap: 0.0,
        };
        if self.any_leaf(&Slab::from(window), 0.0, |leaf| {
            comparison.strays(&leaf.tile)
        }) {
            return None;
        }
        Some((comparison.alignment?, comparison.widest_gap))
    }
}

/// Tests samples of one spline, within a window, for lying on another.
struct Comparison<'a> {
    spline: &'a Spline,
    other: &'a Spline,
    window: &'a Bounds,
    /// The window as a slab.
    slab: Slab,
    tolerance: f64,
    /// The sum of the products of the two normals; `None` until a sample is in the window.
    alignment: Option<f64>,
    widest_gap: f64,
}

impl Comparison<'_> {
    /// Whether a sample of `tile` is off the other spline.
    fn strays(&mut self, tile: &Tile) -> bool {
        let mut pending = vec![tile.clone()];
        while let Some(tile) = pending.pop() {
            if tile.slab.radius() > LARGEST_COMPARED_TILE * self.slab.radius() {
                let halves = tile.halves(tile.length).into_iter();
                pending.extend(halves.filter(|half| half.slab.may_meet(&self.slab, 0.0)));
            } else if self.small_tile_strays(&tile) {
                return true;
            }
        }
        false
    }

    fn small_tile_strays(&mut self, tile: &Tile) -> bool {
        for u in COMPARED_FRACTIONS {
            for v in COMPARED_FRACTIONS {
                let jet = self.spline.jet_in(tile.piece, tile.at([u, v]));
                if !self.window.contains(&jet.point) {
                    continue;
                }
                let Some((foot, _)) = self.other.foot_within(&jet.point, self.tolerance) else {
                    return true;
                };
                self.widest_gap = self.widest_gap.max(foot.gap);
                *self.alignment.get_or_insert(0.0) += foot.jet.area().dot(&jet.area());
            }
        }
        false
    }
}
