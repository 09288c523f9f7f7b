//! The outline of JSON.

use super::extent::object_length;
use super::{MAX_DEPTH, Part, holds_resource};
use crate::tree::lexer::Lexer;

pub(super) fn read(text: &str) -> Option<Part> {
    let (mut reader, mut root) = (Reader { text, lexer: lexer_of(text) }, Part::default());
    (reader.lexer.peek() == b'{').then_some(())?;
    reader.members(&mut root, 0)?;
    reader.lexer.finish().ok()?;
    root.value = root.text("resourceType")?.into();
    Some(root)
}

/// The reader counts the depth itself, since it starts a new lexer after each resource.
fn lexer_of(text: &str) -> Lexer<'_> {
    Lexer::new(text, usize::MAX)
}

struct Reader<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
}

impl Reader<'_> {
    fn members(&mut self, object: &mut Part, depth: usize) -> Option<()> {
        let mut more = self.lexer.open_object().ok()?;
        while more {
            let name = self.lexer.key().ok()?;
            match self.lexer.peek() {
                b'n' => drop(self.lexer.word().ok()?),
                _ => self.value(&name, &mut object.children, depth + 1)?,
            }
            more = self.lexer.more_items(b'}').ok()?;
        }
        Some(())
    }

    fn value(&mut self, name: &str, siblings: &mut Vec<Part>, depth: usize) -> Option<()> {
        let mut part = Part { name: name.into(), ..Part::default() };
        match self.lexer.peek() {
            _ if depth > MAX_DEPTH => return None,
            b'[' => {
                let mut more = self.lexer.open_list();
                while more {
                    self.value(name, siblings, depth + 1)?;
                    more = self.lexer.more_items(b']').ok()?;
                }
                return Some(());
            }
            b'{' if holds_resource(name) => self.resource(&mut part)?,
            b'{' => self.members(&mut part, depth)?,
            b'"' => part.value = self.lexer.string().ok()?.into(),
            b'-' | b'0'..=b'9' => part.value = self.lexer.number().ok()?.into(),
            _ => drop(self.lexer.word().ok()?),
        }
        siblings.push(part);
        Some(())
    }

    fn resource(&mut self, part: &mut Part) -> Option<()> {
        let start = self.text.len() - self.lexer.remaining();
        let end = start + object_length(&self.text.as_bytes()[start..])?;
        let resource_type = Lexer::new(&self.text[start..end], MAX_DEPTH).resource_type();
        (part.value, part.span) = (resource_type.ok().flatten().unwrap_or_default().into(), start..end);
        self.lexer = lexer_of(&self.text[end..]);
        Some(())
    }
}
