//! Makes the runtime's tables from the model, as the derive makes them from the generated source.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::OnceLock;

use fhir_rules::lexical;
use fhir_rules::model::{Argument, Constructor, Syntax};
use fhir_runtime::__private::{self as rt, CodeSet, Kind, Link, Shape};
use fhir_runtime::dynamic;

use super::arena::Arena;
use crate::model::{Choice, Def, Field, Fixed, Head, Item, ItemKind, Key, Module, Rule, Slicing, Struct, Test, Ty};
use crate::terminology::Expansion;

/// The tables of a core, and of the modules that were added to it.
#[derive(Clone)]
pub(super) struct Tables {
    arena: Arena,
    shapes: HashMap<Key, &'static OnceLock<Shape>>,
    choices: HashMap<Key, &'static OnceLock<Kind>>,
    codes: HashMap<Key, &'static CodeSet>,
    /// What a field of an alias's type holds.
    aliases: HashMap<Key, Ty>,
    /// The type of a primitive's id and extensions.
    element: Option<&'static OnceLock<Shape>>,
    any_resource: &'static [Link<Kind>],
    release: &'static str,
}

/// Only the checks at compile time read this of a field.
const NO_ABOUT: &rt::About = &rt::About { types: &[], is_resource: false, codes: &[], release: "" };

impl Tables {
    pub fn new(arena: Arena) -> Self {
        Self {
            arena,
            shapes: HashMap::new(),
            choices: HashMap::new(),
            codes: HashMap::new(),
            aliases: HashMap::new(),
            element: None,
            any_resource: &[],
            release: "",
        }
    }

