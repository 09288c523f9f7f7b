//! Functions that turn one collection into another.

use std::cmp::Ordering;

use super::collection::{Items, Set};
use super::item::{Item, child_text, reference_text};
use super::run::{Run, SEVERAL_ITEMS, Scope};
use crate::fhirpath::node::{Fault, Node, Outcome};
use crate::fhirpath::syntax::{Expr, Function, Op};
use crate::fhirpath::system::{Arithmetic, Atom, Temporal, check_text_length, clock};

/// A tree has only so many nodes, but `repeat($this + 1)` would never end.
/// It is low because quantities hash alike, so each is compared with all before it.
const MAX_COMPUTED_REPEATS: usize = 500;

/// `repeatAll($this)` would never end either, though it computes nothing.
const MAX_REPEATS: usize = 100_000;

const NO_CLOCK: Fault = Fault::Failed("this platform has no clock for now(), today() and timeOfDay()");

type Found<'a, N> = Outcome<Items<'a, N>>;

impl<'a, N: Node<'a>> Run<'_, 'a, N> {
    pub fn call(&mut self, function: Function, operands: &'a [Expr], scope: &Scope<'_, 'a, N>) -> Found<'a, N> {
        match function {
            Function::Count => Ok(Some(Atom::Integer(self.count(&operands[0], scope)? as i64)).into()),
            Function::Now(form) => {
                self.now = self.now.or_else(clock);
                Ok(Temporal::at(self.now.ok_or(NO_CLOCK)?, form).map(Atom::Temporal).into())
            }
            Function::Split => self.split(operands, scope),
            _ => {
                let input = self.items(&operands[0], scope)?;
                // An index may spare `where` most of its input.
                self.spend(if function == Function::Where { 1 } else { input.len() })?;
                self.transform(function, input, &operands[1..], scope)
            }
        }
    }

    fn transform(
        &mut self,
        function: Function,
        mut input: Items<'a, N>,
        arguments: &'a [Expr],
        scope: &Scope<'_, 'a, N>,
    ) -> Found<'a, N> {
        let part = |skip: usize, take: usize| input.iter().skip(skip).take(take).cloned().collect();
        let nodes = || input.iter().filter_map(Item::node);
        let mut found = Items::Empty;
        match function {
            Function::Union | Function::Combine => {
                input.append(&self.items(&arguments[0], scope)?)?;
                found = if function == Function::Union { input.distinct() } else { input };
            }
            Function::Coalesce | Function::Iif | Function::Single if input.len() > 1 => return Err(SEVERAL_ITEMS),
            Function::Coalesce => {
                let scope = &Scope { this: input.first(), ..*scope };
                let mut values = arguments.iter().map(|argument| self.items(argument, scope));
                return values.find(|value| !matches!(value.as_deref(), Ok([]))).unwrap_or(Ok(found));
            }
            Function::Iif => {
                let scope = &Scope { this: input.first(), ..*scope };
                let branch = if self.test(&arguments[0], scope)? == Some(true) { 1 } else { 2 };
                return arguments.get(branch).map_or(Ok(found), |branch| self.items(branch, scope));
            }
            Function::Aggregate => return self.aggregate(&input, arguments, scope),
            _ if input.is_empty() => {}
            Function::Where => {
                for index in self.positions_to_try(&input, &arguments[0], scope) {
                    self.spend(1)?;
                    if self.test(&arguments[0], &scope.at(index, &input[index]))? == Some(true) {
                        found.push(input[index].clone());
                    }
                }
            }
            Function::Select => return self.select(&input, &arguments[0], scope),
            Function::Slice => {
                let (profile, name) = (self.atom(&arguments[0], scope)?, self.atom(&arguments[1], scope)?);
                let Some((profile, name)) = profile.zip(name) else { return Ok(found) };
                for node in nodes() {
                    if self.environment.is_in_slice(node, profile.text()?, name.text()?).ok_or(Fault::Undecided)? {
                        found.push(Item::Node(node));
                    }
                }
            }
            Function::Repeat | Function::RepeatAll => {
                return self.repeat(&input, &arguments[0], function == Function::RepeatAll, scope);
            }
            Function::Sum => found = self.sum(&input)?.into(),
            Function::Average => {
                let count = Atom::Integer(input.len() as i64);
                found = self.sum(&input)?.map_or(Ok(None), |sum| Arithmetic::Divide.apply(&sum, &count))?.into();
            }
            Function::Extreme(wanted) => found = self.extreme(&input, wanted)?.into_iter().collect(),
            Function::Sort => return self.sort(&input, arguments, scope),
            Function::Join => return self.join(&input, arguments.first(), scope),
            Function::Resolve => return input.iter().filter_map(|item| self.resolve(item).transpose()).collect(),
            Function::First | Function::Single => found = part(0, 1),
            Function::Last => found = part(input.len() - 1, 1),
            Function::Item | Function::Skip | Function::Take => {
                let Some(number) = self.atom(&arguments[0], scope)? else { return Ok(found) };
                found = match (function, usize::try_from(number.integer()?)) {
                    (Function::Skip, count) => part(count.unwrap_or(0), usize::MAX),
                    (_, Err(_)) => Items::Empty,
                    (Function::Take, Ok(count)) => part(0, count),
                    (_, Ok(index)) => part(index, 1),
                };
            }
            Function::Distinct => found = input.distinct(),
            Function::Intersect | Function::Exclude => {
                let (other, keep) = (self.items(&arguments[0], scope)?.shared(), function == Function::Intersect);
                let kept = input.filtered(&mut |item| other.has(item) == keep);
                found = if keep { kept.distinct() } else { kept };
            }
            Function::Children => nodes().for_each(|node| node.children(&mut |_, child| found.push(Item::Node(child)))),
            Function::Descendants => nodes().for_each(|node| descend(node, &mut found)),
            Function::Extension => {
                let Some(url) = self.atom(&arguments[0], scope)? else { return Ok(found) };
                let url = Some(url.text()?);
                for node in nodes() {
                    node.child("extension", &mut |extension| {
                        if child_text(extension, "url") == url {
                            found.push(Item::Node(extension));
                        }
                    });
                }
            }
            Function::GetValue => {
                found = nodes().find(|node| input.len() == 1 && node.is_primitive()).and(input[0].atom()).into();
            }
            Function::Type => {
                let describe =
                    |item: &Item<'a, N>| Item::Type { is_fhir: item.node().is_some(), name: item.type_name() };
                found = input.iter().map(describe).collect();
            }
            _ => return Err(Fault::Failed("the function does not give a collection")),
        }
        self.spend(found.len())?;
        Ok(found)
    }

