//! Closes a fence: with the stock where it can reach that far, and elsewhere with lids.
//!
//! A convex cut holds the convex hull of the faces that it made, so lids that hug those faces always give free space.
//! Each lid is then taken away if the space stays free.

use std::f64::consts::TAU;

use super::{Fence, Search};
use crate::flat::{self, Cut, Line, On, Spot, bearing};
use crate::tolerance::{ALIGNED, THIN};
use crate::tool::{Sweep, Tool};

/// A side of the faces' convex hull gets a lid if it is at least this part of the longest.
const SHORTEST_CHORD: f64 = 0.05;

/// What is at one end of a prism.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Floor,
    /// It reaches the outside of the stock.
    Open,
    /// It opens into another volume.
    Lid,
}

/// A fence, and the free space within it.
#[derive(Clone, Debug)]
pub(crate) struct Fit {
    pub fence: Fence,
    pub tool: Tool,
    pub ends: [End; 2],
}

#[derive(Clone, Default)]
pub(super) struct Lids {
    /// Those across the corners of the hull, and those that are square to the walls.
    chords: Vec<Line>,
    square: Vec<Line>,
    ends: [Option<f64>; 2],
}

impl Search<'_> {
    /// The stock's extent across the sweep, and along it.
    pub(crate) fn room(&self, sweep: &Sweep) -> ([[f64; 2]; 2], [f64; 2]) {
        let frame = &sweep.frame;
        let [x, y, z] =
            [frame.x, frame.y, frame.z].map(|axis| self.hull.extent(&frame.origin, &axis));
        if !sweep.is_turned {
            return ([x, y], z);
        }
        // The margin keeps a ring from just touching the corners of a box.
        let farthest = Spot::new(x[1].max(-x[0]), y[1].max(-y[0]));
        (
            [
                [
                    0.0,
                    if self.is_spindle(sweep) {
                        farthest.x
                    } else {
                        1.125 * farthest.norm()
                    },
                ],
                z,
            ],
            [0.0, TAU],
        )
    }

    /// Whether the stock is a cylinder about the sweep's axis.
    pub(crate) fn is_spindle(&self, sweep: &Sweep) -> bool {
        let ends = [0.0, self.hull.size.z]
            .map(|height| sweep.frame.local(&self.hull.frame.point(0.0, 0.0, height)));
        self.hull.is_round && ends.iter().all(|end| end.xy().norm() <= self.part.slack)
    }

    /// The heights between which some faces lie.
    pub(crate) fn heights(&self, sweep: &Sweep, faces: &[usize]) -> [f64; 2] {
        let base = sweep.frame.origin.coords.dot(&sweep.frame.z);
        self.part
            .extent(faces.iter().copied(), &sweep.frame.z)
            .map(|height| height - base)
    }

    pub(super) fn tool(&self, fence: &Fence, lids: &Lids) -> Option<Tool> {
        let (([x, y], reach), slack) = (self.room(&fence.sweep), self.part.slack);
        // A disc is left whole, for a simpler shape.
        let start = match fence.disc().filter(|_| !fence.sweep.is_turned) {
            Some(disc) => {
                [0, 1].map(|axis| [-2.0, 2.0].map(|side| disc.centre[axis] + side * disc.radius))
            }
            None => [x, y],
        };
        let cuts = lids
            .square
            .iter()
            .chain(&lids.chords)
            .map(|line| (Cut::Line(*line), On::Lid))
            .chain(fence.cuts.iter().copied());
        let outline = cuts.fold(
            flat::rectangle(start[0], start[1], On::Stock),
            |sides, (cut, on)| flat::clip(&sides, &cut, on, slack),
        );
        let range = [0, 1].map(|end| fence.floors[end].or(lids.ends[end]).unwrap_or(reach[end]));
        let is_whole =
            outline.len() >= 2 && flat::area(&outline) > 0.0 && range[1] - range[0] > slack;
        let within = |ridge: Spot| {
            (0..2).all(|axis| {
                start[axis][0] + slack < ridge[axis] && ridge[axis] < start[axis][1] - slack
            })
        };
        let islands = fence
            .islands
            .iter()
            .map(|island| island.1.clone())
            .collect();
        (is_whole && fence.ridge().is_none_or(within)).then(|| Tool {
            islands,
            ..Tool::new(fence.sweep, outline, range)
        })
    }

    fn tightest(&self, fence: &Fence) -> Lids {
        let (sweep, thin) = (&fence.sweep, THIN * self.part.size);
        let all = [&fence.faces[..], &fence.fillets].concat();
        let fillets = fence
            .fillets
            .iter()
            .flat_map(|face| &self.part.faces[*face].points)
            .map(|point| sweep.spot(point));
        let mut spots: Vec<Spot> = fence
            .spots
            .iter()
            .copied()
            .chain(fillets)
            .chain(fence.ridge())
            .collect();
        let has_inner_wall = fence.lines().any(|(_, line)| line.normal.x < -ALIGNED);
        if sweep.is_turned && !has_inner_wall {
            spots.extend(
                spots
                    .iter()
                    .map(|spot| Spot::new(0.0, spot.y))
                    .collect::<Vec<_>>(),
            );
        }
        let is_walled = |way: &Spot| {
            fence
                .walls
                .iter()
                .any(|wall| match (wall.line(), wall.circle()) {
                    (Some(line), _) => line.normal.dot(way) >= ALIGNED.cos(),
                    (_, circle) => {
                        circle
                            .map(|circle| wall.seen(&circle))
                            .is_some_and(|[from, to]| {
                                (bearing(way) - from + ALIGNED).rem_euclid(TAU)
                                    <= to - from + 2.0 * ALIGNED
                            })
                    }
                })
        };
        let lid = |way: Spot| {
            let (mut line, back) = (Line::holding(&spots, way), Line::holding(&spots, -way));
            if !sweep.is_turned || way.x.abs() <= ALIGNED {
                let plane = sweep.plane(0.0);
                let across = plane.vector(way.x, way.y, 0.0);
                line.offset = self.part.extent(all.iter().copied(), &across)[1]
                    - plane.origin.coords.dot(&across);
                line.offset = fence
                    .ridge()
                    .map_or(line.offset, |ridge| line.offset.max(ridge.dot(&way) + thin));
            }
            Line {
                offset: line.offset.max(thin - back.offset),
                ..line
            }
        };
        let main = fence.lines().next().filter(|(_, line)| {
            !sweep.is_turned
                && (fence.walls.len() == 1
                    || fence.lines().all(|other| {
                        line.normal
                            .dot(&other.1.normal)
                            .powi(2)
                            .min(line.normal.perp(&other.1.normal).powi(2))
                            <= ALIGNED.powi(2)
                    }))
        });
        let main = main.map_or(Spot::x(), |(_, line)| line.normal);
        let mut ways = vec![main, flat::left(&main), -main, -flat::left(&main)];
        let square = ways
            .iter()
            .filter(|way| !is_walled(way))
            .map(|way| lid(*way))
            .collect();
        let corners = flat::polygon(&flat::hull(&spots, self.part.slack), On::Lid);
        let longest = corners.iter().map(|side| side.length()).fold(0.0, f64::max);
        let mut chords = Vec::new();
        for way in corners
            .iter()
            .filter(|side| side.length() > SHORTEST_CHORD * longest)
            .map(|side| side.normal(0.0))
        {
            if !is_walled(&way)
                && ways.iter().all(|known| known.dot(&way) < ALIGNED.cos())
                && fence.ridge().is_none()
            {
                ways.push(way);
                chords.push(lid(way));
            }
        }
        let [low, high] = self.heights(sweep, &all);
        let ends = [Some(low.min(high - thin)), Some(high.max(low + thin))]
            .map(|end| end.filter(|_| !sweep.is_turned));
        Lids {
            chords,
            square,
            ends,
        }
    }

    fn free_tool(&self, fence: &Fence, lids: &Lids) -> Option<Tool> {
        self.tool(fence, lids)
            .filter(|tool| self.obstacles.is_clear(tool, &fence.fillets))
    }

    /// The largest free space within `fence`, if its faces have free space between them at all.
    pub(super) fn close(&self, fence: Fence) -> Option<Fit> {
        let mut lids = Lids::default();
        let tool = self.free_tool(&fence, &lids).or_else(|| {
            lids = self.tightest(&fence);
            let mut tool = self.free_tool(&fence, &lids)?;
            let (chords, square) = (lids.chords.len(), lids.square.len());
            let mut relax = |change: &dyn Fn(&mut Lids)| {
                let mut fewer = lids.clone();
                change(&mut fewer);
                let count = |lids: &Lids| {
                    lids.chords.len() + lids.square.len() + lids.ends.iter().flatten().count()
                };
                if let Some(larger) = (count(&fewer) < count(&lids))
                    .then(|| self.free_tool(&fence, &fewer))
                    .flatten()
                {
                    (lids, tool) = (fewer, larger);
                }
            };
            relax(&|lids| lids.chords.clear());
            (0..2)
                .filter(|end| fence.floors[*end].is_none())
                .for_each(|end| relax(&|lids| lids.ends[end] = None));
            (0..square)
                .rev()
                .for_each(|k| relax(&|lids| _ = lids.square.remove(k)));
            (0..chords).rev().for_each(|k| {
                relax(&|lids| _ = (k < lids.chords.len()).then(|| lids.chords.remove(k)))
            });
            Some(tool)
        })?;
        let end = |end: usize| match (fence.floors[end], lids.ends[end]) {
            (Some(_), _) => End::Floor,
            (_, Some(_)) => End::Lid,
            _ => End::Open,
        };
        Some(Fit {
            ends: [0, 1].map(end),
            fence,
            tool,
        })
    }

    /// Whether a volume is only the thin layer that a single face was given.
    pub(super) fn is_film(&self, tool: &Tool) -> bool {
        let (thin, around) = (
            THIN * self.part.size,
            tool.outline.iter().map(|side| side.length()).sum::<f64>(),
        );
        let is_thin = |thickness: f64| (thickness - thin).abs() <= 0.1 * thin;
        is_thin(2.0 * flat::area(&tool.outline) / around)
            || !tool.sweep.is_turned && is_thin(tool.range[1] - tool.range[0])
    }
}
