//! A database beside the model of all that it should hold.

use std::collections::{BTreeMap, BTreeSet};

use qgraph::{Cancel, ChangeCounts, RunOptions};
use rusqlite::types::Value as SqlValue;

use crate::model::{Attributes, CONTAINER, Container, Graph, Link, Value};
use crate::product::{Loaded, Outcome, ensure, said};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    Object,
    Link,
}

pub type Item = (Sort, i64);

/// One subgraph of the container: each item with the name that it stands under.
pub type Members = BTreeSet<(String, Item)>;

/// How many were added, changed and deleted: of objects, of links, and of values.
pub type Report = [[u64; 3]; 3];

pub struct World {
    pub loaded: Loaded,
    pub keys: BTreeMap<(Sort, String), i64>,
    pub subgraphs: Vec<Members>,
    /// The highest id that an object, and a link, has ever had.
    last_ids: [i64; 2],
    /// All that was done, for the report of a failure.
    pub history: Vec<String>,
    pub reached: Vec<&'static str>,
}

impl Sort {
    pub fn word(self) -> &'static str {
        ["object", "link"][self as usize]
    }

    pub fn type_attribute(self, graph: &Graph) -> &'static str {
        [graph.object_type, graph.link_type][self as usize]
    }
}

/// Every item with its attributes.
pub fn items(graph: &Graph) -> impl Iterator<Item = (Item, &Attributes)> {
    let objects = graph.objects.iter().map(|(id, own)| ((Sort::Object, *id), own));
    objects.chain(graph.links.iter().map(|(id, link)| ((Sort::Link, *id), &link.attributes)))
}

pub fn attributes_mut(graph: &mut Graph, (sort, id): Item) -> Option<&mut Attributes> {
    match sort {
        Sort::Object => graph.objects.get_mut(&id),
        Sort::Link => graph.links.get_mut(&id).map(|link| &mut link.attributes),
    }
}

/// Puts values in the order in which a graph's XML gives them, which is by data type.
pub fn in_order_of_xml(mut graph: Graph) -> Graph {
    let links = graph.links.values_mut().map(|link| &mut link.attributes);
    for values in graph.objects.values_mut().chain(links).flat_map(BTreeMap::values_mut) {
        values.sort_by_key(Value::data_type);
    }
    graph
}

impl World {
    pub fn new(graph: Graph, in_format_1: bool) -> Outcome<Self> {
        let history = vec![format!("-- the graph\n{}", graph.outline())];
        let loaded = Loaded::new(in_order_of_xml(graph))?;
        let loaded = if in_format_1 { loaded.in_format_1()? } else { loaded };
        // The same few dozen statements read the file after each step.
        loaded.connection.borrow().set_prepared_statement_cache_capacity(64);
        let (keys, subgraphs, reached) = Default::default();
        let mut world = Self { loaded, keys, subgraphs, last_ids: [0; 2], history, reached };
        world.subgraphs = world.stored_subgraphs()?;
        world.remember_ids();
        Ok(world)
    }

    pub fn note(&mut self, what: &'static str, holds: bool) {
        self.reached.extend(holds.then_some(what));
    }

    pub fn remember_ids(&mut self) {
        for ((sort, id), _) in items(&self.loaded.graph) {
            self.last_ids[sort as usize] = self.last_ids[sort as usize].max(id);
        }
    }

    /// Some graphs have ids so high that there is no room for more.
    pub fn has_room(&self) -> bool {
        self.last_ids.iter().all(|&id| id < i64::MAX - 1000)
    }

    pub fn last_id(&self, sort: Sort) -> i64 {
        self.last_ids[sort as usize]
    }

    pub fn new_id(&mut self, sort: Sort) -> i64 {
        self.last_ids[sort as usize] += 1;
        self.last_ids[sort as usize]
    }

