//! Gives an element of a profile its children, from its type or from that type's profile.

use std::rc::Rc;

use super::base::descend;
use super::{BaseElement, Element, Literal, Requirement, Standing, Structure, Structures, Unfolded, Value};
use crate::definition::unversioned;

impl Structures<'_> {
    /// The base element whose children are those of `base` when it has the type `code`.
    pub fn content_of(&self, base: &Rc<BaseElement>, code: &str) -> Option<Rc<BaseElement>> {
        match &base.content_reference {
            Some(path) => descend(&self.of(&base.owner).ok()?.base().root, path).cloned(),
            None if !base.children.is_empty() && !super::is_primitive(code) => Some(base.clone()),
            None => Some(self.of_type(if super::is_primitive(code) { "Element" } else { code })?.root.clone()),
        }
    }

    pub fn unfold(&self, element: &mut Element) {
        let code = match &element.types[..] {
            [only] => only.code.clone(),
            [first, ..] if self.is_a(&first.code, "Resource") => "Resource".to_owned(),
            _ => "Element".to_owned(),
        };
        let stated = element.sole_profile().map(str::to_owned);
        // A profile that has no tree yet gives no children, so lowering must hold the element against it.
        let profile = stated.clone().filter(|url| !self.is_unfinished(url));
        let wanted = Some(Unfolded { code: code.clone(), profile: profile.clone() });
        let is_of_type = element.unfolded_as.as_ref().is_some_and(|unfolded| unfolded.code == code);
        let is_changed_below = element.has_changed_children();
        if element.unfolded_as == wanted || (is_of_type && is_changed_below) {
            return;
        }
        let from_profile = match profile.as_deref().filter(|_| !is_changed_below).map(|url| self.at(url)) {
            Some(Ok(Structure::Profile(profile))) => {
                Some(profile.root.children.clone()).filter(|children| !children.is_empty())
            }
            _ => None,
        };
        let earlier = std::mem::take(&mut element.children);
        element.unfolded_as =
            if is_changed_below { Some(Unfolded { code: code.clone(), profile: None }) } else { wanted };
        if let Some(children) = from_profile {
            element.children = children;
            for child in &mut element.children {
                child.make_firm();
                child.for_each(&mut |below| below.changed = false);
            }
            return element.keep_must_support(&earlier);
        }
        let kept_or_new = |base: &Rc<BaseElement>| {
            let kept = earlier.iter().find(|child| is_changed_below && child.name() == base.name);
            kept.cloned().unwrap_or_else(|| Element::over(base))
        };
        element.children = self
            .content_of(&element.base, &code)
            .iter()
            .flat_map(|content| &content.children)
            .map(kept_or_new)
            .collect();
        element.keep_must_support(&earlier);
        if let Some(url) = stated.filter(|_| code == "Extension") {
            element.identify_extension(self, &url);
        }
    }
}

impl Structures<'_> {
    /// The `concept` or the `reference` of a `CodeableReference`, with the binding or targets that the whole states.
    pub fn half_of(&self, whole: &Element, name: &str) -> Option<Element> {
        let [of_type] = &whole.types[..] else { return None };
        if of_type.code != "CodeableReference" || !matches!(name, "concept" | "reference") {
            return None;
        }
        let mut unfolded = whole.without_slices();
        self.unfold(&mut unfolded);
        let mut half = unfolded.children.into_iter().find(|child| child.name() == name)?;
        if name == "concept" {
            half.rules.inherit_required_binding(&whole.rules);
        } else if half.types[0].targets == half.base.types[0].targets {
            half.types[0].targets.clone_from(&of_type.targets);
        }
        Some(half)
    }
}

impl Element {
    /// A narrower type gives new children, of which a parent profile still asks support.
    fn keep_must_support(&mut self, earlier: &[Element]) {
        for before in earlier {
            if let Some(child) = self.child_mut(before.name()) {
                child.must_support |= before.must_support;
                child.keep_must_support(&before.children);
            }
        }
    }

    /// An extension's `url` is that of its definition, also where the definition does not say so.
    pub(super) fn identify_extension(&mut self, structures: &Structures<'_>, url: &str) {
        if self.children.is_empty() {
            structures.unfold(self);
        }
        if let Some(child) = self.child_mut("url").filter(|child| !child.rules.has_value()) {
            let literal = Literal::Text(unversioned(url).to_owned());
            child
                .rules
                .add(Requirement::Value(Value { type_code: "uri".into(), literal, exact: true }), Standing::Stated);
        }
    }

    /// The element with this id, such as `Composition.section:plan`.
    pub fn find(&self, id: &str) -> Option<&Element> {
        id.split('.').skip(1).try_fold(self, |element, segment| {
            let (name, slice) = segment.split_once(':').map_or((segment, None), |(name, slice)| (name, Some(slice)));
            let child = element.child(name.trim_end_matches("[x]"))?;
            slice.map_or(Some(child), |slice| {
                child.slices.iter().find(|known| known.slice_name.as_deref() == Some(slice))
            })
        })
    }
}
