//! Reads what an ElementDefinition states of its items: their types, values, binding and other rules.

use super::descriptive::OF_R5;
use super::ledger::Tracked;
use super::row::number;
use super::{CORE, Constraint, ElementRef, Requirement, Strength, Structures, TypeRef};
use crate::definition::{Definition, Kind, Lookup, unversioned};
use crate::document::Node;

/// The limit of `string` itself, which a snapshot repeats.
const LONGEST_STRING: usize = 1024 * 1024;

#[derive(Default)]
pub(super) struct Statements<'a> {
    pub types: Vec<TypeRef>,
    /// A type is named as FHIRPath's, as for an `id`. The releases disagree on which of FHIR's that is.
    pub has_system_type: bool,
    /// They can be read only once the element's type is known.
    pub values: Vec<StatedValue<'a>>,
    pub binding: Option<StatedBinding>,
    pub requirements: Vec<Requirement>,
    /// The keys of inherited warnings that it turns off.
    pub suppressed: Vec<&'a str>,
    /// The element of a profile that this one is to be like.
    pub like_element: Option<ElementRef>,
}

pub(super) struct StatedValue<'a> {
    pub role: Role,
    /// The end of its key, which names its type.
    pub suffix: &'a str,
    pub node: &'a Node,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Fixed,
    Pattern,
    Min,
    Max,
}

/// What it leaves out is inherited.
pub(super) struct StatedBinding {
    /// The inner `None` is an example.
    pub strength: Option<Option<Strength>>,
    pub value_set: Option<String>,
}

/// As R5 states it, or as an extension does in earlier releases.
struct AdditionalBinding<'a> {
    purpose: Option<&'a str>,
    value_set: Option<&'a str>,
    has_usage: bool,
    /// One item of the element is enough to meet it.
    is_for_any: bool,
}

/// Reads one element of a definition.
struct Reader<'a, 's> {
    structures: &'s Structures<'s>,
    definition: &'s Definition,
    stated: Statements<'a>,
}

impl Structures<'_> {
    pub(super) fn read_statements<'a>(
        &self,
        definition: &Definition,
        element: Tracked<'a, '_>,
    ) -> Result<Statements<'a>, String> {
        let mut reader = Reader { structures: self, definition, stated: Statements::default() };
        element.all("type").for_each(|of_type| reader.of_type(of_type));
        reader.like_element(element);
        reader.values(element);
        reader.text_rules(element)?;
        element.all("constraint").try_for_each(|constraint| reader.constraint(constraint))?;
        element.one("binding").map_or(Ok(()), |binding| reader.binding(binding))?;
        Ok(reader.stated)
    }
}

