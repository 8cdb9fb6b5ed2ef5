//! Finds the chain of dimensions and contacts between two faces.

use std::collections::{BTreeMap, HashMap};

use locule_cells::CellId;
use locule_geometry::sorting::CompactSort;
use locule_product::{Error, Product, Result, Value};

/// The tolerances that add up between two faces, in millimetres.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Stack {
    /// The faces from the first to the last. Each has a `distance` from the next, or touches it.
    pub chain: Vec<String>,
    /// The least and the most distance, with every dimension at a limit.
    pub worst_case: [f64; 2],
    /// The same by the root of the sum of squares, for independent dimensions whose tolerances are equally likely met.
    pub statistical: [f64; 2],
}

impl Stack {
    /// The stack with the least tolerance between two faces such as `housing.top`.
    pub fn between(product: &Product, from: &str, to: &str) -> Result<Self> {
        let [from, to] = [
            product.value(from)?.to_string(),
            product.value(to)?.to_string(),
        ];
        let mut steps: BTreeMap<String, Vec<(String, f64)>> =
            [&from, &to].map(|end| (end.clone(), Vec::new())).into();
        let is_across = |face: &String| {
            product
                .value(&format!("parallel({from}, {face})"))
                .is_ok_and(|is| is == true.into())
        };
        for feature in product.features() {
            for one in feature
                .specifications()
                .into_iter()
                .filter(|one| one.property == "distance")
            {
                let face = Value::Face(feature.name().into(), one.face.into()).to_string();
                let Some(datum) = one.datums.first().map(Value::to_string) else {
                    continue;
                };
                for [a, b] in [[&face, &datum], [&datum, &face]]
                    .into_iter()
                    .filter(|_| is_across(&face) && is_across(&datum))
                {
                    steps
                        .entry(a.clone())
                        .or_default()
                        .push((b.clone(), one.tolerance.unwrap_or(0.0)));
                }
            }
        }
        let mut owners: HashMap<CellId, Vec<String>> = HashMap::new();
        for face in steps.keys() {
            product
                .cells(face)?
                .iter()
                .for_each(|cell| owners.entry(cell.id()).or_default().push(face.clone()));
        }
        for (face, others) in owners
            .values()
            .flat_map(|faces| faces.iter().map(move |face| (face, faces)))
        {
            steps
                .entry(face.clone())
                .or_default()
                .extend(others.iter().map(|other| (other.clone(), 0.0)));
        }
        steps
            .values_mut()
            .for_each(|steps| steps.compact_sort_by(|a, b| a.0.cmp(&b.0)));
        let (mut best, mut open) = (
            HashMap::from([(&from, (0.0, vec![from.clone()]))]),
            vec![&from],
        );
        while let Some(face) = open.pop() {
            let (sum, chain) = best[face].clone();
            for (next, tolerance) in &steps[face] {
                if best
                    .get(next)
                    .is_none_or(|old| (sum + tolerance, chain.len() + 1) < (old.0, old.1.len()))
                {
                    best.insert(
                        next,
                        (
                            sum + tolerance,
                            chain.iter().chain([next]).cloned().collect(),
                        ),
                    );
                    open.insert(0, next);
                }
            }
        }
        let none = || {
            Error::Request(format!(
                "no chain of dimensions and contacts leads from {from} to {to}"
            ))
        };
        let chain = best.remove(&to).ok_or_else(none)?.1;
        let ends = |function: &str| {
            let end =
                |end: &str| product.number(&format!("{end}({function}([{}]))", chain.join(", ")));
            Ok::<_, Error>([end("min")?, end("max")?])
        };
        Ok(Self {
            worst_case: ends("worst_case")?,
            statistical: ends("statistical")?,
            chain,
        })
    }
}
