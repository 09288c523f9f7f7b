//! The extensions by which a logical model states its own JSON and XML.

use std::collections::BTreeSet;
use std::rc::Rc;

use fhir_rules::Expression;
use fhir_rules::form::{ALWAYS, Aspect, Departure};

use super::ledger::{Ledger, Tracked};
use super::row::Row;
use super::{BaseElement, CORE, Constraint, Requirement, Standing, Structures, TypeRef};
use crate::definition::{Definition, Origin};
use crate::document::Node;

const TOOLS: &str = "http://hl7.org/fhir/tools/StructureDefinition/";

/// The kind of a note on a form that the types do not read or write.
pub(crate) const FORM: &str = "form";

pub(crate) type Form = Vec<Departure<String>>;

/// The extensions whose text is the value of an aspect, under their present and former URLs.
const TEXTS: [(Aspect, &str, &str); 8] = [
    (Aspect::JsonName, TOOLS, "json-name"),
    (Aspect::JsonName, TOOLS, "elementdefinition-json-name"),
    (Aspect::JsonPrefix, TOOLS, "implied-string-prefix"),
    (Aspect::JsonKey, TOOLS, "json-property-key"),
    (Aspect::XmlName, TOOLS, "xml-name"),
    (Aspect::XmlName, CORE, "elementdefinition-xml-name"),
    (Aspect::XmlNamespace, TOOLS, "xml-namespace"),
    (Aspect::XmlNamespace, CORE, "elementdefinition-namespace"),
];

const FLAGS: [(Aspect, &str, &str); 4] = [
    (Aspect::JsonBareChoice, TOOLS, "json-primitive-choice"),
    (Aspect::JsonNull, TOOLS, "json-nullable"),
    (Aspect::XmlAnyOrder, TOOLS, "xml-no-order"),
    (Aspect::XmlAnyOrder, CORE, "structuredefinition-xml-no-order"),
];

const NO_TYPE_NAME: &str = "json-suppress-resourcetype";

/// What the types cannot follow.
const UNSUPPORTED: [&str; 2] = ["xml-choice-group", "elementdefinition-date-format"];

pub(crate) fn set(form: &mut Form, aspect: Aspect, value: &str) {
    form.retain(|departure| departure.aspect != aspect);
    form.push(Departure { aspect, value: value.to_owned() });
}

/// What the extensions of an ElementDefinition, or of a StructureDefinition, state.
pub(super) fn read(node: Tracked<'_, '_>) -> Form {
    let mut form = Form::new();
    for (aspect, prefix, name) in TEXTS {
        for value in node.extension_texts(prefix, name) {
            let is_none = aspect == Aspect::XmlNamespace && value == "noNamespace";
            set(&mut form, aspect, if is_none { "" } else { value });
        }
    }
    for (aspect, prefix, name) in FLAGS {
        node.extension_texts(prefix, name).filter(|flag| *flag == "true").for_each(|_| set(&mut form, aspect, ""));
    }
    for behavior in node.extension_texts(TOOLS, "json-empty-behavior").filter(|behavior| *behavior != "absent") {
        set(&mut form, Aspect::JsonEmptyList, if behavior == "present" { ALWAYS } else { "" });
    }
    // `form_of_struct` reads it, for all of a model's lineage.
    node.extension_texts(TOOLS, NO_TYPE_NAME).count();
    form
}

