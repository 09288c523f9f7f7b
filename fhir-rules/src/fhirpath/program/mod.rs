//! The invariants of one element, compiled together into a form that is quick to run.
//!
//! A [`Prover`] runs the [`Program`], and shows that an invariant holds or leaves that open. It leaves open whatever is
//! rare, or would be a fault. The [`Evaluator`](crate::Evaluator) then decides, so that alone says what is wrong.

mod compile;
mod prover;

use std::sync::{Arc, OnceLock};

pub use self::prover::{Memory, Prover};
use super::syntax::{Logic, TypeName, TypeTest};
use super::system::{Arithmetic, AtomFunction};
use crate::regex::Pattern;

/// Several invariants, in which each distinct subexpression occurs once.
pub struct Program {
    instructions: Vec<Instruction>,
    /// For each invariant.
    roots: Vec<Id>,
    slots: usize,
}

/// The position of an instruction.
type Id = u32;

struct Instruction {
    operation: Operation,
    /// Where its value on the context node is kept, if that is needed more than once.
    slot: Option<u32>,
}

/// The first `Id` of each is its input.
enum Operation {
    /// What only the evaluator can do.
    Open,
    /// `$this`.
    Focus,
    Boolean(bool),
    Integer(i64),
    Text(Box<str>),
    Child(Id, Step),
    /// The children of this name, or else the input if it has this type.
    TypeOrChild(Id, Name),
    /// The extensions whose child `url` has this text.
    WithUrl(Id, Name, Box<str>),
    OfType(Id, TypeTest, TypeName),
    Where(Id, Id),
    Select(Id, Id),
    Item(Id, usize),
    Distinct(Id),
    Count(Id),
    Resolve(Id),
    Apply(Id, AtomFunction, Box<[Id]>),
    Arithmetic(Id, Arithmetic, Id),
    Condition(Condition),
}

/// An operation whose result is true, false or empty.
enum Condition {
    Logic(Id, Logic, Id),
    Not(Id),
    Exists(Id),
    Any(Id, Id),
    All(Id, Id),
    HasValue(Id),
    Is(Id, TypeTest, TypeName),
    /// With `false` these two are `!=`.
    IsText(Id, bool, Box<str>),
    Equal(Id, bool, Id),
    Order(Id, [bool; 3], Id),
    IsAmong(Id, Box<[String]>),
    Matches(Id, Arc<Pattern>),
}

struct Step {
    name: Name,
    /// The evaluator counts the children against its limit on steps.
    is_counted: bool,
}

/// The name of a child. It remembers the field that it stands for in the first type that it meets.
pub struct Name {
    text: Box<str>,
    known: OnceLock<(usize, Option<usize>)>,
}

impl Name {
    fn new(text: &str) -> Self {
        Self { text: text.into(), known: OnceLock::new() }
    }

    /// As it is written.
    #[inline]
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// What `look_up` gives in the type of this number. No two types may ever have the same number.
    #[inline(always)]
    pub fn field_in(&self, type_number: usize, look_up: impl Fn(&str) -> Option<usize>) -> Option<usize> {
        match *self.known.get_or_init(|| (type_number, look_up(&self.text))) {
            (known, field) if known == type_number => field,
            _ => look_up(&self.text),
        }
    }
}

#[test]
fn a_name_is_looked_up_once_and_again_for_another_type() {
    let name = Name::new("code");
    assert_eq!(name.field_in(1, |_| Some(4)), Some(4));
    assert_eq!(name.field_in(2, |_| None), None);
    assert_eq!(name.field_in(1, |_| unreachable!()), Some(4));
}
