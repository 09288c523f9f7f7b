//! Nodes of `syn`, made directly.
//!
//! Fields, variants and their attributes are nearly all of the output, and parsing them from tokens takes longer than
//! printing them.

use proc_macro2::{Span, TokenStream};
use syn::{AttrStyle, Attribute, ExprLit, Lit, LitStr, MacroDelimiter, Meta, MetaList, MetaNameValue, token};

use crate::names;

pub(super) fn ident(name: &str) -> syn::Ident {
    if names::is_keyword(name) {
        syn::Ident::new_raw(name, Span::call_site())
    } else {
        syn::Ident::new(name, Span::call_site())
    }
}

/// One line of a doc comment.
pub(super) fn doc(line: &str) -> Attribute {
    let text = [if line.is_empty() { "" } else { " " }, line].concat();
    // A raw string is not escaped here and unescaped again for printing.
    let is_plain = text.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b'"');
    let raw = is_plain.then(|| ["r\"", &text, "\""].concat().parse().ok().map(Lit::new)).flatten();
    let lit = raw.unwrap_or_else(|| LitStr::new(&text, Span::call_site()).into());
    let value = ExprLit { attrs: Vec::new(), lit }.into();
    attribute(MetaNameValue { path: ident("doc").into(), eq_token: token::Eq::default(), value }.into())
}

/// `#[fhir(tokens)]`
pub(super) fn fhir(tokens: TokenStream) -> Attribute {
    let delimiter = MacroDelimiter::Paren(token::Paren::default());
    attribute(MetaList { path: ident("fhir").into(), delimiter, tokens }.into())
}

fn attribute(meta: Meta) -> Attribute {
    let (pound_token, bracket_token) = Default::default();
    Attribute { pound_token, style: AttrStyle::Outer, bracket_token, meta }
}

pub(super) fn unit_variant(attrs: Vec<Attribute>, name: &str) -> syn::Variant {
    syn::Variant { attrs, ident: ident(name), fields: syn::Fields::Unit, discriminant: None }
}

pub(super) fn field(attrs: Vec<Attribute>, is_public: bool, name: &str, ty: syn::Type) -> syn::Field {
    let vis = if is_public { syn::Visibility::Public(token::Pub::default()) } else { syn::Visibility::Inherited };
    let (ident, colon_token) = (Some(ident(name)), Some(token::Colon::default()));
    syn::Field { attrs, vis, mutability: syn::FieldMutability::None, ident, colon_token, ty }
}

/// The attribute that puts an item behind a feature, if there is one.
pub(super) fn behind(feature: Option<&String>) -> TokenStream {
    feature.map(|feature| quote::quote!(#[cfg(feature = #feature)])).unwrap_or_default()
}
