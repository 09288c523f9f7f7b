//! The static description of a type, as the derive writes it.

use std::sync::OnceLock;

use fhir_rules::form::Departure;
use fhir_rules::{lexical, naming};

use super::codes::{CodeSet, Concept};
use super::pieces::Piece;
use super::{Fixed, Item, Layout, Link, Object, Plan, Rule, Slicing, Test, UNBOUNDED};
use crate::issue::Definition;
use crate::support::Arena;

/// A table, with what is worked out from it on first use.
pub struct Shape {
    pub(crate) table: Table,
    layout: OnceLock<&'static Layout>,
    pub(crate) plan: OnceLock<Plan>,
    pub(crate) pieces: OnceLock<Box<[Piece]>>,
    /// Owns the layout and whatever else is worked out, so that all of it goes with a shape that was made at run time.
    cache: Arena,
}

/// The compiler would prove these anew for the `static` of each type, since it does not remember a proof that passes
/// through a reference.
#[expect(unsafe_code, reason = "it saves build time")]
const _: () = {
    fn shared(_: impl Send + Sync) {}
    let _: fn(Shape) = |Shape { table, layout, plan, pieces, cache }| shared((table, layout, plan, pieces, cache));
    // SAFETY: the line above compiles only if every field is both.
    unsafe impl Send for Shape {}
    unsafe impl Sync for Shape {}
};

#[derive(Clone, Copy)]
pub struct Table {
    pub rust_name: &'static str,
    /// A base type's name or element path, such as `Patient.contact`. Empty for a profile.
    pub path: &'static str,
    /// A base type's ancestors, nearest first.
    pub ancestors: &'static [&'static str],
    /// The type that a profile constrains.
    pub base: Option<Link<&'static Shape>>,
    pub url: Option<&'static str>,
    pub version: Option<&'static str>,
    /// A base type's FHIR version, such as `4.0.1`. Empty if its source does not state one.
    pub release: &'static str,
    pub modifier: bool,
    /// On `Reference`: the release's resource types, sorted, whether compiled in or not.
    pub resource_types: &'static [&'static str],
    /// On `Coding`: the release's code systems, in the form of [`fhir_rules::systems::listing`].
    pub code_systems: &'static str,
    pub fields: &'static [Field],
    pub fixed: &'static [Fixed],
    pub absent: &'static [&'static str],
    pub slicings: &'static [Slicing],
    /// The rules of a base type's abstract parent.
    pub inherited: &'static [Rule],
    pub rules: &'static [Rule],
    /// On the root of a profile: element ids without the root's name, such as `component:systolic.value[x]`. Below a
    /// primitive, `extension('url')` stands for a slice.
    pub must_support: &'static [&'static str],
    /// On a logical model: how its JSON and XML depart from FHIR's.
    pub form: &'static [Departure<&'static str>],
    /// The shape that holds this table. A `Validator` starts with a placeholder for each resource, which has only the
    /// type's name. There this leads to the whole shape, and has it made.
    pub shape: Link<&'static Shape>,
    pub new: Link<Box<dyn Object>>,
}

/// The shape of a profile. It is empty until it is asked for, so only the profiles that a program uses get machine code.
pub type LazyShape = OnceLock<Shape>;

#[inline]
pub fn shape_in(cell: &'static LazyShape, table: &Table) -> &'static Shape {
    cell.get_or_init(|| Shape::new(*table))
}

pub struct Field {
    pub name: &'static str,
    /// The element's name, with `[x]` on a base type's choice.
    pub element: &'static str,
    pub min: usize,
    pub max: usize,
    pub kind: Link<Kind>,
    pub about: &'static About,
    pub detail: &'static Detail,
}

/// What is known of an item's type at compile time.
pub struct About {
    /// The base type's path, or each of a choice's.
    pub types: &'static [&'static str],
    pub is_resource: bool,
    /// The codes of an enum.
    pub codes: &'static [Concept],
    /// The FHIR version of the base type, such as `4.0.1`. Empty for a type outside the cores.
    pub release: &'static str,
}

/// What only some fields have.
pub struct Detail {
    /// `a/b` for a reslice. Empty on a field that is no slice.
    pub slice: &'static str,
    pub tests: &'static [Test],
    pub rules: &'static [Rule],
    pub carrier: Option<Carrier>,
    /// A builder starts with one item here.
    pub default: bool,
    /// The text of that item, if it is a primitive that no rule determines.
    pub initial: Option<&'static str>,
    /// An XML attribute: it takes no id and no extensions.
    pub attribute: bool,
    /// In a logical model: how the element's JSON and XML depart from FHIR's.
    pub form: &'static [Departure<&'static str>],
}

