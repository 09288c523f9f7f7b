//! One ElementDefinition, and where in the tree it belongs.

use std::cell::RefCell;
use std::collections::HashSet;

use super::form::{FORM, Form};
use super::ledger::{Ledger, Tracked};
use super::rules::MergedBinding;
use super::statements::Statements;
use super::{Discriminator, Note, Slicing, Structures};
use crate::definition::Definition;
use crate::document::Node;
use crate::error::{Error, Result};

pub(super) struct Row<'a> {
    /// As messages name it.
    pub id: String,
    pub path: &'a str,
    /// The way from the root, which itself is no step.
    pub steps: Vec<Step>,
    pub min: Option<usize>,
    pub max: Option<Option<usize>>,
    pub slicing: Option<Slicing>,
    pub stated: Statements<'a>,
    /// The id of the element whose content it has.
    pub content_reference: Option<&'a str>,
    pub is_modifier: bool,
    pub must_support: bool,
    pub is_attribute: bool,
    pub form: Form,
    /// Its type is not available, and the rows below it show all that the type has.
    pub shows_its_type: bool,
    /// The element that it first was in a parent, and whether that is a list. Only a snapshot says so.
    pub base_path: Option<&'a str>,
    pub is_list_in_base: bool,
    pub doc: Option<String>,
    /// The binding that the row has left its own element with, which is the one that reaches that element's slices.
    pub merged_binding: RefCell<Option<MergedBinding>>,
    /// What reading has left over, and what applying the row finds.
    pub notes: RefCell<Vec<Note>>,
}

#[derive(Clone)]
pub(super) struct Step {
    pub name: String,
    pub slice: Option<String>,
}

impl Structures<'_> {
    pub(super) fn read_rows<'a>(&self, definition: &Definition, nodes: &[&'a Node]) -> Result<Vec<Row<'a>>> {
        let (mut rows, mut ids) = (Vec::<Row<'a>>::new(), HashSet::new());
        for (index, node) in nodes.iter().enumerate() {
            let place =
                || node.text("id").or(node.text("path")).map_or(format!("element {}", index + 1), str::to_owned);
            let id = node.text("id").filter(|id| ids.insert(*id));
            let row = self.read_row(definition, node, id, rows.last());
            rows.push(row.map_err(|cause| Error::at(&definition.file, place(), cause))?);
        }
        Ok(rows)
    }

    fn read_row<'a>(
        &self,
        definition: &Definition,
        element: &'a Node,
        id: Option<&str>,
        previous: Option<&Row<'_>>,
    ) -> std::result::Result<Row<'a>, String> {
        let ledger = Ledger::default();
        let node = ledger.track(element);
        let path = node.text("path").ok_or("the element has no path")?;
        let names: Vec<&str> = path.split('.').skip(1).collect();
        let mut steps = id.and_then(|id| steps_by_id(id, &names)).unwrap_or_else(|| steps_by_order(&names, previous));
        if let (Some(name), Some(last)) = (node.text("sliceName"), steps.last_mut()) {
            last.slice = Some(name.to_owned());
        }
        let max = match node.text("max") {
            Some("*") => Some(None),
            max => number("max", max)?.map(Some),
        };
        let spell = |step: &Step| {
            step.slice.as_ref().map_or(format!(".{}", step.name), |slice| format!(".{}:{slice}", step.name))
        };
        let forms: Vec<&str> = node.texts("representation").collect();
        let base = element.one("base");
        let mut row = Row {
            id: path.split('.').take(1).map(str::to_owned).chain(steps.iter().map(spell)).collect(),
            path,
            steps,
            min: number("min", node.text("min"))?,
            max,
            slicing: node.one("slicing").map(read_slicing).transpose()?,
            stated: self.read_statements(definition, node)?,
            content_reference: node.text("contentReference").map(|to| to.rsplit('#').next().unwrap_or(to)),
            is_modifier: node.is_true("isModifier"),
            must_support: element.is_true("mustSupport"),
            is_attribute: forms.contains(&"xmlAttr"),
            form: Form::new(),
            shows_its_type: false,
            base_path: base.and_then(|base| base.text("path")),
            is_list_in_base: base.and_then(|base| base.text("max")).is_some_and(|max| !matches!(max, "0" | "1")),
            doc: element.text("short").or(element.text("definition")).map(str::to_owned),
            merged_binding: RefCell::default(),
            notes: RefCell::default(),
        };
        row.read_form(node);
        row.notes.borrow_mut().extend(ledger.left_over(element, "ElementDefinition", &row.id, self.library.labels()));
        for form in forms.into_iter().filter(|form| !matches!(*form, "xmlAttr" | "xhtml")) {
            row.note(FORM, format!("the representation `{form}` is not followed in XML"));
        }
        Ok(row)
    }
}

