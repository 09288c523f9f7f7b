//! An enum or a table of codes.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, Ident, Result};

use super::serde_traits;
use super::table::slice;
use crate::model::{CodeList, CodeTable, Codes};

pub fn expand(name: &Ident, codes: &Codes) -> Result<TokenStream> {
    let Codes { value_set, ignore_case, concepts } = codes;
    let variants = concepts.iter().map(|concept| &concept.variant);
    let rows = concepts.iter().map(|concept| {
        let (variant, system, code, display) =
            (concept.variant.to_string(), &concept.system, &concept.code, &concept.display);
        quote!(__rt::Concept { variant: #variant, system: #system, code: #code, display: #display })
    });
    let index_of: std::collections::HashMap<_, _> = variants.clone().map(Ident::to_string).zip(0usize..).collect();
    let mut edges = Vec::new();
    for (child, concept) in concepts.iter().enumerate() {
        for parent in &concept.parents {
            let parent =
                index_of.get(&parent.to_string()).ok_or_else(|| Error::new(parent.span(), "no such variant"))?;
            edges.push(quote!((#child, #parent)));
        }
    }
    let (edges, ignore_case) = (slice(edges), slice(ignore_case));
    let code = quote!(::fhir_profiles::CodeEnum::code(*self));
    let serde =
        serde_traits(name, &quote!(serializer.serialize_str(#code)), &quote!(__rt::deserialize_code(deserializer)));
    Ok(quote! {
        static __CODES: __rt::CodeSet =
            __rt::CodeSet::new(#value_set, <#name as ::fhir_profiles::CodeEnum>::CONCEPTS, #edges, #ignore_case);
        impl ::fhir_profiles::CodeEnum for #name {
            const ALL: &'static [Self] = &[#(Self::#variants),*];
            const CONCEPTS: &'static [__rt::Concept] = &[#(#rows),*];
            #[inline]
            fn code_set() -> &'static __rt::CodeSet {
                &__CODES
            }
            #[inline]
            fn index(self) -> usize {
                self as usize
            }
        }
        impl ::core::marker::Copy for #name {}
        impl ::core::clone::Clone for #name {
            #[inline]
            fn clone(&self) -> Self {
                *self
            }
        }
        impl ::core::cmp::Eq for #name {}
        impl ::core::cmp::PartialEq for #name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                *self as usize == *other as usize
            }
        }
        impl ::core::hash::Hash for #name {
            fn hash<__H: ::core::hash::Hasher>(&self, state: &mut __H) {
                state.write_usize(*self as usize);
            }
        }
        impl __rt::fmt::Debug for #name {
            #[inline]
            fn fmt(&self, f: &mut __rt::fmt::Formatter<'_>) -> __rt::fmt::Result {
                f.write_str(__CODES.variant_name(*self as usize))
            }
        }
        impl __rt::fmt::Display for #name {
            #[inline]
            fn fmt(&self, f: &mut __rt::fmt::Formatter<'_>) -> __rt::fmt::Result {
                f.pad(#code)
            }
        }
        impl ::core::str::FromStr for #name {
            type Err = ::fhir_profiles::Error;
            #[inline]
            fn from_str(code: &str) -> __rt::Result<Self, ::fhir_profiles::Error> {
                __rt::parse_code(code)
            }
        }
        #serde
    })
}

pub fn expand_table(name: &Ident, table: &CodeTable) -> TokenStream {
    let list = |CodeList { system, lines, ignores_case }: &CodeList| {
        // The runtime searches the lines by halving.
        let mut codes: Vec<&str> = lines.value.split('\n').map(str::trim).filter(|code| !code.is_empty()).collect();
        if *ignores_case {
            codes.sort_by_cached_key(|code| code.chars().flat_map(char::to_lowercase).collect::<String>());
        } else {
            codes.sort();
        }
        let lines: String = codes.into_iter().flat_map(|code| [code, "\n"]).collect();
        quote!(__rt::CodeList { system: #system, lines: #lines, ignores_case: #ignores_case })
    };
    let (value_set, lists) = (&table.value_set, table.lists.iter().map(list));
    quote! {
        static __CODES: __rt::CodeSet = __rt::CodeSet::table(#value_set, &[#(#lists),*]);
        impl __rt::HasCodes for #name {
            fn codes_to_check() -> &'static __rt::CodeSet {
                &__CODES
            }
        }
        impl ::fhir_profiles::CodeTable for #name {}
    }
}
