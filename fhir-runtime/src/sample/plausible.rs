//! What the specification's prose asks of the core's types, and validators check, though no definition states it.
//!
//! All of it is suggestion: a rule of the type wins.

use fhir_rules::lexical::Kind;

use super::demand::Demands;
use super::primitive::{decimal, words};
use super::random::Random;
use super::want;
use super::want::Want;
use crate::table::{Layout, Rule, Test};
use crate::tree::Json;

/// `.test` is reserved, and validators refuse `example.org`.
pub(super) const SERVER: &str = "https://sample.test/fhir";
const CORE: &str = "http://hl7.org/fhir/StructureDefinition";

const UCUM: &str = "http://unitsofmeasure.org";
const LANGUAGES: &str = "urn:ietf:bcp:47";
const MEDIA_TYPES: &str = "urn:ietf:bcp:13";
const CURRENCIES: &str = "urn:iso:std:iso:4217";
const TIME_ZONES: &str = "https://www.iana.org/time-zones";

/// Real codes of the systems that have no list in any package.
fn codes_of(system: &str) -> &'static [&'static str] {
    match system {
        UCUM => &["mg", "kg", "mL", "cm", "mmol/L", "mm[Hg]", "/min", "%"],
        LANGUAGES => &["en", "en-US", "es", "de", "fr"],
        MEDIA_TYPES => &["text/plain", "application/json", "application/pdf"],
        CURRENCIES => &["USD", "EUR", "CHF"],
        TIME_ZONES => &["America/Chicago", "Europe/Zurich"],
        "urn:iso:std:iso:3166" => &["US", "CH", "JP"],
        "http://loinc.org" => &["2339-0", "718-7", "2093-3"],
        "http://snomed.info/sct" => &["38341003", "73211009", "195967001"],
        _ => &[],
    }
}

/// The system that the core binds elements of this name to.
fn system_of(holder: &str, element: &str) -> Option<&'static str> {
    Some(match (holder, element) {
        ("ElementDefinition.mapping", "language") | ("Subscription.channel", "payload") => MEDIA_TYPES,
        ("CapabilityStatement", "format" | "patchFormat") => MEDIA_TYPES,
        (_, "contentType" | "targetFormat" | "sigFormat" | "payloadMimeType" | "mimeType" | "accept") => MEDIA_TYPES,
        (_, "language" | "acceptLanguage" | "communication") => LANGUAGES,
        (_, "currency") => CURRENCIES,
        (_, "timezone") => TIME_ZONES,
        ("DeviceMetric" | "ObservationDefinition.quantitativeDetails", "unit") => UCUM,
        (_, "customaryUnit" | "permittedUnit" | "unitOfMeasure" | "intervalUnit") => UCUM,
        _ => return None,
    })
}

/// Elements that only get the items that a profile names or requires.
pub(super) fn is_never_made_up(element: &str) -> bool {
    matches!(element, "extension" | "modifierExtension" | "contained" | "implicitRules")
}

/// A value for an element, by its name.
pub(super) fn item(holder: &Layout, element: &str, type_name: &str, random: &mut Random) -> Option<Json> {
    let holder = holder.shape.table.path;
    let text = match (element, type_name, system_of(holder, element)) {
        (_, "code", Some(system)) => random.word(codes_of(system)).to_owned(),
        (_, "Coding" | "CodeableConcept", Some(system)) => {
            let coding = want::object(&[("system", system), ("code", random.word(codes_of(system)))]);
            return Some(if type_name == "Coding" { coding } else { Json::Object(vec![("coding".into(), coding)]) });
        }
        ("id" | "linkId", "string", _) => random.token(),
        ("version", "string", _) => format!("{}.{}.0", random.between(1, 9), random.between(0, 9)),
        ("max", "string", _) => "*".to_owned(),
        ("expression" | "path", "string", _) => "id".to_owned(),
        ("name", "string", _) if holder == "Parameters.parameter" => format!("other-{}", random.token()),
        _ => return None,
    };
    Some(Json::String(text.into()))
}

