//! The edges of a part, and how its faces meet at them.

use std::f64::consts::{PI, TAU};

use locule_cells::{Cell, CellId};
use locule_geometry::{Bounds, Curve, Frame, Point, Span, Vector};
use rustc_hash::FxHashMap;

use super::Face;
use crate::tolerance::{SAMPLE_TURN, TANGENT};

/// How two faces meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Convexity {
    /// The material spans less than half a turn.
    Convex,
    /// It spans more.
    Concave,
    /// The faces are tangent.
    Smooth,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub span: Span,
    pub bounds: Bounds,
    pub corners: Option<[u32; 2]>,
    ends: Vec<CellId>,
    /// The faces on its left and on its right, seen from outside.
    pub faces: [usize; 2],
    /// How far the normal turns across it, in radians; positive if it is convex.
    pub turn: f64,
    /// Whether both faces can be one cutter's: it is concave, or smooth and curved with neither face bulging.
    pub is_hollow: bool,
}

impl Edge {
    pub fn new(cell: Cell, span: &Span) -> Self {
        let (ends, faces) = (
            cell.boundary().into_iter().map(Cell::id).collect(),
            [usize::MAX; 2],
        );
        Self {
            span: span.clone(),
            bounds: span.bounds(),
            corners: None,
            ends,
            faces,
            turn: 0.0,
            is_hollow: false,
        }
    }

    pub fn number_corners(edges: &mut [Self]) {
        let mut numbers = FxHashMap::default();
        for edge in edges {
            let mut number = |end: &CellId| {
                let next = numbers.len() as u32;
                *numbers.entry(*end).or_insert(next)
            };
            edge.corners = edge
                .ends
                .first()
                .zip(edge.ends.last())
                .map(|(first, last)| [number(first), number(last)]);
        }
    }

    pub fn measure(&mut self, faces: &[Face]) {
        let known = self.faces[0].min(self.faces[1]);
        self.faces = self
            .faces
            .map(|face| if face < faces.len() { face } else { known });
        let ((point, tangent), pair) = (self.span.witness(), self.faces.map(|face| &faces[face]));
        let [left, right] = pair.map(|face| face.normal(&point));
        self.turn = left.cross(&right).dot(&tangent).atan2(left.dot(&right));
        let curvatures = pair.map(|face| face.hollowness(&point, &left.cross(&tangent)));
        // At a cusp the normals are opposite, and only the curvatures tell a blade from a crack.
        if self.turn.abs() > PI - TANGENT && curvatures[0] + curvatures[1] != 0.0 {
            self.turn = self.turn.copysign(curvatures[0] + curvatures[1]);
        }
        let bends = [0, 1].map(|side| curvatures[side] * pair[side].area.sqrt());
        self.is_hollow = match self.convexity() {
            Convexity::Smooth => {
                bends.iter().all(|bend| *bend > -TANGENT)
                    && pair.iter().any(|face| !face.surface.is_plane())
            }
            convexity => convexity == Convexity::Concave,
        };
    }

    pub fn convexity(&self) -> Convexity {
        match self.turn {
            TANGENT.. => Convexity::Convex,
            turn if turn < -TANGENT => Convexity::Concave,
            _ => Convexity::Smooth,
        }
    }

    pub fn beyond(&self, face: usize) -> usize {
        self.faces[usize::from(self.faces[0] == face)]
    }

    /// Its direction, if it is straight.
    pub fn direction(&self) -> Option<Vector> {
        if let Curve::Line { direction, .. } = self.span.curve {
            Some(direction)
        } else {
            None
        }
    }

    /// Its ends, and points between them if it is curved.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        let turn = match self.span.curve {
            Curve::Line { .. } => 0.0,
            Curve::Conic(_) => self.span.end - self.span.start,
            _ => 2.0 * TAU,
        };
        let steps = (turn / SAMPLE_TURN) as usize + 1;
        (0..=steps).map(move |step| {
            self.span
                .curve
                .point(self.span.at(step as f64 / steps as f64))
        })
    }

    /// The greatest of `direction · p` along it.
    pub fn reach(&self, direction: &Vector) -> f64 {
        if self.span.is_straight() {
            return self
                .span
                .tip(true)
                .coords
                .dot(direction)
                .max(self.span.tip(false).coords.dot(direction));
        }
        self.span
            .placed(&Frame::about(Point::origin(), *direction).inverse())
            .tight_bounds()
            .max
            .z
    }
}
