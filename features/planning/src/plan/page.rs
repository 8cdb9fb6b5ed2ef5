//! The page that steps through the setups.

use std::path::Path;

use locule_cells::{Feature, FeatureId, Selection};
use locule_exchange::{Export, Format, Layer, Stage};

use super::sync::sync;
use super::{Operation, Plan};
use crate::Result;
use crate::blank::{Blank, cuboid};

/// mm. How much of a jaw is drawn beyond the blank.
const SHOWN: f64 = 10.0;

fn layer(cells: &Selection, colour: Option<FeatureId>, clear: bool) -> Layer {
    Layer {
        cells: cells.ids(),
        colour,
        clear,
    }
}

fn line(operation: &Operation) -> String {
    let names: Vec<&str> = operation.cuts.iter().map(|cut| cut.name.as_str()).collect();
    let Operation {
        number,
        cutter,
        diameter,
        volume,
        time,
        ..
    } = operation;
    format!(
        "{number}. {} · {cutter} Ø{} · {volume:.0} mm³ · {time:.0} s",
        names.join(", "),
        (diameter * 1e3).round() / 1e3
    )
}

impl Plan {
    /// The bodies behind the pads of a setup, 20 mm thick. They are in no model.
    pub fn jaws(&self, setup: usize) -> Vec<Feature> {
        self.bodies(setup, f64::INFINITY)
    }

    fn bodies(&self, setup: usize, margin: f64) -> Vec<Feature> {
        let room = Blank::new(&self.design, self.shop.allowance)
            .bounds
            .padded(margin);
        let seats = self
            .setups
            .get(setup)
            .into_iter()
            .flat_map(|setup| &setup.fixture.seats)
            .enumerate();
        let name = |index: usize| {
            self.design
                .free_name(format!("setup {}: body {}", setup + 1, index + 1))
        };
        seats
            .map(|(index, seat)| {
                self.design
                    .in_world(cuboid(&name(index), &seat.body().intersection(&room)))
            })
            .collect()
    }

    /// Writes the page, whole or not at all. Any other format of [`Export`] gets the last workpiece.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        if Format::of(&path)? != Format::Html {
            return Ok(Export::of(self.workpiece(usize::MAX)).write(path)?);
        }
        let (mut drawn, bodies): (_, Vec<Vec<Feature>>) = (
            self.clone(),
            (0..self.setups.len())
                .map(|setup| self.bodies(setup, SHOWN))
                .collect(),
        );
        let is_drawn = |feature: &&Feature| {
            self.design.model.feature(feature.name.as_str()).is_err() && feature.shape.dim() == 3
        };
        let own = self
            .model
            .features()
            .map(|member| member.definition())
            .filter(is_drawn)
            .chain(bodies.iter().flatten());
        let own: Vec<Feature> = own.cloned().collect();
        let monitor = self.model.monitor();
        monitor.without_panics(|| sync(&mut drawn.model, &self.design.model, &own))?;
        let (model, mut done, mut stages) = (&drawn.model, 0, Vec::new());
        let stage = |title: &str, lines, layers| Stage {
            title: title.into(),
            lines,
            layers,
            up: None,
        };
        let (part, blank) = (model.material(), drawn.workpiece(0));
        let lines = vec![format!(
            "Blank {:.0} mm³, part {:.0} mm³, {} setups",
            blank.volume(),
            part.volume(),
            self.setups.len()
        )];
        stages.push(stage(
            "Blank",
            lines,
            vec![
                layer(&part, None, false),
                layer(&(blank - part.clone()), Some(self.blank), true),
            ],
        ));
        for (place, (setup, bodies)) in self.setups.iter().zip(&bodies).enumerate() {
            let (mut layers, mut left) = (Vec::new(), drawn.workpiece(done));
            for operation in &setup.operations {
                done += operation.cuts.len();
                let after = drawn.workpiece(done);
                layers.push(layer(
                    &(left - after.clone()),
                    Some(operation.cuts[0].feature),
                    true,
                ));
                left = after;
            }
            layers.push(layer(&left, None, false));
            for (body, pad) in bodies
                .iter()
                .zip(&setup.fixture.pads)
                .filter_map(|(body, pad)| Some((model.feature(body.name.as_str()).ok()?, pad)))
            {
                let first = bodies
                    .iter()
                    .zip(&setup.fixture.pads)
                    .find(|other| other.1.role == pad.role)
                    .map_or(body.name(), |other| &other.0.name);
                layers.push(layer(
                    &body.cells().of_dim(3),
                    model.feature(first).ok().map(|member| member.id()),
                    false,
                ));
            }
            let held = format!(
                "{}: {:.0} N, holding {:.0} N",
                setup.fixture.vice, setup.fixture.clamping_force, setup.fixture.holds
            );
            let lines = [held]
                .into_iter()
                .chain(setup.operations.iter().map(line))
                .collect();
            stages.push(Stage {
                up: Some(setup.direction.into()),
                ..stage(
                    &format!("Setup {}: {} up", place + 1, setup.up),
                    lines,
                    layers,
                )
            });
        }
        let lines = self.unmachinable.iter().map(|left| {
            format!(
                "Left: {:.3} mm³, {}{}",
                left.volume,
                left.reason,
                left.within
                    .iter()
                    .map(|job| format!(", in {job}"))
                    .collect::<String>()
            )
        });
        let layers = vec![
            layer(&part, None, false),
            layer(
                &(drawn.workpiece(done) - part.clone()),
                Some(self.blank),
                false,
            ),
        ];
        stages.push(stage("Finished", lines.collect(), layers));
        let shown = model.select(
            stages
                .iter()
                .flat_map(|stage| &stage.layers)
                .flat_map(|layer| layer.cells.iter().copied()),
        )?;
        Ok(stages
            .into_iter()
            .fold(Export::of(shown), Export::stage)
            .write(path)?)
    }
}
