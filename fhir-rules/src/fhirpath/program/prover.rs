//! Runs a program. Each function gives the value that the evaluator would give, or `None` to leave it open.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::{Condition, Id, Name, Operation, Program, Step};
use crate::fhirpath::eval::item::{Item, has_value, node_atom, node_has_type, reference_text};
use crate::fhirpath::node::{Node, Scalar};
use crate::fhirpath::system::{Arithmetic, Atom, AtomFunction, Temporal};

/// Shows that the invariants of a program hold on one node.
pub struct Prover<'a, N> {
    program: &'a Program,
    context: N,
    memory: Memory<'a, N>,
}

/// The buffers of a prover. The next one can take them over, and then allocates nothing.
pub struct Memory<'a, N> {
    /// The items of all collections that have several.
    nodes: Vec<N>,
    /// By slot.
    kept: Vec<Option<Value<'a, N>>>,
}

impl<N> Default for Memory<'_, N> {
    fn default() -> Self {
        Self { nodes: Vec::new(), kept: Vec::new() }
    }
}

#[derive(Clone, Copy)]
enum Value<'a, N> {
    Empty,
    Node(N),
    /// Where they start in [`Memory::nodes`], and how many there are: two or more.
    Nodes(usize, usize),
    Boolean(bool),
    Integer(i64),
    Text(&'a str),
}

impl<'a, N: Node<'a>> Prover<'a, N> {
    /// It forgets what `memory` holds.
    #[inline]
    pub fn new(program: &'a Program, context: N, mut memory: Memory<'a, N>) -> Self {
        memory.nodes.clear();
        memory.kept.clear();
        memory.kept.resize(program.slots, None);
        Self { program, context, memory }
    }

    /// The steps that it took to show that the invariant at `index` holds. They are no more than the evaluator takes.
    #[inline]
    pub fn prove(&mut self, index: usize, max_steps: usize, resolve: &dyn Fn(&str) -> Option<N>) -> Option<usize> {
        let mut run = Run { program: self.program, memory: &mut self.memory, resolve, steps_left: max_steps };
        let holds = run.truth(self.program.roots[index], &self.context)??;
        holds.then_some(max_steps - run.steps_left)
    }

    /// For the next prover.
    #[inline]
    pub fn into_memory(self) -> Memory<'a, N> {
        self.memory
    }
}

struct Run<'r, 'a, N> {
    program: &'a Program,
    memory: &'r mut Memory<'a, N>,
    resolve: &'r dyn Fn(&str) -> Option<N>,
    steps_left: usize,
}

/// True, false or empty, unless it is open.
type Truth = Option<Option<bool>>;

