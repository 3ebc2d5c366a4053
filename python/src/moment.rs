//! Dates and times, between the ISO text that a graph stores and the counts that Arrow does.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};
use jiff::fmt::temporal::Pieces;

pub const NANOS_A_DAY: i64 = 86_400_000_000_000;
const NANOS_A_SECOND: i128 = 1_000_000_000;
const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

#[derive(Clone, Copy)]
pub enum Moment {
    Date(Date),
    /// A time that names no zone.
    Local(DateTime),
    Utc(DateTime),
}

impl Moment {
    pub fn read(text: &str) -> Option<Self> {
        // The parser also takes `20030825`, which a graph does not store as a date.
        let pieces = Pieces::parse(text).ok().filter(|_| text.as_bytes().get(4) == Some(&b'-'))?;
        let Some(time) = pieces.time() else { return Some(Self::Date(pieces.date())) };
        let local = pieces.date().to_datetime(time);
        let Some(offset) = pieces.to_numeric_offset() else { return Some(Self::Local(local)) };
        local.checked_sub(SignedDuration::from_secs(offset.seconds().into())).ok().map(Self::Utc)
    }

    /// Since the start of 1970.
    pub fn nanos(self) -> i128 {
        let time = match self {
            Self::Date(date) => date.into(),
            Self::Local(time) | Self::Utc(time) => time,
        };
        time.duration_since(EPOCH).as_nanos()
    }
}

/// The time that lies `count` units of so many nanoseconds after the start of 1970.
pub fn after_1970(count: i64, unit: i64) -> Option<DateTime> {
    let nanos = i128::from(count) * i128::from(unit);
    let (seconds, rest) = (nanos.div_euclid(NANOS_A_SECOND), nanos.rem_euclid(NANOS_A_SECOND));
    EPOCH.checked_add(SignedDuration::new(seconds.try_into().ok()?, rest as i32)).ok()
}
