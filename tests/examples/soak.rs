//! Runs many generated cases and counts the right, refused and wrong ones.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use locule::Scene;
use locule_tests::{Case, Style, Verdict, judge, shrink};
use rayon::prelude::*;

/// A case that takes longer than this counts as a hang.
const PATIENCE: Duration = Duration::from_secs(20);

/// Runs generated scenes and edits. Fails if one is wrong, or if 0.1% of those not nudged are refused.
#[derive(Parser)]
struct Options {
    /// How many cases
    #[arg(default_value = "100000")]
    count: u64,
    /// The number of the first
    #[arg(long, default_value = "0")]
    from: u64,
    /// Shrink each failure and write it to this folder as a scene
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
}

fn run(seed: u64, options: &Options) -> std::io::Result<(Style, Verdict, Duration)> {
    let (case, start) = (Case::new(seed), Instant::now());
    let (style, verdict, time) = (case.style, judge(&case), start.elapsed());
    let verdict = if time > PATIENCE {
        Verdict::Wrong(format!("Hang: it took {time:?}"))
    } else {
        verdict
    };
    match &options.keep {
        _ if verdict == Verdict::Right => {}
        None => println!("{seed} {style:?} {verdict:?}"),
        Some(folder) => {
            let (small, verdict) = shrink(case, verdict.clone());
            println!(
                "{seed} {style:?} {}+{} {verdict:?}",
                small.features.len(),
                small.edits.len()
            );
            let mut scene = Scene::new(small.features);
            scene.edits = small.edits;
            std::fs::create_dir_all(folder)?;
            std::fs::write(
                folder.join(format!("{style:?}-{seed}.json").to_lowercase()),
                scene.to_json().map_err(std::io::Error::other)?,
            )?;
        }
    }
    Ok((style, verdict, time))
}

fn main() -> std::io::Result<ExitCode> {
    let options = Options::parse();
    // Plain threads keep each case on one core, so that its time is its own.
    let pool = || {
        rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .expect("a thread starts")
    };
    let seeds = (options.from..options.from + options.count)
        .step_by(64)
        .par_bridge();
    let batch = |first: u64| {
        std::thread::scope(|scope| {
            let seeds = first..(first + 64).min(options.from + options.count);
            scope
                .spawn(|| {
                    pool().install(|| seeds.map(|seed| run(seed, &options)).collect::<Vec<_>>())
                })
                .join()
                .expect("a case catches its panics")
        })
    };
    let outcomes: Vec<_> = seeds.flat_map_iter(batch).collect::<Result<_, _>>()?;
    let mut counts: BTreeMap<Style, [u64; 3]> = BTreeMap::new();
    for (style, verdict, _) in &outcomes {
        let column = match verdict {
            Verdict::Right => 0,
            Verdict::Refused(_) => 1,
            Verdict::Wrong(_) => 2,
        };
        counts.entry(*style).or_default()[column] += 1;
    }
    println!("{:8} {:>8} {:>8} {:>8}", "", "right", "refused", "wrong");
    counts.iter().for_each(|(style, [right, refused, wrong])| {
        println!("{:8} {right:8} {refused:8} {wrong:8}", format!("{style:?}"))
    });
    println!(
        "The slowest case took {:.2?}.",
        outcomes
            .iter()
            .map(|outcome| outcome.2)
            .max()
            .unwrap_or_default()
    );
    let exact = |column: usize| {
        counts
            .iter()
            .filter(|entry| *entry.0 != Style::Nudged)
            .map(|entry| entry.1[column])
            .sum::<u64>()
    };
    let sound = counts.values().all(|counts| counts[2] == 0) && 1000 * exact(1) <= exact(0);
    Ok(if sound {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}
