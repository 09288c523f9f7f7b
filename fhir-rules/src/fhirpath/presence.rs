//! Abstract evaluation of an invariant, knowing only which children of the context node exist.

use crate::fhirpath::syntax::{Expr, Function, Logic, Op, TypeTest};
use crate::fhirpath::system::{Arithmetic, Atom};
use crate::lexical::Kind;

/// What is sure about a result.
#[derive(Clone, Copy, PartialEq)]
enum Known {
    Nothing,
    Empty,
    NotEmpty,
    /// The context node itself.
    Context,
    Boolean(bool),
    /// One integer within these bounds.
    Integer(i64, i64),
}

/// More items than any collection has, and small enough to add up.
const MANY: i64 = 1 << 48;

impl Known {
    /// The value as a condition, if that is sure.
    fn truth(self) -> Option<Option<bool>> {
        match self {
            Known::Empty => Some(None),
            Known::Boolean(value) => Some(Some(value)),
            _ => None,
        }
    }

    fn exists(self) -> Option<bool> {
        (self != Known::Nothing).then_some(self != Known::Empty)
    }
}

fn boolean(value: Option<bool>) -> Known {
    value.map_or(Known::Nothing, Known::Boolean)
}

fn logic(operator: Logic, left: Known, right: Known) -> Known {
    let result = operator.apply(left.truth().flatten(), right.truth().flatten());
    if result.is_none() && left.truth().and(right.truth()).is_some() { Known::Empty } else { boolean(result) }
}

/// A comparison that is true for the orders marked in `accepted`: less, equal, greater.
fn comparison(accepted: [bool; 3], left: Known, right: Known) -> Known {
    let (Known::Integer(left_min, left_max), Known::Integer(right_min, right_max)) = (left, right) else {
        return Known::Nothing;
    };
    let possible = [left_min < right_max, left_min <= right_max && right_min <= left_max, left_max > right_min];
    let always = |result: &bool| (0..3).all(|order| !possible[order] || accepted[order] == *result);
    boolean([true, false].into_iter().find(always))
}

pub struct Presence<'p> {
    pub is_type: &'p dyn Fn(&str) -> bool,
    pub exists: &'p dyn Fn(&str) -> bool,
}

