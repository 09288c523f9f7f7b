//! Turns the JSON of a logical model into the form that FHIR would give it, and back.
//!
//! The reader and the writer know FHIR's form alone, so resources pay nothing for this. JSON that is in FHIR's form
//! where the model has another is reported and left as it is, which lets a tolerant reader take it.

use compact_str::{CompactString, format_compact};
use fhir_rules::form::{ALWAYS, Aspect};
use fhir_rules::lexical;

use super::to_string;
use crate::format::Findings;
use crate::issue::{Issue, IssueKind, ParseOptions, Path};
use crate::table::layout::{Element, Key};
use crate::table::{Kind, Layout, Node};
use crate::tree::Json;
use crate::tree::lexer::Lexer;
use crate::view::to_tree;

impl Element {
    fn own_json_name(&self) -> &'static str {
        self.departs(Aspect::JsonName).unwrap_or(self.name)
    }

    /// The layout of its items of one type, if they have JSON of their own.
    fn own_json_below(&self, variant: usize) -> Option<&'static Layout> {
        let Kind::Object(shape) = self.types.variants[variant].kind else { return None };
        Some(shape.layout()).filter(|layout| layout.has_own_json)
    }

    /// For a list that is written as an object: the names that the key and the value have in an item.
    fn key_and_value(&self) -> Option<[&'static str; 2]> {
        let (key, Kind::Object(shape)) = (self.departs(Aspect::JsonKey)?, self.types.variants[0].kind) else {
            return None;
        };
        // An `id` and `extension` that the item inherits come first.
        let child = |is_key: bool| shape.layout().elements.iter().rfind(|child| (child.name == key) == is_key);
        Some([child(true)?.own_json_name(), child(false)?.own_json_name()])
    }
}

fn items_mut(json: &mut Json) -> &mut [Json] {
    if let Json::Array(items) = json { items } else { std::slice::from_mut(json) }
}

/// A document in FHIR's form, if it is a model's that is in another.
#[inline]
pub(super) fn in_fhirs_form(
    text: &str,
    layout: &Layout,
    options: &ParseOptions,
    findings: &mut Findings,
) -> Result<Option<String>, Issue> {
    if layout.shape.table.form.is_empty() { Ok(None) } else { translate(text, layout, options, findings) }
}

#[cold]
fn translate(
    text: &str,
    layout: &Layout,
    options: &ParseOptions,
    findings: &mut Findings,
) -> Result<Option<String>, Issue> {
    let type_url = layout.departs(Aspect::JsonTypeName).filter(|_| text.contains("\"resourceType\""));
    // In a tree, a list is a level too.
    let mut lexer = Lexer::new(text, options.max_depth.saturating_mul(2));
    if lexer.peek() != b'{' || !(layout.has_own_json || type_url.is_some()) {
        return Ok(None);
    }
    let parsed = Json::read(&mut lexer).and_then(|json| lexer.finish().map(|()| json));
    let (mut json, name) = (parsed.map_err(|halt| halt.into_issue(text))?, layout.shape.table.path);
    let names_the_model = json.resource_type().zip(type_url).is_some_and(|(found, url)| found == name || found == url);
    if let (Json::Object(members), true) = (&mut json, names_the_model) {
        members.retain(|(key, _)| key != "resourceType");
    }
    if layout.has_own_json {
        // The reader proves nothing of an object that has become empty.
        findings.irregular = crate::table::Irregular::ALL;
        read(&mut json, layout, &Path::root(name), findings);
    }
    Ok(Some(to_string(Node::Raw(&json))))
}

/// Any value as the tree of its JSON, in a model's own form where it has one.
pub(crate) fn tree_of(node: Node<'_>) -> Json {
    let mut tree = to_tree(node);
    if let Node::Object(object) = node {
        write(&mut tree, object.layout());
    }
    tree
}

