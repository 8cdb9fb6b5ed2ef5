//! What follows from the stored records, for a cell of any dimension.

use locule_geometry::{Bounds, Point};
use smallvec::SmallVec;

use crate::store::{
    CellKey, Complex, EdgeKey, Element, FaceKey, FeatureKey, OperandKey, SolidKey, VertexKey,
};
use crate::work::distinct;

pub(crate) type Features = SmallVec<[FeatureKey; 8]>;

impl Complex {
    pub(crate) fn cells_of_dim(&self, dim: u8) -> Vec<CellKey> {
        match dim {
            0 => self.vertices.keys().map(CellKey::Vertex).collect(),
            1 => self.edges.keys().map(CellKey::Edge).collect(),
            2 => self.faces.keys().map(CellKey::Face).collect(),
            3 => self
                .solids
                .iter()
                .filter(|(_, solid)| !solid.owners.is_empty())
                .map(|(key, _)| CellKey::Solid(key))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Empty for a solid.
    #[inline]
    pub(crate) fn support_of(&self, cell: CellKey) -> &[Element] {
        match cell {
            CellKey::Vertex(key) => &self.vertices[key].support,
            CellKey::Edge(key) => &self.edges[key].support,
            CellKey::Face(key) => &self.faces[key].support,
            CellKey::Solid(_) => &[],
        }
    }

    #[inline]
    pub(crate) fn feature_of(&self, operand: OperandKey) -> FeatureKey {
        self.operands[operand].feature
    }

    pub(crate) fn dim_of(&self, feature: FeatureKey) -> u8 {
        self.features[feature].feature.shape.dim()
    }

    pub(crate) fn boxes_of(&self, feature: FeatureKey) -> Vec<Bounds> {
        self.features[feature]
            .operands
            .iter()
            .map(|operand| self.operands[*operand].bounds)
            .collect()
    }

    pub(crate) fn faces_along(&self, edge: EdgeKey) -> impl Iterator<Item = FaceKey> {
        self.edges[edge].fins.iter().map(|fin| fin.face)
    }

    /// With repeats.
    pub(crate) fn faces_at(&self, vertex: VertexKey) -> impl Iterator<Item = FaceKey> {
        let vertex = &self.vertices[vertex];
        vertex
            .edges
            .iter()
            .flat_map(|edge| self.faces_along(*edge))
            .chain(vertex.loops.iter().map(|ring| self.loops[*ring].face))
    }

    /// Whether `test` holds for a solid that `cell` is or bounds. A vertex or an edge on no face gives its point.
    #[inline]
    fn any_solid(
        &self,
        cell: CellKey,
        mut test: impl FnMut(SolidKey) -> bool,
    ) -> Result<bool, Point> {
        let mut on_face = false;
        let mut beside = |face: FaceKey| {
            on_face = true;
            self.faces[face].sides.iter().any(|side| test(side.solid))
        };
        match cell {
            CellKey::Solid(key) => Ok(test(key)),
            CellKey::Face(key) => Ok(beside(key)),
            CellKey::Edge(key) => Some(self.faces_along(key).any(beside))
                .filter(|_| on_face)
                .ok_or_else(|| self.edges[key].span.witness().0),
            CellKey::Vertex(key) => Some(self.faces_at(key).any(beside))
                .filter(|_| on_face)
                .ok_or(self.vertices[key].point),
        }
    }

    /// The point of a vertex or an edge that is on no face.
    pub(crate) fn stray_point(&self, cell: CellKey) -> Option<Point> {
        self.any_solid(cell, |_| true).err()
    }

    pub(crate) fn cell_is_material(&self, cell: CellKey) -> bool {
        let within =
            |point: Point| self.is_material(self.operands_around(&point, self.support_of(cell)));
        self.any_solid(cell, |solid| self.solids[solid].material)
            .unwrap_or_else(within)
    }

    /// The features that own `cell`, in no order and perhaps repeated.
    #[inline]
    pub(crate) fn raw_owners(&self, cell: CellKey) -> Features {
        let mut owners: Features = self
            .support_of(cell)
            .iter()
            .map(|element| self.feature_of(element.operand))
            .collect();
        let beside = self.any_solid(cell, |solid| {
            owners.extend(
                self.solids[solid]
                    .owners
                    .iter()
                    .map(|operand| self.feature_of(*operand)),
            );
            true
        });
        if let Err(point) = beside {
            owners.extend(
                self.operands_around(&point, self.support_of(cell))
                    .into_iter()
                    .map(|operand| self.feature_of(operand)),
            );
        }
        owners
    }

    /// In feature order.
    pub(crate) fn owners_of(&self, cell: CellKey) -> Features {
        let mut owners = self.raw_owners(cell);
        owners.sort_unstable_by_key(|feature| self.features[*feature].order);
        owners.dedup();
        owners
    }

    #[inline]
    pub(crate) fn owns(&self, feature: FeatureKey, cell: CellKey) -> bool {
        match cell {
            CellKey::Solid(key) => self.solids[key]
                .owners
                .iter()
                .any(|operand| self.feature_of(*operand) == feature),
            // Only a solid can own what is not on its boundary.
            _ if self
                .support_of(cell)
                .iter()
                .any(|element| self.feature_of(element.operand) == feature) =>
            {
                true
            }
            _ => self.dim_of(feature) == 3 && self.raw_owners(cell).contains(&feature),
        }
    }

    /// The cells of one dimension that a feature owns, found near it.
    pub(crate) fn cells_owned(&self, feature: FeatureKey, dim: u8) -> Vec<CellKey> {
        self.cells_near(dim, &self.boxes_of(feature))
            .filter(|cell| self.owns(feature, *cell))
            .collect()
    }

    pub(crate) fn measure(&self, cell: CellKey) -> f64 {
        match cell {
            CellKey::Vertex(_) => 0.0,
            CellKey::Edge(key) => self.edges[key].span.length(),
            // Rounding can take a sliver's measure just below zero.
            CellKey::Face(key) => self.area(key).max(0.0),
            CellKey::Solid(key) => self.solids[key].volume.max(0.0),
        }
    }

    /// The cells that the records say bound `cell`, with repeats. That leaves out the strays in a solid.
    pub(crate) fn below(&self, cell: CellKey) -> Vec<CellKey> {
        match cell {
            CellKey::Vertex(_) => Vec::new(),
            CellKey::Edge(key) => self.edges[key]
                .ends
                .into_iter()
                .flatten()
                .map(CellKey::Vertex)
                .collect(),
            CellKey::Face(key) => {
                let lone = self
                    .loops_of(key)
                    .filter_map(|ring| self.loops[ring].vertex)
                    .map(CellKey::Vertex);
                self.coedges_of(key)
                    .map(|run| CellKey::Edge(run.edge()))
                    .chain(lone)
                    .collect()
            }
            CellKey::Solid(key) => self
                .sides_of(key)
                .map(|side| CellKey::Face(side.face()))
                .collect(),
        }
    }

    /// The cells one dimension up that `cell` bounds, with repeats.
    #[inline]
    pub(crate) fn above(&self, cell: CellKey) -> SmallVec<[CellKey; 6]> {
        match cell {
            CellKey::Vertex(key) => self.vertices[key]
                .edges
                .iter()
                .copied()
                .map(CellKey::Edge)
                .collect(),
            CellKey::Edge(key) => self.faces_along(key).map(CellKey::Face).collect(),
            CellKey::Face(key) => self.faces[key]
                .sides
                .iter()
                .map(|side| CellKey::Solid(side.solid))
                .filter(|solid| self.has(*solid))
                .collect(),
            CellKey::Solid(_) => SmallVec::new(),
        }
    }

    /// The smallest box around `cell`.
    pub(crate) fn tight_bounds(&self, cell: CellKey) -> Bounds {
        let boundary = || {
            Bounds::of(
                distinct(self.below(cell))
                    .into_iter()
                    .map(|lower| self.tight_bounds(lower)),
            )
        };
        match cell {
            CellKey::Vertex(key) => Bounds::at(self.vertices[key].point),
            CellKey::Edge(key) => self.edges[key].span.tight_bounds(),
            CellKey::Face(key) if self.surface(self.faces[key].surface).bulges() => {
                self.region(key).bounds(boundary())
            }
            _ => boundary(),
        }
    }
}