/// Suggests elements that have to agree with one another.
pub(super) fn suggest(demands: &mut Demands, wants: &[Want], random: &mut Random) {
    let (layout, mut parts) = (demands.layout, Parts::default());
    match layout.shape.table.path {
        "Coding" => coded(demands, &format!("{SERVER}/CodeSystem/sample"), &[], &mut parts, random),
        "CodeableConcept" => parts.any(random.word(&["coding", "coding", "coding", "text"])),
        "Quantity" | "Age" | "Count" | "Distance" | "Duration" => quantity(demands, &mut parts, random),
        kind @ ("Range" | "RatioRange") => {
            let unit = random.word(codes_of(UCUM));
            let [lower, upper] = if kind == "Range" { ["low", "high"] } else { ["lowNumerator", "highNumerator"] };
            for (name, low, high) in [(lower, 1, 49), (upper, 50, 99)] {
                let mut limit = Parts::default();
                limit.text("value", &decimal(low, high, random));
                limit.text("code", unit);
                limit.text("unit", unit);
                limit.omit(&["comparator"]);
                parts.set(name, Json::Object(limit.0));
            }
        }
        "Ratio" => ["numerator", "denominator"].into_iter().for_each(|name| parts.any(name)),
        "Reference" => {
            parts.text("reference", &format!("{}/{}", target_type(wants, random), random.token()));
            parts.omit(&["type"]);
        }
        "Identifier" => {
            let is_uri = demands.given("system") == Some("urn:ietf:rfc:3986");
            parts.any("system");
            parts.text("value", &if is_uri { format!("urn:uuid:{}", random.uuid()) } else { random.token() });
        }
        "ContactPoint" => {
            let system = demands.given("system").unwrap_or(random.word(&["phone", "email", "url"]));
            parts.text("system", system);
            let phone = format!("+1-202-555-01{:02}", random.between(0, 99));
            parts.text(
                "value",
                if system == "email" {
                    "ada@sample.test"
                } else if system == "url" {
                    SERVER
                } else {
                    &phone
                },
            );
        }
        "Attachment" => {
            parts.text("contentType", "text/plain");
            parts.any("data");
            parts.omit(&["size", "hash", "url"]);
        }
        "Expression" => {
            parts.text("language", "text/fhirpath");
            parts.text("expression", "true");
            parts.omit(&["name", "reference"]);
        }
        "SampledData" => {
            parts.text("dimensions", "1");
            parts.text("data", "1 2.50 E");
            parts.omit(&["offsets", "codeMap"]);
        }
        "Signature" => parts.omit(&["data"]),
        // These name other things, which a validator looks for.
        "CodeSystem" => parts.omit(&["supplements"]),
        "ImplementationGuide" => parts.omit(&["dependsOn"]),
        "OperationDefinition" => parts.omit(&["inputProfile", "outputProfile"]),
        "Questionnaire.item" => parts.omit(&["enableWhen"]),
        // A snapshot has to agree with the differential, which chance seldom brings about.
        "StructureDefinition" => {
            parts.any("differential");
            parts.omit(&["snapshot"]);
        }
        "Narrative" => parts.text("status", "generated"),
        "Meta" => parts.omit(&["profile", "security"]),
        "Bundle" => bundle(demands, &mut parts),
        "Bundle.entry" => {
            let uuid = random.uuid();
            parts.text("fullUrl", &format!("urn:uuid:{uuid}"));
            parts.set("resource", want::object(&[("id", &uuid)]));
            parts.omit(&["link", "search", "request", "response"]);
        }
        _ => {}
    }
    if layout.is_resource {
        if let Some(url) = want::profiles(wants).find_map(|profile| profile.table.url) {
            parts.set("meta", want::object(&[("profile", url)]));
        }
    } else if layout.needs_content && !random.chance(3) {
        parts.omit(&["id"]);
    }
    demands.suggest(&Json::Object(parts.0));
}

/// The members of a suggestion. Of two with one name, the first counts.
#[derive(Default)]
struct Parts(Vec<(compact_str::CompactString, Json)>);

impl Parts {
    fn set(&mut self, name: &str, value: Json) {
        self.0.push((name.into(), value));
    }

    fn text(&mut self, name: &str, text: &str) {
        self.set(name, Json::String(text.into()));
    }

    fn any(&mut self, name: &str) {
        self.set(name, Json::Object(Vec::new()));
    }

    fn omit(&mut self, names: &[&str]) {
        names.iter().for_each(|name| self.set(name, Json::Null));
    }
}

