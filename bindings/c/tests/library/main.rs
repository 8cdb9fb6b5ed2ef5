//! The installed library, used from C and C++. With `LOCULE_VALGRIND` set, each program runs under valgrind.

mod header;

use std::path::Path;
use std::process::Command;

const HERE: &str = env!("CARGO_MANIFEST_DIR");

fn run(command: &mut Command) -> String {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(
        output.status.success(),
        "{command:?}\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// What a program prints once it is compiled against a fresh installation.
fn output(compiler: &str, standard: &str, source: &str, library: &str) -> String {
    let (folder, test) = (
        tempfile::tempdir().unwrap(),
        std::env::current_exe().unwrap(),
    );
    let at = |name: &str| folder.path().join(name);
    run(Command::new(Path::new(HERE).join("install.sh"))
        .args([folder.path(), test.parent().unwrap()]));
    run(Command::new(compiler)
        .args([
            standard,
            "-Wall",
            "-Wextra",
            "-Werror",
            "-pedantic",
            "-Iinclude",
            "-Llib",
            "-o",
            "program",
        ])
        .arg(Path::new(HERE).join(source))
        .args([library, "-lm", "-lpthread", "-ldl"])
        .current_dir(folder.path()));
    let mut program = Command::new(at("program"));
    if std::env::var_os("LOCULE_VALGRIND").is_some() {
        program = Command::new("valgrind");
        program
            .args(["--quiet", "--leak-check=full", "--error-exitcode=9"])
            .arg(at("program"));
    }
    run(program
        .current_dir(folder.path())
        .env("LD_LIBRARY_PATH", at("lib")))
}

#[test]
fn the_header_is_that_of_the_source() {
    let path = Path::new(HERE).join("include/locule.h");
    if std::env::var_os("LOCULE_WRITE_HEADER").is_some() {
        std::fs::write(&path, header::header()).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), header::header());
}

#[test]
fn the_c_example_runs_on_the_shared_library() {
    let printed = output("cc", "-std=c99", "examples/drill.c", "-llocule");
    assert!(
        printed.contains("plug: 2356.194") && printed.contains("block and hole overlap"),
        "{printed}"
    );
}

#[test]
fn the_cpp_example_runs_on_the_static_library() {
    let printed = output("c++", "-std=c++17", "examples/plate.cpp", "lib/liblocule.a");
    assert!(
        printed.contains("100 interactions") && printed.contains("read back: 68690.27"),
        "{printed}"
    );
}

#[test]
fn misuse_is_an_error() {
    assert_eq!(
        output("cc", "-std=c99", "tests/library/misuse.c", "-llocule"),
        "done\n"
    );
}
