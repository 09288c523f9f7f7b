//! Rules on a value as the properties of an ElementDefinition.

use fhir_rules::lexical::Kind;

use super::row::{Row, number, object, text};
use super::{CORE, Export, Result, refusal};
use crate::table::layout::Variant;
use crate::table::{Class, Rule};
use crate::tree::Json;

fn extension(url: &str, key: &str, value: Json) -> Json {
    object([("url", text(url)), (key, value)])
}

/// A property of R5, as earlier releases state it.
fn of_r5(name: &str, key: &str, value: Json) -> Json {
    extension(&format!("http://hl7.org/fhir/5.0/StructureDefinition/extension-ElementDefinition.{name}"), key, value)
}

pub(super) fn typed_key(stem: &str, type_name: &str) -> String {
    let (first, others) = type_name.split_at(1);
    format!("{stem}{}{others}", first.to_uppercase())
}

pub(super) fn literal(type_name: &str, literal: &str, id: &str) -> Result<Json> {
    match Kind::from_name(type_name) {
        Some(Kind::Boolean) => Ok(Json::Boolean(literal == "true")),
        Some(Kind::Decimal | Kind::Integer | Kind::PositiveInt | Kind::UnsignedInt) => {
            Ok(Json::Number(literal.trim_start_matches('+').into()))
        }
        Some(_) => Ok(text(literal)),
        None if matches!(type_name, "" | "Element" | "BackboneElement") => {
            Err(refusal(id, "only a data type can have a fixed value or a pattern"))
        }
        None => Ok(Json::parse(literal)?),
    }
}

impl Row {
    pub(super) fn set_literal(&mut self, stem: &str, type_name: &str, value: &str) -> Result<()> {
        let value = literal(type_name, value, &self.id)?;
        let key = typed_key(stem, type_name);
        if self.get(&key).is_some_and(|earlier| *earlier != value) {
            return Err(refusal(&self.id, format!("an element can have only one `{key}`")));
        }
        self.set(&key, value);
        Ok(())
    }
}

impl Export {
    /// Those that belong to the element's `type` are passed over, and so are those that cannot apply to this type.
    pub(super) fn rules(&self, rules: &[&Rule], Variant { type_name, .. }: Variant, row: &mut Row) -> Result<()> {
        let is_primitive = Class::Primitive.has(type_name);
        let limit_type = if is_primitive { type_name } else { "Quantity" };
        for rule in rules {
            match rule {
                Rule::Invariant(invariant) => row.push(
                    "constraint",
                    object([
                        ("key", text(invariant.key)),
                        ("severity", text(if invariant.warning { "warning" } else { "error" })),
                        ("human", text(invariant.human.unwrap_or(invariant.key))),
                        ("expression", text(invariant.expression)),
                    ]),
                ),
                Rule::Fixed(value) => row.set_literal("fixed", type_name, value)?,
                Rule::Pattern(value) => row.set_literal("pattern", type_name, value)?,
                Rule::Binding(codes) if Class::Bindable.has(type_name) => self.bind(codes().url, row),
                Rule::External(binding) if Class::Bindable.has(type_name) && !binding.max => {
                    self.bind(binding.value_set, row)
                }
                Rule::MinValue(limit) if Class::Ordered.has(type_name) => {
                    row.set_literal("minValue", limit_type, limit)?
                }
                Rule::MaxValue(limit) if Class::Ordered.has(type_name) => {
                    row.set_literal("maxValue", limit_type, limit)?
                }
                Rule::NoValue | Rule::Types(_) => {
                    return Err(refusal(&row.id, "`no_value` and `types` cannot be exported"));
                }
                Rule::Questionnaire(_) | Rule::NarrativeLanguage(_) | Rule::NarrativeSource(_) => {
                    return Err(refusal(&row.id, "the rules of forms and of narrative cannot be exported"));
                }
                Rule::Child(..) => return Err(refusal(&row.id, "`child` cannot be exported")),
                _ if is_primitive => self.rule_on_primitive(rule, row),
                _ => {}
            }
        }
        Ok(())
    }

    fn rule_on_primitive(&self, rule: &Rule, row: &mut Row) {
        match rule {
            Rule::MinLength(length) => {
                row.push("extension", extension(&format!("{CORE}minLength"), "valueInteger", number(*length)));
            }
            Rule::MaxLength(length) => row.set("maxLength", number(*length)),
            Rule::Regex(pattern) => {
                row.push("extension", extension(&format!("{CORE}regex"), "valueString", text(pattern)))
            }
            Rule::MustHaveValue if self.is_r5 => row.set("mustHaveValue", Json::Boolean(true)),
            Rule::MustHaveValue => row.push("extension", of_r5("mustHaveValue", "valueBoolean", Json::Boolean(true))),
            Rule::ValueAlternatives(urls) => urls.iter().for_each(|url| match self.is_r5 {
                true => row.push("valueAlternatives", text(url)),
                false => row.push("extension", of_r5("valueAlternatives", "valueCanonical", text(url))),
            }),
            _ => {}
        }
    }

    /// An element has one binding, so any other becomes an additional one.
    pub(super) fn bind(&self, value_set: &str, row: &mut Row) {
        let Some(Json::Object(binding)) = row.get("binding") else {
            return row.set("binding", object([("strength", text("required")), ("valueSet", text(value_set))]));
        };
        let parts = vec![
            extension("purpose", "valueCode", text("required")),
            extension("valueSet", "valueCanonical", text(value_set)),
        ];
        let additional = extension(
            "http://hl7.org/fhir/tools/StructureDefinition/additional-binding",
            "extension",
            Json::Array(parts),
        );
        match binding.last_mut() {
            Some((_, Json::Array(earlier))) => earlier.push(additional),
            _ => binding.push(("extension".into(), Json::Array(vec![additional]))),
        }
    }
}
