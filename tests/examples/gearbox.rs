//! The case of Shooter and Baysal: two members of a family of gearboxes, and a sun gear from another maker.

use locule::assembly::Replacement;
use locule::product::{Product, Request, Result};

fn bound(family: &Product, teeth: [u32; 3]) -> Result<Product> {
    let (mut member, names) = (family.clone(), ["sun_teeth", "planet_teeth", "ring_teeth"]);
    member
        .apply(
            names
                .into_iter()
                .zip(teeth)
                .map(|(name, teeth)| Request::set(name, teeth)),
        )
        .map(|_| member)
}

fn main() -> Result<()> {
    let family = Product::parse(include_str!("../../examples/gearbox.locule"))?;
    println!("Unbound: {}", family.unbound().join(", "));
    let (single, mut double) = (bound(&family, [54, 27, 108])?, bound(&family, [9, 17, 42])?);
    double.add(include_str!("../../examples/gearbox-stage.locule"))?;
    double.set("reduction.value", "ratio(sun, second_carrier, housing)")?;
    for (name, member) in [
        ("One stage of 54/27/108", &single),
        ("Two stages of 9/17/42", &double),
    ] {
        println!(
            "{name}: {:.1}, {}",
            member.number("reduction.value")?,
            member.value("reduction.verdict")?
        );
    }
    for rework in Replacement::check(&double, "sun", "other_sun")?.rework {
        println!(
            "The other sun gear has {:.1} mm³ in the way of {}.",
            rework.volume,
            rework.against.join(" and ")
        );
    }
    Ok(())
}
