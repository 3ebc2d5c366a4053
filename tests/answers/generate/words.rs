//! The names and values that generated graphs and queries are made of.

pub const OBJECT_TYPES: [&str; 5] = ["person", "movie", "award", "Person", "it's"];
pub const LINK_TYPES: [&str; 5] = ["knows", "likes", "owns", "select", "a \"b\""];

/// SQL keywords, names that differ only in case, the store's own names, and what needs quoting.
#[rustfmt::skip]
pub const AWKWARD_NAMES: [&str; 44] = [
    "a", "A", "b", "B", "a_1", "a_2", "A_1", "a_id", "select", "from", "order", "group", "where",
    "null", "NULL", "not", "link", "object", "object_value", "link_value", "attribute", "graph",
    "id", "rowid", "kind", "source", "target", "item", "value", "count", "n", "two words", "x-y",
    "7", "it's", "say \"hi\"", "back`tick", "back\\slash", "é", "É", "名", "😀", "a.b", "?1 -- /*",
];

/// Their order by code point differs from that by UTF-16 unit, by number, and in any locale.
#[rustfmt::skip]
pub const AWKWARD_TEXTS: [&str; 26] = [
    "a", "A", "B", "a ", " a", "", "é", "\u{ff5e}", "😀", "it's", "say \"hi\"", "back\\slash", "\\",
    "%", "?", "$1", "a\nb", "a\r\nb", "<&>", "2", "2.0", "10", "007", "true", "2003-08-25", "';--",
];

pub const AWKWARD_INTEGERS: [i64; 10] =
    [0, -1, 2, 7, 10, 1 << 53, (1 << 53) + 1, -(1 << 53) - 1, i64::MAX, i64::MIN];

#[rustfmt::skip]
pub const AWKWARD_REALS: [f64; 12] = [
    0.0, 0.1, 0.30000000000000004, -1.5, 2.0, 2.5, 1e-7, 1e300, 9007199254740992.0,
    9007199254740994.0, 9223372036854775808.0, -9223372036854775808.0,
];

/// Literals that no value prints as: other spellings of numbers, and what only looks like one.
#[rustfmt::skip]
pub const AWKWARD_LITERALS: [&str; 16] = [
    "1e1", "2.50", "-0", "-0.0", "1.5", "9007199254740992", "9007199254740993",
    "9223372036854775808", "9223372036854775809", "-9223372036854775809", "NaN", "inf", "0x2",
    "2abc", "1,5", "false",
];

/// What the values of an attribute are drawn from.
#[derive(Clone, Copy)]
pub enum Domain {
    SmallIntegers,
    Numbers,
    Letters,
    Texts,
    Anything,
    /// Nearly unique, so that a test of it makes a selective anchor.
    Codes,
}

pub const ATTRIBUTES: [(&str, Domain); 8] = [
    ("year", Domain::SmallIntegers),
    ("tag", Domain::Letters),
    ("code", Domain::Codes),
    ("score", Domain::Numbers),
    ("été", Domain::Texts),
    ("mixed", Domain::Anything),
    ("order", Domain::SmallIntegers),
    ("it's \"odd\"", Domain::Letters),
];
