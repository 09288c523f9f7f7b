//! The guides whose definitions are built in.

use fhir_definitions::{GUIDES, Guide};

use super::batch::Batch;
use super::resource::Found;
use crate::definition::Origin;
use crate::error::{Error, Result};

/// Adds the guides of these names as sources, or else those that they build on as dependencies.
pub(super) fn add_all(names: &[String], origin: Origin, all: &mut Batch) -> Result<()> {
    let is_wanted = |guide: &&Guide| match origin {
        Origin::Source => names.iter().any(|name| name == guide.name),
        _ => {
            let is_source = |guide: &Guide| names.iter().any(|name| name == guide.name);
            !is_source(guide) && GUIDES.iter().any(|other| is_source(other) && other.dependencies.contains(&guide.name))
        }
    };
    for guide in GUIDES.iter().filter(is_wanted) {
        let mut batch = Batch::new(origin);
        guide.files.iter().for_each(|file| batch.add_file(file.name, file.json.as_bytes(), Found::InFolder));
        batch.finish_source();
        all.append(batch);
    }
    match names.iter().find(|name| origin == Origin::Source && !GUIDES.iter().any(|guide| guide.name == *name)) {
        Some(name) => {
            let known = Vec::from_iter(GUIDES.iter().map(|guide| guide.name)).join(", ");
            Err(Error::new(format_args!("`{name}` is not a shipped guide; those are {known}")))
        }
        None => Ok(()),
    }
}
