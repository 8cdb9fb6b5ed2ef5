//! Who owns a solid, and the check that ends every imprint.
//!
//! Each shell finds its owners by itself, by testing one point against the features. Crossing a face
//! must then enter or leave exactly the operands that it bounds. The tests know nothing of the sections,
//! so a wrong or missing curve, loop or order shows up as a disagreement.

use locule_geometry::{Bounds, Point};

use super::faces::Divided;
use super::{Halt, Pass};
use crate::store::{Complex, EdgeKey, Element, FaceKey, OperandKey, Owners, SideKey, SolidKey};
use crate::work::distinct;

/// A point on the boundary of the solid at `side`. It is inside an edge if the face has one, since an
/// edge's support says exactly which boundaries pass there; all others are at least a tolerance away.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Witness {
    pub side: SideKey,
    pub point: Point,
    /// The edge, and the wedge around it that the solid fills.
    wedge: Option<(EdgeKey, usize)>,
}

impl Complex {
    pub(crate) fn witness(&self, side: SideKey) -> Witness {
        match self.coedges_of(side.face()).next() {
            Some(run) => {
                let (edge, wedge) = self.wedge_of(side, run);
                Witness {
                    side,
                    point: edge.span.witness().0,
                    wedge: Some((run.edge(), wedge)),
                }
            }
            None => Witness {
                side,
                point: self.surface(self.faces[side.face()].surface).any_point(),
                wedge: None,
            },
        }
    }

    /// Whether the operand of `patch` is on `side` of a face in it.
    #[inline]
    pub(crate) fn is_inner_side(&self, patch: Element, side: SideKey) -> bool {
        self.operands[patch.operand].solid && self.carrier(patch).outward != side.is_front()
    }

    /// Whether the owners on the two sides of `face` differ as its support says.
    pub(crate) fn owners_agree(&self, face: FaceKey) -> bool {
        let record = &self.faces[face];
        let passing = |side: SideKey| {
            let owners = &self.solids[record.sides[side.index()].solid].owners;
            let bounded = record
                .support
                .iter()
                .all(|patch| owners.contains(&patch.operand) == self.is_inner_side(*patch, side));
            bounded.then(|| {
                owners
                    .iter()
                    .filter(|owner| record.support.iter().all(|patch| patch.operand != **owner))
            })
        };
        passing(face.side(true))
            .zip(passing(face.side(false)))
            .is_some_and(|(front, back)| front.eq(back))
            && (record.sides[0].solid != record.sides[1].solid || self.sheet_is_inside(face))
    }

    /// A face with one solid on both sides changes no owner, so its own edges are tested against the features.
    fn sheet_is_inside(&self, face: FaceKey) -> bool {
        const EDGES_TRIED: usize = 32;
        let owners = &self.solids[self.solid_at(face.side(true))].owners;
        self.coedges_of(face)
            .take(EDGES_TRIED)
            .map(|run| &self.edges[run.edge()])
            .all(|edge| {
                let is_apart = |owner: &&OperandKey| {
                    edge.support
                        .iter()
                        .all(|element| element.operand != **owner)
                };
                owners
                    .iter()
                    .filter(is_apart)
                    .eq(&self.operands_around(&edge.span.witness().0, &edge.support))
            })
    }
}

impl Witness {
    /// The faces that pass through the point.
    pub fn faces<'a>(&self, complex: &'a Complex) -> impl Iterator<Item = FaceKey> + use<'a> {
        let around = self
            .wedge
            .into_iter()
            .flat_map(|(edge, _)| complex.edges[edge].fins.iter().map(|fin| fin.face));
        around.chain([self.side.face()])
    }

    pub fn owners(&self, complex: &Complex) -> Owners {
        let support = self
            .wedge
            .map_or(&complex.faces[self.side.face()].support, |(edge, _)| {
                &complex.edges[edge].support
            });
        let mut owners = complex.operands_around(&self.point, support);
        // The first face of an operand that is met, going around the edge, shows its inner side or its outer.
        let facing = |operand| match self.wedge {
            None => support
                .iter()
                .find(|patch| patch.operand == operand)
                .map(|patch| (*patch, self.side)),
            Some((edge, wedge)) => {
                let fins = &complex.edges[edge].fins;
                fins[wedge + 1..]
                    .iter()
                    .chain(&fins[..=wedge])
                    .find_map(|fin| {
                        Some((
                            *complex.faces[fin.face]
                                .support
                                .iter()
                                .find(|patch| patch.operand == operand)?,
                            fin.leading().opposite(),
                        ))
                    })
            }
        };
        owners.extend(
            support
                .iter()
                .map(|element| element.operand)
                .filter(|operand| {
                    facing(*operand).is_some_and(|(patch, side)| complex.is_inner_side(patch, side))
                }),
        );
        owners.sort_unstable();
        owners
    }
}

impl Pass<'_> {
    pub(super) fn settle_owners(
        &mut self,
        faces: &Divided,
        windows: &[Bounds],
    ) -> Result<(), Halt> {
        let old = if windows.is_empty() {
            Vec::new()
        } else {
            self.complex.faces_near(windows)
        };
        let near = distinct(old.into_iter().chain(faces.inherited.iter().copied()));
        if !windows.is_empty() {
            self.swallow(near.iter().chain(&faces.born))?;
        }
        for faces in [&near, &faces.born] {
            self.each(faces, 2000, |face, (): &mut ()| {
                match self.complex.owners_agree(*face) {
                    true => Ok(()),
                    false => Err(self
                        .complex
                        .failure_at(*face, "the owners on the two sides of a face disagree")),
                }
            })?;
        }
        Ok(())
    }

    /// Gives the fresh operands those old solids, at these faces, that are now inside them.
    fn swallow<'f>(&mut self, faces: impl Iterator<Item = &'f FaceKey>) -> Result<(), Halt> {
        let complex = &*self.complex;
        let mut sides: Vec<(SolidKey, SideKey)> = faces
            .flat_map(|face| face.sides())
            .map(|side| (complex.solid_at(side), side))
            .collect();
        let has_fresh_owner = |solid: SolidKey| {
            complex.solids[solid]
                .owners
                .iter()
                .any(|owner| complex.operands.is_fresh(*owner))
        };
        sides.sort_unstable();
        sides.dedup_by_key(|entry| entry.0);
        let changed = self.each(
            &sides,
            500,
            |&(solid, side), changed: &mut Vec<(SolidKey, Owners)>| {
                if solid != SolidKey::OUTSIDE && !has_fresh_owner(solid) {
                    let owners = complex.witness(side).owners(complex);
                    if !owners
                        .iter()
                        .filter(|owner| !complex.operands.is_fresh(**owner))
                        .eq(&complex.solids[solid].owners)
                    {
                        return Err(complex.failure_at(
                            side.face(),
                            "a solid is not inside the features that own it",
                        ));
                    }
                    changed.extend(
                        (owners.len() > complex.solids[solid].owners.len())
                            .then_some((solid, owners)),
                    );
                }
                Ok(())
            },
        )?;
        changed
            .into_iter()
            .flatten()
            .for_each(|(solid, owners)| self.complex.set_owners(solid, owners));
        Ok(())
    }
}

impl Complex {
    pub(crate) fn set_owners(&mut self, key: SolidKey, owners: Owners) {
        // A void that comes to be owned is a new cell, whatever its slot once held.
        if self.solids[key].owners.is_empty() != owners.is_empty() {
            self.solids.restamp(key);
        }
        let material = self.is_material(owners.iter().copied());
        (self.solids[key].owners, self.solids[key].material) = (owners, material);
    }
}
