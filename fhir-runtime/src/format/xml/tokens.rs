//! Well-formed XML as tokens with resolved namespaces. It makes the checks that quick-xml leaves to its caller.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::BufRead;
use std::rc::Rc;

use fhir_rules::xml::{self, is_name};
use quick_xml::errors::{Error, IllFormedError};
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use super::text::{attribute_value, unescape};
use crate::issue::{Issue, IssueKind, Path};
use crate::tree::scan::plain_run;

pub(super) type Step<T> = Result<T, Issue>;

const CUT_SHORT: &str = "the XML is cut short";
const BAD_REFERENCE: &str = "invalid XML: a bare `&`, an unknown entity or a forbidden character";

pub(super) enum Token<'a> {
    Open(Tag<'a>),
    /// `<a/>` has one too, with no source.
    Close,
    /// Character data other than white space.
    Text,
    /// White space, a comment or a processing instruction.
    Filler,
    End,
}

pub(super) struct Tag<'a> {
    pub name: Name<'a>,
    /// Without the declarations of namespaces.
    pub attributes: Vec<(Name<'a>, Cow<'a, str>)>,
    pub declares_default: bool,
}

pub(super) struct Name<'a> {
    pub written: &'a str,
    pub prefix: &'a str,
    pub local: &'a str,
    namespace: Option<Rc<str>>,
}

impl Name<'_> {
    /// Empty if it is in none.
    pub fn namespace(&self) -> &str {
        self.namespace.as_deref().unwrap_or_default()
    }
}

pub(super) struct Tokens<'a> {
    text: &'a str,
    reader: quick_xml::Reader<&'a [u8]>,
    /// Where the latest token starts.
    start: usize,
    /// The default namespaces, the innermost last.
    defaults: Vec<Rc<str>>,
    /// The others, by prefix.
    namespaces: BTreeMap<&'a str, Vec<Rc<str>>>,
    /// The prefixes that the open elements have declared, each with its depth.
    declared: Vec<(usize, &'a str)>,
    depth: usize,
    /// The latest token is a start tag that stays open, or an end tag. So quick-xml has read nothing ahead.
    is_after_tag: bool,
}

