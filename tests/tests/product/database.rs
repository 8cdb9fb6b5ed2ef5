//! The product database, with several writers and with writers that die.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use locule::database::{Database, Error as DatabaseError, Status};
use locule::product::{Request, Types};
use rusqlite::Connection;

use super::*;

const COUNTED: &str = "let count = 0\nhole h { on = base.top, x = 40, y = 25, diameter = 4 mm + count * 0.001 mm, depth = 9 }";

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("data")
        .join(name)
}

fn created(product: Product) -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("product.db");
    Database::create(&path, product, "maker").unwrap();
    (folder, path)
}

fn query<T: rusqlite::types::FromSql>(path: &Path, query: &str) -> T {
    Connection::open(path)
        .unwrap()
        .query_one(query, [], |row| row.get(0))
        .unwrap()
}

/// The file opens, its product is valid, and its tables and its log are those of that product.
#[track_caller]
fn validated(path: &Path) -> Database {
    let database = Database::open(path).unwrap();
    is_sound(database.product());
    let volume: f64 = query(
        path,
        "SELECT sum(measure) FROM material JOIN cells ON id = cell WHERE view = 'design'",
    );
    near(database.product(), "volume(design)", volume);
    assert_eq!(
        query::<i64>(path, "SELECT count(*) FROM cells") as usize,
        database.product().model().cells().len()
    );
    assert_eq!(
        query::<i64>(path, "SELECT count(revision) FROM changes") as u64,
        database.revision()
    );
    database
}

#[test]
fn a_product_is_open_to_sql() {
    let product = Product::read(data("product-1.locule")).unwrap();
    let (_folder, path) = created(product.clone());
    assert_eq!(validated(&path).product().snapshot(), product.snapshot());
    assert_eq!(
        query::<f64>(
            &path,
            "SELECT number FROM fields WHERE feature = 'bore' AND name = 'x'"
        ),
        20.0
    );
    assert_eq!(
        query::<String>(
            &path,
            "SELECT type || ' ' || rules.name FROM features JOIN rules ON rules.name = rule"
        ),
        "round ease"
    );
    let shared = "SELECT measure FROM cells JOIN owners a ON a.cell = id JOIN owners b ON b.cell = id WHERE dim = 2 AND a.body = 'clamp' AND b.body = 'base'";
    assert_eq!(query::<f64>(&path, shared), 200.0);
    assert_eq!(
        query::<String>(
            &path,
            "SELECT ground FROM associations WHERE subject = 'bore.diameter'"
        ),
        "size"
    );
    assert!(matches!(
        Database::create(&path, Product::new(), ""),
        Err(DatabaseError::Io(_))
    ));
    assert_eq!(
        std::fs::read_dir(path.parent().unwrap()).unwrap().count(),
        1
    );
}

#[test]
fn a_file_of_version_1_opens_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("copy.db");
    std::fs::copy(data("product-1.db"), &path).unwrap();
    let mut database = Database::open(&path).unwrap();
    let values = database
        .product()
        .value("[fit, bore.x, bore.depth, row.count, mill.power, bore_edge.radius, s.size]")
        .unwrap();
    assert_eq!(
        format!("{values:#}"),
        "[\"tight\", 20 mm, 22 mm, 2, 5000 W, 1 mm, 8 mm]"
    );
    assert!(
        number(database.product(), "volume(plate)") > 0.0
            && number(database.product(), "volume(s)") == 320.0
    );
    let statuses: Vec<_> = database
        .history()
        .unwrap()
        .iter()
        .map(|record| record.status)
        .collect();
    assert_eq!(
        statuses,
        [
            Status::Committed,
            Status::Committed,
            Status::Rejected,
            Status::Published
        ]
    );
    assert_eq!(database.versions("stock").unwrap()[1].note, "as bought");
    database.accept(4, "").unwrap();
    near(database.product(), "row.count", 3.0);
}

