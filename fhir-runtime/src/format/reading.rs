//! What the readers of all formats share.

use fhir_rules::lexical::{self, Release};

use super::resource_types;
use crate::issue::{Collector, Issue, IssueKind, Origin, ParseOptions, Path, Policy};
use crate::table::layout::{Types, Variant};
use crate::table::{Irregular, Kind, Layout, Leaf, Node, ObjMut, Shape, Slot, Unproved};
use crate::tree::Json;
use crate::view::defaults::scalar_from_text;

/// What a format's reader fills.
pub(crate) enum Target<'a> {
    /// A blank value of a base type.
    Object(ObjMut<'a>),
    /// A resource of any of these types.
    Resource(&'a mut dyn Slot, &'a Types),
}

impl Target<'_> {
    pub fn reborrow(&mut self) -> Target<'_> {
        match self {
            Self::Object(object) => Target::Object(object.reborrow()),
            Self::Resource(slot, types) => Target::Resource(*slot, types),
        }
    }

    /// What has been read.
    pub fn node(&self) -> Node<'_> {
        match self {
            Self::Object(object) => Node::Object(object.view()),
            Self::Resource(slot, _) => slot.item(0),
        }
    }

    fn release(&self) -> Release {
        match self {
            Self::Object(object) => object.shape.layout().release,
            Self::Resource(_, types) => match types.variants[0].kind {
                Kind::Object(shape) => shape.layout().release,
                _ => Release::default(),
            },
        }
    }
}

pub(crate) type Format = fn(&str, Target<'_>, &ParseOptions, &mut Findings) -> Result<(), Issue>;

/// What a reader has found so far.
pub(crate) struct Findings {
    pub issues: Collector,
    release: Release,
    /// The innermost resource that is being read, or else the root.
    pub definition: Option<&'static Shape>,
    /// Where the check has to look at primitives too.
    pub irregular: Irregular,
    /// The reader notes in `unproved` all that it has not proved valid.
    pub is_proving: bool,
    pub unproved: Unproved,
    /// If this is `Some`, the reader puts the document here as it is, and leaves its target alone.
    pub tree: Option<Json>,
}

impl Findings {
    pub fn new(issues: Collector, target: &Target<'_>) -> Self {
        Self {
            issues,
            release: target.release(),
            definition: if let Target::Object(object) = target { Some(object.shape) } else { None },
            irregular: if fhir_rules::FastPath::RegularValues.is_on() { Irregular::NONE } else { Irregular::ALL },
            is_proving: false,
            unproved: Unproved::NONE,
            tree: None,
        }
    }

    pub fn of_second_reading(target: &Target<'_>) -> Self {
        Self { tree: Some(Json::Null), ..Self::new(Collector::new(Policy::STRICT), target) }
    }

    /// Whether the base check may skip all that is not in `unproved`.
    pub fn has_proved_the_rest(&self) -> bool {
        self.is_proving && self.irregular != Irregular::ALL && self.issues.is_empty()
    }

    /// For a resource that none of `resources` is the type of.
    #[cold]
    pub fn other_resource(&mut self, name: &str, resources: &Types, path: &Path<'_>) {
        resource_types::judge(name, resources, path).into_iter().for_each(|issue| self.push(issue, Origin::Reader));
    }

    /// A fault of form, for which the reader may pass over what the input has.
    #[cold]
    pub fn error(&mut self, path: &Path<'_>, kind: IssueKind, message: &str) {
        self.push(Issue::error(path.location(), kind, message.to_owned()), Origin::ReaderDropped);
    }

    #[cold]
    pub fn empty_object(&mut self, path: &Path<'_>) {
        self.push(Issue::empty(path.location(), "an object must not be empty"), Origin::ReaderDropped);
    }

    fn push(&mut self, issue: Issue, origin: Origin) {
        let definition = self.definition.filter(|shape| !shape.layout().is_backbone).and_then(Shape::definition);
        self.issues.add(issue.defined_by(definition), origin);
    }

    #[cold]
    pub fn unknown(&mut self, parent: &Path<'_>, key: &str, layout: &Layout) {
        let bare = key.trim_start_matches('_');
        let meant = layout.elements.iter().find(|element| {
            element.name.eq_ignore_ascii_case(key) || (element.is_choice && bare.starts_with(element.name))
        });
        let message = match meant {
            Some(element) if element.is_choice => format!("`{}[x]` takes {}", element.name, element.types.names()),
            Some(element) => format!("unknown element; did you mean `{}`?", element.name),
            None => format!("{} has no such element", layout.shape.table.path),
        };
        let is_name = is_element_name(bare) || meant.is_some_and(|element| element.name.eq_ignore_ascii_case(key));
        let path = parent.child(if is_name { key } else { "?" }).location();
        self.push(Issue::error(path, IssueKind::UnknownElement, message).about(key), Origin::Reader);
    }

    /// Checks a primitive's text and stores it. The path is only asked for an issue.
    #[inline(always)]
    pub fn store<'p>(&mut self, leaf: &mut dyn Leaf, variant: &Variant, text: &str, path: impl FnOnce() -> Path<'p>) {
        let Kind::Leaf { kind, codes, .. } = variant.kind else { return };
        if !(leaf.set(scalar_from_text(kind, text)) && (codes.is_some() || self.accepts(kind, text))) {
            self.unfit(leaf, variant, text, &path());
        } else if kind == lexical::Kind::Integer64 && text.starts_with('+') {
            leaf.keep_plus_sign();
            self.irregular = Irregular::ALL;
        }
    }

    #[inline(always)]
    pub fn accepts(&self, kind: lexical::Kind, text: &str) -> bool {
        kind.accepts_in(self.release, text)
    }

    /// Reports text that is no value of its primitive type.
    #[cold]
    pub fn unfit(&mut self, leaf: &mut dyn Leaf, variant: &Variant, text: &str, path: &Path<'_>) {
        let Kind::Leaf { kind, codes, .. } = variant.kind else { return };
        let issue = match codes {
            Some(codes) => Issue::error(path.location(), IssueKind::Binding, codes.expectation()).about(text),
            None => Issue::lexical(path.location(), kind, text),
        };
        #[cfg(feature = "dynamic")]
        if leaf.parts().value.is_none() && self.issues.waives(&issue) {
            leaf.set_unfit(text);
        }
        self.push(issue, if leaf.parts().value.is_some() { Origin::Reader } else { Origin::ReaderDropped });
    }
}

/// Whether a key is spelled as the names of elements are. Any other may be data, such as a number or a person's name.
fn is_element_name(key: &str) -> bool {
    key.len() <= 64
        && key.starts_with(|first: char| first.is_ascii_lowercase())
        && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && key.bytes().filter(u8::is_ascii_digit).count() <= 2
}
