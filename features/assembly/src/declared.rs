//! The assembly of a product, and its declared joints against those that its geometry makes.

use std::collections::HashMap;

use locule_geometry::Bounds;
use locule_geometry::screws::{Bond, Screw, split};
use locule_product::{Product, Result, Value, View};

use crate::fit::Diameters;
use crate::mobility::{Motions, Tie};
use crate::tolerance::{NOTICEABLE, WEAK};
use crate::{Assembly, Mobility};

#[derive(Clone, Debug)]
pub(crate) struct Declared {
    name: String,
    kind: &'static str,
    parts: [usize; 2],
    bond: Bond,
    /// Whether what makes it hold is not modelled: teeth, threads, screws, or a part that has no material yet.
    pub is_trusted: bool,
}

impl Declared {
    pub fn tie(&self) -> Tie<'_> {
        (self.parts, &self.bond)
    }
}

/// A declared joint that the geometry does not bear out.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Contradiction {
    /// The joint's name.
    pub joint: String,
    /// How many of its motions the contacts and fits of its two parts prevent.
    pub blocked: usize,
    /// How many motions that it forbids are prevented by nothing in the assembly.
    pub loose: usize,
    /// That, in words.
    pub problem: String,
}

fn diameters(product: &Product, part: View) -> Result<Diameters> {
    let mut diameters = Diameters::new();
    for feature in part.features() {
        let given = feature.specifications().into_iter();
        for one in given.filter(|one| {
            one.class.is_some() || (one.property == "diameter" && one.tolerance.is_some())
        }) {
            let face = Value::Face(feature.name().into(), one.face.into());
            if let Ok(Value::Range(least, most)) = product.value(&format!("limits({face})")) {
                diameters.extend(
                    product
                        .cells(&face.to_string())?
                        .iter()
                        .map(|cell| (cell.id(), [least.value, most.value])),
                );
            }
        }
    }
    Ok(diameters)
}

impl Assembly {
    /// The artifacts and views of `product` that have material or a joint, as parts.
    pub fn of_product(product: &Product) -> Result<Self> {
        Self::of_views(product, product.views())
    }

    /// As [`of_product`](Self::of_product), for one artifact and those within it.
    pub fn of_artifact(product: &Product, name: &str) -> Result<Self> {
        Self::of_views(product, product.view(name)?.family())
    }

    fn of_views(product: &Product, views: Vec<View>) -> Result<Self> {
        let mut joints = product.declared_joints()?;
        joints.retain(|joint| {
            joint
                .parts
                .iter()
                .all(|part| views.iter().any(|view| view.name() == &**part))
        });
        let (mut names, mut cells) = (Vec::new(), Vec::new());
        for (view, material) in views.into_iter().map(|view| (view, view.material())) {
            if !material.is_empty()
                || joints
                    .iter()
                    .flat_map(|joint| &joint.parts)
                    .any(|part| **part == *view.name())
            {
                names.push(view.name().to_owned());
                cells.push((material, diameters(product, view)?));
            }
        }
        let places: HashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
        let is_screwed = |link: &Vec<Value>| {
            product
                .feature(&link[1].to_string())
                .is_ok_and(|one| one.kind() == "screw_pattern")
        };
        let screwed = product.facts("connects").into_iter().filter(is_screwed);
        let screwed: Vec<Value> = screwed
            .filter_map(|link| product.value(&format!("{}.joint", link[0])).ok())
            .collect();
        let declared = joints.into_iter().map(|joint| {
            let parts = joint.parts.each_ref().map(|part| places[&**part]);
            let is_trusted = ["gear", "helical"].contains(&joint.kind)
                || screwed.contains(&Value::Thing(joint.name.clone()))
                || parts.iter().any(|part| cells[*part].0.is_empty());
            Declared {
                name: joint.name.to_string(),
                kind: joint.kind,
                parts,
                bond: joint.bond,
                is_trusted,
            }
        });
        let declared: Vec<Declared> = declared.collect();
        let mut assembly = Self::toleranced(names, cells);
        let centres = declared
            .iter()
            .map(|joint| Bounds::around(joint.bond.centre, joint.bond.size));
        (assembly.bounds, assembly.declared) =
            (Bounds::of(centres.chain([assembly.bounds])), declared);
        Ok(assembly)
    }

    /// How the parts could move by their declared joints alone.
    pub fn declared_mobility(&self) -> Mobility {
        let ties: Vec<Tie> = self.declared.iter().map(Declared::tie).collect();
        Motions::of(self.parts().len(), &ties, &self.bounds).mobility()
    }

    /// The declared joints that the geometry contradicts.
    pub fn contradictions(&self) -> Vec<Contradiction> {
        let motions = (!self.declared.is_empty()).then(|| self.motions());
        let rank = |work: nalgebra::DMatrix<f64>| {
            if work.is_empty() {
                0
            } else {
                work.rank(NOTICEABLE)
            }
        };
        let columns = |screws: &[Screw]| {
            nalgebra::DMatrix::from_iterator(6, screws.len(), screws.iter().flatten().copied())
        };
        // The teeth of gears, and threads, touch or overlap in any way that they are drawn.
        let judged = self
            .declared
            .iter()
            .filter(|joint| !["gear", "helical"].contains(&joint.kind));
        let contradiction = |joint: &Declared| {
            let [carried, allowed] = split(&joint.bond.within(&self.bounds), WEAK);
            let direct = self
                .joints()
                .iter()
                .find(|found| joint.parts.iter().all(|part| found.parts.contains(part)));
            let held = direct.map_or(Vec::new(), |direct| direct.bond.within(&self.bounds));
            let blocked = rank(columns(&held).tr_mul(&columns(&allowed)));
            let loose = rank(columns(&carried).tr_mul(&motions.as_ref()?.between(joint.parts)));
            let [first, second] = joint.parts.map(|part| &self.parts()[part]);
            let faults = [
                (blocked, "of its motions blocked"),
                (loose, "more left free"),
            ];
            let faults: Vec<_> = faults
                .iter()
                .filter(|fault| fault.0 > 0)
                .map(|(count, what)| format!("{count} {what}"))
                .collect();
            let problem = format!(
                "it is {}, but {first} and {second} have {}",
                joint.kind,
                faults.join(" and ")
            );
            (!faults.is_empty()).then(|| Contradiction {
                joint: joint.name.clone(),
                blocked,
                loose,
                problem,
            })
        };
        judged.filter_map(contradiction).collect()
    }
}
