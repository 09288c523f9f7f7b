//! An enum of the types of a choice, or of resources.

use proc_macro2::{Literal, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{DataEnum, DeriveInput, Error, Fields, GenericArgument, Ident, Result, Type};

use super::{document_traits, reflective_traits, serde_traits};
use crate::model::type_arguments;

/// The variants' names, and what each holds.
struct Variants<'a> {
    names: Vec<&'a Ident>,
    types: Vec<&'a Type>,
}

impl<'a> Variants<'a> {
    fn of(data: &'a DataEnum) -> Result<Self> {
        let types = data.variants.iter().map(held_type).collect::<Result<_>>()?;
        Ok(Self { names: data.variants.iter().map(|variant| &variant.ident).collect(), types })
    }

    fn iter(&self) -> impl Iterator<Item = (&'a Ident, &'a Type)> {
        self.names.iter().copied().zip(self.types.iter().copied())
    }
}

pub fn expand(input: &DeriveInput, data: &DataEnum) -> Result<TokenStream> {
    let (name, variants) = (&input.ident, Variants::of(data)?);
    let has = |wanted: &str| variants.names.iter().any(|variant| *variant == wanted);
    let conversions = variants.iter().map(|(variant, ty)| conversions(name, variant, ty, has("Date")));
    if variants.types.last().and_then(|last| type_arguments(last)).is_some_and(|(last, _)| last == "OtherResource") {
        let (item, standalone) = (item(name, &variants, Some(quote!("Resource"))), document_traits(name));
        return Ok(quote!(#item #standalone #(#conversions)*));
    }
    let serde = serde_traits(
        name,
        &quote!(__rt::serialize_element(self, serializer)),
        &quote!(__rt::deserialize_element(deserializer)),
    );
    let takes_ref = (has("Reference") || has("CodeableReference")).then(|| quote!(impl __rt::TakesRef for #name {}));
    let (item, accessors) =
        (item(name, &variants, None), variants.iter().map(|(variant, ty)| accessor(name, variant, ty)));
    Ok(quote! {
        #item #serde #takes_ref #(#conversions)* #(#accessors)*
        impl __rt::IsChoice for #name {}
    })
}

/// An enum of resources and their profiles, which stands alone as a document.
pub fn expand_one_of(input: &DeriveInput, data: &DataEnum) -> Result<TokenStream> {
    let (name, variants) = (&input.ident, Variants::of(data)?);
    if let Some(any) =
        variants.types.iter().find(|ty| unboxed(ty).into_iter().last().is_some_and(|it| it.to_string() == "Resource"))
    {
        let message = "a variant holds one type of resource; `Resource::get` gives `None` for the other types";
        return Err(Error::new_spanned(any, message));
    }
    let checks = variants.types.iter().map(|ty| {
        let message = "each variant holds one type of resource, or a profile of one";
        let failure = quote_spanned!(ty.span()=> ::core::panic!(#message));
        quote!(const _: () = if !__rt::is_one_resource(<#ty as __rt::Item>::ABOUT) { #failure };)
    });
    let conversions = variants.iter().map(|(variant, ty)| conversion(name, variant, &unboxed(ty)));
    let (item, standalone) = (item(name, &variants, None), document_traits(name));
    let held = variants.types.iter().map(|ty| unboxed(ty));
    Ok(quote!(#item #standalone #(#conversions)* #(#checks)* __rt::found_by_search!(#name: #(#held),*);))
}

/// What the runtime needs of any such enum. `type_names` replaces those of the variants.
fn item(
    name: &Ident,
    Variants { names: variants, types }: &Variants<'_>,
    type_names: Option<TokenStream>,
) -> TokenStream {
    let (first, first_type) = (variants[0], types[0]);
    let (indexes, others) = ((1..variants.len()).map(Literal::usize_unsuffixed), &variants[1..]);
    let type_names = type_names.unwrap_or_else(|| quote!(#(<#types as __rt::Item>::ABOUT.types[0]),*));
    let traits = reflective_traits(name, &quote!(__rt::debug_choice));
    quote! {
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
    }
}

fn held_type(variant: &syn::Variant) -> Result<&Type> {
    match &variant.fields {
        Fields::Unnamed(fields) if fields.unnamed.len() == 1 => Ok(&fields.unnamed[0].ty),
        _ => Err(Error::new(variant.ident.span(), "each variant of a choice holds one value")),
    }
}

fn unboxed(ty: &Type) -> TokenStream {
    match type_arguments(ty) {
        Some((outer, inner))
            if (outer == "Box" || outer == "Boxed") && matches!(inner[..], [GenericArgument::Type(_)]) =>
        {
            quote!(#(#inner)*)
        }
        _ => quote!(#ty),
    }
}

/// What `Choice::as_quantity` and its kin call, for a variant that is named after a data type.
fn accessor(name: &Ident, variant: &Ident, ty: &Type) -> Option<TokenStream> {
    macro_rules! names {
        ($($name:ident $method:ident,)*) => { &[$(stringify!($name)),*] };
    }
    let (known, value): (&[&str], _) = (fhir_rules::choice_types!(names), unboxed(ty));
    known.iter().any(|known| variant == known).then(|| {
        quote! {
            impl __rt::HasVariant<__rt::variants::#variant> for #name {
                type Value = #value;
                #[inline]
                fn variant(&self) -> __rt::Option<&#value> {
                    #[allow(unreachable_patterns)]
                    match self { Self::#variant(value) => __rt::Some(value), _ => __rt::None }
                }
            }
        }
    })
}

/// From the variant's type, and from what people have for it.
fn conversions(name: &Ident, variant: &Ident, ty: &Type, has_date: bool) -> TokenStream {
    let unboxed = unboxed(ty);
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
    let conversions = std::iter::once(unboxed).chain(plain).map(|source| conversion(name, variant, &source));
    quote!(#narrows #(#conversions)*)
}

fn conversion(name: &Ident, variant: &Ident, source: &TokenStream) -> TokenStream {
    quote! {
        impl __rt::From<#source> for #name {
            #[inline]
            fn from(value: #source) -> Self {
                Self::#variant(__rt::From::from(value))
            }
        }
    }
}
