//! Makes the runtime's tables from the model, as the derive makes them from the generated source.
//!
//! Tables are `'static`, so what is made here stays for the rest of the process.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::OnceLock;

use fhir_rules::lexical;
use fhir_runtime::__private::{self as rt, CodeSet, Kind, Link, Shape};

use crate::model::{Choice, Def, Field, Fixed, Head, Item, ItemKind, Key, Module, Rule, Slicing, Struct, Test, Ty};
use crate::terminology::Expansion;

/// The tables of a core, and of the modules that were added to it.
#[derive(Clone, Default)]
pub(super) struct Tables {
    shapes: HashMap<Key, &'static OnceLock<Shape>>,
    choices: HashMap<Key, &'static OnceLock<Kind>>,
    codes: HashMap<Key, &'static CodeSet>,
    /// What a field of an alias's type holds.
    aliases: HashMap<Key, Ty>,
    /// The type of a primitive's id and extensions.
    element: Option<&'static OnceLock<Shape>>,
    any_resource: &'static [Link<Kind>],
    /// Of this the readers and the checker take only the release, so all fields share one.
    about: Option<&'static rt::About>,
}

impl Tables {
    /// Types that are here already stay as they are.
    pub fn add(&mut self, module: &Module) {
        for codes in &module.codes {
            self.codes.entry(codes.key.clone()).or_insert_with(|| code_set(&codes.expansion));
        }
        let defs: Vec<&Def> = module.items.iter().flat_map(Item::defs).collect();
        defs.iter().for_each(|def| self.declare(def));
        if module.is_core {
            let release = text(&module.version.to_string());
            self.about = Some(Box::leak(Box::new(rt::About { types: &[], is_resource: false, codes: &[], release })));
            let roots = |kind| module.items.iter().filter(move |item| item.kind == kind).map(|item| &item.roots[0]);
            self.element =
                roots(ItemKind::DataType).find(|def| def.name() == "Element").map(|def| self.shapes[def.key()]);
            let resources = roots(ItemKind::Resource).map(|def| self.kind(&Ty::Struct(def.key().clone())));
            self.any_resource = leak(resources.chain([Link::Call(|| Kind::Other)]));
        }
        for def in defs {
            match def {
                Def::Struct(structure) => {
                    self.shapes[&structure.key].get_or_init(|| Shape::new(self.table(structure)));
                }
                Def::Choice(Choice { key, variants, .. }) => {
                    self.choices[key].get_or_init(|| Kind::OneOf(leak(variants.iter().map(|(_, ty)| self.kind(ty)))));
                }
                Def::Alias { .. } | Def::Operation(_) => {}
            }
        }
    }

