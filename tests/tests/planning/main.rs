//! Process planning, through its public API.

mod cases;
mod fixtures;
mod limits;
mod shop;

use locule::planning::{Design, Operation, Plan, Planned, Shop};
use locule::product::Product;
use locule::{Feature, Shape};
use locule_tests::check_plan;

const BLOCK: &str = include_str!("../../../examples/pocketed-block.locule");

fn planned(text: &str) -> Planned {
    let planned = Planned::new(Product::parse(text).unwrap(), "design", &Shop::default()).unwrap();
    assert_sound(&planned);
    planned
}

#[track_caller]
fn assert_sound(planned: &Planned) {
    let design = planned
        .product()
        .view("design")
        .unwrap()
        .to_model()
        .unwrap();
    let features: Vec<Feature> = design
        .features()
        .map(|member| member.definition().clone())
        .collect();
    assert_eq!(check_plan(planned.plan(), &features), Ok(()));
    assert_eq!(planned.plan().model().validate(), Ok(()));
}

/// The checked plan of a block of 80 by 50 by 30, with some more features.
#[track_caller]
fn block(shop: &Shop, more: impl IntoIterator<Item = Feature>) -> Plan {
    let features: Vec<Feature> = [Feature::add("base", Shape::cuboid(80.0, 50.0, 30.0))]
        .into_iter()
        .chain(more)
        .collect();
    let plan = Plan::new(&Design::new(features.clone()).unwrap(), shop).unwrap();
    assert_eq!(check_plan(&plan, &features), Ok(()));
    plan
}

/// The operation that has a cut, and the place of its setup.
#[track_caller]
fn find<'a>(plan: &'a Plan, cut: &str) -> (usize, &'a Operation) {
    let mut all = plan.setups().iter().enumerate().flat_map(|(place, setup)| {
        setup
            .operations
            .iter()
            .map(move |operation| (place, operation))
    });
    let names = || plan.cuts().map(|cut| &cut.name).collect::<Vec<_>>();
    all.find(|(_, operation)| operation.cuts.iter().any(|known| known.name == cut))
        .unwrap_or_else(|| panic!("{cut} is not among {:?}", names()))
}
