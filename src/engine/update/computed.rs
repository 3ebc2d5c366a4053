//! The values of a `set` that is more than a literal.
//!
//! `set x.year = E` means the table `return distinct x, E`, so that is what is asked for. A new link
//! is named by its two ends, and a new object by the subgraph that it was made for.

use super::given::GivenSubgraphs;
use super::lists::{Entry, Holder, compare};
use super::settings::Computed;
use super::subgraphs::identifying_elements;
use super::{Updater, keys, reads_one_subgraph};
use crate::check::pattern::ElementId;
use crate::check::table::{Column, Table};
use crate::check::updates::Target;
use crate::formula::Formula;
use crate::query::expression::{Expression, Form};
use crate::value::Sort;
use crate::{Cell, Error, Result, RunOptions, Value};

impl Updater<'_> {
    pub(super) fn compute_values(&mut self, run: &RunOptions) -> Result<()> {
        let Some(mut given) = self.given.take() else { return Ok(()) };
        self.subgraphs.iter_mut().for_each(|index| index.sort());
        let all = self.settings.computed.clone();
        all.into_iter().try_for_each(|computed| self.compute(computed, &mut given, run))
    }

    fn compute(
        &mut self,
        computed: Computed<'_>,
        given: &mut GivenSubgraphs<'_>,
        run: &RunOptions,
    ) -> Result<()> {
        let (pattern, keys) = (self.pattern, keys(self.pattern, computed.target));
        let is_for_one_subgraph = reads_one_subgraph(pattern, computed.target);
        let mut elements =
            if is_for_one_subgraph { identifying_elements(pattern) } else { Vec::new() };
        let identity_length = elements.len();
        for key in &keys {
            match key {
                Target::Matched(element) if !elements.contains(element) => elements.push(*element),
                _ => {}
            }
        }
        given.each_row(&table(&elements, computed.value), run, |mut cells| {
            let value = cells.pop().ok_or_else(|| Error::internal("a row has no cells"))?;
            // An optional element with no item gives none, and then there is nothing to set.
            let Some(ids) = cells.iter().map(id).collect::<Option<Vec<i64>>>() else {
                return Ok(());
            };
            let find = |key: &Target| match (key, &self.subgraphs) {
                (Target::Matched(element), _) => {
                    Ok(elements.iter().position(|own| own == element).map(|place| ids[place]))
                }
                (Target::NewObject(update), Some(index)) => {
                    index.new_object(&ids[..identity_length], *update)
                }
                _ => Err(Error::internal("a computed value has no holder")),
            };
            let found: Option<Vec<i64>> = keys.iter().map(find).collect::<Result<_>>()?;
            let holder = match (computed.target, found.as_deref()) {
                (Target::Matched(element), Some(&[id])) => {
                    Holder::Item(pattern[element].sort(), id)
                }
                (Target::NewObject(_), Some(&[id])) => Holder::Item(Sort::Object, id),
                (Target::NewLink(update), Some(&[source, target])) => {
                    Holder::NewLink(update, [source, target])
                }
                _ => return Ok(()),
            };
            entries(value, computed.attribute)
                .iter()
                .try_for_each(|entry| self.lists.push(holder, entry))
        })
    }
}

/// `return distinct` of the elements' ids, and then of `value`.
fn table(elements: &[ElementId], value: &Expression<ElementId>) -> Table {
    let values = elements.iter().map(|&element| Form::Id(element).into()).chain([value.clone()]);
    let column = |(place, value)| Column::Named { name: format!("column{place}"), value };
    Table {
        columns: values.enumerate().map(column).collect(),
        is_distinct: true,
        having: Formula::And(Vec::new()),
        order: Vec::new(),
        limit: None,
        offset: 0,
    }
}

fn id(cell: &Cell) -> Option<i64> {
    if let Cell::Value(Value::Integer(id)) = cell { Some(*id) } else { None }
}

/// What one cell calls for. There is always an entry, so that the old values go.
fn entries(cell: Cell, attribute: usize) -> Vec<Entry> {
    let mut values = match cell {
        Cell::None => Vec::new(),
        Cell::Value(value) => vec![value],
        Cell::List(values) => values,
    };
    if values.is_empty() {
        return vec![Entry { attribute, value: None, repeat: 0 }];
    }
    values.sort_by(compare);
    let alike =
        values.chunk_by(|a, b| compare(a, b).is_eq()).flat_map(|alike| alike.iter().enumerate());
    alike.map(|(repeat, value)| Entry { attribute, value: Some(value.clone()), repeat }).collect()
}
