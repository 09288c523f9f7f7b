//! The text of a module `search`. It is written by lines, since `prettyplease` does not lay out the input of a macro.

use super::elements::Elements;
use super::parameters::{Kind, Parameter};
use super::{ByResource, Search};
use crate::FhirVersion;
use crate::emit::BANNER;
use crate::model::Feature;
use crate::names::{self, Scope};

/// The methods of the trait `Search`, which a setter must not hide, and names that cannot be raw identifiers.
const RESERVED: [&str; 24] = [
    "any",
    "chain",
    "clone",
    "count",
    "crate",
    "cursor",
    "decode",
    "elements",
    "has",
    "include",
    "include_iterate",
    "into",
    "page_size",
    "pairs",
    "query",
    "raw",
    "rev_include",
    "rev_include_iterate",
    "self",
    "sort",
    "sort_descending",
    "super",
    "total_only",
    "values_of",
];

/// `common` has the parameters of every resource, which the text states once.
pub(super) fn of_core(elements: &Elements<'_>, common: &[Parameter], searches: &ByResource<'_>) -> String {
    let release = Feature::release(elements.version());
    let mut text = head(elements.version(), false);
    let names: Vec<&str> = searches.keys().copied().collect();
    let names: String = names.chunks(4).map(|names| format!("    {}\n", names.join(" "))).collect();
    text += &format!("\nfhir_profiles::search::__resource_types! {{\n{names}}}\n");
    text += "\nmacro_rules! with_common_parameters {\n    ($name:ident { $($own:tt)* }) => {\n";
    text += &format!("        impl fhir_profiles::search::OfType for {}::$name {{\n", release.group);
    text += "            type Type = types::$name;\n        }\n        __search! { $name {\n";
    text.extend(lines(common, &setters(common), &release.group).map(|line| format!("        {line}")));
    text += "            $($own)*\n        } }\n    };\n}\n";
    for (name, search) in searches {
        text.push('\n');
        for feature in elements.features(name).filter(|feature| **feature != release) {
            let either: Vec<String> =
                [&feature.group].into_iter().chain(&feature.resource).map(|on| format!("feature = {on:?}")).collect();
            text += &format!("#[cfg(any({}))]\n", either.join(", "));
        }
        text += &format!("with_common_parameters! {{ {name} {}}}\n", body(search, &release.group));
    }
    text
}

pub(super) fn of_guide(version: FhirVersion, searches: &ByResource<'_>) -> String {
    let call = |(name, search)| format!("\n__search! {{ {name} {}}}\n", body(search, version.module()));
    head(version, true) + &searches.iter().map(call).collect::<String>()
}

fn head(version: FhirVersion, imports_types: bool) -> String {
    let release = version.module();
    let types = if imports_types { "::{self, search::types}" } else { "" };
    format!(
        "{BANNER}#![allow(dead_code, unused_imports, clippy::type_complexity)]\n\
         use fhir_profiles::{release}{types};\nuse fhir_profiles::search::{{__search, __to as to, kind::*}};\n"
    )
}

fn body(Search { parameters, constructors }: &Search, release: &str) -> String {
    let setters = setters(parameters);
    let mut text = format!("{{\n{}}}", lines(parameters, &setters, release).collect::<String>());
    let mut taken = Scope::default();
    setters.iter().for_each(|setter| drop(taken.field(std::slice::from_ref(setter))));
    for codes in constructors {
        let position = |code: &String| parameters.iter().position(|parameter| parameter.code == *code);
        let indices: Vec<usize> = codes.iter().filter_map(position).collect();
        let words: Vec<&str> = indices.iter().map(|&index| setters[index].trim_matches('_')).collect();
        let argument =
            |&index: &usize| format!("{}: {}", raw(&setters[index]), spell(&parameters[index].kind, release));
        let arguments: Vec<String> = indices.iter().map(argument).collect();
        let name = taken.field(&[format!("by_{}", words.join("_and_"))]);
        text += &format!("\n    fn {name}({});", arguments.join(", "));
    }
    if constructors.is_empty() { text + " " } else { text + "\n" }
}

fn lines(parameters: &[Parameter], setters: &[String], release: &str) -> impl Iterator<Item = String> {
    parameters.iter().zip(setters).map(move |(Parameter { code, kind }, setter)| {
        let constant = setter.trim_end_matches('_').to_uppercase();
        format!("    {code:?} {} {constant}: {};\n", raw(setter), spell(kind, release))
    })
}

/// `_id` and `_lastUpdated` lose their underscore. The others keep it, since some resources have a `source` or a `text`.
fn setters(parameters: &[Parameter]) -> Vec<String> {
    let mut taken = Scope::default();
    let setter = |Parameter { code, .. }: &Parameter| {
        let name = names::snake(code);
        let keeps_underscore = code.starts_with('_') && !matches!(code.as_str(), "_id" | "_lastUpdated");
        let name = if keeps_underscore { format!("_{name}") } else { name };
        taken.field(&[if RESERVED.contains(&name.as_str()) { name + "_" } else { name }])
    };
    parameters.iter().map(setter).collect()
}

fn raw(name: &str) -> String {
    if names::is_keyword(name) { format!("r#{name}") } else { name.to_owned() }
}

fn spell(kind: &Kind, release: &str) -> String {
    match kind {
        Kind::Simple(name) => (*name).to_owned(),
        Kind::Coded(name) => format!("Coded<{release}::codes::{name}>"),
        Kind::Reference(targets) if targets.is_empty() => "Reference".to_owned(),
        Kind::Reference(targets) => format!("Reference<to![{}]>", targets.join(", ")),
        Kind::Composite(components) => {
            let components: Vec<String> = components.iter().map(|component| spell(component, release)).collect();
            format!("Composite<({})>", components.join(", "))
        }
    }
}
