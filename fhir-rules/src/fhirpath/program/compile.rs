//! Turns expressions into instructions, and finds those that they have in common.

use std::borrow::Cow;
use std::collections::HashMap;
use std::mem::{Discriminant, discriminant};

use super::{Condition, Id, Instruction, Name, Operation, Program, Step};
use crate::fhirpath::Expression;
use crate::fhirpath::syntax::{Expr, Function, Op, RegexUse, TypeTest};
use crate::fhirpath::system::Atom;

impl Program {
    /// For invariants that are checked one after another on the same node.
    pub fn compile<'e>(invariants: impl IntoIterator<Item = &'e Expression>) -> Self {
        let mut compiler = Compiler::default();
        compiler.push(Operation::Open);
        compiler.push(Operation::Focus);
        let roots = Vec::from_iter(invariants.into_iter().map(|invariant| compiler.add(&invariant.root, false)));
        roots.iter().for_each(|&root| compiler.uses[root as usize] += 1);
        let (mut instructions, mut slots) = (Vec::with_capacity(compiler.uses.len()), 0);
        for (operation, uses) in compiler.operations.into_iter().zip(compiler.uses) {
            let is_kept = uses > 1 && !operation.is_leaf();
            instructions.push(Instruction { operation, slot: is_kept.then_some(slots) });
            slots += u32::from(is_kept);
        }
        Self { instructions, roots, slots: slots as usize }
    }
}

const OPEN: Id = 0;
const FOCUS: Id = 1;

impl Operation {
    fn is_leaf(&self) -> bool {
        matches!(self, Self::Open | Self::Focus | Self::Boolean(_) | Self::Integer(_) | Self::Text(_))
    }
}

#[derive(Default)]
struct Compiler<'e> {
    operations: Vec<Operation>,
    /// For each operation: how many others take its value on the context node.
    uses: Vec<usize>,
    known: HashMap<Key<'e>, Id>,
}

/// Subexpressions with equal keys have equal values.
#[derive(PartialEq, Eq, Hash)]
struct Key<'e> {
    kind: Discriminant<Op>,
    /// What sets the operation apart from others of its kind.
    details: Cow<'e, str>,
    operands: Vec<Id>,
    in_loop: bool,
    /// The evaluator counts the steps of `%context.a`, and not those of `a`.
    is_plain_path: bool,
}

impl<'e> Compiler<'e> {
    /// In a loop, `$this` is an item and not the context node.
    fn add(&mut self, expr: &'e Expr, in_loop: bool) -> Id {
        let details = match &expr.op {
            Op::This => return FOCUS,
            Op::Context if !in_loop => return FOCUS,
            // The evaluator keeps such a value from one context node to the next.
            Op::Shared(_) => return OPEN,
            Op::Child(name) => name.into(),
            // The pattern and the flags are operands too.
            Op::Regex(usage, _) => format!("{usage:?}").into(),
            other => format!("{other:?}").into(),
        };
        let operands = expr.operands.iter().enumerate();
        let operands = Vec::from_iter(operands.map(|(index, it)| self.add(it, in_loop || expr.refocuses(index))));
        let key = Key { kind: discriminant(&expr.op), details, operands, in_loop, is_plain_path: expr.is_plain_path };
        if let Some(&id) = self.known.get(&key) {
            return id;
        }
        let operation = self.operation(expr, &key.operands).filter(|_| key.operands.first() != Some(&OPEN));
        let Some(operation) = operation else { return OPEN };
        for (index, &operand) in key.operands.iter().enumerate() {
            self.uses[operand as usize] += usize::from(!in_loop && !expr.refocuses(index));
        }
        let id = self.push(operation);
        self.known.insert(key, id);
        id
    }

    fn push(&mut self, operation: Operation) -> Id {
        self.operations.push(operation);
        self.uses.push(0);
        self.uses.len() as Id - 1
    }

    fn operation(&mut self, expr: &Expr, operands: &[Id]) -> Option<Operation> {
        let argument = expr.operands.get(1).map(|argument| &argument.op);
        Some(match (&expr.op, operands) {
            (Op::Literal(Atom::Boolean(value)), _) => Operation::Boolean(*value),
            (Op::Literal(Atom::Integer(value)), _) => Operation::Integer(*value),
            (Op::Literal(Atom::Text(text)), _) => Operation::Text((**text).into()),
            (Op::Child(name), &[input]) => {
                Operation::Child(input, Step { name: Name::new(name), is_counted: !expr.is_plain_path })
            }
            (Op::TypeOrChild(name), &[input]) => Operation::TypeOrChild(input, Name::new(name)),
            (Op::Type(test @ (TypeTest::As | TypeTest::OfType), name), &[input]) => {
                Operation::OfType(input, *test, name.clone())
            }
            (Op::Function(Function::Extension), &[input, _]) => {
                let url = expr.operands[1].literal_text()?.into();
                let all = self.push(Operation::Child(input, Step { name: Name::new("extension"), is_counted: false }));
                Operation::WithUrl(all, Name::new("url"), url)
            }
            (Op::Function(Function::Where), &[input, criterion]) => Operation::Where(input, criterion),
            (Op::Function(Function::Select), &[input, projection]) => Operation::Select(input, projection),
            (Op::Function(Function::Distinct), &[input]) => Operation::Distinct(input),
            (Op::Arithmetic(operator), &[left, right]) => Operation::Arithmetic(left, *operator, right),
            (Op::Function(Function::First), &[input]) => Operation::Item(input, 0),
            (Op::Function(Function::Item), &[input, _]) => match argument? {
                Op::Literal(Atom::Integer(index)) => Operation::Item(input, usize::try_from(*index).ok()?),
                _ => return None,
            },
            (Op::Function(Function::Count), &[input]) => Operation::Count(input),
            (Op::Function(Function::Resolve), &[input]) => Operation::Resolve(input),
            (Op::Atom(function), [input, arguments @ ..]) => {
                Operation::Apply(*input, function.clone(), arguments.into())
            }
            _ => Operation::Condition(condition(expr, operands)?),
        })
    }
}

fn condition(expr: &Expr, operands: &[Id]) -> Option<Condition> {
    Some(match (&expr.op, operands) {
        (Op::Logic(operator), &[left, right]) => Condition::Logic(left, *operator, right),
        (Op::Function(Function::Not), &[input]) => Condition::Not(input),
        (Op::Function(Function::Exists), &[input]) => Condition::Exists(input),
        (Op::Function(Function::Exists), &[input, criterion]) => Condition::Any(input, criterion),
        (Op::Function(Function::All), &[input, criterion]) => Condition::All(input, criterion),
        (Op::Function(Function::HasValue), &[input]) => Condition::HasValue(input),
        (Op::Type(test @ (TypeTest::Is | TypeTest::IsOperator), name), &[input]) => {
            Condition::Is(input, *test, name.clone())
        }
        (Op::Equal(wanted), &[left, right]) => match expr.operands[1].literal_text() {
            Some(text) => Condition::IsText(left, *wanted, text.into()),
            None => Condition::Equal(left, *wanted, right),
        },
        (Op::Order(accepted), &[left, right]) => Condition::Order(left, *accepted, right),
        (Op::In, &[member, _]) => match &expr.operands[1].op {
            Op::Strings(strings) => Condition::IsAmong(member, strings[..].into()),
            _ => return None,
        },
        (Op::Regex(RegexUse::Matches | RegexUse::MatchesFull, Some(pattern)), [input, ..]) => {
            Condition::Matches(*input, pattern.clone())
        }
        _ => return None,
    })
}
