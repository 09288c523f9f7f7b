//! Reading and checking with tables that are made at run time, for `fhir-codegen validate`. It is no part of the API.
//!
//! The readers and the checker are those of the generated types. Only the value differs: a `Record` stands in for
//! each struct of a base type, and a profile needs no value of its own, since nothing is moved into it.

mod record;

use std::borrow::Cow;
use std::sync::Arc;

use quick_xml::events::Event;
use record::Record;

pub use crate::check::guides::{Guides, Remark, SystemFacts, Weight};
use crate::check::{Definitions, Held, KnownResource, Lent, Lookup, RuleNames};
use crate::closed::{ClosedSet, Outcome};
use crate::format::{self, Format, Target, is_type_name};
use crate::issue::{Error, Issue, IssueKind, Location, Options, Policy};
use crate::table::{Link, Node, Object, Shape, Table};
use crate::tree::lexer::Lexer;
use crate::typed::parse::{self, Document};

/// A table with nothing in it, for `..`. `new` must give what [`blank`] gives for `shape`.
pub fn empty_table(shape: Link<&'static Shape>, new: Link<Box<dyn Object>>) -> Table {
    Table::linked(shape, new)
}

/// A value with no elements.
pub fn blank(shape: &'static Shape) -> Box<dyn Object> {
    Box::new(Record::new(shape))
}

/// Whether a type, or one that it leads to, has an invariant or a slice of this name.
pub fn has_rule(shape: &'static Shape, name: &str) -> bool {
    RuleNames::of(shape).has(name)
}

/// How a document is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Json,
    Xml,
}

impl Syntax {
    /// What is not XML is taken for JSON, whose reader says what is wrong with it.
    pub fn of(input: &[u8]) -> Self {
        if without_mark(input).trim_ascii_start().starts_with(b"<") { Self::Xml } else { Self::Json }
    }

    fn reader(self) -> Format {
        match self {
            Self::Json => format::json::read,
            Self::Xml => format::xml::read,
        }
    }
}

/// Leaves out a byte-order mark, as the readers do.
pub fn without_mark(input: &[u8]) -> &[u8] {
    input.strip_prefix("\u{feff}".as_bytes()).unwrap_or(input)
}

/// The issues that the generated type of this base type or profile would give. They borrow nothing from the tables.
///
/// No struct has to hold the value, so every waiver counts. The caller warns of those that name no rule.
pub fn check(
    input: &[u8],
    syntax: Syntax,
    shape: &'static Shape,
    options: &Options,
    definitions: &dyn Definitions,
    set: Option<&ClosedSet>,
) -> Outcome {
    let (mut value, profile) = (Record::new(shape), shape.is_profile().then_some(shape));
    let lent = Lent { definitions: Some(definitions), rules: &[], checks_waivers: false };
    let document = Document { input, format: syntax.reader(), options, lent };
    let target = Target::Object(value.as_mut());
    let Outcome { issues, resource_type } = match set {
        Some(set) => set.check(&document, target, profile),
        None => {
            let reading = document.read(target, profile, Policy::of(options));
            Outcome { issues: reading.map_or_else(|halt| vec![halt], |it| it.issues.finish()), resource_type: None }
        }
    };
    Outcome { issues: issues.into_iter().map(Issue::into_owned).collect(), resource_type }
}

/// A resource that references and canonical URLs can lead to.
#[derive(Clone)]
pub struct Known(Arc<dyn Object>, &'static Shape);

impl Known {
    /// Reads a resource of a base type, as far as it is valid. An `Err` is a fault that has stopped the reader.
    pub fn read(input: &[u8], shape: &'static Shape) -> Result<Self, Error> {
        let (mut value, options) = (Record::new(shape), Options::new().invariants(false).lenient(true));
        let document = Document::new(input, Syntax::of(input).reader(), &options);
        document.read(Target::Object(value.as_mut()), None, Policy::of(&options)).map_err(Issue::into_owned)?;
        Ok(Self(Arc::new(value), shape.layout().shape))
    }

    /// As an answer of [`Definitions::resource`].
    pub fn found(self) -> Lookup {
        Lookup::Found(KnownResource(Held::Shared(self.0, self.1)))
    }

    /// The resources of its entries, in JSON, if it is a Bundle.
    pub fn entries(&self) -> Vec<String> {
        let entries = Node::Object(crate::table::Obj { data: &*self.0, shape: self.1 }).child("entry");
        entries.filter_map(|entry| entry.first("resource")).map(to_json).collect()
    }
}

/// Whether a value set has the code of a question.
pub fn has_code(codes: &crate::table::codes::CodeSet, question: crate::CodeQuestion<'_>) -> bool {
    codes.contains(question.system, question.code)
}

/// A value as compact JSON.
pub fn to_json(node: Node<'_>) -> String {
    format::json::to_string(node)
}

/// The type that a document claims to be of.
pub fn resource_type<'a>(input: &'a [u8], syntax: Syntax, options: &Options) -> Result<Cow<'a, str>, Error> {
    let text = parse::decode(input, options)?;
    let name = match syntax {
        Syntax::Json => json_type(text, options)?,
        Syntax::Xml => Some(xml_root(text)?.into()),
    };
    let message = match syntax {
        Syntax::Json => "expected a resource, with its type in `resourceType`",
        Syntax::Xml => "expected an element that is named for a type of resource",
    };
    name.filter(|name| is_type_name(name)).ok_or_else(|| refusal(IssueKind::Type, message).into())
}

fn json_type<'a>(text: &'a str, options: &Options) -> Result<Option<Cow<'a, str>>, Issue> {
    let mut lexer = Lexer::new(text, options.max_depth);
    match lexer.peek() {
        b'{' => lexer.resource_type(),
        _ if text.trim().is_empty() => Err(lexer.halt(IssueKind::Syntax, "the input is empty")),
        _ => Err(lexer.halt(IssueKind::Syntax, "expected a JSON object")),
    }
    .map_err(|halt| halt.into_issue(text))
}

fn xml_root(text: &str) -> Result<String, Issue> {
    let mut reader = quick_xml::Reader::from_str(text);
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => {
                return Ok(String::from_utf8_lossy(tag.local_name().as_ref()).into_owned());
            }
            Ok(Event::Eof) | Err(_) => {
                let offset = usize::try_from(reader.error_position()).unwrap_or(usize::MAX);
                return Err(refusal(IssueKind::Syntax, "expected the root element of XML").at(text.as_bytes(), offset));
            }
            Ok(_) => {}
        }
    }
}

/// An error about a document as a whole.
pub fn refusal(kind: IssueKind, message: impl Into<String>) -> Issue {
    Issue::error(Location::NOWHERE, kind, message.into())
}