/// An element of the form `<name value="text"/>`, with no escapes.
pub(super) struct Bare<'a> {
    /// It is not checked to be a name.
    pub name: &'a str,
    pub value: &'a str,
    /// With the white space before it.
    length: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, default_namespace: &str) -> Self {
        let mut reader = quick_xml::Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().check_comments = true;
        let (defaults, namespaces) = (vec![default_namespace.into()], BTreeMap::new());
        Self { text, reader, start: 0, defaults, namespaces, declared: Vec::new(), depth: 0, is_after_tag: false }
    }

    /// An issue at the latest token.
    #[cold]
    pub fn halt(&self, path: &Path<'_>, kind: IssueKind, message: impl Into<String>) -> Issue {
        Issue::error(path.location(), kind, message.into()).at(self.text.as_bytes(), self.start)
    }

    /// The latest token as it is written.
    pub fn source(&self) -> &'a str {
        &self.text[self.start..self.reader.buffer_position() as usize]
    }

    /// Reads up to the root element's start tag.
    pub fn root(&mut self) -> Step<Tag<'a>> {
        let nowhere = Path::root("");
        let message = match (self.text.trim_ascii_start().as_bytes().first(), xml::find_forbidden(self.text.as_bytes()))
        {
            (None, _) => "the input is empty",
            (Some(b'{'), _) => "expected XML, found what looks like JSON",
            (Some(b'<'), Some(forbidden)) => {
                self.start = forbidden;
                "invalid XML: a character that XML does not allow"
            }
            (Some(b'<'), None) => match self.next_content(&nowhere)? {
                Token::Open(tag) => return Ok(tag),
                _ => "expected an XML element",
            },
            _ => "expected an XML element",
        };
        Err(self.halt(&nowhere, IssueKind::Syntax, message))
    }

    /// Reads what follows the root element.
    pub fn finish(&mut self) -> Step<()> {
        let nowhere = Path::root("");
        match self.next_content(&nowhere)? {
            Token::End => Ok(()),
            _ => Err(self.halt(&nowhere, IssueKind::Syntax, "invalid XML: text after the end")),
        }
    }

    /// Passes over the rest of the element that has just opened.
    pub fn skip(&mut self, path: &Path<'_>) -> Step<()> {
        let inside = self.depth;
        while self.depth >= inside {
            self.next(path)?;
        }
        Ok(())
    }

    /// The namespace of an element that has no prefix and declares none.
    pub fn default_namespace(&self) -> &str {
        self.defaults.last().map_or("", |namespace| namespace)
    }

    /// What comes next, if that is written as nearly all primitives are. It is not passed over.
    #[inline]
    pub fn peek_bare(&self) -> Option<Bare<'a>> {
        let rest = self.text.get(self.reader.buffer_position() as usize..).filter(|_| self.is_after_tag)?;
        let tag = rest.trim_ascii_start().strip_prefix('<')?;
        let (name, others) = tag.split_at_checked(tag.bytes().take_while(u8::is_ascii_alphanumeric).count())?;
        let text = others.strip_prefix(" value=\"")?;
        // What ends a plain run of JSON includes the quote, and the white space that an attribute would change.
        let (value, end) = text.split_at_checked(plain_run(text.as_bytes()))?;
        let after = end.strip_prefix("\"/>").or_else(|| end.strip_prefix("\" />"))?;
        let has_markup = value.bytes().fold(false, |found, byte| found | (byte == b'<') | (byte == b'&'));
        (!has_markup).then_some(Bare { name, value, length: rest.len() - after.len() })
    }

    pub fn pass_over(&mut self, bare: &Bare<'_>) {
        self.reader.stream().consume(bare.length);
    }

    /// The next token that is no filler.
    pub fn next_content(&mut self, path: &Path<'_>) -> Step<Token<'a>> {
        loop {
            match self.next(path)? {
                Token::Filler => {}
                token => return Ok(token),
            }
        }
    }

    pub fn next(&mut self, path: &Path<'_>) -> Step<Token<'a>> {
        self.token().map_err(|message| self.halt(path, IssueKind::Syntax, message))
    }

    fn token(&mut self) -> Result<Token<'a>, &'static str> {
        (self.start, self.is_after_tag) = (self.reader.buffer_position() as usize, false);
        Ok(match self.reader.read_event().map_err(|error| describe(&error))? {
            Event::Start(tag) | Event::Empty(tag) => {
                self.is_after_tag = !self.source().ends_with("/>");
                Token::Open(self.open(&self.source()[1..=tag.len()], tag.name().0.len())?)
            }
            Event::End(_) => self.close(),
            Event::Text(text) if text.trim_ascii().is_empty() => Token::Filler,
            Event::Text(_) if self.source().contains("]]>") => return Err("invalid XML: `]]>` in text"),
            Event::GeneralRef(_) => match unescape(self.source()).ok_or(BAD_REFERENCE)?.trim_ascii() {
                "" if self.depth > 0 => Token::Filler,
                _ => Token::Text,
            },
            Event::Text(_) | Event::CData(_) => Token::Text,
            Event::Decl(_) if self.start > 0 => return Err("invalid XML: the XML declaration must come first"),
            Event::Decl(_) if !xml::after_declaration(self.source()).is_empty() => {
                return Err("invalid XML: a malformed XML declaration");
            }
            Event::Decl(declaration) => match declaration.encoding() {
                Some(Ok(name)) if !name.eq_ignore_ascii_case(b"utf-8") && !self.text.is_ascii() => {
                    return Err("the XML declares another encoding, and FHIR is sent as UTF-8");
                }
                _ => Token::Filler,
            },
            Event::PI(instruction) if !xml::is_instruction(&instruction) => {
                return Err("invalid XML: a malformed processing instruction");
            }
            Event::Comment(_) | Event::PI(_) => Token::Filler,
            Event::DocType(_) => return Err("a DOCTYPE is not allowed"),
            Event::Eof if self.depth > 0 => return Err(CUT_SHORT),
            Event::Eof => Token::End,
        })
    }

    /// `inside` is the tag without its brackets.
    fn open(&mut self, inside: &'a str, name_length: usize) -> Result<Tag<'a>, &'static str> {
        self.depth += 1;
        let (mut attributes, mut declares_default) = (Vec::new(), false);
        let written =
            if inside.len() == name_length { Some(Vec::new()) } else { written_attributes(inside, name_length) };
        let written = written.ok_or("invalid XML: a malformed attribute")?;
        if written.len() > 1 && has_twice(written.iter().map(|(name, _)| *name).collect()) {
            return Err(TWICE);
        }
        for (name, raw) in written {
            let mut name = split_name(name)?;
            let value = attribute_value(raw).ok_or(if raw.contains('<') { BRACKET } else { BAD_REFERENCE })?;
            match (name.prefix, name.local) {
                ("", "xmlns") => (name.local, declares_default) = ("", true),
                ("xmlns", _) if value.is_empty() => return Err("invalid XML: a prefix is declared as nothing"),
                ("xmlns", _) => {}
                _ => {
                    attributes.push((name, value));
                    continue;
                }
            }
            if !xml::may_declare(Some(name.local).filter(|prefix| !prefix.is_empty()), &value) {
                return Err("invalid XML: a reserved prefix or namespace is declared");
            }
            self.nested(name.local).push(value.into());
            self.declared.push((self.depth, name.local));
        }
        let mut name = split_name(&inside[..name_length])?;
        let prefixed = attributes.iter_mut().map(|(name, _)| name).filter(|name| !name.prefix.is_empty());
        for name in prefixed.chain([&mut name]) {
            let nested = if name.prefix.is_empty() { Some(&self.defaults) } else { self.namespaces.get(name.prefix) };
            let reserved = || (name.prefix == "xml").then(|| xml::NAMESPACE.into());
            let namespace = nested.and_then(|nested| nested.last().cloned()).or_else(reserved);
            name.namespace = Some(namespace.ok_or("invalid XML: a prefix is not declared")?);
        }
        // Two prefixes may stand for one namespace.
        if attributes.len() > 1
            && has_twice(attributes.iter().map(|(name, _)| (name.namespace(), name.local)).collect())
        {
            return Err(TWICE);
        }
        Ok(Tag { name, attributes, declares_default })
    }

    fn close(&mut self) -> Token<'a> {
        while let Some((_, prefix)) = self.declared.pop_if(|(depth, _)| *depth == self.depth) {
            self.nested(prefix).pop();
        }
        self.depth -= 1;
        self.is_after_tag = true;
        Token::Close
    }

    fn nested(&mut self, prefix: &'a str) -> &mut Vec<Rc<str>> {
        if prefix.is_empty() { &mut self.defaults } else { self.namespaces.entry(prefix).or_default() }
    }
}

