//! The first pass over a table: what its columns hold, and which of them is its key.

use foldhash::HashMap;

use super::draft::{Basis, Draft, Key, NULL_WORDS, hash, is_null_word};
use crate::Result;
use crate::import::mapping::key::{self, Form};
use crate::import::number::is_small_integer;
use crate::import::overrides::Role;
use crate::import::reading::Kind;
use crate::store::load::Cell;
use crate::text::quoted;

/// The most columns of a key that no one has declared.
const WIDEST_KEY: usize = 3;

impl Draft {
    pub(super) fn find_key(&mut self) -> Result<()> {
        let mut candidates: Vec<(Key, Option<String>)> =
            self.candidates().into_iter().map(|key| (key, None)).collect();
        let all: Vec<_> = (0..self.columns.len()).collect();
        let mut columns = std::mem::take(&mut self.columns);
        let (mut rows, mut null_words, mut text) = (0, [0; 2], String::new());
        self.survey(&mut |row| {
            rows += 1;
            for (index, column) in columns.iter_mut().enumerate() {
                let Some(cell) = row.values(index).next() else { continue };
                if let Some(word) =
                    NULL_WORDS.iter().position(|own| row.spelling(index) == Some(own))
                {
                    null_words[word] += 1;
                    continue;
                }
                column.filled += 1;
                column.has_text |= matches!(cell, Cell::Text(_));
                column.is_measure |=
                    matches!(cell, Cell::Real(number) if !is_small_integer(number));
            }
            let whole_row = row.hash(all.iter().copied());
            for (own, failure) in candidates.iter_mut().filter(|(_, failure)| failure.is_none()) {
                let is_filled = key::count(row, &own.columns) == 1
                    && !own.columns.iter().any(|&column| is_null_word(row, column));
                key::spell(row, &own.columns, 0, Form::Value, &mut text);
                let earlier = is_filled.then(|| own.hashes.insert(hash(&text), whole_row));
                *failure = match earlier {
                    _ if own.basis == Basis::Declared => None,
                    None => Some("some rows have no value for it".to_owned()),
                    Some(Some(other)) if other != whole_row => {
                        Some(format!("{} is in rows that differ", quoted(&text)))
                    }
                    Some(_) => None,
                };
                if failure.is_some() {
                    own.hashes = HashMap::default();
                }
            }
        })?;
        for (index, column) in columns.iter_mut().enumerate() {
            let kind = self.relation.reading(index).map(|reading| reading.kind);
            column.is_measure |= matches!(kind, Some(Kind::Date | Kind::Boolean));
        }
        (self.columns, self.rows, self.null_words) = (columns, rows, null_words);
        self.choose_key(candidates);
        Ok(())
    }

    fn choose_key(&mut self, candidates: Vec<(Key, Option<String>)>) {
        for (key, failure) in candidates {
            let is_measure = key.columns.iter().any(|&column| self.columns[column].is_measure);
            match failure {
                None if key.basis == Basis::Place && is_measure => {}
                None => return self.key = Some(key),
                Some(reason) if key.basis == Basis::Name => {
                    let name = self.relation.show(&key.columns);
                    self.false_key.get_or_insert(format!("{name} is not the key: {reason}."));
                }
                Some(_) => {}
            }
        }
    }

    /// From the likeliest.
    fn candidates(&self) -> Vec<Key> {
        let key = |columns: Vec<usize>, basis| Key { columns, basis, hashes: HashMap::default() };
        let chosen = |&own: &usize| matches!(self.relation.role(own), Some(Role::Key(_)));
        let all = || 0..self.columns.len();
        let mut declared: Vec<_> = all().filter(chosen).collect();
        if let (Some(table), true) = (self.declared(), declared.is_empty()) {
            declared = self.places(&table.key);
        }
        if !declared.is_empty() {
            return vec![key(declared, Basis::Declared)];
        } else if self.is_fully_declared() {
            return Vec::new();
        }
        let words = |column: usize| &self.columns[column].words;
        // `code` or `number` may as well be an attribute, unless it stands first.
        let named = (all().filter(|&own| words(own).joined() == "id"))
            .chain(all().filter(|&own| words(own).is_key_of(&self.words)))
            .chain(all().take(1).filter(|&own| words(own).is_key_word()));
        let first = all().take(1).filter(|&own| !self.columns[own].is_foreign);
        let leading = all().take(WIDEST_KEY).take_while(|&own| words(own).has_key_word()).count();
        (self.unmapped_key.into_iter().map(|column| key(vec![column], Basis::Ends)))
            .chain(named.map(|column| key(vec![column], Basis::Name)))
            .chain(first.map(|column| key(vec![column], Basis::Place)))
            .chain((2..=leading).map(|width| key((0..width).collect(), Basis::Place)))
            .collect()
    }
}
