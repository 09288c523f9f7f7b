//! References whose type says what they point to.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use fhir_rules::lexical;

use super::convert::copy_checked;
use crate::issue::{Error, Issue, IssueKind, Location, Path};
use crate::table::layout::Types;
use crate::table::{About, Described, Item, Kind, Node, NodeMut, Obj, ObjMut};
use crate::tree::Json;
use crate::view::defaults::merge_json;

/// A reference to a resource of the type `T`, or of that profile's type.
///
/// A setter takes it, or a borrow of it, only if its field allows that type. Otherwise `cargo build` fails, and names
/// the field and its targets. `cargo check` does not evaluate that.
///
/// ```
/// use fhir_profiles::prelude::*;
/// use fhir_profiles::{Ref, r4};
///
/// let patient = Ref::<r4::Patient>::new("17");
/// let note = r4::Annotation::builder().author(&patient).text("Feels better").build()?;
/// assert_eq!(note.author.as_reference().unwrap().reference.value(), Some("Patient/17"));
/// # Ok::<(), fhir_profiles::Error>(())
/// ```
pub struct Ref<T> {
    url: String,
    has_bad_id: bool,
    target: PhantomData<fn() -> T>,
}

impl<T: Described> Ref<T> {
    pub(crate) const TARGET: &'static About = {
        assert!(<T as Described>::ABOUT.is_resource, "a `Ref` points to a resource, or to a profile of one");
        <T as Described>::ABOUT
    };

    /// The reference to the resource with this id: `Patient/17` for `17`. `build()` fails if that is no id.
    pub fn new(id: impl AsRef<str>) -> Self {
        let id = id.as_ref();
        Self { has_bad_id: !lexical::Kind::Id.accepts(id), ..typed_url(format!("{}/{id}", Self::TARGET.types[0])) }
    }

    /// The reference to a resource, by its id. It is an error if it has none.
    pub fn to(resource: &T) -> Result<Self, Error> {
        let missing = || Issue::count(Path::root(Self::TARGET.types[0]).child("id").location(), 1, 1, 0).into();
        resource.node().text_of("id").map(Self::new).ok_or_else(missing)
    }
}

impl<T> Ref<T> {
    /// Its URL. `Reference::to(it.as_str())` gives the plain reference, to assign to a field.
    pub fn as_str(&self) -> &str {
        &self.url
    }

    pub(crate) fn to_item<I: Item>(&self) -> Result<I, Error> {
        if self.has_bad_id {
            let id = self.url.split_once('/').map_or("", |(_, id)| id);
            return Err(Issue::lexical(Location::NOWHERE, lexical::Kind::Id, id).into());
        }
        let mut item = I::blank(variant_for_reference(I::kind()));
        fill(item.node_mut(), &self.url).map(|()| item)
    }
}

/// For a URL that is known to lead to a `T`, such as an entry's `fullUrl`.
#[doc(hidden)]
pub fn typed_url<T>(url: String) -> Ref<T> {
    Ref { url, has_bad_id: false, target: PhantomData }
}

fn variant_for_reference(kind: Kind) -> usize {
    let types = Types::of(kind);
    types.find("Reference").or_else(|| types.find("CodeableReference")).unwrap_or(0)
}

/// `target` is a blank `Reference` or `CodeableReference`, or a profile of one.
fn fill(target: NodeMut<'_>, url: &str) -> Result<(), Error> {
    let NodeMut::Object(target) = target else {
        return Err(Issue::error(Location::NOWHERE, IssueKind::Type, "this field holds no reference").into());
    };
    let (shape, in_reference) = (target.shape.base(), |value| Json::Object(vec![("reference".into(), value)]));
    let json = in_reference(Json::String(url.into()));
    let json = if shape.type_name() == "CodeableReference" { in_reference(json) } else { json };
    let mut base = (shape.table.new)();
    merge_json(&json, NodeMut::Object(ObjMut { data: &mut *base, shape }));
    copy_checked(Node::Object(Obj { data: &*base, shape }), NodeMut::Object(target))
}

// A derive would ask these of `T`.
impl<T> Clone for Ref<T> {
    fn clone(&self) -> Self {
        Self { url: self.url.clone(), ..*self }
    }
}

impl<T> PartialEq for Ref<T> {
    fn eq(&self, other: &Self) -> bool {
        self.url == other.url
    }
}

impl<T> Eq for Ref<T> {}

impl<T> Hash for Ref<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.url.hash(state);
    }
}

impl<T> fmt::Debug for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Ref").field(&self.url).finish()
    }
}

impl<T> fmt::Display for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.url)
    }
}
