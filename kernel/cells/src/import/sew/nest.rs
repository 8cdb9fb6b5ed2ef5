//! Makes solids of closed shells. A shell that is inside another, and clear of it, is a void of it;
//! one inside a void is a solid again. Shells that touch or cross are separate solids.

use std::collections::BTreeMap;
use std::sync::Arc;

use locule_geometry::tolerance::DEFAULT;
use locule_geometry::{BoxTree, Frame, Point};

use super::{Flaw, RawSolid};
use crate::import::Brep;
use crate::operand::{Boundary, Label};
use crate::work::{distinct, map};

/// So many points of a shell are tested against another. One would do for shells that are clear of
/// each other; the rest save most of those that cross from the exact test.
const MOST_SAMPLES: usize = 32;

/// The solid whose only shell is `shell`.
pub(super) fn solid_within(shell: &RawSolid) -> Result<Brep, Flaw> {
    with_voids(&[shell])
}

/// The solids that some shells make. Each thing comes after the index of its outer shell.
#[derive(Debug, Default)]
pub struct Nested {
    /// The solids, in the order of their shells.
    pub solids: Vec<(usize, Brep)>,
    /// Why the other shells that are no voids make no solid.
    pub flaws: Vec<(usize, Flaw)>,
}

/// Says for each solid whether its boundary meets that of another, unless that cannot be told.
pub(crate) type ContactTest = fn(&[Arc<Brep>]) -> Option<Vec<bool>>;

/// The solids that the closed `shells` bound.
pub(crate) fn nest_with(shells: &[RawSolid], meets_another: ContactTest) -> Nested {
    let mut nested = Nested::default();
    let (mut indices, mut solids) = (Vec::new(), Vec::new());
    for (index, solid) in map(shells, 1, solid_within).into_iter().enumerate() {
        match solid {
            Ok(solid) => {
                indices.push(index);
                solids.push(Arc::new(solid));
            }
            Err(flaw) => nested.flaws.push((index, flaw)),
        }
    }
    let mut is_gone = vec![false; solids.len()];
    if solids.len() > 1 {
        let boundaries = map(&solids, 1, |solid| {
            solid.boundary(&Frame::WORLD, Label::Entity, DEFAULT)
        });
        let tree = BoxTree::new((0..).zip(boundaries.iter().map(|boundary| boundary.bounds)));
        // Larger shells come first, so it is known whether a holder is itself a void.
        for (outer, inner) in holders(&solids, &boundaries, &tree) {
            if is_gone[outer] {
                continue;
            }
            let hollow = clear_shells(outer, &inner, &solids, &boundaries, &tree, meets_another)
                .and_then(|voids| {
                    let mut members = vec![&shells[indices[outer]]];
                    for void in voids {
                        is_gone[void] = true;
                        members.push(&shells[indices[void]]);
                    }
                    with_voids(&members)
                });
            match hollow {
                Ok(solid) => solids[outer] = Arc::new(solid),
                Err(flaw) => {
                    is_gone[outer] = true;
                    nested.flaws.push((indices[outer], flaw));
                }
            }
        }
    }
    for (index, solid) in solids.into_iter().enumerate() {
        if !is_gone[index] {
            nested
                .solids
                .push((indices[index], Arc::unwrap_or_clone(solid)));
        }
    }
    nested
}

/// The solid within the first of `shells` and outside the others.
fn with_voids(shells: &[&RawSolid]) -> Result<Brep, Flaw> {
    let mut raw = RawSolid::default();
    for (number, shell) in shells.iter().enumerate() {
        let first = raw.faces.len();
        raw.append(shell, &Frame::WORLD);
        for face in &mut raw.faces[first..] {
            face.shell = number;
        }
    }
    Brep::new(raw)
}

/// Each solid that has others directly inside it, with those. The largest comes first.
fn holders(
    solids: &[Arc<Brep>],
    boundaries: &[Boundary],
    tree: &BoxTree,
) -> Vec<(usize, Vec<usize>)> {
    let mut holders: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for inner in 0..solids.len() {
        if let Some(outer) = least_holder(inner, solids, boundaries, tree) {
            holders.entry(outer).or_default().push(inner);
        }
    }
    let mut holders: Vec<_> = holders.into_iter().collect();
    holders.sort_by(|a, b| solids[b.0].volume.total_cmp(&solids[a.0].volume));
    holders
}

/// Some points of the shell of `solid`, and at least one.
fn samples(solid: &Brep) -> Vec<Point> {
    let stride = solid.edges.len().div_ceil(MOST_SAMPLES).max(1);
    let edges = solid.edges.iter().step_by(stride);
    let mut points: Vec<Point> = edges.map(|edge| edge.span.witness().0).collect();
    if points.is_empty() {
        let surface = &solid.faces[0].surface;
        points.push(surface.project(&(surface.frame.origin + locule_geometry::SKEW)));
    }
    points
}

/// The smallest solid that has all the samples of `inner` inside it.
fn least_holder(
    inner: usize,
    solids: &[Arc<Brep>],
    boundaries: &[Boundary],
    tree: &BoxTree,
) -> Option<usize> {
    let mut larger = Vec::new();
    tree.search(&boundaries[inner].bounds, |other| {
        if solids[other as usize].volume > solids[inner].volume {
            larger.push(other as usize);
        }
    });
    larger.sort_by(|a, b| {
        solids[*a]
            .volume
            .total_cmp(&solids[*b].volume)
            .then(a.cmp(b))
    });
    let points = samples(&solids[inner]);
    larger.into_iter().find(|&outer| {
        let boundary = &boundaries[outer];
        let tolerance = solids[outer].tolerance().max(solids[inner].tolerance());
        let surface = |face: u32| &boundary.faces[face as usize].surface;
        points.iter().all(|point| {
            boundary.locate(point, tolerance, surface).is_none()
                && boundary.contains(point, tolerance)
        })
    })
}

/// Those of the `inner` shells, ascending, that meet neither `outer` nor each other.
fn clear_shells(
    outer: usize,
    inner: &[usize],
    solids: &[Arc<Brep>],
    boundaries: &[Boundary],
    tree: &BoxTree,
    meets_another: ContactTest,
) -> Result<Vec<usize>, Flaw> {
    // Boxes clear most shells.
    let mut doubtful = Vec::new();
    for &shell in inner {
        let bounds = &boundaries[shell].bounds;
        boundaries[outer].faces_near(bounds, |_, _| doubtful.extend([outer, shell]));
        tree.search(bounds, |other| {
            if other as usize != shell && inner.binary_search(&(other as usize)).is_ok() {
                doubtful.push(shell);
            }
        });
    }
    let doubtful = distinct(doubtful);

    let shells: Vec<Arc<Brep>> = doubtful
        .iter()
        .map(|shell| solids[*shell].clone())
        .collect();
    let Some(meets) = meets_another(&shells) else {
        let problem = "the shell of this face is inside another, and too close to it or to a \
                       third to tell whether it is a void";
        return Err(Flaw::new(solids[inner[0]].faces[0].id, problem));
    };
    let mut clear = inner.to_vec();
    clear.retain(|shell| {
        !doubtful
            .binary_search(shell)
            .is_ok_and(|index| meets[index])
    });
    Ok(clear)
}
