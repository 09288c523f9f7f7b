//! The parameters that an input or output lists, read from its type.

use crate::issue::{Error, Issue, IssueKind, Location};
use crate::operation::{Level, Operation};
use crate::table::layout::Types;
use crate::table::{Described, Kind, Node, Shape};

/// The output that FHIR sends without a `Parameters` around it.
pub(super) const RETURN: &str = "return";

pub(super) struct Signature(pub Vec<Listed>);

pub(super) struct Listed {
    pub name: &'static str,
    pub is_required: bool,
    pub repeats: bool,
    /// The profile of its `Parameters.parameter`.
    shape: &'static Shape,
}

impl Signature {
    pub fn of<P: Described>() -> Self {
        let slices = P::shape().plan().fields.iter().filter(|plan| plan.field.element == "parameter");
        let listed = slices.filter_map(|plan| {
            let Kind::Object(shape) = plan.types.variants[0].kind else { return None };
            let name = shape.table.fixed.iter().find(|fixed| fixed.key == "name")?.value;
            Some(Listed { name, is_required: plan.field.min > 0, repeats: plan.field.max > 1, shape })
        });
        Self(listed.collect())
    }

    pub fn named(&self, name: &str) -> Option<&Listed> {
        self.0.iter().find(|listed| listed.name == name)
    }

    /// The parameter, if there is exactly one.
    pub fn lone(&self) -> Option<&Listed> {
        if let [lone] = &self.0[..] { Some(lone) } else { None }
    }

    /// The parameter that a resource of this type stands for, when it is the whole body. Of several that take it, that
    /// is the one that is required.
    pub fn taker_of(&self, resource_type: &str) -> Option<&Listed> {
        let mut takers: Vec<_> = self.0.iter().filter(|listed| listed.takes(resource_type)).collect();
        if takers.len() > 1 {
            takers.retain(|listed| listed.is_required);
        }
        if let [taker] = takers[..] { Some(taker) } else { None }
    }

    /// Whether a parameter is a `Binary` and nothing else, so that a body may be its raw content.
    pub fn has_binary(&self) -> bool {
        self.taker_of("Binary")
            .and_then(|listed| listed.types("resource"))
            .is_some_and(|types| types.variants.len() == 1)
    }

    /// The parameter that a `Parameters` in the body is the value of. `None` if it is the list of parameters.
    pub fn held_in(&self, parameters: Node<'_>) -> Option<&Listed> {
        let lone = self.lone().filter(|lone| lone.takes("Parameters") && lone.types("value").is_none())?;
        let wraps = |item: Node<'_>| item.text_of("name") == Some(lone.name) && item.first("resource").is_some();
        ((lone.is_required || lone.name == RETURN) && !parameters.child("parameter").any(wraps)).then_some(lone)
    }

    /// Whether the receiver would take this resource, as the whole body, for the named parameter.
    pub fn reads_as(&self, resource: Node<'_>, name: &str) -> bool {
        let taker = match resource.type_name() {
            "Parameters" => self.held_in(resource),
            other => self.taker_of(other),
        };
        taker.is_some_and(|taker| taker.name == name)
    }

    /// The name and resource of a value's one parameter, if sending the resource alone loses nothing.
    pub fn only_resource<'a>(&self, parameters: Node<'a>) -> Option<(&'a str, Node<'a>)> {
        let only = parameters.first("parameter").filter(|_| parameters.child("parameter").len() == 1)?;
        let (name, resource) = (only.text_of("name")?, only.first("resource")?);
        let is_read_back = match self.lone() {
            Some(lone) => !lone.repeats && self.reads_as(resource, name),
            // Some definitions leave their `return` out.
            None => self.0.is_empty() && name == RETURN && resource.type_name() != "Parameters",
        };
        (is_read_back && has_only(parameters, &["parameter"]) && has_only(only, &["name", "resource"]))
            .then_some((name, resource))
    }
}

impl Listed {
    /// The types of its `value` or its `resource`, if it can have one.
    pub fn types(&self, element: &str) -> Option<&'static Types> {
        self.shape.plan().fields.iter().find(|plan| plan.field.element == element).map(|plan| &plan.types)
    }

    fn takes(&self, resource_type: &str) -> bool {
        // A typed parameter that is no `Slice` has both fields, and requires the one that it uses.
        let needs_value = self.shape.table.fields.iter().any(|field| field.element == "value" && field.min > 0);
        !needs_value && self.types("resource").is_some_and(|types| types.find(resource_type).is_some())
    }
}

/// Whether a value has no elements but these.
pub(super) fn has_only(node: Node<'_>, names: &[&str]) -> bool {
    node.object().is_none_or(|object| {
        let elements = &object.layout().elements;
        (0..elements.len()).all(|index| names.contains(&elements[index].name) || object.items(index).len() == 0)
    })
}

/// Refuses an input that R5's `scope` keeps from this level.
pub(super) fn check_scopes<O: Operation>(input: Node<'_>, level: Level) -> Result<(), Error> {
    let misplaced = input.child("parameter").enumerate().filter_map(|(index, parameter)| {
        let (name, levels) = O::SCOPES.iter().find(|(name, _)| parameter.text_of("name") == Some(name))?;
        let message = || format!("`{name}` is not an input at the {level} level");
        (!levels.contains(&level)).then(|| {
            Issue::error(Location::parse(&format!("Parameters.parameter[{index}]")), IssueKind::Scope, message())
        })
    });
    Error::unless_valid(misplaced.collect()).map(drop)
}