    /// Deletes items from the model, with the links, keys and members that depend on them.
    pub fn delete(&mut self, doomed: &BTreeSet<Item>) {
        let ids = |sort| Vec::from_iter(doomed.iter().filter(|own| own.0 == sort).map(|own| own.1));
        self.loaded.graph.remove(&ids(Sort::Object), &ids(Sort::Link));
        let left: BTreeSet<Item> = items(&self.loaded.graph).map(|(item, _)| item).collect();
        self.keys.retain(|(sort, _), id| left.contains(&(*sort, *id)));
        let before = self.subgraphs.clone();
        self.subgraphs
            .iter_mut()
            .for_each(|members| members.retain(|(_, item)| left.contains(item)));
        self.note("a deletion from a container", before != self.subgraphs);
        self.subgraphs.retain(|members| !members.is_empty());
    }

    /// Makes `subgraphs` the model's container.
    pub fn save(&mut self, subgraphs: Vec<Members>) {
        let ids = |sort| {
            subgraphs.iter().flatten().filter(|own| own.1.0 == sort).map(|own| own.1.1).collect()
        };
        self.loaded.graph.container =
            Some(Container { objects: ids(Sort::Object), links: ids(Sort::Link) });
        self.subgraphs = subgraphs.into_iter().filter(|members| !members.is_empty()).collect();
    }

    pub fn stored_subgraphs(&self) -> Outcome<Vec<Members>> {
        if self.loaded.graph.container.is_none() {
            return Ok(Vec::new());
        }
        let stored = self.loaded.database.container_subgraphs(CONTAINER, &RunOptions::default());
        let members = |subgraph: qgraph::Subgraph| {
            let mut members = Members::new();
            for (name, objects) in subgraph.vertices() {
                members.extend(objects.iter().map(|own| (name.to_owned(), (Sort::Object, own.id))));
            }
            for (name, links) in subgraph.edges() {
                members.extend(links.iter().map(|own| (name.to_owned(), (Sort::Link, own.id))));
            }
            members
        };
        stored.map_err(said)?.map(|subgraph| subgraph.map(members).map_err(said)).collect()
    }

    fn select<T>(&self, sql: &str) -> Outcome<Vec<T>>
    where
        T: for<'a> TryFrom<&'a rusqlite::Row<'a>, Error = rusqlite::Error>,
    {
        let connection = self.loaded.connection.borrow();
        let mut statement = connection.prepare_cached(sql).map_err(said)?;
        let rows = statement.query_map([], |row| T::try_from(row));
        rows.and_then(Iterator::collect).map_err(said)
    }

    /// The graph as the file's own tables have it.
    pub fn stored_graph(&self) -> Outcome<Graph> {
        let mut graph =
            Graph { objects: BTreeMap::new(), links: BTreeMap::new(), ..self.loaded.graph.clone() };
        for (id,) in self.select("SELECT id FROM object")? {
            graph.objects.insert(id, Attributes::new());
        }
        for (id, from, to) in self.select("SELECT id, source, target FROM link")? {
            graph.links.insert(id, Link { from, to, attributes: Attributes::new() });
        }
        for sort in [Sort::Object, Sort::Link] {
            let word = sort.word();
            let sql = format!(
                "SELECT item, folded_name, value, position FROM {word}_value JOIN attribute ON id = attribute
                 UNION ALL
                 SELECT own.id, folded_name, value, position
                 FROM {word} AS own JOIN {word}_type USING (kind), graph JOIN attribute ON attribute.id = graph.{word}_type
                 ORDER BY position"
            );
            for (id, name, value, _) in self.select::<(_, _, _, i64)>(&sql)? {
                let owner = attributes_mut(&mut graph, (sort, id));
                let owner = owner.ok_or_else(|| format!("the deleted {word} {id} has values"))?;
                owner.entry(name).or_default().push(match value {
                    SqlValue::Integer(number) => Value::Integer(number),
                    SqlValue::Real(number) => Value::Real(number),
                    SqlValue::Text(text) => Value::Text(text),
                    other => return Err(format!("{other:?} is stored as a value")),
                });
            }
        }
        Ok(graph)
    }

