//! Takes `#[fhir(...)]` attributes apart, without knowing what they mean.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::Attribute;

/// A flag, `key = value` or `key(entries)`.
pub struct Argument {
    pub key: String,
    pub value: TokenStream,
    pub inner: Vec<Argument>,
}

pub fn of(attributes: &[Attribute]) -> Vec<Argument> {
    let ours = attributes.iter().filter(|attribute| attribute.path().is_ident("fhir"));
    ours.filter_map(|attribute| attribute.meta.require_list().ok())
        .flat_map(|list| entries(list.tokens.clone()))
        .collect()
}

fn entries(tokens: TokenStream) -> Vec<Argument> {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let entry = |tokens: &[TokenTree]| {
        let (key, rest) = tokens.split_first()?;
        let inner = match rest {
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => entries(group.stream()),
            _ => Vec::new(),
        };
        Some(Argument { key: key.to_string(), value: rest.iter().skip(1).cloned().collect(), inner })
    };
    tokens.split(|token| matches!(token, TokenTree::Punct(mark) if mark.as_char() == ',')).filter_map(entry).collect()
}
