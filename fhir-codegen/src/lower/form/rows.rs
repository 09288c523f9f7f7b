//! The differential that says what the items of a Questionnaire say of places, counts and types.

use std::collections::HashSet;

use super::names;
use super::rule::{SDC, has_condition};
use crate::FhirVersion;
use crate::definition::Definition;
use crate::document::Node;
use crate::error::{Error, Result};
use crate::structure::{CORE, TypeRef, blank_row};

pub(super) const ROOT: &str = "QuestionnaireResponse";

pub(super) struct Differential<'q> {
    pub rows: Vec<Node>,
    pub questions: Vec<Question<'q>>,
}

pub(super) struct Question<'q> {
    /// That of its slice.
    pub id: String,
    pub name: String,
    pub item: &'q Node,
    /// Its answers are of one type, and nothing but its options is one.
    pub is_closed: bool,
}

struct Writer<'q> {
    written: Differential<'q>,
    definition: &'q Definition,
    version: FhirVersion,
}

fn with(node: Node, name: &str, text: &str) -> Node {
    node.with(name, Node::leaf(text))
}

fn counted(id: &str, is_required: bool, repeats: bool) -> Node {
    with(with(blank_row(id), "min", if is_required { "1" } else { "0" }), "max", if repeats { "*" } else { "1" })
}

fn absent(id: &str, element: &str) -> Node {
    with(blank_row(&format!("{id}.{element}")), "max", "0")
}

impl<'q> Differential<'q> {
    pub fn of(definition: &'q Definition, version: FhirVersion) -> Result<Self> {
        let rows = vec![with(blank_row(&format!("{ROOT}.questionnaire")), "min", "1")];
        let mut writer = Writer { written: Self { rows, questions: Vec::new() }, definition, version };
        writer.items(&definition.root, ROOT)?;
        Ok(writer.written)
    }
}

impl<'q> Writer<'q> {
    fn push(&mut self, row: Node) {
        self.written.rows.push(row);
    }

    fn fault(&self, item: &Node, cause: &str) -> Error {
        let place = item.text("linkId").or(item.text("text")).map_or("item".to_owned(), |it| format!("item `{it}`"));
        Error::at(&self.definition.file, place, cause)
    }

    /// Text to display gets no field, and stays among the other items of its holder.
    fn items(&mut self, holder: &'q Node, holder_id: &str) -> Result<()> {
        let (displays, items): (Vec<_>, Vec<_>) = holder.all("item").partition(|it| it.text("type") == Some("display"));
        let id = format!("{holder_id}.item");
        if items.is_empty() {
            self.written.rows.extend(displays.is_empty().then(|| absent(holder_id, "item")));
            return Ok(());
        }
        let by_link_id = with(with(Node::default(), "type", "value"), "path", "linkId");
        let rules = if displays.is_empty() { "closed" } else { "open" };
        self.push(
            blank_row(&id).with("slicing", with(Node::default().with("discriminator", by_link_id), "rules", rules)),
        );
        let mut link_ids = HashSet::new();
        for (item, name) in items.iter().zip(names::of_items(&items)) {
            let link_id = item.text("linkId").ok_or_else(|| self.fault(item, "it has no `linkId`"))?;
            if !link_ids.insert(link_id) {
                return Err(self.fault(item, "another item has the same `linkId`"));
            }
            let (id, is_group) = (format!("{id}:{name}"), item.text("type") == Some("group"));
            let is_required = item.is_true("required") && !has_condition(item);
            let row = counted(&id, is_required, is_group && item.is_true("repeats"));
            self.push(item.text("text").into_iter().fold(row, |row, text| with(row, "short", text)));
            self.push(with(blank_row(&format!("{id}.linkId")), "fixedString", link_id));
            if is_group {
                self.push(absent(&id, "answer"));
                self.items(item, &id)?;
            } else {
                self.question(item, id, name, is_required)?;
            }
        }
        Ok(())
    }

    fn question(&mut self, item: &'q Node, id: String, name: String, is_required: bool) -> Result<()> {
        let (answer, mut types) = (format!("{id}.answer"), self.types(item)?);
        let constraint = item.text("answerConstraint").unwrap_or("optionsOnly");
        let takes_text = item.text("type") == Some("open-choice") || constraint == "optionsOrString";
        let is_closed = types.len() == 1 && !takes_text && constraint == "optionsOnly";
        let bound_type = TypeRef::plain(&types[0]);
        if takes_text && !types.iter().any(|code| code == "string") {
            types.push("string".to_owned());
        }
        self.push(counted(&answer, is_required, item.is_true("repeats")));
        let value_id = format!("{answer}.value[x]");
        let value = counted(&value_id, item.is_true("required") || self.version == FhirVersion::R5, false);
        let mut value = types.iter().fold(value, |row, code| row.with("type", with(Node::default(), "code", code)));
        let is_open = constraint == "optionsOrType" || (takes_text && bound_type.code == "string");
        let mut of_type = None;
        if let Some(binding) = binding(item, &bound_type.code, is_open) {
            if types.len() == 1 {
                value = value.with("binding", binding);
            } else {
                of_type = Some(blank_row(&format!("{value_id}:value{}", bound_type.suffix())).with("binding", binding));
            }
        }
        self.written.rows.extend([value].into_iter().chain(of_type));
        self.items(item, &answer)?;
        self.push(absent(&id, "item"));
        self.written.questions.push(Question { id, name, item, is_closed });
        Ok(())
    }

    /// Never empty.
    fn types(&self, item: &Node) -> Result<Vec<String>> {
        let code = match item.text("type").ok_or_else(|| self.fault(item, "it has no `type`"))? {
            same @ ("boolean" | "decimal" | "integer" | "date" | "dateTime" | "time" | "string") => same,
            "text" => "string",
            "url" => "uri",
            "attachment" => "Attachment",
            "reference" => "Reference",
            "quantity" => "Quantity",
            "choice" | "open-choice" | "coding" => {
                let mut types = Vec::new();
                for (suffix, _) in item.all("answerOption").filter_map(|option| option.choice("value")) {
                    let code = TypeRef::of_suffix(suffix).code;
                    types.extend((!types.contains(&code)).then_some(code));
                }
                return Ok(if types.is_empty() { vec!["Coding".to_owned()] } else { types });
            }
            other => return Err(self.fault(item, &format!("`{other}` is no type of item"))),
        };
        Ok(vec![code.to_owned()])
    }
}

/// The value set of a question's answers, or of their units.
fn binding(item: &Node, type_code: &str, is_open: bool) -> Option<Node> {
    let (value_set, is_open) = match type_code {
        "Coding" | "string" => (item.text("answerValueSet")?, is_open),
        "Quantity" => {
            let openness = item.extension_text(&format!("{SDC}unitOpen")).unwrap_or("optionsOnly");
            (item.extension_text(&format!("{CORE}questionnaire-unitValueSet"))?, openness != "optionsOnly")
        }
        _ => return None,
    };
    let strength = if is_open { "extensible" } else { "required" };
    Some(with(with(Node::default(), "strength", strength), "valueSet", value_set))
}
