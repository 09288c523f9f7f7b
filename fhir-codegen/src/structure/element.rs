//! The nodes of the trees.

use std::rc::Rc;

use super::{BaseType, Binding, Rules, Standing};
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
    /// How a logical model's JSON and XML for it depart from FHIR's.
    pub form: super::form::Form,
    pub is_modifier: bool,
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
    pub firm: Firm,
    pub slicing: Option<Slicing>,
    /// Only those that the base element does not have.
    pub rules: Rules,
    pub is_modifier: bool,
    /// It is no rule, so it never makes the element constrained or changed.
    pub must_support: bool,
    pub doc: Option<String>,
    /// Empty until something below it is constrained.
    pub children: Vec<Element>,
    pub unfolded_as: Option<Unfolded>,
    /// It says more than the profile that it came from.
    pub changed: bool,
    pub slices: Vec<Element>,
    /// The slices of a choice are told by their values, so they are not just its types.
    pub is_sliced_by_value: bool,
    /// No row names this type slice: it holds the rules on a child that only some types of the choice have.
    pub is_implied: bool,
    pub named_types: NamedTypes,
    /// Why no item can meet what the rows have stated.
    pub conflict: Option<String>,
    /// Its line in the ledger of the definition that is being lowered.
    pub line: usize,
}

/// What no child profile can loosen, as it comes from the base type, the sliced element or a type's profile.
#[derive(Clone)]
pub(crate) struct Firm {
    pub min: usize,
    pub max: Option<usize>,
    /// Empty where they are those of the base type.
    pub types: Vec<TypeRef>,
}

/// The type and the profile that an element's children came from.
#[derive(Clone, PartialEq)]
pub(crate) struct Unfolded {
    pub code: String,
    pub profile: Option<String>,
}

/// How the definition that is being applied has named the types of a choice.
#[derive(Clone, Default)]
pub(crate) struct NamedTypes {
    /// Those named by `valueQuantity` and the like.
    pub codes: Vec<String>,
    /// It has stated `value[x]` too.
    pub is_choice_stated: bool,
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
            firm: Firm { min: base.min, max: base.max, types: Vec::new() },
            slicing: None,
            rules: Rules::default(),
            is_modifier: false,
            must_support: false,
            doc: None,
            children: Vec::new(),
            unfolded_as: None,
            changed: false,
            slices: Vec::new(),
            is_sliced_by_value: false,
            is_implied: false,
            named_types: NamedTypes::default(),
            conflict: None,
            line: 0,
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

    /// Its own binding, or else that of its base element.
    pub fn binding(&self) -> Option<Binding> {
        if self.rules.merged_binding().is_some() { self.rules.binding() } else { self.base.rules.binding() }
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
            || !self.rules.is_empty()
            || !self.slices.is_empty()
            || self.has_closed_slicing()
            || self.has_constrained_children()
    }

    /// Whether its slices are the types of a choice, which have no fields of their own.
    pub fn is_sliced_by_type(&self) -> bool {
        self.base.is_choice && !self.is_sliced_by_value
    }

    /// The types of a choice say themselves what it takes.
    pub fn has_closed_slicing(&self) -> bool {
        !self.is_sliced_by_type() && self.slicing.as_ref().is_some_and(|slicing| slicing.closed)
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

    /// Whether its children came from the one profile of its type.
    pub fn is_unfolded_from_its_profile(&self) -> bool {
        let profile = self.unfolded_as.as_ref().and_then(|unfolded| unfolded.profile.as_deref());
        profile.is_some() && profile == self.sole_profile()
    }

    /// A slice starts with all that holds for the element. It states `mustSupport` for itself.
    pub fn new_slice(&self, name: &str) -> Self {
        let mut slice = Self {
            slice_name: Some(name.to_owned()),
            min: 0,
            slicing: None,
            named_types: NamedTypes::default(),
            must_support: false,
            doc: None,
            changed: true,
            ..self.without_slices()
        };
        // A choice that has one type left is joined with that type's slice, so a child meets both as one element.
        if self.is_sliced_by_type() {
            slice.firm.min = 0
        } else {
            slice.make_firm()
        }
        slice
    }

    /// Its id, given that of the element that it is a slice or a reslice of.
    pub fn id_as_slice_of(&self, element_id: &str) -> String {
        let name = self.slice_name.as_deref().unwrap_or_default();
        match self.is_sliced_by_type() {
            true => format!("{element_id}:{}{}", self.name(), TypeRef::plain(name).suffix()),
            false => format!("{element_id}:{name}"),
        }
    }

    /// Its id without the name of its slice, if it is one.
    pub fn unsliced_id<'i>(&self, id: &'i str) -> &'i str {
        id.rsplit_once(':').filter(|_| self.slice_name.is_some()).map_or(id, |(start, _)| start)
    }

    /// Whether it or one of its slices must have an item.
    pub fn is_required(&self) -> bool {
        self.min > 0 || self.slices.iter().any(Self::is_required)
    }

    /// A copy that does not cost a copy of each slice.
    pub fn without_slices(&self) -> Self {
        Self {
            base: self.base.clone(),
            slice_name: self.slice_name.clone(),
            alias: self.alias.clone(),
            types: self.types.clone(),
            firm: self.firm.clone(),
            slicing: self.slicing.clone(),
            rules: self.rules.clone(),
            doc: self.doc.clone(),
            children: self.children.clone(),
            unfolded_as: self.unfolded_as.clone(),
            slices: Vec::new(),
            named_types: self.named_types.clone(),
            conflict: self.conflict.clone(),
            ..*self
        }
    }

    /// Calls `visit` on the element and on each one below it.
    pub fn for_each(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        visit(self);
        self.children.iter_mut().chain(&mut self.slices).for_each(|below| below.for_each(visit));
    }

    /// From now on, rules can only be added to what it and all below it say.
    pub(super) fn make_firm(&mut self) {
        self.for_each(&mut |element| {
            let types = if element.types == element.base.types { Vec::new() } else { element.types.clone() };
            element.firm = Firm { min: element.min, max: element.max, types };
            element.rules.set_standing(Standing::Firm);
        });
    }

    /// The tree that a child profile starts with.
    pub(super) fn inherited(&self) -> Self {
        let mut tree = self.clone();
        tree.for_each(&mut |element| element.rules.set_standing(Standing::Inherited));
        tree
    }

    /// The element as it is for one of its types.
    pub fn as_type(&self, of_type: &TypeRef) -> Self {
        let is_of_type = |slice: &&Self| self.is_sliced_by_type() && slice.slice_name.as_ref() == Some(&of_type.code);
        match self.slices.iter().find(is_of_type) {
            Some(slice) => slice.clone(),
            None => Self { types: vec![of_type.clone()], ..self.without_slices() },
        }
    }
}
