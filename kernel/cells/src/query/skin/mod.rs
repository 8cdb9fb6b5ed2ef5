//! The boundary of some solids as a conventional kernel holds it: manifold, with its faces and
//! edges merged.
//!
//! It is worked out on [`darts`], the uses of edges by the faces of the skin as seen from outside.
//! Each dart has a *next* in its loop and a *mate*, found by turning about the edge through the
//! solids. Where the skin touches itself, that gives each sheet its own edge, and each fan of faces
//! its own vertex. Darts between two faces on one surface are then bypassed, and the rest are
//! chained into [`edges`] and traced into the loops of [`faces`].

mod darts;
mod edges;
mod faces;

use locule_geometry::{Point, Span, Surface};

use self::darts::Darts;
use super::Selection;
use super::appearance::side_colour;
use crate::appearance::Colour;

/// An edge of a [`Skin`].
#[derive(Clone, Debug)]
pub struct SkinEdge {
    /// Where it runs.
    pub span: Span,
    /// The vertices at its start and its end, which are one if it is closed.
    pub ends: [usize; 2],
}

/// A face of a [`Skin`].
#[derive(Clone, Debug)]
pub struct SkinFace {
    /// What it lies on.
    pub surface: Surface,
    /// Whether the surface's normal points inwards.
    pub reversed: bool,
    /// Its edges, and whether each is run forward. The face is on their left, seen from outside.
    pub loops: Vec<Vec<(usize, bool)>>,
    /// The apexes of its surface that are inside it.
    pub apexes: Vec<Point>,
    /// Its colour, in a [coloured](Skin::coloured) skin.
    pub colour: Option<Colour>,
    /// The largest of the cells that it is made of.
    pub cell: crate::CellId,
}

/// The boundary of one lump.
#[derive(Clone, Debug, Default)]
pub struct Skin {
    /// The positions of its vertices.
    pub vertices: Vec<Point>,
    /// Its edges.
    pub edges: Vec<SkinEdge>,
    /// The faces of the outer shell, and then those of each void.
    pub shells: Vec<Vec<SkinFace>>,
    /// The widest tolerance that holds for any of it.
    pub tolerance: f64,
}

impl Skin {
    /// The skin of solids that are joined across faces.
    pub fn of(lump: &Selection) -> Self {
        Self::new(lump, false)
    }

    /// The same with the colours of its faces, which are merged only where those are equal.
    pub fn coloured(lump: &Selection) -> Self {
        Self::new(lump, true)
    }

    fn new(lump: &Selection, is_coloured: bool) -> Self {
        let complex = &lump.model.complex;
        let mut sides = lump.outer_sides();
        sides.sort_unstable();
        let mut skin = Self::default();
        for side in &sides {
            let tolerance = complex.tolerance_of(&complex.faces[side.face()].support);
            skin.tolerance = skin.tolerance.max(tolerance);
        }
        let mut colours = vec![None; sides.len()];
        if is_coloured {
            colours = sides
                .iter()
                .map(|side| side_colour(complex, *side))
                .collect();
        }
        let mut darts = Darts::new(complex, &sides, colours);
        let outer = darts.bypass_inner();
        let edges = edges::add_edges(&mut skin, &darts, &outer);
        skin.shells = faces::shells(&skin, &darts, &outer, &edges);
        skin
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Feature, Model, Shape};

    #[test]
    fn two_blocks_in_line_merge_into_one_and_keep_their_cavity() {
        let model = Model::build([
            Feature::add("left", Shape::cuboid(4.0, 4.0, 4.0)),
            Feature::add("right", Shape::cuboid(4.0, 4.0, 4.0)).at(4.0, 0.0, 0.0),
            Feature::remove("cavity", Shape::sphere(1.0)).at(4.0, 2.0, 2.0),
        ])
        .unwrap();
        let skin = Skin::of(&model.material());
        assert_eq!((skin.vertices.len(), skin.edges.len()), (8, 12));
        assert_eq!(skin.shells.iter().map(Vec::len).collect::<Vec<_>>(), [6, 1]);
        assert!(skin.shells[1][0].reversed && skin.shells[1][0].loops.is_empty());
    }
}
