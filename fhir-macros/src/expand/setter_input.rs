//! What a setter takes, and the check of a typed reference among that.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{PathSegment, Type};

use super::table::bound as upper_bound;
use crate::model::{Field, Rule, Struct, Wrapper};

/// How many values a setter takes.
#[derive(Clone, Copy)]
pub enum Input {
    One,
    Option,
    All,
    List { min: usize, max: Option<usize> },
}

/// The trait of a setter's one value. A primitive has a trait of its own, for a better message.
pub fn bound(value: &Type, is_optional: bool) -> TokenStream {
    let core = core_type(value);
    let kind = match core.map(|segment| segment.ident.to_string()).as_deref() {
        Some("FhirString" | "Code" | "Id" | "Markdown" | "Uri" | "Url" | "Canonical" | "Oid" | "Uuid") => "Text",
        Some("Integer" | "PositiveInt" | "UnsignedInt") => "Integer",
        Some("Boolean") => "Boolean",
        Some("Decimal") => "Decimal",
        Some("Date") => "Date",
        Some("DateTime") => "DateTime",
        Some("Instant") => "Instant",
        Some("Time") => "Time",
        Some("Coded") => "Code",
        _ => "Field",
    };
    let name = format_ident!("Into{}{kind}", if is_optional { "Optional" } else { "" });
    match core.map(|segment| &segment.arguments) {
        Some(syn::PathArguments::AngleBracketed(codes)) if kind == "Code" => {
            let codes = &codes.args;
            quote!(__rt::#name<#value, __H, #codes>)
        }
        _ => quote!(__rt::#name<#value, __H>),
    }
}

/// The setter's parameter as it is passed on: with the check of its target, where the field may have targets.
pub fn argument(structure: &Struct, index: usize, input: Input) -> TokenStream {
    let field @ Field { value, item, .. } = &structure.fields[index];
    let parameter = if matches!(input, Input::One | Input::Option) { quote!(value) } else { quote!(values) };
    if !may_have_targets(structure, field) {
        return parameter;
    }
    let place = match field.wrapper {
        Wrapper::Extension => quote!(#item, #item, 0),
        _ => {
            let (owner, base) = (&structure.name, base_of(structure));
            quote!(#owner, #base, #index)
        }
    };
    let check = match input {
        Input::One => quote!(<#place, _, #value, __H>::OF_ONE),
        Input::Option => quote!(<#place, _, #value, __H>::OF_OPTION),
        Input::All => quote!(<#place, _, #value, __H>::OF_ALL),
        Input::List { min, max } => {
            let max = upper_bound(max);
            quote!(<#place, _, ::fhir_profiles::List<#value, #min, { #max }>, __L>::OF_LIST)
        }
    };
    quote!(__rt::checked(#parameter, __rt::Targets::#check))
}

/// A base type is its own base.
pub fn base_of(structure: &Struct) -> TokenStream {
    structure.base.as_ref().map_or_else(|| structure.name.to_token_stream(), ToTokens::to_token_stream)
}

/// The check costs build time, so other fields go without it. A profile does not repeat the targets of its base type.
fn may_have_targets(structure: &Struct, field: &Field) -> bool {
    match structure.base {
        None => has_targets(field.rules_on_value()),
        Some(_) => core_type(&field.value).is_none_or(|it| it.ident == "Reference" || it.ident == "CodeableReference"),
    }
}

fn has_targets(rules: &[Rule]) -> bool {
    rules.iter().any(|rule| match rule {
        Rule::Targets(_) => true,
        Rule::On(_, rules) => has_targets(rules),
        _ => false,
    })
}

/// `Date` for `r4::Date`.
fn core_type(ty: &Type) -> Option<&PathSegment> {
    let Type::Path(ty) = ty else { return None };
    let mut segments = ty.path.segments.iter().rev();
    let (last, module) = (segments.next()?, segments.next()?);
    ["r4", "r4b", "r5"].iter().any(|release| module.ident == release).then_some(last)
}
