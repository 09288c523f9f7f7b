//! Typed searches, from SearchParameters and from the CapabilityStatements of servers.
//!
//! The output is calls of one macro of the runtime, with a line for each parameter.

mod capabilities;
mod elements;
mod parameters;
mod source;

use std::collections::{BTreeMap, BTreeSet};

use self::elements::Elements;
use self::parameters::{Parameter, Parameters};
use crate::error::Result;
use crate::load::Library;
use crate::model::{Feature, Module};

/// The name of the module, and of the feature of `fhir-profiles` that it needs.
pub(crate) const MODULE: &str = "search";

/// The search for one type of resource.
#[derive(Default)]
struct Search {
    parameters: Vec<Parameter>,
    /// The codes of the parameters that each constructor takes.
    constructors: Vec<Vec<String>>,
}

/// A module `search`.
pub(crate) struct Searches {
    pub source: String,
    /// Those of the resources that are searched.
    pub features: BTreeSet<Feature>,
    pub warnings: Vec<String>,
}

/// The searches of a release. `core` has its base types.
pub(crate) fn of_core(core: &Module) -> Result<Searches> {
    let (elements, definitions) = (Elements::of(core), crate::load::core_searches(core.version)?);
    let parameters = Parameters::new(&elements, &[], &[], &definitions);
    let own = |name| Search { parameters: parameters.of_core(name), constructors: Vec::new() };
    let searches = elements.resources().map(|name| (name, own(name))).collect();
    let source = source::of_core(&elements, &parameters.of_core("Resource"), &searches);
    Ok(Searches { source, features: BTreeSet::new(), warnings: Vec::new() })
}

/// The searches that a guide's servers support. Without a CapabilityStatement, its parameters add to the core's.
pub(crate) fn of_guide(library: &Library, core: &Module) -> Result<Searches> {
    let (elements, of_core) = (Elements::of(core), crate::load::core_searches(core.version)?);
    let (own, of_dependencies) = library.searches();
    let parameters = Parameters::new(&elements, own, of_dependencies, &of_core);
    let mut warnings = Vec::new();
    let mut searches = capabilities::searches(own, &parameters, &elements, &mut warnings)?;
    if searches.is_empty() {
        searches = parameters.extended_searches(&mut warnings)?;
    }
    if searches.is_empty() {
        warnings.push("the module `search` is empty: the sources define and list no search parameter".to_owned());
    }
    let features = searches.keys().flat_map(|name| elements.features(name)).cloned().collect();
    Ok(Searches { source: source::of_guide(core.version, &searches), features, warnings })
}

/// By the name of the resource type.
type ByResource<'a> = BTreeMap<&'a str, Search>;
