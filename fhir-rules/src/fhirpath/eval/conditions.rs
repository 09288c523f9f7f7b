//! Operations whose result is true, false or empty, computed without building a collection for it.

use std::cmp::Ordering;

use super::item::{Item, child_text, has_value};
use super::run::{Run, SEVERAL_ITEMS, Scope};
use crate::fhirpath::node::{Fault, Node, Outcome, Scalar};
use crate::fhirpath::syntax::{Expr, Function, Logic, Op, TypeTest};
use crate::fhirpath::system::Atom;

type Truth = Outcome<Option<bool>>;

impl Function {
    #[inline]
    pub(super) fn is_condition(self) -> bool {
        use Function::{All, Booleans, ConformsTo, Exists, HasValue, IsDistinct, MemberOf, Not, SubsetOf};
        matches!(self, All | Booleans { .. } | ConformsTo | Exists | HasValue | IsDistinct | MemberOf | Not | SubsetOf)
    }
}

impl<'a, N: Node<'a>> Run<'_, 'a, N> {
    pub fn test(&mut self, expr: &'a Expr, scope: &Scope<'_, 'a, N>) -> Truth {
        self.truth(expr, scope, false)
    }

    /// Several items count as true where they are the result of a whole invariant.
    pub fn truth(&mut self, expr: &'a Expr, scope: &Scope<'_, 'a, N>, is_whole: bool) -> Truth {
        match (&expr.op, &*expr.operands) {
            (Op::Logic(operator), [left, right]) => self.logic(*operator, left, right, scope),
            (Op::Function(Function::Not), [input]) => Ok(self.test(input, scope)?.map(|value| !value)),
            (Op::Function(Function::Exists), [input]) => Ok(Some(self.count(input, scope)? > 0)),
            (Op::Function(Function::HasValue), [input]) => self.has_value(input, scope).map(Some),
            (Op::Function(Function::IsDistinct), [input]) => self.is_distinct(input, scope).map(Some),
            (Op::Function(function), operands) if function.is_condition() => self.condition(*function, operands, scope),
            (Op::Equal(wanted), [left, right]) => Ok(self.equal(left, right, scope)?.map(|equal| equal == *wanted)),
            (Op::Equivalent(wanted), [left, right]) => Ok(Some(self.equivalent(left, right, scope)? == *wanted)),
            (Op::Order(accepted), [left, right]) => self.order(*accepted, left, right, scope),
            (Op::In, [members, collection]) => self.membership(members, collection, scope),
            (Op::Type(test @ (TypeTest::Is | TypeTest::IsOperator), wanted), [input]) => {
                self.inspect(input, scope, |run, items| match items {
                    [] => Ok(None),
                    [item] => Ok(Some(item.has_type(*test, wanted))),
                    _ if run.is_invariant => Ok(Some(false)),
                    _ => Err(SEVERAL_ITEMS),
                })
            }
            (Op::ConvertsTo(function), [input, arguments @ ..]) => match &*self.items(input, scope)? {
                [] => Ok(None),
                [item] => match item.atom() {
                    Some(atom) => Ok(Some(self.apply_to(&atom, function, arguments, scope)?.is_some())),
                    None => Ok(Some(false)),
                },
                _ => Err(SEVERAL_ITEMS),
            },
            (Op::Atom(function), operands) => {
                Ok(self.apply(function, operands, scope)?.map(|atom| !matches!(atom, Atom::Boolean(false))))
            }
            _ => self.inspect(expr, scope, |run, items| match items {
                [] => Ok(None),
                [Item::Atom(Atom::Boolean(value))] => Ok(Some(*value)),
                [item @ Item::Node(node)] => match node.scalar() {
                    Some(Scalar::Boolean(value)) => Ok(Some(value)),
                    None if node.type_name() == "boolean" => run.without_value(item),
                    _ => Ok(Some(true)),
                },
                [_, _, ..] if !is_whole => Err(Fault::SeveralConditions),
                _ => Ok(Some(true)),
            }),
        }
    }

