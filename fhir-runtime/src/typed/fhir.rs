//! The methods that every resource, data type and profile has.

use std::io;

use super::parse::Document;
use super::validate::validate;
use crate::check::Lent;
use crate::format::json;
use crate::issue::{Error, Options, ParseOptions, Parsed, Validation};
use crate::table::{Item, Node};

/// A resource, data type, profile or extension. The derive implements it, and nothing else can.
pub trait Fhir: Item + Clone + std::fmt::Debug + PartialEq {
    /// Parses FHIR JSON and checks every rule of the type.
    fn from_json(json: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::from_json_with(json, &ParseOptions::new()).map(|parsed| parsed.value)
    }

    /// Parses FHIR JSON with other options than the defaults.
    fn from_json_with(json: impl AsRef<[u8]>, options: &ParseOptions) -> Result<Parsed<Self>, Error> {
        parse_as(json.as_ref(), json::read, options)
    }

    /// Reads FHIR JSON to its end, and parses it. An invalid value is an error of kind `InvalidData` around an
    /// [`Error`].
    fn read_json(reader: impl io::Read) -> io::Result<Self> {
        let mut bytes = Vec::new();
        // One byte more than the limit shows that the input is too long.
        io::Read::read_to_end(&mut reader.take(Options::new().max_size as u64 + 1), &mut bytes)?;
        Self::from_json(bytes).map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error))
    }

    /// Compact FHIR JSON.
    fn to_json(&self) -> String {
        json::to_string(self.node())
    }

    /// FHIR JSON, indented by two spaces.
    fn to_json_pretty(&self) -> String {
        json::pretty(&self.to_json())
    }

    /// Writes compact FHIR JSON.
    fn write_json(&self, mut writer: impl io::Write) -> io::Result<()> {
        writer.write_all(self.to_json().as_bytes())
    }

    /// Parses FHIR XML and checks every rule of the type.
    ///
    /// XML cannot be read without definitions, so a resource whose type is not compiled in is an error.
    #[cfg(feature = "xml")]
    fn from_xml(xml: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::from_xml_with(xml, &ParseOptions::new()).map(|parsed| parsed.value)
    }

    /// Parses FHIR XML with other options than the defaults.
    #[cfg(feature = "xml")]
    fn from_xml_with(xml: impl AsRef<[u8]>, options: &ParseOptions) -> Result<Parsed<Self>, Error> {
        parse_as(xml.as_ref(), crate::format::xml::read, options)
    }

    /// Compact FHIR XML, with no XML declaration. The root element has the name of the base type.
    ///
    /// The result is always well formed. A character that XML cannot hold becomes U+FFFD, and a narrative that is not
    /// one well-formed `div` is written as text. The elements of an `OtherResource` keep the
    /// order of its JSON.
    #[cfg(feature = "xml")]
    fn to_xml(&self) -> String {
        crate::format::xml::to_string(self.node())
    }

    /// The value of its first `identifier` of this system that has one. On a profile it looks in the slices too.
    fn identifier_value(&self, system: &str) -> Option<&str> {
        identifier_value(self.node(), system)
    }

    /// Checks every rule again, and gives warnings too.
    ///
    /// Fields are public, so assignment can break a rule that the type cannot hold.
    fn validate(&self) -> Validation {
        self.validate_with(&Options::new())
    }

    /// Validates with other options than the defaults, such as [`Options::thorough`] and [`Options::waive`].
    fn validate_with(&self, options: &Options) -> Validation {
        validate(self.node(), Self::kind(), options, Lent::NOTHING)
    }
}

fn identifier_value<'a>(holder: Node<'a>, system: &str) -> Option<&'a str> {
    let mut of_system = holder.child("identifier").filter(|identifier| identifier.text_of("system") == Some(system));
    of_system.find_map(|identifier| identifier.text_of("value"))
}

pub(crate) fn parse_as<T: Item>(
    input: &[u8],
    format: crate::format::Format,
    options: &ParseOptions,
) -> Result<Parsed<T>, Error> {
    parse_document(&Document::new(input, format, options))
}

pub(super) fn parse_document<T: Item>(document: &Document<'_>) -> Result<Parsed<T>, Error> {
    let mut value = T::blank(0);
    let warnings = document.parse(&mut value, T::kind())?;
    Ok(Parsed { value, warnings })
}
