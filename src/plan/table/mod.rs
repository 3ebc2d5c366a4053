//! The plan of a table: where its rows come from, how they merge, and which are kept.
//!
//! Each aggregate takes its inputs from a join of its own, so that no two multiply each other.
//! These *branches* are put one under another and grouped by the table's keys. Aggregates that
//! range over the same rows share a branch.

mod branches;
mod columns;
mod rows;

use super::Set;
use super::block::Block;
use super::groups::Summariser;
use super::lower::{Choosing, Expression, Lowerer};
use super::resolve::Resolver;
use super::scope::Scope;
use super::term::{Aggregate, Inputs, Term, Test};
use crate::Result;
use crate::Value;
use crate::check::pattern::GroupId;
use crate::check::table as written;
use crate::formula::Formula;
use crate::query::expression::Check;
use crate::value::Sort;
use rows::{RowPlanner, Wanted};

#[derive(Debug)]
pub(crate) struct Table {
    /// There is at least one, and exactly one unless the rows merge.
    pub branches: Vec<Branch>,
    /// What rows merge by, or `None` if they do not merge.
    pub keys: Option<Vec<Term>>,
    /// What the columns with no aggregate name.
    pub inputs: Inputs,
    /// The elements of the top group, which tell one subgraph from another.
    pub top: Set,
    pub columns: Vec<Column>,
    pub having: Formula<Choice<Test>>,
    /// The query's sort keys, each with whether it descends, and then those that break ties.
    pub order: Vec<(Choice<Term>, bool)>,
    pub limit: Option<u64>,
    pub offset: u64,
}

#[derive(Debug)]
pub(crate) struct Column {
    pub name: String,
    pub value: Term,
    /// Set if its values are the ids of items of this sort.
    pub items: Option<Sort>,
    /// The attribute whose values it shows, if they are not computed.
    pub attribute: Option<(Sort, String)>,
}

#[derive(Debug)]
pub(crate) struct Branch {
    /// `None` if nothing can match.
    pub block: Option<Block>,
    pub aggregates: Vec<Aggregate>,
    /// If it is set, the rows are first aggregated by these elements, so that the keys' attributes
    /// are fetched once for each item and not for each row.
    pub grouped_by: Option<Set>,
}

/// A test or a sort key. It may name more than the row binds, and then ranges over all the ways to
/// bind the rest: the test holds if some way passes, and the key takes the value that comes first.
#[derive(Debug)]
pub(crate) struct Choice<T> {
    pub of: T,
    /// The table's rows again, with the further elements that it names, if there are any.
    pub among: Option<Block>,
}

impl Table {
    /// The plan for `table`. One with no columns ranks subgraphs, and has a column for each
    /// element of the top group. `root` is `None` if nothing can match.
    pub(super) fn plan(
        table: &written::Table,
        root: Option<&Scope>,
        resolver: &Resolver,
        summariser: &Summariser,
    ) -> Result<Self> {
        let top = resolver.pattern[GroupId::ROOT].elements.iter().copied().collect();
        let planner = RowPlanner::new(root, top, summariser);
        let unmatched = resolver.pattern.element_ids().collect::<Set>() - planner.matched();
        let mut lowerer = Lowerer::new(resolver, Choosing::Row, unmatched);
        let (mut columns, mut keys) = (Vec::new(), Vec::new());
        let written = columns::expand(table, resolver, summariser.environment)?;
        // The keys are lowered first and alone, so that the inputs are theirs.
        for (_, expression) in written.iter().filter(|(_, value)| !value.has_aggregate()) {
            keys.push(lowerer.term(expression));
        }
        let inputs = lowerer.inputs.clone();
        for (name, expression) in &written {
            let items = columns::items(expression, resolver.pattern);
            let attribute = columns::attribute(expression, resolver.pattern);
            let value = lowerer.term(expression);
            columns.push(Column { name: name.clone(), value, items, attribute });
        }

        let row = &inputs.mentions[..];
        let among = |named: Set| {
            let wanted = Wanted::rows(inputs.elements, named);
            let is_wider = !named.is_within(inputs.elements | planner.top());
            if is_wider { planner.rows(&wanted) } else { Ok(None) }
        };
        let having = table.having.try_map(&mut |check| -> Result<_> {
            let mut lowerer = Lowerer::new(resolver, Choosing::Each { row }, unmatched);
            Ok(Choice { of: lowerer.test(check), among: among(lowerer.inputs.elements)? })
        })?;
        let mut order = Vec::new();
        for key in &table.order {
            let mut lowerer = Lowerer::new(resolver, Choosing::Together { row }, unmatched);
            let of = lowerer.term(&key.value);
            order.push((Choice { of, among: among(lowerer.inputs.elements)? }, key.is_descending));
        }

        let (limit, offset, top) = (table.limit, table.offset, planner.top());
        let mut planned = Self {
            branches: Vec::new(),
            keys: None,
            inputs,
            top,
            columns,
            having,
            order,
            limit,
            offset,
        };
        let tested = table.having.leaves().into_iter().flat_map(Check::operands);
        let mut all = written
            .iter()
            .map(|(_, value)| value)
            .chain(tested)
            .chain(table.order.iter().map(|key| &key.value));
        if table.is_distinct || all.any(Expression::has_aggregate) {
            if table.columns.is_empty() {
                // A lone annotated vertex has no element at the top, and perhaps no subgraph.
                keys.extend(keys.is_empty().then_some(Term::Constant(Value::Integer(1))));
            }
            planned.merge_by(keys, summariser.environment.facts);
        }
        // A cut must leave the same rows in every plan, so it needs an order.
        if !planned.order.is_empty()
            || (table.columns.is_empty() && (limit.is_some() || offset > 0))
        {
            let ties = planned.columns.iter().filter(|column| !column.value.is_list());
            let ties: Vec<_> = ties.map(|column| column.value.clone()).collect();
            for of in ties {
                if !planned.order.iter().any(|(known, _)| known.of == of) {
                    planned.order.push((Choice { of, among: None }, false));
                }
            }
        }
        planned.branches = branches::plan(&planned, &planner)?;
        Ok(planned)
    }

