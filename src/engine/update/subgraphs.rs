//! Finding the objects that were made for a subgraph, from a row of a table.

use super::given::only;
use super::items;
use crate::check::pattern::{ElementId, GroupId, Pattern};
use crate::{Error, Result, Subgraph};

/// The elements whose ids tell one subgraph from another. A path is told by its ends.
pub(super) fn identifying_elements(pattern: &Pattern) -> Vec<ElementId> {
    let top = pattern[GroupId::ROOT].elements.iter().copied();
    top.filter(|&element| pattern[element].path.is_none()).collect()
}

/// Each subgraph's identity and new objects. They lie end to end, since there may be millions.
pub(super) struct SubgraphIndex {
    elements: Vec<ElementId>,
    identities: Vec<i64>,
    /// Zero stands for an object that was not made, since a new id is always positive.
    new_objects: Vec<i64>,
    objects_in_each: usize,
    /// The subgraphs' numbers. Once they are sorted, they are in order of identity.
    order: Vec<usize>,
}

impl SubgraphIndex {
    pub(super) fn new(pattern: &Pattern) -> Self {
        Self {
            elements: identifying_elements(pattern),
            identities: Vec::new(),
            new_objects: Vec::new(),
            objects_in_each: pattern.updates.objects.len(),
            order: Vec::new(),
        }
    }

    pub(super) fn add(
        &mut self,
        pattern: &Pattern,
        subgraph: &Subgraph,
        made: &[Option<i64>],
    ) -> Result<()> {
        for &element in &self.elements {
            self.identities.push(*only(&items(pattern, subgraph, element)?)?);
        }
        self.new_objects.extend(made.iter().map(|id| id.unwrap_or(0)));
        self.order.push(self.order.len());
        Ok(())
    }

    /// Must come after the last [`add`](Self::add).
    pub(super) fn sort(&mut self) {
        let mut order = std::mem::take(&mut self.order);
        order.sort_unstable_by_key(|&number| self.identity(number));
        self.order = order;
    }

    fn identity(&self, number: usize) -> &[i64] {
        &self.identities[number * self.elements.len()..][..self.elements.len()]
    }

    /// The object that the `add object` numbered `update` made for a subgraph, if it made one.
    pub(super) fn new_object(&self, identity: &[i64], update: usize) -> Result<Option<i64>> {
        let found = self.order.binary_search_by_key(&identity, |&number| self.identity(number));
        let place = found.map_err(|_| Error::internal("a value was computed for no subgraph"))?;
        Ok(Some(self.new_objects[self.order[place] * self.objects_in_each + update])
            .filter(|&id| id != 0))
    }
}
