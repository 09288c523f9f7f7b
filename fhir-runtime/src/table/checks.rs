//! A table's rules with their literals, regexes and expressions parsed. The checker runs them.

use std::cmp::Ordering;
use std::sync::OnceLock;

use fhir_rules::{Expression, FastPath, Pattern, Program, core_messages};

use super::{Child, Invariant, Layout, Link, Literal, Mask, Rule, Shape};
use crate::tree::Json;

/// Rules with their literals and expressions ready to use.
pub(crate) struct Checks {
    pub list: Vec<Check>,
    program: OnceLock<Box<Program>>,
}

pub(crate) enum Check {
    Invariant(Compiled),
    /// `txt-1` and `txt-2` in one pass.
    Narrative,
    Value {
        value: Literal,
        exact: bool,
    },
    Limit {
        text: &'static str,
        limit: Json,
        beyond: Ordering,
    },
    Regex(&'static str, Pattern),
    On(&'static str, Checks),
    Child(&'static Child<&'static str>, Checks),
    TargetProfiles(TargetProfiles),
    #[cfg(feature = "forms")]
    Questionnaire(Json),
    /// A rule that needs no preparation.
    Direct(&'static Rule),
    /// Why a rule cannot be run. The generator and the derive refuse such a one, so this is a last guard.
    Unusable(String),
}

impl Checks {
    pub fn new(rules: &'static [Rule]) -> Self {
        let mut checks: Vec<Check> = rules.iter().filter_map(|rule| Check::new(rule, None)).collect();
        checks.dedup_by(|a, b| matches!((a, b), (Check::Narrative, Check::Narrative)));
        Self::of(checks)
    }

    /// Rules on a whole object, where the elements that it has often prove an invariant.
    pub fn on_object(rules: impl IntoIterator<Item = &'static Rule>, layout: &Layout) -> Self {
        Self::of(rules.into_iter().filter_map(|rule| Check::new(rule, Some(layout))).collect())
    }

    fn of(mut list: Vec<Check>) -> Self {
        let invariants = list.iter_mut().filter_map(|it| if let Check::Invariant(it) = it { Some(it) } else { None });
        invariants.enumerate().for_each(|(index, invariant)| invariant.index = index);
        Self { list, program: OnceLock::new() }
    }

    /// Its invariants, which are compiled when the first one has to run.
    #[inline]
    pub fn program(&self) -> &Program {
        self.program.get_or_init(|| {
            let invariants =
                self.list.iter().filter_map(|it| if let Check::Invariant(it) = it { Some(it) } else { None });
            Box::new(Program::compile(invariants.map(|invariant| &invariant.expression)))
        })
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Whether all are invariants that hold for any object with these elements.
    #[inline(always)]
    pub fn are_proved_by(&self, present: Mask) -> bool {
        match &self.list[..] {
            [] => true,
            [only] => only.is_proved_by(present),
            several => several.iter().all(|check| check.is_proved_by(present)),
        }
    }

    /// Whether none of them is about an item of this type.
    #[inline(always)]
    pub fn spare(&self, type_name: &str) -> bool {
        self.is_empty() || self.list.iter().all(|check| matches!(check, Check::On(other, _) if *other != type_name))
    }

    /// The fixed values and patterns.
    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        self.list.iter().filter_map(|check| if let Check::Value { value, .. } = check { Some(value) } else { None })
    }
}

impl Check {
    #[inline]
    pub fn is_proved_by(&self, present: Mask) -> bool {
        matches!(self, Self::Invariant(invariant) if invariant.is_proved_by(present))
    }

    /// It has no catch-all, so a new kind of rule does not compile until it is given a check.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn new(rule: &'static Rule, layout: Option<&Layout>) -> Option<Self> {
        let limit = |text: &'static str, beyond| {
            let limit = Literal::new(text).json.unwrap_or_else(|| Json::String(text.into()));
            Self::Limit { text, limit, beyond }
        };
        Some(match rule {
            Rule::Invariant(Invariant { key: "txt-1" | "txt-2", expression: HTML_CHECKS, .. }) => Self::Narrative,
            Rule::Invariant(invariant) => match Compiled::new(invariant, layout) {
                Some(compiled) => Self::Invariant(compiled),
                None => Self::Unusable(format!("the expression of {} does not parse", invariant.key)),
            },
            Rule::Fixed(text) => Self::Value { value: Literal::new(text), exact: true },
            Rule::Pattern(text) => Self::Value { value: Literal::new(text), exact: false },
            Rule::MinValue(text) => limit(text, Ordering::Less),
            Rule::MaxValue(text) => limit(text, Ordering::Greater),
            Rule::Regex(pattern) => match Pattern::whole(pattern) {
                Ok(regex) => Self::Regex(pattern, regex),
                Err(cause) => Self::Unusable(format!("the regex `{pattern}` cannot be used: {cause}")),
            },
            Rule::On(type_name, rules) => Self::On(type_name, Some(Checks::new(rules)).filter(|it| !it.is_empty())?),
            Rule::Child(child, rules) => Self::Child(child, Checks::new(rules)),
            #[cfg(feature = "forms")]
            Rule::Questionnaire(text) => Json::parse_object(text)
                .map_or_else(|| Self::Unusable("the Questionnaire is not JSON".to_owned()), Self::Questionnaire),
            #[cfg(not(feature = "forms"))]
            Rule::Questionnaire(_) => Self::Unusable("a form needs the feature `forms`".to_owned()),
            Rule::TargetProfiles(profiles) => {
                Self::TargetProfiles(TargetProfiles { profiles, warning: OnceLock::new() })
            }
            // The thorough walk meets every canonical URL anyway, so reading pays nothing for these.
            Rule::CanonicalTargets(_) => return None,
            // The element around the extension decides, and only the thorough walk knows that.
            Rule::Context(..) => return None,
            Rule::Binding(_)
            | Rule::External(_)
            | Rule::Targets(_)
            | Rule::Profiles(_)
            | Rule::Types(_)
            | Rule::MinLength(_)
            | Rule::MaxLength(_)
            | Rule::MustHaveValue
            | Rule::NoValue
            | Rule::ValueAlternatives(_)
            | Rule::Aggregation(_)
            | Rule::Versioning(_)
            | Rule::NarrativeLanguage(_)
            | Rule::NarrativeSource(_)
            | Rule::Unchecked(_) => Self::Direct(rule),
        })
    }
}

pub(crate) struct TargetProfiles {
    pub profiles: &'static [Link<&'static Shape>],
    warning: OnceLock<String>,
}

