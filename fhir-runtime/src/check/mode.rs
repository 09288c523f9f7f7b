//! What a check is asked to do.

use super::definitions::Definitions;
use super::known::Known;
use super::thorough::Level;
use crate::issue::{Options, Policy};
use crate::table::{Irregular, Node};

/// What is left to check, given where a value came from.
#[derive(Clone, Copy)]
pub(crate) struct Mode {
    pub(super) invariants: bool,
    pub(super) warnings: bool,
    pub(super) supported_only: bool,
    pub(super) known_only: bool,
    /// The text of primitives has not been checked by a reader.
    pub(super) formats: bool,
    /// The fast paths are off for objects of these types.
    pub irregular: Irregular,
    pub(super) max_steps: usize,
    pub(super) thorough: Level,
    pub(super) known: Option<&'static Known>,
    pub policy: Policy,
}

impl Mode {
    pub const BUILD: Self = Self {
        invariants: true,
        warnings: false,
        supported_only: false,
        known_only: false,
        formats: true,
        irregular: Irregular::ALL,
        max_steps: Options::new().max_steps,
        thorough: Level::Off,
        known: None,
        policy: Policy::STRICT,
    };
    pub const VALIDATE: Self = Self { warnings: true, thorough: Level::Warning, ..Self::BUILD };

    pub fn parsed(invariants: bool) -> Self {
        Self { invariants, formats: false, ..Self::BUILD }
    }

    /// The same, as the caller's options change it.
    pub fn with(self, options: &Options) -> Self {
        Self {
            invariants: options.invariants,
            warnings: self.warnings || options.thorough,
            thorough: if options.thorough { Level::Error } else { self.thorough },
            supported_only: options.supported_only,
            known_only: options.known_only,
            known: Known::of(options),
            max_steps: options.max_steps,
            policy: Policy::of(options),
            ..self
        }
    }

    /// Nothing moves into a struct after a trial, so every waiver holds in it.
    pub(super) fn for_trial(self) -> Self {
        Self { warnings: false, thorough: Level::Off, policy: Policy { waives_structure: true, ..self.policy }, ..self }
    }
}

/// What a validation context lends to a check.
#[derive(Clone, Copy)]
pub(crate) struct Lent<'a> {
    pub definitions: Option<&'a dyn Definitions>,
    pub rules: &'a [OwnRule<'a>],
    /// Off for a caller that knows more rules than the checker does, and warns of unknown waivers itself.
    pub checks_waivers: bool,
}

impl Lent<'_> {
    pub const NOTHING: Self = Self { definitions: None, rules: &[], checks_waivers: true };
}

/// A program's own rule, which is asked about every resource.
pub(crate) struct OwnRule<'a> {
    pub name: &'static str,
    #[expect(clippy::type_complexity, reason = "it is named once")]
    pub check: Box<dyn Fn(Node<'_>) -> Result<(), String> + 'a>,
}
