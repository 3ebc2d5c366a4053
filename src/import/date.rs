//! Dates in other spellings, and the ISO 8601 text that makes them order correctly.

use super::DateOrder;
use super::number::is_digits;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const MINUTES_A_DAY: i32 = 24 * 60;
/// As in POSIX, a two-digit year from this on is in the 1900s.
const CENTURY_PIVOT: i32 = 69;
const LONGEST_BYTES: usize = 96;

/// A date, perhaps with a time, as it was written.
pub(super) struct Stamp<'a> {
    /// Its reading with the day first and with the month first. They differ only for `1/2/2024`.
    day_first: Option<Day>,
    month_first: Option<Day>,
    time: Option<Time<'a>>,
    pub is_iso: bool,
    pub has_short_year: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Day {
    year: i32,
    month: i32,
    day: i32,
}

struct Time<'a> {
    separator: &'a str,
    minutes: i32,
    seconds: i32,
    fraction: &'a str,
    /// Minutes east of Greenwich.
    offset: Option<i32>,
    zone: &'a str,
    is_iso: bool,
}

impl<'a> Stamp<'a> {
    pub(super) fn read(text: &'a str) -> Option<Self> {
        if text.len() > LONGEST_BYTES {
            return None;
        }
        let mut rest = Scanner(text);
        let mut stamp = rest.date()?;
        if !rest.0.is_empty() {
            let time = rest.time()?;
            stamp.is_iso &= time.is_iso;
            stamp.time = Some(time);
        }
        stamp.day_first.or(stamp.month_first).map(|_| stamp)
    }

    /// The order that it proves, as `25/08/2003` does.
    pub(super) fn proven_order(&self) -> Option<DateOrder> {
        match (self.day_first, self.month_first) {
            (Some(_), None) => Some(DateOrder::DayFirst),
            (None, Some(_)) => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    pub(super) fn is_ambiguous(&self) -> bool {
        self.proven_order().is_none() && self.day_first != self.month_first
    }

    /// ISO times order as text only if they agree in this.
    pub(super) fn time_style(&self) -> Option<(&'a str, &'a str)> {
        self.time.as_ref().map(|time| (time.separator, time.zone))
    }

    /// `2003-08-25` or `2003-08-25T14:30:00`; in UTC, with `Z`, if it has an offset.
    pub(super) fn iso(&self, order: Option<DateOrder>) -> Option<String> {
        let day = match order.or(self.proven_order()) {
            Some(DateOrder::DayFirst) => self.day_first?,
            Some(DateOrder::MonthFirst) => self.month_first?,
            None => self.day_first.filter(|_| !self.is_ambiguous())?,
        };
        let Some(time) = &self.time else { return Some(day.iso()) };
        let minutes = time.minutes - time.offset.unwrap_or(0);
        let day = day.moved(minutes.div_euclid(MINUTES_A_DAY)).iso();
        let minutes = minutes.rem_euclid(MINUTES_A_DAY);
        let (hour, minute, zone) =
            (minutes / 60, minutes % 60, if time.offset.is_some() { "Z" } else { time.zone });
        Some(format!("{day}T{hour:02}:{minute:02}:{:02}{}{zone}", time.seconds, time.fraction))
    }
}

/// Whether `text` is a date as a load stores it.
pub(crate) fn is_iso_date(text: &str) -> bool {
    Stamp::read(text).is_some_and(|stamp| stamp.is_iso)
}

/// `2003-08-25` for `20030825`.
pub(super) fn expand_compact(text: &str) -> Option<String> {
    (text.len() == 8 && is_digits(text))
        .then(|| format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]))
}

/// What the date `text` may be in the spelling of the ISO date `model`. There is nothing if it is
/// no date, or is spelled so already.
pub(crate) fn respellings(text: &str, model: &str) -> Vec<String> {
    let expanded = expand_compact(text);
    let Some(stamp) = Stamp::read(expanded.as_deref().unwrap_or(text)) else { return Vec::new() };
    let style = Stamp::read(model).and_then(|model| model.time_style());
    let differs = stamp.time_style().zip(style).is_some_and(|((separator, zone), model)| {
        separator != model.0 || (model.1 == "Z" && !matches!(zone, "" | "Z"))
    });
    if stamp.is_iso && !differs && expanded.is_none() {
        return Vec::new();
    }
    let readings = [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| stamp.iso(Some(order)));
    let separator = style.map_or("T", |(separator, _)| separator);
    let mut all: Vec<_> =
        readings.iter().flatten().map(|iso| iso.replacen('T', separator, 1)).collect();
    all.dedup();
    all
}

impl Day {
    fn new(year: i32, month: i32, day: i32) -> Option<Self> {
        ((1..=12).contains(&month) && (1..=days_in(year, month)).contains(&day)).then_some(Self {
            year,
            month,
            day,
        })
    }

    /// By at most one day.
    fn moved(self, days: i32) -> Self {
        let Self { year, month, day } = self;
        Self::new(year, month, day + days).unwrap_or_else(|| {
            let months = year * 12 + month - 1 + days;
            let (year, month) = (months.div_euclid(12), months.rem_euclid(12) + 1);
            Self { year, month, day: if days > 0 { 1 } else { days_in(year, month) } }
        })
    }

