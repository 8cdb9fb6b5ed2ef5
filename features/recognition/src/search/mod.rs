//! Extends the faces of a part into maximal volumes.
//!
//! The air around a part is a union of cuts, so a concave edge is always an edge of one cut. The
//! faces that such edges join are a *group*. A group's faces are extended until they meet each
//! other or the stock, and are then the *bounding walls* of a volume. If material is in the way,
//! the group is only a piece of its cut, and looks for the other pieces among the faces that are in
//! the way. Where another cut has taken a whole wall, a *virtual face* stands in for it. No face is
//! extended beyond its own volume, so the cells grow in number with the features that meet, and not
//! with the faces.

mod blends;
mod bounding_walls;
mod contour;
mod groups;
mod islands;
mod virtual_faces;

use locule_cells::{Feature, Nature};
use locule_geometry::Vector;
use locule_geometry::sorting::CompactSort;

pub(crate) use self::bounding_walls::BoundingWalls;
use self::islands::Island;
pub(crate) use self::virtual_faces::{End, Fit};
use crate::part::Part;
use crate::reading::Reading;
use crate::stock::{Hull, Stock};
use crate::tolerance::descending;
use crate::tool::{Obstacles, Tool};
use crate::{Class, Result};

/// Space that some faces of a part bound, extended as far as it stays free of the part.
#[derive(Clone, Debug)]
pub struct Volume {
    #[doc(hidden)]
    pub faces: Vec<usize>,
    names: Vec<String>,
    /// With none, it is the material that the volume before it would take.
    #[doc(hidden)]
    pub tool: Option<Tool>,
    /// The same space in each sweep that reads it.
    #[doc(hidden)]
    pub sweeps: Vec<Tool>,
    pub(crate) nature: Nature,
    /// Whether its tool runs on into the part, as at a mitre, and has to be cut back.
    pub(crate) overruns: bool,
    pub(crate) readings: Vec<Reading>,
    pub(crate) access: Vec<Vector>,
    /// The bosses and fillets that stand in it.
    #[doc(hidden)]
    pub standing: Vec<Volume>,
}

impl Volume {
    pub(crate) fn new(
        part: &Part,
        faces: Vec<usize>,
        tool: Option<Tool>,
        readings: Vec<Reading>,
    ) -> Self {
        let (names, access, standing) = (part.names(faces.iter().copied()), Vec::new(), Vec::new());
        Self {
            faces,
            names,
            sweeps: tool.iter().cloned().collect(),
            tool,
            nature: Nature::Remove,
            overruns: false,
            readings,
            access,
            standing,
        }
    }

    /// The names of the part's faces that bound it.
    pub fn faces(&self) -> &[String] {
        &self.names
    }

    /// What it may be, best first.
    pub fn readings(&self) -> &[Reading] {
        &self.readings
    }

    /// A feature that removes it. That may reach beyond the stock, over bosses and fillets, and past a mitre.
    pub fn feature(&self, name: &str) -> Option<Feature> {
        self.tool
            .as_ref()
            .map(|tool| tool.feature(name, self.nature))
    }

    /// The class of its best reading.
    pub fn class(&self) -> Class {
        self.readings[0].class
    }
}

pub(crate) struct Search<'a> {
    pub part: &'a Part,
    pub hull: Hull,
    pub obstacles: Obstacles<'a>,
    /// Whether each face is the stock's.
    pub uncut: Vec<bool>,
    /// The class of the volume that has each face.
    pub classes: Vec<Option<Class>>,
    /// For each face that may be a chamfer in a concave corner, its distance from that corner and its angle.
    pub bevels: Vec<Option<[f64; 2]>>,
    islands: Vec<Island>,
    found: Vec<Volume>,
}

impl Search<'_> {
    fn is_free(&self, face: usize) -> bool {
        !self.uncut[face] && self.classes[face].is_none()
    }

    /// The faces that no volume has yet, largest first.
    fn free(&self) -> Vec<usize> {
        let mut faces: Vec<usize> = (0..self.part.faces.len())
            .filter(|face| self.is_free(*face))
            .collect();
        faces.compact_sort_by_key(|face| descending(self.part.faces[*face].area));
        faces
    }

    fn claim(&mut self, volume: Volume) {
        for owner in volume.standing.iter().chain([&volume]) {
            owner
                .faces
                .iter()
                .for_each(|face| self.classes[*face] = Some(owner.class()));
        }
        self.found.push(volume);
    }
}

/// The maximal volumes between `part` and `stock`. They may overlap, and may leave some of the removal volume out.
pub fn maximal_volumes(part: &Part, stock: &Stock) -> Result<Vec<Volume>> {
    let (uncut, classes, islands) = (
        stock.shares(part)?,
        vec![None; part.faces.len()],
        islands::all(part),
    );
    let bevels = (0..part.faces.len())
        .map(|face| islands::bevel(part, &stock.hull, face))
        .collect();
    let mut search = Search {
        part,
        hull: stock.hull,
        obstacles: Obstacles::new(part),
        uncut,
        classes,
        bevels,
        islands,
        found: Vec::new(),
    };
    search.find_blends(true);
    search.find_groups();
    search.find_blends(false);
    search.find_contours();
    Ok(search.found)
}
