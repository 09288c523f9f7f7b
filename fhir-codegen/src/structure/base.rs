//! The tree of a resource, data type or logical model: its parent's elements, and then its own.

use std::rc::Rc;

use super::row::{self, Row, Step};
use super::{BaseElement, BaseType, CORE, Outcome, Rules, Structure, Structures, TypeRef};
use crate::definition::{Definition, Origin, unversioned};
use crate::error::{Error, Result};

impl Structures<'_> {
    pub(super) fn specialize(&self, definition: &Rc<Definition>) -> Result<BaseType> {
        let (node, file) = (&definition.root, &definition.file);
        let parent = self.parent_of(definition)?;
        let listed = |name| node.one(name).filter(|rows| rows.one("element").is_some());
        let rows = if parent.is_some() {
            listed("differential").or(listed("snapshot"))
        } else {
            listed("snapshot").or(listed("differential"))
        };
        let rows = row::read_all(file, &rows.into_iter().flat_map(|rows| rows.all("element")).collect::<Vec<_>>())?;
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
        let ancestors = parent.iter().flat_map(|parent| parent.lineage());
        Ok(BaseType {
            definition: definition.clone(),
            root: Rc::new(root),
            ancestors: ancestors.filter(|name| name != "Base").collect(),
        })
    }

    fn parent_of(&self, definition: &Rc<Definition>) -> Result<Option<Rc<BaseType>>> {
        // Logical models for R4 derive from `Base`, which R4 itself does not define.
        let url =
            definition.root.text("baseDefinition").filter(|url| unversioned(url).strip_prefix(CORE) != Some("Base"));
        let Some(url) = url else { return Ok(None) };
        match self.find(url).map(|parent| self.of(&parent)).transpose()? {
            Some(Structure::Base(parent)) => Ok(Some(parent)),
            _ if definition.root.one("snapshot").is_some() => Ok(None),
            Some(Structure::Profile(_)) => {
                Err(Error::at(&definition.file, "baseDefinition", "a new type cannot derive from a profile"))
            }
            None => Err(Error::at(&definition.file, "baseDefinition", format_args!("the parent {url} is not at hand"))),
        }
    }

    fn define(&self, element: &mut BaseElement, steps: &[Step], row: &Row<'_>, owner: &Rc<Definition>) -> Outcome {
        let Some((step, later)) = steps.split_first() else { return self.state(element, row) };
        let name = step.name.trim_end_matches("[x]");
        if element.children.is_empty() && element.path.contains('.') {
            let code = element.types.first().map_or("Element", |own| &own.code);
            let inherited = self.of_type(code).filter(|_| element.types.len() <= 1 && !super::is_primitive(code));
            let inherited = inherited.ok_or_else(|| format!("`{}` cannot have elements of its own", element.path))?;
            element.children = inherited.root.children.clone();
            element.rules.constraints.extend(inherited.root.rules.constraints.iter().cloned());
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
                child.rules.unsupported.push(("slice", format!("`{slice}` is a slice in a new type, not in a profile")))
            }
            Some(_) => {}
            None => self.define(&mut child, later, row, owner)?,
        }
        // An inherited element that is restated belongs to this definition from here on.
        let before = &element.children[index];
        let is_same = (child.min, child.max, &child.types, &child.rules)
            == (before.min, before.max, &before.types, &before.rules)
            && child.children.len() == before.children.len()
            && child.children.iter().zip(&before.children).all(|(now, then)| Rc::ptr_eq(now, then));
        if known.is_none() || !is_same {
            (child.owner, child.path) = (owner.clone(), path);
            element.children[index] = Rc::new(child);
        }
        Ok(())
    }

    fn state(&self, element: &mut BaseElement, row: &Row<'_>) -> Outcome {
        if row.steps.is_empty() {
            self.add_rules(&mut element.rules, &Rules::default(), row, &element.types)?;
            return Ok(());
        }
        element.min = row.min.unwrap_or(element.min);
        element.max = row.max.unwrap_or(element.max);
        if element.max.is_some_and(|max| max < element.min) {
            return Err("`min` is greater than `max`".into());
        }
        element.is_attribute |= row.node.texts("representation").any(|form| form == "xmlAttr");
        element.doc = row.doc.clone().or(element.doc.take());
        element.content_reference =
            row.node.text("contentReference").map(|to| to.rsplit('#').next().unwrap_or(to).to_owned());
        let is_inherited_id = element.name == "id" && !element.types.is_empty();
        if !row.types.is_empty() && !is_inherited_id {
            element.types = row.types.iter().map(|own| self.known_type(own)).collect::<std::result::Result<_, _>>()?;
        }
        // The releases disagree on these two in their definitions, but not in their text.
        match &*element.path {
            "Resource.id" => element.types = vec![TypeRef::plain("id")],
            "Element.id" => element.types = vec![TypeRef::plain("string")],
            _ => {}
        }
        element.is_choice |= element.types.len() > 1;
        let is_open = |own: &TypeRef| matches!(&*own.code, "Element" | "Type" | "DataType" | "*");
        if element.is_choice && element.types.iter().any(is_open) {
            element.types = self.open_types();
        }
        self.add_rules(&mut element.rules, &Rules::default(), row, &element.types)
    }

    /// A profile that is named as a type stands for its base type with that profile.
    fn known_type(&self, stated: &TypeRef) -> std::result::Result<TypeRef, String> {
        if super::is_primitive(&stated.code) || matches!(&*stated.code, "Type" | "DataType" | "*") {
            return Ok(stated.clone());
        }
        let code = if stated.code == "Base" { "Element" } else { &stated.code };
        let found = self.find_type(code).ok_or_else(|| format!("the type `{code}` is not at hand"))?;
        Ok(match (super::is_constraint(&found), found.root.text("type")) {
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
        element.rules.unsupported.push(("type", "the element states no type, and is taken as a string".into()));
    }
    let own = element.children.iter_mut().filter(|child| Rc::ptr_eq(&child.owner, &root.owner));
    own.into_iter().try_for_each(|child| resolve_content_references(Rc::make_mut(child), root))
}
