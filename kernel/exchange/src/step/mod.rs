//! STEP files: AP203, AP214 and AP242 in, and AP214 out.

mod assembly;
mod bounded;
mod curves;
mod loops;
mod parametric;
mod pcurves;
mod profiles;
mod entity;
mod solid;
mod strings;
mod surfaces;
mod syntax;
mod units;
mod write;

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use locule_cells::raw::{Brep, Import};
use locule_cells::{Feature, Shape};
use locule_geometry::Frame;
use rayon::prelude::*;

use self::assembly::{Node, Placed};
use self::syntax::Table;
use self::units::Units;
pub(crate) use self::write::write;
use crate::Result;
use crate::error::guarded;

/// One occurrence of a product in a file's assembly.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Component {
    /// The product's name.
    pub name: String,
    /// A name that nothing else in the file has: those from below the root down to it, joined by `/`. Repeats
    /// are numbered, as in `bracket/bolt (2)`.
    pub path: String,
    /// Where it is in the world.
    pub frame: Frame,
    /// The paths of its own solids.
    pub solids: Vec<String>,
    /// The components in it.
    pub children: Vec<Component>,
}

/// The solids of a STEP file, in millimetres and in their places.
///
/// Wires, loose surfaces, construction geometry and annotations are skipped.
#[derive(Clone, Debug)]
pub struct StepFile {
    file: Option<PathBuf>,
    schema: String,
    unit: String,
    roots: Vec<Component>,
    /// In the order of the assembly, so that those of one component follow each other.
    solids: Vec<(Arc<Brep>, Frame)>,
    /// By path, the solids of each component and each solid.
    ranges: HashMap<String, std::ops::Range<usize>>,
    names: Arc<BTreeMap<u32, String>>,
}

/// A solid's entity and the bits of its unit of length.
type Key = (u32, u64);

fn key(placed: &Placed) -> Key {
    (placed.solid.id, placed.units.length.to_bits())
}

fn gather<'n, 'a>(node: &'n Node<'a>, solids: &mut Vec<&'n Placed<'a>>) {
    solids.extend(&node.solids);
    node.children.iter().for_each(|child| gather(child, solids));
}

/// Gives paths to the nodes, and files their solids.
struct Filer<'a> {
    file: &'a mut StepFile,
    solids: BTreeMap<Key, (Option<String>, Arc<Brep>)>,
    repeats: HashMap<String, usize>,
}

impl Filer<'_> {
    fn path(&mut self, prefix: &str, name: &str) -> String {
        let plain = format!("{prefix}{}", name.chars().take(200).collect::<String>());
        let (mut path, count) = (
            plain.clone(),
            self.repeats.entry(plain.clone()).or_insert(1),
        );
        while self.file.ranges.contains_key(&path) {
            *count += 1;
            path = format!("{plain} ({count})");
        }
        let next = self.file.solids.len();
        self.file.ranges.insert(path.clone(), next..next + 1);
        path
    }

    fn component(&mut self, node: Node, prefix: &str, is_sole_root: bool) -> Component {
        let (path, first) = (self.path(prefix, &node.name), self.file.solids.len());
        let prefix = format!("{path}/");
        let mut solids = Vec::new();
        for placed in &node.solids {
            let (name, brep) = self.solids[&key(placed)].clone();
            solids.push(self.path(
                &prefix,
                &name.unwrap_or_else(|| format!("#{}", placed.solid.id)),
            ));
            self.file.solids.push((brep, placed.frame));
        }
        let prefix = if is_sole_root { "" } else { &prefix };
        let children = node
            .children
            .into_iter()
            .map(|child| self.component(child, prefix, false))
            .collect();
        self.file
            .ranges
            .insert(path.clone(), first..self.file.solids.len());
        Component {
            name: node.name,
            path,
            frame: node.frame,
            solids,
            children,
        }
    }
}