impl Row<'_> {
    /// Reads the form of the row's element, and notes what of it is not followed.
    pub(super) fn read_form(&mut self, node: Tracked<'_, '_>) {
        self.form = read(node);
        if Aspect::JsonNull.of(&self.form).is_some() && self.min.is_some_and(|min| min > 0) {
            // What is required is the key. Its `null` is read as no value.
            set(&mut self.form, Aspect::JsonNull, ALWAYS);
            self.min = Some(0);
        }
        if node.extensions(TOOLS, "type-specifier").map(Tracked::take).count() > 0 {
            self.keep_as_json_text("a condition chooses its type");
        }
        for expectation in node.extension_texts(TOOLS, "id-expectation").filter(|it| *it != "optional") {
            let reason = format!("that the id of its resource is {expectation} has no check");
            self.stated.requirements.push(Requirement::Unchecked { kind: "extension", reason });
        }
        for name in UNSUPPORTED {
            if node.extensions(TOOLS, name).map(Tracked::take).any(|it| it.primitive_value() != Some("false")) {
                self.note(FORM, format!("the extension `{name}` is not followed"));
            }
        }
    }

    fn keep_as_json_text(&mut self, cause: &str) {
        set(&mut self.form, Aspect::JsonText, "");
        self.stated.types = vec![TypeRef::plain("string")];
        let reason = format!("{cause}, so it is kept as JSON text whose content is not checked");
        self.stated.requirements.push(Requirement::Unchecked { kind: "type", reason });
    }

    /// A profile has the form of its base type. A snapshot repeats that.
    pub(super) fn note_other_form(&self, base: &BaseElement) {
        let is_restated = |stated: &Departure<String>| match stated.aspect {
            Aspect::JsonNull => stated.aspect.of(&base.form).is_some(),
            // On the root they name the type where it is a named element, which is kept as JSON text.
            Aspect::JsonName | Aspect::XmlName if self.steps.is_empty() => true,
            _ => base.form.contains(stated),
        };
        for stated in self.form.iter().filter(|stated| !is_restated(stated)) {
            self.note(FORM, format!("its `{}` is not followed: a profile has its base's form", stated.aspect.name()));
        }
    }

    fn is_below(&self, other: &Row<'_>) -> bool {
        self.id.strip_prefix(&other.id).is_some_and(|rest| rest.starts_with('.'))
    }
}

impl Structures<'_> {
    /// Makes JSON text of the elements whose content no struct can hold. A snapshot shows the children that a type gives
    /// to a backbone element, so that type need not be available.
    pub(super) fn find_json_text(&self, rows: &mut [Row<'_>], is_snapshot: bool) {
        for index in 1..rows.len() {
            let has_children = rows.get(index + 1).is_some_and(|next| next.is_below(&rows[index]));
            let row = &mut rows[index];
            let [TypeRef { code, .. }] = &row.stated.types[..] else { continue };
            match code.contains(':').then(|| self.find_type(code)) {
                Some(Some(of_type)) if has_named_elements(&of_type.root) => {
                    row.keep_as_json_text("its type takes elements of any name");
                }
                Some(None) if is_snapshot && has_children => row.shows_its_type = true,
                Some(None) if is_snapshot => row.keep_as_json_text(&format!("its type {code} is not available")),
                _ => {}
            }
        }
    }

    /// The form of the struct for an element that has children.
    pub fn form_of_struct(&self, content: &BaseElement) -> Form {
        if content.owner.origin == Origin::Core {
            return Form::new();
        }
        let is_root = !content.path.contains('.');
        let mut form = Form::new();
        let lineage: Vec<_> = self.lineage(&self.canonical_of(&content.owner)).skip(1).collect();
        let of_parents = lineage.iter().rev().flat_map(|parent| of_definition(parent));
        let of_parents = of_parents.filter(|departure| departure.aspect != Aspect::XmlName);
        let of_root = content.form.iter().filter(|_| is_root).cloned();
        for Departure { aspect, value } in of_parents.chain(of_definition(&content.owner)).chain(of_root) {
            if !aspect.is_json() && (is_root || aspect != Aspect::XmlName) {
                set(&mut form, aspect, &value);
            }
        }
        if self.has_below(content, &mut BTreeSet::new(), &|element| element.form.iter().any(|it| it.aspect.is_json())) {
            set(&mut form, Aspect::Json, "");
        }
        let definition = &content.owner;
        let forbids_it =
            |it: &Rc<Definition>| it.root.extension_text(&format!("{TOOLS}{NO_TYPE_NAME}")) == Some("true");
        let is_resource = self.of(definition).is_ok_and(|model| model.base().is_a("Resource"));
        let is_model = is_root && !is_resource && definition.root.text("kind") == Some("logical");
        if is_model && !lineage.iter().chain([definition]).any(forbids_it) {
            set(&mut form, Aspect::JsonTypeName, definition.root.text("type").unwrap_or(&definition.url));
        }
        form
    }

    /// The element inside which an expression of a definition reads, if that is JSON text.
    pub fn json_text_read_by(
        &self,
        definition: &Rc<Definition>,
        expression: &Expression,
        text: &str,
    ) -> Option<String> {
        let model = (definition.root.text("kind") == Some("logical")).then(|| self.of(definition).ok())??;
        let reads_inside = |name: &&str| {
            let is_step = |after: &str| !["exists()", "empty()", "count()"].iter().any(|call| after.starts_with(call));
            let is_it = |element: &BaseElement| element.name == *name && Aspect::JsonText.of(&element.form).is_some();
            text.split(&format!("{name}.")).skip(1).any(is_step)
                && self.has_below(&model.base().root, &mut BTreeSet::new(), &is_it)
        };
        let of_resource = ["%resource.", "%rootResource."].into_iter().flat_map(|start| text.split(start).skip(1));
        let of_resource = of_resource.filter_map(|path| path.split('.').next());
        let names = expression.context_names(&|name| name == model.base().name());
        names.into_iter().chain(of_resource).find(reads_inside).map(str::to_owned)
    }

    fn has_below(
        &self,
        content: &BaseElement,
        seen: &mut BTreeSet<(String, String)>,
        is_wanted: &dyn Fn(&BaseElement) -> bool,
    ) -> bool {
        let is_new =
            content.owner.origin != Origin::Core && seen.insert((content.owner.url.clone(), content.path.clone()));
        is_new
            && content.children.iter().any(|child| {
                let mut contents = child.types.iter().filter_map(|of_type| self.content_of(child, &of_type.code));
                is_wanted(child) || contents.any(|below| self.has_below(&below, seen, is_wanted))
            })
    }
}