    /// Stands for a resource of the core. `whole` is asked when the checker first needs its elements.
    pub fn placeholder(
        &self,
        name: &str,
        whole: impl Fn() -> Option<&'static Shape> + Send + Sync + 'static,
    ) -> &'static Shape {
        let cell = self.arena.keep(OnceLock::new());
        // If there is no answer it has no elements, and `Validator::finish` fails.
        let shape = self.arena.link(move || whole().unwrap_or_else(|| filled(cell)));
        let empty = dynamic::empty_table(shape, self.arena.link(move || dynamic::blank(filled(cell))));
        cell.get_or_init(|| Shape::new(rt::Table { path: self.arena.text(name), ancestors: &["Resource"], ..empty }))
    }

    /// What an element of the type `Resource` takes. It comes before the first module.
    pub fn set_resources(&mut self, resources: impl Iterator<Item = &'static Shape>) {
        let kinds = resources.map(|shape| self.arena.link(move || Kind::Object(shape)));
        self.any_resource = self.arena.list(kinds.chain([Link::Call(|| Kind::Other)]));
    }

    /// Takes over the tables that `core` has made for a module.
    pub fn share(&mut self, core: &Self, module: &Module) {
        self.codes.extend(module.codes.iter().map(|codes| (codes.key.clone(), core.codes[&codes.key])));
        for key in module.items.iter().flat_map(Item::defs).map(Def::key) {
            self.shapes.extend(core.shapes.get(key).map(|&shape| (key.clone(), shape)));
            self.choices.extend(core.choices.get(key).map(|&choice| (key.clone(), choice)));
        }
    }

    /// Types that are here already stay as they are.
    pub fn add(&mut self, module: &Module) {
        for codes in &module.codes {
            if !self.codes.contains_key(&codes.key) {
                self.codes.insert(codes.key.clone(), self.code_set(&codes.expansion));
            }
        }
        let defs: Vec<&Def> = module.items.iter().flat_map(Item::defs).collect();
        defs.iter().for_each(|def| self.declare(def));
        if module.is_core && self.element.is_none() {
            self.release = self.arena.text(&module.version.to_string());
            let data_types = module.items.iter().filter(|item| item.kind == ItemKind::DataType);
            let element = data_types.map(|item| &item.roots[0]).find(|def| def.name() == "Element");
            self.element = element.map(|def| self.shapes[def.key()]);
        }
        for def in defs {
            match def {
                Def::Struct(structure) => {
                    self.shapes[&structure.key].get_or_init(|| Shape::new(self.table(structure)));
                }
                Def::Choice(Choice { key, variants, .. }) => {
                    self.choices[key]
                        .get_or_init(|| Kind::OneOf(self.arena.list(variants.iter().map(|(_, ty)| self.kind(ty)))));
                }
                Def::Alias { .. } | Def::Operation(_) => {}
            }
        }
    }

    pub fn shape(&self, key: &Key) -> Option<&'static Shape> {
        self.shapes.get(key)?.get()
    }

    /// The whole definitions, outside the core's base types, that have been added.
    pub fn profiles(&self) -> impl Iterator<Item = &'static Shape> {
        self.shapes.iter().filter(|(key, _)| key.part.is_empty() && !key.of_core).filter_map(|(_, cell)| cell.get())
    }

    /// Gives a type its cell, so that links can lead there before it is filled.
    fn declare(&mut self, def: &Def) {
        let key = def.key().clone();
        match def {
            Def::Struct(_) => drop(self.shapes.entry(key).or_insert_with(|| self.arena.keep(OnceLock::new()))),
            Def::Choice(_) => drop(self.choices.entry(key).or_insert_with(|| self.arena.keep(OnceLock::new()))),
            Def::Alias { of, .. } => drop(self.aliases.insert(key, of.clone())),
            Def::Operation(_) => {}
        }
    }

    fn table(&self, structure: &Struct) -> rt::Table {
        let shape = self.link(&structure.key);
        let blank = self.arena.link({
            let shape = self.shapes[&structure.key];
            move || dynamic::blank(filled(shape))
        });
        let mut table = rt::Table {
            rust_name: self.arena.text(&structure.name),
            url: structure.url.as_deref().map(|it| self.arena.text(it)),
            version: structure.version.as_deref().map(|it| self.arena.text(it)),
            modifier: structure.modifier,
            form: self.form(&structure.form),
            fields: self.arena.list(structure.fields.iter().map(|field| self.field(field))),
            absent: self.arena.texts(&structure.absent),
            must_support: (self.arena)
                .list(structure.must_support.iter().filter_map(|mark| Some(self.arena.text(mark.path.as_deref()?)))),
            slicings: self.arena.list(structure.slicings.iter().map(|slicing| self.slicing(slicing))),
            rules: self.rules(&structure.rules),
            ..dynamic::empty_table(shape, blank)
        };
        let mut fixed_values: Vec<rt::Fixed> = structure.fixed.iter().map(|it| self.fixed(it)).collect();
        match &structure.head {
            Head::Base { path, ancestors, resource_types } => {
                table.release = self.release;
                (table.path, table.ancestors, table.resource_types) =
                    (self.arena.text(path), self.arena.texts(ancestors), self.arena.texts(resource_types));
            }
            Head::Profile { base, .. } => {
                table.base = Some(self.link(base));
                // An extension's `url` is that of its definition, unless the struct says otherwise.
                let is_extension = base.of_core && base.part.is_empty() && base.url.ends_with("/Extension");
                let is_stated = structure.fixed.iter().any(|fixed| fixed.key == "url")
                    || structure.fields.iter().any(|field| field.element == "url");
                let implied = table.url.filter(|_| is_extension && !is_stated);
                fixed_values.extend(implied.map(|value| rt::Fixed { key: "url", value, exact: true }));
            }
        }
        rt::Table { fixed: self.arena.list(fixed_values), ..table }
    }

    fn form(&self, form: &[rt::Departure<String>]) -> &'static [rt::Departure<&'static str>] {
        self.arena.list(form.iter().map(|it| rt::Departure { aspect: it.aspect, value: self.arena.text(&it.value) }))
    }

    fn field(&self, field: &Field) -> rt::Field {
        let carrier = field.carrier.as_ref().map(|carrier| rt::Carrier {
            fixed: self.arena.list([self.fixed(&carrier.key)]),
            absent: self.arena.texts(&carrier.absent),
            value: self.arena.keep(rt::Detail { rules: self.rules(&carrier.value_rules), ..rt::Detail::NONE }),
        });
        let value = self.kind(&field.ty);
        let kind = if carrier.is_some() { self.arena.link(move || Kind::Carried(value)) } else { value };
        let detail = rt::Detail {
            slice: field.slice.as_deref().map_or("", |it| self.arena.text(it)),
            tests: self.tests(&field.tests),
            rules: self.rules(&field.rules),
            carrier,
            attribute: field.is_attribute,
            form: self.form(&field.form),
            ..rt::Detail::NONE
        };
        rt::Field {
            name: self.arena.text(&field.name),
            element: if field.is_choice {
                self.arena.text(&format!("{}[x]", field.element))
            } else {
                self.arena.text(&field.element)
            },
            min: field.min,
            max: field.max.unwrap_or(rt::UNBOUNDED),
            kind,
            about: NO_ABOUT,
            detail: self.arena.keep(detail),
        }
    }

    fn kind(&self, ty: &Ty) -> Link<Kind> {
        let leaf = |kind, codes| {
            let element = self.element.expect("every core has `Element`");
            self.arena.link(move || Kind::Leaf { kind, codes, extras: filled(element) })
        };
        match ty {
            Ty::Primitive(name) => leaf(lexical::Kind::from_name(name).expect("the model names a primitive"), None),
            Ty::Coded(key) => leaf(lexical::Kind::Code, Some(self.codes[key])),
            Ty::Struct(key) if self.aliases.contains_key(key) => self.kind(&self.aliases[key]),
            Ty::Struct(key) => {
                let shape = self.shapes[key];
                self.arena.link(move || Kind::Object(filled(shape)))
            }
            Ty::Choice(key) => {
                let choice = self.choices[key];
                self.arena.link(move || *filled(choice))
            }
            Ty::AnyResource => {
                let resources = self.any_resource;
                self.arena.link(move || Kind::OneOf(resources))
            }
        }
    }

    fn link(&self, key: &Key) -> Link<&'static Shape> {
        if let Some(aliased) = self.aliases.get(key).and_then(Ty::key) {
            return self.link(aliased);
        }
        let shape = self.shapes[key];
        self.arena.link(move || filled(shape))
    }

    fn links(&self, keys: &[Key]) -> &'static [Link<&'static Shape>] {
        self.arena.list(keys.iter().map(|key| self.link(key)))
    }

    fn codes(&self, key: &Key) -> Link<&'static CodeSet> {
        let codes = self.codes[key];
        self.arena.link(move || codes)
    }

    fn slicing(&self, slicing: &Slicing) -> rt::Slicing {
        let Slicing { element, slice, tests, min, max, closed, ordered, open_at_end } = slicing;
        rt::Slicing {
            element: self.arena.text(element),
            slice: slice.as_deref().map_or("", |it| self.arena.text(it)),
            tests: self.tests(tests),
            min: *min,
            max: *max,
            closed: *closed,
            ordered: *ordered,
            open_at_end: *open_at_end,
        }
    }

    fn tests(&self, tests: &[Test]) -> &'static [rt::Test] {
        self.arena.list(tests.iter().map(|test| match test {
            Test::Has(path, value) => rt::Test::Has(self.arena.text(path), self.arena.text(value)),
            Test::InSet(path, codes) => rt::Test::InSet(self.arena.text(path), self.codes(codes)),
            Test::Exists(path, wanted) => rt::Test::Exists(self.arena.text(path), *wanted),
            Test::Type(path, types) => rt::Test::Type(self.arena.text(path), self.arena.texts(types)),
            Test::Profile(path, profiles) => rt::Test::Profile(self.arena.text(path), self.links(profiles)),
            Test::Conforms => rt::Test::Conforms,
            Test::Position => rt::Test::Position,
            Test::Unknown => rt::Test::Unknown,
        }))
    }

    fn rules(&self, rules: &[Rule]) -> &'static [rt::Rule] {
        self.arena.list(rules.iter().map(|rule| self.rule(rule)))
    }

    fn rule(&self, rule: &Rule) -> rt::Rule {
        match rule.syntax() {
            Syntax::Invariant(invariant) => rt::Rule::Invariant(rt::Invariant {
                key: self.arena.text(&invariant.key),
                expression: self.arena.text(&invariant.expression),
                human: invariant.human.as_deref().map(|it| self.arena.text(it)),
                warning: invariant.warning,
                value_sets: self.arena.list(invariant.value_sets.iter().map(|key| self.codes(key))),
                profiles: self.links(&invariant.profiles),
            }),
            Syntax::Simple { attribute, argument, .. } => match (rt::Rule::constructor(attribute), argument) {
                (Some(Constructor::None(rule)), Argument::None) => rule,
                (Some(Constructor::Number(rule)), Argument::Number(number)) => rule(*number),
                (Some(Constructor::Text(rule)), Argument::Text(value)) => rule(self.arena.text(value)),
                (Some(Constructor::Texts(rule)), Argument::Texts(values)) => rule(self.arena.texts(values)),
                (Some(Constructor::Codes(rule)), Argument::Codes(codes)) => rule(self.codes(codes)),
                (Some(Constructor::Profiles(rule)), Argument::Profiles(profiles)) => rule(self.links(profiles)),
                _ => unreachable!("one declaration gives a rule its argument and its constructor"),
            },
            Syntax::External(binding) => rt::Rule::External(rt::External {
                value_set: self.arena.text(&binding.value_set),
                system: binding.system.as_deref().map(|it| self.arena.text(it)),
                max: binding.max,
            }),
            Syntax::Context(kind, expression) => rt::Rule::Context(kind, self.arena.text(expression)),
            Syntax::Child(child, rules) => {
                let child = rt::Child { name: self.arena.text(&child.name), min: child.min, max: child.max };
                rt::Rule::Child(child, self.rules(rules))
            }
            Syntax::On(type_name, rules) => rt::Rule::On(self.arena.text(type_name), self.rules(rules)),
        }
    }

    /// What the enum or the table of these codes has.
    pub fn keep<T: Send + Sync>(&self, value: T) -> &'static T {
        self.arena.keep(value)
    }

    pub fn code_set(&self, expansion: &Expansion) -> &'static CodeSet {
        let url = self.arena.text(&expansion.definition.url);
        let in_any_case = expansion.concepts.iter().filter(|concept| concept.matches_any_case());
        let in_any_case: BTreeSet<&str> = in_any_case.map(|concept| &*concept.system).collect();
        if expansion.is_table() {
            return self.arena.keep(CodeSet::table(url, self.code_lists(expansion, &in_any_case)));
        }
        let mut systems = HashMap::new();
        let concepts = expansion.codes().map(|(system, code)| rt::Concept {
            variant: "",
            system: systems.entry(system).or_insert_with(|| self.arena.text(system)),
            code: self.arena.text(code),
            display: "",
        });
        self.arena.keep(CodeSet::new(
            url,
            self.arena.list(concepts),
            &[],
            self.arena.list(in_any_case.into_iter().map(|it| self.arena.text(it))),
        ))
    }

    fn code_lists(&self, expansion: &Expansion, in_any_case: &BTreeSet<&str>) -> &'static [rt::CodeList] {
        let mut by_system: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        expansion.codes().for_each(|(system, code)| by_system.entry(system).or_default().push(code));
        self.arena.list(by_system.into_iter().map(|(system, mut codes)| {
            let ignores_case = in_any_case.contains(system);
            // The runtime searches the lines by halving.
            if ignores_case {
                codes.sort_by_cached_key(|code| code.chars().flat_map(char::to_lowercase).collect::<String>());
            } else {
                codes.sort_unstable();
            }
            let lines: String = codes.into_iter().flat_map(|code| [code, "\n"]).collect();
            rt::CodeList { system: self.arena.text(system), lines: self.arena.text(&lines), ignores_case }
        }))
    }

    fn fixed(&self, fixed: &Fixed) -> rt::Fixed {
        rt::Fixed { key: self.arena.text(&fixed.key), value: self.arena.text(&fixed.value), exact: fixed.exact }
    }
}

fn filled<T>(cell: &'static OnceLock<T>) -> &'static T {
    cell.get().expect("a module's cells are all filled before any of its tables is handed out")
}
