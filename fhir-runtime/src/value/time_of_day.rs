//! A time of day, taken apart.

use std::cmp::Ordering;
use std::fmt;

use fhir_rules::lexical::Kind;
use fhir_rules::{Form, Temporal};

/// A `time`, or the time of a [`Moment`](super::Moment). `10:00:00` equals `10:00:00.000`.
///
/// Two times that differ only beyond the ninth digit of the second, and both have such digits, have no order.
#[derive(Clone, Copy)]
pub struct TimeOfDay(pub(super) Reading);

/// What a text says, to the nanosecond.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub temporal: Temporal,
    /// The text goes on with digits other than zero, as R4 allows.
    pub is_finer: bool,
}

impl Reading {
    pub fn of(text: &str, form: Form) -> Option<Self> {
        let fraction = text.split_once('.').map_or("", |(_, fraction)| fraction);
        let is_finer = fraction.bytes().take_while(u8::is_ascii_digit).skip(9).any(|digit| digit != b'0');
        Some(Self { temporal: Temporal::parse(text, form)?, is_finer })
    }

    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match self.temporal.compare(&other.temporal)? {
            Ordering::Equal if self.is_finer && other.is_finer => None,
            order => Some(order.then(self.is_finer.cmp(&other.is_finer))),
        }
    }
}

impl TimeOfDay {
    pub(crate) fn read(text: &str) -> Option<Self> {
        Reading::of(text, Form::Time).filter(|_| Kind::Time.accepts(text)).map(Self)
    }

    /// FHIR has no time without seconds, so all three are given.
    fn field(self, index: usize) -> u8 {
        self.0.temporal.fields()[index] as u8
    }

    /// From 0 to 23.
    pub fn hour(self) -> u8 {
        self.field(3)
    }

    /// From 0 to 59.
    pub fn minute(self) -> u8 {
        self.field(4)
    }

    /// From 0 to 60, which is a leap second.
    pub fn second(self) -> u8 {
        self.field(5)
    }

    /// The whole nanoseconds of the second.
    pub fn nanosecond(self) -> u32 {
        self.0.temporal.nanos()
    }
}

impl PartialEq for TimeOfDay {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for TimeOfDay {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.0.compare(&other.0)
    }
}

/// In FHIR's spelling, to the nanosecond at most.
impl fmt::Display for TimeOfDay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.temporal.to_string())
    }
}

impl fmt::Debug for TimeOfDay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
