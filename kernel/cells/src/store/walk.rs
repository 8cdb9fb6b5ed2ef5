//! Small questions about the stored complex, shared by the pipeline and the queries.

use locule_geometry::{Border, Bounds, Point, Region, Span, Surface, Vector};
use smallvec::SmallVec;

use super::*;
use crate::operand::LocalElement;
use crate::tolerance::ToleranceLevel;

/// For an edge: the patches on each side of it, by surface and direction.
pub(crate) type Covers = SmallVec<[(SurfaceKey, bool, Element); 8]>;

impl Complex {
    #[inline]
    pub fn surface(&self, key: SurfaceKey) -> &Surface {
        &self.surfaces[key].surface
    }

    #[inline]
    pub fn carrier(&self, patch: Element) -> Carrier {
        self.operands[patch.operand].carriers[patch.local.index()]
    }

    /// The element of `operand` at `point`, for a decision that is already on `rung`.
    #[inline]
    pub fn element_at(
        &self,
        operand: OperandKey,
        point: &Point,
        rung: ToleranceLevel,
    ) -> Option<Element> {
        let record = &self.operands[operand];
        if !record.bounds.contains(point) {
            return None;
        }
        let surface = |patch: u32| self.surface(record.carriers[patch as usize].surface);
        Some(Element {
            operand,
            local: record.boundary.locate(
                point,
                self.tolerance_at(rung.max(record.level)),
                surface,
            )?,
        })
    }

    /// The operands whose boxes meet `window`, ascending.
    pub fn operands_near(&self, window: &Bounds) -> SmallVec<[OperandKey; 8]> {
        let mut near = SmallVec::new();
        self.tree
            .search(window, |operand| near.push(OperandKey(operand)));
        near.sort_unstable();
        near
    }

    /// Whether a support has to be that of an edge or a vertex: it has a rim, a corner or two surfaces.
    pub fn is_crease(&self, mut support: impl Iterator<Item = Element>) -> bool {
        let mut first = None;
        support.any(|element| {
            element.local.dim() < 2
                || *first.get_or_insert(self.carrier(element).surface)
                    != self.carrier(element).surface
        })
    }

    /// The covers of an edge with this support that passes `point` along `tangent`.
    #[inline]
    pub fn covers(&self, support: &[Element], point: &Point, tangent: &Vector) -> Covers {
        let mut covers = Covers::new();
        for &element in support {
            let operand = &self.operands[element.operand];
            if element.local.dim() == 2 {
                let surface = operand.carriers[element.local.index()].surface;
                covers.extend([(surface, true, element), (surface, false, element)]);
                continue;
            }
            let rim = &operand.boundary.edges[element.local.index()];
            let along = rim.span.heading(point).dot(tangent) > 0.0;
            for &(patch, left) in &rim.faces {
                let carrier = operand.carriers[patch as usize];
                covers.push((
                    carrier.surface,
                    (left == along) == carrier.agrees,
                    Element {
                        local: LocalElement::face(patch),
                        ..element
                    },
                ));
            }
        }
        covers
    }

    pub fn covers_of(&self, edge: &Edge) -> Covers {
        let (point, tangent) = edge.span.witness();
        self.covers(&edge.support, &point, &tangent)
    }

    #[inline]
    pub fn solid_at(&self, side: SideKey) -> SolidKey {
        self.faces[side.face()].sides[side.index()].solid
    }

    pub fn sides_of(&self, solid: SolidKey) -> impl Iterator<Item = SideKey> + Clone {
        self.solids[solid].sides.iter(&self.faces)
    }

    pub fn loops_of(&self, face: FaceKey) -> impl Iterator<Item = LoopKey> + Clone {
        self.faces[face].loops.iter(&self.loops)
    }

    pub fn coedges_of(&self, face: FaceKey) -> impl Iterator<Item = Coedge> + Clone {
        self.loops_of(face)
            .flat_map(|ring| self.loops[ring].coedges.iter().copied())
    }

    /// The edge of a run of `side`'s face, and the index of the wedge there that `side` looks into.
    #[inline]
    pub fn wedge_of(&self, side: SideKey, run: Coedge) -> (&Edge, usize) {
        let edge = &self.edges[run.edge()];
        let index = edge
            .fins
            .iter()
            .position(|fin| fin.face == side.face() && fin.forward == run.forward());
        (
            edge,
            edge.wedge_at(
                index.expect("a loop runs along an edge that lacks its fin"),
                side,
            ),
        )
    }

