//! The tree of an expression, and the parser that builds it.

mod calls;
mod lexer;
mod parser;
mod sharing;

use std::fmt;
use std::sync::Arc;

pub use parser::parse;
pub use sharing::Uses;

use crate::fhirpath::system::{Arithmetic, Atom, AtomFunction};
use crate::regex::Pattern;

/// Why a text is not an expression that this engine can evaluate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// Counted in characters, from 1.
    position: usize,
    cause: String,
    is_unsupported: bool,
}

impl SyntaxError {
    /// Whether the text may be valid elsewhere: it has a function, a variable or a pattern that this engine lacks.
    pub fn is_unsupported(&self) -> bool {
        self.is_unsupported
    }

    fn unsupported(self) -> Self {
        Self { is_unsupported: true, ..self }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at character {}: {}", self.position, self.cause)
    }
}

impl std::error::Error for SyntaxError {}

/// An operation with its operands. The input of a function or of a path step is the first operand.
#[derive(Debug)]
pub struct Expr {
    pub op: Op,
    pub operands: Vec<Expr>,
    height: u16,
    /// Whether this is `$this` followed by nothing but child names.
    pub is_plain_path: bool,
}

#[derive(Debug)]
pub enum Op {
    Literal(Atom<'static>),
    /// `{}`, or a union of string literals.
    Strings(Vec<String>),
    This,
    Index,
    Total,
    Context,
    Resource,
    RootResource,
    /// What `defineVariable` put in this slot.
    Variable(usize),
    Define(usize),
    Child(String),
    /// A capitalized name that starts a path: the input if it has this type, or else a child.
    TypeOrChild(String),
    /// A name such as `valueString`: that child, or else `value` if it has the type.
    TypedValue(String),
    Type(TypeTest, TypeName),
    Logic(Logic),
    /// `=`, or `!=` with `false`.
    Equal(bool),
    /// `~`, or `!~` with `false`.
    Equivalent(bool),
    /// Whether the result is true when the left side is less, equal and greater.
    Order([bool; 3]),
    In,
    Arithmetic(Arithmetic),
    Concatenate,
    Negate,
    Atom(AtomFunction),
    ConvertsTo(AtomFunction),
    /// The pattern is compiled here if it and its flags are literals.
    Regex(RegexUse, Option<Arc<Pattern>>),
    Function(Function),
    /// An operand whose value is kept for as long as the variables that it uses stay the same.
    Shared(Uses),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeTest {
    IsOperator,
    Is,
    As,
    OfType,
}

#[derive(Clone, Debug)]
pub struct TypeName {
    pub may_be_fhir: bool,
    pub may_be_system: bool,
    pub name: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    And,
    Or,
    Xor,
    Implies,
}

impl Logic {
    /// The truth table, in which `None` is the empty collection.
    #[inline]
    pub fn apply(self, left: Option<bool>, right: Option<bool>) -> Option<bool> {
        match (self, left, right) {
            (Logic::And, Some(false), _) | (Logic::And, _, Some(false)) => Some(false),
            (Logic::Or, Some(true), _) | (Logic::Implies, Some(false), _) => Some(true),
            (Logic::Or | Logic::Implies, _, Some(true)) => Some(true),
            (Logic::Xor, Some(left), Some(right)) => Some(left != right),
            (_, Some(_), right) => right,
            (_, None, _) => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegexUse {
    Matches,
    MatchesFull,
    Replace,
}

impl RegexUse {
    pub fn compile(self, pattern: &str, flags: &str) -> Result<Pattern, String> {
        Pattern::new(pattern, flags, self == RegexUse::MatchesFull)
    }

    /// The operand with the flags, if the call has one.
    pub fn flags(self, operands: &[Expr]) -> Option<&Expr> {
        operands.get(if self == RegexUse::Replace { 3 } else { 2 })
    }
}

/// The functions that work on collections or on nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Aggregate,
    All,
    Average,
    /// `allTrue` and its kin: whether all, or else any, of the items equal `value`.
    Booleans {
        all: bool,
        value: bool,
    },
    Children,
    Coalesce,
    Combine,
    ConformsTo,
    Count,
    Descendants,
    Distinct,
    Exclude,
    Exists,
    Extension,
    /// `min` or `max`: the item that compares in this way with the others.
    Extreme(std::cmp::Ordering),
    First,
    GetValue,
    HasValue,
    Iif,
    Intersect,
    IsDistinct,
    Item,
    Join,
    Last,
    MemberOf,
    Not,
    Now(crate::fhirpath::system::Form),
    Repeat,
    RepeatAll,
    Resolve,
    Select,
    Single,
    Skip,
    Slice,
    Sort,
    Split,
    SubsetOf,
    Sum,
    Take,
    Type,
    Union,
    Where,
}

impl Expr {
    fn new(op: Op, operands: Vec<Expr>) -> Expr {
        let height = operands.iter().map(|operand| operand.height.saturating_add(1)).max().unwrap_or(0);
        let is_plain_path = matches!(op, Op::This) || (matches!(op, Op::Child(_)) && operands[0].is_plain_path);
        Expr { op, operands, height, is_plain_path }
    }

    fn leaf(op: Op) -> Expr {
        Expr::new(op, Vec::new())
    }

    pub fn literal_text(&self) -> Option<&str> {
        if let Op::Literal(atom) = &self.op { atom.text().ok() } else { None }
    }

    /// Whether `$this` in the operand at `index` is an item of the input.
    pub fn refocuses(&self, index: usize) -> bool {
        use Function::{Aggregate, All, Coalesce, Exists, Iif, Repeat, RepeatAll, Select, Sort, Where};
        match self.op {
            Op::Function(All | Coalesce | Exists | Iif | Repeat | RepeatAll | Select | Sort | Where)
            | Op::Define(_) => index > 0,
            Op::Function(Aggregate) => index == 1,
            _ => false,
        }
    }
}
