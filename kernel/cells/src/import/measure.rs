//! Measures an imported solid, and by the signs of the measures settles which way its faces and
//! shells look.

use locule_geometry::{Bounds, Circuit, Point, Survey};
use rustc_hash::FxHashMap;

use super::verify::verify_face;
use super::{Brep, Flaw, RawFace};
use crate::orientation::EdgeUse;
use crate::work::map;

struct FaceMeasure {
    /// Whether the surface's normal points into the solid, whatever the file says.
    reversed: bool,
    area: f64,
    /// The face's share in the volume of its shell.
    volume: f64,
}

pub(super) fn measure(brep: &mut Brep) -> Result<(), Flaw> {
    let Some(first) = brep.faces.first() else {
        return Err(Flaw::new(0, "the solid has no face"));
    };
    // Volumes are taken about a point of the solid, so that large terms do not cancel.
    let origin = *brep.vertices.first().unwrap_or(&first.surface.frame.origin);
    let measures = map(&brep.faces, brep.grain() / 2, |face| {
        measure_face(brep, face, &origin)
    });
    let last_shell = brep.faces.iter().map(|face| face.shell).max().unwrap_or(0);
    let mut volumes = vec![0.0; last_shell + 1];
    for (face, measure) in brep.faces.iter_mut().zip(measures) {
        let measure = measure?;
        face.reversed = measure.reversed;
        brep.area += measure.area;
        brep.face_areas.push(measure.area);
        volumes[face.shell] += measure.volume;
    }
    turn_inverted_shells(&mut brep.faces, &volumes);

    let voids: f64 = volumes[1..].iter().map(|volume| volume.abs()).sum();
    brep.volume = volumes[0].abs() - voids;
    if brep.volume > 0.0 {
        return Ok(());
    }
    let problem = "the shell of this face encloses nothing";
    Err(Flaw::new(brep.faces[0].id, problem))
}

/// Finds the area of a sheet, and the side of its loops that each face is on.
pub(super) fn measure_sheet(brep: &mut Brep) -> Result<(), Flaw> {
    let measures = map(&brep.faces, brep.grain() / 2, |face| {
        measure_face(brep, face, &face.surface.frame.origin)
    });
    for (face, measure) in brep.faces.iter_mut().zip(measures) {
        let measure = measure?;
        face.reversed = measure.reversed;
        brep.area += measure.area;
        brep.face_areas.push(measure.area);
    }
    Ok(())
}

/// The outer shell must enclose a positive volume, and the shell of a void a negative one.
fn turn_inverted_shells(faces: &mut [RawFace], volumes: &[f64]) {
    for face in faces {
        if (volumes[face.shell] > 0.0) != (face.shell == 0) {
            face.reversed = !face.reversed;
            for (_, forward) in &mut face.edges {
                *forward = !*forward;
            }
        }
    }
}

fn measure_face(brep: &Brep, face: &RawFace, origin: &Point) -> Result<FaceMeasure, Flaw> {
    let surface = &face.surface;
    let loops = trace_loops(brep, face)?;
    if loops.is_empty() && !surface.is_closed() {
        let problem = "the face has no edge, and its surface has no end";
        return Err(Flaw::new(face.id, problem));
    }
    let mut reversed = face.reversed;
    let mut survey = survey_loops(brep, face, &loops, reversed);
    if is_on_wrong_side(brep, face, survey.tally.area(surface)) {
        reversed = !reversed;
        survey = survey_loops(brep, face, &loops, reversed);
    }
    verify_face(brep, face, &survey)?;
    let tally = survey.tally;
    let sign = if reversed { -1.0 } else { 1.0 };
    Ok(FaceMeasure {
        reversed,
        area: tally.area(surface),
        volume: tally.volume(surface, origin) * sign,
    })
}

/// Whether the loops of `face`, which gave it this `area`, show that the file has it on the wrong
/// side of them.
fn is_on_wrong_side(brep: &Brep, face: &RawFace, area: f64) -> bool {
    if face.edges.is_empty() {
        return false;
    }
    let noise = brep.tolerance() * Bounds::of(brep.edge_boxes(face)).diameter();
    if face.surface.is_closed() {
        // The edges of a sliver can change places within the gap, and then seem to bound all the
        // rest of the surface. No hole is that thin.
        area > noise && face.surface.totals()[0] - area < noise
    } else {
        // Loops have only one finite side on an open surface.
        area < -noise
    }
}

