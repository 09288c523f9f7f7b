//! Profiles written by hand, which between them use every kind of attribute.
#![allow(missing_docs, clippy::duplicated_attributes)]

use fhir_profiles::{List, Profile, Rest, Slice, r4};

/// What the generator makes of the files in `exported`.
pub mod generated {
    include!(concat!(env!("OUT_DIR"), "/fhir/mod.rs"));
}

#[derive(Profile)]
#[fhir(base = r4::Parameters, url = "http://acme.example/Order", version = "1.0.0")]
#[fhir(fixed(language = "en"), absent("implicitRules"))]
#[fhir(invariant(key = "ord-1", expression = "id.where($this = 'void').empty()", human = "A void order is not sent"))]
#[fhir(invariant(key = "ord-2", expression = "id.exists()", warning))]
#[fhir(slicing("parameter", max = 9))]
#[fhir(slicing("parameter:note", when(path = "name", has = "note"), max = 2))]
#[fhir(slicing("parameter:secret", when(path = "name", has = "secret"), max = 0))]
pub struct Order {
    #[fhir(slice = "parameter:sku", name = "sku", absent("modifierExtension"))]
    #[fhir(value(min_length = 3, max_length = 5, regex = "[A-Z0-9]+", must_have_value))]
    pub sku: Slice<r4::FhirString>,
    #[fhir(slice = "parameter:count", name = "count", value(min_value = 1, max_value = 99))]
    #[fhir(value(value_alternatives("http://acme.example/Reason")))]
    pub count: Option<Slice<r4::Integer>>,
    #[fhir(slice = "parameter:size", name = "size")]
    pub sizes: List<Slice<r4::Coded<Size>>, 0, 2>,
    #[fhir(slice = "parameter:agreed", name = "agreed", value(fixed = true))]
    pub agreed: Slice<r4::Boolean>,
    #[fhir(slice = "parameter:amount", name = "amount")]
    #[fhir(value(on("Quantity", pattern = r#"{"system":"urn:unit"}"#), on("Coding", binding = Size)))]
    pub amount: Option<Slice<Amount>>,
    #[fhir(slice = "parameter:proof", name = "proof", value(targets("Binary", "Bundle"), target_profiles(Receipt)))]
    pub proof: Option<Slice<r4::Reference>>,
    #[fhir(slice = "parameter:receipt", name = "receipt")]
    pub receipt: Option<Slice<Receipt>>,
    #[fhir(slice = "parameter:goods", name = "goods")]
    pub goods: Option<Slice<Goods>>,
    #[fhir(slice = "parameter:delivery")]
    pub delivery: Option<Delivery>,
    #[fhir(slice = "parameter:note/dated", when(path = "value", types("date")))]
    pub dated_note: Option<r4::parameters::Parameter>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(value_set = "http://acme.example/ValueSet/sizes", system = "urn:size")]
pub enum Size {
    #[fhir(code = "s")]
    Small,
    #[fhir(code = "l")]
    Large,
}

#[derive(Profile)]
pub enum Amount {
    Coding(Box<r4::Coding>),
    Quantity(Box<r4::Quantity>),
}

#[derive(Profile)]
#[fhir(base = r4::Binary, url = "http://acme.example/Receipt", pattern(contentType = "text/plain"))]
pub struct Receipt {
    pub data: r4::Base64Binary,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::CodeableConcept, slicing("coding", ordered, open_at_end))]
pub struct Goods {
    #[fhir(slice = "extension:reason", takes = r4::FhirString)]
    pub reason: Option<Reason>,
    #[fhir(slice = "coding:listed", when(path = "system", has = "urn:goods"), when(path = "version", exists = true))]
    pub listed: r4::Coding,
    #[fhir(slice = "coding:draft", when(path = "system", has = "urn:goods"), when(path = "version", exists = false))]
    pub draft: Option<r4::Coding>,
    pub coding: Vec<r4::Coding>,
    #[fhir(element = "text", profiles(Unexplained))]
    pub words: Option<r4::FhirString>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Element, absent("extension"))]
pub struct Unexplained {
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Extension, url = "http://acme.example/Reason", simple)]
pub struct Reason {
    #[fhir(max_length = 10)]
    pub value: r4::FhirString,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::parameters::Parameter, fixed(name = "delivery"), slicing("part", closed))]
pub struct Delivery {
    #[fhir(slice = "part:day", when(path = "value", exists = true), when(path = "name", has = "day"))]
    pub days: List<Day, 1>,
    #[fhir(slice = "part:tags", name = "tags")]
    pub tags: Option<Slice<Tags>>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::parameters::Parameter)]
pub struct Day {
    #[fhir(min_value = "2020-01-01", invariant(key = "day-1", expression = "toString().length() = 10"))]
    pub value: Option<r4::Date>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Meta)]
pub struct Tags {
    #[fhir(slice = "security:size", when(in_set = Size))]
    pub size: Option<r4::Coding>,
    /// Its type has no `when`, so the value that it requires decides.
    #[fhir(slice = "tag:rush")]
    pub rush: Option<Rush>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Coding)]
pub struct Rush {
    #[fhir(pattern = "rush")]
    pub code: r4::Code,
    pub display: r4::FhirString,
    rest: Rest,
}
