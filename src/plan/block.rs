//! The plan's building block: one join, in a fixed order, and what is made of its rows.

use std::rc::Rc;

use super::filter::Filter;
use super::predicate::Operand;
use super::scope::Role;
use super::term::Term;
use super::{Facts, RelationId, Set, Slot};
use crate::check::pattern::ElementId;
use crate::plan::Side;

#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub steps: Vec<Step>,
    /// For a probe, the variables that the enclosing block has bound for it.
    pub given: Set,
    /// The variables that it returns.
    pub keys: Set,
    /// Its own elements that it returns as lists. It also returns the lists of what it joins.
    pub gathered: Set,
    pub shape: Shape,
    /// Whether the join brings the rows of each group together, so that they need no sort.
    pub is_sorted: bool,
    /// The key by which it sorts its rows, if its reader needs that.
    pub ordered_by: Option<ElementId>,
    pub estimate: Estimate,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    /// A row for each row of the join.
    Rows,
    /// A row for each binding of the keys whose count suits `role`.
    Grouped { role: Role, count: Count },
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Count {
    /// No two rows of a group bind the counted elements alike.
    Rows,
    /// The same, but a row of an outer join that lacks this element does not count.
    Present(ElementId),
    Distinct(Set),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Estimate {
    /// Rows returned.
    pub rows: f64,
    /// The cost of the block and of all that it reads.
    pub cost: f64,
    /// The part of that which is spent even if the first step finds nothing.
    pub setup: f64,
    /// The first variable bound, if a range of its ids limits all of the rest of the work.
    pub driver: Option<ElementId>,
}

/// A block that others read as a table.
#[derive(Clone, Debug)]
pub(crate) struct Relation {
    pub id: RelationId,
    pub block: Block,
    /// The element that it is named after.
    pub subject: Option<ElementId>,
    pub purpose: Purpose,
    /// Its lists: those gathered here and those passed on.
    pub lists: Set,
    /// How many groupings its deepest list has been through.
    pub list_depth: usize,
    /// For each key, how many values the relation was prepared to find.
    pub domains: Vec<(ElementId, f64)>,
    /// The chance that it has a row for a binding of all its keys.
    pub coverage: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The matches of a group, counted and listed.
    Group,
    /// The distinct bindings of some elements of a group.
    Members,
    /// The objects that a selective condition elsewhere leaves possible for a vertex.
    Reach,
    /// The bindings that a group may be asked about.
    Keys,
    /// The first steps of a join that is too wide for SQLite, or whose rows must be sorted midway.
    Stage,
    /// The subgraphs that the query's `having`, order and limit leave. Its block has no steps: it
    /// stands for [`Plan::ranking`](super::Plan::ranking).
    Ranking,
    /// The subgraphs that a [`Projection`](super::Projection) is over. Its block has no steps either.
    Given,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub source: Source,
    /// Applied once the step has bound its variables.
    pub checks: Vec<Check>,
    /// Estimated rows after the checks.
    pub rows: f64,
}

#[derive(Clone, Debug)]
pub(crate) enum Source {
    /// Reads the objects of a vertex's types; with a seed, only those that pass it.
    Vertex { vertex: ElementId, seed: Option<Rc<Filter>> },
    /// Reads the objects of a vertex's types that are on `side` of no link of an edge's types.
    Unlinked { vertex: ElementId, edge: ElementId, side: Side },
    /// Reads the links of an edge's types. An outer step keeps rows that have none, and its
    /// checks decide only which links match.
    Edge { edge: ElementId, access: Access, is_outer: bool },
    /// Reads two like edges from their bound ends, on `side`, to the vertex where they meet.
    /// An end with at most `few` links is a good enough start.
    Fork { edges: [ElementId; 2], side: Side, few: u64 },
    /// Reads two edges, each from its bound end on the given side, to the vertex where they meet,
    /// by intersecting two lists of the neighbour index.
    Common { edges: [(ElementId, Side); 2] },
    /// Counts and lists a group in one call to the neighbour index. It binds nothing.
    Star(Rc<Star>),
    /// Binds `element` to every item that may equal the item of `partner`, which is bound. `sides`
    /// are the two terms that must be equal, the partner's first. A filter then tests them exactly.
    Equal { element: ElementId, partner: ElementId, sides: Rc<[Term; 2]> },
    /// One row that binds nothing, for a query with no pattern.
    Unit,
    /// Binds `slot` to the only value of an attribute.
    Value { slot: Slot, operand: Operand },
    /// Joins on the keys that are bound, and binds the rest.
    Relation { relation: Rc<Relation>, join: Join },
}

/// A group that is just the links of one edge, and perhaps the vertex at their far end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Star {
    pub edge: ElementId,
    /// The side of the end that it starts from.
    pub side: Side,
    /// Whether the other end is bound too.
    pub has_goal: bool,
    pub role: Role,
    /// Whether parallel links count as one match.
    pub counts_objects: bool,
    /// The elements that it returns as lists.
    pub gathered: Set,
    /// For a weight: each link counts once for each link of this edge, on this side, at its far end.
    pub onward: Option<(ElementId, Side)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Access {
    /// Through the table's index that starts with the end on this side.
    Side(Side),
    /// Through the neighbour index, from the end on this side, which is bound.
    Neighbours(Side),
    /// All of an undirected edge's, merged from both indexes in the order of the end on this side.
    Merged(Side),
    /// By id, from those that pass a filter. The edge is directed and neither end is bound.
    Seed(Rc<Filter>),
    /// By its id, which is bound.
    Id,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Join {
    Inner,
    /// Keeps rows with no partner, and those whose partner's count is at most `max`.
    Optional {
        max: Option<u64>,
    },
    /// Keeps only rows with no partner.
    Absent,
    /// Keeps rows with no partner, and those in which this element has an item.
    AbsentUnless(ElementId),
}

#[derive(Clone, Debug)]
pub(crate) enum Check {
    /// With `by_list`, the ids that pass are listed once rather than searched for by each row.
    Filter { filter: Rc<Filter>, by_list: bool },
    /// Counts a group's matches for this row alone. The block has no keys and reads no relation.
    Probe(Rc<Block>),
}

impl Estimate {
    /// Adds the cost of a relation. A range of the driver limits it only if it has the same driver.
    pub(super) fn include(&mut self, other: &Self) {
        self.cost += other.cost;
        self.setup += if other.driver == self.driver { other.setup } else { other.cost };
    }
}

impl Source {
    pub(crate) fn binds(&self, facts: &Facts) -> Set {
        match self {
            Self::Vertex { vertex, .. } | Self::Unlinked { vertex, .. } => Set::of(*vertex),
            Self::Value { slot, .. } => Set::of(*slot),
            Self::Equal { element, .. } => Set::of(*element),
            Self::Unit | Self::Star(_) => Set::EMPTY,
            Self::Common { edges } => facts.with_ends(edges[0].0) | facts.with_ends(edges[1].0),
            Self::Edge { edge, .. } => facts.with_ends(*edge),
            Self::Fork { edges, .. } => facts.with_ends(edges[0]) | facts.with_ends(edges[1]),
            Self::Relation { relation, .. } => relation.block.keys,
        }
    }

    /// The variables that must be bound before it.
    pub(super) fn needs(&self, facts: &Facts) -> Set {
        let end = |edge, side| facts.edge(edge).iter().map(|edge| edge.end(side)).collect::<Set>();
        match self {
            Self::Value { operand, .. } => Set::of(operand.element),
            &Self::Fork { edges: [one, other], side, .. } => end(one, side) | end(other, side),
            &Self::Common { edges: [one, other] } => end(one.0, one.1) | end(other.0, other.1),
            Self::Star(star) if star.has_goal => facts.with_ends(star.edge) - Set::of(star.edge),
            Self::Star(star) => end(star.edge, star.side),
            &Self::Edge { edge, access: Access::Neighbours(side), .. } => end(edge, side),
            Self::Relation { relation, join: Join::Absent } => relation.block.keys,
            Self::Relation { relation, join: Join::AbsentUnless(element) } => {
                relation.block.keys.with(*element)
            }
            Self::Equal { partner, .. } => Set::of(*partner),
            Self::Edge { edge, access: Access::Id, .. } => Set::of(*edge),
            Self::Edge { edge, access: Access::Side(side), .. } if facts.path(*edge).is_some() => {
                end(*edge, *side)
            }
            _ => self.seed().map_or(Set::EMPTY, |seed| seed.variables - self.binds(facts)),
        }
    }

    pub(crate) fn seed(&self) -> Option<&Rc<Filter>> {
        match self {
            Self::Vertex { seed, .. } => seed.as_ref(),
            Self::Edge { access: Access::Seed(seed), .. } => Some(seed),
            _ => None,
        }
    }
}

impl Step {
    pub(crate) fn new(source: Source, rows: f64) -> Self {
        Self { source, checks: Vec::new(), rows }
    }
}

impl Block {
    /// A block that lists nothing, and whose rows come in no useful order.
    pub(super) fn new(steps: Vec<Step>, keys: Set, shape: Shape, estimate: Estimate) -> Self {
        let (given, gathered) = Default::default();
        Self { steps, given, keys, gathered, shape, is_sorted: false, ordered_by: None, estimate }
    }

    /// The variables that its steps bind.
    pub(crate) fn bound(&self, facts: &Facts) -> Set {
        self.steps.iter().fold(Set::EMPTY, |all, step| all | step.source.binds(facts))
    }

    /// Whether it is a probe that the first link that it finds, or the lack of one, settles.
    pub(super) fn is_one_search(&self) -> bool {
        let stops_at_first = matches!(
            self.shape,
            Shape::Grouped { role: Role::EXISTS | Role::Absent { min: 1 }, .. }
        );
        stops_at_first && matches!(&self.steps[..], [step] if step.checks.is_empty())
    }

    /// How many groupings its deepest list has been through.
    pub(super) fn list_depth(&self) -> usize {
        let of_stars = self.stars().map(|star| usize::from(!star.gathered.is_empty()));
        let depths = self.relations().map(|relation| relation.list_depth).chain(of_stars);
        let deepest = depths.max().unwrap_or(0);
        let regroups = !self.lists().is_empty() && matches!(self.shape, Shape::Grouped { .. });
        deepest + usize::from(regroups)
    }

    pub(crate) fn relations(&self) -> impl Iterator<Item = &Rc<Relation>> {
        self.steps.iter().filter_map(|step| match &step.source {
            Source::Relation { relation, .. } => Some(relation),
            _ => None,
        })
    }

    pub(crate) fn stars(&self) -> impl Iterator<Item = &Star> {
        self.steps.iter().filter_map(|step| match &step.source {
            Source::Star(star) => Some(&**star),
            _ => None,
        })
    }

    pub(crate) fn lists(&self) -> Set {
        let own = self.stars().fold(self.gathered, |all, star| all | star.gathered);
        self.relations().fold(own, |all, relation| all | relation.lists)
    }

    pub(crate) fn probes(&self) -> impl Iterator<Item = &Rc<Block>> {
        self.steps.iter().flat_map(|step| &step.checks).filter_map(|check| match check {
            Check::Probe(probe) => Some(probe),
            Check::Filter { .. } => None,
        })
    }

    /// Whether its rows carry a weight.
    pub(crate) fn is_weighted(&self) -> bool {
        match self.shape {
            Shape::Grouped { role, .. } => matches!(role, Role::Weight { .. }),
            Shape::Rows => {
                self.probes().any(|probe| probe.is_weighted())
                    || self.stars().any(|star| matches!(star.role, Role::Weight { .. }))
                    || self.relations().any(|relation| relation.block.is_weighted())
            }
        }
    }
}

/// A list may repeat ids, and each grouping multiplies the repeats. From this depth on they are
/// removed whenever the list is gathered again.
const DEPTH_OF_LONG_LISTS: usize = 3;

impl Relation {
    pub(crate) fn has_long_lists(&self) -> bool {
        self.list_depth >= DEPTH_OF_LONG_LISTS
    }
}
