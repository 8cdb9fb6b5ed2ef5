//! STEP files: AP203, AP214 and AP242 in, and AP214 out.

mod archive;
mod assembly;
mod bounded;
mod colour;
mod curves;
mod documents;
mod entity;
mod external;
mod face_names;
mod filer;
mod folder;
mod loops;
mod mirror;
mod options;
mod parametric;
mod pcurves;
mod placement;
mod profiles;
mod scanner;
mod sewing;
mod sheets;
mod short_names;
mod solid;
mod sources;
mod strings;
mod structure;
mod style;
mod surfaces;
mod syntax;
mod units;
mod unpack;
mod write;

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use locule_cells::raw::{Brep, Import};
use locule_cells::{Feature, Shape};
use locule_geometry::Frame;
use rayon::prelude::*;

use self::assembly::{Node, Placed};
use self::face_names::FaceNames;
use self::filer::Filer;
pub use self::options::{Skipped, StepOptions};
use self::sources::{Source, Sources};

use self::style::Styles;
pub(crate) use self::write::{Part, Solid, UNDATED, time_stamp, write};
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
    /// The factor by which it is larger than its product, which is usually 1.
    pub scale: f64,
    /// Whether it is the mirror image of its product, whose y then runs against that of `frame`.
    pub is_mirrored: bool,
    /// The paths of its own solids.
    pub solids: Vec<String>,
    /// The paths of its own sheets.
    pub sheets: Vec<String>,
    /// The components in it.
    pub children: Vec<Component>,
}

/// The solids and the sheets of a STEP file, in millimetres and in their places.
///
/// Geometry that is not read, such as a wireframe, is listed as [`skipped`](Self::skipped).
#[derive(Clone, Debug)]
pub struct StepFile {
    file: Option<PathBuf>,
    schema: String,
    unit: String,
    roots: Vec<Component>,
    /// In the order of the assembly, so that those of one component follow each other.
    /// The sheets are among them.
    solids: Vec<(Arc<Brep>, Frame)>,
    /// By its place among those: what to say of each sheet if a shape goes without it.
    sheet_notes: BTreeMap<usize, Skipped>,
    /// Whether it was read with [`StepOptions::surfaces`].
    has_surfaces: bool,
    /// For each solid, the index of the file that it is from.
    sources: Vec<usize>,
    /// In the order of the assembly too.
    skipped: Vec<Skipped>,
    /// Whether the file would have been refused, but for [`StepOptions::keep_going`].
    has_faults: bool,
    /// By the path of each component and each solid.
    contents: HashMap<String, Contents>,
    names: FaceNames,
    referenced: Vec<PathBuf>,
}

/// The places of what is under one path, in the lists of a [`StepFile`].
#[derive(Clone, Debug, Default)]
struct Contents {
    solids: Range<usize>,
    skipped: Range<usize>,
}

/// Instances with the same key share a body: its file and its entity, the bits of its scaled unit
/// of length and of its unit of angle, and whether it is mirrored.
type Key = (usize, u32, [u64; 2], bool);

fn key(placed: &Placed) -> Key {
    let units = [
        placed.units.length * placed.placement.scale,
        placed.units.angle,
    ];
    let (solid, is_mirrored) = (placed.solid, placed.placement.is_mirrored());
    (
        solid.table.source,
        solid.id,
        units.map(f64::to_bits),
        is_mirrored,
    )
}

/// A body that has been read, which its instances share.
#[derive(Clone)]
struct Body {
    name: Option<String>,
    brep: Arc<Brep>,
}

/// Each distinct body, or why it was refused.
type Bodies = BTreeMap<Key, Result<Body, String>>;

fn gather<'n, 'a>(node: &'n Node<'a>, solids: &mut Vec<&'n Placed<'a>>) {
    solids.extend(&node.solids);
    node.children.iter().for_each(|child| gather(child, solids));
}

/// The one place where a body is read. It gets the size and the handedness of its instance before
/// it is healed, so that its gap is measured as it will be used.
fn read_body(placed: &Placed) -> Result<solid::Solid> {
    let mut units = placed.units;
    units.length *= placed.placement.scale;
    let subject = || format!("the solid #{}", placed.solid.number());
    guarded(subject, || {
        solid::read(placed.solid, units, placed.placement.is_mirrored())
    })
}

