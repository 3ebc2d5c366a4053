//! Random graphs. The compiler drops work when statistics allow it, so each irregularity is
//! switched on and off by itself.

use std::ops::RangeInclusive;

use super::Dice;
use super::words::*;
use crate::model::{Attributes, Container, Graph, Link, Value};

#[derive(Clone, Debug)]
pub struct Shape {
    objects: usize,
    links: usize,
    object_types: usize,
    link_types: usize,
    attributes: usize,
    loops: bool,
    parallel_links: bool,
    two_way_links: bool,
    /// Links of different types may join one pair, whatever is forbidden within a type.
    types_overlap: bool,
    fixed_ends: bool,
    /// Every object that can has one link of the first type, and only one.
    functional: bool,
    /// How many ends of links in a hundred go to the first object of their type.
    hubs: usize,
    contiguous_types: bool,
    irregular_types: bool,
    missing_values: bool,
    multiple_values: bool,
    gaps: bool,
}

impl Shape {
    pub fn random(dice: &Dice) -> Self {
        let (objects, links_in_ten) = match dice.between(0..=99) {
            0..8 => (dice.between(0..=3), dice.between(0..=40)),
            8..16 => (dice.between(4..=7), dice.between(40..=80)),
            16..55 => (dice.between(4..=8), dice.between(10..=30)),
            55..88 => (dice.between(9..=24), dice.between(10..=25)),
            _ => (dice.between(100..=300), dice.between(8..=20)),
        };
        Self {
            objects,
            links: objects * links_in_ten / 10,
            object_types: dice.pick(&[1, 2, 2, 3, 3, 5]),
            link_types: dice.pick(&[1, 2, 2, 3, 3, 5]),
            attributes: dice.between(5..=ATTRIBUTES.len()),
            loops: dice.percent(50),
            parallel_links: dice.percent(50),
            two_way_links: dice.percent(55),
            types_overlap: dice.percent(70),
            fixed_ends: dice.percent(45),
            functional: dice.percent(20),
            hubs: dice.pick(&[0, 0, 0, 0, 20, 20, 50]),
            contiguous_types: dice.percent(50),
            irregular_types: dice.percent(40),
            missing_values: dice.percent(65),
            multiple_values: dice.percent(50),
            gaps: dice.percent(50),
        }
    }

    /// The same vocabulary with nothing forbidden.
    fn unruly(&self) -> Self {
        Self {
            loops: true,
            parallel_links: true,
            two_way_links: true,
            irregular_types: true,
            missing_values: true,
            multiple_values: true,
            ..self.clone()
        }
    }

    /// Whether a link may stand beside those of `graph`.
    fn admits(&self, graph: &Graph, new: &Link) -> bool {
        let kind = |link: &Link| link.attributes.get(graph.link_type).cloned();
        let clashes = |old: &Link| {
            let parallel = (old.from, old.to) == (new.from, new.to);
            let opposed = (old.to, old.from) == (new.from, new.to) && !parallel;
            ((parallel && !self.parallel_links) || (opposed && !self.two_way_links))
                && (!self.types_overlap || kind(old) == kind(new))
        };
        (self.loops || new.from != new.to) && !graph.links.values().any(clashes)
    }
}

pub fn graph(dice: &Dice, shape: &Shape) -> Graph {
    let mut graph = Graph::default();
    if dice.percent(15) {
        (graph.object_type, graph.link_type) = ("object_type", "link-type");
    }
    let mut kinds: Vec<_> =
        (0..shape.objects).map(|_| dice.between(0..=shape.object_types - 1)).collect();
    if shape.contiguous_types {
        kinds.sort_unstable();
    }
    let mut by_kind = vec![Vec::new(); shape.object_types];
    for (kind, id) in kinds.into_iter().zip(ids(dice, shape, shape.objects, i64::MAX)) {
        graph.objects.insert(id, attributes(dice, shape, graph.object_type, &OBJECT_TYPES, kind));
        by_kind[kind].push(id);
    }
    by_kind.retain(|ids| !ids.is_empty());
    if !by_kind.is_empty() {
        add_links(dice, shape, &mut graph, &by_kind);
    }
    graph
}