    /// Whether another operand or item may still decide the result after this fault.
    fn can_outweigh(&self, fault: Fault) -> bool {
        match fault {
            Fault::Undecided => true,
            Fault::SeveralConditions => false,
            Fault::Failed(_) => self.is_invariant,
        }
    }

    fn logic(&mut self, operator: Logic, left: &'a Expr, right: &'a Expr, scope: &Scope<'_, 'a, N>) -> Truth {
        match self.test(left, scope) {
            Ok(left) => match operator.apply(left, None) {
                None => Ok(operator.apply(left, self.test(right, scope)?)),
                decided => Ok(decided),
            },
            Err(fault) if self.can_outweigh(fault) => {
                self.test(right, scope).ok().and_then(|right| operator.apply(None, right)).map(Some).ok_or(fault)
            }
            Err(fault) => Err(fault),
        }
    }

    fn has_value(&mut self, input: &'a Expr, scope: &Scope<'_, 'a, N>) -> Outcome<bool> {
        self.inspect(input, scope, |run, items| match items {
            [Item::Node(node)] => Ok(has_value(*node, run.is_invariant)),
            other => Ok(matches!(other, [Item::Atom(_)])),
        })
    }

    /// A shared collection that is combined with something else for each item of a loop is not copied.
    fn is_distinct(&mut self, input: &'a Expr, scope: &Scope<'_, 'a, N>) -> Outcome<bool> {
        let (Op::Function(Function::Combine), [local, shared @ Expr { op: Op::Shared(_), .. }]) =
            (&input.op, &*input.operands)
        else {
            return Ok(self.items(input, scope)?.is_distinct());
        };
        let (local, shared) = (self.items(local, scope)?, self.items(shared, scope)?);
        Ok(local.is_distinct() && shared.is_distinct() && !local.iter().any(|item| shared.has(item)))
    }

