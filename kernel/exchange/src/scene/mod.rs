//! Scenes: the JSON format for a list of features, with edits and references.

mod format;
mod parts;
mod read;
mod schema;
mod write;

use std::collections::BTreeMap;
use std::path::Path;

use locule_cells::{Edit, Feature, Model, Reference};

use crate::{Error, Result, StepFile};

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
        let (path, bytes) = (path.as_ref(), crate::read_bytes(path.as_ref())?);
        let named = path.extension().is_some_and(|end| {
            ["step", "stp", "p21"]
                .iter()
                .any(|known| end.eq_ignore_ascii_case(known))
        });
        if named || StepFile::is_step(&bytes) {
            let parts = StepFile::parse(bytes)?.stored_at(path).parts();
            let none = || Error::Content {
                line: 1,
                problem: "the STEP file has no solid".into(),
            };
            return if parts.is_empty() {
                Err(none())
            } else {
                Ok(Self::new(parts))
            };
        }
        Self::parse_in(&bytes, path.parent().unwrap_or(Path::new("")))
    }

    /// Reads JSON in UTF-8, UTF-16 or UTF-32. The paths of STEP files start at the current folder.
    pub fn parse(bytes: impl AsRef<[u8]>) -> Result<Self> {
        Self::parse_in(bytes.as_ref(), Path::new(""))
    }

    fn parse_in(bytes: &[u8], folder: &Path) -> Result<Self> {
        let mut scene = read::scene(&crate::text::decode(bytes)?)?;
        parts::load(&mut scene, folder).map(|()| scene)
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
