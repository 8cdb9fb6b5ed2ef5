//! Outlines of lines and arcs in a plane. The region is on the left of its sides.

mod clip;

use std::f64::consts::{PI, TAU};

use locule_cells::Path;

pub use self::clip::{Cut, clip, crossings};
use crate::tolerance::{ALIGNED, CLOSED_ARC};

/// A point or a direction in the plane.
pub type Spot = nalgebra::Vector2<f64>;

pub fn spoke(angle: f64) -> Spot {
    Spot::new(angle.cos(), angle.sin())
}

pub fn bearing(way: &Spot) -> f64 {
    way.y.atan2(way.x)
}

/// `way`, a quarter turn anticlockwise.
pub fn left(way: &Spot) -> Spot {
    Spot::new(-way.y, way.x)
}

/// The shortest range that holds all of `angles`, anticlockwise. It is a whole turn if they leave no real gap.
pub fn covering(angles: impl Iterator<Item = f64>) -> [f64; 2] {
    let mut angles: Vec<f64> = angles.collect();
    angles.sort_by(f64::total_cmp);
    let gap = |k: usize| {
        if k == 0 {
            angles[0] + TAU - angles[angles.len() - 1]
        } else {
            angles[k] - angles[k - 1]
        }
    };
    match (0..angles.len()).max_by(|a, b| gap(*a).total_cmp(&gap(*b))) {
        Some(widest) if gap(widest) > CLOSED_ARC => {
            [angles[widest], angles[widest] + TAU - gap(widest)]
        }
        _ => [0.0, TAU],
    }
}

/// The half plane `normal · p ≤ offset`.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub normal: Spot,
    pub offset: f64,
}

impl Line {
    pub fn through(spot: &Spot, normal: Spot) -> Self {
        Self {
            normal,
            offset: normal.dot(spot),
        }
    }

    /// The one with this normal that just holds `spots`.
    pub fn holding(spots: &[Spot], normal: Spot) -> Self {
        Self {
            normal,
            offset: spots
                .iter()
                .map(|spot| normal.dot(spot))
                .fold(f64::NEG_INFINITY, f64::max),
        }
    }

    /// How far `spot` is outside.
    pub fn excess(&self, spot: &Spot) -> f64 {
        self.normal.dot(spot) - self.offset
    }

