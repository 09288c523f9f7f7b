//! Warnings of the rules that a definition has and its table does not, where the data has something for them to judge.

use super::Level;
use crate::check::Checker;
use crate::issue::{Issue, Path};
use crate::table::Node;

impl<'a> Checker<'a, '_> {
    /// `texts` are those of [`Rule::Unchecked`](crate::table::Rule::Unchecked).
    #[inline]
    pub(in crate::check) fn unchecked_rule(&mut self, texts: &[&str], node: Node<'a>, path: &Path<'_>) {
        match texts {
            _ if self.mode.thorough != Level::Error => {}
            [] => {}
            [reason] => self.unchecked_at("", reason, node, path),
            [reason, paths @ ..] => paths.iter().for_each(|steps| self.unchecked_at(steps, reason, node, path)),
        }
    }

    /// Each step is the name of an element, or the key of one type of a choice, such as `valueQuantity`.
    #[cold]
    fn unchecked_at(&mut self, steps: &str, reason: &str, node: Node<'a>, path: &Path<'_>) {
        if steps.is_empty() || (steps == "value" && matches!(node, Node::Leaf(_))) {
            return self.report(Issue::unchecked(path.location(), format!("this rule is not checked: {reason}")));
        }
        let (step, later) = steps.split_once('.').unwrap_or((steps, ""));
        let Some(holder) = node.object() else { return };
        let layout = holder.layout();
        let by_key = || layout.key(step).map(|key| (key.element, Some(key.variant)));
        let Some((index, variant)) = layout.index_of(step).map(|index| (index, None)).or_else(by_key) else { return };
        let element = &layout.elements[index];
        for (position, item) in holder.items(index).enumerate() {
            if variant.is_none_or(|variant| element.types.variants[variant].type_name == item.type_name()) {
                self.unchecked_at(later, reason, item, &path.item(element, position, || item.type_name()));
            }
        }
    }
}
