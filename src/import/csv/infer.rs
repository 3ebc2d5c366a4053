//! Settling how each column is read, from all of its values.

use super::Table;
use super::header::{Column, Family};
use super::record::Record;
use super::rows::Rows;
use super::tally::{Numbers, Tally};
use crate::import::date::Stamp;
use crate::import::error::quoted;
use crate::import::graphml::undirected_note;
use crate::import::input::Input;
use crate::import::loader::column_flag;
use crate::import::number::Mark;
use crate::import::overrides::Role;
use crate::import::reading::{Kind, Reading, ambiguous_date};
use crate::import::summary::{Remarks, listed};
use crate::import::text::Text;
use crate::import::{DateOrder, LoadOptions};
use crate::value::Sort;
use crate::{Error, Result};

/// How many rows show whether a column that is text by default looks like numbers.
const GLANCE_ROWS: u64 = 1000;

impl Table {
    /// Reads as much of the file as it takes to give every column its reading.
    pub(in crate::import) fn infer(
        &mut self,
        input: &Input,
        text: Text<'_>,
        options: &LoadOptions,
        remarks: &mut Remarks,
    ) -> Result<()> {
        let tallies = self.tally(input, text, options)?;
        let is_open = |column: &Column, kinds: &[Kind]| {
            column.reading.is_none_or(|own| kinds.contains(&own.kind))
        };
        let evidence = |kinds| {
            let pairs = self.columns.iter().zip(&tallies);
            pairs.filter(move |(column, _)| is_open(column, kinds)).map(|(_, tally)| tally)
        };
        let delimiter = self.layout.syntax.delimiter;
        let proven_mark = |tally: &Tally| {
            let mark = [Mark::Point, Mark::Comma]
                .into_iter()
                .filter(|&mark| tally.numbers(mark).count == tally.values);
            // In a file with commas between fields, `"1,5"` may as well be a list.
            agreed(mark).filter(|&mark| {
                tally.numbers(mark).with_mark.is_some() && (mark, delimiter) != (Mark::Comma, b',')
            })
        };
        let mut judge = Judge {
            input,
            options,
            remarks,
            delimiter,
            mark: options
                .decimal_mark()
                .or(agreed(evidence(&[Kind::Integer, Kind::Real]).filter_map(proven_mark))),
            date_order: options
                .date_order
                .or(agreed(evidence(&[Kind::Date]).filter_map(|tally| tally.dates.order()))),
        };
        let mut inferred = Vec::new();
        for (column, tally) in self.columns.iter_mut().zip(&tallies) {
            if column.role == Role::Type
                && !column.is_chosen
                && self.sort == Sort::Link
                && judge.holds_directions(&column.name, tally)
            {
                column.role = Role::Attribute;
                column.reading = Some(Reading::TEXT);
                self.directions = Some(column.name.clone());
            }
            column.reading = Some(match column.reading {
                Some(declared) => judge.declared(&column.name, declared, tally)?,
                None if column.role != Role::Attribute => Reading::TEXT,
                None if self.family != Family::Plain => judge.untyped(&column.name, tally),
                None => {
                    let reading = judge.inferred(&column.name, tally)?;
                    inferred.extend(
                        (tally.values > 0)
                            .then(|| format!("{} {}", quoted(&column.name), word(reading.kind))),
                    );
                    reading
                }
            });
        }
        if !inferred.is_empty() {
            remarks.note(format!("inferred {}", listed(inferred)));
        }
        Ok(())
    }

    fn tally(&self, input: &Input, text: Text<'_>, options: &LoadOptions) -> Result<Vec<Tally>> {
        let has_strict_numbers = self.layout.syntax.delimiter == b',' && options.decimal.is_none();
        let rows_needed = |column: &Column| match (&column.role, column.reading.map(|own| own.kind))
        {
            (Role::Attribute, None) if self.family != Family::Plain => GLANCE_ROWS,
            (Role::Attribute, None | Some(Kind::Date)) => u64::MAX,
            (Role::Attribute, Some(Kind::Integer | Kind::Real)) if !has_strict_numbers => u64::MAX,
            (Role::Type, _) if self.sort == Sort::Link => u64::MAX,
            _ => 0,
        };
        let mut open: Vec<_> = self
            .columns
            .iter()
            .map(rows_needed)
            .enumerate()
            .filter(|(_, rows)| *rows > 0)
            .collect();
        let mut tallies: Vec<_> = self.columns.iter().map(|_| Tally::default()).collect();
        let (mut rows, mut record, mut count) =
            (Rows::new(self, input, text)?, Record::default(), 0);
        while !open.is_empty() {
            match rows.next(&mut record) {
                Ok(true) if record.flaw.is_some() => continue,
                Ok(true) => count += 1,
                // The load meets the fault again, after any that come before it.
                Ok(false) | Err(Error::Data(_)) => break,
                Err(error) => return Err(error),
            }
            open.retain(|&(index, rows_needed)| {
                let (tally, text, reading) =
                    (&mut tallies[index], record.field(index), self.columns[index].reading);
                match reading.and_then(|own| own.list) {
                    Some(list) => list
                        .split(text)
                        .iter()
                        .flatten()
                        .for_each(|part| tally.add(record.line, &part.text)),
                    None => tally.add(record.line, text),
                }
                count < rows_needed && (reading.is_some() || !tally.is_plainly_text())
            });
        }
        Ok(tallies)
    }
}