/// Reads each distinct body once, in parallel. One that the options let it skip has its reason.
fn read_bodies(
    placed: Vec<&Placed>,
    mut names: Vec<BTreeMap<u32, String>>,
    sources: &[Source],
    options: &StepOptions,
) -> Result<(Bodies, FaceNames)> {
    let distinct: BTreeMap<Key, &Placed> = placed
        .into_iter()
        .map(|placed| (key(placed), placed))
        .collect();
    let read = distinct
        .into_par_iter()
        .map(|(key, placed)| (key, read_body(placed)));
    let mut bodies = BTreeMap::new();
    for (key, outcome) in read.collect::<Vec<_>>() {
        let source = &sources[key.0];
        let body = match outcome {
            Ok(solid) => {
                names[key.0].extend(solid.face_names);
                let brep = Arc::new(solid.brep);
                Ok(Body {
                    name: solid.name,
                    brep,
                })
            }
            // Once a file has asked for too much work, sound bodies fail too.
            Err(error) if options.tolerates(&error) && source.table.affords(0) => {
                Err(error.to_string())
            }
            Err(error) if key.0 + 1 == sources.len() => return Err(error),
            Err(error) => return Err(error.in_referenced_file(&source.name)),
        };
        bodies.insert(key, body);
    }
    Ok((bodies, FaceNames::new(sources, names)))
}

