//! The `#[fhir(...)]` attributes.

use fhir_rules::form::Departure;
use fhir_rules::model::{Argument, Syntax};
use fhir_rules::naming::element_of_field;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};
use syn::Attribute;

use super::scope::Scope;
use super::syntax::{self, ident};
use crate::model::{Field, Fixed, Head, Key, Rule, Slicing, Struct, Test};

/// Text with quotes or backslashes reads better as a raw string.
pub(super) fn text(text: &str) -> TokenStream {
    let is_plain = text.chars().all(|c| c.is_ascii_graphic() || c == ' ') && !text.contains("\"#");
    let raw = (is_plain && text.contains(['"', '\\'])).then(|| format!("r#\"{text}\"#").parse().ok()).flatten();
    raw.unwrap_or_else(|| quote!(#text))
}

fn number(number: usize) -> Literal {
    Literal::usize_unsuffixed(number)
}

/// rustc counts each `#[fhir]` of a type, and then each of one field, towards its recursion limit of 128.
const MAX_ATTRIBUTES: usize = 32;

/// The short items share one attribute. Each long one has its own, unless they are too many for that.
pub(super) fn attributes(short: Vec<TokenStream>, long: impl IntoIterator<Item = TokenStream>) -> Vec<Attribute> {
    let join = |mut all: TokenStream, item| {
        all.extend([quote!(,), item]);
        all
    };
    let mut long = Vec::from_iter(long);
    if long.len() > MAX_ATTRIBUTES {
        long = Vec::from_iter(long.into_iter().reduce(join));
    }
    short.into_iter().reduce(join).into_iter().chain(long).map(syntax::fhir).collect()
}

pub(super) fn flags<const N: usize>(flags: [(&str, bool); N]) -> impl Iterator<Item = TokenStream> {
    flags.into_iter().filter(|(_, is_on)| *is_on).map(|(name, _)| ident(name)).map(|name| quote!(#name))
}

pub(super) fn list(name: &str, items: &[String]) -> Option<TokenStream> {
    let name = ident(name);
    (!items.is_empty()).then(|| quote!(#name(#(#items),*)))
}

impl Scope<'_> {
    pub(super) fn struct_attributes(&self, structure: &Struct) -> Vec<Attribute> {
        let (mut short, mut long) = (Vec::new(), Vec::new());
        let mut inherited = &[][..];
        match &structure.head {
            Head::Base { path, ancestors, resource_types } => {
                short.extend([quote!(path = #path)].into_iter().chain(list("is", ancestors)));
                let release = self.module.version.to_string();
                short.push(quote!(release = #release));
                long.extend(list("resource_types", resource_types));
                if self.module.is_core && path == "Coding" {
                    let file = super::catalog::CODE_SYSTEMS;
                    long.push(quote!(code_systems = #file));
                }
                let is_domain_resource = ancestors.iter().any(|ancestor| ancestor == "DomainResource");
                if is_domain_resource && self.module.inherited.iter().all(|rule| structure.rules.contains(rule)) {
                    let release = self.release();
                    long.push(quote!(inherits = #release::domain_resource::Invariants));
                    inherited = &self.module.inherited;
                }
            }
            Head::Profile { base, .. } => {
                let base = self.path_of(base);
                short.push(quote!(base = #base));
            }
        }
        short.extend(flags([("generated", true), ("simple", structure.simple), ("modifier", structure.modifier)]));
        match &structure.wrapped {
            Some(field) => short.push(quote!(wraps = #field)),
            None => short.extend(flags([("wraps", structure.wraps())])),
        }
        long.extend(
            structure
                .url
                .iter()
                .map(|url| quote!(url = #url))
                .chain(structure.version.iter().map(|version| quote!(version = #version))),
        );
        long.extend(structure.fixed.iter().map(fixed).chain(list("absent", &structure.absent)));
        long.extend(form(&structure.form));
        long.extend(structure.slicings.iter().map(|slicing| self.slicing(slicing)));
        long.extend(structure.rules.iter().filter(|rule| !inherited.contains(rule)).map(|rule| self.rule(rule)));
        let must_support = structure.must_support.iter().filter_map(|marked| marked.path.clone());
        long.extend(list("must_support", &Vec::from_iter(must_support)));
        attributes(short, long)
    }

    pub(super) fn field_attributes(&self, field: &Field) -> Vec<Attribute> {
        let (mut short, element) = (Vec::new(), &field.element);
        match field.slice.as_ref().map(|slice| format!("{element}:{slice}")) {
            Some(slice) => short.push(quote!(slice = #slice)),
            None if *element == element_of_field(&field.name) => {}
            None => short.push(quote!(element = #element)),
        }
        if let Some(carrier) = &field.carrier {
            let (key, value) = (ident(&carrier.key.key), text(&carrier.key.value));
            short.push(if carrier.key.exact { quote!(#key = #value) } else { fixed(&carrier.key) });
            short.extend(list("absent", &carrier.absent));
        }
        short.extend(flags([
            ("choice", field.is_choice),
            ("attribute", field.is_attribute),
            ("default", field.has_default && field.initial.is_none()),
        ]));
        short.extend(field.initial.iter().map(|initial| assigned("default", &text(initial))));
        short.extend(field.is_lenient.then(|| number(field.min)).map(|min| quote!(min = #min)));
        short.extend(field.takes.iter().map(|value| self.type_of(value)).map(|value| quote!(takes = #value)));
        let on_value = field
            .carrier
            .iter()
            .flat_map(|carrier| &carrier.value_rules)
            .map(|rule| self.rule(rule))
            .map(|rule| quote!(value(#rule)));
        let long = field
            .tests
            .iter()
            .map(|test| self.test(test))
            .chain(field.rules.iter().map(|rule| self.rule(rule)))
            .chain(on_value)
            .chain(form(&field.form));
        attributes(short, long)
    }

    fn slicing(&self, slicing: &Slicing) -> TokenStream {
        let target =
            slicing.slice.as_ref().map_or(slicing.element.clone(), |slice| format!("{}:{slice}", slicing.element));
        let min = (slicing.min > 0).then(|| number(slicing.min)).map(|min| quote!(min = #min));
        let max = slicing.max.map(number).map(|max| quote!(max = #max));
        let flags =
            flags([("closed", slicing.closed), ("ordered", slicing.ordered), ("open_at_end", slicing.open_at_end)]);
        let options = min.into_iter().chain(max).chain(flags).chain(slicing.tests.iter().map(|test| self.test(test)));
        quote!(slicing(#target #(, #options)*))
    }

    fn types(&self, name: &str, keys: &[Key]) -> Option<TokenStream> {
        let (name, types) = (ident(name), keys.iter().map(|key| self.path_of(key)));
        (!keys.is_empty()).then(|| quote!(#name(#(#types),*)))
    }

    fn test(&self, test: &Test) -> TokenStream {
        let (path, condition) = match test {
            Test::Has(path, value) => (path, assigned("has", &text(value))),
            Test::InSet(path, codes) => (path, assigned("in_set", &self.path_of(codes))),
            Test::Exists(path, wanted) => (path, quote!(exists = #wanted)),
            Test::Type(path, types) => (path, quote!(types(#(#types),*))),
            Test::Profile(path, profiles) => (path, self.types("profiles", profiles).unwrap_or_default()),
            Test::Conforms => return quote!(when(conforms)),
            Test::Position => return quote!(when(position)),
            Test::Unknown => return quote!(when(unknown)),
        };
        if path == "$this" { quote!(when(#condition)) } else { quote!(when(path = #path, #condition)) }
    }

    pub(super) fn rule(&self, rule: &Rule) -> TokenStream {
        match rule.syntax() {
            Syntax::Invariant(invariant) => {
                let (key, expression) = (&invariant.key, text(&invariant.expression));
                let human = invariant.human.iter().map(|human| assigned("human", &text(human)));
                let uses = self
                    .types("value_sets", &invariant.value_sets)
                    .into_iter()
                    .chain(self.types("profiles", &invariant.profiles));
                let options = flags([("warning", invariant.warning)]).chain(human).chain(uses);
                quote!(invariant(key = #key, expression = #expression #(, #options)*))
            }
            Syntax::Simple { attribute, argument, .. } => match argument {
                Argument::None => ident(attribute).into_token_stream(),
                Argument::Number(count) => assigned(attribute, &number(*count).into_token_stream()),
                Argument::Text(value) => assigned(attribute, &text(value)),
                Argument::Texts(texts) => {
                    let name = ident(attribute);
                    quote!(#name(#(#texts),*))
                }
                Argument::Codes(codes) => assigned(attribute, &self.path_of(codes)),
                Argument::Profiles(profiles) => self.types(attribute, profiles).unwrap_or_default(),
            },
            Syntax::External(binding) => {
                let (value_set, system) = (&binding.value_set, binding.system.iter());
                let max = flags([("max", binding.max)]);
                quote!(external(value_set = #value_set #(, system = #system)* #(, #max)*))
            }
            Syntax::Context(kind, expression) => {
                let context = assigned(kind.name(), &text(expression));
                quote!(context(#context))
            }
            Syntax::Child(child, rules) => {
                let (name, rules) = (&child.name, rules.iter().map(|rule| self.rule(rule)));
                let min = (child.min > 0).then(|| number(child.min)).map(|min| quote!(min = #min));
                let max = child.max.map(number).map(|max| quote!(max = #max));
                let options = min.into_iter().chain(max).chain(rules);
                quote!(child(#name #(, #options)*))
            }
            Syntax::On(type_name, rules) => {
                let rules = rules.iter().map(|rule| self.rule(rule));
                quote!(on(#type_name #(, #rules)*))
            }
        }
    }
}

pub(super) fn assigned(name: &str, value: &TokenStream) -> TokenStream {
    let name = ident(name);
    quote!(#name = #value)
}

fn form(form: &[Departure<String>]) -> Option<TokenStream> {
    let items = form.iter().map(|Departure { aspect, value }| match ident(aspect.name()) {
        flag if value.is_empty() => quote!(#flag),
        _ => assigned(aspect.name(), &text(value)),
    });
    (!form.is_empty()).then(|| quote!(form(#(#items),*)))
}

fn fixed(fixed: &Fixed) -> TokenStream {
    let (kind, value, key) = (ident(if fixed.exact { "fixed" } else { "pattern" }), text(&fixed.value), &fixed.key);
    let key = syn::parse_str::<syn::Ident>(key).map_or(quote!(#key), |key| quote!(#key));
    quote!(#kind(#key = #value))
}
