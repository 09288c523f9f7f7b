//! Rules on values, and tests for belonging to a slice.

use fhir_rules::form::{Aspect, Departure};
use fhir_rules::model::{self, Child, Constructor, ContextKind, External};
use syn::{Result, Type};

use super::field::split_slice;
use super::item::{Item, Text};

/// What attributes say, with their places in the source.
pub struct Parsed;

impl model::Storage for Parsed {
    type Text = Text;
    type Codes = Type;
    type Profile = Type;
    /// Empty for none.
    type SliceName = String;
    type List<T: 'static> = Vec<T>;
    type Nested = Vec<Rule>;
}

pub type Fixed = model::Fixed<Parsed>;
pub type Invariant = model::Invariant<Text, Vec<Type>, Vec<Type>>;
pub type Rule = model::Rule<Parsed>;
pub type Slicing = model::Slicing<Parsed>;
pub type Test = model::Test<Parsed>;

/// `place` says where the attribute stands, for the error if it is no rule.
pub fn parse_rule(item: &Item, place: &str) -> Result<Rule> {
    Ok(match item.name() {
        "invariant" => invariant(item)?,
        "external" => external(item)?,
        "context" => context(item)?,
        "child" => child(item)?,
        "on" => match &item.list::<Item>()?[..] {
            [of_type, rules @ ..] if of_type.flag().is_ok() => {
                Rule::On(of_type.key.clone(), rules.iter().map(|rule| parse_rule(rule, "`on`")).collect::<Result<_>>()?)
            }
            _ => return Err(item.error("expected `on(\"Type\", rules...)`")),
        },
        name => match Rule::constructor(name).ok_or_else(|| item.unknown(place))? {
            Constructor::None(rule) => item.flag().map(|_| rule)?,
            Constructor::Number(rule) => rule(item.number()?),
            Constructor::Text(rule) => rule(item.value()?),
            Constructor::Texts(rule) => rule(item.list()?),
            Constructor::Codes(rule) => rule(item.value()?),
            Constructor::Profiles(rule) => rule(item.list()?),
        },
    })
}

fn external(item: &Item) -> Result<Rule> {
    let (mut value_set, mut system, mut max) = (None, None, false);
    for part in item.list::<Item>()? {
        match part.name() {
            "value_set" => value_set = Some(part.value()?),
            "system" => system = Some(part.value()?),
            "max" => max = part.flag()?,
            _ => return Err(part.unknown("`external`")),
        }
    }
    let value_set = value_set.ok_or_else(|| item.error("an external binding needs `value_set`"))?;
    Ok(Rule::External(External { value_set, system, max }))
}

fn child(item: &Item) -> Result<Rule> {
    let parts = item.list::<Item>()?;
    let Some((name, options)) = parts.split_first().filter(|(name, _)| name.flag().is_ok()) else {
        return Err(item.error("expected `child(\"element\", rules...)`"));
    };
    let (mut child, mut rules) = (Child { name: name.key.clone(), min: 0, max: None }, Vec::new());
    for option in options {
        match option.name() {
            "min" => child.min = option.number()?,
            "max" => child.max = Some(option.number()?),
            _ => rules.push(parse_rule(option, "`child`")?),
        }
    }
    Ok(Rule::Child(child, rules))
}

fn context(item: &Item) -> Result<Rule> {
    let [part] = &item.list::<Item>()?[..] else {
        return Err(item.error("expected `context(element = \"...\")`, once for each context"));
    };
    let kind = ContextKind::ALL.into_iter().find(|kind| kind.name() == part.name());
    Ok(Rule::Context(kind.ok_or_else(|| part.unknown("`context`"))?, part.value()?))
}

fn invariant(item: &Item) -> Result<Rule> {
    let (mut key, mut expression, mut human, mut warning) = (None, None, None, false);
    let (mut value_sets, mut profiles) = (Vec::new(), Vec::new());
    for part in item.list::<Item>()? {
        match part.name() {
            "key" => key = Some(part.value()?),
            "expression" => expression = Some(part.value()?),
            "human" => human = Some(part.value()?),
            "warning" => warning = part.flag()?,
            "value_sets" => value_sets = part.list()?,
            "profiles" => profiles = part.list()?,
            _ => return Err(part.unknown("an invariant")),
        }
    }
    let (key, expression) =
        key.zip(expression).ok_or_else(|| item.error("an invariant needs `key` and `expression`"))?;
    Ok(Rule::Invariant(Invariant { key, expression, human, warning, value_sets, profiles }))
}

pub fn parse_test(item: &Item) -> Result<Test> {
    let parts = item.list::<Item>()?;
    let (path, condition) = match &parts[..] {
        [path, condition] if path.name() == "path" => (path.value()?, condition),
        [condition] => (Text { value: "$this".into(), span: item.key.span }, condition),
        _ => return Err(item.error("expected `when(path = \"...\", has = \"...\")`")),
    };
    Ok(match condition.name() {
        "has" => Test::Has(path, condition.value()?),
        "in_set" => Test::InSet(path, condition.value()?),
        "exists" => Test::Exists(path, condition.value::<syn::LitBool>()?.value),
        "types" => Test::Type(path, condition.list()?),
        "profiles" => Test::Profile(path, condition.list()?),
        "conforms" => Test::Conforms,
        "position" => Test::Position,
        "unknown" => Test::Unknown,
        _ => return Err(condition.unknown("`when`")),
    })
}

pub fn parse_slicing(item: &Item) -> Result<Slicing> {
    let parts = item.list::<Item>()?;
    let Some((target, options)) = parts.split_first().filter(|(target, _)| target.flag().is_ok()) else {
        return Err(item.error("expected `slicing(\"element\", ...)`"));
    };
    let (element, slice) = split_slice(&target.key);
    let mut this = Slicing {
        element,
        slice,
        tests: Vec::new(),
        min: 0,
        max: None,
        closed: false,
        ordered: false,
        open_at_end: false,
    };
    for option in options {
        match option.name() {
            "min" => this.min = option.number()?,
            "max" => this.max = Some(option.number()?),
            "closed" => this.closed = option.flag()?,
            "ordered" => this.ordered = option.flag()?,
            "open_at_end" => this.open_at_end = option.flag()?,
            "when" => this.tests.push(parse_test(option)?),
            _ => return Err(option.unknown("`slicing`")),
        }
    }
    Ok(this)
}

/// How a logical model's JSON and XML depart from FHIR's.
pub fn parse_form(item: &Item) -> Result<Vec<Departure<String>>> {
    let departure = |part: &Item| {
        let aspect = Aspect::from_name(part.name()).ok_or_else(|| part.unknown("`form`"))?;
        Ok(Departure { aspect, value: if part.flag().is_ok() { String::new() } else { part.value::<Text>()?.value } })
    };
    item.list::<Item>()?.iter().map(departure).collect()
}
