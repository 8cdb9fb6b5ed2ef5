//! Makes one edge of free edges that run together.
//!
//! Edges are compared only if their ends are in the same clusters. Those that find no partner so
//! are split at the clusters that lie along them, and their pieces are compared in turn. Edges that
//! coincide are joined before those with a gap, so that a narrow face is not bridged.

use std::collections::BTreeMap;

use locule_geometry::{Bounds, BoxTree, Span};
use rustc_hash::FxHashMap;

use super::clusters::Clusters;
use super::{RawEdge, RawSolid, inward, probe_step, span_of};
use crate::orientation::EdgeUse;
use crate::work::DisjointSets;

/// mm. Edges this close are one edge that was written twice, with rounding.
const COINCIDENT: f64 = 1e-5;

/// mm. The widest gap that is sewn. Surface modellers commonly trim their faces to this accuracy.
const WIDEST_STITCH: f64 = 1e-2;

/// Relative to the diagonal of all the edges: the widest gap that is sewn in a small body.
const RELATIVE_STITCH: f64 = 1e-4;

/// Relative to its shortest free edge: how far a vertex reaches. Its two ends then stay apart.
const SHORT_EDGE_SHARE: f64 = 0.25;

/// Fractions along an edge at which it is compared. They are uneven, so that two symmetric curves
/// do not cross at all of them.
const FRACTIONS: [f64; 5] = [0.47, 0.11, 0.29, 0.71, 0.88];

/// Relative to the step at which two faces are sampled. If the samples are this close, the faces
/// lie on each other. Faces that are only tangent are about a hundred times as far apart.
const FOLDED: f64 = 1e-4;

struct FreeEdge {
    edge: usize,
    face: usize,
    span: Span,
    /// The vertices at the start and the end of the span.
    ends: [usize; 2],
    /// The clusters of those.
    clusters: [usize; 2],
    /// Whether the span runs the way of the edge, and whether the face's loop runs the span's way.
    is_along_edge: bool,
    is_along_loop: bool,
}

/// Says whether any edges were joined.
pub(super) fn stitch(raw: &mut RawSolid) -> bool {
    let mut free = free_edges(raw);
    let size = Bounds::of(free.iter().map(|edge| edge.span.bounds())).diameter();
    let widest = (RELATIVE_STITCH * size).clamp(COINCIDENT, WIDEST_STITCH);
    let mut is_stitched = false;
    for gap in [COINCIDENT, widest] {
        if free.is_empty() {
            break;
        }
        cluster_ends(raw, &mut free, gap);
        if join_edges(raw, &free, gap) {
            is_stitched = true;
            free = free_edges(raw);
        }

        // A split is kept only if some pieces find partners.
        let clusters = cluster_ends(raw, &mut free, gap);
        if let Some(mut split) = split_edges(raw, &free, &clusters, gap) {
            let mut pieces = free_edges(&split);
            cluster_ends(&split, &mut pieces, gap);
            if join_edges(&mut split, &pieces, gap) {
                is_stitched = true;
                *raw = split;
                free = free_edges(raw);
            }
        }
    }
    is_stitched
}

/// The free edges of `raw`, not yet in clusters.
fn free_edges(raw: &RawSolid) -> Vec<FreeEdge> {
    let mut free = Vec::new();
    for (edge, uses) in raw.uses().iter().enumerate() {
        if let [(face, forward)] = uses[..]
            && let Some((span, backward)) = span_of(&raw.edges[edge], &raw.vertices)
        {
            let [from, to] = raw.edges[edge].ends;
            free.push(FreeEdge {
                edge,
                face,
                span,
                ends: if backward { [to, from] } else { [from, to] },
                clusters: [0; 2],
                is_along_edge: !backward,
                is_along_loop: forward != backward,
            });
        }
    }
    free
}

fn cluster_ends(raw: &RawSolid, free: &mut [FreeEdge], gap: f64) -> Clusters {
    let mut reaches = vec![gap; raw.vertices.len()];
    for edge in free.iter() {
        let reach = SHORT_EDGE_SHARE * edge.span.bounds().diameter();
        for end in edge.ends {
            reaches[end] = reaches[end].min(reach);
        }
    }
    let mut clusters = Clusters::new(gap);
    for edge in free {
        edge.clusters = edge
            .ends
            .map(|end| clusters.join(raw.vertices[end], reaches[end]));
    }
    clusters
}

/// Whether each sample of `a` is within `gap` of `b`.
fn follows(a: &Span, b: &Span, gap: f64) -> bool {
    FRACTIONS.iter().all(|fraction| {
        let point = a.curve.point(a.at(*fraction));
        (b.closest(&point).1 - point).norm() <= gap
    })
}

/// Whether two free edges that run together may become one. They may not if their faces lie on
/// each other, or if they are the two sides of one narrow face and not its seam.
fn may_join(raw: &RawSolid, a: &FreeEdge, b: &FreeEdge, gap: f64) -> bool {
    if a.face == b.face {
        return gap <= COINCIDENT && !raw.faces[a.face].surface.is_plane();
    }
    let (point, _) = a.span.witness();
    let length = a.span.bounds().diameter();
    let [first, second] = [a, b].map(|edge| probe_step(&raw.faces[edge.face], &point, length));
    let step = first.min(second);
    let [first, second] = [a, b].map(|edge| {
        let sign = if edge.is_along_loop { 1.0 } else { -1.0 };
        let heading = edge.span.heading(&point).normalize() * sign;
        inward(&raw.faces[edge.face], &point, &heading, step)
    });
    (first - second).norm() > FOLDED * step
}

