//! The second pass over a table: which of its columns refer to which tables.
//!
//! Names propose and values confirm. Values alone prove little of numbers, since the keys 1 to 5 are
//! in nearly every table, so such a match is offered only as a comment.

use std::cmp::Reverse;

use super::draft::{Basis, Column, Draft, Link, hash, is_null_word};
use super::names::Hint;
use crate::Result;
use crate::import::mapping::key::{self, Form};
use crate::import::overrides::Role;

/// A match that no name suggests is given up after this many misses, unless they are rare.
const MISSES_TO_GIVE_UP: u64 = 100;
const DOUBTS_SHOWN: usize = 3;

const FEW_MATCH: &str = "too few values match";
const NO_NAME: &str = "only the values suggest it, and they may match by chance";
const SEVERAL_FIT: &str = "several tables fit as well";
const UNDECLARED: &str = "the database declares its foreign keys, and this is not one";

/// The links of the draft at `own`, in the order of their columns.
pub(super) fn find(drafts: &[Draft], own: usize) -> Result<Vec<Link>> {
    let draft = &drafts[own];
    let mut links = declared(drafts, draft)?;
    let mut trials = candidates(drafts, own);
    trials.retain(|trial| {
        !trial.columns.iter().all(|column| links.iter().any(|link| link.columns.contains(column)))
    });
    if !trials.is_empty() {
        count_matches(drafts, draft, &mut trials)?;
    }
    let mut proposed = Vec::new();
    while let Some(first) = trials.first().map(|trial| trial.columns.clone()) {
        let rivals = trials.extract_if(.., |trial| trial.columns == first).collect();
        proposed.extend(choose(drafts, draft, rivals));
    }
    trust_pair_of_ends(draft, &mut proposed);
    for link in proposed.iter_mut().filter(|_| draft.is_fully_declared()) {
        link.doubt.get_or_insert(UNDECLARED);
    }
    // A database that declares its keys needs no guesses from values alone.
    proposed.retain(|link| !draft.is_fully_declared() || link.hint > Some(Hint::None));
    links.append(&mut proposed);
    links.sort_by_key(|link| link.columns.iter().min().copied());
    Ok(links)
}

fn new_link(columns: Vec<usize>, target: usize, hint: Option<Hint>) -> Link {
    let (other_key, first_unmatched) = (Vec::new(), None);
    Link { columns, target, other_key, hint, filled: 0, unmatched: 0, first_unmatched, doubt: None }
}

fn declared(drafts: &[Draft], draft: &Draft) -> Result<Vec<Link>> {
    let (Some(database), Some(table)) = (&draft.database, draft.declared()) else {
        return Ok(Vec::new());
    };
    let mut links = Vec::new();
    for foreign in &table.foreign_keys {
        let is_referred =
            |other: &Draft| other.path == draft.path && other.name == foreign.referred;
        let Some(target) = drafts.iter().position(is_referred) else { continue };
        let mut link = new_link(draft.places(&foreign.columns), target, None);
        let key = drafts[target].key.as_ref().map(|key| &key.columns);
        if key != Some(&drafts[target].places(&foreign.referred_columns)) {
            link.other_key.clone_from(&foreign.referred_columns);
        }
        (link.filled, link.unmatched) = database.count_references(table, foreign)?;
        links.push(link);
    }
    Ok(links)
}

