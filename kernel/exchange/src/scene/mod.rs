//! Scenes: the JSON format for a list of features, with edits and references.

mod format;
mod parts;
mod read;
mod schema;
mod write;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use locule_cells::{Edit, Feature, Model, Reference};

use crate::{Error, Result, Skipped, StepFile, StepOptions, foreign};

/// The version of the format that is written, and the latest that is read.
const VERSION: u64 = 1;

/// The content of a scene file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// In millimetres; with none, the model's default.
    pub tolerance: Option<f64>,
    /// The features, in order.
    pub features: Vec<Feature>,
    /// Edits to make one at a time, once the features are built.
    pub edits: Vec<Edit>,
    /// References to cells, by label.
    pub references: BTreeMap<String, Reference>,
    /// What was left out of the STEP files, or of those parts of them that the scene names.
    pub skipped: Vec<Skipped>,
    /// The other files that its STEP files refer to.
    #[doc(hidden)]
    pub referenced_files: Vec<PathBuf>,
}

impl Scene {
    /// A scene of these features.
    pub fn new(features: impl IntoIterator<Item = Feature>) -> Self {
        Self {
            features: features.into_iter().collect(),
            ..Self::default()
        }
    }

    /// The scene that builds `model` again.
    pub fn of(model: &Model) -> Self {
        Self {
            tolerance: Some(model.tolerance()),
            ..Self::new(model.features().map(|member| member.definition().clone()))
        }
    }

    /// Reads a file, or standard input if `path` is `-`, and the STEP files that it names. A STEP file in place
    /// of a scene gives its [`parts`](StepFile::parts).
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, &StepOptions::new())
    }

    /// The same as [`read`](Self::read), with options for every STEP file.
    pub fn read_with(path: impl AsRef<Path>, options: &StepOptions) -> Result<Self> {
        let (path, bytes) = (path.as_ref(), crate::read_bytes(path.as_ref())?);
        if StepFile::is_named(path) || StepFile::is_step(&bytes) || StepFile::is_packed(&bytes) {
            return Self::of_step(&StepFile::parse_at(&bytes, path, options)?);
        }
        Self::parse_in(&bytes, path, options)
    }

    /// The scene of the parts of a STEP file.
    fn of_step(file: &StepFile) -> Result<Self> {
        let mut scene = Self::new(file.parts());
        if scene.features.is_empty() {
            let mut problem = String::from("the STEP file has no solid");
            if let [first, others @ ..] = file.skipped() {
                problem += &format!("; skipped {first}");
                if !others.is_empty() {
                    problem += &format!("; `locule info` lists {} more", others.len());
                }
            }
            return Err(Error::Content { line: 1, problem });
        }
        scene.skipped = file.skipped().to_vec();
        scene.referenced_files = file.referenced_files().to_vec();
        Ok(scene)
    }

    /// Reads JSON in UTF-8, UTF-16 or UTF-32. The paths of STEP files start at the current folder.
    pub fn parse(bytes: impl AsRef<[u8]>) -> Result<Self> {
        Self::parse_in(bytes.as_ref(), Path::new(""), &StepOptions::new())
    }

    /// Reads `bytes` as the content of the scene file at `path`.
    fn parse_in(bytes: &[u8], path: &Path, options: &StepOptions) -> Result<Self> {
        let scene = crate::text::decode(bytes).and_then(|text| read::scene(&text));
        let mut scene = scene.map_err(|error| foreign::explained(error, bytes, path))?;
        parts::load(&mut scene, path.parent().unwrap_or(Path::new("")), options)?;
        Ok(scene)
    }

    /// The scene as JSON, one feature to a line. Numbers are written so that they read back exactly, and STEP
    /// files by their full paths.
    pub fn to_json(&self) -> Result<String> {
        write::scene(self, Path::new(""))
    }

    /// Writes the scene, whole or not at all. A STEP file in or under its folder is named from there.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let full = std::path::absolute(&path).unwrap_or_default();
        let text = write::scene(self, full.parent().unwrap_or(&full))?;
        crate::whole::write(path.as_ref(), text.as_bytes())
    }

    /// The JSON Schema of the format.
    pub fn schema() -> String {
        format!("{:#}\n", schema::schema())
    }

    /// An empty model with the scene's tolerance.
    pub fn empty_model(&self) -> Result<Model> {
        Ok(self
            .tolerance
            .map_or_else(|| Ok(Model::new()), Model::with_tolerance)?)
    }

    /// Builds the features and makes the edits, which can then be undone.
    pub fn build(&self) -> Result<Model> {
        let mut model = self.empty_model()?;
        model.extend(self.features.iter().cloned())?;
        model.forget_history();
        for (index, edit) in self.edits.iter().enumerate() {
            model
                .apply([edit.clone()])
                .map_err(|source| Error::Edit { index, source })?;
        }
        Ok(model)
    }
}
