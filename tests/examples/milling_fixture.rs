//! Xie's case: what a change of the clamp force reaches, and what a change to one plate goes back to.

use locule::graph::{Direction, Graph};
use locule::product::{Product, Result};

fn main() -> Result<()> {
    let graph = Graph::of(&Product::parse(include_str!(
        "../../examples/milling_fixture.locule"
    ))?)?;
    for (start, direction, kind) in [
        ("clamp_force", Direction::Forwards, "artifact"),
        ("vertical_plate", Direction::Backwards, "specification"),
    ] {
        for reached in graph
            .impact(start, direction)?
            .reached()
            .filter(|one| one.node().kind == kind)
        {
            let path: Vec<&str> = reached.path().iter().map(|(_, node)| &*node.name).collect();
            println!("{start} → {} ({:?})", path.join(" → "), reached.effect());
        }
    }
    Ok(())
}
