//! Comparisons of text for constants, which cannot call `==`.

pub(crate) const fn starts_with(text: &[u8], prefix: &[u8]) -> bool {
    let mut at = 0;
    while at < prefix.len() {
        if at >= text.len() || text[at] != prefix[at] {
            return false;
        }
        at += 1;
    }
    true
}

/// Whether the texts are equal.
pub const fn same(a: &str, b: &str) -> bool {
    a.len() == b.len() && starts_with(a.as_bytes(), b.as_bytes())
}

pub(crate) const fn contains(mut names: &[&str], name: &str) -> bool {
    while let [first, others @ ..] = names {
        if same(first, name) {
            return true;
        }
        names = others;
    }
    false
}
