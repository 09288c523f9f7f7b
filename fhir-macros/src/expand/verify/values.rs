//! Assertions on literals, rules and discriminator paths. A `spot` is an expression for the place that they are about.

use fhir_rules::discriminator::{self, Step};
use proc_macro2::{Span, TokenStream};
use quote::quote;

use super::Assertions;
use crate::json::{self, Json};
use crate::model::{Rule, Test, Text};

impl Assertions {
    pub(super) fn literal(&mut self, spot: &TokenStream, literal: &Text, name: &str) {
        let (span, text) = (literal.span, &literal.value);
        self.add(span, quote!(#spot.takes_literal(#text)), &format!("`{text}` is not a valid value for `{name}`"));
        match text.starts_with('{').then(|| json::parse(text)) {
            Some(Ok(Json::Object(members))) => self.members(spot, &members, name, span),
            Some(Err(cause)) => {
                self.add(
                    span,
                    quote!(#spot.may_be_primitive()),
                    &format!("the value for `{name}` is not valid JSON: {cause}"),
                );
            }
            _ => {}
        }
    }

    fn members(&mut self, holder: &TokenStream, members: &[(String, Json)], name: &str, span: Span) {
        for (key, value) in members {
            self.add(span, quote!(#holder.has_key(#key)), &format!("`{name}` has no element `{key}`"));
            let (spot, name) = (quote!(#holder.child(#key)), format!("{name}.{key}"));
            let (items, is_list) =
                if let Json::List(items) = value { (&items[..], true) } else { (std::slice::from_ref(value), false) };
            let advice = if is_list { "is no list" } else { "is a list, so its value needs `[...]`" };
            self.add(span, quote!(#spot.may_be_list(#is_list)), &format!("`{name}` {advice}"));
            for item in items {
                let (spelling, text, shown) = match item {
                    Json::Null if is_list => continue,
                    Json::Null | Json::List(_) => {
                        self.add(span, quote!(false), &format!("`{name}` can be neither null nor a list of lists"));
                        continue;
                    }
                    Json::Bare(text) => (quote!(Bare), &text[..], format!("`{text}`")),
                    Json::String(text) => (quote!(String), &text[..], format!("`{text:?}`")),
                    Json::Object(members) => {
                        self.members(&spot, members, &name, span);
                        (quote!(Object), "", "an object".to_owned())
                    }
                };
                let message = format!("{shown} is not a valid value for `{name}`");
                self.add(span, quote!(#spot.takes(__rt::verify::Spelling::#spelling, #text)), &message);
            }
        }
    }

    pub(super) fn rules(&mut self, spot: &TokenStream, rules: &[Rule], name: &str, span: Span) {
        for rule in rules {
            let (class, needs) = match rule {
                Rule::Fixed(value) | Rule::Pattern(value) => {
                    let message = format!("`{name}` is a choice, so a value goes into `on(\"Type\", ...)`");
                    self.add(value.span, quote!(!#spot.is_choice()), &message);
                    self.literal(spot, value, name);
                    continue;
                }
                Rule::On(of_type, rules) => {
                    self.add(
                        of_type.span,
                        quote!(#spot.allows(#of_type)),
                        &format!("`{name}` takes no `{}`", of_type.value),
                    );
                    self.rules(&quote!(#spot.as_type(#of_type)), rules, name, span);
                    continue;
                }
                Rule::Child(child, rules) => {
                    let element = &child.name;
                    let message = format!("`{name}` has no element `{}`", element.value);
                    self.add(element.span, quote!(#spot.has_element(#element)), &message);
                    self.rules(&quote!(#spot.element(#element)), rules, &element.value, span);
                    continue;
                }
                Rule::Invariant(_)
                | Rule::Profiles(_)
                | Rule::Types(_)
                | Rule::Context(..)
                | Rule::Unchecked(_)
                | Rule::Questionnaire(_)
                | Rule::NarrativeLanguage(_)
                | Rule::NarrativeSource(_) => {
                    continue;
                }
                Rule::Aggregation(_) | Rule::Versioning(_) => (quote!(Reference), "it needs a reference"),
                Rule::MinValue(limit) | Rule::MaxValue(limit) => {
                    let ordered =
                        quote!((if #spot.may_be(__rt::verify::Class::Ordered) { #spot } else { #spot.unknown() }));
                    self.literal(&ordered, limit, name);
                    (quote!(Ordered), "a range needs a number, a date, a time or a quantity")
                }
                Rule::Binding(_) | Rule::External(_) => (quote!(Bindable), "a binding needs a coded type"),
                Rule::Targets(_) | Rule::TargetProfiles(_) => (quote!(Reference), "targets need a reference"),
                Rule::MinLength(_)
                | Rule::MaxLength(_)
                | Rule::Regex(_)
                | Rule::MustHaveValue
                | Rule::NoValue
                | Rule::CanonicalTargets(_)
                | Rule::ValueAlternatives(_) => (quote!(Primitive), "a rule on its text needs a primitive"),
            };
            self.add(
                span,
                quote!(#spot.may_be(__rt::verify::Class::#class)),
                &format!("the type of `{name}` does not fit: {needs}"),
            );
        }
    }

    pub(super) fn tests(&mut self, item: &TokenStream, tests: &[Test]) {
        for (test, path) in tests.iter().filter_map(|test| Some((test, test.path()?))) {
            let mut spot = item.clone();
            for step in discriminator::parse(&path.value).unwrap_or_else(|_| vec![Step::Resolve]) {
                spot = match step {
                    Step::Child(name) => {
                        self.add(
                            path.span,
                            quote!(#spot.has_element(#name)),
                            &format!("the path leads to no element `{name}`"),
                        );
                        quote!(#spot.element(#name))
                    }
                    Step::Extension(_) => quote!(#spot.unknown().as_type("Extension")),
                    Step::OfType(name) => {
                        self.add(path.span, quote!(#spot.allows(#name)), &format!("the path leads to no `{name}`"));
                        quote!(#spot.unknown().as_type(#name))
                    }
                    Step::Resolve => quote!(#spot.unknown()),
                };
            }
            match test {
                Test::Has(_, value) => self.literal(&spot, value, &path.value),
                Test::Type(_, types) => types.iter().for_each(|name| {
                    self.add(name.span, quote!(#spot.allows(#name)), &format!("the path leads to no `{}`", name.value));
                }),
                _ => {}
            }
        }
    }
}
