//! What a program can rely on in one generated type: its fields, their setters, and its variants.

use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Attribute, Field, GenericArgument, Item, PathArguments, Type, Variant, Visibility};

use crate::api::attributes::{self, Argument};

/// Gives the name in the list for a path that is written beside the type.
pub type Namer<'a> = dyn FnMut(&syn::Path) -> String + 'a;

pub fn describe(item: &Item, name: &mut Namer<'_>) -> Vec<String> {
    match item {
        Item::Struct(item) => structure(item, name),
        Item::Enum(item) => {
            let mut details: Vec<_> = item.variants.iter().map(|each| variant(each, name)).collect();
            // A `match` has to name them all.
            details.extend(is_exhaustive(&item.attrs).then(|| format!("variants {}", item.variants.len())));
            details
        }
        Item::Type(item) => vec![format!("is {}", spell(&item.ty, name))],
        _ => Vec::new(),
    }
}

fn structure(item: &syn::ItemStruct, name: &mut Namer<'_>) -> Vec<String> {
    let (mut details, mut required) = (Vec::new(), Vec::new());
    for entry in attributes::of(&item.attrs) {
        match (entry.key.as_str(), syn::parse2::<Type>(entry.value.clone())) {
            ("base" | "input" | "output", Ok(ty)) => details.push(format!("{} {}", entry.key, spell(&ty, name))),
            ("simple" | "system" | "on_type" | "instance" | "affects_state", _) => details.push(entry.key),
            _ => {}
        }
    }
    let public: Vec<_> = item.fields.iter().filter(|field| matches!(field.vis, Visibility::Public(_))).collect();
    for field in &public {
        let (label, setter) =
            (field.ident.as_ref().map(|name| name.unraw().to_string()).unwrap_or_default(), Setter::of(field));
        let takes = setter.takes.map(|ty| format!(" takes {}", spell(&ty, name))).unwrap_or_default();
        details.push(format!(
            "{label}: {}{takes}{}",
            spell(&field.ty, name),
            if setter.is_fixed { " fixed" } else { "" }
        ));
        required.extend(setter.is_required.then_some(label));
    }
    // These are the builder's type parameters, in order.
    details.push(format!("requires({})", required.join(" ")));
    // A struct literal has to name them all.
    let is_literal = public.len() == item.fields.len() && is_exhaustive(&item.attrs);
    details.extend(is_literal.then(|| format!("fields {}", public.len())));
    details
}

/// What decides the form of a field's setter, beside the field's type.
struct Setter {
    takes: Option<Type>,
    /// It takes no value, or there is none.
    is_fixed: bool,
    is_required: bool,
}

impl Setter {
    fn of(field: &Field) -> Self {
        let entries = attributes::of(&field.attrs);
        let entry = |key: &str| entries.iter().find(|entry| entry.key == key);
        let fixes = |entry: &Argument| entry.key == "fixed";
        let is_fixed =
            entries.iter().any(|entry| fixes(entry) || (entry.key == "value" && entry.inner.iter().any(fixes)));
        let min = entry("min").and_then(|min| min.value.to_string().parse().ok()).unwrap_or_else(|| min_of(&field.ty));
        let is_required = min > 0 && entry("default").is_none() && !(is_fixed && min == 1);
        Self { takes: entry("takes").and_then(|takes| syn::parse2(takes.value.clone()).ok()), is_fixed, is_required }
    }
}

fn min_of(ty: &Type) -> usize {
    let Type::Path(ty) = ty else { return 1 };
    match (ty.path.segments.last().map(|last| last.ident.to_string()).as_deref(), &arguments(&ty.path)[..]) {
        (Some("Option" | "Vec"), [_]) => 0,
        (Some("List"), [_, min, ..]) => min.to_token_stream().to_string().parse().unwrap_or(1),
        _ => 1,
    }
}

/// A code is shown where the variant's name does not tell it.
fn variant(variant: &Variant, name: &mut Namer<'_>) -> String {
    let label = variant.ident.to_string();
    if let Some(field) = variant.fields.iter().next() {
        return format!("{label}({})", spell(&field.ty, name));
    }
    let code = attributes::of(&variant.attrs).into_iter().find(|entry| entry.key == "code");
    match code.and_then(|code| syn::parse2::<syn::LitStr>(code.value).ok()).map(|code| code.value()) {
        Some(code) if !code.replace('-', "").eq_ignore_ascii_case(&label) => format!("{label}={code}"),
        _ => label,
    }
}

fn is_exhaustive(attributes: &[Attribute]) -> bool {
    !attributes.iter().any(|attribute| attribute.path().is_ident("non_exhaustive"))
}

fn arguments(path: &syn::Path) -> Vec<&GenericArgument> {
    match path.segments.last().map(|last| &last.arguments) {
        Some(PathArguments::AngleBracketed(arguments)) => arguments.args.iter().collect(),
        _ => Vec::new(),
    }
}

/// `T?` is `Option<T>`, and `T*` is `Vec<T>`.
fn spell(ty: &Type, name: &mut Namer<'_>) -> String {
    let Type::Path(ty) = ty else { return ty.to_token_stream().to_string() };
    let outer = name(&ty.path);
    let argument = |argument: &GenericArgument| match argument {
        GenericArgument::Type(ty) => spell(ty, name),
        other => other.to_token_stream().to_string(),
    };
    match (outer.as_str(), &arguments(&ty.path).into_iter().map(argument).collect::<Vec<_>>()[..]) {
        (_, []) => outer,
        ("Option", [inner]) => format!("{inner}?"),
        ("Vec", [inner]) => format!("{inner}*"),
        (_, inner) => format!("{outer}<{}>", inner.join(",")),
    }
}
