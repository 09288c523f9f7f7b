//! What the core's definitions say of the text of primitives.

use fhir_rules::lexical;

use super::profile::rows_of;
use super::{CORE, Structures};
use crate::definition::{Definition, Kind};

pub(super) struct CoreRegex {
    pub of_type: String,
    pub pattern: String,
}

impl Structures<'_> {
    pub(super) fn core_regexes(&self) -> &[CoreRegex] {
        let regex_of = |definition: &Definition| {
            let name = definition.root.text("type").filter(|name| lexical::Kind::from_name(name).is_some())?;
            let mut types = rows_of(definition, "differential").into_iter().flat_map(|row| row.all("type"));
            let pattern = types.find_map(|of_type| of_type.extension_text(&[CORE, "regex"].concat()))?;
            Some(CoreRegex { of_type: name.to_owned(), pattern: pattern.to_owned() })
        };
        self.core_regexes.get_or_init(|| {
            let structures = self.core.core().iter().filter(|definition| definition.kind == Kind::Structure);
            structures.filter_map(|definition| regex_of(definition)).collect()
        })
    }

    pub(super) fn is_core_regex(&self, pattern: &str) -> bool {
        self.core_regexes().iter().any(|regex| regex.pattern == pattern)
    }
}
