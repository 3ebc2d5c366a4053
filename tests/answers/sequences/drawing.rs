//! Random queries with updates.

use std::collections::BTreeMap;

use super::world::{Sort, items};
use crate::generate::{self, BUDGET, Dice, Topic};
use crate::model::*;
use crate::reference::{Expected, View, verdict};

/// More would make the model, which asks the reference about each subgraph, too slow.
const MOST_SUBGRAPHS_WITH_NEW_OBJECTS: usize = 8;
const MOST_NEW_LINKS: usize = 40;
const MANY_LINKS: usize = 40;

const ATTRIBUTES: [&str; 7] = ["year", "year", "tag", "weight", "mixed", "fresh", "FRESH"];
const LITERALS: [&str; 8] = ["1", "2", "2.0", "2.50", "007", "-3", "a", ""];

#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    Matched(String),
    NewObject(usize),
    NewLink(usize),
}

/// `None` is the type attribute.
pub type Attribute = Option<String>;

pub struct AddLink {
    pub ends: [Target; 2],
    pub attribute: Attribute,
    pub value: String,
}

/// A `set`, or with no value a `remove`.
pub struct Setting {
    pub target: Target,
    pub attribute: Attribute,
    pub value: Option<Expr>,
}

pub struct Drawn {
    /// The query without its updates.
    pub query: Query,
    pub view: View,
    pub expected: Expected,
    /// The types of each new object.
    pub objects: Vec<Vec<String>>,
    pub links: Vec<AddLink>,
    pub settings: Vec<Setting>,
    pub deletions: Vec<Target>,
}

/// A query of few edges, and what it is to run on. Larger ones try the compiler, which has tests of
/// its own, and among the parallel links that updates leave they take most of a run's time.
pub fn small_query(dice: &Dice, graph: &Graph, topic: Topic) -> Option<(Query, View)> {
    let is_contained = graph.container.is_some() && dice.percent(12);
    let query = generate::query(dice, graph, topic);
    let most_edges = if graph.links.len() > MANY_LINKS { 3 } else { 5 };
    let view = if is_contained { View::Container } else { View::Whole };
    (query.edges.len() <= most_edges && query.has_text_form()).then_some((query, view))
}

pub fn draw(dice: &Dice, graph: &Graph, may_add: bool) -> Drawn {
    let one = |tries: usize| {
        let topic = dice.pick(&[Topic::Patterns, Topic::Tables, Topic::Tables]);
        let (mut query, view) = small_query(dice, graph, topic)?;
        // A table's columns are good expressions for this pattern, so they serve as values.
        let table = query.output.is_table().then(|| std::mem::take(&mut query.output));
        let expressions =
            table.into_iter().flat_map(|table| table.columns).map(|own| own.expr).collect();
        let expected = verdict(&query, graph, view, BUDGET).answered()?;
        let will_do = expected.doubt.is_none()
            && !expected.names.is_empty()
            && (tries > 20 || !expected.is_empty());
        let (objects, links, settings, deletions) = Default::default();
        let mut drawn = will_do.then_some(Drawn {
            query,
            view,
            expected,
            objects,
            links,
            settings,
            deletions,
        })?;
        Author { dice, graph, expressions }.add_updates(&mut drawn, may_add);
        (!drawn.clauses().is_empty() || dice.percent(20)).then_some(drawn)
    };
    (0..).find_map(one).unwrap()
}

struct Author<'a> {
    dice: &'a Dice,
    graph: &'a Graph,
    expressions: Vec<Expr>,
}