const TWICE: &str = "invalid XML: an attribute appears twice";
const BRACKET: &str = "invalid XML: `<` in an attribute's value";

/// Each attribute's name, and the text between its quotes.
fn written_attributes(inside: &str, name_length: usize) -> Option<Vec<(&str, &str)>> {
    let offset = |part: &[u8]| part.as_ptr().addr().checked_sub(inside.as_ptr().addr());
    let text = |part: &[u8]| inside.get(offset(part)?..)?.get(..part.len());
    let mut attributes = Attributes::new(inside, name_length);
    // Its own search for repeated names takes quadratic time.
    let written = attributes.with_checks(false).map(|attribute| {
        let attribute = attribute.ok()?;
        let follows_space = inside[..offset(attribute.key.0)?].ends_with([' ', '\t', '\n', '\r']);
        text(attribute.key.0).zip(text(&attribute.value)).filter(|_| follows_space)
    });
    written.collect()
}

fn has_twice<T: Ord>(mut names: Vec<T>) -> bool {
    names.sort_unstable();
    names.windows(2).any(|pair| pair[0] == pair[1])
}

fn split_name(written: &str) -> Result<Name<'_>, &'static str> {
    if written.starts_with(|first: char| first.is_ascii_alphabetic())
        && written.bytes().all(|it| it.is_ascii_alphanumeric())
    {
        return Ok(Name { written, prefix: "", local: written, namespace: None });
    }
    let (prefix, local) = written.split_once(':').filter(|(prefix, _)| is_name(prefix)).unwrap_or(("", written));
    is_name(local).then_some(Name { written, prefix, local, namespace: None }).ok_or("invalid XML: a malformed name")
}

/// quick-xml's own messages quote the input, which may be patient data.
fn describe(error: &Error) -> &'static str {
    match error {
        Error::Syntax(quick_xml::errors::SyntaxError::InvalidBangMarkup) => "invalid XML: malformed markup after `<!`",
        Error::Syntax(_) => CUT_SHORT,
        Error::IllFormed(IllFormedError::MismatchedEndTag { .. } | IllFormedError::UnmatchedEndTag(_)) => {
            "invalid XML: an end tag does not match its start tag"
        }
        Error::IllFormed(IllFormedError::DoubleHyphenInComment) => "invalid XML: `--` in a comment",
        Error::IllFormed(IllFormedError::UnclosedReference) => BAD_REFERENCE,
        _ => "invalid XML",
    }
}
