//! Enums and tables of the codes of a value set.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::code_list::{CodeList, folded};
use crate::issue::{Error, Issue, IssueKind, Location};
use crate::support::{NameIndex, opaque};

/// An enum of all the codes of a value set. It converts into `Code`, `Coding` and `CodeableConcept`.
///
/// ```
/// use fhir_profiles::prelude::*;
/// use fhir_profiles::r4::codes::IssueType;
///
/// assert_eq!(IssueType::from_code("not-found"), Some(IssueType::NotFound));
/// assert_eq!(IssueType::Deleted.display(), Some("Deleted"));
/// assert!(IssueType::Deleted.is_a(IssueType::Processing));
/// ```
pub trait CodeEnum: Copy + Send + Sync + 'static {
    /// Every code, in the value set's order.
    const ALL: &'static [Self];

    #[doc(hidden)]
    const CONCEPTS: &'static [Concept];
    #[doc(hidden)]
    fn code_set() -> &'static CodeSet;
    #[doc(hidden)]
    fn index(self) -> usize;

    /// The canonical URL of the value set.
    fn value_set() -> &'static str {
        Self::code_set().url
    }

    /// The code system that defines this code.
    fn system(self) -> &'static str {
        Self::code_set().concepts[self.index()].system
    }

    /// The code as it is sent.
    fn code(self) -> &'static str {
        Self::code_set().concepts[self.index()].code
    }

    /// The code's name for people, where the definition gives one.
    fn display(self) -> Option<&'static str> {
        Some(Self::code_set().concepts[self.index()].display).filter(|display| !display.is_empty())
    }

    /// Whether this is `other`, or a narrower concept below it.
    fn is_a(self, other: Self) -> bool {
        Self::code_set().is_a(self.index(), other.index())
    }

    /// The first variant with this code, in any system.
    #[expect(clippy::question_mark, reason = "`?` is more functions to compile for each enum")]
    fn from_code(code: &str) -> Option<Self> {
        let Some(index) = Self::code_set().find(None, code) else { return None };
        Some(Self::ALL[index])
    }

    /// The variant with this system and code.
    fn from_coding(system: &str, code: &str) -> Option<Self> {
        Self::code_set().find(Some(system), code).map(|index| Self::ALL[index])
    }
}

/// The codes of a value set that is too large for an enum. The derive implements it for a unit struct.
///
/// ```
/// use fhir_profiles::prelude::*;
///
/// #[derive(Profile)]
/// #[fhir(value_set = "http://acme.example/ValueSet/ward")]
/// #[fhir(codes("http://acme.example/ward", "north\nsouth"))]
/// struct Ward;
///
/// assert!(Ward::contains("http://acme.example/ward", "south"));
/// assert!(!Ward::contains_code("east"));
/// ```
pub trait CodeTable: HasCodes {
    /// The canonical URL of the value set.
    fn value_set() -> &'static str {
        Self::codes_to_check().url
    }

    /// Whether it has this code of this system.
    fn contains(system: &str, code: &str) -> bool {
        Self::codes_to_check().contains(Some(system), code)
    }

    /// Whether it has this code, in any system.
    fn contains_code(code: &str) -> bool {
        Self::codes_to_check().contains(None, code)
    }

    /// Each system and code.
    fn codes() -> impl Iterator<Item = (&'static str, &'static str)> {
        Self::codes_to_check().lists.iter().flat_map(|list| list.codes().map(|code| (list.system, code)))
    }
}

/// What a rule can name as its value set.
#[doc(hidden)]
#[diagnostic::on_unimplemented(message = "`{Self}` is not an enum or a table of codes")]
pub trait HasCodes {
    fn codes_to_check() -> &'static CodeSet;
}

#[diagnostic::do_not_recommend]
impl<C: CodeEnum> HasCodes for C {
    #[inline]
    fn codes_to_check() -> &'static CodeSet {
        C::code_set()
    }
}

#[doc(hidden)]
pub struct CodeSet {
    pub(crate) url: &'static str,
    /// Those of an enum.
    pub(crate) concepts: &'static [Concept],
    /// The codes of a table.
    lists: &'static [CodeList],
    /// Pairs of a concept and one of its parents.
    parents: &'static [(usize, usize)],
    /// The systems whose codes match in any case.
    ignore_case: &'static [&'static str],
    index: OnceLock<Index>,
    /// The systems that have each code of an enum, by that code in small letters.
    in_any_case: OnceLock<HashMap<String, Vec<&'static str>>>,
    /// A table's codes as concepts. Only sampling needs them.
    listed: OnceLock<Vec<Concept>>,
}

#[doc(hidden)]
pub struct Concept {
    pub variant: &'static str,
    pub system: &'static str,
    pub code: &'static str,
    pub display: &'static str,
}

