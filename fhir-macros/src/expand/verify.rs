//! Constant assertions that hold a profile against its base type, each at the place that it is about.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;

use super::table::bound;
use crate::model::{Field, Rule, Struct, Text, Wrapper};

pub fn expand(structure: &Struct) -> TokenStream {
    let Some(base) = structure.base.as_ref().filter(|_| !structure.generated) else { return TokenStream::new() };
    let base_name = base.to_token_stream().to_string().replace(' ', "");
    let mut checks =
        Assertions { fields: quote!(<#base as __rt::Described>::FIELDS), base_name, tokens: TokenStream::new() };
    checks.add(
        base.span(),
        quote!(!<#base as __rt::Described>::IS_PROFILE),
        "the base must be a resource or data type, not a profile",
    );
    let fields = checks.fields.clone();
    for fixed in &structure.fixed {
        let (key, value) = (&fixed.key, &fixed.value);
        checks.add(key.span, quote!(__rt::verify::has_key(#fields, #key)), &checks.lacks(key));
        checks.add(value.span, quote!(__rt::verify::fits_key(#fields, #key, #value)), &invalid(value, &key.value));
    }
    for element in &structure.absent {
        checks.element(element, element.span);
        let message = format!("`{}` is required in `{}`", element.value, checks.base_name);
        checks.add(element.span, quote!(__rt::verify::within_bounds(#fields, #element, Some(0), 0)), &message);
    }
    structure.slicings.iter().for_each(|slicing| checks.element(&slicing.element, slicing.element.span));
    for field in &structure.fields {
        let is_sliced =
            structure.fields.iter().any(|other| other.element.value == field.element.value && !other.slice.is_empty());
        checks.field(field, is_sliced);
        let item = &field.item;
        let same_release =
            quote!(__rt::verify::same_release(<#base as __rt::Described>::ABOUT, <#item as __rt::Item>::ABOUT));
        checks.add(item.span(), same_release, "this type is of another FHIR release than the base");
    }
    checks.tokens
}

struct Assertions {
    fields: TokenStream,
    base_name: String,
    tokens: TokenStream,
}

fn invalid(literal: &Text, element: &str) -> String {
    format!("`{}` is not a valid value for `{element}`", literal.value)
}

impl Assertions {
    fn add(&mut self, span: Span, holds: TokenStream, message: &str) {
        let message = message.replace('{', "{{").replace('}', "}}");
        let failure = quote_spanned!(span=> ::core::panic!(#message));
        self.tokens.extend(quote!(const _: () = if !(#holds) { #failure };));
    }

    fn lacks(&self, element: &Text) -> String {
        format!("`{}` has no element `{}`", self.base_name, element.value)
    }

    fn element(&mut self, element: &Text, span: Span) {
        let fields = &self.fields;
        self.add(span, quote!(__rt::verify::has_element(#fields, #element)), &self.lacks(element));
    }

    fn field(&mut self, field: &Field, is_sliced: bool) {
        let Field { element, item, min, .. } = field;
        let (fields, span, about) = (self.fields.clone(), field.name.span(), quote!(<#item as __rt::Item>::ABOUT));
        let place = format!("`{}` of `{}`", element.value, self.base_name);
        self.element(element, span);
        let allowed = if field.wrapper == Wrapper::Slice { quote!(can_carry) } else { quote!(allows_type) };
        self.add(
            span,
            quote!(__rt::verify::#allowed(#fields, #element, #about)),
            &format!("{place} does not allow the type of this field"),
        );
        let (min, max) = (if is_sliced { quote!(None) } else { quote!(Some(#min)) }, bound(field.max));
        let looser = format!("the cardinality of this field is looser than that of {place}");
        self.add(span, quote!(__rt::verify::within_bounds(#fields, #element, #min, #max)), &looser);
        if !field.slice.is_empty() {
            self.add(
                span,
                quote!(__rt::verify::is_list(#fields, #element)),
                &format!("{place} is no list, so it has no slices"),
            );
        }
        for literal in field.own_rules().iter().filter_map(Rule::literal) {
            self.add(
                literal.span,
                quote!(__rt::verify::fits_field(#about, #literal)),
                &invalid(literal, &field.label()),
            );
        }
    }
}
