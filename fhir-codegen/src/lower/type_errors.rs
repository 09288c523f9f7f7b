//! Warns of a source's invariant that names no element, since it would pass or fail whatever the data is.

use fhir_rules::{Expression, TypeError};

use super::Lowering;
use crate::definition::{Definition, Kind, Origin, unversioned};

impl Lowering<'_> {
    pub(super) fn type_errors(&self, definition: &Definition) -> Vec<String> {
        let root = &definition.root;
        let is_own = definition.origin == Origin::Source && definition.kind == Kind::Structure;
        let (Some(root_type), Some(rows)) = (root.text("type"), root.one("differential").or(root.one("snapshot")))
        else {
            return Vec::new();
        };
        let mut warnings = Vec::new();
        for row in rows.all("element").filter(|_| is_own) {
            let is_stated_here = |source: &str| unversioned(source) == definition.url;
            for constraint in row.all("constraint").filter(|it| it.text("source").is_none_or(is_stated_here)) {
                let (Some(key), Some(text)) = (constraint.text("key"), constraint.text("expression")) else { continue };
                let text = fhir_rules::corrections::corrected(key, text).unwrap_or(text);
                let Ok(expression) = Expression::parse(text) else { continue };
                let place = row.text("id").or(row.text("path")).unwrap_or_default();
                // The engine evaluates the others as their authors mean them.
                let errors = self.structures.check_invariant(root_type, row, &expression).into_iter();
                let errors = errors.filter(|error| !matches!(error, TypeError::KeyOfChoice(_) | TypeError::Unordered));
                warnings.extend(errors.map(|error| format!("{place}: in the invariant {key}, {error}")));
            }
        }
        warnings
    }
}