/// Short lists are the usual case and the hot one. Long lists get a hash that reads the whole code.
enum Index {
    Short(NameIndex<usize>),
    Long(HashMap<&'static str, usize>),
}

#[doc(hidden)]
impl CodeSet {
    pub const fn new(
        url: &'static str,
        concepts: &'static [Concept],
        parents: &'static [(usize, usize)],
        ignore_case: &'static [&'static str],
    ) -> Self {
        Self::of(url, concepts, &[], parents, ignore_case)
    }

    pub const fn table(url: &'static str, lists: &'static [CodeList]) -> Self {
        Self::of(url, &[], lists, &[], &[])
    }

    const fn of(
        url: &'static str,
        concepts: &'static [Concept],
        lists: &'static [CodeList],
        parents: &'static [(usize, usize)],
        ignore_case: &'static [&'static str],
    ) -> Self {
        Self {
            url,
            concepts,
            lists,
            parents,
            ignore_case,
            index: OnceLock::new(),
            in_any_case: OnceLock::new(),
            listed: OnceLock::new(),
        }
    }

    /// Every concept, of a table too.
    pub(crate) fn all_concepts(&self) -> &[Concept] {
        if self.lists.is_empty() {
            return self.concepts;
        }
        let of_list = |list: &'static CodeList| {
            list.codes().map(|code| Concept { variant: "", system: list.system, code, display: "" })
        };
        self.listed.get_or_init(|| self.lists.iter().flat_map(of_list).collect())
    }

    fn first_with(&self, code: &str) -> Option<usize> {
        let codes = || self.all_concepts().iter().map(|concept| concept.code).enumerate();
        let index = self.index.get_or_init(|| match self.all_concepts().len() {
            0..64 => Index::Short(NameIndex::new(codes().map(|(index, code)| (code.to_owned(), index)).collect())),
            _ => Index::Long(codes().rev().map(|(index, code)| (code, index)).collect()),
        });
        match index {
            Index::Short(index) => index.get(code),
            Index::Long(index) => index.get(code).copied(),
        }
    }

    /// Finds a code as it is spelled.
    pub(crate) fn find(&self, system: Option<&str>, code: &str) -> Option<usize> {
        let first = self.first_with(code)?;
        let Some(system) = system else { return Some(first) };
        let is_it = |concept: &Concept| concept.code == code && concept.system == system;
        self.all_concepts()[first..].iter().position(is_it).map(|offset| first + offset)
    }

    pub(crate) fn contains(&self, system: Option<&str>, code: &str) -> bool {
        let is_system = |other: &str| system.is_none_or(|system| system == other);
        if !self.lists.is_empty() {
            return self.lists.iter().any(|list| is_system(list.system) && list.contains(code));
        }
        self.find(system, code).is_some()
            || (!self.ignore_case.is_empty() && self.systems_in_any_case(code).iter().copied().any(is_system))
    }

    /// An enum's spelling of a code that is written in another case, if its system allows that.
    #[cold]
    pub(crate) fn respell(&self, code: &str) -> Option<&'static str> {
        let is_it =
            |concept: &&Concept| self.ignore_case.contains(&concept.system) && folded(concept.code).eq(folded(code));
        let is_known = !self.ignore_case.is_empty() && !self.systems_in_any_case(code).is_empty();
        is_known.then(|| self.concepts.iter().find(is_it))?.map(|concept| concept.code)
    }

    fn systems_in_any_case(&self, code: &str) -> &[&'static str] {
        let systems = self.in_any_case.get_or_init(|| {
            let mut systems: HashMap<String, Vec<_>> = HashMap::new();
            for concept in self.concepts.iter().filter(|concept| self.ignore_case.contains(&concept.system)) {
                systems.entry(folded(concept.code).collect()).or_default().push(concept.system);
            }
            systems
        });
        systems.get(&folded(code).collect::<String>()).map_or(&[], Vec::as_slice)
    }

    fn is_a(&self, concept: usize, ancestor: usize) -> bool {
        let (mut reached, mut next) = (vec![concept], 0);
        while let Some(&child) = reached.get(next) {
            for &(_, parent) in self.parents.iter().filter(|(of, _)| *of == child) {
                if !reached.contains(&parent) {
                    reached.push(parent);
                }
            }
            next += 1;
        }
        reached.contains(&ancestor)
    }

    /// What a message says was expected.
    pub(crate) fn expectation(&self) -> String {
        let listed = match self.concepts {
            concepts @ [_, ..] if concepts.len() <= 12 => {
                format!(" ({})", concepts.iter().map(|concept| concept.code).collect::<Vec<_>>().join(", "))
            }
            _ => String::new(),
        };
        format!("expected a code of {}{listed}", self.url)
    }

    pub fn variant_name(&self, index: usize) -> &'static str {
        self.concepts[index].variant
    }
}

#[doc(hidden)]
#[inline(never)]
pub fn parse_code<C: CodeEnum>(code: &str) -> Result<C, Error> {
    opaque(move || {
        C::from_code(code).ok_or_else(|| {
            Issue::error(Location::NOWHERE, IssueKind::Binding, C::code_set().expectation()).about(code).into()
        })
    })
}