    fn iso(self) -> String {
        format!("{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

fn days_in(year: i32, month: i32) -> i32 {
    match month {
        2 => 28 + i32::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

struct Scanner<'a>(&'a str);

impl<'a> Scanner<'a> {
    fn date(&mut self) -> Option<Stamp<'a>> {
        let whole = self.0;
        let settled = |day: Option<Day>, has_short_year| Stamp {
            day_first: day,
            month_first: day,
            time: None,
            is_iso: false,
            has_short_year,
        };
        if let Some(month) = self.month_name() {
            self.gap();
            let day = self.number(1, 2)?;
            self.ordinal_ending();
            self.gap();
            return Some(settled(Day::new(self.number(4, 4)?, month, day), false));
        }
        if let Some(year) = self.number(4, 4) {
            let mark = self.one_of(&["-", "/", "."])?;
            let month = self.number(1, 2).or_else(|| self.month_name())?;
            self.one_of(&[mark])?;
            let day = Day::new(year, month, self.number(1, 2)?);
            let is_iso = mark == "-" && whole.len() - self.0.len() == "2003-08-25".len();
            return Some(Stamp { is_iso, ..settled(day, false) });
        }
        let first = self.number(1, 2)?;
        self.ordinal_ending();
        let mark = self.gap();
        if let Some(month) = self.month_name() {
            self.gap();
            let (year, is_short) = self.year()?;
            return Some(settled(Day::new(year, month, first), is_short));
        }
        let second = self.number(1, 2)?;
        if self.gap() != mark {
            return None;
        }
        let (year, is_short) = self.year()?;
        let day_first = settled(Day::new(year, second, first), is_short);
        match mark {
            // Where points are used the day comes first. `1.2.24` is more often a version.
            "." | ". " if !is_short => Some(day_first),
            "/" | "-" => Some(Stamp { month_first: Day::new(year, first, second), ..day_first }),
            _ => None,
        }
    }

    fn time(&mut self) -> Option<Time<'a>> {
        let separator = self.one_of(&["T", ", ", " "])?;
        let has_two_digits = self.0.as_bytes().get(2) == Some(&b':');
        let mut hour = self.number(1, 2)?;
        self.one_of(&[":"])?;
        let minute = self.number(2, 2)?;
        let seconds = if self.one_of(&[":"]).is_some() { self.number(2, 2)? } else { 0 };
        let fraction = match self.0.strip_prefix('.') {
            Some(digits) => self.take(1 + digits.bytes().take_while(u8::is_ascii_digit).count()),
            None => "",
        };
        let half = self.one_of(&[" am", " pm", "am", "pm", "\u{202f}am", "\u{202f}pm"]);
        if let Some(half) = half {
            let is_late = half.contains(['p', 'P']);
            hour = (1..=12).contains(&hour).then_some(hour % 12 + if is_late { 12 } else { 0 })?;
        }
        let zone = self.0;
        let offset = self.offset()?;
        // Neo4j adds the zone's name.
        let is_finished = self.0.is_empty() || (self.0.starts_with('[') && self.0.ends_with(']'));
        let is_iso = has_two_digits && half.is_none() && separator != ", ";
        let minutes = hour * 60 + minute;
        (is_finished && hour < 24 && minute < 60 && seconds <= 60).then_some(Time {
            separator,
            minutes,
            seconds,
            fraction,
            offset,
            zone,
            is_iso,
        })
    }

    /// The outer `None` is a malformed offset, the inner a missing one.
    fn offset(&mut self) -> Option<Option<i32>> {
        let is_named = self.one_of(&["Z", " UTC", " GMT"]).is_some();
        let Some(sign) = self.one_of(&["+", "-", " +", " -"]) else {
            return Some(is_named.then_some(0));
        };
        let (hours, minutes) = match self.number(4, 4) {
            Some(both) => (both / 100, both % 100),
            None => {
                (self.number(1, 2)?, self.one_of(&[":"]).map_or(Some(0), |_| self.number(2, 2))?)
            }
        };
        let east = if sign.ends_with('+') { 1 } else { -1 };
        (hours < 24 && minutes < 60).then_some(Some(east * (hours * 60 + minutes)))
    }

    fn year(&mut self) -> Option<(i32, bool)> {
        self.number(4, 4).map(|year| (year, false)).or_else(|| {
            let short = self.number(2, 2)?;
            Some((short + if short < CENTURY_PIVOT { 2000 } else { 1900 }, true))
        })
    }

    fn month_name(&mut self) -> Option<i32> {
        let word = &self.0[..self.0.bytes().take_while(u8::is_ascii_alphabetic).count()];
        let is_named = |month: &str| {
            word.len() >= 3
                && month.get(..word.len()).is_some_and(|own| own.eq_ignore_ascii_case(word))
        };
        let (number, _) = (1..).zip(MONTHS).find(|(_, month)| is_named(month))?;
        self.take(word.len());
        Some(number)
    }

    fn number(&mut self, fewest_digits: usize, most_digits: usize) -> Option<i32> {
        let length = self.0.bytes().take_while(u8::is_ascii_digit).count();
        (fewest_digits..=most_digits).contains(&length).then(|| self.take(length))?.parse().ok()
    }

    fn ordinal_ending(&mut self) {
        self.one_of(&["st", "nd", "rd", "th"]);
    }

    fn gap(&mut self) -> &'a str {
        self.one_of(&[", ", ". ", " ", "-", "/", ".", ","]).unwrap_or_default()
    }

    fn one_of(&mut self, choices: &[&str]) -> Option<&'a str> {
        let is_next = |own: &&&str| {
            self.0.get(..own.len()).is_some_and(|next| next.eq_ignore_ascii_case(own))
        };
        let length = choices.iter().find(is_next)?.len();
        Some(self.take(length))
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.0.split_at(length);
        self.0 = rest;
        taken
    }
}
