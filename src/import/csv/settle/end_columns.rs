//! Finding the ends of links in a table whose header does not name them, from what its columns hold.
//!
//! The ends of links are two columns that draw on one stock of names, as `pre` and `post` both name
//! neurons. Numbers prove nothing of the kind, since users and films are both numbered from 1.

use std::hash::BuildHasher;

use foldhash::HashSet;
use foldhash::quality::FixedState;

use crate::Result;
use crate::import::csv::Table;
use crate::import::csv::layout::{Grounds, guessed_links, opposite_names};
use crate::import::date::Stamp;
use crate::import::file::{DataFile, Format};
use crate::import::number::{Mark, Numeral, is_digits};
use crate::import::overrides::{Role, place_name};
use crate::import::reading::Reading;
use crate::value::Sort;

/// A sorted list names few of its sources in its first rows, so the sample is large.
const ROWS_SAMPLED: usize = 50_000;
/// The ends are among a table's first columns.
const COLUMNS_TRIED: usize = 8;
/// Two columns that share fewer values may be answers such as `yes`, `no` and `maybe`.
const FEWEST_SHARED: usize = 6;

/// Makes links of each table that has no key, where its values show the ends. Returns whether any did.
pub(super) fn find_missing(files: &mut [DataFile]) -> Result<bool> {
    let mut has_found = false;
    for file in files.iter_mut().filter(|file| !file.may_be_notes) {
        let Some(table) = file.table().filter(|own| !own.has_roles() && own.is_plain()) else {
            continue;
        };
        if let Some((ends, evidence)) = Sample::of(table, file)?.ends(table) {
            give_ends(file, ends, evidence);
            has_found = true;
        }
    }
    Ok(has_found)
}

fn give_ends(file: &mut DataFile, [source, target]: [usize; 2], evidence: &str) {
    let Format::Csv(table) = &mut file.format else { return };
    for (place, role) in
        [(source, Role::Source(String::new())), (target, Role::Target(String::new()))]
    {
        let column = &mut table.columns[place];
        (column.role, column.has_null_words) = (role, false);
    }
    // Whether a column `type` holds types was decided for a table of objects.
    for column in table.columns.iter_mut().filter(|own| !own.is_chosen) {
        if column.role == Role::Type && table.options.link_type.is_some() {
            column.role = Role::Attribute;
            column.reading.get_or_insert(Reading::TEXT);
        }
    }
    (table.sort, table.grounds) = (Sort::Link, Grounds::Guessed);
    let (source, target) = table.end_names();
    file.remarks.warn(guessed_links(&source, &target, evidence));
}

/// What the first columns of a table hold.
struct Sample {
    rows: usize,
    columns: Vec<Values>,
}

#[derive(Default)]
struct Values {
    hashes: HashSet<u64>,
    /// How many rows have a text that is no number or date, and how many have only digits.
    names: usize,
    integers: usize,
    /// How many rows have the same in the column before it.
    repeats: usize,
}

fn hash(text: &str) -> u64 {
    FixedState::default().hash_one(text)
}

impl Sample {
    fn of(table: &Table, file: &DataFile) -> Result<Self> {
        let columns = table.columns.iter().take(COLUMNS_TRIED).map(|_| Values::default());
        let mut sample = Self { rows: 0, columns: columns.collect() };
        table.scan(file, |row| {
            sample.rows += 1;
            for (place, values) in sample.columns.iter_mut().enumerate() {
                let text = row.field(place);
                if text.is_empty() || row.flaw.is_some() {
                    continue;
                }
                let is_name = text.contains(char::is_alphabetic)
                    && Numeral::read(text, Mark::Point).is_none()
                    && Stamp::read(text).is_none();
                values.names += usize::from(is_name);
                values.integers += usize::from(is_digits(text));
                values.repeats += usize::from(place > 0 && row.field(place - 1) == text);
                values.hashes.insert(hash(text));
            }
            sample.rows < ROWS_SAMPLED
        })?;
        Ok(sample)
    }

    /// The two columns, and the evidence for them.
    fn ends(&self, table: &Table) -> Option<([usize; 2], &'static str)> {
        let headings = table.layout.headings.get(..self.columns.len())?;
        let pair = |[source, target]: [usize; 2]| {
            let is_free = |place: usize| {
                let own = &table.columns[place];
                own.role == Role::Attribute && own.reading.is_none_or(|own| own.list.is_none())
            };
            // A heading that is among the values is a row, and would be lost.
            let is_row = [source, target].iter().any(|&heading| {
                let heading = hash(&headings[heading]);
                [source, target].iter().any(|&own| self.columns[own].hashes.contains(&heading))
            });
            (is_free(source) && is_free(target) && !is_row).then_some([source, target])
        };
        let named = opposite_names(headings, |_, _| true).and_then(pair);
        if let Some(ends) = named.filter(|&ends| !self.has_key_before(table, ends[0].min(ends[1])))
        {
            // Intervals have a `start` and an `end` too. Numbers are ends only if the table has little
            // else, and the same ones come again and again.
            let is_list = ends == [0, 1]
                && table.columns.len() <= 3
                && self.share_values(0, 1)
                && !self.has_key_before(table, 1);
            let holds = |count: fn(&Values) -> usize| {
                ends.iter().all(|&end| self.is_most(count(&self.columns[end])))
            };
            if holds(|own| own.names) || (is_list && holds(|own| own.integers)) {
                return Some((ends, "going by those names"));
            }
        }
        let places = 0..self.columns.len();
        let of_names: Vec<_> =
            places.filter(|&own| self.is_most(self.columns[own].names)).collect();
        let pairs =
            of_names.iter().flat_map(|&one| of_names.iter().map(move |&other| [one, other]));
        let mut sharing =
            pairs.filter(|&[one, other]| one < other && self.share_values(one, other));
        // Three columns with the same values are more like the answers to a survey.
        let ([source, target], None) = (sharing.next()?, sharing.next()) else { return None };
        let is_list = target == source + 1
            && self.columns[target].repeats * 2 < self.rows
            && !self.has_key_before(table, target);
        let ends = pair([source, target]).filter(|_| is_list)?;
        Some((ends, "since the same names are in both"))
    }

    fn is_most(&self, rows: usize) -> bool {
        rows > 0 && rows * 10 >= self.rows * 9
    }

    /// Whether half of the values of one are in the other.
    fn share_values(&self, one: usize, other: usize) -> bool {
        let (one, other) = (&self.columns[one].hashes, &self.columns[other].hashes);
        let shared = one.intersection(other).count();
        shared >= FEWEST_SHARED && shared * 2 >= one.len().min(other.len())
    }

    /// Whether a column before `end` tells the rows apart, as `name` does in `name,manager`. The rows
    /// are then more likely objects. An index, which has no name, is no such key.
    fn has_key_before(&self, table: &Table, end: usize) -> bool {
        (0..end).any(|place| {
            let own = &self.columns[place];
            own.hashes.len() == self.rows
                && own.names + own.integers == self.rows
                && table.columns[place].name != place_name(place)
        })
    }
}
