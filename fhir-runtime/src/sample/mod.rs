//! Seeded random values that conform, for tests.
//!
//! ```
//! use fhir_profiles::prelude::*;
//! use fhir_profiles::r4::OperationOutcome;
//! use fhir_profiles::sample::Sampler;
//!
//! let outcome: OperationOutcome = Sampler::new(7).sample()?;
//! assert!(outcome.validate().is_valid());
//! assert_eq!(outcome, Sampler::new(7).sample()?);
//! # Ok::<(), fhir_profiles::Error>(())
//! ```

// A value is drawn as JSON from the type's tables, and parsed like any other. Each place has a random stream of its
// own, so the places that broke a rule can be drawn anew while the others stay as they were.

mod demand;
mod draw;
mod plausible;
mod primitive;
mod random;
mod regex;
mod repair;
mod slices;
mod want;

use self::random::Random;
use self::repair::Repairs;
use crate::check::Mode;
use crate::format::json;
use crate::issue::{Error, Issue, IssueKind, Location, ParseOptions};
use crate::table::{Kind, Node, NodeMut, Slot};
use crate::typed::validate::check_as_its_type;
use crate::typed::{Fhir, parse};
use crate::view::defaults;

/// How often a value is started afresh, each time with fewer optional elements.
const STARTS: u32 = 4;
/// How often each start is checked and repaired.
const ROUNDS: u32 = 100;
/// How often a conforming value is drawn anew because an item is in two slices. Some profiles leave no other way.
const OVERLAP_ROUNDS: u32 = 16;

/// Makes random values of any resource, data type, profile or extension.
///
/// The same seed and calls give the same values on every machine, with the same version and features of this crate.
#[derive(Clone, Debug)]
pub struct Sampler {
    random: Random,
    optional_percent: u8,
}

impl Sampler {
    /// A sampler that fills about half of the optional elements.
    pub fn new(seed: u64) -> Self {
        Self { random: Random::new(seed), optional_percent: 50 }
    }

    /// The chance that an optional slice, or an optional element at the top, is filled. It falls with depth.
    ///
    /// With 0 a value has little more than its rules require. More than 100 counts as 100.
    #[must_use]
    pub fn optional_percent(self, percent: u8) -> Self {
        Self { optional_percent: percent.min(100), ..self }
    }

    /// The next value. It has passed every check of [`from_json`](Fhir::from_json).
    ///
    /// If 400 tries give none that conforms, the error has an issue of the rule `limit`, then those of the last try.
    pub fn sample<T: Fhir>(&mut self) -> Result<T, Error> {
        let mut value = T::blank(0);
        self.fill(&mut value, T::kind()).map(|()| value)
    }

    fn fill(&mut self, value: &mut dyn Slot, kind: Kind) -> Result<(), Error> {
        let (mut random, mut issues) = (Random::new(self.random.next()), Vec::new());
        let mut overlap_rounds = 0;
        for start in 0..STARTS {
            let (stream, mut repairs) = (Random::new(random.next()), Repairs::default());
            for _ in 0..ROUNDS {
                let mut drawn = draw::value(kind, stream, self.optional_percent >> start, &repairs);
                if let Kind::Object(shape) = kind {
                    json::own_form::write(&mut drawn, shape.layout());
                }
                match read(&json::to_string(Node::Raw(&drawn)), value, kind) {
                    Ok(overlaps) if overlaps.is_empty() || overlap_rounds == OVERLAP_ROUNDS => return Ok(()),
                    Ok(overlaps) => (issues, overlap_rounds) = (overlaps, overlap_rounds + 1),
                    Err(error) => issues = error.issues().iter().filter(|issue| issue.is_error()).cloned().collect(),
                }
                repairs.note(&issues);
            }
        }
        let message = format!("found no conforming sample in {} tries; the last had these issues", STARTS * ROUNDS);
        issues.insert(0, Issue::error(Location::NOWHERE, IssueKind::Limit, message));
        Error::unless_valid(issues).map(drop)
    }
}

/// Parses into `value`, and finishes it as `build()` would. It gives the warnings about items in two slices.
fn read(text: &str, value: &mut dyn Slot, kind: Kind) -> Result<Vec<Issue>, Error> {
    value.add(0);
    parse::Document::new(text.as_bytes(), json::read, &ParseOptions::new()).parse(value, kind)?;
    if let NodeMut::Object(object) = value.item_mut(0)
        && object.shape.is_profile()
    {
        defaults::claim_profile(object);
    }
    let warnings = Error::unless_valid(check_as_its_type(value.item(0), Mode::VALIDATE))?;
    Ok(warnings.into_iter().filter(|issue| issue.kind() == IssueKind::Slicing).collect())
}
