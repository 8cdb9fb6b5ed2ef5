//! `locule generate`.

use std::collections::BTreeMap;
use std::io::Write;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use locule::recognition::{Class, Generator};
use rayon::prelude::*;

use crate::{Refusal, progress};

#[derive(clap::Args)]
pub struct Options {
    /// The folder to write to. Each part gets a .step and a .json file, and labels.json has the classes of all faces
    folder: PathBuf,
    /// How many parts to make
    #[arg(short = 'n', long, default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..))]
    count: u32,
    /// The seed of the first part; the others count on from it, and each is named by its own
    #[arg(long, default_value_t = 0)]
    seed: u32,
    /// How many features each part has: a number, or a range
    #[arg(long, value_name = "N|LOW-HIGH", default_value = "3-8", value_parser = range)]
    features: RangeInclusive<usize>,
    /// Draw only from these classes [default: the 24 of MFCAD++, counterbore, countersink and boss]
    #[arg(long, value_delimiter = ',', value_name = "CLASS,...")]
    classes: Vec<Class>,
    /// Turn and move each part at random
    #[arg(long)]
    turned: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

fn range(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (low, high) = text.split_once('-').unwrap_or((text, text));
    low.parse()
        .and_then(|low| Ok(low..=high.parse()?))
        .map_err(|_| "must be a number, or a range such as 3-8".into())
}

pub fn run(options: &Options, out: &mut impl Write) -> Result<(), Refusal> {
    let mut generator = Generator::new()
        .features(options.features.clone())
        .turned(options.turned);
    if !options.classes.is_empty() {
        generator = generator.classes(options.classes.iter().copied());
    }
    let (folder, first) = (&options.folder, u64::from(options.seed));
    let in_folder = |error: &dyn std::fmt::Display| format!("{}: {error}", folder.display());
    generator.part(first)?;
    std::fs::create_dir_all(folder).map_err(|error| in_folder(&error))?;
    // The parts of earlier runs keep their labels.
    let index = folder.join("labels.json");
    let mut all: BTreeMap<String, serde_json::Value> = match index.exists() {
        true => serde_json::from_str(&locule::read_text(&index)?)
            .map_err(|error| format!("{}: {error}", index.display()))?,
        false => BTreeMap::new(),
    };
    let bar = progress::bar("generating", options.count as usize);
    let make = |seed: u64| {
        let (step, labels) = generator.part(seed)?.to_step()?;
        let name = format!("part-{seed:06}.step");
        locule::write_whole(&folder.join(&name), step.as_bytes())?;
        locule::write_whole(
            &folder.join(&name).with_extension("json"),
            &serde_json::to_vec(&labels)?,
        )?;
        bar.inc(1);
        Ok::<_, Refusal>((name, serde_json::to_value(labels.faces)?))
    };
    let made: Vec<_> = (first..first + u64::from(options.count))
        .into_par_iter()
        .map(make)
        .collect();
    let mut refusal = None;
    for result in made {
        match result {
            Ok((name, faces)) => _ = all.insert(name, faces),
            Err(error) => _ = refusal.get_or_insert(error),
        }
    }
    locule::write_whole(&index, &serde_json::to_vec(&all)?)?;
    drop(bar);
    refusal.map_or(Ok(()), Err)?;
    Ok(writeln!(
        out,
        "{}",
        crate::table::printable(&in_folder(&format_args!(
            "{} parts, from seed {first}",
            options.count
        )))
    )?)
}
