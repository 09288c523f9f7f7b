//! A Questionnaire, indexed for checking responses in linear time.

use std::cell::OnceCell;
use std::collections::HashMap;

use fhir_rules::{Pattern, Scalar};

use crate::table::Node;
use crate::value::primitive::scalar_text;

pub(super) const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";
pub(super) const SDC: &str = "http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-";

pub(super) struct Form<'a> {
    /// The resource whose `contained` has the value sets that items name by `#id`.
    pub container: Node<'a>,
    /// In the order of the document. The first is the Questionnaire itself.
    pub items: Vec<Item<'a>>,
    by_link_id: HashMap<&'a str, usize>,
    /// A Questionnaire that uses a `linkId` twice is invalid, and its responses are still judged by their place.
    by_parent: HashMap<(usize, &'a str), usize>,
}

pub(super) struct Item<'a> {
    pub node: Node<'a>,
    pub link_id: &'a str,
    /// Its `type`, such as `group` or `decimal`.
    pub kind: &'a str,
    /// The index after its last descendant.
    pub end: usize,
    pub is_required: bool,
    pub repeats: bool,
    pub required_children: Vec<usize>,
    pub has_display_child: bool,
    options: OnceCell<HashMap<AnswerKey<'a>, Choice>>,
    pattern: OnceCell<Option<Pattern>>,
}

/// What an option says beside its value.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub is_exclusive: bool,
}

/// What makes two answers the same.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct AnswerKey<'a> {
    /// In small letters.
    type_name: String,
    system: Option<&'a str>,
    text: String,
}

/// The value of a choice element. Untyped JSON has the type only in its key.
#[derive(Clone, Copy)]
pub(super) struct Typed<'a> {
    type_name: &'a str,
    pub node: Node<'a>,
}

impl<'a> Typed<'a> {
    /// The element `stem[x]`.
    pub fn of(holder: Node<'a>, stem: &str) -> Option<Self> {
        let Node::Raw(json) = holder else {
            return holder.first(stem).map(|node| Self { type_name: node.type_name(), node });
        };
        json.members().iter().find_map(|(key, value)| {
            let type_name = key.strip_prefix(stem).filter(|suffix| suffix.starts_with(char::is_uppercase))?;
            Some(Self { type_name, node: Node::Raw(value) })
        })
    }

    pub fn is(self, type_name: &str) -> bool {
        self.type_name.eq_ignore_ascii_case(type_name)
    }

    /// `None` if it has only extensions.
    pub fn key(self) -> Option<AnswerKey<'a>> {
        let node = self.node;
        let text = match node.scalar() {
            Some(scalar) => scalar_text(scalar).into(),
            None => node.text_of("code").or(node.text_of("reference")).or(node.text_of("display"))?.to_owned(),
        };
        // The options of a `dateTime` are dates.
        let type_name = if self.is("dateTime") { "date".to_owned() } else { self.type_name.to_lowercase() };
        Some(AnswerKey { type_name, system: node.text_of("system"), text })
    }
}

impl<'a> Form<'a> {
    pub fn new(questionnaire: Node<'a>, container: Node<'a>) -> Self {
        let mut form = Self { container, items: Vec::new(), by_link_id: HashMap::new(), by_parent: HashMap::new() };
        form.add(questionnaire);
        form
    }

    fn add(&mut self, node: Node<'a>) -> usize {
        let index = self.items.len();
        self.items.push(Item {
            node,
            link_id: node.text_of("linkId").unwrap_or_default(),
            kind: node.text_of("type").unwrap_or("group"),
            end: index,
            is_required: is_true(node.first("required")),
            repeats: is_true(node.first("repeats")),
            required_children: Vec::new(),
            has_display_child: false,
            options: OnceCell::new(),
            pattern: OnceCell::new(),
        });
        for child in node.child("item") {
            let child = self.add(child);
            let Item { link_id, is_required, kind, .. } = self.items[child];
            self.items[index].has_display_child |= kind == "display";
            self.by_link_id.entry(link_id).or_insert(child);
            let is_first = *self.by_parent.entry((index, link_id)).or_insert(child) == child;
            self.items[index].required_children.extend((is_first && is_required && kind != "display").then_some(child));
        }
        self.items[index].end = self.items.len();
        index
    }

    pub fn find(&self, link_id: &str) -> Option<usize> {
        self.by_link_id.get(link_id).copied()
    }

    pub fn child(&self, parent: usize, link_id: &'a str) -> Option<usize> {
        self.by_parent.get(&(parent, link_id)).copied()
    }
}

impl<'a> Item<'a> {
    /// The values of its extensions whose URL is `base` and `name`.
    pub fn extensions(&self, base: &'static str, name: &'static str) -> impl Iterator<Item = Typed<'a>> + use<'a> {
        extensions(self.node, base, name).filter_map(|extension| Typed::of(extension, "value"))
    }

    pub fn extension(&self, base: &'static str, name: &'static str) -> Option<Typed<'a>> {
        self.extensions(base, name).next()
    }

    pub fn has_extension(&self, base: &'static str, name: &'static str) -> bool {
        extensions(self.node, base, name).next().is_some()
    }

    /// The number in one of the core's extensions.
    pub fn count(&self, name: &'static str) -> Option<usize> {
        count(self.extension(CORE, name)?.node)
    }

    pub fn options(&self) -> &HashMap<AnswerKey<'a>, Choice> {
        self.options.get_or_init(|| {
            let entry = |option| {
                let flags = extensions(option, CORE, "questionnaire-optionExclusive");
                let is_exclusive = is_true(flags.filter_map(|it| Typed::of(it, "value")).next().map(|it| it.node));
                Some((Typed::of(option, "value")?.key()?, Choice { is_exclusive }))
            };
            self.node.child("answerOption").filter_map(entry).collect()
        })
    }

    /// `None` if `regex` does not compile.
    pub fn pattern(&self, regex: &str) -> Option<&Pattern> {
        self.pattern.get_or_init(|| Pattern::whole(regex).ok()).as_ref()
    }
}

pub(super) fn extensions<'a>(
    holder: Node<'a>,
    base: &'static str,
    name: &'static str,
) -> impl Iterator<Item = Node<'a>> + use<'a> {
    holder.child("extension").filter(move |it| it.text_of("url").and_then(|url| url.strip_prefix(base)) == Some(name))
}

pub(super) fn is_true(node: Option<Node<'_>>) -> bool {
    node.and_then(Node::scalar) == Some(Scalar::Boolean(true))
}

/// A whole number, which `maxSize` writes as a decimal.
pub(super) fn count(node: Node<'_>) -> Option<usize> {
    scalar_text(node.scalar()?).parse::<f64>().ok().filter(|number| *number >= 0.0).map(|number| number as usize)
}
