//! A server's URL as the user gave it.

use std::fmt;

/// A URL that may hold a password. Neither `Display` nor `Debug` shows that.
#[derive(Clone)]
pub(crate) struct Address(String);

impl Address {
    /// The text with its secrets, for the client alone.
    #[cfg(feature = "registry")]
    pub(super) fn revealed(&self) -> &str {
        &self.0
    }
}

impl From<String> for Address {
    fn from(url: String) -> Self {
        Self(url)
    }
}

/// The text need not be a valid URL, so all that could be a user, a password or a key in a query is left out.
impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scheme = self.0.split_once("://").filter(|(scheme, _)| scheme.chars().all(|c| c.is_ascii_alphabetic()));
        let (scheme, rest) = self.0.split_at(scheme.map_or(0, |(scheme, _)| scheme.len() + "://".len()));
        let start = rest.rfind('@').map_or(0, |at| at + 1);
        let end = rest.find(['?', '#']).unwrap_or(rest.len());
        let mark = |is_cut: bool| if is_cut { "***" } else { "" };
        let shown = rest.get(start.saturating_sub(1)..end).unwrap_or_default();
        write!(f, "{scheme}{}{shown}{}", mark(start > 0), mark(start <= end && end < rest.len()))
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.to_string(), f)
    }
}

#[cfg(test)]
mod tests {
    use super::Address;

    #[test]
    fn no_secret_is_shown() {
        for (url, shown) in [
            ("https://host.test/npm", "https://host.test/npm"),
            ("https://ann:secret@host.test/npm", "https://***@host.test/npm"),
            ("https://ann:se/c@ret@host.test", "https://***@host.test"),
            ("https://ann:sec#ret@host.test", "https://***"),
            ("ann:sec://ret@host.test", "***@host.test"),
            ("https://host.test/fhir?key=secret", "https://host.test/fhir***"),
            ("https://host.test/fhir?key=sec@ret", "https://***"),
        ] {
            assert_eq!(Address::from(url.to_owned()).to_string(), shown);
        }
    }
}