fn read(json: &mut Json, layout: &Layout, path: &Path<'_>, findings: &mut Findings) {
    let Json::Object(members) = json else { return };
    if members.is_empty() {
        findings.empty_object(path);
    }
    let mut given = vec![false; layout.elements.len()];
    members.retain_mut(|(name, value)| match find_key(layout, name, value) {
        Some(key) => {
            let element = &layout.elements[key.element];
            let mark = if key.extras { "_" } else { "" };
            *name = format_compact!("{mark}{}", element.key(element.types.variants[key.variant].type_name));
            given[key.element] = true;
            read_member(value, element, key, &path.child(element.name), findings)
        }
        None => {
            let in_fhirs_form = layout.key(&**name).map(|key| &layout.elements[key.element]);
            let of_other_type =
                layout.elements.iter().find(|element| element.is_choice && element.own_json_name() == name);
            if let Some(element) = in_fhirs_form {
                let message = format!("this model writes it under the key `{}`", element.own_json_name());
                findings.error(&path.child(element.name), IssueKind::Structure, &message);
            } else if let Some(element) = of_other_type.filter(|it| it.departs(Aspect::JsonBareChoice).is_some()) {
                let message = format!("expected one of {}", element.types.names());
                findings.error(&path.child(element.name), IssueKind::Structure, &message);
                return false;
            }
            true
        }
    });
    for (element, _) in layout.elements.iter().zip(given).filter(|(_, is_given)| !is_given) {
        if stand_in(element).is_some() {
            findings.error(
                &path.child(element.name),
                IssueKind::Cardinality,
                "required even if it is empty, but missing",
            );
        }
    }
}

/// What must be written for an element that has no value.
fn stand_in(element: &Element) -> Option<Json> {
    if element.departs(Aspect::JsonEmptyList) == Some(ALWAYS) {
        let is_keyed = element.departs(Aspect::JsonKey).is_some();
        Some(if is_keyed { Json::Object(Vec::new()) } else { Json::Array(Vec::new()) })
    } else {
        (element.departs(Aspect::JsonNull) == Some(ALWAYS)).then_some(Json::Null)
    }
}

/// What a key in the model's form stands for.
fn find_key(layout: &Layout, name: &str, value: &Json) -> Option<Key> {
    let find = |mark: &str, name: &str| {
        layout.elements.iter().enumerate().find_map(|(index, element)| {
            let suffix = name.strip_prefix(element.own_json_name())?;
            let in_fhirs_form = match element.departs(Aspect::JsonBareChoice) {
                Some(_) => element.key(type_of_bare(element, value).filter(|_| suffix.is_empty())?),
                None => [element.name, suffix].concat(),
            };
            layout.key([mark, &in_fhirs_form].concat()).filter(|key| key.element == index)
        })
    };
    find("", name).or_else(|| find("_", name.strip_prefix('_')?))
}

/// The type of a choice that its JSON value shows.
fn type_of_bare(element: &Element, value: &Json) -> Option<&'static str> {
    use lexical::Kind::{Boolean, Decimal, Integer, PositiveInt, UnsignedInt};
    let value = value.items().first().unwrap_or(&Json::Null);
    let fits = |kind: &lexical::Kind| match (kind, value) {
        (_, Json::Null) | (Boolean, Json::Boolean(_)) => true,
        (Decimal | Integer | PositiveInt | UnsignedInt, Json::Number(text)) => kind.accepts(text),
        (Boolean | Decimal | Integer | PositiveInt | UnsignedInt, _) => false,
        (_, Json::String(text)) => kind.accepts(text),
        _ => false,
    };
    let kinds = element.types.variants.iter().filter_map(|variant| variant.primitive());
    // A whole number is a decimal only where no integer is allowed.
    kinds.filter(fits).min_by_key(|kind| *kind == Decimal).map(lexical::Kind::name)
}

