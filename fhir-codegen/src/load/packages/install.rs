//! Puts a downloaded archive into the cache, whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use super::cache::Cache;
use super::registry::Release;
use super::{MANIFEST, Manifest, archive};
use crate::error::{Error, Result};
use crate::load::{folder, json, text};

/// Returns the `package` folder. Nothing appears under the package's name until `verify` has accepted it.
pub(super) fn install(
    cache: &Cache,
    release: &Release,
    archive: File,
    verify: impl FnOnce(&Path) -> Result<()>,
) -> Result<PathBuf> {
    let in_cache = |error: io::Error| Error::in_file(cache.root.display(), error);
    let staging = fs::create_dir_all(&cache.root).and_then(|()| tempfile::tempdir_in(&cache.root)).map_err(in_cache)?;
    let (staged, target) = (staging.path().join("unpacked"), cache.folder(&release.id));
    unpack(archive, &staged)
        .map_err(|error| Error::in_file(&release.url, format_args!("cannot unpack the archive: {error}")))?;
    let package = staged.join("package");
    check_identity(&package, release)?;
    verify(&package)?;
    write_index(&package)?;
    match fs::rename(&staged, &target) {
        Err(error) if !target.exists() => Err(in_cache(error)),
        // A rename also fails when another process has just installed the same package.
        _ => Ok(target.join("package")),
    }
}

fn unpack(archive: File, folder: &Path) -> io::Result<()> {
    let mut with_manifest = Vec::new();
    archive::each_file(BufReader::new(archive), archive::LIMITS, |parts, content| {
        if let [top, MANIFEST] = parts {
            with_manifest.push((*top).to_owned());
        }
        let path = folder.join(parts.iter().collect::<PathBuf>());
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        io::copy(content, &mut File::create(path)?).map(drop)
    })?;
    match archive::package_folder(&with_manifest) {
        None | Some("package") => Ok(()),
        Some(other) => fs::rename(folder.join(other), folder.join("package")),
    }
}

fn check_identity(package: &Path, release: &Release) -> Result<()> {
    let bytes = fs::read(package.join(MANIFEST))
        .map_err(|_| Error::in_file(&release.url, "not a FHIR package: it has no package/package.json"))?;
    let Manifest { name, version, .. } = Manifest::parse(&release.url, &bytes)?;
    // Some published packages state another version than they are listed under, and HL7's tools take them.
    if release.id.is_named(&name) {
        return Ok(());
    }
    Err(Error::in_file(&release.url, format_args!("holds {name}@{version} in place of {}", release.id)))
}

/// Other tools count on whoever fills the cache to leave an index in each package.
fn write_index(package: &Path) -> Result<()> {
    let index = package.join(".index.json");
    if index.exists() {
        return Ok(());
    }
    let mut files = Vec::new();
    for folder::FolderItem { name, path } in folder::files(package)? {
        let keys = ["resourceType", "id", "url", "version", "kind", "type"];
        let mut header = json::header(&text::decode(&folder::read(&path)?).0, &keys).unwrap_or_default();
        if header.contains_key("resourceType") {
            header.insert("filename", name);
            files.push(header);
        }
    }
    let content = serde_json::json!({ "index-version": 1, "files": files });
    fs::write(&index, content.to_string()).map_err(|error| Error::in_file(index.display(), error))
}
