//! Looks up operands and their elements: their surfaces, their tolerances, and which are at a point.

use locule_geometry::{Bounds, Point, Surface, Vector};
use smallvec::SmallVec;

use super::{Carrier, Complex, Edge, Element, FeatureKey, OperandKey, Owners, SurfaceKey};
use super::{Support, element_of};
use crate::operand::{Boundary, LocalElement, Locator, OperandFace};
use crate::tolerance::ToleranceLevel;

/// Says that an operand's face lies beside an edge, where the fin on `surface` that goes this way is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cover {
    pub surface: SurfaceKey,
    pub forward: bool,
    pub face: Element,
}

/// All the covers of one edge.
#[derive(Debug, Default)]
pub(crate) struct Covers(SmallVec<[Cover; 8]>);

impl Covers {
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &Cover> {
        self.0.iter()
    }

    /// The operands' faces that cover one fin. They are the support of the fin's face.
    #[inline]
    pub fn of_fin(&self, surface: SurfaceKey, forward: bool) -> Support {
        let mut support = Support::new();
        for cover in &self.0 {
            if cover.surface == surface && cover.forward == forward {
                support.push(cover.face);
            }
        }
        support
    }

    #[inline]
    fn add(&mut self, surface: SurfaceKey, forward: bool, face: Element) {
        self.0.push(Cover {
            surface,
            forward,
            face,
        });
    }
}

impl Complex {
    /// The model's own tolerance.
    #[inline]
    pub fn tolerance(&self) -> f64 {
        self.tolerances.nominal()
    }

    #[inline]
    pub fn tolerance_at(&self, level: ToleranceLevel) -> f64 {
        self.tolerances.at(level)
    }

    /// The level of a decision about these elements.
    #[inline]
    pub fn level_of(&self, support: &[Element]) -> ToleranceLevel {
        let mut level = ToleranceLevel::default();
        for element in support {
            let operand = &self.operands[element.operand];
            level = level.max(operand.level);
            if operand.level.import > 0 {
                level = level.with_tube(operand.boundary.tube_of(element.local));
            }
        }
        level
    }

    /// The tolerance of the faces at these elements, which leaves out any tubes and balls.
    pub fn face_tolerance_of(&self, support: &[Element]) -> f64 {
        let mut level = ToleranceLevel::default();
        for element in support {
            level = level.max(self.operands[element.operand].level);
        }
        self.tolerance_at(level)
    }

    /// The widest tolerance in the closures of these elements.
    pub fn widest_tolerance_in(&self, support: &[Element]) -> f64 {
        let mut level = self.level_of(support);
        for element in support {
            level = level.with_tube(self.boundary(element.operand).widest_tube_in(element.local));
        }
        self.tolerance_at(level)
    }

    /// The tolerance of a decision about these elements.
    #[inline]
    pub fn tolerance_of(&self, support: &[Element]) -> f64 {
        self.tolerance_at(self.level_of(support))
    }

    #[inline]
    pub fn feature_of(&self, operand: OperandKey) -> FeatureKey {
        self.operands[operand].feature
    }

    pub fn dim_of(&self, feature: FeatureKey) -> u8 {
        self.features[feature].feature.shape.dim()
    }

    /// The boxes of a feature's operands.
    pub fn boxes_of(&self, feature: FeatureKey) -> Vec<Bounds> {
        self.boxes_of_operands(&self.features[feature].operands)
    }

    pub fn boxes_of_operands(&self, operands: &[OperandKey]) -> Vec<Bounds> {
        let bounds = |operand: &OperandKey| self.operands[*operand].bounds;
        operands.iter().map(bounds).collect()
    }

    /// Orders operands by size, and those of one size by slot.
    #[inline]
    pub fn rank(&self, operand: OperandKey) -> u64 {
        // The bits of positive floats are in the order of their values.
        u64::from(self.operands[operand].size.to_bits()) << 32 | u64::from(operand.0)
    }

    /// The operand of least [`rank`](Self::rank).
    #[inline]
    pub fn smallest(&self, operands: impl Iterator<Item = OperandKey>) -> Option<OperandKey> {
        operands.min_by_key(|operand| self.rank(*operand))
    }

    /// The smallest of the operands in `support`.
    #[inline]
    pub fn smallest_in(&self, support: &[Element]) -> Option<OperandKey> {
        self.smallest(support.iter().map(|element| element.operand))
    }

    #[inline]
    pub fn boundary(&self, operand: OperandKey) -> &Boundary {
        &self.operands[operand].boundary
    }

    #[inline]
    pub fn operand_face(&self, face: Element) -> &OperandFace {
        debug_assert_eq!(face.dim(), 2);
        &self.boundary(face.operand).faces[face.local.index()]
    }

    #[inline]
    pub fn carrier(&self, face: Element) -> Carrier {
        debug_assert_eq!(face.dim(), 2);
        self.operands[face.operand].carriers[face.local.index()]
    }

