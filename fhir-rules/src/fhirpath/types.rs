//! The static check: whether each name in an expression is an element of the types that can be there.
//!
//! It knows only base types. Wherever a type is open, as after `resolve()` or in a contained resource, it accepts.

use std::fmt;

use super::expression::Expression;
use super::syntax::{Expr, Function, Op, TypeTest};
use crate::lexical;

/// The types of one release.
pub trait Model {
    /// A resource, a data type, a primitive or a backbone element.
    type Type: Clone + PartialEq;

    /// As a message names it, such as `Patient.contact`.
    fn name(&self, of_type: &Self::Type) -> String;
    /// Whether `name` is the type's name, or that of an ancestor.
    fn is_a(&self, of_type: &Self::Type, name: &str) -> bool;
    /// The types of an element, whose name has no `[x]`. `None` if there is no such element.
    fn element(&self, of_type: &Self::Type, name: &str) -> Option<Types<Self::Type>>;
    /// The type of this name, if it is known and not abstract.
    fn named(&self, name: &str) -> Option<Self::Type>;
}

/// What a collection can hold.
#[derive(Clone, PartialEq)]
pub enum Types<T> {
    /// Anything.
    Open,
    /// These types. None means a computed value, such as a boolean.
    Of(Vec<T>),
}

/// Why an expression cannot mean what its author meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeError {
    /// A name is no element of these types.
    NoElement {
        /// As the expression has it.
        name: String,
        /// Empty for a computed value.
        types: Vec<String>,
    },
    /// A choice is named with its type, as JSON does. The engine takes that, and HL7's does not.
    KeyOfChoice(String),
    /// A cast or a filter names a type that these never are.
    NeverOfType {
        /// The type that is asked for.
        name: String,
        /// Those that can be there.
        types: Vec<String>,
    },
    /// A function of one value is called on these types, which have none.
    NoValue(Vec<String>),
    /// A position is asked of `children()` or `descendants()`.
    Unordered,
}

impl fmt::Display for TypeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let listed = |types: &[String]| match types {
            [] => "a computed value".to_owned(),
            [first, second, third, _, _, ..] => format!("{first}, {second}, {third} or the other types"),
            _ => types.join(" or "),
        };
        match self {
            Self::NoElement { name, types } => write!(f, "`{name}` is no element of {}", listed(types)),
            Self::KeyOfChoice(name) => write!(f, "`{name}` is a key of JSON: write `value.ofType(..)`"),
            Self::NeverOfType { name, types } => write!(f, "{} is never a {name}", listed(types)),
            Self::NoValue(types) => write!(f, "a function needs a primitive, and is called on {}", listed(types)),
            Self::Unordered => f.write_str("`children()` and `descendants()` have no order to take a position in"),
        }
    }
}

impl Expression {
    /// Checks the expression for a context of these types. `resource` is what `%resource` can be.
    pub fn check_types<M: Model>(
        &self,
        model: &M,
        context: Types<M::Type>,
        resource: Types<M::Type>,
    ) -> Vec<TypeError> {
        let mut check = Check { model, context: context.clone(), resource, errors: Vec::new() };
        check.types(&self.root, &context);
        check.errors
    }
}

struct Check<'m, M: Model> {
    model: &'m M,
    context: Types<M::Type>,
    resource: Types<M::Type>,
    errors: Vec<TypeError>,
}

impl<T: PartialEq> Types<T> {
    const COMPUTED: Self = Self::Of(Vec::new());

    fn or(self, other: Self) -> Self {
        let (Self::Of(mut all), Self::Of(others)) = (self, other) else { return Self::Open };
        for other in others {
            if !all.contains(&other) {
                all.push(other);
            }
        }
        Self::Of(all)
    }
}

