//! The marker type of an operation.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DeriveInput, Result, Type};

use crate::model::{Item, Text};

pub fn expand(input: &DeriveInput) -> Result<TokenStream> {
    let (name, items) = (&input.ident, Item::all(&input.attrs)?);
    let item = |key: &str| {
        let missing = || syn::Error::new(name.span(), format_args!("an operation needs `{key} = ...`"));
        items.iter().find(|item| item.name() == key).ok_or_else(missing)
    };
    let (url, code): (Text, Text) = (item("url")?.value()?, item("code")?.value()?);
    let (input, output): (Type, Type) = (item("input")?.value()?, item("output")?.value()?);
    Ok(quote! {
        impl ::fhir_profiles::Operation for #name {
            type Input = #input;
            type Output = #output;
            const URL: &'static str = #url;
            const CODE: &'static str = #code;
        }
    })
}
