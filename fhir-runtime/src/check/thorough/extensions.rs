//! Extensions: their URL, their parts, and their definition wherever they are used.

use std::collections::{HashMap, HashSet};

use fhir_rules::naming::unversioned;

use super::{Site, Walk, later, uris};
use crate::check::Definitions;
use crate::issue::IssueKind;
use crate::table::{Field, Fixed, Kind, Rule, Shape, Test};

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
            return self.unknown(site, IssueKind::Extension, "the definition of this extension is not available", url);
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
        self.parts(site, &[definition]);
        self.context(site, holder, url, definition);
    }

    /// The slicing of the parts is open only to other extensions, which have absolute URLs.
    ///
    /// `definitions` are those of an extension or of a part, which may have the rules of another part beside its own.
    fn parts(&mut self, site: &Site<'a, '_>, definitions: &[&'static Shape]) {
        let slices = || definitions.iter().flat_map(|it| it.table.fields).filter(|field| field.element == "extension");
        for part in site.all("extension") {
            let Some(name) = part.text("url").filter(|name| !uris::is_absolute(name)) else { continue };
            if slices().any(|slice| has_url(slice, name)) {
                let inner: Vec<_> = slices().filter(|slice| has_url(slice, name)).flat_map(profiles_of).collect();
                // A part that only carries a value has no struct, and `ext-1` allows it no parts.
                if !inner.is_empty() {
                    self.parts(&part, &inner);
                }
            } else if !slices().any(|slice| slice.detail.slice == "@default") {
                self.unknown_part(&part, name);
            }
        }
    }

    fn unknown_part(&mut self, part: &Site<'a, '_>, name: &str) {
        let extension = part.ancestors().find_map(|outer| outer.text("url").filter(|url| uris::is_absolute(url)));
        if extension.is_some_and(|url| later::has_part(url, name)) {
            self.warn(part, IssueKind::Extension, "only a later edition of the extension has this part");
        } else {
            self.fault_in(part, "url", IssueKind::Extension, "the extension's definition has no part of this name");
        }
    }
}

/// The struct of a slice's items, and the profiles that they are held against.
fn profiles_of(slice: &'static Field) -> impl Iterator<Item = &'static Shape> {
    let own = if let Kind::Object(shape) = (slice.kind)() { Some(shape) } else { None };
    let named = slice.detail.rules.iter().flat_map(|rule| if let Rule::Profiles(links) = rule { *links } else { &[] });
    own.into_iter().chain(named.map(|link| link())).filter(|shape| shape.is_profile())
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
