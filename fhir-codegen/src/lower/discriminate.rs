//! Turns a slicing's discriminators into the tests that an item must pass to belong to one slice.

use fhir_rules::discriminator::{self, Step};

use super::gap::Gap;
use super::{Lowering, Unit};
use crate::definition::unversioned;
use crate::model::Test;
use crate::structure::{Discriminator, Element, Literal, Structure, TypeRef, is_primitive};

/// What a slice says at the end of a path, or on the way there.
#[derive(Default)]
struct Found {
    /// The elements at the end.
    ends: Vec<Element>,
    /// Parts of fixed values and patterns that were met on the way.
    values: Vec<Literal>,
    /// Why the path could not be followed.
    gaps: Vec<Gap>,
}

/// The element or slice that is sliced, with all of its slices, and how they are told apart.
pub(super) struct Siblings<'e> {
    pub element: &'e Element,
    pub discriminators: &'e [Discriminator],
}

/// The tests that a slice's discriminators give, and why others could not be made.
#[derive(Default)]
pub(super) struct Tests {
    pub tests: Vec<Test>,
    pub gaps: Vec<Gap>,
}

impl Tests {
    pub fn is_empty(&self) -> bool {
        self.tests.is_empty() && self.gaps.is_empty()
    }

    fn add(&mut self, tests: impl IntoIterator<Item = Test>) {
        for test in tests {
            if !self.tests.contains(&test) {
                self.tests.push(test);
            }
        }
    }
}

/// What an element states for one discriminator of values.
struct Stated {
    tests: Vec<Test>,
    /// It has a value of its own at the discriminator's very path, and not only below it.
    is_at_path: bool,
    value_set: Option<String>,
    /// Why the path could not be followed.
    gap: Option<Gap>,
}

/// What an item must have to be of a slice.
#[derive(Default, PartialEq)]
pub(super) struct Deciding {
    tests: Vec<Test>,
    value_sets: Vec<String>,
}

/// Profiles can name each other in a circle.
const MOST_PROFILES: usize = 8;

