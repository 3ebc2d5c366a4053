//! A first pass over a table's rows, from which each column gets its reading.

use super::Table;
use super::header::Column;
use super::lists::ListSigns;
use crate::Result;
use crate::import::file::DataFile;
use crate::import::infer::{Inference, Profile, Times, warn_of_text};
use crate::import::number::Mark;
use crate::import::overrides::Role;
use crate::import::reading::{Kind, Reading};
use crate::import::summary::Remarks;
use crate::text::{listed, quoted};
use crate::value::Sort;

/// How many rows are read for a column that only a warning depends on, unless they give cause.
const GLANCE_ROWS: u64 = 1000;

/// What has been seen of each column.
pub(super) struct Survey {
    profiles: Vec<Profile>,
    lists: Vec<ListSigns>,
}

impl Survey {
    /// Also tells the columns whose declared type is not text that words such as `NA` are missing.
    pub(super) fn new(table: &mut Table) -> Self {
        for column in table.columns.iter_mut().filter(|own| own.role == Role::Attribute) {
            column.has_null_words |= column.reading.is_some_and(|own| !own.is_text());
        }
        Self {
            profiles: table.columns.iter().map(|_| Profile::default()).collect(),
            lists: vec![ListSigns::default(); table.columns.len()],
        }
    }

    /// Reads as much of `file` as any column needs.
    pub(super) fn add(&mut self, table: &Table, file: &DataFile) -> Result<()> {
        let mut open: Vec<_> =
            (0..table.columns.len()).filter(|&own| self.needs_more(table, own, 0)).collect();
        if open.is_empty() {
            return Ok(());
        }
        let (has_null_words, mut rows) = (table.options.guesses_nulls(), 0);
        table.scan(file, |row| {
            if row.flaw.is_some() {
                return true;
            }
            rows += 1;
            open.retain(|&index| {
                let (column, field) = (&table.columns[index], row.field(index));
                self.lists[index].add(column, field);
                let profile = &mut self.profiles[index];
                // A list that cannot be split is reported when its row is stored.
                let _ = column.each_text(field, |text| profile.add(row.line, text, has_null_words));
                self.needs_more(table, index, rows)
            });
            !open.is_empty()
        })
    }

    fn needs_more(&self, table: &Table, index: usize, rows: u64) -> bool {
        let (column, profile, signs) =
            (&table.columns[index], &self.profiles[index], &self.lists[index]);
        let is_early = rows < GLANCE_ROWS;
        // The warning that text looks like numbers names a cure, which must work for every row.
        let may_be_typed =
            || profile.is_all_numbers_or_dates() && (is_early || profile.better_type().is_some());
        let has_strict_numbers =
            table.layout.syntax.delimiter == b',' && table.options.decimal.is_none();
        let for_type = match (&column.role, column.reading) {
            (Role::Attribute, None) if table.family.declares_types() => may_be_typed(),
            (Role::Attribute, None) => !profile.is_plainly_text(),
            (Role::Attribute, Some(reading)) => match reading.kind {
                Kind::Date => true,
                Kind::Integer | Kind::Real => !has_strict_numbers,
                Kind::Text => is_declared_text(column) && may_be_typed(),
                _ => false,
            },
            (Role::Type, _) => table.sort == Sort::Link && !profile.is_plainly_text(),
            _ => false,
        };
        !column.is_surveyed && (for_type || signs.needs_more(column, is_early))
    }

    /// Says that the samples taken since the last call are from the file `name`.
    pub(super) fn attribute_samples_to(&mut self, name: &str) {
        self.profiles.iter_mut().for_each(|profile| profile.attribute_samples_to(name));
    }

    pub(super) fn times(&self) -> impl Iterator<Item = &Times> {
        self.profiles.iter().map(|profile| &profile.dates.times)
    }
}

fn is_declared_text(column: &Column) -> bool {
    let is_single_text = |own: Reading| own.kind == Kind::Text && own.list.is_none();
    column.role == Role::Attribute
        && !column.is_chosen
        && column.reading.is_some_and(is_single_text)
}

