//! Finds faces by position, with a tree of its own, so that the model's cell index is not trusted.

use locule_geometry::{Bounds, BoxTree, Point, Region};
use rustc_hash::FxHashMap;

use crate::store::{CellKey, Complex, Element, FaceKey};

/// A face with more coedges than this gets an indexed region, which is made once.
const MOST_UNINDEXED_COEDGES: usize = 40;

/// Some faces, ready to be searched.
pub(super) struct FaceSearch<'a> {
    pub complex: &'a Complex,
    faces: Vec<FaceKey>,
    /// Holds indices into `faces`.
    tree: BoxTree,
    large_regions: FxHashMap<FaceKey, Region<'a>>,
}

impl<'a> FaceSearch<'a> {
    /// A search of the faces among `cells`.
    pub fn new(complex: &'a Complex, cells: &[CellKey]) -> Self {
        let mut faces = Vec::new();
        for cell in cells {
            if let CellKey::Face(face) = cell {
                faces.push(*face);
            }
        }
        let padded = |face: &FaceKey| complex.faces[*face].bounds.padded(complex.tolerance());
        let (tree, large_regions) = rayon::join(
            || BoxTree::new((0..).zip(faces.iter().map(padded))),
            || large_regions(complex, &faces),
        );
        Self {
            complex,
            faces,
            tree,
            large_regions,
        }
    }

    /// The first face whose box meets `window` and that passes `test`.
    pub fn find(&self, window: &Bounds, test: &dyn Fn(FaceKey) -> bool) -> Option<FaceKey> {
        let mut found = None;
        self.tree.search(window, |index| {
            let face = self.faces[index as usize];
            if found.is_none() && test(face) {
                found = Some(face);
            }
        });
        found
    }

    /// The face that lies in the operand's face `source`, and [holds](Self::holds) `point`.
    pub fn part_holding(&self, source: Element, point: &Point, margin: f64) -> Option<FaceKey> {
        self.find(&Bounds::at(*point), &|face| {
            self.lies_in(face, source) && self.holds(face, point, margin)
        })
    }

    /// Whether `face` is a part of the operand's face `source`.
    pub fn lies_in(&self, face: FaceKey, source: Element) -> bool {
        self.complex.faces[face].support.contains(&source)
    }

    /// Whether a point of its surface is in `face`, more than `margin` from its edges and its lone
    /// vertices.
    pub fn holds(&self, face: FaceKey, point: &Point, margin: f64) -> bool {
        let complex = self.complex;
        if complex.faces[face].bounds.distance(point) > margin {
            return false;
        }
        let place = match self.large_regions.get(&face) {
            Some(region) => region.place(point),
            None => complex.region(face).place(point),
        };
        let loops = complex.loops_of(face);
        let mut lone_vertices = loops.filter_map(|key| complex.loops[key].vertex);
        place.inside
            && place.distance > margin
            && lone_vertices.all(|key| (complex.vertices[key].point - point).norm() > margin)
    }
}

fn large_regions<'a>(complex: &'a Complex, faces: &[FaceKey]) -> FxHashMap<FaceKey, Region<'a>> {
    let mut regions = FxHashMap::default();
    for &face in faces {
        if complex.coedges_of(face).count() > MOST_UNINDEXED_COEDGES {
            regions.insert(face, complex.region(face).indexed());
        }
    }
    regions
}
