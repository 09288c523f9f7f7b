//! A narrative's `div`, which is markup in XML and text everywhere else.

use std::collections::BTreeMap;

use super::XHTML;
use super::text::{push_attribute, push_escaped};
use super::tokens::{Name, Step, Tag, Token, Tokens};
use crate::issue::Path;

/// Reads the element that has just opened as text that means the same without the document around it.
///
/// The text is kept as it is written, but for tags that have a prefix or lean on a declaration further out.
pub(super) fn read<'a>(tokens: &mut Tokens<'a>, root: Tag<'a>, path: &Path<'_>) -> Step<String> {
    let (mut out, mut open, mut token) = (String::new(), Vec::<Name<'a>>::new(), Token::Open(root));
    loop {
        let source = tokens.source();
        match token {
            Token::Open(tag) => {
                start_tag(&tag, open.last().map(Name::namespace), source, &mut out);
                open.push(tag.name);
            }
            Token::Close => match open.pop() {
                Some(name) if !name.prefix.is_empty() && !source.is_empty() => out.extend(["</", name.local, ">"]),
                _ => out.push_str(source),
            },
            _ => out.push_str(source),
        }
        if open.is_empty() {
            return Ok(out);
        }
        token = tokens.next(path)?;
    }
}

fn start_tag(tag: &Tag<'_>, inherited: Option<&str>, source: &str, out: &mut String) {
    let prefixed = tag.attributes.iter().map(|(name, _)| name).filter(|name| !matches!(name.prefix, "" | "xml"));
    let needed: BTreeMap<&str, &str> = prefixed.map(|name| (name.prefix, name.namespace())).collect();
    let inherits = inherited == Some(tag.name.namespace());
    if tag.name.prefix.is_empty() && needed.is_empty() && (inherits || tag.declares_default) {
        return out.push_str(source);
    }
    out.extend(["<", tag.name.local]);
    if !inherits {
        push_attribute("xmlns", tag.name.namespace(), out);
    }
    needed.iter().for_each(|(prefix, namespace)| push_attribute(&format!("xmlns:{prefix}"), namespace, out));
    tag.attributes.iter().for_each(|(name, value)| push_attribute(name.written, value, out));
    out.push_str(if source.ends_with("/>") { "/>" } else { ">" });
}

/// Text that is not one well-formed `div` is written as the content of one, so that it cannot break the document.
pub(super) fn write(div: &str, out: &mut String) {
    if let Some(markup) = as_markup(&fhir_rules::entities::numbered(div)) {
        return out.push_str(&markup);
    }
    out.extend(["<div xmlns=\"", XHTML, "\">"]);
    push_escaped(div, out);
    out.push_str("</div>");
}

fn as_markup(div: &str) -> Option<String> {
    let mut tokens = Tokens::new(fhir_rules::xml::after_declaration(div.trim_ascii_start()), XHTML);
    let root = tokens.root().ok().filter(|root| root.name.local == "div" && root.name.namespace() == XHTML)?;
    let markup = read(&mut tokens, root, &Path::root("")).ok()?;
    tokens.finish().ok().map(|()| markup)
}
