//! What a statement needs to know about the tables that hold the graph.

use sea_query::Expr;

use super::join::{Bindings, JoinBuilder, Scan};
use super::names::Names;
use super::paths::Search;
use super::scalar::{Scalar, Scalars};
use crate::check::pattern::{ElementId, Ends};
use crate::plan::Facts;
use crate::plan::Side;
use crate::plan::Slot;
use crate::plan::block::Access;
use crate::plan::filter::Filter;
use crate::plan::predicate::Operand;
use crate::plan::term::Mention;

/// How often a join may be copied into one of its own tables.
const MOST_COPIES: usize = 2;

pub(super) trait Layout {
    /// The objects of the vertex's types that pass `seed`. It is the first step of its join.
    fn objects(&self, vertex: ElementId, seed: Option<&Filter>, at: &mut Place) -> Scan;

    /// The links of the edge's types, once for each way that the edge can lie on them.
    fn links(&self, edge: ElementId, access: &Access, at: &mut Place) -> Scan;

    /// The links of two edges that meet, in whichever order suits each row.
    fn fork(&self, edges: [ElementId; 2], side: Side, _few: u64, at: &mut Place) -> [Scan; 2] {
        edges.map(|edge| self.links(edge, &Access::Side(side), at))
    }

    /// The only value of an attribute. `None` if it has bound the slot without a table.
    fn value(&self, slot: Slot, operand: &Operand, at: &mut Place) -> Option<Scan>;

    /// Whether a row passes. It may add outer joins, unless the plan's last step was one.
    fn test(&self, filter: &Filter, by_list: bool, at: &mut Place) -> Expr;

    /// The ends of a path edge's walks from an end that is bound, and their numbers of steps.
    fn walks(&self, search: &Search, at: &mut Place) -> Scan;

    /// The ids of the items of the element's types, under an alias of their own.
    fn ids(&self, element: ElementId, at: &mut Place) -> Scan;

    /// The value of an attribute that no item has two of.
    fn only_value(&self, mention: &Mention, at: &mut Place) -> Scalar;

    /// Gives the join a row for each value of an attribute, or one with none.
    fn each_value(&self, mention: &Mention, at: &mut Place) -> Scalar;

    fn scalars(&self) -> &dyn Scalars;
}

/// Where in the statement a table or a test goes.
pub(super) struct Place<'a> {
    pub join: &'a mut JoinBuilder,
    pub names: &'a mut Names,
}

impl Place<'_> {
    /// A join that binds `element` to all that it is bound to here, and perhaps to more.
    pub(super) fn bindings_of(
        &mut self,
        element: ElementId,
        layout: &dyn Layout,
        facts: &Facts,
    ) -> JoinBuilder {
        self.join.copies += 1;
        if self.join.copies <= MOST_COPIES {
            self.join.spine()
        } else {
            self.candidates(element, layout, facts)
        }
    }

    /// A join that binds `element` to each item of its types that passes its light filters.
    pub(super) fn candidates(
        &mut self,
        element: ElementId,
        layout: &dyn Layout,
        facts: &Facts,
    ) -> JoinBuilder {
        let mut join = JoinBuilder::new(Bindings::new(), &self.join.faults);
        let at = &mut Place { join: &mut join, names: self.names };
        let ids = layout.ids(element, at);
        at.join.read(ids);
        for filter in &facts[element].light {
            let test = layout.test(filter, true, at);
            at.join.conditions.push(test);
        }
        join
    }

    /// The ends of an element that the plan reads as an edge.
    pub(super) fn ends(&self, edge: ElementId, facts: &Facts) -> Ends {
        facts.edge(edge).map_or_else(
            || {
                self.join.faults.internal("a vertex is read as an edge");
                Ends { source: edge, target: edge, directed: true }
            },
            |edge| edge.ends,
        )
    }
}
