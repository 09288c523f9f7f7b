//! Which definitions of the sources get types, and under which names.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::definition::Definition;
use crate::error::{Error, Result};

#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub include: Vec<String>,
    pub exclude: Vec<String>,
    pub renames: BTreeMap<String, String>,
    /// A module's selection has this and `externs` from the top level already.
    pub readable_names: bool,
    /// The Rust path of the module that already has a package's types, by the package as the user wrote it.
    pub externs: BTreeMap<String, String>,
}

impl Selection {
    /// Whether it sets nothing that holds for one module alone.
    pub fn is_empty(&self) -> bool {
        self.include.is_empty() && self.exclude.is_empty() && self.renames.is_empty()
    }

    pub fn apply(&self, definitions: &[Rc<Definition>]) -> Result<Vec<Rc<Definition>>> {
        let patterns =
            self.include.iter().map(|own| ("include", own)).chain(self.exclude.iter().map(|own| ("exclude", own)));
        let unmatched =
            patterns.filter(|(_, pattern)| !definitions.iter().any(|definition| is_named(definition, pattern)));
        Error::collect(unmatched.map(|(setting, pattern)| {
            Error::new(format_args!("{setting}: no definition of the sources has the URL, name or id `{pattern}`"))
        }))?;
        let is_selected = |definition: &&Rc<Definition>| {
            (self.include.is_empty() || self.include.iter().any(|pattern| is_named(definition, pattern)))
                && !self.exclude.iter().any(|pattern| is_named(definition, pattern))
        };
        Ok(definitions.iter().filter(is_selected).cloned().collect())
    }
}

/// By its URL, name or id, where `*` stands for anything.
pub(crate) fn is_named(definition: &Definition, pattern: &str) -> bool {
    let names = [Some(&*definition.url), definition.root.text("name"), definition.root.text("id")];
    names.into_iter().flatten().any(|name| glob(pattern, name))
}

fn glob(pattern: &str, name: &str) -> bool {
    match pattern.split_once('*') {
        None => pattern == name,
        Some((start, others)) => name.strip_prefix(start).is_some_and(|rest| {
            (0..=rest.len()).any(|skipped| rest.get(skipped..).is_some_and(|rest| glob(others, rest)))
        }),
    }
}
