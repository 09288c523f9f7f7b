//! The nodes of the trees.

use std::rc::Rc;

use super::{BaseType, Rules};
use crate::definition::Definition;

/// An element of a resource, data type or logical model.
#[derive(Clone)]
pub(crate) struct BaseElement {
    /// The definition that states it, and its path there.
    pub owner: Rc<Definition>,
    pub path: String,
    /// Without `[x]`.
    pub name: String,
    pub is_choice: bool,
    pub min: usize,
    pub max: Option<usize>,
    pub types: Vec<TypeRef>,
    /// The path of the element whose content it has.
    pub content_reference: Option<String>,
    pub is_attribute: bool,
    pub rules: Rules,
    pub doc: Option<String>,
    /// Only an element that defines its own content has any.
    pub children: Vec<Rc<BaseElement>>,
}

/// An element of a profile, or one of its slices.
#[derive(Clone)]
pub(crate) struct Element {
    pub base: Rc<BaseElement>,
    /// `a/b` for a reslice. A type slice has its type's code.
    pub slice_name: Option<String>,
    /// What a type slice is called in ids, if that is not the usual `valueQuantity`.
    pub alias: Option<String>,
    pub min: usize,
    pub max: Option<usize>,
    pub types: Vec<TypeRef>,
    pub slicing: Option<Slicing>,
    /// Only those that the base element does not have.
    pub rules: Rules,
    pub is_modifier: bool,
    pub doc: Option<String>,
    /// Empty until something below it is constrained.
    pub children: Vec<Element>,
    /// The type and the profile that the children came from.
    pub unfolded_as: Option<(String, Option<String>)>,
    /// It says more than the profile that it came from.
    pub changed: bool,
    pub slices: Vec<Element>,
    /// A slice that the definition being applied has made.
    pub is_new: bool,
    /// The types that the differential named by `valueQuantity` and the like, and whether it stated `value[x]` too.
    pub named_types: (Vec<String>, bool),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct TypeRef {
    pub code: String,
    pub profiles: Vec<String>,
    pub targets: Vec<String>,
    pub aggregation: Vec<String>,
    pub versioning: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Slicing {
    pub discriminators: Vec<Discriminator>,
    pub closed: bool,
    pub ordered: bool,
    pub open_at_end: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Discriminator {
    pub kind: String,
    pub path: String,
}

impl TypeRef {
    pub fn plain(code: &str) -> Self {
        Self { code: code.to_owned(), ..Self::default() }
    }

    /// The type that ends the key of a choice: `dateTime` for `DateTime`, and `Coding` for itself.
    pub fn of_suffix(suffix: &str) -> Self {
        let lower: String = suffix.chars().take(1).flat_map(char::to_lowercase).chain(suffix.chars().skip(1)).collect();
        Self::plain(if super::is_primitive(&lower) { &lower } else { suffix })
    }

    /// As it ends the key of a choice: `DateTime`.
    pub fn suffix(&self) -> String {
        let name = self.code.rsplit('/').next().unwrap_or_default();
        name.chars().take(1).flat_map(char::to_uppercase).chain(name.chars().skip(1)).collect()
    }
}

impl BaseElement {
    pub fn child(&self, name: &str) -> Option<&Rc<BaseElement>> {
        self.children.iter().find(|child| child.name == name)
    }

    pub fn id_below(&self, parent: &str) -> String {
        [parent, ".", &self.name, if self.is_choice { "[x]" } else { "" }].concat()
    }

    pub fn is_list(&self) -> bool {
        self.max.is_none_or(|max| max > 1)
    }

    /// Its items are of a struct that is nested in a resource or data type.
    pub fn is_backbone(&self) -> bool {
        self.path.contains('.') && (!self.children.is_empty() || self.content_reference.is_some())
    }
}

impl Element {
    pub fn over(base: &Rc<BaseElement>) -> Self {
        Self {
            base: base.clone(),
            slice_name: None,
            alias: None,
            min: base.min,
            max: base.max,
            types: base.types.clone(),
            slicing: None,
            rules: Rules::default(),
            is_modifier: false,
            doc: None,
            children: Vec::new(),
            unfolded_as: None,
            changed: false,
            is_new: false,
            slices: Vec::new(),
            named_types: (Vec::new(), false),
        }
    }

    pub fn root_of(base: &BaseType) -> Self {
        Self::over(&base.root)
    }

    pub fn name(&self) -> &str {
        &self.base.name
    }

    pub fn child(&self, name: &str) -> Option<&Element> {
        self.children.iter().find(|child| child.name() == name)
    }

    pub fn child_mut(&mut self, name: &str) -> Option<&mut Element> {
        self.children.iter_mut().find(|child| child.name() == name)
    }

    pub fn is_extension(&self) -> bool {
        !self.base.is_choice && matches!(&self.types[..], [only] if only.code == "Extension")
    }

    /// The one profile of its one type.
    pub fn sole_profile(&self) -> Option<&str> {
        match &self.types[..] {
            [TypeRef { profiles, .. }] if profiles.len() == 1 => Some(&profiles[0]),
            _ => None,
        }
    }

    /// Whether it says more than its base element.
    pub fn is_constrained(&self) -> bool {
        (self.min, self.max) != (self.base.min, self.base.max)
            || self.types != self.base.types
            || self.rules.has_any_to_enforce()
            || !self.slices.is_empty()
            || self.has_closed_slicing()
            || self.has_constrained_children()
    }

    /// The types of a choice say themselves what it takes.
    pub fn has_closed_slicing(&self) -> bool {
        !self.base.is_choice && self.slicing.as_ref().is_some_and(|slicing| slicing.closed)
    }

    pub fn has_constrained_children(&self) -> bool {
        self.children.iter().any(Element::is_constrained)
    }

    /// Whether anything below it says more than the profile that its children came from.
    pub fn has_changed_children(&self) -> bool {
        fn is_changed(element: &Element) -> bool {
            element.changed || element.children.iter().chain(&element.slices).any(is_changed)
        }
        self.children.iter().any(is_changed)
    }

    /// A slice starts with all that holds for the element.
    pub fn new_slice(&self, name: &str) -> Self {
        Self {
            slice_name: Some(name.to_owned()),
            min: 0,
            slicing: None,
            slices: Vec::new(),
            named_types: (Vec::new(), false),
            doc: None,
            changed: true,
            is_new: true,
            ..self.clone()
        }
    }

    /// The element as it is for one of its types.
    pub fn as_type(&self, of_type: &TypeRef) -> Self {
        match self.slices.iter().find(|slice| self.base.is_choice && slice.slice_name.as_ref() == Some(&of_type.code)) {
            Some(slice) => slice.clone(),
            None => Self { types: vec![of_type.clone()], slices: Vec::new(), ..self.clone() },
        }
    }
}
