//! Watching, timing and cancelling work from another thread.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64};
use std::time::{Duration, Instant};

/// A step of building or editing a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Step {
    /// Checks the features and makes their boundaries.
    Shapes,
    /// Takes removed features out of the cells.
    Erase,
    /// Merges coincident surfaces and indexes the boxes.
    Intern,
    /// Pairs nearby faces and intersects them.
    Sections,
    /// Clusters points into vertices.
    Vertices,
    /// Cuts curves into edges.
    Edges,
    /// Traces, measures and nests loops.
    Faces,
    /// Joins face sides into shells and solids.
    Solids,
    /// Checks the owners across every face.
    Owners,
    /// Classifies the interactions.
    Interactions,
}

impl Step {
    /// Every step, in the order in which they run.
    pub const ALL: &[Self] = &[
        Self::Shapes,
        Self::Erase,
        Self::Intern,
        Self::Sections,
        Self::Vertices,
        Self::Edges,
        Self::Faces,
        Self::Solids,
        Self::Owners,
        Self::Interactions,
    ];

    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        [
            "shapes",
            "erase",
            "intern",
            "sections",
            "vertices",
            "edges",
            "faces",
            "solids",
            "owners",
            "interactions",
        ][self as usize]
    }
}

#[derive(Debug, Default)]
struct State {
    cancelled: AtomicBool,
    step: AtomicU8,
    nanoseconds: [AtomicU64; Step::ALL.len()],
}

/// A handle on a model's work. Clones share one state, so one can be sent to another thread.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<State>);

impl Monitor {
    /// Stops the edit in progress, and refuses later ones until [`resume`](Self::resume).
    /// The edit returns [`Error::Cancelled`](crate::Error::Cancelled) and leaves the model as it was.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Allows edits again.
    pub fn resume(&self) {
        self.0.cancelled.store(false, Relaxed);
    }

    /// Whether it has been cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }

    /// The step that is running, or that ran last.
    pub fn step(&self) -> Step {
        Step::ALL[self.0.step.load(Relaxed) as usize]
    }

    /// The wall time spent in `step` so far.
    pub fn time(&self, step: Step) -> Duration {
        Duration::from_nanos(self.0.nanoseconds[step as usize].load(Relaxed))
    }

    pub(crate) fn run<T>(&self, step: Step, work: impl FnOnce() -> T) -> T {
        self.0.step.store(step as u8, Relaxed);
        let start = Instant::now();
        let result = work();
        self.0.nanoseconds[step as usize].fetch_add(start.elapsed().as_nanos() as u64, Relaxed);

        result
    }
}
