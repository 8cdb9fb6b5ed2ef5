//! Writes the header from the source, as rustfmt lays that out. cbindgen would do it, but its licence is copyleft.

const FILES: [&str; 9] = [
    "status", "pool", "lists", "model", "shapes", "edits", "cells", "files", "step",
];

fn source(name: &str) -> String {
    std::fs::read_to_string(format!("{}/src/{name}.rs", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn c_type(rust: &str) -> String {
    match rust.split_once(' ') {
        Some(("*mut", rest)) if rest.starts_with('*') => format!("{}*", c_type(rest)),
        Some(("*const", rest)) if rest.starts_with('*') => format!("{}const *", c_type(rest)),
        Some(("*mut", rest)) => format!("{}*", c_type(rest)),
        Some(("*const", rest)) => format!("const {}*", c_type(rest)),
        _ => match rust.split_at(1) {
            _ if rust.starts_with("Locule") || rust == "bool" => format!("{rust} "),
            ("f", "64") => "double ".into(),
            ("c", "_char") => "char ".into(),
            ("u", "size") => "size_t ".into(),
            ("u", bits) => format!("uint{bits}_t "),
            ("i", bits) => format!("int{bits}_t "),
            _ => panic!("C has no {rust}"),
        },
    }
}

fn declaration(rust: &str) -> String {
    let (name, kind) = rust
        .trim()
        .trim_start_matches("pub ")
        .split_once(": ")
        .unwrap();
    match kind
        .strip_prefix('[')
        .and_then(|array| array.trim_end_matches(']').split_once("; "))
    {
        Some((item, length)) => format!("{}{name}[{length}]", c_type(item)),
        None => format!("{}{name}", c_type(kind)),
    }
}

fn shouted(name: &str) -> String {
    name.chars()
        .flat_map(|c| {
            c.is_uppercase()
                .then_some('_')
                .into_iter()
                .chain(c.to_uppercase())
        })
        .collect()
}

fn function(item: &str) -> String {
    let (name, rest) = item.split_once(" fn ").unwrap().1.split_once('(').unwrap();
    let (arguments, rest) = rest.split_once(')').unwrap();
    let arguments: Vec<String> = arguments
        .split(',')
        .filter(|one| !one.trim().is_empty())
        .map(declaration)
        .collect();
    let head = rest
        .split('{')
        .next()
        .unwrap()
        .trim()
        .strip_prefix("-> ")
        .map_or("void ".into(), c_type)
        + name;
    match format!(
        "{head}({});\n",
        if arguments.is_empty() {
            "void".into()
        } else {
            arguments.join(", ")
        }
    ) {
        line if line.len() <= 120 => line,
        _ => format!("{head}(\n    {});\n", arguments.join(", ")),
    }
}

fn definition(item: &str) -> String {
    let mut lines = item.lines().skip_while(|line| !line.starts_with("pub "));
    let [_, kind, name, ..] = lines.next().unwrap().split([' ', '(']).collect::<Vec<_>>()[..]
    else {
        panic!("{item}")
    };
    let member = |line: &str| match line.trim().trim_end_matches(',') {
        comment if comment.starts_with("///") => format!("    {comment}\n"),
        value if kind == "enum" => format!("    {}{},\n", &shouted(name)[1..], shouted(value)),
        field => format!("    {};\n", declaration(field)),
    };
    match item.contains("#[repr(C)]") {
        true => format!(
            "typedef {kind} {name} {{\n{}}} {name};\n",
            lines
                .take_while(|line| *line != "}")
                .map(member)
                .collect::<String>()
        ),
        false => format!("typedef struct {name} {name};\n"),
    }
}

pub fn header() -> String {
    let comment = |text: &str, mark: &str| {
        text.lines()
            .take_while(|line| line.starts_with(mark))
            .map(|line| format!("{line}\n"))
            .collect::<String>()
    };
    let (mut types, mut functions) = (String::new(), String::new());
    for item in FILES.map(source).iter().flat_map(|file| file.split("\n\n")) {
        if item.contains("#[unsafe(no_mangle)]") {
            functions += &format!("\n{}{}", comment(item, "///"), function(item));
        } else if item.contains("pub struct Locule") || item.contains("pub enum Locule") {
            types += &format!("\n{}{}", comment(item, "///"), definition(item));
        }
    }
    format!(
        "{}//\n// This file is generated: LOCULE_WRITE_HEADER=1 cargo test -p locule-c\n
#ifndef LOCULE_H\n#define LOCULE_H\n\n#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n
#define LOCULE_VERSION {:?}\n\n#ifdef __cplusplus\nextern \"C\" {{\n#endif\n{types}{functions}
#ifdef __cplusplus\n}}\n#endif\n\n#endif\n",
        comment(&source("lib"), "//!").replace("//!", "//"),
        env!("CARGO_PKG_VERSION")
    )
}
