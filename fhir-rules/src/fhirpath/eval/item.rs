//! One item of a collection: its value, its type and its equality.

use std::hash::{DefaultHasher, Hash};

use crate::fhirpath::node::{Fault, Node, Outcome, Scalar};
use crate::fhirpath::syntax::{TypeName, TypeTest};
use crate::fhirpath::system::{Atom, Decimal, Quantity};
use crate::systems::UCUM;

#[derive(Clone)]
pub enum Item<'a, N> {
    Node(N),
    Atom(Atom<'a>),
    /// The result of `type()`.
    Type {
        is_fhir: bool,
        name: &'a str,
    },
}

#[inline(always)]
pub fn child_text<'a, N: Node<'a>>(node: N, name: &str) -> Option<&'a str> {
    if let Scalar::Text(text) = node.first_child(name)?.scalar()? { Some(text) } else { None }
}

/// The value of a primitive or of a Quantity.
pub fn node_atom<'a, N: Node<'a>>(node: N) -> Option<Atom<'a>> {
    match node.scalar() {
        Some(scalar) => Atom::of(scalar, node.type_name()),
        None if node.is_a("Quantity") => {
            let value = Decimal::parse(child_text(node, "value")?)?;
            let (code, text) = (child_text(node, "code"), || child_text(node, "unit"));
            let is_uncoded = match code {
                Some(_) => child_text(node, "system").is_some_and(|system| system != UCUM),
                None => text().is_some(),
            };
            let unit = code.or_else(text).unwrap_or("1").to_owned();
            Some(Atom::Quantity(Box::new(Quantity { value, unit, is_uncoded })))
        }
        None => None,
    }
}

#[inline]
pub fn node_has_type<'a, N: Node<'a>>(node: N, test: TypeTest, wanted: &TypeName) -> bool {
    wanted.may_be_fhir
        && match test {
            // Before R5, HL7's validator ignores case here, and guides rely on it with `as String`.
            TypeTest::As if node.is_primitive() => node.type_name().eq_ignore_ascii_case(&wanted.name),
            TypeTest::OfType if node.is_primitive() => node.type_name() == wanted.name,
            // HL7's validator ignores case here, and guides rely on it with `$this is DateTime`.
            TypeTest::IsOperator if node.type_name().eq_ignore_ascii_case(&wanted.name) => true,
            _ => node.is_a(&wanted.name),
        }
}

/// In an invariant HL7's validator takes a Quantity for a value, as R5's `ratrng-2` expects.
#[inline]
pub fn has_value<'a, N: Node<'a>>(node: N, is_invariant: bool) -> bool {
    node.scalar().is_some() || (is_invariant && node.is_a("Quantity") && node.first_child("value").is_some())
}

/// What `resolve()` follows. `None` for an item that is no reference.
pub fn reference_text<'a, N: Node<'a>>(item: &Item<'a, N>) -> Outcome<Option<Atom<'a>>> {
    match item.node() {
        // A reference by identifier alone has a target too, which is never available.
        Some(node) if node.is_a("Reference") || node.type_name().is_empty() => {
            node.first_child("reference").and_then(node_atom).map(Some).ok_or(Fault::Undecided)
        }
        _ => Ok(item.atom().filter(|atom| matches!(atom, Atom::Text(_)))),
    }
}

fn named_children<'a, N: Node<'a>>(node: N) -> Vec<(&'a str, Item<'a, N>)> {
    let mut children = Vec::new();
    node.children(&mut |name, child| children.push((name, Item::Node(child))));
    children
}

impl<'a, N: Node<'a>> Item<'a, N> {
    pub fn node(&self) -> Option<N> {
        if let Item::Node(node) = self { Some(*node) } else { None }
    }

    pub fn atom(&self) -> Option<Atom<'a>> {
        match self {
            Item::Node(node) => node_atom(*node),
            Item::Atom(atom) => Some(atom.clone()),
            Item::Type { .. } => None,
        }
    }

    /// Like `atom`, but a primitive is the text that it was written with.
    #[inline]
    pub fn written(&self) -> Option<Atom<'a>> {
        match self.node().and_then(N::scalar) {
            Some(Scalar::Text(text)) => Some(text.into()),
            Some(_) => self.atom().map(|atom| atom.to_string().into()),
            None => self.atom(),
        }
    }

    pub fn type_name(&self) -> &'a str {
        match self {
            Item::Node(node) => node.type_name(),
            Item::Atom(atom) => atom.type_name(),
            Item::Type { .. } => "TypeInfo",
        }
    }

    pub fn has_type(&self, test: TypeTest, wanted: &TypeName) -> bool {
        match *self {
            Item::Node(node) => node_has_type(node, test, wanted),
            _ => wanted.may_be_system && self.type_name() == wanted.name,
        }
    }

    pub fn each_child(&self, name: &str, each: &mut dyn FnMut(Self)) {
        match (self, name) {
            (Item::Node(node), "value") if node.is_primitive() => {
                node_atom(*node).map(Item::Atom).into_iter().for_each(each)
            }
            (Item::Node(node), _) => node.child(name, &mut |child| each(Item::Node(child))),
            (Item::Type { name, .. }, "name") => each(Item::Atom((*name).into())),
            (Item::Type { is_fhir, .. }, "namespace") => {
                each(Item::Atom(if *is_fhir { "FHIR" } else { "System" }.into()))
            }
            (Item::Atom(Atom::Quantity(quantity)), "value") => each(Item::Atom(Atom::Decimal(quantity.value))),
            (Item::Atom(Atom::Quantity(quantity)), "unit" | "code") => each(Item::Atom(quantity.unit.clone().into())),
            _ => {}
        }
    }

    pub fn equals(&self, other: &Self) -> Option<bool> {
        match (self.atom(), other.atom()) {
            (Some(left), Some(right)) => left.equals(&right),
            (None, None) => Some(self.same_structure(other, Item::is_same)),
            _ => Some(false),
        }
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.equals(other) == Some(true)
    }

    pub fn is_equivalent(&self, other: &Self) -> bool {
        match (self.atom(), other.atom()) {
            (Some(left), Some(right)) => left.is_equivalent(&right),
            (None, None) => self.same_structure(other, Item::is_equivalent),
            _ => false,
        }
    }

    fn same_structure(&self, other: &Self, same: fn(&Self, &Self) -> bool) -> bool {
        let (left, right) = match (self, other) {
            (Item::Node(left), Item::Node(right)) if left.type_name() == right.type_name() => (*left, *right),
            (Item::Type { is_fhir: a, name: b }, Item::Type { is_fhir: c, name: d }) => return (a, b) == (c, d),
            _ => return false,
        };
        // Decides `%resource = %rootResource` without reading either.
        if left.is_a("Resource") {
            if left.identity() == right.identity() {
                return true;
            } else if child_text(left, "id") != child_text(right, "id") {
                return false;
            }
        }
        let (ours, theirs) = (named_children(left), named_children(right));
        left.scalar() == right.scalar()
            && ours.len() == theirs.len()
            && ours.iter().zip(&theirs).all(|(a, b)| a.0 == b.0 && same(&a.1, &b.1))
    }

    /// Items that are equal feed the same bytes.
    pub fn feed(&self, hasher: &mut DefaultHasher) {
        match (self.atom(), self) {
            (Some(atom), _) => atom.feed(hasher),
            (None, Item::Node(node)) => node.children(&mut |name, child| {
                name.hash(hasher);
                Item::Node(child).feed(hasher);
            }),
            (None, _) => {}
        }
    }
}
