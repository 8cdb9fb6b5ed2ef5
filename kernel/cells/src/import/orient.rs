//! Turns the loops of faces that a file lists backward, so that neighbours agree about each edge.

use locule_geometry::Point;

use super::weld::trimmed;
use super::{RawFace, RawSolid};
use crate::work::Sets;

/// Turns the fewest faces that have to be, and returns each with a point inside it if its seam gives one. A face on a
/// closed surface needs that point, since its loops have two finite sides. Nothing is done if no turning would help.
pub(super) fn orient(
    RawSolid {
        vertices,
        edges,
        faces,
    }: &mut RawSolid,
) -> Vec<(u32, Point)> {
    let mut uses: Vec<Vec<(u32, bool)>> = vec![Vec::new(); edges.len()];
    for (face, index) in faces.iter().zip(0..) {
        face.edges
            .iter()
            .for_each(|&(edge, forward)| uses[edge].push((index, forward)));
    }
    // Each face has a node as it is, and one turned.
    let mut alike = Sets::new(2 * faces.len());
    for [(a, first), (b, second)] in uses
        .iter()
        .filter_map(|uses| <[_; 2]>::try_from(&uses[..]).ok())
    {
        [0, 1].into_iter().for_each(|turned| {
            _ = alike.join(
                2 * a + turned,
                2 * b + (turned ^ u32::from(first == second)),
            )
        });
    }
    let (labels, mut votes) = (alike.into_labels(), vec![0; 2 * faces.len()]);
    labels
        .iter()
        .step_by(2)
        .for_each(|label| votes[*label as usize] += 1);
    let is_outvoted =
        |pair: &[u32]| (votes[pair[0] as usize], pair[0]) < (votes[pair[1] as usize], pair[1]);
    let seam = |face: &RawFace| {
        face.edges
            .iter()
            .map(|run| run.0)
            .find(|edge| matches!(uses[*edge][..], [(a, _), (b, _)] if a == b))
    };
    let mut marks = Vec::new();
    for (face, _) in faces
        .iter_mut()
        .zip(labels.chunks(2))
        .filter(|(_, pair)| is_outvoted(pair))
    {
        let inside = seam(face).map(|seam| &edges[seam]).and_then(|edge| {
            let [from, to] = edge.ends.map(|end| &vertices[end]);
            Some(
                trimmed(edge.carrier.as_ref()?, [from, to], from == to)
                    .witness()
                    .0,
            )
        });
        match inside {
            Some(point) => marks.push((face.id, point)),
            None if face.surface.is_closed() => continue,
            None => {}
        }
        face.edges.reverse();
        face.edges.iter_mut().for_each(|run| run.1 ^= true);
    }
    marks
}