/// Every pair of some columns and a table's key that is worth checking.
fn candidates(drafts: &[Draft], own: usize) -> Vec<Link> {
    let draft = &drafts[own];
    let own_key = draft.key.as_ref();
    let mut trials = Vec::new();
    for (target, other) in drafts.iter().enumerate() {
        let Some(key) = &other.key else { continue };
        // Of two tables that start with the same key, the larger or the earlier is the one referred to.
        let outranks =
            |basis| (key.basis, Reverse(other.rows), target) < (basis, Reverse(draft.rows), own);
        let [key_column] = key.columns[..] else {
            // `likes` and `views` may have the same pairs of user and post, and neither refers to the other.
            if key.columns.iter().all(|&column| other.columns[column].is_foreign) {
                continue;
            }
            let same = |&column: &usize| draft.column_named(&other.relation.columns[column]);
            let columns: Option<Vec<_>> = key.columns.iter().map(same).collect();
            let is_allowed = |columns: &Vec<usize>| {
                target != own
                    && own_key.is_none_or(|own| own.columns != *columns || outranks(own.basis))
            };
            trials.extend(
                columns.filter(is_allowed).map(|all| new_link(all, target, Some(Hint::Whole))),
            );
            continue;
        };
        let key_column = &other.columns[key_column];
        for (index, column) in draft.columns.iter().enumerate() {
            let hint =
                column.words.hint(&other.words, &key_column.words, target == own, column.has_text);
            let may_refer = match own_key.filter(|own| own.columns == [index]) {
                Some(_) if target == own || column.words.is_key_of(&draft.words) => false,
                Some(own) if own.basis != Basis::Place => {
                    hint == Hint::Whole && column.words.is_key_of(&other.words)
                }
                Some(own) => {
                    may_be_end(draft, index) || (hint == Hint::Whole && outranks(own.basis))
                }
                None if target == own && column.words.is_key_of(&draft.words) => false,
                None if hint > Hint::None => true,
                None if column.has_text => key_column.has_text,
                None => column.words.has_key_word() || may_be_end(draft, index),
            };
            if may_refer && !column.is_measure && draft.relation.role(index) != Some(Role::Ignored)
            {
                trials.push(new_link(vec![index], target, Some(hint)));
            }
        }
    }
    trials.sort_by(|one, other| one.columns.cmp(&other.columns));
    trials
}

/// The columns that are the two ends, if the table is a list of edges: those that are named so, or
/// the first two of a table that has no key by name.
fn pair_of_ends(draft: &Draft) -> Option<[usize; 2]> {
    let is_keyless = draft.key.as_ref().is_none_or(|key| key.basis == Basis::Place);
    draft.usual_ends().or((is_keyless && draft.columns.len() >= 2).then_some([0, 1]))
}

fn may_be_end(draft: &Draft, column: usize) -> bool {
    let is_keyed_by_name = draft
        .key
        .as_ref()
        .is_some_and(|key| key.columns == [column] && draft.columns[column].words.has_key_word());
    pair_of_ends(draft).is_some_and(|ends| ends.contains(&column)) && !is_keyed_by_name
}

fn count_matches(drafts: &[Draft], draft: &Draft, trials: &mut Vec<Link>) -> Result<()> {
    let mut text = String::new();
    draft.survey(&mut |row| {
        for rivals in trials.chunk_by_mut(|one, other| one.columns == other.columns) {
            let columns = rivals[0].columns.clone();
            if columns.iter().any(|&column| is_null_word(row, column)) {
                continue;
            }
            for nth in 0..key::count(row, &columns) {
                let hashes = [Form::Plain, Form::Value, Form::Written].map(|form| {
                    key::spell(row, &columns, nth, form, &mut text);
                    hash(&text)
                });
                for trial in rivals.iter_mut().filter(|_| !text.is_empty()) {
                    let keys = drafts[trial.target].key.as_ref().map(|key| &key.hashes);
                    trial.filled += 1;
                    if !keys.is_some_and(|keys| hashes.iter().any(|own| keys.contains_key(own))) {
                        trial.unmatched += 1;
                        trial.first_unmatched.get_or_insert_with(|| text.clone());
                    }
                }
            }
        }
        trials.retain(|trial| {
            trial.hint >= Some(Hint::Hierarchy)
                || trial.unmatched < MISSES_TO_GIVE_UP
                || is_confirmed(draft, trial)
        });
    })
}

