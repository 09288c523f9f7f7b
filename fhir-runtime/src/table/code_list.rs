//! The codes of one system in a table: sorted lines of text, searched in place.

use std::cmp::Ordering;

#[doc(hidden)]
pub struct CodeList {
    pub system: &'static str,
    /// Each code is followed by a line feed. The derive sorts them, as [`folded`] if case is ignored.
    pub lines: &'static str,
    pub ignores_case: bool,
}

/// The letters of a code whose case does not count.
pub(super) fn folded(code: &str) -> impl Iterator<Item = char> {
    code.chars().flat_map(char::to_lowercase)
}

impl CodeList {
    pub(super) fn codes(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.lines.split_terminator('\n')
    }

    pub(super) fn contains(&self, code: &str) -> bool {
        let mut lines = self.lines;
        while !lines.is_empty() {
            let (before, after) = lines.as_bytes().split_at(lines.len() / 2);
            let start = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |feed| feed + 1);
            let end = before.len() + after.iter().position(|&byte| byte == b'\n').unwrap_or(after.len());
            let middle = &lines[start..end];
            lines = match if self.ignores_case { folded(code).cmp(folded(middle)) } else { code.cmp(middle) } {
                Ordering::Equal => return true,
                Ordering::Less => &lines[..start],
                Ordering::Greater => lines.get(end + 1..).unwrap_or_default(),
            };
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::CodeList;

    #[test]
    fn finds_each_code_of_any_list_and_no_other() {
        let codes = ["1", "10", "100", "a", "a b", "a long one among short ones", "b", "é", "牙科"];
        for listed in 0..1_u32 << codes.len() {
            let is_listed = |index: &usize| listed >> index & 1 == 1;
            let lines: String = (0..codes.len()).filter(is_listed).flat_map(|index| [codes[index], "\n"]).collect();
            let list = CodeList { system: "s", lines: lines.leak(), ignores_case: false };
            for (index, code) in codes.iter().enumerate() {
                assert_eq!(list.contains(code), is_listed(&index), "{code} in {:?}", list.lines);
            }
            assert!(!["", "0", "A", "1\n10", "牙"].iter().any(|code| list.contains(code)));
        }
    }
}
