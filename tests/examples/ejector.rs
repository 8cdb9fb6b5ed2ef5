//! Case 1 of Chen (2007): changes to a moulding are carried to the mould, and checked against its concept.

use locule::product::{Error, Product};

fn main() -> Result<(), Error> {
    let mut mould = Product::parse(include_str!("../../examples/ejector.locule"))?;
    let changes = [
        (
            "A new radius carries to the core and the pin heads.",
            "nominal_radius",
            "100 mm",
        ),
        (
            "A larger moulding needs more pins, and they need holes.",
            "nominal_size",
            "80 mm",
        ),
        (
            "A thinner wall leaves round pins too little contact.",
            "wall",
            "1 mm",
        ),
        (
            "The concept's rule allows no blade.",
            "pin_type",
            "\"blade\"",
        ),
    ];
    for (story, path, formula) in changes {
        println!("{story}\n  set {path} = {formula}");
        match mould.set(path, formula) {
            Ok(outcome) => {
                let shown = ["radius", "count", "type", "ejector"];
                for value in outcome
                    .values
                    .iter()
                    .filter(|value| shown.iter().any(|end| value.path.ends_with(end)))
                {
                    println!("  {}: {:#} → {:#}", value.path, value.old, value.new);
                }
                println!(
                    "  reshaped {} features, in the views {}",
                    outcome.reshaped.len(),
                    outcome.views.join(", ")
                );
            }
            Err(Error::Refused(conflict)) => println!("  refused: {conflict}"),
            Err(error) => return Err(error),
        }
        println!(
            "  contact under the wall: {:#}\n",
            mould.value("contact([border_pin, border_pins], moulding)")?
        );
    }
    println!(
        "Why the ejectors are as they are:\n{}",
        mould.explain("propel_moulding_concept.ejector")?
    );
    println!("Violations: {}", mould.check().len());
    Ok(())
}