impl<'a, N: Node<'a>> Run<'_, 'a, N> {
    #[inline(always)]
    fn value(&mut self, id: Id, focus: &N) -> Option<Value<'a, N>> {
        let instruction = &self.program.instructions[id as usize];
        let Some(slot) = instruction.slot else {
            return match instruction.operation {
                Operation::Focus => Some(Value::Node(*focus)),
                _ => self.compute(&instruction.operation, focus),
            };
        };
        if self.memory.kept[slot as usize].is_none() {
            self.memory.kept[slot as usize] = self.compute(&instruction.operation, focus);
        }
        self.memory.kept[slot as usize]
    }

    /// What loops is in a function of its own, so that this one has little to save on the stack.
    fn compute(&mut self, operation: &'a Operation, focus: &N) -> Option<Value<'a, N>> {
        match operation {
            Operation::Open => None,
            Operation::Focus => Some(Value::Node(*focus)),
            Operation::Boolean(value) => Some(Value::Boolean(*value)),
            Operation::Integer(value) => Some(Value::Integer(*value)),
            Operation::Text(text) => Some(Value::Text(text)),
            Operation::Child(input, step) => self.children(*input, step, focus),
            Operation::TypeOrChild(input, name) => self.itself(*input, name, focus),
            Operation::WithUrl(input, name, url) => self.filter(*input, focus, |_, extension| {
                Some(first_child(extension, name).and_then(N::scalar) == Some(Scalar::Text(url)))
            }),
            Operation::OfType(input, test, name) => {
                self.filter(*input, focus, |_, node| Some(node_has_type(node, *test, name)))
            }
            Operation::Where(input, criterion) => self.filter(*input, focus, |run, node| run.meets(node, *criterion)),
            Operation::Select(input, projection) => self.map(*input, focus, |run, node| {
                let selected = run.value(*projection, &node)?;
                run.spend(1).and(Some(selected))
            }),
            Operation::Resolve(input) => self.map(*input, focus, |run, node| {
                (run.resolve)(reference_text(&Item::Node(node)).ok()??.text().ok()?).map(Value::Node)
            }),
            Operation::Item(input, index) => self.item(*input, *index, focus),
            Operation::Distinct(input) => self.value(*input, focus).filter(|value| !matches!(value, Value::Nodes(..))),
            Operation::Count(input) => Some(Value::Integer(self.value(*input, focus)?.node_count()? as i64)),
            Operation::Apply(input, function, arguments) => self.apply(*input, function, arguments, focus),
            Operation::Arithmetic(left, operator, right) => self.calculate(*left, *operator, *right, focus),
            Operation::Condition(condition) => Some(self.test(condition, focus)?.map_or(Value::Empty, Value::Boolean)),
        }
    }

    #[inline(never)]
    fn itself(&mut self, input: Id, type_name: &Name, focus: &N) -> Option<Value<'a, N>> {
        let node = self.value(input, focus)?.node().filter(|node| first_child(*node, type_name).is_none())?;
        Some(if node.is_a(type_name.as_str()) { Value::Node(node) } else { Value::Empty })
    }

    #[inline(never)]
    fn item(&mut self, input: Id, index: usize, focus: &N) -> Option<Value<'a, N>> {
        let input = self.value(input, focus)?;
        Some(if index < input.node_count()? { Value::Node(self.node_at(&input, index)) } else { Value::Empty })
    }

    /// Open unless each item gives one node or none.
    #[inline(never)]
    fn map(
        &mut self,
        input: Id,
        focus: &N,
        project: impl Fn(&mut Self, N) -> Option<Value<'a, N>>,
    ) -> Option<Value<'a, N>> {
        let (input, mut found) = (self.value(input, focus)?, Value::Empty);
        for index in 0..input.node_count()? {
            let in_use = self.memory.nodes.len();
            let projected = project(self, self.node_at(&input, index))?;
            self.memory.nodes.truncate(in_use);
            if projected.node_count()? > 0 {
                found.push(projected.node()?, &mut self.memory.nodes);
            }
        }
        Some(found)
    }

    #[inline(always)]
    fn node_at(&self, nodes: &Value<'a, N>, index: usize) -> N {
        match *nodes {
            Value::Node(node) => node,
            Value::Nodes(start, _) => self.memory.nodes[start + index],
            _ => unreachable!("`node_count` has given a number above zero"),
        }
    }

    #[inline(always)]
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps_left.checked_sub(steps).map(|left| self.steps_left = left)
    }

    #[inline(never)]
    fn children(&mut self, input: Id, step: &Step, focus: &N) -> Option<Value<'a, N>> {
        let (input, mut found) = (self.value(input, focus)?, Value::Empty);
        for index in 0..input.node_count()? {
            let node = self.node_at(&input, index);
            // The `value` of a primitive is no node.
            if node.is_primitive() && step.name.as_str() == "value" {
                return None;
            }
            node.child_by(&step.name, |child| found.push(child, &mut self.memory.nodes));
        }
        if step.is_counted {
            self.spend(found.node_count()?)?;
        }
        Some(found)
    }

    #[inline(never)]
    fn filter(&mut self, input: Id, focus: &N, keep: impl Fn(&mut Self, N) -> Option<bool>) -> Option<Value<'a, N>> {
        let (input, mut kept) = (self.value(input, focus)?, Value::Empty);
        for index in 0..input.node_count()? {
            let node = self.node_at(&input, index);
            if keep(self, node)? {
                kept.push(node, &mut self.memory.nodes);
            }
        }
        Some(kept)
    }

    /// Nothing in a loop has a slot, so what the criterion has collected can go.
    #[inline(always)]
    fn meets(&mut self, item: N, criterion: Id) -> Option<bool> {
        self.spend(1)?;
        let in_use = self.memory.nodes.len();
        let truth = self.truth(criterion, &item)?;
        self.memory.nodes.truncate(in_use);
        Some(truth == Some(true))
    }

    #[inline(never)]
    fn apply(&mut self, input: Id, function: &AtomFunction, arguments: &[Id], focus: &N) -> Option<Value<'a, N>> {
        let input = match self.value(input, focus)? {
            Value::Empty => return Some(Value::Empty),
            Value::Node(node) if function.reads_text => Item::Node(node).written()?,
            Value::Boolean(_) | Value::Integer(_) if function.reads_text => return None,
            other => other.atom()?,
        };
        let mut argument = |id| self.value(id, focus)?.atom();
        let result = match *arguments {
            [] => (function.body)(&input, &[]),
            [only] => (function.body)(&input, &[argument(only)?]),
            [first, second] => (function.body)(&input, &[argument(first)?, argument(second)?]),
            _ => return None,
        };
        Value::computed(result.ok()?)
    }

    #[inline(never)]
    fn calculate(&mut self, left: Id, operator: Arithmetic, right: Id, focus: &N) -> Option<Value<'a, N>> {
        let left = self.value(left, focus)?.atom()?;
        Value::computed(operator.apply(&left, &self.value(right, focus)?.atom()?).ok()?)
    }

    fn truth(&mut self, id: Id, focus: &N) -> Truth {
        let instruction = &self.program.instructions[id as usize];
        if let (Operation::Condition(condition), None) = (&instruction.operation, instruction.slot) {
            return self.test(condition, focus);
        }
        match self.value(id, focus)? {
            Value::Empty => Some(None),
            Value::Boolean(value) => Some(Some(value)),
            Value::Integer(_) | Value::Text(_) => Some(Some(true)),
            Value::Node(node) => match node.scalar() {
                None if node.is_primitive() => None,
                scalar => Some(Some(scalar != Some(Scalar::Boolean(false)))),
            },
            Value::Nodes(..) => None,
        }
    }

    fn test(&mut self, condition: &'a Condition, focus: &N) -> Truth {
        match condition {
            Condition::Logic(left, operator, right) => {
                let left = self.truth(*left, focus)?;
                match operator.apply(left, None) {
                    None => Some(operator.apply(left, self.truth(*right, focus)?)),
                    decided => Some(decided),
                }
            }
            Condition::Not(input) => Some(self.truth(*input, focus)?.map(|value| !value)),
            Condition::Exists(input) => Some(Some(!matches!(self.value(*input, focus)?, Value::Empty))),
            Condition::Any(input, criterion) => Some(Some(self.any_is(true, *input, *criterion, focus)?)),
            Condition::All(input, criterion) => Some(Some(!self.any_is(false, *input, *criterion, focus)?)),
            Condition::HasValue(input) => Some(Some(match self.value(*input, focus)? {
                Value::Empty | Value::Nodes(..) => false,
                Value::Node(node) => has_value(node, true),
                _ => true,
            })),
            Condition::Is(input, test, name) => {
                self.unless_empty(*input, focus, |value| Some(node_has_type(value.node()?, *test, name)))
            }
            Condition::IsText(input, wanted, text) => self.unless_empty(*input, focus, |value| match value {
                Value::Nodes(..) => Some(!wanted),
                single => Some((single.written()? == &**text) == *wanted),
            }),
            Condition::Matches(input, pattern) => {
                self.unless_empty(*input, focus, |value| pattern.is_match(value.written()?))
            }
            Condition::IsAmong(input, strings) => self.unless_empty(*input, focus, |value| {
                value.atom()?.text().ok().map(|text| strings.iter().any(|known| known == text))
            }),
            Condition::Equal(left, wanted, right) => {
                self.compare(*left, *right, focus, |left, right| Some(left.atom()?.equals(&right.atom()?)? == *wanted))
            }
            Condition::Order(left, accepted, right) => self
                .compare(*left, *right, focus, |left, right| Some(accepted[(left.order(right)? as i8 + 1) as usize])),
        }
    }

    #[inline(always)]
    fn unless_empty(&mut self, input: Id, focus: &N, test: impl FnOnce(Value<'a, N>) -> Option<bool>) -> Truth {
        match self.value(input, focus)? {
            Value::Empty => Some(None),
            value => test(value).map(Some),
        }
    }

    #[inline(never)]
    fn compare(
        &mut self,
        left: Id,
        right: Id,
        focus: &N,
        test: impl FnOnce(Value<'a, N>, Value<'a, N>) -> Option<bool>,
    ) -> Truth {
        let left = self.value(left, focus)?;
        if let Value::Empty = left {
            return Some(None);
        }
        match self.value(right, focus)? {
            // A left side without one value may be a fault even so.
            Value::Empty => left.atom().map(|_| None),
            right => test(left, right).map(Some),
        }
    }

    /// Whether the criterion comes out as `wanted` for some item.
    #[inline(never)]
    fn any_is(&mut self, wanted: bool, input: Id, criterion: Id, focus: &N) -> Option<bool> {
        let input = self.value(input, focus)?;
        for index in 0..input.node_count()? {
            if self.meets(self.node_at(&input, index), criterion)? == wanted {
                return Some(true);
            }
        }
        Some(false)
    }
}