impl StepFile {
    /// Reads a file, or standard input if `path` is `-`, and the files in its folder that it refers
    /// to. Any of them may be packed with gzip or zip.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, &StepOptions::new())
    }

    /// The same as [`read`](Self::read), with options.
    pub fn read_with(path: impl AsRef<Path>, options: &StepOptions) -> Result<Self> {
        let path = path.as_ref();
        Self::parse_at(&crate::read_bytes(path)?, path, options)
    }

    /// Reads `bytes` as the content of the file at `path`, or of no file if that is `-`.
    #[doc(hidden)]
    pub fn parse_at(bytes: &[u8], path: &Path, options: &StepOptions) -> Result<Self> {
        if bytes.len() as u64 > crate::LARGEST_FILE {
            return Err(crate::Error::TooLarge);
        }
        let given = (path != Path::new("-")).then_some(path);
        let file = guarded(
            || "a STEP file".into(),
            || Self::from_bytes(bytes, given, options),
        )?;
        Ok(file.stored_at(path))
    }

    /// Content that [`parse`](Self::parse) reads as [`read`](Self::read) does the file at `path`.
    /// If that refers to others, it is a zip archive of them all.
    #[doc(hidden)]
    pub fn self_contained(path: &Path) -> Result<Vec<u8>> {
        guarded(|| "a STEP file".into(), || sources::self_contained(path))
    }

    /// The other files on disk that were read with it.
    #[doc(hidden)]
    pub fn referenced_files(&self) -> &[PathBuf] {
        &self.referenced
    }

    /// Whether the ending of `path` is one that STEP files have, packed or not.
    #[doc(hidden)]
    pub fn is_named(path: impl AsRef<Path>) -> bool {
        let name = path.as_ref().to_string_lossy().to_lowercase();
        let name = name
            .strip_suffix(".gz")
            .or(name.strip_suffix(".zip"))
            .unwrap_or(&name);
        let endings = [".step", ".stp", ".p21", ".stpz", ".stepz"];
        endings.iter().any(|ending| name.ends_with(ending))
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

    /// Whether `bytes` begin as a gzip or a zip archive does.
    pub(crate) fn is_packed(bytes: &[u8]) -> bool {
        archive::is_gzip(bytes) || archive::is_zip(bytes)
    }

    /// Reads the content of a file. Its solids are read in parallel. It has no folder, so a product
    /// in another file is skipped, unless the content is a zip archive that has that file too.
    pub fn parse(bytes: impl AsRef<[u8]>) -> Result<Self> {
        Self::parse_with(bytes, &StepOptions::new())
    }

    /// The same as [`parse`](Self::parse), with options.
    pub fn parse_with(bytes: impl AsRef<[u8]>, options: &StepOptions) -> Result<Self> {
        Self::parse_at(bytes.as_ref(), Path::new("-"), options)
    }

    fn from_bytes(bytes: &[u8], given: Option<&Path>, options: &StepOptions) -> Result<Self> {
        let Sources { files, opened, .. } = Sources::load(bytes, given, options)?;
        let (main, others) = files.split_last().expect("the main file is loaded");
        let mut roots = external::roots(main, others, options)?;
        let units = sheets::first_units(&roots);
        let (names, mut placed) = (sewing::read(&mut roots, &files, options)?, Vec::new());
        roots.iter().for_each(|root| gather(root, &mut placed));

        let (bodies, names) = read_bodies(placed, names, &files, options)?;
        let mut file = Self {
            file: None,
            schema: main.table.schema_name(),
            unit: units.name(),
            roots: Vec::new(),
            solids: Vec::new(),
            sheet_notes: BTreeMap::new(),
            has_surfaces: options.surfaces,
            sources: Vec::new(),
            skipped: Vec::new(),
            has_faults: false,
            contents: HashMap::new(),
            names,
            referenced: opened,
        };
        let mut filer = Filer {
            file: &mut file,
            given,
            sources: &files,
            bodies,
            repeats: HashMap::new(),
            styles: files.iter().map(|file| Styles::read(&file.table)).collect(),
        };
        let is_sole_root = roots.len() == 1;
        for root in roots {
            let component = filer.component(root, "", is_sole_root);
            filer.file.roots.push(component);
        }
        filer.skip_unread_styles();
        Ok(file)
    }

    /// The bodies and the products that were not read, in the order of the assembly.
    pub fn skipped(&self) -> &[Skipped] {
        &self.skipped
    }

    /// The places among [`skipped`](Self::skipped) of what is at or under `part`, or of all.
    #[doc(hidden)]
    pub fn skipped_range(&self, part: Option<&str>) -> Range<usize> {
        match part {
            Some(path) => self
                .contents
                .get(path)
                .map_or(0..0, |own| own.skipped.clone()),
            None => 0..self.skipped.len(),
        }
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
        self.solids.len() - self.sheet_count()
    }

    /// The sum of the volumes of its solids.
    pub fn volume(&self) -> f64 {
        self.solids
            .iter()
            .fold(0.0, |sum, solid| sum + solid.0.volume)
    }

    /// The sum of the areas of its solids.
    pub fn area(&self) -> f64 {
        self.area_of(false)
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

    fn import(&self, solids: Range<usize>, part: Option<&str>) -> Shape {
        let chosen = self.of_highest_dimension(solids);
        let sources: Vec<usize> = chosen.iter().map(|index| self.sources[*index]).collect();
        let names = Some(self.names.of(&sources));
        let file = self.file.clone();
        Shape::Imported(
            Import {
                solids: chosen
                    .iter()
                    .map(|index| self.solids[*index].clone())
                    .collect(),
                names,
                file,
                part: part.map(str::to_owned),
                keep_going: self.has_faults,
                surfaces: self.has_surfaces,
            }
            .into(),
        )
    }

    /// The union of all its solids or, if it has none, of its sheets.
    pub fn shape(&self) -> Shape {
        self.import(0..self.solids.len(), None)
    }

    /// The solid or the sheet with this path, or the union of the solids in the [`Component`] with
    /// it. A component that has only sheets gives those.
    pub fn shape_of(&self, path: &str) -> Option<Shape> {
        Some(self.import(self.contents.get(path)?.solids.clone(), Some(path)))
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
    /// After the parts come the [`sheets`](Self::sheets).
    pub fn parts(&self) -> Vec<Feature> {
        let mut parts = self.features(|component| {
            match component.children.is_empty() && !component.solids.is_empty() {
                true => std::slice::from_ref(&component.path),
                false => &component.solids,
            }
        });
        parts.extend(self.sheets());
        parts
    }
}
