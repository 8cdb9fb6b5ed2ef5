//! Makes a plan, and checks it in the cells. A cut that fails there is banned, and its job is planned again.

use locule_cells::{Cell, Feature, FeatureId, Model, Nature, Selection};
use rustc_hash::FxHashMap;

use super::holding::{Held, Holder, Trial};
use super::sheet::PlanWriter;
use super::sync::sync;
use super::{Plan, Revision};
use crate::blank::cuboid;
use crate::fixture::Facets;
use crate::jobs::{Ban, Hindrance, Job, Step, Way, Workshop};
use crate::order::Stint;
use crate::tolerance::{MODEL, SLIVER};
use crate::{Design, Result, Shop};

/// How often jobs are planned again before those that still fail are given up.
const ROUNDS: usize = 3;
/// On a part with more faces than this, the kernel takes seconds to refuse a cut, and other cutters seldom fare better.
const WORTH_RETRYING: usize = 120;

impl Workshop<'_> {
    pub(super) fn blank_feature(&self) -> Feature {
        self.design.in_world(cuboid(
            &self.design.free_name("blank".into()),
            &self.blank.bounds,
        ))
    }

    /// The steps of a way, each with its feature.
    pub(super) fn cuts<'w>(&self, job: &Job, way: &'w Way) -> Vec<(&'w Step, Feature)> {
        let cut = |(index, step): (usize, &'w Step)| {
            let (method, repeats) = (
                &self.shop.methods[step.method].name,
                way.steps[..index]
                    .iter()
                    .filter(|known| known.method == step.method)
                    .count(),
            );
            let name = if repeats == 0 {
                format!("{}: {method}", job.name)
            } else {
                format!("{}: {method} {}", job.name, repeats + 1)
            };
            (
                step,
                self.design
                    .in_world(step.cut.feature(&self.design.free_name(name), Nature::None)),
            )
        };
        way.steps.iter().enumerate().map(cut).collect()
    }

    /// Whether some solids are more than rounding.
    pub(super) fn is_real(&self, cells: &Selection) -> bool {
        cells.volume() > SLIVER * self.blank.size().product()
            && cells.volume() > 0.5 * self.slack * cells.area()
    }

    /// Puts the cuts into the model. Returns the jobs of those that the kernel refused, or that cut the part.
    fn place_cuts(&self, model: &mut Model, jobs: &[Job], stints: &[Stint]) -> Vec<(usize, Ban)> {
        let work = stints.iter().flat_map(|stint| &stint.work);
        let cuts: Vec<_> = work
            .flat_map(|(job, way)| {
                self.cuts(&jobs[*job], way)
                    .into_iter()
                    .map(move |cut| (*job, way.up, cut))
            })
            .collect();
        let features: Vec<Feature> = [self.blank_feature()]
            .into_iter()
            .chain(cuts.iter().map(|cut| cut.2.1.clone()))
            .collect();
        sync(model, &self.design.model, &features);
        let fails = |feature: &Feature| {
            model.feature(feature.name.as_str()).map_or(true, |member| {
                self.is_real(&member.cells().of_dim(3).material())
            })
        };
        let failed = cuts.iter().filter(|cut| fails(&cut.2.1));
        failed
            .map(|(job, up, (step, _))| {
                (
                    *job,
                    Ban {
                        job: jobs[*job].name.clone(),
                        up: *up,
                        diameter: step.cutter.diameter,
                    },
                )
            })
            .collect()
    }

    /// The jobs whose holders come down into the workpiece as it is before them.
    fn crashes(&self, jobs: &[Job], setups: &[Held]) -> Vec<(usize, Ban)> {
        let (mut earlier, mut found) = (Vec::<&Step>::new(), Vec::new());
        for (job, way) in setups.iter().flat_map(|held| &held.stint.work) {
            for step in way
                .steps
                .iter()
                .filter(|step| step.nose < self.blank.top(way.up))
            {
                let holder = step.holder(way.up, self.blank.top(way.up));
                let near = earlier
                    .iter()
                    .filter(|other| other.cut.bounds().meets(&holder.bounds()))
                    .enumerate();
                let mut blank = cuboid("blank", &self.blank.bounds);
                blank.nature = Nature::Add;
                let start = [blank, holder.feature("holder", Nature::None)];
                let features =
                    start.into_iter().chain(near.map(|(index, other)| {
                        other.cut.feature(&index.to_string(), Nature::Remove)
                    }));
                let is_clear = |model: Model| {
                    model
                        .feature("holder")
                        .is_ok_and(|holder| !self.is_real(&holder.cells().of_dim(3).material()))
                };
                let model = Model::with_tolerance(MODEL).and_then(|mut model| {
                    model.set_monitor(self.design.model.monitor().clone());
                    model.extend(features).map(|()| model)
                });
                if !model.is_ok_and(is_clear) {
                    found.push((
                        *job,
                        Ban {
                            job: jobs[*job].name.clone(),
                            up: way.up,
                            diameter: step.cutter.diameter,
                        },
                    ));
                }
            }
            earlier.extend(&way.steps);
        }
        found
    }

    fn facets(&self, model: &Model, jobs: &[Job], stints: &[Stint]) -> Result<Facets> {
        let mut owners: FxHashMap<FeatureId, usize> = FxHashMap::default();
        for (job, way) in stints.iter().flat_map(|stint| &stint.work) {
            owners.extend(
                self.cuts(&jobs[*job], way)
                    .iter()
                    .filter_map(|cut| Some((model.feature(cut.1.name.as_str()).ok()?.id(), *job))),
            );
        }
        let takers = |cell: Cell| {
            cell.owners()
                .iter()
                .filter_map(|owner| owners.get(&owner.id()).copied())
                .filter(|_| !cell.is_material())
                .collect()
        };
        Ok(Facets::new(
            &model.feature(self.blank_feature().name)?.cells().of_dim(3),
            &self.design.frame,
            takers,
        ))
    }
}

