//! `locule bench`.

use std::io::Write;
use std::path::Path;
use std::time::Instant;

use locule::{Edit, Feature, FileError, MOST_FEATURES, Model, Scene, Step};
use locule_workloads::{WORKLOADS, Workload};
use serde::Serialize;

use crate::build::in_file;
use crate::{Refusal, table};

pub fn help() -> String {
    let workloads: String = WORKLOADS
        .iter()
        .map(|workload| format!("  {:9}{}\n", workload.name, workload.about))
        .collect();
    format!(
        "Workloads:\n{workloads}\nA run builds the cells with their measures and classifies the interactions. The fastest is reported."
    )
}

#[derive(clap::Args)]
pub struct Options {
    /// Names of workloads, or scene files [default: every workload]
    #[arg(value_name = "WORKLOAD|SCENE")]
    subjects: Vec<String>,
    /// About how many features each workload has; several sizes are separated by commas
    #[arg(long, value_name = "N", default_value = "1000", value_delimiter = ',', value_parser = clap::value_parser!(u32).range(1..=MOST_FEATURES as i64))]
    features: Vec<u32>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// How many times to build each
    #[arg(long, value_name = "N", default_value = "3", value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The seed of the workloads' random sizes and places
    #[arg(long, value_name = "N", default_value = "0")]
    seed: u64,
    /// Also run the full validator, untimed
    #[arg(long)]
    check: bool,
    /// Print JSON in place of tables
    #[arg(long)]
    json: bool,
    /// Print one workload as a scene, to give to another program, and time nothing
    #[arg(long, conflicts_with_all = ["json", "check"])]
    scene: bool,
}

