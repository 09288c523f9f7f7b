//! Where an extension may be used.

use std::collections::{HashMap, HashSet};

use fhir_rules::Expression;
use fhir_rules::naming::unversioned;

use super::{Site, Walk, later};
use crate::issue::IssueKind;
use crate::table::{ContextKind, Node, Rule, Shape};

const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

/// HL7's own definitions use these outside their stated contexts, so its validator takes them anywhere.
const USED_ANYWHERE: [&str; 4] = [
    "capabilitystatement-expectation",
    "capabilitystatement-prohibited",
    "regex",
    "structuredefinition-normative-version",
];

/// The elements that each context in FHIRPath selects, by the addresses of the expression and of a resource. `None`
/// where it could not be evaluated.
pub(super) type Selections<'a> = HashMap<(usize, usize), Option<HashSet<(usize, &'a str)>>>;

/// The contexts of one extension.
struct Contexts {
    /// One of these must fit.
    places: Vec<Context>,
    /// All of these must hold.
    invariants: Vec<Context>,
}

struct Context {
    kind: ContextKind,
    text: &'static str,
    expression: Option<Expression>,
}

impl Contexts {
    fn of(definition: &'static Shape) -> &'static Self {
        definition.cached(|| {
            let context = |rule: &Rule| {
                let Rule::Context(kind, text) = *rule else { return None };
                let is_fhirpath = matches!(kind, ContextKind::Fhirpath | ContextKind::Invariant);
                Some(Context {
                    kind,
                    text,
                    expression: is_fhirpath.then(|| Expression::parse_context(text).ok()).flatten(),
                })
            };
            let contexts = definition.table.rules.iter().filter_map(context);
            let (invariants, places) = contexts.partition(|context| context.kind == ContextKind::Invariant);
            Self { places, invariants }
        })
    }
}

impl<'a> Walk<'a, '_, '_> {
    pub(super) fn context(
        &mut self,
        site: &Site<'a, '_>,
        holder: &Site<'a, '_>,
        url: &str,
        definition: &'static Shape,
    ) {
        // The values that an element definition states are used elsewhere.
        let is_example = |outer: &Site<'_, '_>| matches!(outer.name, "example" | "fixed" | "pattern");
        if url.strip_prefix(CORE).is_some_and(|id| USED_ANYWHERE.contains(&id)) || site.ancestors().any(is_example) {
            return;
        }
        let Contexts { places, invariants } = Contexts::of(definition);
        let mut undecided = None;
        let mut fits = |place: &'static Context| {
            self.fits(site, holder, place).unwrap_or_else(|| {
                undecided = Some(place);
                false
            })
        };
        if !places.is_empty() && !places.iter().any(&mut fits) {
            return match undecided {
                Some(place) => self.undecided_context(site, place, url),
                None => self.outside_context(site, holder, url, places),
            };
        }
        for invariant @ Context { text, expression, .. } in invariants {
            match expression.as_ref().map(|it| self.checker.holds(it, holder.node, site.node, &holder.scope)) {
                Some(Ok(true)) => {}
                Some(Ok(false)) => {
                    self.fault(site, IssueKind::Context, &format!("{url} is allowed only where `{text}` holds"));
                }
                _ => self.undecided_context(site, invariant, url),
            }
        }
    }

    fn undecided_context(&mut self, site: &Site<'a, '_>, context: &Context, url: &str) {
        self.checker.unavailable(&site.path, format!("the context `{}` could not be decided", context.text), url);
    }

    fn outside_context(&mut self, site: &Site<'a, '_>, holder: &Site<'a, '_>, url: &str, places: &[Context]) {
        const SHOWN: usize = 20;
        let mut names = Vec::from_iter(places.iter().take(SHOWN).map(|place| place.text)).join(", ");
        names.extend((places.len() > SHOWN).then(|| format!(" and {} more", places.len() - SHOWN)));
        let message = format!("{url} is not allowed here; its context is {names}");
        if later::contexts(url).any(|path| is_at(holder, path)) {
            self.warn(site, IssueKind::Context, &format!("{message}, though a later edition allows it here"));
        } else if is_of_another_release(url) {
            // Its context is a path of that release.
            self.warn(site, IssueKind::Context, &message);
        } else {
            self.fault(site, IssueKind::Context, &message);
        }
    }

