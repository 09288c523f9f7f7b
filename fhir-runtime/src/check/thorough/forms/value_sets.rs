//! An answer against a value set, which the Questionnaire contains or the caller's definitions have.

use super::Site;
use super::logic::{all, any};
use super::model::{count, is_true};
use super::response::Response;
use crate::check::thorough::site::descend;
use crate::check::thorough::{Level, Release, systems};
use crate::check::{CodeQuestion, Definitions};
use crate::table::Node;

/// Contained value sets may import each other in a circle.
const MAX_IMPORTS: usize = 8;

impl<'a> Response<'a, '_, '_> {
    /// `site` is a Coding, a Quantity or a string.
    pub fn code(&mut self, value_set: &str, site: &Site<'a, '_>) {
        let coded = site.node;
        let verdict = match (coded.text(), coded.text_of("code"), coded.text_of("system")) {
            (Some(code), ..) => self.has_code(value_set, None, code, MAX_IMPORTS),
            (_, Some(code), Some(_)) => self.has_code(value_set, Some(coded), code, MAX_IMPORTS),
            _ => Some(false),
        };
        match verdict {
            Some(true) => {}
            Some(false) => self.fault(site, format!("expected a code of {value_set}")),
            None if self.checker.mode.thorough == Level::Off => {}
            None => self.checker.undecided(&site.path, format!("the codes of {value_set} are not available")),
        }
    }

    fn has_code(&self, value_set: &str, coding: Option<Node<'a>>, code: &str, imports: usize) -> Option<bool> {
        let [system, version] = ["system", "version"].map(|name| coding?.text_of(name));
        let mut contained = self.form.container.child("contained").filter(|it| it.type_name() == "ValueSet");
        let is_it = |found: &Node<'_>| match value_set.strip_prefix('#') {
            Some(id) => found.text_of("id") == Some(id),
            None => found.text_of("url") == Some(value_set),
        };
        let Some(found) = contained.find(is_it) else {
            let question = CodeQuestion { value_set: Some(value_set), system, version, code };
            return self.checker.run.sources.has_code(question).filter(|_| !value_set.starts_with('#'));
        };
        let imports = imports.checked_sub(1)?;
        let by_rules = found.first("compose").and_then(|compose| {
            let among = |name| any(compose.child(name).map(|rule| self.meets(rule, coding, code, imports)));
            all([among("include"), among("exclude").map(|is_excluded| !is_excluded)].into_iter())
        });
        by_rules.or_else(|| {
            let expansion = found.first("expansion")?;
            let (mut listed, mut is_found) = (0, false);
            descend(expansion, &mut |entry| {
                let is_of_system = system.is_none() || entry.text_of("system") == system;
                listed += usize::from(entry.first("code").is_some());
                is_found |= entry.text_of("code") == Some(code) && is_of_system && !is_true(entry.first("abstract"));
                true
            });
            let is_whole = expansion.first("total").and_then(count).is_none_or(|total| total <= listed);
            (is_found || is_whole).then_some(is_found)
        })
    }

    /// One `include` or `exclude`.
    fn meets(&self, rule: Node<'a>, coding: Option<Node<'a>>, code: &str, imports: usize) -> Option<bool> {
        let in_system = rule.text_of("system").map(|system| match coding.and_then(|it| it.text_of("system")) {
            Some(stated) if stated != system => Some(false),
            _ if rule.first("concept").is_some() => {
                Some(rule.child("concept").any(|it| it.text_of("code") == Some(code)))
            }
            _ if rule.first("filter").is_some() => None,
            _ => self.is_in_system(system, code),
        });
        let imported = rule.child("valueSet").map(|url| self.has_code(url.text()?, coding, code, imports));
        all(in_system.into_iter().chain(imported))
    }

    fn is_in_system(&self, system: &str, code: &str) -> Option<bool> {
        let is_it = |found: &Node<'_>| found.type_name() == "CodeSystem" && found.text_of("url") == Some(system);
        let sources = &self.checker.run.sources;
        if let Some(contained) = self.form.container.child("contained").find(is_it) {
            let has_it = lists(contained, code);
            return (has_it || contained.text_of("content") == Some("complete")).then_some(has_it);
        }
        let of_release = || Release::of(self.root.object()?.layout()).code_systems.code_system(system);
        (systems::built_in(system).map(|built_in| (built_in.has)(code)))
            .or_else(|| Some(sources.code_system(system).or_else(of_release)?.contains(None, code)))
            .or_else(|| sources.has_code(CodeQuestion { value_set: None, system: Some(system), version: None, code }))
    }
}

fn lists(holder: Node<'_>, code: &str) -> bool {
    holder.child("concept").any(|concept| concept.text_of("code") == Some(code) || lists(concept, code))
}