    fn equal(&mut self, left: &'a Expr, right: &'a Expr, scope: &Scope<'_, 'a, N>) -> Truth {
        // HL7's validator compares a primitive of any type with a string by its text.
        if let Some(literal) = right.literal_text().filter(|_| self.is_invariant) {
            let is_it = |item: &Item<'a, N>| match item.written() {
                Some(Atom::Text(text)) => text == literal,
                Some(Atom::Quantity(_)) | None => false,
                Some(other) => other.to_string() == literal,
            };
            return self
                .inspect(left, scope, |_, items| Ok(items.first().map(|first| items.len() == 1 && is_it(first))));
        }
        let left = self.items(left, scope)?;
        if left.is_empty() {
            return Ok(None);
        }
        let right = self.items(right, scope)?;
        if left.len() != right.len() {
            return Ok((!right.is_empty()).then_some(false));
        }
        Ok(left.iter().zip(right.iter()).map(|(a, b)| a.equals(b)).reduce(|a, b| Logic::And.apply(a, b)).flatten())
    }

    fn equivalent(&mut self, left: &'a Expr, right: &'a Expr, scope: &Scope<'_, 'a, N>) -> Outcome<bool> {
        let (left, right) = (self.items(left, scope)?, self.items(right, scope)?);
        // Searching from the end finds each item at once when both sides have the same order.
        let mut unmatched: Vec<_> = right.iter().rev().collect();
        let mut take = |item: &Item<'a, N>| {
            unmatched.iter().rposition(|other| item.is_equivalent(other)).map(|at| unmatched.remove(at)).is_some()
        };
        Ok(left.len() == right.len() && left.iter().all(&mut take))
    }

    fn order(&mut self, accepted: [bool; 3], left: &'a Expr, right: &'a Expr, scope: &Scope<'_, 'a, N>) -> Truth {
        let accepts = |order: Ordering| accepted[(order as i8 + 1) as usize];
        let Some(left) = self.atom(left, scope)? else { return Ok(None) };
        let Some(right) = self.atom(right, scope)? else { return Ok(None) };
        // In data, `years` is the text of a unit whose code is missing, and may well mean `a`.
        let is_in_words = |atom: &Atom<'_>| matches!(atom, Atom::Quantity(quantity) if quantity.has_calendar_unit());
        match left.order(&right)? {
            None if self.is_invariant && (is_in_words(&left) || is_in_words(&right)) => Err(Fault::Undecided),
            order => Ok(order.map(accepts)),
        }
    }

    /// Several members must all be there, as in HL7's validator.
    fn membership(&mut self, members: &'a Expr, collection: &'a Expr, scope: &Scope<'_, 'a, N>) -> Truth {
        let members = self.items(members, scope)?;
        if members.is_empty() {
            return Ok(None);
        }
        if let Op::Strings(strings) = &collection.op {
            let is_listed = |atom| matches!(atom, Some(Atom::Text(text)) if strings.iter().any(|known| *known == text));
            return Ok(Some(members.iter().all(|member| is_listed(member.atom()))));
        }
        let collection = self.items(collection, scope)?;
        let collection = if members.len() > 1 { collection.shared() } else { collection };
        Ok(Some(members.iter().all(|member| collection.has(member))))
    }

    fn condition(&mut self, function: Function, operands: &'a [Expr], scope: &Scope<'_, 'a, N>) -> Truth {
        let input = self.items(&operands[0], scope)?;
        self.spend(if function == Function::Exists { 1 } else { input.len() })?;
        Ok(Some(match function {
            Function::Exists => {
                let positions = self.positions_to_try(&input, &operands[1], scope);
                self.any_is(true, &input, positions, &operands[1], scope)?
            }
            Function::All => !self.any_is(false, &input, 0..input.len(), &operands[1], scope)?,
            Function::SubsetOf if input.is_empty() => true,
            Function::SubsetOf => {
                let other = self.items(&operands[1], scope)?.shared();
                input.iter().all(|item| other.has(item))
            }
            Function::Booleans { all, value } => {
                let mut matching = 0;
                for item in input.iter() {
                    let Some(Atom::Boolean(found)) = item.atom() else {
                        return Err(Fault::Failed("a collection of booleans is expected"));
                    };
                    matching += usize::from(found == value);
                }
                if all { matching == input.len() } else { matching > 0 }
            }
            _ => return self.ask_environment(function, &input, &operands[1], scope),
        }))
    }

    /// Whether the criterion comes out as `wanted` for some item, where empty counts as false.
    fn any_is(
        &mut self,
        wanted: bool,
        items: &[Item<'a, N>],
        positions: impl Iterator<Item = usize>,
        criterion: &'a Expr,
        scope: &Scope<'_, 'a, N>,
    ) -> Outcome<bool> {
        let mut otherwise = Ok(false);
        for index in positions {
            self.spend(1)?;
            match self.test(criterion, &scope.at(index, &items[index])) {
                Ok(truth) if (truth == Some(true)) == wanted => return Ok(true),
                Ok(_) => {}
                Err(fault) if self.can_outweigh(fault) => otherwise = Err(fault),
                Err(fault) => return Err(fault),
            }
        }
        otherwise
    }

    /// `memberOf` and `conformsTo`, which are empty unless the input is one item.
    fn ask_environment(
        &mut self,
        function: Function,
        input: &[Item<'a, N>],
        url: &'a Expr,
        scope: &Scope<'_, 'a, N>,
    ) -> Truth {
        let [item] = input else { return Ok(None) };
        let Some(url) = self.atom(url, scope)? else { return Ok(None) };
        let url = url.text()?;
        let coded = |node: N| match child_text(node, "code") {
            Some(code) => self.environment.member_of(url, child_text(node, "system"), code),
            None => Some(false),
        };
        let answer = match item.node() {
            None if function == Function::ConformsTo => return Ok(None),
            Some(node) if function == Function::ConformsTo => self.environment.conforms_to(node, url),
            Some(node) if node.is_a("CodeableConcept") => {
                let mut any = Some(false);
                node.child("coding", &mut |coding| any = Logic::Or.apply(any, coded(coding)));
                any
            }
            Some(node) if !node.is_primitive() => coded(node),
            _ => match item.written() {
                Some(code) => self.environment.member_of(url, None, code.text()?),
                None => return self.without_value(item),
            },
        };
        answer.map(Some).ok_or(Fault::Undecided)
    }
}
