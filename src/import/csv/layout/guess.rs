//! Headers that have none of the usual names, but whose own names suggest the ends of links.

use super::matrix::is_matrix;
use super::{Found, Grounds, Search};
use crate::error::{Cure, Message, message};
use crate::import::LoadOptions;
use crate::import::csv::header::{self, Parsed};
use crate::import::csv::record::Record;
use crate::import::number::{Mark, Numeral, is_digits};
use crate::import::overrides::place_name;
use crate::import::summary::Remarks;
use crate::text::quoted;

/// Words for a link's two ends. They may stand alone or with one of [`KEY_WORDS`].
const OPPOSITES: [(&str, &str); 19] = [
    ("source", "target"),
    ("source", "dest"),
    ("source", "destination"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("from", "to"),
    ("start", "end"),
    ("origin", "dest"),
    ("origin", "destination"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("parent", "child"),
    ("head", "tail"),
    ("subject", "object"),
    ("citing", "cited"),
    ("follower", "followee"),
    ("u", "v"),
    ("i", "j"),
];
/// What may go with such a word, as in `from_node`, besides anything that ends in `id`.
const KEY_WORDS: [&str; 9] =
    ["node", "vertex", "name", "key", "user", "account", "address", "airport", "station"];
/// In lower case, and without `_`.
const TYPE_WORDS: [&str; 6] =
    ["relation", "predicate", "relationshiptype", "relationtype", "reltype", "edgetype"];
/// Columns of objects that come numbered, as `address1` and `address2` do.
const NUMBERED_ATTRIBUTES: [&str; 8] =
    ["address", "addr", "line", "street", "phone", "tel", "email", "type"];
/// More columns than this in one series, from `V1` on, are measurements or a matrix.
const LONGEST_SERIES: usize = 6;

/// Roles for columns, by place, as an option would give them.
type Roles = Vec<(usize, String)>;

impl Search<'_> {
    pub(super) fn guessed_header(&self, remarks: &mut Remarks) -> Option<Found> {
        let (index, layout) = self.by_shape()?;
        let headings = &layout.headings;
        self.headings(index, layout.syntax.delimiter).filter(|(line, _)| line.flaw.is_none())?;
        let rows: Vec<_> = self.rows(layout.first_byte, layout.syntax.delimiter).collect();
        let (mut roles, grounds) = match space_names(headings) {
            Some(roles) => (roles, Grounds::SpaceNames),
            None => {
                let is_measure =
                    |&end: &usize| headings[end].len() == 1 && has_fractions(&rows, end);
                let named = likely_ends(headings).filter(|ends| !ends.iter().any(is_measure));
                let [source, target] = named.or_else(|| numbered_ends(headings, &rows))?;
                (
                    vec![(source, "source".to_owned()), (target, "target".to_owned())],
                    Grounds::Guessed,
                )
            }
        };
        let places: Vec<_> = roles.iter().map(|(place, _)| *place).collect();
        let is_named =
            |text: &str| places.iter().any(|&own| headings[own] == text && !is_digits(text));
        if rows.iter().any(|row| {
            places.iter().any(|&own| is_named(row.field(own)) && !row.fields().eq(headings))
        }) {
            return None;
        }
        let is_type = |own: &String| TYPE_WORDS.contains(&&*own.to_lowercase().replace('_', ""));
        let types = headings.iter().position(is_type);
        roles.extend(types.map(|place| (place, "type".to_owned())));

        // The guessed ends come after the user's own settings and a guessed type before them, since
        // the last setting wins: the file cannot do without its ends.
        let mut columns: Vec<_> =
            roles.into_iter().map(|(place, role)| (place_name(place), role)).collect();
        let guessed_type = columns.split_off(places.len());
        let columns = [guessed_type, self.options.columns.clone(), columns].concat();
        let Parsed::Header(header) =
            header::read(headings, &LoadOptions { columns, ..self.options.clone() })
        else {
            return None;
        };
        self.report_title(index, remarks);
        if let (Grounds::Guessed, &[source, target]) = (&grounds, &places[..]) {
            let [source, target] = [source, target].map(|own| &header.columns[own].name);
            remarks.warn(guessed_links(source, target, "going by those names"));
        }
        Some(Found { layout, header, grounds })
    }
}

/// The warning that a table was taken for links, with the cures if that is wrong.
pub(in crate::import::csv) fn guessed_links(source: &str, target: &str, evidence: &str) -> Message {
    message!(
        "was read as links from {} to {}, {evidence}; {} {} turns them round, and {} makes its rows objects",
        quoted(source),
        quoted(target),
        Cure::column(target, "source"),
        Cure::column(source, "target"),
        Cure::column("NAME", "id")
    )
}

/// Two columns such as `source_id` and `target_id`, or `FromNode` and `ToNode`.
pub(in crate::import::csv) fn likely_ends(headings: &[String]) -> Option<[usize; 2]> {
    opposite_names(headings, |word, rest| match rest {
        // A bare `start` and `end` are more often times.
        "" => word != "start",
        rest => KEY_WORDS.contains(&rest) || (rest.ends_with("id") && rest != "valid"),
    })
}

/// Two columns whose names differ by a pair of [`OPPOSITES`]. `allows` is given the first of those
/// words and the rest of the name.
pub(in crate::import::csv) fn opposite_names(
    headings: &[String],
    allows: impl Fn(&str, &str) -> bool,
) -> Option<[usize; 2]> {
    let plain = |heading: &String| {
        let name = heading.split(['(', ':']).next().unwrap_or_default();
        name.chars().filter(|own| own.is_alphanumeric()).flat_map(char::to_lowercase).collect()
    };
    let names: Vec<String> = headings.iter().map(plain).collect();
    OPPOSITES.iter().find_map(|(first, second)| {
        names.iter().enumerate().find_map(|(source, name)| {
            let (before, after) = name.split_once(first)?;
            let rest = [before, after].concat();
            let is_end = (rest.is_empty() || first.len() > 1) && allows(first, &rest);
            let other = is_end.then(|| format!("{before}{second}{after}"))?;
            Some([source, names.iter().position(|own| *own == other)?])
        })
    })
}

/// Whether a column has a number with a fraction, as `x1` and `x2` or a wind's `u` and `v` do.
fn has_fractions(rows: &[Record], place: usize) -> bool {
    rows.iter().map(|row| row.field(place)).any(|text| {
        let is_fraction = |own: Numeral<'_>| own.nearest().is_some_and(|own| own.fract() != 0.0);
        Numeral::read(text, Mark::Point).is_some_and(is_fraction)
    })
}

/// The first two columns, after any index, if they are named like `node1` and `node2`, `V1` and
/// `V2`, or pandas' `0` and `1`.
fn numbered_ends(headings: &[String], rows: &[Record]) -> Option<[usize; 2]> {
    let is_index = |name: &str| name.is_empty() || name == "Unnamed: 0" || name == "index";
    let source = headings.iter().position(|own| !is_index(own))?;
    let (first, second) = (&headings[source], headings.get(source + 1)?);
    let pairs = [("1", "2"), ("0", "1"), ("_a", "_b"), ("_A", "_B"), (" A", " B")];
    let (before, after) = pairs.iter().find_map(|(one, other)| {
        let (before, after) = first.rsplit_once(one)?;
        (*second == format!("{before}{other}{after}")).then_some((before, after))
    })?;
    let word = before.trim_end_matches(|own: char| !own.is_alphabetic()).to_lowercase();
    let in_series = |text: &str| {
        text.strip_prefix(before).and_then(|own| own.strip_suffix(after)).is_some_and(is_digits)
    };
    let is_attribute =
        word.rsplit(['_', ' ']).next().is_some_and(|own| NUMBERED_ATTRIBUTES.contains(&own));
    if is_attribute
        || headings.iter().filter(|own| in_series(own)).count() > LONGEST_SERIES
        || has_fractions(rows, source)
        || has_fractions(rows, source + 1)
        || (headings.iter().skip(source).all(|own| in_series(own)) && is_matrix(headings, rows))
    {
        return None;
    }
    // If the ends below are named the same way, as in `n1,n2` above `n3,n4`, it is only a row.
    let is_row =
        rows.iter().any(|row| in_series(row.field(source)) || in_series(row.field(source + 1)));
    let is_number = before.ends_with(|own: char| own.is_ascii_digit() || own == '.')
        || (before.is_empty() && (first != "0" || rows.is_empty()));
    let is_below_index = source > 0 && first == "0";
    (is_below_index || !(is_row || is_number)).then_some([source, source + 1])
}

/// LDBC's `Person.id|Post.id` are a link's ends in two id spaces. `Person.id|email` gives more
/// values to the objects of one. Some writers spell a second `Person.id` as `Person.id.1`.
fn space_names(headings: &[String]) -> Option<Roles> {
    let spaces = headings.iter().enumerate().filter_map(|(place, heading)| {
        let space = heading.trim_end_matches(".1").strip_suffix(".id")?;
        let is_name =
            space.starts_with(char::is_alphabetic) && space.chars().all(char::is_alphanumeric);
        is_name.then_some((place, space))
    });
    let roles: &[&str] = match (spaces.clone().count(), headings.len()) {
        (2, _) => &["source", "target"],
        (1, 2) => &["id"],
        _ => return None,
    };
    Some(
        spaces
            .zip(roles)
            .map(|((place, space), role)| (place, format!("{role}({space})")))
            .collect(),
    )
}
