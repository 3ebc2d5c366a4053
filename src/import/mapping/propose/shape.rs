//! Whether each table's rows are objects or links, once its key and its references are known.

use foldhash::HashSet;

use super::draft::{Basis, Draft, Link, Shape, hash, is_null_word};
use crate::Result;
use crate::import::mapping::key::{self, Form};

/// Returns whether all objects must share the id space that has no name. `has_files` if the mapping
/// also names files that say for themselves what they hold.
pub(super) fn settle(drafts: &mut [Draft], has_files: bool) -> Result<bool> {
    drop_overlapping_references(drafts);
    for own in 0..drafts.len() {
        let is_referred_to = is_referred_to(drafts, own);
        let draft = &mut drafts[own];
        // A first column that merely happens to have no repeats is a key only if something uses it.
        let is_accident = draft.key.as_ref().is_some_and(|key| {
            let is_plain = |&column: &usize| !draft.columns[column].words.has_key_word();
            key.basis == Basis::Place && key.columns.iter().all(is_plain)
        });
        if is_accident && !is_referred_to {
            draft.key = None;
        }
        if !is_referred_to && is_two_references(draft) {
            (draft.shape, draft.key) = (Shape::Links, None);
            if let Some([source, _]) = draft.usual_ends() {
                draft.links.sort_by_key(|link| link.columns != [source]);
            }
        }
    }
    // Ends that are in no single table may be in several, if no key is in two of them.
    let mut seen = HashSet::default();
    let keys = drafts.iter().filter(|draft| !is_loose(draft)).flat_map(|draft| &draft.key);
    let is_shared = (has_files || drafts.iter().any(is_loose))
        && keys.flat_map(|key| key.hashes.keys()).all(|key| seen.insert(*key));
    let is_list =
        |own: &usize| is_shared && !is_referred_to(drafts, *own) && is_loose(&drafts[*own]);
    let mut lists: Vec<_> = (0..drafts.len()).filter(is_list).collect();
    // With no objects at all, the ends make them. Those of other files cannot be checked here.
    let keys = (!has_files && lists.len() < drafts.len()).then_some(&seen);
    for &own in &lists {
        drafts[own].stray_ends = count_stray_ends(&drafts[own], keys)?;
    }
    lists.retain(|&own| keys.is_none() || drafts[own].stray_ends * 2 < drafts[own].rows.max(1));
    lists.iter().for_each(|&own| drafts[own].shape = Shape::File);
    Ok(is_shared && (has_files || !lists.is_empty()))
}

/// How many rows lack an end, or have one that is none of `keys`, and so would fail a load as links.
fn count_stray_ends(draft: &Draft, keys: Option<&HashSet<u64>>) -> Result<u64> {
    let (mut stray, mut text) = (0, String::new());
    draft.survey(&mut |row| {
        let is_key = |end: usize| {
            key::count(row, &[end]) == 1
                && !is_null_word(row, end)
                && [Form::Plain, Form::Value, Form::Written].into_iter().any(|form| {
                    key::spell(row, &[end], 0, form, &mut text);
                    keys.is_none_or(|keys| keys.contains(&hash(&text)))
                })
        };
        stray += u64::from(!draft.unmapped_ends.into_iter().flatten().all(is_key));
    })?;
    Ok(stray)
}

fn is_referred_to(drafts: &[Draft], own: usize) -> bool {
    drafts.iter().flat_map(Draft::sure_links).any(|link| link.target == own)
}

/// Whether it is a list of edges whose ends were not each found in one table.
pub(super) fn is_loose(draft: &Draft) -> bool {
    // `from` and `to` are as often dates or places.
    let is_ordinary = |from: usize| draft.key.is_some() || draft.columns[from].is_measure;
    draft.shape == Shape::Objects
        && draft.unmapped_ends.is_some()
        && !draft.column_named("from").is_some_and(is_ordinary)
        && (draft.usual_ends().is_some() || draft.sure_links().next().is_none())
}

/// Where `order_id, line_no` refers to a line, `order_id` refers to its order through that line.
fn drop_overlapping_references(drafts: &mut [Draft]) {
    for draft in drafts {
        let is_wide = |link: &&Link| link.columns.len() > 1 && link.hint.is_some();
        let covered: Vec<_> =
            draft.sure_links().filter(is_wide).flat_map(|link| link.columns.clone()).collect();
        draft.links.retain(|link| {
            link.columns.len() > 1 || link.hint.is_none() || !covered.contains(&link.columns[0])
        });
    }
}

fn is_two_references(draft: &Draft) -> bool {
    if let (Some(database), Some(table), true) =
        (&draft.database, draft.declared(), draft.is_fully_declared())
    {
        return database.schema.is_links(table);
    }
    let [first, second] = draft.sure_links().collect::<Vec<_>>()[..] else { return false };
    let ends = [&first.columns[..], &second.columns].concat();
    let are_named_ends =
        draft.usual_ends().is_some_and(|own| own.iter().all(|end| ends.contains(end)));
    let has_own_key = draft.key.iter().flat_map(|key| &key.columns).any(|own| !ends.contains(own));
    // As links, the rows that lack an end would be lost.
    let are_filled = ends.iter().all(|&end| draft.columns[end].filled == draft.rows);
    are_filled && (are_named_ends || !has_own_key)
}
