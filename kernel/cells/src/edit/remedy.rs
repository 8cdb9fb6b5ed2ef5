//! Runs the pipeline, and applies the one remedy for a failed self-check.
//!
//! A contact is ambiguous only when its gap is about the tolerance. So the attempt is taken back, and the
//! operands around each failure are done again together on the next rung of the ladder of tolerances.
//! Wherever a pass has met a near miss, the full validator is one of the checks.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use locule_geometry::Bounds;
use locule_geometry::tolerance::{RETRY_FACTORS, STRAIN};
use rustc_hash::{FxHashMap, FxHashSet};

use super::history::Entry;
use crate::operand::Boundary;
use crate::pipeline::{Failure, Halt, Insertion, Pass};
use crate::store::{Complex, OperandKey};
use crate::tolerance::ToleranceLevel;
use crate::work::distinct;
use crate::{Defect, Error, Monitor, Result, Step};

const MOST_ATTEMPTS: usize = 3 * RETRY_FACTORS.len();
/// An operand with more neighbours than this stays as it is; theirs is the rung that counts.
const CROWD: usize = 64;

const INVALID: &str = "the cells there do not pass the validator";

struct Remedy {
    doomed: Vec<OperandKey>,
    arrivals: Vec<Insertion>,
}

/// Takes the `doomed` operands out of the complex and puts the `arrivals` in.
pub(super) fn reshape(
    complex: &mut Complex,
    monitor: &Monitor,
    doomed: Vec<OperandKey>,
    arrivals: Vec<Insertion>,
    entry: &mut Entry,
) -> Result<()> {
    let strained = strained_by(complex, &doomed);
    let (given, mut remedy) = (
        arrivals.len(),
        Remedy {
            doomed: distinct(doomed),
            arrivals,
        },
    );
    strained
        .into_iter()
        .for_each(|operand| remedy.redo(complex, operand, 0));

    let (kept, mut attempts, mut restarted) = (entry.journals.len(), 0, false);
    loop {
        let Err(halt) = remedy.attempt(complex, monitor, entry) else {
            break;
        };
        attempts += 1;

        let verdict = match halt {
            Halt::Cancelled => Err(Error::Cancelled),
            Halt::Failed(failures) => remedy.escalate(complex, &failures, attempts),
        };
        complex.abandon();
        entry
            .journals
            .drain(kept..)
            .rev()
            .for_each(|mut journal| complex.exchange(&mut journal));
        entry.lineage.clear();
        match verdict {
            // Rungs that earlier edits chose may be what stands in the way, so the ladder is climbed once more without them.
            Err(Error::Unresolved { .. }) if !restarted && complex.operands.len() > 0 => {
                (attempts, restarted) = (1, true);
                remedy.restart(complex);
            }
            verdict => verdict?
                .into_iter()
                .for_each(|(operand, rung)| remedy.redo(complex, operand, rung)),
        }
    }
    for arrival in &remedy.arrivals[given..] {
        entry.reshaped.push(arrival.feature);
        entry.windows.push(arrival.boundary.bounds);
    }
    Ok(())
}

/// The operands that were bent for the sake of the `doomed`, and get a new chance without them: those on another
/// rung, and those that were joined across a gap at a vertex which would outlive the doomed.
fn strained_by(complex: &Complex, doomed: &[OperandKey]) -> Vec<OperandKey> {
    let windows: Vec<Bounds> = doomed
        .iter()
        .map(|operand| complex.operands[*operand].bounds)
        .collect();
    let near = windows
        .iter()
        .flat_map(|window| complex.operands_near(window));
    let mut strained: Vec<_> = near
        .filter(|operand| complex.operands[*operand].level.retry > 0)
        .collect();
    let gone: FxHashSet<OperandKey> = doomed.iter().copied().collect();
    for key in if windows.is_empty() {
        Vec::new()
    } else {
        complex.vertices_near(&windows)
    } {
        let vertex = &complex.vertices[key];
        let staying = || {
            vertex
                .support
                .iter()
                .filter(|element| !gone.contains(&element.operand))
        };
        let outlives = (2..vertex.support.len()).contains(&staying().count())
            && staying()
                .map(|element| 3 - element.local.dim())
                .sum::<u32>()
                > 2;
        if outlives
            && complex.level_of(&vertex.support).import == 0
            && complex.closed_gap(key, STRAIN).is_some()
        {
            let is_movable = |operand: &OperandKey| {
                complex
                    .operands_near(&complex.operands[*operand].bounds)
                    .len()
                    <= CROWD
            };
            strained.extend(staying().map(|element| element.operand).filter(is_movable));
        }
    }
    distinct(strained)
}

