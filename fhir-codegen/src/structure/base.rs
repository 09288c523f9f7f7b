//! The tree of a resource, data type or logical model: its parent's elements, and then its own.

use std::rc::Rc;

use fhir_rules::form::Aspect;

use super::form::{self, FORM};
use super::note::Note;
use super::profile::{left_over, rows_of};
use super::row::{self, Row, Step};
use super::{BaseElement, BaseType, CORE, Outcome, Requirement, Rules, Standing, Structure, Structures, TypeRef};
use crate::definition::{Definition, Origin, unversioned};
use crate::error::{Error, Result};

impl Structures<'_> {
    pub(super) fn specialize(&self, definition: &Rc<Definition>) -> Result<BaseType> {
        let (node, file) = (&definition.root, &definition.file);
        let stated_parent = self.parent_of(definition)?;
        let views = if stated_parent.is_some() { ["differential", "snapshot"] } else { ["snapshot", "differential"] };
        let view = views.into_iter().find(|view| !rows_of(definition, view).is_empty()).unwrap_or(views[0]);
        let mut rows = self.read_rows(definition, &rows_of(definition, view))?;
        self.find_json_text(&mut rows, view == "snapshot");
        let parent = stated_parent.or_else(|| self.ancestor_in_core(definition, &rows));
        let name = rows
            .first()
            .and_then(|row| row.path.split('.').next())
            .or(node.text("type").and_then(|t| t.rsplit('/').next()));
        let name = name.ok_or_else(|| Error::at(file, "type", "the definition names no type"))?;
        let mut root = blank(definition, name);
        let is_primitive = node.text("kind") == Some("primitive-type");
        root.types = vec![TypeRef::plain(if definition.origin == Origin::Core { name } else { &definition.url })];
        if let Some(parent) = &parent {
            (root.children, root.rules) = (parent.root.children.clone(), parent.root.rules.clone());
        }
        if is_primitive && definition.origin != Origin::Core {
            return Err(Error::at(
                file,
                "kind",
                "FHIR allows no new primitive types; constrain one of its own instead",
            ));
        }
        for row in rows.iter().filter(|_| !is_primitive) {
            self.define(&mut root, &row.steps, row, definition).map_err(|cause| Error::at(file, &row.id, cause))?;
        }
        let whole = root.clone();
        resolve_content_references(&mut root, &whole).map_err(|(path, cause)| Error::at(file, path, cause))?;
        let mut of_form = Vec::new();
        if definition.origin != Origin::Core {
            form::check(&mut root, &mut |path, reason| of_form.push(Note::new(path, FORM, reason)));
        }
        let ancestors = parent.iter().flat_map(|parent| parent.lineage());
        let mut notes = left_over(definition, &root.path, false, self.library.labels());
        notes.extend(row::notes_of(rows).into_iter().chain(of_form));
        Ok(BaseType {
            notes,
            definition: definition.clone(),
            root: Rc::new(root),
            ancestors: ancestors.filter(|name| name != "Base").collect(),
        })
    }

    /// Whether it constrains a logical model that is not available. Its snapshot then defines the type in that one's place.
    pub(super) fn lacks_its_model(&self, definition: &Definition) -> bool {
        let root = &definition.root;
        let is_available = |url: &str| self.find(&self.profile_url(definition, url)).is_some();
        let is_type = |code: &str| self.find_type(code).is_some_and(|found| !super::is_constraint(&found));
        root.text("kind") == Some("logical")
            && super::is_constraint(definition)
            && !rows_of(definition, "snapshot").is_empty()
            && !root.text("baseDefinition").is_some_and(is_available)
            && !root.text("type").is_some_and(is_type)
    }

    /// For such a model: the type of the core from which its snapshot has elements.
    fn ancestor_in_core(&self, definition: &Definition, rows: &[Row<'_>]) -> Option<Rc<BaseType>> {
        let owners =
            || rows.iter().filter(|row| row.steps.len() == 1).filter_map(|row| row.base_path?.split('.').next());
        let mut candidates = ["DomainResource", "Resource", "BackboneElement", "Element"].into_iter();
        let nearest = candidates.find(|name| self.lacks_its_model(definition) && owners().any(|owner| owner == *name));
        self.of_type(nearest?)
    }

    fn parent_of(&self, definition: &Rc<Definition>) -> Result<Option<Rc<BaseType>>> {
        // Logical models for R4 derive from `Base`, which R4 itself does not define.
        let url =
            definition.root.text("baseDefinition").filter(|url| unversioned(url).strip_prefix(CORE) != Some("Base"));
        let Some(url) = url else { return Ok(None) };
        match self.find(&self.profile_url(definition, url)).map(|parent| self.of(&parent)).transpose()? {
            Some(Structure::Base(parent)) => Ok(Some(parent)),
            _ if definition.root.one("snapshot").is_some() => Ok(None),
            Some(Structure::Profile(_)) => {
                Err(Error::at(&definition.file, "baseDefinition", "a new type cannot derive from a profile"))
            }
            None => {
                Err(Error::at(&definition.file, "baseDefinition", format_args!("the parent {url} is not available")))
            }
        }
    }

    fn define(&self, element: &mut BaseElement, steps: &[Step], row: &Row<'_>, owner: &Rc<Definition>) -> Outcome {
        let Some((step, later)) = steps.split_first() else { return self.state(element, row, owner) };
        let name = step.name.trim_end_matches("[x]");
        let is_unavailable = |of_type: &TypeRef| of_type.code.contains(':') && self.find_type(&of_type.code).is_none();
        if element.children.is_empty() && element.path.contains('.') && !element.types.iter().any(is_unavailable) {
            let code = element.types.first().map_or("Element", |of_type| &of_type.code);
            let inherited = self.of_type(code).filter(|_| element.types.len() <= 1 && !super::is_primitive(code));
            let Some(inherited) = inherited else {
                row.note(
                    "children",
                    format!("`{}` is a primitive or a choice, so it has no such element", element.path),
                );
                return Ok(());
            };
            element.children = inherited.root.children.clone();
            let invariants = inherited.root.rules.invariants().cloned().map(Requirement::Invariant);
            invariants.for_each(|invariant| element.rules.add(invariant, Standing::Firm));
            element.types = vec![TypeRef::plain(code)];
        }
        let path = format!("{}.{}", element.path, step.name);
        let known = element.children.iter().position(|child| child.name == name);
        if known.is_none() && !later.is_empty() {
            return Err(format!("`{path}` is not defined before its elements"));
        }
        let index = known.unwrap_or_else(|| {
            element.children.push(Rc::new(blank(owner, &path)));
            element.children.len() - 1
        });
        let mut child = BaseElement::clone(&element.children[index]);
        match &step.slice {
            Some(slice) if later.is_empty() => {
                let reason = format!("`{slice}` is a slice in a new type, not in a profile");
                child.rules.add(Requirement::Unchecked { kind: "slice", reason }, Standing::Firm);
            }
            Some(_) => {}
            None => self.define(&mut child, later, row, owner)?,
        }
        // An inherited element that is restated belongs to this definition from here on.
        let before = &element.children[index];
        let is_same = (child.min, child.max, &child.types) == (before.min, before.max, &before.types)
            && child.form == before.form
            && child.rules.same_as(&before.rules)
            && child.rules.binding() == before.rules.binding()
            && child.children.len() == before.children.len()
            && child.children.iter().zip(&before.children).all(|(now, then)| Rc::ptr_eq(now, then));
        if known.is_none() || !is_same {
            (child.owner, child.path) = (owner.clone(), path);
            element.children[index] = Rc::new(child);
        }
        Ok(())
    }

    fn state(&self, element: &mut BaseElement, row: &Row<'_>, owner: &Definition) -> Outcome {
        row.form.iter().for_each(|departure| form::set(&mut element.form, departure.aspect, &departure.value));
        if row.steps.is_empty() {
            if Aspect::JsonKey.of(&row.form).is_some() {
                row.note(FORM, "its `json_key` is not followed: a value of the model is one key and its value");
            }
            return self.add_rules(&mut element.rules, &Rules::default(), row, &element.types, Standing::Stated);
        }
        if row.slicing.as_ref().is_some_and(|slicing| slicing.closed || slicing.ordered || slicing.open_at_end) {
            row.note("slicing", "it is a slicing in a new type, not in a profile");
        }
        if let Some(model) = &row.stated.like_element {
            row.note(
                "profile",
                format!("in a new type, its items are not held to {}", Requirement::LikeElement(model.clone())),
            );
        }
        element.min = row.min.unwrap_or(element.min);
        element.max = row.max.unwrap_or(element.max);
        if element.max.is_some_and(|max| max < element.min) {
            return Err("`min` is greater than `max`".into());
        }
        if row.is_list_in_base && element.max == Some(1) && self.lacks_its_model(owner) {
            form::set(&mut element.form, Aspect::JsonList, "");
        }
        element.is_attribute |= row.is_attribute;
        element.is_modifier |= row.is_modifier;
        element.doc = row.doc.clone().or(element.doc.take());
        element.content_reference = row.content_reference.map(str::to_owned);
        let is_inherited_id = element.name == "id" && !element.types.is_empty();
        if row.shows_its_type {
            element.types.clone_from(&row.stated.types);
        } else if !row.stated.types.is_empty() && !is_inherited_id {
            element.types =
                row.stated.types.iter().map(|stated| self.known_type(stated)).collect::<std::result::Result<_, _>>()?;
        }
        // The releases disagree on these two in their definitions, but not in their text.
        match &*element.path {
            "Resource.id" => element.types = vec![TypeRef::plain("id")],
            "Element.id" => element.types = vec![TypeRef::plain("string")],
            _ => {}
        }
        element.is_choice |= element.types.len() > 1;
        let is_open = |of_type: &TypeRef| matches!(&*of_type.code, "Element" | "Type" | "DataType" | "*");
        if element.is_choice && element.types.iter().any(is_open) {
            element.types = self.open_types();
        }
        // A new type may restate an element of its parent, with other rules.
        element.rules.set_standing(Standing::Inherited);
        self.add_rules(&mut element.rules, &Rules::default(), row, &element.types, Standing::Stated)
    }

    /// A profile that is named as a type stands for its base type with that profile.
    fn known_type(&self, stated: &TypeRef) -> std::result::Result<TypeRef, String> {
        if super::is_primitive(&stated.code) || matches!(&*stated.code, "Type" | "DataType" | "*") {
            return Ok(stated.clone());
        }
        let code = if stated.code == "Base" { "Element" } else { &stated.code };
        let found = self.find_type(code).ok_or_else(|| format!("the type `{code}` is not available"))?;
        let stand_in = self.lineage(code).find(|model| self.lacks_its_model(model));
        Ok(match (super::is_constraint(&found), stand_in.as_ref().map(|it| &*it.url).or(found.root.text("type"))) {
            (true, Some(base)) if base == found.url => stated.clone(),
            (true, Some(base)) => {
                TypeRef { code: base.to_owned(), profiles: vec![found.url.clone()], ..stated.clone() }
            }
            _ => TypeRef { code: code.to_owned(), ..stated.clone() },
        })
    }

    /// The types that `Extension.value[x]` takes.
    pub fn open_types(&self) -> Vec<TypeRef> {
        self.of_type("Extension")
            .and_then(|extension| Some(extension.root.child("value")?.types.clone()))
            .unwrap_or_default()
    }
}