/// Writes the sample of a new version of the format.
#[test]
#[ignore = "run once for each version"]
fn write_sample() {
    let mut product = Product::with_types(Types::default().with(types::Socket));
    product
        .apply(Request::read(data("product-1.locule")).unwrap())
        .unwrap();
    let mut database = Database::create(data("product-1.db"), product, "design").unwrap();
    let more = "socket s { on = base.top, x = 68, y = 2, size = 8 }\nview stock\npart plate { file = \"pinned-plate.step\", z = 100 }";
    database
        .commit(
            Request::Add(more.into()).with_files(&data("")).unwrap(),
            "more",
        )
        .unwrap();
    database.baseline("stock", "as bought").unwrap();
    let (change, _) = database
        .publish([Request::set("fit", "\"loose\"")], "cheaper")
        .unwrap();
    database.reject(change, "it would rattle").unwrap();
    assert_eq!(
        database
            .publish([Request::set("row.count", 3.0)], "one more")
            .unwrap()
            .0,
        4
    );
}

#[test]
fn a_published_change_is_accepted_or_rejected_by_another() {
    let (_folder, path) = created(on_base(COUNTED));
    let [mut designer, mut planner] = ["design", "planning"].map(|name| {
        let mut database = Database::open(&path).unwrap();
        database.set_author(name);
        database
    });
    let publish = |database: &mut Database, path, value: f64| {
        database.publish([Request::set(path, value)], "'; DROP TABLE changes; --")
    };
    let [deeper, wider, deepest] = [("h.depth", 12.0), ("base.width", 60.0), ("h.depth", 20.0)]
        .map(|(path, value)| publish(&mut designer, path, value).unwrap().0);
    assert!(matches!(
        publish(&mut designer, "h.depth", 40.0),
        Err(DatabaseError::Product(Error::Refused(_)))
    ));
    near(
        designer.product(),
        "volume(design)",
        120_000.0 - 36.0 * std::f64::consts::PI,
    );

    let seen = planner.pending().unwrap();
    assert_eq!(
        (
            seen.len(),
            &*seen[0].author,
            seen[0].effects[0].new.as_deref()
        ),
        (3, "design", Some("12 mm"))
    );
    planner.accept(deeper, "fine").unwrap();
    planner.accept(wider, "").unwrap();
    assert!(matches!(
        planner.accept(deepest, ""),
        Err(DatabaseError::Stale {
            seen: 1,
            latest: 2,
            ..
        })
    ));
    assert!(matches!(
        planner.reject(deepest, " "),
        Err(DatabaseError::NoReason)
    ));
    planner.reject(deepest, "no drill is long enough").unwrap();
    assert!(matches!(
        designer.reject(deeper, "too late"),
        Err(DatabaseError::NotPending(_))
    ));

    let stale = designer
        .commit([Request::set("h.depth", 5.0)], "")
        .unwrap_err();
    assert_eq!(
        stale.to_string(),
        "conflict: this change was made on revision 1, and revision 3 has changed base.width, h.depth since"
    );
    assert!(designer.refresh().unwrap() && number(designer.product(), "h.depth") == 12.0);
    let last = designer.history().unwrap().pop().unwrap();
    assert_eq!(
        (last.status, last.judge.as_deref(), last.reason.as_deref()),
        (
            Status::Rejected,
            Some("planning"),
            Some("no drill is long enough")
        )
    );
    validated(&path);
}

