//! Saves files, each whole or not at all.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::download::{Download, content};
use super::outcomes::json;
use super::{File, Manifest, Progress};
use crate::client::answer::Outcome;
use crate::client::{AsyncClient, Error, ErrorKind, Result};

/// The start of the name of what is not yet complete.
const PARTIAL: &str = ".partial-";
const PROGRESS_INTERVAL: Duration = Duration::from_secs(1);

/// An export on disk. The paths are in the order of the manifest.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
#[must_use = "the export has gaps if `failures` is not zero"]
pub struct Saved {
    /// The files of resources.
    pub output: Vec<PathBuf>,
    /// The files of `OperationOutcome`s.
    pub errors: Vec<PathBuf>,
    /// The files of deletions.
    pub deleted: Vec<PathBuf>,
    /// How many lines of `errors` are more than a warning, or say that results are missing. The output then has gaps.
    pub failures: usize,
}

impl AsyncClient {
    /// Saves one file. The writes to the disk block.
    pub async fn download(&self, file: &File, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        self.save(file, path, path, |_| {}).await
    }

    /// Saves all files of an export. The writes to the disk block.
    pub async fn download_all(
        &self,
        manifest: &Manifest,
        folder: impl AsRef<Path>,
        mut progress: impl FnMut(Progress<'_>),
    ) -> Result<Saved> {
        let folder = folder.as_ref();
        let staging = Staging::new(folder).map_err(unwritable(folder))?;
        let mut saved = Saved::default();
        let total = manifest.output.len() + manifest.errors.len() + manifest.deleted.len();
        let (mut done, mut bytes, mut reported) = (0, 0, Instant::now());
        for (subfolder, files, paths) in [
            ("", &manifest.output, &mut saved.output),
            ("error", &manifest.errors, &mut saved.errors),
            ("deleted", &manifest.deleted, &mut saved.deleted),
        ] {
            for (file, name) in files.iter().zip(names(files)) {
                let name = Path::new(subfolder).join(name);
                let path = folder.join(&name);
                fs::create_dir_all(staging.path().join(subfolder)).map_err(unwritable(folder))?;
                let on_block = |block: &[u8]| {
                    bytes += block.len() as u64;
                    saved.failures += if subfolder == "error" { count_failures(block) } else { 0 };
                    if reported.elapsed() >= PROGRESS_INTERVAL {
                        progress(Progress::Downloading { done, total, bytes });
                        reported = Instant::now();
                    }
                };
                let result = self.save(file, &staging.path().join(&name), &path, on_block).await;
                result.map_err(|error| error.about(name.display()))?;
                paths.push(path);
                done += 1;
                progress(Progress::Downloading { done, total, bytes });
                reported = Instant::now();
            }
        }
        staging.move_to(folder).map_err(unwritable(folder))?;
        Ok(saved)
    }

    /// An error names `shown`.
    async fn save(&self, file: &File, path: &Path, shown: &Path, mut on_block: impl FnMut(&[u8])) -> Result<()> {
        let mut partial =
            tempfile::Builder::new().prefix(PARTIAL).tempfile_in(parent(path)).map_err(unwritable(shown))?;
        let mut download = Download::open(&self.connection, file).await?;
        while let Some(block) = download.next().await? {
            partial.write_all(&block).map_err(unwritable(shown))?;
            on_block(&block);
        }
        partial.as_file().sync_all().map_err(unwritable(shown))?;
        partial.persist(path).map(drop).map_err(|failure| unwritable(shown)(failure.error))
    }
}

/// Where the files are until all have come. It is removed when it is dropped.
struct Staging {
    folder: tempfile::TempDir,
    /// A target that exists may be a mount point, or have permissions of its own, so it is not replaced.
    is_in_target: bool,
}

impl Staging {
    fn new(target: &Path) -> io::Result<Self> {
        let is_in_target = match fs::read_dir(target).map(|mut entries| entries.next()) {
            // Old files would pass for a part of this export.
            Ok(Some(_)) => return Err(io::Error::new(io::ErrorKind::DirectoryNotEmpty, "the folder is not empty")),
            Ok(None) => true,
            Err(error) if error.kind() == io::ErrorKind::NotFound => false,
            Err(error) => return Err(error),
        };
        let place = if is_in_target { target } else { parent(target) };
        fs::create_dir_all(place)?;
        Ok(Self { folder: tempfile::Builder::new().prefix(PARTIAL).tempdir_in(place)?, is_in_target })
    }

    fn path(&self) -> &Path {
        self.folder.path()
    }

    fn move_to(self, target: &Path) -> io::Result<()> {
        if !self.is_in_target {
            return fs::rename(self.path(), target);
        }
        let entries = fs::read_dir(self.path())?.collect::<io::Result<Vec<_>>>()?;
        entries.iter().try_for_each(|entry| fs::rename(entry.path(), target.join(entry.file_name())))
    }
}

fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// They are made from the types alone, never from a URL.
fn names(files: &[File]) -> Vec<String> {
    let mut counts = HashMap::new();
    let name = |file: &File| {
        let resource_type = file.resource_type().unwrap_or("Resource");
        // A file system may ignore case.
        let count = counts.entry(resource_type.to_ascii_lowercase()).and_modify(|count| *count += 1).or_insert(1);
        format!("{resource_type}.{count:03}.ndjson")
    };
    files.iter().map(name).collect()
}

fn count_failures(block: &[u8]) -> usize {
    let is_failure = |line: &&[u8]| {
        Outcome::of(json(line.to_vec())).is_none_or(|outcome| outcome.has_error || outcome.says_results_are_missing())
    };
    block.split(|&byte| byte == b'\n').filter_map(content).filter(is_failure).count()
}

fn unwritable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error::new(ErrorKind::Disk, format!("cannot write {}: {error}", path.display()))
}