/// False if the member stands for no value.
fn read_member(value: &mut Json, element: &Element, key: Key, path: &Path<'_>, findings: &mut Findings) -> bool {
    match (&mut *value, element.key_and_value()) {
        (Json::Null, _) => return element.departs(Aspect::JsonNull).is_none(),
        (Json::Object(entries), Some([key_name, value_name])) => {
            let item =
                |(key, value)| Json::Object(vec![(key_name.into(), Json::String(key)), (value_name.into(), value)]);
            if entries.is_empty() {
                return false;
            }
            *value = Json::Array(entries.drain(..).map(item).collect());
        }
        (_, Some(_)) => findings.error(path, IssueKind::Structure, "expected an object with a key for each item"),
        (Json::Array(items), _) if items.is_empty() => return element.departs(Aspect::JsonEmptyList).is_none(),
        _ if element.departs(Aspect::JsonList).is_none() => {}
        (Json::Array(items), _) if items.len() == 1 => *value = items.swap_remove(0),
        (Json::Array(_), _) => {}
        _ => findings.error(path, IssueKind::Structure, "expected a list"),
    }
    for (index, item) in items_mut(value).iter_mut().enumerate().filter(|_| !key.extras) {
        let path = path.at(element.is_list.then_some(index));
        match (&*item, element.departs(Aspect::JsonText), element.departs(Aspect::JsonPrefix)) {
            (Json::Object(_), Some(_), _) => *item = Json::String(to_string(Node::Raw(item)).into()),
            (_, Some(_), _) => {
                findings.error(&path, IssueKind::Structure, "expected an object");
                *item = Json::String(item.text_or_json());
            }
            (Json::String(text), _, Some(prefix)) if text.starts_with(prefix) => {
                findings.error(&path, IssueKind::Structure, &format!("this model writes it without `{prefix}`"));
            }
            (Json::String(text), _, Some(prefix)) => *item = Json::String(format_compact!("{prefix}{text}")),
            _ => element.own_json_below(key.variant).into_iter().for_each(|below| read(item, below, &path, findings)),
        }
    }
    true
}

impl Json {
    fn text_or_json(&self) -> CompactString {
        if let Self::String(text) = self { text.clone() } else { to_string(Node::Raw(self)).into() }
    }
}

/// Puts an object of a model from FHIR's form into its own.
pub(crate) fn write(json: &mut Json, layout: &Layout) {
    let (Json::Object(members), true) = (json, layout.has_own_json) else { return };
    let mut given = vec![false; layout.elements.len()];
    for (name, value) in members.iter_mut() {
        let Some(key) = layout.key(&**name) else { continue };
        let (element, mark) = (&layout.elements[key.element], if key.extras { "_" } else { "" });
        let is_bare = element.departs(Aspect::JsonBareChoice).is_some();
        let suffix = if is_bare { "" } else { &name[mark.len() + element.name.len()..] };
        *name = format_compact!("{mark}{}{suffix}", element.own_json_name());
        given[key.element] = true;
        write_member(value, element, key);
    }
    for (element, _) in layout.elements.iter().zip(given).filter(|(_, is_given)| !is_given) {
        members.extend(stand_in(element).map(|nothing| (element.own_json_name().into(), nothing)));
    }
}

fn write_member(value: &mut Json, element: &Element, key: Key) {
    for item in items_mut(value).iter_mut().filter(|_| !key.extras) {
        let own = match (&*item, element.departs(Aspect::JsonText), element.departs(Aspect::JsonPrefix)) {
            (Json::String(text), Some(_), _) => Json::parse_object(text),
            (Json::String(text), _, Some(prefix)) => text.strip_prefix(prefix).map(|rest| Json::String(rest.into())),
            _ => None,
        };
        match (own, element.own_json_below(key.variant)) {
            (Some(own), _) => *item = own,
            (None, Some(below)) => write(item, below),
            (None, None) => {}
        }
    }
    if let Some([key_name, value_name]) = element.key_and_value() {
        let entry = |item: &Json| {
            let member = |wanted| item.members().iter().find(|(name, _)| name == wanted).map(|(_, value)| value);
            item.members().iter().all(|(name, _)| name == key_name || name == value_name).then_some(())?;
            Some((member(key_name)?.text_or_json(), member(value_name).cloned().unwrap_or(Json::Null)))
        };
        // An item without its key, or with more than a key and a value, stays in a list so that nothing is lost.
        if let Some(entries) = value.items().iter().map(entry).collect() {
            *value = Json::Object(entries);
        }
    } else if element.departs(Aspect::JsonList).is_some() {
        *value = Json::Array(vec![std::mem::replace(value, Json::Null)]);
    }
}