/// The one answer that all give, if any does.
fn agreed<T: PartialEq>(mut answers: impl Iterator<Item = T>) -> Option<T> {
    answers.next().filter(|first| answers.all(|other| other == *first))
}

fn word(kind: Kind) -> &'static str {
    match kind {
        Kind::Text | Kind::Any => "text",
        Kind::Integer => "integer",
        Kind::Real | Kind::Number => "double",
        Kind::Boolean => "boolean",
        Kind::Date => "date",
    }
}

struct Judge<'a> {
    input: &'a Input,
    options: &'a LoadOptions,
    remarks: &'a mut Remarks,
    delimiter: u8,
    /// What an option or the file as a whole says.
    mark: Option<Mark>,
    date_order: Option<DateOrder>,
}

impl Judge<'_> {
    /// A film graph's links may well have the type `directed`, so Gephi's capital counts.
    fn holds_directions(&mut self, name: &str, tally: &Tally) -> bool {
        let holds = tally.directions() == tally.values && tally.directed + tally.undirected > 0;
        if holds {
            let flag = column_flag(name, "type");
            self.remarks.note(format!(
                "{} holds Gephi's directions, not types; {flag} says otherwise",
                quoted(name)
            ));
        }
        if holds && tally.undirected > 0 {
            self.remarks.note(undirected_note(tally.undirected));
        }
        holds
    }

    fn declared(&mut self, name: &str, reading: Reading, tally: &Tally) -> Result<Reading> {
        match reading.kind {
            Kind::Date => self.dates(name, reading, tally),
            Kind::Integer | Kind::Real if tally.values > 0 => {
                Ok(Reading { mark: self.mark(name, tally), ..reading })
            }
            _ => Ok(reading),
        }
    }

    /// In Neo4j's and Neptune's files, a column with no type is text.
    fn untyped(&mut self, name: &str, tally: &Tally) -> Reading {
        let numbers = &tally.with_point;
        if tally.values > 0 && numbers.count == tally.values && numbers.changed.is_none() {
            let flag = column_flag(name, if numbers.has_reals { "double" } else { "int" });
            self.remarks.warn(format!(
                "{} has no type in the header, so it is text and orders as text; {flag} makes it numbers",
                quoted(name)
            ));
        }
        Reading::TEXT
    }

    fn inferred(&mut self, name: &str, tally: &Tally) -> Result<Reading> {
        let is_most = |count: u64| count * 2 >= tally.values;
        if tally.values == 0 {
            Ok(Reading::TEXT)
        } else if tally.booleans == tally.values {
            Ok(Reading::of(Kind::Boolean, "bit"))
        } else if is_most(tally.with_point.count.max(tally.with_comma.count)) {
            Ok(self.numbers(name, tally))
        } else if tally.dates.count == tally.values {
            self.dates(name, Reading::of(Kind::Date, "date"), tally)
        } else if let (true, Some(amount)) = (is_most(tally.amounts), &tally.amount) {
            self.remarks.warn(format!(
                "{} is text and orders as text, because of the currency or unit in {amount}",
                quoted(name)
            ));
            Ok(Reading::TEXT)
        } else {
            if let (true, Some(_), Some(other)) =
                (is_most(tally.dates.count), &tally.dates.not_iso, &tally.dates.other)
            {
                self.remarks.warn(format!(
                    "{} is text and will not order as dates, because of {other}; {} --skip-invalid leaves such values out",
                    quoted(name), column_flag(name, "date")
                ));
            }
            Ok(Reading::TEXT)
        }
    }

    fn numbers(&mut self, name: &str, tally: &Tally) -> Reading {
        let best = if tally.with_comma.count > tally.with_point.count {
            &tally.with_comma
        } else {
            &tally.with_point
        };
        let shown = quoted(name);
        let flag = column_flag(name, if best.has_reals { "double" } else { "int" });
        match best {
            Numbers { changed: Some(sample), .. } => {
                self.remarks.note(format!("{shown} is text, because a number would change {sample}"));
            }
            Numbers { other: Some(sample), .. } => self.remarks.warn(format!(
                "{shown} is text and orders as text, because of {sample}; {flag} --skip-invalid leaves such values out"
            )),
            _ => match self.mark(name, tally).map(|mark| (mark, tally.numbers(mark))) {
                Some((mark, numbers)) if numbers.changed.is_none() => {
                    let (kind, declared) = if numbers.has_reals { (Kind::Number, "dbl") } else { (Kind::Integer, "lng") };
                    return Reading { mark: Some(mark), ..Reading::of(kind, declared) };
                }
                _ => {
                    if let Some(sample) = best.grouped.as_ref().or(best.with_mark.as_ref()) {
                        self.remarks.warn(format!(
                            "{shown} is text and orders as text, because {sample} can be read in more \
                             than one way; --decimal . or --decimal , makes it numbers"
                        ));
                    }
                }
            },
        }
        Reading::TEXT
    }

    /// The column's decimal mark, or `None` if that would be too bold a guess.
    fn mark(&mut self, name: &str, tally: &Tally) -> Option<Mark> {
        let (point, comma, shown) = (&tally.with_point, &tally.with_comma, quoted(name));
        let has_semicolons = self.delimiter == b';';
        let mark = match point.count.cmp(&comma.count) {
            std::cmp::Ordering::Greater => Mark::Point,
            std::cmp::Ordering::Less => {
                let is_plain = comma.with_mark.is_some() && self.delimiter != b',';
                (is_plain || self.mark == Some(Mark::Comma)).then_some(Mark::Comma)?
            }
            // Both fit, as they do `1,234` and `1.234`.
            std::cmp::Ordering::Equal => match (self.mark, &comma.with_mark, &point.with_mark) {
                (_, None, None) => Mark::Point,
                (Some(mark), ..) => mark,
                (None, Some(sample), None) if has_semicolons => {
                    self.remarks.warn(format!("in {shown}, {sample} was read with a decimal comma; --decimal . reads it as thousands"));
                    return Some(Mark::Comma);
                }
                (None, None, Some(sample)) if has_semicolons => {
                    self.remarks.warn(format!("in {shown}, {sample} was read with a decimal point; --decimal , reads it as thousands"));
                    Mark::Point
                }
                (None, None, Some(_)) => Mark::Point,
                (None, Some(_), _) => return None,
            },
        };
        let numbers = tally.numbers(mark);
        if let Some(sample) = &numbers.grouped {
            self.remarks.note(format!("{shown} groups its thousands, as in {sample}"));
        } else if let (Mark::Comma, Some(sample)) = (mark, &numbers.with_mark) {
            self.remarks.note(format!("{shown} has decimal commas, as in {sample}"));
        }
        Some(mark)
    }

    fn dates(&mut self, name: &str, reading: Reading, tally: &Tally) -> Result<Reading> {
        let (dates, shown) = (&tally.dates, quoted(name));
        let refusal = |line: u64, reason: String| {
            let message = format!(
                "in {shown}, {reason}. Or keep the column as text with {}",
                column_flag(name, "string")
            );
            Err(self.input.fault(line, message).into())
        };
        let date_order = self.options.date_order.or(dates.order()).or(self.date_order);
        if let (None, Some(day_first), Some(month_first)) =
            (self.options.date_order, &dates.day_first, &dates.month_first)
        {
            let reason =
                format!("{day_first} has its day first and {month_first} its month; mend one");
            return refusal(day_first.line.max(month_first.line), reason);
        }
        let unsettled = dates.ambiguous.as_ref().filter(|_| date_order.is_none());
        let unsettled =
            unsettled.or(dates.short_year.as_ref().filter(|_| self.options.date_order.is_none()));
        if let Some(sample) = unsettled
            && let Some(stamp) = Stamp::read(&sample.text)
        {
            return refusal(sample.line, ambiguous_date(&sample.text, &stamp));
        }
        let respells_iso = dates.mixes_time_styles || dates.not_iso.is_some();
        if let Some(sample) = &dates.not_iso {
            let iso = Stamp::read(&sample.text)
                .and_then(|stamp| stamp.iso(date_order))
                .unwrap_or_default();
            self.remarks.note(format!(
                "{shown} has its dates respelled so that they order: {sample} is `{iso}`"
            ));
        } else if respells_iso {
            self.remarks.note(format!("{shown} mixes offsets or styles of time, so it is respelled, with offsets turned into UTC"));
        }
        Ok(Reading { date_order, respells_iso, ..reading })
    }
}