    /// The side that bounds the same solid as `side`, across the edge of `run`.
    #[inline]
    pub fn side_across(&self, side: SideKey, run: Coedge) -> SideKey {
        let (edge, wedge) = self.wedge_of(side, run);
        edge.wedge(wedge)[usize::from(side.is_front() == run.forward())]
    }

    #[inline]
    pub fn border(&self, run: Coedge) -> Border<'_> {
        let edge = &self.edges[run.edge()];
        Border {
            span: &edge.span,
            forward: run.forward(),
            corners: edge.ends.map(|ends| ends.map(|end| end.0)),
            bounds: &edge.bounds,
        }
    }

    pub fn region(&self, face: FaceKey) -> Region<'_> {
        let record = &self.faces[face];
        Region::new(
            self.surface(record.surface),
            self.coedges_of(face).map(|run| self.border(run)),
            self.tolerance_of(&record.support),
        )
    }

    #[inline]
    pub fn area(&self, face: FaceKey) -> f64 {
        let face = &self.faces[face];
        face.tally.area(self.surface(face.surface))
    }

    /// The share of `side` in the volume of its solid.
    #[inline]
    pub fn volume_share(&self, side: SideKey, origin: &Point) -> f64 {
        let face = &self.faces[side.face()];
        let behind = face.tally.volume(self.surface(face.surface), origin);
        if side.is_front() { -behind } else { behind }
    }

    /// Whether `point` is enclosed by the faces of `sides`, which make closed shells within `bounds`.
    /// `None` if every ray grazes something.
    pub fn encloses(
        &self,
        sides: impl Iterator<Item = SideKey> + Clone,
        bounds: &Bounds,
        point: &Point,
    ) -> Option<bool> {
        if !bounds.contains(point) {
            return Some(false);
        }
        Span::rays(*point, 2.0 * bounds.diameter()).find_map(|ray| {
            let (mut hits, direction) = (0, ray.heading(point));
            for side in sides.clone() {
                let face = &self.faces[side.face()];
                if face
                    .bounds
                    .padded(self.tolerance())
                    .clip(point, &direction, [ray.start, ray.end])
                    .is_some()
                {
                    let cast = self.region(side.face()).cast(&ray);
                    hits += (!cast.grazes).then_some(cast.hits.len())?;
                }
            }
            Some(hits % 2 == 1)
        })
    }

    /// The solid, the void or the outside that holds `point`, given its owners. The point is on no face.
    pub fn solid_holding(&self, point: &Point, owners: &[OperandKey]) -> Option<SolidKey> {
        let mut candidates = self.solids_around(point, owners);
        candidates.sort_unstable_by_key(|key| (self.solids[*key].sides.len(), *key));
        // The largest is found by elimination, so that its faces are never visited.
        let last = if owners.is_empty() {
            SolidKey::OUTSIDE
        } else {
            candidates.pop()?
        };
        for key in candidates {
            if self.encloses(self.sides_of(key), &self.solids[key].bounds, point)? {
                return Some(key);
            }
        }
        Some(last)
    }

    /// The face among `candidates` that holds `point`, given that one does.
    pub fn face_holding(
        &self,
        point: &Point,
        candidates: impl Iterator<Item = FaceKey>,
    ) -> Option<FaceKey> {
        let around = |face: &FaceKey| {
            self.faces[*face].bounds.distance(point)
                <= 2.0
                    * self
                        .tolerance_of(&self.faces[*face].support)
                        .max(self.tolerance())
        };
        let mut candidates: SmallVec<[FaceKey; 4]> = candidates.filter(around).collect();
        candidates.sort_unstable_by_key(|face| (self.weight(*face), *face));
        let last = candidates.pop()?;
        Some(
            candidates
                .into_iter()
                .find(|face| self.region(*face).contains(point))
                .unwrap_or(last),
        )
    }

    /// The solid operands that hold `point` inside, leaving out those of `support`.
    pub fn operands_around(&self, point: &Point, support: &[Element]) -> Owners {
        let mut owners = Owners::new();
        self.tree.search(&Bounds::at(*point), |operand| {
            let (key, record) = (OperandKey(operand), &self.operands[OperandKey(operand)]);
            if support.iter().all(|element| element.operand != key)
                && record
                    .boundary
                    .contains(point, self.tolerance_at(record.level))
            {
                owners.push(key);
            }
        });
        owners.sort_unstable();
        owners
    }
}