impl StepFile {
    /// Reads a file, or standard input if `path` is `-`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Ok(Self::parse(crate::read_bytes(path)?)?.stored_at(path))
    }

    /// Notes the file that it came from, so that a scene can name that.
    #[doc(hidden)]
    pub fn stored_at(self, path: &Path) -> Self {
        Self {
            file: std::path::absolute(path)
                .ok()
                .filter(|_| path != Path::new("-")),
            ..self
        }
    }

    /// Whether `bytes` begin as a STEP file does.
    pub(crate) fn is_step(bytes: &[u8]) -> bool {
        crate::text::narrowed(&bytes[..bytes.len().min(1 << 16)])
            .is_ok_and(|bytes| syntax::is_step(&bytes))
    }

    /// Reads the content of a file. Its solids are read in parallel.
    pub fn parse(bytes: impl AsRef<[u8]>) -> Result<Self> {
        Self::parse_slice(bytes.as_ref())
    }

    /// The body of `parse`, kept apart so that it is not compiled again for each caller's type.
    fn parse_slice(bytes: &[u8]) -> Result<Self> {
        if bytes.len() as u64 > crate::LARGEST_FILE {
            return Err(crate::Error::TooLarge);
        }
        guarded(|| "a STEP file".into(), || Self::from_bytes(bytes))
    }

    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let table = Table::parse(&crate::text::narrowed(bytes)?)?;
        let (roots, mut placed) = (assembly::roots(&table)?, Vec::new());
        roots.iter().for_each(|root| gather(root, &mut placed));
        let unit = placed
            .first()
            .map_or(Units::USUAL, |placed| placed.units)
            .name();
        let distinct: BTreeMap<Key, &Placed> = placed
            .into_iter()
            .map(|placed| (key(placed), placed))
            .collect();
        let read = |placed: &Placed| {
            let subject = || format!("the solid #{}", placed.solid.id);
            guarded(subject, || solid::read(placed.solid, placed.units))
        };
        let (mut names, mut solids) = (BTreeMap::new(), BTreeMap::new());
        for (key, solid) in distinct
            .into_par_iter()
            .map(|(key, placed)| (key, read(placed)))
            .collect::<Vec<_>>()
        {
            let solid = solid?;
            names.extend(solid.face_names);
            solids.insert(key, (solid.name, Arc::new(solid.brep)));
        }
        let schema = table
            .schema()
            .and_then(|schema| Some(schema.arguments::<1>().ok()?[0].list().ok()?.next()?.text()));
        let schema = schema
            .unwrap_or_default()
            .split([' ', '{'])
            .next()
            .unwrap_or_default()
            .to_uppercase();
        let (ranges, names) = (HashMap::new(), Arc::new(names));
        let mut file = Self {
            file: None,
            schema,
            unit,
            roots: Vec::new(),
            solids: Vec::new(),
            ranges,
            names,
        };
        let (mut filer, sole) = (
            Filer {
                file: &mut file,
                solids,
                repeats: HashMap::new(),
            },
            roots.len() == 1,
        );
        file.roots = roots
            .into_iter()
            .map(|root| filer.component(root, "", sole))
            .collect();
        Ok(file)
    }

    /// The schema that it declares, such as `AUTOMOTIVE_DESIGN`.
    pub fn schema(&self) -> &str {
        &self.schema
    }

    /// The unit of length that its first solid was given in, such as `mm` or `inch`.
    pub fn unit(&self) -> &str {
        &self.unit
    }

    /// The products that are in no other, each with all that is in it.
    pub fn assembly(&self) -> &[Component] {
        &self.roots
    }

    /// How many solids it has, each occurrence counted.
    pub fn solid_count(&self) -> usize {
        self.solids.len()
    }

    /// The sum of the volumes of its solids.
    pub fn volume(&self) -> f64 {
        self.solids
            .iter()
            .fold(0.0, |sum, solid| sum + solid.0.volume)
    }

    /// The sum of the areas of its solids.
    pub fn area(&self) -> f64 {
        self.solids
            .iter()
            .fold(0.0, |sum, solid| sum + solid.0.area)
    }

    /// The farthest that an edge or a vertex is from a face that it bounds, after healing.
    pub fn gap(&self) -> f64 {
        self.solids
            .iter()
            .fold(0.0, |gap, solid| gap.max(solid.0.gap))
    }

    /// How many faces lie on each kind of surface.
    pub fn surfaces(&self) -> BTreeMap<&'static str, usize> {
        let mut counts = BTreeMap::new();
        self.solids
            .iter()
            .flat_map(|solid| solid.0.surfaces())
            .for_each(|surface| *counts.entry(surface.kind()).or_default() += 1);
        counts
    }

    fn import(&self, solids: &[(Arc<Brep>, Frame)], part: Option<&str>) -> Shape {
        let (names, file) = (Some(self.names.clone()), self.file.clone());
        Shape::Imported(
            Import {
                solids: solids.to_vec(),
                names,
                file,
                part: part.map(str::to_owned),
            }
            .into(),
        )
    }

    /// The union of all its solids.
    pub fn shape(&self) -> Shape {
        self.import(&self.solids, None)
    }

    /// The solid with this path, or the union of all those in the [`Component`] with it.
    pub fn shape_of(&self, path: &str) -> Option<Shape> {
        Some(self.import(&self.solids[self.ranges.get(path)?.clone()], Some(path)))
    }

    fn features(&self, paths: impl Fn(&Component) -> &[String]) -> Vec<Feature> {
        let (mut features, mut pending): (_, Vec<&Component>) =
            (Vec::new(), self.roots.iter().rev().collect());
        while let Some(component) = pending.pop() {
            features.extend(
                paths(component)
                    .iter()
                    .filter_map(|path| Some(Feature::add(path, self.shape_of(path)?))),
            );
            pending.extend(component.children.iter().rev());
        }
        features
    }

    /// A feature that adds material for each solid, named by its path.
    pub fn solids(&self) -> Vec<Feature> {
        self.features(|component| &component.solids)
    }

    /// A feature that adds material for each part, named by its path. The model of these has the assembly's
    /// interferences and contacts as its interactions. A solid that an assembly holds itself is a part too.
    pub fn parts(&self) -> Vec<Feature> {
        self.features(|component| {
            match component.children.is_empty() && !component.solids.is_empty() {
                true => std::slice::from_ref(&component.path),
                false => &component.solids,
            }
        })
    }
}
