//! A core for checks, whose resources are lowered when they are first needed. Most runs need a few of them.

#![cfg_attr(not(feature = "validate"), allow(dead_code))]

use std::rc::Rc;

use super::{Lowering, Shipped, is_base_type, is_resource};
use crate::definition::Definition;
use crate::load::Library;
use crate::model::{Key, Module};
use crate::renames::Renames;
use crate::structure::{Structures, Trees};

pub(crate) struct GrowingCore {
    /// It has no sources, which must not change a base type.
    library: Library,
    trees: Trees,
    known: Shipped,
    new_modules: Vec<Module>,
}

impl GrowingCore {
    /// It starts with the data types.
    pub fn of(library: &Library) -> Self {
        let mut core = Self {
            library: library.without_sources(),
            trees: Trees::default(),
            known: Shipped::default(),
            new_modules: Vec::new(),
        };
        core.lower(library.core().iter().filter(|it| is_base_type(it) && !is_resource(it)));
        core
    }

    /// The definitions of all its resources, lowered or not.
    pub fn resources(&self) -> impl Iterator<Item = &Rc<Definition>> {
        self.library.core().iter().filter(|definition| is_resource(definition))
    }

    /// Lowers one of [`resources`](Self::resources). False if it is none of them, or was lowered before.
    pub fn add(&mut self, definition: &Rc<Definition>) -> bool {
        let is_new = is_resource(definition) && !self.known.places.contains_key(&Key::of(definition, ""));
        if is_new {
            self.lower([definition]);
        }
        is_new
    }

    /// As [`module`](super::module) for one definition. The core grows by the resources that it reaches.
    pub fn module(&mut self, library: &Library, definition: &Rc<Definition>) -> Module {
        let (renames, known) = (Renames::default(), self.known.clone());
        let mut lowering =
            Lowering { core: Some(self), documents_fields: false, ..Lowering::new(library, &renames, known, false) };
        lowering.reach(definition);
        lowering.run(&[]).0
    }

    /// What has been lowered of the core since the last call. Each module builds on those before it.
    pub fn take_new_modules(&mut self) -> Vec<Module> {
        std::mem::take(&mut self.new_modules)
    }

    fn lower<'d>(&mut self, definitions: impl IntoIterator<Item = &'d Rc<Definition>>) {
        let (renames, known) = (Renames::default(), std::mem::take(&mut self.known));
        let mut lowering = Lowering {
            structures: Structures::with_trees(&self.library, self.trees.clone()),
            documents_fields: false,
            ..Lowering::new(&self.library, &renames, known, true)
        };
        definitions.into_iter().for_each(|definition| drop(lowering.reach(definition)));
        let (module, known) = lowering.run(&[self.library.fhir_version().module()]);
        self.known = known;
        self.new_modules.push(module);
    }
}

impl Lowering<'_> {
    /// Has a growing core lower this definition, if it is one of its resources.
    pub(super) fn grow_core(&mut self, definition: &Rc<Definition>) {
        if let Some(core) = &mut self.core
            && core.add(definition)
        {
            let Shipped { places, element_types, codes, .. } = core.known.clone();
            (self.known.places, self.known.codes) = (places, codes);
            self.known.element_types.extend(element_types);
        }
    }
}
