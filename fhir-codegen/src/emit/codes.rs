//! The file of a module's enums and tables of codes.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::attributes::{assigned, attributes, list, text};
use super::index::gate;
use super::prose::{comment, plain_comment};
use super::syntax::{self, behind, ident};
use crate::model::{Codes, Module, inline_code};

pub(super) fn file(module: &Module, gated: bool) -> syn::Result<syn::File> {
    let item = |codes: &Codes| {
        let gate = if gated { gate(module, &codes.users) } else { behind(codes.behind.as_ref()) };
        let item = if codes.expansion.is_table() { table(codes, &gate) } else { enumeration(codes, &gate) };
        [item].into_iter().chain(ordinals(codes, &gate).map(syn::parse2))
    };
    super::file_of(module.codes.iter().flat_map(item).collect::<syn::Result<_>>()?)
}

/// The method for scoring, if any code has an ordinal value.
fn ordinals(codes: &Codes, gate: &TokenStream) -> Option<TokenStream> {
    let weighted = codes.expansion.concepts.iter().zip(&codes.variants);
    let arms = Vec::from_iter(weighted.filter_map(|(concept, variant)| {
        let (variant, ordinal) = (ident(variant), Literal::f64_unsuffixed(concept.ordinal?));
        Some(quote!(Self::#variant => Some(#ordinal),))
    }));
    let (name, others) = (ident(&codes.name), (arms.len() < codes.variants.len()).then(|| quote!(_ => None,)));
    (!arms.is_empty()).then(|| {
        quote! {
            #gate
            impl #name {
                #[doc = " What it counts in a score, where the definition says so."]
                pub const fn ordinal_value(self) -> Option<f64> {
                    match self { #(#arms)* #others }
                }
            }
        }
    })
}

fn ignore_case(codes: &Codes) -> Option<TokenStream> {
    let in_any_case = codes.expansion.concepts.iter().filter(|concept| concept.matches_any_case());
    let systems: BTreeSet<&String> = in_any_case.map(|concept| &concept.system).collect();
    list("ignore_case", &Vec::from_iter(systems.into_iter().cloned()))
}

/// The codes of a system are the lines of one literal, which costs the compiler next to nothing.
fn table(codes: &Codes, gate: &TokenStream) -> syn::Result<syn::Item> {
    let (url, name) = (&codes.expansion.definition.url, ident(&codes.name));
    let mut by_system: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    for (system, code) in codes.expansion.codes() {
        by_system.entry(system).or_default().insert(code);
    }
    let mut long = Vec::from_iter([quote!(value_set = #url)].into_iter().chain(ignore_case(codes)));
    for (system, codes) in by_system {
        let lines: String = codes.into_iter().map(|code| format!("{}\n", code.escape_debug())).collect();
        let lines: Literal = format!("\"\n{lines}\"").parse()?;
        long.push(quote!(codes(#system, #lines)));
    }
    let size = format!("Its {} codes are too many for an enum.", codes.expansion.concepts.len());
    let (doc, head) =
        (comment(&codes.doc.prose, &[&codes.doc.facts[..], &[size]].concat()), attributes(Vec::new(), long));
    syn::parse2(quote!(#(#doc)* #gate #[derive(fhir_profiles::Profile)] #(#head)* pub struct #name;))
}

fn enumeration(codes: &Codes, gate: &TokenStream) -> syn::Result<syn::Item> {
    let (url, concepts) = (&codes.expansion.definition.url, &codes.expansion.concepts);
    let usual = concepts.first().map_or("", |first| &first.system);
    let head = attributes(
        Vec::new(),
        [quote!(value_set = #url), quote!(system = #usual)].into_iter().chain(ignore_case(codes)),
    );
    let variants = concepts.iter().zip(&codes.variants).map(|(concept, name)| {
        let mut items = vec![assigned("code", &text(&concept.code))];
        items.extend(concept.display.iter().map(|display| assigned("display", &text(display))));
        items.extend((concept.system != usual).then(|| assigned("system", &text(&concept.system))));
        let parents = concept.parents.iter().map(|&parent| ident(&codes.variants[parent]));
        items.extend((!concept.parents.is_empty()).then(|| quote!(is_a(#(#parents),*))));
        let mut all = match (&concept.definition, &concept.display) {
            (Some(definition), _) => comment(&[definition], &[]),
            (None, Some(display)) => plain_comment(display),
            (None, None) => Vec::new(),
        };
        if all.is_empty() {
            all.push(syntax::doc(&inline_code(&concept.code)));
        }
        all.extend(attributes(items, None));
        syntax::unit_variant(all, name)
    });
    let (doc, name) = (comment(&codes.doc.prose, &codes.doc.facts), ident(&codes.name));
    let empty = syn::parse2(quote!(#(#doc)* #gate #[derive(fhir_profiles::Profile)] #(#head)* pub enum #name {}))?;
    Ok(syn::ItemEnum { variants: variants.collect(), ..empty }.into())
}