impl TargetProfiles {
    pub fn urls(&self) -> Vec<&'static str> {
        self.profiles.iter().filter_map(|profile| profile().table.url).collect()
    }

    /// What is said where the target is not available. Bulk data gets that for most of its references.
    pub fn warning(&self) -> &str {
        self.warning.get_or_init(|| format!("its target is not available to hold against {}", self.urls().join(" or ")))
    }
}

pub(crate) struct Compiled {
    pub rule: &'static Invariant,
    pub expression: Expression,
    /// Its position among the invariants of its list.
    pub index: usize,
    message: OnceLock<&'static str>,
    /// The elements that it reads on its context.
    reads: Mask,
    /// By element: what its presence adds to the index into `holds`.
    bit_in_row: [u8; 64],
    /// For each combination of those being present: whether that alone makes it hold.
    holds: Vec<bool>,
    /// An element and a prefix. It holds if the text there starts otherwise, as `ref-1` does for most references.
    pub prefix: Option<(usize, Box<str>)>,
    /// Two elements of the type `dateTime`. It holds if they are in order, as `per-1` does.
    pub order: Option<[usize; 2]>,
}

pub(crate) const HTML_CHECKS: &str = "htmlChecks()";

/// The table doubles with each element.
const MAX_READS: usize = 8;

impl Compiled {
    pub fn new(rule: &'static Invariant, layout: Option<&Layout>) -> Option<Self> {
        let expression = Expression::parse(rule.expression).ok()?;
        let (reads, holds) =
            layout.and_then(|layout| truth_table(&expression, layout)).unwrap_or((Vec::new(), vec![false]));
        let prefix = layout.zip(expression.prefix_in_question()).and_then(|(layout, (name, prefix))| {
            Some((layout.index_of(name).filter(|&index| !layout.elements[index].is_list)?, prefix.into()))
        });
        let order = layout.zip(expression.order_in_question()).and_then(|(layout, [earlier, later])| {
            Some([date_time_in(layout, earlier)?, date_time_in(layout, later)?])
        });
        let mut bit_in_row = [0; 64];
        reads.iter().enumerate().for_each(|(bit, &element)| bit_in_row[element] = 1 << bit);
        Some(Self {
            rule,
            expression,
            index: 0,
            message: OnceLock::new(),
            reads: Mask::of(reads),
            bit_in_row,
            holds,
            prefix,
            order,
        })
    }

    /// What a value that breaks it is told.
    pub fn message(&self) -> &'static str {
        let Invariant { human, key, expression, .. } = self.rule;
        let find = || human.or_else(|| core_messages::find(key, expression)).unwrap_or("the invariant does not hold");
        self.message.get_or_init(find)
    }

    #[inline(always)]
    pub fn is_proved_by(&self, present: Mask) -> bool {
        let reads = present.and(self.reads).iter(self.bit_in_row.len());
        FastPath::TruthTables.is_on()
            && self.holds[reads.fold(0, |row, element| row | usize::from(self.bit_in_row[element]))]
    }
}

/// The index of an element that is one `dateTime`.
fn date_time_in(layout: &Layout, name: &str) -> Option<usize> {
    layout.index_of(name).filter(|&index| {
        let element = &layout.elements[index];
        !element.is_list && !element.is_choice && element.types.variants[0].type_name == "dateTime"
    })
}

fn truth_table(expression: &Expression, layout: &Layout) -> Option<(Vec<usize>, Vec<bool>)> {
    let is_type = |name: &str| name == layout.type_name || layout.shape.table.ancestors.contains(&name);
    let mut reads: Vec<usize> =
        expression.context_names(&is_type).iter().filter_map(|name| layout.index_of(name)).collect();
    reads.sort_unstable();
    reads.dedup();
    if reads.len() > MAX_READS || reads.last().is_some_and(|&last| last >= Mask::LAST) {
        return None;
    }
    let holds_in = |row: usize| {
        let bit_of = |name: &str| reads.iter().position(|&element| layout.elements[element].name == name);
        expression.holds_given(&is_type, &|name| bit_of(name).is_some_and(|bit| row >> bit & 1 == 1))
    };
    let holds = (0..1 << reads.len()).map(holds_in).collect();
    Some((reads, holds))
}