impl Author<'_> {
    fn add_updates(&self, drawn: &mut Drawn, may_add: bool) {
        let (dice, rows) = (self.dice, drawn.expected.answer.rows().to_vec());
        if may_add && rows.len() <= MOST_SUBGRAPHS_WITH_NEW_OBJECTS {
            let types =
                |_| (0..dice.between(0..=2)).map(|_| self.type_name(Sort::Object)).collect();
            drawn.objects = (0..dice.pick(&[0, 0, 0, 1, 1, 2])).map(types).collect();
        }
        let mut targets: Vec<_> =
            drawn.expected.names.keys().cloned().map(Target::Matched).collect();
        targets
            .extend((0..drawn.objects.len()).flat_map(|index| vec![Target::NewObject(index); 2]));
        let vertices: Vec<_> =
            targets.iter().filter(|own| drawn.sort(own) == Sort::Object).collect();
        for _ in 0..dice.pick(&[0, 0, 1, 1, 2]) * usize::from(may_add && !vertices.is_empty()) {
            let ends = [(); 2].map(|()| dice.pick(&vertices).clone());
            let size = |row: &Row, end: &Target| {
                if let Target::Matched(name) = end { row[name].len() } else { 1 }
            };
            let pairs: usize =
                rows.iter().map(|row| size(row, &ends[0]) * size(row, &ends[1])).sum();
            let attribute = dice.percent(25).then(|| dice.pick(&ATTRIBUTES).to_owned());
            let value = if attribute.is_none() {
                self.type_name(Sort::Link)
            } else {
                dice.pick(&LITERALS).into()
            };
            drawn.links.extend((pairs <= MOST_NEW_LINKS).then_some(AddLink {
                ends,
                attribute,
                value,
            }));
        }
        drawn.deletions =
            (0..dice.pick(&[0, 0, 0, 0, 1, 1, 2])).map(|_| dice.pick(&targets)).collect();
        targets.extend((0..drawn.links.len()).flat_map(|index| vec![Target::NewLink(index); 3]));
        for _ in 0..dice.pick(&[0, 1, 1, 2, 3, 4]) {
            let target = dice.pick(&targets);
            let attribute = match drawn.settings.last() {
                Some(last) if dice.percent(35) => last.attribute.clone(),
                _ if dice.percent(25) => None,
                _ if dice.percent(5) => {
                    Some(drawn.sort(&target).type_attribute(self.graph).to_uppercase())
                }
                _ => Some(dice.pick(&ATTRIBUTES).to_owned()),
            };
            let value = match dice.between(0..=9) {
                0..2 if !matches!(target, Target::NewLink(_)) => None,
                0..5 if attribute.is_none() => {
                    Some(Expr::Literal(Literal::quoted(&self.type_name(drawn.sort(&target)))))
                }
                0..4 => Some(Expr::Literal(Literal::quoted(dice.pick(&LITERALS)))),
                _ => Some(self.expression(drawn)),
            };
            let setting = Setting { target, attribute, value };
            if drawn.is_sound(&setting, self.graph) {
                drawn.settings.push(setting);
            }
        }
    }

    /// Mostly one that the graph has, since joining a kind is harder than making one.
    fn type_name(&self, sort: Sort) -> String {
        let of_sort = items(self.graph).filter(|(item, _)| item.0 == sort);
        let types =
            of_sort.filter_map(|(_, own)| own.get(sort.type_attribute(self.graph))).flatten();
        let known = self.dice.any(types).filter(|_| self.dice.percent(80));
        known.map_or_else(|| self.dice.pick(&["extra", "7"]).to_owned(), Value::to_string)
    }

    fn expression(&self, drawn: &Drawn) -> Expr {
        let dice = self.dice;
        if let Some(column) = dice.any(&self.expressions).filter(|_| dice.percent(60)) {
            return column.clone();
        }
        let name = dice.any(drawn.expected.names.keys()).unwrap().clone();
        let plain = match dice.between(0..=5) {
            0 => Expr::Id(name),
            1 => Expr::Type(name),
            _ => Expr::Attribute(name, dice.pick(&ATTRIBUTES).to_lowercase()),
        };
        if dice.percent(55) {
            return plain;
        }
        let function = dice.pick(&[Aggregate::Count, Aggregate::Max, Aggregate::Collect]);
        Expr::Aggregate { function, distinct: dice.percent(20), argument: Some(Box::new(plain)) }
    }
}

impl Drawn {
    pub fn sort(&self, target: &Target) -> Sort {
        match target {
            Target::Matched(name) if self.expected.names[name].is_vertex => Sort::Object,
            Target::NewObject(_) => Sort::Object,
            _ => Sort::Link,
        }
    }

    /// What names the items of `target` in a table: itself, or for a new link its ends.
    pub fn keys(&self, target: &Target) -> Vec<Target> {
        match target {
            Target::NewLink(index) => self.links[*index].ends.to_vec(),
            other => vec![other.clone()],
        }
    }

    /// `return distinct` of the matched elements among `keys`, and then of `value`.
    pub fn table(&self, keys: &[Target], value: &Expr) -> Query {
        let ids = keys.iter().filter_map(|key| match key {
            Target::Matched(name) => Some(Expr::Id(name.clone())),
            _ => None,
        });
        let column = |(place, expr)| Column { expr, alias: Some(format!("c{place}")) };
        let columns = ids.chain([value.clone()]).enumerate().map(column).collect();
        Query {
            output: Output { columns, distinct: true, ..Output::default() },
            ..self.query.clone()
        }
    }

    fn is_sound(&self, setting: &Setting, graph: &Graph) -> bool {
        let Some(value) = setting.value.as_ref().filter(|own| !matches!(own, Expr::Literal(_)))
        else {
            return true;
        };
        let table = self.table(&self.keys(&setting.target), value);
        verdict(&table, graph, self.view, BUDGET).answered().is_some_and(|own| own.doubt.is_none())
    }

    pub fn params(&self) -> BTreeMap<String, String> {
        let values = self.settings.iter().flat_map(|setting| &setting.value);
        values
            .flat_map(|value| self.table(&[], value).params())
            .chain(self.query.params())
            .collect()
    }

    /// Each update in the text syntax. Those that add come first, since their order gives the ids.
    pub fn clauses(&self) -> Vec<String> {
        let name = |text: &str| Expr::Name(text.to_owned()).to_text(None);
        let quoted = |text: &str| Expr::Literal(Literal::quoted(text)).to_text(None);
        let target = |target: &Target| match target {
            Target::Matched(own) => name(own),
            Target::NewObject(index) => format!("new_object_{index}"),
            Target::NewLink(index) => format!("new_link_{index}"),
        };
        let objects = self.objects.iter().enumerate().map(|(index, types)| {
            let types: String = types.iter().map(|own| format!(":{}", quoted(own))).collect();
            format!("add object ({}{types})", target(&Target::NewObject(index)))
        });
        let links =
            self.links.iter().enumerate().map(|(index, AddLink { ends, attribute, value })| {
                let sign =
                    attribute.as_ref().map_or(":".to_owned(), |own| format!(" {} = ", name(own)));
                let [own, from, to] = [&Target::NewLink(index), &ends[0], &ends[1]].map(target);
                format!("add link ({from})-[{own}{sign}{}]->({to})", quoted(value))
            });
        let settings = self.settings.iter().map(|setting| {
            let owner = target(&setting.target);
            let place = setting
                .attribute
                .as_ref()
                .map_or(format!("type({owner})"), |own| format!("{owner}.{}", name(own)));
            setting.value.as_ref().map_or(format!("remove {place}"), |own| {
                format!("set {place} = {}", own.to_text(None))
            })
        });
        let deletions = self.deletions.iter().map(|own| format!("delete {}", target(own)));
        objects.chain(links).chain(settings).chain(deletions).collect()
    }
}
