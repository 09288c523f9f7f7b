//! The file of one type: the type, and those nested in it.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::{Attribute, Item, Result, parse2};

use super::attributes::{assigned, attributes, list};
use super::prose::comment;
use super::scope::Scope;
use super::syntax::{self, ident};
use crate::model::{Choice, Def, Doc, Field, Head, Module, Operation, Struct, Ty};
use crate::names;

pub(super) fn file(module: &Module, root: &Def, name: &str) -> Result<syn::File> {
    let mut file = super::file_of(body(module, vec![name.to_owned()], Some(root), root.nested())?)?;
    // Two elements that are named like a keyword give `self_` and `self__2`.
    let has_odd_name = |def: &&Def| matches!(def, Def::Struct(it) if it.fields.iter().any(|it| it.name.contains("__")));
    if root.all().iter().any(has_odd_name) {
        file.attrs.push(syn::parse_quote!(#![allow(non_snake_case)]));
    }
    Ok(file)
}

/// The rules that resources inherit.
pub(super) fn inherited_file(module: &Module) -> Result<syn::File> {
    let scope = Scope::new(module, vec!["domain_resource".to_owned()], Vec::new());
    let mut item: syn::ItemStruct = parse2(quote! {
        #[doc = " The invariants of `DomainResource`, which each resource of that kind inherits."]
        #[derive(fhir_profiles::Profile)]
        pub struct Invariants {}
    })?;
    let head = vec![quote!(path = "DomainResource"), quote!(abstract_type), quote!(generated)];
    item.attrs.extend(attributes(head, module.inherited.iter().map(|rule| scope.rule(rule))));
    super::file_of(scope.imports().map(parse2).into_iter().chain([Ok(item.into())]).collect::<Result<_>>()?)
}

fn body(module: &Module, path: Vec<String>, root: Option<&Def>, nested: &[Def]) -> Result<Vec<Item>> {
    let defs = || root.into_iter().chain(nested);
    let scope = Scope::new(module, path, defs().map(Def::name).collect());
    let with_methods = |def| [scope.def(def)].into_iter().chain(scope.answer_of(def).map(parse2));
    let items: Vec<Result<Item>> = defs().flat_map(with_methods).collect();
    let modules = nested.iter().filter(|def| !def.nested().is_empty()).map(|def| {
        let name = names::module(def.name());
        let inner = body(module, [&scope.path[..], std::slice::from_ref(&name)].concat(), None, def.nested())?;
        let (name, doc) = (ident(&name), format!(" The types that are nested in `{}`.", def.name()));
        let empty = parse2(quote!(#[doc = #doc] pub mod #name {}))?;
        Ok(syn::ItemMod { content: Some((syn::token::Brace::default(), inner)), ..empty }.into())
    });
    scope.imports().map(parse2).into_iter().chain(items).chain(modules).collect()
}

impl Scope<'_> {
    fn def(&self, def: &Def) -> Result<Item> {
        match def {
            Def::Struct(structure) => self.structure(structure),
            Def::Choice(choice) => parse2(self.choice(choice)),
            Def::Operation(operation) => parse2(self.operation(operation)),
            Def::Alias { name, doc, of, .. } => {
                let (name, doc, of) = (ident(name), self.doc(doc), self.type_of(of));
                parse2(quote!(#(#doc)* pub type #name = #of;))
            }
        }
    }

    fn doc(&self, doc: &Doc) -> Vec<Attribute> {
        let mut facts = doc.facts.clone();
        facts.extend(doc.codes.iter().map(|codes| format!("Its codes are in {}.", self.link_to(codes))));
        comment(&doc.prose, &facts)
    }

    fn structure(&self, structure: &Struct) -> Result<Item> {
        let (name, doc, derive) = (ident(&structure.name), self.doc(&structure.doc), self.runtime("Profile"));
        let mut item: syn::ItemStruct = parse2(quote!(#(#doc)* #[derive(#derive)] pub struct #name {}))?;
        item.attrs.extend(self.struct_attributes(structure));
        let mut named = syn::punctuated::Punctuated::new();
        for field in &structure.fields {
            let mut attributes = self.doc(&field.doc);
            attributes.extend(self.field_attributes(field));
            named.push(syntax::field(attributes, true, &field.name, parse2(self.field_type(field))?));
        }
        if let Head::Profile { rest, .. } = &structure.head {
            named.push(syntax::field(Vec::new(), false, rest, parse2(self.runtime("Rest"))?));
        }
        item.fields = syn::FieldsNamed { brace_token: syn::token::Brace::default(), named }.into();
        Ok(item.into())
    }

    /// For a question of a form, the method that gives the value of its answer.
    fn answer_of(&self, def: &Def) -> Option<TokenStream> {
        let Def::Struct(question) = def else { return None };
        let (value, answers) =
            (question.answer_value.as_ref()?, question.fields.iter().find(|it| it.element == "answer")?);
        let (ty, answer, of_answer) = (self.value_type(value), ident(&answers.name), ident(&value.name));
        let method = match (answers.min, answers.max, value.min) {
            (1, Some(1), _) => quote!(pub fn value(&self) -> &#ty { &self.#answer.#of_answer }),
            (_, Some(1), 0) => {
                quote!(pub fn value(&self) -> Option<&#ty> { self.#answer.as_ref()?.#of_answer.as_ref() })
            }
            (_, Some(1), _) => quote!(pub fn value(&self) -> Option<&#ty> { Some(&self.#answer.as_ref()?.#of_answer) }),
            (.., min) => {
                let each = if min == 0 {
                    quote!(filter_map(|it| it.#of_answer.as_ref()))
                } else {
                    quote!(map(|it| &it.#of_answer))
                };
                quote!(pub fn values(&self) -> impl ::core::iter::Iterator<Item = &#ty> { self.#answer.iter().#each })
            }
        };
        let name = ident(&question.name);
        Some(quote!(impl #name { #[doc = " What was answered."] #method }))
    }

    fn value_type(&self, field: &Field) -> TokenStream {
        let plain = self.type_of(&field.ty);
        field.options.iter().fold(plain, |answer, options| {
            let (chosen, options) = (self.runtime("Chosen"), self.path_of(options));
            quote!(#chosen<#options, #answer>)
        })
    }

    pub(super) fn field_type(&self, field: &Field) -> TokenStream {
        let mut item = self.value_type(field);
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
        quote!(#(#doc)* #[derive(#derive)] pub enum #name { #(#variants),* })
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
        let attributes = attributes(short, long);
        quote!(#(#doc)* #[derive(Clone, Copy, Debug, PartialEq, Eq, #derive)] #(#attributes)* pub struct #name;)
    }
}
