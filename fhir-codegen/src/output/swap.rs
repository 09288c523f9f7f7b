//! Changes many files of a folder in one step, so that it is wholly old or wholly new wherever the process ends.
//!
//! A twin of the folder is built beside it from hard links, is changed, and trades places with it. The folder is then
//! changed out of sight and trades back, so that it keeps its identity for shells, editors and access rights.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::checkpoint;
use super::steps::{self, Step};
use crate::error::Result;

/// Other programs write to a folder that has one of these at any time, and it may be huge.
const MARKS_OF_BUSY_FOLDERS: [&str; 2] = [".git", "CACHEDIR.TAG"];

/// Keeps other runs from writing here until it is dropped, where the system can lock a folder.
pub(super) fn wait_for_turn(folder: &Path) -> Option<File> {
    // The folder itself changes places, so the lock is on the one above.
    let above = File::open(folder.canonicalize().ok()?.parent()?).ok()?;
    above.lock().ok().map(|()| above)
}

/// Removes the twin that an interrupted run left.
pub(super) fn clear(folder: &Path) {
    if let Some(twin) = folder.canonicalize().ok().as_deref().and_then(twin_of) {
        // If it stays, the next swap cannot be made, and the files are replaced one by one.
        let _ = fs::remove_dir_all(twin);
    }
}

/// `false` if it cannot be done here, and then the folder is as it was.
pub(super) fn at_once(folder: &Path, steps: &[Step]) -> Result<bool> {
    let Ok(folder) = folder.canonicalize() else { return Ok(false) };
    // After an interrupt, the user's shell would be left in the twin.
    let is_current = std::env::current_dir().is_ok_and(|current| current.starts_with(&folder));
    let Some(twin) = twin_of(&folder).filter(|_| CAN_EXCHANGE && !is_current) else { return Ok(false) };
    if fs::create_dir(&twin).is_err() {
        return Ok(false);
    }
    let is_swapped =
        mirror(&folder, &twin).is_ok() && steps::apply(&twin, steps).is_ok() && exchange(&folder, &twin).is_ok();
    if is_swapped {
        checkpoint();
        // If this fails, the twin stays in the folder's place, and has all that belongs there.
        if steps::apply(&twin, steps).is_ok() {
            let _ = exchange(&folder, &twin);
        }
        checkpoint();
        rescue(&twin, &folder, "", steps)?;
    }
    clear(&folder);
    Ok(is_swapped)
}

fn twin_of(folder: &Path) -> Option<PathBuf> {
    Some(folder.with_file_name(format!(".{}.fhir-codegen-swap", folder.file_name()?.to_str()?)))
}

fn mirror(folder: &Path, twin: &Path) -> io::Result<()> {
    if MARKS_OF_BUSY_FOLDERS.iter().any(|mark| folder.join(mark).exists()) {
        return Err(io::ErrorKind::ResourceBusy.into());
    }
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let copy = twin.join(entry.file_name());
        if entry.file_type()?.is_dir() {
            fs::create_dir(&copy)?;
            mirror(&entry.path(), &copy)?;
        } else if entry.file_type()?.is_symlink() && entry.path().is_dir() {
            // A step could lead through it, and would then change the folder from the twin.
            return Err(io::ErrorKind::Unsupported.into());
        } else {
            fs::hard_link(entry.path(), copy)?;
        }
    }
    fs::set_permissions(twin, fs::metadata(folder)?.permissions())
}

/// Moves over what the user saved while the twin stood in. `prefix` leads from the top to these two folders.
fn rescue(twin: &Path, folder: &Path, prefix: &str, steps: &[Step]) -> Result<()> {
    for entry in fs::read_dir(twin).into_iter().flatten().flatten() {
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        let (Ok(saved), target) = (entry.metadata(), folder.join(entry.file_name())) else { continue };
        let is_newer =
            || fs::symlink_metadata(&target).map_or(true, |kept| saved.modified().ok() > kept.modified().ok());
        if saved.is_dir() {
            rescue(&entry.path(), &target, &format!("{name}/"), steps)?;
        } else if is_newer() && !steps.iter().any(|step| step.name() == name) {
            fs::create_dir_all(folder).and_then(|()| fs::rename(entry.path(), &target)).map_err(|error| {
                crate::Error::in_file(entry.path().display(), format_args!("cannot be moved back: {error}"))
            })?;
        }
    }
    Ok(())
}

const CAN_EXCHANGE: bool = cfg!(any(target_os = "linux", target_vendor = "apple"));

#[cfg(any(target_os = "linux", target_vendor = "apple"))]
fn exchange(one: &Path, other: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
