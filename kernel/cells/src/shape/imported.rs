//! The shape of solids or sheets that were made elsewhere. They were checked and healed when they
//! were read, so here they are only placed.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use locule_geometry::Frame;
use locule_geometry::tolerance::REACH;
use smallvec::SmallVec;

use super::Fault;
use crate::import::{Brep, Untangled};
use crate::operand::{Boundary, Label};
use crate::work::map;

/// The boundaries of up to this many solids are built on the calling thread.
const SERIAL_SOLIDS: usize = 4;

/// What an [`Imported`] shape holds.
#[derive(Debug, Default, PartialEq)]
pub struct Import {
    /// Its solids, or else its sheets, each with its place.
    pub solids: Vec<(Arc<Brep>, Frame)>,
    /// For solids from a STEP file, the names that it gives to faces, by entity id.
    pub names: Option<Arc<BTreeMap<u32, String>>>,
    /// The file that it was read from.
    pub file: Option<PathBuf>,
    /// The part of that file's assembly, unless it is the whole.
    pub part: Option<String>,
    /// Whether that file can be read only by skipping what is wrong in it.
    pub keep_going: bool,
    /// Whether that file was read with its surfaces.
    pub surfaces: bool,
}

/// The union of some solids from a STEP file or from truck, or of some sheets from a STEP file.
/// Clones share them.
#[derive(Clone, PartialEq)]
pub struct Imported(Arc<Import>);

impl From<Import> for Imported {
    fn from(import: Import) -> Self {
        let mut pairs = import.solids.array_windows();
        debug_assert!(pairs.all(|[a, b]| a.0.is_sheet() == b.0.is_sheet()));
        Self(Arc::new(import))
    }
}

impl Imported {
    /// The file that it was read from, if any.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The name of the part of that file's assembly, unless it is the whole.
    pub fn part(&self) -> Option<&str> {
        self.0.part.as_deref()
    }

    /// Whether that file was read with its surfaces.
    #[doc(hidden)]
    pub fn has_surfaces(&self) -> bool {
        self.0.surfaces
    }

    /// Its solids or its sheets.
    pub(crate) fn bodies(&self) -> impl Iterator<Item = &Arc<Brep>> {
        self.0.solids.iter().map(|(body, _)| body)
    }

    /// 2 for sheets, and 3 for solids.
    pub(super) fn dim(&self) -> u8 {
        match self.0.solids.first() {
            Some((body, _)) if body.is_sheet() => 2,
            _ => 3,
        }
    }

    /// Whether that file can be read only by skipping what is wrong in it.
    #[doc(hidden)]
    pub fn keeps_going(&self) -> bool {
        self.0.keep_going
    }

    /// The name that the file gives to a face.
    pub(crate) fn title(&self, label: Label) -> Option<&str> {
        let Label::Entity(id) = label else {
            return None;
        };
        self.0.names.as_ref()?.get(&id).map(String::as_str)
    }

    /// One boundary for each solid, placed in `frame`.
    pub(super) fn boundaries(
        &self,
        frame: &Frame,
        tolerance: f64,
    ) -> Result<SmallVec<[Boundary; 1]>, Fault> {
        let label = if self.0.names.is_some() {
            Label::Entity
        } else {
            Label::Face
        };
        for (solid, place) in &self.0.solids {
            if let Some(Untangled::Crossed {
                faces,
                place: point,
            }) = solid.untangled.get()
            {
                let [a, b] = faces.map(label);
                let at = place.placed(frame).place(point);
                let problem = format!(
                    "its faces {a} and {b} pass through each other near ({:.6}, {:.6}, {:.6}), and \
                     could not be trimmed. Mend the solid in the program that made it",
                    at.x, at.y, at.z
                );
                return Err(Fault::new("shape", problem));
            }
        }
        let boundaries = map(&self.0.solids, SERIAL_SOLIDS, |(solid, place)| {
            solid.boundary(&place.placed(frame), label, tolerance)
        });
        if boundaries.is_empty() {
            return Err(Fault::new("shape", "it has no solid"));
        }
        // The feature's origin and the solid's own coordinates may each be as large as the reach.
        let is_in_reach = |boundary: &Boundary| boundary.bounds.magnitude() <= 2.0 * REACH;
        if !boundaries.iter().all(is_in_reach) {
            return Err(Fault::new(
                "shape",
                format!("a solid is not within ±{REACH:e} mm"),
            ));
        }
        Ok(boundaries.into())
    }
}

impl fmt::Debug for Imported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Import {
            solids, file, part, ..
        } = &*self.0;
        f.debug_struct("Imported")
            .field("solids", &solids.len())
            .field("file", file)
            .field("part", part)
            .finish()
    }
}
