//! Gives a draft the kernel's kind of topology: no seam, no edge without length, no vertex that marks nothing.

use locule_geometry::tolerance::{HEALED, REACH};
use locule_geometry::{Curve, Point, Span};

use super::{Brep, Flaw, RawSolid, Rim};
use crate::work::Sets;

/// The part of `carrier` from one point to another. If it is `whole`, it goes all the way around.
pub(super) fn trimmed(carrier: &Span, [from, to]: [&Point; 2], whole: bool) -> Span {
    let all = match &carrier.curve {
        Curve::Line { .. } => carrier.between(f64::NEG_INFINITY, f64::INFINITY),
        Curve::Series(series) => carrier.between(0.0, series.end()),
        curve => carrier.between(0.0, curve.period().unwrap_or(0.0)),
    };
    let (start, end) = (all.closest(from).0, all.closest(to).0);
    match all.curve.period() {
        Some(period) if whole => all.between(start, start + period),
        Some(period) => all.between(start, all.between(start, start + period).unwrapped(end)),
        None if whole => all,
        None => all.between(start, end),
    }
}

pub(super) fn weld(
    RawSolid {
        vertices,
        edges,
        mut faces,
    }: RawSolid,
) -> Result<Brep, Flaw> {
    let is_short = |[a, b]: [usize; 2]| (vertices[a] - vertices[b]).norm() <= HEALED;
    let is_speck = |&(edge, _): &(usize, bool)| {
        is_short(edges[edge].ends)
            && edges[edge]
                .carrier
                .as_ref()
                .is_none_or(|carrier| carrier.is_straight())
    };
    faces.retain(|face| {
        face.surface.is_closed() || face.edges.is_empty() || !face.edges.iter().all(is_speck)
    });
    let mut uses: Vec<Vec<(usize, bool)>> = vec![Vec::new(); edges.len()];
    for (index, face) in faces.iter().enumerate() {
        face.edges
            .iter()
            .for_each(|&(edge, forward)| uses[edge].push((index, forward)));
    }
    let mut same = Sets::new(vertices.len());
    for edge in edges.iter().filter(|edge| is_short(edge.ends)) {
        same.join(edge.ends[0] as u32, edge.ends[1] as u32);
    }
    let same = same.into_labels();
    let (mut rims, mut places) = (Vec::with_capacity(edges.len()), vec![None; edges.len()]);
    for ((edge, uses), place) in edges.into_iter().zip(uses).zip(&mut places) {
        if !edge
            .ends
            .iter()
            .flat_map(|end| vertices[*end].iter())
            .all(|c| c.abs() <= REACH)
        {
            return Err(Flaw::new(
                edge.id,
                format!("an end of the edge is not within ±{REACH:e} mm"),
            ));
        }
        let mut corners = edge.ends.map(|end| same[end]);
        let whole = corners[0] == corners[1];
        let has_length = |carrier: &Span| {
            !whole || !carrier.is_straight() && carrier.bounds().diameter() > 10.0 * HEALED
        };
        let Some(carrier) = edge.carrier.filter(has_length) else {
            if whole {
                continue;
            }
            return Err(Flaw::new(
                edge.id,
                "the edge's curve has no length, but its ends are apart",
            ));
        };
        match (uses.len(), uses.iter().filter(|entry| entry.1).count()) {
            (count, _) if count % 2 == 1 => {
                return Err(Flaw::new(edge.id, "the shell is open along this edge"));
            }
            (count, forward) if count != 2 * forward => {
                return Err(Flaw::new(
                    edge.id,
                    "the faces along this edge disagree about which side is outside",
                ));
            }
            (0, _) => continue,
            // A seam.
            (2, _) if uses[0].0 == uses[1].0 => continue,
            _ => {}
        }
        let mut span = trimmed(
            &carrier,
            corners.map(|corner| &vertices[corner as usize]),
            whole,
        );
        // Between two points of an open curve there is only one way, whichever the file names.
        let backward = span.end < span.start;
        if backward {
            span = span.between(span.end, span.start);
            corners.reverse();
        }
        *place = Some((rims.len(), backward));
        rims.push(Rim {
            id: edge.id,
            span,
            corners: Some(corners),
            faces: uses.iter().map(|entry| entry.0).collect(),
        });
    }
    for face in &mut faces {
        let kept = |&(edge, forward): &(usize, bool)| {
            places[edge].map(|(rim, backward)| (rim, forward != backward))
        };
        face.edges = face.edges.iter().filter_map(kept).collect();
    }
    Ok(Brep {
        corners: vertices,
        rims,
        faces,
        apexes: Vec::new(),
        gap: 0.0,
        volume: 0.0,
        area: 0.0,
    })
}

impl Brep {
    /// Drops the corners that only a seam, or the start of a closed curve, called for.
    pub(super) fn drop_idle_corners(&mut self) {
        let mut ends = vec![0; self.corners.len()];
        self.rims
            .iter()
            .filter_map(|rim| rim.corners)
            .flatten()
            .for_each(|corner| ends[corner as usize] += 1);
        let (mut corners, mut places) = (Vec::new(), vec![None; self.corners.len()]);
        for rim in &mut self.rims {
            let is_idle = |&[a, b]: &[u32; 2]| {
                let at_apex = |face: &usize| {
                    self.faces[*face]
                        .surface
                        .is_apex(&self.corners[a as usize], HEALED)
                };
                a == b
                    && ends[a as usize] == 2
                    && rim.span.is_closed()
                    && !rim.faces.iter().any(at_apex)
            };
            let place = |corner: u32| {
                *places[corner as usize].get_or_insert_with(|| {
                    corners.push(self.corners[corner as usize]);
                    corners.len() as u32 - 1
                })
            };
            rim.corners = rim
                .corners
                .filter(|ends| !is_idle(ends))
                .map(|ends| ends.map(place));
        }
        self.corners = corners;
    }
}
