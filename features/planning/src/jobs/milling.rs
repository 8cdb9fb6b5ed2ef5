//! End milling: what a disc sweeps within a volume's outline, down to its floor.

use locule_geometry::planar::{Circle, Vector2, extent, rectangle};
use locule_recognition::raw::{On, Role, Segment, Tool};

use super::{CLEAR, Family, Hindrance, Job, PAST, Refusal, Region, Step, Way, Ways, Workshop};
use crate::blank::Direction;
use crate::shop::{Cutter, Kind};
use crate::tolerance::{ALIGNED, SAME_AREA};

/// A cutter takes the bulk if it clears this part of what the finest does.
const BULK: f64 = 0.75;
/// One cutter does a whole job if it is at least this part of the size that would take the bulk.
const WORTH_KEEPING: f64 = 0.24;

/// A volume as a cutter sees it from above.
struct Site {
    up: Direction,
    floor: f64,
    /// What is to be cleared. It is known to be free of the part.
    base: Region,
    /// Whether walls go all the way around it, and whether the rest of the part's box counts as material.
    is_closed: bool,
    is_alone: bool,
    /// The area of the volume that is hidden from this direction.
    shaded: f64,
}

pub(super) fn prism(up: Direction, mut region: Region, range: [f64; 2]) -> Tool {
    let islands = region.loops.split_off(1);
    Tool {
        islands,
        ..Tool::new(up.view(), region.loops.remove(0), range)
    }
}

