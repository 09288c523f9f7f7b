//! From a SearchParameter to the values that it takes.

use std::collections::BTreeSet;

use super::elements::{Closed, Elements, parts_on};
use super::{ByResource, Search};
use crate::definition::unversioned;
use crate::document::Node;
use crate::error::{Error, Result};
use crate::load::SearchDefinition;

/// These shape the result, or have a syntax of their own. The trait `Search` has methods for them.
const CONTROLS: [&str; 15] = [
    "_contained",
    "_containedType",
    "_count",
    "_elements",
    "_format",
    "_has",
    "_include",
    "_maxresults",
    "_pretty",
    "_query",
    "_revinclude",
    "_sort",
    "_summary",
    "_total",
    "_type",
];
/// A longer list of targets is how a release spells "any resource".
const MOST_TARGETS: usize = 100;
/// The runtime takes tuples up to this length.
const MOST_COMPONENTS: usize = 6;

pub(super) struct Parameter {
    pub code: String,
    pub kind: Kind,
}

/// As the runtime's module `search::kind` has them.
pub(super) enum Kind {
    /// One that has no type parameters.
    Simple(&'static str),
    Coded(String),
    /// No targets means any.
    Reference(Vec<String>),
    Composite(Vec<Kind>),
}

pub(super) fn is_control(code: &str) -> bool {
    CONTROLS.contains(&code.split(':').next().unwrap_or(code))
}

/// The SearchParameters that a run knows.
pub(super) struct Parameters<'a> {
    elements: &'a Elements<'a>,
    own: Vec<&'a SearchDefinition>,
    of_dependencies: Vec<&'a SearchDefinition>,
    core: Vec<&'a SearchDefinition>,
}

impl<'a> Parameters<'a> {
    pub fn new(
        elements: &'a Elements<'a>,
        own: &'a [SearchDefinition],
        of_dependencies: &'a [SearchDefinition],
        core: &'a [SearchDefinition],
    ) -> Self {
        let [own, of_dependencies, core] = [own, of_dependencies, core].map(|definitions| {
            let is_parameter = |found: &&SearchDefinition| found.root.text("resourceType") == Some("SearchParameter");
            let mut parameters: Vec<_> = definitions.iter().filter(is_parameter).collect();
            parameters.sort_by_key(|found| (found.root.text("code"), found.root.text("url")));
            parameters
        });
        Self { elements, own, of_dependencies, core }
    }

    /// The core's parameters for one type, or with `Resource` those for all types.
    pub fn of_core(&self, resource: &str) -> Vec<Parameter> {
        let is_for_it = |root: &Node| {
            if resource == "Resource" { is_common(root) } else { root.texts("base").any(|base| base == resource) }
        };
        let roots = self.core.iter().map(|found| &found.root).filter(|root| is_for_it(root));
        let mut parameters: Vec<Parameter> = roots.filter_map(|root| self.parameter(resource, root)).collect();
        parameters.dedup_by(|later, earlier| later.code == earlier.code);
        parameters
    }

