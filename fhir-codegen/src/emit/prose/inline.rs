//! The text of one paragraph or cell: escaped, with its emphasis, code and links, and wrapped.

const WIDTH: usize = 100;
/// As a word of its own, the end of a line. No other word is a lone backslash, since text has it escaped.
const LINE_BREAK: &str = "\\";

#[derive(Default)]
pub(super) struct Inline {
    /// Finished Markdown. A line may end after any of them.
    words: Vec<String>,
    word: String,
    /// Text that is not escaped yet, since the parser may give one URL in several pieces.
    pending: String,
    /// What closes each open emphasis or link.
    closers: Vec<String>,
}

impl Inline {
    pub fn is_empty(&self) -> bool {
        self.words.is_empty() && self.word.is_empty() && self.pending.trim().is_empty()
    }

    pub fn text(&mut self, text: &str) {
        self.pending += text;
    }

    pub fn code(&mut self, code: &str) {
        self.escape_pending();
        let code = code.split_whitespace().collect::<Vec<_>>().join(" ");
        // Two runs of backticks would read as one.
        if self.word.ends_with('`') {
            self.end_word();
        }
        if !code.is_empty() {
            let (fence, gap) = (backticks_around(&code, 1), if code.contains('`') { " " } else { "" });
            self.word += &format!("{fence}{gap}{code}{gap}{fence}");
        }
    }

    pub fn line_break(&mut self) {
        self.escape_pending();
        self.end_word();
        if self.words.last().is_some_and(|last| last != LINE_BREAK) {
            self.words.push(LINE_BREAK.to_owned());
        }
    }

    /// Emphasis within the same emphasis adds nothing.
    pub fn open(&mut self, marker: &str) {
        let marker = if self.closers.iter().any(|open| open == marker) { "" } else { marker };
        self.begin(marker, marker.to_owned());
    }

    /// Only a link to the web is kept. Any other leads to a page of the guide, and rustdoc would look for a Rust item.
    pub fn open_link(&mut self, url: &str) {
        self.escape_pending();
        if !is_web_address(url) || self.is_in_link() {
            return self.begin("", String::new());
        }
        if self.word.ends_with('!') {
            self.word.insert(self.word.len() - 1, '\\');
        }
        self.begin("[", format!("]({})", url.replace('(', "%28").replace(')', "%29")));
    }

    pub fn close(&mut self) {
        let closer = self.closers.last().cloned().unwrap_or_default();
        // rustdoc wants a link that shows its own address in the short form.
        if closer.strip_prefix("](").and_then(|url| url.strip_suffix(')')) == Some(&self.pending)
            && self.word.ends_with('[')
        {
            self.word.pop();
            self.word += &format!("<{}>", std::mem::take(&mut self.pending));
        } else {
            self.escape_pending();
            self.word += &closer;
        }
        self.closers.pop();
    }

    pub fn into_lines(self) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        let mut is_broken = false;
        for word in self.into_words() {
            let is_break = word == LINE_BREAK;
            match lines.last_mut() {
                Some(line) if is_break => *line += LINE_BREAK,
                Some(line) if !is_broken && line.len() + word.len() < WIDTH => line.extend([" ", &word]),
                _ => lines.push(at_line_start(word)),
            }
            is_broken = is_break;
        }
        lines
    }

    /// In a table a bar ends the cell even within code.
    pub fn into_cell(self) -> String {
        let words: Vec<String> = self.into_words().into_iter().filter(|word| word != LINE_BREAK).collect();
        words.join(" ").replace("\\|", "|").replace('|', "\\|")
    }

    fn into_words(mut self) -> Vec<String> {
        self.escape_pending();
        self.end_word();
        if self.words.last().is_some_and(|last| last == LINE_BREAK) {
            self.words.pop();
        }
        // Emphasis around nothing would read as a list or a rule.
        self.words.retain(|word| word.contains(|letter| letter != '*'));
        self.words
    }

    fn begin(&mut self, opener: &str, closer: String) {
        self.escape_pending();
        self.word += opener;
        self.closers.push(closer);
    }

    fn is_in_link(&self) -> bool {
        self.closers.iter().any(|closer| closer.starts_with(']'))
    }

    fn escape_pending(&mut self) {
        let text = std::mem::take(&mut self.pending);
        for (index, word) in text.split(char::is_whitespace).enumerate() {
            if index > 0 {
                self.end_word();
            }
            if self.word.ends_with('`') && word.starts_with('`') {
                self.end_word();
            }
            match word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b",.-()".contains(&byte)) {
                true => self.word += word,
                false if self.is_in_link() => self.word += &escaped(word),
                false => self.word += &with_address_linked(word),
            }
        }
    }

    fn end_word(&mut self) {
        if !self.word.is_empty() {
            self.words.push(std::mem::take(&mut self.word));
        }
    }
}

/// A run of backticks that is longer than any in the code.
pub(super) fn backticks_around(code: &str, at_least: usize) -> String {
    let longest = code.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(at_least.max(longest + 1))
}

fn is_web_address(text: &str) -> bool {
    let rest = text.strip_prefix("http://").or_else(|| text.strip_prefix("https://")).unwrap_or_default();
    !rest.is_empty()
        && rest.chars().all(|letter| letter.is_ascii_alphanumeric() || "/:.-_#?=%~&+,;()@$".contains(letter))
}

fn with_address_linked(word: &str) -> String {
    let (before, rest) = word.split_at(word.find("http").unwrap_or(word.len()));
    let address = rest.trim_end_matches(['.', ',', ';', ':', ')', '"', '\'']);
    if is_web_address(address) {
        format!("{}<{address}>{}", escaped(before), escaped(&rest[address.len()..]))
    } else {
        escaped(word)
    }
}

fn escaped(word: &str) -> String {
    let escape = |letter: char| "\\`*_[]<>&|~#".contains(letter).then_some('\\').into_iter().chain([letter]);
    // rustdoc warns of what looks like an address and is no link.
    word.chars().flat_map(escape).collect::<String>().replace("://", ":\\//")
}

/// Keeps a word from starting a list or underlining a heading.
fn at_line_start(word: String) -> String {
    let digits = word.bytes().take_while(u8::is_ascii_digit).count();
    match word.as_bytes().get(digits) {
        Some(b'.' | b')') if digits > 0 => format!("{}\\{}", &word[..digits], &word[digits..]),
        Some(b'-' | b'+' | b'=' | b':') if digits == 0 => format!("\\{word}"),
        _ => word,
    }
}
