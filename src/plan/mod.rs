//! From a pattern and statistics to a plan: join orders and access paths, with no SQL.
//!
//! [`plan`] is the list of passes. `docs/architecture.md` follows one query through them, and has
//! a glossary.

mod atom;
pub(crate) mod block;
mod choice;
mod context;
mod cost;
mod degrees;
mod environment;
pub(crate) mod facts;
pub(crate) mod filter;
mod finish;
mod groups;
mod ids;
mod kinds;
mod lower;
mod moves;
mod order;
mod parts;
mod passes;
pub(crate) mod paths;
pub(crate) mod predicate;
mod projection;
mod resolve;
mod scope;
mod set;
mod split;
mod stars;
pub(crate) mod statistics;
pub(crate) mod table;
pub(crate) mod term;
pub(crate) mod text_pattern;
pub(crate) mod times;
mod typing;
pub(crate) mod values;

use std::collections::{HashMap, HashSet};

use block::{Block, Estimate, Purpose, Relation, Shape};
use environment::Environment;
pub(crate) use facts::Facts;
use groups::Summariser;
pub(crate) use ids::{RelationId, Side, Slot, Variable};
use passes::{BlockPass, fold, share, shortcuts, stage};
use predicate::{Has, Operand};
use resolve::Resolver;
pub(crate) use scope::Role;
use scope::Scope;
pub(crate) use set::Set;
pub(crate) use split::Split;
use statistics::{Kinds, Statistics};
use std::rc::Rc;
use table::Table;

use crate::check::pattern::{ElementId, GroupId, Pattern};
use crate::check::table as written;
use crate::value::Sort;
use crate::{Error, Result};

/// Counting the values that pass a test stops here, so that planning stays quick.
pub(crate) const SAMPLE_LIMIT: u64 = 10_000;

/// SQLite copies a `WITH` table into each place that reads it, and refuses a statement that then has
/// 50,000 tables. A block may have some dozens.
const MOST_EXPANDED_BLOCKS: u64 = 1000;

/// The rewrites of ordered joins, in the order that they run.
const BLOCK_PASSES: [BlockPass; 4] = [
    shortcuts::merge_anti_joins,
    shortcuts::intersect_from_smaller_side,
    stage::searches_by_start,
    stage::wide_joins,
];

pub(crate) type AttributesOf<'a> = dyn Fn(Sort, Option<&Kinds>) -> Result<Vec<String>> + 'a;

/// What the plan is for.
pub(crate) struct Setting<'a> {
    /// `None` for a plan that suits any database.
    pub statistics: Option<&'a Statistics>,
    /// How many values pass a test, up to [`SAMPLE_LIMIT`].
    pub sample: &'a dyn Fn(Sort, &Has) -> Option<u64>,
    /// The attributes that some item of these kinds has, or of any kind. `None` with no database.
    pub attributes_of: Option<&'a AttributesOf<'a>>,
    pub container: Option<Container>,
    /// Whether the statement may call the neighbour index. One that is printed may not.
    pub has_index: bool,
    /// For engines that want joins of whole tables, and no subquery for each row.
    pub is_set_based: bool,
    /// Only the size of the answer is wanted.
    pub is_count: bool,
    pub seed: Option<u64>,
}

impl Setting<'_> {
    /// For the answer itself, on any SQLite database.
    pub(crate) fn general() -> Self {
        Self {
            statistics: None,
            sample: &|_, _| None,
            attributes_of: None,
            container: None,
            has_index: false,
            is_set_based: false,
            is_count: false,
            seed: None,
        }
    }
}

/// The container that limits what a query sees.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Container {
    pub id: i64,
    pub objects: u64,
    pub links: u64,
}

impl Container {
    fn size(self, sort: Sort) -> f64 {
        (if sort == Sort::Object { self.objects } else { self.links }) as f64
    }
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub facts: Facts,
    /// Chooses and orders the subgraphs that the answer is made from, if the query asks for that.
    pub ranking: Option<Table>,
    pub answer: Answer,
    /// What each [`Slot`] holds.
    pub slots: Vec<Operand>,
    pub split: Option<Split>,
    pub is_count: bool,
    pub has_index: bool,
}

#[derive(Debug)]
pub(crate) enum Answer {
    /// No subgraph can match.
    Empty,
    /// A row for each subgraph, or for as many as the row's weight.
    Subgraphs(Box<Block>),
    Table(Box<Table>),
}