#[derive(Serialize)]
struct Outcome {
    name: String,
    threads: usize,
    features: usize,
    cells: usize,
    solids: usize,
    interactions: usize,
    volume: f64,
    /// How many times a self-check failed, and the work was done again.
    retries: u64,
    /// How many times the kernel panicked. The figures are then of the model as it was before.
    panics: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    internal_error: Option<String>,
    seconds: f64,
    features_per_second: f64,
    cells_per_second: f64,
    interactions_per_second: f64,
    #[serde(serialize_with = "as_object")]
    steps: Vec<(&'static str, f64)>,
    /// Of the whole process, where the system tells it.
    peak_bytes: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    valid: Option<bool>,
}

fn as_object<S: serde::Serializer>(
    entries: &[(&str, f64)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(entries.iter().copied())
}

pub fn run(options: &Options, out: &mut impl Write) -> Result<(), Refusal> {
    let all = || {
        WORKLOADS
            .iter()
            .map(|workload| workload.name.to_owned())
            .collect()
    };
    let subjects: Vec<String> = if options.subjects.is_empty() {
        all()
    } else {
        options.subjects.clone()
    };
    if let Some(unknown) = subjects
        .iter()
        .find(|name| Workload::named(name).is_none() && *name != "-" && !Path::new(name).exists())
    {
        return Err(format!(
            "{unknown} is neither a file nor one of the workloads: {}",
            all().join(", ")
        )
        .into());
    }
    let scene =
        |workload: Workload, size: u32| Scene::new(workload.features(size as usize, options.seed));
    if options.scene {
        let ([size], Some(workload), 1) = (
            &options.features[..],
            Workload::named(&subjects[0]),
            subjects.len(),
        ) else {
            return Err("--scene needs one workload and one size".into());
        };
        return Ok(out.write_all(scene(workload, *size).to_json()?.as_bytes())?);
    }
    let mut outcomes = Vec::new();
    for name in &subjects {
        let refused = |error| in_file(Path::new(name), error);
        match Workload::named(name) {
            Some(workload) => options
                .features
                .iter()
                .try_for_each(|size| {
                    measure(name, &scene(workload, *size), options)
                        .map(|outcome| outcomes.push(outcome))
                })
                .map_err(refused)?,
            None => outcomes.push(
                Scene::read(name)
                    .and_then(|scene| measure(name, &scene, options))
                    .map_err(refused)?,
            ),
        }
    }
    if options.json {
        serde_json::to_writer(&mut *out, &outcomes).map_err(std::io::Error::from)?;
        writeln!(out)?;
    } else {
        print(&outcomes, out)?;
    }
    for outcome in &outcomes {
        if let Some(error) = &outcome.internal_error {
            return Err(format!("{}: {error}", outcome.name).into());
        }
        if outcome.valid == Some(false) {
            return Err(format!("{}: the validator found defects", outcome.name).into());
        }
    }
    Ok(())
}

fn measure(name: &str, scene: &Scene, options: &Options) -> Result<Outcome, FileError> {
    let mut best = once(name, scene, options.check)?;
    for _ in 1..options.runs {
        let next = once(name, scene, false)?;
        if next.seconds < best.seconds {
            best = Outcome {
                peak_bytes: best.peak_bytes,
                valid: best.valid,
                ..next
            };
        }
    }
    Ok(best)
}

fn build(model: &mut Model, features: Vec<Feature>, edits: &[Edit]) -> Result<(), FileError> {
    model.extend(features)?;
    for (index, edit) in edits.iter().enumerate() {
        if let Err(source) = model.apply([edit.clone()]) {
            return Err(FileError::Edit { index, source });
        }
    }
    Ok(())
}

fn once(name: &str, scene: &Scene, check: bool) -> Result<Outcome, FileError> {
    let (mut model, features) = (scene.empty_model()?, scene.features.clone());
    crate::memory::expect(features.len());
    crate::memory::reset_peak();
    let start = Instant::now();
    // A panic is counted, and does not cost the figures of the other scenes.
    let mut internal_error = None;
    match build(&mut model, features, &scene.edits) {
        Ok(()) => {}
        Err(error) if error.is_internal() => internal_error = Some(error.to_string()),
        Err(error) => return Err(error),
    }
    let interactions = model.interaction_count();
    let seconds = start.elapsed().as_secs_f64();
    let (features, cells) = (
        model.features().len(),
        <[usize; 4]>::from(model.counts()).iter().sum(),
    );
    Ok(Outcome {
        name: name.to_owned(),
        threads: rayon::current_num_threads(),
        features,
        cells,
        solids: model.counts().solids,
        interactions,
        volume: model.volume(),
        retries: model.monitor().retries(),
        panics: model.monitor().panics(),
        internal_error,
        seconds,
        features_per_second: features as f64 / seconds,
        cells_per_second: cells as f64 / seconds,
        interactions_per_second: interactions as f64 / seconds,
        steps: Step::ALL
            .iter()
            .map(|step| (step.name(), model.monitor().time(*step).as_secs_f64()))
            .collect(),
        peak_bytes: crate::memory::peak(),
        valid: check.then(|| model.validate().is_ok()),
    })
}

fn print(outcomes: &[Outcome], out: &mut impl Write) -> std::io::Result<()> {
    let milliseconds = |seconds: f64| format!("{:.2}", 1e3 * seconds);
    let totals = |outcome: &Outcome| {
        let counts = [
            outcome.threads,
            outcome.features,
            outcome.cells,
            outcome.interactions,
        ]
        .map(|count| count.to_string());
        let rates = [
            outcome.features_per_second,
            outcome.cells_per_second,
            outcome.interactions_per_second,
        ]
        .map(|rate| format!("{rate:.0}"));
        let memory = outcome
            .peak_bytes
            .map_or("?".into(), |bytes| (bytes >> 20).to_string());
        let valid = outcome
            .valid
            .map_or("", |valid| if valid { "valid" } else { "INVALID" });
        [outcome.name.clone()]
            .into_iter()
            .chain(counts)
            .chain([milliseconds(outcome.seconds)])
            .chain(rates)
            .chain([outcome.retries, outcome.panics].map(|count| count.to_string()))
            .chain([memory, valid.into()])
            .collect()
    };
    let heads = [
        "",
        ">threads",
        ">features",
        ">cells",
        ">interactions",
        ">ms",
        ">features/s",
        ">cells/s",
        ">interactions/s",
        ">retries",
        ">panics",
        ">peak MiB",
        "",
    ];
    table::print(out, &heads, outcomes.iter().map(totals))?;
    writeln!(out, "\nMilliseconds in each step")?;
    let heads: Vec<String> = ["".into(), ">features".into()]
        .into_iter()
        .chain(Step::ALL.iter().map(|step| format!(">{}", step.name())))
        .collect();
    let steps = |outcome: &Outcome| {
        [outcome.name.clone(), outcome.features.to_string()]
            .into_iter()
            .chain(outcome.steps.iter().map(|step| milliseconds(step.1)))
            .collect()
    };
    table::print(
        out,
        &heads.iter().map(String::as_str).collect::<Vec<_>>(),
        outcomes.iter().map(steps),
    )
}