impl<M: Model> Check<'_, M> {
    /// What follows an error is open, so that one mistake gives one error.
    fn fail(&mut self, error: TypeError) -> Types<M::Type> {
        if !self.errors.contains(&error) {
            self.errors.push(error);
        }
        Types::Open
    }

    fn names(&self, types: &[M::Type]) -> Vec<String> {
        types.iter().map(|of_type| self.model.name(of_type)).collect()
    }

    fn types(&mut self, expr: &Expr, this: &Types<M::Type>) -> Types<M::Type> {
        let mut operands: Vec<Types<M::Type>> = Vec::with_capacity(expr.operands.len());
        for (index, operand) in expr.operands.iter().enumerate() {
            let focus = match expr.op {
                // Each round starts from what the last one gave.
                Op::Function(Function::Repeat | Function::RepeatAll) if index > 0 => Types::Open,
                _ if expr.refocuses(index) => operands[0].clone(),
                _ => this.clone(),
            };
            operands.push(self.types(operand, &focus));
        }
        let mut operands = operands.into_iter();
        let input = operands.next().unwrap_or(Types::Open);
        match &expr.op {
            Op::This => this.clone(),
            Op::Context => self.context.clone(),
            Op::Resource => self.resource.clone(),
            Op::RootResource | Op::Total | Op::Variable(_) => Types::Open,
            Op::Define(_) | Op::Shared(_) | Op::Negate => input,
            Op::Child(name) => self.child(input, name),
            Op::TypeOrChild(name) => self.of_type(&input, name).unwrap_or_else(|| self.child(input, name)),
            Op::TypedValue(name) => self.typed_value(input, name),
            Op::Type(TypeTest::As | TypeTest::OfType, wanted) if wanted.may_be_fhir => self.cast(input, &wanted.name),
            Op::Type(TypeTest::As | TypeTest::OfType, _) | Op::Literal(_) | Op::Strings(_) | Op::Arithmetic(_) => {
                Types::Open
            }
            Op::Atom(_) | Op::Regex(..) => self.needs_value(input),
            Op::Function(function) => self.call(*function, expr, input, operands),
            Op::Index
            | Op::Type(..)
            | Op::Logic(_)
            | Op::Equal(_)
            | Op::Equivalent(_)
            | Op::Order(_)
            | Op::In
            | Op::Concatenate
            | Op::ConvertsTo(_) => Types::COMPUTED,
        }
    }

    fn call(
        &mut self,
        function: Function,
        call: &Expr,
        input: Types<M::Type>,
        arguments: impl Iterator<Item = Types<M::Type>>,
    ) -> Types<M::Type> {
        use Function::*;
        match function {
            First | Last | Skip | Take | Item if is_unordered(&call.operands[0]) => self.fail(TypeError::Unordered),
            First | Last | Skip | Take | Item | Single | Where | Distinct | Exclude | Intersect | Sort | Slice => input,
            Extreme(_) => input,
            Union | Combine => arguments.fold(input, Types::or),
            Select | Coalesce => arguments.reduce(Types::or).unwrap_or(Types::Open),
            Iif => arguments.skip(1).reduce(Types::or).unwrap_or(Types::Open),
            Extension => self.model.named("Extension").map_or(Types::Open, |extension| Types::Of(vec![extension])),
            Aggregate | Average | Children | Descendants | GetValue | Repeat | RepeatAll | Resolve | Sum | Type => {
                Types::Open
            }
            All
            | Booleans { .. }
            | ConformsTo
            | Count
            | Exists
            | HasValue
            | IsDistinct
            | Join
            | MemberOf
            | Not
            | Now(_)
            | Split
            | SubsetOf => Types::COMPUTED,
        }
    }

    fn find(&self, types: &[M::Type], name: &str) -> Option<Types<M::Type>> {
        types.iter().filter_map(|of_type| self.model.element(of_type, name)).reduce(Types::or)
    }

    fn child(&mut self, input: Types<M::Type>, name: &str) -> Types<M::Type> {
        let Types::Of(types) = input else { return Types::Open };
        // The specification's definitions give a primitive the element `value`.
        let own_value = || (name == "value" && types.iter().any(|it| self.is_primitive(it))).then_some(Types::Open);
        let found = self.find(&types, name).or_else(own_value);
        found.unwrap_or_else(|| self.fail(TypeError::NoElement { name: name.to_owned(), types: self.names(&types) }))
    }

    fn typed_value(&mut self, input: Types<M::Type>, name: &str) -> Types<M::Type> {
        let Types::Of(types) = &input else { return Types::Open };
        let is_named = |of_type: &M::Type| self.model.name(of_type).eq_ignore_ascii_case(&name["value".len()..]);
        match (self.find(types, name), self.find(types, "value")) {
            (None, Some(Types::Of(choice))) if choice.iter().any(is_named) => {
                let named = choice.into_iter().filter(is_named).collect();
                self.fail(TypeError::KeyOfChoice(name.to_owned()));
                Types::Of(named)
            }
            _ => self.child(input, name),
        }
    }

    /// Those of the types that are a `name`, if any is.
    fn of_type(&self, input: &Types<M::Type>, name: &str) -> Option<Types<M::Type>> {
        let Types::Of(types) = input else {
            return Some(self.model.named(name).map_or(Types::Open, |named| Types::Of(vec![named])));
        };
        let kept = Vec::from_iter(types.iter().filter(|of_type| self.model.is_a(of_type, name)).cloned());
        (!kept.is_empty()).then_some(Types::Of(kept))
    }

    fn cast(&mut self, input: Types<M::Type>, name: &str) -> Types<M::Type> {
        let (kept, wanted) = (self.of_type(&input, name), self.model.named(name));
        match (kept, input) {
            (Some(kept), _) => kept,
            // FHIRPath's own types, such as `String`, are those of primitives' values.
            (None, Types::Of(types)) if types.iter().any(|it| self.is_primitive(it)) && wanted.is_none() => Types::Open,
            (None, Types::Of(types)) if !types.is_empty() => {
                let is_narrower =
                    |wanted: &M::Type| types.iter().any(|it| self.model.is_a(wanted, &self.model.name(it)));
                if !wanted.as_ref().is_some_and(is_narrower) {
                    self.fail(TypeError::NeverOfType { name: name.to_owned(), types: self.names(&types) });
                }
                wanted.map_or(Types::Open, |wanted| Types::Of(vec![wanted]))
            }
            (None, _) => Types::Open,
        }
    }

    fn needs_value(&mut self, input: Types<M::Type>) -> Types<M::Type> {
        let has_value = |of_type: &M::Type| self.is_primitive(of_type) || self.model.is_a(of_type, "Quantity");
        match input {
            Types::Of(types) if !types.is_empty() && !types.iter().any(has_value) => {
                self.fail(TypeError::NoValue(self.names(&types)))
            }
            // It may be a quantity, which has elements.
            _ => Types::Open,
        }
    }

    fn is_primitive(&self, of_type: &M::Type) -> bool {
        lexical::Kind::from_name(&self.model.name(of_type)).is_some()
    }
}

fn is_unordered(input: &Expr) -> bool {
    match input.op {
        Op::Shared(_) => is_unordered(&input.operands[0]),
        _ => matches!(input.op, Op::Function(Function::Children | Function::Descendants)),
    }
}
