//! A plan, and what can be asked of it.

mod build;
mod explain;
mod holding;
mod leftovers;
mod page;
mod sheet;
mod sync;

use std::collections::BTreeMap;

use locule_cells::{CellId, Feature, FeatureId, Model, Selection};
use locule_geometry::Frame;
use serde::Serialize;

use crate::blank::Direction;
use crate::fixture::Seat;
use crate::jobs::Memory;
use crate::{Design, Error, Fixture, Hindrance, Pad, Result, Route, Shop};

/// One cutter's removal of one volume, in one or more passes.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cut {
    /// The name of its feature in the plan's model.
    pub name: String,
    /// That feature. It removes the cells that it owns of the workpiece before it.
    #[serde(skip)]
    pub feature: FeatureId,
    /// The volume of those cells.
    pub volume: f64,
    /// The depth of each pass or peck.
    pub depth: f64,
    /// How many there are.
    pub passes: usize,
    /// The cutting speed, in m/min.
    pub speed: f64,
    /// The turns of the spindle in a minute.
    pub rpm: f64,
    /// The feed, in mm/min.
    pub feed: f64,
    /// The cutting force, in N.
    pub force: f64,
    /// An estimate of its time, in seconds.
    pub time: f64,
    /// All the space that the cutter passes through, and all that the holder does. They are in no model.
    #[serde(skip)]
    pub envelopes: [Feature; 2],
}

/// The part of a cutter that makes a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Section {
    /// Its end.
    End,
    /// Its side.
    Side,
    /// Its ball, or its own shape.
    Form,
}

/// A face that an operation works on.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Machined {
    /// Its name.
    pub face: String,
    /// What makes it.
    pub section: Section,
}

/// An operation element: neighbouring faces that one cutter machines by one method.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Operation {
    /// Its place in the whole plan, from 1.
    pub number: usize,
    /// The name of its method, such as `rough_milling`.
    pub method: String,
    /// The kind of its cutter, such as `end_mill`.
    pub cutter: &'static str,
    /// That cutter's diameter.
    pub diameter: f64,
    /// The faces that it works on.
    pub faces: Vec<Machined>,
    /// Its cuts, in order.
    pub cuts: Vec<Cut>,
    /// The volume that they remove.
    pub volume: f64,
    /// Their time in seconds, with any change of cutter.
    pub time: f64,
}

/// All that is done without moving the workpiece.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Setup {
    /// The direction of the part that points up at the spindle.
    pub direction: [f64; 3],
    /// The name of the machine.
    pub machine: String,
    /// How the workpiece is held.
    pub fixture: Fixture,
    /// The other sound ways to hold it.
    pub alternatives: Vec<Fixture>,
    /// Its operations, in order.
    pub operations: Vec<Operation>,
    /// Its time in seconds, with that of setting up.
    pub time: f64,
    #[serde(skip)]
    up: Direction,
    /// Whether the user placed its fixture.
    #[serde(skip)]
    is_placed: bool,
}

/// Two operations that a rule puts in order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Precedence {
    /// The number of the first.
    pub before: usize,
    /// That of the second.
    pub after: usize,
    /// `datums_first`, `rough_first`, `burrs` or `holder`.
    pub rule: &'static str,
}

/// Stock that stays on the part.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Unmachinable {
    /// Why.
    pub reason: Hindrance,
    /// The rules that stand in the way, if any do.
    pub rules: Vec<&'static str>,
    /// The name of the volume that it is in, if it is in one.
    pub within: Option<String>,
    /// Its cells in the plan's model.
    #[serde(serialize_with = "as_text")]
    pub cells: Vec<CellId>,
    /// Their volume.
    pub volume: f64,
    /// A point in the largest.
    pub point: [f64; 3],
}

fn as_text<S: serde::Serializer>(cells: &[CellId], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(cells.iter().map(CellId::to_string))
}

/// What a change of the design did to a plan. Each list is sorted.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Revision {
    /// The volumes whose cutters and directions were worked out again. All others were kept.
    pub replanned: Vec<String>,
    /// The cuts that came.
    pub added: Vec<String>,
    /// Those that went.
    pub removed: Vec<String>,
    /// Those that have another shape or direction.
    pub changed: Vec<String>,
    /// What happened to fixtures: which were voided and why, and which lost area and still hold.
    pub fixtures: Vec<String>,
}

