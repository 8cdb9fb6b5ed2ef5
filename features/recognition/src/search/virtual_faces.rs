//! Closes a volume where its bounding walls leave it open: with the stock where it can reach that
//! far, and elsewhere with virtual faces.
//!
//! A convex cut holds the convex hull of the faces that it made, so virtual faces on that hull
//! always enclose free space. Each is then removed if the space stays free without it.

use std::f64::consts::TAU;

use locule_geometry::planar::{self, Limit, Line, Vector2, bearing};

use super::{BoundingWalls, Search};
use crate::outline::On;
use crate::tolerance::{ALIGNED, THIN};
use crate::tool::{Sweep, Tool};

/// A side of the faces' convex hull gets a virtual face if it is at least this part of the longest.
const SHORTEST_CHORD: f64 = 0.05;

/// What is at one end of a prism.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Floor,
    /// It reaches the outside of the stock.
    Open,
    /// It opens into another volume.
    VirtualFace,
}

/// Bounding walls, and the free space within them.
#[derive(Clone, Debug)]
pub(crate) struct Fit {
    pub bounding: BoundingWalls,
    pub tool: Tool,
    pub ends: [End; 2],
}

/// The planes that close a volume where no face of the part does.
#[derive(Clone, Default)]
pub(super) struct VirtualFaces {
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
        let farthest = Vector2::new(x[1].max(-x[0]), y[1].max(-y[0]));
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

    pub(super) fn tool(
        &self,
        bounding: &BoundingWalls,
        virtual_faces: &VirtualFaces,
    ) -> Option<Tool> {
        let (([x, y], reach), slack) = (self.room(&bounding.sweep), self.part.slack);
        // A disc is left whole, for a simpler shape.
        let start = match bounding.disc().filter(|_| !bounding.sweep.is_turned) {
            Some(disc) => {
                [0, 1].map(|axis| [-2.0, 2.0].map(|side| disc.centre[axis] + side * disc.radius))
            }
            None => [x, y],
        };
        let mut outline = planar::rectangle(start[0], start[1], On::Stock);
        for line in virtual_faces.square.iter().chain(&virtual_faces.chords) {
            outline = planar::clip(&outline, &Limit::HalfPlane(*line, On::VirtualFace), slack);
        }
        for limit in &bounding.limits {
            outline = planar::clip(&outline, limit, slack);
        }
        let range = [0, 1].map(|end| {
            bounding.floors[end]
                .or(virtual_faces.ends[end])
                .unwrap_or(reach[end])
        });
        let is_whole =
            outline.len() >= 2 && planar::area(&outline) > 0.0 && range[1] - range[0] > slack;
        let within = |ridge: Vector2| {
            (0..2).all(|axis| {
                start[axis][0] + slack < ridge[axis] && ridge[axis] < start[axis][1] - slack
            })
        };
        let islands = bounding
            .islands
            .iter()
            .map(|island| island.1.clone())
            .collect();
        (is_whole && bounding.ridge().is_none_or(within)).then(|| Tool {
            islands,
            ..Tool::new(bounding.sweep, outline, range)
        })
    }