impl Presence<'_> {
    pub fn surely_holds(&self, expr: &Expr) -> bool {
        self.evaluate(expr) == Known::Boolean(true)
    }

    fn is_context(&self, expr: &Expr) -> bool {
        match &expr.op {
            Op::This | Op::Context => true,
            Op::TypeOrChild(name) => (self.is_type)(name),
            _ => false,
        }
    }

    pub fn collect_names<'e>(&self, expr: &'e Expr, names: &mut Vec<&'e str>) {
        let on_context = expr.operands.first().is_some_and(|input| self.is_context(input));
        match &expr.op {
            Op::Child(name) | Op::TypeOrChild(name) if on_context && !self.is_context(expr) => names.push(name),
            Op::TypedValue(name) if on_context => names.extend([name, "value"]),
            Op::Function(Function::Extension) if on_context => names.push("extension"),
            _ => {}
        }
        // Of the functions that move the focus, these move it beyond their input.
        let stays =
            on_context && !matches!(expr.op, Op::Function(Function::Repeat | Function::RepeatAll | Function::Sort));
        for (index, operand) in expr.operands.iter().enumerate() {
            if stays || !expr.refocuses(index) {
                self.collect_names(operand, names);
            }
        }
    }

    fn child(&self, name: &str) -> Known {
        if (self.exists)(name) {
            Known::NotEmpty
        } else if name == "value" && Kind::ALL.iter().any(|kind| (self.is_type)(kind.name())) {
            Known::Nothing
        } else {
            Known::Empty
        }
    }

    fn evaluate(&self, expr: &Expr) -> Known {
        if self.is_context(expr) {
            return Known::Context;
        }
        let operand = |index: usize| expr.operands.get(index).map_or(Known::Empty, |operand| self.evaluate(operand));
        let input = operand(0);
        let on_context = expr.operands.first().is_some_and(|input| self.is_context(input));
        match &expr.op {
            Op::Literal(Atom::Boolean(value)) => Known::Boolean(*value),
            Op::Literal(Atom::Integer(value)) => Known::Integer(*value, *value),
            Op::Strings(strings) if strings.is_empty() => Known::Empty,
            Op::Literal(_) | Op::Strings(_) => Known::NotEmpty,
            _ if expr.operands.is_empty() => Known::Nothing,
            Op::Logic(operator) => logic(*operator, input, operand(1)),
            Op::Equal(_) | Op::Order(_) | Op::Arithmetic(_) => match (&expr.op, input, operand(1)) {
                (_, Known::Empty, _) | (_, _, Known::Empty) => Known::Empty,
                (Op::Equal(wanted), Known::Boolean(a), Known::Boolean(b)) => Known::Boolean((a == b) == *wanted),
                (Op::Equal(wanted), left, right) => comparison([!wanted, *wanted, !wanted], left, right),
                (Op::Order(accepted), left, right) => comparison(*accepted, left, right),
                (Op::Arithmetic(Arithmetic::Add), Known::Integer(a, b), Known::Integer(c, d)) => {
                    a.checked_add(c).zip(b.checked_add(d)).map_or(Known::Nothing, |(min, max)| Known::Integer(min, max))
                }
                _ => Known::Nothing,
            },
            Op::Function(function) => self.call(*function, input, on_context, &operand, expr.operands.len()),
            Op::Child(name) if on_context => self.child(name),
            Op::TypedValue(name) if on_context && !(self.exists)("value") => self.child(name),
            Op::Type(TypeTest::Is | TypeTest::IsOperator, wanted) if on_context => {
                boolean((wanted.may_be_fhir && (self.is_type)(&wanted.name)).then_some(true))
            }
            Op::Equivalent(_) | Op::Concatenate => Known::Nothing,
            _ if input == Known::Empty => Known::Empty,
            _ => Known::Nothing,
        }
    }

    /// An operand that moves the focus is looked at only if the input is the context.
    fn call(
        &self,
        function: Function,
        input: Known,
        on_context: bool,
        operand: &dyn Fn(usize) -> Known,
        operands: usize,
    ) -> Known {
        let criterion = || if on_context { operand(1).truth().map(|truth| truth == Some(true)) } else { None };
        match (function, input) {
            (Function::Exists | Function::HasValue, Known::Empty) => Known::Boolean(false),
            (Function::All | Function::IsDistinct | Function::SubsetOf, Known::Empty) => Known::Boolean(true),
            (Function::Booleans { all, .. }, Known::Empty) => Known::Boolean(all),
            (Function::Exists, _) if operands == 1 => boolean(input.exists()),
            (Function::Exists | Function::All, _) => boolean(criterion()),
            (Function::Count, Known::Empty) => Known::Integer(0, 0),
            (Function::Count, Known::NotEmpty) => Known::Integer(1, MANY),
            (Function::Not, Known::Boolean(value)) => Known::Boolean(!value),
            (Function::Iif, _) => criterion().map_or(Known::Nothing, |chosen| operand(if chosen { 2 } else { 3 })),
            (Function::Select, _) if on_context => operand(1),
            (Function::Where, _) if criterion() == Some(false) => Known::Empty,
            (Function::Extension, _) if on_context && !(self.exists)("extension") => Known::Empty,
            (Function::First | Function::Last, Known::NotEmpty) => Known::NotEmpty,
            (Function::Union | Function::Combine, _) => match (input.exists(), operand(1).exists()) {
                (Some(false), Some(false)) => Known::Empty,
                (Some(_), Some(_)) => Known::NotEmpty,
                _ => Known::Nothing,
            },
            (Function::Aggregate | Function::Coalesce | Function::Now(_), _) => Known::Nothing,
            (_, Known::Empty) => Known::Empty,
            _ => Known::Nothing,
        }
    }
}