fn add_links(dice: &Dice, shape: &Shape, graph: &mut Graph, by_kind: &[Vec<i64>]) {
    let pool = || if shape.fixed_ends { dice.pick(by_kind) } else { by_kind.concat() };
    let ends: Vec<_> = (0..shape.link_types).map(|_| (pool(), pool())).collect();
    let end = |ids: &[i64]| if dice.percent(shape.hubs) { ids[0] } else { dice.pick(ids) };
    let mut wanted = Vec::new();
    if shape.functional {
        wanted.extend(ends[0].0.iter().map(|&from| (0, from, end(&ends[0].1))));
    }
    let free_kinds = usize::from(shape.functional)..shape.link_types;
    for kind in (0..shape.links).filter_map(|_| dice.any(free_kinds.clone())) {
        let (sources, targets) = &ends[kind];
        let (from, to) = (end(sources), end(targets));
        // Left to chance, large graphs would have no loops, pairs or triangles.
        let (_, old_from, old_to) = dice.any(wanted.clone()).unwrap_or((kind, from, to));
        let onward = wanted.iter().find(|link| link.1 == old_to).map_or(to, |link| link.2);
        let (near, far) = dice.pick(&[
            (old_from, old_to),
            (old_to, old_from),
            (old_from, onward),
            (onward, old_from),
            (from, from),
        ]);
        let follows = dice.percent(40) && sources.contains(&near) && targets.contains(&far);
        wanted.push(if follows { (kind, near, far) } else { (kind, from, to) });
    }
    dice.shuffle(&mut wanted);
    if shape.contiguous_types {
        wanted.sort_by_key(|&(kind, ..)| kind);
    }
    // Updates need room for further ids.
    let mut ids = ids(dice, shape, wanted.len(), i64::MAX - 1_000).into_iter();
    for (kind, from, to) in wanted {
        let attributes = attributes(dice, shape, graph.link_type, &LINK_TYPES, kind);
        let link = Link { from, to, attributes };
        if shape.admits(graph, &link) {
            graph.links.insert(ids.next().unwrap(), link);
        }
    }
}

/// Ascending ids, from 0 at the least to `highest` at the most.
fn ids(dice: &Dice, shape: &Shape, count: usize, highest: i64) -> Vec<i64> {
    let ending_high = |step: i64| (0..count as i64).rev().map(|n| highest - n * step).collect();
    let first = match dice.between(0..=24) {
        0 => return ending_high(1),
        1 => return ending_high(highest / (count.max(2) as i64 - 1)),
        2 => 1 << 53,
        _ => dice.pick(&[0, 1, 9]),
    };
    let next = |id: &i64| Some(id + if shape.gaps { dice.pick(&[1, 1, 1, 2, 3, 90]) } else { 1 });
    std::iter::successors(Some(first), next).take(count).collect()
}

fn attributes(
    dice: &Dice,
    shape: &Shape,
    type_attribute: &str,
    types: &[&str],
    kind: usize,
) -> Attributes {
    let mut own_types = vec![Value::text(types[kind])];
    if shape.irregular_types {
        match dice.between(0..=19) {
            0..3 => own_types.clear(),
            3..7 => own_types.push(Value::text(dice.pick(&types[..3]))),
            7 => own_types.insert(0, dice.pick(&[Value::Integer(2), Value::Real(2.0)])),
            _ => {}
        }
    }
    let mut all = Attributes::from([(type_attribute.to_owned(), own_types)]);
    for (name, domain) in &ATTRIBUTES[..shape.attributes] {
        let present = !shape.missing_values || dice.percent(70);
        let count = if shape.multiple_values { dice.pick(&[1, 1, 1, 2, 2, 3]) } else { 1 };
        let values = (0..count * usize::from(present)).map(|_| value(dice, *domain));
        all.insert((*name).to_owned(), values.collect());
    }
    all.retain(|_, values| !values.is_empty());
    all
}

