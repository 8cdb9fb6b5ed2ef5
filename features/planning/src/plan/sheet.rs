//! Reads the finished plan off the cells: what each cut removes, and what each pad touches.

use std::collections::BTreeMap;

use locule_cells::{Cell, CellId, Feature, Model, Nature, Path, Shape};
use locule_geometry::planar::{Vector2, extent};
use locule_geometry::sorting::CompactSort;
use locule_recognition::raw::{Role, Tool};
use rustc_hash::{FxHashMap, FxHashSet};

use super::holding::Held;
use super::sync::sync;
use super::{Cut, Machined, Operation, Plan, Precedence, Section, Setup};
use crate::cutting::settings;
use crate::fixture::Seat;
use crate::jobs::{Family, Hindrance, Job, Memory, Step, Way, Workshop};
use crate::order::Links;
use crate::shop::{Kind, Machine};
use crate::{Result, Route};

/// What is needed to write a plan out, once its jobs have been put in order.
pub(super) struct PlanWriter<'a, 'w> {
    pub workshop: &'a Workshop<'w>,
    pub jobs: &'a [Job],
    pub links: &'a Links,
    pub given_up: FxHashMap<usize, Hindrance>,
    pub machine: Option<&'a Machine>,
}

impl PlanWriter<'_, '_> {
    /// The sheet of a pad, cut down to the blank.
    fn sheet(&self, setup: usize, index: usize, seat: &Seat) -> Feature {
        let Workshop { design, blank, .. } = self.workshop;
        let (view, level) = (seat.side.view(), seat.side.heights(&seat.window)[0]);
        let outline = seat.side.outline(
            &seat
                .window
                .intersection(&seat.side.between(blank.bounds, [level; 2])),
        );
        let [x, y] = [Vector2::x(), Vector2::y()].map(|way| extent(&outline, &way));
        let name = design.free_name(format!(
            "setup {}: {} {}",
            setup + 1,
            format!("{:?}", seat.role).to_lowercase(),
            index + 1
        ));
        let mut sheet = Feature::neutral(
            name,
            Shape::sheet(Path::rectangle(x[1] - x[0], y[1] - y[0])),
        );
        (sheet.origin, sheet.z, sheet.x) = (
            view.point(&Vector2::new(x[0], y[0]), level),
            view.frame.z,
            Some(view.frame.x),
        );
        design.in_world(sheet)
    }

    /// The faces of a job that a step works on.
    fn machined(&self, job: &Job, way: &Way, step: &Step) -> Vec<Machined> {
        let Workshop {
            design,
            part,
            slack,
            ..
        } = self.workshop;
        let is_first = way.steps[0].method == step.method;
        let section = |face: usize| match (
            step.cutter.kind,
            way.up.view().role(&part.faces[face], *slack),
        ) {
            (Kind::BallMill, _) | (_, None) => Section::Form,
            (_, Some(Role::Floor(..))) => Section::End,
            _ => Section::Side,
        };
        let faces = job.faces.iter().copied().filter(|face| {
            is_first
                || self
                    .workshop
                    .route(*face, job.family)
                    .contains(&step.method)
        });
        faces
            .map(|face| Machined {
                face: design.wanted[face].names[0].clone(),
                section: section(face),
            })
            .collect()
    }