impl Detail {
    pub const NONE: Self = Self {
        slice: "",
        tests: &[],
        rules: &[],
        carrier: None,
        default: false,
        initial: None,
        attribute: false,
        form: &[],
    };
}

pub const PLAIN: &Detail = &Detail::NONE;

pub const fn field<T: Item>(
    name: &'static str,
    element: &'static str,
    min: usize,
    max: usize,
    detail: &'static Detail,
) -> Field {
    Field { name, element, min, max, kind: Link::Call(T::kind), about: T::ABOUT, detail }
}

/// Most fields are this or [`repeated`], and short forms compile sooner.
pub const fn optional<T: Item>(name: &'static str, element: &'static str) -> Field {
    Field { name, element, min: 0, max: 1, kind: Link::Call(T::kind), about: T::ABOUT, detail: PLAIN }
}

pub const fn repeated<T: Item>(name: &'static str, element: &'static str) -> Field {
    Field { name, element, min: 0, max: UNBOUNDED, kind: Link::Call(T::kind), about: T::ABOUT, detail: PLAIN }
}

pub trait NoItems {
    const NONE: Self;
}

impl<T> NoItems for &'static [T] {
    const NONE: Self = &[];
}

/// The item around the value of a `Slice<T>`.
pub struct Carrier {
    pub fixed: &'static [Fixed],
    pub absent: &'static [&'static str],
    pub value: &'static Detail,
}

/// What a field's items are.
#[derive(Clone, Copy)]
pub enum Kind {
    Leaf {
        kind: lexical::Kind,
        codes: Option<&'static CodeSet>,
        extras: &'static Shape,
    },
    Object(&'static Shape),
    Choice(&'static [fn() -> Kind]),
    /// A choice in a table that was made at run time.
    OneOf(&'static [Link<Kind>]),
    /// A resource whose type is not compiled in.
    Other,
    /// A `Slice<T>`, with the kind of `T`.
    Carried(Link<Kind>),
}

impl Shape {
    pub const fn new(table: Table) -> Self {
        Self { table, layout: OnceLock::new(), plan: OnceLock::new(), pieces: OnceLock::new(), cache: Arena::new() }
    }

    /// The one value of this type that is worked out from the table.
    pub(crate) fn cached<T: Send + Sync + 'static>(&'static self, make: impl FnOnce() -> T) -> &'static T {
        self.cache.get_or_insert_with(make)
    }

    /// What an issue with one of its rules names as its source.
    pub(crate) fn definition(&'static self) -> Option<Definition> {
        match self.table.url {
            Some(url) => Some(Definition::Url(url.into())),
            None => {
                (!self.is_profile() && !self.table.release.is_empty()).then(|| Definition::Core(self.table.path.into()))
            }
        }
    }

    #[inline]
    pub(crate) fn is_profile(&self) -> bool {
        self.table.base.is_some()
    }

    /// Whether a canonical URL is its own, with no version or with its version.
    pub(crate) fn is_named_by(&self, canonical: &str) -> bool {
        let after_url = self.table.url.and_then(|url| canonical.strip_prefix(url));
        let version = after_url.and_then(|rest| if rest.is_empty() { Some("") } else { rest.strip_prefix('|') });
        version.is_some_and(|version| self.table.version.is_none_or(|known| naming::is_version(known, version)))
    }

    /// The base type: itself, unless it is a profile.
    pub(crate) fn base(&'static self) -> &'static Shape {
        self.table.base.map_or(self, |base| base().base())
    }

    /// The base type's elements.
    #[inline]
    pub(crate) fn layout(&'static self) -> &'static Layout {
        self.layout.get_or_init(|| match self.table.base.unwrap_or(self.table.shape)() {
            own if std::ptr::eq(own, self) => self.cached(|| Layout::new(self)),
            other => other.layout(),
        })
    }

    pub(crate) fn type_name(&'static self) -> &'static str {
        let table = &self.base().table;
        if table.path.contains('.') { table.ancestors.first().copied().unwrap_or("Element") } else { table.path }
    }
}

impl Table {
    /// A table with nothing in it, for `..`.
    pub const fn empty(shape: fn() -> &'static Shape, new: fn() -> Box<dyn Object>) -> Self {
        Self::linked(Link::Call(shape), Link::Call(new))
    }

    pub(crate) const fn linked(shape: Link<&'static Shape>, new: Link<Box<dyn Object>>) -> Self {
        Self {
            rust_name: "",
            path: "",
            ancestors: &[],
            base: None,
            url: None,
            version: None,
            release: "",
            modifier: false,
            resource_types: &[],
            code_systems: "",
            fields: &[],
            fixed: &[],
            absent: &[],
            slicings: &[],
            inherited: &[],
            rules: &[],
            must_support: &[],
            form: &[],
            shape,
            new,
        }
    }
}
