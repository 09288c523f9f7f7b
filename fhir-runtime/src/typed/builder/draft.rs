//! The value inside a builder.

use std::any::Any;
use std::fmt;
use std::marker::PhantomData;

use crate::check::Mode;
use crate::issue::{Error, Issue, IssueKind, Path};
use crate::table::{Node, Obj, ObjMut, Object, Shape, Slot};
use crate::typed::validate::check_as_its_type;
use crate::view::clone::clone_object;
use crate::view::defaults;

/// The value in a builder whose required fields have the states `S`.
pub struct Draft<S>(Contents, PhantomData<S>);

/// Its type is erased. Otherwise the compiler lays out the whole struct anew for each setter, as each is generic.
struct Contents {
    data: Box<dyn Object>,
    shape: &'static Shape,
    refusals: Vec<Refusal>,
}

/// A setter was given a value that its field cannot hold.
#[derive(Clone)]
struct Refusal {
    field: usize,
    causes: Error,
}

/// A builder that has all of its required fields.
///
/// `States` repeats the builder's own through [`Same`], and the impl puts its demands on those. The compiler infers
/// them only once it has chosen that impl, so it reports the missing field, and not that no impl fits.
pub trait Builds<States> {
    /// It has no bound. Under the conditions of an impl the compiler keeps no proof, and would show anew for each
    /// builder that all types below the target are `Send` and `Sync`.
    type Target;
    fn into_draft(self) -> Draft<()>;
}

pub trait Same<T> {}

impl<T> Same<T> for T {}

impl<S> Draft<S> {
    pub(super) fn new(data: Box<dyn Object>, shape: &'static Shape) -> Self {
        Self(Contents { data, shape, refusals: Vec::new() }, PhantomData)
    }

    pub fn in_state<After>(self) -> Draft<After> {
        Draft(self.0, PhantomData)
    }

    pub(super) fn object(&mut self) -> ObjMut<'_> {
        self.0.object()
    }

    /// For a setter, which replaces what the field was given before.
    pub(super) fn forget(mut self, field: usize) -> Self {
        self.0.refusals.retain(|refusal| refusal.field != field);
        self
    }

    /// Stores a value in a field, or keeps the error for `build()`.
    pub(super) fn put<V, After>(
        mut self,
        field: usize,
        value: Result<V, Error>,
        store: impl FnOnce(&mut dyn Slot, V),
    ) -> Draft<After> {
        match value {
            Ok(value) => store(self.0.data.slot_mut(field), value),
            Err(causes) => self.0.refusals.push(Refusal { field, causes }),
        }
        self.in_state()
    }

    /// Completes it as a part of a value that is yet to be checked.
    pub(super) fn into_part(mut self) -> Result<Self, Error> {
        self.0.complete().map(|()| self)
    }

    pub(super) fn into_checked(mut self, mode: Mode) -> Result<Self, Error> {
        self.0.complete()?;
        self.0.check(mode).map(|()| self)
    }

    pub(super) fn into_value<T: 'static>(self) -> T {
        *(self.0.data as Box<dyn Any>).downcast().expect("a builder holds a value of the type that it builds")
    }

    pub fn debug(&self, builder: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple(builder).field(&self.0.view()).finish()
    }
}

impl<S> Clone for Draft<S> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl Contents {
    fn view(&self) -> Obj<'_> {
        Obj { data: &*self.data, shape: self.shape }
    }

    fn object(&mut self) -> ObjMut<'_> {
        ObjMut { data: &mut *self.data, shape: self.shape }
    }

    /// Refusals are reported alone, since the checker would take each for a missing field.
    fn complete(&mut self) -> Result<(), Error> {
        let shape = self.shape;
        Error::unless_valid(self.refusals.drain(..).map(|refusal| refusal.into_issue(shape)).collect())?;
        if shape.is_profile() {
            defaults::complete_patterns(self.object());
            defaults::claim_profile(self.object());
        }
        Ok(())
    }

    fn check(&self, mode: Mode) -> Result<(), Error> {
        Error::unless_valid(check_as_its_type(Node::Object(self.view()), mode)).map(drop)
    }
}

impl Clone for Contents {
    fn clone(&self) -> Self {
        let mut clone = Self { data: (self.shape.table.new)(), shape: self.shape, refusals: self.refusals.clone() };
        clone_object(self.view(), clone.object());
        clone
    }
}

impl Refusal {
    fn into_issue(self, shape: &'static Shape) -> Issue {
        let field = &shape.table.fields[self.field];
        let message = format!("the value given for `{}` does not meet that field's rules", field.name);
        Issue::error(Path::root(shape.base().table.path).child(field.element).location(), IssueKind::Profile, message)
            .caused_by(self.causes.into_issues())
    }
}