    /// Where it crosses `other`, unless they are parallel.
    pub fn crossing(&self, other: &Self) -> Option<Spot> {
        let sine = self.normal.perp(&other.normal);
        (sine.abs() > ALIGNED)
            .then(|| (left(&self.normal) * other.offset - left(&other.normal) * self.offset) / sine)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Circle {
    pub centre: Spot,
    pub radius: f64,
}

impl Circle {
    pub fn at(&self, angle: f64) -> Spot {
        self.centre + spoke(angle) * self.radius
    }

    pub fn arc(self, from: f64, sweep: f64, on: On) -> Side {
        Side {
            from: self.at(from),
            to: self.at(from + sweep),
            arc: Some((self, sweep)),
            on,
        }
    }

    pub fn outline(self, on: On) -> Vec<Side> {
        vec![self.arc(0.0, PI, on), self.arc(PI, PI, on)]
    }
}

/// What a side of a volume's outline lies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum On {
    /// The stock's outline, or beyond it.
    Stock,
    /// Nothing: the volume opens into another there.
    Lid,
    /// A wall of the part, by its place in the fence.
    Wall(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Side {
    pub from: Spot,
    pub to: Spot,
    /// Its circle, and how far it turns anticlockwise.
    pub arc: Option<(Circle, f64)>,
    pub on: On,
}

impl Side {
    pub fn straight(from: Spot, to: Spot, on: On) -> Self {
        Self {
            from,
            to,
            arc: None,
            on,
        }
    }

    /// The side that turns as far between other ends.
    pub fn moved(&self, from: Spot, to: Spot) -> Self {
        let bent = |(_, sweep): (Circle, f64)| {
            let centre = from.lerp(&to, 0.5) + left(&(to - from)) * (0.5 / (0.5 * sweep).tan());
            (
                Circle {
                    centre,
                    radius: (from - centre).norm(),
                },
                sweep,
            )
        };
        Self {
            from,
            to,
            arc: self.arc.map(bent),
            on: self.on,
        }
    }

    /// The piece between two fractions of it.
    pub fn piece(&self, start: f64, end: f64) -> Self {
        let arc = self
            .arc
            .map(|(circle, sweep)| (circle, sweep * (end - start)));
        Self {
            from: self.at(start),
            to: self.at(end),
            arc,
            on: self.on,
        }
    }

    pub fn reversed(&self) -> Self {
        Self {
            from: self.to,
            to: self.from,
            arc: self.arc.map(|(circle, sweep)| (circle, -sweep)),
            on: self.on,
        }
    }

    pub fn at(&self, fraction: f64) -> Spot {
        match self.arc {
            Some((circle, sweep)) => {
                circle.at(bearing(&(self.from - circle.centre)) + fraction * sweep)
            }
            None => self.from.lerp(&self.to, fraction),
        }
    }

    /// The unit normal on its right, which points out of the region.
    pub fn normal(&self, fraction: f64) -> Spot {
        match self.arc {
            Some((circle, sweep)) => {
                (self.at(fraction) - circle.centre) / circle.radius.copysign(sweep)
            }
            None => left(&(self.from - self.to)).normalize(),
        }
    }

    pub fn length(&self) -> f64 {
        self.arc
            .map_or((self.to - self.from).norm(), |(circle, sweep)| {
                circle.radius * sweep.abs()
            })
    }

    /// How far along it the foot of `spot` is. Beyond its ends, that is not between 0 and 1.
    pub fn fraction(&self, spot: &Spot) -> f64 {
        let Some((Circle { centre, .. }, sweep)) = self.arc else {
            return (spot - self.from).dot(&(self.to - self.from))
                / (self.to - self.from).norm_squared();
        };
        let (start, way) = (self.from - centre, spot - centre);
        (start.perp(&way).atan2(start.dot(&way)) * sweep.signum()).rem_euclid(TAU) / sweep.abs()
    }

    pub fn distance(&self, spot: &Spot) -> f64 {
        match (self.fraction(spot), self.arc) {
            (0.0..=1.0, Some((circle, _))) => ((spot - circle.centre).norm() - circle.radius).abs(),
            (fraction @ 0.0..=1.0, None) => (self.at(fraction) - spot).norm(),
            _ => (spot - self.from).norm().min((spot - self.to).norm()),
        }
    }

    /// The angle that it spans, seen from `spot`.
    fn winding(&self, spot: &Spot) -> f64 {
        let (from, to) = (self.from - spot, self.to - spot);
        let angle = from.perp(&to).atan2(from.dot(&to));
        match self.arc {
            Some((circle, sweep)) if (spot - circle.centre).norm() < circle.radius => {
                (angle * sweep.signum()).rem_euclid(TAU).copysign(sweep)
            }
            _ => angle,
        }
    }
}

pub fn polygon(corners: &[Spot], on: On) -> Vec<Side> {
    (0..corners.len())
        .map(|k| Side::straight(corners[k], corners[(k + 1) % corners.len()], on))
        .collect()
}

pub fn rectangle(x: [f64; 2], y: [f64; 2], on: On) -> Vec<Side> {
    polygon(
        &[(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| Spot::new(x[i], y[j])),
        on,
    )
}

/// The area within an outline; negative if it runs clockwise.
pub fn area(sides: &[Side]) -> f64 {
    let segment = |(circle, sweep): (Circle, f64)| circle.radius.powi(2) * (sweep - sweep.sin());
    0.5 * sides
        .iter()
        .map(|side| side.from.perp(&side.to) + side.arc.map_or(0.0, segment))
        .sum::<f64>()
}

/// Whether an outline goes around `spot`, either way.
pub fn encloses(sides: &[Side], spot: &Spot) -> bool {
    sides
        .iter()
        .map(|side| side.winding(spot))
        .sum::<f64>()
        .abs()
        > PI
}

/// The least and the greatest of `way · p` over some sides.
pub fn extent(sides: &[Side], way: &Spot) -> [f64; 2] {
    let summits = |side: &Side| {
        let tips = side.arc.map(|(circle, _)| {
            [-1.0, 1.0].map(|sign| circle.centre + way * (sign * circle.radius))
        });
        let side = *side;
        tips.into_iter()
            .flatten()
            .filter(move |tip| side.fraction(tip) < 1.0)
            .chain([side.from, side.to])
    };
    let heights = sides.iter().flat_map(summits).map(|spot| spot.dot(way));
    heights.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], height| {
        [low.min(height), high.max(height)]
    })
}

/// The corners of the convex hull of `spots`, anticlockwise.
pub fn hull(spots: &[Spot], slack: f64) -> Vec<Spot> {
    let mut spots = spots.to_vec();
    spots.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut corners: Vec<Spot> = Vec::new();
    for _ in 0..2 {
        let start = corners.len();
        for spot in &spots {
            while let [.., a, b] = corners[start..]
                && (b - a).perp(&(spot - a)) <= slack * (spot - a).norm()
            {
                corners.pop();
            }
            corners.push(*spot);
        }
        corners.pop();
        spots.reverse();
    }
    corners
}

/// An outline as a shape takes it, with `origin` moved to zero.
pub fn path(sides: &[Side], origin: &Spot) -> Path {
    let point = |side: &Side| {
        [
            side.from.x - origin.x,
            side.from.y - origin.y,
            side.arc.map_or(0.0, |(_, sweep)| (0.25 * sweep).tan()),
        ]
    };
    Path::from_iter(sides.iter().map(point))
}
