//! The names that the user gives to types, fields and variants.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use crate::definition::Definition;
use crate::error::{Error, Result};

/// By a definition's URL or name, followed by `#` and an element's id or a code.
#[derive(Default)]
pub(crate) struct Renames {
    names: BTreeMap<String, String>,
    used: RefCell<BTreeSet<String>>,
}

impl Renames {
    pub fn new(names: &BTreeMap<String, String>) -> Result<Self> {
        let is_name = |name: &str| {
            name.starts_with(|first: char| first.is_ascii_alphabetic())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        let invalid = names.iter().filter(|(_, name)| !is_name(name));
        Error::collect(
            invalid.map(|(of, name)| Error::new(format_args!("rename of `{of}`: `{name}` is not a Rust name"))),
        )?;
        Ok(Self { names: names.clone(), used: RefCell::default() })
    }

    pub fn get(&self, definition: &Definition, part: Option<&str>) -> Option<String> {
        if self.names.is_empty() {
            return None;
        }
        let keys = [Some(&*definition.url), definition.root.text("name")].into_iter().flatten();
        let mut keys = keys.map(|own| part.map_or(own.to_owned(), |part| format!("{own}#{part}")));
        let (key, name) = keys.find_map(|key| self.names.get_key_value(&key))?;
        self.used.borrow_mut().insert(key.clone());
        Some(name.clone())
    }

    /// Fails for each rename that nothing has asked for.
    pub fn check_all_used(&self) -> Result<()> {
        let unused = self.names.keys().filter(|key| !self.used.borrow().contains(*key));
        Error::collect(
            unused.map(|what| Error::new(format_args!("rename of `{what}`: nothing that is generated has this name"))),
        )
    }
}
