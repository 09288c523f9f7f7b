//! Adds what a row states to one element.

use super::literal::Literal;
use super::row::Row;
use super::rules::MergedBinding;
use super::statements::{Role, StatedBinding, StatedValue};
use super::{Element, Outcome, Requirement, Rules, Standing, Strength, Structures, TypeRef, Value};
use crate::definition::{Kind, Lookup, unversioned};
use crate::model::cardinality;

/// How a row meets an element.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Manner {
    /// A differential. It may overwrite what a parent says, but not loosen the base type.
    Strict,
    /// A snapshot, of which the tighter part is taken.
    Lenient,
    /// A row about the element that this is a slice of.
    IntoSlice,
    /// A row about a child of the element that an ancestor of this is a slice of.
    BelowSlice,
}

impl Manner {
    pub fn is_strict(self) -> bool {
        self == Self::Strict
    }

    /// Whether the row is about this very element.
    pub fn is_direct(self) -> bool {
        matches!(self, Self::Strict | Self::Lenient)
    }

    pub fn standing(self) -> Standing {
        if self.is_direct() { Standing::Stated } else { Standing::Firm }
    }
}

/// What an element says, to see whether a row has changed that.
struct Said {
    min: usize,
    max: Option<usize>,
    types: Vec<TypeRef>,
    rules: Rules,
    slicing: [bool; 3],
}

impl Said {
    fn by(element: &Element) -> Self {
        let Element { min, max, types, rules, .. } = element;
        Self { min: *min, max: *max, types: types.clone(), rules: rules.clone(), slicing: Self::slicing_of(element) }
    }

    fn slicing_of(element: &Element) -> [bool; 3] {
        let slicing = element.slicing.as_ref().filter(|_| !element.base.is_choice);
        slicing.map(|slicing| [slicing.closed, slicing.ordered, slicing.open_at_end]).unwrap_or_default()
    }

    fn is_still_said_by(&self, element: &Element) -> bool {
        (self.min, self.max, self.slicing) == (element.min, element.max, Self::slicing_of(element))
            && self.types == element.types
            && self.rules.same_as(&element.rules)
    }
}

