//! Generating and checking: a run, and what becomes of its files.

mod run;

use std::path::PathBuf;

pub(crate) use run::Run;

use crate::definition::Lookup;
use crate::error::{Error, Result};
use crate::terminology::Expansions;
use crate::{Config, Summary, output, whole_crate};

impl Config {
    /// Generates the code and writes it. On an error the output folder is left as it was.
    pub fn generate(&self) -> Result<Summary> {
        let (out, run) = self.output()?;
        run.libraries.iter().try_for_each(|library| library.finish(true))?;
        Expansions::save(run.libraries.iter().filter_map(Lookup::expansions))?;
        output::write(&out, &run.files)?;
        Ok(run.summary)
    }

    /// Writes nothing, and fails if [`generate`](Self::generate) would change the output folder.
    ///
    /// It takes the saved expansions as they are, and contacts no terminology server.
    pub fn check(&self) -> Result<Summary> {
        let mut config = self.clone();
        config.request.terminology = None;
        let (out, run) = config.output()?;
        match &output::stale(&out, &run.files)[..] {
            [] => Ok(run.summary),
            stale => {
                let named = stale.iter().take(5).cloned().collect::<Vec<_>>().join(", ");
                Err(Error::in_file(
                    out.display(),
                    format_args!("stale: generating again would change {} of its files ({named})", stale.len()),
                ))
            }
        }
    }

    /// The output folder, and what belongs into it.
    fn output(&self) -> Result<(PathBuf, Run)> {
        let out = self.out.clone().or_else(|| self.crate_name.as_ref().map(PathBuf::from));
        let out = out.ok_or_else(|| Error::new("no output folder is given: set `--out`, or `out` in fhir.toml"))?;
        let out = self.request.base_dir.join(out);
        if self.modules.iter().any(|module| module.is_core) && !out.ancestors().any(whole_crate::holds_runtime) {
            return Err(Error::new(
                "`core = true` works only inside the crate fhir-profiles, which has the cores already",
            ));
        }
        if self.runtime.is_some() && self.crate_name.is_none() {
            return Err(Error::new("`runtime` is for a whole crate: set `--crate`, or `crate` in fhir.toml"));
        }
        let mut run = self.run()?;
        if let Some(name) = &self.crate_name {
            run.files = whole_crate::around(run.files, name, self, &out, &run.summary)?;
            run.summary.crate_name = Some(name.clone());
        }
        Ok((out, run))
    }
}