    pub fn shape(&self, key: &Key) -> Option<&'static Shape> {
        self.shapes.get(key)?.get()
    }

    /// Gives a type its cell, so that links can lead there before it is filled.
    fn declare(&mut self, def: &Def) {
        let key = def.key().clone();
        match def {
            Def::Struct(_) => drop(self.shapes.entry(key).or_insert_with(|| Box::leak(Box::default()))),
            Def::Choice(_) => drop(self.choices.entry(key).or_insert_with(|| Box::leak(Box::default()))),
            Def::Alias { of, .. } => drop(self.aliases.insert(key, of.clone())),
            Def::Operation(_) => {}
        }
    }

    fn table(&self, structure: &Struct) -> rt::Table {
        let mut table = rt::Table {
            rust_name: text(&structure.name),
            url: structure.url.as_deref().map(text),
            version: structure.version.as_deref().map(text),
            modifier: structure.modifier,
            fields: leak(structure.fields.iter().map(|field| self.field(field))),
            absent: texts(&structure.absent),
            slicings: leak(structure.slicings.iter().map(|slicing| self.slicing(slicing))),
            rules: self.rules(&structure.rules),
            ..fhir_runtime::dynamic::empty_table(self.link(&structure.key))
        };
        let mut fixed_values: Vec<rt::Fixed> = structure.fixed.iter().map(fixed).collect();
        match &structure.head {
            Head::Base { path, ancestors, resource_types } => {
                (table.path, table.ancestors, table.resource_types) =
                    (text(path), texts(ancestors), texts(resource_types));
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
        rt::Table { fixed: leak(fixed_values), ..table }
    }

    fn field(&self, field: &Field) -> rt::Field {
        let carrier = field.carrier.as_ref().map(|carrier| rt::Carrier {
            fixed: leak([fixed(&carrier.key)]),
            absent: texts(&carrier.absent),
            value: Box::leak(Box::new(rt::Detail { rules: self.rules(&carrier.value_rules), ..rt::Detail::NONE })),
        });
        let value = self.kind(&field.ty);
        let kind = if carrier.is_some() { Link::to(move || Kind::Carried(value)) } else { value };
        let detail = rt::Detail {
            slice: field.slice.as_deref().map_or("", text),
            tests: self.tests(&field.tests),
            rules: self.rules(&field.rules),
            carrier,
            attribute: field.is_attribute,
            ..rt::Detail::NONE
        };
        rt::Field {
            name: text(&field.name),
            element: if field.is_choice { format!("{}[x]", field.element).leak() } else { text(&field.element) },
            min: field.min,
            max: field.max.unwrap_or(rt::UNBOUNDED),
            kind,
            about: self.about.expect("the core comes first"),
            detail: Box::leak(Box::new(detail)),
        }
    }

    fn kind(&self, ty: &Ty) -> Link<Kind> {
        let leaf = |kind, codes| {
            let element = self.element.expect("every core has `Element`");
            Link::to(move || Kind::Leaf { kind, codes, extras: filled(element) })
        };
        match ty {
            Ty::Primitive(name) => leaf(lexical::Kind::from_name(name).expect("the model names a primitive"), None),
            Ty::Coded(key) => leaf(lexical::Kind::Code, Some(self.codes[key])),
            Ty::Struct(key) if self.aliases.contains_key(key) => self.kind(&self.aliases[key]),
            Ty::Struct(key) => {
                let shape = self.shapes[key];
                Link::to(move || Kind::Object(filled(shape)))
            }
            Ty::Choice(key) => {
                let choice = self.choices[key];
                Link::to(move || *filled(choice))
            }
            Ty::AnyResource => {
                let resources = self.any_resource;
                Link::to(move || Kind::OneOf(resources))
            }
        }
    }

    fn link(&self, key: &Key) -> Link<&'static Shape> {
        if let Some(aliased) = self.aliases.get(key).and_then(Ty::key) {
            return self.link(aliased);
        }
        let shape = self.shapes[key];
        Link::to(move || filled(shape))
    }

    fn links(&self, keys: &[Key]) -> &'static [Link<&'static Shape>] {
        leak(keys.iter().map(|key| self.link(key)))
    }

    fn codes(&self, key: &Key) -> Link<&'static CodeSet> {
        let codes = self.codes[key];
        Link::to(move || codes)
    }

    fn slicing(&self, slicing: &Slicing) -> rt::Slicing {
        let Slicing { element, slice, tests, min, max, closed, ordered, open_at_end } = slicing;
        rt::Slicing {
            element: text(element),
            slice: slice.as_deref().map_or("", text),
            tests: self.tests(tests),
            min: *min,
            max: *max,
            closed: *closed,
            ordered: *ordered,
            open_at_end: *open_at_end,
        }
    }

    fn tests(&self, tests: &[Test]) -> &'static [rt::Test] {
        leak(tests.iter().map(|test| match test {
            Test::Has(path, value) => rt::Test::Has(text(path), text(value)),
            Test::InSet(path, codes) => rt::Test::InSet(text(path), self.codes(codes)),
            Test::Exists(path, wanted) => rt::Test::Exists(text(path), *wanted),
            Test::Type(path, types) => rt::Test::Type(text(path), texts(types)),
            Test::Profile(path, profiles) => rt::Test::Profile(text(path), self.links(profiles)),
            Test::Conforms => rt::Test::Conforms,
            Test::Position => rt::Test::Position,
            Test::Unknown => rt::Test::Unknown,
        }))
    }

    fn rules(&self, rules: &[Rule]) -> &'static [rt::Rule] {
        leak(rules.iter().map(|rule| self.rule(rule)))
    }

    fn rule(&self, rule: &Rule) -> rt::Rule {
        match rule {
            Rule::Invariant(invariant) => rt::Rule::Invariant(rt::Invariant {
                key: text(&invariant.key),
                expression: text(&invariant.expression),
                human: invariant.human.as_deref().map(text),
                warning: invariant.warning,
                value_sets: leak(invariant.value_sets.iter().map(|key| self.codes(key))),
                profiles: self.links(&invariant.profiles),
            }),
            Rule::Fixed(value) => rt::Rule::Fixed(text(value)),
            Rule::Pattern(value) => rt::Rule::Pattern(text(value)),
            Rule::Binding(codes) => rt::Rule::Binding(self.codes(codes)),
            Rule::Targets(types) => rt::Rule::Targets(texts(types)),
            Rule::TargetProfiles(profiles) => rt::Rule::TargetProfiles(self.links(profiles)),
            Rule::Profiles(profiles) => rt::Rule::Profiles(self.links(profiles)),
            Rule::MinLength(length) => rt::Rule::MinLength(*length),
            Rule::MaxLength(length) => rt::Rule::MaxLength(*length),
            Rule::MinValue(limit) => rt::Rule::MinValue(text(limit)),
            Rule::MaxValue(limit) => rt::Rule::MaxValue(text(limit)),
            Rule::Regex(pattern) => rt::Rule::Regex(text(pattern)),
            Rule::MustHaveValue => rt::Rule::MustHaveValue,
            Rule::NoValue => rt::Rule::NoValue,
            Rule::Types(types) => rt::Rule::Types(texts(types)),
            Rule::ValueAlternatives(urls) => rt::Rule::ValueAlternatives(texts(urls)),
            Rule::External(binding) => rt::Rule::External(rt::External {
                value_set: text(&binding.value_set),
                system: binding.system.as_deref().map(text),
                max: binding.max,
            }),
            Rule::Context(kind, expression) => rt::Rule::Context(*kind, text(expression)),
            Rule::On(type_name, rules) => rt::Rule::On(text(type_name), self.rules(rules)),
        }
    }
}

