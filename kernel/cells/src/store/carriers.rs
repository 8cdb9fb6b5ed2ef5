//! Gives coincident surfaces one key, so that flush faces are the ordinary case.

use std::cmp::Reverse;

use locule_geometry::{BoxTree, Surface};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Carrier, Complex, SharedSurface, SurfaceKey};
use crate::operand::OperandFace;

/// Buckets per millimetre of signature.
const RESOLUTION: f64 = 256.0;
/// Bounds the search for a patch so small that it is within tolerance of surfaces of almost any tilt.
const WIDEST_SEARCH: f64 = 4.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Carriers {
    buckets: FxHashMap<i64, SmallVec<[SurfaceKey; 2]>>,
    filed: Vec<Option<Shelf>>,
    /// A spline has no signature, since another may coincide with only a part of it. It is found by its box.
    splines: BoxTree,
}

#[derive(Clone, Copy, Debug)]
enum Shelf {
    Bucket(i64),
    Splines,
}

fn bucket(signature: f64) -> i64 {
    (signature * RESOLUTION + locule_geometry::OFF_CENTRE).floor() as i64
}

impl Carriers {
    /// Files `key` under the signature of `surface`, or under none.
    pub fn file(&mut self, key: SurfaceKey, surface: Option<&Surface>) {
        let slot = key.0 as usize;
        if self.filed.len() <= slot {
            self.filed.resize(slot + 1, None);
        }
        let shelf = |surface: &Surface| {
            surface
                .spline()
                .map_or(Shelf::Bucket(bucket(surface.signature(1.0).0)), |_| {
                    Shelf::Splines
                })
        };
        match std::mem::replace(&mut self.filed[slot], surface.map(shelf)) {
            Some(Shelf::Bucket(old)) if let Some(keys) = self.buckets.get_mut(&old) => {
                keys.retain(|other| *other != key);
                if keys.is_empty() {
                    self.buckets.remove(&old);
                }
            }
            Some(Shelf::Splines) => self.splines.remove(key.0),
            _ => {}
        }
        if let Some(spline) = surface.and_then(Surface::spline) {
            self.splines.insert(key.0, &spline.hull());
        } else if let Some(Shelf::Bucket(new)) = self.filed[slot] {
            self.buckets.entry(new).or_default().push(key);
        }
    }

    /// Visits the surfaces that `patch` may be within `tolerance` of.
    fn near(&self, patch: &OperandFace, tolerance: f64, mut visit: impl FnMut(SurfaceKey)) {
        if patch.surface.spline().is_some() {
            return self
                .splines
                .search(&patch.bounds, |key| visit(SurfaceKey(key)));
        }
        let (signature, swing) = patch.surface.signature(patch.bounds.diameter());
        let reach = (swing * tolerance).min(WIDEST_SEARCH);
        (bucket(signature - reach)..=bucket(signature + reach))
            .filter_map(|bucket| self.buckets.get(&bucket))
            .flatten()
            .copied()
            .for_each(visit);
    }
}

impl Complex {
    /// Finds the surface that `patch` is within `tolerance` of, or adds its own.
    pub fn intern(&mut self, patch: &OperandFace, tolerance: f64) -> Carrier {
        let (own, mut best) = (&patch.surface, None);
        // The most used surface wins, since the patch's neighbours are likeliest to be on it.
        self.carriers.near(patch, tolerance, |key| {
            let shared = &self.surfaces[key];
            best = best.max(
                own.lies_in(&shared.surface, &patch.bounds, tolerance)
                    .map(|agrees| (shared.users, Reverse(key), agrees)),
            );
        });
        let (surface, agrees) = best
            .map(|(_, key, agrees)| (key.0, agrees))
            .unwrap_or_else(|| {
                let key = self.surfaces.insert(SharedSurface {
                    surface: own.clone(),
                    users: 0,
                });
                self.carriers.file(key, Some(own));
                (key, true)
            });
        self.surfaces[surface].users += 1;
        Carrier {
            surface,
            agrees,
            outward: agrees != patch.flipped,
        }
    }

    /// Takes one patch off a surface.
    pub fn release(&mut self, surface: SurfaceKey) {
        self.surfaces[surface].users -= 1;
        if self.surfaces[surface].users == 0 {
            self.surfaces.remove(surface);
            self.carriers.file(surface, None);
        }
    }
}
