//! The base types, as the static check of FHIRPath sees them.

use std::rc::Rc;

use fhir_rules::{Expression, Model, TypeError, Types};

use super::{BaseElement, Structures, TypeRef};
use crate::document::Node;

/// A type, with the element that defines its children.
#[derive(Clone)]
pub(crate) struct PathType {
    pub code: String,
    content: Rc<BaseElement>,
}

impl PartialEq for PathType {
    fn eq(&self, other: &Self) -> bool {
        self.code == other.code && Rc::ptr_eq(&self.content, &other.content)
    }
}

/// Where the path of an ElementDefinition leads.
pub(crate) struct PathEnd {
    /// `None` at the root, and below a resource of any type.
    pub element: Option<Rc<BaseElement>>,
    pub types: Types<PathType>,
    /// What `%resource` is there.
    pub resource: Types<PathType>,
}

impl Model for Structures<'_> {
    type Type = PathType;

    fn name(&self, of_type: &PathType) -> String {
        if of_type.content.is_backbone() { of_type.content.path.clone() } else { of_type.code.clone() }
    }

    fn is_a(&self, of_type: &PathType, name: &str) -> bool {
        // Invariants of HL7's own call a canonical resource by these, which before R5 are no types.
        let is_canonical =
            matches!(name, "CanonicalResource" | "MetadataResource") && of_type.content.child("url").is_some();
        is_canonical || of_type.content.name == name || Structures::is_a(self, &of_type.code, name)
    }

    fn element(&self, of_type: &PathType, name: &str) -> Option<Types<PathType>> {
        of_type.content.child(name).map(|element| self.types_of(element, &element.types))
    }

    fn named(&self, name: &str) -> Option<PathType> {
        let base = self.of_type(name).filter(|base| !base.is_abstract())?;
        let content = if base.is_primitive() { self.of_type("Element")?.root.clone() } else { base.root.clone() };
        Some(PathType { code: name.to_owned(), content })
    }
}

impl Structures<'_> {
    fn types_of(&self, element: &Rc<BaseElement>, types: &[TypeRef]) -> Types<PathType> {
        let of_type = |TypeRef { code, .. }: &TypeRef| {
            let is_open = !element.is_backbone() && self.of_type(code).is_none_or(|base| base.is_abstract());
            Some(PathType { code: code.clone(), content: self.content_of(element, code).filter(|_| !is_open)? })
        };
        types.iter().map(of_type).collect::<Option<_>>().filter(|_| !types.is_empty()).map_or(Types::Open, Types::Of)
    }

    /// Follows a path such as `Observation.component.valueQuantity.unit`. An `Err` is the name that no type has.
    pub fn follow_path<'p>(&self, root_type: &str, path: &'p str) -> Result<PathEnd, &'p str> {
        let root = self.named(root_type).map_or(Types::Open, |root| Types::Of(vec![root]));
        let resource = if Structures::is_a(self, root_type, "Resource") { root.clone() } else { Types::Open };
        let mut end = PathEnd { element: None, types: root, resource };
        for name in path.split('.').skip(1) {
            let Types::Of(holders) = &end.types else {
                return Ok(PathEnd { element: None, types: Types::Open, resource: Types::Open });
            };
            (end.element, end.types) = match holders.iter().find_map(|holder| self.step(holder, name)) {
                Some((element, types)) => (Some(element), types),
                None if name == "value" && holders.iter().any(|it| super::is_primitive(&it.code)) => {
                    (None, Types::Open)
                }
                None => return Err(name),
            };
        }
        Ok(end)
    }

    fn step(&self, holder: &PathType, name: &str) -> Option<(Rc<BaseElement>, Types<PathType>)> {
        if let Some(element) = holder.content.child(name.trim_end_matches("[x]")) {
            return Some((element.clone(), self.types_of(element, &element.types)));
        }
        holder.content.children.iter().filter(|child| child.is_choice).find_map(|choice| {
            let suffix = name.strip_prefix(&choice.name)?;
            let of_type = choice.types.iter().find(|of_type| of_type.suffix() == suffix)?;
            Some((choice.clone(), self.types_of(choice, std::slice::from_ref(of_type))))
        })
    }

    /// What is wrong with the names and types in an invariant of an ElementDefinition. The context has the base
    /// element's types, since a rule may outlive a narrowing.
    pub fn check_invariant(&self, root_type: &str, element: &Node, expression: &Expression) -> Vec<TypeError> {
        match element.text("path").map(|path| self.follow_path(root_type, path)) {
            Some(Ok(end)) => expression.check_types(self, end.types, end.resource),
            _ => Vec::new(),
        }
    }
}
