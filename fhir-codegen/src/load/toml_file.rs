//! `fhir.toml` and `fhir.lock`, whose key `version` says which format they have.

use std::path::Path;

use serde::de::DeserializeOwned;

use super::text::{self, Fault};
use crate::error::{Error, Result};

pub(crate) fn parse<T: DeserializeOwned>(path: &Path, bytes: &[u8], format: i64) -> Result<T> {
    let (file, (text, fault)) = (path.display().to_string(), text::decode(bytes));
    if let Some(fault) = fault {
        return Err(fault.locate(&file, &text));
    }
    // The error's `Display` would quote the line, which may hold a password.
    let locate = |error: toml::de::Error| match error.span() {
        Some(span) => Fault::new(span.start, error.message()).locate(&file, &text),
        None => Error::in_file(&file, error.message()),
    };
    // The version comes first, because another format may have other keys.
    let table: toml::Table = toml::from_str(&text).map_err(locate)?;
    match table.get("version").and_then(toml::Value::as_integer) {
        Some(stated) if stated != format => Err(Error::in_file(
            &file,
            format_args!("has format version {stated}, and this fhir-codegen reads {format}"),
        )),
        _ => toml::from_str(&text).map_err(locate),
    }
}
