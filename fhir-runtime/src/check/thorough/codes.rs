//! Codes against their systems, and against value sets whose codes are not listed.

use fhir_rules::systems::{ISO_3166, ISO_4217, UCUM};

use super::{Level, Site, Walk, later, systems, uris};
use crate::check::{Checker, CodeQuestion, Definitions};
use crate::issue::{Issue, IssueKind, Path};
use crate::table::codes::CodeSet;
use crate::table::{External, Node};

/// Systems that are often misspelled, with `https:` or with more after them.
const WELL_KNOWN: [&str; 4] =
    ["http://loinc.org", "http://snomed.info/sct", UCUM, "http://www.nlm.nih.gov/research/umls/rxnorm"];

/// Whether R4 defines this table of V2 only by editions, each under a URL of its own.
fn has_only_editions(system: &str) -> bool {
    matches!(system.strip_prefix("http://terminology.hl7.org/CodeSystem/v2-"), Some("0006" | "0360" | "0391"))
}

/// UCUM's grammar has no sign before a factor, but the library that HL7's validator reads units with takes one.
fn without_signs_of_factors(unit: &str) -> String {
    fn unsigned(component: &str) -> &str {
        let is_factor = |rest: &&str| rest.starts_with(|first: char| first.is_ascii_digit());
        component.strip_prefix(['+', '-']).filter(is_factor).unwrap_or(component)
    }
    unit.split_inclusive(['.', '/', '(']).map(unsigned).collect()
}

fn malformed_system(system: &str) -> Option<&'static str> {
    if !uris::is_system(system) {
        return Some("expected an absolute URL or a URN");
    }
    let is_too_long = |known: &&str| system.len() > known.len() && system.starts_with(known);
    WELL_KNOWN.iter().any(is_too_long).then_some("the URL of this code system has too much at its end")
}

impl<'a> Walk<'a, '_, '_> {
    pub(super) fn coding(&mut self, site: &Site<'a, '_>) {
        let Some(system) = site.node.text_of("system") else { return };
        let is_in_concept = site.name == "coding";
        let malformed = malformed_system(system);
        if let Some(message) = malformed.or_else(|| self.mistaken_system(system)) {
            // Of malformed systems, HL7's validator refuses only a relative one offline, and none in a concept.
            let is_tolerated = malformed.is_some() && (is_in_concept || uris::is_system(system));
            // It looks at no system that comes without a code.
            let is_advice = is_tolerated || site.text("code").is_none();
            let at = site.first("system").unwrap_or(*site);
            return if is_advice {
                self.warn(&at, IssueKind::Code, message)
            } else {
                self.fault(&at, IssueKind::Code, message)
            };
        }
        #[cfg(feature = "dynamic")]
        if !self.coding_in_guides(site, system) {
            return;
        }
        let is_listed = || matches!(system, ISO_3166 | ISO_4217) || self.code_system(system).is_some();
        if is_in_concept
            && site.node.first("code").is_none()
            && !site.has("extension")
            && !has_only_editions(system)
            && is_listed()
        {
            self.fault(
                site,
                IssueKind::Code,
                "expected a code of its system, or an extension that says why there is none",
            );
        }
        self.code_in_system(site, system, site.node.text_of("version"));
    }

    pub(super) fn quantity(&mut self, site: &Site<'a, '_>) {
        if let (Some(unit), Some(code)) = (site.text("unit"), site.text("code"))
            && unit != code
            && site.text("system") == Some("http://unitsofmeasure.org")
            && fhir_rules::differ_in_size(unit, code)
        {
            self.warn(site, IssueKind::Code, "`unit` and `code` are different units, and a receiver goes by `code`");
        }
        if site.node.type_name() != "Quantity" {
            // HL7's validator does not look at the unit of an Age, a Duration and their kin.
            self.advise(|walk| walk.coding(site));
        } else if site.has("code") {
            self.coding(site);
        }
    }

