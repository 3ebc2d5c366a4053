//! All that is known of each element on its own.

use std::ops::Index;
use std::rc::Rc;

use super::filter::{Estimator, Filter};
use super::paths::{self, PathFacts};
use super::predicate::Predicate;
use super::resolve::Resolver;
use super::statistics::Kinds;
use super::typing::{self, Typing};
use super::values::ValueTest;
use super::{Set, Setting};
use crate::check::pattern::{ElementId, Ends, GroupId};
use crate::formula::Formula;
use crate::plan::Side;

const MOST_LIGHT_FILTERS: usize = 4;
/// How many edges with a few parallel links may repeat a row before that counts as multiplying it.
const MOST_SLIGHT_REPEATS: usize = 2;

/// The types that an element's row must have.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Types {
    Any,
    /// With statistics.
    Kinds(Kinds),
    /// Without: some type value passes the test.
    Matching(Formula<ValueTest>),
}

#[derive(Debug)]
pub(crate) struct ElementFacts {
    /// Those that it can have in a match of the whole query.
    pub types: Types,
    /// Those that its own condition asks for.
    pub asked: Types,
    /// Tests a vertex's types where its row is not read and no link proves them.
    pub type_filter: Option<Rc<Filter>>,
    /// Applied wherever the element is bound, so that a selective condition narrows its groups too.
    pub light: Vec<Rc<Filter>>,
    /// The rest of its condition, applied in its own group alone.
    pub heavy: Vec<Rc<Filter>>,
    /// How many items have its types.
    pub population: f64,
    pub edge: Option<EdgeFacts>,
}

#[derive(Clone, Debug)]
pub(crate) struct EdgeFacts {
    /// Directed, and perhaps turned round, if only one direction can match.
    pub ends: Ends,
    /// At most one link matches between any two objects.
    pub is_unique: bool,
    /// Most pairs of objects that its links join are joined by only one.
    pub is_nearly_unique: bool,
    /// For source and target: whether a link of the edge's types shows that end's types.
    pub proves: [bool; 2],
    /// The share of links of its types whose ends have the right types too.
    pub fitting: f64,
    /// For source and target: how much higher a link's end's degree is than the mean.
    pub skew: [f64; 2],
    /// How many runs of an index hold its links.
    pub runs: f64,
    /// Set for a path edge.
    pub path: Option<PathFacts>,
}

#[derive(Debug)]
pub(crate) struct Facts {
    elements: Vec<ElementFacts>,
    /// For each group, its constraints on anything but one of its own elements.
    pub(super) constraints: Vec<Vec<Rc<Filter>>>,
    /// For each group, whether its own elements or constraints rule out any match.
    pub(super) impossible: Vec<bool>,
    /// Whether a join may have parts that no edge connects.
    pub(super) has_parts: bool,
}

impl ElementFacts {
    /// The share of its population that passes its light filters.
    pub(super) fn selectivity(&self) -> f64 {
        self.light.iter().map(|filter| filter.selectivity).product()
    }

    pub(super) fn domain(&self) -> f64 {
        (self.population * self.selectivity()).max(1.0)
    }

    /// Whether one run of an index holds its items, and so gives them in order.
    pub(super) fn is_one_run(&self) -> bool {
        match &self.types {
            Types::Any => self.edge.is_none(),
            Types::Kinds(kinds) => kinds.len() == 1,
            Types::Matching(_) => false,
        }
    }
}

impl EdgeFacts {
    pub(crate) fn end(&self, side: Side) -> ElementId {
        [self.ends.source, self.ends.target][side]
    }

    /// In how many ways it can lie on a link.
    pub(super) fn ways(&self) -> f64 {
        if self.ends.directed { 1.0 } else { 2.0 }
    }
}

impl Index<ElementId> for Facts {
    type Output = ElementFacts;

    fn index(&self, element: ElementId) -> &ElementFacts {
        &self.elements[element.0]
    }
}

