//! Plane regions of lines and arcs, with their booleans and offsets.
//!
//! Both are one routine. Some curves that are known to hold the result's outline are broken wherever they meet, a test
//! keeps the pieces that are on it, and those are linked into loops.

use locule_recognition::raw::{Circle, On, Side, Spot, area, crossings, encloses, extent};

use crate::tolerance::{BESIDE, TANGENT};

/// Loops with the region on their left.
#[derive(Clone, Debug, Default)]
pub(crate) struct Region(pub Vec<Vec<Side>>);

type Box2 = [[f64; 2]; 2];

fn box_of(sides: &[Side]) -> Box2 {
    [Spot::x(), Spot::y()].map(|way| extent(sides, &way))
}

fn overlap(a: &Box2, b: &Box2, margin: f64) -> bool {
    (0..2).all(|axis| a[axis][0] <= b[axis][1] + margin && b[axis][0] <= a[axis][1] + margin)
}

fn pieces(soup: &[Side], slack: f64) -> Vec<Side> {
    let (boxes, mut pieces): (Vec<Box2>, _) = (
        soup.iter().map(|side| box_of(&[*side])).collect(),
        Vec::new(),
    );
    for (index, side) in soup
        .iter()
        .enumerate()
        .filter(|(_, side)| side.length() > slack)
    {
        let (margin, mut marks) = (slack / side.length(), vec![0.0]);
        for other in (0..soup.len())
            .filter(|other| *other != index && overlap(&boxes[index], &boxes[*other], slack))
            .map(|other| &soup[other])
        {
            let meeting = crossings(side, other, slack)
                .into_iter()
                .filter(|spot| other.distance(spot) <= slack);
            marks.extend(
                meeting
                    .chain([other.from, other.to])
                    .filter(|spot| side.distance(spot) <= slack)
                    .map(|spot| side.fraction(&spot)),
            );
        }
        marks.retain(|mark| (0.0..1.0 - margin).contains(mark));
        marks.sort_by(f64::total_cmp);
        marks.dedup_by(|later, kept| *later - *kept <= margin);
        marks.push(1.0);
        pieces.extend(marks.windows(2).map(|pair| side.piece(pair[0], pair[1])));
    }
    pieces
}

/// One side for two that follow each other on one line or circle, up to half a turn.
fn joined(first: &Side, second: &Side, slack: f64) -> Option<Side> {
    let whole = Side {
        to: second.to,
        ..*first
    };
    match (first.arc, second.arc) {
        (None, None) => (whole.distance(&first.to) <= 0.01 * slack).then_some(whole),
        (Some((a, one)), Some((b, other))) => {
            let is_same = (a.centre - b.centre).norm() + (a.radius - b.radius).abs() <= slack
                && one * other > 0.0;
            (is_same && (one + other).abs() < 5.0).then_some(Side {
                arc: Some((a, one + other)),
                ..whole
            })
        }
        _ => None,
    }
}

/// The loops that some pieces form. A run that leads nowhere is dropped if it is a speck, and else there is no result.
fn linked(mut pieces: Vec<Side>, slack: f64) -> Option<Region> {
    let (near, mut loops) = (
        |a: &Spot, b: &Spot| (a - b).norm() <= BESIDE * slack,
        Vec::new(),
    );
    let mut kept: Vec<Side> = Vec::new();
    pieces.retain(|piece| {
        let is_new = !kept.iter().any(|known| {
            near(&known.from, &piece.from)
                && near(&known.to, &piece.to)
                && near(&known.at(0.5), &piece.at(0.5))
        });
        kept.push(*piece);
        is_new
    });
    while let Some(first) = pieces.pop() {
        let mut ring = vec![first];
        while let Some(&last) = ring.last().filter(|last| !near(&last.to, &first.from)) {
            let turn = |next: &Side| {
                last.normal(0.99)
                    .perp(&next.normal(0.01))
                    .atan2(last.normal(0.99).dot(&next.normal(0.01)))
            };
            let leaving = (0..pieces.len()).filter(|next| near(&pieces[*next].from, &last.to));
            let Some(next) = leaving.max_by(|a, b| turn(&pieces[*a]).total_cmp(&turn(&pieces[*b])))
            else {
                (last.length() < slack / TANGENT).then_some(())?;
                ring.pop();
                continue;
            };
            ring.push(pieces.swap_remove(next));
        }
        ring.dedup_by(|second, first| {
            joined(first, second, slack)
                .map(|whole| *first = whole)
                .is_some()
        });
        if let Some(whole) = (ring.len() > 2)
            .then(|| joined(&ring[ring.len() - 1], &ring[0], slack))
            .flatten()
        {
            ring.pop();
            ring[0] = whole;
        }
        let around: f64 = ring.iter().map(Side::length).sum();
        loops.extend((area(&ring).abs() > slack * around).then_some(ring));
    }
    Some(Region(loops))
}

impl Region {
    /// What is within one outline, whichever way that runs.
    pub fn within(sides: Vec<Side>) -> Self {
        Self(vec![if area(&sides) >= 0.0 {
            sides
        } else {
            sides.iter().rev().map(Side::reversed).collect()
        }])
    }

    /// This region, less one that is wholly inside it.
    pub fn with_hole(mut self, sides: Vec<Side>) -> Self {
        self.0.push(
            Self::within(sides).0[0]
                .iter()
                .rev()
                .map(Side::reversed)
                .collect(),
        );
        self
    }

