//! Reads one source: a file, a folder, an archive or a package by name.

use std::path::{Path, PathBuf};

use super::batch::Batch;
use super::folder;
use super::packages::{MANIFEST, Manifest, PackageId, Store, archive};
use super::release::Claim;
use super::resource::Found;
use crate::definition::Origin;
use crate::error::{Error, Result};

const GZIP_MARK: [u8; 2] = [0x1F, 0x8B];

pub(super) fn read_all(sources: &[PathBuf], origin: Origin, base: &Path, store: &mut Store) -> Batch {
    let mut all = Batch::new(origin);
    for source in sources {
        let mut batch = Batch::new(origin);
        let path = base.join(source);
        let result = match source.to_str().and_then(PackageId::parse) {
            Some(id) if !path.exists() => id.and_then(|id| read_named(&id, origin, store, &mut batch)),
            _ => read_path(&path, &mut batch),
        };
        batch.errors.extend(result.err());
        batch.stamp();
        all.append(batch);
    }
    all
}

fn read_named(id: &PackageId, origin: Origin, store: &mut Store, batch: &mut Batch) -> Result<()> {
    if origin == Origin::Dependency && id.is_core() {
        batch.claims.extend(Claim::of_package(&id.to_string(), vec![id.version.clone()]));
        return Ok(());
    }
    match store.obtain(id)? {
        Ok(package) => read_unpacked(&package, batch)?,
        Err(absence) if origin == Origin::Dependency && store.is_offline() => batch.warnings.push(absence),
        Err(absence) => return Err(Error::new(absence)),
    }
    Ok(())
}

fn read_path(path: &Path, batch: &mut Batch) -> Result<()> {
    if !path.exists() {
        return Err(Error::in_file(path.display(), "no such file or folder (a package is named as `name@version`)"));
    }
    if path.join("package").join(MANIFEST).is_file() {
        return read_unpacked(&path.join("package"), batch);
    }
    if path.join(MANIFEST).is_file() && (path.ends_with("package") || path.join(".index.json").is_file()) {
        return read_unpacked(path, batch);
    }
    batch.paths.push(path.to_owned());
    if path.is_dir() {
        return read_folder(path, batch);
    }
    let (file, bytes) = (path.display().to_string(), folder::read(path)?);
    if bytes.starts_with(&GZIP_MARK) {
        return read_archive(&file, &bytes, batch);
    }
    batch.add_file(&file, &bytes, Found::ByName);
    Ok(())
}

fn read_folder(root: &Path, batch: &mut Batch) -> Result<()> {
    // A project may have a manifest without being laid out as a package. It may also be any other npm project.
    if let Some(manifest) = Manifest::read(root).ok().filter(|manifest| !manifest.fhir_versions().is_empty()) {
        batch.add_manifest(&root.join(MANIFEST).display().to_string(), &manifest);
    }
    for path in folder::walk(root)? {
        batch.add_file(&path.display().to_string(), &folder::read(&path)?, Found::InFolder);
        batch.paths.push(path);
    }
    Ok(())
}

/// Reads the `package` folder. Its subfolders hold examples and other renderings.
fn read_unpacked(package: &Path, batch: &mut Batch) -> Result<()> {
    batch.add_manifest(&package.join(MANIFEST).display().to_string(), &Manifest::read(package)?);
    batch.paths.push(package.to_owned());
    for (_, path) in folder::files(package)? {
        batch.add_file(&path.display().to_string(), &folder::read(&path)?, Found::InPackage);
    }
    batch.settle_package();
    Ok(())
}

fn read_archive(file: &str, bytes: &[u8], batch: &mut Batch) -> Result<()> {
    let mut manifest = None;
    archive::each_file(bytes, archive::LIMITS, |path, content| {
        if let ["package", name] = path
            && folder::is_candidate(name)
        {
            let (inner, mut bytes) = (format!("{file}/package/{name}"), Vec::new());
            content.read_to_end(&mut bytes)?;
            match *name {
                MANIFEST => manifest = Some(Manifest::parse(&inner, &bytes)),
                _ => batch.add_file(&inner, &bytes, Found::InPackage),
            }
        }
        Ok(())
    })
    .map_err(|error| Error::in_file(file, format_args!("cannot read the archive: {error}")))?;
    let manifest =
        manifest.ok_or_else(|| Error::in_file(file, "not a FHIR package: it has no package/package.json"))?;
    batch.add_manifest(file, &manifest?);
    batch.settle_package();
    Ok(())
}
