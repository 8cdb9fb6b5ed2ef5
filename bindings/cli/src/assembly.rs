//! `locule assembly`.

use std::io::Write;
use std::path::PathBuf;

use locule::assembly::{Assembly, Joint, Stack};
use locule::{CellId, Model, StepOptions};
use serde_json::json;

use crate::build::in_file;
use crate::table::{self, direction, number, printable};
use crate::{Refusal, notes, product};

#[derive(clap::Args)]
pub struct Options {
    /// A STEP file (- is standard input), or a product as text or a database
    file: PathBuf,
    /// Take each solid as a part, and not each product
    #[arg(long)]
    solids: bool,
    /// Of a product, take just this artifact and those within it
    #[arg(long, value_name = "ARTIFACT", conflicts_with = "solids")]
    within: Option<String>,
    /// Of a product, give just the stack of tolerances between two faces
    #[arg(long, num_args = 2, value_names = ["FROM", "TO"], conflicts_with_all = ["solids", "within"])]
    stack: Vec<String>,
    /// Print JSON in place of tables
    #[arg(long)]
    json: bool,
}

fn read(options: &Options) -> Result<Assembly, Refusal> {
    let path = &options.file;
    if options.within.is_none() && (path.as_os_str() == "-" || !product::is_product(path)) {
        let file = notes::read_step(path, &StepOptions::new())?;
        let parts = Some(file.parts())
            .filter(|parts| parts.len() > 1 && !options.solids)
            .unwrap_or_else(|| file.solids());
        let model = Model::build(parts).map_err(|error| in_file(path, error))?;
        notes::widened(&model);
        return Ok(Assembly::of(&model));
    }
    let product = product::read(path)?;
    let assembly = options.within.as_ref().map_or_else(
        || Assembly::of_product(&product),
        |name| Assembly::of_artifact(&product, name),
    );
    assembly.map_err(|error| product::in_file(path, error))
}

fn stack(options: &Options, [from, to]: &[String; 2], out: &mut impl Write) -> Result<(), Refusal> {
    let stack = Stack::between(&product::read(&options.file)?, from, to)
        .map_err(|error| product::in_file(&options.file, error))?;
    if options.json {
        return Ok(writeln!(out, "{}", json!(stack))?);
    }
    let [worst, likely] =
        [stack.worst_case, stack.statistical].map(|ends| ends.map(number).join(" to "));
    Ok(writeln!(
        out,
        "Chain: {}\nWorst case: {worst} mm\nStatistical: {likely} mm",
        printable(&stack.chain.join(", "))
    )?)
}

pub fn run(options: &Options, out: &mut impl Write) -> Result<(), Refusal> {
    if let Some(faces) = options.stack.first_chunk() {
        return stack(options, faces, out);
    }
    let assembly = read(options)?;
    let contradictions = assembly.contradictions();
    let (names, mobility) = (assembly.parts(), assembly.mobility());
    let groups: Vec<Vec<&str>> = mobility
        .groups
        .iter()
        .map(|group| group.iter().map(|part| &names[*part][..]).collect())
        .collect();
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
        let report = json!({"parts": names, "joints": joints, "freedoms": mobility.freedoms, "redundant": mobility.redundant, "groups": groups, "contradictions": contradictions});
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
    for one in &contradictions {
        writeln!(
            out,
            "Contradicted: {}",
            printable(&format!("{}: {}", one.joint, one.problem))
        )?;
    }
    let row = |joint: &Joint| {
        let measure = |value: f64| {
            if value > 0.0 {
                number(value)
            } else {
                String::new()
            }
        };
        let [kind, fit] = [
            Some(format!("{:?}", joint.kind)),
            joint.fit.map(|fit| format!("{fit:?}")),
        ]
        .map(|name| name.unwrap_or_default().to_lowercase());
        let ([first, second], axis) = (
            joint.parts.map(|part| names[part].clone()),
            joint
                .axis
                .map(|axis| direction(&axis.into()))
                .unwrap_or_default(),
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
    let heads = [
        "Part",
        "Meets",
        "Joint",
        ">Freedoms",
        "Axis",
        "Fit",
        ">Contact",
        ">Interference",
    ];
    writeln!(out)?;
    Ok(table::print(
        out,
        &heads,
        assembly.joints().iter().map(row),
    )?)
}
