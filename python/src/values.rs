//! Rows and subgraphs as Python's own values.

use std::collections::HashMap;

use jiff::civil::DateTime;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDate, PyDateTime, PyDict, PyList, PyString, PyTuple, PyTzInfo};
use qgraph::{Attributes, Cell, Link, Meaning, Meanings, Object, Row, Subgraph, Value, Walk};

use crate::moment::Moment;

type Made<'py> = PyResult<Bound<'py, PyAny>>;
type Members<'py> = Vec<Bound<'py, PyAny>>;
type Known<'py> = (Bound<'py, PyString>, Option<Meaning>);

/// Text that does not fit its attribute's meaning stays text.
pub fn value<'py>(py: Python<'py>, value: &Value, meaning: Option<Meaning>) -> Made<'py> {
    match (value, meaning) {
        (Value::Integer(number), _) => number.into_bound_py_any(py),
        (Value::Real(number), _) => number.into_bound_py_any(py),
        (Value::Text(text), Some(Meaning::Boolean)) if text == "true" || text == "false" => {
            (text == "true").into_bound_py_any(py)
        }
        (Value::Text(text), Some(Meaning::Date)) => {
            // Python has no year 0.
            let made = Moment::read(text).and_then(|own| moment(py, own).ok());
            made.map_or_else(|| text.into_bound_py_any(py), Ok)
        }
        (Value::Text(text), _) => text.into_bound_py_any(py),
        (other, _) => other.to_string().into_bound_py_any(py),
    }
}

fn moment(py: Python<'_>, moment: Moment) -> Made<'_> {
    let with_time = |own: DateTime, zone| {
        let [month, day, hour, minute, second] =
            [own.month(), own.day(), own.hour(), own.minute(), own.second()].map(|part| part as u8);
        let micros = own.subsec_nanosecond() as u32 / 1000;
        PyDateTime::new(py, own.year().into(), month, day, hour, minute, second, micros, zone)
    };
    Ok(match moment {
        Moment::Date(own) => {
            PyDate::new(py, own.year().into(), own.month() as u8, own.day() as u8)?.into_any()
        }
        Moment::Local(own) => with_time(own, None)?.into_any(),
        Moment::Utc(own) => with_time(own, Some(&PyTzInfo::utc(py)?.to_owned()))?.into_any(),
    })
}

pub fn values<'py>(
    py: Python<'py>,
    values: &[Value],
    meaning: Option<Meaning>,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    values.iter().map(|own| value(py, own, meaning)).collect()
}

/// A tuple of its cells. `meanings` are those of the columns.
pub fn row<'py>(py: Python<'py>, row: &Row, meanings: &[Option<Meaning>]) -> Made<'py> {
    let cell = |(cell, &meaning): (&Cell, _)| match cell {
        Cell::Value(own) => value(py, own, meaning),
        Cell::List(own) => Ok(PyList::new(py, values(py, own, meaning)?)?.into_any()),
        _ => Ok(py.None().into_bound(py)),
    };
    let cells = row.cells().iter().zip(meanings).map(cell).collect::<PyResult<Vec<_>>>()?;
    Ok(PyTuple::new(py, cells)?.into_any())
}

/// Makes the nested tuples that `qgraph._items` reads.
pub struct Items<'a, 'py> {
    py: Python<'py>,
    meanings: &'a Meanings,
    /// Each attribute's name and meaning, by whether it is of links.
    known: HashMap<(bool, &'a str), Known<'py>>,
}

impl<'a, 'py> Items<'a, 'py> {
    pub fn new(py: Python<'py>, meanings: &'a Meanings) -> Self {
        Self { py, meanings, known: HashMap::new() }
    }

    pub fn subgraph(&mut self, subgraph: &'a Subgraph) -> Made<'py> {
        let objects = self.named(subgraph.vertices(), Self::object)?;
        let links = self.named(subgraph.edges(), Self::link)?;
        (objects, links, self.named(subgraph.paths(), Self::walk)?).into_bound_py_any(self.py)
    }

    fn named<T: 'a>(
        &mut self,
        groups: impl Iterator<Item = (&'a str, &'a [T])>,
        make: fn(&mut Self, &'a T) -> Made<'py>,
    ) -> PyResult<Vec<(&'a str, Members<'py>)>> {
        groups.map(|(name, members)| Ok((name, self.each(members, make)?))).collect()
    }

    fn each<T>(
        &mut self,
        members: &'a [T],
        make: fn(&mut Self, &'a T) -> Made<'py>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        members.iter().map(|member| make(self, member)).collect()
    }

    fn walk(&mut self, walk: &'a Walk) -> Made<'py> {
        let objects = self.each(&walk.objects, Self::object)?;
        (objects, self.each(&walk.links, Self::link)?).into_bound_py_any(self.py)
    }

    fn object(&mut self, object: &'a Object) -> Made<'py> {
        let (types, attributes) = self.attributes(&object.attributes, false)?;
        (object.id, types, attributes).into_bound_py_any(self.py)
    }

    fn link(&mut self, link: &'a Link) -> Made<'py> {
        let (types, attributes) = self.attributes(&link.attributes, true)?;
        (link.id, types, attributes, link.from, link.to).into_bound_py_any(self.py)
    }

    /// An item's types as text, and a tuple of values for each of its attributes.
    fn attributes(
        &mut self,
        attributes: &'a Attributes,
        is_link: bool,
    ) -> PyResult<(Bound<'py, PyTuple>, Bound<'py, PyDict>)> {
        let (py, meanings) = (self.py, self.meanings);
        let (mut types, all) = (PyTuple::empty(py), PyDict::new(py));
        for (name, own) in attributes.iter() {
            let (key, meaning) = self
                .known
                .entry((is_link, name))
                .or_insert_with(|| (PyString::new(py, name), meaning_of(meanings, is_link, name)));
            all.set_item(&*key, PyTuple::new(py, values(py, own, *meaning)?)?)?;
            if *meaning == Some(Meaning::Type) {
                types = PyTuple::new(py, own.iter().map(Value::to_string))?;
            }
        }
        Ok((types, all))
    }
}

pub fn meaning_of(meanings: &Meanings, is_link: bool, name: &str) -> Option<Meaning> {
    if is_link { meanings.of_link_attribute(name) } else { meanings.of_object_attribute(name) }
}
