//! What is asked of one item, from whichever rule, slice or pattern it comes.

use fhir_rules::discriminator::{self, Step};

use super::random::Random;
use crate::table::codes::{CodeSet, Concept};
use crate::table::layout::{Types, Variant};
use crate::table::{Field, Kind, Link, Literal, Rule, Shape, Test};
use crate::tree::Json;

/// In a list of them the most specific comes first, and wins where two disagree.
#[derive(Clone)]
pub(super) enum Want {
    /// The types of a field.
    Types(&'static Types),
    /// The names of types, of which it has one.
    Named(Vec<&'static str>),
    Profile(&'static Shape),
    Fixed(Json),
    Pattern(Json),
    /// What is plausible, where no rule says otherwise. A member that is `null` is left out, and `{}` is any value.
    Suggested(Json),
    Codes(&'static CodeSet),
    Rule(&'static Rule),
    /// A discriminator, with what is left of its path.
    Test(Vec<Step<'static>>, &'static Test),
}

impl Want {
    pub fn literal(literal: &Literal, exact: bool) -> Self {
        let json = literal.json.clone().unwrap_or_else(|| Json::String(literal.text.into()));
        if exact { Self::Fixed(json) } else { Self::Pattern(json) }
    }

    pub fn of_field(field: &'static Field, types: &'static Types) -> impl Iterator<Item = Self> {
        [Self::Types(types)].into_iter().chain(field.detail.rules.iter().map(Self::Rule))
    }

    pub fn of_test(test: &'static Test) -> Option<Self> {
        let (Test::Has(path, _)
        | Test::InSet(path, _)
        | Test::Exists(path, _)
        | Test::Type(path, _)
        | Test::Profile(path, _)) = test
        else {
            return None;
        };
        Some(Self::Test(discriminator::parse(path).ok()?, test))
    }

    /// The text that a rule gives to a primitive.
    pub fn given(&self) -> Option<&str> {
        match self {
            Self::Fixed(json) | Self::Pattern(json) => text(json),
            Self::Rule(Rule::Fixed(text) | Rule::Pattern(text)) => Some(text),
            Self::Test(steps, Test::Has(_, text)) if steps.is_empty() => Some(text),
            _ => None,
        }
    }

    /// Appends itself in its plainest terms. The rules for one type of a choice wait until `type_name` is known.
    fn spell_out(self, type_name: Option<&str>, random: &mut Random, out: &mut Vec<Self>) {
        let plainer = match &self {
            Self::Rule(Rule::Fixed(text)) => vec![Self::literal(&Literal::new(text), true)],
            Self::Rule(Rule::Pattern(text)) => vec![Self::literal(&Literal::new(text), false)],
            Self::Rule(Rule::Binding(codes)) => vec![Self::Codes(codes())],
            Self::Rule(Rule::Profiles(profiles)) => Self::one_of(profiles, random),
            Self::Rule(Rule::On(name, rules)) if type_name == Some(name) => rules.iter().map(Self::Rule).collect(),
            Self::Test(steps, test) => match (&steps[..], *test) {
                ([], Test::Has(_, text)) => vec![Self::literal(&Literal::new(text), false)],
                ([], Test::InSet(_, codes)) => vec![Self::Codes(codes())],
                ([], Test::Type(_, names)) => vec![Self::Named(names.to_vec())],
                ([], Test::Profile(_, profiles)) => Self::one_of(profiles, random),
                ([Step::OfType(name), later @ ..], _) => {
                    vec![Self::Named(vec![name]), Self::Test(later.to_vec(), test)]
                }
                _ => return out.push(self),
            },
            _ => return out.push(self),
        };
        plainer.into_iter().for_each(|want| want.spell_out(type_name, random, out));
    }

    pub fn one_of(profiles: &[Link<&'static Shape>], random: &mut Random) -> Vec<Self> {
        random.choose(profiles).map(|profile| Self::Profile(profile())).into_iter().collect()
    }

    fn allows(&self, type_name: &str) -> bool {
        match self {
            Self::Types(types) => types.find(type_name).is_some(),
            Self::Named(names) => names.contains(&type_name),
            Self::Profile(profile) => profile.type_name() == type_name,
            _ => true,
        }
    }
}

/// Where any resource will do. Validators have many checks of their own for definitions, documents and messages.
const PLAIN_RESOURCES: &[&str] =
    &["Basic", "Condition", "Location", "Observation", "OperationOutcome", "Organization", "Patient", "Practitioner"];

/// Picks the item's type, and spells out what is asked of an item of that type.
pub(super) fn pick_type(types: &Types, wants: Vec<Want>, random: &mut Random) -> Option<(Variant, Vec<Want>)> {
    let mut general = Vec::new();
    wants.into_iter().for_each(|want| want.spell_out(None, random, &mut general));
    let narrowest = general.iter().find_map(|want| if let Want::Types(types) = want { Some(*types) } else { None });
    let mut variants = narrowest.unwrap_or(types).variants.clone();
    variants.retain(|variant| !matches!(variant.kind, Kind::Other));
    let plain = types.takes_any_resource().then(|| Want::Named(PLAIN_RESOURCES.to_vec()));
    for want in general.iter().chain(&plain) {
        // An abstract type, or a profile of a primitive's extensions, names none of them.
        if variants.iter().any(|variant| want.allows(variant.type_name)) {
            variants.retain(|variant| want.allows(variant.type_name));
        }
    }
    let variant = random.choose(&variants)?;
    let mut of_variant = Vec::new();
    for want in general {
        let kind = match want {
            Want::Types(Types { variants }) if variants.len() == 1 => Some(variants[0].kind),
            Want::Types(types) => types.find(variant.type_name).map(|index| types.variants[index].kind),
            _ => None,
        };
        match kind {
            Some(Kind::Object(shape)) => of_variant.push(Want::Profile(shape)),
            Some(Kind::Leaf { codes, .. }) => of_variant.extend(codes.map(Want::Codes)),
            _ => want.spell_out(Some(variant.type_name), random, &mut of_variant),
        }
    }
    for rule in profiles(&of_variant).flat_map(|profile| profile.table.rules).collect::<Vec<_>>() {
        Want::Rule(rule).spell_out(Some(variant.type_name), random, &mut of_variant);
    }
    Some((variant, of_variant))
}

pub(super) fn profiles(wants: &[Want]) -> impl Iterator<Item = &'static Shape> {
    let shapes = wants.iter().filter_map(|want| if let Want::Profile(shape) = want { Some(*shape) } else { None });
    shapes.filter(|shape| shape.is_profile())
}

pub(super) fn rules(wants: &[Want]) -> impl Iterator<Item = &'static Rule> {
    wants.iter().filter_map(|want| if let Want::Rule(rule) = want { Some(*rule) } else { None })
}

pub(super) fn code_sets(wants: &[Want]) -> impl Iterator<Item = &'static CodeSet> {
    wants.iter().filter_map(|want| if let Want::Codes(codes) = want { Some(*codes) } else { None })
}

pub(super) fn suggested(wants: &[Want]) -> Option<&str> {
    wants.iter().find_map(|want| if let Want::Suggested(json) = want { text(json) } else { None })
}

/// A concept that is in all the value sets, and in `system` if that is given.
pub(super) fn concept(wants: &[Want], system: Option<&str>, random: &mut Random) -> Option<&'static Concept> {
    let sets = || code_sets(wants);
    let fits = |concept: &&Concept| {
        system.is_none_or(|system| system == concept.system)
            && sets().skip(1).all(|set| set.contains(None, concept.code))
    };
    let concepts = sets().next()?.all_concepts();
    let start = random.between(0, concepts.len() as i64 - 1) as usize;
    concepts[start..].iter().chain(concepts).find(fits)
}

pub(super) fn text(json: &Json) -> Option<&str> {
    match json {
        Json::String(text) | Json::Number(text) => Some(text),
        Json::Boolean(value) => Some(if *value { "true" } else { "false" }),
        _ => None,
    }
}

/// An object of texts. The type of each element decides later whether it is written as a number.
pub(super) fn object(members: &[(&str, &str)]) -> Json {
    Json::Object(members.iter().map(|&(key, text)| (key.into(), Json::String(text.into()))).collect())
}
