//! A definition's prose as a doc comment that stays prose: no link, markup, list or doctest comes of it.

use std::borrow::Cow;

use syn::Attribute;

use super::syntax;

const WIDTH: usize = 100;

/// `facts` are Markdown already.
pub(super) fn comment(prose: &[impl AsRef<str>], facts: &[String]) -> Vec<Attribute> {
    let stated =
        prose.iter().flat_map(|text| text.as_ref().replace('\r', "").split("\n\n").map(paragraph).collect::<Vec<_>>());
    let paragraphs = stated.chain(facts.iter().map(|fact| vec![fact.clone()])).filter(|lines| !lines.is_empty());
    let lines = paragraphs.flat_map(|lines| std::iter::once(String::new()).chain(lines)).skip(1);
    lines.map(|line| syntax::doc(&line)).collect()
}

fn paragraph(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace().map(inert).filter(|word| !word.is_empty()) {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH => line.extend([" ", &word]),
            _ => lines.push(at_line_start(word.into_owned())),
        }
    }
    lines
}

fn inert(word: &str) -> Cow<'_, str> {
    if word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".,;()'-".contains(&byte)) {
        return word.into();
    }
    // Invisible characters, such as those that reverse the direction of text, are refused by the compiler.
    let is_visible = |letter: &char| {
        !letter.is_control()
            && !matches!(letter, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{feff}')
    };
    escaped(&word.chars().filter(is_visible).collect::<String>()).into()
}

fn escaped(word: &str) -> String {
    let bare = word.trim_end_matches(['.', ',', ';', ':', ')']);
    let is_code = bare.len() > 2 && bare.starts_with('`') && bare.ends_with('`') && bare.matches('`').count() == 2;
    let is_url =
        ["http://", "https://"].iter().any(|scheme| bare.strip_prefix(scheme).is_some_and(|rest| !rest.is_empty()));
    if is_code {
        return word.to_owned();
    }
    if is_url && bare.chars().all(|c| c.is_ascii_alphanumeric() || "/:.-_#?=%~".contains(c)) {
        return format!("<{bare}>{}", &word[bare.len()..]);
    }
    let escape = |letter: char| "\\`*_[]<>&|~#".contains(letter).then_some('\\').into_iter().chain([letter]);
    word.chars().flat_map(escape).collect::<String>().replace("://", "&#58;//")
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

#[cfg(test)]
mod tests {
    use super::paragraph;

    #[test]
    fn markup_is_escaped_and_simple_code_and_links_are_kept() {
        assert_eq!(
            paragraph("    - [a] <b> ``` \u{202e}`x`, https://a.b/c."),
            [r"\- \[a\] \<b\> \`\`\` `x`, <https://a.b/c>."]
        );
    }
}
