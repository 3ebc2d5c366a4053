//! Calls to the neighbour index for single steps. Only a statement that qgraph runs has them.

use sea_query::{Expr, JoinType};

use super::blocks::{Writer, within};
use super::expr::{column, function_table};
use super::join::{Field, JoinBuilder, Scan};
use super::sqlite::{self, END};
use crate::check::pattern::ElementId;
use crate::plan::block::Star;
use crate::plan::{Role, Side, Variable};

/// What the functions take for any goal, every kind or link, and no bound.
pub(super) const ANY: &str = "'*'";
/// How the columns of `qgraph_common` end, for its first edge and for its second.
const SUFFIX: [&str; 2] = ["_a", "_b"];

pub(super) fn direction(is_directed: bool, side: Side) -> Expr {
    Expr::cust(if is_directed { ["'out'", "'in'"][side] } else { "'both'" })
}

impl Writer<'_> {
    pub(super) fn neighbours(&self, edge: ElementId, side: Side, join: &JoinBuilder) -> Scan {
        let (far, [start, kinds, direction]) = self.list(edge, side, join);
        let (alias, goal) = (self.names.variable(edge), join.bound(far));
        let found = goal.is_none().then(|| (far, column(alias, "object")));
        let arguments = [start, goal.unwrap_or_else(|| Expr::cust(ANY)), kinds, direction];
        let columns = found.into_iter().chain([(edge, column(alias, "link"))]);
        Scan::new(function_table("qgraph_neighbours", arguments, alias), Vec::new(), columns)
    }

    pub(super) fn common(&self, edges: [(ElementId, Side); 2], join: &JoinBuilder) -> Scan {
        let [(vertex, one), (_, other)] = edges.map(|(edge, side)| self.list(edge, side, join));
        let alias = self.names.variable(edges[0].0);
        let link = |place: usize| (edges[place].0, column(alias, format!("link{}", SUFFIX[place])));
        let table = function_table("qgraph_common", one.into_iter().chain(other), alias);
        Scan::new(table, Vec::new(), [(vertex, column(alias, "object")), link(0), link(1)])
    }

    /// One end of the link that [`common`](Self::common) has found for `edge`.
    pub(super) fn common_end(&self, first: ElementId, edge: ElementId, side: Side) -> Expr {
        let suffix = SUFFIX[usize::from(edge != first)];
        column(self.names.variable(first), format!("{}{suffix}", END[side]))
    }

    pub(super) fn join_star(&mut self, star: &Star, join: &mut JoinBuilder) {
        let (far, [start, kinds, direction]) = self.list(star.edge, star.side, join);
        let goal = if star.has_goal { join.get(far) } else { Expr::cust(ANY) };
        let stem = self.names.variable(star.edge).to_owned();
        let alias = self.names.fresh(&stem, "_star");
        let (table, count) = match star.onward {
            Some((edge, side)) => {
                let arguments = [start, kinds, direction]
                    .into_iter()
                    .chain(self.kinds_and_direction(edge, side));
                (function_table("qgraph_two_steps", arguments, &alias), "walk_count")
            }
            None => (
                function_table("qgraph_star", [start, goal, kinds, direction], &alias),
                if star.counts_objects { "object_count" } else { "link_count" },
            ),
        };
        let count = column(&alias, count);
        let (min, max) = star.role.bounds();
        // The number of links costs nothing, and settles most rows before their objects are counted.
        let enough_links =
            within(column(&alias, "link_count"), min, None).filter(|_| star.counts_objects);
        let tests = enough_links.into_iter().chain(within(count.clone(), min, max));
        join.add(JoinType::InnerJoin, table, tests.collect());
        if let Role::Weight { power } = star.role {
            join.weights.extend(vec![count; power as usize]);
        }
        for field in self.listed(star.gathered) {
            let list = match field {
                Field::End(_, side) => ["sources", "targets"][side],
                Field::Variable(Variable::Element(own)) if own == star.edge => "links",
                _ => "objects",
            };
            join.lists.insert(field, (column(&alias, list), false));
        }
    }

    /// The edge's far end, and the arguments that name its links at the end on `side`.
    fn list(&self, edge: ElementId, side: Side, join: &JoinBuilder) -> (ElementId, [Expr; 3]) {
        let Some(facts) = self.facts.edge(edge) else {
            return (edge, [(); 3].map(|()| self.faults.internal("a vertex is read as an edge")));
        };
        let [kinds, direction] = self.kinds_and_direction(edge, side);
        (facts.end(side.opposite()), [join.get(facts.end(side)), kinds, direction])
    }

    fn kinds_and_direction(&self, edge: ElementId, side: Side) -> [Expr; 2] {
        let is_directed = self.facts.edge(edge).is_some_and(|edge| edge.ends.directed);
        [
            sqlite::kinds_argument(&self.facts[edge].types, self.statistics),
            direction(is_directed, side),
        ]
    }
}