/// A table over subgraphs that an earlier run of the query gave. The statement is handed them, so it
/// does not match the top group or rank anything again. It joins only the groups that the table names.
#[derive(Clone, Copy)]
pub(crate) struct Projection<'a> {
    pub table: &'a written::Table,
    /// How many subgraphs there are.
    pub subgraphs: u64,
}

/// The plan for a query's own answer, or for a `projection` of it.
pub(crate) fn plan(
    pattern: &Pattern,
    projection: Option<Projection>,
    setting: &Setting,
) -> Result<Plan> {
    if pattern.elements.len() > set::MOST_ELEMENTS {
        return Err(Error::internal("the query has more elements than a plan can hold"));
    }
    let sharing = attempt(pattern, projection, setting, true)?;
    if sharing.expanded_blocks() <= MOST_EXPANDED_BLOCKS {
        return Ok(sharing);
    }
    let plain = attempt(pattern, projection, setting, false)?;
    Ok(if plain.expanded_blocks() < sharing.expanded_blocks() { plain } else { sharing })
}

/// With `may_share`, a shared group is listed once, which makes the statement longer.
fn attempt(
    pattern: &Pattern,
    projection: Option<Projection>,
    setting: &Setting,
    may_share: bool,
) -> Result<Plan> {
    let resolver = Resolver::new(pattern, setting);
    let facts = Facts::gather(&resolver, setting);
    let mut environment = Environment::new(&facts, setting);
    let mut root = Scope::root(pattern, &facts);

    // A table with no columns ranks subgraphs, and to count those is to count its rows.
    let own = pattern.table.as_ref().filter(|_| projection.is_none());
    let ranks = |table: &&written::Table| table.columns.is_empty() && !setting.is_count;
    let table = projection.map(|own| own.table).or(own.filter(|table| !ranks(table)));
    let mut ranking = None;
    if let Some((choice, all)) = own.filter(ranks).zip(root.as_ref()) {
        let ranked =
            Table::plan(choice, Some(all), &resolver, &Summariser::new(&environment, None))?;
        root = Some(all.limited_to(ranked_subgraphs(&ranked, all, &environment), &facts));
        ranking = Some(ranked);
    } else if let Some((projection, all)) = projection.zip(root.as_ref()) {
        let given = given_subgraphs(pattern, projection.subgraphs, all, &environment);
        root = Some(all.limited_to(given, &facts));
    }

    environment.divisible =
        root.as_ref().filter(|root| root.input.is_none()).map_or(Set::EMPTY, |root| root.own);
    let input = root.as_ref().and_then(|root| root.input.clone());
    let mut answer = match (table, root) {
        (Some(table), root) => {
            let summariser = Summariser::new(&environment, input);
            Answer::Table(Box::new(Table::plan(table, root.as_ref(), &resolver, &summariser)?))
        }
        (None, Some(mut root)) => {
            rewrite(&mut root, may_share, &environment);
            environment.divisible = environment.divisible & root.own;
            let top = Summariser::new(&environment, input).rows(&root, Set::EMPTY);
            Answer::Subgraphs(Box::new(top.ok_or_else(no_plan)?))
        }
        (None, None) => Answer::Empty,
    };

    let mut blocks: Vec<_> =
        ranking.iter_mut().flat_map(Table::blocks_mut).chain(answer.blocks_mut()).collect();
    BLOCK_PASSES.into_iter().for_each(|pass| passes::apply(pass, &mut blocks, &environment));
    let split = answer.streamed().and_then(|top| Split::of(top, &environment));
    let slots = environment.slots();
    let plan = Plan {
        facts,
        ranking,
        answer,
        slots,
        split,
        is_count: setting.is_count,
        has_index: setting.has_index,
    };
    passes::validate(&plan)?;
    Ok(plan)
}

/// The rewrites of the tree of scopes, in the order that they run.
fn rewrite(root: &mut Scope, may_share: bool, environment: &Environment) {
    let (facts, is_count) = (environment.facts, environment.setting.is_count);
    root.hide_unshown(facts);
    if is_count {
        *root = root.unlisted();
    }
    if may_share && environment.chooser.choose(true) {
        share::list_shared_groups_once(root, facts);
    }
    if is_count && environment.chooser.choose(true) {
        fold::leaves_into_weights(root, Set::EMPTY, environment);
    }
    share::mark_shared_groups(root, facts);
}

/// The relation through which other blocks read `ranking`.
fn ranked_subgraphs(ranking: &Table, root: &Scope, environment: &Environment) -> Rc<Relation> {
    let rows = ranking.blocks().first().map_or(1.0, |block| block.estimate.rows);
    let rows = ranking.limit.map_or(rows, |limit| rows.min(limit as f64));
    chosen_subgraphs(ranking.top, rows, Purpose::Ranking, root, environment)
}

