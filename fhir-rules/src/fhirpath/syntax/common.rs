//! Finds the subexpressions that the invariants of one element have in common, so that each is evaluated once.

use std::borrow::Cow;
use std::collections::HashMap;
use std::mem::{Discriminant, discriminant};

use super::{Expr, Function, Op};

/// Wraps each costly subexpression that occurs more than once on the context node. False if there is none.
pub fn mark_common(roots: &mut [&mut Expr]) -> bool {
    let mut numbers = Numbers::new();
    let numbered: Vec<_> = roots.iter().map(|root| number(root, &mut numbers)).collect();
    let mut finder = Finder { occurrences: vec![0; numbers.len()], slots: HashMap::new() };
    roots.iter().zip(&numbered).for_each(|(root, numbered)| finder.count(root, numbered));
    roots.iter_mut().zip(&numbered).for_each(|(root, numbered)| finder.wrap(root, numbered));
    !finder.slots.is_empty()
}

/// An expression's tree, in which equal subexpressions have the same number.
struct Numbered {
    /// `None` if its value depends on more than the focus and the document.
    number: Option<usize>,
    /// A rough count of the passes over nodes that it takes.
    cost: usize,
    operands: Vec<Numbered>,
}

/// Looking a value up costs about as much as one step of a path.
const MIN_COST: usize = 2;

/// By an operation, what sets it apart from others of its kind, and the numbers of its operands.
type Numbers<'e> = HashMap<(Discriminant<Op>, Cow<'e, str>, Vec<usize>), usize>;

fn number<'e>(expr: &'e Expr, numbers: &mut Numbers<'e>) -> Numbered {
    // What is below it is evaluated once already.
    if let Op::Shared(_) = expr.op {
        return Numbered { number: None, cost: 0, operands: Vec::new() };
    }
    let operands: Vec<_> = expr.operands.iter().map(|operand| number(operand, numbers)).collect();
    let details = || match &expr.op {
        Op::Index | Op::Total | Op::Variable(_) | Op::Define(_) | Op::Function(Function::Now(_)) => None,
        // Each invariant has its own value sets and profiles.
        Op::Function(Function::MemberOf | Function::ConformsTo | Function::Slice) => None,
        Op::This => Some("".into()),
        Op::Child(name) => Some(name.into()),
        // The pattern is an operand too.
        Op::Regex(usage, _) => Some(format!("{usage:?}").into()),
        op => Some(format!("{op:?}").into()),
    };
    let (of_operands, next) = (operands.iter().map(|operand| operand.number).collect::<Option<_>>(), numbers.len());
    let key = of_operands.and_then(|operands| Some((discriminant(&expr.op), details()?, operands)));
    let own_cost = match expr.op {
        Op::Function(Function::Not | Function::Exists | Function::HasValue | Function::Count) => 0,
        Op::Function(_) | Op::Regex(..) => MIN_COST,
        Op::Child(_) | Op::TypeOrChild(_) | Op::TypedValue(_) | Op::Type(..) | Op::Atom(_) => 1,
        _ => 0,
    };
    Numbered {
        number: key.map(|key| *numbers.entry(key).or_insert(next)),
        cost: own_cost + operands.iter().map(|operand| operand.cost).sum::<usize>(),
        operands,
    }
}

/// Both are by the number of a subexpression.
struct Finder {
    occurrences: Vec<usize>,
    slots: HashMap<usize, usize>,
}

impl Finder {
    /// The parts of a repeated subexpression are evaluated only with its first occurrence, so they count only there.
    fn count(&mut self, expr: &Expr, numbered: &Numbered) {
        if let Some(number) = numbered.number {
            self.occurrences[number] += 1;
        }
        if numbered.number.is_none_or(|number| self.occurrences[number] == 1) {
            on_same_focus(expr).for_each(|index| self.count(&expr.operands[index], &numbered.operands[index]));
        }
    }

    fn wrap(&mut self, expr: &mut Expr, numbered: &Numbered) {
        for index in Vec::from_iter(on_same_focus(expr)) {
            self.wrap(&mut expr.operands[index], &numbered.operands[index]);
        }
        expr.is_plain_path &= expr.operands.iter().all(|operand| operand.is_plain_path);
        let is_repeated = |&number: &usize| self.occurrences[number] > 1;
        if let Some(number) = numbered.number.filter(is_repeated).filter(|_| numbered.cost >= MIN_COST) {
            let next = self.slots.len();
            let slot = *self.slots.entry(number).or_insert(next);
            *expr = Expr::new(Op::Common(slot), vec![std::mem::replace(expr, Expr::leaf(Op::This))]);
        }
    }
}

/// The indexes of the operands that are evaluated whenever `expr` is, and on its focus.
fn on_same_focus(expr: &Expr) -> impl Iterator<Item = usize> {
    (0..expr.operands.len()).filter(|&index| !expr.refocuses(index) && !matches!(expr.op, Op::Shared(_)))
}
