//! Fills the outline of one face with triangles: a constrained Delaunay triangulation on its chart, whose inner
//! sides are halved until they follow the surface.
//!
//! Where the chart repeats, each node is put in half a period beyond both ends as well. The triangulation then
//! repeats too, and of each triangle the copy is kept whose first node is in the first repeat.

use locule_cells::Cell;
use locule_geometry::{Border, Bounds, Point, Region, Surface, Vector};
use rustc_hash::{FxHashMap, FxHashSet};
use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{
    ConstrainedDelaunayTriangulation, HasPosition, Point2, PositionInTriangulation, Triangulation,
};

use super::chart::{Chart, ChartPoint};
use super::order::insertion_order;
use super::polyline::turns;
use super::seeds::clear_seeds;
use super::{Limits, span_of, spread};

/// The share of the chord tolerance at the middle of a side. A triangle can be a third farther off inside.
const SHARE: f64 = 0.7;

/// Relative to the chord tolerance: the shortest side that is halved because the surface turns.
const SHORTEST_TURN: f64 = 0.05;

/// The same on a spline. It may have a crease, across which it turns however short the side.
const SHORTEST_SPLINE_TURN: f64 = 1.0;

const MOST_PASSES: usize = 60;

/// An outline with more segments than this is divided further only where it is known to cross.
const MOST_SEGMENTS: usize = 5000;

/// A side of an edge's polyline, with the face on its left.
pub(super) struct Segment {
    pub ends: [u32; 2],
    /// The edge, and its place along that.
    pub place: (u32, u32),
    pub curved: bool,
    /// mm. That of its edge, or of a vertex of that edge if it is wider.
    pub tolerance: f64,
}

pub(super) struct Outline<'a> {
    pub surface: &'a Surface,
    pub segments: Vec<Segment>,
    pub lone: Vec<u32>,
}

#[derive(Clone)]
pub(super) struct Patch {
    pub inner: Vec<Point>,
    /// Corners are the mesh's points or, with [`INNER`](Self::INNER) added, its own.
    pub triangles: Vec<[u32; 3]>,
}

impl Patch {
    pub const INNER: u32 = 1 << 31;
}

/// The places of the segments that have to be divided, each with the point to divide it at if not its middle.
/// There are none if that would not help.
type Crossing = Vec<((u32, u32), Option<u32>)>;

/// Which repeat of the chart, along each axis.
type Copy = [i8; 2];

struct Node {
    spot: ChartPoint,
    point: Point,
    normal: Vector,
    /// mm. How far it is off the surface, as a point of an imported edge can be.
    gap: f64,
    /// Its index in the mesh, if it is on an edge.
    shared: Option<u32>,
}

struct Site {
    spot: ChartPoint,
    node: u32,
    copy: Copy,
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.spot.into()
    }
}

struct Sheet<'a> {
    chart: Chart<'a>,
    nodes: Vec<Node>,
    sites: FxHashMap<(u32, Copy), FixedVertexHandle>,
    triangulation: ConstrainedDelaunayTriangulation<Site>,
    /// Each side that is a segment, with the face on its left, and the segment's index.
    borders: FxHashMap<[FixedVertexHandle; 2], usize>,
    /// For each repeat, the site that was last put in it. The search for the next starts there.
    latest: [[Option<FixedVertexHandle>; 3]; 3],
    /// The pairs of nodes whose side has been measured.
    measured: FxHashSet<[u32; 2]>,
}

