//! SearchParameters, and the CapabilityStatements that name them.

use fhir_rules::{Expression, Model, TypeError, Types};
use fhir_runtime::dynamic::Weight;

use super::{Review, below, items};
use crate::definition::unversioned;
use crate::document::Node;
use crate::load::{self, SearchDefinition};

impl Review<'_> {
    pub(super) fn search_parameter(&self, parameter: &Node) {
        self.search_expression(parameter);
        let Some(url) = parameter.text("derivedFrom") else { return };
        let Some(parent) = self.search_at(url) else { return self.unavailable(&[("derivedFrom", 0)], url) };
        for (base, place) in items(parameter, &[], "base") {
            let Some(base) = base.value.as_deref() else { continue };
            if !parent.texts("base").any(|wide| self.structures.is_a(base, wide)) {
                self.error(&place, format!("{url} is not for this type of resource"));
            }
        }
        self.same_search_type(parameter, parent, &[]);
    }

    fn search_expression(&self, parameter: &Node) {
        let (Some(text), place) = (parameter.text("expression"), [("expression", 0)]) else { return };
        let expression = match Expression::parse(text) {
            Ok(expression) => expression,
            Err(error) if error.is_unsupported() => return self.remark(&place, Weight::Unchecked, error.to_string()),
            Err(error) => return self.error(&place, format!("this is no FHIRPath: {error}")),
        };
        let bases: Option<Vec<_>> = parameter.texts("base").map(|base| self.structures.named(base)).collect();
        let types = bases.filter(|bases| !bases.is_empty()).map_or(Types::Open, Types::Of);
        for error in expression.check_types(&self.structures, types.clone(), types) {
            let weight = if matches!(error, TypeError::NoElement { .. }) { Weight::Error } else { Weight::Warning };
            self.remark(&place, weight, error.to_string());
        }
    }

    pub(super) fn capability_statement(&self, statement: &Node) {
        let resources =
            items(statement, &[], "rest").flat_map(|(rest, at)| Vec::from_iter(items(rest, &at, "resource")));
        for (resource, place) in resources {
            for (parameter, place) in items(resource, &place, "searchParam") {
                match parameter.text("definition").map(|url| (url, self.search_at(url))) {
                    Some((_, Some(definition))) => self.same_search_type(parameter, definition, &place),
                    Some((url, None)) => self.unavailable(&below(&place, "definition"), url),
                    None => {}
                }
            }
        }
    }

    fn same_search_type(&self, stated: &Node, definition: &Node, place: &super::Place) {
        if let Some((ours, theirs)) = stated.text("type").zip(definition.text("type"))
            && ours != theirs
        {
            let url = definition.text("url").unwrap_or_default();
            self.error(&below(place, "type"), format!("expected `{theirs}`, which is the type of {url}"));
        }
    }

    fn search_at(&self, canonical: &str) -> Option<&Node> {
        let all = self.searches.get_or_init(|| {
            let given = self.library.instances().iter().filter(|it| it.resource_type == "SearchParameter");
            let given =
                given.filter_map(|it| Some(SearchDefinition { file: String::new(), root: load::parse(&it.text)? }));
            given.chain(load::core_searches(self.library.fhir_version()).unwrap_or_default()).collect()
        });
        all.iter().map(|search| &search.root).find(|root| root.text("url") == Some(unversioned(canonical)))
    }
}
