//! A parsed expression, and what can be told about it without data.

use crate::fhirpath::presence::Presence;
use crate::fhirpath::syntax::{self, Expr, Function, Logic, Op, SyntaxError};
use crate::fhirpath::system::Temporal;

/// A FHIRPath expression, ready to be evaluated.
#[derive(Debug)]
pub struct Expression {
    pub(crate) root: Expr,
}

impl Expression {
    /// Parses `text`. Unknown functions and variables, wrong numbers of arguments and bad patterns are errors here.
    pub fn parse(text: &str) -> Result<Expression, SyntaxError> {
        Self::parse_with(text, &[])
    }

    /// Parses the context of an extension. [`Evaluator::with_node`](crate::Evaluator::with_node) gives `%extension`.
    pub fn parse_context(text: &str) -> Result<Expression, SyntaxError> {
        Self::parse_with(text, &["extension"])
    }

    /// Parses `text` with the names of further variables. [`Evaluator::bind`](crate::Evaluator::bind) gives their values.
    pub fn parse_with(text: &str, variables: &[&str]) -> Result<Expression, SyntaxError> {
        syntax::parse(text, variables).map(|root| Expression { root })
    }

    /// The literal arguments of `memberOf`.
    pub fn value_sets(&self) -> Vec<&str> {
        self.literal_arguments(Function::MemberOf)
    }

    /// The profiles that `conformsTo` and `slice` name with a literal.
    pub fn profiles(&self) -> Vec<&str> {
        without_repeats([Function::ConformsTo, Function::Slice].map(|called| self.literal_arguments(called)).concat())
    }

    /// Whether it names a value set or a profile by something other than a literal.
    pub fn computes_a_canonical(&self) -> bool {
        let calls = [Function::MemberOf, Function::ConformsTo, Function::Slice].map(|called| self.calls(called));
        calls.iter().flatten().any(|call| call.operands[1].literal_text().is_none())
    }

    /// Whether it calls `resolve()`.
    pub fn resolves(&self) -> bool {
        !self.calls(Function::Resolve).is_empty()
    }

    /// Whether one of its literal patterns can be matched only with the feature `full-regex`.
    pub fn needs_full_regex(&self) -> bool {
        self.parts().any(|expr| matches!(&expr.op, Op::Regex(_, Some(pattern)) if pattern.needs_full_regex()))
    }

    /// The names that it reads directly on the context node, each once.
    ///
    /// `is_type` tells whether the context node has a type, so that a leading `Patient.` can be looked through.
    pub fn context_names(&self, is_type: &dyn Fn(&str) -> bool) -> Vec<&str> {
        let mut names = Vec::new();
        Presence { is_type, exists: &|_| true }.collect_names(&self.root, &mut names);
        without_repeats(names)
    }

    /// True only if the invariant surely holds, given just which of the [`context_names`](Self::context_names) exist.
    pub fn holds_given(&self, is_type: &dyn Fn(&str) -> bool, exists: &dyn Fn(&str) -> bool) -> bool {
        Presence { is_type, exists }.surely_holds(&self.root)
    }

    /// The child and the prefix, if the invariant begins with `child.startsWith('prefix').not() or`.
    ///
    /// It then holds wherever that child is one text that starts otherwise.
    pub fn prefix_in_question(&self) -> Option<(&str, &str)> {
        let mut first = &self.root;
        while let (Op::Logic(Logic::Or), [left, _]) = (&first.op, &*first.operands) {
            first = left;
        }
        let (Op::Function(Function::Not), [test]) = (&first.op, &*first.operands) else { return None };
        let (Op::Atom(function), [input, prefix]) = (&test.op, &*test.operands) else { return None };
        let (Op::Child(name), [Expr { op: Op::This, .. }]) = (&input.op, &*input.operands) else { return None };
        function.is_prefix_test.then_some((name, prefix.literal_text()?))
    }

    /// The two children, if the invariant is `a.hasValue().not() or b.hasValue().not() or (a <= b)`.
    pub fn order_in_question(&self) -> Option<[&str; 2]> {
        let [guards, comparison] = operands_of(&self.root, |op| matches!(op, Op::Logic(Logic::Or)))?;
        let guards: &[Expr; 2] = operands_of(guards, |op| matches!(op, Op::Logic(Logic::Or)))?;
        for guard in guards {
            let [test] = operands_of(guard, |op| matches!(op, Op::Function(Function::Not)))?;
            let [input] = operands_of(test, |op| matches!(op, Op::Function(Function::HasValue)))?;
            child_name(input)?;
        }
        let [earlier, later] = operands_of(comparison, |op| matches!(op, Op::Order([true, true, false])))?;
        Some([child_name(earlier)?, child_name(later)?])
    }

    /// Whether the text alone of two `dateTime`s shows that `earlier <= later`.
    pub fn is_written_in_order(earlier: &str, later: &str) -> bool {
        Temporal::compare_written(earlier, later).is_some_and(std::cmp::Ordering::is_le)
    }

    fn literal_arguments(&self, function: Function) -> Vec<&str> {
        without_repeats(self.calls(function).iter().filter_map(|call| call.operands[1].literal_text()).collect())
    }

    fn calls(&self, function: Function) -> Vec<&Expr> {
        self.parts().filter(|expr| matches!(expr.op, Op::Function(called) if called == function)).collect()
    }

    fn parts(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![&self.root];
        std::iter::from_fn(move || pending.pop().inspect(|expr| pending.extend(expr.operands.iter().rev())))
    }
}

fn operands_of<const N: usize>(expr: &Expr, is_wanted: fn(&Op) -> bool) -> Option<&[Expr; N]> {
    expr.operands[..].try_into().ok().filter(|_| is_wanted(&expr.op))
}

fn child_name(expr: &Expr) -> Option<&str> {
    if let (Op::Child(name), [Expr { op: Op::This, .. }]) = (&expr.op, &*expr.operands) { Some(name) } else { None }
}

fn without_repeats(mut names: Vec<&str>) -> Vec<&str> {
    let mut seen = std::collections::BTreeSet::new();
    names.retain(|name| seen.insert(*name));
    names
}
