//! `locule assembly`.

use std::io::Write;
use std::path::PathBuf;

use locule::assembly::{Assembly, Joint};
use locule::{CellId, Model, StepFile};
use serde_json::json;

use crate::Refusal;
use crate::build::in_file;
use crate::table::{self, direction, number, printable};

#[derive(clap::Args)]
pub struct Options {
    /// The STEP file, or - for standard input
    file: PathBuf,
    /// Take each solid as a part, and not each product
    #[arg(long)]
    solids: bool,
    /// Print JSON in place of tables
    #[arg(long)]
    json: bool,
}

pub fn run(options: &Options, out: &mut impl Write) -> Result<(), Refusal> {
    let file = StepFile::read(&options.file).map_err(|error| in_file(&options.file, error))?;
    let parts = Some(file.parts()).filter(|parts| parts.len() > 1 && !options.solids).unwrap_or_else(|| file.solids());
    let assembly = Assembly::of(&Model::build(parts).map_err(|error| in_file(&options.file, error))?);
    let (names, mobility) = (assembly.parts(), assembly.mobility());
    let groups: Vec<Vec<&str>> =
        mobility.groups.iter().map(|group| group.iter().map(|part| &names[*part][..]).collect()).collect();
    if options.json {
        let ids = |cells: &[CellId]| cells.iter().map(CellId::to_string).collect::<Vec<_>>();
        let joint = |joint: &Joint| {
            json!({
                "parts": joint.parts.map(|part| &names[part]), "kind": joint.kind, "freedoms": joint.freedoms,
                "axis": joint.axis.map(<[f64; 3]>::from), "fit": joint.fit, "area": joint.area,
                "interference": joint.interference, "contact": ids(&joint.contact), "overlap": ids(&joint.overlap),
            })
        };
        let joints: Vec<_> = assembly.joints().iter().map(joint).collect();
        let report = json!({"parts": names, "joints": joints, "freedoms": mobility.freedoms, "redundant": mobility.redundant, "groups": groups});
        return Ok(writeln!(out, "{report}")?);
    }
    writeln!(
        out,
        "Parts: {}\nFreedoms: {}\nRedundant constraints: {}",
        names.len(),
        mobility.freedoms,
        mobility.redundant
    )?;
    for group in groups.iter().filter(|group| group.len() > 1) {
        writeln!(out, "Rigid: {}", printable(&group.join(", ")))?;
    }
    let row = |joint: &Joint| {
        let measure = |value: f64| if value > 0.0 { number(value) } else { String::new() };
        let [kind, fit] = [Some(format!("{:?}", joint.kind)), joint.fit.map(|fit| format!("{fit:?}"))]
            .map(|name| name.unwrap_or_default().to_lowercase());
        let ([first, second], axis) = (
            joint.parts.map(|part| names[part].clone()),
            joint.axis.map(|axis| direction(&axis.into())).unwrap_or_default(),
        );
        vec![
            first,
            second,
            kind,
            joint.freedoms.to_string(),
            axis,
            fit,
            measure(joint.area),
            measure(joint.interference),
        ]
    };
    let heads = ["Part", "Meets", "Joint", ">Freedoms", "Axis", "Fit", ">Contact", ">Interference"];
    writeln!(out)?;
    Ok(table::print(out, &heads, assembly.joints().iter().map(row))?)
}