impl Sheet<'_> {
    /// Whether `spot` is within so many periods of the first repeat.
    fn is_within(&self, spot: ChartPoint, margin: f64) -> bool {
        let periods = self.chart.periods;
        (0..2).all(|axis| {
            periods[axis].is_infinite() || (spot[axis] / periods[axis] - 0.5).abs() <= 0.5 + margin
        })
    }

    fn copies(&self) -> impl Iterator<Item = Copy> + use<> {
        let [across, up] = self
            .chart
            .periods
            .map(|period| i8::from(period.is_finite()));
        (-across..=across).flat_map(move |x| (-up..=up).map(move |y| [x, y]))
    }

    /// Adds a node at each of `spots`, for the point that `shared` gives by index or else for the
    /// surface's own. Returns their numbers.
    fn add_all(&mut self, spots: &[ChartPoint], shared: &[(u32, Point)]) -> Vec<Option<u32>> {
        let mut nodes = vec![None; spots.len()];
        for index in insertion_order(spots) {
            let spot = spots[index];
            nodes[index] = match shared.get(index) {
                Some(&(number, point)) => self.add(spot, point, Some(number)),
                None => self.add(spot, self.chart.lift(spot), None),
            };
        }
        nodes
    }

    /// Adds the points of `outline`, and returns the nodes at the ends of each of its segments.
    /// Fails if two points have one place.
    fn add_outline(
        &mut self,
        outline: &Outline,
        points: &[Point],
        spread: f64,
    ) -> Option<Vec<[u32; 2]>> {
        let frame = outline.surface.frame;
        let steps = spread::steps(outline, points, spread);
        let (mut spots, mut shared, mut known) = (Vec::new(), Vec::new(), FxHashMap::default());
        // A pinch has two places, and the point `beside` it tells which is meant.
        let mut entry = |index: u32, beside: Point| {
            let point = points[index as usize];
            let is_upper = self.chart.is_pinch(&point) && frame.local(&beside).z > 0.0;
            *known.entry((index, is_upper)).or_insert_with(|| {
                let laid = steps.get(&index).map_or(point, |step| point + step);
                spots.push(self.chart.flat(&laid, &beside));
                shared.push((index, point));
                spots.len() - 1
            })
        };
        let mut ends = Vec::new();
        for &Segment { ends: [a, b], .. } in &outline.segments {
            ends.push([entry(a, points[b as usize]), entry(b, points[a as usize])]);
        }
        for &index in &outline.lone {
            entry(index, points[index as usize] + frame.z);
            entry(index, points[index as usize] - frame.z);
        }
        let nodes: Vec<u32> = self
            .add_all(&spots, &shared)
            .into_iter()
            .collect::<Option<_>>()?;
        Some(
            ends.iter()
                .map(|pair| pair.map(|entry| nodes[entry]))
                .collect(),
        )
    }

    fn is_taken(&self, spot: ChartPoint) -> bool {
        let Some(start) = self.latest[1][1] else {
            return false;
        };
        let found = self.triangulation.locate_with_hint(spot.into(), start);
        matches!(found, PositionInTriangulation::OnVertex(_))
    }

    fn insert(&mut self, site: Site) -> Option<FixedVertexHandle> {
        let [x, y] = site.copy.map(|step| (step + 1) as usize);
        let inserted = match self.latest[x][y] {
            Some(start) => self.triangulation.insert_with_hint(site, start),
            None => self.triangulation.insert(site),
        };
        self.latest[x][y] = Some(inserted.ok()?);
        self.latest[x][y]
    }

    /// Adds a node, unless another is in its place.
    fn add(&mut self, spot: ChartPoint, point: Point, shared: Option<u32>) -> Option<u32> {
        let (node, spot) = (
            self.nodes.len() as u32,
            self.chart.settled(spot, self.nodes.len()),
        );
        if !spot
            .iter()
            .all(|part| part.abs() < spade::MAX_ALLOWED_VALUE)
            || self.is_taken(spot)
        {
            return None;
        }
        let (height, normal) = self.chart.probe(spot, &point);
        self.nodes.push(Node {
            spot,
            point,
            normal,
            gap: height.abs(),
            shared,
        });
        for copy in self.copies() {
            let shift = |axis: usize| {
                if copy[axis] == 0 {
                    0.0
                } else {
                    f64::from(copy[axis]) * self.chart.periods[axis]
                }
            };
            let spot = [0, 1].map(|axis| spot[axis] + shift(axis));
            if self.is_within(spot, 0.55) {
                let site = self.insert(Site { spot, node, copy })?;
                self.sites.insert((node, copy), site);
            }
        }
        Some(node)
    }

    /// Makes a side of each copy of a segment. Fails with the segments that are in its way.
    fn constrain(&mut self, index: usize, [a, b]: [u32; 2]) -> Result<(), Vec<usize>> {
        let ([from, to], periods) = (
            [a, b].map(|node| self.nodes[node as usize].spot),
            self.chart.periods,
        );
        let step = [0, 1].map(|axis| ((from[axis] - to[axis]) / periods[axis]).round() as i8);
        for copy in self.copies() {
            let far = [0, 1].map(|axis| copy[axis] + step[axis]);
            let (Some(&from), Some(&to)) = (self.sites.get(&(a, copy)), self.sites.get(&(b, far)))
            else {
                continue;
            };
            if !self.triangulation.can_add_constraint(from, to) {
                let across = self
                    .triangulation
                    .get_conflicting_edges_between_vertices(from, to);
                let ends = across
                    .map(|side| side.vertices().map(|end| end.fix()))
                    .flat_map(|[a, b]| [[a, b], [b, a]]);
                return Err(ends
                    .filter_map(|ends| self.borders.get(&ends).copied())
                    .collect());
            }
            self.triangulation.add_constraint(from, to);
            if !self.triangulation.exists_constraint(from, to)
                || self.borders.insert([from, to], index).is_some()
            {
                return Err(Vec::new());
            }
        }
        Ok(())
    }

    /// The triangles on the left of the borders, once each. Fails if those reach the right of a border too.
    fn inside(&self, has_rim: bool) -> Option<Vec<[FixedVertexHandle; 3]>> {
        let triangulation = &self.triangulation;
        let mut pending: Vec<FixedDirectedEdgeHandle> = match self.borders.is_empty() {
            true => triangulation
                .directed_edges()
                .map(|side| side.fix())
                .collect(),
            false => self
                .borders
                .keys()
                .map(|[a, b]| Some(triangulation.get_edge_from_neighbors(*a, *b)?.fix()))
                .collect::<Option<_>>()?,
        };
        let (mut seen, mut triangles) = (vec![false; triangulation.num_all_faces()], Vec::new());
        while let Some(side) = pending.pop().map(|side| triangulation.directed_edge(side)) {
            let sides = [side, side.next(), side.prev()];
            let is_near = sides
                .iter()
                .all(|side| self.is_within(side.from().data().spot, 0.3));
            if side.face().is_outer() && !has_rim {
                let is_open = self.chart.repeats() && !self.is_within(side.from().data().spot, 0.0)
                    || self.borders.is_empty();
                is_open.then_some(())?;
            } else if is_near && !std::mem::replace(&mut seen[side.face().index()], true) {
                for side in sides.iter().filter(|side| {
                    !self
                        .borders
                        .contains_key(&side.vertices().map(|end| end.fix()))
                }) {
                    (!side.is_constraint_edge()).then(|| pending.push(side.rev().fix()))?;
                }
                let mut corners = sides.map(|side| side.from());
                let first = (0..3).min_by_key(|corner| corners[*corner].data().node)?;
                corners.rotate_left(first);
                triangles.extend(
                    (corners[0].data().copy == [0, 0]).then(|| corners.map(|corner| corner.fix())),
                );
            }
        }
        triangles.sort_unstable();
        Some(triangles)
    }

    fn node(&self, site: FixedVertexHandle) -> usize {
        self.triangulation.vertex(site).data().node as usize
    }

    /// Whether the side between two nodes, whose middle is at `spot`, is too long to follow the surface.
    fn strays(
        &self,
        ends: [usize; 2],
        spot: ChartPoint,
        surface: &Surface,
        limits: &Limits,
    ) -> bool {
        let [from, to] = ends.map(|node| &self.nodes[node]);
        let length = (to.point - from.point).norm();
        if length > limits.longest {
            return true;
        } else if surface.is_plane() {
            return false;
        }
        let shortest = if surface.spline().is_some() {
            SHORTEST_SPLINE_TURN
        } else {
            SHORTEST_TURN
        };
        let (points, normals) = ([&from.point, &to.point], [from.normal, to.normal]);
        if length > shortest * limits.chord
            && turns(surface, points, normals, 2.1 * Limits::TURN, limits)
        {
            return true;
        }
        let middle = nalgebra::center(&from.point, &to.point);
        let allowed = SHARE * limits.chord + from.gap.max(to.gap);
        length > limits.chord && self.chart.probe(spot, &middle).0.abs() > allowed
    }

    /// Halves the inner sides that stray, and says whether there were any.
    fn refine(
        &mut self,
        triangles: &[[FixedVertexHandle; 3]],
        surface: &Surface,
        limits: &Limits,
    ) -> bool {
        if surface.is_plane() && limits.longest.is_infinite() {
            return false;
        }
        let (mut middles, mut strayed) = (Vec::new(), Vec::new());
        for ends in triangles
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
        {
            let [a, b] = ends.map(|end| self.node(end));
            if self.borders.contains_key(&ends)
                || !self.measured.insert([a.min(b) as u32, a.max(b) as u32])
            {
                continue;
            }
            let [from, to] = ends.map(|end| self.triangulation.vertex(end).data().spot);
            let middle = [0, 1].map(|axis| from[axis].midpoint(to[axis]));
            if self.strays([a, b], middle, surface, limits) {
                middles.push(middle);
                // It is measured again if it outlasts the new node.
                strayed.push([a.min(b) as u32, a.max(b) as u32]);
            }
        }
        for pair in &strayed {
            self.measured.remove(pair);
        }
        self.add_all(&middles, &[]).iter().any(Option::is_some)
    }

    /// The patch of `triangles`, if they have exactly the `segments` as their boundary.
    fn patch(&self, triangles: &[[FixedVertexHandle; 3]], segments: &[Segment]) -> Option<Patch> {
        let (mut inner, mut indices) = (
            Vec::new(),
            self.nodes
                .iter()
                .map(|node| node.shared)
                .collect::<Vec<_>>(),
        );
        let mut index = |node: usize| {
            *indices[node].get_or_insert_with(|| {
                inner.push(self.nodes[node].point);
                Patch::INNER + inner.len() as u32 - 1
            })
        };
        let triangles: Vec<[u32; 3]> = triangles
            .iter()
            .map(|corners| corners.map(|site| index(self.node(site))))
            .collect();
        let sides = triangles
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let mut balance: FxHashMap<[u32; 2], i32> = FxHashMap::default();
        for [a, b] in sides.chain(
            segments
                .iter()
                .map(|segment| [segment.ends[1], segment.ends[0]]),
        ) {
            *balance.entry([a.min(b), a.max(b)]).or_default() += if a < b { 1 } else { -1 };
        }
        (!triangles.is_empty() && balance.values().all(|sum| *sum == 0))
            .then_some(Patch { inner, triangles })
    }
}