/// The sets of two or more free edges that become one.
fn find_bundles<'a>(raw: &RawSolid, free: &'a [FreeEdge], gap: f64) -> Vec<Vec<&'a FreeEdge>> {
    let mut by_ends: BTreeMap<[usize; 2], Vec<Vec<&FreeEdge>>> = BTreeMap::new();
    for edge in free {
        let [from, to] = edge.clusters;
        let bundles = by_ends.entry([from.min(to), from.max(to)]).or_default();
        let is_its_own = |bundle: &&mut Vec<&FreeEdge>| {
            follows(&edge.span, &bundle[0].span, gap) && follows(&bundle[0].span, &edge.span, gap)
        };
        match bundles.iter_mut().find(is_its_own) {
            Some(bundle) => bundle.push(edge),
            None => bundles.push(vec![edge]),
        }
    }
    let mut bundles: Vec<_> = by_ends.into_values().flatten().collect();
    bundles.retain(|bundle| {
        let suits_earlier = |index: usize| {
            let mut earlier = bundle[..index].iter();
            earlier.all(|other| may_join(raw, other, bundle[index], gap))
        };
        bundle.len() > 1 && (1..bundle.len()).all(suits_earlier)
    });
    bundles
}

/// Replaces each bundle by one of its edges, and merges their ends. Says whether there was any.
fn join_edges(raw: &mut RawSolid, free: &[FreeEdge], gap: f64) -> bool {
    let mut vertices = DisjointSets::new(raw.vertices.len());
    let mut replacements = FxHashMap::default();
    for mut bundle in find_bundles(raw, free, gap) {
        // A line or a conic is more likely to be exact than a spline beside it.
        bundle.sort_by_key(|edge| matches!(edge.span.curve, locule_geometry::Curve::Series(_)));
        let kept = bundle[0];
        let (point, _) = kept.span.witness();
        for other in &bundle[1..] {
            let agrees = kept.span.heading(&point).dot(&other.span.heading(&point)) > 0.0;
            for end in 0..2 {
                let partner = other.ends[if agrees { end } else { 1 - end }];
                vertices.join(kept.ends[end] as u32, partner as u32);
            }
            let is_same_way = agrees == (kept.is_along_edge == other.is_along_edge);
            replacements.insert(other.edge, vec![(kept.edge, is_same_way)]);
        }
    }
    let survivors = vertices.into_labels();
    for edge in &mut raw.edges {
        edge.ends = edge.ends.map(|end| survivors[end] as usize);
    }
    replace_edges(raw, &replacements);
    !replacements.is_empty()
}

/// `raw` with each free edge split at the clusters along it, if there are any.
fn split_edges(
    raw: &RawSolid,
    free: &[FreeEdge],
    clusters: &Clusters,
    gap: f64,
) -> Option<RawSolid> {
    let leaders = clusters.leaders.iter().enumerate();
    let tree = BoxTree::new(
        leaders.map(|(index, leader)| (index as u32, Bounds::around(leader.point, leader.reach))),
    );
    let mut split: Option<RawSolid> = None;
    let mut replacements = FxHashMap::default();
    for edge in free {
        let cuts = find_cuts(edge, clusters, &tree, gap);
        if cuts.is_empty() {
            continue;
        }
        let split = split.get_or_insert_with(|| raw.clone());
        let mut stops = vec![edge.ends[0]];
        for cut in cuts {
            stops.push(split.vertices.len());
            split.vertices.push(edge.span.curve.point(cut));
        }
        stops.push(edge.ends[1]);

        let mut pieces = Vec::with_capacity(stops.len());
        for &ends in stops.array_windows() {
            pieces.push((split.edges.len(), edge.is_along_edge));
            let whole = raw.edges[edge.edge].clone();
            split.edges.push(RawEdge { ends, ..whole });
        }
        if !edge.is_along_edge {
            pieces.reverse();
        }
        replacements.insert(edge.edge, pieces);
    }
    let mut split = split?;
    replace_edges(&mut split, &replacements);
    Some(split)
}

/// The parameters, ascending, at which `edge` passes a cluster that is clear of its ends.
fn find_cuts(edge: &FreeEdge, clusters: &Clusters, tree: &BoxTree, gap: f64) -> Vec<f64> {
    let mut near = Vec::new();
    tree.search(&edge.span.bounds(), |index| {
        let leader = clusters.leaders[index as usize];
        let (at, foot) = edge.span.closest(&leader.point);
        if !edge.clusters.contains(&(index as usize))
            && (foot - leader.point).norm() <= leader.reach
        {
            near.push((at, foot));
        }
    });
    near.sort_by(|a, b| a.0.total_cmp(&b.0));

    let (mut cuts, mut previous, last) = (Vec::new(), edge.span.tip(true), edge.span.tip(false));
    for (at, foot) in near {
        if (foot - previous).norm() > gap && (foot - last).norm() > gap {
            cuts.push(at);
            previous = foot;
        }
    }
    cuts
}

/// Puts a chain of edges in the place of each edge that has one. The chain runs the edge's way.
fn replace_edges(raw: &mut RawSolid, chains: &FxHashMap<usize, Vec<EdgeUse>>) {
    for face in &mut raw.faces {
        for (edge, forward) in std::mem::take(&mut face.edges) {
            match chains.get(&edge) {
                None => face.edges.push((edge, forward)),
                Some(chain) if forward => face.edges.extend(chain),
                Some(chain) => {
                    let backward = chain.iter().rev().map(|&(piece, way)| (piece, !way));
                    face.edges.extend(backward);
                }
            }
        }
    }
}
