//! A query's result, in a form that can be compared.

use std::collections::{BTreeMap, BTreeSet};

/// One subgraph: the ids under each name.
pub type Row = BTreeMap<String, BTreeSet<i64>>;

/// All subgraphs, sorted. Repeats are kept, so that a doubled row shows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Answer(Vec<Row>);

/// The ids in one cell of printed SQL's result, given as text; NULL is `None`.
pub fn ids_in_cell(cell: Option<&str>) -> Result<BTreeSet<i64>, String> {
    let id = |id: &str| id.parse().map_err(|_| format!("{cell:?} is not a list of ids"));
    cell.into_iter().flat_map(|text| text.split(',')).map(id).collect()
}

impl FromIterator<Row> for Answer {
    fn from_iter<I: IntoIterator<Item = Row>>(rows: I) -> Self {
        let mut rows: Vec<Row> = rows.into_iter().collect();
        rows.sort();
        Self(rows)
    }
}

impl Answer {
    /// Reads the form of the `.json` files in tests/cases.
    pub fn from_json(json: &str) -> Self {
        serde_json::from_str::<Vec<Row>>(json).unwrap().into_iter().collect()
    }

    /// Reads subgraphs written as `a=1 film=4,5 award=`.
    pub fn from_lines(lines: &[&str]) -> Self {
        let cell = |cell: &str| {
            let (name, ids) = cell.split_once('=').unwrap();
            (name.to_owned(), ids_in_cell(Some(ids).filter(|ids| !ids.is_empty())).unwrap())
        };
        lines.iter().map(|line| line.split_whitespace().map(cell).collect()).collect()
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.0).unwrap()
    }

    pub fn rows(&self) -> &[Row] {
        &self.0
    }

    /// The rows that `other` does not have, or has fewer times.
    pub fn without(&self, other: &Self) -> Self {
        let mut others = other.0.iter().peekable();
        let unpaired = |row: &&Row| {
            while others.next_if(|other| other < row).is_some() {}
            others.next_if(|other| other == row).is_none()
        };
        Self(self.0.iter().filter(unpaired).cloned().collect())
    }

    /// Says how `found` differs from this answer, if it does.
    pub fn expect(&self, found: &Self) -> Result<(), String> {
        if self == found {
            return Ok(());
        }
        let some = |rows: Self| rows.0.into_iter().take(4).collect::<Self>().to_json();
        Err(format!(
            "expected {} subgraphs, found {}\n  missing: {}\n  extra:   {}",
            self.0.len(),
            found.0.len(),
            some(self.without(found)),
            some(found.without(self)),
        ))
    }
}
