//! The derive's output. It is kept tiny: a table, and one-line functions that call the runtime.

mod builder;
mod choice;
mod codes;
mod object;
pub mod operation;
mod setter_input;
mod table;
mod verify;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Error, Fields, Ident, Result};

pub use table::test_tokens;

use crate::model::{CodeTable, Codes, Struct};

pub fn derive(input: &DeriveInput) -> Result<TokenStream> {
    if !input.generics.params.is_empty() {
        return Err(Error::new_spanned(&input.generics, "a FHIR type cannot be generic"));
    }
    let (outside, inside) = match &input.data {
        Data::Struct(syn::DataStruct { fields: Fields::Named(fields), .. }) => {
            let structure = Struct::parse(input, fields)?;
            let errors = crate::check::check(&structure);
            if structure.is_abstract {
                (quote!(#errors), table::expand_abstract(&structure))
            } else {
                let builder_type = builder::declare(&structure);
                let parts =
                    [table::expand, object::expand, builder::expand, verify::expand].map(|part| part(&structure));
                (quote!(#errors #builder_type), quote!(#(#parts)*))
            }
        }
        Data::Struct(syn::DataStruct { fields: Fields::Unit, .. }) if CodeTable::is_meant(input) => {
            (TokenStream::new(), codes::expand_table(&input.ident, &CodeTable::parse(input)?))
        }
        Data::Enum(data) if data.variants.first().is_some_and(|first| first.fields.is_empty()) => {
            (TokenStream::new(), codes::expand(&input.ident, &Codes::parse(input, data)?)?)
        }
        Data::Enum(data) if !data.variants.is_empty() => (TokenStream::new(), choice::expand(input, data)?),
        _ => {
            return Err(Error::new(
                input.ident.span(),
                "expected a struct with named fields, or an enum with variants",
            ));
        }
    };
    let inside = with_runtime(&inside);
    Ok(quote!(#outside #inside))
}

pub fn derive_one_of(input: &DeriveInput) -> Result<TokenStream> {
    match &input.data {
        Data::Enum(data) if !data.variants.is_empty() && input.generics.params.is_empty() => {
            Ok(with_runtime(&choice::expand_one_of(input, data)?))
        }
        _ => Err(Error::new(input.ident.span(), "expected an enum with variants, and without type parameters")),
    }
}

/// A scope in which `__rt` names the runtime.
fn with_runtime(items: &TokenStream) -> TokenStream {
    quote! {
        #[allow(non_camel_case_types)]
        const _: () = {
            use ::fhir_profiles::__private as __rt;
            #items
        };
    }
}

/// An inline function gets machine code only where it is used, and a program uses few of the profiles that it has.
fn inline_if_profile(structure: &Struct) -> Option<TokenStream> {
    structure.base.is_some().then(|| quote!(#[inline]))
}

/// `Debug` and `PartialEq` go through the runtime, which costs far less to compile than deriving them.
fn reflective_traits(name: &Ident, debug: &TokenStream) -> TokenStream {
    quote! {
        impl __rt::fmt::Debug for #name {
            #[inline]
            fn fmt(&self, f: &mut __rt::fmt::Formatter<'_>) -> __rt::fmt::Result {
                #debug(self, f)
            }
        }
        impl ::core::cmp::PartialEq for #name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                __rt::same_value(self, other)
            }
        }
    }
}

/// `serialize` and `deserialize` are expressions on `serializer` and `deserializer`.
fn serde_traits(name: &Ident, serialize: &TokenStream, deserialize: &TokenStream) -> TokenStream {
    quote! {
        impl __rt::Serialize for #name {
            fn serialize<__S: __rt::Serializer>(&self, serializer: __S) -> __rt::Result<__S::Ok, __S::Error> {
                #serialize
            }
        }
        impl<'de> __rt::Deserialize<'de> for #name {
            fn deserialize<__D: __rt::Deserializer<'de>>(deserializer: __D) -> __rt::Result<Self, __D::Error> {
                #deserialize
            }
        }
    }
}

/// What a type that stands alone as JSON has.
fn document_traits(name: &Ident) -> TokenStream {
    let serde =
        serde_traits(name, &quote!(__rt::serialize(self, serializer)), &quote!(__rt::deserialize(deserializer)));
    quote!(impl ::fhir_profiles::Fhir for #name {} #serde)
}