    /// The operations of a setup, and for each its jobs. `left` loses the cells that they remove.
    fn operations(
        &self,
        (model, features): (&Model, &[Feature]),
        held: &Held,
        left: &mut FxHashSet<CellId>,
        first: usize,
    ) -> Result<Vec<(Operation, Vec<usize>)>> {
        let Workshop {
            shop,
            design,
            blank,
            ..
        } = self.workshop;
        let (mut operations, up) = (Vec::<(Operation, Vec<usize>)>::new(), held.stint.up);
        for (index, way) in &held.stint.work {
            let job = &self.jobs[*index];
            for (step, feature) in self.workshop.cuts(job, way) {
                let Some(machine) = self.machine.filter(|_| features.contains(&feature)) else {
                    continue;
                };
                let member = model.feature(feature.name.as_str())?;
                let cells = model.select(
                    member
                        .cells()
                        .of_dim(3)
                        .air()
                        .ids()
                        .into_iter()
                        .filter(|cell| left.remove(cell)),
                )?;
                let heights = cells
                    .clone()
                    .closure()
                    .of_dim(1)
                    .iter()
                    .map(|edge| up.view().level(&design.frame.local(&edge.point()).into()))
                    .collect::<Vec<_>>();
                let height = heights
                    .iter()
                    .fold(f64::NEG_INFINITY, |most, height| most.max(*height))
                    - step.floor;
                let sizes = [
                    cells.volume(),
                    height.max(self.workshop.slack),
                    step.nose - step.floor,
                ];
                let set = settings(shop, machine, step, sizes, held.fixtures[0].holds);
                let space = |tool: &Tool, what: &str| {
                    design
                        .in_world(tool.feature(&format!("{}: {what}", feature.name), Nature::None))
                };
                let envelopes = [
                    space(&step.envelope, "cutter"),
                    space(&step.holder(up, blank.top(up)), "holder"),
                ];
                let cut = Cut {
                    name: feature.name.clone(),
                    feature: member.id(),
                    volume: sizes[0],
                    depth: set.depth,
                    passes: set.passes,
                    speed: set.speed,
                    rpm: set.rpm,
                    feed: set.feed,
                    force: set.force,
                    time: set.time,
                    envelopes,
                };
                let (method, cutter, diameter) = (
                    shop.methods[step.method].name.clone(),
                    step.cutter.kind.name(),
                    step.cutter.diameter,
                );
                let is_held = operations
                    .last()
                    .is_some_and(|(last, _)| (last.cutter, last.diameter) == (cutter, diameter));
                let joins = |other: &usize| {
                    other == index
                        || [job, &self.jobs[*other]]
                            .iter()
                            .all(|job| job.family == Family::Milling)
                            && self.workshop.are_neighbours(job, &self.jobs[*other])
                };
                if !is_held
                    || !operations
                        .last()
                        .is_some_and(|(last, jobs)| last.method == method && jobs.iter().any(joins))
                {
                    let (number, time) = (
                        first + operations.len(),
                        if is_held {
                            0.0
                        } else {
                            shop.rules.cutter_change
                        },
                    );
                    operations.push((
                        Operation {
                            number,
                            method,
                            cutter,
                            diameter,
                            faces: Vec::new(),
                            cuts: Vec::new(),
                            volume: 0.0,
                            time,
                        },
                        Vec::new(),
                    ));
                }
                let last = operations.len() - 1;
                let (operation, jobs) = &mut operations[last];
                operation.faces.extend(self.machined(job, way, step));
                operation.faces.compact_sort_by(|a, b| a.face.cmp(&b.face));
                operation.faces.dedup();
                (operation.volume, operation.time) =
                    (operation.volume + cut.volume, operation.time + cut.time);
                operation.cuts.push(cut);
                jobs.push(*index);
            }
        }
        Ok(operations)
    }

    fn precedences(&self, members: &[Vec<usize>]) -> Vec<Precedence> {
        let numbers = |job: usize| {
            (1..=members.len()).filter(move |number| members[number - 1].contains(&job))
        };
        let linked = self.links.before.iter().flat_map(|link| {
            numbers(link.second).filter_map(move |after| {
                Some(Precedence {
                    before: numbers(link.first).next_back()?,
                    after,
                    rule: link.rule,
                })
            })
        });
        let routed = (0..self.jobs.len()).flat_map(|job| {
            numbers(job)
                .zip(numbers(job).skip(1))
                .map(|(before, after)| Precedence {
                    before,
                    after,
                    rule: "rough_first",
                })
        });
        let mut all: Vec<Precedence> = linked
            .chain(routed)
            .filter(|pair| pair.before < pair.after)
            .collect();
        all.sort();
        all.dedup();
        all
    }

    /// The features of the plan: the blank, each cut that removes something, and the sheets.
    fn features(&self, model: &Model, setups: &mut Vec<Held>) -> Vec<Feature> {
        let (mut features, mut taken) = (vec![self.workshop.blank_feature()], FxHashSet::default());
        let blank = model
            .feature(features[0].name.as_str())
            .ok()
            .map(|member| member.id());
        for held in setups.iter_mut() {
            held.stint.work.retain(|(job, way)| {
                let before = features.len();
                for (_, cut) in self.workshop.cuts(&self.jobs[*job], way) {
                    let owned =
                        model
                            .feature(cut.name.as_str())
                            .ok()
                            .zip(blank)
                            .map(|(member, blank)| {
                                member.cells().of_dim(3).air().owned_by(blank).ids()
                            });
                    features.extend(
                        (owned
                            .into_iter()
                            .flatten()
                            .filter(|cell| taken.insert(*cell))
                            .count()
                            > 0)
                        .then_some(cut),
                    );
                }
                features.len() > before
            });
        }
        setups.retain(|held| !held.stint.work.is_empty());
        let seats = setups.iter().enumerate().flat_map(|(setup, held)| {
            held.fixtures[0]
                .seats
                .iter()
                .enumerate()
                .map(move |(index, seat)| self.sheet(setup, index, seat))
        });
        features.into_iter().chain(seats).collect()
    }

