//! A parsed expression, and its evaluation.

use std::fmt;
use std::sync::{Arc, OnceLock};

use fhir_rules::{Evaluator, Types};

use super::model::{Tables, types_of};
use super::results::Found;
use super::{FromItem, Variable};
use crate::check;
use crate::issue::{Error, Issue, IssueKind, Location, Options};
use crate::table::{Item, Kind, Node};

/// A FHIRPath expression. `fhirpath!` makes one that is checked at compile time, and [`parse`](Self::parse) one of
/// text that is known later. It is parsed once, is cheap to clone, and can be shared between threads.
///
/// It runs on any resource, data type, primitive, choice or profile. A profile looks like its base type, so paths
/// have FHIR's names. `resolve()` finds what the value contains and, if it is a Bundle, its entries. Any other
/// reference is an error, as are `memberOf()` and a `conformsTo()` that names a profile.
///
/// The type of the results is [one of these](FromItem). Errors show no data.
#[derive(Clone)]
#[must_use]
pub struct Expression {
    source: Source,
    values: Vec<(String, Variable)>,
    max_steps: usize,
}

#[derive(Clone)]
enum Source {
    Literal(fn() -> &'static ParsedOnce),
    Parsed(Arc<Program>),
}

struct Program {
    text: String,
    variables: Vec<String>,
    tree: fhir_rules::Expression,
}

/// The static behind a `fhirpath!`.
#[doc(hidden)]
pub struct ParsedOnce {
    text: &'static str,
    variables: &'static [&'static str],
    program: OnceLock<Program>,
}

impl ParsedOnce {
    #[doc(hidden)]
    pub const fn new(text: &'static str, variables: &'static [&'static str]) -> Self {
        Self { text, variables, program: OnceLock::new() }
    }

    fn program(&self) -> &Program {
        self.program.get_or_init(|| Program::parse(self.text, self.variables).expect("the macro has parsed it"))
    }
}

impl Program {
    fn parse(text: &str, variables: &[&str]) -> Result<Self, Error> {
        let tree = fhir_rules::Expression::parse_with(text, variables)
            .map_err(|error| Issue::error(Location::NOWHERE, IssueKind::Syntax, format!("invalid FHIRPath {error}")))?;
        Ok(Self { text: text.to_owned(), variables: variables.iter().map(|name| (*name).to_owned()).collect(), tree })
    }
}

impl Expression {
    const fn of(source: Source) -> Self {
        Self { source, values: Vec::new(), max_steps: Options::new().max_steps }
    }

    #[doc(hidden)]
    pub const fn __checked_literal(parsed: fn() -> &'static ParsedOnce) -> Self {
        Self::of(Source::Literal(parsed))
    }

    /// Parses text. An unknown function or variable and a bad pattern are errors too, but an unknown element is not:
    /// [`check`](Self::check) finds that.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_with(text, &[])
    }

    /// Parses text that uses variables of your own. Their names have no `%` here.
    pub fn parse_with(text: &str, variables: &[&str]) -> Result<Self, Error> {
        Ok(Self::of(Source::Parsed(Arc::new(Program::parse(text, variables)?))))
    }

    /// Checks the names of elements and the types against `T`, with no value. A typo would otherwise find nothing.
    ///
    /// ```
    /// use fhir_profiles::{fhirpath, r4};
    ///
    /// fhirpath!("name.given.first()").check::<r4::Patient>()?;
    /// let error = fhirpath!("name.givn").check::<r4::Patient>().unwrap_err();
    /// assert_eq!(error.issues()[0].message(), "`givn` is no element of HumanName");
    /// # Ok::<(), fhir_profiles::Error>(())
    /// ```
    pub fn check<T: Item>(&self) -> Result<(), Error> {
        self.check_for(T::kind(), T::ABOUT.is_resource)
    }

    fn check_for(&self, kind: Kind, is_resource: bool) -> Result<(), Error> {
        let resource = if is_resource { types_of(kind) } else { Types::Open };
        let errors = self.program().tree.check_types(&Tables::around(kind), types_of(kind), resource);
        let issues = errors.iter().flat_map(|error| self.failure(IssueKind::Fhirpath, error.to_string()).into_issues());
        Error::unless_valid(issues.collect()).map(drop)
    }

