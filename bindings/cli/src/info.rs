//! `locule info`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;

use locule::{Component, Skipped};
use serde::Serialize;

use crate::table::{number, printable};
use crate::{Refusal, notes};

#[derive(clap::Args)]
pub struct Options {
    /// The STEP file, or - for standard input
    file: PathBuf,
    /// Print JSON in place of text
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: notes::Reading,
}

#[derive(Serialize)]
struct Info<'a> {
    schema: &'a str,
    unit: &'a str,
    solids: usize,
    volume: f64,
    area: f64,
    sheets: usize,
    sheet_area: f64,
    gap: f64,
    surfaces: BTreeMap<&'static str, usize>,
    assembly: Vec<Branch<'a>>,
    skipped: &'a [Skipped],
}

#[derive(Serialize)]
struct Branch<'a> {
    name: &'a str,
    path: &'a str,
    origin: [f64; 3],
    z: [f64; 3],
    x: [f64; 3],
    #[serde(skip_serializing_if = "Option::is_none")]
    scale: Option<f64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    is_mirrored: bool,
    solids: &'a [String],
    sheets: &'a [String],
    children: Vec<Branch<'a>>,
}

impl<'a> Branch<'a> {
    fn of(
        Component {
            name,
            path,
            frame,
            scale,
            is_mirrored,
            solids,
            sheets,
            children,
            ..
        }: &'a Component,
    ) -> Self {
        let (origin, z, x) = (frame.origin.into(), frame.z.into(), frame.x.into());
        Self {
            name,
            path,
            origin,
            z,
            x,
            scale: (*scale != 1.0).then_some(*scale),
            is_mirrored: *is_mirrored,
            solids,
            sheets,
            children: children.iter().map(Self::of).collect(),
        }
    }

    fn print(&self, depth: usize, out: &mut impl Write) -> io::Result<()> {
        let solids = match self.solids.len() {
            0 => String::new(),
            1 => ": 1 solid".into(),
            count => format!(": {count} solids"),
        };
        writeln!(
            out,
            "{}{}{solids}",
            "  ".repeat(depth),
            printable(self.path)
        )?;
        for sheet in self.sheets {
            writeln!(
                out,
                "{}{}: a sheet",
                "  ".repeat(depth + 1),
                printable(sheet)
            )?;
        }
        self.children
            .iter()
            .try_for_each(|child| child.print(depth + 1, out))
    }
}

pub fn run(options: &Options, out: &mut impl Write) -> Result<(), Refusal> {
    let file = notes::read_step(&options.file, &options.reading.options())?;
    let info = Info {
        schema: file.schema(),
        unit: file.unit(),
        solids: file.solid_count(),
        volume: file.volume(),
        area: file.area(),
        sheets: file.sheet_count(),
        sheet_area: file.sheet_area(),
        gap: file.gap(),
        surfaces: file.surfaces(),
        assembly: file.assembly().iter().map(Branch::of).collect(),
        skipped: file.skipped(),
    };
    if options.json {
        serde_json::to_writer(&mut *out, &info).map_err(io::Error::from)?;
        return Ok(writeln!(out)?);
    }
    let surfaces: Vec<String> = info
        .surfaces
        .iter()
        .map(|(kind, count)| format!("{count} {kind}"))
        .collect();
    writeln!(
        out,
        "Schema: {}\nUnit: {}\nSolids: {}",
        printable(info.schema),
        info.unit,
        info.solids
    )?;
    writeln!(
        out,
        "Volume: {} mm³\nArea: {} mm²",
        number(info.volume),
        number(info.area)
    )?;
    if info.sheets > 0 {
        writeln!(
            out,
            "Sheets: {}\nSheet area: {} mm²",
            info.sheets,
            number(info.sheet_area)
        )?;
    }
    writeln!(
        out,
        "Faces: {}\nWidest gap: {:.1e} mm\nAssembly:",
        surfaces.join(", "),
        info.gap
    )?;
    Ok(info
        .assembly
        .iter()
        .try_for_each(|root| root.print(1, out))?)
}