/// The vertices that a loop leaves and reaches as it runs along an edge.
fn ends_of(brep: &Brep, (edge, forward): EdgeUse) -> [Option<u32>; 2] {
    match brep.edges[edge].vertices {
        Some([from, to]) if forward => [Some(from), Some(to)],
        Some([from, to]) => [Some(to), Some(from)],
        None => [None, None],
    }
}

/// The edges of `face` as loops. Dropping a seam leaves the edges of two loops mixed in one list.
fn trace_loops(brep: &Brep, face: &RawFace) -> Result<Vec<Vec<EdgeUse>>, Flaw> {
    let mut leaving: FxHashMap<Option<u32>, Vec<usize>> = FxHashMap::default();
    for (index, &coedge) in face.edges.iter().enumerate() {
        let [from, _] = ends_of(brep, coedge);
        leaving.entry(from).or_default().push(index);
    }
    let mut used = vec![false; face.edges.len()];
    let mut loops = Vec::new();
    for first in 0..face.edges.len() {
        if used[first] {
            continue;
        }
        let [start, _] = ends_of(brep, face.edges[first]);
        let mut coedges = Vec::new();
        let mut current = first;
        loop {
            used[current] = true;
            coedges.push(face.edges[current]);
            let [_, reached] = ends_of(brep, face.edges[current]);
            if reached == start {
                break;
            }
            // Where there is a choice, an edge is followed by the next in the file.
            let choices = leaving.get(&reached).map_or(&[][..], Vec::as_slice);
            let unused = choices.iter().filter(|next| !used[**next]);
            let Some(&next) = unused.min_by_key(|next| next.wrapping_sub(current)) else {
                return Err(Flaw::new(face.id, "a loop of the face does not close"));
            };
            current = next;
        }
        loops.push(coedges);
    }
    Ok(loops)
}

/// The integrals over what `loops` enclose on the surface of `face`. They are listed as seen from
/// outside, and so run the other way about the surface's normal if the face is `reversed`.
fn survey_loops(brep: &Brep, face: &RawFace, loops: &[Vec<EdgeUse>], reversed: bool) -> Survey {
    let mut survey = Survey::default();
    for coedges in loops {
        let mut steps = Vec::with_capacity(coedges.len());
        for &(edge, forward) in coedges {
            let span = &brep.edges[edge].span;
            let forward = forward != reversed;
            let start = match ends_of(brep, (edge, forward)) {
                [Some(vertex), _] => brep.vertices[vertex as usize],
                [None, _] => span.tip(true),
            };
            steps.push((span, forward, start, span.bulge()));
        }
        if reversed {
            steps.reverse();
        }
        let circuit = Circuit {
            bounds: Bounds::of(steps.iter().map(|(span, ..)| span.bounds())),
            steps: &steps,
        };
        survey.add(&circuit, &face.surface, brep.tolerance());
    }
    survey
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::import::fixtures::{cylinder, tetrahedron};
    use crate::import::orient::reverse_loops;
    use crate::import::weld::weld;

    #[test]
    fn a_cylinder_has_two_loops_on_its_wall_and_the_textbook_measures() {
        let mut brep = weld(cylinder()).unwrap();
        let loops = trace_loops(&brep, &brep.faces[2]).unwrap();
        assert_eq!(loops, [[(0, true)], [(1, false)]]);
        measure(&mut brep).unwrap();
        assert!((brep.volume - 20.0 * PI).abs() < 1e-10);
        assert!((brep.area - 28.0 * PI).abs() < 1e-10);
    }

    #[test]
    fn wrong_flags_and_an_inverted_shell_are_put_right() {
        let mut raw = tetrahedron();
        for face in &mut raw.faces {
            reverse_loops(face);
        }
        raw.faces[1].reversed = true;
        let mut brep = weld(raw).unwrap();
        measure(&mut brep).unwrap();
        assert!((brep.volume - 36.0).abs() < 1e-10);
        assert!(brep.faces.iter().all(|face| !face.reversed));
    }

    #[test]
    fn an_open_loop_is_refused() {
        let mut brep = weld(tetrahedron()).unwrap();
        brep.faces[1].edges.pop();
        let expected = Flaw::new(101, "a loop of the face does not close");
        assert_eq!(measure(&mut brep), Err(expected));
    }
}
