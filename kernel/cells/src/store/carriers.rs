//! Gives coincident surfaces one key, so that flush faces are the ordinary case.
//!
//! An analytic surface has a *signature*: a number that moves little when the surface does. Surfaces
//! are hashed by it, so those that may coincide with a face are found without a search of them all.

use std::cmp::Reverse;

use locule_geometry::{BoxTree, OFF_CENTRE, Surface};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Carrier, Complex, SharedSurface, SurfaceKey};
use crate::operand::OperandFace;

/// Buckets for each millimetre of signature.
const RESOLUTION: f64 = 256.0;

/// mm of signature. Bounds the search for a face so small that it is within tolerance of surfaces
/// of almost any tilt.
const WIDEST_SEARCH: f64 = 4.0;

#[derive(Clone, Debug, Default)]
pub(super) struct CarrierIndex {
    buckets: FxHashMap<i64, SmallVec<[SurfaceKey; 2]>>,
    /// A spline has no signature, since another may coincide with only a part of it. It is found by
    /// its box.
    splines: BoxTree,
    /// By slot.
    entries: Vec<Entry>,
}

/// Where a surface is in the index.
#[derive(Clone, Copy, Debug)]
enum Entry {
    Absent,
    Bucket(i64),
    Splines,
}

/// The offset keeps round numbers away from the borders between buckets.
fn bucket(signature: f64) -> i64 {
    (signature * RESOLUTION + OFF_CENTRE).floor() as i64
}

impl CarrierIndex {
    pub fn insert(&mut self, key: SurfaceKey, surface: &Surface) {
        let slot = key.0 as usize;
        if self.entries.len() <= slot {
            self.entries.resize(slot + 1, Entry::Absent);
        }
        debug_assert!(matches!(self.entries[slot], Entry::Absent));
        if let Some(spline) = surface.spline() {
            self.splines.insert(key.0, &spline.hull());
            self.entries[slot] = Entry::Splines;
        } else {
            let (signature, _) = surface.signature(1.0);
            self.buckets.entry(bucket(signature)).or_default().push(key);
            self.entries[slot] = Entry::Bucket(bucket(signature));
        }
    }

    /// Takes a surface out, if it is in.
    pub fn remove(&mut self, key: SurfaceKey) {
        let Some(entry) = self.entries.get_mut(key.0 as usize) else {
            return;
        };
        match std::mem::replace(entry, Entry::Absent) {
            Entry::Absent => {}
            Entry::Splines => self.splines.remove(key.0),
            Entry::Bucket(bucket) => {
                let keys = self.buckets.entry(bucket).or_default();
                keys.retain(|other| *other != key);
                if keys.is_empty() {
                    self.buckets.remove(&bucket);
                }
            }
        }
    }

    /// Visits the surfaces that `face` may be within `tolerance` of.
    fn near(&self, face: &OperandFace, tolerance: f64, mut visit: impl FnMut(SurfaceKey)) {
        if face.surface.spline().is_some() {
            self.splines
                .search(&face.bounds, |key| visit(SurfaceKey(key)));
            return;
        }
        let (signature, sensitivity) = face.surface.signature(face.bounds.diameter());
        let reach = (sensitivity * tolerance).min(WIDEST_SEARCH);
        for bucket in bucket(signature - reach)..=bucket(signature + reach) {
            if let Some(keys) = self.buckets.get(&bucket) {
                for &key in keys {
                    visit(key);
                }
            }
        }
    }
}

impl Complex {
    /// Puts `face` on a shared surface that it is within `tolerance` of, or else adds its own.
    pub fn intern(&mut self, face: &OperandFace, tolerance: f64) -> Carrier {
        let (surface, agrees) = match self.coincident_surface(face, tolerance) {
            Some(found) => found,
            None => {
                let key = self.surfaces.insert(SharedSurface {
                    surface: face.surface.clone(),
                    users: 0,
                });
                self.carriers.insert(key, &face.surface);
                (key, true)
            }
        };
        self.surfaces[surface].users += 1;
        Carrier {
            surface,
            agrees,
            outward: agrees != face.flipped,
        }
    }

    /// A shared surface that `face` lies in, and whether their normals agree.
    fn coincident_surface(&self, face: &OperandFace, tolerance: f64) -> Option<(SurfaceKey, bool)> {
        // The most used surface wins, since the face's neighbours are likeliest to be on it.
        let mut best = None;
        self.carriers.near(face, tolerance, |key| {
            let shared = &self.surfaces[key];
            if let Some(agrees) = face
                .surface
                .lies_in(&shared.surface, &face.bounds, tolerance)
            {
                best = best.max(Some((shared.users, Reverse(key), agrees)));
            }
        });
        let (_, Reverse(key), agrees) = best?;
        Some((key, agrees))
    }

    /// Takes one operand's face off a shared surface, which goes with its last user.
    pub fn release(&mut self, surface: SurfaceKey) {
        self.surfaces[surface].users -= 1;
        if self.surfaces[surface].users == 0 {
            self.surfaces.remove(surface);
            self.carriers.remove(surface);
        }
    }
}
