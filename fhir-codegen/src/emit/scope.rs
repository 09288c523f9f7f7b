//! How one Rust module names types, and what it has to import for that.

use std::cell::RefCell;
use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::syntax::ident;
use crate::model::{Key, Module, Ty};
use crate::names;

pub(super) struct Scope<'m> {
    pub module: &'m Module,
    /// From the output's root.
    pub path: Vec<String>,
    /// The types that are defined here, and so cannot be imported.
    own: Vec<&'m str>,
    imports: RefCell<BTreeSet<&'static str>>,
}

impl<'m> Scope<'m> {
    pub fn new(module: &'m Module, path: Vec<String>, own: Vec<&'m str>) -> Self {
        Self { module, path, own, imports: RefCell::default() }
    }

    /// An item at the root of `fhir_profiles`.
    pub fn runtime(&self, name: &'static str) -> TokenStream {
        let item = ident(name);
        if self.own.contains(&name) {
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

    fn segments(&self, key: &Key) -> (bool, Vec<String>) {
        let place = &self.module.places[key];
        let release = self.module.version.module();
        // Within a core, a type of this very file is named from here.
        let path = if self.module.is_core { &place.path[1..] } else { &place.path[..] };
        let is_here = path.len() > 1 && path.first() == self.path.first() && path.starts_with(&self.path);
        if place.is_shipped && !(self.module.is_core && is_here) {
            return (true, place.path.iter().skip(usize::from(place.path[0] == release)).cloned().collect());
        }
        let shared = self.path.iter().zip(&path[..path.len() - 1]).take_while(|(a, b)| a == b).count();
        let mut segments = vec!["super".to_owned(); self.path.len() - shared];
        segments.extend(path[shared..].iter().cloned());
        // The derive takes a bare `Rest` for the runtime's.
        if segments == ["Rest"] {
            segments.insert(0, "self".to_owned());
        }
        (false, segments)
    }

    pub fn path_of(&self, key: &Key) -> TokenStream {
        let (is_shipped, segments) = self.segments(key);
        let release = is_shipped.then(|| self.release()).into_iter();
        let segments = segments.iter().map(|segment| ident(segment));
        quote!(#(#release::)* #(#segments)::*)
    }

    /// A link for a doc comment, which needs no import.
    pub fn link_to(&self, key: &Key) -> String {
        let (is_shipped, segments) = self.segments(key);
        let prefix =
            if is_shipped { format!("fhir_profiles::{}::", self.module.version.module()) } else { String::new() };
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
