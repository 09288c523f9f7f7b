//! The examples of a FHIR package, and the profiles that its ImplementationGuide names for them.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use fhir_runtime::dynamic::without_mark;
use flate2::read::MultiGzDecoder;
use serde::Deserialize;
use serde_json::Value;

use crate::definition::unversioned;
use crate::load::archive;

const TOP: &str = "package";

/// Whether the file is a FHIR package: a `.tgz` with a `package/package.json`.
///
/// [`Validator::check_files`](super::Validator::check_files) checks the examples of such a file, which takes a
/// validator that has the package among its sources.
pub fn is_package(path: impl AsRef<Path>) -> bool {
    let has_manifest = || {
        let mut archive = tar::Archive::new(MultiGzDecoder::new(File::open(&path).ok()?));
        let paths = archive.entries().ok()?.map_while(|entry| Some(entry.ok()?.path_bytes().into_owned()));
        let paths = paths.map(|path| String::from_utf8_lossy(&path).trim_start_matches(['.', '/']).to_owned());
        // An export may be huge, and shows by its first entry that it is no package.
        let is_inside = |path: &String| path.is_empty() || path.starts_with(TOP) || path.starts_with("_package");
        paths.filter(|path| !path.starts_with('@')).take_while(is_inside).find(|path| path == "package/package.json")
    };
    // What is read from a pipe is gone.
    path.as_ref().is_file() && has_manifest().is_some()
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Header {
    resource_type: String,
    id: String,
    url: Option<String>,
    kind: Value,
}

impl Header {
    fn of(bytes: &[u8]) -> Self {
        serde_json::from_slice(without_mark(bytes)).unwrap_or_default()
    }
}

#[derive(Default)]
pub(super) struct Examples {
    /// The canonicals that each example is an example of, by `Type/id`.
    listed: HashMap<String, Vec<String>>,
    /// What a resource can be an example of without being an instance of it, such as an extension or a Questionnaire.
    no_profiles: HashSet<String>,
}

impl Examples {
    pub fn of_package(path: &Path) -> io::Result<Self> {
        let mut examples = Self::default();
        each_resource(path, |parts, bytes| {
            let header = Header::of(&bytes);
            if header.resource_type == "ImplementationGuide" && parts.len() == 2 {
                examples.add_guide(&serde_json::from_slice(without_mark(&bytes))?);
            }
            if header.resource_type != "StructureDefinition" || header.kind != "resource" {
                examples.no_profiles.extend(header.url);
            }
            Ok(())
        })?;
        Ok(examples)
    }

    /// Gives the path, the content and the profiles of each example.
    pub fn each(&self, path: &Path, mut visit: impl FnMut(&str, Vec<u8>, &[&str])) -> io::Result<()> {
        each_resource(path, |parts, bytes| {
            let Header { resource_type, id, .. } = Header::of(&bytes);
            let listed = self.listed.get(&format!("{resource_type}/{id}"));
            if listed.is_some() || parts.len() > 2 {
                let named = listed.into_iter().flatten().map(String::as_str);
                let profiles = named.filter(|url| !self.no_profiles.contains(unversioned(url)));
                visit(&parts.join("/"), bytes, &Vec::from_iter(profiles));
            }
            Ok(())
        })
    }

    /// R4 has `exampleBoolean` and `exampleCanonical`, and R5 has `isExample` and `profile`.
    fn add_guide(&mut self, guide: &Value) {
        let items = |list: &Value| list.as_array().cloned().unwrap_or_default();
        for resource in items(&guide["definition"]["resource"]) {
            let is_profile = |extension: &&Value| {
                extension["url"]
                    .as_str()
                    .is_some_and(|url| url.ends_with("ImplementationGuide.definition.resource.profile"))
            };
            let (of_r5, extensions) = (items(&resource["profile"]), items(&resource["extension"]));
            let backported = extensions.iter().filter(is_profile).map(|extension| &extension["valueCanonical"]);
            let profiles = of_r5.iter().chain(backported).chain([&resource["exampleCanonical"]]);
            let profiles: Vec<String> = profiles.filter_map(Value::as_str).map(str::to_owned).collect();
            let is_example = resource["exampleBoolean"] == true || resource["isExample"] == true;
            if let Some(reference) = resource["reference"]["reference"].as_str()
                && (is_example || !profiles.is_empty())
            {
                self.listed.entry(reference.to_owned()).or_default().extend(profiles);
            }
        }
    }
}

/// The JSON and XML files in `package/` and below its folder of examples. Other folders hold other renderings.
fn each_resource(path: &Path, mut visit: impl FnMut(&[&str], Vec<u8>) -> io::Result<()>) -> io::Result<()> {
    archive::each_file(BufReader::new(File::open(path)?), archive::LIMITS, |parts, content: &mut dyn Read| {
        let ([TOP, name] | [TOP, "example" | "examples", .., name]) = parts else { return Ok(()) };
        if super::inputs::is_housekeeping(name) || !(name.ends_with(".json") || name.ends_with(".xml")) {
            return Ok(());
        }
        let mut bytes = Vec::new();
        content.read_to_end(&mut bytes)?;
        visit(parts, bytes)
    })
}
