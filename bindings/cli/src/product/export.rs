//! `locule export`.

use std::io::Write;
use std::path::{Path, PathBuf};

use locule::Scene;

use super::{Source, in_file};
use crate::{Refusal, output};

#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Without --output, --text or --scene, the text of the product is printed.")]
pub struct Options {
    #[command(flatten)]
    source: Source,
    /// The view whose geometry is written, or `shared` for the cells of all views
    #[arg(long, default_value = "design")]
    view: String,
    /// Write the text of the product to this file
    #[arg(long, value_name = "FILE")]
    text: Option<PathBuf>,
    /// Write the view as a scene to this file
    #[arg(long, value_name = "FILE")]
    scene: Option<PathBuf>,
    #[command(flatten)]
    files: output::Options,
}

impl Options {
    pub fn run(&self, out: &mut impl Write) -> Result<(), Refusal> {
        let (path, (product, _)) = (&self.source.product, self.source.read()?);
        self.files.spare([path.as_path()])?;
        let is_input = |output: &&Path| {
            output
                .canonicalize()
                .is_ok_and(|output| path.canonicalize().is_ok_and(|input| input == output))
        };
        if let Some(output) = [&self.text, &self.scene]
            .into_iter()
            .flat_map(Option::as_deref)
            .find(is_input)
        {
            return Err(format!("{} is an input; write to another file", output.display()).into());
        }
        let has_geometry = self.files.count() > 0 || self.scene.is_some();
        if has_geometry {
            if let Some(broken) = product
                .violations()
                .iter()
                .find(|one| one.cause == locule::product::Cause::Invalid)
            {
                return Err(format!("{}: {broken}", path.display()).into());
            }
            let model = match product.view(&self.view) {
                Err(_) if self.view == "shared" => product.model().clone(),
                view => view
                    .and_then(|view| view.to_model())
                    .map_err(|error| in_file(path, error))?,
            };
            self.files.write(&model, || ())?;
            self.scene.iter().try_for_each(|scene| {
                Scene::of(&model)
                    .write(scene)
                    .map_err(|error| crate::build::in_file(scene, error))
            })?;
        }
        match &self.text {
            Some(text) => product.write(text).map_err(|error| in_file(text, error)),
            None if has_geometry => Ok(()),
            None => Ok(out.write_all(product.to_text().as_bytes())?),
        }
    }
}