pub fn value(dice: &Dice, domain: Domain) -> Value {
    match domain {
        Domain::SmallIntegers => Value::Integer(dice.between(1..=4) as i64),
        Domain::Codes => Value::Integer(dice.between(1..=500) as i64),
        Domain::Letters => Value::text(dice.pick(&["a", "b", "c"])),
        Domain::Words => Value::text(dice.pick(&WORDS)),
        Domain::Dates => Value::text(dice.pick(&DATES)),
        Domain::Weights if dice.percent(30) => Value::Integer(dice.between(0..=5) as i64 - 2),
        Domain::Weights => Value::Real(dice.pick(&SHORT_REALS)),
        Domain::Texts => Value::text(dice.pick(&AWKWARD_TEXTS)),
        Domain::Numbers if dice.percent(50) => Value::Integer(dice.pick(&AWKWARD_INTEGERS)),
        Domain::Numbers => Value::Real(dice.pick(&AWKWARD_REALS)),
        Domain::Anything if dice.percent(30) => Value::text(dice.pick(&["1", "2", "2.0", "a"])),
        Domain::Anything => {
            value(dice, dice.pick(&[Domain::SmallIntegers, Domain::Numbers, Domain::Texts]))
        }
    }
}

/// A few additions to `graph` that falsify what was true of it: loops, parallel and opposed
/// links, links between other types, and further types and values for old items.
pub fn second_load(dice: &Dice, shape: &Shape, graph: &Graph) -> Graph {
    let shape = shape.unruly();
    let mut more =
        Graph { object_type: graph.object_type, link_type: graph.link_type, ..Graph::default() };
    let fresh =
        |highest: Option<&i64>| highest.and_then(|id| id.checked_add(1)).unwrap_or(0)..=i64::MAX;
    let free = |from: RangeInclusive<i64>| from.filter(|id| !graph.objects.contains_key(id));
    let after = free(fresh(graph.objects.keys().last())).take(dice.between(1..=2));
    for id in after.chain(free(0..=i64::MAX).take(dice.between(0..=1))) {
        let kind = dice.between(0..=2);
        more.objects.insert(id, attributes(dice, &shape, graph.object_type, &OBJECT_TYPES, kind));
    }
    let objects: Vec<_> = graph.objects.keys().chain(more.objects.keys()).copied().collect();
    let unused = fresh(graph.links.keys().last()).filter(|id| !graph.links.contains_key(id));
    for id in unused.take(dice.between(0..=5)) {
        let attributes = attributes(dice, &shape, graph.link_type, &LINK_TYPES, 0);
        let new = Link { from: dice.pick(&objects), to: dice.pick(&objects), attributes };
        let old = dice.any(graph.links.values()).unwrap_or(&new).clone();
        let (from, to) = dice.pick(&[
            (old.from, old.to),
            (old.to, old.from),
            (old.from, old.from),
            (new.from, new.to),
        ]);
        more.links.insert(id, Link { from, to, ..if dice.percent(75) { old } else { new } });
    }
    let one_more = |type_attribute: &str, types: &[&str]| {
        let (name, value) = match dice.percent(50) {
            true => (type_attribute, Value::text(dice.pick(types))),
            false => (dice.pick(&ATTRIBUTES).0, value(dice, Domain::Anything)),
        };
        Attributes::from([(name.to_owned(), vec![value])])
    };
    for _ in 0..dice.between(0..=2) {
        if let Some(id) = dice.any(graph.objects.keys()) {
            more.objects.insert(*id, one_more(graph.object_type, &OBJECT_TYPES));
        }
        if let Some((id, old)) = dice.any(&graph.links).filter(|_| dice.percent(50)) {
            let attributes = one_more(graph.link_type, &LINK_TYPES);
            more.links.insert(*id, Link { attributes, ..*old });
        }
    }
    more
}

/// Objects and links drawn independently, so that some links lack an end.
pub fn container(dice: &Dice, graph: &Graph) -> Container {
    let share = dice.pick(&[60, 80, 90]);
    Container {
        objects: graph.objects.keys().copied().filter(|_| dice.percent(share)).collect(),
        links: graph.links.keys().copied().filter(|_| dice.percent(share)).collect(),
    }
}
