//! Bundles: `fullUrl`, links, search results, and what documents and messages must hold.

use std::collections::{HashMap, HashSet};

use fhir_rules::lexical::Kind;

use super::site::descend;
use super::{Site, Walk, uris};
use crate::check::references::Scope;
use crate::issue::IssueKind;
use crate::table::Node;

const PAGES: [&str; 4] = ["first", "previous", "next", "last"];

/// The end of a URL of FHIR's RESTful API.
struct Restful<'u> {
    type_name: &'u str,
    id: &'u str,
}

impl<'a> Walk<'a, '_, '_> {
    pub(super) fn bundle(&mut self, bundle: &Site<'a, '_>) {
        let (kind, entries) = (bundle.text("type").unwrap_or_default(), bundle.all("entry"));
        self.bundle_links(bundle, kind);
        let needs_url = !kind.starts_with("batch") && !kind.starts_with("transaction");
        entries.iter().for_each(|entry| self.full_url(entry, needs_url));
        let first = entries.first().and_then(|entry| entry.first("resource"));
        match (kind, &first) {
            ("searchset", _) => self.search_results(bundle, &entries),
            ("document", Some(composition)) => {
                self.document_part(composition);
                self.reachability(bundle, &entries);
            }
            ("message", Some(header)) => self.held_targets(header, "focus"),
            _ => {}
        }
    }

    fn bundle_links(&mut self, bundle: &Site<'a, '_>, kind: &str) {
        let mut seen = HashSet::new();
        for link in bundle.all("link") {
            let relation = link.text("relation").unwrap_or_default();
            if PAGES.contains(&relation) && !matches!(kind, "searchset" | "history") {
                self.fault_in(&link, "relation", IssueKind::Bundle, "only a search result or a history has pages");
            } else if (relation == "self" || PAGES.contains(&relation)) && !seen.insert(relation) {
                self.fault_in(&link, "relation", IssueKind::Bundle, "another link has the same relation");
            }
        }
    }

