//! Gathers the files of one reading: unpacks the first, and loads those that it refers to.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use super::archive::{self, ROOT, Zip};
use super::assembly::{self, Node};
use super::documents::Documents;
use super::entity::Entity;
use super::folder::{Folder, resolve};
use super::syntax::Table;
use super::unpack::{main_file, parse};
use super::{StepFile, StepOptions};
use crate::{Error, LARGEST_FILE, Result};

/// The longest chain of files that each refer to the next.
const DEEPEST: usize = 16;

/// The most files in one reading.
const MOST_FILES: usize = 20_000;

/// What became of a reference to another file.
#[derive(Clone)]
pub(super) enum Link {
    /// It is the source with this index.
    Loaded(usize),
    /// There is no such STEP file to be had, for this reason.
    Absent(String),
    /// It was refused for this reason, and the options say to go on.
    Refused(String),
}

/// One STEP file.
pub(super) struct Source {
    /// Its name in the folder.
    pub name: String,
    pub table: Table,
    /// By product definition: what became of the files that it names.
    pub links: BTreeMap<u32, Vec<Link>>,
}

pub(super) struct Sources {
    /// Each file comes after those that it refers to, so the one that was asked for is last.
    pub files: Vec<Source>,
    /// The other files on disk that were read.
    pub opened: Vec<PathBuf>,
    /// The names in the folder by which other files were read.
    pub names: BTreeSet<String>,
}

struct Loader<'a> {
    folder: Folder<'a>,
    options: &'a StepOptions,
    files: Vec<Source>,
    /// By name in the folder.
    known: HashMap<String, Link>,
    /// The names of the files that lead to the one that is being loaded.
    trail: Vec<String>,
    /// How many more bytes may be read, once unpacked.
    allowance: u64,
}

impl Loader<'_> {
    /// Adds a file after those that it refers to, and returns its index.
    fn add(&mut self, name: &str, mut table: Table) -> Result<usize> {
        self.trail.push(name.to_owned());
        let links = self.links(name, &table);
        self.trail.pop();
        table.source = self.files.len();
        self.files.push(Source {
            name: name.to_owned(),
            links: links?,
            table,
        });
        Ok(self.files.len() - 1)
    }

    /// Loads the files that the products in `table` need.
    fn links(&mut self, name: &str, table: &Table) -> Result<BTreeMap<u32, Vec<Link>>> {
        let (documents, mut links) = (Documents::of(table)?, BTreeMap::new());
        if documents.is_empty() {
            return Ok(links);
        }
        let roots = assembly::roots(table, self.options)?;
        let mut pending: Vec<(&Node, bool)> = roots.iter().rev().map(|root| (root, true)).collect();
        while let Some((node, is_root)) = pending.pop() {
            pending.extend(node.children.iter().rev().map(|child| (child, false)));
            let Some(product) = node.definitions.first() else {
                continue;
            };
            // A product at the top of a file may name that very file.
            let is_empty = node.solids.is_empty() && node.children.is_empty();
            if links.contains_key(&product.id) || is_root && !is_empty {
                continue;
            }
            let mut outcomes = Vec::new();
            for document in documents.of_node(node) {
                let names = documents.names(document)?;
                if is_empty {
                    outcomes.push(self.follow(name, document, &names)?);
                } else if let Some(file) = names.iter().find(|name| StepFile::is_named(name)) {
                    outcomes.push(Link::Absent(format!(
                        "it has a shape here, so its other file {file:?} is not read"
                    )));
                }
                // The documents of one product are the same shape in several formats.
                if let Some(Link::Loaded(index)) = outcomes.last() {
                    outcomes = vec![Link::Loaded(*index)];
                    break;
                }
            }
            links.insert(product.id, outcomes);
        }
        Ok(links)
    }

    /// Loads the first of a document's `names` that is found from the file called `from`.
    fn follow(&mut self, from: &str, document: Entity, names: &[String]) -> Result<Link> {
        let mut first_problem = None;
        for name in names {
            match resolve(from, name).and_then(|name| self.folder.find(&name)) {
                Ok(found) if found == from => {
                    return Ok(Link::Absent(format!("its file {name:?} is this very file")));
                }
                Ok(found) => return self.load_once(&found, document),
                Err(problem) => _ = first_problem.get_or_insert((name, problem)),
            }
        }
        let (name, problem) = first_problem.expect("a document has a name");
        Ok(Link::Absent(format!("its file {name:?} {problem}")))
    }

    fn load_once(&mut self, name: &str, document: Entity) -> Result<Link> {
        if let Some(known) = self.known.get(name) {
            return Ok(known.clone());
        }
        if self.trail.len() > DEEPEST || self.known.len() >= MOST_FILES {
            return Err(document.error(format_args!(
                "the references are beyond the limits of {DEEPEST} levels and {MOST_FILES} files"
            )));
        }
        let loaded = if self.trail.iter().any(|outer| outer == name) {
            Err(document.error(format_args!(
                "{name:?} contains itself, directly or through others"
            )))
        } else {
            self.load(name)
                .map_err(|error| error.in_referenced_file(name))
        };
        let link = match loaded {
            Ok(link) => link,
            Err(error) if self.options.tolerates(&error) => Link::Refused(error.to_string()),
            Err(error) => return Err(error),
        };
        self.known.insert(name.to_owned(), link.clone());
        Ok(link)
    }

    fn load(&mut self, name: &str) -> Result<Link> {
        let bytes = self.folder.read(name, self.allowance)?;
        let table = match self.unpack(&bytes, name) {
            Err(Error::OtherFormat(format)) => {
                return Ok(Link::Absent(format!(
                    "its file {name:?} is {format}, not STEP"
                )));
            }
            Err(Error::Content { .. })
                if !StepFile::is_named(name) && !StepFile::is_step(&bytes) =>
            {
                return Ok(Link::Absent(format!("its file {name:?} is not STEP")));
            }
            table => table?,
        };
        drop(bytes);
        self.add(name, table).map(Link::Loaded)
    }

    /// The table of a referenced file, which may be packed by itself.
    fn unpack(&mut self, bytes: &[u8], name: &str) -> Result<Table> {
        if !archive::is_zip(bytes) {
            return parse(bytes, name, &mut self.allowance);
        }
        let zip = Zip::open(bytes)?;
        let main = main_file(&zip, name, self.allowance)?;
        parse(
            &zip.read(&main, self.allowance)?,
            &main,
            &mut self.allowance,
        )
    }
}

