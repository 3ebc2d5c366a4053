//! Names and literals that every SQLite from 3.40 on reads back exactly, in its shell too.

use std::collections::HashSet;
use std::sync::LazyLock;

/// Past this many control characters, a string is written as its bytes.
const MOST_CONTROLS: usize = 8;

const KEYWORDS: &str = "\
    abort action add after all alter always analyze and as asc attach autoincrement before \
    begin between by cascade case cast check collate column commit conflict constraint \
    create cross current current_date current_time current_timestamp database default \
    deferrable deferred delete desc detach distinct do drop each else end escape except \
    exclude exclusive exists explain fail filter first following for foreign from full \
    generated glob group groups having if ignore immediate in index indexed initially inner \
    insert instead intersect into is isnull join key last left like limit match materialized \
    natural no not nothing notnull null nulls of offset on or order others outer over \
    partition plan pragma preceding primary query raise range recursive references regexp \
    reindex release rename replace restrict returning right rollback row rows savepoint \
    select set table temp temporary then ties to transaction trigger unbounded union unique \
    update using vacuum values view virtual when where window with without";

pub(in crate::sql) fn is_keyword(name: &str) -> bool {
    static ALL: LazyLock<HashSet<&str>> = LazyLock::new(|| KEYWORDS.split(' ').collect());
    ALL.contains(name)
}

/// Control characters stay outside the quotes, since the shell would drop or change some.
pub(in crate::sql) fn text(text: &str) -> String {
    if text.chars().filter(|letter| letter.is_control()).count() > MOST_CONTROLS {
        let digits: String = text.bytes().map(|byte| format!("{byte:02x}")).collect();
        return format!("CAST(x'{digits}' AS TEXT) || ''");
    }
    let mut quoted = String::from("'");
    for letter in text.chars() {
        match letter {
            '\'' => quoted.push_str("''"),
            _ if letter.is_control() => {
                quoted.push_str(&format!("' || char({}) || '", u32::from(letter)))
            }
            _ => quoted.push(letter),
        }
    }
    quoted + "'"
}

/// SQLite can round a decimal the wrong way when it lies nearly midway between two doubles.
/// Such a number is given more digits, which bring it close to the double that is meant.
pub(in crate::sql) fn real(number: f64) -> String {
    let shortest = format!("{number:?}");
    if is_well_clear_of_midpoints(number) { shortest } else { format!("{number:.17e}") }
}

fn is_well_clear_of_midpoints(number: f64) -> bool {
    const DIGITS: usize = 24;
    let scaled = |text: String| {
        let (mantissa, exponent) = text.split_once('e')?;
        let digits = format!("{:0<width$}", mantissa.replace('.', ""), width = DIGITS + 1);
        Some((digits.parse::<u128>().ok()?, exponent.to_owned()))
    };
    let size = number.abs();
    let (Some(shortest), Some(exact)) =
        (scaled(format!("{size:e}")), scaled(format!("{size:.DIGITS$e}")))
    else {
        return false;
    };
    let error = shortest.0.abs_diff(exact.0) as f64 / exact.0.max(1) as f64 * size;
    shortest.1 == exact.1 && error <= 0.45 * (size - size.next_down())
}
