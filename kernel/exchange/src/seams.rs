//! Other kernels need a seam and poles on a round face, and add their own. This puts those where they do least harm.

use locule_cells::raw::{Skin, SkinFace};
use locule_geometry::sorting::CompactSort;
use locule_geometry::spline::Spline;
use locule_geometry::{Border, Bounds, Form, Frame, Point, Region, Vector};

/// Points along the edges of a face.
pub(crate) fn outline(skin: &Skin, face: &SkinFace) -> Vec<Point> {
    face.loops
        .iter()
        .flatten()
        .flat_map(|run| skin.edges[run.0].span.samples(8))
        .collect()
}

/// The spline of a face, no longer than the face needs.
pub(crate) fn spline(skin: &Skin, face: &SkinFace) -> Option<Spline> {
    Some(
        face.surface.spline()?.shortened(&Bounds::of(
            face.loops
                .iter()
                .flatten()
                .map(|run| skin.edges[run.0].span.bounds()),
        )),
    )
}

/// The poles inside a face on a closed spline. A loop there has a cap on each side, and readers tell
/// by the pole which of them is meant.
pub(crate) fn inner_poles(skin: &Skin, face: &SkinFace) -> Vec<Point> {
    let Some(spline) = face.surface.spline() else {
        return Vec::new();
    };
    if !face.surface.is_closed() || face.loops.is_empty() {
        return Vec::new();
    }
    let runs = face.loops.iter().flatten();
    let boxes: Vec<Bounds> = runs
        .clone()
        .map(|run| skin.edges[run.0].span.bounds())
        .collect();
    let borders = runs.zip(&boxes).map(|(&(edge, forward), bounds)| Border {
        span: &skin.edges[edge].span,
        forward: forward != face.reversed,
        corners: Some(skin.edges[edge].ends.map(|end| end as u32)),
        bounds,
    });
    let region = Region::new(&face.surface, borders, skin.tolerance);
    let mut poles: Vec<Point> = spline.axes()[1].poles.into_iter().flatten().collect();
    let is_known = |pole: &Point| {
        face.apexes
            .iter()
            .any(|apex| (apex - pole).norm() <= skin.tolerance)
    };
    poles.retain(|pole| region.contains(pole) && !is_known(pole));
    poles
}

/// Whether a face is on a torus that crosses its axis, and has to be written as a turned arc.
/// Readers take any torus for its outer sheet, and continue that past its apexes.
pub(crate) fn is_turned(skin: &Skin, face: &SkinFace) -> bool {
    let Form::Torus { major, minor } = face.surface.form else {
        return false;
    };
    if major >= minor {
        return false;
    }
    let is_apex = |point: &Point| face.surface.is_apex(point, skin.tolerance);
    major < 0.0
        || face.loops.is_empty()
        || !face.apexes.is_empty()
        || outline(skin, face).iter().any(is_apex)
}

/// So many directions, spread evenly.
pub(crate) fn directions(count: usize) -> impl Iterator<Item = Vector> {
    let frame = Frame::about(Point::origin(), locule_geometry::SKEW.normalize());
    let golden = std::f64::consts::PI * (3.0 - 5f64.sqrt());
    (0..count).map(move |index| {
        let rise = 1.0 - (2 * index + 1) as f64 / count as f64;
        frame.spoke(golden * index as f64) * (1.0 - rise * rise).sqrt() + frame.z * rise
    })
}

/// The loop that encloses a planar face.
pub(crate) fn outer_loop(skin: &Skin, face: &SkinFace) -> Option<usize> {
    let size = |ring: &Vec<(usize, bool)>| {
        Bounds::of(ring.iter().map(|run| skin.edges[run.0].span.tight_bounds())).diameter()
    };
    let sizes = face
        .loops
        .iter()
        .map(size)
        .enumerate()
        .filter(|_| face.surface.is_plane());
    sizes
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map(|largest| largest.0)
}

/// A frame of the face's surface whose x, where a seam goes, and whose poles keep clear of its edges.
pub(crate) fn frame(skin: &Skin, face: &SkinFace) -> Frame {
    let (mut frame, points) = (face.surface.frame, outline(skin, face));
    if face.surface.is_plane() || face.surface.spline().is_some() || points.is_empty() {
        return frame;
    } else if let Form::Sphere { radius } = face.surface.form {
        let nearest = |z: &Vector| {
            points
                .iter()
                .map(|point| (point - frame.origin).dot(z).abs() / radius)
                .fold(0.0, f64::max)
        };
        let best = directions(200)
            .map(|z| (nearest(&z), z))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        frame = best.map_or(frame, |best| Frame::about(frame.origin, best.1));
    }
    let mut angles: Vec<f64> = points
        .iter()
        .map(|point| frame.azimuth(&(point - frame.origin)))
        .collect();
    angles.compact_sort_by(f64::total_cmp);
    angles.push(angles[0] + std::f64::consts::TAU);
    let widest = angles
        .windows(2)
        .max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    Frame::new(
        frame.origin,
        frame.z,
        frame.spoke(widest.map_or(0.0, |gap| gap[0].midpoint(gap[1]))),
    )
}
