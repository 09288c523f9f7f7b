//! The way in for the fuzz target, which cannot afford to lower the core for each input. It is no part of the API.

use crate::error::Result;
use crate::pipeline::Run;
use crate::report::Report;
use crate::{Config, emit};

/// Keeps the lowered cores from one call to the next.
#[derive(Default)]
pub struct Generator(Run);

impl Generator {
    /// Loads and lowers the sources. The inner result is that of emitting them, and holds the report.
    pub fn generate(&mut self, config: &Config) -> Result<Result<String>> {
        let (module, _) = self.0.lower(&config.request, &config.selection)?;
        Ok(emit::module(&module, false, &[]).map(|_| Report::of(&module).json()))
    }
}