impl Structures<'_> {
    pub(super) fn merge(&self, element: &mut Element, row: &Row<'_>, manner: Manner) -> Outcome {
        let before = Said::by(element);
        if !row.steps.is_empty() {
            merge_cardinality(element, row, manner)?;
            self.merge_types(element, row, manner)?;
        } else if row.slicing.is_some() || row.stated.types.iter().any(|stated| *stated != TypeRef::plain(&stated.code))
        {
            row.note("property", "a slicing or a type's profile on the root element has no check");
        }
        if manner != Manner::IntoSlice {
            merge_slicing(element, row);
            element.must_support |= row.must_support;
        }
        // A derived extension has a URL of its own.
        if element.base.path == "Extension.url" && manner.is_direct() && !row.stated.values.is_empty() {
            element.rules.remove(|requirement| matches!(requirement, Requirement::Value(_)));
        }
        let of_base = self.rules_of_base(element);
        match self.add_rules(&mut element.rules, &of_base, row, &element.types, manner.standing()) {
            Err(cause) if !manner.is_direct() => element.conflict = Some(cause),
            added => added?,
        }
        if manner.is_direct() {
            row.note_other_form(&element.base);
            element.doc = row.doc.clone().or(element.doc.take());
            element.is_modifier |= row.is_modifier;
            // HL7's tools point an element that reuses another at a slice of that one, in snapshots only.
            let is_other = |target: &&str| target.contains(':') || element.base.content_reference.is_none();
            if let Some(target) = row.content_reference.filter(is_other) {
                row.note("contentReference", format!("its items are not held to the rules of `{target}`"));
            }
        }
        let value = element.rules.iter().find_map(|requirement| match requirement {
            Requirement::Value(value) | Requirement::Extensions(value) => Some(value),
            _ => None,
        });
        if let Some(value) = value.filter(|_| element.types.len() > 1) {
            element.types.retain(|allowed| allowed.code == value.type_code);
        }
        self.graft(element, row);
        self.limit_to_extension(element, row, manner, &before.types);
        element.changed |= !before.is_still_said_by(element);
        Ok(())
    }

    /// The rows on a primitive's `value` are about the primitive.
    pub(super) fn merge_primitive_value(&self, element: &mut Element, row: &Row<'_>, manner: Manner) -> Outcome {
        let before = element.rules.clone();
        self.add_rules(&mut element.rules, &Rules::default(), row, &element.types, manner.standing())?;
        if row.min == Some(1) && element.types.iter().all(|allowed| allowed.code != "xhtml") {
            element.rules.add(Requirement::MustHaveValue, manner.standing());
        }
        if row.max == Some(Some(0)) {
            element.rules.add(Requirement::NoValue, manner.standing());
        }
        element.must_support |= row.must_support;
        element.changed |= !before.same_as(&element.rules);
        Ok(())
    }

    /// What the base element and its types say, which a snapshot repeats.
    fn rules_of_base(&self, element: &Element) -> Rules {
        let mut rules = element.base.rules.clone();
        if let [only] = &element.types[..]
            && let Some(content) = self.content_of(&element.base, &only.code)
        {
            let invariants = content.rules.invariants().cloned().map(Requirement::Invariant);
            invariants.for_each(|invariant| rules.add(invariant, Standing::Firm));
        }
        rules
    }

    /// Adds a row's rules, but not those that the base type has.
    pub(super) fn add_rules(
        &self,
        rules: &mut Rules,
        of_base: &Rules,
        row: &Row<'_>,
        types: &[TypeRef],
        standing: Standing,
    ) -> Outcome {
        let mut stated = row.stated.requirements.clone();
        stated.extend(
            row.stated.binding.iter().filter_map(|binding| self.rebind(rules, of_base, binding, row, standing)),
        );
        for value in &row.stated.values {
            stated.extend(self.value_requirements(value, types, row)?);
        }
        stated.into_iter().filter(|new| !of_base.implies(new)).for_each(|new| rules.add(new, standing));
        rules.remove(|known| {
            matches!(known, Requirement::Invariant(known) if known.is_warning && row.stated.suppressed.contains(&&*known.key))
        });
        Ok(())
    }

    fn value_requirements(
        &self,
        stated: &StatedValue<'_>,
        types: &[TypeRef],
        row: &Row<'_>,
    ) -> Result<Vec<Requirement>, String> {
        let value = match stated.role {
            Role::Fixed | Role::Pattern => self.read_value(stated, types, stated.role == Role::Fixed)?,
            Role::Min | Role::Max => self.read_value(stated, &[TypeRef::of_suffix(stated.suffix)], true)?,
        };
        if let Some(extensions) = self.read_extensions(stated, &value)? {
            // A fixed primitive allows no extension, so here its text is a pattern and its extensions are fixed.
            let text = match value.literal {
                Literal::Null => value.exact.then_some(Requirement::NoValue),
                _ => Some(Requirement::Value(Value { exact: false, ..value })),
            };
            return Ok(text.into_iter().chain([Requirement::Extensions(extensions)]).collect());
        }
        if value.literal == Literal::Null {
            row.note("property", "a fixed value, pattern or limit that is computed or not given has no check");
            return Ok(Vec::new());
        }
        // Every integer has these limits, which a snapshot repeats.
        let is_of_every_integer = matches!(&*value.literal.spelled(), "2147483647" | "-2147483648")
            && types.iter().all(|allowed| self.is_a(&allowed.code, "integer"));
        Ok(match stated.role {
            Role::Fixed | Role::Pattern => vec![Requirement::Value(value)],
            _ if is_of_every_integer => Vec::new(),
            Role::Min => vec![Requirement::MinValue(value)],
            Role::Max => vec![Requirement::MaxValue(value)],
        })
    }

    /// Merges a binding field by field, and gives the rule that comes of it.
    fn rebind(
        &self,
        rules: &mut Rules,
        of_base: &Rules,
        stated: &StatedBinding,
        row: &Row<'_>,
        standing: Standing,
    ) -> Option<Requirement> {
        let of_base = of_base.merged_binding();
        let binding = match row.merged_binding.borrow().clone().filter(|_| standing == Standing::Firm) {
            Some(of_sliced_element) => of_sliced_element,
            None => {
                let earlier = rules.merged_binding().or(of_base).cloned().unwrap_or_default();
                let value_set = stated.value_set.clone().or(earlier.value_set);
                MergedBinding { strength: stated.strength.unwrap_or(earlier.strength), value_set }
            }
        };
        row.merged_binding.replace(Some(binding.clone()));
        if of_base.is_some_and(|known| self.is_same_binding(known, &binding)) {
            // A snapshot's slice may repeat the base's binding where its element has a narrower one.
            if !rules.has_firm_binding() {
                rules.rebind(None, standing);
            }
            return None;
        }
        let binding =
            rules.merged_binding().filter(|known| self.is_same_binding(known, &binding)).unwrap_or(&binding).clone();
        rules.rebind(Some(binding.clone()), standing);
        (binding.strength == Some(Strength::Required)).then(|| match binding.value_set {
            Some(url) => Requirement::Binding(url),
            None => Requirement::Unchecked { kind: "binding", reason: "the binding names no value set".to_owned() },
        })
    }

    /// A value set that is named again without its version is the same one.
    fn is_same_binding(&self, known: &MergedBinding, new: &MergedBinding) -> bool {
        let find = |url| self.library.find(Kind::ValueSet, url).map(|found| std::rc::Rc::as_ptr(&found));
        known.strength == new.strength
            && match (&known.value_set, &new.value_set) {
                (Some(known), Some(new)) if known != new && unversioned(known) == unversioned(new) => {
                    !new.contains('|') || find(known) == find(new)
                }
                (known, new) => known == new,
            }
    }
}

