//! What a module makes known to thorough checks: its profiles, extensions and code systems.

use std::collections::BTreeMap;

use fhir_rules::systems::listing;
use proc_macro2::TokenStream;
use quote::quote;

use super::TOML_BANNER;
use super::syntax::{behind, ident};
use crate::definition::{Definition, GlobalProfile};
use crate::model::{Def, ItemKind, Module};
use crate::terminology::{Concept, Expansion, KnownSystem};

pub(crate) const CODE_SYSTEMS: &str = "code-systems.txt";

/// A constant, so that a program which does not name it gets no machine code for the types in it.
pub(super) fn constant(module: &Module) -> Option<TokenStream> {
    // Sources come before dependencies, and the first definition at a URL stands for it.
    let mut types = BTreeMap::new();
    for item in module.items.iter().filter(|item| matches!(item.kind, ItemKind::Profile | ItemKind::Extension)) {
        if let Def::Struct(root) = &item.roots[0] {
            let (gate, name) = (behind(item.behind.as_ref()), ident(&root.name));
            types.entry(&item.definition.url).or_insert(quote!(#gate fhir_profiles::Catalog::entry::<#name>()));
        }
    }
    if module.is_core || (types.is_empty() && module.code_systems.is_empty() && module.global_profiles.is_empty()) {
        return None;
    }
    let types = types.values();
    let code_systems = if module.code_systems.is_empty() { quote!("") } else { quote!(include_str!(#CODE_SYSTEMS)) };
    let globals = module.global_profiles.iter();
    let globals: Vec<_> =
        globals.map(|GlobalProfile { resource_type, profile }| quote!((#resource_type, #profile))).collect();
    let globals = (!globals.is_empty()).then(|| quote!(.with_global_profiles(&[#(#globals),*])));
    Some(quote! {
        #[doc = " The profiles, extensions and code systems of this module, for `Options::know_all`."]
        #[rustfmt::skip]
        #[allow(dead_code)]
        pub const CATALOG: fhir_profiles::Catalog =
            fhir_profiles::Catalog::new(&[#(#types),*], #code_systems) #globals;
    })
}

pub(crate) fn code_systems(systems: &[KnownSystem]) -> String {
    let mut text = TOML_BANNER.to_owned();
    for KnownSystem { usual, versions } in systems {
        let mut write = |url: &str, system: &Expansion, has_codes: bool| {
            let ignores_case = system.concepts.iter().any(Concept::matches_any_case);
            listing::write(url, ignores_case, system.codes().map(|(_, code)| code).filter(|_| has_codes), &mut text);
        };
        write(&usual.definition.url, usual, true);
        for system in versions {
            let Definition { url, version, .. } = &*system.definition;
            let canonical = format!("{url}|{}", version.as_deref().unwrap_or_default());
            write(&canonical, system, !system.codes().eq(usual.codes()));
        }
    }
    text
}
