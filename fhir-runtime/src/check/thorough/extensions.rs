//! Extensions: their URL, their context, and their definition wherever they are used.

use std::collections::{HashMap, HashSet};

use fhir_rules::Expression;
use fhir_rules::naming::unversioned;

use super::{Site, Walk, later, uris};
use crate::check::Definitions;
use crate::issue::IssueKind;
use crate::table::{ContextKind, Field, Fixed, Kind, Rule, Shape, Test};

const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

/// HL7's own definitions use these outside their stated contexts, so its validator takes them anywhere.
const USED_ANYWHERE: [&str; 4] = [
    "capabilitystatement-expectation",
    "capabilitystatement-prohibited",
    "regex",
    "structuredefinition-normative-version",
];

impl<'a> Walk<'a, '_, '_> {
    pub(super) fn extension(&mut self, site: &Site<'a, '_>) {
        let Some(url) = site.text("url") else { return };
        let Some(holder) = site.parent else { return };
        if !uris::is_absolute(url) {
            if !site.ancestors().any(|outer| outer.node.type_name() == "Extension") {
                self.fault_in(
                    site,
                    "url",
                    IssueKind::Extension,
                    "expected an absolute URL: only the parts of an extension have a name",
                );
            }
            return;
        }
        if url != unversioned(url) {
            return self.fault_in(site, "url", IssueKind::Extension, "the URL of an extension has no version");
        }
        let named = || self.profiles.iter().find_map(|profile| named_extensions(profile).get(url).copied());
        let Some(definition) = named().or_else(|| self.checker.run.sources.structure(url).map(|found| found.0)) else {
            return self.checker.unavailable(&site.path, "the definition of this extension is not available", url);
        };
        if definition.type_name() != "Extension" || !definition.is_profile() {
            return self.fault_in(
                site,
                "url",
                IssueKind::Extension,
                "this is the URL of a definition that is no extension's",
            );
        }
        match (definition.table.modifier, site.name) {
            (true, "extension") => {
                self.fault(site, IssueKind::Modifier, &format!("{url} belongs in `modifierExtension`"))
            }
            (false, "modifierExtension") => {
                self.fault(site, IssueKind::Modifier, &format!("{url} belongs in `extension`"))
            }
            _ => {}
        }
        self.checker.against(site.node, definition, &site.scope, &site.path);
        self.parts(site, definition);
        self.context(site, holder, url, definition);
    }

    /// The slicing of the parts is open only to other extensions, which have absolute URLs.
    fn parts(&mut self, site: &Site<'a, '_>, definition: &'static Shape) {
        for part in site.all("extension") {
            let is_defined = |name| {
                let mut slices = definition.table.fields.iter().filter(|field| field.element == "extension");
                slices.any(|slice| has_url(slice, name))
            };
            if part.text("url").is_some_and(|name| !uris::is_absolute(name) && !is_defined(name)) {
                self.fault_in(
                    &part,
                    "url",
                    IssueKind::Extension,
                    "the extension's definition has no part of this name",
                );
            }
        }
    }

    fn context(&mut self, site: &Site<'a, '_>, holder: &Site<'a, '_>, url: &str, definition: &'static Shape) {
        let contexts = definition.table.rules.iter().filter_map(|rule| match rule {
            Rule::Context(kind, text) => Some((*kind, *text)),
            _ => None,
        });
        let (invariants, places): (Vec<_>, Vec<_>) = contexts.partition(|(kind, _)| *kind == ContextKind::Invariant);
        // The values that an element definition states are used elsewhere.
        let is_example = |outer: &Site<'_, '_>| matches!(outer.name, "example" | "fixed" | "pattern");
        if url.strip_prefix(CORE).is_some_and(|id| USED_ANYWHERE.contains(&id)) || site.ancestors().any(is_example) {
            return;
        }
        if !places.is_empty() && !places.iter().any(|(kind, text)| self.fits(holder, definition, *kind, text)) {
            let places = places.iter().map(|(_, text)| *text).collect::<Vec<_>>().join(", ");
            let message = format!("{url} is not allowed here; its context is {places}");
            return if later::contexts(url).any(|path| is_at(holder, path)) {
                self.warn(site, IssueKind::Context, &format!("{message}, though a later edition allows it here"));
            } else if url.starts_with("http://hl7.org/fhir/") && url.contains("/StructureDefinition/extension-") {
                // The context of an element of another release is a path of that release.
                self.warn(site, IssueKind::Context, &message);
            } else {
                self.fault(site, IssueKind::Context, &message);
            };
        }
        for (_, text) in invariants {
            match parsed(definition, text).map(|expression| self.checker.holds(expression, holder.node, &holder.scope))
            {
                Some(Ok(true)) => {}
                Some(Ok(false)) => {
                    self.fault(site, IssueKind::Context, &format!("{url} is allowed only where `{text}` holds"))
                }
                _ => self.checker.unavailable(&site.path, format!("the context `{text}` could not be decided"), url),
            }
        }
    }

