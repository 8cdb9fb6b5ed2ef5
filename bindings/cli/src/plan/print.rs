//! A plan as a setup sheet, and as JSON.

use std::io::{self, Write};

use locule::planning::{Fixture, Operation, PadRole, Plan, Unmachinable};
use serde_json::{Value, json};

use crate::table::{self, direction, number, printable, short};

fn time(plan: &Plan) -> f64 {
    plan.setups()
        .iter()
        .fold(0.0, |sum, setup| sum + setup.time)
}

/// What `locule plan --json` prints.
pub fn json(plan: &Plan) -> Value {
    let (frame, size) = plan.blank();
    let [origin, z, x] = [frame.origin.coords, frame.z, frame.x].map(<[f64; 3]>::from);
    json!({
        "blank": {"volume": plan.workpiece(0).volume(), "size": size, "origin": origin, "z": z, "x": x},
        "part": {"volume": plan.model().volume()},
        "setups": plan.setups(),
        "routes": plan.routes(),
        "precedences": plan.precedences(),
        "unmachinable": plan.unmachinable(),
        "unfinished": plan.unfinished(),
        "time": time(plan),
    })
}

fn holding(fixture: &Fixture) -> String {
    let sides = |role: PadRole| {
        let pads = fixture.pads.iter().filter(|pad| pad.role == role);
        let mut sides: Vec<String> = pads
            .map(|pad| {
                pad.faces
                    .first()
                    .cloned()
                    .unwrap_or_else(|| format!("stock {}", direction(&pad.push.map(|part| -part))))
            })
            .collect();
        sides.dedup();
        sides.join(" and ")
    };
    let [located, supported, clamped] =
        [PadRole::Locating, PadRole::Supporting, PadRole::Clamping].map(sides);
    printable(&format!(
        "located on {located}, supported on {supported}, clamped on {clamped} with {:.0} N",
        fixture.clamping_force
    ))
}

fn rows(operation: &Operation) -> impl Iterator<Item = Vec<String>> {
    operation.cuts.iter().map(|cut| {
        let figures = [cut.speed, cut.rpm, cut.feed, cut.time].map(|figure| format!("{figure:.0}"));
        let cutter = format!("{} {}", operation.cutter, short(operation.diameter));
        [
            &[
                operation.number.to_string(),
                cut.name.clone(),
                cutter,
                number(cut.volume),
                format!("{} × {:.2}", cut.passes, cut.depth),
            ][..],
            &figures,
        ]
        .concat()
    })
}

pub fn sheet(plan: &Plan, out: &mut impl Write) -> io::Result<()> {
    writeln!(
        out,
        "Blank: {}, {} mm³",
        plan.blank().1.map(short).join(" × "),
        number(plan.workpiece(0).volume())
    )?;
    writeln!(
        out,
        "Part: {} mm³\nTime: {:.1} min",
        number(plan.model().volume()),
        time(plan) / 60.0
    )?;
    for (index, setup) in plan.setups().iter().enumerate() {
        writeln!(
            out,
            "\nSetup {}: {} up, {}",
            index + 1,
            direction(&setup.direction),
            printable(&format!("{}, {}", setup.machine, setup.fixture.vice))
        )?;
        writeln!(out, "Held: {}", holding(&setup.fixture))?;
        setup
            .alternatives
            .iter()
            .try_for_each(|other| writeln!(out, "Or: {}", holding(other)))?;
        let heads = [
            ">Op", "Cut", "Cutter", ">Volume", ">Passes", ">m/min", ">rpm", ">mm/min", ">s",
        ];
        table::print(out, &heads, setup.operations.iter().flat_map(rows))?;
    }
    if !plan.unfinished().is_empty() {
        writeln!(
            out,
            "\nNot brought to their grade or roughness: {}",
            printable(&plan.unfinished().join(", "))
        )?;
    }
    if !plan.unmachinable().is_empty() {
        writeln!(out)?;
        let row = |left: &Unmachinable| {
            vec![
                left.reason.to_string(),
                left.within.clone().unwrap_or_default(),
                number(left.volume),
                left.cells.len().to_string(),
                left.point.map(short).join(" "),
            ]
        };
        table::print(
            out,
            &["Unmachinable", "In", ">Volume", ">Cells", "Near"],
            plan.unmachinable().iter().map(row),
        )?;
    }
    Ok(())
}