/// The relation through which a projection reads its `count` subgraphs.
fn given_subgraphs(
    pattern: &Pattern,
    count: u64,
    root: &Scope,
    environment: &Environment,
) -> Rc<Relation> {
    // An answer does not tell how long an unnamed path is, so one whose length is read is joined again.
    let is_known = |&element: &ElementId| {
        environment.facts.path(element).is_none_or(|path| path.has_walks || !path.has_hops)
    };
    let known = pattern[GroupId::ROOT].elements.iter().copied().filter(is_known).collect();
    chosen_subgraphs(known, count as f64, Purpose::Given, root, environment)
}

/// A relation of `rows` subgraphs that no block of the plan joins together, each told by `top`.
fn chosen_subgraphs(
    top: Set,
    rows: f64,
    purpose: Purpose,
    root: &Scope,
    environment: &Environment,
) -> Rc<Relation> {
    let estimate = Estimate { rows: rows.max(1.0), ..Estimate::default() };
    let block = Block::new(Vec::new(), top.with(Variable::Rank), Shape::Rows, estimate);
    let subject = root.own.elements().chain(root.private().elements()).next();
    environment.relation(block, subject, purpose, None)
}

fn no_plan() -> Error {
    Error::internal("no order of joins was found for this query")
}

impl Answer {
    fn blocks_mut(&mut self) -> Vec<&mut Block> {
        match self {
            Self::Empty => Vec::new(),
            Self::Subgraphs(top) => vec![top],
            Self::Table(table) => table.blocks_mut(),
        }
    }

    /// The block whose rows are the answer's, one for one, if there is such a block.
    fn streamed(&self) -> Option<&Block> {
        match self {
            Self::Empty => None,
            Self::Subgraphs(top) => Some(top),
            Self::Table(table) => table.blocks().pop().filter(|_| table.streams()),
        }
    }
}

impl Plan {
    /// The blocks that give the answer, without the relations that they read.
    pub(crate) fn blocks(&self) -> Vec<&Block> {
        let own = match &self.answer {
            Answer::Empty => Vec::new(),
            Answer::Subgraphs(top) => vec![&**top],
            Answer::Table(table) => table.blocks(),
        };
        self.ranking.iter().flat_map(Table::blocks).chain(own).collect()
    }

    /// The elements that have a column in each subgraph's row, in order.
    pub(crate) fn shown(&self, pattern: &Pattern) -> Vec<ElementId> {
        let is_shown =
            |&element: &ElementId| pattern.is_shown(element) && self.facts.can_show(element);
        pattern.element_ids().filter(is_shown).collect()
    }

    /// The path edges whose walks a table of the plan reads.
    pub(crate) fn walked(&self) -> Set {
        let own = if let Answer::Table(table) = &self.answer { Some(&**table) } else { None };
        self.ranking.iter().chain(own).fold(Set::EMPTY, |all, table| all | table.walked())
    }

    /// How many blocks it would have if each relation were written out wherever it is read.
    fn expanded_blocks(&self) -> u64 {
        let size = |block: &Block, sizes: &HashMap<RelationId, u64>| {
            block
                .relations()
                .filter_map(|relation| sizes.get(&relation.id))
                .fold(1, |all: u64, &own| all.saturating_add(own))
        };
        let total = |blocks: Vec<&Block>, sizes: &HashMap<RelationId, u64>| {
            blocks.into_iter().map(|block| size(block, sizes)).fold(0, u64::saturating_add)
        };
        let mut sizes = HashMap::new();
        for relation in self.relations() {
            let ranking = self.ranking.as_ref().filter(|_| relation.purpose == Purpose::Ranking);
            let own = total(ranking.map_or_else(|| vec![&relation.block], Table::blocks), &sizes);
            sizes.insert(relation.id, own);
        }
        total(self.blocks(), &sizes)
    }

    /// Each relation once, after those that it reads.
    pub(crate) fn relations(&self) -> Vec<&Relation> {
        fn visit<'a>(
            block: &'a Block,
            seen: &mut HashSet<RelationId>,
            all: &mut Vec<&'a Relation>,
        ) {
            for relation in block.relations() {
                if seen.insert(relation.id) {
                    visit(&relation.block, seen, all);
                    all.push(relation);
                }
            }
        }
        let (mut seen, mut all) = (HashSet::new(), Vec::new());
        self.blocks().into_iter().for_each(|block| visit(block, &mut seen, &mut all));
        all
    }
}
