//! `list`: what the sources define.

use crate::Config;
use crate::definition::{Definition, Kind};
use crate::error::{Error, Result};
use crate::load::Library;
use crate::selection::names;

/// In the order in which they are listed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Profile,
    Extension,
    Operation,
    Questionnaire,
    Resource,
    DataType,
    LogicalModel,
    ValueSet,
    CodeSystem,
}

impl Config {
    /// The definitions of the sources, one on a line: its kind, its name, and its URL with its version.
    /// [`include`](Self::include) takes the name or the URL, and narrows the list as [`exclude`](Self::exclude) does.
    ///
    /// The text is for people, and its form may change. The modules of a `fhir.toml` are not looked at.
    pub fn list(&self) -> Result<String> {
        if self.request.sources.is_empty() {
            return Err(Error::new("no source is given: name a package, folder or file"));
        }
        let library = Library::load(&self.request)?;
        let mut definitions = self.selection.apply(library.sources())?;
        definitions.sort_by_key(|definition| Group::of(definition));
        let width = |text: fn(&Definition) -> &str| {
            definitions.iter().map(|definition| text(definition).chars().count()).max().unwrap_or_default()
        };
        let (kinds, names) = (width(kind), width(name));
        let lines = definitions.iter().map(|definition| {
            let version = definition.version.as_ref().map(|version| format!("  {version}")).unwrap_or_default();
            format!("{:kinds$}  {:names$}  {}{version}\n", kind(definition), name(definition), definition.url)
        });
        let warnings = library.warnings().into_iter().map(|warning| format!("warning: {warning}\n"));
        let failed = library.unloaded().into_iter().map(|unloaded| format!("failed: {}\n", unloaded.error));
        Ok(warnings.chain(failed).chain(lines).collect())
    }
}

fn name(definition: &Definition) -> &str {
    names(definition).nth(1).unwrap_or("-")
}

fn kind(definition: &Definition) -> &str {
    match Group::of(definition) {
        Group::Profile => "profile",
        Group::Extension => "extension",
        Group::Operation => "operation",
        Group::Resource => "resource",
        Group::DataType => "data type",
        Group::LogicalModel => "logical model",
        Group::Questionnaire => "questionnaire",
        Group::ValueSet => "value set",
        Group::CodeSystem => "code system",
    }
}

impl Group {
    fn of(definition: &Definition) -> Self {
        let root = &definition.root;
        match definition.kind {
            Kind::Operation => Self::Operation,
            Kind::Questionnaire => Self::Questionnaire,
            Kind::ValueSet => Self::ValueSet,
            Kind::CodeSystem => Self::CodeSystem,
            Kind::Structure if root.text("type") == Some("Extension") => Self::Extension,
            Kind::Structure if crate::structure::is_constraint(definition) => Self::Profile,
            Kind::Structure if root.text("kind") == Some("logical") => Self::LogicalModel,
            Kind::Structure if root.text("kind") == Some("resource") => Self::Resource,
            Kind::Structure => Self::DataType,
        }
    }
}
