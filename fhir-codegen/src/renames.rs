//! The user's settings for names: `rename` and `readable-names`.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use crate::definition::Definition;
use crate::error::{Error, Result};
use crate::names::{self, readable};
use crate::selection::Selection;

#[derive(Default)]
pub(crate) struct Renames {
    pub is_readable: bool,
    /// By a definition's URL, `URL|version` or name, followed by `#` and an element's id or a code.
    names: BTreeMap<String, String>,
    used: RefCell<BTreeSet<String>>,
}

impl Renames {
    pub fn new(selection: &Selection) -> Result<Self> {
        let names = &selection.renames;
        let is_name = |name: &str| {
            name.starts_with(|first: char| first.is_ascii_alphabetic())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        let invalid = names.iter().filter(|(_, name)| !is_name(name));
        Error::collect(
            invalid.map(|(of, name)| Error::new(format_args!("rename of `{of}`: `{name}` is not a Rust name"))),
        )?;
        Ok(Self { is_readable: selection.readable_names, names: names.clone(), used: RefCell::default() })
    }

    /// A type's name for a guide's text.
    pub fn pascal(&self, text: &str) -> String {
        if self.is_readable { names::pascal(&readable::spelled(text)) } else { names::pascal(text) }
    }

    /// A field's name for a guide's text.
    pub fn snake(&self, text: &str) -> String {
        if self.is_readable { names::snake(&readable::spelled(text)) } else { names::snake(text) }
    }

    /// The name that is given to this very version of a definition.
    pub fn of_version(&self, definition: &Definition) -> Option<&String> {
        self.names.get(&format!("{}|{}", definition.url, definition.version.as_ref()?))
    }

    pub fn get(&self, definition: &Definition, part: Option<&str>) -> Option<String> {
        if self.names.is_empty() {
            return None;
        }
        let versioned = definition.version.as_ref().map(|version| format!("{}|{version}", definition.url));
        let keys = [versioned.as_deref(), Some(&*definition.url), definition.root.text("name")].into_iter().flatten();
        let mut keys = keys.map(|key| part.map_or(key.to_owned(), |part| format!("{key}#{part}")));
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