impl Remedy {
    fn redo(&mut self, complex: &Complex, key: OperandKey, rung: u8) {
        if let Err(place) = self.doomed.binary_search(&key) {
            let operand = &complex.operands[key];
            self.doomed.insert(place, key);
            self.arrivals.push(Insertion {
                feature: operand.feature,
                boundary: operand.boundary.clone(),
                step: rung,
            });
        }
    }

    /// Takes in the neighbours of all that has been tried, and puts everything on the first rung.
    fn restart(&mut self, complex: &Complex) {
        let near = |bounds: &Bounds| {
            Some(complex.operands_near(bounds)).filter(|near| near.len() <= CROWD)
        };
        let neighbours = distinct(
            self.arrivals
                .iter()
                .filter_map(|arrival| near(&arrival.boundary.bounds))
                .flatten(),
        );
        for operand in neighbours
            .into_iter()
            .filter(|operand| near(&complex.operands[*operand].bounds).is_some())
        {
            self.redo(complex, operand, 0);
        }
        self.arrivals
            .iter_mut()
            .for_each(|arrival| arrival.step = 0);
    }

    /// On failure the last pass is left open, so that its operands can be looked at.
    fn attempt(
        &self,
        complex: &mut Complex,
        monitor: &Monitor,
        entry: &mut Entry,
    ) -> Result<(), Halt> {
        let mut doubts = Vec::new();
        let mut pass = |everything: &dyn Fn(&Complex) -> Vec<OperandKey>,
                        work: &dyn Fn(&mut Pass) -> Result<(), Halt>| {
            complex.begin();
            // Every change is logged before it is made, so the complex can be restored after a panic too.
            let outcome = catch_unwind(AssertUnwindSafe(|| {
                work(&mut Pass::new(
                    complex,
                    monitor,
                    &mut entry.lineage,
                    &mut doubts,
                ))
            }));
            outcome.unwrap_or_else(|_| {
                let operands: Vec<_> = everything(complex)
                    .into_iter()
                    .filter(|key| complex.operands.get(*key).is_some())
                    .collect();
                let place =
                    Bounds::of(operands.iter().map(|key| complex.operands[*key].bounds)).centre();
                Err(Failure {
                    place,
                    operands: operands.into(),
                    reason: "the cells became inconsistent",
                }
                .into())
            })?;
            entry.journals.push(complex.commit());
            Ok::<(), Halt>(())
        };
        if !self.doomed.is_empty() {
            pass(&|_| self.doomed.clone(), &|pass| {
                monitor.run(Step::Erase, || pass.erase(&self.doomed))
            })?;
        }
        if !self.arrivals.is_empty() {
            let fresh = |complex: &Complex| {
                complex
                    .operands
                    .keys()
                    .filter(|key| complex.operands.is_fresh(*key))
                    .collect()
            };
            pass(&fresh, &|pass| pass.imprint(&self.arrivals))?;
        }
        let inspect = || {
            let failure = |defect: Defect| {
                let cell = defect.cell.map(|cell| cell.key);
                let on_boundary = cell.and_then(|cell| {
                    if cell.dim() == 3 {
                        complex.below(cell).first().copied()
                    } else {
                        Some(cell)
                    }
                });
                let support = on_boundary.map_or(&[][..], |cell| complex.support_of(cell));
                Failure::new(
                    on_boundary.map_or(doubts[0].centre(), |cell| complex.inner_point(cell)),
                    support,
                    INVALID,
                )
            };
            crate::validate::around(complex, &doubts)
                .into_iter()
                .take(CROWD)
                .map(failure)
                .collect()
        };
        let inspected = || {
            catch_unwind(AssertUnwindSafe(inspect))
                .unwrap_or_else(|_| vec![Failure::new(doubts[0].centre(), &[], INVALID)])
        };
        let failures = if doubts.is_empty() {
            Vec::new()
        } else {
            monitor.run(Step::Owners, inspected)
        };
        if failures.is_empty() {
            return Ok(());
        }
        complex.reopen();
        Err(Halt::Failed(failures))
    }
    /// Raises the rungs of the arrivals around the failures. Returns the old operands that have to join them.
    fn escalate(
        &mut self,
        complex: &Complex,
        failures: &[Failure],
        attempts: usize,
    ) -> Result<Vec<(OperandKey, u8)>> {
        let near = |operand: OperandKey| complex.operands_near(&complex.operands[operand].bounds);
        let mut raised: FxHashMap<OperandKey, u8> = FxHashMap::default();
        for failure in failures {
            let known = failure
                .operands
                .iter()
                .copied()
                .filter(|operand| complex.operands.get(*operand).is_some());
            let site = distinct(known.chain(complex.operands_near(&Bounds::at(failure.place))));
            let smallest = complex.smallest(site.iter().copied());
            let movable =
                |operand: &OperandKey| Some(*operand) == smallest || near(*operand).len() <= CROWD;
            let around = distinct(site.iter().copied().filter(movable).flat_map(near));
            let around: Vec<_> = around.into_iter().filter(movable).collect();
            let tried = site
                .iter()
                .filter(|operand| complex.operands.is_fresh(**operand))
                .map(|operand| complex.operands[*operand].level.retry)
                .max();
            let grade = site
                .iter()
                .map(|operand| complex.operands[*operand].level.import)
                .max()
                .unwrap_or(0);
            // The first remedy for an edit is to do what a fresh build would.
            let rebuild = attempts == 1
                && around
                    .iter()
                    .any(|operand| !complex.operands.is_fresh(*operand));
            let bounds = Bounds::of(site.iter().map(|operand| complex.operands[*operand].bounds));
            // The wide rungs of an imported part are all cut back to one tolerance, which is worth one try.
            let is_graded = |operand: &OperandKey| {
                complex
                    .operands
                    .get(*operand)
                    .is_some_and(|it| it.level.import > 0)
            };
            let repeats = |step: u8| {
                let tolerance = |step: u8| {
                    complex.tolerance_at(ToleranceLevel {
                        retry: step,
                        import: grade,
                    })
                };
                failure.operands.iter().any(is_graded)
                    && (0..step).any(|other| tolerance(other) == tolerance(step))
            };
            let next =
                (tried.map_or(0, |rung| rung + 1)..RETRY_FACTORS.len() as u8).find(|&step| {
                    complex.level_is_usable(
                        ToleranceLevel {
                            retry: step,
                            import: grade,
                        },
                        &bounds,
                    ) && !repeats(step)
                });
            let Some(rung) = (if rebuild { Some(0) } else { next })
                .filter(|_| attempts < MOST_ATTEMPTS && !site.is_empty())
            else {
                let records = distinct(
                    site.iter()
                        .map(|operand| complex.operands[*operand].feature),
                )
                .into_iter()
                .filter_map(|key| complex.features.get(key));
                let features = records
                    .take(12)
                    .map(|record| record.feature.name.clone())
                    .collect();
                return Err(Error::Unresolved {
                    features,
                    place: failure.place,
                    reason: failure.reason,
                });
            };
            for operand in around {
                raised
                    .entry(operand)
                    .and_modify(|old| *old = rung.max(*old))
                    .or_insert(rung);
            }
        }
        let by_boundary: FxHashMap<*const Boundary, u8> = raised
            .iter()
            .map(|(key, rung)| (Arc::as_ptr(&complex.operands[*key].boundary), *rung))
            .collect();
        for arrival in &mut self.arrivals {
            arrival.step = by_boundary
                .get(&Arc::as_ptr(&arrival.boundary))
                .map_or(arrival.step, |rung| arrival.step.max(*rung));
        }
        Ok(distinct(
            raised
                .into_iter()
                .filter(|(key, _)| !complex.operands.is_fresh(*key)),
        ))
    }
}
