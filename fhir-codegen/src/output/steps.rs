//! Changes a folder file by file. Each step is whole, and the steps keep their order.

use std::path::Path;
use std::{fs, io};

use super::checkpoint;
use crate::error::{Error, Result};

const STAGING: &str = ".staging";

/// Names are relative to the folder.
#[derive(Clone, Copy)]
pub(super) enum Step<'a> {
    Write { name: &'a str, text: &'a str },
    Remove { name: &'a str },
}

impl<'a> Step<'a> {
    pub fn name(&self) -> &'a str {
        let (Self::Write { name, .. } | Self::Remove { name }) = self;
        name
    }

    /// The same step as seen from a subfolder, if it lies in that.
    pub fn below(&self, folder: &str) -> Option<Self> {
        let name = self.name().strip_prefix(folder)?.strip_prefix('/')?;
        Some(match *self {
            Self::Write { text, .. } => Self::Write { name, text },
            Self::Remove { .. } => Self::Remove { name },
        })
    }
}

/// If a step fails, those before it are undone.
pub(super) fn apply(folder: &Path, steps: &[Step]) -> Result<()> {
    let failed = |name: &str, error: io::Error| Error::in_file(folder.join(name).display(), error);
    // Everything is on the disk before the first file is replaced, so a full disk leaves the old output whole.
    let staging = tempfile::Builder::new().prefix(STAGING).tempdir_in(folder).map_err(|error| failed("", error))?;
    let staged = |index: usize| staging.path().join(index.to_string());
    let backup = |index: usize| staged(steps.len() + index);
    for (index, step) in steps.iter().enumerate() {
        if let Step::Write { name, text } = step {
            fs::write(staged(index), text).map_err(|error| failed(name, error))?;
        }
        let target = folder.join(step.name());
        if target.is_file() {
            let kept = fs::hard_link(&target, backup(index)).or_else(|_| fs::copy(&target, backup(index)).map(drop));
            kept.map_err(|error| failed(step.name(), error))?;
        }
    }
    let put = |from: &Path, target: &Path| {
        target.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::rename(from, target))
    };
    let remove = |target: &Path| fs::remove_file(target).map(|()| remove_empty_folders(target, folder));
    for (index, step) in steps.iter().enumerate() {
        checkpoint();
        let target = folder.join(step.name());
        let done = match step {
            Step::Write { .. } => put(&staged(index), &target),
            Step::Remove { .. } => remove(&target),
        };
        if let Err(error) = done {
            remove_empty_folders(&target, folder);
            for (index, step) in steps[..index].iter().enumerate().rev() {
                let target = folder.join(step.name());
                // The first error is the one to report, and the next run mends what cannot be undone.
                let _ = if backup(index).exists() { put(&backup(index), &target) } else { remove(&target) };
            }
            return Err(failed(step.name(), error));
        }
    }
    checkpoint();
    Ok(())
}

fn remove_empty_folders(removed: &Path, top: &Path) {
    // A folder that still holds something stays.
    let _ = removed.ancestors().skip(1).take_while(|folder| *folder != top).try_for_each(fs::remove_dir);
}

/// The staging folders that interrupted runs left. They hold numbered files and nothing else.
pub(super) fn abandoned(folder: &Path) -> Vec<String> {
    let names = |folder: &Path| -> Option<Vec<String>> {
        Some(
            fs::read_dir(folder)
                .ok()?
                .flatten()
                .map(|entry| entry.file_name().to_string_lossy().into_owned())
                .collect(),
        )
    };
    let is_staging = |name: &String| {
        name.strip_prefix(STAGING)
            .is_some_and(|random| random.len() == 6 && random.bytes().all(|byte| byte.is_ascii_alphanumeric()))
            && names(&folder.join(name)).is_some_and(|files| files.iter().all(|file| file.parse::<usize>().is_ok()))
    };
    names(folder).unwrap_or_default().into_iter().filter(is_staging).collect()
}

pub(super) fn clear(folder: &Path) -> Result<()> {
    let mut abandoned = abandoned(folder).into_iter().map(|name| folder.join(name));
    abandoned.try_for_each(|path| fs::remove_dir_all(&path).map_err(|error| Error::in_file(path.display(), error)))
}
