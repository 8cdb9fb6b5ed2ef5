//! The model: features, and the complex that they make.

use std::fmt;
use std::sync::OnceLock;

use locule_geometry::tolerance::{DEFAULT, RANGE};
use rustc_hash::FxHashSet;

use crate::edit::{Data, History};
use crate::interaction::Interactions;
use crate::query::Strays;
use crate::store::{Complex, SolidKey};
use crate::{Edit, Error, Feature, Monitor, Result};

/// The most features that a model takes.
pub const MOST_FEATURES: usize = 5_000_000;

/// An ordered list of features, and the cells into which they divide space.
///
/// Queries take `&self`, and can run on many threads at once. Work runs on the current rayon pool.
///
/// ```
/// use locule_cells::{Feature, Model, Shape};
///
/// let mut model = Model::build([
///     Feature::add("block", Shape::cuboid(20.0, 20.0, 10.0)),
///     Feature::remove("pocket", Shape::cuboid(5.0, 5.0, 4.0)).at(5.0, 5.0, 6.0),
/// ])?;
/// // What the pocket takes away is still a cell, but it is not material.
/// assert_eq!((model.counts().solids, model.volume().round()), (2, 3900.0));
///
/// model.remove("pocket")?;
/// assert_eq!((model.counts().solids, model.volume().round()), (1, 4000.0));
/// model.undo();
/// assert_eq!(model.counts().solids, 2);
/// # Ok::<(), locule_cells::Error>(())
/// ```
pub struct Model {
    pub(crate) complex: Complex,
    pub(crate) monitor: Monitor,
    pub(crate) history: History,
    pub(crate) data: Data,
    /// Classified when first asked for, and kept up to date from then on.
    pub(crate) interactions: OnceLock<Interactions>,
    /// These two are found when first asked for, and forgotten at each edit.
    pub(crate) strays: OnceLock<Strays>,
    pub(crate) sealed: OnceLock<FxHashSet<SolidKey>>,
}

/// How many cells of each dimension a model has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counts {
    /// Cells of dimension 0.
    pub vertices: usize,
    /// Cells of dimension 1.
    pub edges: usize,
    /// Cells of dimension 2.
    pub faces: usize,
    /// Cells of dimension 3.
    pub solids: usize,
}

impl From<Counts> for [usize; 4] {
    fn from(counts: Counts) -> Self {
        [counts.vertices, counts.edges, counts.faces, counts.solids]
    }
}

impl Model {
    /// An empty model with a tolerance of 1e-7 mm.
    pub fn new() -> Self {
        Self::of(Complex::new(DEFAULT))
    }

    /// An empty model in which things within `tolerance` millimetres of each other touch.
    pub fn with_tolerance(tolerance: f64) -> Result<Self> {
        if RANGE.contains(&tolerance) {
            Ok(Self::of(Complex::new(tolerance)))
        } else {
            Err(Error::Tolerance(tolerance))
        }
    }

    fn of(complex: Complex) -> Self {
        Self {
            complex,
            monitor: Monitor::default(),
            history: History::default(),
            data: Data::default(),
            interactions: OnceLock::new(),
            strays: OnceLock::new(),
            sealed: OnceLock::new(),
        }
    }

    /// The model of `features`, in their order. There is nothing to undo.
    pub fn build(features: impl IntoIterator<Item = Feature>) -> Result<Self> {
        let mut model = Self::new();
        model.extend(features)?;
        model.forget_history();
        Ok(model)
    }

    /// Appends features in one edit. It spares the cost of listing the [`Change`](crate::Change).
    pub fn extend(&mut self, features: impl IntoIterator<Item = Feature>) -> Result<()> {
        self.perform(features.into_iter().map(Edit::Insert).collect(), false)
            .map(drop)
    }

    /// The distance in millimetres within which things touch.
    pub fn tolerance(&self) -> f64 {
        self.complex.tolerance()
    }

    /// The handle that watches, times and cancels this model's work.
    pub fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    /// Reports to `monitor` from now on. A clone of a model shares its monitor until this is called.
    pub fn set_monitor(&mut self, monitor: Monitor) {
        self.monitor = monitor;
    }

    /// How many cells it has, in constant time.
    pub fn counts(&self) -> Counts {
        let complex = &self.complex;
        Counts {
            vertices: complex.vertices.len(),
            edges: complex.edges.len(),
            faces: complex.faces.len(),
            solids: complex.totals.owned,
        }
    }

    /// The volume of its material, in constant time.
    pub fn volume(&self) -> f64 {
        self.complex.totals.volume()
    }
}

// A derived `clone` is inlined, and so would be compiled again in each crate that calls it.
impl Clone for Model {
    #[inline(never)]
    fn clone(&self) -> Self {
        Self {
            complex: self.complex.clone(),
            monitor: self.monitor.clone(),
            history: self.history.clone(),
            data: self.data.clone(),
            interactions: self.interactions.clone(),
            strays: self.strays.clone(),
            sealed: self.sealed.clone(),
        }
    }
}

impl Default for Model {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("features", &self.complex.features.len())
            .field("cells", &self.counts())
            .finish()
    }
}

/// Has planar loops with more than so many `coedges` edited in place.
/// Tests lower it, so that their small scenes take the path that only large ones otherwise do.
pub fn set_long_loop(model: &mut Model, coedges: usize) {
    model.complex.long_loop = coedges;
}
