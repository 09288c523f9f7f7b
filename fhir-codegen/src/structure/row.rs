//! One ElementDefinition, and where in the tree it belongs.

use std::collections::HashSet;

use super::rules::{core_extension_text, is_system_type, number};
use super::{CORE, Discriminator, Rules, Slicing, TypeRef};
use crate::definition::unversioned;
use crate::document::Node;
use crate::error::{Error, Result};

pub(super) struct Row<'a> {
    pub node: &'a Node,
    /// As messages name it.
    pub id: String,
    pub path: &'a str,
    /// The way from the root, which itself is no step.
    pub steps: Vec<Step>,
    pub min: Option<usize>,
    pub max: Option<Option<usize>>,
    pub types: Vec<TypeRef>,
    pub slicing: Option<Slicing>,
    pub rules: Rules,
    pub doc: Option<String>,
}

#[derive(Clone)]
pub(super) struct Step {
    pub name: String,
    pub slice: Option<String>,
}

pub(super) fn read_all<'a>(file: &str, nodes: &[&'a Node]) -> Result<Vec<Row<'a>>> {
    let (mut rows, mut ids) = (Vec::<Row<'a>>::new(), HashSet::new());
    for (index, node) in nodes.iter().enumerate() {
        let place = || node.text("id").or(node.text("path")).map_or(format!("element {}", index + 1), str::to_owned);
        let id = node.text("id").filter(|id| ids.insert(*id));
        let row = Row::read(node, id, rows.last()).map_err(|cause| Error::at(file, place(), cause))?;
        rows.push(row);
    }
    Ok(rows)
}

impl<'a> Row<'a> {
    fn read(node: &'a Node, id: Option<&str>, previous: Option<&Row<'_>>) -> std::result::Result<Self, String> {
        let path = node.text("path").ok_or("the element has no path")?;
        let names: Vec<&str> = path.split('.').skip(1).collect();
        let mut steps = id.and_then(|id| steps_by_id(id, &names)).unwrap_or_else(|| steps_by_order(&names, previous));
        if let (Some(last), Some(name)) = (steps.last_mut(), node.text("sliceName")) {
            last.slice = Some(name.to_owned());
        }
        let max = match node.text("max") {
            Some("*") => Some(None),
            max => number("max", max)?.map(Some),
        };
        let spell = |step: &Step| {
            step.slice.as_ref().map_or(format!(".{}", step.name), |slice| format!(".{}:{slice}", step.name))
        };
        let (short, definition) = (node.text("short"), node.text("definition"));
        Ok(Self {
            node,
            id: path.split('.').take(1).map(str::to_owned).chain(steps.iter().map(spell)).collect(),
            path,
            steps,
            min: number("min", node.text("min"))?,
            max,
            types: read_types(node),
            slicing: node.one("slicing").map(read_slicing).transpose()?,
            rules: Rules::read(node)?,
            doc: short.or(definition).map(str::to_owned),
        })
    }

    /// The element of another profile that this one is to be like: that profile, and the element's id.
    pub fn profile_element(&self) -> Option<(&'a str, &'a str)> {
        let profile = self.node.one("type")?.one("profile")?;
        profile.value.as_deref().zip(core_extension_text(profile, "elementdefinition-profile-element"))
    }
}

/// `None` if the id does not agree with the path, which decides.
fn steps_by_id(id: &str, names: &[&str]) -> Option<Vec<Step>> {
    let segments: Vec<&str> = id.split('.').skip(1).collect();
    let step = |(segment, name): (&&str, &&str)| {
        let (own, slice) = segment.split_once(':').map_or((*segment, None), |(own, slice)| (own, Some(slice)));
        let renames =
            |choice: &str, other: &str| choice.strip_suffix("[x]").is_some_and(|stem| other.starts_with(stem));
        let name = if renames(name, own) { own } else { name };
        (own == name || renames(own, name)).then(|| Step { name: name.to_owned(), slice: slice.map(str::to_owned) })
    };
    if segments.len() == names.len() { segments.iter().zip(names).map(step).collect() } else { None }
}

/// Without ids, an element is in the slices that the element before it was in.
fn steps_by_order(names: &[&str], previous: Option<&Row<'_>>) -> Vec<Step> {
    let before = previous.map_or(&[][..], |row| &row.steps);
    let shared = before
        .iter()
        .zip(names)
        .take(names.len().saturating_sub(1))
        .take_while(|(step, name)| step.name == **name)
        .count();
    let fresh = names[shared..].iter().map(|name| Step { name: (*name).to_owned(), slice: None });
    before[..shared].iter().cloned().chain(fresh).collect()
}

/// Types that are listed once for each profile are joined.
fn read_types(node: &Node) -> Vec<TypeRef> {
    let mut types: Vec<TypeRef> = Vec::new();
    for stated in node.all("type") {
        let code = if is_system_type(stated) { system_type(stated) } else { stated.text("code").unwrap_or_default() };
        let code = code.strip_prefix(CORE).filter(|name| !name.contains('/')).unwrap_or(code);
        if types.iter().all(|known| known.code != code) {
            types.push(TypeRef::plain(code));
        }
        if let Some(known) = types.iter_mut().find(|known| known.code == code) {
            let is_plain = |url: &&str| unversioned(url).strip_prefix(CORE) == Some(code);
            let without_core_version =
                |url: &str| if url.starts_with(CORE) { unversioned(url) } else { url }.to_owned();
            let allows_any = stated.texts("profile").any(|url| is_plain(&url));
            known.profiles.extend(stated.texts("profile").filter(|_| !allows_any).map(without_core_version));
            known.targets.extend(stated.texts("targetProfile").map(without_core_version));
            known.aggregation.extend(stated.texts("aggregation").map(str::to_owned));
            known.versioning = stated.text("versioning").filter(|rule| *rule != "either").map(str::to_owned);
        }
    }
    types
}

fn system_type(stated: &Node) -> &str {
    let by_code = || match stated.text("code").and_then(|code| code.rsplit('.').next()) {
        Some("Boolean") => "boolean",
        Some("Integer") => "integer",
        Some("Decimal") => "decimal",
        Some("Date") => "date",
        Some("DateTime") => "dateTime",
        Some("Time") => "time",
        _ => "string",
    };
    core_extension_text(stated, "structuredefinition-fhir-type").unwrap_or_else(by_code)
}

fn read_slicing(node: &Node) -> std::result::Result<Slicing, String> {
    let discriminator = |node: &Node| match node.text("type").zip(node.text("path")) {
        Some((kind @ ("value" | "pattern" | "exists" | "type" | "profile" | "position"), path)) => {
            Ok(Discriminator { kind: kind.to_owned(), path: path.to_owned() })
        }
        Some((kind, _)) => Err(format!("`{kind}` is not a type of discriminator")),
        None => Err("a discriminator needs a type and a path".to_owned()),
    };
    match node.text("rules") {
        rules @ (Some("open" | "closed" | "openAtEnd") | None) => Ok(Slicing {
            discriminators: node.all("discriminator").map(discriminator).collect::<std::result::Result<_, _>>()?,
            closed: rules == Some("closed"),
            ordered: node.is_true("ordered"),
            open_at_end: rules == Some("openAtEnd"),
        }),
        Some(other) => Err(format!("`{other}` is not a rule of slicing")),
    }
}
