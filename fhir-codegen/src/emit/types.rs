//! The file of one type: the type, and those nested in it.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::attributes::{assigned, attributes, list};
use super::prose::comment;
use super::scope::{Scope, ident};
use crate::model::{Choice, Def, Doc, Field, Head, Module, Operation, Struct, Ty};
use crate::names;

pub(super) fn file(module: &Module, root: &Def, name: &str) -> TokenStream {
    let (allowances, body) = (super::allowances(), body(module, vec![name.to_owned()], Some(root), root.nested()));
    quote!(#allowances #body)
}

fn body(module: &Module, path: Vec<String>, root: Option<&Def>, nested: &[Def]) -> TokenStream {
    let defs = || root.into_iter().chain(nested);
    let scope = Scope::new(module, path, defs().map(Def::name).collect());
    let items: Vec<TokenStream> = defs().map(|def| scope.def(def)).collect();
    let modules = nested.iter().filter(|def| !def.nested().is_empty()).map(|def| {
        let name = names::module(def.name());
        let inner = body(module, [&scope.path[..], std::slice::from_ref(&name)].concat(), None, def.nested());
        let (name, doc) = (ident(&name), format!(" The types that are nested in `{}`.", def.name()));
        quote!(#[doc = #doc] pub mod #name { #inner })
    });
    let imports = scope.imports();
    quote!(#imports #(#items)* #(#modules)*)
}

impl Scope<'_> {
    fn def(&self, def: &Def) -> TokenStream {
        match def {
            Def::Struct(own) => self.structure(own),
            Def::Choice(choice) => self.choice(choice),
            Def::Operation(operation) => self.operation(operation),
            Def::Alias { name, doc, of, .. } => {
                let (name, doc, of) = (ident(name), self.doc(doc), self.type_of(of));
                quote!(#doc pub type #name = #of;)
            }
        }
    }

    fn doc(&self, doc: &Doc) -> TokenStream {
        let mut facts = doc.facts.clone();
        facts.extend(doc.codes.iter().map(|codes| format!("Its codes are in {}.", self.link_to(codes))));
        comment(&doc.prose, &facts)
    }

    fn structure(&self, own: &Struct) -> TokenStream {
        let (name, doc, derive, attributes) =
            (ident(&own.name), self.doc(&own.doc), self.runtime("Profile"), self.struct_attributes(own));
        let fields = own.fields.iter().map(|field| {
            let (name, doc, attributes, ty) =
                (ident(&field.name), self.doc(&field.doc), self.field_attributes(field), self.field_type(field));
            quote!(#doc #attributes pub #name: #ty,)
        });
        let rest =
            if let Head::Profile { rest, .. } = &own.head { Some((ident(rest), self.runtime("Rest"))) } else { None };
        let rest = rest.map(|(name, ty)| quote!(#name: #ty,));
        quote!(#doc #[derive(#derive)] #attributes pub struct #name { #(#fields)* #rest })
    }

    pub(super) fn field_type(&self, field: &Field) -> TokenStream {
        let mut item = self.type_of(&field.ty);
        if field.is_boxed {
            item = quote!(Box<#item>);
        }
        if field.carrier.is_some() {
            let slice = self.runtime("Slice");
            item = quote!(#slice<#item>);
        }
        match (if field.is_lenient { 0 } else { field.min }, field.max) {
            (0, Some(1)) => quote!(Option<#item>),
            (_, Some(1)) => item,
            (0, None) => quote!(Vec<#item>),
            (min, max) => {
                let (list, bounds) =
                    (self.runtime("List"), [Some(min), max].into_iter().flatten().map(Literal::usize_unsuffixed));
                quote!(#list<#item #(, #bounds)*>)
            }
        }
    }

    /// Structs are boxed, so that a choice is as small as a primitive.
    fn choice(&self, choice: &Choice) -> TokenStream {
        let (name, doc, derive) = (ident(&choice.name), self.doc(&choice.doc), self.runtime("Profile"));
        let variants = choice.variants.iter().map(|(name, ty)| {
            let (doc, name, held) = (format!(" As `{name}`."), ident(name), self.type_of(ty));
            if matches!(ty, Ty::Struct(_)) {
                quote!(#[doc = #doc] #name(Box<#held>))
            } else {
                quote!(#[doc = #doc] #name(#held))
            }
        });
        quote!(#doc #[derive(#derive)] pub enum #name { #(#variants),* })
    }

    fn operation(&self, operation: &Operation) -> TokenStream {
        let Operation { code, key, .. } = operation;
        let (name, doc, derive, url) =
            (ident(&operation.name), self.doc(&operation.doc), self.runtime("Operation"), &key.url);
        let flags = operation.flags.iter().map(|flag| ident(flag)).map(|flag| quote!(#flag));
        let short: Vec<_> =
            [quote!(code = #code)].into_iter().chain(flags).chain(list("resources", &operation.resources)).collect();
        let mut long = vec![
            quote!(url = #url),
            assigned("input", &self.path_of(&operation.input)),
            assigned("output", &self.path_of(&operation.output)),
        ];
        for (parameter, levels) in &operation.scopes {
            let levels = levels.iter().map(|level| ident(level));
            long.push(quote!(scope(#parameter #(, #levels)*)));
        }
        let attributes = attributes(&short, &long);
        quote!(#doc #[derive(Clone, Copy, Debug, PartialEq, Eq, #derive)] #attributes pub struct #name;)
    }
}
