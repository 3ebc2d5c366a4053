//! The plan's joins, step by step.

use super::{amount, listed};
use crate::check::pattern::{ElementId, Pattern};
use crate::plan::block::{Access, Block, Check, Join, Purpose, Shape, Source, Star};
use crate::plan::table::Table;
use crate::plan::{Answer, Plan, Role, Set, Variable};
use crate::sql::Names;

/// Estimates line up at this column.
const WIDTH: usize = 76;

pub(super) fn describe(pattern: &Pattern, plan: &Plan) -> Vec<String> {
    if matches!(plan.answer, Answer::Empty) {
        return vec![
            "Nothing is read: this database's types and attributes rule out any match.".to_owned(),
        ];
    }
    let mut describer =
        Describer { pattern, plan, names: Names::new(pattern, plan), lines: Vec::new() };
    for relation in plan.relations() {
        let purpose = match relation.purpose {
            Purpose::Group => "a group's matches",
            Purpose::Members => "the distinct members of a group",
            Purpose::Ranking => "the subgraphs that are kept, in order",
            Purpose::Given => "the subgraphs that were found",
            Purpose::Reach => "the objects within reach of a selective part",
            Purpose::Keys => "the bindings that a group is asked about",
            Purpose::Stage => "the first steps of a join",
        };
        describer.lines.push(format!("{}: {purpose}", describer.names.relation(relation)));
        match plan.ranking.as_ref().filter(|_| relation.purpose == Purpose::Ranking) {
            Some(ranking) => describer.table(ranking),
            None => describer.block(&relation.block, 1, Set::EMPTY),
        }
    }
    describer.lines.push("the result".to_owned());
    match &plan.answer {
        Answer::Subgraphs(top) => describer.block(top, 1, Set::EMPTY),
        Answer::Table(table) => describer.table(table),
        Answer::Empty => {}
    }
    if let Some(split) = &plan.split
        && let parts @ 2.. = split.part_count(None)
    {
        describer.lines.push(format!(
            "Threads share the ids of {} in {parts} parts.",
            describer.name(split.vertex)
        ));
    }
    describer.lines
}

struct Describer<'a> {
    pattern: &'a Pattern,
    plan: &'a Plan,
    names: Names,
    lines: Vec<String>,
}

