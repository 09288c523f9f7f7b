//! The static table that describes a struct.

use fhir_rules::form::Departure;
use fhir_rules::model::{Argument, Child, External, Syntax};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::Type;
use syn::spanned::Spanned;

use super::inline_if_profile;
use crate::model::{Container, Field, Fixed, Invariant, Rule, Slicing, Struct, Test, Wrapper};

pub fn expand(structure: &Struct) -> TokenStream {
    let Struct { name, ancestors, resource_types, absent, modifier, .. } = structure;
    let rust_name = name.to_string();
    let path = structure.path.as_ref().map_or("", |path| &path.value);
    let about = match &structure.base {
        Some(base) => quote!(<#base as __rt::Described>::ABOUT),
        None => {
            let release = structure.release.as_ref().map_or("", |release| &release.value);
            let is_resource = ancestors.iter().any(|ancestor| ancestor.value == "Resource");
            quote!(&__rt::About { types: &[#path], is_resource: #is_resource, codes: __rt::NoItems::NONE, release: #release })
        }
    };
    let entries = [
        entry("path", structure.path.as_ref().map(|_| path)),
        entry("ancestors", any(ancestors)),
        entry("base", structure.base.as_ref().map(shape_of).map(some)),
        entry("url", structure.url.as_ref().map(some)),
        entry("version", structure.version.as_ref().map(some)),
        entry("release", structure.release.as_ref()),
        entry("modifier", modifier.then_some(true)),
        entry("resource_types", any(resource_types)),
        entry("code_systems", structure.code_systems.as_ref().map(|file| quote!(::core::include_str!(#file)))),
        entry("fields", any(structure.fields.iter().map(field_tokens))),
        entry("fixed", fixed_values(structure)),
        entry("absent", any(absent)),
        entry("slicings", any(structure.slicings.iter().map(slicing_tokens))),
        entry("inherited", structure.inherits.as_ref().map(|parent| quote!(<#parent as __rt::Abstract>::RULES))),
        entry("rules", any_rules(&structure.rules)),
        entry("form", any(structure.form.iter().map(departure_tokens))),
        entry("must_support", any(&structure.must_support)),
    ];
    let blanks = structure.fields.iter().map(blank_field);
    let (rest, inline) = (structure.rest.iter(), inline_if_profile(structure));
    // Several generic functions call it, and each would get a copy.
    let blank_inline = inline.clone().unwrap_or_else(|| quote!(#[inline(never)]));
    let (storage, shape) = match structure.base {
        Some(_) => (
            quote!(__rt::LazyShape = __rt::LazyShape::new()),
            quote!(__rt::shape_in(&__SHAPE, <Self as __rt::Described>::TABLE)),
        ),
        None => (quote!(__rt::Shape = __rt::Shape::new(*<#name as __rt::Described>::TABLE)), quote!(&__SHAPE)),
    };
    quote! {
        static __SHAPE: #storage;
        impl __rt::Described for #name {
            const ABOUT: &'static __rt::About = #about;
            const TABLE: &'static __rt::Table = &__rt::Table {
                rust_name: #rust_name,
                #(#entries)*
                ..__rt::Table::empty(<Self as __rt::Described>::shape, __rt::boxed_blank::<Self>)
            };
            #inline
            fn shape() -> &'static __rt::Shape {
                #shape
            }
            #blank_inline
            fn blank() -> Self {
                Self { #(#blanks,)* #(#rest: __rt::NO_REST)* }
            }
        }
    }
}

fn fixed_values(structure: &Struct) -> Option<TokenStream> {
    let stated = || structure.fixed.iter().map(fixed_tokens);
    let Some(url) = &structure.url_if_extension else { return any(stated()) };
    Some(if_extension(&structure.name, slice(stated().chain([fixed_tokens(url)])), slice(stated())))
}

/// A constant that depends on whether the profile's base is `Extension`.
pub fn if_extension(profile: &Ident, then: impl ToTokens, otherwise: impl ToTokens) -> TokenStream {
    quote!(if __rt::verify::is_extension(<#profile as __rt::Described>::ABOUT) { #then } else { #otherwise })
}

/// All that an abstract type has.
pub fn expand_abstract(structure: &Struct) -> TokenStream {
    let (name, rules) = (&structure.name, any_rules(&structure.rules).unwrap_or_else(|| quote!(&[])));
    quote! {
        impl __rt::Abstract for #name {
            const RULES: &'static [__rt::Rule] = #rules;
        }
    }
}

/// Constants rather than calls, so that there is nothing to unwind between them.
fn blank_field(field: &Field) -> TokenStream {
    let name = &field.name;
    match field.container {
        Container::One => quote!(#name: __rt::Item::blank(0)),
        Container::Option => quote!(#name: __rt::None),
        Container::Vec | Container::List { .. } => quote!(#name: __rt::Empty::EMPTY),
    }
}

/// One field of a struct literal. What is left to the default costs no compile time.
fn entry(name: &str, value: Option<impl ToTokens>) -> Option<TokenStream> {
    let name = Ident::new(name, Span::call_site());
    value.map(|value| quote!(#name: #value,))
}

fn any(items: impl IntoIterator<Item: ToTokens>) -> Option<TokenStream> {
    let items: Vec<_> = items.into_iter().collect();
    (!items.is_empty()).then(|| quote!(&[#(#items),*]))
}

/// Each `&[]` would be a constant of its own for the compiler to check and store.
pub fn slice(items: impl IntoIterator<Item: ToTokens>) -> TokenStream {
    any(items).unwrap_or_else(|| quote!(__rt::NoItems::NONE))
}

fn some(value: impl ToTokens) -> TokenStream {
    quote!(__rt::Some(#value))
}

pub fn bound(max: Option<usize>) -> TokenStream {
    max.map_or(quote!(__rt::UNBOUNDED), ToTokens::into_token_stream)
}

fn shape_of(ty: &Type) -> TokenStream {
    quote!(__rt::Call(<#ty as __rt::Described>::shape))
}

fn shapes_of(types: &[Type]) -> TokenStream {
    slice(types.iter().map(shape_of))
}

fn code_set_of(ty: &Type) -> TokenStream {
    quote!(__rt::Call(<#ty as __rt::HasCodes>::codes_to_check))
}

fn field_tokens(field: &Field) -> TokenStream {
    let Field { item, min, slice: slice_name, default, attribute, .. } = field;
    let (name, max) = (field.label(), bound(field.max));
    let element = format!("{}{}", field.element.value, if field.choice { "[x]" } else { "" });
    let of_item = |function: &str| {
        let function = Ident::new(function, item.span());
        quote_spanned!(item.span()=> __rt::#function::<#item>)
    };
    let is_plain = field.slice.is_empty() && field.rules.is_empty() && field.form.is_empty() && !default && !attribute;
    let short_form = match (min, field.max) {
        (0, Some(1)) if is_plain => Some("optional"),
        (0, None) if is_plain => Some("repeated"),
        _ => None,
    };
    if let Some(function) = short_form.map(of_item) {
        return quote!(#function(#name, #element));
    }
    let carrier = field.key.as_ref().filter(|_| field.wrapper == Wrapper::Slice).map(|key| {
        let (key, absent) = (fixed_tokens(key), slice(&field.absent));
        let value = detail([
            entry("rules", any_rules(&field.value_rules)),
            entry("default", (field.default || field.is_fixed()).then_some(true)),
        ]);
        quote!(__rt::Carrier { fixed: &[#key], absent: #absent, value: #value })
    });
    let detail = detail([
        entry("slice", (!slice_name.is_empty()).then_some(slice_name)),
        entry("tests", any(field.tests.iter().map(test_tokens))),
        entry("rules", any_rules(&field.rules)),
        entry("carrier", carrier.map(some)),
        entry("default", default.then_some(true)),
        entry("initial", field.initial.as_ref().map(|text| quote!(__rt::Some(#text)))),
        entry("form", any(field.form.iter().map(departure_tokens))),
        entry("attribute", attribute.then_some(true)),
    ]);
    let function = of_item("field");
    quote!(#function(#name, #element, #min, #max, #detail))
}

fn detail<const N: usize>(entries: [Option<TokenStream>; N]) -> TokenStream {
    match entries.iter().any(Option::is_some) {
        true => quote!(&__rt::Detail { #(#entries)* ..__rt::Detail::NONE }),
        false => quote!(__rt::PLAIN),
    }
}

fn departure_tokens(Departure { aspect, value }: &Departure<String>) -> TokenStream {
    let aspect = quote::format_ident!("{}", format!("{aspect:?}"));
    quote!(__rt::Departure { aspect: __rt::Aspect::#aspect, value: #value })
}

fn fixed_tokens(Fixed { key, value, exact }: &Fixed) -> TokenStream {
    quote!(__rt::Fixed { key: #key, value: #value, exact: #exact })
}

fn slicing_tokens(slicing: &Slicing) -> TokenStream {
    let Slicing { element, slice: slice_name, min, closed, ordered, open_at_end, .. } = slicing;
    let (tests, max) = (slice(slicing.tests.iter().map(test_tokens)), slicing.max.map_or(quote!(__rt::None), some));
    quote!(__rt::Slicing {
        element: #element, slice: #slice_name, tests: #tests, min: #min, max: #max,
        closed: #closed, ordered: #ordered, open_at_end: #open_at_end
    })
}

pub fn test_tokens(test: &Test) -> TokenStream {
    let variant = match test {
        Test::Has(path, value) => quote!(Has(#path, #value)),
        Test::InSet(path, codes) => {
            let codes = code_set_of(codes);
            quote!(InSet(#path, #codes))
        }
        Test::Exists(path, wanted) => quote!(Exists(#path, #wanted)),
        Test::Type(path, types) => quote!(Type(#path, &[#(#types),*])),
        Test::Profile(path, profiles) => {
            let profiles = shapes_of(profiles);
            quote!(Profile(#path, #profiles))
        }
        Test::Conforms => quote!(Conforms),
        Test::Position => quote!(Position),
        Test::Unknown => quote!(Unknown),
    };
    quote!(__rt::Test::#variant)
}

fn any_rules(rules: &[Rule]) -> Option<TokenStream> {
    any(rules.iter().map(rule_tokens).map(|rule| quote!(__rt::Rule::#rule)))
}

fn rule_tokens(rule: &Rule) -> TokenStream {
    match rule.syntax() {
        Syntax::Invariant(Invariant { key, expression, human, warning, value_sets, profiles }) => {
            let entries = [
                entry("human", human.as_ref().map(some)),
                entry("warning", warning.then_some(true)),
                entry("value_sets", any(value_sets.iter().map(code_set_of))),
                entry("profiles", any(profiles.iter().map(shape_of))),
            ];
            quote!(Invariant(__rt::Invariant { key: #key, expression: #expression, #(#entries)* ..__rt::BARE_INVARIANT }))
        }
        Syntax::Simple { variant, argument, .. } => {
            let variant = Ident::new(variant, Span::call_site());
            let argument = match argument {
                Argument::None => return quote!(#variant),
                Argument::Number(number) => quote!(#number),
                Argument::Text(text) => quote!(#text),
                Argument::Texts(texts) => slice(texts),
                Argument::Codes(codes) => code_set_of(codes),
                Argument::Profiles(profiles) => shapes_of(profiles),
            };
            quote!(#variant(#argument))
        }
        Syntax::External(External { value_set, system, max }) => {
            let system = system.as_ref().map_or(quote!(__rt::None), some);
            quote!(External(__rt::External { value_set: #value_set, system: #system, max: #max }))
        }
        Syntax::Context(kind, text) => {
            let kind = quote::format_ident!("{}", format!("{kind:?}"));
            quote!(Context(__rt::ContextKind::#kind, #text))
        }
        Syntax::Child(Child { name, min, max }, rules) => {
            let max = max.map_or(quote!(__rt::None), |max| quote!(__rt::Some(#max)));
            let rules = any_rules(rules).unwrap_or_else(|| quote!(&[]));
            quote!(Child(__rt::Child { name: #name, min: #min, max: #max }, #rules))
        }
        Syntax::On(type_name, rules) => {
            let rules = any_rules(rules).unwrap_or_else(|| quote!(&[]));
            quote!(On(#type_name, #rules))
        }
    }
}
