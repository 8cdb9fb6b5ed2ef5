//! Gives a volume its possible classes, each with its parameters and a score.
//!
//! A score is 1 where every wall of the class is there, and falls with each thing that has to be supposed.

mod curved;
mod prism;
mod straight;
mod turned;

use std::collections::BTreeMap;

use locule_geometry::Vector;
use locule_geometry::planar;
use locule_geometry::sorting::CompactSort;

use crate::Class;
use crate::outline::{On, Segment};
use crate::search::{End, Fit, Search};
use crate::tolerance::{ALIGNED, descending};
use crate::tool::{Motion, Tool};

/// What is taken off a score for a virtual face, and for fillets or bosses in the volume.
const PER_VIRTUAL_FACE: f64 = 0.02;
const FOR_STANDING: f64 = 0.15;
/// A reading is listed if its score is at least this part of the best.
const WORTH_LISTING: f64 = 0.4;

/// One way to understand a volume.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Reading {
    /// What the volume would be.
    pub class: Class,
    /// How well that fits, up to 1. It ranks readings, and is no probability.
    pub score: f64,
    /// Its sizes in millimetres, and its angles in degrees. They measure the faces, which may end before the volume does.
    pub parameters: BTreeMap<&'static str, f64>,
    #[serde(skip)]
    pub(crate) motions: BTreeMap<&'static str, Motion>,
}

impl Reading {
    pub(crate) fn new(class: Class, score: f64) -> Self {
        Self {
            class,
            score,
            parameters: BTreeMap::new(),
            motions: BTreeMap::new(),
        }
    }

    /// With a parameter that cannot be changed.
    pub(crate) fn fixed(self, name: &'static str, value: f64) -> Self {
        self.sized(name, value, None)
    }

    pub(crate) fn sized(mut self, name: &'static str, value: f64, motion: Option<Motion>) -> Self {
        self.parameters.insert(name, value);
        self.motions.extend(motion.map(|motion| (name, motion)));
        self
    }
}

/// The readings of a volume in its sweep, best first.
pub(crate) fn of(search: &Search, fit: &Fit) -> Vec<Reading> {
    let mut readings = if fit.bounding.sweep.is_turned {
        turned::read(search, fit)
    } else {
        prism::read(search, fit)
    };
    let virtual_faces = fit
        .ends
        .iter()
        .filter(|end| **end == End::VirtualFace)
        .count()
        + fit
            .tool
            .outline
            .iter()
            .filter(|side| side.tag == On::VirtualFace)
            .count();
    let is_bare = fit
        .bounding
        .fillets
        .iter()
        .all(|face| search.bevels[*face].is_some())
        && fit.bounding.islands.is_empty();
    let doubt =
        PER_VIRTUAL_FACE * virtual_faces.min(4) as f64 + if is_bare { 0.0 } else { FOR_STANDING };
    readings
        .iter_mut()
        .for_each(|reading| reading.score *= 1.0 - doubt);
    readings.compact_sort_by_key(|reading| descending(reading.score));
    readings
}

/// Keeps the best reading of each class that is worth listing, best first.
pub(crate) fn rank(readings: &mut Vec<Reading>) {
    readings.compact_sort_by_key(|reading| descending(reading.score));
    let (least, mut seen) = (
        readings
            .first()
            .map_or(0.0, |best| WORTH_LISTING * best.score),
        Vec::new(),
    );
    readings.retain(|reading| {
        let is_new = !seen.contains(&reading.class);
        seen.push(reading.class);
        is_new && reading.score >= least
    });
}

/// The directions, out of the part, along which this sweep leaves the stock with no wall overhanging.
pub(crate) fn access(fit: &Fit) -> Vec<Vector> {
    let is_open = |end: &usize| {
        if !fit.bounding.sweep.is_turned {
            return fit.ends[*end] == End::Open;
        }
        let facing = |side: &Segment| {
            [0.0, 1.0]
                .iter()
                .any(|at| side.normal(*at).y * (2.0 * *end as f64 - 1.0) > ALIGNED)
        };
        let mut ahead = fit
            .tool
            .outline
            .iter()
            .filter(|side| facing(side))
            .peekable();
        ahead.peek().is_some() && ahead.all(|side| side.tag == On::Stock)
    };
    (0..2)
        .filter(is_open)
        .map(|end| fit.bounding.sweep.frame.z * (2.0 * end as f64 - 1.0))
        .collect()
}

/// The reading of a boss whose `top` is the lower (0) or upper (1) end of its tool.
pub(crate) fn boss(tool: &Tool, top: usize) -> Reading {
    let reading = Reading::new(Class::Boss, 1.0).sized(
        "height",
        tool.range[1] - tool.range[0],
        Some(Motion::end(top)),
    );
    match tool.disc() {
        Some(disc) => reading.sized(
            "diameter",
            2.0 * disc.radius,
            Some(Motion::scale(tool, &disc.centre, 2.0 * disc.radius)),
        ),
        None => reading.fixed("area", planar::area(&tool.outline)),
    }
}
