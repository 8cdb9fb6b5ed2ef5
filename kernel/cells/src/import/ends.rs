//! Makes the edges of an imported solid end at their vertices, and measures the gap that is left.

use locule_geometry::tolerance::{LEAST_COVER, SPLINE_GAP};
use locule_geometry::{Point, Span};

use super::heal::farther;
use super::weld::trimmed;
use super::{Brep, Flaw, Rim};
use crate::work::{Sets, map};

/// How many times the miss is cut from an edge that is bent to its vertex.
const BEND: f64 = 4.0;

impl Brep {
    /// The span of `rim` between its corners; its distance from its faces, which may be `known`; and how far each end misses.
    fn retrimmed(&self, rim: &Rim, known: Option<f64>) -> (Span, f64, [f64; 2]) {
        let ends = rim.corners.unwrap_or_default();
        let points = ends.map(|end| &self.corners[end as usize]);
        let span = trimmed(&rim.span, points, ends[0] == ends[1]);
        // The ends of a very short edge can change places, which on a closed curve takes it the long way around.
        let growth = (span.end - span.start) / (rim.span.end - rim.span.start);
        let span = if growth > 0.1 && (growth < 1.9 || span.curve.period().is_none()) {
            span
        } else {
            rim.span.clone()
        };
        let stray = known
            .filter(|_| self.is_freeform(rim))
            .unwrap_or_else(|| self.stray(rim, &span));
        let off = |point: &Point| {
            self.surfaces_along(rim)
                .map(|surface| surface.distance(point).abs())
                .fold(0.0, farther)
        };
        let misses = [0, 1].map(|end| (span.tip(end == 0) - points[end]).norm());
        (
            span,
            points.into_iter().map(off).fold(stray, farther),
            misses,
        )
    }

    /// `span`, bent to those corners of `rim` that it misses by more than `floor`.
    fn bent(&self, rim: &Rim, mut span: Span, misses: [f64; 2], floor: f64) -> Option<Span> {
        for end in (0..2).filter(|end| misses[*end] > floor) {
            let cut = (BEND * misses[end] / span.length()).min(0.3);
            span = if end == 0 {
                span.between(span.at(cut), span.end)
            } else {
                span.between(span.start, span.at(1.0 - cut))
            };
            span = span.extended(end == 0, &self.corners[rim.corners?[end] as usize]);
        }
        Some(span)
    }

    /// `known` has, for some rims, their distance from their faces.
    pub(super) fn fit_ends(&mut self, known: &[Option<f64>]) -> Result<(), Flaw> {
        let rims: Vec<_> = self.rims.iter().zip(known).collect();
        let fitted = map(&rims, 2 * self.grain(), |(rim, known)| {
            self.retrimmed(rim, **known)
        });
        // Where splines are tangent, a vertex can be on all its faces and yet well off its edges.
        let floor = if self.has_splines() {
            fitted.iter().map(|fit| fit.1).fold(SPLINE_GAP, f64::max)
        } else {
            f64::INFINITY
        };
        self.gap = 0.0;
        for (index, (mut span, stray, misses)) in fitted.into_iter().enumerate() {
            let (rim, mut gap) = (&self.rims[index], misses.into_iter().fold(stray, farther));
            if gap > floor
                && !span.is_closed()
                && let Some(bent) = self.bent(rim, span.clone(), misses, floor)
            {
                let left = misses
                    .into_iter()
                    .filter(|miss| *miss <= floor)
                    .fold(farther(stray, self.stray(rim, &bent)), farther);
                (span, gap) = if left < gap {
                    (bent, left)
                } else {
                    (span, gap)
                };
            }
            (self.gap, self.rims[index].span) =
                (self.gap.max(Self::require_near(rim.id, gap)?), span);
        }
        Ok(())
    }

    /// The distance between the corners of a rim that has two.
    pub(super) fn chord(&self, rim: &Rim) -> Option<f64> {
        rim.corners
            .filter(|[a, b]| a != b)
            .map(|[a, b]| (self.corners[a as usize] - self.corners[b as usize]).norm())
    }

    /// Shrinks to a vertex each edge that is too short for any tolerance that covers the gap, and says whether there was one.
    pub(super) fn collapse(&mut self) -> bool {
        let least = 2.0 * LEAST_COVER * self.gap;
        let is_short: Vec<bool> = self
            .rims
            .iter()
            .map(|rim| {
                self.chord(rim).is_some_and(|chord| chord < least) && rim.span.length() < least
            })
            .collect();
        if !is_short.contains(&true)
            || self.faces.iter().any(|face| {
                !face.edges.is_empty() && face.edges.iter().all(|edge| is_short[edge.0])
            })
        {
            return false;
        }
        let (mut same, mut places) = (Sets::new(self.corners.len()), Vec::new());
        for (rim, is_short) in std::mem::take(&mut self.rims).into_iter().zip(is_short) {
            places.push((!is_short).then_some(self.rims.len()));
            match rim.corners.filter(|_| is_short) {
                Some(ends) => {
                    let [a, b] = ends.map(|end| same.find(end));
                    same.join(a, b);
                    self.corners[same.find(a) as usize] =
                        self.corners[a as usize].lerp(&self.corners[b as usize], 0.5);
                }
                None => self.rims.push(rim),
            }
        }
        self.rims
            .iter_mut()
            .for_each(|rim| rim.corners = rim.corners.map(|ends| ends.map(|end| same.find(end))));
        for face in &mut self.faces {
            face.edges = face
                .edges
                .iter()
                .filter_map(|&(rim, forward)| Some((places[rim]?, forward)))
                .collect();
        }
        true
    }
}
