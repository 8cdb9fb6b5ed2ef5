//! Judges what the kernel makes of a case.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use locule::{Adjustment, Cell, CellId, Change, Error, Feature, Geometry, Model, Point, Vector};

use crate::{Case, Style, oracle, turned};

/// What came of a case.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// Every check held.
    Right,
    /// The kernel said that it could not do it, and left the model as it was.
    Refused(String),
    /// A check failed.
    Wrong(String),
}

impl From<Error> for Verdict {
    fn from(error: Error) -> Self {
        if let Error::Unresolved { .. } = error {
            Self::Refused(error.to_string())
        } else {
            Self::Wrong(error.to_string())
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

/// The widest gap that the model may have closed.
fn coarsest(model: &Model) -> f64 {
    let tolerance = |adjustment| {
        if let Adjustment::Tolerance { tolerance, .. } = adjustment {
            tolerance
        } else {
            0.0
        }
    };
    model
        .adjustments()
        .into_iter()
        .map(tolerance)
        .fold(model.tolerance(), f64::max)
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

fn run(case: &Case) -> Result<(), Verdict> {
    // A scene with no near miss must be exact, unless the model says that it closed a gap.
    let miss = |models: &[&Model]| {
        let widest = models
            .iter()
            .map(|model| coarsest(model))
            .fold(0.0, f64::max);
        let closed = |model: &&Model| {
            model
                .adjustments()
                .iter()
                .any(|found| matches!(found, Adjustment::Contact { .. }))
        };
        if case.style == Style::Nudged
            || widest > models[0].tolerance()
            || models.iter().any(closed)
        {
            widest
        } else {
            0.0
        }
    };
    let mut model = Model::build(case.features.clone())?;
    verify(&model, miss(&[&model]), case.seed)?;
    if case.edits.is_empty() {
        let other = Model::build(turned(&case.features, case.seed).into_iter().rev())?;
        return same_complex(&model, &other, miss(&[&model, &other]), "Pose");
    }
    let (first, mut worst) = (states(&model), miss(&[&model]));
    let mut before = first.clone();
    for edit in &case.edits {
        let outcome = model.apply([edit.clone()]);
        let after = states(&model);
        require(outcome.is_ok() || after == before, || {
            "Refusal: it changed the model".into()
        })?;
        accounts_for(&outcome?, &before, &after)?;
        (before, worst) = (after, worst.max(miss(&[&model])));
    }
    verify(&model, worst, case.seed)?;
    let fresh = Model::build(
        model
            .features()
            .map(|member| member.definition().clone())
            .collect::<Vec<Feature>>(),
    )?;
    let slack = worst.max(miss(&[&fresh]));
    same_complex(&model, &fresh, slack, "Edit")?;
    require(
        (model.volume() - fresh.volume()).abs() <= 1e-6 + 1e4 * slack,
        || "Edit: the volume differs from that of a fresh build".into(),
    )?;
    let last = before.clone();
    while let Some(change) = model.undo() {
        let after = states(&model);
        accounts_for(
            &change,
            &std::mem::replace(&mut before, after.clone()),
            &after,
        )?;
    }
    require(before == first, || {
        "Undo: it does not restore the cells".into()
    })?;
    while model.redo().is_some() {}
    require(states(&model) == last, || {
        "Redo: it does not restore the cells".into()
    })?;
    same_complex(&model, &fresh, slack, "Redo")
}

/// Builds, edits, undoes and redoes a case, with every check on the way. A case with no edits is also
/// built in another pose and order.
pub fn judge(case: &Case) -> Verdict {
    std::panic::catch_unwind(|| run(case).err().unwrap_or(Verdict::Right))
        .unwrap_or_else(|_| Verdict::Wrong("Crash: a panic reached the caller".into()))
}
