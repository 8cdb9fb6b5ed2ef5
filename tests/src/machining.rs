//! Checks a process plan without the planner's own reasoning, in new models of the part, the jaws and the cutters.

use locule::planning::Plan;
use locule::{Feature, Model, Nature};

/// Relative to the blank: a volume that is more than rounding.
const BALANCE: f64 = 1e-6;

/// The volume of the material of `solid` that `tool` takes up.
fn overlap(solid: &Model, tool: &Feature) -> Result<f64, String> {
    let mut model = solid.clone();
    let id = model
        .insert(tool.clone())
        .map_err(|error| error.to_string())?;
    Ok(model.union([id]).of_dim(3).material().volume())
}

fn build(features: impl IntoIterator<Item = Feature>, tolerance: f64) -> Result<Model, String> {
    let mut model = Model::with_tolerance(tolerance).map_err(|error| error.to_string())?;
    model.extend(features).map_err(|error| error.to_string())?;
    Ok(model)
}

/// Says what is wrong with the plan of `design`, if anything is.
pub fn check_plan(plan: &Plan, design: &[Feature]) -> Result<(), String> {
    let (model, blank) = (plan.model(), plan.blank().1.iter().product::<f64>());
    let part = build(design.iter().cloned(), model.tolerance())?;
    let require = |volume: f64, what: &str| {
        if volume.abs() <= BALANCE * blank {
            Ok(())
        } else {
            Err(format!("{what}: {volume} mm³"))
        }
    };
    let left = model
        .select(
            plan.unmachinable()
                .iter()
                .flat_map(|left| left.cells.iter().copied()),
        )
        .map_err(|error| error.to_string())?;
    require(
        blank - part.volume() - plan.cuts().map(|cut| cut.volume).sum::<f64>() - left.volume(),
        "the balance is off",
    )?;
    let mut done = 0;
    for (place, setup) in plan.setups().iter().enumerate() {
        let jaws = plan.jaws(place).into_iter().map(|mut jaw| {
            jaw.nature = Nature::Add;
            jaw
        });
        let (jaws, fixture) = (build(jaws, model.tolerance())?, &setup.fixture);
        if fixture.rank != 6
            || !fixture.problems.is_empty()
            || fixture.pads.iter().any(|pad| pad.area <= 0.0)
        {
            return Err(format!("setup {} is not held: {fixture:?}", place + 1));
        }
        for cut in setup
            .operations
            .iter()
            .flat_map(|operation| &operation.cuts)
        {
            let own = model
                .feature(cut.feature)
                .map_err(|error| error.to_string())?;
            require(
                (plan.workpiece(done) & own.cells()).volume() - cut.volume,
                &format!("{} removes another volume", cut.name),
            )?;
            for tool in cut.envelopes.iter().chain([own.definition()]) {
                require(
                    overlap(&part, tool)?,
                    &format!("{} is in the part", tool.name),
                )?;
                require(overlap(&jaws, tool)?, &format!("{} is in a jaw", tool.name))?;
            }
            if !(cut.force <= fixture.holds * (1.0 + BALANCE)
                && cut.time > 0.0
                && cut.time.is_finite()
                && cut.feed > 0.0)
            {
                return Err(format!(
                    "{} has no sound settings: {} N, {} s",
                    cut.name, cut.force, cut.time
                ));
            }
            done += 1;
        }
    }
    Ok(())
}
