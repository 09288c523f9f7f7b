//! The one error type of the generator.

use std::fmt;

/// Why a run failed: one or more causes, each with its file and place where it has one.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    causes: Vec<String>,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self { causes: vec![cause.to_string()] }
    }

    pub(crate) fn in_file(file: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::new(format_args!("{file}: {cause}"))
    }

    /// `place` is an element's id, or a line and column.
    pub(crate) fn at(file: impl fmt::Display, place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::new(format_args!("{file}: {place}: {cause}"))
    }

    /// Fails with all the errors together, if there are any.
    pub(crate) fn collect(errors: impl IntoIterator<Item = Error>) -> Result<()> {
        let causes: Vec<String> = errors.into_iter().flat_map(|error| error.causes).collect();
        if causes.is_empty() { Ok(()) } else { Err(Self { causes }) }
    }

    #[cfg(feature = "validate")]
    pub(crate) fn causes(&self) -> &[String] {
        &self.causes
    }

    pub(crate) fn and(mut self, other: Self) -> Self {
        self.causes.extend(other.causes);
        self
    }

    /// Adds the warnings of a run that failed, which often say why.
    pub(crate) fn with_warnings(mut self, warnings: impl IntoIterator<Item = String>) -> Self {
        self.causes.extend(warnings.into_iter().map(|warning| format!("warning: {warning}")));
        self
    }

    /// For an error that the option gets past.
    pub(crate) fn suggest_keep_going(mut self) -> Self {
        self.causes.push(
            "to go on without what failed, give `--keep-going`, or set `keep-going = true` in fhir.toml".to_owned(),
        );
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.causes.join("\n"))
    }
}

/// As `Display`, since this is what a build script shows when its `main` fails.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
