//! The checks that need whole definitions, which only `fhir-codegen validate` has.

use super::{Site, Walk};
use crate::check::Definitions;
use crate::check::guides::{Remark, SystemFacts, Weight};
use crate::issue::IssueKind;

impl<'a> Walk<'a, '_, '_> {
    /// False if no guides are at hand.
    pub(super) fn review(&mut self, resource: &Site<'a, '_>) -> bool {
        let Some(guides) = self.checker.run.sources.guides() else { return false };
        guides.review(resource.node).iter().for_each(|remark| self.remark(resource, &remark.steps, remark));
        true
    }

    fn remark(&mut self, site: &Site<'a, '_>, steps: &[(&'static str, usize)], remark: &Remark) {
        if let Some((&(name, position), later)) = steps.split_first()
            && let Some(child) = site.nth(name, position)
        {
            return self.remark(&child, later, remark);
        }
        match remark.weight {
            Weight::Error => self.fault(site, IssueKind::Definition, &remark.message),
            Weight::Warning => self.warn(site, IssueKind::Definition, &remark.message),
            Weight::Unchecked => self.checker.unavailable(&site.path, remark.message.clone(), ""),
        }
    }

    /// False if its system is no code system.
    pub(super) fn coding_in_guides(&mut self, coding: &Site<'a, '_>, system: &str) -> bool {
        let message = match self.checker.run.sources.guides().and_then(|guides| guides.system(system)) {
            Some(SystemFacts::Supplement) => "expected the URL of a code system, and this is that of a supplement",
            Some(SystemFacts::ValueSet) => "expected the URL of a code system, and this is that of a value set",
            Some(SystemFacts::Codes { displays, language, is_whole }) => {
                let Some((code, display)) = coding.text("code").zip(coding.text("display")) else { return true };
                let is_it = |known: &String| known.to_lowercase() == display.to_lowercase();
                if let Some(known) = displays.get(code)
                    && !known.iter().any(is_it)
                {
                    // The right display would tell the code, which is patient data.
                    let message = format!("expected a display that {system} has for this code");
                    let stated = coding.scope.resource.and_then(|resource| resource.text_of("language"));
                    let may_be_translated = stated.unwrap_or("en").split('-').next() != Some(language);
                    if *is_whole && !may_be_translated && !coding.has("version") {
                        self.fault_in(coding, "display", IssueKind::Display, &message);
                    } else {
                        self.advise(|walk| walk.fault_in(coding, "display", IssueKind::Display, &message));
                    }
                }
                return true;
            }
            None => return true,
        };
        self.fault_in(coding, "system", IssueKind::Code, message);
        false
    }
}
