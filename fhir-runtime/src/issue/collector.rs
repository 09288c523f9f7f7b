//! The one step from a finding to a listed issue: severity, waivers, masking, duplicates and the length of the list.
//!
//! An issue is decided when it is added, and never again. An error is left out only if the list has an error already,
//! so the list has an error exactly when the document has one. Profiles are checked after their base types, so the
//! issues of a base type that a profile makes needless are dropped at the end.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, Hasher, RandomState};

use super::masking::ReaderFaults;
use super::{Issue, IssueKind, Location, Options, Waivers};

/// The list is limited, so that a hostile input cannot fill the memory with issues.
const MAX_ERRORS: usize = 1000;
/// For each rule, so that a frequent warning does not push out a rare one.
const MAX_WARNINGS: usize = 500;
/// A list up to this long is searched for duplicates without an index.
const SHORT_LIST: usize = 64;

/// Where a finding comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// A reader, which has kept the faulty value.
    Reader,
    /// A reader, which has passed over the faulty value.
    ReaderDropped,
    /// A rule of the value's own definition.
    Definition,
    /// A rule that the caller has added, on which no struct depends.
    Caller,
    /// A thorough check.
    Thorough,
    /// A thorough check that gives warnings at every level.
    Advice,
}

/// What the caller's options make of findings.
#[derive(Clone, Copy)]
pub(crate) struct Policy {
    pub waivers: Waivers,
    pub lenient: bool,
    pub thorough: bool,
    /// Off once a struct has failed to hold a value, to list the faults that are the reason.
    pub waives_structure: bool,
}

impl Policy {
    pub const STRICT: Self = Self { waivers: Waivers::NONE, lenient: false, thorough: false, waives_structure: true };

    pub fn of(options: &Options) -> Self {
        Self { waivers: options.waivers, lenient: options.lenient, thorough: options.thorough, ..Self::STRICT }
    }
}

/// How many findings there have been, listed or not.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub errors: usize,
    /// Without those that say what could not be checked.
    pub warnings: usize,
}

pub(crate) struct Collector {
    policy: Policy,
    listed: Vec<Issue>,
    tally: Tally,
    has_waived_structure: bool,
    /// What few documents need.
    more: Option<Box<Bookkeeping>>,
}

#[derive(Default)]
struct Bookkeeping {
    reader_faults: ReaderFaults,
    /// Where the resource is that is being read alone.
    root: Option<Location>,
    /// The positions in the list, by the hash of what each issue says.
    by_hash: HashMap<usize, Vec<usize>>,
    hasher: RandomState,
    /// How many of the list are in `by_hash` and in the two counts.
    indexed: usize,
    errors: usize,
    warnings_by_rule: HashMap<String, usize>,
    /// The paths of the resources whose profile forbids narrative.
    without_narrative: HashSet<String>,
    has_cut_errors: bool,
    has_cut_warnings: bool,
}

impl Collector {
    pub const fn new(policy: Policy) -> Self {
        let tally = Tally { errors: 0, warnings: 0 };
        Self { policy, listed: Vec::new(), tally, has_waived_structure: false, more: None }
    }

    #[cold]
    pub fn add(&mut self, mut issue: Issue, origin: Origin) {
        if let Some(root) = self.more.as_ref().and_then(|more| more.root.as_ref()) {
            issue = issue.below(root);
        }
        let is_from_reader = matches!(origin, Origin::Reader | Origin::ReaderDropped);
        let is_masked = !is_from_reader && self.more.as_ref().is_some_and(|more| more.reader_faults.mask(&issue));
        if is_masked && !issue.is_fatal() {
            return;
        }
        let issue = self.with_severity(issue, origin);
        if is_from_reader {
            self.more.get_or_insert_default().reader_faults.add(&issue, origin == Origin::ReaderDropped);
        }
        self.tally.errors += usize::from(issue.is_error());
        self.tally.warnings += usize::from(!issue.is_error() && issue.kind() != IssueKind::Unchecked);
        let is_listed = match self.listed.len() {
            ..SHORT_LIST => !self.listed.iter().any(|earlier| repeats(&issue, earlier)),
            _ => self.more.get_or_insert_default().admit(&issue, &self.listed),
        };
        if is_listed {
            self.listed.push(issue);
        }
    }

    fn with_severity(&mut self, issue: Issue, origin: Origin) -> Issue {
        let Policy { waivers, lenient, thorough, waives_structure } = self.policy;
        let is_unknown = issue.kind() == IssueKind::UnknownElement;
        let is_advice = origin == Origin::Advice || (origin == Origin::Thorough && !thorough);
        if !issue.is_error() || is_advice || (lenient && is_unknown) {
            return issue.warning();
        }
        // A struct holds a value that breaks an invariant or a thorough check, and an unknown element is skipped.
        let is_structural =
            !matches!(origin, Origin::Thorough | Origin::Caller) && issue.expression().is_none() && !is_unknown;
        if !waivers.cover(&issue) || (is_structural && !waives_structure) {
            return issue;
        }
        self.has_waived_structure |= is_structural;
        issue.warning()
    }

