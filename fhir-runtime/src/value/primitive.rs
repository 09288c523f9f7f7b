//! A primitive element: a value, an id and extensions, each of them optional.

use std::fmt;
use std::mem::ManuallyDrop;

use fhir_rules::Scalar;

use super::Value;
use crate::table::{About, Described, Item, Kind, Leaf, Node, NodeMut, Obj, ObjMut, Parts};
use crate::tree::Json;

/// A primitive element with a value of type `V`. Each release names its own, such as `r4::Date`.
///
/// FHIR lets a primitive have an id and extensions (the element `X`), and lets it have only those, even where it is
/// required. So [`value`](Self::value) gives an `Option`. The usual case costs no allocation.
#[derive(Clone)]
pub struct Primitive<V, X>(ManuallyDrop<Repr<V, X>>);

#[derive(Clone)]
enum Repr<V, X> {
    Blank,
    Plain(V),
    Extended(Box<Extended<V, X>>),
}

#[derive(Clone)]
struct Extended<V, X> {
    value: Option<V>,
    element: X,
    /// See [`Leaf::unread`]. Here it costs a struct nothing.
    unread: Option<Box<Json>>,
    /// The text of a code that was read in another case than its enum has, to be written back the same.
    spelling: Option<Box<str>>,
    has_plus_sign: bool,
}

impl<V, X> Drop for Primitive<V, X> {
    #[inline]
    fn drop(&mut self) {
        clear(&mut self.0);
    }
}

/// Drop code is half of an optimized build. Each struct gets one call for a primitive in place of that code, and no
/// clean-up path for it, as this ABI never unwinds.
#[inline(never)]
extern "C" fn clear<V, X>(repr: &mut Repr<V, X>) {
    *repr = Repr::Blank;
}

impl<V: Value, X> Primitive<V, X> {
    /// A primitive with no value. It is valid once it has an extension, such as a reason for the absence.
    pub const fn absent() -> Self {
        Self(ManuallyDrop::new(Repr::Blank))
    }

    /// The value: `&str` for text, dates and decimals, else a number, a `bool` or a code enum.
    ///
    /// As text, `10.2` is less than `9`. To compare dates, times or decimals, or to take them apart, use
    /// [`parsed`](Self::parsed).
    pub fn value(&self) -> Option<V::View<'_>> {
        self.stored().map(V::view)
    }

    /// The id and extensions, if there are any.
    pub fn element(&self) -> Option<&X> {
        match &*self.0 {
            Repr::Extended(both) => Some(&both.element),
            _ => None,
        }
    }

    fn stored(&self) -> Option<&V> {
        match &*self.0 {
            Repr::Blank => None,
            Repr::Plain(value) => Some(value),
            Repr::Extended(both) => both.value.as_ref(),
        }
    }
}

impl<V: Value, X: Described> Primitive<V, X> {
    /// The id and extensions, to change them.
    pub fn element_mut(&mut self) -> &mut X {
        *self.0 = match std::mem::replace(&mut *self.0, Repr::Blank) {
            Repr::Blank => Repr::Extended(Box::new(Extended {
                value: None,
                element: X::blank(),
                unread: None,
                spelling: None,
                has_plus_sign: false,
            })),
            Repr::Plain(value) => Repr::Extended(Box::new(Extended {
                value: Some(value),
                element: X::blank(),
                unread: None,
                spelling: None,
                has_plus_sign: false,
            })),
            extended => extended,
        };
        match &mut *self.0 {
            Repr::Extended(both) => &mut both.element,
            _ => crate::table::no_such_index(),
        }
    }

    #[cold]
    fn set_in_other_case(&mut self, value: Scalar<'_>) -> bool {
        let (Some(codes), Scalar::Text(text)) = (V::codes(), value) else { return false };
        let Some(code) = codes.respell(text) else { return false };
        self.element_mut();
        let Repr::Extended(both) = &mut *self.0 else { return false };
        (both.value, both.spelling) = (V::from_scalar(Scalar::Text(code)), Some(text.into()));
        true
    }
}