impl Facts {
    pub(super) fn gather(resolver: &Resolver, setting: &Setting) -> Self {
        let pattern = resolver.pattern;
        let Parts { mut conditions, constraints } = Parts::resolve(resolver, setting);
        let mut ends: Vec<_> = (pattern.elements.iter())
            .map(|element| {
                // A link from an object to itself is the same either way round.
                let is_loop = |ends: Ends| ends.source == ends.target && element.path.is_none();
                element.ends.map(|ends| Ends { directed: ends.directed || is_loop(ends), ..ends })
            })
            .collect();
        let typing = match setting.statistics {
            Some(statistics) => typing::by_kind(pattern, statistics, &mut conditions, &mut ends),
            None => typing::by_value(&mut conditions, &ends),
        };

        let mut impossible: Vec<_> = constraints.iter().map(|parts| any_false(parts)).collect();
        for (place, element) in pattern.elements.iter().enumerate() {
            let needs_an_item = element.path.is_none_or(|path| path.steps.min > 0);
            impossible[element.group.0] |=
                needs_an_item && (typing[place].population == 0.0 || any_false(&conditions[place]));
        }
        let populations = typing.iter().map(|typing| typing.population.max(1.0)).collect();
        let estimator = Estimator::new(pattern, setting, populations);
        let mut elements: Vec<_> = (typing.into_iter().zip(conditions))
            .map(|(typing, condition)| element_facts(typing, condition, &estimator))
            .collect();
        let constraints = constraints.into_iter().map(|parts| bundle(parts, &estimator)).collect();
        for (id, element) in pattern.element_ids().zip(&mut elements) {
            if let Some(path) = pattern[id].path {
                paths::describe(id, path, element, pattern, setting);
            }
        }
        // The count of a lone annotated vertex shares no variable with the vertex's rows.
        let has_parts = !pattern.also.is_empty() || pattern[GroupId::ROOT].elements.is_empty();
        Self { elements, constraints, impossible, has_parts }
    }

    pub(crate) fn edge(&self, element: ElementId) -> Option<&EdgeFacts> {
        self[element].edge.as_ref()
    }

    /// The same, for an edge that matches one link at a time.
    pub(crate) fn link_edge(&self, element: ElementId) -> Option<&EdgeFacts> {
        self.edge(element).filter(|edge| edge.path.is_none())
    }

    pub(crate) fn path(&self, element: ElementId) -> Option<&PathFacts> {
        self.edge(element)?.path.as_ref()
    }

    /// Whether results show the element's items, or its walks.
    pub(crate) fn can_show(&self, element: ElementId) -> bool {
        self.path(element).is_none_or(|path| path.has_walks)
    }

    pub(crate) fn len(&self) -> usize {
        self.elements.len()
    }

    /// The element, and its ends if it is an edge.
    pub(super) fn with_ends(&self, element: ElementId) -> Set {
        let alone = Set::of(element);
        self.edge(element)
            .map_or(alone, |edge| alone.with(edge.end(Side::Source)).with(edge.end(Side::Target)))
    }

    /// `elements`, and the ends of the edges among them.
    pub(super) fn closure(&self, elements: Set) -> Set {
        elements.elements().fold(elements, |all, element| all | self.with_ends(element))
    }

    /// Whether a binding of `known` leaves only one way to bind `wanted`.
    pub(super) fn determines(&self, known: Set, wanted: Set) -> bool {
        self.open_edges(known, wanted).is_some_and(|open| open.is_empty())
    }

    /// The same, but for a few parallel links.
    pub(super) fn nearly_determines(&self, known: Set, wanted: Set) -> bool {
        self.open_edges(known, wanted).is_some_and(|open| {
            open.len() <= MOST_SLIGHT_REPEATS && open.iter().all(|edge| edge.is_nearly_unique)
        })
    }

