//! The public view of one cell: its measures, its geometry, its owners and its neighbours.

use std::fmt;

use locule_geometry::{Bounds, Matrix, Point, Span, Surface};

use super::strays::{host, strays_in};
use super::{Member, Reference};
use crate::inspect::{inner_point, tight_bounds};
use crate::store::{CellKey, Coedge, Complex};
use crate::work::distinct;
use crate::{CellId, Error, FeatureId, Model, Result};

/// An open, connected vertex, edge, face or solid of a model.
///
/// ```
/// # use locule_cells::{Feature, Model, Shape};
/// let mut model = Model::new();
/// let a = model.insert(Feature::add("a", Shape::cuboid(2.0, 1.0, 1.0)))?;
/// let b = model.insert(Feature::add("b", Shape::cuboid(2.0, 1.0, 1.0)).at(1.0, 0.0, 0.0))?;
///
/// let shared = model.cell_at([1.5, 0.5, 0.5]).expect("the point is in both blocks");
/// assert_eq!(shared.dim(), 3);
/// assert!(shared.is_owned_by(a) && shared.is_owned_by(b));
/// assert_eq!(shared.boundary().len(), 6);
/// assert_eq!(shared.adjacent().len(), 2);
/// # Ok::<(), locule_cells::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub(crate) model: &'a Model,
    pub(crate) key: CellKey,
}

/// What a cell lies on.
#[derive(Clone, Copy, Debug)]
pub enum Geometry<'a> {
    /// A vertex.
    Point(Point),
    /// An edge.
    Curve(&'a Span),
    /// A face.
    Surface(&'a Surface),
    /// A solid.
    Space,
}

/// The distribution of a solid's mass, at unit density.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mass {
    /// In mm³.
    pub volume: f64,
    /// The centre of mass.
    pub centroid: Point,
    /// The inertia tensor about the centroid, in the world's axes, in mm⁵.
    pub inertia: Matrix,
}

/// A face of a feature.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Source<'a> {
    /// The feature.
    pub feature: Member<'a>,
    /// The name of the face, such as `wall`. [`Shape`](crate::Shape) lists the names.
    pub face: String,
    /// The name that it has in the file that it came from, if any.
    pub title: Option<&'a str>,
}

impl Model {
    pub(crate) fn view(&self, key: CellKey) -> Cell<'_> {
        Cell { model: self, key }
    }

    /// The cell with this id, unless an edit has split, merged or deleted it.
    pub fn cell(&self, id: CellId) -> Result<Cell<'_>> {
        if self.complex.is_live(id) {
            Ok(self.view(id.key))
        } else {
            Err(Error::StaleCell(id))
        }
    }
}