/// What the enum or the table of these codes has.
pub(super) fn code_set(expansion: &Expansion) -> &'static CodeSet {
    let url = text(&expansion.definition.url);
    let in_any_case = expansion.concepts.iter().filter(|concept| !concept.case_sensitive);
    let in_any_case: BTreeSet<&str> = in_any_case.map(|concept| &*concept.system).collect();
    if expansion.is_table() {
        return Box::leak(Box::new(CodeSet::table(url, code_lists(expansion, &in_any_case))));
    }
    let mut systems = HashMap::new();
    let concepts = expansion.codes().map(|(system, code)| rt::Concept {
        variant: "",
        system: systems.entry(system).or_insert_with(|| text(system)),
        code: text(code),
        display: "",
    });
    Box::leak(Box::new(CodeSet::new(url, leak(concepts), &[], leak(in_any_case.into_iter().map(text)))))
}

fn code_lists(expansion: &Expansion, in_any_case: &BTreeSet<&str>) -> &'static [rt::CodeList] {
    let mut by_system: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    expansion.codes().for_each(|(system, code)| by_system.entry(system).or_default().push(code));
    leak(by_system.into_iter().map(|(system, mut codes)| {
        let ignores_case = in_any_case.contains(system);
        // The runtime searches the lines by halving.
        if ignores_case {
            codes.sort_by_cached_key(|code| code.chars().flat_map(char::to_lowercase).collect::<String>());
        } else {
            codes.sort_unstable();
        }
        let lines: String = codes.into_iter().flat_map(|code| [code, "\n"]).collect();
        rt::CodeList { system: text(system), lines: lines.leak(), ignores_case }
    }))
}

fn fixed(fixed: &Fixed) -> rt::Fixed {
    rt::Fixed { key: text(&fixed.key), value: text(&fixed.value), exact: fixed.exact }
}

fn filled<T>(cell: &'static OnceLock<T>) -> &'static T {
    cell.get().expect("a module's cells are all filled before any of its tables is handed out")
}

fn text(text: &str) -> &'static str {
    text.to_owned().leak()
}

fn texts(texts: &[String]) -> &'static [&'static str] {
    leak(texts.iter().map(|each| text(each)))
}

fn leak<T>(items: impl IntoIterator<Item = T>) -> &'static [T] {
    Box::leak(items.into_iter().collect())
}
