//! How one Rust module names types, and what it has to import for that.

use std::cell::RefCell;
use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::syntax::ident;
use crate::model::{Key, Module, Ty};
use crate::names::{self, rust_path};

pub(super) struct Scope<'m> {
    pub module: &'m Module,
    /// From the output's root.
    pub path: Vec<String>,
    /// The types that are defined here, and so cannot be imported.
    defined: Vec<&'m str>,
    imports: RefCell<BTreeSet<&'static str>>,
}

/// A type's path.
struct Spelling {
    /// It starts in the module of the FHIR release in `fhir_profiles`.
    is_in_release: bool,
    segments: Vec<String>,
}

impl<'m> Scope<'m> {
    pub fn new(module: &'m Module, path: Vec<String>, defined: Vec<&'m str>) -> Self {
        Self { module, path, defined, imports: RefCell::default() }
    }

    /// An item at the root of `fhir_profiles`.
    pub fn runtime(&self, name: &'static str) -> TokenStream {
        let item = ident(name);
        if self.defined.contains(&name) {
            return quote!(fhir_profiles::#item);
        }
        self.imports.borrow_mut().insert(name);
        quote!(#item)
    }

    pub fn imports(&self) -> Option<TokenStream> {
        let names: Vec<Ident> = self.imports.borrow().iter().map(|name| ident(name)).collect();
        match &names[..] {
            [] => None,
            [only] => Some(quote!(use fhir_profiles::#only;)),
            names => Some(quote!(use fhir_profiles::{#(#names),*};)),
        }
    }

    fn spelling(&self, key: &Key) -> Spelling {
        let place = &self.module.places[key];
        if rust_path::is_absolute(&place.path) {
            return Spelling { is_in_release: false, segments: place.path.clone() };
        }
        let release = self.module.version.module();
        // Within a core, a type of this very file is named from here.
        let path = if self.module.is_core { &place.path[1..] } else { &place.path[..] };
        let is_here = path.len() > 1 && path.first() == self.path.first() && path.starts_with(&self.path);
        if place.is_shipped && !(self.module.is_core && is_here) {
            let segments = place.path.iter().skip(usize::from(place.path[0] == release)).cloned().collect();
            return Spelling { is_in_release: true, segments };
        }
        let shared = self.path.iter().zip(&path[..path.len() - 1]).take_while(|(a, b)| a == b).count();
        let mut segments = vec!["super".to_owned(); self.path.len() - shared];
        segments.extend(path[shared..].iter().cloned());
        // The derive takes a bare `Rest` for the runtime's.
        if segments == ["Rest"] {
            segments.insert(0, "self".to_owned());
        }
        Spelling { is_in_release: false, segments }
    }

    pub fn path_of(&self, key: &Key) -> TokenStream {
        let Spelling { is_in_release, segments } = self.spelling(key);
        let release = is_in_release.then(|| self.release()).into_iter();
        // The path of another crate starts with an empty name.
        let segments = segments.iter().map(|segment| (!segment.is_empty()).then(|| ident(segment)));
        quote!(#(#release::)* #(#segments)::*)
    }

    /// A link for a doc comment, which needs no import.
    pub fn link_to(&self, key: &Key) -> String {
        let Spelling { is_in_release, segments } = self.spelling(key);
        let prefix =
            if is_in_release { format!("fhir_profiles::{}::", self.module.version.module()) } else { String::new() };
        format!("[`{}`]({prefix}{})", segments.last().map_or("", String::as_str), segments.join("::"))
    }

    pub fn release(&self) -> TokenStream {
        self.runtime(self.module.version.module())
    }

    pub fn type_of(&self, ty: &Ty) -> TokenStream {
        match ty {
            Ty::Struct(key) | Ty::Choice(key) => self.path_of(key),
            Ty::Coded(key) => {
                let (release, codes) = (self.release(), self.path_of(key));
                quote!(#release::Coded<#codes>)
            }
            Ty::Primitive(code) => {
                let (release, name) = (
                    self.release(),
                    ident(&if code == "string" { "FhirString".to_owned() } else { names::pascal(code) }),
                );
                quote!(#release::#name)
            }
            Ty::AnyResource => {
                let release = self.release();
                quote!(#release::Resource)
            }
        }
    }
}
