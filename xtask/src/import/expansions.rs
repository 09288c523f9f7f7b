//! Chooses the published expansions that add something and are whole.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;

use super::facts;
use super::pick::Pick;

/// The reduced expansions, by URL, of the value sets that `definitions` alone cannot expand.
pub fn needed(definitions: &[Pick<'_>], expanded: &[Pick<'_>]) -> Result<BTreeMap<String, String>> {
    let mut at_hand = AtHand::default();
    for definition in definitions {
        let url = definition.text("url").unwrap_or_default();
        if definition.has("compose") {
            at_hand.value_sets.insert(url, definition);
        } else if definition.text("content").as_deref() == Some("complete") {
            at_hand.code_systems.insert(url);
        }
    }
    let mut needed = BTreeMap::new();
    for value_set in expanded {
        let url = value_set.text("url").unwrap_or_default();
        if let Some(expansion) = value_set.all("expansion")?.pop()
            && !at_hand.can_expand(&url)?
            && is_whole(&expansion)?
        {
            needed.insert(url, facts::expansion(expansion)?.to_json());
        }
    }
    Ok(needed)
}

#[derive(Default)]
struct AtHand<'a> {
    value_sets: BTreeMap<String, &'a Pick<'a>>,
    code_systems: BTreeSet<String>,
}

impl AtHand<'_> {
    fn can_expand(&self, canonical: &str) -> Result<bool> {
        let url = fhir_rules::naming::unversioned(canonical);
        let Some(value_set) = self.value_sets.get(url) else { return Ok(false) };
        for compose in value_set.all("compose")? {
            for set in compose.all("include")?.into_iter().chain(compose.all("exclude")?) {
                if !set.has("concept") && set.text("system").is_some_and(|system| !self.code_systems.contains(&system))
                {
                    return Ok(false);
                }
                for imported in set.value::<Vec<String>>("valueSet").unwrap_or_default() {
                    if !self.can_expand(&imported)? {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }
}

/// HL7 marks truncated and unclosed expansions with extensions, and those of a server with `limitedExpansion`.
fn is_whole(expansion: &Pick<'_>) -> Result<bool> {
    let is_limit = |parameter: &Pick<'_>| parameter.text("name").as_deref() == Some("limitedExpansion");
    Ok(!expansion.has("extension")
        && !expansion.all("parameter")?.iter().any(is_limit)
        && expansion.value("total") == Some(expansion.all("contains")?.len()))
}
