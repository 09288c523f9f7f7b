//! The state of one evaluation, with paths, variables and operations on single values.

use std::time::SystemTime;

use super::collection::Items;
use super::item::Item;
use super::{Evaluator, Inputs};
use crate::fhirpath::node::{Environment, Fault, Node, Outcome};
use crate::fhirpath::syntax::{Expr, Op, RegexUse, TypeTest, Uses};
use crate::fhirpath::system::{Arithmetic, Atom, AtomFunction, replace_matches};
use crate::regex::Pattern;

pub const SEVERAL_ITEMS: Fault = Fault::Failed("a single item is expected, and there are several");

#[derive(Clone, Copy)]
pub struct Scope<'s, 'a, N> {
    pub this: Option<&'s Item<'a, N>>,
    pub index: usize,
    pub total: &'s [Item<'a, N>],
}

impl<'s, 'a, N> Scope<'s, 'a, N> {
    pub fn of(this: Option<&'s Item<'a, N>>) -> Self {
        Scope { this, index: 0, total: &[] }
    }

    pub fn at(&self, index: usize, item: &'s Item<'a, N>) -> Self {
        Scope { this: Some(item), index, total: self.total }
    }
}

pub struct Run<'r, 'a, N> {
    evaluator: &'r mut Evaluator<'a, N>,
    pub environment: &'r dyn Environment<'a, N>,
    context: Option<N>,
    /// Whether to be as forgiving as HL7's validator is with invariants.
    pub is_invariant: bool,
    variables: Vec<Items<'a, N>>,
    pub now: Option<SystemTime>,
}

