//! The tree of a profile: its snapshot on the bare base type, or its differential on its parent's tree.

use std::rc::Rc;

use super::ledger::{Ledger, Tracked};
use super::row::{self, Row};
use super::{
    BaseType, CORE, Element, Note, Requirement, Standing, Structure, Structures, TypeRef, choice, contradictions,
};
use crate::definition::{Definition, Kind, Lookup, Origin, unversioned};
use crate::document::Node;
use crate::error::{Error, Result};

/// The extensions by which a definition demands other profiles: in R5, and in R4.
const IMPOSING: [&str; 2] = ["structuredefinition-imposeProfile", "structuredefinition-dependencies"];

/// Profiles can derive from and impose each other in a circle.
const MOST_ANCESTORS: usize = 64;

pub(crate) struct Profile {
    pub definition: Rc<Definition>,
    pub base: Rc<BaseType>,
    pub root: Element,
    /// The profile that it derives from, if that is available.
    pub parent: Option<Rc<Profile>>,
    pub notes: Vec<Note>,
}

impl Profile {
    /// Nearest first.
    pub fn ancestors(&self) -> impl Iterator<Item = &Rc<Profile>> {
        std::iter::successors(self.parent.as_ref(), |profile| profile.parent.as_ref())
    }
}

pub(super) fn rows_of<'d>(definition: &'d Definition, view: &str) -> Vec<&'d Node> {
    definition.root.one(view).into_iter().flat_map(|rows| rows.all("element")).collect()
}

