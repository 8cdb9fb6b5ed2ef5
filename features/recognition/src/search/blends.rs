//! Chamfers and rounds. The volume of each is the sharp corner that it replaced.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use locule_geometry::planar::{self, Circle, Line, Vector2, bearing, left, spoke};
use locule_geometry::{Curve, Form, Vector};

use super::virtual_faces::VirtualFaces;
use super::{Search, Volume};
use crate::outline::{On, Segment, covering};
use crate::part::Edge;
use crate::reading::Reading;
use crate::tolerance::{ALIGNED, TANGENT, descending};
use crate::tool::{Motion, Role, Sweep, Tool};
use crate::{Class, Convexity};

/// A cone at the mouth of a hole is a countersink if it is this many times as wide as the hole, and else a chamfer.
const COUNTERSUNK: f64 = 1.4;
/// Radians. A chamfer cuts a corner whose faces turn by at least this much, and by no more than half a turn less this.
const BLUNTEST: f64 = 0.6;

impl Search<'_> {
    /// The sweep that an edge follows, if it is a line or a circle.
    fn sweep_of(&self, edge: &Edge, face: usize) -> Option<Sweep> {
        match (&edge.span.curve, self.part.faces[face].surface.form) {
            (Curve::Line { direction, .. }, Form::Plane) => {
                Some(self.sweep_along(*direction, &[face]))
            }
            (Curve::Line { .. }, Form::Cylinder { .. }) => {
                Some(self.sweep_along(self.part.faces[face].surface.frame.z, &[]))
            }
            (Curve::Conic(conic), Form::Cone { .. } | Form::Torus { .. }) => {
                let frame = self.part.faces[face].surface.frame;
                let is_coaxial =
                    conic.is_circle() && frame.local(&conic.centre).xy().norm() <= self.part.slack;
                is_coaxial
                    .then(|| Sweep::about(self.sweep_along(frame.z, &[]).frame.at(frame.origin)))
            }
            _ => None,
        }
    }

    /// The edges of `faces` that run along `sweep`: each with its spot, the face beyond, and that face's normal there.
    fn rails<'s>(
        &'s self,
        sweep: &Sweep,
        faces: &[usize],
    ) -> Vec<(&'s Edge, Vector2, usize, Vector2)> {
        let around = faces
            .iter()
            .flat_map(|face| self.part.around(*face))
            .filter(|(_, beyond)| !faces.contains(beyond));
        let rail = |(edge, beyond): (&'s Edge, usize)| {
            let (point, _) = edge.span.witness();
            let spot = sweep.spot(&point);
            let normal = sweep
                .way(&self.part.faces[beyond].normal(&point), &point)
                .try_normalize(ALIGNED)?;
            edge.points()
                .all(|point| (sweep.spot(&point) - spot).norm() <= self.part.slack)
                .then_some((edge, spot, beyond, normal))
        };
        around.filter_map(rail).collect()
    }

    /// The heights or the angles that some faces span.
    fn span(&self, sweep: &Sweep, faces: &[usize]) -> [f64; 2] {
        let points = faces.iter().flat_map(|face| &self.part.faces[*face].points);
        let off_axis = points.filter(|point| sweep.spot(point).x > self.part.slack);
        if sweep.is_turned {
            covering(off_axis.map(|point| sweep.level(point)))
        } else {
            self.heights(sweep, faces)
        }
    }

    fn round(&self, sweep: Sweep, faces: &[usize], circle: Circle) -> Option<(Tool, Vec<Reading>)> {
        let mut rails = self.rails(&sweep, faces);
        rails.retain(|rail| rail.0.convexity() == Convexity::Smooth);
        let points = faces
            .iter()
            .map(|face| &self.part.faces[*face])
            .flat_map(|face| face.points.iter().chain(&face.probes));
        let seen = covering(points.map(|point| bearing(&(sweep.spot(point) - circle.centre))));
        // A side that another cut has taken is supposed to have been square to the stock.
        let is_tangent = seen.map(|angle| {
            rails
                .iter()
                .any(|rail| rail.3.dot(&spoke(angle)) >= (2.0 * TANGENT).cos())
        });
        let quarters = [
            (seen[0] / FRAC_PI_2 + TANGENT).floor(),
            (seen[1] / FRAC_PI_2 - TANGENT).ceil(),
        ];
        let whole = [0, 1].map(|end| {
            if is_tangent[end] {
                seen[end]
            } else {
                quarters[end] * FRAC_PI_2
            }
        });
        let is_free = |found: &(Tool, _)| whole == seen || self.obstacles.is_clear(&found.0, &[]);
        (!rails.is_empty()).then_some(())?;
        self.corner(sweep, faces, circle, whole)
            .filter(is_free)
            .or_else(|| self.corner(sweep, faces, circle, seen))
    }

    /// The corner that a round between two bearings cuts off.
    fn corner(
        &self,
        sweep: Sweep,
        faces: &[usize],
        circle: Circle,
        [from, to]: [f64; 2],
    ) -> Option<(Tool, Vec<Reading>)> {
        let half = Some(0.5 * (to - from)).filter(|half| *half <= FRAC_PI_2 + TANGENT)?;
        let arc = circle.arc(to, from - to, On::Wall(0));
        let corner = circle.centre + spoke(from + half) * (circle.radius / half.cos());
        // The tangents of a half-round never meet, so its corner is squared off beyond it.
        let beyond = [
            arc.to + left(&spoke(from)) * (1.25 * circle.radius),
            arc.from - left(&spoke(to)) * (1.25 * circle.radius),
        ];
        let is_sharp = half < 0.4 * PI;
        let corners = [
            &[arc.to][..],
            if is_sharp {
                std::slice::from_ref(&corner)
            } else {
                &beyond
            },
            &[arc.from],
        ]
        .concat();
        let outline = [arc]
            .into_iter()
            .chain(
                corners
                    .windows(2)
                    .map(|pair| Segment::straight(pair[0], pair[1], On::VirtualFace)),
            )
            .collect();
        let tool = Tool::new(sweep, outline, self.span(&sweep, faces));
        let motion = is_sharp.then(|| Motion::scale(&tool, &corner, circle.radius));
        Some((
            tool,
            vec![Reading::new(Class::Round, 1.0).sized("radius", circle.radius, motion)],
        ))
    }

    /// A `strict` chamfer is one that could be nothing else, even before the walls of pockets are known.
    fn chamfer(
        &self,
        sweep: Sweep,
        faces: &[usize],
        line: Line,
        strict: bool,
    ) -> Option<(Tool, Vec<Reading>)> {
        let (rails, along) = (self.rails(&sweep, faces), left(&line.normal));
        let outermost = |sign: f64| {
            let rail = rails
                .iter()
                .max_by(|a, b| (sign * a.1.dot(&along)).total_cmp(&(sign * b.1.dot(&along))))?;
            (rail.0.convexity() == Convexity::Convex && sign * rail.3.dot(&along) > 0.0)
                .then_some(rail)
        };
        let (first, last) = (outermost(-1.0)?, outermost(1.0)?);
        let turns = [first.0.turn, last.0.turn];
        let is_square = self.part.faces[faces[0]]
            .facing()
            .is_some_and(|normal| self.hull.is_square(&normal));
        let is_even = (turns[0] - turns[1]).abs() <= TANGENT;
        if !(BLUNTEST..PI - BLUNTEST).contains(&(turns[0] + turns[1]))
            || is_square
            || strict && !sweep.is_turned && !is_even
        {
            return None;
        }
        let corner = Line::through(&first.1, first.3).crossing(&Line::through(&last.1, last.3))?;
        let mut outline = planar::polygon(&[first.1, last.1, corner], On::VirtualFace);
        outline[0].tag = On::Wall(0);
        let mut tool = Tool::new(sweep, outline, self.span(&sweep, faces));
        // A cone that other cuts have broken was once a whole ring, unless it runs on into a chamfer of its own.
        let runs_on =
            faces
                .iter()
                .flat_map(|face| self.part.around(*face))
                .any(|(edge, beyond)| {
                    edge.convexity() == Convexity::Smooth && !faces.contains(&beyond)
                });
        if sweep.is_turned && !runs_on && self.obstacles.is_clear(&tool.with_range([0.0, TAU]), &[])
        {
            tool.range = [0.0, TAU];
        }
        let distance = (first.1 - corner).norm().max((last.1 - corner).norm());
        let reading = Reading::new(Class::Chamfer, 0.9).sized(
            "distance",
            distance,
            Some(Motion::scale(&tool, &corner, distance)),
        );
        let mut readings = vec![reading.fixed("angle", turns[0].min(turns[1]).to_degrees())];
        let (inner, outer) = if first.1.x < last.1.x {
            (first, last)
        } else {
            (last, first)
        };
        if tool.is_ring()
            && line.normal.x > 0.0
            && inner.3.x <= -ALIGNED.cos()
            && outer.3.x.abs() <= ALIGNED
        {
            let score = if outer.1.x >= COUNTERSUNK * inner.1.x {
                1.0
            } else {
                0.8
            };
            let motion = Motion::scale(&tool, &corner, 2.0 * (outer.1.x - inner.1.x));
            let sunk = Reading::new(Class::Countersink, score).sized(
                "diameter",
                2.0 * outer.1.x,
                Some(motion),
            );
            readings.push(
                sunk.fixed("angle", 2.0 * line.normal.y.abs().asin().to_degrees())
                    .fixed("depth", (outer.1.y - inner.1.y).abs()),
            );
        }
        Some((tool, readings))
    }

    /// Draws a blend's tool out to the stock where it can, and else by its own width, to pass a slanted end.
    fn lengthened(&self, mut tool: Tool) -> Tool {
        let width = tool.outline[0].length();
        for (end, sign) in [(0, -1.0), (1, 1.0)]
            .into_iter()
            .filter(|_| !tool.sweep.is_turned)
            .collect::<Vec<_>>()
        {
            let (own, room) = (tool.range[end], self.room(&tool.sweep).1[end]);
            let middle = 0.5 * (tool.range[0] + tool.range[1]);
            let beyond = |far: f64| tool.with_range([middle.min(far), middle.max(far)]);
            let is_free = |far: &f64| {
                (far - own) * sign > self.part.slack
                    && (room - far) * sign >= 0.0
                    && self.obstacles.is_clear(&beyond(*far), &[])
            };
            tool.range[end] = [room, own + sign * width]
                .into_iter()
                .find(is_free)
                .unwrap_or(own);
        }
        tool
    }

    /// The normals of the faces beside a blend, from which a cutter can come straight in.
    pub(super) fn blend_access(&self, tool: &Tool, faces: &[usize]) -> Vec<Vector> {
        let (sweep, [low, high]) = (&tool.sweep, self.span(&tool.sweep, faces));
        let Some(&wall) = tool
            .outline
            .iter()
            .find(|side| matches!(side.tag, On::Wall(_)))
        else {
            return Vec::new();
        };
        let middle = if tool.is_ring() {
            [0.0, TAU]
        } else {
            [0.75 * low + 0.25 * high, 0.25 * low + 0.75 * high]
        };
        let is_open = |way: &Vector2| {
            let far = way * self.hull.size.norm();
            let lane = [wall].into_iter().chain(
                planar::polygon(
                    &[wall.to, wall.to + far, wall.from + far, wall.from],
                    On::VirtualFace,
                )
                .into_iter()
                .take(3),
            );
            (!sweep.is_turned || way.x.abs() <= ALIGNED)
                && way.dot(&wall.normal(0.5)) < -TANGENT
                && self
                    .obstacles
                    .is_clear(&Tool::new(*sweep, lane.collect(), middle), &[])
        };
        let ways = tool
            .outline
            .iter()
            .map(|side| side.normal(0.0))
            .filter(is_open);
        let across = ways.map(|way| sweep.plane(0.0).vector(way.x, way.y, 0.0));
        let ends = (0..2).filter(|end| {
            !sweep.is_turned
                && (tool.range[*end] - self.room(sweep).1[*end]).abs() <= self.part.slack
        });
        across
            .chain(ends.map(|end| sweep.frame.z * (2.0 * end as f64 - 1.0)))
            .collect()
    }

    fn blend(&self, face: usize, strict: bool) -> Option<Volume> {
        let (part, kin) = (self.part, self.part.faces[face].kin);
        let is_piece = |other: usize| self.is_free(other) && part.faces[other].kin == kin;
        let mut faces = part.spread(vec![face], |_, beyond| is_piece(beyond));
        let mut edges: Vec<&Edge> = part
            .around(face)
            .map(|around| around.0)
            .filter(|edge| edge.convexity() != Convexity::Concave)
            .collect();
        edges.sort_by_cached_key(|edge| descending(edge.span.length()));
        let (tool, mut readings) = edges
            .iter()
            .filter_map(|edge| self.sweep_of(edge, face))
            .find_map(|sweep| match sweep.role(&part.faces[face], part.slack)? {
                Role::Bulging(circle) => self.round(sweep, &faces, circle),
                Role::Flat(line) => self.chamfer(sweep, &faces, line, strict),
                _ => None,
            })?;
        let ([low, high], is_sound) = (
            tool.range,
            planar::area(&tool.outline) > 0.0
                && tool.outline.iter().all(|side| side.length() > part.slack),
        );
        (is_sound
            && high - low > part.slack
            && (!tool.sweep.is_turned
                || tool.outline.iter().all(|side| side.from.x >= -part.slack)))
        .then_some(())?;
        let overruns = !self.obstacles.is_clear(&tool, &[]);
        let middle = tool.with_range([0.55 * low + 0.45 * high, 0.45 * low + 0.55 * high]);
        (!overruns || self.obstacles.is_clear(&middle, &[])).then_some(())?;
        // With a floor of its own, it is a blind step.
        let is_floor = |(edge, beyond): (&Edge, usize)| {
            edge.turn < -TANGENT
                && part.faces[beyond]
                    .points
                    .iter()
                    .all(|point| tool.holds(point, -part.slack))
        };
        (!strict || !part.around(face).any(is_floor)).then_some(())?;
        let tool = self.lengthened(tool);
        // A chamfer that reaches the stock on every side is read as well among the groups, which extend it further.
        let is_maximal = |whole: Tool| self.obstacles.is_clear(&whole, &[]);
        let whole = self
            .bounding_walls(tool.sweep, &faces, &[])
            .and_then(|bounding| self.tool(&bounding, &VirtualFaces::default()));
        (!strict
            || tool.sweep.is_turned
            || !self.hull.is_along(&tool.sweep.frame.z)
            || !whole.is_some_and(is_maximal))
        .then_some(())?;
        let lies_on = |other: &usize| {
            is_piece(*other)
                && part.faces[*other]
                    .points
                    .iter()
                    .all(|point| tool.holds(point, -part.slack))
        };
        faces.extend(
            (0..part.faces.len())
                .filter(|other| lies_on(other) && !faces.contains(other))
                .collect::<Vec<_>>(),
        );
        if !tool.sweep.is_turned {
            let [low, high] = self.heights(&tool.sweep, &faces);
            readings = readings
                .into_iter()
                .map(|reading| reading.fixed("length", high - low))
                .collect();
        }
        crate::reading::rank(&mut readings);
        Some(Volume {
            overruns,
            access: self.blend_access(&tool, &faces),
            ..Volume::new(part, faces, Some(tool), readings)
        })
    }

    pub(super) fn find_blends(&mut self, strict: bool) {
        for face in self.free() {
            let is_wall_of_boss = strict
                && self
                    .islands
                    .iter()
                    .any(|island| island.body.contains(&face));
            if let Some(volume) = (self.is_free(face) && !is_wall_of_boss)
                .then(|| self.blend(face, strict))
                .flatten()
            {
                self.claim(volume);
            }
        }
    }
}
