//! Judges what the kernel makes of a case.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use locule::{Cell, CellId, Change, Error, Feature, Geometry, Model, Monitor, Point, Vector};
use locule_cells::raw::{catch_panic, set_long_loop};

use crate::{Case, oracle, turned};

/// What came of a case.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// Every check held.
    Right,
    /// The kernel said that it could not do it, and left the model as it was.
    Refused(String),
    /// A check failed.
    Wrong(String),
    /// The kernel panicked, whether it caught that itself or not.
    Panicked(String),
}

impl From<Error> for Verdict {
    fn from(error: Error) -> Self {
        match error {
            Error::Unresolved { .. } => Self::Refused(error.to_string()),
            Error::Internal { .. } => Self::Panicked(error.to_string()),
            _ => Self::Wrong(error.to_string()),
        }
    }
}

fn require(holds: bool, problem: impl FnOnce() -> String) -> Result<(), Verdict> {
    if holds {
        Ok(())
    } else {
        Err(Verdict::Wrong(problem()))
    }
}

fn solid_owners(cell: Option<Cell<'_>>) -> Vec<&str> {
    cell.into_iter()
        .flat_map(Cell::owners)
        .map(|owner| owner.name())
        .collect()
}

/// Checks a model with the validator, by feature sums and by point membership. Its measures may be off by
/// what a gap of `miss` makes.
pub fn verify(model: &Model, miss: f64, seed: u64) -> Result<(), Verdict> {
    model
        .validate()
        .map_err(|defects| Verdict::Wrong(defects[0].to_string()))?;
    for member in model.features() {
        let shape = &member.definition().shape;
        let (sum, whole) = (
            member
                .cells()
                .of_dim(shape.dim())
                .iter()
                .map(Cell::measure)
                .sum::<f64>(),
            oracle::measure(shape),
        );
        require((sum - whole).abs() <= (1e-9 + 4.0 * miss) * whole, || {
            format!(
                "Sum: the cells of {} add up to {sum}, not {whole}",
                member.name()
            )
        })?;
    }
    let holding = |point: &Point| {
        model
            .features()
            .filter(|member| oracle::contains(member.definition(), point))
            .map(|member| member.name())
            .collect::<Vec<_>>()
    };
    // The oracle can be trusted only where a small step in any direction changes nothing.
    let step = 1e-6 + 8.0 * miss;
    let is_clear = |point: &Point| {
        (0..6).all(|way| {
            holding(&(point + Vector::ith(way / 2, [step, -step][way % 2]))) == holding(point)
        })
    };
    let (bounds, mut rng) = (model.cells().bounds(), Rng::with_seed(seed));
    for _ in 0..24 {
        let point = bounds.min + (bounds.max - bounds.min).map(|extent| extent * rng.f64());
        let found = model.cell_at(point);
        let agrees =
            found.is_some_and(|cell| cell.dim() < 3) || solid_owners(found) == holding(&point);
        require(agrees || !is_clear(&point), || {
            format!("Point: {point} is in {found:?}")
        })?;
    }
    for solid in model
        .solids()
        .iter()
        .filter(|solid| solid.measure() > 1e3 * step)
    {
        let point = solid.point();
        require(
            solid_owners(Some(solid)) == holding(&point) || !is_clear(&point),
            || format!("Point: that of {solid:?} is in {:?}", holding(&point)),
        )?;
        require(model.cell_at(point) == Some(solid), || {
            format!(
                "Point: that of {solid:?} is found in {:?}",
                model.cell_at(point)
            )
        })?;
    }
    for face in model
        .faces()
        .iter()
        .filter(|face| miss == 0.0 && face.measure() > 0.1)
    {
        let (point, Geometry::Surface(surface)) = (face.point(), face.geometry()) else {
            continue;
        };
        for (solid, way) in face.sides().into_iter().zip([1e-8, -1e-8]) {
            let beside = holding(&(point + surface.normal(&point) * way));
            require(solid_owners(solid) == beside, || {
                format!("Side: {face:?} has {solid:?} where the features say {beside:?}")
            })?;
        }
    }
    Ok(())
}

/// For each dimension and set of owners, how many cells there are and their total measure.
pub fn census(model: &Model) -> BTreeMap<(u8, BTreeSet<String>), (usize, f64)> {
    let mut census: BTreeMap<_, (usize, f64)> = BTreeMap::new();
    for cell in model.cells().iter() {
        let entry = census
            .entry((
                cell.dim(),
                cell.owners()
                    .iter()
                    .map(|owner| owner.name().to_owned())
                    .collect(),
            ))
            .or_default();
        *entry = (entry.0 + 1, entry.1 + cell.measure());
    }
    census
}

fn interactions(model: &Model) -> BTreeSet<Vec<String>> {
    let describe = |interaction: locule::Interaction| {
        let side = |id| {
            format!(
                "{:?} {} {}",
                model.feature(id).map(|member| member.name()),
                interaction.is_inside(id),
                interaction.is_split(id)
            )
        };
        let mut words: Vec<String> = interaction
            .features()
            .into_iter()
            .map(side)
            .chain([format!("{:?}", interaction.dim())])
            .collect();
        words.sort();
        words
    };
    model.interactions().into_iter().map(describe).collect()
}