    /// `known`, and the ends that its links fix. An undirected edge can lie on its link either
    /// way, until one of its ends is known.
    fn with_fixed_ends(&self, mut known: Set) -> Set {
        loop {
            let before = known;
            for (id, edge) in before.elements().filter_map(|id| Some((id, self.link_edge(id)?))) {
                if edge.ends.directed || Side::BOTH.iter().any(|&side| known.has(edge.end(side))) {
                    known |= self.with_ends(id);
                }
            }
            if known == before {
                return known;
            }
        }
    }

    /// The edges of `wanted` that have a choice of links once `known` is bound. `None` if one of
    /// its vertices has a choice of objects.
    fn open_edges(&self, known: Set, wanted: Set) -> Option<Vec<&EdgeFacts>> {
        let (known, mut open) = (self.with_fixed_ends(known), Vec::new());
        for element in (wanted - known).elements() {
            let edge = self.edge(element)?;
            if !Side::BOTH.iter().all(|&side| known.has(edge.end(side))) {
                return None;
            }
            open.extend((!edge.is_unique).then_some(edge));
        }
        Some(open)
    }
}

pub(super) type Conjuncts = Vec<Formula<Predicate>>;

fn any_false(parts: &[Formula<Predicate>]) -> bool {
    parts.iter().any(|part| part.truth() == Some(false))
}

struct Parts {
    conditions: Vec<Conjuncts>,
    constraints: Vec<Conjuncts>,
}

impl Parts {
    fn resolve(resolver: &Resolver, setting: &Setting) -> Self {
        let pattern = resolver.pattern;
        let mut conditions: Vec<Conjuncts> =
            pattern.element_ids().map(|id| resolver.condition(id).into_conjuncts()).collect();
        if let Some(container) = setting.container {
            for (id, condition) in pattern.element_ids().zip(&mut conditions) {
                condition.push(Formula::Leaf(Predicate::InContainer(id, container.id)));
            }
        }
        let mut constraints = vec![Vec::new(); pattern.groups.len()];
        for (place, group) in pattern.groups.iter().enumerate() {
            for part in
                resolver.constraint(&Formula::And(group.constraints.clone())).into_conjuncts()
            {
                match part.variables().elements().collect::<Vec<_>>()[..] {
                    // A path edge's condition is of its steps, and a constraint of the whole walk.
                    [only]
                        if pattern[only].group == GroupId(place)
                            && pattern[only].path.is_none() =>
                    {
                        conditions[only.0].push(part)
                    }
                    _ => constraints[place].push(part),
                }
            }
        }
        Self { conditions, constraints }
    }
}

fn element_facts(typing: Typing, mut condition: Conjuncts, estimator: &Estimator) -> ElementFacts {
    // Past a few, conjuncts are tested as one, so that a huge condition costs the search nothing.
    let rest = condition.split_off(condition.len().min(16));
    let mut filters: Vec<_> = condition.into_iter().map(|part| estimator.filter(part)).collect();
    filters.sort_by(|one, other| one.selectivity.total_cmp(&other.selectivity));
    let (mut light, mut heavy): (Vec<_>, Vec<_>) = filters.into_iter().partition(|f| f.is_light());
    heavy.extend(light.split_off(light.len().min(MOST_LIGHT_FILTERS)));
    heavy.extend((!rest.is_empty()).then(|| estimator.filter(Formula::all(rest))));
    ElementFacts {
        types: typing.types,
        asked: typing.asked,
        type_filter: typing.test.map(|test| Rc::new(Filter::of(test))),
        light,
        heavy,
        population: typing.population.max(1.0),
        edge: typing.edge,
    }
}

/// A filter for each of the first few parts, and then one for each set of elements named.
fn bundle(mut parts: Conjuncts, estimator: &Estimator) -> Vec<Rc<Filter>> {
    let mut bundles = std::collections::BTreeMap::<_, Conjuncts>::new();
    for part in parts.split_off(parts.len().min(16)) {
        bundles.entry(part.variables()).or_default().push(part);
    }
    parts.extend(bundles.into_values().map(Formula::all));
    parts.into_iter().map(|part| estimator.filter(part)).collect()
}
