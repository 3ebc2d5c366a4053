//! The join that gives a table's rows: for each subgraph, each distinct way in which some elements
//! were matched together.
//!
//! The elements lie on one path of scopes. That path is cut before each optional scope that leads
//! to a further element. The first stretch is joined, and each later one is a relation that is
//! outer-joined to it, so a row has no member of an optional group only if there is none to have.

use crate::Result;
use crate::check::pattern::ElementId;
use crate::plan::block::{Block, Join, Shape, Source, Step};
use crate::plan::groups::Summariser;
use crate::plan::passes::{fold, share};
use crate::plan::projection::project;
use crate::plan::scope::Scope;
use crate::plan::{Facts, Set, no_plan};

/// The rows that are asked for.
pub(super) struct Wanted {
    /// The elements that the table's keys name.
    pub keyed: Set,
    /// Further elements, each binding of which gives a row of its own.
    pub named: Set,
    /// Whether only rows that bind every element are wanted.
    pub skips_unmatched: bool,
    /// Whether each row must come exactly once for each subgraph, and not just at all.
    pub minds_repeats: bool,
    /// The elements that the rows will be grouped by.
    pub grouping: Set,
    /// Whether rows are only counted, so that one may stand for several and carry their number.
    pub may_weigh: bool,
}

impl Wanted {
    pub(super) fn rows(keyed: Set, named: Set) -> Self {
        Self {
            keyed,
            named,
            skips_unmatched: false,
            minds_repeats: true,
            grouping: Set::EMPTY,
            may_weigh: false,
        }
    }
}

pub(super) struct RowPlanner<'a> {
    /// `None` if nothing can match.
    root: Option<&'a Scope>,
    summariser: &'a Summariser<'a>,
    top: Set,
}

impl<'a> RowPlanner<'a> {
    pub(super) fn new(root: Option<&'a Scope>, top: Set, summariser: &'a Summariser<'a>) -> Self {
        Self { root, summariser, top }
    }