/// Checks that two models have the same cells and interactions or, if gaps of `miss` may have gone either way, the same volumes.
pub fn same_complex(a: &Model, b: &Model, miss: f64, what: &str) -> Result<(), Verdict> {
    let (first, second) = (census(a), census(b));
    for key in first
        .keys()
        .chain(second.keys())
        .filter(|key| miss == 0.0 || key.0 == 3)
    {
        let [(m, x), (n, y)] =
            [&first, &second].map(|census| census.get(key).copied().unwrap_or_default());
        require(
            (m == n || miss > 0.0) && (x - y).abs() <= 1e-6 * (1.0 + x) + 4e3 * miss,
            || format!("{what}: {key:?} has {m} cells of {x}, against {n} of {y}"),
        )?;
    }
    require(
        miss > 0.0 || (a.voids().len(), interactions(a)) == (b.voids().len(), interactions(b)),
        || format!("{what}: the voids or the interactions differ"),
    )
}

fn states(model: &Model) -> BTreeMap<CellId, (bool, u64)> {
    model
        .cells()
        .iter()
        .map(|cell| (cell.id(), (cell.is_material(), cell.measure().to_bits())))
        .collect()
}

/// Checks that `change` lists exactly the differences between two states.
fn accounts_for(
    change: &Change,
    before: &BTreeMap<CellId, (bool, u64)>,
    after: &BTreeMap<CellId, (bool, u64)>,
) -> Result<(), Verdict> {
    let only_in = |a: &BTreeMap<CellId, _>, b: &BTreeMap<CellId, _>| {
        a.keys()
            .filter(|id| !b.contains_key(id))
            .copied()
            .collect::<BTreeSet<_>>()
    };
    let gone = change
        .deleted
        .iter()
        .chain(change.split.iter().map(|split| &split.0))
        .chain(change.merged.iter().flat_map(|merged| &merged.0));
    let come = change
        .created
        .iter()
        .chain(change.split.iter().flat_map(|split| &split.1))
        .chain(change.merged.iter().map(|merged| &merged.1));
    require(
        only_in(before, after) == gone.copied().collect()
            && only_in(after, before) == come.copied().collect(),
        || "Change: it misses cells".into(),
    )?;
    let flipped = before
        .iter()
        .filter(|(id, old)| after.get(id).is_some_and(|new| new.0 != old.0))
        .map(|entry| entry.0);
    require(flipped.eq(&change.flipped), || {
        "Change: it misses natures".into()
    })
}

/// The model of `features`, which reports to `monitor`.
fn build(case: &Case, features: Vec<Feature>, monitor: &Monitor) -> Result<Model, Error> {
    let mut model = Model::new();
    model.set_monitor(monitor.clone());
    if let Some(coedges) = case.long_loop {
        set_long_loop(&mut model, coedges);
    }
    model.extend(features)?;
    model.forget_history();
    Ok(model)
}

/// Every allowance here comes from the case. What the model says of its own tolerances earns it none.
fn run(case: &Case, monitor: &Monitor) -> Result<(), Verdict> {
    let miss = case.miss;
    let mut model = build(case, case.features.clone(), monitor)?;
    verify(&model, miss, case.seed)?;
    if case.edits.is_empty() {
        let mut features = turned(&case.features, case.seed);
        features.reverse();
        return same_complex(&model, &build(case, features, monitor)?, miss, "Pose");
    }

    let first = states(&model);
    let mut before = first.clone();
    for edit in &case.edits {
        let outcome = model.apply([edit.clone()]);
        let after = states(&model);
        require(outcome.is_ok() || after == before, || {
            "Refusal: it changed the model".into()
        })?;
        accounts_for(&outcome?, &before, &after)?;
        before = after;
    }
    verify(&model, miss, case.seed)?;
    let features = model.features().map(|member| member.definition().clone());
    let fresh = build(case, features.collect(), monitor)?;
    same_complex(&model, &fresh, miss, "Edit")?;
    require(
        (model.volume() - fresh.volume()).abs() <= 1e-6 + 1e4 * miss,
        || "Edit: the volume differs from that of a fresh build".into(),
    )?;

    let last = before.clone();
    while let Some(change) = model.undo() {
        let after = states(&model);
        accounts_for(&change, &before, &after)?;
        before = after;
    }
    require(before == first, || {
        "Undo: it does not restore the cells".into()
    })?;
    while model.redo().is_some() {}
    require(states(&model) == last, || {
        "Redo: it does not restore the cells".into()
    })?;
    same_complex(&model, &fresh, miss, "Redo")
}

/// Builds, edits, undoes and redoes a case, with every check on the way. A case with no edits is also
/// built in another pose and order.
pub fn judge(case: &Case) -> Verdict {
    judge_with(case, &Monitor::default())
}

/// As [`judge`], with all the models reporting to `monitor`, which so counts their retries.
pub fn judge_with(case: &Case, monitor: &Monitor) -> Verdict {
    match catch_panic(|| run(case, monitor)) {
        Ok(Ok(())) => Verdict::Right,
        Ok(Err(verdict)) => verdict,
        Err(message) => Verdict::Panicked(format!("a panic reached the caller: {message}")),
    }
}
