//! Watching, timing and cancelling work from another thread.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::{Error, Result};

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
    retries: AtomicU64,
    panics: AtomicU64,
    last_panic: Mutex<Option<Error>>,
    unresolved_faces: Mutex<Vec<(String, String)>>,
}

/// A handle on a model's work. Clones share one state, so one can be sent to another thread.
///
/// ```
/// use locule_cells::{Error, Feature, Model, Shape};
///
/// let mut model = Model::new();
/// let monitor = model.monitor().clone();
/// monitor.cancel();
/// let ball = Feature::add("ball", Shape::sphere(1.0));
/// assert_eq!(model.insert(ball.clone()), Err(Error::Cancelled));
///
/// monitor.resume();
/// model.insert(ball)?;
/// assert_eq!((monitor.retries(), monitor.panics()), (0, 0));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<State>);

impl Monitor {
    /// Stops the edit in progress, and refuses later ones until [`resume`](Self::resume).
    /// The edit returns [`Error::Cancelled`] and leaves the model as it was.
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

    /// How many times a self-check has failed and the work has been done again, so far.
    pub fn retries(&self) -> u64 {
        self.0.retries.load(Relaxed)
    }

    /// How many edits have ended in an [`Error::Internal`], so far.
    pub fn panics(&self) -> u64 {
        self.0.panics.load(Relaxed)
    }

    /// The faces at the place of the latest [`Error::Unresolved`], each as the name of its feature
    /// and its own.
    pub fn unresolved_faces(&self) -> Vec<(String, String)> {
        let faces = self.0.unresolved_faces.lock();
        faces.unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(crate) fn note_unresolved_faces(&self, faces: Vec<(String, String)>) {
        let noted = self.0.unresolved_faces.lock();
        *noted.unwrap_or_else(PoisonError::into_inner) = faces;
    }

    pub(crate) fn count_retry(&self) {
        self.0.retries.fetch_add(1, Relaxed);
    }

    /// Counts a panic in the running step, and returns the error that reports it.
    pub(crate) fn count_panic(&self, message: String) -> Error {
        let step = self.step();
        let error = Error::Internal { step, message };
        let last = self.0.last_panic.lock();
        *last.unwrap_or_else(PoisonError::into_inner) = Some(error.clone());
        self.0.panics.fetch_add(1, Relaxed);
        error
    }

    /// Runs `work`, and returns the internal error if an edit under this monitor had one meanwhile.
    ///
    /// This is for the layers that try edits and go another way when one is refused. They must not
    /// take a defect for a refusal.
    #[doc(hidden)]
    pub fn without_panics<T>(&self, work: impl FnOnce() -> T) -> Result<T> {
        let before = self.panics();
        let result = work();
        let last = self.0.last_panic.lock();
        match &*last.unwrap_or_else(PoisonError::into_inner) {
            Some(error) if self.panics() > before => Err(error.clone()),
            _ => Ok(result),
        }
    }

    /// Runs and times `work` as `step`.
    pub(crate) fn run<T>(&self, step: Step, work: impl FnOnce() -> T) -> T {
        self.0.step.store(step as u8, Relaxed);
        let start = Instant::now();
        let result = work();
        self.0.nanoseconds[step as usize].fetch_add(start.elapsed().as_nanos() as u64, Relaxed);

        result
    }
}