fn merge_slicing(element: &mut Element, row: &Row<'_>) {
    let Some(stated) = &row.slicing else { return };
    let slicing = element.slicing.get_or_insert_default();
    for discriminator in &stated.discriminators {
        if !slicing.discriminators.contains(discriminator) {
            slicing.discriminators.push(discriminator.clone());
        }
    }
    (slicing.closed, slicing.ordered) = (slicing.closed || stated.closed, slicing.ordered || stated.ordered);
    slicing.open_at_end = !slicing.closed && (slicing.open_at_end || stated.open_at_end);
}

pub(super) fn lower_of(a: Option<usize>, b: Option<usize>) -> Option<usize> {
    a.into_iter().chain(b).min()
}

/// Bounds that leave no number of items are dealt with once all rows are applied, unless one row states both.
fn merge_cardinality(element: &mut Element, row: &Row<'_>, manner: Manner) -> Outcome {
    let (min, max) = (row.min.unwrap_or(element.min), row.max.unwrap_or(element.max));
    if row.min.zip(row.max.flatten()).is_some_and(|(min, max)| min > max) && manner.is_strict() && !row.is_in_slice() {
        return Err(format!("no number of items fits {}", cardinality(min, max)));
    }
    let base = &element.base;
    // In a slice HL7's validator passes over such a mistake.
    let loosens_base = lower_of(max, base.max) != max || (min < base.min && element.slice_name.is_none());
    if loosens_base && manner.is_strict() && !row.is_in_slice() {
        let parent = cardinality(element.min, element.max);
        return Err(format!("the cardinality {} is looser than the parent's {parent}", cardinality(min, max)));
    }
    let firm = &mut element.firm;
    if !manner.is_direct() {
        firm.min = firm.min.max(row.min.filter(|_| manner == Manner::BelowSlice).unwrap_or(0));
        firm.max = lower_of(firm.max, row.max.flatten());
    }
    (element.min, element.max) = match manner {
        Manner::Strict => (min.max(firm.min), lower_of(max, firm.max)),
        Manner::Lenient if element.slice_name.is_some() && element.max == Some(0) && min > 0 => (min, max),
        Manner::Lenient => (element.min.max(min), lower_of(element.max, max)),
        Manner::IntoSlice | Manner::BelowSlice => (element.min.max(firm.min), lower_of(element.max, firm.max)),
    };
    Ok(())
}