impl Workshop<'_> {
    fn hull(&self, up: Direction) -> Region {
        Region::within(up.outline(&self.blank.hull))
    }

    fn site(&self, job: &Job, tool: &Tool, up: Direction) -> Option<Site> {
        let (view, rise) = (up.view(), tool.sweep.frame.z.dot(&up.vector()));
        (rise.abs() >= ALIGNED.cos() && self.is_open(tool, up)).then_some(())?;
        let floor = up.heights(&tool.bounds())[0].max(up.heights(&self.blank.hull)[0]);
        let is_roof = |face: &usize| {
            matches!(
                view.role(&self.part.faces[*face], self.slack),
                Some(Role::Floor(1, _))
            )
        };
        (!job.faces.iter().any(is_roof)).then_some(())?;
        let moved = |spot: &Vector2| view.spot(&tool.sweep.point(spot, 0.0));
        let side = |side: &Segment| {
            let arc = side.arc.map(|(circle, sweep)| {
                (
                    Circle {
                        centre: moved(&circle.centre),
                        ..circle
                    },
                    sweep * rise.signum(),
                )
            });
            Segment {
                from: moved(&side.from),
                to: moved(&side.to),
                arc,
                tag: side.tag,
            }
        };
        let mut base = if tool.sweep.is_turned {
            let is_square =
                |side: &Segment| side.arc.is_none() && side.normal(0.0).amin() <= ALIGNED;
            let circle = |radius: f64| {
                Circle {
                    centre: view.spot(&tool.sweep.frame.origin),
                    radius,
                }
                .outline(On::Wall(0))
            };
            let [inner, outer] = extent(&tool.outline, &Vector2::x());
            (tool.is_ring() && inner > self.slack && tool.outline.iter().all(is_square))
                .then(|| Region::within(circle(outer)).with_hole(circle(inner)))?
        } else {
            let outline = Region::within(tool.outline.iter().map(side).collect());
            tool.islands.iter().fold(outline, |base, island| {
                base.with_hole(island.iter().map(side).collect())
            })
        };
        let is_walled = base.segments().all(|side| matches!(side.tag, On::Wall(_)));
        // Bosses and blends stand in some volumes, and then only what the cutter sees is free.
        let is_free = self.obstacles.is_clear(
            &prism(
                up,
                base.clone(),
                [floor, self.blank.top(up) + self.part.size],
            ),
            &[],
        );
        let is_alone = is_free && base.segments().all(|side| side.tag != On::VirtualFace);
        let (hull, whole) = (self.hull(up), base.area());
        let within = if is_free {
            None
        } else {
            base.intersection(&hull, self.slack)
        };
        let standing = self.shadows(up, floor).filter(|_| !is_free);
        let regions: Vec<&Region> = [&base, &hull]
            .into_iter()
            .chain(standing.map(|shadow| &shadow.region))
            .collect();
        base = Region::combine(&regions, self.slack, |has| {
            has(1) && !(2..regions.len()).any(has)
        })?;
        let shaded = within.map_or(0.0, |within| within.area() - base.area());
        (base.area() > 0.0).then(|| Site {
            up,
            floor,
            is_closed: is_walled && base.area() >= whole * (1.0 - SAME_AREA),
            base,
            is_alone,
            shaded,
        })
    }

    /// Where a cutter of this `radius` may be while it clears a site.
    fn room(&self, site: &Site, radius: f64) -> Option<Region> {
        if site.is_closed {
            return Some(site.base.clone());
        }
        let (hull, own) = (self.hull(site.up), site.base.bounds());
        let outer = hull.bounds();
        let margin = |axis: usize, end: usize| {
            radius
                * if (own[axis][end] - outer[axis][end]).abs() <= self.slack || !site.is_alone {
                    CLEAR
                } else {
                    PAST
                }
        };
        let [x, y] = [0, 1].map(|axis| {
            [
                own[axis][0] - margin(axis, 0),
                own[axis][1] + margin(axis, 1),
            ]
        });
        let window = Region::within(rectangle(x, y, On::Stock));
        let shadows = self
            .shadows(site.up, site.floor)
            .map(|shadow| &shadow.region)
            .filter(|_| !site.is_alone);
        let regions: Vec<&Region> = [&window, &site.base]
            .into_iter()
            .chain(site.is_alone.then_some(&hull))
            .chain(shadows)
            .collect();
        Region::combine(&regions, self.slack, |has| {
            has(1) || !(2..regions.len()).any(has)
        })
    }

    /// The pieces that a cutter sweeps while it leaves `stock` on the walls, and the area of the site that they clear.
    fn sweep(&self, site: &Site, cutter: &Cutter, stock: f64) -> (Vec<Region>, f64) {
        let swept = self
            .room(site, cutter.radius() + stock)
            .and_then(|room| room.swept(cutter.radius(), stock, On::VirtualFace, self.slack));
        let gain = |piece: &Region| {
            if site.is_closed {
                Some(piece.area())
            } else {
                site.base
                    .intersection(piece, self.slack)
                    .map(|both| both.area())
            }
        };
        let pieces = swept
            .into_iter()
            .flat_map(Region::components)
            .filter_map(|piece| Some((gain(&piece)?, piece)));
        let (gains, pieces): (Vec<f64>, _) = pieces
            .filter(|(gain, _)| *gain > SAME_AREA * site.base.area())
            .unzip();
        (pieces, gains.iter().sum())
    }

    /// The one or two cutters that clear most of a site down to `floor`, and the area that they clear.
    fn cutters(
        &self,
        job: &Job,
        site: &Site,
        floor: f64,
        only: Option<&Cutter>,
    ) -> Option<(Vec<&Cutter>, f64)> {
        let is_usable = |cutter: &&Cutter| {
            cutter.reach() >= self.blank.top(site.up) - floor
                && !self.is_banned(job, site.up, cutter.diameter)
                && only.is_none_or(|only| only == *cutter)
        };
        let usable: Vec<&Cutter> = self.shop.cutters(Kind::EndMill).filter(is_usable).collect();
        let (finest, widest) = (
            *usable.last()?,
            8.0 * site.base.area() / site.base.perimeter(),
        );
        let (most, mut bulk) = (
            Some(self.sweep(site, finest, 0.0).1).filter(|gain| *gain > 0.0)?,
            None::<&Cutter>,
        );
        let is_whole = most >= site.base.area() * (1.0 - SAME_AREA);
        for cutter in usable
            .into_iter()
            .filter(|cutter| cutter.diameter <= widest || *cutter == finest)
        {
            if bulk.is_some() && !is_whole && cutter != finest {
                continue;
            }
            let gain = if cutter == finest {
                most
            } else {
                self.sweep(site, cutter, 0.0).1
            };
            if gain >= most * (1.0 - SAME_AREA) {
                let bulk = bulk.filter(|bulk| cutter.diameter < WORTH_KEEPING * bulk.diameter);
                return Some((bulk.into_iter().chain([cutter]).collect(), gain));
            }
            bulk = bulk.or((gain >= BULK * most).then_some(cutter));
        }
        None
    }

    /// The way that mills a site down to `floor`, which may be above its own.
    fn milled(&self, job: &Job, site: &Site, floor: f64, only: Option<&Cutter>) -> Option<Way> {
        let (up, top) = (site.up, self.blank.top(site.up));
        let (cutters, gain) = self.cutters(job, site, floor, only)?;
        let is_floor = |face: &usize| {
            matches!(
                up.view().role(&self.part.faces[*face], self.slack),
                Some(Role::Floor(..))
            )
        };
        let (floors, walls): (Vec<usize>, Vec<usize>) =
            job.faces.iter().partition(|face| is_floor(face));
        let (walls, floors) = (
            self.longest(walls, Family::Milling),
            self.longest(floors, Family::Milling),
        );
        let (route, last) = (
            if walls.len() >= floors.len() {
                &walls
            } else {
                &floors
            },
            cutters[cutters.len() - 1],
        );
        let passes = cutters
            .iter()
            .map(|cutter| (0, *cutter))
            .chain((1..route.len()).map(|done| (done, last)));
        let (blank, mut steps) = (Region::within(up.outline(&self.blank.bounds)), Vec::new());
        for (done, cutter) in passes {
            let (method, floor) = (*route.get(done)?, floor + self.stock(&floors, done + 1));
            for piece in self
                .sweep(site, cutter, self.stock(&walls, done + 1))
                .0
                .into_iter()
                .filter(|_| floor < top - self.slack)
            {
                let within = if site.is_closed {
                    piece.clone()
                } else {
                    piece.intersection(&blank, self.slack)?
                };
                let (cuts, envelope) = (
                    within
                        .components()
                        .into_iter()
                        .map(|cut| prism(up, cut, [floor, top])),
                    prism(up, piece, [floor, top]),
                );
                steps.extend(cuts.map(|cut| Step {
                    method,
                    cutter: cutter.clone(),
                    cut,
                    envelope: envelope.clone(),
                    floor,
                    nose: top,
                }));
            }
        }
        let brim = up.heights(&self.blank.hull)[1];
        let left = (site.base.area() + site.shaded) * (brim - site.floor) - gain * (brim - floor);
        Some(Way {
            up,
            steps,
            left,
            is_short: floor > site.floor + self.slack,
            is_shaded: site.shaded > 0.0,
            cost: (top - floor) / last.diameter,
            needs: Vec::new(),
        })
    }

    /// The best way that goes no lower than `lowest`, and leaves the vice something to hold.
    fn deepest(&self, job: &Job, site: &Site, lowest: f64) -> Option<Way> {
        let (top, brim) = (
            self.blank.top(site.up),
            site.up.heights(&self.blank.hull)[1],
        );
        let whole = self.milled(job, site, lowest, None);
        let is_good = |way: &Way| {
            way.left
                <= site.shaded * (brim - site.floor)
                    + site.base.area() * (lowest - site.floor + (1.0 - BULK) * (brim - lowest))
        };
        let floors = self
            .shop
            .cutters(Kind::EndMill)
            .map(|cutter| top - cutter.reach())
            .filter(|floor| lowest < *floor && *floor < brim);
        let shorter = floors
            .filter(|_| !whole.as_ref().is_some_and(is_good))
            .filter_map(|floor| self.milled(job, site, floor, None));
        let best = shorter
            .collect::<Vec<_>>()
            .into_iter()
            .chain(whole)
            .min_by(|a, b| a.left.total_cmp(&b.left))?;
        let [bottom, _] = site.up.heights(&self.blank.hull);
        let middle = 0.5 * (bottom + brim);
        if self.clamp_axes(&best).next().is_some() || lowest >= middle {
            Some(best)
        } else {
            self.deepest(job, site, middle)
        }
    }

    pub(super) fn mill(&self, job: &Job) -> Ways {
        let mut ways = Ways::default();
        let sites: Vec<Site> = job
            .sweeps
            .iter()
            .flat_map(|tool| Direction::all().filter_map(|up| self.site(job, tool, up)))
            .collect();
        for site in &sites {
            match self.deepest(job, site, site.floor) {
                Some(way) => ways.open.push(way),
                None => ways.refused.push(Refusal {
                    up: site.up,
                    rule: "cutters",
                    hindrance: Hindrance::TooDeep,
                    why: "no end mill that fits reaches it".into(),
                }),
            }
        }
        ways.open.extend(self.surfaced(job));
        let best = ways
            .open
            .iter()
            .min_by(|a, b| a.left.total_cmp(&b.left))
            .filter(|best| best.is_short);
        if let Some(best) =
            best.filter(|best| ways.open.iter().any(|way| way.up == best.up.opposite()))
        {
            let half = |site: &Site| {
                self.deepest(
                    job,
                    site,
                    site.up.heights(&self.blank.hull).iter().sum::<f64>() / 2.0,
                )
            };
            let halves: Vec<Way> = sites
                .iter()
                .filter(|site| site.up.axis == best.up.axis)
                .take(2)
                .filter_map(half)
                .collect();
            if halves.len() == 2 && halves[0].up != halves[1].up {
                (ways.open, ways.are_halves) = (halves, true);
            }
        }
        ways
    }

    /// A way of `job` again with another cutter alone, if that leaves no more.
    pub fn with_cutter(&self, job: &Job, way: &Way, cutter: &Cutter) -> Option<Way> {
        let site = job
            .sweeps
            .iter()
            .find_map(|tool| self.site(job, tool, way.up))
            .filter(|_| {
                !way.is_short && job.family == Family::Milling && cutter.kind == Kind::EndMill
            })?;
        let margin = SAME_AREA * site.base.area() * self.blank.size().max();
        let is_fair = way.steps.iter().all(|step| {
            step.cutter.kind == Kind::EndMill
                && cutter.diameter >= WORTH_KEEPING * step.cutter.diameter
        });
        self.milled(job, &site, site.floor, Some(cutter))
            .filter(|other| is_fair && other.left <= way.left + margin)
    }
}