impl Row<'_> {
    pub fn note(&self, kind: &'static str, reason: impl Into<String>) {
        self.notes.borrow_mut().push(Note::new(&self.id, kind, reason));
    }

    pub fn is_in_slice(&self) -> bool {
        self.steps.iter().any(|step| step.slice.is_some())
    }
}

/// The notes of all rows. An extension that stands on many elements is named once.
pub(super) fn notes_of(rows: Vec<Row<'_>>) -> Vec<Note> {
    let mut notes: Vec<Note> = Vec::new();
    for note in rows.into_iter().flat_map(|row| row.notes.into_inner()) {
        let is_repeat =
            |known: &&mut Note| **known == note || (note.kind == "extension" && known.reason == note.reason);
        match notes.iter_mut().find(is_repeat) {
            Some(known) if known.element != note.element => known.also_at.push(note.element),
            Some(_) => {}
            None => notes.push(note),
        }
    }
    notes
}

pub(super) fn number(name: &str, text: Option<&str>) -> std::result::Result<Option<usize>, String> {
    text.map(|text| text.trim().parse().map_err(|_| format!("`{name}` is `{text}`, which is not a count"))).transpose()
}

/// `None` if the id does not agree with the path, which decides.
fn steps_by_id(id: &str, names: &[&str]) -> Option<Vec<Step>> {
    let segments: Vec<&str> = id.split('.').skip(1).collect();
    let step = |(segment, name): (&&str, &&str)| {
        let (in_id, slice) = segment.split_once(':').map_or((*segment, None), |(in_id, slice)| (in_id, Some(slice)));
        let renames =
            |choice: &str, other: &str| choice.strip_suffix("[x]").is_some_and(|stem| other.starts_with(stem));
        let name = if renames(name, in_id) { in_id } else { name };
        (in_id == name || renames(in_id, name)).then(|| Step { name: name.to_owned(), slice: slice.map(str::to_owned) })
    };
    if segments.len() == names.len() { segments.iter().zip(names).map(step).collect() } else { None }
}

/// Without ids, an element is in the slices that the element before it was in.
fn steps_by_order(names: &[&str], previous: Option<&Row<'_>>) -> Vec<Step> {
    let before = previous.map_or(&[][..], |row| &row.steps);
    let shared = before
        .iter()
        .zip(names)
        .take(names.len().saturating_sub(1))
        .take_while(|(step, name)| step.name == **name)
        .count();
    let fresh = names[shared..].iter().map(|name| Step { name: (*name).to_owned(), slice: None });
    before[..shared].iter().cloned().chain(fresh).collect()
}

fn read_slicing(node: Tracked<'_, '_>) -> std::result::Result<Slicing, String> {
    let discriminator = |node: Tracked<'_, '_>| match node.text("type").zip(node.text("path")) {
        Some((kind @ ("value" | "pattern" | "exists" | "type" | "profile" | "position"), path)) => {
            Ok(Discriminator { kind: kind.to_owned(), path: path.to_owned() })
        }
        Some((kind, _)) => Err(format!("`{kind}` is not a type of discriminator")),
        None => Err("a discriminator needs a type and a path".to_owned()),
    };
    match node.text("rules") {
        rules @ (Some("open" | "closed" | "openAtEnd") | None) => Ok(Slicing {
            discriminators: node.all("discriminator").map(discriminator).collect::<std::result::Result<_, _>>()?,
            closed: rules == Some("closed"),
            ordered: node.is_true("ordered"),
            open_at_end: rules == Some("openAtEnd"),
        }),
        Some(other) => Err(format!("`{other}` is not a rule of slicing")),
    }
}

/// An ElementDefinition with this id, and the path that goes with it.
pub(crate) fn blank_row(id: &str) -> Node {
    let path: Vec<&str> = id.split('.').map(|segment| segment.split(':').next().unwrap_or(segment)).collect();
    Node::default().with("id", Node::leaf(id)).with("path", Node::leaf(path.join(".")))
}
