//! Says in the output which `fhir-profiles` it needs, so that an older one gives one error.

use super::{BANNER, Files};

/// Raise it, and add an arm to `requires_runtime!` in `fhir-profiles`, when the output comes to need something that the
/// last release lacks: an attribute, a feature, or a type or element of a core.
const REVISION: u32 = 3;

/// The first release lacks the macro. Its compiler error quotes this line, so the advice stands on it.
const ADVICE: &str = "// If this fails, fhir-profiles is older than fhir-codegen: update it.";

/// Puts the items of the topmost `mod.rs`, and with them all modules, inside the runtime's check.
pub(crate) fn require(files: &mut Files) {
    if let Some(index) = files.get_mut("mod.rs") {
        let indented = |line: &str| if line.is_empty() { "\n".to_owned() } else { format!("    {line}\n") };
        let items: String = index.strip_prefix(BANNER).unwrap_or(index).lines().map(indented).collect();
        let head =
            format!("#[rustfmt::skip]\nfhir_profiles::requires_runtime! {{ {ADVICE}\n    revision = {REVISION};");
        *index = format!("{BANNER}{head}\n\n{items}}}\n");
    }
}
