//! Holds the imports of every crate to its folders: none form a cycle, and the runtime's go only downwards.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;

/// From the bottom up. The folders of one layer do not know each other.
const RUNTIME_LAYERS: &[&[&str]] = &[
    &["support"],
    &["issue"],
    &["tree"],
    &["table"],
    &["value"],
    &["view"],
    &["check", "format"],
    &["export"],
    &["typed"],
    &["closed", "wire"],
    &["deidentify", "dynamic", "ndjson", "operation", "sample", "search", "verify"],
    &["client"],
];

/// The names that lead from a crate's root to a module or an item.
type ModulePath = Vec<String>;

/// A path that starts with `crate` or `super`, in a `use` or anywhere else.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Import {
    from: ModulePath,
    to: ModulePath,
}

/// The written modules of one crate.
#[derive(Default)]
struct Crate {
    imports: Vec<Import>,
    /// Where the names come from that the root re-exports.
    exports: BTreeMap<String, ModulePath>,
    folders: BTreeSet<ModulePath>,
}

impl Crate {
    fn read(src: &Path) -> Self {
        let mut this = Self::default();
        this.read_folder(src, &[]);
        this
    }

    fn read_folder(&mut self, folder: &Path, module: &[String]) {
        for path in entries(folder) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let below = [module, &[name.to_owned()]].concat();
            if matches!(name, "generated" | "tests") {
                continue;
            } else if path.is_dir() {
                self.read_folder(&path, &below);
                self.folders.insert(below);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let is_index = name == "mod" || (module.is_empty() && matches!(name, "lib" | "main"));
                self.add(if is_index { module } else { &below }, &fs::read_to_string(&path).unwrap());
            }
        }
    }

    fn add(&mut self, module: &[String], source: &str) {
        self.add_items(module, &syn::parse_file(source).unwrap().items);
    }

    fn add_items(&mut self, module: &[String], items: &[syn::Item]) {
        for item in items {
            match item {
                syn::Item::Mod(inner) if inner.ident == "tests" => {}
                syn::Item::Mod(syn::ItemMod { ident, content: Some((_, items)), .. }) => {
                    self.add_items(&[module, &[ident.to_string()]].concat(), items);
                }
                syn::Item::Use(export) if module.is_empty() => {
                    for mut path in paths(export.tree.to_token_stream()) {
                        path.retain(|name| name != "crate" && name != "self");
                        self.exports.extend(path.last().cloned().map(|name| (name, path)));
                    }
                }
                _ => self.imports.extend(
                    paths(item.to_token_stream())
                        .into_iter()
                        .filter_map(|path| Some(Import { from: module.to_vec(), to: absolute(module, &path)? })),
                ),
            }
        }
    }

    /// The imports, each cut back to the two modules with one parent that it leads from and to.
    fn between_siblings(&self) -> BTreeSet<Import> {
        let cut = |Import { from, to }: &Import| {
            let to = to.first().and_then(|name| self.exports.get(name)).unwrap_or(to);
            let fork = from.iter().zip(to).position(|(a, b)| a != b)?;
            Some(Import { from: from[..=fork].to_vec(), to: to[..=fork].to_vec() })
        };
        self.imports.iter().filter_map(cut).collect()
    }

    /// The pairs of folders that reach each other, be it through single files.
    fn cycles(&self) -> Vec<String> {
        let imports = self.between_siblings();
        let reached_from = |start| {
            let (mut reached, mut waiting) = (BTreeSet::new(), vec![start]);
            while let Some(module) = waiting.pop() {
                let next = imports.iter().filter(|import| &import.from == module).map(|import| &import.to);
                waiting.extend(next.filter(|to| reached.insert(*to)));
            }
            reached
        };
        let reach: BTreeMap<_, _> = self.folders.iter().map(|folder| (folder, reached_from(folder))).collect();
        let pairs = self.folders.iter().flat_map(|a| self.folders.iter().map(move |b| (a, b)));
        let joined = pairs.filter(|(a, b)| a < b && reach[a].contains(b) && reach[b].contains(a));
        joined.map(|(a, b)| format!("{} and {}", a.join("::"), b.join("::"))).collect()
    }

    fn upward_imports(&self, layers: &[&[&str]]) -> Vec<String> {
        let layer = |module: &[String]| layers.iter().position(|layer| layer.contains(&&*module.join("::")));
        let is_upward =
            |import: &Import| layer(&import.from).zip(layer(&import.to)).is_some_and(|(from, to)| to >= from);
        let upward = self.between_siblings().into_iter().filter(is_upward);
        upward.map(|import| format!("{} imports from {}", import.from[0], import.to[0])).collect()
    }
}

