//! Turns names into operations, choosing the cheapest form of each.

use std::cmp::Ordering;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{Expr, Function, Op, RegexUse};
use crate::fhirpath::system::{Atom, Form, atom_function};

pub fn step(name: String, starts_path: bool) -> Op {
    if starts_path && name.starts_with(char::is_uppercase) {
        Op::TypeOrChild(name)
    } else if name.strip_prefix("value").is_some_and(|rest| rest.starts_with(char::is_uppercase) && rest != "Set") {
        Op::TypedValue(name)
    } else {
        Op::Child(name)
    }
}

/// Folds a union of string literals into one list.
pub fn binary(op: Op, mut left: Expr, right: Expr) -> Expr {
    if let (Op::Function(Function::Union), Some(added)) = (&op, right.literal_text()) {
        if let Some(first) = left.literal_text() {
            left = Expr::leaf(Op::Strings(vec![first.to_owned()]));
        }
        if let Op::Strings(strings) = &mut left.op {
            if !strings.iter().any(|string| string == added) {
                strings.push(added.to_owned());
            }
            return left;
        }
    }
    Expr::new(op, vec![left, right])
}

pub fn check_arity(name: &str, operands: &[Expr], arity: RangeInclusive<usize>) -> Result<(), String> {
    let given = operands.len() - 1;
    match (*arity.start(), *arity.end()) {
        _ if arity.contains(&given) => Ok(()),
        (1, 1) => Err(format!("{name}() takes 1 argument, not {given}")),
        (least, usize::MAX) => Err(format!("{name}() takes at least {least} argument")),
        (least, most) if least == most => Err(format!("{name}() takes {least} arguments, not {given}")),
        (least, most) => Err(format!("{name}() takes {least} or {most} arguments, not {given}")),
    }
}

pub fn call(name: &str, mut operands: Vec<Expr>) -> Result<Expr, String> {
    let (mut op, arity) = lookup(name).ok_or_else(|| format!("the function {name}() is not supported"))?;
    check_arity(name, &operands, arity)?;
    if let (Op::Regex(usage, compiled), Some(pattern)) = (&mut op, operands.get(1).and_then(Expr::literal_text))
        && let Some(flags) = usage.flags(&operands).map_or(Some(""), Expr::literal_text)
    {
        let pattern = usage.compile(pattern, flags);
        *compiled = Some(Arc::new(pattern.map_err(|cause| format!("the pattern does not compile: {cause}"))?));
    }
    let exists = |input: Expr| match input.op {
        Op::Function(Function::Where) => Expr::new(Op::Function(Function::Exists), input.operands),
        _ => Expr::new(Op::Function(Function::Exists), vec![input]),
    };
    match name {
        "trace" => return Ok(operands.swap_remove(0)),
        "iif" if operands[1].literal_text().is_some() => {
            return Err("the criterion of iif() is not a boolean".to_owned());
        }
        "exists" if operands.len() == 1 => return Ok(exists(operands.swap_remove(0))),
        "empty" => operands = vec![exists(operands.swap_remove(0))],
        "hasExtension" => operands = vec![Expr::new(Op::Function(Function::Extension), operands)],
        "supersetOf" => operands.swap(0, 1),
        "tail" => operands.push(Expr::leaf(Op::Literal(Atom::Integer(1)))),
        _ => {}
    }
    Ok(Expr::new(op, operands))
}

fn lookup(name: &str) -> Option<(Op, RangeInclusive<usize>)> {
    let (function, arity) = match name {
        "aggregate" => (Function::Aggregate, 1..=2),
        "all" => (Function::All, 1..=1),
        "allTrue" | "allFalse" | "anyTrue" | "anyFalse" => {
            (Function::Booleans { all: name.starts_with("all"), value: name.ends_with("True") }, 0..=0)
        }
        "avg" => (Function::Average, 0..=0),
        "children" => (Function::Children, 0..=0),
        "coalesce" => (Function::Coalesce, 1..=usize::MAX),
        // The order is always kept, so the second argument changes nothing.
        "combine" => (Function::Combine, 1..=2),
        "conformsTo" => (Function::ConformsTo, 1..=1),
        "count" => (Function::Count, 0..=0),
        "descendants" => (Function::Descendants, 0..=0),
        "distinct" => (Function::Distinct, 0..=0),
        "exclude" => (Function::Exclude, 1..=1),
        "exists" => (Function::Exists, 0..=1),
        "extension" => (Function::Extension, 1..=1),
        "first" => (Function::First, 0..=0),
        "getValue" => (Function::GetValue, 0..=0),
        "hasExtension" => (Function::Exists, 1..=1),
        "hasValue" => (Function::HasValue, 0..=0),
        "iif" => (Function::Iif, 2..=3),
        "intersect" => (Function::Intersect, 1..=1),
        "isDistinct" => (Function::IsDistinct, 0..=0),
        "join" => (Function::Join, 0..=1),
        "last" => (Function::Last, 0..=0),
        "max" => (Function::Extreme(Ordering::Greater), 0..=0),
        "memberOf" => (Function::MemberOf, 1..=1),
        "min" => (Function::Extreme(Ordering::Less), 0..=0),
        "not" | "empty" => (Function::Not, 0..=0),
        "now" => (Function::Now(Form::DateTime), 0..=0),
        "repeat" => (Function::Repeat, 1..=1),
        "repeatAll" => (Function::RepeatAll, 1..=1),
        "resolve" => (Function::Resolve, 0..=0),
        "select" => (Function::Select, 1..=1),
        "single" => (Function::Single, 0..=0),
        "skip" => (Function::Skip, 1..=1),
        "slice" => (Function::Slice, 2..=2),
        "sort" => (Function::Sort, 0..=usize::MAX),
        "split" => (Function::Split, 1..=1),
        "subsetOf" | "supersetOf" => (Function::SubsetOf, 1..=1),
        "sum" => (Function::Sum, 0..=0),
        "tail" => (Function::Skip, 0..=0),
        "take" => (Function::Take, 1..=1),
        "timeOfDay" => (Function::Now(Form::Time), 0..=0),
        "toChars" => (Function::Split, 0..=0),
        "today" => (Function::Now(Form::Date), 0..=0),
        "type" => (Function::Type, 0..=0),
        "union" => (Function::Union, 1..=1),
        "where" => (Function::Where, 1..=1),
        "trace" => return Some((Op::This, 1..=2)),
        "matches" => return Some((Op::Regex(RegexUse::Matches, None), 1..=2)),
        "matchesFull" => return Some((Op::Regex(RegexUse::MatchesFull, None), 1..=2)),
        "replaceMatches" => return Some((Op::Regex(RegexUse::Replace, None), 2..=3)),
        _ => {
            let target = name.strip_prefix("convertsTo");
            let function =
                target.map_or_else(|| atom_function(name), |target| atom_function(&format!("to{target}")))?;
            let arity = function.arity.clone();
            return Some((if target.is_some() { Op::ConvertsTo(function) } else { Op::Atom(function) }, arity));
        }
    };
    Some((Op::Function(function), arity))
}
