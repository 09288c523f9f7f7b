//! An enum of the types of a choice, or of resources.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::{DataEnum, DeriveInput, Error, Fields, GenericArgument, Ident, Result, Type};

use super::{document_traits, reflective_traits, serde_traits};
use crate::model::type_arguments;

pub fn expand(input: &DeriveInput, data: &DataEnum) -> Result<TokenStream> {
    let name = &input.ident;
    let variants: Vec<_> = data.variants.iter().map(|variant| &variant.ident).collect();
    let types = data.variants.iter().map(held_type).collect::<Result<Vec<_>>>()?;
    let (first, first_type) = (variants[0], types[0]);
    let (indexes, others) = ((1..variants.len()).map(Literal::usize_unsuffixed), &variants[1..]);
    let is_any_resource =
        types.last().and_then(|last| type_arguments(last)).is_some_and(|(last, _)| last == "OtherResource");
    let (type_names, standalone) = if is_any_resource {
        (quote!("Resource"), document_traits(name))
    } else {
        let serde = serde_traits(
            name,
            &quote!(__rt::serialize_element(self, serializer)),
            &quote!(__rt::deserialize_element(deserializer)),
        );
        (quote!(#(<#types as __rt::Item>::ABOUT.types[0]),*), serde)
    };
    let traits = reflective_traits(name, &quote!(__rt::debug_choice));
    let has_date = variants.iter().any(|variant| *variant == "Date");
    let conversions = variants.iter().zip(&types).map(|(variant, ty)| conversions(name, variant, ty, has_date));
    Ok(quote! {
        impl __rt::Item for #name {
            const ABOUT: &'static __rt::About = &__rt::About { types: &[#type_names], codes: &[], ..*<#first_type as __rt::Item>::ABOUT };
            fn kind() -> __rt::Kind {
                static KINDS: &[fn() -> __rt::Kind] = &[#(<#types as __rt::Item>::kind),*];
                __rt::Kind::Choice(KINDS)
            }
            fn blank(variant: usize) -> Self {
                match variant { #(#indexes => Self::#others(__rt::Item::blank(0)),)* _ => Self::#first(__rt::Item::blank(0)) }
            }
            fn is_blank(&self) -> bool {
                __rt::is_blank(self.node())
            }
            fn node(&self) -> __rt::Node<'_> {
                match self { #(Self::#variants(value) => __rt::Item::node(value),)* }
            }
            fn node_mut(&mut self) -> __rt::NodeMut<'_> {
                match self { #(Self::#variants(value) => __rt::Item::node_mut(value),)* }
            }
        }
        impl ::core::clone::Clone for #name {
            #[inline]
            fn clone(&self) -> Self {
                match self { #(Self::#variants(value) => Self::#variants(::core::clone::Clone::clone(value)),)* }
            }
        }
        #traits
        #standalone
        #(#conversions)*
    })
}

fn held_type(variant: &syn::Variant) -> Result<&Type> {
    match &variant.fields {
        Fields::Unnamed(fields) if fields.unnamed.len() == 1 => Ok(&fields.unnamed[0].ty),
        _ => Err(Error::new(variant.ident.span(), "each variant of a choice holds one value")),
    }
}

/// From the variant's type, and from what people have for it.
fn conversions(name: &Ident, variant: &Ident, ty: &Type, has_date: bool) -> TokenStream {
    let unboxed = match type_arguments(ty) {
        Some((outer, inner))
            if (outer == "Box" || outer == "Boxed") && matches!(inner[..], [GenericArgument::Type(_)]) =>
        {
            quote!(#(#inner)*)
        }
        _ => quote!(#ty),
    };
    let plain = match variant.to_string().as_str() {
        "Boolean" => vec![quote!(bool)],
        "Integer" => vec![quote!(i32)],
        "String" => vec![quote!(&str), quote!(::std::string::String)],
        "DateTime" if !has_date => vec![quote!(::fhir_profiles::value::DateTime), quote!(::fhir_profiles::value::Date)],
        "Date" | "DateTime" | "Decimal" | "Instant" | "Time" => vec![quote!(::fhir_profiles::value::#variant)],
        _ => Vec::new(),
    };
    // Only the compiler knows whether it is a profile, so the impl has that as its condition.
    let narrows = type_arguments(ty)
        .is_some_and(|(outer, _)| outer == "Box")
        .then(|| quote!(impl<__B: __rt::BaseOf<#unboxed>> __rt::Narrows<__B, #unboxed> for #name {}));
    let sources = std::iter::once(unboxed).chain(plain);
    quote! {#narrows #(
        impl __rt::From<#sources> for #name {
            #[inline]
            fn from(value: #sources) -> Self {
                Self::#variant(__rt::From::from(value))
            }
        }
    )*}
}