    pub fn sides(&self) -> impl Iterator<Item = &Side> + Clone {
        self.0.iter().flatten()
    }

    pub fn area(&self) -> f64 {
        self.0.iter().map(|sides| area(sides)).sum()
    }

    pub fn perimeter(&self) -> f64 {
        self.sides().map(Side::length).sum()
    }

    pub fn bounds(&self) -> Box2 {
        box_of(&self.0.concat())
    }

    pub fn contains(&self, spot: &Spot) -> bool {
        self.0.iter().filter(|sides| encloses(sides, spot)).count() % 2 == 1
    }

    /// Where `test` holds of which of some regions a point is in. The result has to lie within the first.
    pub fn combine(
        regions: &[&Self],
        slack: f64,
        test: impl Fn(&dyn Fn(usize) -> bool) -> bool,
    ) -> Option<Self> {
        let boxes: Vec<Box2> = regions.iter().map(|region| region.bounds()).collect();
        let soup: Vec<Side> = regions
            .iter()
            .flat_map(|region| region.sides())
            .filter(|side| overlap(&box_of(&[**side]), &boxes[0], slack))
            .copied()
            .collect();
        let holds = |spot: Spot| {
            let has = |index: usize| {
                overlap(&boxes[index], &[[spot.x; 2], [spot.y; 2]], 0.0)
                    && regions[index].contains(&spot)
            };
            has(0) && test(&has)
        };
        let bounding = |piece: Side| {
            let (middle, out) = (piece.at(0.5), piece.normal(0.5) * (BESIDE * slack));
            match (holds(middle - out), holds(middle + out)) {
                (true, false) => Some(piece),
                (false, true) => Some(piece.reversed()),
                _ => None,
            }
        };
        linked(
            pieces(&soup, slack)
                .into_iter()
                .filter_map(bounding)
                .collect(),
            slack,
        )
    }

    pub fn intersection(&self, other: &Self, slack: f64) -> Option<Self> {
        Self::combine(&[self, other], slack, |has| has(1))
    }

    /// This region with its outline moved outwards by `distance`, or inwards if that is negative.
    pub fn offset(&self, distance: f64, slack: f64) -> Option<Self> {
        let mut soup = Vec::new();
        for (side, next) in self
            .0
            .iter()
            .flat_map(|sides| sides.iter().zip(sides.iter().cycle().skip(1)))
        {
            let [start, end, onward] = [side.normal(0.0), side.normal(1.0), next.normal(0.0)];
            let arc = side.arc.map(|(circle, sweep)| {
                (
                    Circle {
                        radius: circle.radius + distance * sweep.signum(),
                        ..circle
                    },
                    sweep,
                )
            });
            if arc.is_none_or(|(circle, _)| circle.radius > slack) {
                soup.push(Side {
                    from: side.from + start * distance,
                    to: side.to + end * distance,
                    arc,
                    on: side.on,
                });
            }
            // Around a cusp, the turn is taken on the side that the outline moves to.
            let turn = end.perp(&onward).atan2(end.dot(&onward));
            let turn = if turn.abs() > std::f64::consts::PI - TANGENT {
                turn.abs().copysign(distance)
            } else {
                turn
            };
            if turn * distance > slack {
                let arc = Some((
                    Circle {
                        centre: side.to,
                        radius: distance.abs(),
                    },
                    turn,
                ));
                soup.push(Side {
                    from: side.to + end * distance,
                    to: side.to + onward * distance,
                    arc,
                    on: On::Lid,
                });
            }
        }
        let is_clear = |piece: &Side| {
            let spots = [0.0, 0.5, 1.0].map(|fraction| piece.at(fraction));
            let beyond = |spot: &Spot, margin: f64| {
                self.sides()
                    .all(|side| side.distance(spot) >= distance.abs() - margin)
            };
            beyond(&spots[1], 0.25 * slack)
                && beyond(&spots[0], slack)
                && beyond(&spots[2], slack)
                && self.contains(&spots[1]) == (distance < 0.0)
        };
        let mut kept = pieces(&soup, slack);
        kept.retain(is_clear);
        // Where the region is just as wide as the offset takes away, two pieces run along each other.
        let is_paired = |piece: &Side| {
            kept.iter().any(|other| {
                (other.at(0.5) - piece.at(0.5)).norm() <= slack
                    && other.normal(0.5).dot(&piece.normal(0.5)) < 0.0
            })
        };
        linked(
            kept.iter()
                .filter(|piece| !is_paired(piece))
                .copied()
                .collect(),
            slack,
        )
    }

    /// What a disc of `radius` covers while it stays `stock` away from the outline.
    pub fn swept(&self, radius: f64, stock: f64, slack: f64) -> Option<Self> {
        self.offset(-radius - stock, slack)?.offset(radius, slack)
    }

    /// Its connected pieces, each with its outer loop first.
    pub fn components(self) -> Vec<Self> {
        let (mut outer, holes): (Vec<_>, Vec<_>) =
            self.0.into_iter().partition(|sides| area(sides) > 0.0);
        outer.sort_by(|a, b| area(a).total_cmp(&area(b)));
        let mut pieces: Vec<Self> = outer.into_iter().map(|sides| Self(vec![sides])).collect();
        for hole in holes {
            if let Some(piece) = pieces
                .iter_mut()
                .find(|piece| encloses(&piece.0[0], &hole[0].at(0.5)))
            {
                piece.0.push(hole);
            }
        }
        pieces.reverse();
        pieces
    }
}
