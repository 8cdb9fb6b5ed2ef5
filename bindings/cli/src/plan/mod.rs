//! `locule plan`.

mod print;

use std::io::Write;
use std::path::{Path, PathBuf};

use locule::planning::{Design, Error, Pad, Plan, Shop};
use locule::product::Severity;
use locule::{Format, Scene};
use serde_json::json;

pub use self::print::json;
use crate::Refusal;
use crate::build::in_file;

pub const EXAMPLES: &str = "Examples:
  locule plan examples/pocketed-block.locule -o plan.html
  locule plan part.step --material steel --finish '#212=1.6' --json
  locule shop > shop.toml; locule plan part.step --shop shop.toml";

#[derive(clap::Args)]
pub struct Options {
    /// A product (text or database), a scene or a STEP file
    part: PathBuf,
    /// Print JSON in place of the setup sheet
    #[arg(long)]
    json: bool,
    /// Write a .html page that steps through the setups, or the last workpiece in any format of `locule build`
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Your own machines, cutters, materials or rules; `locule shop` prints the defaults
    #[arg(long, value_name = "FILE")]
    shop: Option<PathBuf>,
    /// One of the shop's materials
    #[arg(long, value_name = "NAME")]
    material: Option<String>,
    /// The stock on each side of the part
    #[arg(long, value_name = "MM")]
    allowance: Option<f64>,
    /// The view of a product that is the part
    #[arg(long, default_value = "design")]
    view: String,
    /// Leave this face as the blank has it; can be given more than once
    #[arg(long, value_name = "FACE")]
    raw: Vec<String>,
    /// Ask for a roughness (Ra in µm), a grade or both, as in bore.wall=1.6,IT7; can be given more than once
    #[arg(long, value_name = "FACE=RA,ITn", value_parser = finish)]
    finish: Vec<(String, Option<u8>, Option<f64>)>,
    /// Check and use your own pads: JSON with a list of them for each setup number
    #[arg(long, value_name = "FILE")]
    pads: Option<PathBuf>,
    /// Say why a face's route, a cut, "operation 3", "setup 2" or "setup 2 fixture" is as it is
    #[arg(long, value_name = "SUBJECT")]
    explain: Option<String>,
}

fn finish(text: &str) -> Result<(String, Option<u8>, Option<f64>), String> {
    let wrong =
        || "must be a face, =, and a roughness or a grade, as in bore.wall=1.6,IT7".to_owned();
    let (face, values) = text.rsplit_once('=').ok_or_else(wrong)?;
    values.to_uppercase().split(',').try_fold(
        (face.to_owned(), None, None),
        |(face, grade, roughness), value| match value.trim().strip_prefix("IT") {
            Some(number) => Ok((face, Some(number.parse().map_err(|_| wrong())?), roughness)),
            None => Ok((
                face,
                grade,
                Some(value.trim().parse().map_err(|_| wrong())?),
            )),
        },
    )
}

fn refusal(path: &Path, error: Error) -> Refusal {
    match error {
        Error::File(error) => in_file(path, error),
        error => format!("{}: {error}", path.display()).into(),
    }
}

fn design(options: &Options) -> Result<Design, Refusal> {
    let path = &options.part;
    let has_ending = |endings: &[&str]| {
        path.extension().is_some_and(|ending| {
            endings
                .iter()
                .any(|known| ending.eq_ignore_ascii_case(known))
        })
    };
    let begins_as_scene = || {
        locule::read_text(path).is_ok_and(|text| {
            text.trim_start().starts_with('{') || text.trim_start().starts_with("ISO-10303")
        })
    };
    if path == Path::new("-")
        || has_ending(&["json"])
        || locule::StepFile::is_named(path)
        || !has_ending(&["locule", "db"]) && begins_as_scene()
    {
        let scene = Scene::read(path).map_err(|error| in_file(path, error))?;
        crate::notes::skipped(&scene.skipped);
        let features = match scene.edits.is_empty() {
            true => scene.features,
            false => Scene::of(&scene.build().map_err(|error| in_file(path, error))?).features,
        };
        return Design::new(features).map_err(|error| refusal(path, error));
    }
    let product = crate::product::read(path)?;
    if let Some(violation) = product
        .violations()
        .iter()
        .find(|violation| violation.severity == Severity::Error)
    {
        return Err(format!("{}: {violation}", path.display()).into());
    }
    Design::of(&product, &options.view).map_err(|error| refusal(path, error))
}

fn shop(options: &Options) -> Result<Shop, Refusal> {
    let shop = options.shop.as_ref().map_or(Ok(Shop::default()), |path| {
        Shop::read(path).map_err(|error| refusal(path, error))
    })?;
    let shop = options
        .material
        .iter()
        .try_fold(shop, |shop, material| shop.with_material(material))?;
    Ok(options
        .allowance
        .into_iter()
        .try_fold(shop, Shop::with_allowance)?)
}

pub fn run(options: &Options, out: &mut impl Write) -> Result<(), Refusal> {
    if let Some(output) = &options.output {
        Format::of(output)?;
        crate::output::spare(std::slice::from_ref(output), [options.part.as_path()])?;
    }
    let (shop, mut design, refused) = (shop(options)?, design(options)?, |error| {
        refusal(&options.part, error)
    });
    options
        .raw
        .iter()
        .try_for_each(|face| design.leave_raw(face))
        .map_err(refused)?;
    options
        .finish
        .iter()
        .try_for_each(|(face, grade, roughness)| design.finish(face, *grade, *roughness))
        .map_err(refused)?;
    let planned = Plan::new(&design, &shop);
    if let (
        Err(Error::Conflict {
            rules,
            faces,
            problem,
        }),
        true,
    ) = (&planned, options.json)
    {
        writeln!(
            out,
            "{}",
            json!({"conflict": {"rules": rules, "faces": faces, "problem": problem}})
        )?;
    }
    let mut plan = planned.map_err(refused)?;
    if let Some(path) = &options.pads {
        let text = locule::read_text(path).map_err(|error| in_file(path, error))?;
        let pads: std::collections::BTreeMap<std::num::NonZeroUsize, Vec<Pad>> =
            serde_json::from_str(&text).map_err(|error| format!("{}: {error}", path.display()))?;
        pads.iter()
            .try_for_each(|(setup, pads)| plan.place(setup.get() - 1, pads))
            .map_err(|error| refusal(path, error))?;
    }
    if let Some(path) = &options.output {
        plan.write(path).map_err(|error| refusal(path, error))?;
    }
    match (&options.explain, options.json) {
        (Some(subject), true) => writeln!(out, "{}", json!(plan.explain(subject)?))?,
        (Some(subject), false) => plan
            .explain(subject)?
            .to_string()
            .lines()
            .try_for_each(|line| writeln!(out, "{}", crate::table::printable(line)))?,
        (None, true) => writeln!(out, "{}", print::json(&plan))?,
        (None, false) => print::sheet(&plan, out)?,
    }
    Ok(())
}
