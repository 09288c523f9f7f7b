//! A profile as a tree.

use std::fmt::Write;

use super::entry::Member;
use super::statement::Statement;
use super::{Guide, Lowered, some_of};
use crate::error::{Error, Result};
use crate::model::{Def, Head, Item, MustSupport, Struct, cardinality};
use crate::pipeline::Run;
use crate::selection::{is_named, names, suggestion};
use crate::{Config, emit};

/// One element or slice.
struct Row {
    id: String,
    depth: usize,
    name: String,
    cardinality: String,
    rust: String,
    /// How each rule is held, and the rule.
    rules: Vec<(&'static str, String)>,
}

impl Config {
    /// A profile, extension or operation as a tree: each element with its cardinality, its Rust field and type, and
    /// how each of its rules is enforced. It is named as for [`include`](Self::include), or by its Rust name.
    ///
    /// The text is for people, and its form may change. The modules of a `fhir.toml` are not looked at.
    pub fn explain(&self, profile: &str) -> Result<String> {
        let lowered = Lowered::of(self, &mut Run::default())?;
        let (guide, module) = (Guide::new(&lowered), &lowered.module);
        let is_it = |item: &&Item| is_named(&item.definition, profile) || item.roots[0].name() == profile;
        let trees: Vec<String> = module.items.iter().filter(is_it).map(|item| guide.tree(item)).collect();
        let named = || lowered.library.sources().iter().filter(|definition| is_named(definition, profile));
        let failed = module.failed.iter().filter(|(url, _)| named().any(|definition| definition.url == *url));
        Error::collect(failed.map(|(_, error)| error.clone()))?;
        if trees.is_empty() {
            let names = module.items.iter().flat_map(|item| names(&item.definition).chain([item.roots[0].name()]));
            let advice = suggestion(profile, names);
            let cause = format_args!("no profile, extension or operation is named `{profile}`{advice}");
            return Err(Error::in_file(self.request.name(), cause));
        }
        let warnings = lowered.library.warnings().into_iter().map(|warning| format!("warning: {warning}\n"));
        Ok(warnings.chain([trees.join("\n")]).collect())
    }
}

fn held(statement: &Statement) -> (&'static str, String) {
    (if statement.by_type { "by type" } else { "at run time" }, statement.to_string())
}

impl<'m> Guide<'m> {
    fn tree(&self, item: &'m Item) -> String {
        let (definition, mut rows) = (&item.definition, Vec::new());
        let root = |id: &str, rust, rules| Row {
            id: id.to_owned(),
            depth: 0,
            name: id.to_owned(),
            cardinality: String::new(),
            rust,
            rules,
        };
        for def in &item.roots {
            match def {
                Def::Struct(holder) => {
                    let mut rules: Vec<_> = self.statements(&holder.rules).iter().map(held).collect();
                    if let Head::Profile { base, .. } = &holder.head {
                        rules.push((
                            "at run time",
                            format!("the invariants, bindings and targets of {}", self.path(base)),
                        ));
                    }
                    rows.push(root(self.id_of(holder), holder.name.clone(), rules));
                    self.add_rows(holder, 1, &mut rows);
                }
                Def::Operation(operation) => {
                    let on = operation.resources.iter().map(String::as_str);
                    let facts: Vec<&str> = operation.flags.iter().copied().chain(on).collect();
                    let rust = format!("{} ({})", operation.name, facts.join(", "));
                    rows.push(root(&format!("${}", operation.code), rust, Vec::new()));
                }
                other => rows.push(root(other.name(), "an alias of its base type".to_owned(), Vec::new())),
            }
        }
        let thorough =
            item.thorough.iter().map(|rule| (&rule.element, "thorough", format!("{}: {}", rule.rule, rule.demands)));
        let gaps =
            item.unenforced.iter().map(|gap| (&gap.element, "UNENFORCED", format!("{}: {}", gap.rule, gap.reason)));
        for (element, level, text) in thorough.chain(gaps) {
            nearest(&mut rows, element).rules.push((level, text));
        }
        if let Def::Struct(root) = &item.roots[0] {
            add_must_support(&mut rows, &root.must_support);
        }
        let version = definition.version.as_ref().map(|version| format!("|{version}")).unwrap_or_default();
        format!("{}{version}\n\n{}", definition.url, table(&rows))
    }

