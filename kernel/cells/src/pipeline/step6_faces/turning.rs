//! Chooses the way on at a vertex that several fins of one group leave.
//!
//! A face is on the left of its loop, so the loop takes the sharpest left turn: the first fin
//! clockwise from the way back. Going straight back, along a slit, is the last choice.

use std::f64::consts::TAU;

use locule_geometry::tolerance::SMOOTH;
use locule_geometry::{Frame, Point, Span, Surface, turn};
use smallvec::SmallVec;

use super::tracer::OpenFin;
use crate::store::{Coedge, Complex, VertexKey};

/// The value of [`turn`] after a full turn.
const FULL_TURN: f64 = 4.0;

/// A turn and an angle that are beyond a full one, for the way back.
const LAST_TURN: f64 = FULL_TURN + 1.0;
const LAST_ANGLE: f64 = TAU + 1.0;

/// The index of the fin, among those `leaving` a vertex, that follows the coedge `arriving` there.
pub(super) fn sharpest_left_turn(
    complex: &Complex,
    surface: &Surface,
    vertex: VertexKey,
    arriving: Coedge,
    leaving: &[OpenFin],
) -> usize {
    let vertex = &complex.vertices[vertex];
    let junction = Junction {
        complex,
        surface,
        point: &vertex.point,
        tolerance: complex.tolerance_of(&vertex.support),
        back: arriving.reversed(),
        leaving,
    };
    junction
        .by_tangents()
        .unwrap_or_else(|| junction.by_chords())
}

struct Junction<'a> {
    complex: &'a Complex,
    surface: &'a Surface,
    point: &'a Point,
    tolerance: f64,
    /// The coedge that leaves the vertex the way that the loop came.
    back: Coedge,
    leaving: &'a [OpenFin],
}

impl Junction<'_> {
    fn span(&self, coedge: Coedge) -> &Span {
        &self.complex.edges[coedge.edge()].span
    }

    /// Compares tangents in the tangent plane. `None` if there is no such plane, if a tangent is
    /// unknown, or if two nearly agree.
    fn by_tangents(&self) -> Option<usize> {
        let tangent = |coedge: Coedge| self.span(coedge).departure(coedge.forward(), self.point);
        let x = tangent(self.back)?;
        if self.surface.is_apex(self.point, self.tolerance) {
            return None;
        }
        // With this y, turns are clockwise as seen from the front.
        let y = x.cross(&self.surface.normal(self.point));
        let mut turns: SmallVec<[f64; 8]> = SmallVec::new();
        for fin in self.leaving {
            if fin.coedge == self.back {
                turns.push(LAST_TURN);
            } else {
                turns.push(turn(&tangent(fin.coedge)?, &x, &y));
            }
        }
        let best = index_of_least(&turns);
        let is_distinct = |(index, turn): (usize, &f64)| {
            turn.abs() > SMOOTH
                && (turn - FULL_TURN).abs() > SMOOTH
                && (index == best || turn - turns[best] > SMOOTH)
        };
        turns.iter().enumerate().all(is_distinct).then_some(best)
    }

    /// Compares chords of one length, which also tell tangent curves apart by their curvature. They
    /// are seen along the normal, or at an apex along the axis.
    fn by_chords(&self) -> usize {
        let coedges = self.leaving.iter().map(|fin| fin.coedge).chain([self.back]);
        let strides = coedges.map(|coedge| self.span(coedge).stride(coedge.forward()));
        let length = self.surface.step_from(self.point, strides, self.tolerance);
        let chord = |coedge: Coedge| self.span(coedge).leave(coedge.forward(), length);

        let back = chord(self.back);
        let axis = self.surface.pivot(self.point, &back, self.tolerance);
        let frame = Frame::new(*self.point, axis, back);
        let mut angles: SmallVec<[f64; 8]> = SmallVec::new();
        for fin in self.leaving {
            let chord = chord(fin.coedge);
            let axis = self.surface.pivot(self.point, &chord, self.tolerance);
            if axis.dot(&frame.z) < 0.0 {
                // It leaves a pinch on the other funnel.
                angles.push(f64::INFINITY);
            } else if fin.coedge == self.back {
                angles.push(LAST_ANGLE);
            } else {
                angles.push((-frame.azimuth(&chord)).rem_euclid(TAU));
            }
        }
        index_of_least(&angles)
    }
}

/// The first, if several are equal.
fn index_of_least(values: &[f64]) -> usize {
    let mut least = 0;
    for (index, value) in values.iter().enumerate() {
        if value.total_cmp(&values[least]).is_lt() {
            least = index;
        }
    }
    least
}
