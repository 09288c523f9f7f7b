//! The static table that describes a struct.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::Type;
use syn::spanned::Spanned;

use super::inline_if_profile;
use crate::model::{Container, Field, Fixed, Rule, Slicing, Struct, Test, Wrapper};

pub fn expand(structure: &Struct) -> TokenStream {
    let Struct { name, ancestors, resource_types, absent, modifier, .. } = structure;
    let rust_name = name.to_string();
    let path = structure.path.as_ref().map_or("", |path| &path.value);
    let about = match &structure.base {
        Some(base) => quote!(<#base as __rt::Described>::ABOUT),
        None => {
            let is_resource = ancestors.iter().any(|ancestor| ancestor.value == "Resource");
            quote!(&__rt::About { types: &[#path], is_resource: #is_resource, codes: __rt::NoItems::NONE, module: ::core::module_path!() })
        }
    };
    let base = optional(structure.base.as_ref().map(shape_of));
    let (url, version) = (optional(structure.url.as_ref()), optional(structure.version.as_ref()));
    let fields = structure.fields.iter().map(field_tokens);
    let fixed = structure.fixed.iter().map(fixed_tokens);
    let slicings = structure.slicings.iter().map(slicing_tokens);
    let rules = rule_list(&structure.rules);
    let blanks = structure.fields.iter().map(blank_field);
    let (rest, inline) = (structure.rest.iter(), inline_if_profile(structure));
    let [ancestors, resource_types, absent] = [ancestors, resource_types, absent].map(slice);
    let (fields, fixed, slicings) = (slice(fields), slice(fixed), slice(slicings));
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
                path: #path,
                ancestors: #ancestors,
                base: #base,
                url: #url,
                version: #version,
                modifier: #modifier,
                resource_types: #resource_types,
                fields: #fields,
                fixed: #fixed,
                absent: #absent,
                slicings: #slicings,
                rules: #rules,
                own: <Self as __rt::Described>::shape,
                new: __rt::boxed_blank::<Self>,
            };
            #inline
            fn shape() -> &'static __rt::Shape {
                #shape
            }
            #inline
            fn blank() -> Self {
                Self { #(#blanks,)* #(#rest: __rt::NO_REST)* }
            }
        }
    }
}

/// Constants rather than calls, so that there is nothing to unwind between them.
fn blank_field(field: &Field) -> TokenStream {
    let name = &field.name;
    match field.container {
        Container::One => quote!(#name: __rt::Item::blank(0)),
        Container::Option => quote!(#name: ::core::option::Option::None),
        Container::Vec => quote!(#name: __rt::Empty::EMPTY),
        Container::List { .. } => quote!(#name: __rt::Empty::EMPTY),
    }
}

/// Each `&[]` would be a constant of its own for the compiler to check and store.
pub fn slice(items: impl IntoIterator<Item: ToTokens>) -> TokenStream {
    let items: Vec<_> = items.into_iter().collect();
    if items.is_empty() { quote!(__rt::NoItems::NONE) } else { quote!(&[#(#items),*]) }
}

fn optional(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or(quote!(::core::option::Option::None), |value| quote!(::core::option::Option::Some(#value)))
}

pub fn bound(max: Option<usize>) -> TokenStream {
    max.map_or(quote!(__rt::UNBOUNDED), ToTokens::into_token_stream)
}

fn shape_of(ty: &Type) -> TokenStream {
    quote!(<#ty as __rt::Described>::shape)
}

fn shapes_of(types: &[Type]) -> TokenStream {
    slice(types.iter().map(shape_of))
}

fn code_set_of(ty: &Type) -> TokenStream {
    quote!(<#ty as ::fhir_profiles::CodeEnum>::code_set)
}

fn field_tokens(field: &Field) -> TokenStream {
    let Field { item, min, slice: slice_name, default, attribute, .. } = field;
    let (name, max) = (field.label(), bound(field.max));
    let element = format!("{}{}", field.element.value, if field.choice { "[x]" } else { "" });
    let detail = if field.slice.is_empty() && field.rules.is_empty() && !default {
        if *attribute { quote!(__rt::ATTRIBUTE) } else { quote!(__rt::PLAIN) }
    } else {
        let carrier = optional(field.key.as_ref().filter(|_| field.wrapper == Wrapper::Slice).map(|key| {
            let (key, rules) = (fixed_tokens(key), rule_list(&field.value_rules));
            let absent = slice(&field.absent);
            let value_default = field.default || field.is_fixed();
            let value = quote!(&__rt::Detail { rules: #rules, default: #value_default, ..__rt::Detail::NONE });
            quote!(__rt::Carrier { fixed: &[#key], absent: #absent, value: #value })
        }));
        let (tests, rules) = (slice(field.tests.iter().map(test_tokens)), rule_list(&field.rules));
        quote!(&__rt::Detail { slice: #slice_name, tests: #tests, rules: #rules, carrier: #carrier, default: #default, attribute: #attribute })
    };
    let of_item = quote_spanned!(item.span()=> __rt::Field::of::<#item>);
    quote!(#of_item(#name, #element, #min, #max, #detail))
}

fn fixed_tokens(Fixed { key, value, exact }: &Fixed) -> TokenStream {
    quote!(__rt::Fixed { key: #key, value: #value, exact: #exact })
}

fn slicing_tokens(slicing: &Slicing) -> TokenStream {
    let Slicing { element, slice: slice_name, min, closed, ordered, open_at_end, .. } = slicing;
    let (tests, max) = (slice(slicing.tests.iter().map(test_tokens)), bound(slicing.max));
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

fn rule_list(rules: &[Rule]) -> TokenStream {
    slice(rules.iter().map(rule_tokens).map(|rule| quote!(__rt::Rule::#rule)))
}

fn rule_tokens(rule: &Rule) -> TokenStream {
    let with = |variant: TokenStream, value: TokenStream| quote!(#variant(#value));
    match rule {
        Rule::Invariant { key, expression, human, warning, value_sets, profiles } => {
            let (human, value_sets, profiles) =
                (optional(human.as_ref()), slice(value_sets.iter().map(code_set_of)), shapes_of(profiles));
            quote!(Invariant(__rt::Invariant {
                key: #key, expression: #expression, human: #human, warning: #warning,
                value_sets: #value_sets, profiles: #profiles
            }))
        }
        Rule::Fixed(text) => quote!(Fixed(#text)),
        Rule::Pattern(text) => quote!(Pattern(#text)),
        Rule::Binding(codes) => with(quote!(Binding), code_set_of(codes)),
        Rule::Targets(types) => with(quote!(Targets), slice(types)),
        Rule::TargetProfiles(profiles) => with(quote!(TargetProfiles), shapes_of(profiles)),
        Rule::Profiles(profiles) => with(quote!(Profiles), shapes_of(profiles)),
        Rule::MinLength(length) => quote!(MinLength(#length)),
        Rule::MaxLength(length) => quote!(MaxLength(#length)),
        Rule::MinValue(text) => quote!(MinValue(#text)),
        Rule::MaxValue(text) => quote!(MaxValue(#text)),
        Rule::Regex(pattern) => quote!(Regex(#pattern)),
        Rule::MustHaveValue => quote!(MustHaveValue),
        Rule::ValueAlternatives(urls) => with(quote!(ValueAlternatives), slice(urls)),
        Rule::On(type_name, rules) => {
            let rules = rule_list(rules);
            quote!(On(#type_name, #rules))
        }
    }
}
