//! The path of a Rust module whose types are shared.

use std::fmt;

/// From the module that uses it, unless it [is absolute](is_absolute).
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RustPath(Vec<String>);

/// Whether a path starts at `crate`, or with the empty name that stands before the `::` of another crate.
pub(crate) fn is_absolute(path: &[String]) -> bool {
    path.first().is_some_and(|first| first.is_empty() || first == "crate")
}

impl RustPath {
    /// A path as a user writes it in the output's root. A first name that is no keyword is another crate's.
    pub fn parse(text: &str) -> Option<Self> {
        let mut names: Vec<&str> = text.split("::").map(|name| name.strip_prefix("r#").unwrap_or(name)).collect();
        let keywords = match names[0] {
            "" if names.len() == 1 => return None,
            "" | "crate" => 1,
            "self" => {
                names.remove(0);
                0
            }
            "super" => names.iter().take_while(|name| **name == "super").count(),
            _ => {
                names.insert(0, "");
                1
            }
        };
        let is_name = |name: &&str| {
            name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
                && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
                && !matches!(*name, "_" | "crate" | "self" | "Self" | "super")
        };
        names[keywords..].iter().all(is_name).then(|| Self(names.into_iter().map(str::to_owned).collect()))
    }

    /// A module of the output itself.
    pub fn within_output(module: &[String]) -> Self {
        Self(module.to_vec())
    }

    /// Whether it starts at `crate` and may lead to this module of the output, wherever that is mounted.
    pub fn may_lead_to(&self, module: &[String]) -> bool {
        !module.is_empty() && self.0.first().is_some_and(|first| first == "crate") && self.0.ends_with(module)
    }

    /// The same path, as a module below the output's root has to write it.
    pub fn seen_from(&self, module: &[String]) -> Self {
        if is_absolute(&self.0) {
            return self.clone();
        }
        let common = module.iter().zip(&self.0).take_while(|(ours, theirs)| ours == theirs).count();
        Self([&vec!["super".to_owned(); module.len() - common], &self.0[common..]].concat())
    }

    /// The path of what this module calls `path`. Rust allows `super` only at the start.
    pub fn join(&self, path: &[String]) -> Vec<String> {
        let mut joined = if is_absolute(path) { Vec::new() } else { self.0.clone() };
        for name in path {
            if name == "super" && joined.last().is_some_and(|last| last != "super") {
                joined.pop();
            } else {
                joined.push(name.clone());
            }
        }
        joined
    }
}

impl fmt::Display for RustPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join("::"))
    }
}

#[cfg(test)]
mod tests {
    use super::RustPath;

    fn names(path: &str) -> Vec<String> {
        path.split("::").map(str::to_owned).collect()
    }

    #[test]
    fn a_type_is_named_from_the_module_that_uses_it() {
        for (written, module, type_path, expected) in [
            ("base", "a::v1", "codes::Sex", "::base::codes::Sex"),
            ("crate::fhir::base", "a::v1", "Person", "crate::fhir::base::Person"),
            ("super::base", "a::v1", "Person", "super::super::super::base::Person"),
            ("self::a::v0", "a::v1", "Person", "super::v0::Person"),
            ("self::b::v1", "a", "super::super::c::Person", "super::c::Person"),
            ("self::b", "a", "::base::Person", "::base::Person"),
        ] {
            let root = RustPath::parse(written).unwrap().seen_from(&names(module));
            assert_eq!(root.join(&names(type_path)).join("::"), expected);
        }
    }

    #[test]
    fn what_is_no_path_is_refused() {
        for text in ["", "::", "us-core", "a::", "a::super", "a::crate", "1a", "a b", "src/base"] {
            assert_eq!(RustPath::parse(text), None, "{text}");
        }
    }
}