    pub(super) fn facts(&self) -> &'a Facts {
        self.summariser.environment.facts
    }

    pub(super) fn has_neighbour_index(&self) -> bool {
        self.summariser.environment.has_neighbour_index()
    }

    pub(super) fn choose(&self, choice: bool) -> bool {
        self.summariser.environment.chooser.choose(choice)
    }

    /// The elements that tell one subgraph from another.
    pub(super) fn top(&self) -> Set {
        if self.root.is_some() { self.top } else { Set::EMPTY }
    }

    /// The elements that may match something.
    pub(super) fn matched(&self) -> Set {
        let scopes = self.root.into_iter().flat_map(Scope::descendants);
        scopes.fold(Set::EMPTY, |all, scope| all | scope.bound())
    }

    /// A path edge's variable is its number of steps, so its ends must tell one match from another.
    fn with_path_ends(&self, elements: Set) -> Set {
        let paths = elements.elements().filter(|&element| self.facts().path(element).is_some());
        elements | self.facts().closure(paths.collect())
    }

    /// `elements`, with all that they and the subgraph determine in the scopes down to theirs. Two
    /// sets that give the same result here have the same rows.
    pub(super) fn saturated(&self, elements: Set) -> Set {
        let (facts, known) = (self.facts(), elements | self.top);
        let mut saturated = known;
        for scope in self.path_to(elements).into_iter().filter(|scope| scope.own.meets(known)) {
            let is_determined = |&element: &ElementId| {
                facts.determines(known, Set::of(element)) && facts.path(element).is_none()
            };
            saturated |= scope.own.elements().filter(is_determined).collect();
        }
        saturated
    }

    /// Whether an optional scope lies on the way to `named`, below all that `keyed` lie in.
    pub(super) fn is_optional_below(&self, named: Set, keyed: Set) -> bool {
        let path = self.path_to(named | keyed);
        path.iter().skip(self.path_to(keyed).len()).any(|scope| !scope.role.is_required())
    }

    /// The scopes from the root down to the deepest that owns one of `elements`.
    fn path_to(&self, elements: Set) -> Vec<&'a Scope> {
        let leads_on = |child: &&Scope| child.private().meets(elements);
        std::iter::successors(self.root, |scope| scope.children.iter().find(leads_on)).collect()
    }

    /// `None` if nothing can match.
    pub(super) fn rows(&self, wanted: &Wanted) -> Result<Option<Block>> {
        let elements = wanted.keyed | wanted.named;
        let path = self.path_to(elements);
        let lengths = match wanted.skips_unmatched {
            true => vec![path.len()],
            false => stretches(&path, elements),
        };
        let Some((&first, later)) = lengths.split_first().filter(|_| self.root.is_some()) else {
            return Ok(None);
        };
        let mut needed = self.bound_by(&path[..first], elements);
        if wanted.minds_repeats {
            needed |= self.top;
        }
        if let Some(child) = path.get(1).filter(|_| !later.is_empty()) {
            needed |= child.parameters(self.facts());
        }
        let mut block = self.first_stretch(&path[..first], needed, wanted).ok_or_else(no_plan)?;
        for &length in later {
            let members = self.bound_by(&path[..length], elements);
            self.join(&mut block, &path[..length], members, Join::Optional { max: None })?;
        }
        // A row that lacks a key's element is dropped if another of the subgraph's has one. That
        // other row may differ in an element that the keys do not name.
        for &length in
            stretches(&path, wanted.keyed).iter().skip(1).filter(|_| !wanted.skips_unmatched)
        {
            let is_keyed = |depth: &usize| path[*depth].own.meets(wanted.keyed);
            let optional = (1..length).rfind(|&depth| !path[depth].role.is_required());
            let Some(depth) = optional.and_then(|optional| (optional..length).find(is_keyed))
            else {
                continue;
            };
            let Some(key) = (path[depth].own & wanted.keyed).elements().next() else { continue };
            if path[1..depth].iter().any(|scope| scope.own.meets(wanted.named - wanted.keyed)) {
                let above = self.bound_by(&path[..depth], wanted.keyed);
                self.join(&mut block, &path[..=depth], above, Join::AbsentUnless(key))?;
            }
        }
        block.keys = block.bound(self.facts()) & (self.with_path_ends(elements) | needed);
        Ok(Some(block))
    }

    /// Those of `elements` that the scopes of `path` bind.
    fn bound_by(&self, path: &[&Scope], elements: Set) -> Set {
        self.with_path_ends(
            path.iter().fold(Set::EMPTY, |all, scope| all | (scope.bound() & elements)),
        )
    }

    fn first_stretch(&self, path: &[&Scope], needed: Set, wanted: &Wanted) -> Option<Block> {
        let mut scope = project(path, needed, self.facts())?;
        let has_no_repeats = self.facts().determines(needed, scope.bound());
        if wanted.may_weigh && has_no_repeats && self.path_to(wanted.keyed).len() == 1 {
            let pinned = self.with_path_ends(wanted.keyed);
            fold::leaves_into_weights(&mut scope, pinned, self.summariser.environment);
        }
        share::mark_shared_groups(&mut scope, self.facts());
        if !wanted.minds_repeats || has_no_repeats {
            return self.summariser.rows(&scope, wanted.grouping & needed);
        }
        let relation = self.summariser.members(&scope, None)?;
        let (keys, estimate) = (relation.block.keys, relation.block.estimate.clone());
        let step = Step::new(Source::Relation { relation, join: Join::Inner }, estimate.rows);
        Some(Block::new(vec![step], keys, Shape::Rows, estimate))
    }

    /// Joins to `block` the distinct bindings of `members` among the matches of `path`.
    fn join(&self, block: &mut Block, path: &[&Scope], members: Set, join: Join) -> Result<()> {
        let mut scope = project(&path[1..], members, self.facts()).ok_or_else(no_plan)?;
        share::mark_shared_groups(&mut scope, self.facts());
        let relation = self.summariser.members(&scope, self.root).ok_or_else(no_plan)?;
        let built = &relation.block.estimate;
        block.estimate.include(built);
        block.estimate.rows = block.estimate.rows.max(built.rows);
        block.steps.push(Step::new(Source::Relation { relation, join }, block.estimate.rows));
        Ok(())
    }
}

/// The lengths of the starts of `path` at which its stretches end, for a row of `elements`.
fn stretches(path: &[&Scope], elements: Set) -> Vec<usize> {
    let (mut lengths, mut is_cut) = (vec![1], false);
    for (depth, scope) in path.iter().enumerate().skip(1) {
        is_cut |= !scope.role.is_required();
        if scope.own.meets(elements) {
            if !std::mem::take(&mut is_cut) {
                lengths.pop();
            }
            lengths.push(depth + 1);
        }
    }
    lengths
}
