//! The elements of data types by name. A table names its items' tables by function, which a constant cannot call.

use super::same;
use crate::table::{About, Described, Field};

/// The data types of each release that is compiled in.
#[derive(Clone, Copy)]
pub struct DataTypes(pub &'static [&'static [DataType]]);

pub struct DataType {
    about: &'static About,
    fields: &'static [Field],
}

impl DataType {
    pub const fn of<T: Described>() -> Self {
        Self { about: T::ABOUT, fields: T::FIELDS }
    }
}

impl DataTypes {
    /// Empty for a type that is not listed.
    pub(super) const fn fields_of(self, type_name: &str, release: &str) -> &'static [Field] {
        let mut releases = self.0;
        while let [types, later @ ..] = releases {
            let mut index = 0;
            while index < types.len() && same(types[0].about.release, release) {
                if same(types[index].about.types[0], type_name) {
                    return types[index].fields;
                }
                index += 1;
            }
            releases = later;
        }
        &[]
    }
}
