//! `explain` and `diff`: the model, told to people.

mod compare;
mod diff;
mod entry;
mod explain;
mod statement;

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::Config;
use crate::error::Result;
use crate::load::Library;
use crate::model::{Codes, Def, Head, Item, Key, Module, Struct, Ty};
use crate::pipeline::Run;

/// The lowered sources of a `Config`, and the core that they stand on.
struct Lowered {
    module: Module,
    core: Rc<Module>,
    library: Library,
}

impl Lowered {
    fn of(config: &Config, run: &mut Run) -> Result<Self> {
        let (module, library) = run.lower(&config.request, &config.selection)?;
        library.finish(false)?;
        Ok(Self { core: run.core_of(&library).0.clone(), module, library })
    }
}

/// Finds the types that a module names.
struct Guide<'m> {
    module: &'m Module,
    defs: BTreeMap<&'m Key, &'m Def>,
    codes: BTreeMap<&'m Key, &'m Codes>,
}

impl<'m> Guide<'m> {
    fn new(Lowered { module, core, .. }: &'m Lowered) -> Self {
        let both = [&**core, module];
        let defs = both.iter().flat_map(|module| &module.items).flat_map(Item::defs);
        let codes = both.iter().flat_map(|module| &module.codes);
        Self {
            module,
            defs: defs.map(|def| (def.key(), def)).collect(),
            codes: codes.map(|codes| (&codes.key, codes)).collect(),
        }
    }

    fn path(&self, key: &Key) -> String {
        self.module.places[key].path.join("::")
    }

    fn structure(&self, key: &Key) -> Option<&'m Struct> {
        if let Def::Struct(structure) = self.defs.get(key)? { Some(structure) } else { None }
    }

    /// The base type: itself, unless it is a profile.
    fn base_of(&self, structure: &'m Struct) -> &'m Struct {
        if let Head::Profile { base, .. } = &structure.head {
            self.structure(base).unwrap_or(structure)
        } else {
            structure
        }
    }

    /// The id of the element that a struct stands for.
    fn id_of(&self, structure: &'m Struct) -> &'m str {
        if structure.key.part.is_empty() { self.fhir_path(structure) } else { &structure.key.part }
    }

    fn fhir_path(&self, structure: &'m Struct) -> &'m str {
        if let Head::Base { path, .. } = &self.base_of(structure).head { path } else { &structure.name }
    }

    /// Each type that a field takes, by its FHIR name.
    fn variants(&self, ty: &'m Ty) -> Vec<(&'m str, &'m Ty)> {
        let name = match (ty, ty.key().and_then(|key| self.defs.get(key))) {
            (_, Some(Def::Choice(choice))) => {
                return choice.variants.iter().flat_map(|(_, ty)| self.variants(ty)).collect();
            }
            (_, Some(Def::Struct(structure))) => self.fhir_path(structure),
            (Ty::Primitive(name), _) => name,
            (Ty::Coded(_), _) => "code",
            _ => "Resource",
        };
        vec![(name, ty)]
    }

    /// The struct of a type that is written inside its holder, rather than in a definition of its own.
    fn nested(&self, ty: &Ty) -> Option<&'m Struct> {
        let key = ty.key().filter(|key| !key.part.is_empty() && !self.module.places[*key].is_shipped)?;
        self.structure(key)
    }
}

/// A few of many names.
fn some_of<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 8;
    let names: Vec<String> = names.into_iter().map(|name| name.as_ref().to_owned()).collect();
    match names.split_at_checked(SHOWN) {
        Some((shown, others @ [_, _, ..])) => format!("{} and {} more", shown.join(", "), others.len()),
        _ => names.join(", "),
    }
}
