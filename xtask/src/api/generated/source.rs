//! Reads crates into a tree of modules, with the names that each defines and imports.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use syn::ext::IdentExt;
use syn::{Attribute, Expr, Item, UseTree, Visibility};

use super::gate::Gate;
use crate::api::workspace::{Package, Workspace};

const BANNER: &str = "// @generated";

#[derive(Default)]
pub struct Tree {
    pub modules: Vec<Module>,
    pub types: Vec<Type>,
    pub crates: BTreeMap<String, Crate>,
}

pub struct Crate {
    pub root: usize,
    /// The package behind each name that its code has for a dependency.
    pub dependencies: BTreeMap<String, String>,
}

pub struct Module {
    pub package: String,
    pub parent: Option<usize>,
    pub names: BTreeMap<String, Vec<Binding>>,
    pub globs: Vec<Binding>,
}

/// A struct, enum or alias in a generated file.
pub struct Type {
    pub module: usize,
    pub item: Item,
}

pub struct Binding {
    pub is_public: bool,
    pub gate: Gate,
    pub target: Target,
}

pub enum Target {
    Defined(Definition),
    Import(Vec<String>),
    Crate(String),
    /// A type that was written by hand. It hides what a glob would bring in.
    Written,
}

/// An index into the tree.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Definition {
    Module(usize),
    Type(usize),
}

/// Where the items that are being read come from.
#[derive(Clone, Copy)]
struct Place<'a> {
    module: usize,
    file: &'a Path,
    /// Where the files of its modules are.
    folder: &'a Path,
    is_generated: bool,
}

impl Tree {
    /// Reads a package, and the libraries of the workspace that it links.
    pub fn read_package(&mut self, workspace: &Workspace, package: &Package) -> Result<()> {
        let root = self.add_module(&package.name, None);
        let dependencies = package.linked().map(|each| (each.key().replace('-', "_"), each.name.clone())).collect();
        self.crates.insert(package.name.clone(), Crate { root, dependencies });
        let file = package.root().context("not a library")?;
        self.read_file(root, file, folder_of(file))?;
        for dependency in package.linked().filter_map(|dependency| workspace.library(&dependency.name)) {
            if !self.crates.contains_key(&dependency.name) {
                self.read_package(workspace, dependency)?;
            }
        }
        Ok(())
    }

    fn add_module(&mut self, package: &str, parent: Option<usize>) -> usize {
        self.modules.push(Module { package: package.to_owned(), parent, names: BTreeMap::new(), globs: Vec::new() });
        self.modules.len() - 1
    }

    fn read_file(&mut self, module: usize, file: &Path, folder: &Path) -> Result<()> {
        let text = fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
        // Doc comments are half of the generated text.
        let code: Vec<_> = text.lines().filter(|line| !line.trim_start().starts_with("///")).collect();
        let syntax = syn::parse_file(&code.join("\n")).with_context(|| format!("cannot parse {}", file.display()))?;
        self.read_items(syntax.items, Place { module, file, folder, is_generated: text.starts_with(BANNER) })
    }

    fn read_items(&mut self, items: Vec<Item>, place: Place<'_>) -> Result<()> {
        items.into_iter().try_for_each(|item| self.read_item(item, place))
    }

