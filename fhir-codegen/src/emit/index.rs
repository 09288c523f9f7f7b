//! `mod.rs`. It has no inner attributes and no absolute paths, so it works wherever it is mounted or included.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;

use super::syntax::{behind, ident};
use crate::error::Result;
use crate::model::{Feature, ItemKind, Module};
use crate::names;

/// A module in a folder of its own, below the one that is being written.
pub(crate) struct Child {
    pub name: String,
    pub doc: String,
    pub feature: Option<String>,
}

pub(super) fn file(module: &Module, gated: bool, children: &[Child]) -> TokenStream {
    // Inside a macro, a module that has the name of one of the user's dependencies needs `self::`.
    let here = &(!gated).then(|| quote!(self::));
    let types = module.items.iter().flat_map(|item| {
        let gate = if gated { gate(module, &[item.features.clone()].into()) } else { behind(item.behind.as_ref()) };
        item.roots.iter().map(move |root| {
            let (file, name) = (ident(&names::module(root.name())), ident(root.name()));
            let doc = format!(" `{name}` and the types that go with it.");
            quote!(#[doc = #doc] #gate #[rustfmt::skip] pub mod #file; #gate #[rustfmt::skip] #[allow(unused_imports)] pub use #here #file::#name;)
        })
    });
    let codes = (!module.codes.is_empty()).then(|| {
        quote! {
            #[doc = " Enums of the codes of value sets."]
            #[rustfmt::skip]
            pub mod codes;
        }
    });
    let (children, core) = (children.iter().map(child), module.is_core.then(|| core_support(module)));
    let catalog = super::catalog::constant(module).filter(|_| !gated);
    quote!(#codes #(#children)* #(#types)* #catalog #core)
}

/// The `mod.rs` of a folder that only holds other modules.
pub(crate) fn parent_module(children: &[Child]) -> Result<String> {
    super::source(syn::parse2(children.iter().map(child).collect()))
}

/// The `mod.rs` of a release in `fhir-profiles`, whose base types are in a crate below it.
pub(crate) fn release_module(release: &str, children: &[Child]) -> Result<String> {
    let (release, children) = (ident(release), children.iter().map(child));
    super::source(syn::parse2(quote!(pub use fhir_base_types::#release::*; #(#children)*)))
}

fn child(child: &Child) -> TokenStream {
    let (name, doc, gate) = (ident(&child.name), format!(" {}", child.doc), behind(child.feature.as_ref()));
    quote!(#[doc = #doc] #gate #[rustfmt::skip] pub mod #name;)
}

/// One of the sets of features must be on. The release's feature is on already.
pub(super) fn gate(module: &Module, any_of: &BTreeSet<BTreeSet<Feature>>) -> TokenStream {
    let release = Feature::release(module.version);
    let (mut groups, mut resources, mut combinations) = (BTreeSet::new(), BTreeSet::new(), Vec::new());
    for features in any_of {
        match &features.iter().filter(|feature| **feature != release).collect::<Vec<_>>()[..] {
            [] => return TokenStream::new(),
            [only] => {
                groups.insert(&only.group);
                resources.extend(&only.resource);
            }
            several => {
                let each = several.iter().map(|one| any([&one.group].into_iter().chain(&one.resource).map(is_on)));
                combinations.push(quote!(all(#(#each),*)));
            }
        }
    }
    let condition = any(groups.into_iter().chain(resources).map(is_on).chain(combinations));
    if any_of.is_empty() { TokenStream::new() } else { quote!(#[cfg(#condition)]) }
}

fn is_on(feature: &String) -> TokenStream {
    quote!(feature = #feature)
}

fn any(conditions: impl Iterator<Item = TokenStream>) -> TokenStream {
    match &conditions.collect::<Vec<_>>()[..] {
        [only] => only.clone(),
        several => quote!(any(#(#several),*)),
    }
}

/// `Resource`, and what the runtime adds to each release.
fn core_support(module: &Module) -> TokenStream {
    let variants = module.items.iter().filter(|item| item.kind == ItemKind::Resource).map(|item| {
        let (name, gate) = (ident(item.roots[0].name()), gate(module, &[item.features.clone()].into()));
        let doc = format!(" The resource `{name}`.");
        quote!(#[doc = #doc] #gate #name(fhir_profiles::Boxed<#name>))
    });
    let integer64 = (module.version >= crate::FhirVersion::R5).then(|| {
        quote!(
            #[doc = " FHIR's `integer64`."]
            pub type Integer64 = Coded<i64>;
        )
    });
    quote! {
        #[doc = " Any resource. Which variants there are depends on the features that are on."]
        #[derive(fhir_profiles::Profile)]
        #[non_exhaustive]
        pub enum Resource {
            #(#variants,)*
            #[doc = " A resource of any other type, kept whole."]
            Other(fhir_profiles::OtherResource),
        }
        #integer64
        #[doc(hidden)]
        #[rustfmt::skip]
        pub mod domain_resource;
        crate::release::release_support!();
    }
}
