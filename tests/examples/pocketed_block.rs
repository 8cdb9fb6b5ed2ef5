//! Chen's second case: two changes to a part that has a process plan.

use locule::planning::{Error, Planned, Revision, Shop};
use locule::product::Product;

fn show(title: &str, planned: &Planned, revision: &Revision) {
    println!("{title}");
    for (what, names) in [
        ("added", &revision.added),
        ("changed", &revision.changed),
        ("fixtures", &revision.fixtures),
    ] {
        names.iter().for_each(|name| println!("  {what}: {name}"));
    }
    for (number, setup) in (1..).zip(planned.plan().setups()) {
        println!(
            "  setup {number}, {:?} up, clamped along {:?}",
            setup.direction, setup.fixture.pads[1].push
        );
        for operation in &setup.operations {
            let cuts: Vec<&str> = operation.cuts.iter().map(|cut| cut.name.as_str()).collect();
            println!(
                "    {} {:.1}: {}",
                operation.cutter,
                operation.diameter,
                cuts.join(", ")
            );
        }
    }
}

fn main() -> Result<(), Error> {
    let product = Product::parse(include_str!("../../examples/pocketed-block.locule"))?;
    let mut planned = Planned::new(product, "design", &Shop::default())?;
    show("The first plan", &planned, &Revision::default());
    let revision = planned.set("bore.wall.roughness", "2.5 um")?;
    show("\nThe bore at Ra 2.5", &planned, &revision);
    let revision = planned.add(
        "pocket side_pocket { on = base.top, x = 35, y = 46.5, length = 16, width = 7, depth = 8 }",
    )?;
    show("\nA side pocket", &planned, &revision);
    Ok(())
}
