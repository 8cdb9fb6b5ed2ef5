//! Runs many generated cases, and counts the right, refused, wrong and panicked ones.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use clap::Parser;
use locule::{Monitor, Scene};
use locule_tests::{Case, Kind, Style, Verdict, judge_splined, judge_with, shrink};

/// A case that takes longer than this counts as a hang.
const PATIENCE: Duration = Duration::from_secs(20);

/// Of the scenes that are not nudged, at most one in so many may be refused.
const RIGHT_FOR_EACH_REFUSAL: u64 = 1000;

/// This far on from a nudged scene is a turned one that no run reaches otherwise.
const SPARE_SEEDS: u64 = 7_000_000_000 - 1;

/// Runs generated scenes and edits. Fails if one is wrong or panics, or if 0.1% of those not nudged
/// are refused.
#[derive(Parser)]
struct Options {
    /// How many cases
    #[arg(default_value = "100000")]
    count: u64,
    /// The number of the first
    #[arg(long, default_value = "0")]
    from: u64,
    /// Which scenes
    #[arg(long, value_enum, default_value = "plain")]
    kind: Scenes,
    /// Shrink each failure and write it to this folder as a scene
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
    /// Edit loops with more than N coedges in place, as only long ones otherwise are
    #[arg(long, value_name = "N")]
    long_loop: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Scenes {
    /// Two to five features and up to three edits
    Plain,
    /// 20 to 50 features
    Crowded,
    /// Turned, and rounded to 3, 6 or 9 decimals or to single precision
    Rounded,
    /// Several kilometres from the origin
    Far,
    /// Imported as NURBS, and compared with the analytic form
    Splines,
}

struct Outcome {
    style: Style,
    verdict: Verdict,
    /// Whether it has a near miss, so that poses and edits were compared by their volumes only.
    is_weakly_checked: bool,
    retries: u64,
    time: Duration,
}

#[derive(Default)]
struct Counts {
    right: u64,
    refused: u64,
    wrong: u64,
    panicked: u64,
    weakly_checked: u64,
    retried: u64,
    retries: u64,
}

impl Counts {
    fn add(&mut self, outcome: &Outcome) {
        match outcome.verdict {
            Verdict::Right => self.right += 1,
            Verdict::Refused(_) => self.refused += 1,
            Verdict::Wrong(_) => self.wrong += 1,
            Verdict::Panicked(_) => self.panicked += 1,
        }
        self.weakly_checked += u64::from(outcome.is_weakly_checked);
        self.retried += u64::from(outcome.retries > 0);
        self.retries += outcome.retries;
    }

    fn print(&self, name: &str) {
        println!(
            "{name:8} {:8} {:8} {:8} {:9} {:13} {:8} {:8}",
            self.right,
            self.refused,
            self.wrong,
            self.panicked,
            self.weakly_checked,
            self.retried,
            self.retries
        );
    }
}

fn run_case(seed: u64, options: &Options) -> io::Result<Outcome> {
    let kind = match options.kind {
        Scenes::Plain | Scenes::Splines => Kind::Plain,
        Scenes::Crowded => Kind::Crowded,
        Scenes::Rounded => Kind::Rounded,
        Scenes::Far => Kind::Far,
    };
    let mut case = Case::of_kind(kind, seed);
    // A nudge may go either way, so the two forms of a nudged scene cannot be compared.
    if options.kind == Scenes::Splines && case.style == Style::Nudged {
        case = Case::new(seed + SPARE_SEEDS);
    }
    case.long_loop = options.long_loop;
    let (monitor, start) = (Monitor::default(), Instant::now());
    let mut verdict = if options.kind == Scenes::Splines {
        judge_splined(&case)
    } else {
        judge_with(&case, &monitor)
    };
    let time = start.elapsed();
    if time > PATIENCE && !matches!(verdict, Verdict::Panicked(_)) {
        verdict = Verdict::Wrong(format!("Hang: it took {time:?}"));
    }
    if verdict != Verdict::Right {
        println!("{seed} {:?} {verdict:?}", case.style);
        if let Some(folder) = &options.keep {
            keep(&case, &verdict, folder)?;
        }
    }
    Ok(Outcome {
        style: case.style,
        verdict,
        is_weakly_checked: case.miss > 0.0,
        retries: monitor.retries(),
        time,
    })
}

fn keep(case: &Case, verdict: &Verdict, folder: &Path) -> io::Result<()> {
    let (small, _) = shrink(case.clone(), verdict.clone());
    let mut scene = Scene::new(small.features);
    scene.edits = small.edits;
    let name = format!("{:?}-{}.json", case.style, case.seed).to_lowercase();
    std::fs::create_dir_all(folder)?;
    scene.write(folder.join(name)).map_err(io::Error::other)
}

/// Runs the cases on every core. Each has one core to itself, so that its time is its own.
fn run_all(seeds: Range<u64>, options: &Options) -> io::Result<Vec<Outcome>> {
    let next = AtomicU64::new(seeds.start);
    let work = || {
        let mut outcomes = Vec::new();
        loop {
            let seed = next.fetch_add(1, Ordering::Relaxed);
            if seed >= seeds.end {
                return io::Result::Ok(outcomes);
            }
            outcomes.push(run_case(seed, options)?);
        }
    };
    let on_one_core = || {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
        pool.map_err(io::Error::other)?.install(work)
    };
    std::thread::scope(|scope| {
        let mut workers = Vec::new();
        for _ in 0..rayon::current_num_threads() {
            workers.push(scope.spawn(on_one_core));
        }
        let mut outcomes = Vec::new();
        for worker in workers {
            outcomes.extend(worker.join().expect("a case catches its panics")?);
        }
        Ok(outcomes)
    })
}

fn main() -> io::Result<ExitCode> {
    let options = Options::parse();
    let outcomes = run_all(options.from..options.from + options.count, &options)?;
    let mut by_style: BTreeMap<Style, Counts> = BTreeMap::new();
    let (mut all, mut exact) = (Counts::default(), Counts::default());
    let mut slowest = Duration::ZERO;
    for outcome in &outcomes {
        by_style.entry(outcome.style).or_default().add(outcome);
        all.add(outcome);
        if outcome.style != Style::Nudged {
            exact.add(outcome);
        }
        slowest = slowest.max(outcome.time);
    }

    println!("            right  refused    wrong  panicked  weaker check  retried  retries");
    for (style, counts) in &by_style {
        counts.print(&format!("{style:?}"));
    }
    all.print("All");
    println!("The slowest case took {slowest:.2?}.");
    if all.wrong + all.panicked == 0 && RIGHT_FOR_EACH_REFUSAL * exact.refused <= exact.right {
        Ok(ExitCode::SUCCESS)
    } else {
        Ok(ExitCode::FAILURE)
    }
}