    #[inline]
    pub fn surface(&self, key: SurfaceKey) -> &Surface {
        &self.surfaces[key].surface
    }

    /// The shared surface that an operand's face lies on.
    #[inline]
    pub fn surface_of(&self, face: Element) -> &Surface {
        self.surface(self.carrier(face).surface)
    }

    /// Whether `support` has an element in the closure of `whole`.
    #[inline]
    pub fn is_on(&self, support: &[Element], whole: Element) -> bool {
        let boundary = self.boundary(whole.operand);
        support
            .iter()
            .any(|part| part.operand == whole.operand && boundary.holds(whole.local, part.local))
    }

    /// The element in the closure of an operand's face that holds `point`, which is on its surface.
    #[inline]
    pub fn locate_on_face(
        &self,
        face: Element,
        point: &Point,
        level: ToleranceLevel,
    ) -> Option<LocalElement> {
        if level.import > 0 {
            return self.locate_within(face, point, level);
        }
        self.boundary(face.operand).locate_on_face(
            face.local.index() as u32,
            point,
            self.tolerance_at(level),
        )
    }

    /// The element in the closure of `whole` that holds `point`, allowing for tubes and balls.
    pub fn locate_within(
        &self,
        whole: Element,
        point: &Point,
        level: ToleranceLevel,
    ) -> Option<LocalElement> {
        let boundary = self.boundary(whole.operand);
        Locator::new(boundary, point, &self.tolerances, level).within(whole.local)
    }

    /// The element of `operand` at `point`, for a decision that is at `level` already.
    #[inline]
    pub fn element_at(
        &self,
        operand: OperandKey,
        point: &Point,
        level: ToleranceLevel,
    ) -> Option<Element> {
        let record = &self.operands[operand];
        let level = level.max(record.level);
        let surface = |face: u32| self.surface(record.carriers[face as usize].surface);
        let local = if level.import > 0 && !record.boundary.faces.is_empty() {
            Locator::new(&record.boundary, point, &self.tolerances, level).anywhere(surface)?
        } else if record.bounds.contains(point) {
            let tolerance = self.tolerance_at(level);
            record.boundary.locate(point, tolerance, surface)?
        } else {
            return None;
        };
        Some(Element { operand, local })
    }

    /// The operands whose boxes meet `window`, ascending.
    pub fn operands_near(&self, window: &Bounds) -> SmallVec<[OperandKey; 8]> {
        let mut near = SmallVec::new();
        self.tree
            .search(window, |operand| near.push(OperandKey(operand)));
        near.sort_unstable();
        near
    }

    /// The solid operands that hold `point` inside, leaving out those of `support`.
    pub fn operands_around(&self, point: &Point, support: &[Element]) -> Owners {
        let mut owners = Owners::new();
        self.tree.search(&Bounds::at(*point), |slot| {
            let key = OperandKey(slot);
            let operand = &self.operands[key];
            let tolerance = self.tolerance_at(operand.level);
            if element_of(support, key).is_none() && operand.boundary.contains(point, tolerance) {
                owners.push(key);
            }
        });
        owners.sort_unstable();
        owners
    }

    /// Whether a support calls for an edge or a vertex: it has an operand's edge or vertex, or two
    /// surfaces. Any other is that of the inside of a face or a solid.
    pub fn is_crease(&self, support: impl Iterator<Item = Element>) -> bool {
        let mut first_surface = None;
        for element in support {
            if element.dim() < 2 {
                return true;
            }
            let surface = self.carrier(element).surface;
            if first_surface.is_some_and(|first| first != surface) {
                return true;
            }
            first_surface = Some(surface);
        }
        false
    }

    /// The covers of an edge with this support that passes `point` along `tangent`.
    #[inline]
    pub fn covers(&self, support: &[Element], point: &Point, tangent: &Vector) -> Covers {
        let mut covers = Covers::default();
        for &element in support {
            let operand = &self.operands[element.operand];
            if element.dim() == 2 {
                // The edge is inside an operand's face, which therefore lies on both its sides.
                let surface = operand.carriers[element.local.index()].surface;
                covers.add(surface, true, element);
                covers.add(surface, false, element);
                continue;
            }
            // It is part of an operand's edge, whose faces each lie on one side. Left and right
            // change places if the two edges are opposed, and again if the two normals are.
            let edge = &operand.boundary.edges[element.local.index()];
            let is_along = edge.span.heading(point).dot(tangent) > 0.0;
            for &(face, is_left) in &edge.faces {
                let carrier = operand.carriers[face as usize];
                let forward = (is_left == is_along) == carrier.agrees;
                covers.add(
                    carrier.surface,
                    forward,
                    Element::face(element.operand, face),
                );
            }
        }
        covers
    }

    pub fn covers_of(&self, edge: &Edge) -> Covers {
        let (point, tangent) = edge.span.witness();
        self.covers(&edge.support, &point, &tangent)
    }
}