#[inline(always)]
fn first_child<'a, N: Node<'a>>(node: N, name: &Name) -> Option<N> {
    let mut first = None;
    node.child_by(name, |child| _ = first.get_or_insert(child));
    first
}

impl<'a, N: Node<'a>> Value<'a, N> {
    #[inline(always)]
    fn computed(result: Option<Atom<'a>>) -> Option<Self> {
        match result {
            None => Some(Self::Empty),
            Some(Atom::Boolean(value)) => Some(Self::Boolean(value)),
            Some(Atom::Integer(value)) => Some(Self::Integer(value)),
            Some(Atom::Text(Cow::Borrowed(text))) => Some(Self::Text(text)),
            Some(_) => None,
        }
    }

    /// Adds to the collection that was begun last, whose items are at the end of `nodes`.
    #[inline(always)]
    fn push(&mut self, node: N, nodes: &mut Vec<N>) {
        *self = match *self {
            Self::Node(first) => {
                nodes.extend([first, node]);
                Self::Nodes(nodes.len() - 2, 2)
            }
            Self::Nodes(start, count) => {
                nodes.push(node);
                Self::Nodes(start, count + 1)
            }
            _ => Self::Node(node),
        }
    }

    /// `None` for a computed value.
    #[inline(always)]
    fn node_count(&self) -> Option<usize> {
        match *self {
            Self::Empty => Some(0),
            Self::Node(_) => Some(1),
            Self::Nodes(_, count) => Some(count),
            _ => None,
        }
    }

    #[inline(always)]
    fn node(self) -> Option<N> {
        if let Self::Node(node) = self { Some(node) } else { None }
    }

    /// A computed text, or the text that a primitive was written with.
    #[inline(always)]
    fn written(self) -> Option<&'a str> {
        match self {
            Self::Text(text) => Some(text),
            _ => self.node()?.scalar().and_then(|it| if let Scalar::Text(text) = it { Some(text) } else { None }),
        }
    }

    /// `None` unless it is one item that has a value.
    #[inline(always)]
    fn atom(self) -> Option<Atom<'a>> {
        match self {
            Self::Empty | Self::Nodes(..) => None,
            Self::Node(node) => node_atom(node),
            Self::Boolean(value) => Some(Atom::Boolean(value)),
            Self::Integer(value) => Some(Atom::Integer(value)),
            Self::Text(text) => Some(text.into()),
        }
    }

    fn order(self, other: Self) -> Option<Ordering> {
        if let (Self::Text(left), Self::Text(right)) = (self, other) {
            return Some(left.cmp(right));
        }
        let date_time = |value: Self| value.node().filter(|node| node.type_name() == "dateTime").and(value.written());
        let by_text = date_time(self).and_then(|left| Temporal::compare_written(left, date_time(other)?));
        by_text.or_else(|| self.atom()?.order(&other.atom()?).ok()?)
    }
}
