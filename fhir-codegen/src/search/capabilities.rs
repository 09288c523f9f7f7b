//! What the CapabilityStatements of a guide's servers say about searches.

use super::elements::Elements;
use super::parameters::{Parameters, is_control};
use super::{ByResource, Search};
use crate::document::Node;
use crate::error::{Error, Result};
use crate::load::SearchDefinition;

const EXPECTATION: &str = "http://hl7.org/fhir/StructureDefinition/capabilitystatement-expectation";
const COMBINATION: &str = "http://hl7.org/fhir/StructureDefinition/capabilitystatement-search-parameter-combination";

/// The searches that any of the servers supports. A resource for which none lists a parameter gets no search.
pub(super) fn searches<'a>(
    definitions: &[SearchDefinition],
    parameters: &Parameters<'_>,
    elements: &Elements<'a>,
    warnings: &mut Vec<String>,
) -> Result<ByResource<'a>> {
    let mut definitions: Vec<_> = definitions.iter().collect();
    definitions.sort_by_key(|found| found.root.text("url"));
    let mut searches = ByResource::new();
    for SearchDefinition { file, root } in definitions {
        for server in root.all("rest").filter(|rest| rest.text("mode") == Some("server")) {
            for url in root.texts("imports") {
                warnings
                    .push(format!("{file}: the searches of {url}, which it imports, count only if that is a source"));
            }
            for listing in server.all("resource") {
                let name = listing.text("type").unwrap_or_default();
                let Some(resource) = elements.resource(name) else {
                    warnings.push(format!("{file}: `{name}` is no resource type, so it gets no search"));
                    continue;
                };
                let statement = Statement { file, resource, parameters };
                let search = searches.entry(resource).or_default();
                statement.add_parameters(search, listing.all("searchParam").chain(server.all("searchParam")))?;
                statement.add_combinations(search, listing, warnings);
            }
        }
    }
    searches.retain(|_, search| !search.parameters.is_empty());
    searches.values_mut().for_each(keep_smallest);
    Ok(searches)
}

/// What one file says about one resource.
struct Statement<'a> {
    file: &'a str,
    resource: &'a str,
    parameters: &'a Parameters<'a>,
}

impl Statement<'_> {
    fn add_parameters<'n>(&self, search: &mut Search, listed: impl Iterator<Item = &'n Node>) -> Result<()> {
        for listed in listed.filter(|listed| listed.extension_text(EXPECTATION) != Some("SHOULD-NOT")) {
            let name = listed.text("name").unwrap_or_default();
            if is_control(name) {
                continue;
            }
            if name.is_empty() || !self.add(search, name, listed.text("type"), listed.text("definition")) {
                let cause = "a `searchParam` needs a `name`, and one of FHIR's types as `type`";
                return Err(Error::at(self.file, format_args!("{} `{name}`", self.resource), cause));
            }
            if is_expected(listed) {
                search.constructors.push(vec![name.to_owned()]);
            }
        }
        Ok(())
    }

    fn add_combinations(&self, search: &mut Search, listing: &Node, warnings: &mut Vec<String>) {
        for combination in listing.extensions(COMBINATION).filter(|combination| is_expected(combination)) {
            let mut names: Vec<String> = Vec::new();
            for name in combination.extensions("required").filter_map(Node::primitive_value) {
                if !is_control(name) && !names.iter().any(|earlier| earlier == name) {
                    names.push(name.to_owned());
                }
            }
            match names.iter().find(|name| !self.add(search, name, None, None)) {
                Some(unknown) => warnings.push(format!(
                    "{}: a combination for {} needs `{unknown}`, which nothing defines, so it gets no constructor",
                    self.file, self.resource
                )),
                None if names.is_empty() => {}
                None => search.constructors.push(names),
            }
        }
    }

    /// False if the type of the parameter is not known.
    fn add(&self, search: &mut Search, name: &str, stated_type: Option<&str>, url: Option<&str>) -> bool {
        let has_it = |search: &Search| search.parameters.iter().any(|parameter| parameter.code == name);
        if !has_it(search) {
            search.parameters.extend(self.parameters.listed(self.resource, name, stated_type, url));
        }
        has_it(search)
    }
}

/// What a statement lists with no expectation is simply supported.
fn is_expected(listed: &Node) -> bool {
    matches!(listed.extension_text(EXPECTATION), None | Some("SHALL" | "SHOULD"))
}

/// Setters lead from a smaller combination to each one that holds it. Of equal ones the first stays.
fn keep_smallest(search: &mut Search) {
    let all = std::mem::take(&mut search.constructors);
    for (index, names) in all.iter().enumerate() {
        let replaces = |(other_index, other): (usize, &Vec<String>)| {
            other.iter().all(|name| names.contains(name)) && (other.len() < names.len() || other_index < index)
        };
        if !all.iter().enumerate().any(replaces) {
            search.constructors.push(names.clone());
        }
    }
}
