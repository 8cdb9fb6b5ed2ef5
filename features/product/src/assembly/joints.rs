//! Places artifacts by their joints, and measures how far a joint that closes a loop is from holding.

use locule_geometry::Frame;
use locule_geometry::sorting::CompactSort;
use locule_geometry::tolerance::{DEFAULT, PARALLEL};
use locule_reasoning::{DIGITS, Fault, Gap, Name, Quantity, Value};

use super::coupling::{Coupling, TURN, WAYS, dimension};
use crate::engine::{Claim, Engine};
use crate::tolerance::MESHED;

impl Engine<'_> {
    fn joint(&mut self, name: &Name) -> Result<Claim, Fault> {
        let found = self
            .claims(name)
            .iter()
            .find(|claim| claim.is("joint"))
            .cloned();
        found.ok_or_else(|| Fault::new(format!("`{name}` is not a joint")))
    }

    pub(super) fn coupling(&mut self, name: &Name) -> Result<Coupling, Fault> {
        let joint = self.joint(name)?;
        Coupling::read(|field| {
            Ok(self
                .own_field(&joint, &field.into())?
                .unwrap_or(Value::None))
        })
        .map_err(|fault| fault.at(name))
    }

    /// The artifact or the view that an end of a joint belongs to.
    pub(crate) fn part_of(&mut self, end: &Name) -> Result<Name, Fault> {
        if self.claims(end).iter().any(Claim::is_view) {
            Ok(end.clone())
        } else {
            self.view_holding(end)
        }
    }

    /// The frame of an end of a joint, in the coordinates of `view`.
    pub(super) fn frame_in(&mut self, end: &Name, view: &Name) -> Result<Frame, Fault> {
        let part = self.part_of(end)?;
        let nowhere = || {
            Fault::new(format!(
                "`{end}` stands nowhere, and so cannot be the end of a joint"
            ))
        };
        let own = if part == *end {
            Frame::WORLD
        } else {
            self.own(end)?.site.ok_or_else(nowhere)?.frame
        };
        Ok(own.placed(&self.relative(&part, view)?))
    }

    /// For each end, the outermost artifact that holds it and not the other.
    fn branches(&mut self, name: &Name) -> Result<[Option<Name>; 2], Fault> {
        let (joint, mut lineages) = (self.joint(name)?, [Vec::new(), Vec::new()]);
        for (lineage, field) in lineages.iter_mut().zip(["on", "to"]) {
            let end = self
                .own_field(&joint, &field.into())?
                .unwrap_or(Value::None);
            *lineage = self
                .part_of(end.thing()?)
                .and_then(|part| self.lineage(&part))?;
        }
        Ok([0, 1].map(|end| {
            lineages[end]
                .iter()
                .rfind(|part| !lineages[1 - end].contains(part))
                .cloned()
        }))
    }

    /// The artifact that a joint would place.
    pub(crate) fn carried(&mut self, joint: &Name) -> Result<Option<Name>, Fault> {
        // What is wrong with its ends is the joint's own fault, and is reported there.
        Ok(self.branches(joint).ok().and_then(|[_, carried]| carried))
    }

    /// The joints that would place an artifact, in order.
    fn carriers(&mut self, artifact: &Name) -> Vec<Claim> {
        if self.is_placed(artifact) {
            return Vec::new();
        }
        let facts = self.facts_like(
            &"moves".into(),
            &[None, Some(Value::Thing(artifact.clone()))],
        );
        let names = facts
            .iter()
            .filter_map(|fact| fact.0.arguments[0].thing().ok());
        let mut joints: Vec<Claim> = names.filter_map(|name| self.joint(name).ok()).collect();
        joints.compact_sort_by(|a, b| a.place.cmp(&b.place));
        joints
    }

    /// Whether `joint` is the last of a loop that runs through the first carrier of each of its artifacts.
    fn closes_a_loop(&mut self, joint: &Claim, artifact: &Name) -> Result<bool, Fault> {
        let (mut seen, mut next) = (Vec::new(), joint.clone());
        while let [Some(base), _] = self.branches(&next.subject)? {
            let earlier = self
                .carriers(&base)
                .into_iter()
                .next()
                .filter(|other| other.place < joint.place);
            match earlier.filter(|_| !seen.contains(&base)) {
                _ if base == *artifact => return Ok(true),
                Some(earlier) => next = earlier,
                None => break,
            }
            seen.push(base);
        }
        Ok(false)
    }

    /// The joint that places an artifact.
    pub(super) fn placing(&mut self, artifact: &Name) -> Result<Option<Name>, Fault> {
        for joint in self.carriers(artifact) {
            if !self.closes_a_loop(&joint, artifact)? {
                return Ok(Some(joint.subject.clone()));
            }
        }
        Ok(None)
    }

    /// Where `joint` puts an artifact, in the coordinates of the view that it is in.
    pub(super) fn placement(&mut self, joint: &Name, artifact: &Name) -> Result<Frame, Fault> {
        let (coupling, view) = (self.coupling(joint)?, self.view_holding(artifact)?);
        let (base, end) = (
            self.frame_in(&coupling.ends[0], &view)?,
            self.frame_in(&coupling.ends[1], artifact)?,
        );
        Ok(end
            .inverse()
            .placed(&coupling.frame_near(&Frame::WORLD).placed(&base)))
    }

    /// The frame of a joint's end in that of its base.
    fn found(&mut self, coupling: &Coupling) -> Result<Frame, Fault> {
        let part = self.part_of(&coupling.ends[0])?;
        if part == self.part_of(&coupling.ends[1])? {
            return Err(Fault::new(format!("both its ends are in `{part}`")));
        }
        Ok(self
            .frame_in(&coupling.ends[1], &part)?
            .placed(&self.frame_in(&coupling.ends[0], &part)?.inverse()))
    }

    pub(crate) fn motion(&mut self, joint: &Name, way: &str) -> Result<Value, Fault> {
        let place = WAYS.iter().position(|known| *known == way);
        let place = place.ok_or_else(|| Value::from(way).is_not(&format!("one of {WAYS:?}")))?;
        let coupling = self.coupling(joint)?;
        let amount = coupling.amounts_near(&self.found(&coupling)?)[place];
        let amount = if amount.abs() < PARALLEL { 0.0 } else { amount };
        Ok(Value::Number(
            Quantity::new(amount, dimension(place))?.rounded(DIGITS + 2),
        ))
    }

    /// The turn of each joint between an end and the ground, the nearest first, in degrees about the z axis of `base`.
    fn turns(&mut self, end: &Name, base: &Name) -> Result<Vec<f64>, Fault> {
        let (view, mut turns, mut next) =
            (self.part_of(base)?, Vec::new(), vec![self.part_of(end)?]);
        let (axis, mut seen) = (self.frame_in(base, &view)?.z, Vec::new());
        while let Some(part) = next
            .pop()
            .filter(|part| !seen.contains(part) && self.state.thing(part).is_some())
        {
            seen.push(part.clone());
            let Some(joint) = self.placing(&part)? else {
                next.push(self.view_holding(&part)?);
                continue;
            };
            let coupling = self.coupling(&joint)?;
            if coupling.ways.contains(&TURN) {
                turns.push(
                    coupling.amounts[TURN].unwrap_or(0.0)
                        * self.frame_in(&coupling.ends[0], &view)?.z.dot(&axis),
                );
            }
            next.push(self.part_of(&coupling.ends[0])?);
        }
        Ok(turns)
    }

    pub(crate) fn joined(&mut self, joint: &Name) -> Result<Vec<Gap>, Fault> {
        let coupling = self.coupling(joint)?;
        let found = self.found(&coupling)?;
        let Some(teeth) = coupling.teeth else {
            let wanted = coupling.frame_near(&found);
            let parts = [
                (found.origin - wanted.origin, DEFAULT),
                (found.x - wanted.x, PARALLEL),
                (found.z - wanted.z, PARALLEL),
            ];
            return Ok(parts
                .iter()
                .flat_map(|(off, slack)| off.iter().map(|size| Gap::zero(*size, *slack)))
                .collect());
        };
        if found.origin.coords.xy().norm() <= DEFAULT {
            return Err(Fault::new("its two gears are on one axis"));
        }
        let [base, end] = &coupling.ends;
        let turns = [self.turns(base, base)?, self.turns(end, base)?];
        // The line between the two axes turns with whatever carries the gear that is farther from the ground.
        let carrier: f64 = turns[usize::from(turns[1].len() > turns[0].len())]
            .iter()
            .skip(1)
            .sum();
        let slip: f64 = turns
            .iter()
            .zip(teeth)
            .map(|(turns, teeth)| teeth * (turns.iter().sum::<f64>() - carrier))
            .sum();
        Ok(vec![
            Gap::zero(found.z.x, PARALLEL),
            Gap::zero(found.z.y, PARALLEL),
            Gap::zero(slip / teeth[0], MESHED),
        ])
    }
}
