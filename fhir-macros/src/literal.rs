//! The literal macros.

use fhir_rules::lexical::Kind;
use quote::{format_ident, quote};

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
