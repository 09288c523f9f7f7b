//! Code systems as text, which costs the compiler next to nothing.
//!
//! A blank line starts a system. Its first line is the URL, with a tab and `ignore-case` after it if that is so. Each
//! other line is a code. A version of a system follows it as `url|version`, and has no lines if its codes are the same.

const IGNORE_CASE: &str = "\tignore-case";

/// One system of a listing.
#[derive(Clone, Copy)]
pub struct System<'t> {
    /// Its canonical URL.
    pub url: &'t str,
    /// Its codes match in any case.
    pub ignores_case: bool,
    lines: &'t str,
}

impl<'t> System<'t> {
    /// Each code.
    pub fn codes(self) -> impl Iterator<Item = &'t str> {
        self.lines.lines()
    }
}

/// Adds a system to a listing.
pub fn write<'c>(url: &str, ignores_case: bool, codes: impl Iterator<Item = &'c str>, text: &mut String) {
    text.extend(["\n", &url.replace(['\r', '\n'], " "), if ignores_case { IGNORE_CASE } else { "" }, "\n"]);
    // No value of type `code` is empty or has the end of a line.
    text.extend(codes.filter(|code| !code.is_empty() && !code.contains(['\r', '\n'])).flat_map(|code| [code, "\n"]));
}

/// The systems of a listing. What comes before the first is a comment.
pub fn read(text: &str) -> impl Iterator<Item = System<'_>> {
    // A checkout on Windows may have changed the ends of lines.
    let blank_line = if text.lines().next().is_some_and(|first| text[first.len()..].starts_with('\r')) {
        "\r\n\r\n"
    } else {
        "\n\n"
    };
    text.split(blank_line).skip(1).map(|block| {
        let (head, lines) = block.split_once('\n').unwrap_or((block, ""));
        let url = head.trim_end().strip_suffix(IGNORE_CASE);
        System { url: url.unwrap_or(head.trim_end()), ignores_case: url.is_some(), lines }
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn reads_what_it_wrote_with_either_end_of_line() {
        let mut text = "# A comment.\n".to_owned();
        super::write("urn:a", true, ["x y", "two\n\nlines", "z"].into_iter(), &mut text);
        super::write("urn:b", false, ["1"].into_iter(), &mut text);
        for text in [text.replace('\n', "\r\n"), text] {
            let read: Vec<_> =
                super::read(&text).map(|it| (it.url, it.ignores_case, Vec::from_iter(it.codes()))).collect();
            assert_eq!(read, [("urn:a", true, vec!["x y", "z"]), ("urn:b", false, vec!["1"])]);
        }
    }
}