    fn restful<'u>(&self, url: &'u str) -> Option<Restful<'u>> {
        let current = if url.contains('_') { url.split("/_history/").next()? } else { url };
        let mut segments = current.rsplit('/');
        let (id, type_name) = (segments.next()?, segments.next()?);
        let is_plain =
            |segment: &str| segment.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-.:%$".contains(&byte));
        let is_restful = url.starts_with("http") && self.release.has_resource(type_name) && Kind::Id.accepts(id);
        (is_restful && segments.all(is_plain)).then_some(Restful { type_name, id })
    }

    fn full_url(&mut self, entry: &Site<'a, '_>, is_needed: bool) {
        let (resource, url) = (entry.node.first("resource"), entry.text("fullUrl"));
        let id = resource.and_then(|resource| resource.text_of("id"));
        let message = match (url, url.and_then(|url| self.restful(url)).zip(resource)) {
            (None, _) if is_needed => "an entry needs a `fullUrl`, except in a transaction or a batch",
            (Some(url), _) if !uris::is_absolute(url) => "expected an absolute URL",
            (_, Some((end, resource))) if end.type_name != resource.type_name() || Some(end.id) != id => {
                "a RESTful URL must end with the type and the id of the entry's resource"
            }
            _ => return,
        };
        self.fault_in(entry, "fullUrl", IssueKind::Bundle, message);
    }

    fn search_results(&mut self, bundle: &Site<'a, '_>, entries: &[Site<'a, '_>]) {
        let search = bundle.node.child("link").find(|link| link.text_of("relation") == Some("self"));
        let url = search.and_then(|link| link.text_of("url")).unwrap_or_default();
        let (path, query) = url.split_once('?').unwrap_or((url, ""));
        // A match of `_contained` is the container, and a named query may return anything.
        let is_of_any_type =
            |pair: &str| matches!(pair, "_contained=true" | "_contained=both") || pair.starts_with("_query=");
        let searched = path.rsplit('/').next().filter(|name| self.release.has_resource(name));
        let searched = searched.filter(|_| !query.split('&').any(is_of_any_type));
        for entry in entries {
            let Some(resource) = entry.first("resource") else {
                self.fault(entry, IssueKind::Bundle, "an entry of a search result needs a resource");
                continue;
            };
            let type_name = resource.node.type_name();
            let message = match entry.node.first("search").and_then(|search| search.text_of("mode")) {
                Some("outcome") if type_name != "OperationOutcome" => {
                    "expected an OperationOutcome, as the search mode says"
                }
                Some("match" | "include") if !resource.has("id") => "a resource that a search found has an id",
                Some("match") if searched.is_some_and(|searched| searched != type_name) => {
                    "a match has the type that the `self` link searches for"
                }
                _ => continue,
            };
            self.fault(&resource, IssueKind::Bundle, message);
        }
    }

    /// What is wrong with a reference inside an entry, if it is relative.
    pub(super) fn relative_reference(&mut self, site: &Site<'a, '_>, reference: &str) -> Option<&'static str> {
        let is_entry = |outer: &&Site<'_, '_>| outer.parent.is_some_and(|bundle| bundle.node.type_name() == "Bundle");
        let full_url = site.ancestors().find(is_entry)?.text("fullUrl").filter(|_| !reference.contains(':'))?;
        let ([type_name, id] | [type_name, id, _, _]) = reference.split('/').collect::<Vec<_>>()[..] else {
            return Some("expected a relative reference of the form Type/id");
        };
        // Some senders name the entry with this UUID that way. HL7's validator follows that before R5.
        let is_before_r5 = self.checker.release != fhir_rules::lexical::Release::R5;
        let target = (is_before_r5 && full_url.starts_with("urn:uuid:")).then(|| format!("urn:uuid:{id}"))?;
        let found = self.checker.run.resolve_in_document(&target, &site.scope)?.resource?;
        (found.type_name() != type_name).then_some("the entry with this UUID has another type of resource")
    }

    /// The entry's resource that a reference leads to by the specification's rules, which are stricter than ours
    /// elsewhere: a relative reference needs a RESTful `fullUrl` to be relative to.
    fn strict_target(&self, reference: &str, entry: Node<'a>, scope: &Scope<'a>) -> Option<Node<'a>> {
        let has_base = || entry.text_of("fullUrl").is_some_and(|url| url.starts_with("http"));
        let reference =
            reference.split('#').next().filter(|url| !url.is_empty() && (url.contains(':') || has_base()))?;
        self.checker.run.resolve_in_document(reference, scope)?.resource
    }

    /// The references at `name` must lead to entries.
    fn held_targets(&mut self, holder: &Site<'a, '_>, name: &str) {
        let Some(entry) = holder.ancestors().find(|outer| outer.has("resource")) else { return };
        for site in holder.all(name) {
            let reference = site.text("reference").filter(|reference| !reference.starts_with('#'));
            if reference.is_some_and(|reference| self.strict_target(reference, entry.node, &site.scope).is_none()) {
                self.fault(
                    &site,
                    IssueKind::Reference,
                    "expected the target in exactly one entry of the Bundle, found by its `fullUrl`",
                );
            }
        }
    }

    /// A Composition, or a part of one.
    fn document_part(&mut self, part: &Site<'a, '_>) {
        for name in ["subject", "encounter", "author", "custodian", "party", "detail", "focus", "entry"] {
            self.held_targets(part, name);
        }
        for name in ["attester", "event", "section"] {
            part.all(name).iter().for_each(|inner| self.document_part(inner));
        }
    }

    /// Every entry of a document is linked to its Composition, by references in either direction.
    fn reachability(&mut self, bundle: &Site<'a, '_>, entries: &[Site<'a, '_>]) {
        let resources: Vec<_> = entries.iter().filter_map(|entry| entry.first("resource")).collect();
        let positions: HashMap<_, _> =
            resources.iter().enumerate().map(|(index, it)| (it.node.identity(), index)).collect();
        let mut graph = Graph::new(resources.len());
        for (index, resource) in resources.iter().enumerate() {
            if graph.unreached == 0 {
                return;
            }
            let Some(entry) = resource.parent else { continue };
            descend(resource.node, &mut |node| {
                let url = match node.type_name() {
                    "Reference" => node.text_of("reference"),
                    "uri" | "url" | "canonical" => node.text(),
                    // A resource that is not compiled in has no types to go by.
                    _ => node.text().filter(|_| matches!(node, Node::Raw(_))),
                };
                let target = url.and_then(|url| self.strict_target(url, entry.node, &resource.scope));
                if let Some(&other) = target.and_then(|target| positions.get(&target.identity())) {
                    graph.link(index, other);
                }
                graph.unreached > 0
            });
        }
        let has_stylesheet = bundle.node.child("link").any(|link| link.text_of("relation") == Some("stylesheet"));
        for (resource, is_reached) in resources.iter().zip(graph.is_reached) {
            if !(is_reached || (has_stylesheet && resource.node.type_name() == "Binary")) {
                self.fault(
                    resource.parent.unwrap_or(resource),
                    IssueKind::Bundle,
                    "no chain of references links this entry to the Composition",
                );
            }
        }
    }
}

/// Which entries are linked to the first one so far.
struct Graph {
    is_reached: Vec<bool>,
    unreached: usize,
    /// The links among the others.
    neighbours: Vec<Vec<usize>>,
}

impl Graph {
    fn new(entries: usize) -> Self {
        let is_reached = (0..entries).map(|index| index == 0).collect();
        Self { is_reached, unreached: entries.saturating_sub(1), neighbours: vec![Vec::new(); entries] }
    }

    fn link(&mut self, one: usize, other: usize) {
        if !self.is_reached[one] && !self.is_reached[other] {
            self.neighbours[one].push(other);
            return self.neighbours[other].push(one);
        }
        let mut waiting = vec![one, other];
        while let Some(index) = waiting.pop() {
            if !std::mem::replace(&mut self.is_reached[index], true) {
                self.unreached -= 1;
                waiting.append(&mut self.neighbours[index]);
            }
        }
    }
}

#[test]
fn an_entry_is_reached_through_links_that_were_found_before() {
    let mut graph = Graph::new(5);
    [(2, 3), (1, 2), (4, 4), (3, 0), (0, 1)].into_iter().for_each(|(one, other)| graph.link(one, other));
    assert_eq!((graph.is_reached, graph.unreached), (vec![true, true, true, true, false], 1));
}
