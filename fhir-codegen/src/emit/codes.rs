//! The file of a module's enums of codes.

use std::collections::BTreeSet;

use quote::quote;

use super::attributes::{assigned, attributes, list, text};
use super::index::gate;
use super::prose::comment;
use super::syntax::{self, ident};
use crate::model::{Codes, Module, inline_code};

pub(super) fn file(module: &Module, gated: bool) -> syn::Result<syn::File> {
    super::file_of(module.codes.iter().map(|codes| one(module, codes, gated)).collect::<syn::Result<_>>()?)
}

fn one(module: &Module, codes: &Codes, gated: bool) -> syn::Result<syn::Item> {
    let (url, concepts) = (&codes.expansion.definition.url, &codes.expansion.concepts);
    let usual = concepts.first().map_or("", |first| &first.system);
    let ignore_case: BTreeSet<String> =
        concepts.iter().filter(|concept| !concept.case_sensitive).map(|concept| concept.system.clone()).collect();
    let ignore_case = list("ignore_case", &Vec::from_iter(ignore_case));
    let head =
        attributes(Vec::new(), [quote!(value_set = #url), quote!(system = #usual)].into_iter().chain(ignore_case));
    let variants = concepts.iter().zip(&codes.variants).map(|(concept, name)| {
        let mut items = vec![assigned("code", &text(&concept.code))];
        items.extend(concept.display.iter().map(|display| assigned("display", &text(display))));
        items.extend((concept.system != usual).then(|| assigned("system", &text(&concept.system))));
        let parents = concept.parents.iter().map(|&parent| ident(&codes.variants[parent]));
        items.extend((!concept.parents.is_empty()).then(|| quote!(is_a(#(#parents),*))));
        let prose = concept.definition.as_ref().or(concept.display.as_ref());
        let mut all = comment(prose.as_slice(), prose.is_none().then(|| inline_code(&concept.code)).as_slice());
        all.extend(attributes(items, None));
        syntax::unit_variant(all, name)
    });
    let (doc, name) = (comment(&codes.doc.prose, &codes.doc.facts), ident(&codes.name));
    let gate = gated.then(|| gate(module, &codes.users));
    let empty = syn::parse2(quote!(#(#doc)* #gate #[derive(fhir_profiles::Profile)] #(#head)* pub enum #name {}))?;
    Ok(syn::ItemEnum { variants: variants.collect(), ..empty }.into())
}
