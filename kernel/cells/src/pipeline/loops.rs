//! Traces open fins into loops.
//!
//! The fins of one face have one cover, so fins are sorted by cover first. That usually leaves one way
//! on from each vertex, and geometry is asked only where it leaves several.

use locule_geometry::tolerance::SMOOTH;
use locule_geometry::{Bounds, Circuit, Frame, Point, Role, Span, Sums, Surface, Vector, turn};
use smallvec::SmallVec;

use super::Failure;

use super::stretch::{Stretch, Stretches};
use crate::store::{Coedge, Complex, Element, FaceKey, Link, Loop, UNSET, VertexKey};

/// A fin that is in no loop.
#[derive(Clone, Copy, Debug)]
pub(super) struct OpenFin {
    /// The face that it was in, if any.
    pub parent: FaceKey,
    pub cover: u64,
    /// The vertices where its run begins and ends; unset on a closed edge that has none.
    pub from: VertexKey,
    pub to: VertexKey,
    pub run: Coedge,
}

/// A loop that is in no face yet.
pub(super) struct Traced {
    pub ring: Loop,
    pub bounds: Bounds,
}

impl Traced {
    fn new(
        runs: SmallVec<[Coedge; 6]>,
        vertex: Option<VertexKey>,
        (sums, role): (Sums, Role),
        bounds: Bounds,
    ) -> Self {
        Self {
            ring: Loop {
                face: FaceKey(UNSET),
                coedges: runs,
                vertex,
                upper: false,
                sums,
                role,
                link: Link::default(),
            },
            bounds,
        }
    }

    pub fn lone(complex: &Complex, vertex: VertexKey, upper: bool) -> Self {
        let mut lone = Self::new(
            SmallVec::new(),
            Some(vertex),
            (Sums::default(), Role::Hole),
            Bounds::at(complex.vertices[vertex].point),
        );
        lone.ring.upper = upper;
        lone
    }
}

pub(super) struct Tracer<'a> {
    pub complex: &'a Complex,
    pub surface: &'a Surface,
    pub support: &'a [Element],
    pub tolerance: f64,
    pub stretches: &'a Stretches,
}