    pub fn finish(&self, mut model: Model, all: Vec<Held>, memory: Memory) -> Result<Plan> {
        let Workshop { design, shop, .. } = self.workshop;
        let mut held = all.clone();
        let features = self.features(&model, &mut held);
        sync(&mut model, &design.model, &features);
        let blank = model.feature(features[0].name.as_str())?.id();
        let mut left: FxHashSet<CellId> = model
            .solids()
            .owned_by(blank)
            .air()
            .ids()
            .into_iter()
            .collect();
        let (mut setups, mut members) = (Vec::new(), Vec::new());
        for (place, held) in held.iter().enumerate() {
            let (operations, jobs): (Vec<Operation>, Vec<_>) = self
                .operations((&model, &features), held, &mut left, members.len() + 1)?
                .into_iter()
                .unzip();
            members.extend(jobs);
            let mut fixture = held.fixtures[0].clone();
            for (index, (pad, seat)) in fixture.pads.iter_mut().zip(&fixture.seats).enumerate() {
                let Ok(sheet) = model.feature(self.sheet(place, index, seat).name) else {
                    continue;
                };
                let is_workpiece = |side: &Cell| side.is_material() || left.contains(&side.id());
                let touching = sheet
                    .cells()
                    .of_dim(2)
                    .filter(|face| face.sides().iter().flatten().any(is_workpiece));
                // On a face that is slightly askew, a sheet may lie just beside the workpiece and share no cell with it.
                let area = Some(touching.area()).filter(|area| *area >= 0.5 * pad.area);
                (pad.feature, pad.area) = (Some(sheet.id()), area.unwrap_or(pad.area));
            }
            let (up, time) = (
                held.stint.up,
                operations
                    .iter()
                    .map(|operation| operation.time)
                    .sum::<f64>()
                    + shop.rules.setup_time,
            );
            let direction = design
                .frame
                .vector(up.vector().x, up.vector().y, up.vector().z)
                .add_scalar(0.0)
                .into();
            let (machine, alternatives) = (
                self.machine
                    .map(|machine| machine.name.clone())
                    .unwrap_or_default(),
                held.fixtures[1..].to_vec(),
            );
            setups.push(Setup {
                direction,
                machine,
                fixture,
                alternatives,
                operations,
                time,
                up,
                is_placed: held.is_placed,
            });
        }
        let ways: FxHashMap<usize, &Way> = all
            .iter()
            .flat_map(|held| &held.stint.work)
            .map(|(job, way)| (*job, way))
            .collect();
        let unmachinable = self.unmachinable(model.select(left)?, &ways)?;
        let (precedences, routes) = (self.precedences(&members), self.routes(&ways));
        let directions = ways
            .iter()
            .map(|(job, way)| (self.jobs[*job].name.clone(), way.up))
            .collect();
        let (design, shop) = ((*design).clone(), (*shop).clone());
        let mut plan = Plan {
            model,
            blank,
            setups,
            routes,
            precedences,
            unmachinable,
            unfinished: self.unfinished(&ways),
            reasons: BTreeMap::new(),
            design,
            shop,
            memory,
            directions,
        };
        plan.reasons = self.reasons(&plan, &members);
        Ok(plan)
    }

    fn routes(&self, ways: &FxHashMap<usize, &Way>) -> Vec<Route> {
        let Workshop {
            design, shop, part, ..
        } = self.workshop;
        let mut routes = Vec::new();
        for (job, way) in self
            .jobs
            .iter()
            .enumerate()
            .filter_map(|(index, job)| Some((job, ways.get(&index)?)))
        {
            for &face in &job.faces {
                let (wanted, own) = (&design.wanted[face], self.workshop.route(face, job.family));
                let methods = if way
                    .steps
                    .iter()
                    .any(|step| step.cutter.kind == Kind::BallMill)
                {
                    &[way.steps[0].method]
                } else {
                    own
                };
                let methods = methods
                    .iter()
                    .map(|method| shop.methods[*method].name.clone())
                    .collect();
                routes.push(Route {
                    face: wanted.names[0].clone(),
                    surface: part.faces[face].surface.kind(),
                    grade: wanted.grade,
                    roughness: wanted.roughness,
                    methods,
                });
            }
        }
        routes.compact_sort_by(|a, b| a.face.cmp(&b.face));
        routes.dedup_by(|a, b| a.face == b.face);
        routes
    }
}