impl<'a> Reader<'a, '_> {
    fn require(&mut self, requirement: Requirement) {
        self.stated.requirements.push(requirement);
    }

    fn pinned(&self, kind: Kind, canonical: &str) -> String {
        self.structures.library.pinned(self.definition, kind, canonical)
    }

    fn profile_url(&self, canonical: &str) -> String {
        self.structures.profile_url(self.definition, canonical)
    }

    /// Types that are listed once for each profile are joined.
    fn of_type(&mut self, node: Tracked<'a, '_>) {
        let code = node.text("code").filter(|code| !code.starts_with("http://hl7.org/fhirpath/System."));
        self.stated.has_system_type |= code.is_none();
        let name = code.unwrap_or_else(|| system_type(node));
        let name = name.strip_prefix(CORE).filter(|name| !name.contains('/')).unwrap_or(name);
        // A snapshot repeats the regex of a primitive on its value.
        for pattern in regexes(node).filter(|pattern| code.is_some() || !self.structures.is_core_regex(pattern)) {
            self.require(Requirement::Regex { pattern: pattern.to_owned(), only_for: code.map(|_| name.to_owned()) });
        }
        let mut profiles: Vec<String> = node.texts("profile").map(|url| self.profile_url(url)).collect();
        if profiles.iter().any(|url| url.strip_prefix(CORE) == Some(name)) {
            profiles.clear();
        }
        let targets: Vec<String> = node.texts("targetProfile").map(|url| self.profile_url(url)).collect();
        let types = &mut self.stated.types;
        let index = types.iter().position(|known| known.code == name).unwrap_or_else(|| {
            types.push(TypeRef::plain(name));
            types.len() - 1
        });
        let known = &mut types[index];
        known.profiles.extend(profiles);
        known.targets.extend(targets);
        known.aggregation.extend(node.texts("aggregation").map(str::to_owned));
        known.versioning = node.text("versioning").filter(|rule| *rule != "either").map(str::to_owned);
    }

    /// One of several profiles cannot be an element, so the extension is left over there.
    fn like_element(&mut self, element: Tracked<'a, '_>) {
        let [TypeRef { profiles, .. }] = &mut self.stated.types[..] else { return };
        let node = element.one("type").and_then(|of_type| of_type.one("profile")).filter(|_| profiles.len() == 1);
        if let Some(id) = node.and_then(|node| node.core_texts("elementdefinition-profile-element").next()) {
            self.stated.like_element = Some(ElementRef { profile: profiles.remove(0), id: id.to_owned() });
        }
    }

    fn values(&mut self, element: Tracked<'a, '_>) {
        let roles =
            [("fixed", Role::Fixed), ("pattern", Role::Pattern), ("minValue", Role::Min), ("maxValue", Role::Max)];
        for (stem, role) in roles {
            let stated = element.choices(stem).map(|(suffix, node)| StatedValue { role, suffix, node: node.take() });
            self.stated.values.extend(stated);
        }
    }

    fn text_rules(&mut self, element: Tracked<'a, '_>) -> Result<(), String> {
        let min_length = number("minLength", element.core_texts("minLength").next())?;
        let max_length = number("maxLength", element.text("maxLength"))?.filter(|&length| length != LONGEST_STRING);
        let must_have_value = element.texts("mustHaveValue");
        let must_have_value = must_have_value.chain(element.extension_texts(OF_R5, "ElementDefinition.mustHaveValue"));
        let alternatives = element.texts("valueAlternatives");
        let alternatives = alternatives.chain(element.extension_texts(OF_R5, "ElementDefinition.valueAlternatives"));
        let alternatives: Vec<String> = alternatives.map(|url| unversioned(url).to_owned()).collect();
        let rules = &mut self.stated.requirements;
        rules.extend(min_length.map(Requirement::MinLength));
        rules.extend(max_length.map(Requirement::MaxLength));
        rules.extend(regexes(element).map(|pattern| Requirement::Regex { pattern: pattern.into(), only_for: None }));
        rules.extend(must_have_value.filter(|flag| *flag == "true").map(|_| Requirement::MustHaveValue));
        rules.extend((!alternatives.is_empty()).then_some(Requirement::ValueAlternatives(alternatives)));
        rules.extend(
            element.core_texts("narrative-language-control").map(|it| Requirement::NarrativeLanguage(it.into())),
        );
        rules.extend(element.core_texts("narrative-source-control").map(|it| Requirement::NarrativeSource(it.into())));
        // These get a rule, and not only a note, so that their element has the same type when they get a check.
        for name in ["maxDecimalPlaces", "maxSize", "mimeType", "elementdefinition-allowedUnits"] {
            for extension in element.extensions(CORE, name).map(Tracked::take) {
                let limit = extension.primitive_value().and_then(|text| text.trim_end_matches(".0").parse().ok());
                rules.push(match (name, limit) {
                    ("maxDecimalPlaces", Some(places)) => Requirement::MaxDecimalPlaces(places),
                    ("maxSize", Some(bytes)) => Requirement::MaxSize(bytes),
                    _ => Requirement::Unchecked {
                        kind: "extension",
                        reason: format!("the extension `{name}` has no check"),
                    },
                });
            }
        }
        Ok(())
    }

    fn constraint(&mut self, node: Tracked<'a, '_>) -> Result<(), String> {
        let key = node.text("key").ok_or("a constraint has no key")?;
        let (source, expression) = (node.text("source"), node.text("expression"));
        let is_warning = node.text("severity").is_some_and(|severity| severity != "error");
        let in_extension = node.extension_texts(OF_R5, "ElementDefinition.constraint.suppress");
        // An error cannot be suppressed.
        if node.texts("suppress").chain(in_extension).filter(|flag| *flag == "true").count() > 0 && is_warning {
            self.stated.suppressed.push(key);
        } else if !is_of_every_value(key, source) && !self.is_for_the_root_of_its_type(source, expression) {
            let spell = |text: &str| {
                with_profile_named(text, || match source.filter(|source| *source != self.definition.url) {
                    Some(source) => self.profile_url(source),
                    None => self.structures.canonical_of(self.definition),
                })
            };
            self.require(Requirement::Invariant(Constraint {
                key: key.to_owned(),
                is_warning,
                human: node.text("human").filter(|human| *human != key).map(str::to_owned),
                expression: expression.map(spell),
            }));
        }
        Ok(())
    }

    /// A snapshot repeats the invariants of a type's profile on the element, where `%resource` would be another resource.
    fn is_for_the_root_of_its_type(&self, source: Option<&str>, expression: Option<&str>) -> bool {
        let resources = self.stated.types.iter().filter(|of_type| self.structures.is_a(&of_type.code, "Resource"));
        let mut profiles = resources.flat_map(|of_type| &of_type.profiles);
        expression.is_some_and(fhir_rules::naming::names_its_resource)
            && profiles.any(|profile| Some(unversioned(profile)) == source.map(unversioned))
    }

    fn binding(&mut self, node: Tracked<'a, '_>) -> Result<(), String> {
        let strength = match node.text("strength") {
            Some("required") => Some(Some(Strength::Required)),
            Some("extensible") => Some(Some(Strength::Extensible)),
            Some("preferred") => Some(Some(Strength::Preferred)),
            Some("example") => Some(None),
            Some(other) => return Err(format!("`{other}` is not a binding strength")),
            None => None,
        };
        let value_set = node.text("valueSet").map(|url| self.pinned(Kind::ValueSet, url));
        self.stated.binding = Some(StatedBinding { strength, value_set });
        for url in node.core_texts("elementdefinition-maxValueSet") {
            self.require(Requirement::MaxValueSet(self.pinned(Kind::ValueSet, url)));
        }
        for part in node.all("additional") {
            self.additional_binding(AdditionalBinding {
                purpose: part.text("purpose"),
                value_set: part.text("valueSet"),
                has_usage: part.all("usage").map(Tracked::take).count() > 0,
                is_for_any: part.is_true("any"),
            });
        }
        let of_tools = node.extensions("http://hl7.org/fhir/tools/StructureDefinition/", "additional-binding");
        for extension in of_tools.chain(node.extensions(OF_R5, "ElementDefinition.binding.additional")) {
            let parts = extension.take();
            self.additional_binding(AdditionalBinding {
                purpose: parts.extension_text("purpose"),
                value_set: parts.extension_text("valueSet"),
                has_usage: parts.extensions("usage").count() > 0,
                is_for_any: parts.extension_text("any") == Some("true"),
            });
        }
        Ok(())
    }

    fn additional_binding(&mut self, binding: AdditionalBinding<'_>) {
        let unchecked = |reason| Requirement::Unchecked { kind: "binding", reason };
        let requirement = match (binding.purpose, binding.value_set) {
            // No instance is invalid for lacking the codes that these offer.
            (Some("minimum" | "extensible" | "candidate" | "current" | "preferred" | "ui" | "starter"), _)
            | (Some("component" | "best-practice" | "open"), _) => return,
            (Some("required" | "maximum"), Some(url)) if binding.has_usage => {
                unchecked(format!("the binding to {url} holds only in some uses"))
            }
            (Some("required" | "maximum"), Some(url)) if binding.is_for_any => {
                Requirement::AnyBinding(self.pinned(Kind::ValueSet, url))
            }
            (Some("required" | "maximum"), Some(url)) => Requirement::MaxValueSet(self.pinned(Kind::ValueSet, url)),
            _ => unchecked("an additional binding has no value set, or a purpose that is not known".to_owned()),
        };
        self.require(requirement);
    }
}