pub(super) fn triangulate(
    face: Cell,
    outline: &Outline,
    points: &[Point],
    limits: &Limits,
) -> Result<Patch, Crossing> {
    let outcome = triangulate_spread(face, outline, points, limits, 0.0);
    let has_gaps = |segment: &Segment| segment.tolerance > limits.tolerance;
    if outcome.is_err() && outline.segments.iter().any(has_gaps) {
        for spread in spread::SPREADS {
            if let Ok(patch) = triangulate_spread(face, outline, points, limits, spread) {
                return Ok(patch);
            }
        }
    }
    outcome
}

/// The outline is laid on the chart so many of its tolerances out of the face.
fn triangulate_spread(
    face: Cell,
    outline: &Outline,
    points: &[Point],
    limits: &Limits,
    spread: f64,
) -> Result<Patch, Crossing> {
    let (
        Outline {
            surface,
            segments,
            lone,
        },
        tolerance,
    ) = (outline, face.tolerance());
    let runs = face
        .loops()
        .into_iter()
        .flatten()
        .filter(|_| !surface.is_plane());
    let runs: Vec<_> = runs
        .filter_map(|(edge, forward)| {
            Some((edge, forward, span_of(edge)?, span_of(edge)?.bounds()))
        })
        .collect();
    let mut numbers = FxHashMap::default();
    let borders = runs.iter().map(|(edge, forward, span, bounds)| {
        let number = |end: Cell| {
            let next = numbers.len() as u32;
            *numbers.entry(end.id()).or_insert(next)
        };
        let corners = <[Cell; 2]>::try_from(edge.boundary())
            .ok()
            .map(|ends| ends.map(number));
        Border {
            span,
            forward: *forward,
            corners,
            bounds,
        }
    });
    let region = Region::new(surface, borders, tolerance)
        .with_area(face.measure())
        .indexed();
    let at = |index: &u32| points[*index as usize];
    let (along, alone): (Vec<Point>, Vec<Point>) = (
        segments
            .iter()
            .map(|segment| at(&segment.ends[0]))
            .collect(),
        lone.iter().map(at).collect(),
    );
    let chart = Chart::new(&region, &along, &alone, limits, tolerance);
    let (nodes, sites, triangulation, borders, latest, measured) = Default::default();
    let mut sheet = Sheet {
        chart,
        nodes,
        sites,
        triangulation,
        borders,
        latest,
        measured,
    };

    // A line on a plane is its own chord, and gains nothing by being halved.
    let yields = |segment: &&Segment| segment.curved || !surface.is_plane();
    let length = |segment: &&Segment| (at(&segment.ends[0]) - at(&segment.ends[1])).norm();
    let longer_half = || {
        let longest = segments
            .iter()
            .filter(yields)
            .map(|segment| length(&segment))
            .fold(0.0, f64::max);
        let long = segments
            .iter()
            .filter(yields)
            .filter(|segment| length(segment) >= 0.5 * longest && segments.len() < MOST_SEGMENTS);
        long.map(|segment| (segment.place, None))
            .collect::<Crossing>()
    };
    let ends = sheet
        .add_outline(outline, points, spread)
        .ok_or(Crossing::new())?;
    let rim = sheet.chart.rim(limits);
    let bounds = if surface.is_closed() {
        face.bounds()
    } else {
        Bounds::EMPTY
    };
    let sides = segments
        .iter()
        .map(|segment| segment.ends.each_ref().map(at));
    let mut seeds = clear_seeds(&sheet.chart, &region, sides, &alone, &bounds, limits);
    seeds.extend(rim.into_iter().flatten());
    sheet.add_all(&seeds, &[]);

    let (mut crossing, mut failed) = (Crossing::new(), false);
    for (index, ends) in ends.into_iter().enumerate() {
        if let Err(others) = sheet.constrain(index, ends) {
            // The chords of two curves that run side by side do not cross if their ends are level with each other.
            let level = |(segment, other): (&Segment, &Segment)| {
                let (from, chord) = (
                    at(&segment.ends[0]),
                    at(&segment.ends[1]) - at(&segment.ends[0]),
                );
                let is_beside = |end: &u32| {
                    (0.01..0.99).contains(&((at(end) - from).dot(&chord) / chord.norm_squared()))
                };
                other
                    .ends
                    .into_iter()
                    .find(is_beside)
                    .filter(|_| yields(&segment))
                    .map(|end| (segment.place, Some(end)))
            };
            let (own, others, before) = (
                &segments[index],
                others.into_iter().map(|index| &segments[index]),
                crossing.len(),
            );
            crossing.extend(
                others
                    .clone()
                    .flat_map(|other| [(own, other), (other, own)])
                    .filter_map(level),
            );
            let longest = others
                .chain([own])
                .filter(yields)
                .max_by(|a, b| length(a).total_cmp(&length(b)));
            crossing.extend(
                longest
                    .filter(|_| crossing.len() == before)
                    .map(|segment| (segment.place, None)),
            );
            failed = true;
        }
    }
    if failed {
        return Err(if crossing.is_empty() {
            longer_half()
        } else {
            crossing
        });
    }
    for _ in 0..MOST_PASSES {
        let triangles = sheet.inside(rim.is_some()).ok_or_else(longer_half)?;
        if !sheet.refine(&triangles, surface, limits) {
            return sheet.patch(&triangles, segments).ok_or_else(longer_half);
        }
    }
    Err(longer_half())
}
