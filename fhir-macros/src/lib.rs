//! The derive and the literal macros of `fhir-profiles`. Use them through that crate.

mod check;
mod expand;
mod json;
mod literal;
mod manual;
mod model;
mod signature;

use fhir_rules::lexical::Kind;
use fhir_rules::systems;
use proc_macro::TokenStream;

/// Makes a struct a FHIR type with a builder, a parser and a writer, or an enum a choice or a set of codes.
///
/// It also implements `Clone`, `Debug`, `PartialEq`, `Serialize` and `Deserialize`. The manual's page on profiles by hand
/// lists the `#[fhir(...)]` attributes.
#[proc_macro_derive(Profile, attributes(fhir))]
pub fn derive_profile(input: TokenStream) -> TokenStream {
    let input = syn::parse_macro_input!(input as syn::DeriveInput);
    expand::derive(&input).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Makes an enum of profiles a FHIR type, which parses into the variant that a resource claims or fits.
///
/// Each variant holds a profile or a resource, in a `Box` or not. A resource goes to the first variant that its
/// `meta.profile` names, and it is an error if it breaks that profile. If it names none, it goes to the first variant
/// whose rules it meets, so put narrow profiles first and a base type last.
///
/// It also implements `Clone`, `Debug`, `PartialEq`, `Serialize`, `Deserialize`, and `From` for each variant.
#[proc_macro_derive(OneOf)]
pub fn derive_one_of(input: TokenStream) -> TokenStream {
    let input = syn::parse_macro_input!(input as syn::DeriveInput);
    expand::derive_one_of(&input).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Makes a unit struct the marker of an operation.
#[proc_macro_derive(Operation, attributes(fhir))]
pub fn derive_operation(input: TokenStream) -> TokenStream {
    let input = syn::parse_macro_input!(input as syn::DeriveInput);
    expand::operation::expand(&input).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// A `date`, checked at compile time: `date!("2024-02-29")`.
#[proc_macro]
pub fn date(input: TokenStream) -> TokenStream {
    literal::expand(input, Kind::Date, "Date")
}

/// A `dateTime`, checked at compile time: `date_time!("2024-05-31T10:00:00+02:00")`.
#[proc_macro]
pub fn date_time(input: TokenStream) -> TokenStream {
    literal::expand(input, Kind::DateTime, "DateTime")
}

/// An `instant`, checked at compile time: `instant!("2024-05-31T10:00:00.250Z")`.
#[proc_macro]
pub fn instant(input: TokenStream) -> TokenStream {
    literal::expand(input, Kind::Instant, "Instant")
}

/// A `time`, checked at compile time: `time!("10:00:00")`.
#[proc_macro]
pub fn time(input: TokenStream) -> TokenStream {
    literal::expand(input, Kind::Time, "Time")
}

/// A `decimal` that keeps its digits, checked at compile time: `decimal!(1.50)`.
#[proc_macro]
pub fn decimal(input: TokenStream) -> TokenStream {
    literal::expand(input, Kind::Decimal, "Decimal")
}

/// A unit of UCUM as a `&'static str`, checked at compile time: `Quantity::ucum(120, ucum!("mm[Hg]"))`.
#[proc_macro]
pub fn ucum(input: TokenStream) -> TokenStream {
    literal::code(input, systems::is_unit, "a unit of UCUM, such as mm[Hg] or mg/dL")
}

/// A language tag of BCP 47 as a `&'static str`, checked at compile time: `language!("de-CH")`.
#[proc_macro]
pub fn language(input: TokenStream) -> TokenStream {
    literal::code(input, systems::is_language_tag, "a language tag of BCP 47, such as en or de-CH")
}

/// A media type as a `&'static str`, whose form is checked at compile time: `media_type!("application/pdf")`.
#[proc_macro]
pub fn media_type(input: TokenStream) -> TokenStream {
    literal::code(input, systems::is_media_type, "a media type, such as application/pdf")
}

/// A `fhirpath::Expression`, checked at compile time and parsed once, on first use: `fhirpath!("name.given")`.
///
/// Variables of your own follow the text: `fhirpath!("name.where(use = %use)", %use)`. The check covers syntax,
/// functions, variables and patterns, but not the names of elements.
#[proc_macro]
pub fn fhirpath(input: TokenStream) -> TokenStream {
    literal::fhirpath(input)
}

/// For `fhir-profiles` itself: a page of its manual.
#[doc(hidden)]
#[proc_macro]
pub fn manual_page(input: TokenStream) -> TokenStream {
    manual::page(&syn::parse_macro_input!(input)).unwrap_or_else(syn::Error::into_compile_error).into()
}