fn regexes<'a>(node: Tracked<'a, '_>) -> impl Iterator<Item = &'a str> {
    node.core_texts("regex").chain(node.core_texts("structuredefinition-regex"))
}

fn system_type<'a>(of_type: Tracked<'a, '_>) -> &'a str {
    let by_code = || match of_type.text("code").and_then(|code| code.rsplit('.').next()) {
        Some("Boolean") => "boolean",
        Some("Integer") => "integer",
        Some("Decimal") => "decimal",
        Some("Date") => "date",
        Some("DateTime") => "dateTime",
        Some("Time") => "time",
        _ => "string",
    };
    of_type.core_texts("structuredefinition-fhir-type").next().unwrap_or_else(by_code)
}

/// A snapshot repeats what the base types say, which is checked on every value anyway.
fn is_of_every_value(key: &str, source: Option<&str>) -> bool {
    let source = source.and_then(|source| unversioned(source).strip_prefix(CORE));
    let has_core_key = ["ele-", "ext-", "dom-"].iter().any(|prefix| key.starts_with(prefix));
    key == "ele-1" || (has_core_key && matches!(source, Some("Element" | "Extension" | "DomainResource")))
}

/// `slice(%profile, ...)` means the profile that states the invariant, also where a child inherits it.
fn with_profile_named(expression: &str, profile: impl Fn() -> String) -> String {
    let mut parts = expression.split("%profile");
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |text, rest| match text.trim_end().strip_suffix('(').map(str::trim_end) {
        Some(before) if before.ends_with("slice") => format!("{text}'{}'{rest}", profile()),
        _ => format!("{text}%profile{rest}"),
    })
}