    pub fn select(&mut self, input: &[Item<'a, N>], projection: &'a Expr, scope: &Scope<'_, 'a, N>) -> Found<'a, N> {
        let mut found = Items::Empty;
        for (index, item) in input.iter().enumerate() {
            let selected = self.items(projection, &scope.at(index, item))?;
            self.spend(selected.len())?;
            found.append(&selected)?;
        }
        Ok(found)
    }

    fn repeat(
        &mut self,
        input: &[Item<'a, N>],
        projection: &'a Expr,
        keeps_duplicates: bool,
        scope: &Scope<'_, 'a, N>,
    ) -> Found<'a, N> {
        let (mut seen, mut all, mut computed) = (Set::default(), Items::Empty, 0);
        let mut level = self.select(input, projection, scope)?;
        for _ in 0..MAX_REPEATS {
            if level.is_empty() {
                return Ok(if keeps_duplicates { all } else { seen.items });
            } else if keeps_duplicates {
                all.append(&level)?;
            } else {
                level = level.filtered(&mut |item| seen.insert(item));
            }
            level = self.select(&level, projection, scope)?;
            computed += level.iter().filter(|item| item.node().is_none()).count();
            if computed > MAX_COMPUTED_REPEATS {
                break;
            }
        }
        Err(Fault::Failed("repeat() does not come to an end"))
    }