fn of_definition(definition: &Definition) -> Form {
    read(Ledger::default().track(&definition.root))
}

pub(super) fn has_named_elements(definition: &Node) -> bool {
    ["extension-style", "elementdefinition-extension-style"]
        .iter()
        .any(|name| definition.extension_text(&format!("{TOOLS}{name}")) == Some("named-elements"))
}

/// Drops what a new type states of its elements' form and cannot be followed, with the reason for each.
pub(super) fn check(holder: &mut BaseElement, note: &mut dyn FnMut(&str, String)) {
    let mut keyed = Vec::new();
    for child in holder.children.iter_mut().filter(|child| Rc::ptr_eq(&child.owner, &holder.owner)) {
        let child = Rc::make_mut(child);
        check(child, note);
        for departure in std::mem::take(&mut child.form) {
            match fault(child, &departure) {
                Some(cause) => note(&child.path, format!("its `{}` is not followed: {cause}", departure.aspect.name())),
                None => child.form.push(departure),
            }
        }
        let is_primitive = child.types.iter().all(|of_type| super::is_primitive(&of_type.code));
        if child.is_attribute && !(is_primitive && child.max.is_some_and(|max| max <= 1)) {
            note(&child.path, "only one primitive is read and written as an XML attribute".to_owned());
        }
        keyed.extend(Aspect::JsonKey.of(&child.form).map(|key| format!("`{}`.`{key}`.isDistinct()", child.name)));
    }
    for expression in keyed {
        let distinct = Constraint::error("json-property-key", "expected each key once".to_owned(), expression);
        holder.rules.add(Requirement::Invariant(distinct), Standing::Firm);
    }
}

fn fault(element: &BaseElement, Departure { aspect, value }: &Departure<String>) -> Option<&'static str> {
    let is_entry = |key: &BaseElement, other: &BaseElement| {
        let has_plain_key = !other.is_choice || Aspect::JsonBareChoice.of(&other.form).is_some();
        key.name == *value && !key.is_choice && has_plain_key
    };
    // The form has no place for the `id` and `extension` that it may inherit.
    let children: Vec<_> = element.children.iter().filter(|child| child.owner.origin != Origin::Core).collect();
    match (aspect, &children[..]) {
        (Aspect::JsonKey, _) if element.max.is_some_and(|max| max <= 1) => Some("the element is no list"),
        (Aspect::JsonKey, [first, second]) if is_entry(first, second) || is_entry(second, first) => None,
        (Aspect::JsonKey, _) => Some("the element does not define just a key and a value"),
        (Aspect::JsonBareChoice, _) if !element.types.iter().all(|of_type| super::is_primitive(&of_type.code)) => {
            Some("not all of its types are primitive")
        }
        (Aspect::JsonName, _) if value.is_empty() => Some("it is empty"),
        (Aspect::XmlName, _) if !fhir_rules::xml::is_name(value) => Some("it is no name in XML"),
        (Aspect::XmlNamespace, _) if element.is_attribute && !value.is_empty() => {
            Some("attributes are read and written without a namespace")
        }
        _ => None,
    }
}