impl Structures<'_> {
    pub(super) fn constrain(&self, definition: &Rc<Definition>) -> Result<Profile> {
        let snapshot = rows_of(definition, "snapshot");
        let of_type = definition.root.text("type").and_then(|code| self.of_type(code));
        let (base, parent) = match (of_type.filter(|_| !snapshot.is_empty()), self.parent_of_profile(definition)) {
            (Some(base), parent) => {
                let parent = parent.ok().and_then(|parent| parent.profile().cloned());
                (base.clone(), parent.filter(|parent| Rc::ptr_eq(&parent.base, &base)))
            }
            (None, parent) => parent.map(|parent| (parent.base().clone(), parent.profile().cloned()))?,
        };
        let inherited = parent.as_ref().filter(|_| snapshot.is_empty());
        let mut root = inherited.map_or_else(|| Element::root_of(&base), |parent| parent.root.inherited());
        let mut notes = inherited.map(|parent| parent.notes.clone()).unwrap_or_default();
        // HL7's own differentials have mistakes that its snapshots pass over.
        let strict = snapshot.is_empty() && definition.origin != Origin::Core;
        let nodes = if snapshot.is_empty() { rows_of(definition, "differential") } else { snapshot };
        let rows = self.read_rows(definition, &nodes)?;
        let only_in_differential = self.left_over_in_differential(definition, &rows);
        notes.extend(self.apply_all(definition, &mut root, rows, strict)?);
        notes.extend(only_in_differential);
        if base.name() == "Extension" {
            root.identify_extension(self, &definition.url);
        }
        // No snapshot shows what a parent imposes.
        let imposed = parent.iter().flat_map(|parent| parent.root.rules.iter());
        for imposed in imposed.filter(|requirement| matches!(requirement, Requirement::Type(_))) {
            root.rules.add(imposed.clone(), Standing::Firm);
        }
        for url in self.imposed_by(definition) {
            let profile = TypeRef { profiles: vec![url], ..TypeRef::plain(&root.types[0].code) };
            root.rules.add(Requirement::Type(profile), Standing::Firm);
        }
        notes.extend(left_over(definition, base.name(), true, self.library.labels()));
        notes.extend(self.derived.borrow().get(&definition.url).into_iter().flat_map(|derived| derived.notes.clone()));
        Ok(Profile { definition: definition.clone(), base, root, parent, notes })
    }

    /// What reading leaves over in the differential beside a snapshot, whose writer may not have known it either.
    fn left_over_in_differential(&self, definition: &Definition, snapshot: &[Row<'_>]) -> Vec<Note> {
        if rows_of(definition, "snapshot").is_empty() {
            return Vec::new();
        }
        let is_known =
            |note: &Note| snapshot.iter().any(|row| row.notes.borrow().iter().any(|it| it.reason == note.reason));
        let rows = self.read_rows(definition, &rows_of(definition, "differential")).unwrap_or_default();
        rows.iter().for_each(|row| row.notes.borrow_mut().retain(|note| !is_known(note)));
        row::notes_of(rows)
    }

    fn parent_of_profile(&self, definition: &Rc<Definition>) -> Result<Structure> {
        let fault = |cause: String| Error::at(&definition.file, "baseDefinition", cause);
        let url = definition.root.text("baseDefinition").ok_or_else(|| fault("a profile needs a parent".into()))?;
        let found = self.find(&self.library.pinned(definition, Kind::Structure, url));
        // A source may take the URL of the core profile that it derives from.
        let other = found.clone().filter(|found| !Rc::ptr_eq(found, definition));
        let found = other.or_else(|| self.core.find(Kind::Structure, url)).or(found);
        let found = found
            .ok_or_else(|| fault(format!("the parent {url} is not available; give its package as a dependency")))?;
        self.of(&found).map_err(|error| match error.to_string().starts_with(&definition.file) {
            true => error,
            false => fault(format!("its parent cannot be generated: {error}")),
        })
    }

    /// Applies a differential to a tree, and gives what the report must say of it.
    pub fn apply_rows(&self, definition: &Definition, tree: &mut Element, nodes: &[&Node]) -> Result<Vec<Note>> {
        self.apply_all(definition, tree, self.read_rows(definition, nodes)?, true)
    }

    fn apply_all(
        &self,
        definition: &Definition,
        tree: &mut Element,
        rows: Vec<Row<'_>>,
        strict: bool,
    ) -> Result<Vec<Note>> {
        let apply = |row: &Row<'_>| Some(Error::at(&definition.file, &row.id, self.apply(tree, row, strict).err()?));
        Error::collect(rows.iter().filter_map(apply).collect::<Vec<_>>())?;
        let mut notes = row::notes_of(rows);
        choice::normalise(tree);
        contradictions::forbid_impossible(tree, &mut notes);
        Ok(notes)
    }

    /// What the differential of a profile with a snapshot gives, if it has one that can be applied.
    pub fn by_differential(&self, profile: &Profile) -> Option<Element> {
        let rows = rows_of(&profile.definition, "differential");
        if rows.is_empty() || rows_of(&profile.definition, "snapshot").is_empty() {
            return None;
        }
        let mut root = match self.parent_of_profile(&profile.definition).ok()? {
            Structure::Base(base) => Element::root_of(&base),
            Structure::Profile(parent) => parent.root.inherited(),
        };
        self.apply_rows(&profile.definition, &mut root, &rows).ok().map(|_| root)
    }

    /// The canonical that a definition means by this one. The core's own have one version.
    pub(super) fn profile_url(&self, from: &Definition, canonical: &str) -> String {
        // R4's example of a composition names its library of sections wrongly. HL7's validator corrects that too.
        if from.origin == Origin::Core && canonical.strip_prefix(CORE) == Some("document-section-library") {
            return format!("{CORE}example-section-library");
        }
        if canonical.starts_with(CORE) && self.core.find(Kind::Structure, unversioned(canonical)).is_some() {
            return unversioned(canonical).to_owned();
        }
        self.library.pinned(from, Kind::Structure, canonical)
    }

    fn imposed_by(&self, definition: &Definition) -> Vec<String> {
        let ledger = Ledger::default();
        imposed(ledger.track(&definition.root)).into_iter().map(|url| self.profile_url(definition, url)).collect()
    }

    /// A definition and then its parents, as far as they are available. No tree is built for this.
    pub(super) fn lineage(&self, canonical: &str) -> impl Iterator<Item = Rc<Definition>> {
        let parent = |child: &Rc<Definition>| self.find(&self.profile_url(child, child.root.text("baseDefinition")?));
        std::iter::successors(self.find(canonical), parent).take(MOST_ANCESTORS)
    }

    /// The canonical that finds this very definition.
    pub(super) fn canonical_of(&self, definition: &Definition) -> String {
        let is_found_by_url = self.find(&definition.url).is_none_or(|found| found.version == definition.version);
        match &definition.version {
            Some(version) if !is_found_by_url => format!("{}|{version}", definition.url),
            _ => definition.url.clone(),
        }
    }

    /// False only if the definitions show that what conforms to `url` need not conform to `ancestor`.
    ///
    /// A definition that is not available is in the report for that.
    pub(super) fn may_derive_from(&self, url: &str, ancestor: &str) -> bool {
        let mut waiting = vec![url.to_owned()];
        for _ in 0..MOST_ANCESTORS {
            let Some(url) = waiting.pop() else { return false };
            let Some(definition) = self.find(&url) else { return true };
            // Another version of a profile is another profile.
            if self.find(ancestor).is_some_and(|ancestor| Rc::ptr_eq(&ancestor, &definition)) {
                return true;
            }
            waiting.extend(self.imposed_by(&definition));
            let parent = definition.root.text("baseDefinition").filter(|url| url.strip_prefix(CORE) != Some("Base"));
            waiting.extend(parent.map(|parent| self.profile_url(&definition, parent)));
        }
        false
    }
}

fn imposed<'a>(definition: Tracked<'a, '_>) -> Vec<&'a str> {
    IMPOSING.iter().flat_map(|name| definition.core_texts(name)).collect()
}

/// What a StructureDefinition states outside its elements and nothing reads. `name` is that of its root element.
pub(super) fn left_over(definition: &Definition, name: &str, is_profile: bool, labels: &[String]) -> Vec<Note> {
    let ledger = Ledger::default();
    let root = ledger.track(&definition.root);
    // The tree is made of the first four, and lowering reports the contexts.
    for name in ["kind", "type", "baseDefinition", "derivation", "context", "contextInvariant"] {
        root.all(name).for_each(|node| _ = node.take());
    }
    for view in ["snapshot", "differential"].into_iter().filter_map(|view| root.one(view)) {
        view.all("element").for_each(|node| _ = node.take());
    }
    if definition.root.text("kind") == Some("logical") {
        super::form::read(root);
    }
    if is_profile {
        imposed(root);
    }
    ledger.left_over(&definition.root, "StructureDefinition", name, labels)
}
