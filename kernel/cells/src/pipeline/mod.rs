//! Keeps the complex the arrangement of its operands' boundaries.
//!
//! There are two passes. [`Pass::erase`] takes operands out, which only merges cells and needs no
//! intersection. [`Pass::imprint`] puts *fresh* operands in, which only splits cells; a build is the
//! imprint in which every operand is fresh. In each step workers read the complex and return values,
//! which one thread then commits in order.

mod ancestors;
mod brood;
mod cavities;
mod cutter;
mod dissolve;
mod edges;
mod erase;
mod faces;
mod freeform;
mod loops;
mod nesting;
mod owners;
mod radial;
mod sections;
mod shells;
mod solids;
mod stretch;
mod surgery;
mod vertices;

use std::collections::BTreeMap;
use std::sync::Arc;

use locule_geometry::{Bounds, Point};
use smallvec::SmallVec;

use self::owners::Witness;
pub(crate) use self::radial::bearings;
use self::stretch::{Stretches, Wound};
use crate::operand::Boundary;
use crate::store::{
    CellKey, Complex, EdgeKey, Element, FeatureKey, LoopKey, Operand, OperandKey, VertexKey,
};
use crate::tolerance::ToleranceLevel;
use crate::work::map_runs;
use crate::{CellId, Monitor, Step};

/// A self-check that did not hold.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub place: Point,
    pub operands: SmallVec<[OperandKey; 4]>,
    pub reason: &'static str,
}

impl Failure {
    pub fn new(place: Point, support: &[Element], reason: &'static str) -> Self {
        Self {
            place,
            operands: support.iter().map(|element| element.operand).collect(),
            reason,
        }
    }
}

/// Why a pass stopped.
#[derive(Debug)]
pub(crate) enum Halt {
    Failed(Vec<Failure>),
    Cancelled,
}

impl From<Failure> for Halt {
    fn from(failure: Failure) -> Self {
        Self::Failed(vec![failure])
    }
}

/// An operand on its way in.
#[derive(Clone, Debug)]
pub(crate) struct Insertion {
    pub feature: FeatureKey,
    pub boundary: Arc<Boundary>,
    /// Its place on the ladder of tolerances.
    pub step: u8,
}

pub(crate) struct Pass<'a> {
    complex: &'a mut Complex,
    monitor: &'a Monitor,
    /// Pairs of a cell and one that it became, in whole or in part.
    lineage: &'a mut Vec<(CellId, CellId)>,
    /// Boxes around the near misses that the pass has met.
    doubts: &'a mut Vec<Bounds>,
    /// Edges that may have fins in no loop.
    loose: Vec<EdgeKey>,
    /// Vertices that are no plain crossing, where operands may only touch.
    contacts: Vec<VertexKey>,
    wounds: BTreeMap<LoopKey, Wound>,
    stretches: Stretches,
}

impl<'a> Pass<'a> {
    pub fn new(
        complex: &'a mut Complex,
        monitor: &'a Monitor,
        lineage: &'a mut Vec<(CellId, CellId)>,
        doubts: &'a mut Vec<Bounds>,
    ) -> Self {
        Self {
            complex,
            monitor,
            lineage,
            doubts,
            loose: Vec::new(),
            contacts: Vec::new(),
            wounds: BTreeMap::new(),
            stretches: BTreeMap::new(),
        }
    }

    /// Adds operands and divides the cells by their boundaries.
    pub fn imprint(&mut self, arrivals: &[Insertion]) -> Result<(), Halt> {
        let monitor = self.monitor;
        // Where old cells may be met. There are none in a build, which is spared their index.
        let mut windows: Vec<Bounds> = Vec::new();
        if self.complex.operands.len() > 0 {
            self.complex.index_cells();
            windows.extend(arrivals.iter().map(|arrival| arrival.boundary.bounds));
        }
        let fresh = monitor.run(Step::Intern, || self.enrol(arrivals));
        let mut tasks = monitor.run(Step::Sections, || self.sections(&fresh))?;
        let touched = monitor.run(Step::Vertices, || self.vertices(&tasks, &windows))?;
        tasks
            .iter_mut()
            .for_each(|task| task.candidates = Vec::new());
        let seeds = monitor.run(Step::Edges, || self.edges(tasks, &touched, &windows))?;
        let faces = monitor.run(Step::Faces, || self.divide_faces(seeds))?;
        monitor.run(Step::Solids, || self.divide_solids(&faces))?;
        monitor.run(Step::Owners, || self.settle_owners(&faces, &windows))
    }

