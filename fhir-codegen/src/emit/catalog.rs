//! What a module makes known to thorough checks: its profiles, extensions and code systems.

use std::collections::BTreeMap;
use std::rc::Rc;

use fhir_rules::systems::listing;
use proc_macro2::TokenStream;
use quote::quote;

use super::TOML_BANNER;
use super::syntax::{behind, ident};
use crate::model::{Def, ItemKind, Module};
use crate::terminology::Expansion;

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
    if module.is_core || (types.is_empty() && module.code_systems.is_empty()) {
        return None;
    }
    let types = types.values();
    let code_systems = if module.code_systems.is_empty() { quote!("") } else { quote!(include_str!(#CODE_SYSTEMS)) };
    Some(quote! {
        #[doc = " The profiles, extensions and code systems of this module, for `Options::know_all`."]
        #[rustfmt::skip]
        #[allow(dead_code)]
        pub const CATALOG: fhir_profiles::Catalog =
            fhir_profiles::Catalog::new(&[#(#types),*], #code_systems);
    })
}

pub(crate) fn code_systems(systems: &[Rc<Expansion>]) -> String {
    let mut text = TOML_BANNER.to_owned();
    for system in systems {
        let ignores_case = system.concepts.iter().any(|concept| !concept.case_sensitive);
        listing::write(&system.definition.url, ignores_case, system.codes().map(|(_, code)| code), &mut text);
    }
    text
}
