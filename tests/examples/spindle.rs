//! Jacobs's case: alternatives of a bearing stack, and the travel that a joint allows.

use locule::database::{Database, Error};
use locule::product::{Product, Request};

fn main() -> Result<(), Error> {
    let (folder, product) = (
        tempfile::tempdir()?,
        Product::parse(include_str!("../../examples/spindle.locule"))?,
    );
    let mut database = Database::create(folder.path().join("spindle.db"), product, "design")?;
    let two = database.baseline("spindle", "two bearings")?;
    database.alternative("spindle", "three")?;
    database.commit([Request::set("stack.count", 3)], "one more bearing")?;
    for part in database
        .product_with(two.id)?
        .compare(database.product())?
        .parts
    {
        println!(
            "With three bearings, {} gains {:.0} mm³ and loses {:.0} mm³.",
            part.view(),
            part.gained().volume(),
            part.lost().volume()
        );
    }
    database.select(two.id)?;
    println!(
        "Back at {two}, they last {:.0} hours.",
        database.product().number("stack.life / 1 hour")?
    );
    for travel in [25, 75, 125, 175] {
        match database.commit([Request::set("travel", travel)], "") {
            Ok(_) => println!("A travel of {travel} mm is accepted."),
            Err(refusal) => println!("A travel of {travel} mm is refused: {refusal}"),
        }
    }
    Ok(())
}
