//! Records that name items which have not come yet.

use super::record::stored_text;
use super::{Fault, FaultKind, Name, Place, Sink, Space};
use crate::Result;
use crate::store::sort::{Scratch, Sorter};
use crate::value::Sort;

/// In place of a space, for an end that is named by its id.
const BY_ID: i64 = -1;

#[derive(Clone, Copy)]
pub(super) enum Mention {
    Value,
    Member,
}

pub(super) struct Pending {
    /// Rows of: file, line, link, a space and an id or a key's length for each end, and the keys.
    links: Sorter<8, 7>,
    /// Rows of: file, line, sort, item, mention.
    mentions: Sorter<5>,
}

impl Pending {
    pub(super) fn new(scratch: &Scratch) -> Self {
        Self { links: Sorter::new(scratch), mentions: Sorter::new(scratch) }
    }

    pub(super) fn has_links(&self) -> bool {
        self.links.len() > 0
    }

    pub(super) fn link(&mut self, place: Place, id: i64, ends: [Name<'_>; 2]) -> Result<()> {
        let [(a, b, source), (c, d, target)] = ends.map(|end| match end {
            Name::Id(id) => (BY_ID, id, ""),
            Name::Key(space, key) => (space.0 as i64, key.len() as i64, key),
        });
        let row = [place.file as i64, place.line as i64, id, a, b, c, d, 0];
        self.links.push_with_text(row, [source, target].concat().as_bytes())
    }
}

impl Sink<'_> {
    pub(super) fn mention(
        &mut self,
        place: Place,
        sort: Sort,
        item: i64,
        mention: Mention,
    ) -> Result<()> {
        self.side(sort).items.reserve(item);
        self.pending.mentions.push([
            place.file as i64,
            place.line as i64,
            sort as i64,
            item,
            mention as i64,
        ])
    }

    /// Reports each record whose items never came. If `report` returns `Ok` the record is left out,
    /// a link with its values.
    pub(crate) fn resolve(
        &mut self,
        mut report: impl FnMut(Place, Fault) -> Result<()>,
    ) -> Result<()> {
        self.look_up_ends()?;
        self.resolve_links(&mut report)?;
        self.resolve_mentions(&mut report)?;
        self.containers.place_values(&mut self.container_values, report)
    }

    fn resolve_links(&mut self, report: &mut impl FnMut(Place, Fault) -> Result<()>) -> Result<()> {
        let mut rows = self.pending.links.take().sorted()?;
        while let Some(([file, line, id, a, b, c, d, _], keys)) = rows.next_row()? {
            let (source_key, target_key) =
                stored_text(keys)?.split_at(if a == BY_ID { 0 } else { b as usize });
            let [source, target] =
                [(a, b, source_key), (c, d, target_key)].map(|(space, id, key)| {
                    if space == BY_ID {
                        Name::Id(id)
                    } else {
                        Name::Key(Space(space as usize), key)
                    }
                });
            let (way, end) = match (self.find_end(source), self.find_end(target)) {
                (Some(source), Some(target)) => {
                    self.ends.push([id, source, target])?;
                    continue;
                }
                (None, _) => ("starts", source),
                (_, None) => ("ends", target),
            };
            self.links.items.remove(id);
            let message =
                format!("this link {way} at {}, but no object has that id", self.quote(end));
            let place = Place { file: file as usize, line: line as u64 };
            report(place, Fault { kind: FaultKind::DanglingLink, message })?;
        }
        Ok(())
    }

    fn resolve_mentions(
        &mut self,
        report: &mut impl FnMut(Place, Fault) -> Result<()>,
    ) -> Result<()> {
        let mut rows = self.pending.mentions.take().sorted()?;
        while let Some(([file, line, sort, item, mention], _)) = rows.next_row()? {
            let items =
                if sort == Sort::Object as i64 { &self.objects.items } else { &self.links.items };
            if !items.has(item) {
                let what = if mention == Mention::Value as i64 {
                    "value is for"
                } else {
                    "subgraph holds"
                };
                let message = format!(
                    "this {what} the {} with id {item}, but there is none",
                    items.sort.word()
                );
                let place = Place { file: file as usize, line: line as u64 };
                report(place, Fault { kind: FaultKind::MissingItem, message })?;
            }
        }
        Ok(())
    }
}