    /// Makes rows with equal `keys` merge. Two joins may find different walks between the same two
    /// objects, so a walk is known by its ends, and the row shows any one of those found.
    fn merge_by(&mut self, mut keys: Vec<Term>, facts: &super::Facts) {
        for walk in keys.extract_if(.., |key| key.is_walk()).collect::<Vec<_>>() {
            let (ends, shown) = columns::walk_as_key(&walk, facts);
            keys.extend(ends);
            let showing = self.columns.iter_mut().filter(|column| column.value == walk);
            showing.for_each(|column| column.value = shown.clone());
        }
        let mut distinct = Vec::new();
        for key in keys {
            if !distinct.contains(&key) {
                distinct.push(key);
            }
        }
        self.keys = Some(distinct);
    }

    /// The terms that are computed for each row of the result.
    pub(crate) fn terms(&self) -> Vec<&Term> {
        let tested = self.having.leaves().into_iter().flat_map(|test| test.of.terms());
        let sorted = self.order.iter().map(|(key, _)| &key.of);
        self.columns.iter().map(|column| &column.value).chain(tested).chain(sorted).collect()
    }

    /// Each of its aggregates once.
    pub(crate) fn aggregates(&self) -> Vec<&Aggregate> {
        let mut all = Vec::new();
        for part in self.terms().into_iter().flat_map(|term| term.parts(true)) {
            if let Term::Aggregate(aggregate) = part
                && !all.contains(&&**aggregate)
            {
                all.push(&**aggregate);
            }
        }
        all
    }

    /// The path edges whose walks it reads.
    pub(crate) fn walked(&self) -> Set {
        let aggregates = self.aggregates();
        let arguments = aggregates.iter().filter_map(|aggregate| aggregate.argument.as_ref());
        let walks = self.terms().into_iter().chain(arguments).filter(|term| term.is_walk());
        let shown = walks.fold(Set::EMPTY, |all, walk| all | walk.variables());
        aggregates.iter().fold(shown, |all, aggregate| all | aggregate.inputs.stepped)
    }

    /// Whether each row of its one join is a row of the result, whatever the other rows are.
    pub(super) fn streams(&self) -> bool {
        let is_whole = self.limit.is_none() && self.offset == 0;
        self.keys.is_none() && self.order.is_empty() && is_whole && self.blocks().len() == 1
    }

    pub(crate) fn blocks(&self) -> Vec<&Block> {
        let tests = self.having.leaves().into_iter().map(|test| &test.among);
        let choices = tests.chain(self.order.iter().map(|(key, _)| &key.among));
        self.branches.iter().map(|branch| &branch.block).chain(choices).flatten().collect()
    }

    pub(super) fn blocks_mut(&mut self) -> Vec<&mut Block> {
        let tests = self.having.leaves_mut().into_iter().map(|test| &mut test.among);
        let choices = tests.chain(self.order.iter_mut().map(|(key, _)| &mut key.among));
        self.branches.iter_mut().map(|branch| &mut branch.block).chain(choices).flatten().collect()
    }
}
