//! FHIRPath invariants, evaluated on the typed values.

use std::borrow::Cow;
use std::collections::HashSet;

use fhir_rules::naming::unversioned;
use fhir_rules::{Environment, Error, Evaluator, Expression, FastPath, Name, Prover, Scalar, Value};

use super::conformance::conforms;
use super::references::Scope;
use super::run::Run;
use super::thorough::Level;
use super::{Checker, Mode};
use crate::issue::{Issue, Path};
use crate::table::checks::{Checks, Compiled, HTML_CHECKS};
use crate::table::{Invariant, Mask, Node};

impl Compiled {
    #[inline]
    fn is_in_order(&self, node: Node<'_>) -> bool {
        let (Some(elements), Node::Object(object)) = (self.order, node) else { return false };
        let texts = elements.map(|element| object.items(element).next().and_then(Node::text));
        matches!(texts, [Some(earlier), Some(later)] if Expression::is_written_in_order(earlier, later))
    }
}

impl<'a> Checker<'a, '_> {
    /// Whether the invariant is not asked for, or holds by what is `present` or by the order of two dates.
    #[inline(always)]
    pub(super) fn can_skip(&self, invariant: &Compiled, node: Node<'a>, present: Option<Mask>) -> bool {
        present.is_some_and(|present| invariant.is_proved_by(present))
            || !self.mode.invariants
            || (invariant.rule.warning && !self.mode.warnings)
            || (FastPath::DateOrder.is_on() && invariant.is_in_order(node))
    }

    /// Whether the compiled form shows that it holds. `prover` is that of `checks` on this node, once one is needed.
    #[inline(always)]
    pub(super) fn proves(
        &self,
        prover: &mut Option<Prover<'a, Node<'a>>>,
        checks: &'static Checks,
        invariant: &Compiled,
        node: Node<'a>,
        scope: &Scope<'a>,
    ) -> bool {
        if !FastPath::CompiledInvariants.is_on() {
            return false;
        }
        let (run, spent) = (self.run, self.run.steps.get());
        let prover = prover.get_or_insert_with(|| Prover::new(checks.program(), node, run.prover_memory.take()));
        let resolve = |reference: &str| run.resolve(reference, scope)?.resource;
        let steps = prover.prove(invariant.index, self.mode.max_steps.saturating_sub(spent), &resolve);
        steps.inspect(|steps| run.steps.set(spent + steps)).is_some()
    }

    /// `stated_in` is the scope of the element that has the rule. It differs from `scope` where that holds a resource.
    #[inline(never)]
    pub(super) fn invariant(
        &mut self,
        invariant: &'static Compiled,
        node: Node<'a>,
        stated_in: &Scope<'a>,
        scope: &Scope<'a>,
        path: &Path<'_>,
    ) {
        let rule = invariant.rule;
        let environment =
            Surroundings { rule: Some(rule), stated_in, ..Surroundings::of(self.run, scope, self.mode, node) };
        let broken = |message: Cow<'static, str>| {
            let issue = Issue::invariant(path.location(), rule.key, message);
            if rule.warning { issue.warning() } else { issue }
        };
        let verdict = self.metered(|evaluator| evaluator.holds(&invariant.expression, node, &environment));
        let issue = match verdict {
            // The whole check fails for this, in one issue.
            Err(_) if self.run.steps.get() > self.mode.max_steps => return,
            Ok(true) => return,
            Ok(false) => broken(invariant.message().into()),
            Err(error @ Error::SeveralConditions) => broken(error.to_string().into()),
            Err(_) if !self.mode.warnings => return,
            Err(error) => Issue::unchecked(path.location(), format!("{} could not be decided: {error}", rule.key)),
        };
        let issue = issue.with_expression(rule.expression);
        self.report(if let Some(text) = node.text() { issue.about(text) } else { issue });
    }

    /// Counts an evaluation against the document's limit on steps.
    #[inline(always)]
    fn metered<T>(&mut self, run: impl FnOnce(&mut Evaluator<'a, Node<'a>>) -> T) -> T {
        let steps = &self.run.steps;
        self.evaluator.allow_steps(self.mode.max_steps.saturating_sub(steps.get()));
        let result = run(&mut self.evaluator);
        steps.set(steps.get().saturating_add(self.evaluator.steps()));
        result
    }

    /// Whether the context invariant of `extension` holds on `node`, which has that extension.
    pub(super) fn holds(
        &mut self,
        expression: &'static Expression,
        node: Node<'a>,
        extension: Node<'a>,
        scope: &Scope<'a>,
    ) -> Result<bool, Error> {
        let environment = Surroundings::of(self.run, scope, self.mode, node);
        self.metered(|evaluator| evaluator.with_node(extension, |it| it.holds(expression, node, &environment)))
    }

    /// The address and type of each element that a context selects in a resource.
    pub(super) fn selection(
        &mut self,
        expression: &'static Expression,
        resource: Node<'a>,
        extension: Node<'a>,
        scope: &Scope<'a>,
    ) -> Result<HashSet<(usize, &'a str)>, Error> {
        let environment = Surroundings::of(self.run, scope, self.mode, resource);
        let evaluate = |evaluator: &mut Evaluator<'a, _>| evaluator.evaluate(expression, Some(resource), &environment);
        let results = self.metered(|evaluator| evaluator.with_node(extension, evaluate))?;
        Ok(results.iter().filter_map(|it| it.as_node()).map(|node| (node.identity(), node.type_name())).collect())
    }

    pub(super) fn narrative(&mut self, div: Node<'a>, path: &Path<'_>) {
        let Some(text) = div.text().filter(|_| self.mode.invariants) else { return };
        let issue = match fhir_rules::xhtml::check_narrative(text) {
            Err(breach) => Issue::invariant(path.location(), breach.key, breach.reason),
            Ok(()) if self.mode.warnings && fhir_rules::entities::numbered(text) != text => {
                let message =
                    "the XHTML has an entity of HTML, which HL7's validator refuses; write the character itself";
                let issue = Issue::invariant(path.location(), "txt-1", message);
                if self.mode.thorough == Level::Error { issue } else { issue.warning() }
            }
            Ok(()) => return,
        };
        self.report(issue.with_expression(HTML_CHECKS).about(text));
    }
}

