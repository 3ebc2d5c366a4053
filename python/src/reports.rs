//! The library's summaries as dictionaries, whose keys are the fields of `qgraph._reports`.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use qgraph::{
    AttributeInfo, Changes, Container, ExportSummary, Info, LoadSummary, Meaning, Meanings,
    Problem, TypeCount, Warning, Written,
};

use crate::cures::as_argument;
use crate::values::{meaning_of, value, values};

pub type Report<'py> = PyResult<Bound<'py, PyDict>>;

macro_rules! report {
    ($py:expr, $($name:ident: $value:expr),* $(,)?) => {{
        let report = PyDict::new($py);
        $(report.set_item(stringify!($name), $value)?;)*
        Ok(report)
    }};
}

pub fn load(py: Python<'_>, summary: LoadSummary) -> Report<'_> {
    let summary = summary.reworded(as_argument);
    let faults = summary.faults.iter().map(|own| (&own.message, &own.file, own.line));
    report!(py,
        text: summary.to_string(),
        objects: summary.objects,
        links: summary.links,
        values: summary.values,
        containers: summary.containers,
        changes: changes(summary.changes),
        skipped: summary.skipped,
        faults: faults.collect::<Vec<_>>(),
        warnings: &summary.warnings,
    )
}

pub fn written(py: Python<'_>, written: Written) -> Report<'_> {
    report!(py,
        text: written.to_string(),
        subgraphs: written.subgraphs,
        changes: changes(written.changes),
    )
}

pub fn export(py: Python<'_>, summary: ExportSummary) -> Report<'_> {
    let ExportSummary { objects, links, containers, warnings, .. } = summary.reworded(as_argument);
    report!(py, objects: objects, links: links, containers: containers, warnings: warnings)
}

/// For objects, links and values in turn: how many were added, changed and deleted.
fn changes(all: Changes) -> [[u64; 3]; 3] {
    [all.objects, all.links, all.values].map(|own| [own.added, own.changed, own.deleted])
}

pub fn warnings(warnings: Vec<Warning>) -> Vec<String> {
    let text = |warning: Warning| {
        let report = warning.reworded(as_argument).to_string();
        // Python prints the name of the warning's class in this place.
        report.strip_prefix("warning: ").unwrap_or(&report).trim_end().to_owned()
    };
    warnings.into_iter().map(text).collect()
}

pub fn problem<'py>(py: Python<'py>, own: &Problem) -> Report<'py> {
    report!(py, message: own.to_string(), table: own.table(), rows: own.rows(), is_dangling: own.is_dangling())
}

pub fn container<'py>(py: Python<'py>, own: &Container) -> Report<'py> {
    let attributes = PyDict::new(py);
    for (name, all) in &own.attributes {
        attributes.set_item(name, values(py, all, None)?)?;
    }
    report!(py, name: &own.name, query: &own.query, subgraphs: own.subgraphs, attributes: attributes)
}

pub fn info<'py>(py: Python<'py>, info: &Info, meanings: &Meanings) -> Report<'py> {
    let attributes = |all: &[AttributeInfo], is_link| {
        let each =
            |own: &AttributeInfo| attribute(py, own, meaning_of(meanings, is_link, &own.name));
        all.iter().map(each).collect::<PyResult<Vec<_>>>()
    };
    let joins = info.link_types.iter().flat_map(|kind| {
        kind.joins.iter().map(|join| (&join.from, &kind.name, &join.to, join.count))
    });
    report!(py,
        text: info.to_string(),
        objects: info.objects,
        links: info.links,
        object_type_attribute: &info.object_type_attribute,
        link_type_attribute: &info.link_type_attribute,
        object_types: counts(&info.object_types),
        link_types: info.link_types.iter().map(|own| (&own.name, own.count)).collect::<Vec<_>>(),
        joins: joins.collect::<Vec<_>>(),
        object_attributes: attributes(&info.object_attributes, false)?,
        link_attributes: attributes(&info.link_attributes, true)?,
        containers: info.containers.iter().map(|own| container(py, own)).collect::<PyResult<Vec<_>>>()?,
    )
}

fn attribute<'py>(py: Python<'py>, own: &AttributeInfo, meaning: Option<Meaning>) -> Report<'py> {
    let range = own.range.as_ref().map(|(least, greatest)| {
        (value(py, least, None)?, value(py, greatest, None)?).into_bound_py_any(py)
    });
    report!(py,
        name: &own.name,
        items: own.items,
        numbers: own.numbers,
        texts: own.texts,
        types: counts(&own.types),
        range: range.transpose()?,
        samples: values(py, &own.samples, meaning)?,
    )
}

fn counts(types: &[TypeCount]) -> Vec<(&Option<String>, u64)> {
    types.iter().map(|own| (&own.name, own.count)).collect()
}