    /// A search for each type that the sources have a parameter for, which also has the parameters of the core.
    pub fn extended_searches(&self, warnings: &mut Vec<String>) -> Result<ByResource<'a>> {
        let mut searches = ByResource::new();
        for SearchDefinition { file, root } in &self.own {
            if root.text("code").is_none() || root.text("type").and_then(simple_kind).is_none() {
                return Err(Error::in_file(
                    file,
                    "a SearchParameter needs a `code`, and one of FHIR's types as `type`",
                ));
            }
            for base in root.texts("base").filter(|_| !is_common(root)) {
                match self.elements.resource(base) {
                    Some(resource) => drop(searches.entry(resource).or_default()),
                    None => warnings.push(format!("{file}: `{base}` is no resource type, so it gets no search")),
                }
            }
        }
        if searches.is_empty() && !self.own.is_empty() {
            warnings.push("a parameter for all resources is added only to the searches that have others".to_owned());
        }
        for (resource, Search { parameters, .. }) in &mut searches {
            let roots = self.all().filter(|root| applies_to(root, resource));
            let codes: BTreeSet<&str> = roots.filter_map(|root| root.text("code")).collect();
            parameters
                .extend(codes.into_iter().filter_map(|code| self.parameter(resource, self.by_code(resource, code)?)));
        }
        Ok(searches)
    }

    /// A parameter as a server lists it. The name is the server's, and so is the type if the definition has another.
    pub fn listed(&self, resource: &str, name: &str, stated: Option<&str>, url: Option<&str>) -> Option<Parameter> {
        let defined = url.and_then(|url| self.by_url(url)).or_else(|| self.by_code(resource, name));
        let kind = match defined.filter(|root| stated.is_none() || root.text("type") == stated) {
            Some(root) => self.kind(resource, root)?,
            None => simple_kind(stated?)?,
        };
        Some(Parameter { code: name.to_owned(), kind })
    }

    /// The sources come first, and the core last.
    fn all(&self) -> impl Iterator<Item = &'a Node> {
        self.own.iter().chain(&self.of_dependencies).chain(&self.core).map(|found| &found.root)
    }

    fn by_url(&self, url: &str) -> Option<&'a Node> {
        self.all().find(|root| root.text("url") == Some(unversioned(url)))
    }

    fn by_code(&self, resource: &str, code: &str) -> Option<&'a Node> {
        self.all().find(|root| root.text("code") == Some(code) && applies_to(root, resource))
    }

    fn parameter(&self, resource: &str, root: &Node) -> Option<Parameter> {
        let code = root.text("code").filter(|code| !is_control(code))?;
        Some(Parameter { code: code.to_owned(), kind: self.kind(resource, root)? })
    }

    fn kind(&self, resource: &str, root: &Node) -> Option<Kind> {
        let parent = root.text("derivedFrom").and_then(|url| self.by_url(url));
        let expression = root.text("expression").or_else(|| parent?.text("expression")).unwrap_or_default();
        let stating = |name| parent.filter(|_| root.one(name).is_none()).unwrap_or(root);
        Some(match root.text("type")? {
            "token" => match self.elements.closed_values(resource, expression) {
                Some(Closed::Boolean) => Kind::Simple("Boolean"),
                Some(Closed::Codes(name)) => Kind::Coded(name),
                None => Kind::Simple("Token"),
            },
            "reference" => Kind::Reference(self.targets(resource, stating("target"), expression)),
            "composite" => self.composite(stating("component")).unwrap_or(Kind::Simple("Special")),
            // R5 calls these special, but they take what they took before: words, or the id of a List.
            "special" if matches!(root.text("code"), Some("_text" | "_content" | "_list")) => Kind::Simple("Text"),
            other => simple_kind(other)?,
        })
    }

    fn targets(&self, resource: &str, root: &Node, expression: &str) -> Vec<String> {
        // A parameter that several resources share lists the targets of all of them.
        let narrowed: Option<BTreeSet<&str>> = parts_on(resource, expression)
            .map(|part| self.elements.resource(part.split_once(".where(resolve() is ")?.1.trim_end_matches(')')))
            .collect();
        let listed = || root.texts("target").map(|name| self.elements.resource(name)).collect();
        let targets = narrowed.filter(|names| !names.is_empty()).or_else(listed).unwrap_or_default();
        if targets.len() > MOST_TARGETS { Vec::new() } else { targets.into_iter().map(str::to_owned).collect() }
    }

    /// `None` if the type of a component is not known.
    fn composite(&self, root: &Node) -> Option<Kind> {
        let kind = |component: &Node| simple_kind(self.by_url(component.text("definition")?)?.text("type")?);
        let components: Vec<Kind> = root.all("component").map(kind).collect::<Option<_>>()?;
        (2..=MOST_COMPONENTS).contains(&components.len()).then_some(Kind::Composite(components))
    }
}

/// What the name of a type says alone.
fn simple_kind(name: &str) -> Option<Kind> {
    Some(Kind::Simple(match name {
        "number" => "Number",
        "date" => "Date",
        "string" => "Text",
        "token" => "Token",
        "quantity" => "Quantity",
        "uri" => "Uri",
        "special" | "composite" | "resource" => "Special",
        "reference" => return Some(Kind::Reference(Vec::new())),
        _ => return None,
    }))
}

fn is_common(root: &Node) -> bool {
    root.texts("base").any(|base| matches!(base, "Resource" | "DomainResource"))
}

fn applies_to(root: &Node, resource: &str) -> bool {
    is_common(root) || root.texts("base").any(|base| base == resource)
}
