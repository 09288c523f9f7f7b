//! A definition's prose as a doc comment. Its Markdown renders, and no doctest, broken link or HTML comes of it.
//!
//! The text is parsed as rustdoc would parse it, and written again in the few forms that are known to be safe.

mod inline;
#[cfg(test)]
mod tests;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use syn::Attribute;

use super::syntax;
use inline::Inline;

/// `facts` are safe Markdown already.
pub(super) fn comment(prose: &[impl AsRef<str>], facts: &[String]) -> Vec<Attribute> {
    let stated = prose.iter().map(|text| markdown(text.as_ref()));
    doc_lines(stated.chain(facts.iter().map(|fact| vec![fact.clone()])))
}

/// For text that is not Markdown, such as a code's display.
pub(super) fn plain_comment(text: &str) -> Vec<Attribute> {
    let mut inline = Inline::default();
    inline.text(&visible(text));
    doc_lines([inline.into_lines()])
}

fn doc_lines(blocks: impl IntoIterator<Item = Vec<String>>) -> Vec<Attribute> {
    let blocks = blocks.into_iter().filter(|lines| !lines.is_empty());
    let lines = blocks.flat_map(|lines| std::iter::once(String::new()).chain(lines)).skip(1);
    lines.map(|line| syntax::doc(&line)).collect()
}

fn markdown(text: &str) -> Vec<String> {
    let mut writer = Writer::default();
    Parser::new_ext(&visible(text), Options::ENABLE_TABLES).for_each(|event| writer.event(event));
    writer.lines
}

/// Invisible characters, such as those that reverse the direction of text, are refused by the compiler.
fn visible(text: &str) -> String {
    let is_visible = |letter: &char| {
        matches!(letter, '\n' | '\t')
            || !(letter.is_control()
                || matches!(letter, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{feff}'))
    };
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return text.to_owned();
    }
    text.chars().filter(is_visible).collect()
}

/// A quote or an item of a list.
struct Container {
    /// What its first line starts with, until that is written.
    marker: Option<String>,
    /// What its other lines start with.
    indent: String,
}

#[derive(Default)]
struct Writer {
    lines: Vec<String>,
    containers: Vec<Container>,
    /// For each open list, the number of its next item if it has numbers.
    lists: Vec<Option<u64>>,
    /// The last thing written was an item without paragraphs, which the next item follows at once.
    is_tight: bool,
    inline: Inline,
    code_block: Option<String>,
    table: Vec<Vec<String>>,
}

impl Writer {
    fn event(&mut self, event: Event<'_>) {
        match event {
            Event::Start(tag) => self.start(tag),
            Event::End(tag) => self.end(tag),
            // An entity can spell an invisible character.
            Event::Text(text) => match &mut self.code_block {
                Some(code) => *code += &text,
                None => self.inline.text(&visible(&text)),
            },
            Event::Html(html) | Event::InlineHtml(html) => match &*html.to_lowercase() {
                "<br>" | "<br/>" | "<br />" => self.inline.line_break(),
                _ => self.inline.text(&html),
            },
            Event::Code(code) => self.inline.code(&code),
            Event::HardBreak => self.inline.line_break(),
            Event::Rule => self.end_text(),
            _ => self.inline.text(" "),
        }
    }

    fn start(&mut self, tag: Tag<'_>) {
        match tag {
            Tag::Emphasis => return self.inline.open("*"),
            Tag::Strong => return self.inline.open("**"),
            Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. } => return self.inline.open_link(&dest_url),
            _ => self.end_text(),
        }
        match tag {
            // A real heading would be a section of the item's page, and `# Safety` means something to clippy.
            Tag::Heading { .. } => self.inline.open("**"),
            Tag::BlockQuote(_) => self.containers.push(Container { marker: Some("> ".into()), indent: "> ".into() }),
            Tag::CodeBlock(_) => self.code_block = Some(String::new()),
            Tag::List(first) => {
                self.lists.push(first.map(|number| number.min(9999)));
                self.is_tight = false;
            }
            Tag::Item => {
                let marker = match self.lists.last_mut() {
                    Some(Some(number)) => format!("{}. ", std::mem::replace(number, *number + 1)),
                    _ => "- ".to_owned(),
                };
                self.containers.push(Container { indent: " ".repeat(marker.len()), marker: Some(marker) });
            }
            Tag::TableHead | Tag::TableRow => self.table.push(Vec::new()),
            _ => {}
        }
    }

    fn end(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Emphasis | TagEnd::Strong | TagEnd::Link | TagEnd::Image => self.inline.close(),
            TagEnd::Heading(_) => {
                self.inline.close();
                self.end_text();
            }
            TagEnd::Item => {
                let is_tight = !self.inline.is_empty();
                self.end_text();
                self.containers.pop();
                self.is_tight = is_tight;
            }
            TagEnd::BlockQuote(_) => drop(self.containers.pop()),
            TagEnd::List(_) => {
                self.lists.pop();
                self.is_tight = false;
            }
            TagEnd::CodeBlock => {
                let code = self.code_block.take().unwrap_or_default().replace('\t', "    ");
                if !code.trim().is_empty() {
                    let fence = inline::backticks_around(&code, 3);
                    let lines = code.trim_end().lines().map(str::to_owned);
                    self.block([format!("{fence}text")].into_iter().chain(lines).chain([fence]).collect());
                }
            }
            TagEnd::TableCell => {
                let cell = std::mem::take(&mut self.inline).into_cell();
                self.table.last_mut().into_iter().for_each(|row| row.push(cell.clone()));
            }
            TagEnd::Table => {
                let mut rows = std::mem::take(&mut self.table);
                let columns = rows.first().map_or(0, Vec::len);
                rows.insert(rows.len().min(1), vec!["---".to_owned(); columns]);
                self.block(rows.iter().map(|row| format!("| {} |", row.join(" | "))).collect());
            }
            _ => self.end_text(),
        }
    }

    fn end_text(&mut self) {
        let lines = std::mem::take(&mut self.inline).into_lines();
        self.block(lines);
    }

    fn block(&mut self, lines: Vec<String>) {
        if lines.is_empty() {
            return;
        }
        if !std::mem::take(&mut self.is_tight) && !self.lines.is_empty() {
            let begun = self.containers.iter().filter(|container| container.marker.is_none());
            self.lines.push(begun.map(|container| &*container.indent).collect::<String>().trim_end().to_owned());
        }
        for line in lines {
            let start = |container: &mut Container| container.marker.take().unwrap_or_else(|| container.indent.clone());
            let prefix: String = self.containers.iter_mut().map(start).collect();
            self.lines.push((prefix + &line).trim_end().to_owned());
        }
    }
}
