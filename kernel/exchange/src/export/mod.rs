//! Writes cells in the formats that other programs read.

mod body;
mod glb;
mod msh;
mod obj;
mod page;
mod step;
mod stl;
mod vtu;

use std::collections::HashMap;
use std::path::Path;

use locule_cells::{Cell, CellId, FeatureId, Selection};
use locule_geometry::Vector;

pub(crate) use self::body::ExportedBody;
use crate::{Error, Fineness, Mesh, Result};

/// A format that cells can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// STEP AP214: exact solids.
    Step,
    /// Binary STL: closed triangles.
    Stl,
    /// Wavefront OBJ: an object for each body, and a group for each list of owners.
    Obj,
    /// Binary glTF: a node for each body, with its owners.
    Glb,
    /// VTK's unstructured grid: each face once, with its owners and the solids beside it.
    Vtu,
    /// Gmsh 4.1: each face once, and each solid as a volume to fill.
    Msh,
    /// A page that shows the cells, and needs no network.
    Html,
}

const ENDINGS: [(&str, Format); 9] = [
    ("step", Format::Step),
    ("stp", Format::Step),
    ("stl", Format::Stl),
    ("obj", Format::Obj),
    ("glb", Format::Glb),
    ("vtu", Format::Vtu),
    ("msh", Format::Msh),
    ("html", Format::Html),
    ("htm", Format::Html),
];

impl Format {
    /// The format that the ending of `path` stands for, in any letter case.
    pub fn of(path: impl AsRef<Path>) -> Result<Self> {
        let ending = path.as_ref().extension().unwrap_or_default();
        ENDINGS
            .iter()
            .find(|known| ending.eq_ignore_ascii_case(known.0))
            .map(|known| known.1)
            .ok_or_else(|| {
                let endings = ENDINGS.map(|known| known.0).join(", .");
                Error::Export(format!(
                    "{}: the name must end in one of .{endings}",
                    path.as_ref().display()
                ))
            })
    }
}

/// Some cells, and how to write them.
#[derive(Clone, Debug)]
pub struct Export<'a> {
    selection: Selection<'a>,
    separate: bool,
    fineness: Fineness,
    title: Option<String>,
    is_dated: bool,
    notes: HashMap<FeatureId, String>,
    stages: Vec<Stage>,
}

/// Solids that a [`Stage`] draws as one piece.
#[derive(Clone, Debug, Default)]
pub struct Layer {
    /// The solids.
    pub cells: Vec<CellId>,
    /// The feature whose colour it has; with none it is plain.
    pub colour: Option<FeatureId>,
    /// Whether it is see-through.
    pub clear: bool,
}

/// One of the views that a page steps through.
#[derive(Clone, Debug, Default)]
pub struct Stage {
    /// Its heading.
    pub title: String,
    /// The lines of text under that.
    pub lines: Vec<String>,
    /// What is drawn. All other cells are hidden.
    pub layers: Vec<Layer>,
    /// The direction that is up, if it is not the world's z.
    pub up: Option<Vector>,
}

/// The names of a cell's owners, as one text.
fn owners(cell: Cell) -> String {
    cell.owners()
        .iter()
        .map(|owner| owner.name())
        .collect::<Vec<_>>()
        .join(", ")
}

impl<'a> Export<'a> {
    /// Writes `selection`, with solids that share a face joined into one body. STEP and STL hold only its solids.
    pub fn of(selection: Selection<'a>) -> Self {
        Self {
            selection,
            separate: false,
            fineness: Fineness::default(),
            title: None,
            is_dated: true,
            notes: HashMap::new(),
            stages: Vec::new(),
        }
    }

    /// Makes each solid a body of its own, named by its id and its owners. VTU, MSH and HTML always do.
    #[must_use]
    pub fn cell_by_cell(self) -> Self {
        Self {
            separate: true,
            ..self
        }
    }

    /// Sets how closely a mesh follows the cells.
    #[must_use]
    pub fn fineness(self, fineness: Fineness) -> Self {
        Self { fineness, ..self }
    }

    /// Names the product or the page. The default is the name of the file, or of an imported part
    /// that is alone in a STEP file.
    #[must_use]
    pub fn title(self, title: impl Into<String>) -> Self {
        Self {
            title: Some(title.into()),
            ..self
        }
    }

    /// Gives a STEP file a fixed time stamp, so that the same cells always give the same bytes.
    #[must_use]
    #[doc(hidden)]
    pub fn undated(self) -> Self {
        Self {
            is_dated: false,
            ..self
        }
    }

    /// Gives a feature a line of text, which a page shows under its name.
    #[must_use]
    #[doc(hidden)]
    pub fn note(mut self, feature: FeatureId, text: impl Into<String>) -> Self {
        self.notes.insert(feature, text.into());
        self
    }

    /// Adds a view to those that a page steps through.
    #[must_use]
    #[doc(hidden)]
    pub fn stage(mut self, stage: Stage) -> Self {
        self.stages.push(stage);
        self
    }

    /// A STEP file whose faces have no names and which is [`undated`](Self::undated), and for
    /// each face its entity id and the largest of its cells.
    #[doc(hidden)]
    pub fn to_unnamed_step(&self) -> (String, Vec<(u32, CellId)>) {
        let bodies = ExportedBody::all(&self.selection.clone().of_dim(3), self.separate);
        step::write_unnamed(&bodies, self.title.as_deref().unwrap_or("model"))
    }

    /// Writes a file in the format that its name ends in, whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        crate::whole::write(
            path,
            &self.render(Format::of(path)?, self.title.as_deref().unwrap_or(&stem))?,
        )
    }

    /// The content of a file.
    pub fn to_bytes(&self, format: Format) -> Result<Vec<u8>> {
        self.render(format, self.title.as_deref().unwrap_or("model"))
    }

    fn render(&self, format: Format, title: &str) -> Result<Vec<u8>> {
        let solids_only = matches!(format, Format::Step | Format::Stl);
        let selection = if solids_only {
            self.selection.clone().of_dim(3)
        } else {
            self.selection.clone()
        };
        if selection.is_empty() {
            let what = if solids_only { "solid" } else { "cell" };
            return Err(Error::Export(format!("there is no {what} to write")));
        }
        let bodies = || ExportedBody::all(&selection, self.separate);
        let meshed = |write: fn(&[ExportedBody], &Mesh) -> Result<Vec<u8>>| {
            let bodies = bodies();
            let faces = bodies
                .iter()
                .flat_map(|body| &body.sides)
                .map(|side| side.face.id());
            let faces = selection.model().select(faces)?;
            if faces.is_empty() {
                return Err(Error::Export("there is no face or solid to write".into()));
            }
            write(&bodies, &Mesh::of(&faces, self.fineness)?)
        };
        match format {
            Format::Step => step::write(self, &bodies(), title),
            Format::Stl => meshed(stl::write),
            Format::Obj => meshed(obj::write),
            Format::Glb => meshed(glb::write),
            Format::Vtu => vtu::write(&selection, &Mesh::of(&selection, self.fineness)?),
            Format::Msh => msh::write(&selection, &Mesh::of(&selection, self.fineness)?),
            Format::Html => page::write(self, &Mesh::of(&selection, self.fineness)?, title),
        }
    }
}
