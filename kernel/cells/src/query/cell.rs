//! One cell, or one void.

use std::fmt;

use locule_geometry::{Bounds, Matrix, Point, Span, Surface};

use super::{Member, Reference, Selection};
use crate::store::{CellKey, Coedge, Complex, SolidKey};
use crate::work::distinct;
use crate::{CellId, Error, FeatureId, Model, Result};

/// An open, connected vertex, edge, face or solid of a model.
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

    /// The enclosed spaces that no feature owns.
    pub fn voids(&self) -> Vec<Void<'_>> {
        let unowned = self
            .complex
            .solids
            .iter()
            .filter(|(key, solid)| solid.owners.is_empty() && *key != SolidKey::OUTSIDE);
        unowned.map(|(key, _)| Void { model: self, key }).collect()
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
        self.complex()
            .owners_of(self.key)
            .into_iter()
            .map(|key| self.model.member(key))
            .collect()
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

    /// The tolerance that holds for it: the model's, unless a feature that it lies on has [another](crate::Adjustment).
    pub fn tolerance(self) -> f64 {
        self.complex()
            .tolerance_of(self.complex().support_of(self.key))
    }

    /// The smallest box around it.
    pub fn bounds(self) -> Bounds {
        self.complex().tight_bounds(self.key)
    }

    /// A point well inside it.
    pub fn point(self) -> Point {
        self.complex().inner_point(self.key)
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

    /// The cells one dimension lower that bound it, then any lone edge or vertex inside it. A cell that
    /// has this one on both sides is listed twice.
    pub fn boundary(self) -> Vec<Self> {
        let strays = if let CellKey::Solid(key) = self.key {
            self.model.strays_in(key)
        } else {
            &[]
        };
        self.views(
            self.complex()
                .below(self.key)
                .into_iter()
                .chain(strays.iter().copied()),
        )
    }

    /// The cells that have it in their boundary, each once.
    pub fn coboundary(self) -> Vec<Self> {
        let complex = self.complex();
        let loops = if let CellKey::Vertex(key) = self.key {
            &complex.vertices[key].loops[..]
        } else {
            &[]
        };
        let around = loops
            .iter()
            .map(|ring| CellKey::Face(complex.loops[*ring].face))
            .chain(complex.host(self.key).map(CellKey::Solid));
        self.views(distinct(complex.above(self.key).into_iter().chain(around)))
    }

    /// The faces around an edge, anticlockwise about its direction. A face on both sides is listed twice.
    pub fn radial(self) -> Vec<Self> {
        if self.dim() == 1 {
            self.views(self.complex().above(self.key))
        } else {
            Vec::new()
        }
    }

    /// The loops of a face: each edge in turn, and whether it is run along its curve. The face is on the left,
    /// seen from where its surface's normal points.
    pub fn loops(self) -> Vec<Vec<(Self, bool)>> {
        let (CellKey::Face(key), complex) = (self.key, self.complex()) else {
            return Vec::new();
        };
        let view = |run: &Coedge| (self.model.view(CellKey::Edge(run.edge())), run.forward());
        let loops = complex
            .loops_of(key)
            .map(|ring| &complex.loops[ring].coedges)
            .filter(|runs| !runs.is_empty());
        loops.map(|runs| runs.iter().map(view).collect()).collect()
    }

    /// The solids in front of a face, where its surface's normal points, and behind it.
    pub fn sides(self) -> [Option<Self>; 2] {
        let CellKey::Face(key) = self.key else {
            return [None; 2];
        };
        key.sides().map(|side| {
            Some(CellKey::Solid(self.complex().solid_at(side)))
                .filter(|solid| self.complex().has(*solid))
                .map(|solid| self.model.view(solid))
        })
    }

    /// The other cells of its dimension that share a cell one dimension lower; for a vertex, an edge.
    pub fn adjacent(self) -> Vec<Self> {
        let complex = self.complex();
        let others: Vec<CellKey> = match self.dim() {
            0 => complex
                .above(self.key)
                .into_iter()
                .flat_map(|edge| complex.below(edge))
                .collect(),
            dim => complex
                .below(self.key)
                .into_iter()
                .filter(|lower| lower.dim() + 1 == dim)
                .flat_map(|lower| complex.above(lower))
                .collect(),
        };
        self.views(distinct(
            others.into_iter().filter(|other| *other != self.key),
        ))
    }

    /// The faces of features that it lies in or on the border of, in feature order.
    pub fn sources(self) -> Vec<Source<'a>> {
        let (complex, mut sources) = (self.complex(), Vec::new());
        for element in complex.support_of(self.key) {
            let operand = &complex.operands[element.operand];
            let source = |patch: u32| Source {
                feature: self.model.member(operand.feature),
                face: operand.boundary.faces[patch as usize].label.to_string(),
                title: complex.features[operand.feature]
                    .feature
                    .shape
                    .title(operand.boundary.faces[patch as usize].label),
            };
            operand
                .boundary
                .faces_at(element.local, |patch| sources.push(source(patch)));
        }
        sources.sort_by_key(|source| complex.features[source.feature.key].order);
        sources
    }

    /// A reference that names it by its sources and owners, together with any cells that share those.
    pub fn reference(self) -> Reference {
        let owners = self
            .owners()
            .into_iter()
            .map(|owner| Reference::feature(owner.name()));
        let faces = self
            .sources()
            .into_iter()
            .map(|source| Reference::face(source.feature.name(), source.face));
        faces
            .chain(owners)
            .fold(Reference::default(), Reference::and)
            .of_dim(self.dim())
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

/// An enclosed space that no feature owns. It is not a cell.
#[derive(Clone, Copy, Debug)]
pub struct Void<'a> {
    model: &'a Model,
    key: SolidKey,
}

impl<'a> Void<'a> {
    /// Its volume.
    pub fn volume(self) -> f64 {
        self.model.complex.measure(CellKey::Solid(self.key))
    }

    /// The smallest box around it.
    pub fn bounds(self) -> Bounds {
        self.model.complex.tight_bounds(CellKey::Solid(self.key))
    }

    /// A point well inside it.
    pub fn point(self) -> Point {
        self.model.complex.solid_point(self.key).1
    }

    /// The faces around it.
    pub fn boundary(self) -> Selection<'a> {
        self.model
            .select_keys(distinct(self.model.complex.below(CellKey::Solid(self.key))))
    }
}