    /// The same expression with a value for a variable, whose name has no `%` here. The text is not parsed again.
    ///
    /// Evaluation fails if the variable was not declared, or if another has no value.
    pub fn with(&self, name: &str, value: impl Into<Variable>) -> Self {
        let mut bound = self.clone();
        bound.values.retain(|(earlier, _)| earlier != name);
        bound.values.push((name.to_owned(), value.into()));
        bound
    }

    /// The same expression with another limit on the items that one evaluation may work through.
    ///
    /// The default is a billion, as for [`Options::max_steps`]. Lower it for text that you do not trust.
    pub fn max_steps(&self, steps: usize) -> Self {
        Self { max_steps: steps, ..self.clone() }
    }

    /// Every result, in order. It is an error if one is no `T`.
    pub fn all<T: FromItem>(&self, value: &impl Item) -> Result<Vec<T>, Error> {
        self.evaluate(context(value))?.iter().filter_map(|found| self.read(found).transpose()).collect()
    }

    /// The one result, if there is any. It is an error if there are several, or if it is no `T`.
    pub fn one<T: FromItem>(&self, value: &impl Item) -> Result<Option<T>, Error> {
        match &self.evaluate(context(value))?[..] {
            [] => Ok(None),
            [found] => self.read(found),
            all => Err(self.failure(IssueKind::Fhirpath, format!("expected at most one result, found {}", all.len()))),
        }
    }

    /// Whether the result is `true`. An empty one is not. It is an error if it is anything but one boolean.
    pub fn is_true(&self, value: &impl Item) -> Result<bool, Error> {
        Ok(self.one(value)? == Some(true))
    }

    fn program(&self) -> &Program {
        match &self.source {
            Source::Literal(parsed) => parsed().program(),
            Source::Parsed(program) => program,
        }
    }

    fn read<T: FromItem>(&self, found: &Found<'_>) -> Result<Option<T>, Error> {
        T::read(found).map_err(|issue| self.blamed(issue))
    }

    fn evaluate<'a>(&'a self, context: Node<'a>) -> Result<Vec<Found<'a>>, Error> {
        let mut evaluator = self.evaluator()?;
        match check::evaluate(&mut evaluator, &self.program().tree, context) {
            // An operator may have passed over the error of the operand that met the limit.
            _ if evaluator.steps() > self.max_steps => {
                let message = format!("it needs more than {} steps; `max_steps` raises the limit", self.max_steps);
                Err(self.failure(IssueKind::Limit, message))
            }
            Ok(values) => Ok(values.into_iter().map(Found).collect()),
            Err(error) => Err(self.failure(IssueKind::Fhirpath, error.to_string())),
        }
    }

    fn evaluator(&self) -> Result<Evaluator<'_, Node<'_>>, Error> {
        let declared = &self.program().variables;
        let refusal =
            |name: &str, fault: &str| self.failure(IssueKind::Fhirpath, format!("the variable %{name} {fault}"));
        if let Some((name, _)) = self.values.iter().find(|(name, _)| !declared.contains(name)) {
            return Err(refusal(name, "has a value, but is not declared"));
        }
        let mut evaluator = Evaluator::default();
        evaluator.allow_steps(self.max_steps);
        for name in declared {
            let given = self.values.iter().find(|(given, _)| given == name);
            let (_, value) = given.ok_or_else(|| refusal(name, "has no value; `with` gives it one"))?;
            if !evaluator.bind(value.scalar(), value.kind.name()) {
                return Err(refusal(name, "is beyond the range of FHIRPath"));
            }
        }
        Ok(evaluator)
    }

    fn failure(&self, kind: IssueKind, message: String) -> Error {
        self.blamed(Issue::error(Location::NOWHERE, kind, message))
    }

    /// Only a literal is quoted. Text that a program has put together may have data in it.
    fn blamed(&self, issue: Issue) -> Error {
        match self.source {
            Source::Literal(parsed) => issue.with_expression(parsed().text).into(),
            Source::Parsed(_) => issue.into(),
        }
    }
}

/// A `Slice` has no shape away from its field, and stands for its value.
fn context<T: Item>(value: &T) -> Node<'_> {
    match (value.node(), T::kind()) {
        (Node::Object(slice), Kind::Carried(_)) => slice.data.slot(0).item(0),
        (node, _) => node,
    }
}

/// Its text.
impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.program().text)
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Expression").field(&self.program().text).finish()
    }
}
