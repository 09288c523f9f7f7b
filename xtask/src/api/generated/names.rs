//! Follows paths, imports and globs through the tree, as the compiler does for types and modules.

use std::collections::{BTreeMap, BTreeSet};

use super::gate::Gate;
use super::source::{Binding, Definition, Target, Tree};

/// What a name stands for, and under which features.
pub type Found = BTreeMap<Definition, Gate>;

/// One path by which users name a generated type, or a module that leads to one.
pub struct Public {
    pub path: String,
    pub definition: Definition,
    pub gate: Gate,
    /// That of the path without its last step.
    pub outer_gate: Gate,
}

pub struct Resolver<'a> {
    tree: &'a Tree,
    /// The look-ups that are under way, since globs may form a circle.
    open: Vec<(usize, String)>,
}

impl<'a> Resolver<'a> {
    pub fn new(tree: &'a Tree) -> Self {
        Self { tree, open: Vec::new() }
    }

    pub fn public_paths(&mut self, root: usize) -> Vec<Public> {
        self.below(&mut vec![root], "", &Gate::open())
    }

    fn below(&mut self, modules: &mut Vec<usize>, prefix: &str, outer_gate: &Gate) -> Vec<Public> {
        let (module, mut all) = (modules[modules.len() - 1], Vec::new());
        for name in self.names(module, &mut BTreeSet::new()).into_iter().filter(|name| !name.starts_with('_')) {
            for (definition, gate) in self.member(module, name, true) {
                let (path, gate) = (format!("{prefix}{name}"), outer_gate.and(&gate));
                match definition {
                    Definition::Module(inner) if modules.contains(&inner) => continue,
                    Definition::Module(inner) => {
                        modules.push(inner);
                        let inside = self.below(modules, &format!("{path}::"), &gate);
                        modules.pop();
                        if inside.is_empty() {
                            continue;
                        }
                        all.extend(inside);
                    }
                    Definition::Type(_) => {}
                }
                all.push(Public { path, definition, gate, outer_gate: outer_gate.clone() });
            }
        }
        all
    }

    fn names(&mut self, module: usize, seen: &mut BTreeSet<usize>) -> BTreeSet<&'a str> {
        let (here, mut names) = (&self.tree.modules[module], BTreeSet::new());
        if seen.insert(module) {
            names.extend(here.names.keys().map(String::as_str));
            for glob in &here.globs {
                for definition in self.follow(module, glob).into_keys() {
                    if let Definition::Module(inner) = definition {
                        names.extend(self.names(inner, seen));
                    }
                }
            }
        }
        names
    }

    /// A path that is written in `module`.
    pub fn path(&mut self, module: usize, path: &[String]) -> Found {
        let Some((first, rest)) = path.split_first() else { return Found::new() };
        let here = &self.tree.modules[module];
        let start = match first.as_str() {
            "crate" => Some(self.package(&here.package)),
            name if !here.names.contains_key(name) => self.dependency(module, name),
            _ => None,
        };
        let start = start.unwrap_or_else(|| self.member(module, first, false));
        rest.iter().fold(start, |found, name| self.step(found, name, false))
    }

    fn package(&self, name: &str) -> Found {
        let root = self.tree.crates.get(name).map(|known| Definition::Module(known.root));
        root.map(|root| (root, Gate::on(name.to_owned()))).into_iter().collect()
    }

    fn dependency(&self, module: usize, name: &str) -> Option<Found> {
        self.tree.crates[&self.tree.modules[module].package].dependencies.get(name).map(|name| self.package(name))
    }

    fn step(&mut self, from: Found, name: &str, must_be_public: bool) -> Found {
        let mut found = Found::new();
        for (definition, gate) in from {
            if let Definition::Module(module) = definition {
                join(&mut found, self.member(module, name, must_be_public), &gate);
            }
        }
        found
    }

    fn member(&mut self, module: usize, name: &str, must_be_public: bool) -> Found {
        let (here, key, mut found) = (&self.tree.modules[module], (module, name.to_owned()), Found::new());
        let always = |module| (Definition::Module(module), Gate::open());
        match name {
            "self" => return [always(module)].into(),
            "super" => return here.parent.map(always).into_iter().collect(),
            _ if self.open.contains(&key) => return found,
            _ => self.open.push(key),
        }
        let is_visible = |binding: &&Binding| binding.is_public || !must_be_public;
        for binding in here.names.get(name).into_iter().flatten().filter(is_visible) {
            join(&mut found, self.follow(module, binding), &binding.gate);
        }
        for glob in here.globs.iter().filter(is_visible).filter(|_| !here.names.contains_key(name)) {
            let from = self.follow(module, glob);
            join(&mut found, self.step(from, name, must_be_public), &glob.gate);
        }
        self.open.pop();
        found
    }

    fn follow(&mut self, module: usize, binding: &Binding) -> Found {
        match &binding.target {
            Target::Defined(definition) => [(*definition, Gate::open())].into(),
            Target::Import(path) => self.path(module, path),
            Target::Crate(name) if name == "self" => self.package(&self.tree.modules[module].package),
            Target::Crate(name) => self.dependency(module, name).unwrap_or_default(),
            Target::Written => Found::new(),
        }
    }
}

fn join(all: &mut Found, more: Found, behind: &Gate) {
    for (definition, gate) in more {
        let before = all.remove(&definition).unwrap_or_else(Gate::closed);
        all.insert(definition, before.or(behind.and(&gate)));
    }
}
