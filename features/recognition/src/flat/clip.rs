//! Cuts a convex outline down to what a wall leaves free.
//!
//! The sides are broken where they meet the wall, the pieces beyond it are dropped, and each gap is bridged along it.

use std::f64::consts::TAU;

use super::{Circle, Line, On, Side, Spot, bearing};

/// What a wall leaves free.
#[derive(Clone, Copy, Debug)]
pub enum Cut {
    Line(Line),
    /// The inside of a circle. With a range of bearings, only what is beyond that arc is cut off; the tangents at its
    /// ends have been cut along already.
    Circle(Circle, Option<[f64; 2]>),
    /// What is inside either of two lines, which meet at a ridge. The second is on the wall after the first.
    Ridge([Line; 2], Spot),
}

/// Where a line meets a circle; the nearest point if it only touches.
fn line_and_circle(line: &Line, circle: &Circle, slack: f64) -> Vec<Spot> {
    let gap = line.excess(&circle.centre);
    let (foot, clearance) = (circle.centre - line.normal * gap, gap.abs() - circle.radius);
    if clearance >= -slack {
        return (clearance <= slack).then_some(foot).into_iter().collect();
    }
    let half = super::left(&line.normal) * (circle.radius.powi(2) - gap * gap).sqrt();
    vec![foot - half, foot + half]
}

fn on_line(side: &Side, line: &Line, slack: f64) -> Vec<Spot> {
    if let Some((circle, _)) = side.arc {
        return line_and_circle(line, &circle, slack);
    }
    let (first, last) = (line.excess(&side.from), line.excess(&side.to));
    (first * last < 0.0)
        .then(|| side.at(first / (first - last)))
        .into_iter()
        .collect()
}

/// Points that include those where two sides cross or touch. They may be beyond the ends of either.
pub fn crossings(side: &Side, other: &Side, slack: f64) -> Vec<Spot> {
    let line = || Cut::Line(Line::through(&other.from, other.normal(0.0)));
    other
        .arc
        .map_or_else(line, |(circle, _)| Cut::Circle(circle, None))
        .breaks(side, slack)
}

impl Cut {
    /// How far `spot` is beyond it.
    pub fn excess(&self, spot: &Spot) -> f64 {
        match self {
            Self::Line(line) => line.excess(spot),
            Self::Ridge([first, second], _) => first.excess(spot).min(second.excess(spot)),
            Self::Circle(circle, Some([from, to]))
                if (bearing(&(spot - circle.centre)) - from).rem_euclid(TAU) > to - from =>
            {
                f64::NEG_INFINITY
            }
            Self::Circle(circle, _) => (spot - circle.centre).norm() - circle.radius,
        }
    }

    fn breaks(&self, side: &Side, slack: f64) -> Vec<Spot> {
        match (self, side.arc) {
            (Self::Line(line), _) => on_line(side, line, slack),
            (Self::Ridge(lines, _), _) => lines
                .iter()
                .flat_map(|line| on_line(side, line, slack))
                .collect(),
            (Self::Circle(circle, _), None) => {
                line_and_circle(&Line::through(&side.from, side.normal(0.0)), circle, slack)
            }
            (Self::Circle(circle, _), Some((own, _))) => {
                let (apart, way) = (
                    (circle.centre - own.centre).norm(),
                    circle.centre - own.centre,
                );
                let along = 0.5 * (apart + (own.radius.powi(2) - circle.radius.powi(2)) / apart);
                let chord = Line::through(&(own.centre + way * (along / apart)), way / apart);
                if apart > slack {
                    line_and_circle(&chord, &own, slack)
                } else {
                    Vec::new()
                }
            }
        }
    }

    fn bridge(&self, from: Spot, to: Spot, on: On) -> Vec<Side> {
        match (self, on) {
            (Self::Circle(circle, _), _) => {
                let sweep = (bearing(&(to - circle.centre)) - bearing(&(from - circle.centre)))
                    .rem_euclid(TAU);
                vec![Side {
                    from,
                    to,
                    arc: Some((*circle, sweep)),
                    on,
                }]
            }
            (Self::Ridge([first, _], ridge), On::Wall(wall)) => {
                let starts = usize::from(first.excess(&from).abs() > first.excess(&to).abs());
                vec![
                    Side::straight(from, *ridge, On::Wall(wall + starts)),
                    Side::straight(*ridge, to, On::Wall(wall + 1 - starts)),
                ]
            }
            _ => vec![Side::straight(from, to, on)],
        }
    }
}

/// What `cut` leaves of an outline. The new sides are `on` it. Pieces shorter than `slack` are dropped.
pub fn clip(sides: &[Side], cut: &Cut, on: On, slack: f64) -> Vec<Side> {
    let mut kept: Vec<Side> = Vec::new();
    for side in sides {
        let margin = slack / side.length();
        let inner = |fraction: &f64| (margin..1.0 - margin).contains(fraction);
        let mut marks: Vec<f64> = cut
            .breaks(side, slack)
            .iter()
            .map(|spot| side.fraction(spot))
            .filter(inner)
            .collect();
        marks.extend([0.0, 1.0]);
        marks.sort_by(f64::total_cmp);
        let mut open: Option<f64> = None;
        for pair in marks.windows(2) {
            let excess = |share: f64| cut.excess(&side.at(pair[0] + share * (pair[1] - pair[0])));
            if excess(0.25).min(excess(0.75)) >= -slack || excess(0.5) > slack {
                open = None;
                continue;
            } else if open.is_some() {
                kept.pop();
            }
            kept.push(side.piece(*open.get_or_insert(pair[0]), pair[1]));
        }
    }
    if let (Cut::Circle(circle, None), true) = (cut, kept.is_empty()) {
        return if super::encloses(sides, &circle.centre) {
            circle.outline(on)
        } else {
            kept
        };
    }
    let mut joined = Vec::with_capacity(kept.len() + 2);
    for (index, side) in kept.iter().enumerate() {
        let next = kept[(index + 1) % kept.len()].from;
        joined.push(*side);
        if (next - side.to).norm() > slack {
            joined.extend(cut.bridge(side.to, next, on));
        }
    }
    joined
}
