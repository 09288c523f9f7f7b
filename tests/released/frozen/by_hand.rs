//! Types written by hand, with every attribute of the first release.
#![allow(missing_docs, clippy::duplicated_attributes)]

use fhir_profiles::{List, Operation, Profile, Rest, Slice, r4};

#[derive(Profile)]
#[fhir(value_set = "urn:set:rooms", system = "urn:rooms", ignore_case("urn:outside"))]
pub enum Room {
    #[fhir(code = "hall", display = "Hall")]
    Hall,
    #[fhir(code = "stage", is_a(Hall))]
    Stage,
    #[fhir(code = "yard", system = "urn:outside")]
    Yard,
}

#[derive(Profile)]
pub enum Seats {
    Integer(r4::Integer),
    Coding(Box<r4::Coding>),
}

#[derive(Profile)]
#[fhir(base = r4::Parameters, url = "urn:profile:booking", version = "2", fixed(language = "en"))]
#[fhir(absent("implicitRules"), slicing("parameter", min = 2, max = 12, closed))]
#[fhir(slicing("parameter:price", when(path = "name", has = "price"), max = 0))]
#[fhir(invariant(key = "bkg-1", expression = "id.empty() or id != 'void'", human = "It is not void"))]
#[fhir(invariant(key = "bkg-2", expression = "id.exists()", warning))]
pub struct Booking {
    pub id: Option<r4::Id>,
    #[fhir(slice = "parameter:host", name = "host", absent("part"), min = 1, max = 1)]
    #[fhir(value(min_length = 2, max_length = 8, regex = "[A-Z][a-z]+", must_have_value))]
    pub host: Slice<r4::FhirString>,
    #[fhir(slice = "parameter:room", pattern(name = "room"))]
    pub rooms: List<Slice<r4::Coded<Room>>, 1, 2>,
    #[fhir(slice = "parameter:seats", name = "seats")]
    #[fhir(value(on("integer", min_value = 1, max_value = 300), on("Coding", binding = Room)))]
    pub seats: Option<Slice<Seats>>,
    #[fhir(slice = "parameter:paid", name = "paid", value(fixed = true))]
    pub paid: Slice<r4::Boolean>,
    #[fhir(slice = "parameter:plan", name = "plan", value(targets("Binary"), target_profiles(Plan)))]
    pub plan: Option<Slice<r4::Reference>>,
    #[fhir(slice = "parameter:purpose", name = "purpose")]
    pub purpose: Option<Slice<Purpose>>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Binary, url = "urn:profile:plan", pattern(contentType = "text/plain"))]
pub struct Plan {
    #[fhir(targets("Binary"), target_profiles(Plan))]
    pub security_context: Option<r4::Reference>,
    #[fhir(value_alternatives("urn:extension:hint"))]
    pub data: r4::Base64Binary,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::CodeableConcept, binding = Room, slicing("coding", ordered, open_at_end))]
#[fhir(invariant(key = "pur-1", expression = "coding.first().memberOf('urn:set:rooms')", value_sets(Room)))]
pub struct Purpose {
    #[fhir(slice = "extension:hint", takes = r4::FhirString)]
    pub hint: Option<Hint>,
    #[fhir(slice = "coding:room", when(in_set = Room), binding = Room)]
    pub room: r4::Coding,
    #[fhir(slice = "coding:kind", when(path = "system", has = "urn:kinds"), when(path = "code", exists = true), default)]
    pub kind: Kind,
    pub coding: Vec<r4::Coding>,
    #[fhir(element = "text", profiles(Plain))]
    pub words: Option<r4::FhirString>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Coding, fixed(system = "urn:kinds"))]
pub struct Kind {
    #[fhir(pattern = "event")]
    pub code: r4::Code,
    #[fhir(fixed = "Event")]
    pub display: Option<r4::FhirString>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Element, url = "urn:profile:plain", absent("extension"))]
pub struct Plain {
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Extension, url = "urn:extension:hint", simple)]
pub struct Hint {
    #[fhir(min_length = 1, max_length = 10, regex = "[a-z ]+", must_have_value)]
    pub value: r4::FhirString,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Extension, url = "urn:extension:moved", modifier)]
pub struct Moved {
    #[fhir(slice = "extension:days", url = "days", value(min_value = -7, max_value = 7))]
    pub days: Slice<r4::Integer>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Bundle, url = "urn:profile:diary")]
#[fhir(invariant(key = "dia-1", expression = "entry.resource.ofType(Binary).all(conformsTo('urn:profile:plan'))", profiles(Plan)))]
pub struct Diary {
    pub r#type: r4::Coded<r4::codes::BundleType>,
    pub meta: Option<Labels>,
    #[fhir(slice = "link:first", when(position))]
    pub first: Option<r4::bundle::Link>,
    #[fhir(slice = "entry:booking", when(path = "resource", profiles(Booking)))]
    pub bookings: Vec<r4::bundle::Entry>,
    #[fhir(slice = "entry:plan", when(path = "resource", types("Binary")))]
    pub plans: Vec<r4::bundle::Entry>,
    rest: Rest,
}

#[derive(Profile)]
#[fhir(base = r4::Meta)]
pub struct Labels {
    #[fhir(slice = "security:unclear", when(unknown))]
    pub unclear: Vec<r4::Coding>,
    #[fhir(slice = "tag:kind", when(conforms))]
    pub kind: Option<Kind>,
    rest: Rest,
}

/// A type of its own, and no profile of one.
#[derive(Profile)]
#[fhir(path = "Pointer", is("Element"), resource_types("Binary"), generated)]
pub struct Pointer {
    #[fhir(attribute)]
    pub id: Option<r4::FhirString>,
    #[fhir(choice, on("integer", min_value = 0))]
    pub seats: Option<Seats>,
    #[fhir(min_value = 1.5, max_value = 2.5, invariant(key = "poi-1", expression = "$this != 2"))]
    pub height: Option<r4::Decimal>,
}

#[derive(Clone, Copy, Debug, Operation)]
#[fhir(url = "urn:operation:book", code = "book", input = Booking, output = Booking, resources("Binary"))]
#[fhir(system, on_type, instance, affects_state, scope("plan", system, on_type, instance))]
pub struct Book;

#[derive(Clone, Copy, Debug, Operation)]
#[fhir(url = "urn:operation:booked", code = "booked", input = Booking, output = Booking, system, query)]
pub struct Booked;
