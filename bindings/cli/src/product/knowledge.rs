//! `locule impact`, `locule graph` and `locule replace`.

use std::io::Write;
use std::path::PathBuf;

use locule::assembly::Replacement;
use locule::graph::{Direction, Graph, Reached};
use locule::planning::{Design, Plan, Shop};
use serde_json::{Value as Json, json};

use super::{Source, in_file, is_graph, read, read_graph};
use crate::Refusal;
use crate::table::{self, number, printable};

#[derive(clap::Args)]
pub struct Traced {
    /// A product database, the text of a product, or a graph as .json
    product: PathBuf,
    /// Plan this part with the default shop, and add its operations; can be given more than once
    #[arg(long, value_name = "PART")]
    plan: Vec<String>,
}

impl Traced {
    pub fn graph(&self) -> Result<Graph, Refusal> {
        let path = &self.product;
        if is_graph(path) && self.plan.is_empty() {
            return read_graph(path).map_err(|error| in_file(path, error));
        }
        let product = read(path)?;
        let mut graph = Graph::of(&product).map_err(|error| in_file(path, error))?;
        for part in &self.plan {
            let plan =
                Design::of(&product, part).and_then(|design| Plan::new(&design, &Shop::default()));
            graph.add_plan(
                part,
                &plan.map_err(|error| format!("{}: {part}: {error}", path.display()))?,
            )?;
        }
        Ok(graph)
    }
}

#[derive(clap::Args)]
pub struct Impact {
    #[command(flatten)]
    traced: Traced,
    /// What changes: a specification, a function, a parameter, an artifact, a feature and so on
    name: String,
    /// Trace back to what it follows from
    #[arg(long)]
    backwards: bool,
    /// Print JSON in place of a table
    #[arg(long)]
    json: bool,
}

fn word(name: impl serde::Serialize) -> String {
    json!(name).as_str().unwrap_or_default().to_owned()
}

impl Impact {
    pub fn run(&self, out: &mut impl Write) -> Result<(), Refusal> {
        let (graph, direction) = (
            self.traced.graph()?,
            if self.backwards {
                Direction::Backwards
            } else {
                Direction::Forwards
            },
        );
        let impact = graph
            .impact(&self.name, direction)
            .map_err(|error| in_file(&self.traced.product, error))?;
        if self.json {
            let reached = impact.reached().map(|one| {
                let path: Json = one.path().iter().map(|(link, node)| json!({"link": link, "to": node.name})).collect();
                let (node, cells): (_, Json) = (one.node(), one.node().cells.iter().map(ToString::to_string).collect());
                json!({"name": node.name, "type": node.kind, "view": node.view, "effect": one.effect(), "cells": cells, "path": path})
            });
            return Ok(writeln!(
                out,
                "{}",
                json!({"start": self.name, "parts": impact.parts(), "reached": reached.collect::<Json>()})
            )?);
        }
        let row = |one: Reached| {
            let (node, path) = (one.node(), one.path());
            let path: Vec<String> = path
                .iter()
                .map(|(link, node)| format!("({}) {}", word(link), node.name))
                .collect();
            let cells = if node.cells.is_empty() {
                String::new()
            } else {
                node.cells.len().to_string()
            };
            vec![
                node.name.clone(),
                node.kind.clone(),
                word(one.effect()),
                cells,
                path.join(" "),
            ]
        };
        table::print(
            out,
            &["Reached", "Type", "Effect", ">Cells", "Path"],
            impact.reached().map(row),
        )?;
        Ok(writeln!(
            out,
            "\nParts: {}",
            printable(&impact.parts().join(", "))
        )?)
    }
}

#[derive(clap::Args)]
pub struct Replace {
    #[command(flatten)]
    source: Source,
    /// The artifact that is there
    part: String,
    /// The artifact to put in its place
    candidate: String,
    /// Print JSON in place of a list
    #[arg(long)]
    json: bool,
}

impl Replace {
    pub fn run(&self, out: &mut impl Write) -> Result<(), Refusal> {
        let found = Replacement::check(&self.source.read()?.0, &self.part, &self.candidate);
        let found = found.map_err(|error| in_file(&self.source.product, error))?;
        if self.json {
            writeln!(
                out,
                "{}",
                json!({"ready": found.is_ready(), "rework": found.rework, "loosened": found.loosened, "lacks": found.lacks})
            )?;
        } else {
            let rework = found.rework.iter().map(|one| {
                format!(
                    "take off {} mm³ for {}",
                    number(one.volume),
                    one.against.join(", ")
                )
            });
            let loosened = found
                .loosened
                .iter()
                .map(|part| format!("{part} would not hold it in the same way"));
            rework
                .chain(loosened)
                .chain(found.lacks.clone())
                .try_for_each(|line| writeln!(out, "{}", printable(&line)))?;
            writeln!(
                out,
                "Ready: {}",
                if found.is_ready() { "yes" } else { "no" }
            )?;
        }
        found.is_ready().then_some(()).ok_or_else(|| {
            format!("{} cannot replace {} as it is", self.candidate, self.part).into()
        })
    }
}