impl<'r, 'a, N: Node<'a>> Run<'r, 'a, N> {
    pub fn new(
        evaluator: &'r mut Evaluator<'a, N>,
        context: Option<N>,
        environment: &'r dyn Environment<'a, N>,
        is_invariant: bool,
    ) -> Self {
        evaluator.calls = evaluator.calls.wrapping_add(1);
        let variables = if evaluator.bound.is_empty() { Vec::new() } else { evaluator.bound.clone() };
        Run { evaluator, environment, context, is_invariant, variables, now: None }
    }

    /// Counts the items that a function takes or makes. All work that grows faster than the input passes here.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Outcome<()> {
        self.evaluator.steps = self.evaluator.steps.saturating_add(steps);
        if self.evaluator.steps > self.evaluator.max_steps {
            Err(Fault::Failed("it takes too many steps"))
        } else {
            Ok(())
        }
    }

    pub fn items(&mut self, expr: &'a Expr, scope: &Scope<'_, 'a, N>) -> Outcome<Items<'a, N>> {
        let available = |node: Option<N>| node.map(|node| Items::One(Item::Node(node))).ok_or(Fault::Undecided);
        match &expr.op {
            Op::This => Ok(scope.this.map_or(Items::Empty, |this| Items::One(this.clone()))),
            _ if expr.is_plain_path => {
                let mut items = Items::Empty;
                walk(expr, scope, &mut |item| items.push(item));
                Ok(items)
            }
            Op::Literal(atom) => Ok(Some(atom.borrowed()).into()),
            Op::Strings(strings) => Ok(strings.iter().map(|string| Item::Atom(string.as_str().into())).collect()),
            Op::Index => Ok(Some(Atom::Integer(scope.index as i64)).into()),
            Op::Total => Ok(scope.total.iter().cloned().collect()),
            Op::Context => available(self.context).or(Ok(Items::Empty)),
            Op::Resource => available(self.environment.resource()),
            Op::RootResource => available(self.environment.root_resource()),
            Op::Variable(slot) => Ok(self.variables.get(*slot).cloned().unwrap_or(Items::Empty)),
            Op::Define(slot) => self.define(*slot, &expr.operands, scope),
            Op::Shared(uses) => self.shared(*uses, &expr.operands[0], scope),
            Op::Child(name) | Op::TypeOrChild(name) | Op::TypedValue(name) => self.step(expr, name, scope),
            Op::Type(test @ (TypeTest::As | TypeTest::OfType), wanted) => {
                let input = self.items(&expr.operands[0], scope)?;
                if *test == TypeTest::As && input.len() > 1 && !self.is_invariant {
                    return Err(SEVERAL_ITEMS);
                }
                Ok(input.filtered(&mut |item| item.has_type(*test, wanted)))
            }
            Op::Function(function) if !function.is_condition() => self.call(*function, &expr.operands, scope),
            Op::Arithmetic(_) | Op::Concatenate | Op::Negate => self.calculate(expr, scope).map(Items::from),
            Op::Atom(function) => self.apply(function, &expr.operands, scope).map(Items::from),
            Op::Regex(usage, compiled) => {
                self.search(*usage, compiled.as_deref(), &expr.operands, scope).map(Items::from)
            }
            _ => self.test(expr, scope).map(|truth| truth.map(Atom::Boolean).into()),
        }
    }

    pub fn count(&mut self, expr: &'a Expr, scope: &Scope<'_, 'a, N>) -> Outcome<usize> {
        if !expr.is_plain_path {
            return Ok(self.items(expr, scope)?.len());
        }
        let mut count = 0;
        walk(expr, scope, &mut |_| count += 1);
        Ok(count)
    }

    fn step(&mut self, expr: &'a Expr, name: &str, scope: &Scope<'_, 'a, N>) -> Outcome<Items<'a, N>> {
        let mut found = Items::Empty;
        for item in self.items(&expr.operands[0], scope)?.iter() {
            let before = found.len();
            item.each_child(name, &mut |child| found.push(child));
            match expr.op {
                _ if found.len() > before => {}
                Op::TypeOrChild(_) if item.node().is_some_and(|node| node.is_a(name)) => found.push(item.clone()),
                Op::TypedValue(_) => item.each_child("value", &mut |value| {
                    if value.type_name().eq_ignore_ascii_case(&name["value".len()..]) {
                        found.push(value);
                    }
                }),
                _ => {}
            }
        }
        self.spend(found.len())?;
        Ok(found)
    }

    fn define(&mut self, slot: usize, operands: &'a [Expr], scope: &Scope<'_, 'a, N>) -> Outcome<Items<'a, N>> {
        let input = self.items(&operands[0], scope)?.shared();
        let value = match operands.get(1) {
            Some(value) if input.is_empty() => self.items(value, &Scope { this: None, ..*scope })?,
            Some(value) => self.select(&input, value, scope)?,
            None => input.clone(),
        };
        self.variables.resize(self.variables.len().max(slot + 1), Items::Empty);
        self.variables[slot] = value.shared();
        Ok(input)
    }

    fn shared(&mut self, uses: Uses, expr: &'a Expr, scope: &Scope<'_, 'a, N>) -> Outcome<Items<'a, N>> {
        let identity = |used, node: Option<N>| node.filter(|_| uses.includes(used)).map(N::identity);
        let inputs = Inputs {
            resource: identity(Uses::RESOURCE, self.environment.resource()),
            root_resource: identity(Uses::ROOT_RESOURCE, self.environment.root_resource()),
            call: uses.includes(Uses::CALL).then_some(self.evaluator.calls),
            is_invariant: self.is_invariant,
        };
        let address = std::ptr::from_ref(expr).addr();
        if let Some((_, value)) = self.evaluator.shared.get(&address).filter(|(known, _)| *known == inputs) {
            return value.clone();
        }
        let value = self.items(expr, scope).map(Items::shared);
        self.evaluator.shared.insert(address, (inputs, value.clone()));
        value
    }

    /// The value of an operand that must be a single item.
    pub fn atom(&mut self, expr: &'a Expr, scope: &Scope<'_, 'a, N>) -> Outcome<Option<Atom<'a>>> {
        self.read(expr, scope, false)
    }

    /// With `as_text`, a primitive of any type is read as it was written.
    pub fn read(&mut self, expr: &'a Expr, scope: &Scope<'_, 'a, N>, as_text: bool) -> Outcome<Option<Atom<'a>>> {
        if let Op::Literal(atom) = &expr.op {
            return Ok(Some(atom.borrowed()));
        }
        self.inspect(expr, scope, |run, items| match items {
            [] => Ok(None),
            [item] => match if as_text { item.written() } else { item.atom() } {
                None => run.without_value(item),
                atom => Ok(atom),
            },
            _ => Err(SEVERAL_ITEMS),
        })
    }

    /// Lends the items of an operand, which spares building a collection where they are at hand.
    #[inline(always)]
    pub fn inspect<T>(
        &mut self,
        expr: &'a Expr,
        scope: &Scope<'_, 'a, N>,
        look: impl FnOnce(&Self, &[Item<'a, N>]) -> Outcome<T>,
    ) -> Outcome<T> {
        let computed;
        let items = if let (Op::This, Some(this)) = (&expr.op, scope.this) {
            std::slice::from_ref(this)
        } else {
            computed = self.items(expr, scope)?;
            &*computed
        };
        look(self, items)
    }

    /// An element whose value is absent for a reason neither meets nor breaks a rule about that value.
    pub fn without_value<T>(&self, item: &Item<'a, N>) -> Outcome<Option<T>> {
        let is_quantity = |node: N| node.is_a("Quantity");
        match item.node() {
            Some(node) if is_quantity(node) && node.first_child("value").is_none() => Ok(None),
            Some(node) if node.is_primitive() || is_quantity(node) => {
                if self.is_invariant {
                    Err(Fault::Undecided)
                } else {
                    Ok(None)
                }
            }
            _ if self.is_invariant => Ok(None),
            _ => Err(Fault::Failed("a primitive value is expected")),
        }
    }

    fn calculate(&mut self, expr: &'a Expr, scope: &Scope<'_, 'a, N>) -> Outcome<Option<Atom<'a>>> {
        if let Op::Concatenate = expr.op {
            let mut text = |index| Ok(self.read(&expr.operands[index], scope, true)?.unwrap_or("".into()));
            let (left, right): (Atom, Atom) = (text(0)?, text(1)?);
            left.text()?;
            return Arithmetic::Add.apply(&left, &right);
        }
        let Some(left) = self.atom(&expr.operands[0], scope)? else { return Ok(None) };
        let Op::Arithmetic(operator) = expr.op else { return left.map_number(|number| Some(number.negated())) };
        self.atom(&expr.operands[1], scope)?.map_or(Ok(None), |right| operator.apply(&left, &right))
    }

    pub fn apply(
        &mut self,
        function: &AtomFunction,
        operands: &'a [Expr],
        scope: &Scope<'_, 'a, N>,
    ) -> Outcome<Option<Atom<'a>>> {
        match self.read(&operands[0], scope, function.reads_text)? {
            Some(input) => self.apply_to(&input, function, &operands[1..], scope),
            None => Ok(None),
        }
    }

    /// An empty argument counts as left out.
    pub fn apply_to(
        &mut self,
        input: &Atom<'a>,
        function: &AtomFunction,
        arguments: &'a [Expr],
        scope: &Scope<'_, 'a, N>,
    ) -> Outcome<Option<Atom<'a>>> {
        let (mut values, mut given) = ([Atom::Integer(0), Atom::Integer(0)], 0);
        for argument in arguments {
            let Some(value) = self.atom(argument, scope)? else { break };
            values[given] = value;
            given += 1;
        }
        if given < *function.arity.start() { Ok(None) } else { (function.body)(input, &values[..given]) }
    }

    fn search(
        &mut self,
        usage: RegexUse,
        compiled: Option<&Pattern>,
        operands: &'a [Expr],
        scope: &Scope<'_, 'a, N>,
    ) -> Outcome<Option<Atom<'a>>> {
        let Some(input) = self.read(&operands[0], scope, true)? else { return Ok(None) };
        let Some(pattern) = self.atom(&operands[1], scope)? else { return Ok(None) };
        let regex = match compiled {
            Some(regex) => regex,
            None => {
                let flags = usage.flags(operands).map_or(Ok(None), |flags| self.atom(flags, scope))?;
                let computed = usage.compile(pattern.text()?, flags.as_ref().map_or(Ok(""), Atom::text)?);
                &computed.or(Err(Fault::Failed("a computed pattern does not compile")))?
            }
        };
        if usage != RegexUse::Replace {
            return Ok(Some(Atom::Boolean(regex.is_match(input.text()?).ok_or(Fault::Undecided)?)));
        }
        let Some(substitution) = self.atom(&operands[2], scope)? else { return Ok(None) };
        if pattern.text()?.is_empty() {
            return Ok(Some(input));
        }
        Ok(Some(replace_matches(input.text()?, regex, substitution.text()?)?.into()))
    }
}

/// Visits the items of a plain path without collecting them.
fn walk<'a, N: Node<'a>>(path: &Expr, scope: &Scope<'_, 'a, N>, each: &mut dyn FnMut(Item<'a, N>)) {
    let Some(this) = scope.this else { return };
    match (&path.op, path.operands.first()) {
        (Op::Child(name), Some(Expr { op: Op::This, .. })) => this.each_child(name, each),
        (Op::Child(name), Some(parent)) => walk(parent, scope, &mut |item| item.each_child(name, each)),
        _ => each(this.clone()),
    }
}
