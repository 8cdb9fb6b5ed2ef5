//! Wavefront OBJ.

use std::fmt::Write;

use super::ExportedBody;
use crate::{Mesh, Result};

/// `text` as one word, with nothing in it that ends or continues a line or begins a comment.
fn word(text: &str) -> String {
    let word = text.replace(", ", ",").replace(
        |c: char| c.is_whitespace() || c.is_control() || matches!(c, '#' | '\\'),
        "_",
    );
    if word.is_empty() { "_".into() } else { word }
}

pub(super) fn write(bodies: &[ExportedBody], mesh: &Mesh) -> Result<Vec<u8>> {
    let mut text =
        String::from("# Locule, millimetres. A face is in one group for each of its owners.\n");
    for point in &mesh.points {
        let _ = writeln!(text, "v {} {} {}", point.x, point.y, point.z);
    }
    for body in bodies {
        let _ = writeln!(text, "o {}", word(&body.name));
        for side in &body.sides {
            let groups: Vec<String> = side
                .face
                .owners()
                .iter()
                .map(|owner| word(owner.name()))
                .collect();
            let _ = writeln!(text, "g {}", groups.join(" "));
            for [a, b, c] in side.triangles(mesh) {
                let _ = writeln!(text, "f {} {} {}", a + 1, b + 1, c + 1);
            }
        }
    }
    Ok(text.into())
}