    /// Empty if an item has no value, if units do not convert, or on overflow.
    fn sum(&self, input: &[Item<'a, N>]) -> Outcome<Option<Atom<'a>>> {
        let mut sum: Option<Atom<'a>> = None;
        for item in input {
            let Some(value) = item.atom() else { return self.without_value(item) };
            if !matches!(value, Atom::Quantity(_)) {
                value.number()?;
            }
            sum = match sum {
                Some(sum) => Arithmetic::Add.apply(&sum, &value)?,
                None => Some(value),
            };
            if sum.is_none() {
                break;
            }
        }
        Ok(sum)
    }

    /// Empty if precisions or units leave open which item it is.
    fn extreme(&self, input: &[Item<'a, N>], wanted: Ordering) -> Outcome<Option<Item<'a, N>>> {
        let mut values = Vec::new();
        for item in input {
            let Some(value) = item.atom() else { return self.without_value(item) };
            values.push(value);
        }
        let mut best = 0;
        for (index, value) in values.iter().enumerate() {
            if value.order(&values[best])? == Some(wanted) {
                best = index;
            }
        }
        let are_comparable = values.iter().all(|value| matches!(value.order(&values[best]), Ok(Some(_))));
        Ok(are_comparable.then(|| input[best].clone()))
    }

    fn aggregate(&mut self, input: &[Item<'a, N>], arguments: &'a [Expr], scope: &Scope<'_, 'a, N>) -> Found<'a, N> {
        let mut total = arguments.get(1).map_or(Ok(Items::Empty), |initial| self.items(initial, scope))?;
        for (index, item) in input.iter().enumerate() {
            total = self.items(&arguments[0], &Scope { this: Some(item), index, total: &total })?;
        }
        Ok(total)
    }

    /// A key with a minus sign sorts downwards. An empty key comes first either way.
    fn sort(&mut self, input: &[Item<'a, N>], keys: &'a [Expr], scope: &Scope<'_, 'a, N>) -> Found<'a, N> {
        let mut order: Vec<usize> = (0..input.len()).collect();
        for position in (0..keys.len().max(1)).rev() {
            let (key, descending) = match keys.get(position) {
                Some(Expr { op: Op::Negate, operands, .. }) => (operands.first(), true),
                key => (key, false),
            };
            let mut values = Vec::new();
            for (index, item) in input.iter().enumerate() {
                values.push(key.map_or_else(|| Ok(item.atom()), |key| self.atom(key, &scope.at(index, item)))?);
            }
            order = merge_sort(&order, &values, descending)?;
        }
        Ok(order.into_iter().map(|index| input[index].clone()).collect())
    }

    /// Without a separator this is `toChars`.
    fn split(&mut self, operands: &'a [Expr], scope: &Scope<'_, 'a, N>) -> Found<'a, N> {
        let Some(text) = self.read(&operands[0], scope, true)? else { return Ok(Items::Empty) };
        let separator = operands.get(1).map_or(Ok(Some("".into())), |separator| self.atom(separator, scope))?;
        let Some(separator) = separator else { return Ok(Items::Empty) };
        let separator = separator.text()?;
        let parts = text.text()?.split(separator).filter(|part| !(separator.is_empty() && part.is_empty()));
        Ok(parts.map(|part| Item::Atom(part.to_owned().into())).collect())
    }

    fn join(&mut self, input: &[Item<'a, N>], separator: Option<&'a Expr>, scope: &Scope<'_, 'a, N>) -> Found<'a, N> {
        let separator = separator.map_or(Ok(None), |separator| self.atom(separator, scope))?.unwrap_or("".into());
        let mut joined = String::new();
        for (index, part) in input.iter().filter_map(Item::written).enumerate() {
            joined.extend([if index > 0 { separator.text()? } else { "" }, part.text()?]);
            check_text_length(joined.len())?;
        }
        Ok(Some(joined.into()).into())
    }

    fn resolve(&self, item: &Item<'a, N>) -> Outcome<Option<Item<'a, N>>> {
        let Some(reference) = reference_text(item)? else { return Ok(None) };
        self.environment.resolve(reference.text()?).map(|target| Some(Item::Node(target))).ok_or(Fault::Undecided)
    }
}

fn descend<'a, N: Node<'a>>(node: N, found: &mut Items<'a, N>) {
    node.children(&mut |_, child| {
        found.push(Item::Node(child));
        descend(child, found);
    });
}

/// A stable sort of indexes. The standard one may panic, because dates of mixed precision have no total order.
fn merge_sort(indexes: &[usize], keys: &[Option<Atom>], descending: bool) -> Outcome<Vec<usize>> {
    if indexes.len() < 2 {
        return Ok(indexes.to_vec());
    }
    let (left, right) = indexes.split_at(indexes.len() / 2);
    let (left, right) = (merge_sort(left, keys, descending)?, merge_sort(right, keys, descending)?);
    let (mut left, mut right, mut merged) = (&left[..], &right[..], Vec::with_capacity(indexes.len()));
    while let ([a, ..], [b, ..]) = (left, right) {
        let right_is_first = match (&keys[*a], &keys[*b]) {
            (Some(a), Some(b)) => a.order(b)? == Some(if descending { Ordering::Less } else { Ordering::Greater }),
            (a, _) => a.is_some(),
        };
        merged.extend(if right_is_first { &mut right } else { &mut left }.split_off_first());
    }
    merged.extend(left.iter().chain(right));
    Ok(merged)
}