impl Describer<'_> {
    fn table(&mut self, table: &Table) {
        for branch in &table.branches {
            let depth = if table.branches.len() > 1 { 2 } else { 1 };
            if depth > 1 {
                self.line(1, &super::table::purpose(branch, self.pattern), None);
            }
            match &branch.block {
                Some(block) => self.block(block, depth, Set::EMPTY),
                None => self.line(depth, "read nothing: this database rules out any match", None),
            }
            if let Some(elements) = branch.grouped_by.filter(|elements| !elements.is_empty()) {
                self.line(depth, &format!("aggregate by {}", self.all(elements)), None);
            }
        }
        super::table::stages(table).iter().for_each(|stage| self.line(1, stage, None));
    }

    fn block(&mut self, block: &Block, depth: usize, mut bound: Set) {
        for step in &block.steps {
            let mut tested = Set::EMPTY;
            for check in &step.checks {
                if let Check::Filter { filter, .. } = check {
                    tested |= filter.variables;
                }
            }
            let mut text = self.source(&step.source, bound);
            if !tested.is_empty() {
                text += &format!("; test {}", self.all(tested));
            }
            self.line(depth, &text, Some(step.rows));
            bound |= step.source.binds(&self.plan.facts);
            for check in &step.checks {
                if let Check::Probe(probe) = check
                    && let Shape::Grouped { role, .. } = probe.shape
                {
                    self.line(
                        depth + 1,
                        &format!("keeping each row that has {} matches of:", wanted(role)),
                        None,
                    );
                    self.block(probe, depth + 2, bound);
                }
            }
        }
        if let (Shape::Grouped { role, .. }, 1) = (block.shape, depth) {
            let mut text = match self.all(block.keys) {
                keys if keys.is_empty() => "make one group".to_owned(),
                keys => format!("group by {keys}"),
            };
            match role {
                Role::Required { min: 0 | 1, max: None } | Role::Absent { min: 1 } => {}
                Role::Required { min, max } => {
                    text += &format!(", keeping counts of {}", amount(min, max))
                }
                Role::Absent { min } => {
                    text += &format!(", keeping counts of {}", amount(min, None))
                }
                Role::Optional { .. } | Role::Weight { .. } => {}
            }
            self.line(depth, &text, Some(block.estimate.rows));
        }
    }

    fn source(&self, source: &Source, bound: Set) -> String {
        match source {
            Source::Vertex { vertex, seed: None } => {
                format!("read all objects {}", self.name(*vertex))
            }
            Source::Vertex { vertex, .. } => {
                format!("find objects {} through an index", self.name(*vertex))
            }
            Source::Unlinked { vertex, edge, .. } => {
                format!(
                    "read the objects {} that have no link {}",
                    self.name(*vertex),
                    self.name(*edge)
                )
            }
            Source::Unit => "start from one empty row".to_owned(),
            Source::Equal { element, partner, .. } => {
                format!(
                    "join {} on a value that equals one of {}",
                    self.name(*element),
                    self.name(*partner)
                )
            }
            Source::Edge { edge, access: Access::Id, .. } => {
                format!("look up the ends of {}", self.name(*edge))
            }
            Source::Edge { edge, access: Access::Seed(_), .. } => {
                format!("find links {} through an index", self.name(*edge))
            }
            Source::Edge {
                edge,
                access: Access::Side(side) | Access::Neighbours(side) | Access::Merged(side),
                is_outer,
            } => {
                let ends = self
                    .plan
                    .facts
                    .edge(*edge)
                    .map_or([*edge; 2], |e| [e.end(*side), e.end(side.opposite())]);
                let ([near, far], links) = (ends.map(|end| self.name(end)), self.name(*edge));
                let any = if *is_outer { "any " } else { "" };
                let is_path = self.plan.facts.path(*edge).is_some();
                match ends.map(|end| bound.has(end)) {
                    [_, true] if is_path => {
                        format!("search for {links} from both {near} and {far}")
                    }
                    _ if is_path => {
                        format!("search breadth-first along {links} from {near} to {far}")
                    }
                    [true, true] => format!("look up {any}links {links} between {near} and {far}"),
                    [true, false] => format!("follow {any}links {links} from {near} to {far}"),
                    _ => format!("read all links {links}, by {near}"),
                }
            }
            Source::Fork { edges, .. } => {
                format!(
                    "match links {}, from whichever end has fewer",
                    self.all(edges.iter().copied().collect())
                )
            }
            Source::Common { edges } => {
                let links = self.all(edges.iter().map(|&(edge, _)| edge).collect());
                let found = source.binds(&self.plan.facts) - bound;
                let is_vertex = |&own: &ElementId| self.plan.facts.edge(own).is_none();
                let vertex = self.all(found.elements().filter(is_vertex).collect());
                format!("find {vertex} where links {links} meet, by intersection")
            }
            Source::Star(star) => self.star(star),
            Source::Value { slot, .. } => format!("fetch {}", self.name(*slot)),
            Source::Relation { relation, join } => {
                let (name, keys) =
                    (self.names.relation(relation), self.all(relation.block.keys & bound));
                match join {
                    Join::Inner if keys.is_empty() => format!("read {name}"),
                    Join::Inner => format!("join {name} on {keys}"),
                    Join::Optional { .. } => {
                        format!("join {name} on {keys}, keeping rows that it lacks")
                    }
                    Join::AbsentUnless(element) => format!(
                        "drop a row with no {} if its {keys} is in {name}",
                        self.name(*element)
                    ),
                    Join::Absent => format!("keep only the rows whose {keys} is not in {name}"),
                }
            }
        }
    }

    fn star(&self, star: &Star) -> String {
        let ends = [star.side, star.side.opposite()];
        let edge = self.plan.facts.edge(star.edge);
        let [near, far] = ends.map(|side| self.name(edge.map_or(star.edge, |own| own.end(side))));
        let verb = if star.gathered.is_empty() { "count" } else { "list" };
        let links = self.name(star.edge);
        let text = match (star.has_goal, star.counts_objects) {
            (true, _) => format!("{verb} links {links} between {near} and {far}"),
            (_, true) => format!("{verb} objects {far} over links {links} from {near}"),
            _ => format!("{verb} links {links} from {near}"),
        };
        let text = match star.onward {
            Some((edge, _)) => format!("{text} and on along {}", self.name(edge)),
            None => text,
        };
        match star.role {
            Role::Weight { .. } => format!("{text}, and multiply"),
            Role::Optional { max: None } => text,
            role => format!("{text}, keeping rows with {}", wanted(role).replace("no", "none")),
        }
    }

    fn line(&mut self, depth: usize, text: &str, rows: Option<f64>) {
        let text = "  ".repeat(depth) + text;
        self.lines
            .push(rows.map_or(text.clone(), |rows| format!("{text:WIDTH$} {:>13}", rounded(rows))));
    }

    fn name(&self, variable: impl Into<Variable>) -> &str {
        match variable.into() {
            Variable::Element(element) => &self.pattern[element].name,
            other => self.names.variable(other),
        }
    }

    fn all(&self, variables: Set) -> String {
        listed(variables.members().map(|variable| self.name(variable)))
    }
}

fn wanted(role: Role) -> String {
    let (min, max) = role.bounds();
    amount(min, max)
}

/// To two significant digits, which is more than an estimate deserves.
fn rounded(rows: f64) -> String {
    if rows < 0.5 {
        return "<1".to_owned();
    }
    if rows >= 1e10 {
        return format!("{rows:.1e}");
    }
    let unit = 10f64.powf((rows.log10().floor() - 1.0).max(0.0));
    crate::text::grouped(((rows / unit).round().max(1.0) * unit) as u64)
}
