//! Fills the package cache, so that later runs can be offline.

use super::packages::Store;
use crate::Config;
use crate::error::{Error, Result};

impl Config {
    /// Downloads each package that the [lock file](Self::lock_file) pins and the cache lacks, also if
    /// [`offline`](Self::offline) is set. Where there is no lock file yet, it fetches what the sources need and pins that.
    ///
    /// It returns a text for people, whose form may change. Downloading needs the feature `registry`.
    pub fn fetch(&self) -> Result<String> {
        let mut config = self.clone().offline(false).keep_going(true).strict(false);
        config.request.terminology = None;
        let request = &config.request;
        let lock = request.lock_file.as_ref().ok_or_else(|| Error::new("no lock file is set, so nothing is pinned"))?;
        let lock = request.base_dir.join(lock);
        let mut lines = Vec::new();
        if !lock.exists() {
            if request.sources.is_empty() && config.modules.is_empty() {
                return Err(Error::in_file(lock.display(), "no such file, and no source says what to fetch"));
            }
            let run = config.run()?;
            run.libraries.iter().try_for_each(|library| library.finish(true))?;
            lines.extend(run.summary.warnings().map(|warning| format!("warning: {warning}")));
        }
        let mut store = Store::open(request)?;
        let pins = store.obtain_pinned()?;
        lines.extend(store.warnings().iter().map(|warning| format!("warning: {warning}")));
        lines.extend(pins.iter().map(|id| format!("{id} is in the cache.")));
        if pins.is_empty() {
            lines.push("No package is pinned.".to_owned());
        }
        Ok(lines.join("\n"))
    }
}