    /// Adds what `read` finds in a resource that it takes for a whole document, and that is at `root`.
    pub fn within(&mut self, root: Location, read: impl FnOnce(&mut Self)) {
        let outer = self.more.get_or_insert_default().root.replace(root);
        read(self);
        self.more.get_or_insert_default().root = outer;
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.listed.is_empty()
    }

    #[cfg(feature = "dynamic")]
    pub fn waives(&self, issue: &Issue) -> bool {
        self.policy.waivers.cover(issue)
    }

    pub fn has_listed(&self, rule: &str) -> bool {
        self.listed.iter().any(|issue| issue.rule() == rule && issue.kind().can_be_waived())
    }

    pub fn tally(&self) -> Tally {
        self.tally
    }

    pub fn has_errors(&self) -> bool {
        self.tally.errors > 0
    }

    /// Whether a rule was waived that a struct may depend on. The value must then move into one with care.
    pub fn has_waived_structure(&self) -> bool {
        self.has_waived_structure
    }

    /// No more errors can be listed, so a reader stops. Each further item would cost memory and change no verdict.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.tally.errors >= MAX_ERRORS
    }

    /// Notes that a reader has stopped for that reason.
    pub fn cut_short(&mut self) {
        self.more.get_or_insert_default().has_cut_errors = true;
    }

    /// Notes that a resource's profile forbids narrative, so that the core's advice to have one does not apply.
    pub fn expect_no_narrative(&mut self, resource: &Location) {
        if !self.listed.is_empty() {
            self.more.get_or_insert_default().without_narrative.insert(resource.text().to_owned());
        }
    }

    /// The list. If it was cut, it ends with a warning that says so.
    #[inline]
    pub fn finish(mut self) -> Vec<Issue> {
        if self.listed.len() > 1 {
            drop_wider_targets(&mut self.listed);
        }
        if let Some(more) = self.more {
            self.listed.retain(|issue| issue.rule() != "dom-6" || !more.without_narrative.contains(issue.path()));
            self.listed.extend(more.notice());
        }
        self.listed
    }
}

/// Where a profile refuses a target too, the base type's issue would advise targets that the profile refuses.
#[inline(never)]
fn drop_wider_targets(issues: &mut Vec<Issue>) {
    let is_target = |issue: &&Issue| issue.kind() == IssueKind::Target && issue.causes().is_empty();
    let of_profiles = issues.iter().filter(is_target).filter(|issue| !issue.is_from_core());
    let narrower: HashSet<_> = of_profiles.map(|issue| (issue.path().to_owned(), issue.severity())).collect();
    if !narrower.is_empty() {
        let is_repeated = |issue: &Issue| narrower.contains(&(issue.path().to_owned(), issue.severity()));
        issues.retain(|issue| !(is_target(&issue) && issue.is_from_core() && is_repeated(issue)));
    }
}

/// A slice repeats the rules of its element, and a profile some of its base. A thorough check may say again as a
/// warning what was an error.
fn repeats(issue: &Issue, earlier: &Issue) -> bool {
    earlier.severity() >= issue.severity() && earlier.says_the_same(issue)
}

impl Bookkeeping {
    /// Whether the issue is new, and the list has room for it.
    fn admit(&mut self, issue: &Issue, listed: &[Issue]) -> bool {
        for earlier in &listed[self.indexed..] {
            self.index(earlier, self.hash_of(earlier));
        }
        let hash = self.hash_of(issue);
        let mut alike = self.by_hash.get(&hash).into_iter().flatten();
        if alike.any(|&position| repeats(issue, &listed[position])) {
            return false;
        }
        let (has_room, has_cut) = match issue.is_error() {
            true => (self.errors < MAX_ERRORS || issue.is_fatal(), &mut self.has_cut_errors),
            false => {
                let count = self.warnings_by_rule.get(issue.rule()).copied().unwrap_or_default();
                (count < MAX_WARNINGS, &mut self.has_cut_warnings)
            }
        };
        *has_cut |= !has_room;
        if has_room {
            self.index(issue, hash);
        }
        has_room
    }

    /// Takes note of the next issue of the list.
    fn index(&mut self, issue: &Issue, hash: usize) {
        self.by_hash.entry(hash).or_default().push(self.indexed);
        self.indexed += 1;
        match self.warnings_by_rule.get_mut(issue.rule()) {
            _ if issue.is_error() => self.errors += 1,
            Some(count) => *count += 1,
            None => _ = self.warnings_by_rule.insert(issue.rule().to_owned(), 1),
        }
    }

    fn hash_of(&self, issue: &Issue) -> usize {
        let mut hasher = self.hasher.build_hasher();
        issue.hash_statement(&mut hasher);
        hasher.finish() as usize
    }

    #[cold]
    fn notice(&self) -> Option<Issue> {
        let errors = format!("errors after the first {MAX_ERRORS}");
        let warnings = format!("warnings after the first {MAX_WARNINGS} of a rule");
        let message = match (self.has_cut_errors, self.has_cut_warnings) {
            (false, false) => return None,
            (true, false) => format!("{errors} are not listed"),
            (false, true) => format!("{warnings} are not listed"),
            (true, true) => format!("{errors}, and {warnings}, are not listed"),
        };
        Some(Issue::error(Location::NOWHERE, IssueKind::Limit, message).warning())
    }
}
