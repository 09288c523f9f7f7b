//! Reads from the definitions which extensions a profile has slices for.

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use fhir_rules::naming::unversioned;
use serde_json::Value;

use crate::files;
use crate::groups::Group;
use crate::place::{Element, Owner, items};
use crate::release::Release;
use crate::session::Target;

#[derive(Default)]
pub struct Extensions {
    core: &'static [fhir_definitions::File],
    definitions: HashMap<PathBuf, Vec<Definition>>,
    /// The text of the files that are no packages.
    loose: HashMap<PathBuf, String>,
}

/// A StructureDefinition of a package.
struct Definition {
    url: String,
    /// For an extension, the `url` of its values. One that derives from another may keep its parent's.
    fixed_url: Option<String>,
    /// The path of each element that names a profile, and that profile.
    profiles: Vec<(String, String)>,
}

impl Extensions {
    pub fn read(release: Release, groups: &[Group]) -> Result<Self> {
        let mut read = Self { core: release.definitions(), ..Self::default() };
        for file in groups.iter().flat_map(Group::definitions) {
            if !files::is_package(&file) {
                read.loose.insert(file.clone(), fs::read_to_string(file)?);
            } else if !read.definitions.contains_key(&file) {
                let texts = files::read_package(&file, |name, _| name.starts_with("StructureDefinition"))?;
                let definitions = texts.iter().map(|(_, text)| Ok(Definition::of(&serde_json::from_str(text)?)));
                read.definitions.insert(file.clone(), definitions.collect::<Result<_>>()?);
            }
        }
        Ok(read)
    }

    fn of(&self, group: &Group) -> impl Iterator<Item = &Definition> {
        group.definitions().into_iter().filter_map(|file| self.definitions.get(&file)).flatten()
    }

    /// Whether a definition is that of the extensions which have this `url`.
    pub fn defines(&self, group: &Group, definition: &str, url: &str) -> bool {
        definition == url || self.of(group).any(|own| own.url == definition && own.fixed_url.as_deref() == Some(url))
    }

    /// Whether an element is in an extension for which the definition around it has no slice.
    pub fn is_unnamed(&self, target: Target<'_>, elements: &[Element]) -> bool {
        let Some((root, inner)) = elements.split_first() else { return false };
        let (mut outer, mut outer_path) = (&target.item.url, &root.path);
        for element in inner.iter().take_while(|element| element.owner != Owner::Root) {
            if let Owner::Extension(url) = &element.owner {
                let place = outer_path.strip_suffix(element.path.trim_start_matches("Extension"));
                if !self.has_slice(target.group, outer, place.unwrap_or_default(), url) {
                    return true;
                }
                (outer, outer_path) = (url, &element.path);
            }
        }
        false
    }

    /// Outside of packages, a mention of the URL at any place counts, so that a doubt is no excuse.
    fn has_slice(&self, group: &Group, definition: &str, place: &str, url: &str) -> bool {
        let is_slice = |(path, profile): &(String, String)| path == place && self.defines(group, profile, url);
        let start = format!("{{\"fullUrl\":\"{definition}\"");
        let mut core = self.core.iter().flat_map(|file| file.json.lines());
        self.of(group).any(|own| own.url == definition && own.profiles.iter().any(is_slice))
            || group.definitions().iter().filter_map(|file| self.loose.get(file)).any(|text| text.contains(url))
            || core.any(|entry| entry.starts_with(&start) && entry.contains(&format!("\"profile\":[\"{url}")))
    }
}

impl Definition {
    fn of(json: &Value) -> Self {
        let text = |value: &Value| value.as_str().map(|text| unversioned(text).to_owned());
        let elements = items(&json["snapshot"]["element"]);
        let url_element = elements.iter().find(|element| element["id"] == "Extension.url");
        let profile = |element: &Value| {
            Some((text(&element["path"])?.replace("[x]", ""), text(&element["type"][0]["profile"][0])?))
        };
        Self {
            url: text(&json["url"]).unwrap_or_default(),
            fixed_url: url_element.and_then(|element| text(&element["fixedUri"])),
            profiles: elements.iter().filter_map(profile).collect(),
        }
    }
}