/// Every path in the tokens, macros included, with the groups of a `use` multiplied out.
fn paths(tokens: TokenStream) -> Vec<ModulePath> {
    let (mut found, mut path, mut colons) = (Vec::new(), ModulePath::new(), 0);
    for token in tokens {
        match token {
            TokenTree::Punct(punct) if punct.as_char() == ':' => {
                colons += 1;
                continue;
            }
            TokenTree::Ident(name) if colons == 2 => path.push(name.to_string()),
            TokenTree::Group(group) if colons == 2 && group.delimiter() == Delimiter::Brace => {
                let prefix = std::mem::take(&mut path);
                found.extend(paths(group.stream()).iter().map(|rest| [&prefix[..], rest].concat()));
            }
            token => {
                found.push(std::mem::take(&mut path));
                match token {
                    TokenTree::Ident(name) => path.push(name.to_string()),
                    TokenTree::Group(group) => found.extend(paths(group.stream())),
                    _ => {}
                }
            }
        }
        colons = 0;
    }
    found.push(path);
    found.retain(|path| !path.is_empty());
    found
}

fn absolute(module: &[String], path: &[String]) -> Option<ModulePath> {
    match path.iter().take_while(|name| *name == "super").count() {
        0 => (path[0] == "crate").then(|| path[1..].to_vec()),
        up => Some([&module[..module.len().checked_sub(up)?], &path[up..]].concat()),
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

#[test]
fn the_runtime_imports_only_downwards() {
    let src = workspace().join("fhir-runtime/src");
    let present: BTreeSet<_> = entries(&src).iter().map(|path| path.file_name().unwrap().to_owned()).collect();
    let listed = RUNTIME_LAYERS.concat().into_iter().chain(["lib.rs"]).map(Into::into).collect();
    assert_eq!(present, listed, "each folder belongs to a layer");
    assert_eq!(Crate::read(&src).upward_imports(RUNTIME_LAYERS), [""; 0]);
}

#[test]
fn no_cycle_joins_two_folders_of_a_crate() {
    let manifest: toml::Table = fs::read_to_string(workspace().join("Cargo.toml")).unwrap().parse().unwrap();
    let mut cycles = Vec::new();
    for member in manifest["workspace"]["members"].as_array().unwrap() {
        let member = member.as_str().unwrap();
        let src = workspace().join(member).join("src");
        if src.exists() {
            cycles.extend(Crate::read(&src).cycles().iter().map(|cycle| format!("{member}: {cycle}")));
        }
    }
    assert_eq!(cycles, [""; 0]);
}

#[test]
fn an_import_is_found_however_it_is_written() {
    let module = |path: &str| path.split("::").map(str::to_owned).collect::<ModulePath>();
    for upward in [
        "use crate::{elsewhere, high::{self, Thing}};",
        "use crate::Thing;",
        "use super::super::high::*;",
        "fn f(thing: crate::high::Thing) {}",
        "fn f() { format!(\"{}\", crate::high::name()); }",
        "mod inner { use super::super::super::high; }",
    ] {
        let mut example = Crate { folders: ["low", "high"].map(module).into(), ..Crate::default() };
        example.add(&[], "pub use high::Thing;");
        example.add(&module("high"), "use crate::between::Part;");
        example.add(&module("between"), "use crate::low::file::Part;");
        assert_eq!(example.cycles(), [""; 0]);
        example.add(&module("low::file"), upward);
        assert_eq!(example.cycles(), ["high and low"], "{upward}");
        assert_eq!(example.upward_imports(&[&["low"], &["high"]]), ["low imports from high"], "{upward}");
    }
}
