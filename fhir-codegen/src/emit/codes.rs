//! The file of a module's enums of codes.

use proc_macro2::TokenStream;
use quote::quote;

use super::attributes::{assigned, attributes, list, text};
use super::index::gate;
use super::prose::comment;
use super::scope::ident;
use crate::lower::docs;
use crate::model::{Codes, Module};

pub(super) fn file(module: &Module, gated: bool) -> TokenStream {
    let (allowances, enums) = (super::allowances(), module.codes.iter().map(|codes| one(module, codes, gated)));
    quote!(#allowances #(#enums)*)
}

fn one(module: &Module, codes: &Codes, gated: bool) -> TokenStream {
    let (definition, concepts) = (&codes.expansion.definition, &codes.expansion.concepts);
    let (url, usual) = (&definition.url, concepts.first().map_or("", |first| &first.system));
    let mut ignore_case: Vec<String> =
        concepts.iter().filter(|concept| !concept.case_sensitive).map(|concept| concept.system.clone()).collect();
    ignore_case.sort();
    ignore_case.dedup();
    let head: Vec<_> = [quote!(value_set = #url), quote!(system = #usual)]
        .into_iter()
        .chain(list("ignore_case", &ignore_case))
        .collect();
    let variants = concepts.iter().zip(&codes.variants).map(|(concept, name)| {
        let mut items = vec![assigned("code", &text(&concept.code))];
        items.extend(concept.display.iter().map(|display| assigned("display", &text(display))));
        items.extend((concept.system != usual).then(|| assigned("system", &text(&concept.system))));
        let parents = concept.parents.iter().map(|&parent| ident(&codes.variants[parent]));
        items.extend((!concept.parents.is_empty()).then(|| quote!(is_a(#(#parents),*))));
        let prose: Vec<String> = concept.definition.iter().chain(&concept.display).take(1).cloned().collect();
        let facts = if prose.is_empty() { vec![docs::code(&concept.code)] } else { Vec::new() };
        let (doc, attributes, name) = (comment(&prose, &facts), attributes(&items, &[]), ident(name));
        quote!(#doc #attributes #name)
    });
    let doc = docs::of_definition(definition, module.version);
    let (doc, head, name) = (comment(&doc.prose, &doc.facts), attributes(&[], &head), ident(&codes.name));
    let gate = gated.then(|| gate(module, &codes.users));
    quote!(#doc #gate #[derive(fhir_profiles::Profile)] #head pub enum #name { #(#variants),* })
}
