//! Plans many parts, checks each plan independently, and says how much is left unmachinable and how long planning takes.
//!
//! An input is a STEP file, a folder of them, or a `.jsonl` file with a scene's `name` and `features` on each line.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Parser;
use locule::planning::{Design, Plan, Shop};
use locule::{Feature, Scene};
use locule_tests::check_plan;
use rayon::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[derive(Parser)]
struct Options {
    inputs: Vec<PathBuf>,
    /// Fail if more than this per cent of the volume between the parts and their boxes is left
    #[arg(long)]
    most: Option<f64>,
    /// Take only every nth part
    #[arg(long, default_value_t = 1)]
    every: usize,
}

type Named = (String, Vec<Feature>);

fn parts(path: &Path) -> Result<Vec<Named>, Box<dyn Error>> {
    if path.is_dir() {
        let mut files: Vec<PathBuf> = path
            .read_dir()?
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| path.extension().is_some_and(|end| end == "step"))
            .collect();
        files.sort();
        return Ok(files
            .iter()
            .map(|file| parts(file))
            .collect::<Result<Vec<_>, _>>()?
            .concat());
    } else if path.extension().is_none_or(|end| end != "jsonl") {
        return Ok(vec![(
            path.display().to_string(),
            Scene::read(path)?.features,
        )]);
    }
    let scene = |line: &str| {
        let case: serde_json::Value = serde_json::from_str(line)?;
        Ok((
            case["name"].to_string(),
            Scene::parse(serde_json::json!({"features": case["features"]}).to_string())?.features,
        ))
    };
    std::fs::read_to_string(path)?.lines().map(scene).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let (options, shop) = (Options::parse(), Shop::default());
    let all: Vec<_> = options
        .inputs
        .iter()
        .map(|path| parts(path))
        .collect::<Result<Vec<_>, _>>()?
        .concat()
        .into_iter()
        .step_by(options.every)
        .collect();
    let (mut times, mut plans) = (Vec::new(), Vec::new());
    for (name, features) in &all {
        let start = Instant::now();
        plans.push(
            Design::new(features.iter().cloned())
                .and_then(|design| Plan::new(&design, &shop))
                .map_err(|error| format!("{name}: {error}"))?,
        );
        times.push(start.elapsed());
    }
    times.sort();
    let left: f64 = plans
        .iter()
        .flat_map(Plan::unmachinable)
        .map(|left| left.volume)
        .sum();
    let between: f64 = plans
        .iter()
        .map(|plan| {
            plan.blank()
                .1
                .iter()
                .map(|side| side - 4.0)
                .product::<f64>()
                - plan.model().volume()
        })
        .sum();
    let (share, setups) = (
        100.0 * left / between,
        plans.iter().map(|plan| plan.setups().len()).sum::<usize>() as f64 / plans.len() as f64,
    );
    println!(
        "{} parts: median {:.0?}, longest {:.1?}, {setups:.1} setups, {share:.2}% unmachinable",
        all.len(),
        times[times.len() / 2],
        times[times.len() - 1]
    );
    let wrong = all
        .par_iter()
        .zip(&plans)
        .filter_map(|((name, features), plan)| {
            check_plan(plan, features)
                .err()
                .map(|error| println!("{name}: {error}"))
        })
        .count();
    match options.most.filter(|most| share > *most) {
        _ if wrong > 0 => Err(format!("{wrong} plans fail the check").into()),
        Some(most) => Err(format!("more than {most}% is unmachinable").into()),
        None => Ok(()),
    }
}
