//! The literal macros.

use fhir_rules::Expression;
use fhir_rules::lexical::Kind;
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Ident, LitStr, Token};

use crate::model::Text;

pub fn expand(input: proc_macro::TokenStream, kind: Kind, type_name: &str) -> proc_macro::TokenStream {
    let text = syn::parse_macro_input!(input as Text);
    if !kind.accepts(&text.value) {
        let message = format!("`{}` is not a valid {}: expected {}", text.value, kind.name(), kind.expectation());
        return syn::Error::new(text.span, message).into_compile_error().into();
    }
    let type_name = format_ident!("{type_name}");
    quote!(::fhir_profiles::value::#type_name::__checked_literal(#text)).into()
}

/// A code of a system that `has` decides, as the thorough checks do.
pub fn code(input: proc_macro::TokenStream, has: fn(&str) -> bool, description: &str) -> proc_macro::TokenStream {
    let text = syn::parse_macro_input!(input as LitStr);
    if !(Kind::Code.accepts(&text.value()) && has(&text.value())) {
        let message = format!("`{}` is not {description}", text.value());
        return syn::Error::new(text.span(), message).into_compile_error().into();
    }
    quote!(#text).into()
}

/// The input of `fhirpath!`.
struct Path {
    text: LitStr,
    variables: Vec<String>,
}

impl Parse for Path {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (text, mut variables) = (input.parse()?, Vec::new());
        while input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty() {
            if input.parse::<Option<Token![%]>>()?.is_none() {
                return Err(input.error("expected a variable, such as `%system`; `with` gives it its value"));
            }
            variables.push(Ident::parse_any(input)?.unraw().to_string());
        }
        Ok(Self { text, variables })
    }
}

pub fn fhirpath(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let Path { text, variables } = syn::parse_macro_input!(input as Path);
    let warning = match Expression::parse_with(&text.value(), &Vec::from_iter(variables.iter().map(String::as_str))) {
        Ok(parsed) => parsed.needs_full_regex().then(|| crate::check::ask_for_full_regex(text.span())),
        Err(error) => {
            return syn::Error::new(text.span(), format!("invalid FHIRPath {error}")).into_compile_error().into();
        }
    };
    // A function leads to the static, since a `const` may not refer to one that changes.
    quote!(::fhir_profiles::fhirpath::Expression::__checked_literal(|| {
        #warning
        static PARSED: ::fhir_profiles::__private::ParsedOnce =
            ::fhir_profiles::__private::ParsedOnce::new(#text, &[#(#variables),*]);
        &PARSED
    }))
    .into()
}