/// A system and a code. No code is made up in a system that a rule names, unless one is required.
fn coded(demands: &Demands, usual_system: &str, usual_codes: &[&'static str], parts: &mut Parts, random: &mut Random) {
    let bound = demands.bound_code("code", random);
    let bound_system = bound.map(|concept| concept.system).filter(|system| !system.is_empty());
    let system = demands.given("system").or(bound_system).unwrap_or(usual_system);
    let codes = if system == usual_system && !usual_codes.is_empty() { usual_codes } else { codes_of(system) };
    parts.text("system", system);
    match demands.given("code").or(bound.map(|concept| concept.code)).or(random.choose(codes)) {
        Some(code) => ["code", "unit"].into_iter().for_each(|name| parts.text(name, code)),
        None if system == usual_system => parts.any("code"),
        None => parts.omit(&["code"]),
    }
    parts.omit(&["version", "display"]);
}

fn quantity(demands: &Demands, parts: &mut Parts, random: &mut Random) {
    let units: &[&str] = match demands.layout.type_name {
        "Age" => &["a", "mo"],
        "Count" => &["1"],
        "Distance" => &["m", "km"],
        "Duration" => &["min", "h", "d", "wk"],
        _ => &[],
    };
    let is_count = demands.layout.type_name == "Count";
    parts.text("value", &if is_count { random.between(1, 99).to_string() } else { decimal(1, 99, random) });
    coded(demands, UCUM, units, parts, random);
    if !random.chance(10) {
        parts.omit(&["comparator"]);
    }
}

fn bundle(demands: &mut Demands, parts: &mut Parts) {
    let (kind, mut entry) = (&*demands.given("type").unwrap_or("collection").to_owned(), Parts::default());
    let first: Option<&Test> = match kind {
        "document" => Some(&Test::Type("resource", &["Composition"])),
        "message" => Some(&Test::Type("resource", &["MessageHeader"])),
        _ => None,
    };
    if let (Some(first), Some(entries)) = (first, demands.named("entry").filter(|entries| !entries.has_slices)) {
        entries.ask_of_item(0, Want::of_test(first));
    }
    if matches!(kind, "batch" | "transaction" | "history") {
        entry.set("request", want::object(&[("method", "POST")]));
    }
    if matches!(kind, "batch-response" | "transaction-response" | "history") {
        entry.set("response", want::object(&[("status", "200 OK")]));
    }
    if kind == "searchset" {
        entry.set("search", want::object(&[("mode", "match")]));
        parts.set("link", want::object(&[("relation", "self")]));
    }
    if !entry.0.is_empty() {
        parts.set("entry", Json::Object(entry.0));
    }
    parts.text("type", kind);
    parts.omit(&["total", "link", "signature", "issues"]);
}

/// A type that every rule and discriminator allows the reference to point to.
fn target_type(wants: &[Want], random: &mut Random) -> &'static str {
    let lists = || {
        wants.iter().filter_map(|want| match want {
            Want::Rule(Rule::Targets(names)) | Want::Test(_, Test::Type(_, names)) => Some(*names),
            _ => None,
        })
    };
    let mut names = lists().next().unwrap_or_default().to_vec();
    names.retain(|name| lists().all(|list| list.contains(name)));
    random.choose(&names).unwrap_or("Patient")
}

/// A contained resource has no narrative and no history of its own.
pub(super) fn contained() -> Json {
    let (mut parts, mut meta) = (Parts::default(), Parts::default());
    meta.omit(&["versionId", "lastUpdated"]);
    parts.omit(&["text", "meta"]);
    parts.set("meta", Json::Object(meta.0));
    Json::Object(parts.0)
}

/// One of the core's extensions for any primitive, and whether the primitive keeps its value beside it.
pub(super) fn extras(holder: &Layout, kind: Kind, random: &mut Random) -> Option<(Json, bool)> {
    if !matches!(kind, Kind::String | Kind::Date | Kind::DateTime) {
        return None;
    }
    let is_absent = matches!(holder.type_name, "Address" | "HumanName" | "Patient") && random.chance(50);
    let extension = match is_absent {
        true => want::object(&[("url", &format!("{CORE}/data-absent-reason")), ("valueCode", "unknown")]),
        false => want::object(&[("url", &format!("{CORE}/originalText")), ("valueString", &words(random))]),
    };
    Some((Json::Object(vec![("extension".into(), Json::Array(vec![extension]))]), !is_absent))
}