    fn read_item(&mut self, item: Item, place: Place<'_>) -> Result<()> {
        let package = self.modules[place.module].package.clone();
        let binding = |visibility: &Visibility, attributes: &[Attribute], target| Binding {
            is_public: matches!(visibility, Visibility::Public(_)),
            gate: Gate::of(attributes, &package),
            target,
        };
        match item {
            Item::Struct(syn::ItemStruct { ref ident, ref vis, ref attrs, .. })
            | Item::Enum(syn::ItemEnum { ref ident, ref vis, ref attrs, .. })
            | Item::Type(syn::ItemType { ref ident, ref vis, ref attrs, .. }) => {
                let defined = Target::Defined(Definition::Type(self.types.len()));
                self.bind(
                    place.module,
                    ident,
                    binding(vis, attrs, if place.is_generated { defined } else { Target::Written }),
                );
                self.types.push(Type { module: place.module, item });
            }
            Item::Mod(item) if !Gate::of(&item.attrs, &package).is_closed() => {
                let module = self.add_module(&package, Some(place.module));
                let target = Target::Defined(Definition::Module(module));
                self.bind(place.module, &item.ident, binding(&item.vis, &item.attrs, target));
                self.read_module(item, module, place)?;
            }
            Item::Use(item) => {
                for Import { path, name } in imports(&item.tree, &[]) {
                    let binding = binding(&item.vis, &item.attrs, Target::Import(path));
                    match name {
                        Some(name) => self.modules[place.module].names.entry(name).or_default().push(binding),
                        None => self.modules[place.module].globs.push(binding),
                    }
                }
            }
            Item::ExternCrate(item) => {
                let name = item.rename.as_ref().map_or(&item.ident, |(_, name)| name);
                self.bind(place.module, name, binding(&item.vis, &item.attrs, Target::Crate(item.ident.to_string())));
                if let Some(known) = self.crates.get_mut(&package).filter(|known| known.root == place.module) {
                    let behind = known.dependencies.get(&item.ident.to_string()).unwrap_or(&package).clone();
                    known.dependencies.insert(name.to_string(), behind);
                }
            }
            Item::Macro(item) => self.read_macro(&item.mac, place)?,
            _ => {}
        }
        Ok(())
    }

    fn read_module(&mut self, item: syn::ItemMod, module: usize, outer: Place<'_>) -> Result<()> {
        let folder = outer.folder.join(item.ident.unraw().to_string());
        let path = item.attrs.iter().filter(|attribute| attribute.path().is_ident("path"));
        let path = path.filter_map(|attribute| text_of(&attribute.meta.require_name_value().ok()?.value)).next();
        match (item.content, path.map(|path| folder_of(outer.file).join(path))) {
            (Some((_, items)), _) => self.read_items(items, Place { module, folder: &folder, ..outer }),
            (None, Some(file)) => self.read_file(module, &file, folder_of(&file)),
            (None, None) if folder.join("mod.rs").exists() => self.read_file(module, &folder.join("mod.rs"), &folder),
            (None, None) => self.read_file(module, &folder.with_extension("rs"), &folder),
        }
    }

    /// Two macros stand for plain items. What others define is the business of the written API's list.
    fn read_macro(&mut self, call: &syn::Macro, place: Place<'_>) -> Result<()> {
        let name = call.path.segments.last().map(|segment| segment.ident.to_string()).unwrap_or_default();
        if let ("include", Ok(path)) = (name.as_str(), call.parse_body::<syn::LitStr>()) {
            let file = folder_of(place.file).join(path.value());
            return self.read_file(place.module, &file, folder_of(&file));
        }
        if name == "requires_runtime" {
            let items = call.parse_body_with(|input: syn::parse::ParseStream<'_>| {
                input.parse::<syn::MetaNameValue>()?;
                input.parse::<syn::Token![;]>()?;
                input.parse::<syn::File>()
            });
            return self
                .read_items(items.with_context(|| format!("cannot parse {}", place.file.display()))?.items, place);
        }
        Ok(())
    }

    fn bind(&mut self, module: usize, name: &syn::Ident, binding: Binding) {
        self.modules[module].names.entry(name.unraw().to_string()).or_default().push(binding);
    }
}

struct Import {
    path: Vec<String>,
    /// `None` for a glob.
    name: Option<String>,
}

fn imports(tree: &UseTree, prefix: &[String]) -> Vec<Import> {
    let to = |last: &syn::Ident| match last == "self" && !prefix.is_empty() {
        true => prefix.to_vec(),
        false => [prefix, &[last.unraw().to_string()]].concat(),
    };
    match tree {
        UseTree::Path(step) => imports(&step.tree, &to(&step.ident)),
        UseTree::Group(group) => group.items.iter().flat_map(|tree| imports(tree, prefix)).collect(),
        UseTree::Name(last) => vec![Import { name: to(&last.ident).pop(), path: to(&last.ident) }],
        UseTree::Rename(last) => vec![Import { path: to(&last.ident), name: Some(last.rename.unraw().to_string()) }],
        UseTree::Glob(_) => vec![Import { path: prefix.to_vec(), name: None }],
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

pub fn text_of(expression: &Expr) -> Option<String> {
    if let Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) = expression { Some(text.value()) } else { None }
}