impl<'a> Cell<'a> {
    fn complex(self) -> &'a Complex {
        &self.model.complex
    }

    fn views(self, keys: impl IntoIterator<Item = CellKey>) -> Vec<Self> {
        keys.into_iter().map(|key| self.model.view(key)).collect()
    }

    /// Its id.
    pub fn id(self) -> CellId {
        self.complex().id(self.key)
    }

    /// 0 for a vertex, up to 3 for a solid.
    pub fn dim(self) -> u8 {
        self.key.dim()
    }

    /// The features whose closed point sets hold it, in feature order.
    pub fn owners(self) -> Vec<Member<'a>> {
        let owners = self.complex().owners_of(self.key);
        owners.iter().map(|key| self.model.member(*key)).collect()
    }

    /// Whether `feature` is among its owners.
    pub fn is_owned_by(self, feature: FeatureId) -> bool {
        self.complex()
            .feature_key(feature)
            .is_some_and(|feature| self.complex().owns(feature, self.key))
    }

    /// Whether it is, bounds or lies in a solid whose last adding or removing owner adds.
    pub fn is_material(self) -> bool {
        self.complex().cell_is_material(self.key)
    }

    /// Its length, area or volume; 0 for a vertex.
    pub fn measure(self) -> f64 {
        self.complex().measure(self.key)
    }

    /// The tolerance that holds for it: the model's, unless a feature that it lies on has
    /// [another](crate::Adjustment).
    pub fn tolerance(self) -> f64 {
        self.complex()
            .tolerance_of(self.complex().support_of(self.key))
    }

    /// The smallest box around it.
    pub fn bounds(self) -> Bounds {
        tight_bounds(self.complex(), self.key)
    }

    /// A point well inside it.
    pub fn point(self) -> Point {
        inner_point(self.complex(), self.key)
    }

    /// What it lies on. Faces on one surface share one [`Surface`].
    pub fn geometry(self) -> Geometry<'a> {
        let complex = self.complex();
        match self.key {
            CellKey::Vertex(key) => Geometry::Point(complex.vertices[key].point),
            CellKey::Edge(key) => Geometry::Curve(&complex.edges[key].span),
            CellKey::Face(key) => Geometry::Surface(complex.surface(complex.faces[key].surface)),
            CellKey::Solid(_) => Geometry::Space,
        }
    }

    /// The centroid and the inertia of a solid.
    pub fn mass(self) -> Option<Mass> {
        self.model.select_keys(vec![self.key]).mass()
    }

    /// The cells one dimension lower that bound it, then any lone edge or vertex inside it. A cell
    /// that has this one on both sides is listed twice.
    pub fn boundary(self) -> Vec<Self> {
        let mut keys = self.complex().below(self.key);
        if let CellKey::Solid(solid) = self.key {
            keys.extend(strays_in(self.model, solid));
        }
        self.views(keys)
    }

    /// The cells that have it in their boundary, each once.
    pub fn coboundary(self) -> Vec<Self> {
        let complex = self.complex();
        let mut keys = complex.above(self.key).into_vec();
        if let CellKey::Vertex(vertex) = self.key {
            for &loop_key in &complex.vertices[vertex].loops {
                keys.push(CellKey::Face(complex.loops[loop_key].face));
            }
        }
        if let Some(solid) = host(complex, self.key) {
            keys.push(CellKey::Solid(solid));
        }
        self.views(distinct(keys))
    }

    /// The faces around an edge, anticlockwise about its direction. A face on both sides is listed
    /// twice.
    pub fn radial(self) -> Vec<Self> {
        if self.dim() == 1 {
            self.views(self.complex().above(self.key))
        } else {
            Vec::new()
        }
    }

    /// The loops of a face: each edge in turn, and whether it is run along its curve. The face is
    /// on the left, seen from where its surface's normal points.
    pub fn loops(self) -> Vec<Vec<(Self, bool)>> {
        let CellKey::Face(face) = self.key else {
            return Vec::new();
        };
        let complex = self.complex();
        let view = |coedge: &Coedge| {
            let edge = self.model.view(CellKey::Edge(coedge.edge()));
            (edge, coedge.forward())
        };
        let mut loops = Vec::new();
        for key in complex.loops_of(face) {
            let coedges = &complex.loops[key].coedges;
            if !coedges.is_empty() {
                loops.push(coedges.iter().map(view).collect());
            }
        }
        loops
    }

    /// The solids in front of a face, where its surface's normal points, and behind it.
    pub fn sides(self) -> [Option<Self>; 2] {
        let CellKey::Face(face) = self.key else {
            return [None; 2];
        };
        face.sides().map(|side| {
            // The outside and the voids are not cells.
            let solid = CellKey::Solid(self.complex().solid_at(side));
            self.complex().has(solid).then_some(self.model.view(solid))
        })
    }

    /// The other cells of its dimension that share a cell one dimension lower; for a vertex, an
    /// edge.
    pub fn adjacent(self) -> Vec<Self> {
        let complex = self.complex();
        let mut keys = Vec::new();
        if self.dim() == 0 {
            for edge in complex.above(self.key) {
                keys.extend(complex.below(edge));
            }
        } else {
            keys.extend(neighbours_across_boundary(complex, self.key));
        }
        keys.retain(|key| *key != self.key);
        self.views(distinct(keys))
    }

    /// The faces of features that it lies in or on the border of, in feature order.
    pub fn sources(self) -> Vec<Source<'a>> {
        let complex = self.complex();
        let mut sources = Vec::new();
        for element in complex.support_of(self.key) {
            let operand = &complex.operands[element.operand];
            let feature = self.model.member(operand.feature);
            operand.boundary.faces_at(element.local, |face| {
                let label = operand.boundary.faces[face as usize].label;
                sources.push(Source {
                    feature,
                    face: label.to_string(),
                    title: feature.definition().shape.title(label),
                });
            });
        }
        sources.sort_by_key(|source| complex.features[source.feature.key].order);
        sources
    }

    /// A reference that names it by its sources and owners, together with any cells that share
    /// those.
    pub fn reference(self) -> Reference {
        let mut reference = Reference::default();
        for source in self.sources() {
            reference = reference.and(Reference::face(source.feature.name(), source.face));
        }
        for owner in self.owners() {
            reference = reference.and(Reference::feature(owner.name()));
        }
        reference.of_dim(self.dim())
    }
}

impl PartialEq for Cell<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.model, other.model) && self.key == other.key
    }
}

impl fmt::Debug for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.id(), self.owners())
    }
}

/// The cells that share with `cell` a cell one dimension lower, with repeats and `cell` itself.
pub(super) fn neighbours_across_boundary(
    complex: &Complex,
    cell: CellKey,
) -> impl Iterator<Item = CellKey> {
    let mut boundary = complex.below(cell);
    boundary.retain(|lower| lower.dim() + 1 == cell.dim());
    boundary.into_iter().flat_map(|lower| complex.above(lower))
}
