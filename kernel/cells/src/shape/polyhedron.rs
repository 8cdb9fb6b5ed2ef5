//! The boundary of a solid given as a list of planar faces.

use locule_geometry::tolerance::SMALLEST_SIZE;
use locule_geometry::{Frame, Point, Span, Surface, Vector, intersect_curve_surface};
use rustc_hash::FxHashMap;

use super::{Boundary, Fault, Interior, Label, Path, Profile};
use crate::operand::LocalElement;

struct Facet {
    /// The outline runs anticlockwise about the frame's z, and the holes clockwise.
    loops: Vec<Vec<usize>>,
    frame: Frame,
    area: f64,
}

fn sides(ring: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    (0..ring.len()).map(|index| (ring[index], ring[(index + 1) % ring.len()]))
}

fn facet(points: &[Point], loops: &[Vec<usize>], tolerance: f64) -> Result<Facet, String> {
    if loops.is_empty() || loops.iter().any(|ring| ring.len() < 3) {
        return Err("a loop needs at least three points".into());
    } else if let Some(index) = loops.iter().flatten().find(|index| **index >= points.len()) {
        return Err(format!("there is no point {index}"));
    } else if let Some((a, b)) = loops
        .iter()
        .flat_map(|ring| sides(ring))
        .find(|(a, b)| (points[*a] - points[*b]).norm() < SMALLEST_SIZE * tolerance)
    {
        return Err(format!("points {a} and {b} are at the same place"));
    }
    let origin = points[loops[0][0]];
    let vector_area = |ring: &[usize]| {
        sides(ring)
            .map(|(a, b)| (points[a] - origin).cross(&(points[b] - origin)) * 0.5)
            .sum::<Vector>()
    };
    let frame = Frame::about(
        origin,
        vector_area(&loops[0])
            .try_normalize(0.0)
            .ok_or("has no area, or crosses itself")?,
    );
    if let Some(index) = loops
        .iter()
        .flatten()
        .find(|index| frame.local(&points[**index]).z.abs() > 0.5 * tolerance)
    {
        return Err(format!(
            "is not planar: point {index} is {:.3e} mm off",
            frame.local(&points[*index]).z.abs()
        ));
    }
    let flat = |ring: &Vec<usize>| {
        Path::from_iter(
            ring.iter()
                .map(|index| frame.local(&points[*index]))
                .map(|p| [p.x, p.y, 0.0]),
        )
    };
    Profile(loops.iter().map(flat).collect())
        .outline(tolerance)
        .map_err(|_| "has loops that cross, touch or lie outside its outline")?;
    let mut loops = loops.to_vec();
    loops[1..]
        .iter_mut()
        .filter(|hole| vector_area(hole).dot(&frame.z) > 0.0)
        .for_each(|hole| hole.reverse());
    Ok(Facet {
        area: loops
            .iter()
            .map(|ring| vector_area(ring).dot(&frame.z))
            .sum(),
        loops,
        frame,
    })
}

/// Whether each facet faces inwards.
fn orient(facets: &[Facet]) -> Result<Vec<bool>, Fault> {
    let fault = |problem: String| Fault::new("shape.faces", problem);
    let all_sides = |facet: usize| facets[facet].loops.iter().flat_map(|ring| sides(ring));
    let mut users: FxHashMap<_, Vec<(usize, bool)>> = FxHashMap::default();
    for facet in 0..facets.len() {
        all_sides(facet).for_each(|(a, b)| {
            users
                .entry((a.min(b), a.max(b)))
                .or_default()
                .push((facet, a < b))
        });
    }
    let mut inward: Vec<Option<bool>> = vec![None; facets.len()];
    let mut pending = vec![(0, false)];
    while let Some((facet, flipped)) = pending.pop() {
        match inward[facet].replace(flipped) {
            Some(before) if before != flipped => {
                return Err(fault("the faces have no consistent outside".into()));
            }
            Some(_) => continue,
            None => {}
        }
        for (a, b) in all_sides(facet) {
            match &users[&(a.min(b), a.max(b))][..] {
                pair @ [_, _] => pending.extend(
                    pair.iter()
                        .filter(|user| user.0 != facet)
                        .map(|&(other, way)| (other, flipped ^ (way == (a < b)))),
                ),
                users => {
                    return Err(fault(format!(
                        "the edge between points {a} and {b} is in {} faces; a closed shell needs 2",
                        users.len()
                    )));
                }
            }
        }
    }
    if let Some(stray) = inward.iter().position(Option::is_none) {
        return Err(fault(format!(
            "face {stray} is not joined to face 0; give each shell its own feature"
        )));
    }
    let share = |(facet, flipped): (&Facet, &Option<bool>)| {
        (facet.frame.origin - facets[0].frame.origin).dot(&facet.frame.z)
            * if *flipped == Some(true) {
                -facet.area
            } else {
                facet.area
            }
    };
    let inside_out = facets.iter().zip(&inward).map(share).sum::<f64>() < 0.0;
    Ok(inward
        .into_iter()
        .map(|flipped| (flipped == Some(true)) != inside_out)
        .collect())
}