    fn fits(
        &mut self,
        holder: &Site<'a, '_>,
        definition: &'static Shape,
        kind: ContextKind,
        text: &'static str,
    ) -> bool {
        match kind {
            ContextKind::Element => is_at(holder, text),
            ContextKind::Extension => {
                let url = unversioned(text.split('#').next().unwrap_or(text));
                let mut around = std::iter::once(holder).chain(holder.ancestors());
                holder.scope.resource.is_none() || around.any(|outer| outer.text("url") == Some(url))
            }
            _ => {
                let Some((expression, resource)) = parsed(definition, text).zip(holder.scope.resource) else {
                    return true;
                };
                self.checker.selects(expression, resource, holder.node, &holder.scope).unwrap_or(true)
            }
        }
    }
}

/// Whether an element is the one that a context names. Outside a resource, what would be around it is taken to fit.
fn is_at(site: &Site<'_, '_>, context: &str) -> bool {
    // A context may name an element of a profile, or a slice. Only its path is checked.
    let path = context.rsplit('#').next().unwrap_or(context);
    // An element that repeats another, as a nested item does, has the path of that one.
    if site.node.object().is_some_and(|object| object.layout().shape.table.path == path) {
        return true;
    }
    let Some((outer, step)) = path.rsplit_once('.') else {
        return matches!(path, "Element" | "Any")
            || site.node.is_a(path)
            || (matches!(path, "CanonicalResource" | "MetadataResource") && site.is_canonical_resource());
    };
    let Some(parent) = site.parent else { return !site.node.is_resource() };
    let step = step.split(':').next().unwrap_or(step);
    let fits = |suffix: &str| matches!(suffix, "" | "[x]") || suffix.eq_ignore_ascii_case(site.node.type_name());
    step.strip_prefix(site.name).is_some_and(fits) && is_at(parent, outer)
}

/// One of the contexts of an extension that are in FHIRPath.
fn parsed(definition: &'static Shape, text: &str) -> Option<&'static Expression> {
    let by_text: &HashMap<&str, Expression> = definition.cached(|| {
        let parse = |rule: &Rule| match *rule {
            Rule::Context(ContextKind::Fhirpath | ContextKind::Invariant, text) => {
                Some((text, Expression::parse(text).ok()?))
            }
            _ => None,
        };
        definition.table.rules.iter().filter_map(parse).collect()
    });
    by_text.get(text)
}

fn has_url(slice: &Field, url: &str) -> bool {
    let is_stated = |fixed: &[Fixed]| fixed.iter().any(|fixed| fixed.key == "url" && fixed.value == url);
    slice.detail.slice == url
        || slice.detail.tests.iter().any(|test| matches!(test, Test::Has("url", value) if *value == url))
        || slice.detail.carrier.as_ref().is_some_and(|carrier| is_stated(carrier.fixed))
        || matches!((slice.kind)(), Kind::Object(part) if is_stated(part.table.fixed))
}

type ByUrl = HashMap<&'static str, &'static Shape>;

/// The extensions that a profile has slices for, at any depth.
fn named_extensions(profile: &'static Shape) -> &'static ByUrl {
    profile.cached(|| {
        let (mut found, mut seen, mut waiting) = (ByUrl::new(), HashSet::new(), vec![Kind::Object(profile)]);
        while let Some(kind) = waiting.pop() {
            match kind {
                Kind::Object(shape) if shape.is_profile() && seen.insert(std::ptr::from_ref(shape)) => {
                    found.extend(shape.table.url.filter(|_| shape.type_name() == "Extension").map(|url| (url, shape)));
                    for field in shape.table.fields {
                        waiting.push((field.kind)());
                        for rule in field.detail.rules {
                            if let Rule::Profiles(profiles) = rule {
                                waiting.extend(profiles.iter().map(|profile| Kind::Object(profile())));
                            }
                        }
                    }
                }
                Kind::Choice(kinds) => waiting.extend(kinds.iter().map(|kind| kind())),
                Kind::OneOf(kinds) => waiting.extend(kinds.iter().map(|kind| kind())),
                Kind::Carried(kind) => waiting.push(kind()),
                _ => {}
            }
        }
        found
    })
}
