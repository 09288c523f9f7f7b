//! One spelling for a line, whichever of an item's paths it uses.

use std::collections::HashMap;

use public_api::PublicItem;

/// A line that starts with one of these gives a path to an item.
const DECLARATIONS: [&str; 4] = ["pub struct ", "pub enum ", "pub trait ", "pub union "];

pub struct Spelling {
    /// For each public path of a type or trait, its shortest.
    shortest: HashMap<String, String>,
    crates: Vec<String>,
}

impl Spelling {
    /// `crates` are those that the items come from, the one that users name first.
    pub fn of<'a>(items: impl Iterator<Item = &'a PublicItem>, crates: Vec<String>) -> Self {
        let mut by_item: HashMap<u32, Vec<String>> = HashMap::new();
        for item in items {
            by_item.entry(item.id().0).or_default().extend(declared(&item.to_string()).map(str::to_owned));
        }
        let mut shortest = HashMap::new();
        for paths in by_item.values() {
            let least = paths.iter().min_by_key(|path| (path.len(), *path)).cloned().unwrap_or_default();
            shortest.extend(paths.iter().map(|path| (path.clone(), least.clone())));
        }
        Self { shortest, crates }
    }

    /// The path that a line declares stays as it is, since users may have written that one.
    pub fn line(&self, line: &str) -> String {
        let kept = declared(line).and_then(|path| Some(line.find(path)? + path.len())).unwrap_or(0);
        let (mut spelled, mut rest) = (line[..kept].to_owned(), &line[kept..]);
        while let Some(start) = rest.find(|c: char| c.is_alphanumeric()) {
            let path = leading_path(&rest[start..]);
            spelled += &rest[..start];
            spelled += &self.path(path);
            rest = &rest[start + path.len()..];
        }
        spelled + rest
    }

    fn path(&self, path: &str) -> String {
        let ends = path.match_indices("::").map(|(end, _)| end).chain([path.len()]);
        if let Some(known) =
            ends.filter_map(|end| Some(format!("{}{}", self.shortest.get(&path[..end])?, &path[end..]))).next()
        {
            return known;
        }
        // Nobody can name a hidden or sealing trait, so it may move.
        let steps: Vec<_> = path.split("::").collect();
        let is_inner_crate = self.crates[1..].iter().any(|name| name == steps[0]);
        if steps.len() > 1 && (is_inner_crate || steps.contains(&"sealed")) {
            return steps
                .into_iter()
                .skip_while(|step| !step.starts_with(char::is_uppercase))
                .collect::<Vec<_>>()
                .join("::");
        }
        path.to_owned()
    }
}

pub fn declared(line: &str) -> Option<&str> {
    let line = line.rsplit_once("] pub ").map_or(line, |(attributes, _)| &line[attributes.len() + 2..]);
    DECLARATIONS.iter().find_map(|start| line.strip_prefix(start)).map(leading_path)
}

fn leading_path(text: &str) -> &str {
    let end = text.find(|c: char| !c.is_alphanumeric() && c != '_' && c != ':').unwrap_or(text.len());
    text[..end].trim_end_matches(':')
}

/// The lines of earlier releases that this one stands for, since no program can tell them from it.
pub fn earlier_forms(line: &str) -> impl Iterator<Item = String> {
    let general = with_general_bound(line).unwrap_or_else(|| line.to_owned());
    // A tuple struct with one private field may become any struct.
    let as_tuple = line.starts_with("pub struct ").then(|| format!("{line}(_)"));
    [before_widening(&general), general].into_iter().chain(as_tuple).chain(without_repeated_states(line))
}

/// A primitive's setter has a hidden trait, such as `IntoDate`, which holds exactly where `IntoField` does.
fn with_general_bound(line: &str) -> Option<String> {
    let (start, rest) = line.split_once("<__H>(self, impl Into")?;
    let (kind, rest) = rest.split_once('<')?;
    let (field, rest) = rest.split_once(", __H")?;
    let general = if kind.starts_with("Optional") { "IntoOptionalField" } else { "IntoField" };
    Some(format!("{start}<__H>(self, impl fhir_profiles::setter::{general}<{field}, __H{}", &rest[rest.find(">)")?..]))
}

/// The hidden trait `Builds` puts its demands on a copy of a builder's states.
fn without_repeated_states(line: &str) -> Option<String> {
    let (demands, rest) = line[line.find("__R0")?..].split_once("> Builds<")?;
    let builder = rest.split_once(" for ")?.1.split(" where ").next()?;
    Some(format!("impl<{}> Builds for {builder}", demands.replace("__R", "__S")))
}

/// The line with the narrower bounds that it replaces. Each new bound has a blanket impl for the old one, and
/// `tests/tests/builders.rs` compiles callers that lean on it.
fn before_widening(line: &str) -> String {
    const WIDENED: [(&str, &str); 5] = [
        ("fhir_profiles::setter::IntoField<", "core::convert::Into<"),
        ("fhir_profiles::setter::IntoOptionalField<", "core::convert::Into<"),
        (", __H>", ">"),
        ("<__H>", ""),
        ("Sealed + Fits<MIN, MAX>", "Sealed"),
    ];
    WIDENED.iter().fold(line.to_owned(), |line, (wide, narrow)| line.replace(wide, narrow))
}
