//! Reports what a profile's parents demand and the profile does not.
//!
//! A child may only narrow its parent. HL7's tools still let it overwrite what the parent says, and their validator
//! then follows the child, as it follows a snapshot that lacks a rule. So do the types, and the report says so.

use std::collections::HashSet;

use super::discriminate::Deciding;
use super::{Lowering, Unit};
use crate::model::cardinality;
use crate::structure::{Constraint, Element, Profile, Requirement, Rules, TypeRef};

/// The rules of one tree that another lacks.
#[derive(Default)]
struct Losses {
    found: Vec<Loss>,
}

#[derive(PartialEq)]
struct Loss {
    element: String,
    /// The element that the rule would judge. A rule that an item be there is about the holder.
    judged: String,
    rule: String,
    /// What is said of the rule.
    fate: &'static str,
    is_cardinality: bool,
}

/// A rule of one profile that another does not hold.
#[cfg(feature = "validate")]
pub(crate) struct Shortfall {
    pub element: String,
    pub rule: String,
    pub is_cardinality: bool,
    /// False if what stands in its place may be as strict.
    pub is_certain: bool,
}

/// What `wide` demands and `narrow` does not. Empty unless both are profiles that can be generated.
#[cfg(feature = "validate")]
pub(crate) fn shortfalls(
    library: &crate::load::Library,
    narrow: &std::rc::Rc<crate::definition::Definition>,
    wide: &std::rc::Rc<crate::definition::Definition>,
) -> Vec<Shortfall> {
    let renames = crate::renames::Renames::default();
    let lowering = Lowering::new(library, &renames, super::Shipped::default(), false);
    let profile = |definition| lowering.structures.of(definition).ok()?.profile().cloned();
    let mut losses = Losses::default();
    if let Some((narrow, wide)) = profile(narrow).zip(profile(wide)) {
        lowering.compare_items(&wide.root, &narrow.root, narrow.base.name(), &mut losses);
    }
    let shortfall = |Loss { element, rule, fate, is_cardinality, .. }| Shortfall {
        element,
        rule,
        is_cardinality,
        is_certain: fate == LOST,
    };
    losses.found.into_iter().map(shortfall).collect()
}

const LOST: &str = "is not held by this profile, which HL7's validator follows";

const REPLACED: &str = "is replaced by another expression, which is checked in its place";

const ESCAPED: &str = "does not bind the items that this profile takes out of it, and HL7's validator follows that";

impl Losses {
    fn add(&mut self, element: &str, rule: impl ToString, fate: &'static str) {
        self.add_about(element, element, rule, fate);
    }

    fn add_about(&mut self, judged: &str, element: &str, rule: impl ToString, fate: &'static str) {
        let (element, judged) = (element.to_owned(), judged.to_owned());
        self.push(Loss { element, judged, rule: rule.to_string(), fate, is_cardinality: false });
    }

    fn push(&mut self, loss: Loss) {
        if !self.found.contains(&loss) {
            self.found.push(loss);
        }
    }
}