impl Tracer<'_> {
    /// Appends the loops of `fins`, which have one parent and one cover and are sorted by `from`.
    pub fn trace(&self, fins: &[OpenFin], loops: &mut Vec<Traced>) -> Result<(), Failure> {
        let mut used: SmallVec<[bool; 64]> = smallvec::smallvec![false; fins.len()];
        for first in 0..fins.len() {
            let (mut runs, mut index) = (SmallVec::new(), first);
            while !std::mem::replace(&mut used[index], true) {
                runs.push(fins[index].run);
                index = if fins[index].to.0 == UNSET {
                    index
                } else {
                    self.next(fins, &fins[index])?
                };
            }
            if index != first {
                return Err(self.failure(fins[index].from, "two loops run along one edge"));
            } else if !runs.is_empty() {
                loops.push(self.measured(runs));
            }
        }
        Ok(())
    }

    /// The stretch that begins with `run`.
    fn stretch(&self, run: &Coedge) -> Option<&Stretch> {
        self.stretches
            .get(&(self.complex.carrier(self.support[0]).surface, *run))
    }

    fn failure(&self, vertex: VertexKey, reason: &'static str) -> Failure {
        let vertex = &self.complex.vertices[vertex];
        Failure::new(
            vertex.point,
            &[self.support, &vertex.support].concat(),
            reason,
        )
    }

    /// The fin that follows `arriving`: the first clockwise from the way back.
    #[inline]
    fn next(&self, fins: &[OpenFin], arriving: &OpenFin) -> Result<usize, Failure> {
        let first = fins.partition_point(|fin| fin.from < arriving.to);
        match fins[first..]
            .iter()
            .take_while(|fin| fin.from == arriving.to)
            .count()
        {
            0 => Err(self.failure(arriving.to, "a loop does not close")),
            1 => Ok(first),
            count => {
                let last = self
                    .stretch(&arriving.run)
                    .and_then(|stretch| stretch.runs.last().copied());
                Ok(first
                    + self.sharpest_left(
                        &fins[first..first + count],
                        &OpenFin {
                            run: last.unwrap_or(arriving.run),
                            ..*arriving
                        },
                    ))
            }
        }
    }

    fn sharpest_left(&self, leaving: &[OpenFin], arriving: &OpenFin) -> usize {
        let span = |fin: &OpenFin| &self.complex.edges[fin.run.edge()].span;
        let vertex = &self.complex.vertices[arriving.to];
        let tolerance = self.complex.tolerance_of(&vertex.support);
        let back = (span(arriving), !arriving.run.forward());
        let is_back =
            |fin: &OpenFin| fin.run == Coedge::new(arriving.run.edge(), !arriving.run.forward());
        let first = |turns: &[f64]| {
            turns
                .iter()
                .enumerate()
                .min_by(|a, b| a.1.total_cmp(b.1))
                .map_or(0, |best| best.0)
        };
        if let Some(x) = back
            .0
            .departure(back.1, &vertex.point)
            .filter(|_| !self.surface.is_apex(&vertex.point, tolerance))
        {
            // Tangents decide, unless one is unknown or two nearly agree.
            let y = x.cross(&self.surface.normal(&vertex.point));
            let way = |fin: &OpenFin| span(fin).departure(fin.run.forward(), &vertex.point);
            let clockwise = |fin: &OpenFin| {
                if is_back(fin) {
                    5.0
                } else {
                    way(fin).map_or(0.0, |way| turn(&way, &x, &y))
                }
            };
            let turns: SmallVec<[f64; 8]> = leaving.iter().map(clockwise).collect();
            let best = first(&turns);
            if turns.iter().enumerate().all(|(index, turn)| {
                turn.abs() > SMOOTH
                    && (turn - 4.0).abs() > SMOOTH
                    && (index == best || turn - turns[best] > SMOOTH)
            }) {
                return best;
            }
        }
        let strides = leaving
            .iter()
            .map(|fin| span(fin).stride(fin.run.forward()))
            .chain([back.0.stride(back.1)]);
        let step = self.surface.step_from(&vertex.point, strides, tolerance);
        let back = back.0.leave(back.1, step);
        let frame = Frame::new(
            vertex.point,
            self.surface.pivot(&vertex.point, &back, tolerance),
            back,
        );
        let clockwise = |fin: &OpenFin| {
            let way = span(fin).leave(fin.run.forward(), step);
            match () {
                _ if self
                    .surface
                    .pivot(&vertex.point, &way, tolerance)
                    .dot(&frame.z)
                    < 0.0 =>
                {
                    f64::INFINITY
                }
                _ if is_back(fin) => 7.0,
                _ => (-frame.azimuth(&way)).rem_euclid(std::f64::consts::TAU),
            }
        };
        first(
            &leaving
                .iter()
                .map(clockwise)
                .collect::<SmallVec<[f64; 8]>>(),
        )
    }

    fn measured(&self, mut runs: SmallVec<[Coedge; 6]>) -> Traced {
        let length = |run: &Coedge| self.stretch(run).map(|stretch| stretch.runs.len());
        if let Some(longest) = (0..runs.len())
            .take_while(|_| !self.stretches.is_empty())
            .filter_map(|index| Some((length(&runs[index])?, index)))
            .max()
        {
            runs.rotate_left(longest.1);
            let (mut all, mut area, mut bounds) = (
                SmallVec::with_capacity(longest.0 + runs.len()),
                Vector::zeros(),
                Bounds::EMPTY,
            );
            for run in &runs {
                let stretch = self.stretch(run);
                all.extend_from_slice(
                    stretch.map_or(std::slice::from_ref(run), |stretch| &stretch.runs),
                );
                area += stretch.map_or_else(
                    || self.complex.area_share(*run, &self.surface.frame.origin),
                    |stretch| stretch.area,
                );
                bounds = bounds.union(
                    stretch.map_or(&self.complex.edges[run.edge()].bounds, |stretch| {
                        &stretch.bounds
                    }),
                );
            }
            return Traced::new(
                all,
                None,
                Sums::planar(area, self.surface, self.tolerance * bounds.diameter()),
                bounds,
            );
        }
        let (measure, bounds) = self
            .complex
            .measure_loop(self.surface, &runs, self.tolerance);
        Traced::new(runs, None, measure, bounds)
    }
}

impl Complex {
    pub(crate) fn measure_loop(
        &self,
        surface: &Surface,
        runs: &[Coedge],
        tolerance: f64,
    ) -> ((Sums, Role), Bounds) {
        let (mut bounds, mut balance) = (Bounds::EMPTY, 0);
        let mut steps: SmallVec<[(&Span, bool, Point, Vector); 16]> =
            SmallVec::with_capacity(runs.len());
        for run in runs {
            let edge = &self.edges[run.edge()];
            let corner = edge.ends.map_or_else(
                || edge.span.tip(true),
                |ends| self.vertices[ends[usize::from(!run.forward())]].point,
            );
            steps.push((&edge.span, run.forward(), corner, edge.bulge));
            bounds = bounds.union(&edge.bounds);
            balance ^= run.edge().0 + 1;
        }
        // A slit runs along every edge twice. On a ring it must also be a tree, or it encloses the whole surface.
        let slit = balance == 0 && {
            let edges = crate::work::distinct(runs.iter().map(|run| run.edge()));
            let vertices = crate::work::distinct(
                edges
                    .iter()
                    .flat_map(|edge| self.edges[*edge].ends)
                    .flatten(),
            );
            2 * edges.len() == runs.len()
                && (!surface.is_ring() || vertices.len() == edges.len() + 1)
        };
        (
            Circuit {
                steps: &steps,
                bounds,
            }
            .measure(surface, slit, tolerance),
            bounds,
        )
    }
}
