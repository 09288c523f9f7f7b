//! Reads one source: a file, a folder, an archive or a package by name.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use super::batch::Batch;
use super::packages::{MANIFEST, Manifest, PackageId, Store, archive};
use super::release::Claim;
use super::resource::{Extras, Found};
use super::{Request, folder, label};
use crate::definition::Origin;
use crate::error::{Error, Result};

const EXAMPLES: &str = "example";
const GZIP_MARK: [u8; 2] = [0x1F, 0x8B];

/// The request's sources, or else its dependencies. It fails for those that cannot be read at all.
pub(super) fn read_all(request: &Request, origin: Origin, store: &mut Store) -> Result<Batch> {
    let (mut all, mut errors) = (Batch::new(origin), Vec::new());
    for source in if origin == Origin::Source { &request.sources } else { &request.dependencies } {
        let mut batch = Batch::new(origin);
        let questionnaires = request.questionnaires && origin == Origin::Source;
        batch.extras = Extras { searches: request.search, questionnaires, instances: request.keeps_instances };
        let path = request.base_dir.join(source);
        let result = match source.to_str().and_then(PackageId::parse) {
            Some(id) if !path.exists() => id.and_then(|id| read_named(&id, origin, store, &mut batch)),
            _ => read_path(&path, &label::of_source(source, request), &mut batch),
        };
        errors.extend(result.err());
        batch.finish_source();
        all.append(batch);
    }
    errors.extend(super::shipped::add_all(&request.shipped, origin, &mut all).err());
    Error::collect(errors).map(|()| all)
}

fn read_named(id: &PackageId, origin: Origin, store: &mut Store, batch: &mut Batch) -> Result<()> {
    if origin == Origin::Dependency && id.is_core() {
        batch.claims.extend(Claim::of_package(&id.to_string(), vec![id.version.clone()]));
        return Ok(());
    }
    match store.obtain(id)? {
        Ok(package) => read_unpacked(&package, &label::of_cached(&package), batch)?,
        Err(absence) if origin == Origin::Dependency && store.is_offline() => batch.warnings.push(absence),
        Err(absence) => return Err(Error::new(absence)),
    }
    // The manifest of `x.r4` may say `x`.
    for given in &mut batch.packages {
        Rc::make_mut(&mut given.package).name.clone_from(&id.name);
    }
    Ok(())
}

/// `label` is how messages name the path.
fn read_path(path: &Path, label: &str, batch: &mut Batch) -> Result<()> {
    if !path.exists() {
        return Err(Error::in_file(path.display(), "no such file or folder (a package is named as `name@version`)"));
    }
    if path.join("package").join(MANIFEST).is_file() {
        return read_unpacked(&path.join("package"), &format!("{label}/package"), batch);
    }
    if path.join(MANIFEST).is_file() && (path.ends_with("package") || path.join(".index.json").is_file()) {
        return read_unpacked(path, label, batch);
    }
    batch.paths.push(path.to_owned());
    if path.is_dir() {
        return read_folder(path, label, batch);
    }
    let bytes = folder::read(path)?;
    if bytes.starts_with(&GZIP_MARK) {
        return read_archive(label, &bytes, batch);
    }
    batch.add_file(label, &bytes, Found::ByName);
    Ok(())
}

fn read_folder(root: &Path, label: &str, batch: &mut Batch) -> Result<()> {
    // A project may have a manifest without being laid out as a package. It may also be any other npm project.
    if let Some(manifest) = Manifest::read(root).ok().filter(|manifest| !manifest.fhir_versions().is_empty()) {
        batch.add_manifest(&format!("{label}/{MANIFEST}"), &manifest);
    }
    for path in folder::walk(root)? {
        let file = label::below(label, path.strip_prefix(root).unwrap_or(&path));
        if path.exists() {
            batch.add_path(&file, &path, Found::InFolder);
            batch.paths.push(path);
        } else {
            batch.warnings.push(format!("{file}: the link leads nowhere, and is passed over"));
        }
    }
    Ok(())
}

/// Reads the `package` folder. Its subfolders hold examples and other renderings.
fn read_unpacked(package: &Path, label: &str, batch: &mut Batch) -> Result<()> {
    batch.add_manifest(&format!("{label}/{MANIFEST}"), &Manifest::read(package)?);
    batch.paths.push(package.to_owned());
    for file in folder::package_files(package, label, &mut batch.warnings)? {
        batch.add_path(&format!("{label}/{}", file.name), &file.path, Found::InPackage);
    }
    if reads_examples(batch) && package.join(EXAMPLES).is_dir() {
        for file in folder::files(&package.join(EXAMPLES))? {
            batch.add_path(&format!("{label}/{EXAMPLES}/{}", file.name), &file.path, Found::AsExample);
        }
    }
    batch.finish_package();
    Ok(())
}

fn reads_examples(batch: &Batch) -> bool {
    batch.extras.questionnaires || batch.extras.instances
}

fn read_archive(label: &str, bytes: &[u8], batch: &mut Batch) -> Result<()> {
    // By top folder, and then by name: as in unpacking, a later entry replaces an earlier one.
    let mut files: BTreeMap<String, BTreeMap<String, Batch>> = BTreeMap::new();
    let mut manifests = BTreeMap::new();
    archive::each_file(bytes, archive::LIMITS, |path, content| {
        let (top, name, found) = match *path {
            [top, name] if folder::is_candidate(name) => (top, name.to_owned(), Found::InPackage),
            [top, EXAMPLES, name] if folder::is_candidate(name) && reads_examples(batch) => {
                (top, format!("{EXAMPLES}/{name}"), Found::AsExample)
            }
            _ => return Ok(()),
        };
        let (file, mut bytes) = (format!("{label}/{top}/{name}"), Vec::new());
        content.read_to_end(&mut bytes)?;
        if name == MANIFEST {
            manifests.insert(top.to_owned(), Manifest::parse(&file, &bytes));
        } else {
            let mut part = batch.sibling();
            part.add_file(&file, &bytes, found);
            files.entry(top.to_owned()).or_default().insert(name, part);
        }
        Ok(())
    })
    .map_err(|error| Error::in_file(label, format_args!("cannot read the archive: {error}")))?;
    let tops: Vec<String> = manifests.keys().cloned().collect();
    let (top, manifest) = archive::package_folder(&tops)
        .and_then(|top| manifests.remove_entry(top))
        .ok_or_else(|| Error::in_file(label, "not a FHIR package: it has no package/package.json"))?;
    batch.add_manifest(label, &manifest?);
    files.remove(&top).unwrap_or_default().into_values().for_each(|part| batch.append(part));
    batch.finish_package();
    Ok(())
}
