//! The grammar of `#[fhir(...)]`: flags, `key = value` and `key(items)`.

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Error, Ident, Lit, Result, Token, Type, token};

/// The text of a string, number or boolean literal.
#[derive(Clone)]
pub struct Text {
    pub value: String,
    pub span: Span,
}

impl Parse for Text {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let literal: Lit = input.parse()?;
        let value = match &literal {
            Lit::Str(text) => text.value(),
            Lit::Bool(value) => value.value.to_string(),
            Lit::Int(_) | Lit::Float(_) => literal.to_token_stream().to_string().replace(' ', ""),
            _ => return Err(Error::new(literal.span(), "expected a string, a number or a boolean")),
        };
        Ok(Self { value, span: literal.span() })
    }
}

impl ToTokens for Text {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.value.to_tokens(tokens);
    }
}

pub struct Item {
    pub key: Text,
    value: Value,
}

enum Value {
    Flag,
    Assigned(TokenStream),
    List(TokenStream),
}

impl Parse for Item {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let key = if input.peek(Lit) {
            input.parse()?
        } else {
            let ident = Ident::parse_any(input)?;
            Text { value: ident.unraw().to_string(), span: ident.span() }
        };
        let value = if input.parse::<Option<Token![=]>>()?.is_some() {
            let is_literal = input.peek(Lit) || input.peek(Token![-]);
            Value::Assigned(match is_literal {
                true => input.parse::<Lit>()?.into_token_stream(),
                false => input.parse::<Type>()?.into_token_stream(),
            })
        } else if input.peek(token::Paren) {
            let content;
            syn::parenthesized!(content in input);
            Value::List(content.parse()?)
        } else {
            Value::Flag
        };
        Ok(Self { key, value })
    }
}

fn separated<T: Parse>(tokens: TokenStream) -> Result<Vec<T>> {
    let parser = syn::punctuated::Punctuated::<T, Token![,]>::parse_terminated;
    Ok(syn::parse::Parser::parse2(parser, tokens)?.into_iter().collect())
}

impl Item {
    pub fn all(attributes: &[Attribute]) -> Result<Vec<Self>> {
        let mut items = Vec::new();
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("fhir")) {
            items.extend(separated(attribute.meta.require_list()?.tokens.clone())?);
        }
        Ok(items)
    }

    pub fn name(&self) -> &str {
        &self.key.value
    }

    pub fn is_flag(&self) -> bool {
        matches!(self.value, Value::Flag)
    }

    pub fn is_list(&self) -> bool {
        matches!(self.value, Value::List(_))
    }

    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::new(self.key.span, message)
    }

    pub fn unknown(&self, place: &str) -> Error {
        self.error(format_args!("`{}` is not an attribute of {place}", self.name()))
    }

    pub fn flag(&self) -> Result<bool> {
        match self.value {
            Value::Flag => Ok(true),
            _ => Err(self.error(format_args!("`{}` takes no value", self.name()))),
        }
    }

    pub fn value<T: Parse>(&self) -> Result<T> {
        match &self.value {
            Value::Assigned(tokens) => syn::parse2(tokens.clone()),
            _ => Err(self.error(format_args!("expected `{} = ...`", self.name()))),
        }
    }

    pub fn number(&self) -> Result<usize> {
        self.value::<syn::LitInt>()?.base10_parse()
    }

    pub fn list<T: Parse>(&self) -> Result<Vec<T>> {
        match &self.value {
            Value::List(tokens) => separated(tokens.clone()),
            _ => Err(self.error(format_args!("expected `{}(...)`", self.name()))),
        }
    }
}
