//! Where each reference and resource of a value is, so that a program can follow references as the checker does.

use std::collections::HashMap;

use super::known::Known;
use super::references::{Scope, reference_of};
use super::run::{Run, Sources};
use super::walk::walk;
use super::{Checked, Checker, Mode};
use crate::issue::{Collector, Issue, IssueKind, Location, Options};
use crate::table::{Node, Shape};

pub(crate) struct Links<'a> {
    run: Run<'a>,
    value: Node<'a>,
    top: Scope<'a>,
    /// The scope inside each resource, by identity.
    resources: HashMap<usize, Scope<'a>>,
    /// The resources in the order of the document.
    in_order: Vec<Node<'a>>,
    /// The scope of each reference, by identity.
    references: HashMap<usize, Scope<'a>>,
    /// What the references with one text lead to, for a copy of one of them.
    by_text: HashMap<&'a str, Target<'a>>,
}

#[derive(Clone, Copy)]
enum Target<'a> {
    Agreed(Option<Node<'a>>),
    Disputed,
}

impl<'a> Links<'a> {
    pub fn of(top: Node<'a>) -> Self {
        let mut links = Self {
            run: Run::default(),
            value: top,
            top: Scope::of(top),
            resources: HashMap::new(),
            in_order: Vec::new(),
            references: HashMap::new(),
            by_text: HashMap::new(),
        };
        links.run.positions.top.set(Some(top));
        walk(top, &mut |node, scope, _| links.add(node, scope));
        links
    }

    /// Gives the checks the definitions of these options, and forgets the verdicts that others gave.
    pub fn use_options(&mut self, options: &Options) {
        self.run = Run { sources: Sources { known: Known::of(options), lent: None }, ..Run::default() };
        self.run.positions.top.set(Some(self.value));
    }

    fn add(&mut self, node: Node<'a>, scope: &Scope<'a>) {
        if node.is_resource() {
            self.resources.insert(node.identity(), *scope);
            self.in_order.push(node);
        } else if let ("Reference" | "", Some(text)) = (node.type_name(), node.text_of("reference")) {
            self.references.insert(node.identity(), *scope);
            let target = self.target(text, scope);
            let known = self.by_text.entry(text).or_insert(Target::Agreed(target));
            if !matches!(known, Target::Agreed(other) if other.map(Node::identity) == target.map(Node::identity)) {
                *known = Target::Disputed;
            }
        }
    }

    fn target(&self, reference: &str, scope: &Scope<'a>) -> Option<Node<'a>> {
        self.run.resolve(reference, scope)?.resource
    }

    /// The value itself if it is a resource, and all that are inside it.
    pub fn resources(&self) -> &[Node<'a>] {
        &self.in_order
    }

    /// The same resource with the value's lifetime, if it is part of the value.
    pub fn find(&self, resource: Node<'_>) -> Option<Node<'a>> {
        self.resources.get(&resource.identity())?.resource.filter(|found| found.type_name() == resource.type_name())
    }

    /// The target of a `Reference`, a `CodeableReference` or a URL.
    pub fn follow(&self, node: Node<'_>) -> Result<Option<Node<'a>>, Issue> {
        let refusal = |rule, message| Err(Issue::error(Location::NOWHERE, rule, message));
        if !matches!(node.type_name(), "Reference" | "CodeableReference") && !node.is_a("uri") && !node.is_a("string") {
            return refusal(IssueKind::Type, "expected a Reference, a CodeableReference or a URL");
        }
        let Some(reference) = reference_of(node) else { return Ok(None) };
        let Some(text) = reference.text().or_else(|| reference.text_of("reference")) else { return Ok(None) };
        let scope = self.references.get(&reference.identity()).filter(|_| reference.text().is_none());
        match (scope, self.by_text.get(text)) {
            (Some(scope), _) => Ok(self.target(text, scope)),
            (None, Some(Target::Agreed(target))) => Ok(*target),
            (None, Some(Target::Disputed)) => refusal(
                IssueKind::Target,
                "this reference is a copy, and its target depends on which resource it is from",
            ),
            (None, None) => Ok(self.target(text, &self.top)),
        }
    }

    /// Checks one of the resources, with the others available.
    pub fn check(&self, resource: Node<'a>, profile: Option<&'static Shape>, mode: Mode) -> Checked {
        let scope = self.resources.get(&resource.identity()).copied().unwrap_or_else(|| Scope::of(resource));
        self.run.renew_budgets();
        let mut checker = Checker::new(&self.run, mode, Collector::new(mode.policy));
        self.run.positions.of(resource).as_path(|path| checker.root(resource, profile, &scope, path));
        checker.finish()
    }
}