pub(super) fn run(
    design: &Design,
    shop: &Shop,
    earlier: Option<&Plan>,
    trial: Option<&mut Trial>,
) -> Result<(Plan, Revision)> {
    // A cut that the kernel refuses is planned another way, but one that makes it panic must not be.
    let monitor = design.model.monitor();
    monitor.without_panics(|| plan(design, shop, earlier, trial))?
}

fn plan(
    design: &Design,
    shop: &Shop,
    earlier: Option<&Plan>,
    mut trial: Option<&mut Trial>,
) -> Result<(Plan, Revision)> {
    let mut workshop = Workshop::new(design, shop)?;
    let (mut model, mut memory) = earlier.map_or_else(
        || (design.model.clone(), Default::default()),
        |plan| (plan.model.clone(), plan.memory.clone()),
    );
    model.set_monitor(design.model.monitor().clone());
    let (ups, mut revision): (Vec<_>, _) = (
        earlier
            .iter()
            .flat_map(|plan| &plan.setups)
            .map(|setup| setup.up)
            .collect(),
        Revision::default(),
    );
    let size = workshop.blank.size();
    let takes = |travel: &[f64; 3]| {
        size.iter().all(|side| *side <= travel[0].max(travel[1]))
            && size.min() <= travel[2]
            && size.sum() - size.max() - size.min() <= travel[0].min(travel[1])
    };
    let machine = shop.machines.iter().find(|machine| takes(&machine.travel));
    for round in 1.. {
        let jobs;
        (jobs, memory) = workshop.jobs(&memory)?;
        revision.replanned.extend(
            jobs.iter()
                .filter(|job| job.is_fresh)
                .map(|job| job.name.clone()),
        );
        let mut links = workshop.links(&jobs);
        let mut stints = workshop.arrange(&jobs, &mut links, &ups, |job| {
            earlier?.directions.get(&job.name).copied()
        })?;
        stints.retain(|_| machine.is_some());
        let mut failed = workshop.place_cuts(&mut model, &jobs, &stints);
        let mut given_up: FxHashMap<usize, Hindrance> = failed
            .iter()
            .map(|failure| (failure.0, Hindrance::Unresolved))
            .collect();
        let is_last = round >= ROUNDS || !failed.is_empty() && design.wanted.len() > WORTH_RETRYING;
        while failed.is_empty() || is_last {
            stints
                .iter_mut()
                .for_each(|stint| stint.work.retain(|work| !given_up.contains_key(&work.0)));
            stints.retain(|stint| !stint.work.is_empty());
            let holder = Holder {
                workshop: &workshop,
                jobs: &jobs,
                links: &links,
                facets: workshop.facets(&model, &jobs, &stints)?,
            };
            revision.fixtures.clear();
            let setups = holder.all(
                &stints,
                earlier,
                trial.as_deref_mut(),
                &mut revision.fixtures,
            );
            failed = workshop.crashes(&jobs, &setups);
            if failed.is_empty() {
                let writer = PlanWriter {
                    workshop: &workshop,
                    jobs: &jobs,
                    links: &links,
                    given_up,
                    machine,
                };
                let plan = writer.finish(model, setups, memory)?;
                revision.compare(earlier, &plan);
                return Ok((plan, revision));
            }
            given_up.extend(failed.iter().map(|failure| (failure.0, Hindrance::TooDeep)));
        }
        workshop
            .bans
            .extend(failed.into_iter().map(|failure| failure.1));
    }
    unreachable!("the last round gives up each job that fails")
}

impl Revision {
    fn compare(&mut self, earlier: Option<&Plan>, plan: &Plan) {
        let cuts = |plan: &Plan| -> FxHashMap<String, Option<Feature>> {
            plan.cuts()
                .map(|cut| {
                    (
                        cut.name.clone(),
                        plan.model
                            .feature(cut.feature)
                            .ok()
                            .map(|member| member.definition().clone()),
                    )
                })
                .collect()
        };
        let (old, new) = (earlier.map(cuts).unwrap_or_default(), cuts(plan));
        self.added = new
            .keys()
            .filter(|name| !old.contains_key(*name))
            .cloned()
            .collect();
        self.removed = old
            .keys()
            .filter(|name| !new.contains_key(*name))
            .cloned()
            .collect();
        self.changed = new
            .iter()
            .filter(|(name, now)| old.get(*name).is_some_and(|was| was != *now))
            .map(|(name, _)| name.clone())
            .collect();
        for list in [
            &mut self.replanned,
            &mut self.added,
            &mut self.removed,
            &mut self.changed,
        ] {
            list.sort();
            list.dedup();
        }
    }
}