    /// The virtual faces that enclose the bounding walls most closely.
    fn tightest(&self, bounding: &BoundingWalls) -> VirtualFaces {
        let (sweep, thin) = (&bounding.sweep, THIN * self.part.size);
        let all = [&bounding.faces[..], &bounding.fillets].concat();
        let fillets = bounding
            .fillets
            .iter()
            .flat_map(|face| &self.part.faces[*face].points)
            .map(|point| sweep.spot(point));
        let mut spots: Vec<Vector2> = bounding
            .spots
            .iter()
            .copied()
            .chain(fillets)
            .chain(bounding.ridge())
            .collect();
        let has_inner_wall = bounding.lines().any(|(_, line)| line.normal.x < -ALIGNED);
        if sweep.is_turned && !has_inner_wall {
            spots.extend(
                spots
                    .iter()
                    .map(|spot| Vector2::new(0.0, spot.y))
                    .collect::<Vec<_>>(),
            );
        }
        let is_walled = |way: &Vector2| {
            bounding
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
        let virtual_face = |way: Vector2| {
            let (mut line, back) = (Line::holding(&spots, way), Line::holding(&spots, -way));
            if !sweep.is_turned || way.x.abs() <= ALIGNED {
                let plane = sweep.plane(0.0);
                let across = plane.vector(way.x, way.y, 0.0);
                line.offset = self.part.extent(all.iter().copied(), &across)[1]
                    - plane.origin.coords.dot(&across);
                line.offset = bounding
                    .ridge()
                    .map_or(line.offset, |ridge| line.offset.max(ridge.dot(&way) + thin));
            }
            Line {
                offset: line.offset.max(thin - back.offset),
                ..line
            }
        };
        let main = bounding.lines().next().filter(|(_, line)| {
            !sweep.is_turned
                && (bounding.walls.len() == 1
                    || bounding.lines().all(|other| {
                        line.normal
                            .dot(&other.1.normal)
                            .powi(2)
                            .min(line.normal.perp(&other.1.normal).powi(2))
                            <= ALIGNED.powi(2)
                    }))
        });
        let main = main.map_or(Vector2::x(), |(_, line)| line.normal);
        let mut ways = vec![main, planar::left(&main), -main, -planar::left(&main)];
        let square = ways
            .iter()
            .filter(|way| !is_walled(way))
            .map(|way| virtual_face(*way))
            .collect();
        let corners = planar::polygon(&planar::hull(&spots, self.part.slack), On::VirtualFace);
        let longest = corners.iter().map(|side| side.length()).fold(0.0, f64::max);
        let mut chords = Vec::new();
        for way in corners
            .iter()
            .filter(|side| side.length() > SHORTEST_CHORD * longest)
            .map(|side| side.normal(0.0))
        {
            if !is_walled(&way)
                && ways.iter().all(|known| known.dot(&way) < ALIGNED.cos())
                && bounding.ridge().is_none()
            {
                ways.push(way);
                chords.push(virtual_face(way));
            }
        }
        let [low, high] = self.heights(sweep, &all);
        let ends = [Some(low.min(high - thin)), Some(high.max(low + thin))]
            .map(|end| end.filter(|_| !sweep.is_turned));
        VirtualFaces {
            chords,
            square,
            ends,
        }
    }

    fn free_tool(&self, bounding: &BoundingWalls, virtual_faces: &VirtualFaces) -> Option<Tool> {
        self.tool(bounding, virtual_faces)
            .filter(|tool| self.obstacles.is_clear(tool, &bounding.fillets))
    }

    /// Removes each of `faces` without which the space stays free, and returns that space. It is
    /// `None` if the space is not free even with all of them.
    fn loosen(&self, bounding: &BoundingWalls, faces: &mut VirtualFaces) -> Option<Tool> {
        let mut tool = self.free_tool(bounding, faces)?;
        let mut try_fewer = |faces: &mut VirtualFaces, fewer: VirtualFaces| {
            if let Some(larger) = self.free_tool(bounding, &fewer) {
                *faces = fewer;
                tool = larger;
            }
        };
        // Usually no chord is needed, and one test shows that.
        if !faces.chords.is_empty() {
            let mut fewer = faces.clone();
            fewer.chords.clear();
            try_fewer(faces, fewer);
        }
        for end in 0..2 {
            if bounding.floors[end].is_none() && faces.ends[end].is_some() {
                let mut fewer = faces.clone();
                fewer.ends[end] = None;
                try_fewer(faces, fewer);
            }
        }
        for index in (0..faces.square.len()).rev() {
            let mut fewer = faces.clone();
            fewer.square.remove(index);
            try_fewer(faces, fewer);
        }
        for index in (0..faces.chords.len()).rev() {
            let mut fewer = faces.clone();
            fewer.chords.remove(index);
            try_fewer(faces, fewer);
        }
        Some(tool)
    }

    /// The largest free space within `bounding`, if its faces have free space between them at all.
    pub(super) fn close(&self, bounding: BoundingWalls) -> Option<Fit> {
        let mut virtual_faces = VirtualFaces::default();
        let tool = match self.free_tool(&bounding, &virtual_faces) {
            Some(tool) => tool,
            None => {
                virtual_faces = self.tightest(&bounding);
                self.loosen(&bounding, &mut virtual_faces)?
            }
        };
        let end = |end: usize| match (bounding.floors[end], virtual_faces.ends[end]) {
            (Some(_), _) => End::Floor,
            (_, Some(_)) => End::VirtualFace,
            _ => End::Open,
        };
        Some(Fit {
            ends: [0, 1].map(end),
            bounding,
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
        is_thin(2.0 * planar::area(&tool.outline) / around)
            || !tool.sweep.is_turned && is_thin(tool.range[1] - tool.range[0])
    }
}
