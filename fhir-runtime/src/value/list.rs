//! A list whose bounds are in its type.

use std::fmt;
use std::ops::{Deref, DerefMut};

use crate::issue::{Error, Issue, Location};
use crate::table::{Empty, UNBOUNDED};

/// A list of at least `MIN` and at most `MAX` items. It dereferences to a slice.
///
/// An array of the wrong length does not compile, and a `Vec` converts with `try_from`.
///
/// ```
/// use fhir_profiles::List;
///
/// let mut list = List::<u8, 1, 2>::from([7]);
/// list.try_push(8)?;
/// assert!(list.try_push(9).is_err());
/// assert!(List::<u8, 1>::try_from(Vec::new()).is_err());
/// # Ok::<(), fhir_profiles::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct List<T, const MIN: usize, const MAX: usize = UNBOUNDED>(Vec<T>);

impl<T, const MIN: usize, const MAX: usize> List<T, MIN, MAX> {
    /// Adds an item at the end, unless the list is full.
    pub fn try_push(&mut self, item: impl Into<T>) -> Result<(), Error> {
        Self::fits(self.0.len() + 1)?;
        self.0.push(item.into());
        Ok(())
    }

    /// Takes out the item at `index`, unless there is none or the list would get too short.
    pub fn try_remove(&mut self, index: usize) -> Option<T> {
        (index < self.0.len() && self.0.len() > MIN).then(|| self.0.remove(index))
    }

    /// The items, without bounds.
    pub fn into_vec(self) -> Vec<T> {
        self.0
    }

    fn fits(count: usize) -> Result<(), Error> {
        if (MIN..=MAX).contains(&count) { Ok(()) } else { Err(Issue::count(Location::NOWHERE, MIN, MAX, count).into()) }
    }
}

impl<T, const MIN: usize> List<T, MIN> {
    /// Adds an item at the end.
    pub fn push(&mut self, item: impl Into<T>) {
        self.0.push(item.into());
    }
}

/// For items whose number is known to fit.
#[doc(hidden)]
pub fn unchecked_list<T, const MIN: usize, const MAX: usize>(items: Vec<T>) -> List<T, MIN, MAX> {
    List(items)
}

impl<T, const MIN: usize, const MAX: usize> Empty for List<T, MIN, MAX> {
    const EMPTY: Self = Self(Vec::new());
}

/// A list of known bounds: an array, whose length is checked at compile time, or the [`List`] itself.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a list of `{T}` with known bounds",
    note = "pass an array such as `[item]`, or `List::try_from(vec)?`"
)]
pub trait IntoList<T, const MIN: usize, const MAX: usize>: sealed::Sealed + Fits<MIN, MAX> {
    #[doc(hidden)]
    fn into_list(self) -> List<T, MIN, MAX>;
}

/// What the compiler knows of a list's length.
#[doc(hidden)]
pub trait Fits<const MIN: usize, const MAX: usize> {
    const FITS: bool;
}

mod sealed {
    pub trait Sealed {}
    impl<T, const N: usize> Sealed for [T; N] {}
    impl<T, const MIN: usize, const MAX: usize> Sealed for super::List<T, MIN, MAX> {}
}

impl<T, const N: usize, const MIN: usize, const MAX: usize> Fits<MIN, MAX> for [T; N] {
    const FITS: bool = MIN <= N && N <= MAX;
}

impl<T, const MIN: usize, const MAX: usize> Fits<MIN, MAX> for List<T, MIN, MAX> {
    const FITS: bool = true;
}

impl<T, U: Into<T>, const N: usize, const MIN: usize, const MAX: usize> IntoList<T, MIN, MAX> for [U; N] {
    fn into_list(self) -> List<T, MIN, MAX> {
        List(self.into_iter().map(Into::into).collect())
    }
}

impl<T, const MIN: usize, const MAX: usize> IntoList<T, MIN, MAX> for List<T, MIN, MAX> {
    fn into_list(self) -> Self {
        self
    }
}

impl<T, const N: usize, const MIN: usize, const MAX: usize> From<[T; N]> for List<T, MIN, MAX> {
    fn from(items: [T; N]) -> Self {
        const { assert!(MIN <= N && N <= MAX, "the array's length is outside the bounds of the list") };
        Self(items.into())
    }
}

impl<T, const MIN: usize, const MAX: usize> TryFrom<Vec<T>> for List<T, MIN, MAX> {
    type Error = Error;

    fn try_from(items: Vec<T>) -> Result<Self, Error> {
        Self::fits(items.len()).map(|()| Self(items))
    }
}

impl<T, const MIN: usize, const MAX: usize> From<List<T, MIN, MAX>> for Vec<T> {
    fn from(list: List<T, MIN, MAX>) -> Self {
        list.0
    }
}

impl<T, const MIN: usize, const MAX: usize> Deref for List<T, MIN, MAX> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T, const MIN: usize, const MAX: usize> DerefMut for List<T, MIN, MAX> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T, const MIN: usize, const MAX: usize> IntoIterator for List<T, MIN, MAX> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, T, const MIN: usize, const MAX: usize> IntoIterator for &'a List<T, MIN, MAX> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<'a, T, const MIN: usize, const MAX: usize> IntoIterator for &'a mut List<T, MIN, MAX> {
    type Item = &'a mut T;
    type IntoIter = std::slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter_mut()
    }
}

impl<T: fmt::Debug, const MIN: usize, const MAX: usize> fmt::Debug for List<T, MIN, MAX> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The runtime sees the items as a `Vec`, and checks their number itself.
#[doc(hidden)]
pub fn items<T, const MIN: usize, const MAX: usize>(list: &List<T, MIN, MAX>) -> &Vec<T> {
    &list.0
}

#[doc(hidden)]
pub fn items_mut<T, const MIN: usize, const MAX: usize>(list: &mut List<T, MIN, MAX>) -> &mut Vec<T> {
    &mut list.0
}
