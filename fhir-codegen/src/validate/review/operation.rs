//! An OperationDefinition against the profiles of its input and its output.

use std::collections::BTreeSet;

use fhir_runtime::dynamic::Weight;

use super::{Place, Review, items};
use crate::document::Node;
use crate::model::cardinality;
use crate::structure::{CORE, Element};

impl Review<'_> {
    pub(super) fn operation(&self, operation: &Node) {
        for (name, direction) in [("inputProfile", "in"), ("outputProfile", "out")] {
            let (Some(url), place) = (operation.text(name), [(name, 0)]) else { continue };
            match self.structures.at(url) {
                Err(reason) => self.remark(&place, Weight::Unchecked, reason),
                Ok(found) if found.base().name() != "Parameters" => {
                    self.error(&place, "expected a profile of Parameters")
                }
                Ok(found) => {
                    let parameter = found.profile().and_then(|profile| profile.root.child("parameter"));
                    self.parameters(operation, direction, parameter.map_or(&[], |it| &it.slices), &place);
                }
            }
        }
    }

    fn parameters(&self, operation: &Node, direction: &str, slices: &[Element], of_profile: &Place) {
        let name_of = |slice: &Element| Some(slice.child("name")?.rules.values().next()?.literal.spelled());
        let mut unmatched: Vec<_> = slices.iter().filter_map(|slice| Some((name_of(slice)?, slice))).collect();
        for (parameter, place) in items(operation, &[], "parameter").filter(|(it, _)| it.text("use") == Some(direction))
        {
            match unmatched.iter().position(|(name, _)| Some(&**name) == parameter.text("name")) {
                Some(index) => self.parameter(parameter, unmatched.remove(index).1, &place),
                None => self.remark(&place, Weight::Warning, "the profile has no slice for this parameter"),
            }
        }
        for (name, _) in unmatched {
            self.remark(of_profile, Weight::Warning, format!("the profile has `{name}`, which is no parameter"));
        }
    }

    fn parameter(&self, parameter: &Node, slice: &Element, place: &Place) {
        let number = |name| parameter.text(name).and_then(|text| text.parse::<usize>().ok());
        if (number("min"), number("max")) != (Some(slice.min), slice.max) {
            self.error(place, format!("the profile has the cardinality {}", cardinality(slice.min, slice.max)));
        }
        let allowed_type = [CORE, "operationdefinition-allowed-type"].concat();
        let by_extension = parameter.extensions(&allowed_type).filter_map(|it| it.choice("value")?.1.value.as_deref());
        let mut stated: BTreeSet<_> = by_extension.chain(parameter.texts("allowedType")).collect();
        if stated.is_empty() {
            stated.extend(parameter.text("type"));
        }
        let is_required = |name: &str| slice.child(name).is_some_and(|child| child.min > 0);
        let forms = ["value", "resource", "part"];
        let is_used = |name: &&str| is_required(name) || !forms.iter().any(|other| is_required(other));
        let children = forms[..2].iter().copied().filter(is_used).filter_map(|name| slice.child(name));
        let types: Vec<_> = children.filter(|child| child.max != Some(0)).flat_map(|child| &child.types).collect();
        let of_profile: BTreeSet<_> = types.iter().map(|of_type| &*of_type.code).collect();
        if of_profile != stated {
            let listed = if of_profile.len() > 5 { "more".to_owned() } else { Vec::from_iter(of_profile).join(", ") };
            return self.error(place, format!("the profile allows other types: {listed}"));
        }
        let targets: BTreeSet<_> = types.iter().flat_map(|of_type| &of_type.targets).map(String::as_str).collect();
        if parameter.text("type") != Some("Element") && targets != parameter.texts("targetProfile").collect() {
            self.error(place, "the profile allows other targets");
        }
    }
}
