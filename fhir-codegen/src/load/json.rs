//! FHIR JSON as a tree.

use std::collections::BTreeMap;

use compact_str::CompactString;
use jiter::{Jiter, JiterError, Peek};

use super::resource::{ROOT, is_unused};
use super::text::{Fault, MAX_DEPTH};
use crate::document::Node;

/// No type of FHIR has half as many. Each key is compared with those before it, so the time needs a bound.
const MAX_KEYS: usize = 1000;

impl From<JiterError> for Fault {
    fn from(error: JiterError) -> Self {
        Self::new(error.index, format_args!("invalid JSON: {}", error.error_type))
    }
}

/// A `null` that FHIR's JSON does not allow. It is read as if the element were absent.
pub(super) struct Null {
    pub name: CompactString,
    /// The `id` of the nearest element around it that has one.
    pub holder: Option<String>,
    pub offset: usize,
}

pub(super) fn parse(text: &str, nulls: &mut Vec<Null>) -> Result<Node, Fault> {
    let mut parser = Parser { text, tokens: Jiter::new(text.as_bytes()), spare: Vec::new(), nulls };
    let root = parser.object(ROOT, 0)?;
    parser.tokens.finish()?;
    Ok(root)
}

/// The strings under these top-level keys. Reads no further than it must.
pub(super) fn header(text: &str, keys: &[&'static str]) -> Result<BTreeMap<&'static str, String>, Fault> {
    let mut tokens = Jiter::new(text.as_bytes());
    let mut found = BTreeMap::new();
    let mut next = tokens.next_object()?;
    while let Some(key) = next {
        match (keys.iter().find(|wanted| **wanted == key), tokens.peek()?) {
            (Some(key), Peek::String) => drop(found.insert(*key, tokens.known_str()?.to_owned())),
            (_, peek) => tokens.known_skip(peek)?,
        }
        next = if found.len() < keys.len() { tokens.next_key()? } else { None };
    }
    Ok(found)
}

struct Parser<'a> {
    text: &'a str,
    tokens: Jiter<'a>,
    /// Empty nodes to gather children in, so that each node of the tree is allocated once and to its size.
    spare: Vec<Node>,
    nulls: &'a mut Vec<Null>,
}

impl Parser<'_> {
    fn object(&mut self, name: &str, depth: usize) -> Result<Node, Fault> {
        let start = self.tokens.current_index();
        if depth > MAX_DEPTH {
            return Err(Fault::too_deep(start));
        }
        let mut node = self.spare.pop().unwrap_or_default();
        let (nulls_before, mut gaps) = (self.nulls.len(), Vec::new());
        let mut next = self.tokens.next_object()?.map(CompactString::new);
        for count in 1.. {
            let Some(key) = next else { break };
            if count > MAX_KEYS {
                return Err(Fault::new(start, format_args!("an object has more than {MAX_KEYS} keys")));
            } else if node.has(&key) {
                let offset = self.text[..self.tokens.current_index()].rfind(&format!("\"{key}\""));
                return Err(Fault::new(offset.unwrap_or(start), format_args!("the key `{key}` appears twice")));
            }
            self.member(key, name, &mut node, &mut gaps, depth)?;
            next = self.tokens.next_key()?.map(CompactString::new);
        }
        // In a list, `null` keeps primitives in step with their extensions.
        let mut is_stray = BTreeMap::new();
        self.nulls.extend(gaps.into_iter().filter(|Null { name, .. }| {
            *is_stray.entry(name.clone()).or_insert_with(|| !name.starts_with('_') && !node.has(&format!("_{name}")))
        }));
        if let Some(id) = (depth > 0 && self.nulls.len() > nulls_before).then(|| node.text("id")).flatten() {
            self.nulls[nulls_before..].iter_mut().for_each(|null| _ = null.holder.get_or_insert_with(|| id.to_owned()));
        }
        merge_primitive_extensions(&mut node).map_err(|cause| Fault::new(start, cause))?;
        node.children.retain(|(_, child)| !child.is_blank());
        let mut children = Vec::with_capacity(node.children.len());
        children.append(&mut node.children);
        self.spare.push(node);
        Ok(Node { value: None, children })
    }

    /// Adds at least one child, if only a blank one, so that a repeated key is always seen.
    fn member(
        &mut self,
        key: CompactString,
        parent: &str,
        node: &mut Node,
        gaps: &mut Vec<Null>,
        depth: usize,
    ) -> Result<(), Fault> {
        let peek = self.tokens.peek()?;
        let mut last = Node::default();
        if is_unused(parent, &key) {
            self.tokens.known_skip(peek)?;
        } else if peek == Peek::Array {
            let mut item = self.tokens.known_array()?;
            while let Some(peek) = item {
                gaps.extend(self.null(peek, &key));
                last = self.value(peek, &key, depth)?;
                item = self.tokens.array_step()?;
                if item.is_some() {
                    node.children.push((key.clone(), std::mem::take(&mut last)));
                }
            }
        } else {
            self.nulls.extend(self.null(peek, &key));
            last = self.value(peek, &key, depth)?;
        }
        node.children.push((key, last));
        Ok(())
    }

    fn null(&self, peek: Peek, name: &str) -> Option<Null> {
        (peek == Peek::Null).then(|| Null { name: name.into(), holder: None, offset: self.tokens.current_index() })
    }

    fn value(&mut self, peek: Peek, name: &str, depth: usize) -> Result<Node, Fault> {
        let start = self.tokens.current_index();
        match peek {
            Peek::Object => self.object(name, depth + 1),
            Peek::String => Ok(Node::leaf(self.tokens.known_str()?)),
            Peek::Array => Err(Fault::new(start, format_args!("`{name}` holds a list inside a list"))),
            _ => {
                self.tokens.known_skip(peek)?;
                let literal = &self.text[start..self.tokens.current_index()];
                Ok(if peek == Peek::Null { Node::default() } else { Node::leaf(literal) })
            }
        }
    }
}

/// Moves what `_name` holds into `name`, item by item.
fn merge_primitive_extensions(node: &mut Node) -> Result<(), String> {
    let is_companion = |key: &str| key.strip_prefix('_').is_some_and(|name| name.starts_with(char::is_alphabetic));
    while let Some(key) = node.children.iter().map(|(key, _)| key).find(|key| is_companion(key)).cloned() {
        let name = &key[1..];
        let companions = node.take(&key);
        if companions.iter().any(|companion| companion.value.is_some()) {
            return Err(format!("`{key}` must hold an object with the id and extensions of `{name}`"));
        }
        let mut companions = companions.into_iter();
        for (primitive, companion) in node.all_mut(name).zip(&mut companions) {
            primitive.children.extend(companion.children);
        }
        node.add(name, companions);
    }
    Ok(())
}
