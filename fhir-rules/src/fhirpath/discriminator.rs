//! The subset of FHIRPath in which a slicing names its discriminators.

/// One step of a discriminator's path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step<'a> {
    /// An element, without `[x]`.
    Child(&'a str),
    /// `extension('url')`
    Extension(&'a str),
    /// `ofType(T)`, `as(T)` or `as T`
    OfType(&'a str),
    /// `resolve()`
    Resolve,
}

/// Parses a path. `$this` is no step.
pub fn parse(path: &str) -> Result<Vec<Step<'_>>, String> {
    let mut steps = Vec::new();
    let mut rest = path;
    loop {
        // With no operator but `as`, parentheses around a prefix of the path change nothing.
        rest = rest.trim_start_matches(['.', '(', ')', ' ']);
        if rest.is_empty() {
            return Ok(steps);
        }
        let (name, after) = word(rest);
        let call = after.strip_prefix('(').map(str::trim_start);
        let (step, after) = match (name, call) {
            ("$this", None) => (None, after),
            ("resolve", Some(after)) if after.starts_with(')') => (Some(Step::Resolve), after),
            ("extension", Some(after)) if after.starts_with(['\'', '"']) => {
                let (url, after) = after[1..].split_once(&after[..1]).ok_or_else(|| unsupported(path))?;
                (Some(Step::Extension(url)), after)
            }
            ("ofType" | "as", Some(after)) => type_step(after),
            ("as", None) if after.starts_with(' ') => type_step(after.trim_start()),
            (name, None) if name.starts_with(char::is_alphabetic) => {
                (Some(Step::Child(name)), after.strip_prefix("[x]").unwrap_or(after))
            }
            _ => return Err(unsupported(path)),
        };
        if !(after.is_empty() || after.starts_with(['.', ')']) || after.starts_with(" as ")) {
            return Err(unsupported(path));
        }
        steps.extend(step);
        rest = after;
    }
}

fn word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !(c.is_alphanumeric() || c == '$' || c == '_')).unwrap_or(text.len()))
}

fn type_step(text: &str) -> (Option<Step<'_>>, &str) {
    let (name, after) = word(text.strip_prefix("FHIR.").unwrap_or(text));
    (Some(Step::OfType(name)), after)
}

fn unsupported(path: &str) -> String {
    format!(
        "`{path}` is not a discriminator path: only names, `extension(url)`, `ofType()`, `as` and `resolve()` are allowed"
    )
}

#[cfg(test)]
mod tests {
    use super::Step::{Child, Extension, OfType, Resolve};
    use super::parse;

    #[test]
    fn reads_every_allowed_form() {
        assert_eq!(parse("$this"), Ok(vec![]));
        assert_eq!(parse("$this.item.resolve().code"), Ok(vec![Child("item"), Resolve, Child("code")]));
        assert_eq!(parse("extension('http://a.b/c').value[x]"), Ok(vec![Extension("http://a.b/c"), Child("value")]));
        for path in ["(value as Quantity).code", "value.ofType(FHIR.Quantity).code", "value.as(Quantity).code"] {
            assert_eq!(parse(path), Ok(vec![Child("value"), OfType("Quantity"), Child("code")]));
        }
    }

    #[test]
    fn refuses_other_fhirpath() {
        for path in ["coding.where(system = 'a')", "a or b", "a[0]", "extension('open"] {
            assert!(parse(path).is_err(), "{path}");
        }
    }
}