impl Lowering<'_> {
    pub(super) fn report_loosening(&self, unit: &mut Unit, profile: &Profile) {
        let by_differential = self.structures.by_differential(profile);
        let of_parents = profile.ancestors().map(|parent| (&*parent.definition.url, &parent.root));
        let mut losses = Losses::default();
        for (source, earlier) in of_parents.chain(by_differential.iter().map(|root| ("the differential", root))) {
            let known = losses.found.len();
            self.compare_items(earlier, &profile.root, profile.base.name(), &mut losses);
            for Loss { element, judged, rule, fate, .. } in &losses.found[known..] {
                match *fate {
                    REPLACED => unit.notes.push(format!("{element}: {rule} in {source} {fate}")),
                    _ => {
                        unit.partly_enforced(element, "loosened", format!("{rule} in {source} {fate}"));
                        unit.warn_at(judged, "loosened", &format!("{rule} in {source}"));
                    }
                }
            }
        }
    }

    fn compare(&self, earlier: &Element, later: &Element, id: &str, losses: &mut Losses) {
        let least = |element: &Element| element.min.max(element.slices.iter().map(|slice| slice.min).sum());
        let most = |element: &Element| element.max.unwrap_or(usize::MAX);
        if least(later) < earlier.min || most(later) > most(earlier) {
            let judged = if least(later) < earlier.min { holder_of(id) } else { id };
            let rule = format!("the cardinality {}", cardinality(earlier.min, earlier.max));
            losses.push(Loss {
                element: id.to_owned(),
                judged: judged.to_owned(),
                rule,
                fate: LOST,
                is_cardinality: true,
            });
        }
        if later.max == Some(0) || earlier.max == Some(0) {
            return;
        }
        for of_type in &later.types {
            let Some(wide) = earlier.types.iter().find(|wide| self.structures.is_a(&of_type.code, &wide.code)) else {
                losses.add(id, format_args!("the exclusion of {}", of_type.code), LOST);
                continue;
            };
            self.compare_types(wide, of_type, later, id, losses);
            if earlier.is_sliced_by_type() && !(earlier.slices.is_empty() && later.slices.is_empty()) {
                let (earlier, later) = (earlier.as_type(wide), later.as_type(of_type));
                self.compare_types(&earlier.types[0], &later.types[0], &later, id, losses);
                self.compare_items(&earlier, &later, id, losses);
            }
        }
        if !earlier.is_sliced_by_type() {
            self.compare_items(earlier, later, id, losses);
            self.compare_slices(earlier, later, id, losses);
        } else if earlier.slices.is_empty() && later.slices.is_empty() {
            self.compare_items(earlier, later, id, losses);
        }
    }

    fn compare_types(&self, wide: &TypeRef, narrow: &TypeRef, later: &Element, id: &str, losses: &mut Losses) {
        if wide == narrow
            || later.slices.iter().any(|slice| slice.is_sliced_by_type() && slice.types[0].code == narrow.code)
        {
            return;
        }
        let is_within = |mode: &String| {
            wide.aggregation.iter().any(|allowed| allowed == mode || (allowed == "referenced" && mode == "bundled"))
        };
        if !wide.aggregation.is_empty() && (narrow.aggregation.is_empty() || !narrow.aggregation.iter().all(is_within))
        {
            losses.add(id, format_args!("the aggregation {}", wide.aggregation.join(" or ")), LOST);
        }
        if let Some(rule) = wide.versioning.as_ref().filter(|_| wide.versioning != narrow.versioning) {
            losses.add(id, format_args!("the versioning {rule}"), LOST);
        }
        let beyond = self.structures.beyond(wide, narrow, &later.base.types);
        if beyond != TypeRef::plain(&narrow.code) && !later.rules.implies(&Requirement::Type(beyond.clone())) {
            losses.add(id, Requirement::Type(beyond), LOST);
        }
    }

    fn compare_items(&self, earlier: &Element, later: &Element, id: &str, losses: &mut Losses) {
        for requirement in earlier.rules.iter().filter(|requirement| !later.rules.implies(requirement)) {
            let fate = match requirement {
                Requirement::Binding(url) | Requirement::MaxValueSet(url) => self.fate_of_binding(url, &later.rules),
                Requirement::Invariant(invariant) if invariant.is_warning => None,
                Requirement::Invariant(invariant) if is_replaced(invariant, &later.rules) => Some(REPLACED),
                Requirement::Unchecked { .. } => None,
                // A derived extension has a URL of its own.
                Requirement::Value(_) if later.base.path == "Extension.url" => None,
                _ => Some(LOST).filter(|_| !self.is_in_type_profile(requirement, later)),
            };
            fate.into_iter().for_each(|fate| losses.add(id, requirement, fate));
        }
        // Children that only repeat a type's profile stand or fall with that.
        if !earlier.has_changed_children() {
            return;
        }
        let mut unfolded = None;
        if later.children.is_empty() {
            self.structures.unfold(unfolded.insert(later.clone()));
        }
        for child in earlier.children.iter().filter(|child| child.is_constrained()) {
            if let Some(same) = unfolded.as_ref().unwrap_or(later).child(child.name()) {
                self.compare(child, same, &child.base.id_below(id), losses);
            }
        }
    }

    fn is_in_type_profile(&self, requirement: &Requirement, element: &Element) -> bool {
        let structure = element.sole_profile().and_then(|url| self.structures.at(url).ok());
        structure.as_ref().and_then(|found| found.profile()).is_some_and(|it| it.root.rules.implies(requirement))
    }

    /// `None` if a later binding is within the earlier one, or is in the report as not checked.
    fn fate_of_binding(&self, earlier: &str, later: &Rules) -> Option<&'static str> {
        let value_sets = later.iter().filter_map(|requirement| match requirement {
            Requirement::Binding(url) | Requirement::MaxValueSet(url) => Some(url),
            _ => None,
        });
        let mut fate = LOST;
        for url in value_sets {
            let narrow = self.terminology.expand_for_rule(url).ok().filter(|_| url != earlier)?;
            match self.terminology.expand_for_rule(earlier) {
                Ok(wide) => {
                    let wide: HashSet<_> = wide.codes().collect();
                    narrow.codes().any(|code| !wide.contains(&code)).then_some(())?
                }
                Err(_) => fate = "is not available, so the binding that takes its place may have other codes",
            }
        }
        Some(fate)
    }

    fn compare_slices(&self, earlier: &Element, later: &Element, id: &str, losses: &mut Losses) {
        let (wide, narrow) = (earlier.slicing.clone().unwrap_or_default(), later.slicing.clone().unwrap_or_default());
        let namesake =
            |slice: &Element, of: &'_ Element| of.slices.iter().position(|it| it.slice_name == slice.slice_name);
        let is_added = |slice: &Element| slice.max != Some(0) && namesake(slice, earlier).is_none();
        if wide.closed && !earlier.slices.is_empty() && (!narrow.closed || later.slices.iter().any(is_added)) {
            losses.add(id, "the closed slicing", LOST);
        }
        let adds_slices = later.slices.iter().any(is_added);
        // The items of a new slice were among the others, which had to come last.
        let keeps_end = (narrow.open_at_end || narrow.closed) && (narrow.ordered || !adds_slices);
        if (wide.ordered && !narrow.ordered) || (wide.open_at_end && !keeps_end) {
            losses.add(id, "the order of the slices", LOST);
        }
        for slice in &earlier.slices {
            let id = slice.id_as_slice_of(earlier.unsliced_id(id));
            match namesake(slice, later).map(|index| &later.slices[index]) {
                Some(same) => {
                    self.compare(slice, same, &id, losses);
                    let before = self.deciding_values(slice, &wide.discriminators);
                    let is_narrowed =
                        before != Deciding::default() && before != self.deciding_values(same, &narrow.discriminators);
                    let has_rules =
                        slice.max != earlier.max || slice.has_changed_children() || !slice.slices.is_empty();
                    if (is_narrowed && has_rules && !narrow.closed) || (adds_slices && id.ends_with("@default")) {
                        losses.add_about(slice.unsliced_id(&id), &id, "the slice", ESCAPED);
                    }
                }
                None if narrow.closed && slice.min == 0 => {}
                None if slice.min > 0 => losses.add_about(holder_of(&id), &id, "the slice", LOST),
                None => losses.add(&id, "the slice", LOST),
            }
        }
    }
}

/// Whether another invariant of severity `error` has the same key. Snapshots correct their parents' in this way.
fn is_replaced(earlier: &Constraint, later: &Rules) -> bool {
    later.invariants().any(|it| it.key == earlier.key && !it.is_warning && it.expression.is_some())
}

fn holder_of(id: &str) -> &str {
    id.rsplit_once('.').map_or(id, |(holder, _)| holder)
}