    pub(super) fn code_system(&self, url: &str) -> Option<&'static CodeSet> {
        self.checker.run.sources.code_system(url).or_else(|| self.release.code_systems.code_system(url))
    }

    fn mistaken_system(&self, system: &str) -> Option<&'static str> {
        let is_known = |url: &str| WELL_KNOWN.contains(&url) || self.code_system(url).is_some();
        let is_below = |folder| {
            ["http://hl7.org/fhir/", "http://terminology.hl7.org/"]
                .iter()
                .any(|base| system.strip_prefix(base).is_some_and(|rest| rest.starts_with(folder)))
        };
        let is_page =
            || system.contains("://build.fhir.org") || (system.contains("hl7.org/fhir") && system.ends_with(".html"));
        Some(match system.strip_prefix("https:") {
            _ if is_known(system) => return None,
            _ if is_below("ValueSet/") => "expected the URL of a code system, and this is that of a value set",
            _ if is_page() => "expected the URL of a code system, and this is that of a web page",
            Some(rest) if is_known(&["http:", rest].concat()) => "the URL of this code system starts with `http:`",
            _ => return None,
        })
    }

    /// Checks the element `code` of `holder`.
    pub(super) fn code_in_system(&mut self, holder: &Site<'a, '_>, system: &str, version: Option<&str>) {
        let Some(code) = holder.node.text_of("code") else { return };
        if let Some(built_in) = systems::built_in(system) {
            return match code {
                _ if (built_in.has)(code) => {}
                _ if system == UCUM && (built_in.has)(&without_signs_of_factors(code)) => {
                    self.warn(holder, IssueKind::Code, "a number in a unit of UCUM has no sign");
                }
                _ => self.fault_in(holder, "code", IssueKind::Code, built_in.expectation),
            };
        }
        let of_version = |version: &str| self.code_system(&format!("{system}|{version}"));
        let named = version.and_then(of_version);
        let Some(codes) = named.or_else(|| self.code_system(system)) else {
            if self.checker.run.sources.has_code(CodeQuestion { value_set: None, system: Some(system), version, code })
                == Some(false)
            {
                self.fault_in(holder, "code", IssueKind::Code, "its code system has no such code");
            }
            return;
        };
        if codes.contains(None, code) {
            return;
        }
        if version.is_some() && named.is_none() && of_version("*").is_some() {
            match self.checker.run.sources.has_code(CodeQuestion {
                value_set: None,
                system: Some(system),
                version,
                code,
            }) {
                Some(true) => {}
                Some(false) => self.fault_in(holder, "code", IssueKind::Code, "its code system has no such code"),
                None => {
                    let message =
                        format!("this version of {} is not available, and the known one lacks the code", codes.url);
                    self.checker.unavailable(&holder.path, message, code);
                }
            }
        } else if later::has_code(system, code) {
            self.warn(holder, IssueKind::Code, &format!("only a later edition of {} has this code", codes.url));
        } else if has_only_editions(system) {
            self.warn(holder, IssueKind::Code, &format!("the known edition of {} lacks this code", codes.url));
        } else {
            self.fault_in(holder, "code", IssueKind::Code, &codes.expectation());
        }
    }
}

impl<'a> Checker<'a, '_> {
    #[inline(never)]
    pub(in crate::check) fn external_binding(&mut self, binding: &External<&str>, node: Node<'a>, path: &Path<'_>) {
        if self.mode.thorough == Level::Off {
            return;
        }
        let node = match node.type_name() {
            "CodeableReference" => node.first("concept"),
            _ => Some(node),
        };
        let Some(node) = node else { return };
        let is_concept = node.type_name() == "CodeableConcept";
        let ask = |coded| question(coded, binding.value_set);
        let questions =
            if is_concept { node.child("coding").filter_map(ask).collect() } else { Vec::from_iter(ask(node)) };
        if questions.is_empty() && (binding.max || !is_concept) {
            return;
        }
        let built_in = binding.system.and_then(systems::built_in);
        let answer = |question: &CodeQuestion<'_>| match &built_in {
            Some(system) => {
                let is_of_system = question.system == binding.system || node.text().is_some();
                Some(is_of_system && (system.has)(question.code))
            }
            None => self.run.sources.has_code(*question),
        };
        let answers: Vec<_> = questions.iter().map(answer).collect();
        let about = node.first("code").unwrap_or(node);
        self.thoroughly(|this| match (&built_in, binding.system) {
            _ if answers.contains(&Some(true)) => {}
            _ if answers.contains(&None) => {
                let message = format!("the codes of {} are not available", binding.value_set);
                this.unavailable(path, message, questions[0].code);
            }
            // HL7's validator takes the system from the value set then, and only warns that it is missing.
            (Some(built_in), Some(system))
                if binding.max && questions.iter().any(|it| it.system.is_none() && (built_in.has)(it.code)) =>
            {
                this.report(
                    Issue::error(path.location(), IssueKind::Binding, format!("expected the system {system}"))
                        .warning(),
                );
            }
            // It passes over the maximum of a preferred binding, which is how guides ask for UCUM on a quantity.
            (_, Some(UCUM)) if binding.max && node.is_a("Quantity") => {
                this.report(
                    Issue::error(path.location(), IssueKind::Binding, format!("expected a code of {UCUM}")).warning(),
                );
            }
            (Some(system), _) if node.text().is_some() => {
                this.error(path, IssueKind::Binding, system.expectation.to_owned(), about)
            }
            (_, Some(system)) => this.error(path, IssueKind::Binding, format!("expected a code of {system}"), about),
            _ => this.error(path, IssueKind::Binding, format!("expected a code of {}", binding.value_set), about),
        });
    }
}

fn question<'q>(coded: Node<'q>, value_set: &'q str) -> Option<CodeQuestion<'q>> {
    let code = coded.text().or_else(|| coded.text_of("code"))?;
    Some(CodeQuestion {
        value_set: Some(value_set),
        system: coded.text_of("system"),
        version: coded.text_of("version"),
        code,
    })
}