impl<V: Value, X> From<V> for Primitive<V, X> {
    fn from(value: V) -> Self {
        Self(ManuallyDrop::new(Repr::Plain(value)))
    }
}

/// Shows the value, or nothing if there is none.
impl<V: Value, X> fmt::Display for Primitive<V, X> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.stored().map(|value| scalar_text(value.scalar())).unwrap_or_default())
    }
}

/// A value as XML and URLs spell it.
#[inline]
pub(crate) fn scalar_text(value: Scalar<'_>) -> std::borrow::Cow<'_, str> {
    match value {
        Scalar::Text(text) => text.into(),
        Scalar::Boolean(value) => if value { "true" } else { "false" }.into(),
        Scalar::Integer(number) => number.to_string().into(),
    }
}

fn unless_blank<X: Described>(element: &X) -> Option<Obj<'_>> {
    (!element.is_blank()).then(|| Obj { data: element, shape: X::shape() })
}

impl<V: Value, X: Described> Leaf for Primitive<V, X> {
    fn parts(&self) -> Parts<'_> {
        match &*self.0 {
            Repr::Plain(value) => {
                Parts { kind: V::KIND, value: Some(value.scalar()), extras: None, has_plus_sign: false }
            }
            Repr::Blank => Parts { kind: V::KIND, value: None, extras: None, has_plus_sign: false },
            Repr::Extended(both) => Parts {
                kind: V::KIND,
                value: match (&both.spelling, &both.value) {
                    (Some(text), _) => Some(Scalar::Text(text)),
                    (None, Some(value)) => Some(value.scalar()),
                    (None, None) => None,
                },
                extras: unless_blank(&both.element),
                has_plus_sign: both.has_plus_sign,
            },
        }
    }

    fn set(&mut self, value: Scalar<'_>) -> bool {
        let Some(value) = V::from_scalar(value) else {
            return const { !V::CODES.is_empty() } && self.set_in_other_case(value);
        };
        match &mut *self.0 {
            Repr::Extended(both) => (both.value, both.spelling, both.has_plus_sign) = (Some(value), None, false),
            plain => *plain = Repr::Plain(value),
        }
        true
    }

    fn extras_mut(&mut self) -> ObjMut<'_> {
        ObjMut { data: self.element_mut(), shape: X::shape() }
    }

    fn keep_plus_sign(&mut self) {
        // Other primitives get no code for this.
        if const { matches!(V::KIND, fhir_rules::lexical::Kind::Integer64) } {
            self.element_mut();
            let Repr::Extended(both) = &mut *self.0 else { return };
            both.has_plus_sign = true;
        }
    }

    fn unread(&self) -> Option<&Json> {
        if let Repr::Extended(both) = &*self.0 { both.unread.as_deref() } else { None }
    }

    fn keep_unread(&mut self, unread: Json) -> bool {
        self.element_mut();
        let Repr::Extended(both) = &mut *self.0 else { return false };
        both.unread = Some(Box::new(unread));
        true
    }
}

impl<V: Value, X: Described> Item for Primitive<V, X> {
    const ABOUT: &'static About = &About {
        types: &[V::KIND.name()],
        is_resource: false,
        codes: V::CODES,
        release: <X as Described>::ABOUT.release,
    };

    fn kind() -> Kind {
        Kind::Leaf { kind: V::KIND, codes: V::codes(), extras: X::shape() }
    }
    fn blank(_: usize) -> Self {
        Self(ManuallyDrop::new(Repr::Blank))
    }
    fn is_blank(&self) -> bool {
        matches!(*self.0, Repr::Blank)
    }
    fn node(&self) -> Node<'_> {
        Node::Leaf(self)
    }
    fn node_mut(&mut self) -> NodeMut<'_> {
        NodeMut::Leaf(self)
    }
}
