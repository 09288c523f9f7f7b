//! Tells two copies of one definition from two definitions at one URL.

use std::cmp::Reverse;

use super::versions::VersionOrder;
use crate::definition::{Definition, Kind};
use crate::document::Node;

/// Elements whose line breaks and spacing depend on the format and the editor.
const PROSE: [&str; 8] =
    ["comment", "copyright", "definition", "description", "documentation", "purpose", "requirements", "short"];

/// Sorts by kind and URL. At one URL the latest version, a copy with a snapshot and the latest date come first.
pub(super) fn sort(definitions: &mut [Definition]) {
    let preference = |Definition { version, root, file, .. }: &Definition| {
        let (version, date) = (version.as_deref().map(VersionOrder::of), root.text("date").map(str::to_owned));
        (Reverse((version, root.has("snapshot"), date)), file.clone())
    };
    definitions.sort_by(|a, b| (a.kind, &a.url).cmp(&(b.kind, &b.url)).then_with(|| preference(a).cmp(&preference(b))));
}

/// Two definitions at one URL that are no mere copies.
pub(super) struct Clash {
    pub kind: Kind,
    pub url: String,
    pub description: String,
}

/// Leaves one definition at each URL, but each version of a code system or value set. With `keeps_versions`
/// each version of a profile stays too: data can name one, while generated types would need a name for each.
pub(super) fn remove(definitions: &mut Vec<Definition>, keeps_versions: bool) -> Vec<Clash> {
    sort(definitions);
    let mut clashes = Vec::new();
    definitions.dedup_by(|other, kept| {
        let is_other_version = (keeps_versions || matches!(kept.kind, Kind::ValueSet | Kind::CodeSystem))
            && other.version.is_some()
            && other.version != kept.version;
        let is_duplicate = other.kind == kept.kind && other.url == kept.url && !is_other_version;
        if is_duplicate && let Some(place) = difference(&kept.root, &other.root) {
            let description =
                format!("{} and {} both define {}, and differ in `{place}`", kept.file, other.file, kept.url);
            clashes.push(Clash { kind: kept.kind, url: kept.url.clone(), description });
        }
        is_duplicate
    });
    clashes
}

fn difference(left: &Node, right: &Node) -> Option<String> {
    let both_have = |name| left.has(name) && right.has(name);
    let is_compared = |name: &&str| match *name {
        "date" | "meta" => false,
        "snapshot" => both_have("snapshot") || !both_have("differential"),
        _ => true,
    };
    child_names(left, right).into_iter().filter(is_compared).find_map(|name| child_difference(left, right, name))
}

/// The path of the first difference among the children of this name.
fn child_difference(left: &Node, right: &Node, name: &str) -> Option<String> {
    if left.all(name).count() != right.all(name).count() {
        return Some(name.to_owned());
    }
    let words = |node: &Node| node.value.as_ref().map(|text| text.split_whitespace().collect::<String>());
    left.all(name).zip(right.all(name)).find_map(|(left, right)| {
        if left.value != right.value && !(PROSE.contains(&name) && words(left) == words(right)) {
            return Some(name.to_owned());
        }
        let below = child_names(left, right).into_iter().find_map(|name| child_difference(left, right, name))?;
        Some(format!("{name}.{below}"))
    })
}

fn child_names<'a>(left: &'a Node, right: &'a Node) -> std::collections::BTreeSet<&'a str> {
    left.children.iter().chain(&right.children).map(|(name, _)| name.as_str()).collect()
}
