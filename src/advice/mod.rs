//! Why a well-formed query may not find what its writer meant.
//!
//! Most of it reasons about kinds. A kind is one distinct list of types, and every item has exactly
//! one. The catalog says which kinds of link join which kinds of object; each such triple is a join.

mod bounds;
mod catalog;
mod comparisons;
mod dates;
mod expressions;
mod kinds;
mod links;
mod paths;
mod ranking;
mod sorts;
mod unknown;
mod unmatched;
mod updates;
mod warning;
mod words;

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use rusqlite::Connection;
use serde_json::value::RawValue;

use self::catalog::{Catalog, Kinds};
use self::dates::DateSamples;
use self::links::Edge;
use self::sorts::Holdings;
pub use self::warning::Warning;
use crate::check::pattern::{Comparison, ElementId, Pattern};
use crate::error::{Message, Span};
use crate::query::Ast;
use crate::query::expression::{Expression, Form};
use crate::query::terms::{Literal, Operator, Test};
use crate::store::{self, Store};
use crate::{Result, RunOptions, check};

/// A long list of alternatives could otherwise bury the answer.
const MAX_WARNINGS: usize = 20;
/// An attribute with more values than this is only looked into through its index.
const MAX_VALUES: u64 = 200_000;

/// An expression in a checked query.
type Term = Expression<ElementId>;

pub(crate) fn warnings(store: &Store, query: &Ast, options: &RunOptions) -> Result<Vec<Warning>> {
    store.read(|connection| {
        let adviser = Adviser::new(query, &options.params, connection)?;
        let mut found = adviser.lists_as_values();
        found.extend(adviser.judge_tests()?);
        found.extend(adviser.judge_ranking());
        found.extend(adviser.judge_expressions()?);
        found.extend(adviser.judge_updates()?);
        found.extend(adviser.judge_edges());
        found.extend(adviser.judge_bounds()?);
        found.extend(adviser.judge_names());
        found.extend(adviser.spare_parameters());
        Ok(adviser.report(found))
    })
}

pub(crate) fn unmatched_tests(
    store: &Store,
    query: &Ast,
    options: &RunOptions,
) -> Result<Vec<Warning>> {
    store.read(|connection| {
        let adviser = Adviser::new(query, &options.params, connection)?;
        Ok(adviser.report(adviser.find_unmatched()?))
    })
}

/// A query beside the graph that it is to run on. Each file of this module asks it one kind of
/// question, and changes nothing but the caches.
struct Adviser<'a> {
    query: &'a Ast,
    params: &'a BTreeMap<String, String>,
    connection: &'a Connection,
    pattern: Pattern,
    /// Whether every parameter has a value, which then stands in `pattern`.
    is_bound: bool,
    catalog: Catalog,
    dates: DateSamples,
    edges: OnceCell<Vec<Edge>>,
    possible_kinds: OnceCell<Vec<Kinds>>,
    /// By element and attribute id.
    holdings: RefCell<HashMap<(ElementId, i64), Rc<Holdings>>>,
}

struct Finding {
    span: Span,
    message: String,
    advice: Option<Message>,
}

impl<'a> Adviser<'a> {
    fn new(
        query: &'a Ast,
        params: &'a BTreeMap<String, String>,
        connection: &'a Connection,
    ) -> Result<Self> {
        // A parameter needs no value here. Without one, the tests that use it are not judged.
        let bound = check::bind(query, params);
        let adviser = Self {
            query,
            params,
            connection,
            is_bound: bound.is_ok(),
            pattern: bound.or_else(|_| check::check(query))?,
            catalog: Catalog::new(store::catalog::read(connection)?),
            dates: DateSamples::new(),
            edges: OnceCell::new(),
            possible_kinds: OnceCell::new(),
            holdings: RefCell::default(),
        };
        Ok(Self { dates: adviser.sample_dates()?, ..adviser })
    }

    /// The leaves of every condition, and then of every constraint.
    fn comparisons(&self) -> impl Iterator<Item = &Comparison> {
        let conditions = self.pattern.elements.iter().map(|element| &element.condition);
        let constraints = self.pattern.groups.iter().flat_map(|group| &group.constraints);
        conditions.chain(constraints).flat_map(|formula| formula.leaves())
    }

    /// Those that test one element's attribute against a literal, or for a value.
    fn tests(&self) -> impl Iterator<Item = (ElementId, &Test)> {
        self.comparisons().filter_map(|comparison| match comparison {
            Comparison::Test(id, test) => Some((*id, test)),
            _ => None,
        })
    }

    /// A test's operator and literal, unless it is `exists` or its parameter has no value.
    fn compared<'t>(&'t self, test: &'t Test) -> Option<(Operator, &'t str)> {
        match test.comparison.as_ref()? {
            (operator, Literal::Text(text)) => Some((*operator, text)),
            (operator, Literal::Parameter(name)) => Some((*operator, self.params.get(name)?)),
        }
    }

    fn spare_parameters(&self) -> impl Iterator<Item = Finding> {
        let used = self.query.parameters();
        self.params.keys().filter(move |name| !used.contains(&name.as_str())).map(|name| {
            let message = format!("the query has no parameter `${name}`, so its value is not used");
            Finding { span: Span::default(), message, advice: None }
        })
    }

    /// `x in ($y)` has one option, even where `$y` is given a list.
    fn lists_as_values(&self) -> Vec<Finding> {
        let inventory = self.query.draft.inventory();
        let mut lists: HashSet<_> = (self.params.iter())
            .filter(|(_, value)| serde_json::from_str::<Vec<&RawValue>>(value).is_ok())
            .map(|(name, _)| name.as_str())
            .collect();
        for term in inventory.terms() {
            if let Form::Parameter(parameter) = &term.form
                && parameter.is_list
            {
                lists.remove(parameter.name.as_str());
            }
        }
        let finding = |(name, span)| Finding {
            span,
            message: format!("`${name}` is given a JSON list, but is read here as one text"),
            advice: Some(
                format!("to test against its members, write `in ${name}` with no parentheses")
                    .into(),
            ),
        };
        inventory.parameters().filter(|(name, _)| lists.contains(name)).map(finding).collect()
    }

    /// The findings in the order of the query, each said once.
    fn report(&self, mut found: Vec<Finding>) -> Vec<Warning> {
        found.sort_by_key(|finding| finding.span.start);
        let mut said = HashSet::new();
        found.retain(|finding| said.insert(finding.message.clone()));
        if found.len() > MAX_WARNINGS {
            found.truncate(MAX_WARNINGS);
            let message = "there may be more warnings; these are the first".to_owned();
            found.push(Finding { span: Span::default(), message, advice: None });
        }
        let warning = |Finding { span, message, advice }| Warning {
            span,
            message,
            advice,
            source: self.query.source.clone(),
        };
        found.into_iter().map(warning).collect()
    }
}

/// Whether a literal reads as a number.
fn as_number(literal: &str) -> Option<f64> {
    let is_digits = literal.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
    literal.parse().ok().filter(|_| is_digits)
}