impl Sources {
    /// Loads `bytes`, which are the content of `file` if they came from one.
    pub fn load(bytes: &[u8], file: Option<&Path>, options: &StepOptions) -> Result<Self> {
        let name = file.and_then(Path::file_name).unwrap_or_default();
        let mut name = name.to_string_lossy().into_owned();
        let mut folder = Folder::around(file);
        let (mut bytes, mut allowance) = (Cow::Borrowed(bytes), LARGEST_FILE);
        if let Cow::Borrowed(packed) = bytes
            && archive::is_zip(packed)
        {
            let zip = Zip::open(packed)?;
            let main = main_file(&zip, &name, allowance)?;
            bytes = zip.read(&main, allowance)?.into();
            // A file that is packed by itself has its references beside the archive.
            if zip.names().count() > 1 {
                (folder, name) = (Folder::of(zip), main);
            }
        }
        let table = parse(&bytes, &name, &mut allowance)?;
        drop(bytes);
        let mut loader = Loader {
            folder,
            options,
            files: Vec::new(),
            known: HashMap::new(),
            trail: Vec::new(),
            allowance,
        };
        loader.add(&name, table)?;
        Ok(Self {
            files: loader.files,
            opened: loader.folder.opened,
            names: loader.known.into_keys().collect(),
        })
    }
}

/// Content that reads as the STEP file at `path` does, but needs no folder: the file's own, or a
/// zip archive of it and all that it refers to.
pub(super) fn self_contained(path: &Path) -> Result<Vec<u8>> {
    let bytes = crate::read_bytes(path)?;
    let options = StepOptions::new().keep_going(true);
    let sources = match Sources::load(&bytes, Some(path), &options) {
        Ok(sources) if !sources.opened.is_empty() => sources,
        // What is wrong with the file is reported when its content is read.
        _ => return Ok(bytes),
    };
    let mut main = bytes;
    if archive::is_zip(&main) {
        let zip = Zip::open(&main)?;
        main = zip.read(&main_file(&zip, "", LARGEST_FILE)?, LARGEST_FILE)?;
    }
    let (mut folder, mut files) = (Folder::around(Some(path)), BTreeMap::new());
    for name in sources.names {
        let content = folder.read(&name, LARGEST_FILE)?;
        files.insert(name, content);
    }
    files.insert(ROOT.to_owned(), main);
    archive::zip(&files)
}