/// How a part is cut from its blank.
#[derive(Clone, Debug)]
pub struct Plan {
    model: Model,
    blank: FeatureId,
    setups: Vec<Setup>,
    routes: Vec<Route>,
    precedences: Vec<Precedence>,
    unmachinable: Vec<Unmachinable>,
    unfinished: Vec<String>,
    /// For each subject: its kind, what holds of it, and its grounds.
    reasons: BTreeMap<String, (&'static str, String, Vec<String>)>,
    design: Design,
    shop: Shop,
    memory: Memory,
    /// The direction of each job.
    directions: BTreeMap<String, Direction>,
}

impl Plan {
    /// Plans a design. What cannot be machined is [reported](Self::unmachinable); rules that conflict are an error.
    pub fn new(design: &Design, shop: &Shop) -> Result<Self> {
        Ok(build::run(design, shop, None, None)?.0)
    }

    /// The plan of a changed design, which keeps all of this one that does not depend on the change.
    pub fn revised(&self, design: &Design) -> Result<(Self, Revision)> {
        build::run(design, &self.shop, Some(self), None)
    }

    fn with_pads(&self, setup: usize, pads: &[Pad]) -> Result<(Self, Fixture)> {
        if setup >= self.setups.len() {
            return Err(Error::invalid(
                "setup",
                format!("the plan has only {}", self.setups.len()),
            ));
        }
        let seats: Vec<Seat> = pads
            .iter()
            .map(|pad| Seat::of(pad, &self.design.frame, self.design.part.slack))
            .collect::<Result<_>>()?;
        let mut verdict = holding::Trial {
            setup,
            seats,
            found: None,
        };
        let plan = build::run(&self.design, &self.shop, Some(self), Some(&mut verdict))?.0;
        Ok((
            plan,
            verdict
                .found
                .ok_or_else(|| Error::invalid("setup", "no vice opens wide enough"))?,
        ))
    }

    /// Checks pads of your own for a setup, counted from 0.
    pub fn check(&self, setup: usize, pads: &[Pad]) -> Result<Fixture> {
        Ok(self.with_pads(setup, pads)?.1)
    }

    /// Holds a setup with pads of your own, if they pass the check. They stay until a change voids them.
    pub fn place(&mut self, setup: usize, pads: &[Pad]) -> Result<()> {
        let (plan, Fixture { problems, .. }) = self.with_pads(setup, pads)?;
        if !problems.is_empty() {
            let mut rules: Vec<String> = problems
                .iter()
                .filter_map(|problem| Some(problem.split_once(':')?.0.into()))
                .collect();
            rules.sort();
            rules.dedup();
            return Err(Error::Conflict {
                rules,
                faces: Vec::new(),
                problem: format!("setup {}: {}", setup + 1, problems.join("; ")),
            });
        }
        *self = plan;
        Ok(())
    }

    /// The shared cells. The design's features keep their natures, so its material is the part. The blank, the cuts and
    /// the sheets of the pads are neutral.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The corner and the axes of the blank, and its size.
    pub fn blank(&self) -> (Frame, [f64; 3]) {
        let blank = crate::blank::Blank::new(&self.design, self.shop.allowance);
        (
            self.design
                .frame
                .at(self.design.frame.place(&blank.bounds.min)),
            blank.size().into(),
        )
    }

    /// The setups, in order.
    pub fn setups(&self) -> &[Setup] {
        &self.setups
    }

    /// The operations of all setups, in order.
    pub fn operations(&self) -> impl Iterator<Item = &Operation> {
        self.setups.iter().flat_map(|setup| &setup.operations)
    }

    /// Their cuts, in order.
    pub fn cuts(&self) -> impl Iterator<Item = &Cut> {
        self.operations().flat_map(|operation| &operation.cuts)
    }

    /// The solids of the workpiece after so many cuts. After none, it is the blank.
    pub fn workpiece(&self, cuts: usize) -> Selection<'_> {
        let cut = self
            .model
            .union(self.cuts().take(cuts).map(|cut| cut.feature))
            .of_dim(3)
            .air();
        self.model.solids().owned_by(self.blank) - cut
    }

    /// The route of each face that is machined.
    pub fn routes(&self) -> &[Route] {
        &self.routes
    }

    /// The order that the rules put operations in.
    pub fn precedences(&self) -> &[Precedence] {
        &self.precedences
    }

    /// The faces whose grade or roughness no cut gives.
    pub fn unfinished(&self) -> &[String] {
        &self.unfinished
    }

    /// The stock that no cut removes, from the largest.
    pub fn unmachinable(&self) -> &[Unmachinable] {
        &self.unmachinable
    }
}