    fn enrol(&mut self, arrivals: &[Insertion]) -> Vec<OperandKey> {
        let complex = &mut *self.complex;
        let replant = arrivals.len() > complex.operands.len();
        complex.operands.reserve(arrivals.len());
        let mut fresh = Vec::with_capacity(arrivals.len());
        for Insertion {
            feature,
            boundary,
            step,
        } in in_space_order(arrivals).cloned()
        {
            let rung = ToleranceLevel {
                retry: step,
                import: boundary.import_level,
            };
            let tolerance = complex.tolerance_at(rung);
            let carriers = boundary
                .faces
                .iter()
                .map(|patch| complex.intern(patch, tolerance))
                .collect();
            let (bounds, solid) = (boundary.bounds, boundary.is_solid());
            self.doubts.extend((step > 0).then_some(bounds));
            let key = complex.operands.insert(Operand {
                feature,
                boundary,
                carriers,
                bounds,
                size: bounds.diameter() as f32,
                level: rung,
                solid,
                grazed: !solid,
            });
            complex.features[feature].operands.push(key);
            if !replant {
                complex.tree.insert(key.0, &bounds);
            }
            fresh.push(key);
        }
        if replant {
            complex.tree = locule_geometry::BoxTree::new(
                complex
                    .operands
                    .iter()
                    .map(|(key, operand)| (key.0, operand.bounds)),
            );
        }
        fresh
    }

    /// Runs `work` on every item, in parallel beyond `grain`. Each run of items fills one `R`.
    /// All failures are gathered, so that one retry can mend them together.
    fn each<T: Sync, R: Default + Send>(
        &self,
        items: &[T],
        grain: usize,
        work: impl Fn(&T, &mut R) -> Result<(), Failure> + Sync,
    ) -> Result<Vec<R>, Halt> {
        let runs = map_runs(items, grain, |run| {
            let mut result = R::default();
            let live = run.iter().take_while(|_| !self.monitor.is_cancelled());
            let failures: Vec<Failure> = live
                .filter_map(|item| work(item, &mut result).err())
                .collect();
            (result, failures)
        });
        let (results, failures): (Vec<R>, Vec<_>) = runs.into_iter().unzip();
        match failures.concat() {
            _ if self.monitor.is_cancelled() => Err(Halt::Cancelled),
            failures if failures.is_empty() => Ok(results),
            failures => Err(Halt::Failed(failures)),
        }
    }

    /// Notes that the cell `from` lives on in `to`.
    fn descend(&mut self, from: CellId, to: CellKey) {
        self.lineage.push((from, self.complex.id(to)));
    }
}

/// The arrivals along a Z-order curve. Cells are stored in the order of their operands, so this keeps
/// what is near in space near in memory.
fn in_space_order(arrivals: &[Insertion]) -> impl Iterator<Item = &Insertion> {
    let centres: Vec<Point> = arrivals
        .iter()
        .map(|arrival| arrival.boundary.bounds.centre())
        .collect();
    let all = Bounds::of(centres.iter().copied().map(Bounds::at));
    let scale = 1023.0 / (all.max - all.min).max();
    let spread = |bits: u32| {
        [
            (16, 0x0300_00ff),
            (8, 0x0300_f00f),
            (4, 0x030c_30c3),
            (2, 0x0924_9249),
        ]
        .into_iter()
        .fold(bits, |bits, (shift, mask)| (bits | bits << shift) & mask)
    };
    let code = |centre: &Point| {
        (centre - all.min).iter().fold(0, |code, offset| {
            code << 1 | spread((offset * scale) as u32)
        })
    };
    let mut order: Vec<(u32, u32)> = centres.iter().map(code).zip(0..).collect();
    // A small scene keeps the order that its author chose.
    if order.len() > 64 {
        order.sort_unstable();
    }
    // A rough operand may take the surface of an exact one, but not the other way round.
    order.sort_by_key(|(_, index)| arrivals[*index as usize].boundary.import_level);
    order
        .into_iter()
        .map(|(_, index)| &arrivals[index as usize])
}
