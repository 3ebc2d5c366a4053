//! Comparing stored times with a literal that is written to another precision.
//!
//! Times are text, and text order is time order only at one precision: `10:30:15Z` sorts after
//! `10:30:15.5Z`, and differs from `10:30:15.000Z`. Only a few spellings can fall on the wrong side
//! of a given literal, so a test is a plain comparison, which an index serves, with those few named
//! as exceptions. That holds whatever the precision of the stored values.

use super::values::ValueTest;
use crate::formula::Formula;
use crate::{Operator, Value};

/// `0` stands for a digit, and `T` may be a blank.
const MINUTE_SHAPE: &[u8] = b"0000-00-00T00:00";
const DATE_LENGTH: usize = "0000-00-00".len();
/// The seconds and their fraction, to a nanosecond, as they follow the minute.
const ZERO_SECONDS: &str = ":00.000000000";

/// `text OP literal`, or `None` if the literal is not an ISO date with a time.
pub(super) fn against_time(operator: Operator, literal: &str) -> Option<Formula<ValueTest>> {
    let (minute, seconds, zone) = split(literal)?;
    let full = format!("{seconds}{}", &ZERO_SECONDS[seconds.len()..]);
    // A time may stop after its minute, after its second, or after any digit of the fraction.
    let lengths = (0..=full.len()).filter(|length| ![1, 2, 4].contains(length));
    let (exact, cut_short): (Vec<_>, Vec<_>) =
        lengths.partition(|&length| full[length..] == ZERO_SECONDS[length..]);
    // Every spelling of this instant starts with the shortest, and no later time sorts before it.
    let start = format!("{minute}{}", &full[..*exact.first()?]);
    let zones = if matches!(zone, "" | "Z") { vec!["", "Z"] } else { vec![zone] };
    let spellings = |lengths: &[usize]| -> Vec<String> {
        let full = &full;
        let spell = |&length: &usize| {
            zones.iter().map(move |zone| format!("{minute}{}{zone}", &full[..length]))
        };
        lengths.iter().flat_map(spell).filter(|text| *text >= start).collect()
    };
    let (earlier, mut equal) = (spellings(&cut_short), spellings(&exact));
    // A date alone is its midnight, though it sorts before every time of that day.
    let is_midnight = full == ZERO_SECONDS && minute.ends_with("00:00") && zones.contains(&"");
    let date = minute.get(..DATE_LENGTH).filter(|_| is_midnight).map(|date| vec![date.to_owned()]);

    let against = |operator, text: &str| {
        Formula::Leaf(ValueTest::Against(operator, Value::Text(text.into())))
    };
    let one_of = |texts: Vec<String>| {
        Formula::Leaf(ValueTest::OneOf(texts.into_iter().map(Value::Text).collect()))
    };
    let below = |also: Vec<String>| match also.iter().max().cloned() {
        None => against(Operator::Lt, &start),
        Some(last) => Formula::And(vec![
            against(Operator::Le, &last),
            Formula::Or(vec![against(Operator::Lt, &start), one_of(also)]),
        ]),
    };
    let from = |start: &str, but: Vec<String>| {
        let exceptions = (!but.is_empty()).then(|| Formula::Not(Box::new(one_of(but))));
        Formula::all([against(Operator::Ge, start)].into_iter().chain(exceptions).collect())
    };
    if matches!(operator, Operator::Eq | Operator::Ne) {
        equal.extend(date.iter().flatten().cloned());
    }
    let is_date = date.map(one_of);
    Some(match operator {
        Operator::Eq => one_of(equal),
        // All text is at least the empty text, and no number is.
        Operator::Ne => from("", equal),
        Operator::Lt => {
            let is_no_date = is_date.map(|test| Formula::Not(Box::new(test)));
            Formula::all([below(earlier)].into_iter().chain(is_no_date).collect())
        }
        Operator::Le => below([earlier, equal].concat()),
        Operator::Gt => from(&start, [earlier, equal].concat()),
        Operator::Ge => Formula::any([from(&start, earlier)].into_iter().chain(is_date).collect()),
    })
}

/// The day of a literal that is a time. Only for values of that day can its test differ from one of text.
pub(crate) fn day_of(literal: &str) -> Option<&str> {
    split(literal)?.0.get(..DATE_LENGTH)
}

/// The date with its hour and minute; the seconds with their colon and fraction; and the zone.
fn split(literal: &str) -> Option<(&str, &str, &str)> {
    let fits = |text: &str, shape: &[u8]| {
        text.len() <= shape.len()
            && text.bytes().zip(shape).all(|(byte, &wanted)| match wanted {
                b'0' => byte.is_ascii_digit(),
                b'T' => matches!(byte, b'T' | b' '),
                _ => byte == wanted,
            })
    };
    let (minute, rest) = literal.split_at_checked(MINUTE_SHAPE.len())?;
    let (seconds, zone) = rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
    let is_zone = match zone.strip_prefix(['+', '-']) {
        Some(offset) => offset.len() >= 2 && (fits(offset, b"00:00") || fits(offset, b"0000")),
        None => zone.len() <= 1,
    };
    let has_whole_seconds = ![1, 2, 4].contains(&seconds.len());
    (fits(minute, MINUTE_SHAPE) && fits(seconds, ZERO_SECONDS.as_bytes()))
        .then_some((minute, seconds, zone))
        .filter(|_| is_zone && has_whole_seconds)
}