/// Evaluates an expression that is no rule. It sees the resources within `node`, and no value set or profile.
pub(crate) fn evaluate<'a>(
    evaluator: &mut Evaluator<'a, Node<'a>>,
    expression: &'a Expression,
    node: Node<'a>,
) -> Result<Vec<Value<'a, Node<'a>>>, Error> {
    let (run, scope) = (Run::default(), Scope::of(node));
    let environment = Surroundings::of(&run, &scope, Mode::BUILD, node);
    evaluator.evaluate(expression, Some(node), &environment)
}

struct Surroundings<'a, 's> {
    run: &'s Run<'a>,
    /// Where references resolve.
    scope: &'s Scope<'a>,
    /// What gives `%resource` and `%rootResource`.
    stated_in: &'s Scope<'a>,
    mode: Mode,
    rule: Option<&'static Invariant>,
    /// What the expression is evaluated on.
    node: Option<Node<'a>>,
}

impl<'a, 's> Surroundings<'a, 's> {
    fn of(run: &'s Run<'a>, scope: &'s Scope<'a>, mode: Mode, node: Node<'a>) -> Self {
        Self { run, scope, stated_in: scope, mode, rule: None, node: Some(node) }
    }
}

impl<'a> Environment<'a, Node<'a>> for Surroundings<'a, '_> {
    fn resource(&self) -> Option<Node<'a>> {
        self.stated_in.resource
    }

    fn root_resource(&self) -> Option<Node<'a>> {
        self.stated_in.root
    }

    fn resolve(&self, reference: &str) -> Option<Node<'a>> {
        self.run.resolve(reference, self.scope)?.resource
    }

    fn member_of(&self, value_set: &str, system: Option<&str>, code: &str) -> Option<bool> {
        let codes =
            self.rule?.value_sets.iter().map(|codes| codes()).find(|codes| codes.url == unversioned(value_set))?;
        Some(codes.contains(system, code))
    }

    fn is_in_slice(&self, item: Node<'a>, url: &str, slice: &str) -> Option<bool> {
        let mut known = self.rule?.profiles.iter().map(|profile| profile());
        let profile = known.find(|profile| profile.table.url == Some(unversioned(url)))?;
        let is_of_its_type =
            |node: &Node<'a>| node.object().is_some_and(|it| std::ptr::eq(it.layout(), profile.layout()));
        let root =
            self.node.into_iter().chain(self.scope.resource).chain(self.stated_in.resource).find(is_of_its_type)?;
        super::membership::is_in_slice(self.run, root, profile, self.scope, item, slice)
    }

    fn conforms_to(&self, node: Node<'a>, url: &str) -> Option<bool> {
        let mut known = self.rule.into_iter().flat_map(|rule| rule.profiles).map(|profile| profile());
        match known.find(|profile| profile.table.url == Some(unversioned(url))) {
            Some(_) if matches!(node, Node::Raw(_)) => Some(false),
            Some(profile) => {
                let is_elsewhere =
                    node.is_resource() && self.scope.resource.map(Node::identity) != Some(node.identity());
                let scope = if is_elsewhere { self.run.around(node, self.scope) } else { *self.scope };
                Some(conforms(self.run, self.mode, node, profile, &scope))
            }
            // The rules of a base type are checked on every value anyway.
            None => {
                let name = unversioned(url).strip_prefix("http://hl7.org/fhir/StructureDefinition/")?;
                name.starts_with(char::is_uppercase).then(|| node.is_a(name))
            }
        }
    }
}

