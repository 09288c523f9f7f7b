//! Checks a value that a program holds.

use super::parse::resource_types;
use crate::check::{self, Checked, Lent, Mode};
use crate::format::{Findings, Target, json, judge_type_name};
use crate::issue::{Collector, Issue, IssueKind, Location, Options, Origin, Path, Policy, Validation};
use crate::table::layout::Types;
use crate::table::{Kind, Node, ObjMut, Shape};
use crate::tree::Json;

pub(crate) fn check_as_its_type(node: Node<'_>, mode: Mode) -> Vec<Issue> {
    check::check(node, profile_of(node), mode).issues.finish()
}

fn profile_of(node: Node<'_>) -> Option<&'static Shape> {
    node.object().map(|object| object.shape).filter(|shape| shape.is_profile())
}

/// `kind` is that of the value's Rust type.
pub(super) fn validate(node: Node<'_>, kind: Kind, options: &Options, lent: Lent<'_>) -> Validation {
    let mode = Mode::VALIDATE.with(options);
    let Checked { mut issues, has_untyped, .. } =
        check::check_in(lent, node, profile_of(node), mode, Collector::new(mode.policy));
    if has_untyped {
        for (resource, types, location) in check::untyped_resources(node) {
            if let Some(types) = types.or_else(|| resource_types(kind)) {
                issues.within(location, |issues| check_untyped(resource, types, options, issues));
            }
        }
    }
    Validation { issues: issues.finish() }
}

/// Tolerant reading keeps a resource as JSON if its struct cannot hold it. This finds the reason again: its form and
/// its cardinalities. Invariants are left out, as they may need the resources around it.
#[cold]
fn check_untyped(resource: &Json, types: &Types, options: &Options, issues: &mut Collector) {
    let Some(name) = resource.resource_type().filter(|name| crate::format::is_type_name(name)) else {
        let message = "expected a resource, with its type in `resourceType`";
        return issues.add(Issue::error(Location::NOWHERE, IssueKind::Type, message), Origin::Reader);
    };
    let Some(Kind::Object(shape)) = types.find(name).map(|variant| types.variants[variant].kind) else {
        let typo = judge_type_name(name, types, &Path::root(name)).filter(Issue::is_error);
        return typo.into_iter().for_each(|issue| issues.add(issue, Origin::Reader));
    };
    let mut data = (shape.table.new)();
    let mut target = Target::Object(ObjMut { data: &mut *data, shape });
    let mut findings = Findings::new(std::mem::replace(issues, Collector::new(Policy::STRICT)), &target);
    // A resource that repeats a key is read on, as it was the first time.
    let options = options.clone().tolerant(true);
    let outcome = json::read(&json::to_string(Node::Raw(resource)), target.reborrow(), &options, &mut findings);
    *issues = findings.issues;
    match outcome {
        Err(_) if issues.is_full() => issues.cut_short(),
        Err(halt) => issues.add(halt, Origin::Reader),
        Ok(()) => {
            let so_far = std::mem::replace(issues, Collector::new(Policy::STRICT));
            *issues = check::check_in(Lent::NOTHING, target.node(), None, Mode::parsed(false), so_far).issues;
        }
    }
}
