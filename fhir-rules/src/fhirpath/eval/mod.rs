//! Evaluation of expressions on nodes.

mod collection;
mod conditions;
mod functions;
pub(super) mod item;
mod lookup;
mod run;

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;

use self::collection::Items;
use self::item::{Item, node_atom};
use self::run::{Run, Scope};
use crate::fhirpath::Expression;
use crate::fhirpath::node::{Environment, Error, Node, Outcome, Scalar};
use crate::fhirpath::system::Atom;

/// Evaluates expressions on the nodes of one tree, and keeps what they have in common.
pub struct Evaluator<'a, N> {
    /// The latest value of each shared part of an expression, by its address.
    shared: BTreeMap<usize, (Inputs, Outcome<Items<'a, N>>)>,
    /// The values of the variables that an expression was parsed with.
    bound: Vec<Items<'a, N>>,
    calls: usize,
    /// How many items functions have worked through, and how many they may.
    steps: usize,
    max_steps: usize,
}

/// What a shared value was computed from. Whatever it does not use is left out.
#[derive(PartialEq)]
struct Inputs {
    resource: Option<usize>,
    root_resource: Option<usize>,
    call: Option<usize>,
    is_invariant: bool,
}

impl<N> Default for Evaluator<'_, N> {
    fn default() -> Self {
        Evaluator { shared: BTreeMap::new(), bound: Vec::new(), calls: 0, steps: 0, max_steps: usize::MAX }
    }
}

impl<'a, N: Node<'a>> Evaluator<'a, N> {
    /// Starts counting steps anew. An evaluation fails once there are more than these.
    pub fn allow_steps(&mut self, steps: usize) {
        (self.steps, self.max_steps) = (0, steps);
    }

    /// Gives the next variable of [`Expression::parse_with`] a value of a primitive type. False if it is out of range.
    pub fn bind(&mut self, value: Scalar<'a>, type_name: &str) -> bool {
        Atom::of(value, type_name).map(|atom| self.bound.push(Some(atom).into())).is_some()
    }

    /// Gives the next variable a node for its value, while `run` lasts.
    pub fn with_node<T>(&mut self, node: N, run: impl FnOnce(&mut Self) -> T) -> T {
        self.bound.push(Items::One(Item::Node(node)));
        let result = run(self);
        self.bound.pop();
        result
    }

    /// How many items have been worked through.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Checks an invariant the way HL7's validator does. An empty result is a violation.
    pub fn holds(
        &mut self,
        expression: &'a Expression,
        context: N,
        environment: &dyn Environment<'a, N>,
    ) -> Result<bool, Error> {
        let this = Item::Node(context);
        let mut run = Run::new(self, Some(context), environment, true);
        Ok(run.truth(&expression.root, &Scope::of(Some(&this)), true)? == Some(true))
    }

    /// Evaluates an expression by the rules of the FHIRPath specification.
    pub fn evaluate(
        &mut self,
        expression: &'a Expression,
        context: Option<N>,
        environment: &dyn Environment<'a, N>,
    ) -> Result<Vec<Value<'a, N>>, Error> {
        let this = context.map(Item::Node);
        let mut run = Run::new(self, context, environment, false);
        let items = run.items(&expression.root, &Scope::of(this.as_ref()))?;
        Ok(items.iter().cloned().map(Value).collect())
    }
}

/// An item of a result. It displays as `toString()` would give it, and a complex node as its type.
#[derive(Clone)]
pub struct Value<'a, N>(Item<'a, N>);

impl<'a, N: Node<'a>> Value<'a, N> {
    /// The FHIR type of a node, such as `code`, or the system type of a computed value, such as `String`.
    pub fn type_name(&self) -> &'a str {
        self.0.type_name()
    }

    /// The node, unless the value is computed.
    pub fn as_node(&self) -> Option<N> {
        self.0.node()
    }
}

impl<'a, N: Node<'a>> fmt::Display for Value<'a, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.0, self.0.written()) {
            (_, Some(atom)) => atom.fmt(f),
            (Item::Type { name, .. }, _) => f.write_str(name),
            (item, None) => f.write_str(item.type_name()),
        }
    }
}

impl<'a, N: Node<'a>> fmt::Debug for Value<'a, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({self})", self.type_name())
    }
}

/// The order of two numbers, dates, times or quantities; `None` if types, precisions or units leave it open.
pub fn compare<'a, N: Node<'a>>(node: N, limit: N) -> Option<Ordering> {
    match (node_atom(node)?, node_atom(limit)?) {
        (Atom::Text(_), _) => None,
        (value, limit) => value.order(&limit).ok()?,
    }
}
