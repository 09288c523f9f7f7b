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
    pub optional: Option<Optional>,
}

/// A feature that most types of a module are behind.
#[derive(Clone, Debug, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Optional {
    pub feature: String,
    /// The definitions that are there without it, with all that they reach.
    pub except: Vec<String>,
}

impl Selection {
    /// Whether it sets nothing that holds for one module alone.
    pub fn is_empty(&self) -> bool {
        self.include.is_empty() && self.exclude.is_empty() && self.renames.is_empty() && self.optional.is_none()
    }

    pub fn apply(&self, definitions: &[Rc<Definition>]) -> Result<Vec<Rc<Definition>>> {
        let except = self.optional.as_ref().map_or(&[][..], |optional| &optional.except);
        let settings = [("include", &self.include[..]), ("exclude", &self.exclude), ("except", except)];
        Error::collect(settings.into_iter().flat_map(|(name, patterns)| unmatched(name, patterns, definitions)))?;
        let is_selected = |definition: &&Rc<Definition>| {
            (self.include.is_empty() || self.include.iter().any(|pattern| is_named(definition, pattern)))
                && !self.exclude.iter().any(|pattern| is_named(definition, pattern))
        };
        Ok(definitions.iter().filter(is_selected).cloned().collect())
    }
}

fn unmatched(setting: &str, patterns: &[String], definitions: &[Rc<Definition>]) -> impl Iterator<Item = Error> {
    let unmatched =
        patterns.iter().filter(|pattern| !definitions.iter().any(|definition| is_named(definition, pattern)));
    unmatched.map(move |pattern| {
        let advice = suggestion(pattern, definitions.iter().flat_map(|definition| names(definition)));
        Error::new(format_args!("{setting}: no definition of the sources has the URL, name or id `{pattern}`{advice}"))
    })
}

/// The end of a message about a name that matches nothing: the nearest one, if any is near.
pub(crate) fn suggestion<'a>(wanted: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    match nearest(wanted, names) {
        Some(nearest) => format!("; did you mean `{nearest}`?"),
        None => "; `fhir-codegen list` shows what there is".to_owned(),
    }
}

/// The name that is likely to be meant.
pub(crate) fn nearest<'a>(wanted: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// The share of letters in common, below which a name is no likely typo.
    const NEAR: f64 = 0.6;
    // Case and punctuation are what people most often get wrong.
    let letters = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let (is_url, wanted) = (wanted.contains(':'), letters(crate::definition::unversioned(wanted)));
    let nearness = |name: &str| {
        let name = letters(name);
        let alike = strsim::normalized_damerau_levenshtein(&wanted, &name);
        if wanted.len() > 2 && name.contains(&wanted) { NEAR + alike * (1.0 - NEAR) } else { alike }
    };
    let rated = names.into_iter().filter(|name| name.contains(':') == is_url).map(|name| (nearness(name), name));
    rated.filter(|(nearness, _)| *nearness >= NEAR).min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, name)| name)
}

/// Its URL, name and id.
pub(crate) fn names(definition: &Definition) -> impl Iterator<Item = &str> {
    [Some(&*definition.url), definition.root.text("name"), definition.root.text("id")].into_iter().flatten()
}

/// By its URL, name or id, where `*` stands for anything.
pub(crate) fn is_named(definition: &Definition, pattern: &str) -> bool {
    names(definition).any(|name| glob(pattern, name))
}

pub(crate) fn glob(pattern: &str, name: &str) -> bool {
    match pattern.split_once('*') {
        None => pattern == name,
        Some((start, others)) => name.strip_prefix(start).is_some_and(|rest| {
            (0..=rest.len()).any(|skipped| rest.get(skipped..).is_some_and(|rest| glob(others, rest)))
        }),
    }
}