impl<'a> fhir_rules::Node<'a> for Node<'a> {
    #[inline]
    fn type_name(self) -> &'a str {
        Node::type_name(self)
    }

    fn is_a(self, type_name: &str) -> bool {
        Node::is_a(self, type_name)
    }

    #[inline]
    fn is_primitive(self) -> bool {
        match self {
            Node::Object(_) => false,
            Node::Leaf(_) => true,
            Node::Raw(json) => json.scalar().is_some(),
        }
    }

    #[inline]
    fn scalar(self) -> Option<Scalar<'a>> {
        Node::scalar(self)
    }

    #[inline]
    fn child(self, name: &str, each: &mut dyn FnMut(Self)) {
        match self.base_slot(name) {
            Some(slot) => (0..slot.count()).for_each(|index| each(slot.item(index))),
            None => Node::child(self, name).for_each(each),
        }
    }

    #[inline(always)]
    fn first_child(self, name: &str) -> Option<Self> {
        self.first(name)
    }

    #[inline(always)]
    fn child_by(self, name: &Name, mut each: impl FnMut(Self)) {
        let Some(object) = self.object() else {
            if let Node::Raw(json) = self {
                json.child(name.as_str()).map(Node::Raw).for_each(each);
            }
            return;
        };
        let layout = object.layout();
        let Some(index) = name.field_in(layout.number, |name| layout.index_of(name)) else { return };
        if object.shape.is_profile() {
            return object.items(index).for_each(each);
        }
        let slot = object.data.slot(index);
        (0..slot.count()).for_each(|index| each(slot.item(index)));
    }

    fn children(self, each: &mut dyn FnMut(&'a str, Self)) {
        if let Node::Raw(json) = self {
            for (key, value) in json.members().iter().filter(|(key, _)| key != "resourceType") {
                value.items().iter().for_each(|item| each(key, Node::Raw(item)));
            }
        } else if let Some(object) = self.object() {
            let elements = &object.layout().elements;
            for index in object.present().iter(elements.len()) {
                object.items(index).for_each(|item| each(elements[index].name, item));
            }
        }
    }

    fn identity(self) -> usize {
        Node::identity(self)
    }
}
