//! The marker type of an operation.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{DeriveInput, Error, Result, Type};

use crate::model::{Item, Text};

/// Each level's attribute and its variant of `Level`.
const LEVELS: [(&str, &str); 3] = [("system", "System"), ("on_type", "Type"), ("instance", "Instance")];
const FLAGS: [&str; 5] = ["system", "on_type", "instance", "affects_state", "query"];
const ABSTRACT_RESOURCES: [&str; 4] = ["Resource", "DomainResource", "CanonicalResource", "MetadataResource"];

pub fn expand(input: &DeriveInput) -> Result<TokenStream> {
    let (name, items) = (&input.ident, Item::all(&input.attrs)?);
    let (mut flags, mut resources, mut scopes) = (Vec::new(), Vec::<Text>::new(), Vec::new());
    for item in &items {
        match item.name() {
            "url" | "code" | "input" | "output" => {}
            "resources" => resources.extend(item.list()?),
            "scope" => scopes.push(scope(item)?),
            flag if FLAGS.contains(&flag) && item.flag()? => flags.push(flag),
            _ => return Err(item.unknown("an operation")),
        }
    }
    let item = |key: &str| {
        let missing = || Error::new(name.span(), format_args!("an operation needs `{key} = ...`"));
        items.iter().find(|item| item.name() == key).ok_or_else(missing)
    };
    let (url, code): (Text, Text) = (item("url")?.value()?, item("code")?.value()?);
    let (input, output): (Type, Type) = (item("input")?.value()?, item("output")?.value()?);
    let [system, on_type, instance, affects_state, is_query] = FLAGS.map(|flag| flags.contains(&flag));
    let levels = flags.iter().filter_map(|flag| level(flag));
    let on_any =
        resources.is_empty() || resources.iter().any(|resource| ABSTRACT_RESOURCES.contains(&&*resource.value));
    let has_one_type = !on_any && resources.len() == 1;
    let markers = [
        ("OnSystem", system),
        ("OnType", on_type),
        ("OnInstance", instance),
        ("ImpliesType", has_one_type || !on_type),
        ("ImpliesInstanceType", has_one_type || !instance),
        ("Safe", !affects_state),
    ];
    let markers = markers.into_iter().filter(|(_, holds)| *holds).map(|(marker, _)| format_ident!("{marker}"));
    Ok(quote! {
        impl ::fhir_profiles::Operation for #name {
            type Input = #input;
            type Output = #output;
            type Parameters = <#input as ::fhir_profiles::Profile>::Base;
            type Outcome = <Self::Parameters as ::fhir_profiles::__private::Envelope>::Outcome;
            const URL: &'static str = #url;
            const CODE: &'static str = #code;
            const LEVELS: &'static [::fhir_profiles::Level] = &[#(#levels),*];
            const RESOURCES: &'static [&'static str] = &[#(#resources),*];
            const AFFECTS_STATE: bool = #affects_state;
            const IS_QUERY: bool = #is_query;
            const ON_ANY_RESOURCE: bool = #on_any;
            const SCOPES: &'static [(&'static str, &'static [::fhir_profiles::Level])] = &[#(#scopes),*];
        }
        // A list of the other operations that allow a call would only bury the error.
        #(#[diagnostic::do_not_recommend] impl ::fhir_profiles::level::#markers for #name {})*
    })
}

fn level(attribute: &str) -> Option<TokenStream> {
    let variant = format_ident!("{}", LEVELS.iter().find(|(name, _)| *name == attribute)?.1);
    Some(quote!(::fhir_profiles::Level::#variant))
}

/// `scope("url", on_type)`: an input, and the levels that take it.
fn scope(item: &Item) -> Result<TokenStream> {
    let parts: Vec<Item> = item.list()?;
    let Some((parameter, levels @ [_, ..])) = parts.split_first() else {
        return Err(item.error("expected a parameter's name and its levels, as in `scope(\"url\", on_type)`"));
    };
    let known =
        |part: &Item| level(part.name()).ok_or_else(|| part.error("expected `system`, `on_type` or `instance`"));
    let (parameter, levels) = (&parameter.key, levels.iter().map(known).collect::<Result<Vec<_>>>()?);
    Ok(quote!((#parameter, &[#(#levels),*])))
}
