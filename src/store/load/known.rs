//! Leaving out the links that a load which updates would only repeat.
//!
//! A link with no key cannot say which stored link it means. Guessing by its ends would let today's
//! payment overwrite yesterday's, and always adding it would double every link of a file that is
//! loaded again. So it is added unless a stored link has its ends, its types and all of its values.

use foldhash::{HashMap, HashSet};
use rusqlite::Connection;

use super::gathered::Gathered;
use super::items::State;
use super::revision::{Revision, identity};
use crate::store::Stored;
use crate::store::sort::Sorter;
use crate::{Result, Value};

/// What became of the links with no key that had stored links of their ends and types.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct KnownLinks {
    /// They were there already.
    pub left_out: u64,
    /// Their values differed, so they were added beside the stored ones.
    pub parallel: u64,
}

/// A link's values for some attributes, as bytes that are equal only if the values are.
type Spelling = Vec<u8>;

/// The links' kinds must have been numbered.
pub(super) fn leave_out_known_links(gathered: &mut Gathered<'_>) -> Result<KnownLinks> {
    let mut known = KnownLinks::default();
    let (candidates, attribute_lists) = keyless_links(gathered)?;
    let (mut rows, mut parallels) = (candidates.sorted()?, Parallels::default());
    while let Some(([kind, source, target, list, id, _], spelling)) = rows.next_row()? {
        if parallels.place != Some([kind, source, target]) {
            parallels = Parallels::read(
                gathered.connection,
                [kind, source, target],
                &gathered.links.revision,
            )?;
        }
        if parallels.has(list, &attribute_lists[list as usize], spelling) {
            gathered.links.items.take_back(id);
            known.left_out += 1;
        } else {
            known.parallel += u64::from(!parallels.links.is_empty());
        }
    }
    Ok(known)
}

/// The links that could be stored already, as rows of: kind, source, target, the list of
/// attributes that it has, id, and its values. The lists of attributes' ids come second.
fn keyless_links(gathered: &mut Gathered<'_>) -> Result<(Sorter<6, 5>, Vec<Vec<i64>>)> {
    let (mut ends, mut values) =
        (gathered.ends.found.take().sorted()?, gathered.links.values.take().sorted()?);
    let mut candidates = Sorter::new(&gathered.scratch);
    let (mut lists, mut numbers) = (Vec::new(), HashMap::default());
    let mut next = ends.next_row()?.map(|(row, _)| row);
    // Both sorters are read to their ends and filled again, since the write needs them after this.
    while let Some(id) = next.map(|row| row[0]).into_iter().chain(values.next_item()).min() {
        let (mut attributes, mut spelling) = (Vec::new(), Spelling::new());
        for (attribute, cells) in values.take(id)? {
            for cell in &cells {
                gathered.links.values.push(id, attribute, cell.as_ref().map(Into::into))?;
            }
            attributes.push(gathered.attributes.all[attribute.0].id);
            spell(cells.iter().flatten(), &mut spelling);
        }
        let Some(row @ [_, source, target]) = next.filter(|row| row[0] == id) else { continue };
        gathered.ends.found.push(row)?;
        next = ends.next_row()?.map(|(row, _)| row);
        let kind = gathered.links.items.kind(id);
        if gathered.links.revision.is_keyless(id)
            && kind <= gathered.links.items.kinds.stored_up_to
            && [source, target].iter().all(|&end| gathered.objects.items.state(end) != State::New)
        {
            let list = *numbers.entry(attributes).or_insert_with_key(|attributes| {
                lists.push(attributes.clone());
                lists.len() as i64 - 1
            });
            candidates.push_with_text([kind, source, target, list, id, 0], &spelling)?;
        }
    }
    Ok((candidates, lists))
}

/// Appends one attribute's values.
fn spell<'a>(values: impl Iterator<Item = &'a Value>, spelling: &mut Spelling) {
    for (form, number, text) in values.map(identity) {
        spelling.push(form as u8);
        spelling.extend((number + text.len() as i64).to_le_bytes());
        spelling.extend(text.as_bytes());
    }
    spelling.push(u8::MAX);
}

/// The stored links of one kind from one object to another.
#[derive(Default)]
struct Parallels {
    /// Their kind, source and target.
    place: Option<[i64; 3]>,
    /// Each one's values, with the ids of their attributes.
    links: Vec<Vec<(i64, Value)>>,
    /// The list of attributes that was last asked for, and how the links spell it.
    spellings: Option<(i64, HashSet<Spelling>)>,
}

impl Parallels {
    /// A link that a record of this load has updated by its key stands for that record alone.
    fn read(connection: &Connection, place: [i64; 3], revision: &Revision) -> Result<Self> {
        let mut statement = connection.prepare_cached(
            "SELECT id, attribute, value FROM link LEFT JOIN link_value ON item = id
             WHERE kind = ? AND source = ? AND target = ? ORDER BY id, attribute, position",
        )?;
        let (mut links, mut latest) = (Vec::new(), None);
        for row in statement.query_map(place, |row| row.try_into())? {
            let (id, attribute, value): (i64, Option<i64>, Option<Stored>) = row?;
            if revision.is_restated(id) {
                continue;
            }
            if latest.replace(id) != Some(id) {
                links.push(Vec::new());
            }
            if let Some(values) = links.last_mut() {
                values.extend(attribute.zip(value.map(|value| value.0)));
            }
        }
        Ok(Self { place: Some(place), links, spellings: None })
    }

    /// Whether one of them has just these values for `attributes`, which is the list numbered `list`.
    fn has(&mut self, list: i64, attributes: &[i64], spelling: &[u8]) -> bool {
        self.spellings.take_if(|(own, _)| *own != list);
        let (_, spellings) = self.spellings.get_or_insert_with(|| {
            let spell_link = |values: &Vec<(i64, Value)>| {
                let mut spelling = Spelling::new();
                for attribute in attributes {
                    let own = values.iter().filter(|(own, _)| own == attribute);
                    spell(own.map(|(_, value)| value), &mut spelling);
                }
                spelling
            };
            (list, self.links.iter().map(spell_link).collect())
        });
        spellings.contains(spelling)
    }
}
