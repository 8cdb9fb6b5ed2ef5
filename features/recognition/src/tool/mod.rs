//! The shape of a volume: an outline that is drawn along an axis or turned about one.

mod clear;
mod motion;
mod sweep;

use std::f64::consts::TAU;

use locule_cells::{Feature, Nature, Profile, Shape};
use locule_geometry::planar::{self, Circle, Vector2};
use locule_geometry::{Bounds, Frame, Point};

pub use self::clear::Obstacles;
pub(crate) use self::motion::Motion;
pub use self::sweep::{Role, Sweep};
use crate::outline::{Segment, path};

#[derive(Clone, Debug)]
pub struct Tool {
    pub sweep: Sweep,
    /// Anticlockwise.
    pub outline: Vec<Segment>,
    /// Outlines within it that it leaves alone.
    pub islands: Vec<Vec<Segment>>,
    /// The heights, or the angles, between which it is swept.
    pub range: [f64; 2],
}

impl Tool {
    pub fn new(sweep: Sweep, outline: Vec<Segment>, range: [f64; 2]) -> Self {
        Self {
            sweep,
            outline,
            islands: Vec::new(),
            range,
        }
    }

    pub fn with_range(&self, range: [f64; 2]) -> Self {
        Self {
            range,
            ..self.clone()
        }
    }

    pub fn is_ring(&self) -> bool {
        self.sweep.is_turned && self.range[1] - self.range[0] >= TAU
    }

    /// Its sides, but for one on the axis of a ring, which makes no face.
    fn walls(&self, slack: f64) -> impl Iterator<Item = &Segment> {
        let on_axis = move |side: &Segment| {
            self.is_ring() && side.arc.is_none() && side.from.x.max(side.to.x) <= slack
        };
        self.outline
            .iter()
            .chain(self.islands.iter().flatten())
            .filter(move |side| !on_axis(side))
    }

    /// How far `point` is from its ends; negative beyond them.
    fn within_range(&self, point: &Point, spot: &Vector2) -> f64 {
        let ([low, high], level) = (self.range, self.sweep.level(point));
        if !self.sweep.is_turned {
            return (level - low).min(high - level);
        }
        let off_middle =
            ((level - 0.5 * (low + high) + 0.5 * TAU).rem_euclid(TAU) - 0.5 * TAU).abs();
        if self.is_ring() {
            f64::INFINITY
        } else {
            (0.5 * (high - low) - off_middle) * spot.x
        }
    }

    /// Whether `point` is inside by more than `depth`, or if that is negative, outside by less.
    pub fn holds(&self, point: &Point, depth: f64) -> bool {
        let spot = self.sweep.spot(point);
        if self.within_range(point, &spot) <= depth {
            return false;
        } else if self
            .walls(depth.abs())
            .any(|side| side.distance(&spot) <= depth.abs())
        {
            return depth < 0.0;
        }
        let spot = if self.sweep.is_turned {
            Vector2::new(spot.x.max(2.0 * depth.abs()), spot.y)
        } else {
            spot
        };
        planar::encloses(&self.outline, &spot)
            && !self
                .islands
                .iter()
                .any(|island| planar::encloses(island, &spot))
    }

    pub fn bounds(&self) -> Bounds {
        let [x, y] = [Vector2::x(), Vector2::y()].map(|way| planar::extent(&self.outline, &way));
        let [x, y, z] = if self.sweep.is_turned {
            [[-x[1], x[1]], [-x[1], x[1]], y]
        } else {
            [x, y, self.range]
        };
        Bounds::of(
            (0..8).map(|k| Bounds::at(self.sweep.frame.point(x[k & 1], y[k >> 1 & 1], z[k >> 2]))),
        )
    }

    pub fn disc(&self) -> Option<Circle> {
        let (circle, _) = self.outline[0].arc.filter(|_| !self.sweep.is_turned)?;
        self.outline
            .iter()
            .all(|side| side.arc.is_some_and(|arc| arc.0.centre == circle.centre))
            .then_some(circle)
    }

    /// The middle of its outline, or of a turned one the foot on the axis.
    fn anchor(&self) -> Vector2 {
        let [x, y] = [Vector2::x(), Vector2::y()].map(|way| planar::extent(&self.outline, &way));
        let middle = 0.5 * Vector2::new(x[0] + x[1], y[0] + y[1]);
        if self.sweep.is_turned {
            Vector2::new(0.0, y[0])
        } else {
            self.disc().map_or(middle, |disc| disc.centre)
        }
    }

    /// The frame of its shape.
    pub fn frame(&self) -> Frame {
        let (frame, origin) = (
            self.sweep.frame,
            self.sweep.point(&self.anchor(), self.range[0]),
        );
        if self.sweep.is_turned {
            Frame::new(origin, frame.z, frame.spoke(self.range[0]))
        } else {
            frame.at(origin)
        }
    }

    pub fn feature(&self, name: &str, nature: Nature) -> Feature {
        let (anchor, length) = (self.anchor(), self.range[1] - self.range[0]);
        let loops = [&self.outline].into_iter().chain(&self.islands);
        let profile = Profile(loops.map(|sides| path(sides, &anchor)).collect());
        let shape = match self.disc() {
            Some(disc) if profile.0.len() == 1 => Shape::cylinder(disc.radius, length),
            _ if self.sweep.is_turned => Shape::revolve(profile, length.to_degrees().min(360.0)),
            _ => Shape::extrude(profile, length),
        };
        let (mut feature, frame) = (Feature::new(name, nature, shape), self.frame());
        (feature.origin, feature.z, feature.x) = (frame.origin, frame.z, Some(frame.x));
        feature
    }
}