impl Lowering<'_> {
    pub(super) fn tests(
        &mut self,
        unit: &mut Unit,
        slice: &mut Element,
        siblings: &Siblings<'_>,
        id: &str,
    ) -> Vec<Test> {
        if siblings.discriminators.is_empty() {
            return vec![Test::Conforms];
        }
        let mut found = self.stated_tests(unit, slice, siblings);
        if found.is_empty() {
            found = self.tests_in_optional_slices(unit, slice, siblings, id);
        }
        let Tests { mut tests, gaps } = found;
        let unstated = || tests.is_empty().then(|| "the slice states nothing for its discriminators".into());
        if let Some(gap) = gaps.into_iter().next().or_else(unstated) {
            unit.partly_enforced(id, "slice", gap.after("its items cannot be told from others"));
            tests.push(Test::Unknown);
        } else if tests.iter().any(crate::model::resolves) {
            let reason = "checked only where the target of a reference is contained or in the same Bundle";
            unit.partly_enforced(id, "slice", Gap::of_target(reason));
        }
        tests
    }

    pub(super) fn stated_tests(&mut self, unit: &Unit, slice: &mut Element, siblings: &Siblings<'_>) -> Tests {
        let (mut found, mut last_resort) = (Tests::default(), Vec::new());
        for Discriminator { kind, path } in siblings.discriminators {
            let steps = match discriminator::parse(path) {
                Ok(steps) => self.spell_out_choices(steps),
                Err(reason) => {
                    found.gaps.push(reason.into());
                    continue;
                }
            };
            match kind.as_str() {
                "position" => found.add([Test::Position]),
                "exists" => found.add(self.exists_test(slice, &steps)),
                "type" | "profile" => match self.type_test(slice, &steps, kind == "profile") {
                    Ok(test) if kind == "profile" && self.is_left_unsaid(slice, &steps) => last_resort.extend(test),
                    Ok(test) => found.add(test),
                    Err(gap) => found.gaps.push(gap),
                },
                _ => {
                    let tests = self.value_tests(unit, slice, siblings.element, &steps, &mut found.gaps);
                    found.add(tests);
                    require(slice, &steps);
                }
            }
        }
        if found.is_empty() {
            found.add(last_resort);
        }
        found
    }

    /// Whether a path leads to an optional element that has the types of its base. A test on those would demand it.
    fn is_left_unsaid(&self, slice: &Element, steps: &[Step<'_>]) -> bool {
        let to_element = steps.strip_suffix(&[Step::Resolve]).unwrap_or(steps);
        let is_unsaid = |end: &Element| end.min == 0 && end.max != Some(0) && end.types == end.base.types;
        !to_element.is_empty() && self.follow(slice, to_element).ends.iter().all(is_unsaid)
    }

    /// The values and value sets that a slice states for discriminators, to see whether a child has changed them.
    pub(super) fn deciding_values(&self, slice: &Element, discriminators: &[Discriminator]) -> Deciding {
        let mut deciding = Deciding::default();
        let by_value = discriminators.iter().filter(|it| matches!(&*it.kind, "value" | "pattern"));
        for steps in by_value.filter_map(|it| discriminator::parse(&it.path).ok()) {
            let Stated { tests, is_at_path, value_set, .. } = self.stated(slice, &self.spell_out_choices(steps), &[]);
            deciding.tests.extend(tests);
            deciding.value_sets.extend(value_set.filter(|_| !is_at_path).map(|url| unversioned(&url).to_owned()));
        }
        deciding
    }

    /// Older paths say `valueString` for `value.ofType(string)`.
    fn spell_out_choices<'p>(&self, steps: Vec<Step<'p>>) -> Vec<Step<'p>> {
        let spell = |step| {
            let suffix = if let Step::Child(name) = step {
                name.strip_prefix("value").filter(|suffix| !suffix.is_empty())
            } else {
                None
            };
            let primitive = |suffix| fhir_rules::lexical::Kind::from_name(&TypeRef::of_suffix(suffix).code);
            match suffix.map(|suffix| (suffix, primitive(suffix))) {
                Some((_, Some(kind))) => vec![Step::Child("value"), Step::OfType(kind.name())],
                Some((suffix, None)) if self.structures.open_types().iter().any(|of_type| of_type.code == suffix) => {
                    vec![Step::Child("value"), Step::OfType(suffix)]
                }
                _ => vec![step],
            }
        };
        steps.into_iter().flat_map(spell).collect()
    }

    fn follow(&self, slice: &Element, steps: &[Step<'_>]) -> Found {
        let mut found = Found::default();
        self.visit(slice, steps, MOST_PROFILES, &mut found);
        found
    }

    fn visit(&self, element: &Element, steps: &[Step<'_>], profiles_left: usize, found: &mut Found) {
        let Some((step, later)) = steps.split_first() else {
            return found.ends.push(element.without_slices());
        };
        found.values.extend(deciding(element, steps));
        let through = |urls: &[String], steps: &[Step<'_>], found: &mut Found| match urls {
            [url] if profiles_left > 0 => match self.structure_at(url) {
                Ok(Structure::Profile(profile)) => self.visit(&profile.root, steps, profiles_left - 1, found),
                Ok(Structure::Base(_)) => {}
                Err(gap) => found.gaps.push(gap),
            },
            [_, _, ..] => found.gaps.push("the path leads through a choice of profiles".into()),
            _ => {}
        };
        if let Step::Child(name) = *step
            && let Some(half) = self.structures.half_of(element, name)
        {
            return self.visit(&half, later, profiles_left, found);
        }
        match *step {
            Step::Child("url") if element.is_extension() && element.sole_profile().is_some() => {
                found.values.extend(extension_url(self, element).map(Literal::Text));
            }
            Step::Child(_) | Step::Extension(_)
                if element.children.is_empty()
                    || !element.has_changed_children() && element.sole_profile().is_some() =>
            {
                element.types.iter().for_each(|of_type| through(&of_type.profiles, steps, found));
                element
                    .slices
                    .iter()
                    .filter(|_| element.is_sliced_by_type())
                    .for_each(|slice| self.visit(slice, steps, profiles_left, found));
            }
            Step::Child(name) => {
                let Some(child) = element.child(name) else { return };
                self.visit(child, later, profiles_left, found);
                let deciding = child.slices.iter().filter(|slice| slice.min > 0 && !child.is_sliced_by_type());
                deciding.for_each(|slice| self.visit(slice, later, profiles_left, found));
                if !element.is_unfolded_from_its_profile() {
                    element.types.iter().for_each(|of_type| through(&of_type.profiles, steps, found));
                }
            }
            Step::Extension(url) => {
                let mut slices: Vec<&Element> =
                    element.child("extension").into_iter().flat_map(|child| &child.slices).collect();
                slices.extend(slices.clone().into_iter().flat_map(|slice| &slice.slices).filter(|slice| slice.min > 0));
                let named = slices.into_iter().filter(|slice| extension_url(self, slice).as_deref() == Some(url));
                named.for_each(|slice| self.visit(slice, later, profiles_left, found));
                if !element.is_unfolded_from_its_profile() {
                    element.types.iter().for_each(|of_type| through(&of_type.profiles, steps, found));
                }
            }
            Step::OfType(code) => {
                let of_type = element.types.iter().filter(|allowed| allowed.code == code);
                of_type.for_each(|allowed| self.visit(&element.as_type(allowed), later, profiles_left, found));
            }
            Step::Resolve => {
                let half = self.structures.half_of(element, "reference");
                let types = &half.as_ref().unwrap_or(element).types;
                types.iter().for_each(|of_type| through(&of_type.targets, later, found));
            }
        }
    }

    /// A slice's binding tells its items, unless it has a value at the path that sets it apart from the other slices.
    fn value_tests(
        &mut self,
        unit: &Unit,
        slice: &Element,
        sliced: &Element,
        steps: &[Step<'_>],
        gaps: &mut Vec<Gap>,
    ) -> Vec<Test> {
        let of_all = self.stated(sliced, steps, &[]);
        let Stated { mut tests, is_at_path, value_set, gap } = self.stated(slice, steps, &of_all.tests);
        let Some(value_set) = value_set else {
            gaps.extend(gap.filter(|_| tests.is_empty()));
            return tests;
        };
        let is_shared_by = |other: &Stated| tests.iter().all(|test| other.tests.contains(test));
        let mut others = sliced.slices.iter().filter(|other| other.slice_name != slice.slice_name);
        let values_tell =
            !is_shared_by(&of_all) && !others.any(|other| is_shared_by(&self.stated(other, steps, &of_all.tests)));
        let binding_tells = tests.is_empty() || of_all.value_set.as_ref() != Some(&value_set);
        if binding_tells && !(values_tell && is_at_path) {
            match self.codes(unit, &value_set) {
                Ok(codes) => tests.push(Test::InSet(spell(steps), codes)),
                // The binding is in the report, and the values are the next best thing.
                Err(_) if values_tell => {}
                Err(reason) => gaps.push(self.gap_in_codes(&value_set, reason)),
            }
        }
        tests
    }

    /// `of_all` is what the sliced element states, which each slice inherits.
    fn stated(&self, element: &Element, steps: &[Step<'_>], of_all: &[Test]) -> Stated {
        let (Found { mut ends, mut values, gaps }, path) = (self.follow(element, steps), spell(steps));
        let is_absent = !steps.is_empty() && !ends.is_empty() && ends.iter().all(|end| end.max == Some(0));
        let roots = ends.iter().filter_map(|end| self.structures.at(end.sole_profile()?).ok());
        ends.extend(roots.filter_map(|found| Some(found.profile()?.root.clone())).collect::<Vec<_>>());
        values.extend(ends.iter().flat_map(|end| deciding(end, &[])));
        let mut tests: Vec<Test> = values.iter().map(|value| Test::Has(path.clone(), value.spelled())).collect();
        if is_absent && tests.is_empty() {
            return Stated { tests: vec![Test::Exists(path, false)], is_at_path: true, value_set: None, gap: None };
        }
        let is_at_path = tests.iter().any(|test| !of_all.contains(test));
        // A value that every slice has at the path leaves the telling to those below it.
        if !is_at_path {
            ends.iter().for_each(|end| stated_below(end, &path, &mut tests));
        }
        tests.dedup();
        let concepts: Vec<Element> = ends.iter().filter_map(|end| self.structures.half_of(end, "concept")).collect();
        let value_set =
            ends.iter().chain(&concepts).rev().find_map(|end| end.rules.required_value_set()).map(str::to_owned);
        Stated { tests, is_at_path, value_set, gap: gaps.into_iter().next() }
    }

    fn exists_test(&self, slice: &Element, steps: &[Step<'_>]) -> Option<Test> {
        let ends = self.follow(slice, steps).ends;
        // The choice does not take that type.
        if let ([], [to_choice @ .., Step::OfType(_)]) = (&ends[..], steps) {
            return self.follow(slice, to_choice).ends.first().map(|_| Test::Exists(spell(steps), false));
        }
        let is_required = ends.iter().any(|end| end.min > 0);
        (is_required || ends.first()?.max == Some(0)).then(|| Test::Exists(spell(steps), is_required))
    }

    fn type_test(&mut self, slice: &Element, steps: &[Step<'_>], by_profile: bool) -> Result<Option<Test>, Gap> {
        let (to_element, resolves) =
            steps.strip_suffix(&[Step::Resolve]).map_or((steps, false), |before| (before, true));
        let Found { ends, gaps, .. } = self.follow(slice, to_element);
        let Some(end) = ends.last() else { return gaps.into_iter().next().map_or(Ok(None), Err) };
        if end.max == Some(0) && !to_element.is_empty() {
            return Ok(Some(Test::Exists(spell(to_element), false)));
        }
        let half = self.structures.half_of(end, "reference").filter(|_| resolves);
        let end = half.as_ref().unwrap_or(end);
        // Older guides leave out `resolve()` where they mean the target.
        let means_target = resolves
            || (by_profile
                && end.types.iter().all(|of_type| of_type.profiles.is_empty() && !of_type.targets.is_empty()));
        let path = if means_target && !resolves { spell(&[steps, &[Step::Resolve]].concat()) } else { spell(steps) };
        let urls: Vec<&String> = end
            .types
            .iter()
            .flat_map(|of_type| if means_target { &of_type.targets } else { &of_type.profiles })
            .collect();
        let has_profiles = end.types.iter().all(|of_type| !of_type.profiles.is_empty());
        // The profiles of `Resource` say which types are meant.
        let is_any_resource = matches!(&end.types[..], [only] if only.code == "Resource")
            && urls.iter().all(|url| self.structures.at(url).is_ok());
        // The profile of a backbone element is an element of another profile, whose rules the slice has taken over.
        if by_profile && steps.is_empty() && !has_profiles && end.base.is_backbone() {
            return Ok(Some(Test::Conforms));
        }
        // The rules of a primitive's profile have become the element's. If they fix a value, that tells the items.
        if let ([only], Some(fixed)) = (&end.types[..], end.rules.values().next())
            && by_profile
            && crate::structure::is_primitive(&only.code)
        {
            return Ok(Some(Test::Has(path, fixed.literal.spelled())));
        }
        if !means_target && !(has_profiles && (by_profile || is_any_resource)) {
            return Ok(Some(Test::Type(path, end.types.iter().map(|of_type| self.type_name(&of_type.code)).collect())));
        }
        if let ([url], true) = (&urls[..], end.is_extension() && !means_target && self.structures.at(urls[0]).is_err())
        {
            return Ok(Some(Test::Has(spell(&[steps, &[Step::Child("url")]].concat()), unversioned(url).to_owned())));
        }
        let structures = urls.iter().map(|url| self.structure_at(url)).collect::<Result<Vec<_>, _>>()?;
        if !by_profile || structures.iter().all(|structure| matches!(structure, Structure::Base(_))) {
            let names: Vec<String> = structures.iter().map(|structure| structure.base().name().to_owned()).collect();
            return Ok((!names.is_empty()).then_some(Test::Type(path, names)));
        }
        self.struct_keys(&structures)
            .map(|keys| Some(Test::Profile(path, keys)))
            .ok_or_else(|| "a profile has no struct".into())
    }
}

/// The `url` that instances of an extension slice have.
fn extension_url(lowering: &Lowering<'_>, extension: &Element) -> Option<String> {
    let fixed = |element: &Element| Some(element.child("url")?.rules.values().next()?.literal.spelled());
    // A slice may fix another `url` than that of its definition.
    if let Some(url) = fixed(extension).filter(|_| extension.is_unfolded_from_its_profile()) {
        return Some(url);
    }
    match extension.sole_profile().map(|url| (url, lowering.structures.at(url))) {
        Some((_, Ok(Structure::Profile(profile)))) => fixed(&profile.root),
        Some((url, _)) => Some(unversioned(url).to_owned()),
        None => fixed(extension),
    }
}

/// What the element's nearest fixed value or pattern has at a path. An item that lacks another is a broken one.
fn deciding(element: &Element, steps: &[Step<'_>]) -> Vec<Literal> {
    let mut parts = element.rules.values_nearest_first().map(|value| descend(&value.literal, steps));
    parts.find(|parts| !parts.is_empty()).into_iter().flatten().cloned().collect()
}

fn descend<'l>(literal: &'l Literal, steps: &[Step<'_>]) -> Vec<&'l Literal> {
    match steps.split_first() {
        None => vec![literal],
        Some((Step::Child(name), later)) => {
            literal.child(name).iter().flat_map(|child| descend(child, later)).collect()
        }
        Some((Step::Extension(url), later)) => {
            let is_it =
                |extension: &&Literal| matches!(extension.child("url"), [Literal::Text(stated)] if stated == url);
            literal.child("extension").iter().filter(is_it).flat_map(|extension| descend(extension, later)).collect()
        }
        Some((Step::OfType(_), later)) => descend(literal, later),
        Some(_) => Vec::new(),
    }
}

/// The values that are stated for children of the element at `path`, and for their required slices.
fn stated_below(element: &Element, path: &str, tests: &mut Vec<Test>) {
    for child in &element.children {
        let path = if path == "$this" { child.name().to_owned() } else { format!("{path}.{}", child.name()) };
        for part in std::iter::once(child).chain(child.slices.iter().filter(|slice| slice.min > 0)) {
            if part.min > 0 || matches!(part.name(), "system" | "code") {
                tests.extend(deciding(part, &[]).iter().map(|value| Test::Has(path.clone(), value.spelled())));
            }
            if !part.rules.has_value() && part.types.iter().all(|of_type| !is_primitive(&of_type.code)) {
                stated_below(part, &path, tests);
            }
        }
    }
}

/// An item of the slice has the deciding value, so the elements on the way to it are required.
fn require(element: &mut Element, steps: &[Step<'_>]) {
    fn is_stated(element: &Element, steps: &[Step<'_>]) -> bool {
        match steps.split_first() {
            Some((Step::Child(name), later)) => element.child(name).is_some_and(|child| is_stated(child, later)),
            step => step.is_none() && element.rules.has_value(),
        }
    }
    if let (Some((Step::Child(name), later)), true) = (steps.split_first(), is_stated(element, steps))
        && let Some(child) = element.child_mut(name).filter(|child| child.max != Some(0))
    {
        child.min = child.min.max(1);
        require(child, later);
    }
}

fn spell(steps: &[Step<'_>]) -> String {
    let spelled = steps.iter().map(|step| match step {
        Step::Child(name) => (*name).to_owned(),
        Step::Extension(url) => format!("extension('{url}')"),
        Step::OfType(name) => format!("ofType({name})"),
        Step::Resolve => "resolve()".to_owned(),
    });
    if steps.is_empty() { "$this".to_owned() } else { spelled.collect::<Vec<_>>().join(".") }
}
