//! Puts the pages of an expansion together, and judges whether they are all of it.

use std::collections::BTreeSet;

use super::listing::{Code, ListedCode, Listing};
use crate::document::Node;
use crate::terminology::{Known, ready, versioned};

/// HAPI FHIR, for one, gives no more at once unless it is configured to.
pub(super) const PAGE_SIZE: usize = 1000;
const MOST_CODES: usize = 100_000;

pub(super) enum More {
    No,
    Perhaps,
}

#[derive(Default)]
pub(super) struct Pages {
    pub listing: Listing,
    /// The entries with a code so far, which is the offset of the next page.
    pub received: usize,
    pub total: Option<usize>,
    /// All codes seem to be there, and a further page is asked for only to be sure.
    pub may_have_ended: bool,
    /// The `url|version` of code systems, from the first page's parameters.
    stated_versions: BTreeSet<String>,
    /// Every entry so far, abstract ones too, with the version of its code system.
    seen: BTreeSet<Code>,
}

impl Pages {
    /// Adds the answer to a request at the offset `received`. An error continues the sentence "the expansion ...".
    pub fn add(&mut self, mut value_set: Node) -> Known<More> {
        let position = value_set.children.iter().position(|(name, _)| name == "expansion").ok_or("is missing")?;
        let (_, expansion) = value_set.children.remove(position);
        ready::check_closed(&value_set, &expansion)?;
        let (total, versions) = (ready::number(expansion.text("total"))?, stated_versions(&expansion));
        let mut items = Vec::new();
        ready::flatten(&expansion, &mut items);
        items.retain(|item| item.one("code").is_some());
        if self.may_have_ended && items.is_empty() {
            return Ok(More::No);
        }
        let is_first = self.received == 0;
        if is_first {
            self.listing = Listing { used_systems: versions.clone(), about: value_set, ..Listing::default() };
            (self.total, self.stated_versions) = (total, versions);
        } else if total.is_some_and(|total| self.total.is_some_and(|first| first != total))
            || !versions.is_empty() && !self.stated_versions.is_empty() && versions != self.stated_versions
        {
            return Err("changed between its pages".to_owned());
        }
        self.total = self.total.or(total);
        if self.total.unwrap_or(self.received + items.len()) > MOST_CODES {
            return Err(format!("has more than {MOST_CODES} codes"));
        }
        let keys: BTreeSet<_> = items.iter().map(|item| code_of(item, item.text("version"))).collect::<Known<_>>()?;
        if self.may_have_ended && keys == self.seen {
            // The server does not page, and has given the whole list again.
            return Ok(More::No);
        }
        let offset = ready::number(expansion.text("offset"))?;
        if !keys.is_disjoint(&self.seen) || !items.is_empty() && offset.is_some_and(|offset| offset != self.received) {
            return Err("has pages that do not follow each other".to_owned());
        }
        self.seen.extend(keys);
        items.iter().try_for_each(|item| self.add_item(item))?;
        let room = ready::number(ready::parameter(&expansion, "count"))?.unwrap_or(PAGE_SIZE);
        let is_full = items.len() == room;
        self.may_have_ended = match self.total {
            Some(total) => self.received >= total,
            None => !is_full && expansion.one("next").is_none(),
        };
        match self.total {
            Some(total) if self.received > total && !is_first => Err(format!("goes on after its {total} codes")),
            // A total that is the size of the first page may count only that page.
            Some(total) if self.received >= total && !(is_first && is_full) => Ok(More::No),
            Some(total) if items.is_empty() => Err(format!("ends after {} of its {total} codes", self.received)),
            None if items.is_empty() => Ok(More::No),
            _ => Ok(More::Perhaps),
        }
    }

    /// The `url|version` of each code system of which the server has used one version.
    pub fn pins(&self) -> impl Iterator<Item = &str> {
        let is_sole = |system| self.listing.versions_of(system).count() == 1;
        let versions = self.stated_versions.iter().map(String::as_str);
        versions.filter(move |used| used.split_once('|').is_some_and(|(system, _)| is_sole(system)))
    }

    fn add_item(&mut self, item: &Node) -> Known<()> {
        let code = code_of(item, None)?;
        self.received += 1;
        self.listing.used_systems.extend(item.text("version").map(|version| versioned(&code.system, Some(version))));
        if !item.is_true("abstract") {
            let entry =
                ListedCode { display: item.text("display").map(str::to_owned), is_inactive: item.is_true("inactive") };
            self.listing.codes.entry(code).or_insert(entry);
        }
        Ok(())
    }
}

fn code_of(item: &Node, version: Option<&str>) -> Known<Code> {
    let (system, code) = item.text("system").zip(item.text("code")).ok_or("has a code without a system")?;
    Ok(Code { system: versioned(system, version), code: code.to_owned() })
}

/// R4 servers name the parameter `version`, and later ones `used-codesystem`.
fn stated_versions(expansion: &Node) -> BTreeSet<String> {
    let named = expansion.all("parameter").filter(|p| matches!(p.text("name"), Some("version" | "used-codesystem")));
    named.filter_map(Node::primitive_value).filter(|used| used.contains('|')).map(str::to_owned).collect()
}