#[test]
fn a_foreign_damaged_or_newer_file_is_refused_and_left_untouched() {
    let (folder, good) = created(on_base(COUNTED));
    let (whole, path) = (
        std::fs::read(&good).unwrap(),
        folder.path().join("other.db"),
    );
    let edited = |start: &[u8], statements: &str| {
        std::fs::write(&path, start).unwrap();
        Connection::open(&path)
            .unwrap()
            .execute_batch(statements)
            .unwrap();
        std::fs::read(&path).unwrap()
    };
    let cases = [
        (Vec::new(), "not a product database"),
        (BASE.repeat(100).into_bytes(), "not a product database"),
        (
            edited(&[], "CREATE TABLE product (revision)"),
            "not a product database",
        ),
        (edited(&whole, "PRAGMA user_version = 2"), "version 2"),
        (edited(&whole, "DROP TABLE owners"), "damaged"),
        (
            edited(
                &whole,
                "UPDATE product SET text = replace(text, '80', '81')",
            ),
            "damaged",
        ),
        (whole[..whole.len() / 2].to_vec(), "damaged"),
        (
            [&whole[..8192], &[0x55; 8192], &whole[16384..]].concat(),
            "damaged",
        ),
    ];
    for (bytes, wanted) in cases {
        std::fs::write(&path, &bytes).unwrap();
        let error = Database::open(&path).unwrap_err().to_string();
        assert!(
            error.contains(wanted) && std::fs::read(&path).unwrap() == bytes,
            "{error}"
        );
    }
    assert!(Database::open(folder.path().join("absent.db")).is_err());
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}

/// The process that the next two tests start. It counts up, and prints each count once it is committed.
#[test]
#[ignore = "other tests run it"]
fn writer() {
    let Ok(path) = std::env::var("LOCULE_WRITER") else {
        return;
    };
    let mut database = Database::open(path).unwrap();
    println!("\nready");
    std::io::stdin().read_line(&mut String::new()).unwrap();
    for _ in 0..100 {
        let next = number(database.product(), "count") + 1.0;
        match database.commit([Request::set("count", next)], "") {
            Ok(_) => println!("committed {next}"),
            Err(DatabaseError::Stale { .. }) => println!("stale"),
            Err(error) => panic!("{error}"),
        }
        std::thread::sleep(std::time::Duration::from_micros(500));
        assert!(database.refresh().is_ok());
    }
}

/// A writer that has opened the file. It starts when its input is closed.
fn start(path: &Path) -> (Child, impl Iterator<Item = String> + use<>) {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command
        .args(["--ignored", "--exact", "--nocapture", "database::writer"])
        .env("LOCULE_WRITER", path);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    assert!(lines.any(|line| line == "ready"));
    (child, lines)
}

fn count_in(line: String) -> Option<u64> {
    line.strip_prefix("committed ")?.parse().ok()
}

#[test]
fn two_hundred_kills_lose_no_committed_change() {
    let (folder, path) = created(on_base(COUNTED));
    let (mut random, mut torn) = (fastrand::Rng::with_seed(200), 0);
    for _ in 0..200 {
        let (mut child, mut lines) = start(&path);
        child.stdin.take();
        // The kill falls anywhere in the time of the next two commits.
        let started = std::time::Instant::now();
        let first = lines.next().and_then(count_in).unwrap();
        std::thread::sleep(started.elapsed().mul_f64(2.0 * random.f64()));
        child.kill().unwrap();
        child.wait().unwrap();
        let told = lines.filter_map(count_in).last().unwrap_or(first);
        torn += usize::from(folder.path().join("product.db-journal").exists());

        let database = validated(&path);
        let count = number(database.product(), "count") as u64;
        assert!(
            (told..=told + 1).contains(&count) && database.revision() == count + 1,
            "{told} {count}"
        );
    }
    assert!(torn >= 10, "only {torn} kills fell within a write");
}

#[test]
fn two_racing_writers_lose_no_update() {
    let (_folder, path) = created(on_base(COUNTED));
    let mut writers = [start(&path), start(&path)];
    writers
        .iter_mut()
        .for_each(|writer| drop(writer.0.stdin.take()));
    let mut lines = Vec::new();
    for (mut child, more) in writers {
        lines.extend(more);
        assert!(child.wait().unwrap().success());
    }
    assert!(lines.contains(&"stale".into()));
    let mut counts: Vec<u64> = lines.into_iter().filter_map(count_in).collect();
    counts.sort();
    assert_eq!(
        counts,
        Vec::from_iter(1..=number(validated(&path).product(), "count") as u64)
    );
}