impl Table {
    /// Gives every column its final reading.
    pub(super) fn infer(
        &mut self,
        survey: &Survey,
        file: &DataFile,
        remarks: &mut Remarks,
    ) -> Result<()> {
        let pairs = self.columns.iter().zip(&survey.profiles);
        let declared_text = pairs.filter(|(column, _)| is_declared_text(column));
        warn_of_text(declared_text.map(|(column, profile)| (&*column.name, profile)), remarks);
        let mut inference = Inference {
            input: &file.input,
            options: &self.options,
            remarks,
            delimiter: self.layout.syntax.delimiter,
            mark: self.options.decimal_mark().or(self.proven_mark(survey)),
            date_order: (self.options.date_order).or(agreed(
                self.evidence(survey, &[Kind::Date]).filter_map(|own| own.dates.order()),
            )),
        };
        let mut inferred = Vec::new();
        let columns = self.columns.iter_mut().zip(survey.profiles.iter().zip(&survey.lists));
        for (column, (profile, signs)) in columns.filter(|(own, _)| !own.is_surveyed) {
            if column.role == Role::Type
                && !column.is_chosen
                && self.sort == Sort::Link
                && inference.holds_directions(&column.name, profile)
            {
                column.role = Role::Attribute;
                column.reading = Some(Reading::TEXT);
                self.directions = Some(column.name.clone());
            }
            column.reading = Some(match column.reading {
                Some(declared) => inference.declared(&column.name, declared, profile)?,
                None if column.role != Role::Attribute => Reading::TEXT,
                None if self.family.declares_types() => inference.untyped(&column.name, profile),
                None => {
                    let reading = inference.inferred(&column.name, profile)?;
                    column.is_inferred = profile.values > 0;
                    column.has_null_words =
                        inference.has_null_words(&column.name, reading, profile);
                    inferred.extend(
                        (profile.values > 0)
                            .then(|| format!("{} {}", quoted(&column.name), word(reading))),
                    );
                    reading
                }
            });
            signs.settle(column, self.options.list_separator.is_some(), inference.remarks);
            column.is_surveyed = true;
        }
        if !inferred.is_empty() {
            remarks.note(format!("inferred {}", listed(inferred)));
        }
        Ok(())
    }

    /// The profiles of the columns that are, or may turn out to be, of one of `kinds`.
    fn evidence<'a>(
        &'a self,
        survey: &'a Survey,
        kinds: &'a [Kind],
    ) -> impl Iterator<Item = &'a Profile> {
        let pairs = self.columns.iter().zip(&survey.profiles);
        let open =
            pairs.filter(|(column, _)| column.reading.is_none_or(|own| kinds.contains(&own.kind)));
        open.map(|(_, profile)| profile)
    }

    /// The decimal mark, if some column can be read with only one and no column needs the other.
    fn proven_mark(&self, survey: &Survey) -> Option<Mark> {
        let of_column = |profile: &Profile| {
            let fits = |&mark: &Mark| profile.numbers(mark).count == profile.values;
            let mark = agreed([Mark::Point, Mark::Comma].into_iter().filter(fits))?;
            // In a file with commas between fields, `"1,5"` may as well be a list.
            let is_doubtful = (mark, self.layout.syntax.delimiter) == (Mark::Comma, b',');
            (profile.numbers(mark).with_mark.is_some() && !is_doubtful).then_some(mark)
        };
        agreed(self.evidence(survey, &[Kind::Integer, Kind::Real]).filter_map(of_column))
    }
}

/// The one answer that all give, if any does.
fn agreed<T: PartialEq>(mut answers: impl Iterator<Item = T>) -> Option<T> {
    answers.next().filter(|first| answers.all(|other| other == *first))
}

fn word(reading: Reading) -> &'static str {
    match reading.kind {
        Kind::Text => "text",
        Kind::Any => "list",
        Kind::Integer => "integer",
        Kind::Real | Kind::Number => "double",
        Kind::Boolean => "boolean",
        Kind::Date => "date",
    }
}
