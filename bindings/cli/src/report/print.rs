//! The report as tables.

use std::io::{self, Write};

use super::{
    AdjustmentReport, CellReport, Counts, EditReport, FeatureReport, InteractionReport, Lists,
    Report,
};
use crate::table::{self, number};

fn section(
    out: &mut impl Write,
    title: &str,
    heads: &[&str],
    rows: impl Iterator<Item = Vec<String>>,
) -> io::Result<()> {
    let mut rows = rows.peekable();
    if rows.peek().is_some() {
        writeln!(out, "{title}")?;
        table::print(out, heads, rows)?;
        writeln!(out)?;
    }
    Ok(())
}

impl Report {
    /// The totals come last, where they are still on the screen.
    pub fn print(&self, out: &mut impl Write) -> io::Result<()> {
        self.lists.iter().try_for_each(|lists| lists.print(out))?;
        let edit = |(index, edit): (usize, &EditReport)| {
            let counts = [
                index,
                edit.created,
                edit.deleted,
                edit.split,
                edit.merged,
                edit.flipped,
                edit.counts.solids,
            ];
            counts
                .iter()
                .map(usize::to_string)
                .chain([number(edit.volume)])
                .collect()
        };
        section(
            out,
            "Edits",
            &[
                ">edit", ">created", ">deleted", ">split", ">merged", ">flipped", ">solids",
                ">volume",
            ],
            self.edits.iter().enumerate().map(edit),
        )?;
        section(
            out,
            "References",
            &["label", "cells"],
            self.references
                .iter()
                .map(|(label, cells)| vec![label.clone(), cells.join(" ")]),
        )?;
        section(
            out,
            "Defects",
            &["defect"],
            self.defects.iter().map(|defect| vec![defect.clone()]),
        )?;
        let Counts {
            vertices,
            edges,
            faces,
            solids,
            interactions,
        } = self.counts;
        writeln!(
            out,
            "Cells: {solids} solids, {faces} faces, {edges} edges, {vertices} vertices"
        )?;
        writeln!(out, "Interactions: {interactions}")?;
        writeln!(
            out,
            "Material: volume {} mm³, area {} mm², lumps {}",
            number(self.material.volume),
            number(self.material.area),
            self.material.lumps
        )?;
        self.valid
            .iter()
            .try_for_each(|valid| writeln!(out, "Valid: {}", if *valid { "yes" } else { "no" }))
    }
}

impl Lists {
    fn print(&self, out: &mut impl Write) -> io::Result<()> {
        let of_dim = |dim: u8| self.cells.iter().filter(move |cell| cell.dim == dim);
        let row = |cell: &CellReport, middle: &[String]| {
            let nature = if cell.material { "material" } else { "air" };
            [cell.id.clone(), nature.into()]
                .into_iter()
                .chain(middle.iter().cloned())
                .chain([cell.owners.join(", ")])
                .collect()
        };
        let place =
            |point: [f64; 3]| point.map(|c| format!("{:.3}", (c * 1e3).round() / 1e3 + 0.0));
        let sources = |cell: &CellReport| {
            cell.sources
                .iter()
                .map(|source| format!("{}.{}", source.feature, source.face))
                .collect::<Vec<_>>()
                .join(", ")
        };
        section(
            out,
            "Vertices",
            &["id", "nature", ">x", ">y", ">z", "owners"],
            of_dim(0).map(|cell| row(cell, &place(cell.point))),
        )?;
        section(
            out,
            "Edges",
            &["id", "nature", "curve", ">length", "owners"],
            of_dim(1).map(|cell| row(cell, &[cell.geometry.into(), number(cell.measure)])),
        )?;
        let face = |cell: &CellReport| {
            row(
                cell,
                &[cell.geometry.into(), number(cell.measure), sources(cell)],
            )
        };
        section(
            out,
            "Faces",
            &["id", "nature", "surface", ">area", "from", "owners"],
            of_dim(2).map(face),
        )?;
        section(
            out,
            "Solids",
            &["id", "nature", ">volume", "owners"],
            of_dim(3).map(|cell| row(cell, &[number(cell.measure)])),
        )?;
        let voids = self.voids.iter().map(|void| {
            [number(void.volume)]
                .into_iter()
                .chain(place(void.point))
                .collect()
        });
        section(out, "Enclosed voids", &[">volume", ">x", ">y", ">z"], voids)?;
        section(
            out,
            "Interactions",
            &["first", "second", "relation", ">shared", "", "notes"],
            self.interactions.iter().map(interaction),
        )?;
        section(
            out,
            "Features of note",
            &["feature", "notes"],
            self.features.iter().filter_map(feature),
        )?;
        let adjustment = |adjustment: &AdjustmentReport| match adjustment {
            AdjustmentReport::Merged { feature, face, gap } => {
                vec![
                    feature.clone(),
                    format!("{face} moved by up to {gap:.1e} mm"),
                ]
            }
            AdjustmentReport::Contact { vertex, gap } => {
                vec![vertex.clone(), format!("closes a gap of {gap:.1e} mm")]
            }
            AdjustmentReport::Moved { feature, moved } => {
                vec![feature.clone(), format!("moved by up to {moved:.1e} mm")]
            }
            AdjustmentReport::Tolerance { feature, tolerance } => {
                vec![
                    feature.clone(),
                    format!("decided with a tolerance of {tolerance:.1e} mm"),
                ]
            }
        };
        section(
            out,
            "Adjustments",
            &["where", "what"],
            self.adjustments.iter().map(adjustment),
        )
    }
}

fn interaction(found: &InteractionReport) -> Vec<String> {
    let flags = [
        (&found.inside, "is inside"),
        (&found.split, "is split"),
        (&found.completely_adjacent, "is completely adjacent"),
    ];
    let notes: Vec<String> = flags
        .iter()
        .flat_map(|(names, what)| names.iter().map(move |name| format!("{name} {what}")))
        .collect();
    let measure = if found.dim == 0 {
        String::new()
    } else {
        number(found.measure)
    };
    let unit = ["point", "mm", "mm²", "mm³"][found.dim as usize];
    found
        .features
        .iter()
        .cloned()
        .chain([
            found.relation.into(),
            measure,
            unit.into(),
            notes.join("; "),
        ])
        .collect()
}

fn feature(found: &FeatureReport) -> Option<Vec<String>> {
    let flags = [
        (found.absorbed, "absorbed"),
        (found.closed, "closed"),
        (found.disconnects, "disconnects the part"),
    ];
    let notes: Vec<&str> = flags
        .iter()
        .filter(|flag| flag.0)
        .map(|flag| flag.1)
        .collect();
    (!notes.is_empty()).then(|| vec![found.name.clone(), notes.join(", ")])
}