    /// Below the top, what the profile leaves alone is left out.
    fn add_rows(&self, holder: &'m Struct, depth: usize, rows: &mut Vec<Row>) {
        for entry in self.entries(holder).into_iter().filter(|entry| depth == 1 || !entry.is_plain) {
            let Member { name, min, max, field, .. } = &entry;
            let mut rules: Vec<_> = entry.statements.iter().map(held).collect();
            if let Some((field, carrier)) = field.and_then(|field| Some((field, field.carrier.as_ref()?))) {
                rules.extend(self.of_value(Some(&field.ty), &carrier.value_rules).iter().map(held));
                rules.extend(carrier.absent.iter().map(|name| ("at run time", format!("no {name}"))));
            }
            let variants = field.map(|field| self.variants(&field.ty)).unwrap_or_default();
            if variants.len() > 1 {
                rules.push(("by type", format!("types: {}", some_of(variants.iter().map(|(name, _)| name)))));
            }
            if field.map_or(0, |field| if field.is_lenient { 0 } else { field.min }) < *min
                && self.is_counted(holder, &entry)
            {
                rules.push(("at run time", format!("at least {min}")));
            }
            let spell = |field| emit::spell_field(self.module, field);
            let (id, depth) = (format!("{}.{name}", self.id_of(holder)), depth + entry.depth);
            rows.push(Row {
                name: name.find(':').map_or(&name[..], |colon| &name[colon..]).to_owned(),
                cardinality: cardinality(*min, *max),
                rust: field.map_or("(no field)".to_owned(), |field| format!("{}: {}", field.name, spell(field))),
                id: id.clone(),
                depth,
                rules,
            });
            // A content reference names a struct that is shown elsewhere.
            let is_here = |nested: &&Struct| nested.key.url == holder.key.url && nested.key.part.starts_with(&id);
            for nested in variants.iter().filter_map(|(_, ty)| self.nested(ty)).filter(is_here) {
                if variants.len() > 1 {
                    let (name, rust) = (format!("as {}", self.fhir_path(nested)), self.path(&nested.key));
                    let id = nested.key.part.to_string();
                    rows.push(Row { id, depth: depth + 1, name, cardinality: String::new(), rust, rules: Vec::new() });
                }
                self.add_rows(nested, depth + 1 + usize::from(variants.len() > 1), rows);
            }
        }
    }

    /// Whether a check, and no type, holds its minimum.
    fn is_counted(&self, holder: &Struct, entry: &Member<'_>) -> bool {
        let is_its = |slicing: &crate::model::Slicing| match &slicing.slice {
            Some(slice) => entry.name == format!("{}:{slice}", slicing.element),
            None => entry.name == slicing.element,
        };
        entry.field.is_some_and(|field| field.is_lenient)
            || holder.slicings.iter().any(|slicing| slicing.min > 0 && is_its(slicing))
    }
}

/// The row of an element, or else of its nearest ancestor that has one. The first row is the root's.
fn nearest<'r>(rows: &'r mut [Row], element: &str) -> &'r mut Row {
    let holds =
        |row: &Row| element.strip_prefix(&row.id).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', ':']));
    let found = (0..rows.len()).filter(|&index| holds(&rows[index])).max_by_key(|&index| rows[index].id.len());
    &mut rows[found.unwrap_or(0)]
}

fn add_must_support(rows: &mut [Row], marks: &[MustSupport]) {
    const LABEL: &str = "must support";
    for MustSupport { id, .. } in marks {
        let row = nearest(rows, id);
        let name = match id.strip_prefix(&row.id).unwrap_or(id).trim_start_matches(['.', ':']) {
            "" => "itself",
            below => below,
        };
        match row.rules.iter_mut().find(|(label, _)| *label == LABEL) {
            Some((_, names)) => names.extend([", ", name]),
            None => row.rules.push((LABEL, name.to_owned())),
        }
    }
}

fn table(rows: &[Row]) -> String {
    let label = |row: &Row| format!("{}{}", "  ".repeat(row.depth), row.name);
    let width = rows.iter().map(|row| label(row).chars().count()).max().unwrap_or(0);
    let mut text = String::new();
    for row in rows {
        let _ = writeln!(text, "{:width$}  {:5}  {}", label(row), row.cardinality, row.rust);
        for (how, rule) in &row.rules {
            let _ = writeln!(text, "{:width$}           [{how}] {rule}", "");
        }
    }
    text
}
