//! What the readers of all formats share.

use fhir_rules::lexical;

use crate::issue::{Issue, ParseOptions, Path};
use crate::table::codes::CodeSet;
use crate::table::layout::{Types, Variant};
use crate::table::{Kind, Layout, Leaf, ObjMut, Slot};
use crate::view::defaults::scalar_from_text;

/// What a format's reader fills.
pub(crate) enum Target<'a> {
    /// A blank value of a base type.
    Object(ObjMut<'a>),
    /// A resource of any of these types.
    Resource(&'a mut dyn Slot, &'a Types),
}

pub(crate) type Format = fn(&str, Target<'_>, &ParseOptions, &mut Findings) -> Result<(), Issue>;

/// What a reader has found so far.
pub(crate) struct Findings {
    pub issues: Vec<Issue>,
    lenient: bool,
    /// Some primitive has extensions or lacks a value, so the check has to look at primitives too.
    pub irregular_primitives: bool,
}

impl Findings {
    pub fn new(options: &ParseOptions) -> Self {
        Self { issues: Vec::new(), lenient: options.lenient, irregular_primitives: false }
    }

    #[cold]
    pub fn error(&mut self, path: &Path<'_>, rule: &'static str, message: &str) {
        self.push(Issue::error(path.spelled(), rule, message));
    }

    fn push(&mut self, issue: Issue) {
        issue.add_to(&mut self.issues);
    }

    #[cold]
    pub fn unknown(&mut self, parent: &Path<'_>, key: &str, layout: &Layout) {
        // A key that is no name may be data.
        let is_name = key.len() <= 64 && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let bare = key.trim_start_matches('_');
        let meant = layout.elements.iter().find(|element| {
            element.name.eq_ignore_ascii_case(key) || (element.is_choice && bare.starts_with(element.name))
        });
        let message = match meant {
            Some(element) if element.is_choice => format!("`{}[x]` takes {}", element.name, element.types.names()),
            Some(element) => format!("unknown element; did you mean `{}`?", element.name),
            None => format!("{} has no such element", layout.shape.table.path),
        };
        let path = parent.child(if is_name { key } else { "?" }).spelled();
        let issue = Issue::error(path, "unknown-element", message).about(key);
        self.push(if self.lenient { issue.warning() } else { issue });
    }

    /// Checks a primitive's text and stores it. The path is only asked for an issue.
    #[inline(always)]
    pub fn store<'p>(&mut self, leaf: &mut dyn Leaf, variant: &Variant, text: &str, path: impl FnOnce() -> Path<'p>) {
        let Kind::Leaf { kind, codes, .. } = variant.kind else { return };
        if !(leaf.set(scalar_from_text(kind, text)) && (codes.is_some() || kind.accepts(text))) {
            self.unfit(kind, codes, text, &path());
        }
    }

    #[cold]
    fn unfit(&mut self, kind: lexical::Kind, codes: Option<&CodeSet>, text: &str, path: &Path<'_>) {
        self.push(match codes {
            Some(codes) => Issue::error(path.spelled(), "binding", codes.expectation()).about(text),
            None => Issue::lexical(path.spelled(), kind, text),
        });
    }
}

/// Whether a resource's type could have this name.
pub(crate) fn is_type_name(name: &str) -> bool {
    name.len() <= 255
        && name.starts_with(|first: char| first.is_ascii_uppercase())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
}