/// The better the name, the more stray values are forgiven.
fn is_confirmed(draft: &Draft, link: &Link) -> bool {
    let all = |test: fn(&Column) -> bool| link.columns.iter().all(|&own| test(&draft.columns[own]));
    match link.hint {
        _ if link.filled == 0 => {
            link.hint >= Some(Hint::Hierarchy) && all(|own| own.words.has_key_word())
        }
        Some(Hint::Whole | Hint::Ending | Hint::Hierarchy) => link.unmatched * 2 < link.filled,
        Some(Hint::None) if !all(|own| own.has_text) => link.unmatched == 0,
        _ => link.unmatched * 10 <= link.filled,
    }
}

/// Of the tables that the same columns may refer to, the one that they do, or the likeliest few.
fn choose(drafts: &[Draft], draft: &Draft, mut rivals: Vec<Link>) -> Vec<Link> {
    let Some(column) = rivals.first().map(|link| &draft.columns[link.columns[0]]) else {
        return rivals;
    };
    let standing = |link: &Link| {
        let target = &drafts[link.target];
        // Two tables may both start with `order_id`, which belongs to the one named after it.
        let is_owner = link.hint >= Some(Hint::Ending) && column.words.is_key_of(&target.words);
        let is_beside = draft.database.is_some() && target.path == draft.path;
        Reverse((link.hint, is_owner, is_beside, Reverse(link.unmatched)))
    };
    // Among equals, a small table is the less likely to hold the values by chance.
    rivals.sort_by_key(|link| (standing(link), drafts[link.target].rows));
    let best_name = rivals[0].hint;
    let (mut fitting, mut failing): (Vec<_>, Vec<_>) =
        rivals.into_iter().partition(|link| is_confirmed(draft, link));
    // If the table that the name points to does not have these numbers, one that does has them by chance.
    if best_name >= Some(Hint::Ending) && !column.has_text {
        fitting.retain(|link| link.hint >= Some(Hint::Ending));
    }
    let Some(best) = fitting.first().map(standing) else {
        let is_notable = |link: &Link| match link.hint {
            _ if link.filled == 0 => false,
            Some(Hint::Whole | Hint::Ending) => {
                column.words.has_key_word() || link.unmatched < link.filled
            }
            hint => hint > Some(Hint::None) && link.unmatched * 2 < link.filled,
        };
        failing.retain(is_notable);
        failing.truncate(1);
        return failing.into_iter().map(|link| Link { doubt: Some(FEW_MATCH), ..link }).collect();
    };
    fitting.retain(|link| standing(link) == best);
    let doubt = match &fitting[..] {
        [only] if only.hint > Some(Hint::None) || (column.has_text && only.filled > 1) => None,
        [_] => Some(NO_NAME),
        _ => Some(SEVERAL_FIT),
    };
    fitting.into_iter().take(DOUBTS_SHOWN).map(|link| Link { doubt, ..link }).collect()
}

/// Numbers need no name where a list of edges has just one table that each of its ends fits.
fn trust_pair_of_ends(draft: &Draft, links: &mut Vec<Link>) {
    let Some(ends) = pair_of_ends(draft) else { return };
    let target = |end: usize| {
        let link = links.iter().find(|link| link.columns == [end] && link.doubt == Some(NO_NAME));
        link.map(|link| link.target)
    };
    let is_trusted = draft.usual_ends().is_some()
        || (target(ends[0]).is_some() && target(ends[0]) == target(ends[1]));
    let is_end = |link: &Link| ends.iter().any(|end| link.columns == [*end]);
    for link in links.iter_mut().filter(|link| is_trusted && is_end(link)) {
        link.doubt.take_if(|doubt| *doubt == NO_NAME);
    }
    // A column of counts that happens to stand second is not worth a comment.
    links.retain(|link| {
        let column = &draft.columns[link.columns[0]];
        link.doubt.is_none()
            || link.hint > Some(Hint::None)
            || column.has_text
            || column.words.has_key_word()
            || draft.usual_ends().is_some()
    });
}