    /// `None` if that cannot be decided. Outside a resource, what would be around the element is taken to fit.
    fn fits(&mut self, extension: &Site<'a, '_>, holder: &Site<'a, '_>, place: &'static Context) -> Option<bool> {
        if place.kind == ContextKind::Element {
            return Some(is_at(holder, place.text));
        }
        let Some(resource) = holder.scope.resource else { return Some(true) };
        if place.kind == ContextKind::Extension {
            let url = unversioned(place.text.split('#').next().unwrap_or(place.text));
            return Some(std::iter::once(holder).chain(holder.ancestors()).any(|outer| outer.text("url") == Some(url)));
        }
        let expression = place.expression.as_ref()?;
        // One evaluation serves every use in the resource, unless it looks at the extension itself.
        let user = if place.text.contains("%extension") { extension.node } else { resource };
        let select = || self.checker.selection(expression, resource, extension.node, &holder.scope).ok();
        let key = (std::ptr::from_ref(expression).addr(), user.identity());
        let selected = self.selections.entry(key).or_insert_with(select).as_ref()?;
        Some(selected.contains(&(holder.node.identity(), holder.node.type_name())))
    }
}

/// Whether it stands for an element of another release, as `http://hl7.org/fhir/5.0/StructureDefinition/extension-..` does.
fn is_of_another_release(url: &str) -> bool {
    let release =
        url.strip_prefix("http://hl7.org/fhir/").and_then(|it| it.split_once("/StructureDefinition/extension-"));
    release.is_some_and(|(release, _)| release.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.'))
}

/// Whether an element is the one that a context names. Outside a resource, what would be around it is taken to fit.
fn is_at(site: &Site<'_, '_>, context: &str) -> bool {
    // A context may name an element of a profile, or a slice. Only its path is checked.
    let path = context.rsplit('#').next().unwrap_or(context);
    // An element that repeats another, as a nested item does, has the path of that one.
    if site.node.object().is_some_and(|object| object.layout().shape.table.path == path) {
        return true;
    }
    let Some((outer, step)) = path.rsplit_once('.') else { return is_of_type(site, path) };
    let cast = ["ofType(", "as("].into_iter().find_map(|function| step.strip_prefix(function)?.strip_suffix(')'));
    if let Some(type_name) = cast {
        return site.node.is_a(type_name) && is_at(site, outer);
    }
    let Some(parent) = site.parent else { return !site.node.is_resource() };
    let (step, slice) = step.split_once(':').unwrap_or((step, ""));
    let names_its_type = |suffix: &str| suffix.eq_ignore_ascii_case(site.node.type_name());
    let fits = |suffix: &str| match suffix {
        // `value[x]:valueQuantity` is the slice of one type.
        "[x]" => slice.strip_prefix(site.name).filter(|it| !it.is_empty()).is_none_or(names_its_type),
        suffix => suffix.is_empty() || names_its_type(suffix),
    };
    step.strip_prefix(site.name).is_some_and(fits) && is_at(parent, outer)
}

/// It knows R5's abstract types in every release, since HL7's extension pack has one list of contexts for all.
fn is_of_type(site: &Site<'_, '_>, name: &str) -> bool {
    let is_data_type = |node: Node<'_>| match node {
        Node::Object(object) => !object.layout().is_resource && !object.layout().is_backbone,
        _ => true,
    };
    match name {
        "Base" | "Element" | "Any" => true,
        "DataType" => is_data_type(site.node),
        "PrimitiveType" => matches!(site.node, Node::Leaf(_)),
        "BackboneType" => is_data_type(site.node) && (site.node.is_a(name) || site.node.is_a("BackboneElement")),
        "CanonicalResource" | "MetadataResource" if site.is_canonical_resource() => true,
        _ => site.node.is_a(name),
    }
}
