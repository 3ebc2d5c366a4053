//! What a database tells the planner. The counts are exact, so they prove as well as estimate.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::Value;
use crate::value::Sort;

/// Ids of object kinds or of link kinds.
pub(crate) type Kinds = BTreeSet<i64>;

#[derive(Debug, Default)]
pub(crate) struct Statistics {
    pub object_kinds: BTreeMap<i64, ObjectKind>,
    pub link_kinds: BTreeMap<i64, LinkKind>,
    /// By owner and folded name.
    pub attributes: HashMap<(Sort, String), StoredAttribute>,
    /// About how many links of the neighbour index a run keeps in memory. `None` if the file has
    /// no such index.
    pub cached_links: Option<f64>,
}

#[derive(Debug)]
pub(crate) struct ObjectKind {
    pub types: Vec<Value>,
    pub count: f64,
    pub first_id: i64,
    pub last_id: i64,
}

#[derive(Debug)]
pub(crate) struct LinkKind {
    pub types: Vec<Value>,
    pub count: f64,
    /// How many pairs of a source and a target its links join.
    pub pairs: f64,
    pub has_loops: bool,
    pub is_two_way: bool,
    /// The sums of squared degrees of its sources and of its targets.
    pub squares: [f64; 2],
    pub ends: Vec<KindEnds>,
}

/// The links of one kind from objects of one kind to objects of another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct KindEnds {
    pub kinds: [i64; 2],
    pub count: f64,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StoredAttribute {
    pub id: i64,
    pub name: String,
    pub is_type: bool,
    pub items: u64,
    pub numbers: u64,
    pub texts: u64,
}

impl LinkKind {
    pub(crate) fn has_parallel_links(&self) -> bool {
        self.pairs < self.count
    }
}

impl StoredAttribute {
    /// Whether no item has two values.
    pub(crate) fn is_single(&self) -> bool {
        self.items == self.numbers + self.texts
    }
}

impl Statistics {
    /// Each kind of `sort` with its type values.
    pub(crate) fn types(&self, sort: Sort) -> Vec<(i64, &[Value])> {
        match sort {
            Sort::Object => self.object_kinds.iter().map(|(&id, k)| (id, &k.types[..])).collect(),
            Sort::Link => self.link_kinds.iter().map(|(&id, k)| (id, &k.types[..])).collect(),
        }
    }

    pub(crate) fn types_of(&self, sort: Sort, kind: i64) -> &[Value] {
        match sort {
            Sort::Object => self.object_kinds.get(&kind).map_or(&[], |kind| &kind.types),
            Sort::Link => self.link_kinds.get(&kind).map_or(&[], |kind| &kind.types),
        }
    }

    pub(crate) fn all_kinds(&self, sort: Sort) -> Kinds {
        match sort {
            Sort::Object => self.object_kinds.keys().copied().collect(),
            Sort::Link => self.link_kinds.keys().copied().collect(),
        }
    }

    /// How many items have one of `kinds`.
    pub(crate) fn population(&self, sort: Sort, kinds: &Kinds) -> f64 {
        match sort {
            Sort::Object => self.objects_of(kinds).map(|kind| kind.count).sum(),
            Sort::Link => self.links_of(kinds).map(|kind| kind.count).sum(),
        }
    }

    pub(crate) fn objects_of(&self, kinds: &Kinds) -> impl Iterator<Item = &ObjectKind> {
        kinds.iter().filter_map(|kind| self.object_kinds.get(kind))
    }

    pub(crate) fn links_of(&self, kinds: &Kinds) -> impl Iterator<Item = &LinkKind> {
        kinds.iter().filter_map(|kind| self.link_kinds.get(kind))
    }

    /// A range of ids that holds every object of `kinds`.
    pub(crate) fn id_range(&self, kinds: &Kinds) -> Option<(i64, i64)> {
        let first = self.objects_of(kinds).map(|kind| kind.first_id).min()?;
        let last = self.objects_of(kinds).map(|kind| kind.last_id).max()?;
        Some((first, last))
    }
}
