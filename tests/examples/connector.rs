//! Chen's third case: a change that the plan follows, and one that it sends back.

use locule::planning::{Error, Planned, Shop};
use locule::product::Product;

fn main() -> Result<(), Error> {
    let product = Product::parse(include_str!("../../examples/connector.locule"))?;
    let mut planned = Planned::new(product, "design", &Shop::default())?;
    println!(
        "At first:\n{}",
        planned.plan().explain("right_hole: drilling")?
    );
    planned.set("right_hole.diameter", 6.0)?;
    println!(
        "With a smaller hole:\n{}",
        planned.plan().explain("right_hole: drilling")?
    );
    match planned.add("let right_hole.wall.concentricity = 0.05 mm from left_hole.wall") {
        Err(conflict @ Error::Conflict { .. }) => {
            println!("Concentricity is sent back: {conflict}")
        }
        other => println!("Concentricity is accepted: {:?}", other?),
    }
    Ok(())
}
