//! Revisions, views and long edits.

use locule::database::{Database, Error};
use locule::product::Request;

use super::*;

const TEXT: &str = "artifact unit
    artifact case in unit
    block shell in case { length = 40, width = 40, height = any(10, 12) }
    hole vent in case { on = shell.top, x = 30, y = 20, diameter = 6, through = true }
    artifact foot in unit { on = shell.bottom }
    boss pad in foot { x = 5, y = 5, diameter = 4, height = 2 }";

fn created() -> (tempfile::TempDir, Database) {
    let folder = tempfile::tempdir().unwrap();
    let database = Database::create(folder.path().join("unit.db"), product(TEXT), "").unwrap();
    (folder, database)
}

fn listed(database: &Database, name: &str) -> String {
    let versions = database.versions(name).unwrap();
    versions
        .iter()
        .map(|one| format!("{one}{}", if one.is_selected { "*" } else { "" }))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn a_change_revises_the_part_and_its_assembly_and_an_old_one_comes_back() {
    let (folder, mut database) = created();
    database
        .commit([Request::set("shell.height", 12)], "thicker")
        .unwrap();
    let lists = |database: &Database| ["unit", "case", "foot"].map(|name| listed(database, name));
    assert_eq!(
        lists(&database),
        [
            "main.main.0.0 main.main.0.1*",
            "main.main.0.0 main.main.0.1*",
            "main.main.0.0*"
        ]
    );
    database
        .select(database.versions("unit").unwrap()[0].id)
        .unwrap();
    near(database.product(), "shell.height", 10.0);
    database
        .commit([Request::Remove("vent".into())], "")
        .unwrap();
    let mut other = Database::open(folder.path().join("unit.db")).unwrap();
    assert_eq!(
        listed(&other, "case"),
        "main.main.0.0 main.main.0.1 main.main.0.2*"
    );
    let [first, thick, last] = &other.versions("case").unwrap()[..] else {
        panic!()
    };
    assert_eq!((last.parent, &*thick.note), (Some(first.id), "thicker"));

    other
        .commit(
            [Request::Add("require thin: shell.height < 11 mm".into())],
            "",
        )
        .unwrap();
    assert!(matches!(other.select(thick.id), Err(Error::Product(_))) && other.select(99).is_err());
    assert!(matches!(
        database.baseline("case", ""),
        Err(Error::Stale { .. })
    ));
    assert_eq!(open(other.product()), [""; 0]);
}

#[test]
fn a_view_is_stale_once_its_design_has_changed() {
    let (_folder, mut database) = created();
    let design = database.versions("case").unwrap()[0].id;
    database.derive_view("case", "analysis").unwrap();
    database
        .commit([Request::Remove("vent".into())], "simpler")
        .unwrap();
    assert!(database.derive_view("case", "other").is_err());
    database.select(design).unwrap();
    assert_eq!(database.stale_views().unwrap(), []);
    database
        .commit([Request::set("shell.width", 50)], "")
        .unwrap();
    assert_eq!(
        database
            .stale_views()
            .unwrap()
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>(),
        ["main.analysis.0.1"]
    );
    assert_eq!(
        database
            .derive_view("case", "analysis")
            .unwrap()
            .to_string(),
        "main.analysis.1.0"
    );
    assert_eq!(database.stale_views().unwrap(), []);
}

#[test]
fn a_long_edit_passes_through_invalid_states_and_commits_or_aborts() {
    let (_folder, mut database) = created();
    let mut draft = database.product().draft();
    draft.set("vent.x", 70).unwrap();
    assert_eq!(draft.product().violations()[0].subject, "vent");
    assert!(database.commit(draft.clone(), "too soon").is_err());
    draft.set("shell.length", 80).unwrap();
    near(database.product(), "shell.length", 40.0);
    database.commit(draft, "longer").unwrap();
    near(database.product(), "shell.length + vent.x", 150.0);
    assert_eq!(database.revision(), 2);
}

#[test]
fn an_old_version_gets_its_file_back() {
    let (_folder, mut database) = created();
    let add = Request::Add("part plate in foot { file = \"pinned-plate.step\", z = 100 }".into());
    database
        .commit(add.with_files(&path("data")).unwrap(), "")
        .unwrap();
    let (with, volume) = (
        database.versions("foot").unwrap()[1].id,
        database.product().number("volume(foot)").unwrap(),
    );
    database
        .commit([Request::Remove("plate".into())], "")
        .unwrap();
    database.select(with).unwrap();
    near(database.product(), "volume(foot)", volume);
}
