//! A product and its plan, which change together or not at all.

use std::fmt::Display;

use locule_product::{Product, Request};

use crate::tolerance::SLIVER;
use crate::{Design, Error, Hindrance, Pad, Plan, Result, Revision, Shop, Unmachinable};

/// One view of a product, with a plan that is kept true.
#[derive(Clone, Debug)]
pub struct Planned {
    product: Product,
    view: String,
    plan: Plan,
}

/// What is left for a worse reason than that cutters are round.
fn hindered(plan: &Plan) -> impl Iterator<Item = &Unmachinable> {
    plan.unmachinable()
        .iter()
        .filter(|left| left.reason != Hindrance::SharpCorner)
}

impl Planned {
    /// Plans a view of `product`, such as `design`.
    pub fn new(product: Product, view: &str, shop: &Shop) -> Result<Self> {
        Ok(Self {
            plan: Plan::new(&Design::of(&product, view)?, shop)?,
            view: view.into(),
            product,
        })
    }

    /// The product.
    pub fn product(&self) -> &Product {
        &self.product
    }

    /// Its plan.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Holds a setup with pads of your own. See [`Plan::place`].
    pub fn place(&mut self, setup: usize, pads: &[Pad]) -> Result<()> {
        self.plan.place(setup, pads)
    }

    /// Changes the product, and replans what depends on that. The change is sent back if rules conflict, or if it would
    /// leave more stock unreached or a face unfinished. Sharp corners are only reported.
    pub fn apply(&mut self, requests: impl IntoIterator<Item = Request>) -> Result<Revision> {
        self.product.apply(requests)?;
        let (plan, revision) = self.replanned().inspect_err(|_| _ = self.product.undo())?;
        self.plan = plan;
        Ok(revision)
    }

    fn replanned(&self) -> Result<(Plan, Revision)> {
        let (plan, revision) = self.plan.revised(&Design::of(&self.product, &self.view)?)?;
        let [before, after] =
            [&self.plan, &plan].map(|plan| hindered(plan).map(|left| left.volume).sum::<f64>());
        let is_old = |left: &Unmachinable| {
            hindered(&self.plan).any(|old| {
                old.within == left.within && old.reason == left.reason && old.volume >= left.volume
            })
        };
        let worst = hindered(&plan)
            .find(|left| !is_old(left))
            .filter(|_| after - before > SLIVER * plan.workpiece(0).volume())
            .cloned();
        let Some(left) = worst else {
            let faces: Vec<String> = plan
                .unfinished()
                .iter()
                .filter(|face| !self.plan.unfinished().contains(face))
                .cloned()
                .collect();
            let problem = format!("no cut could give {} what is asked", faces.join(", "));
            return if faces.is_empty() {
                Ok((plan, revision))
            } else {
                Err(Error::Conflict {
                    rules: vec!["routes".into()],
                    faces,
                    problem,
                })
            };
        };
        let [x, y, z] = left.point;
        let problem = format!(
            "{:.3} mm³ of {} near ({x:.3}, {y:.3}, {z:.3}) could not be machined: {}",
            left.volume,
            left.within.as_deref().unwrap_or("stock"),
            left.reason
        );
        let rules = if left.rules.is_empty() {
            vec!["access".into()]
        } else {
            left.rules.iter().map(|rule| (*rule).into()).collect()
        };
        Err(Error::Conflict {
            rules,
            faces: Vec::new(),
            problem,
        })
    }

    /// Gives a parameter or a field a value or a formula.
    pub fn set(&mut self, path: &str, formula: impl Display) -> Result<Revision> {
        self.apply([Request::set(path, formula)])
    }

    /// Appends the statements in `text`.
    pub fn add(&mut self, text: &str) -> Result<Revision> {
        self.apply(Request::Add(text.into()).with_files("".as_ref())?)
    }
}
