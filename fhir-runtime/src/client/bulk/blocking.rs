//! The methods of the blocking client.

use std::path::Path;

use super::{Export, File, Imported, Job, Manifest, Progress, Resources, Saved};
use crate::client::blocking::wait;
use crate::client::{Client, Result};
use crate::typed::Fhir;

/// Bulk Data.
impl Client {
    /// Starts an `$export`. The request is not repeated after a failure, which could start a second one.
    pub fn start_export(&self, export: Export) -> Result<Job> {
        wait(self.inner.start_export(export))
    }

    /// Polls an export until it is complete, and gives its manifest with the files of all pages.
    ///
    /// It pauses as `Retry-After` asks, and otherwise from a second up to a minute. It calls `progress` before each pause.
    pub fn wait_for_export(&self, job: &Job, progress: impl FnMut(Progress<'_>)) -> Result<Manifest> {
        wait(self.inner.wait_for_export(job, progress))
    }

    /// Cancels a job. After an export, it tells the server that the files can go.
    pub fn cancel(&self, job: &Job) -> Result<()> {
        wait(self.inner.cancel(job))
    }

    /// The lines of one file, each checked as a `T` while the file streams in.
    pub fn read_file<T: Fhir>(&self, file: &File) -> Result<Resources<T>> {
        wait(self.inner.read_file(file)).map(Resources)
    }

    /// Saves one file, with gzip undone. The path is replaced only when all of the file has come.
    pub fn download(&self, file: &File, path: impl AsRef<Path>) -> Result<()> {
        wait(self.inner.download(file, path))
    }

    /// Saves all files of an export, as `Patient.001.ndjson` and so on, with the subfolders `error` and `deleted`.
    ///
    /// The folder must be new or empty. The files appear in it only when all have come. It calls `progress` after
    /// each file, and once a second within one.
    pub fn download_all(
        &self,
        manifest: &Manifest,
        folder: impl AsRef<Path>,
        progress: impl FnMut(Progress<'_>),
    ) -> Result<Saved> {
        wait(self.inner.download_all(manifest, folder, progress))
    }

    /// Posts a manifest to `$import` at the base. The request is not repeated after a failure.
    ///
    /// If the server refuses it, [`Error::outcomes`](crate::client::Error::outcomes) says why.
    pub fn start_import(&self, manifest: &impl Fhir) -> Result<Job> {
        wait(self.inner.start_import(manifest))
    }

    /// Polls an import until the server says that it is done, as HRSA's receiver of UDS+ says it.
    ///
    /// That is the status 200 with no error in its body, and with `X-Progress: 100% complete`. Without that header, the
    /// body must say `$import is successfully processed`. After a failure,
    /// [`Error::outcomes`](crate::client::Error::outcomes) has the causes.
    pub fn wait_for_import(&self, job: &Job, progress: impl FnMut(Progress<'_>)) -> Result<Imported> {
        wait(self.inner.wait_for_import(job, progress))
    }
}