    /// The database holds what the model does, and a recount of its statistics finds them true.
    pub fn check_database(&self) -> Outcome {
        let [found, wanted] = [&self.stored_graph()?, &self.loaded.graph].map(Graph::outline);
        let only_in = |own: &str, other: &str| {
            let other: BTreeSet<_> = other.lines().collect();
            Vec::from_iter(own.lines().filter(|line| !other.contains(line))).join("\n")
        };
        ensure(found == wanted, || {
            format!(
                "-- expected\n{}\n-- found\n{}",
                only_in(&wanted, &found),
                only_in(&found, &wanted)
            )
        })?;
        let mut keys = BTreeMap::new();
        for sort in [Sort::Object, Sort::Link] {
            let rows = self.select(&format!("SELECT key, item FROM {}_key", sort.word()))?;
            keys.extend(rows.into_iter().map(|(key, id)| ((sort, key), id)));
        }
        ensure(keys == self.keys, || format!("the keys are {keys:?}, not {:?}", self.keys))?;
        let subgraphs = self.stored_subgraphs()?;
        ensure(subgraphs == self.subgraphs, || {
            format!("the container holds {subgraphs:?}, not {:?}", self.subgraphs)
        })?;
        for sql in include_str!("../../store/recount.sql").split_terminator(";\n") {
            let facts: Vec<(String, bool)> = self.select(sql)?;
            ensure(matches!(facts[..], [(_, true)]), || format!("a recount finds {facts:?}"))?;
        }
        Ok(())
    }

    /// Only this looks inside the neighbour index, where a fault outlasts the step that made it.
    pub fn verify(&self) -> Outcome {
        let problems = self.loaded.database.verify(&Cancel::new()).map_err(said)?;
        ensure(problems.is_empty(), || format!("{problems:?}"))
    }

    /// `reported` must be the difference between `before` and the model now.
    pub fn check_report(&mut self, before: &Graph, reported: qgraph::Changes) -> Outcome {
        let counts = |own: ChangeCounts| [own.added, own.changed, own.deleted];
        let reported = [reported.objects, reported.links, reported.values].map(counts);
        let wanted = difference(before, &self.loaded.graph);
        let names = [
            ["objects added", "objects changed", "objects deleted"],
            ["links added", "links changed", "links deleted"],
            ["values added", "values changed", "values deleted"],
        ];
        for (name, count) in names.into_iter().flatten().zip(wanted.into_iter().flatten()) {
            self.note(name, count > 0);
        }
        ensure(reported == wanted, || format!("the report is {reported:?}, not {wanted:?}"))
    }
}

fn difference(before: &Graph, after: &Graph) -> Report {
    const ADDED: usize = 0;
    const CHANGED: usize = 1;
    const DELETED: usize = 2;
    let [old, new]: [BTreeMap<Item, &Attributes>; 2] =
        [before, after].map(|own| items(own).collect());
    // Spelled out, `0.0` differs from `-0.0`.
    let spelled = |own: Option<&&Attributes>, name: &String| -> Vec<String> {
        own.and_then(|own| own.get(name))
            .into_iter()
            .flatten()
            .map(|own| format!("{own:?}"))
            .collect()
    };
    let mut report = Report::default();
    for item @ (sort, id) in BTreeSet::from_iter(old.keys().chain(new.keys()).copied()) {
        let (old, new) = (old.get(&item), new.get(&item));
        let ends = |graph: &Graph| graph.links.get(&id).map(|link| (link.from, link.to));
        let mut differs = sort == Sort::Link && ends(before) != ends(after);
        for name in BTreeSet::from_iter(old.into_iter().chain(new).flat_map(|own| own.keys())) {
            let (mut gone, mut come) = (spelled(old, name), spelled(new, name));
            differs |= gone != come;
            gone.retain(|value| {
                come.iter().position(|own| own == value).map(|at| come.remove(at)).is_none()
            });
            let changed = gone.len().min(come.len());
            report[2][CHANGED] += changed as u64;
            report[2][ADDED] += (come.len() - changed) as u64;
            report[2][DELETED] += (gone.len() - changed) as u64;
        }
        match (old, new) {
            (None, _) => report[sort as usize][ADDED] += 1,
            (_, None) => report[sort as usize][DELETED] += 1,
            _ => report[sort as usize][CHANGED] += u64::from(differs),
        }
    }
    report
}
