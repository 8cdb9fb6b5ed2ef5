//! Gives coincident surfaces one key, so that flush faces are the ordinary case.

use locule_geometry::Surface;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Carrier, Complex, SharedSurface, SurfaceKey};
use crate::shape::Patch;

/// Buckets per millimetre of signature.
const RESOLUTION: f64 = 256.0;
/// Bounds the search for a patch so small that it is within tolerance of surfaces of almost any tilt.
const WIDEST_SEARCH: f64 = 4.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Carriers {
    buckets: FxHashMap<i64, SmallVec<[SurfaceKey; 2]>>,
    filed: Vec<Option<i64>>,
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
        let new = surface.map(|surface| bucket(surface.signature(1.0).0));
        if let Some(old) = std::mem::replace(&mut self.filed[slot], new)
            && let Some(keys) = self.buckets.get_mut(&old)
        {
            keys.retain(|other| *other != key);
            if keys.is_empty() {
                self.buckets.remove(&old);
            }
        }
        if let Some(new) = new {
            self.buckets.entry(new).or_default().push(key);
        }
    }
}

impl Complex {
    /// Finds the surface that `patch` is within `tolerance` of, or adds its own.
    pub fn intern(&mut self, patch: &Patch, tolerance: f64) -> Carrier {
        let own = &patch.surface;
        let (signature, swing) = own.signature(patch.bounds.diameter());
        let reach = (swing * tolerance).min(WIDEST_SEARCH);
        let near = (bucket(signature - reach)..=bucket(signature + reach))
            .filter_map(|bucket| self.carriers.buckets.get(&bucket));
        // The most used surface wins, since the patch's neighbours are likeliest to be on it.
        let matches =
            near.flatten().filter(|key| own.deviation(&self.surfaces[**key].surface, &patch.bounds) <= tolerance);
        let surface = match matches.copied().max_by_key(|key| (self.surfaces[*key].users, std::cmp::Reverse(*key))) {
            Some(key) => key,
            None => {
                let key = self.surfaces.insert(SharedSurface { surface: *own, users: 0 });
                self.carriers.file(key, Some(own));
                key
            }
        };
        let shared = &mut self.surfaces[surface];
        shared.users += 1;
        let agrees = !own.is_plane() || own.frame.z.dot(&shared.surface.frame.z) > 0.0;
        Carrier { surface, agrees, outward: agrees != patch.flipped }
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