pub(super) fn solid(
    points: Vec<Point>,
    faces: &[Vec<Vec<usize>>],
    tolerance: f64,
) -> Result<Boundary, Fault> {
    if faces.len() < 4 {
        return Err(Fault::new(
            "shape.faces",
            "a solid needs at least four faces",
        ));
    }
    let checked = |(index, loops): (usize, &Vec<_>)| {
        facet(&points, loops, tolerance)
            .map_err(|problem| Fault::new(format!("shape.faces[{index}]"), problem))
    };
    let facets: Vec<Facet> = faces
        .iter()
        .enumerate()
        .map(checked)
        .collect::<Result<_, _>>()?;
    let mut boundary =
        Boundary::with_capacity(points.len(), points.len() + faces.len(), faces.len());
    let (mut corners, mut rims) = (FxHashMap::default(), FxHashMap::default());
    for (index, (facet, flipped)) in facets.iter().zip(orient(&facets)?).enumerate() {
        let mut border = |(a, b): (usize, usize)| {
            let (low, high) = (a.min(b), a.max(b));
            let ends = [low, high].map(|point| {
                *corners
                    .entry(point)
                    .or_insert_with(|| boundary.add_vertex(points[point]))
            });
            (
                *rims.entry((low, high)).or_insert_with(|| {
                    boundary.add_edge(Span::segment(points[low], points[high]), Some(ends))
                }),
                (a < b) != flipped,
            )
        };
        let borders: Vec<_> = facet
            .loops
            .iter()
            .flat_map(|ring| sides(ring))
            .map(&mut border)
            .collect();
        boundary.add_face(
            Surface::plane(facet.frame),
            flipped,
            borders,
            Label::Face(index as u32),
        );
    }
    let boundary = boundary.finish(Interior::Shell, tolerance);
    match self_contact(&boundary, tolerance) {
        Some((face, at)) => Err(Fault::new(
            format!("shape.faces[{face}]"),
            format!(
                "another face crosses or touches it at ({:.6}, {:.6}, {:.6})",
                at.x, at.y, at.z
            ),
        )),
        None => Ok(boundary),
    }
}

/// A patch, and a point where a rim meets it other than at a corner of both.
fn self_contact(boundary: &Boundary, tolerance: f64) -> Option<(u32, Point)> {
    let mut found = None;
    for rim in &boundary.edges {
        boundary.faces_near(&rim.bounds, |index, patch| {
            let meeting = intersect_curve_surface(&rim.span, &patch.surface, tolerance);
            let marks = [
                rim.span.tip(true),
                rim.span.tip(false),
                rim.span.witness().0,
            ]
            .into_iter();
            let own = |part: LocalElement| {
                part.dim() == 0
                    && rim
                        .vertices
                        .is_some_and(|corners| corners.contains(&(part.index() as u32)))
            };
            let touches = |point: &Point| {
                patch.surface.distance(point).abs() <= tolerance
                    && boundary
                        .locate_on_face(index, point, tolerance)
                        .is_some_and(|part| !own(part))
            };
            if found.is_none() && rim.faces.iter().all(|(patch, _)| *patch != index) {
                found = marks
                    .chain(meeting.contacts().iter().map(|contact| contact.point))
                    .find(touches)
                    .map(|point| (index, point));
            }
        });
    }
    found
}