fn blank(owner: &Rc<Definition>, path: &str) -> BaseElement {
    let last = path.rsplit('.').next().unwrap_or(path);
    BaseElement {
        owner: owner.clone(),
        path: path.to_owned(),
        name: last.trim_end_matches("[x]").to_owned(),
        is_choice: last.ends_with("[x]"),
        min: 0,
        max: Some(1),
        types: Vec::new(),
        content_reference: None,
        is_attribute: false,
        form: Vec::new(),
        is_modifier: false,
        rules: Rules::default(),
        doc: None,
        children: Vec::new(),
    }
}

pub(super) fn descend<'a>(root: &'a BaseElement, path: &str) -> Option<&'a Rc<BaseElement>> {
    let mut names = path.split('.').skip(1);
    let first = root.child(names.next()?)?;
    names.try_fold(first, |element, name| element.child(name))
}

/// Gives each element that refers to another the type of that one.
fn resolve_content_references(
    element: &mut BaseElement,
    root: &BaseElement,
) -> std::result::Result<(), (String, String)> {
    if let Some(path) = element.content_reference.clone() {
        match descend(root, &path).filter(|target| target.content_reference.is_none()) {
            Some(target) if target.children.is_empty() => {
                (element.types, element.content_reference) = (target.types.clone(), None)
            }
            Some(target) => element.types = target.types.clone(),
            None if path == root.path => (element.types, element.content_reference) = (root.types.clone(), None),
            None => {
                return Err((element.path.clone(), format!("`contentReference` names `{path}`, which is not defined")));
            }
        }
    }
    if element.types.is_empty() {
        element.types.push(TypeRef::plain("string"));
        let reason = "the element states no type, and is taken as a string".to_owned();
        element.rules.add(Requirement::Unchecked { kind: "type", reason }, Standing::Firm);
    }
    let defined_here = element.children.iter_mut().filter(|child| Rc::ptr_eq(&child.owner, &root.owner));
    defined_here.into_iter().try_for_each(|child| resolve_content_references(Rc::make_mut(child), root))
}
