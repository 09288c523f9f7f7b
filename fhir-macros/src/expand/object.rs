//! A struct's access by index, its standard traits and its conversions.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{document_traits, inline_if_profile, reflective_traits};
use crate::model::{Container, Field, Struct};

pub fn expand(structure: &Struct) -> TokenStream {
    let name = &structure.name;
    let inline = inline_if_profile(structure);
    let (slots, slots_mut): (Vec<_>, Vec<_>) = structure.fields.iter().map(slots).unzip();
    let indexes: Vec<_> = (0..slots.len()).map(Literal::usize_unsuffixed).collect();
    let absent = structure.fields.iter().map(is_absent);
    let rest = structure.rest.as_ref().map(|rest| {
        quote! {
            #[inline]
            fn rest(&self) -> __rt::Option<&::fhir_profiles::Rest> {
                __rt::Some(&self.#rest)
            }
            #[inline]
            fn set_rest(&mut self, rest: ::fhir_profiles::Rest) {
                self.#rest = rest;
            }
        }
    });
    let traits = [reflective_traits(name, &quote!(__rt::debug)), document_traits(name), conversions(structure)];
    quote! {
        impl __rt::Object for #name {
            #inline
            fn present(&self) -> __rt::Mask {
                __rt::Mask::unless([#(#absent),*])
            }
            #inline
            fn slot(&self, field: usize) -> &dyn __rt::Slot {
                match field { #(#indexes => #slots,)* _ => __rt::no_such_index() }
            }
            #inline
            fn slot_mut(&mut self, field: usize) -> &mut dyn __rt::Slot {
                match field { #(#indexes => #slots_mut,)* _ => __rt::no_such_index() }
            }
            #rest
        }
        impl ::core::clone::Clone for #name {
            #[inline]
            fn clone(&self) -> Self {
                __rt::clone(self)
            }
        }
        #(#traits)*
    }
}

/// The field as a shared and as a mutable reference.
fn slots(field: &Field) -> (TokenStream, TokenStream) {
    let name = &field.name;
    match field.container {
        Container::List { .. } => (quote!(__rt::items(&self.#name)), quote!(__rt::items_mut(&mut self.#name))),
        _ => (quote!(&self.#name), quote!(&mut self.#name)),
    }
}

fn is_absent(field: &Field) -> TokenStream {
    let name = &field.name;
    match field.container {
        Container::One => quote!(__rt::Item::is_blank(&self.#name)),
        Container::Option => quote!(__rt::Option::is_none(&self.#name)),
        Container::Vec => quote!(__rt::Vec::is_empty(&self.#name)),
        Container::List { .. } => quote!(__rt::items(&self.#name).is_empty()),
    }
}

fn conversions(structure: &Struct) -> TokenStream {
    let name = &structure.name;
    let Some(base) = &structure.base else {
        if structure.fields.iter().any(|field| field.min > 0) {
            return TokenStream::new();
        }
        let is_reference =
            structure.path.as_ref().is_some_and(|it| matches!(&*it.value, "Reference" | "CodeableReference"));
        let takes_ref = is_reference.then(|| quote!(impl __rt::TakesRef for #name {}));
        return quote! {
            #takes_ref
            impl ::core::default::Default for #name {
                #[inline]
                fn default() -> Self {
                    __rt::Described::blank()
                }
            }
        };
    };
    let simple = structure.fields.first().filter(|_| structure.simple).map(|field| simple_extension(structure, field));
    quote! {
        impl ::fhir_profiles::Profile for #name {
            type Base = #base;
        }
        impl __rt::From<#name> for #base {
            #[inline]
            fn from(profile: #name) -> Self {
                __rt::widen(&profile)
            }
        }
        impl ::core::convert::TryFrom<#base> for #name {
            type Error = ::fhir_profiles::Error;
            #[inline]
            fn try_from(base: #base) -> __rt::Result<Self, ::fhir_profiles::Error> {
                __rt::narrow(base)
            }
        }
        #simple
    }
}

fn simple_extension(structure: &Struct, field: &Field) -> TokenStream {
    let (name, value, visibility) = (&structure.name, &field.item, &structure.visibility);
    quote! {
        impl #name {
            /// The extension with this value, if that meets its rules.
            #visibility fn new(value: impl __rt::Into<#value>) -> __rt::Result<Self, ::fhir_profiles::Error> {
                __rt::simple::<#value, _>(value)
            }
        }
        impl ::core::ops::Deref for #name {
            type Target = #value;
            #[inline]
            fn deref(&self) -> &#value {
                &self.value
            }
        }
    }
}
