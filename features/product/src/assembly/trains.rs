//! The wrenches of declared joints, and the ratio of speeds that they give two parts.

use locule_geometry::screws::{Bond, Screw, motions, screw, split, wrench};
use locule_geometry::sorting::CompactSort;
use locule_geometry::{Bounds, Frame, Vector};
use locule_reasoning::{Dimension, Fault, Name, Quantity, Value};

use super::coupling::{Coupling, SLIDE, TURN};
use crate::Product;
use crate::engine::Engine;
use crate::tolerance::{RATIO_DIGITS, WEAK};

/// A joint of a product, in the world's coordinates.
#[derive(Clone, Debug)]
pub struct DeclaredJoint {
    /// Its name.
    pub name: Name,
    /// As in `revolute`.
    pub kind: &'static str,
    /// The artifacts or views of its two ends.
    pub parts: [Name; 2],
    /// What it carries.
    pub bond: Bond,
}

fn bond(coupling: &Coupling, [base, end]: [Frame; 2]) -> Bond {
    if let Some([first, second]) = coupling.teeth {
        // Teeth push along the tangent where the two pitch circles touch.
        let apart = base.z.cross(&(end.origin - base.origin)).cross(&base.z);
        let centre = base.origin + apart * first / (first + second);
        return Bond {
            wrenches: vec![wrench(
                &centre,
                &base.z.cross(&apart).normalize(),
                &centre,
                1.0,
            )],
            centre,
            size: 1.0,
        };
    }
    let twist = |way: &usize| match ([base.x, base.y, base.z][way % 3], *way) {
        (axis, ..=SLIDE) => screw(&axis, &Vector::zeros()),
        (axis, TURN) => screw(&(axis * coupling.pitch / std::f64::consts::TAU), &axis),
        (axis, _) => screw(&Vector::zeros(), &axis),
    };
    let [_, wrenches] = split(
        &coupling.ways.iter().map(twist).collect::<Vec<Screw>>(),
        WEAK,
    );
    Bond {
        wrenches,
        centre: end.origin,
        size: 1.0,
    }
}

impl Engine<'_> {
    fn declared(&mut self, name: Name) -> Result<DeclaredJoint, Fault> {
        let (coupling, world) = (self.coupling(&name)?, Name::default());
        let [base, end] = &coupling.ends;
        let frames = [self.frame_in(base, &world)?, self.frame_in(end, &world)?];
        let (parts, bond) = (
            [self.part_of(base)?, self.part_of(end)?],
            bond(&coupling, frames),
        );
        let is_sound = bond
            .wrenches
            .iter()
            .flatten()
            .all(|number| number.is_finite());
        is_sound
            .then_some(())
            .ok_or_else(|| Fault::new("its two gears are on one axis").at(&name))?;
        Ok(DeclaredJoint {
            name,
            kind: coupling.kind,
            parts,
            bond,
        })
    }

    fn joints(&mut self) -> Result<Vec<DeclaredJoint>, Fault> {
        let mut facts = self.facts_like(&"joint".into(), &[None]);
        facts.compact_sort_by(|a, b| a.1.place.cmp(&b.1.place));
        facts
            .into_iter()
            .map(|fact| self.declared(fact.1.subject.clone()))
            .collect()
    }

    /// How many times the first part turns for one turn of the second, while those that are `held` stand still.
    pub(crate) fn ratio(&mut self, pair: [&Name; 2], held: &Value) -> Result<Value, Fault> {
        let (joints, held) = (self.joints()?, held.things());
        // Body 0 is all that is held.
        let mut parts: Vec<&Name> = joints.iter().flat_map(|joint| &joint.parts).collect();
        parts.sort_unstable();
        parts.dedup();
        if let Some(stray) = pair.iter().chain(&held).find(|part| !parts.contains(part)) {
            return Err(Fault::new(format!("`{stray}` has no joint")));
        }
        parts.retain(|part| !held.contains(part));
        let body = |part: &Name| parts.binary_search(&part).map_or(0, |place| place + 1);
        let bounds = Bounds::of(
            joints
                .iter()
                .map(|joint| Bounds::around(joint.bond.centre, 1.0)),
        );
        let bonds = joints
            .iter()
            .map(|joint| (joint.parts.each_ref().map(body), &joint.bond));
        let motions = motions(parts.len() + 1, bonds, &bounds, WEAK);
        let [input, output] =
            pair.map(|part| motions.rows(6 * body(part) + 3, 3) - motions.rows(3, 3));
        let ratio = input.dot(&output) / output.norm_squared();
        if output.norm() <= WEAK {
            return Err(Fault::new(format!("`{}` cannot turn", pair[1])));
        } else if (&input - &output * ratio).norm() > WEAK.sqrt() * input.norm().max(output.norm())
        {
            return Err(Fault::new(format!(
                "the joints do not make `{}` turn in step with `{}`",
                pair[0], pair[1]
            )));
        }
        let ratio = if input.norm() <= WEAK { 0.0 } else { ratio };
        Ok(Value::Number(
            Quantity::new(ratio, Dimension::NONE)?.rounded(RATIO_DIGITS),
        ))
    }
}

impl Product {
    /// Its joints, in order.
    #[doc(hidden)]
    pub fn declared_joints(&self) -> crate::Result<Vec<DeclaredJoint>> {
        self.ask(|engine| engine.joints()).map_err(|fault| {
            crate::Error::Request(
                fault
                    .subject
                    .as_ref()
                    .map_or(fault.to_string(), |subject| format!("{subject}: {fault}")),
            )
        })
    }
}
