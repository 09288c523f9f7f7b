//! One field: its Rust type taken apart, and its attributes.

use fhir_rules::form::Departure;
use fhir_rules::naming::element_of_field;
use syn::ext::IdentExt;
use syn::{Error, Expr, GenericArgument, Ident, PathArguments, Result, Type};

use super::item::{Item, Text};
use super::rules::{parse_form, parse_rule, parse_test};
use super::{Fixed, Rule, Test};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Container {
    One,
    Option,
    Vec,
    List { min: usize, max: Option<usize> },
}

/// What stands between an item and the value that its setter takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wrapper {
    None,
    Box,
    Slice,
    /// A simple extension.
    Extension,
}

pub struct Field {
    pub name: Ident,
    pub container: Container,
    pub item: Type,
    pub wrapper: Wrapper,
    /// What the setter takes.
    pub value: Type,
    pub element: Text,
    pub slice: String,
    pub choice: bool,
    pub attribute: bool,
    pub form: Vec<Departure<String>>,
    pub default: bool,
    /// The text that a builder starts with, where no rule gives one.
    pub initial: Option<Text>,
    pub min: usize,
    pub max: Option<usize>,
    pub tests: Vec<Test>,
    pub rules: Vec<Rule>,
    /// For a `Slice<T>`: the item's name or URL, what it must lack, and the rules on its value.
    pub key: Option<Fixed>,
    pub absent: Vec<Text>,
    pub value_rules: Vec<Rule>,
}

impl Container {
    pub fn bounds(self) -> (usize, Option<usize>) {
        match self {
            Self::One => (1, Some(1)),
            Self::Option => (0, Some(1)),
            Self::Vec => (0, None),
            Self::List { min, max } => (min, max),
        }
    }
}

impl Field {
    pub fn parse(field: &syn::Field, generated: bool) -> Result<Self> {
        let name = field.ident.clone().ok_or_else(|| Error::new_spanned(field, "expected a named field"))?;
        let (container, item) = take_container(&field.ty)?;
        let (wrapper, value) = match type_arguments(item) {
            Some((outer, inner)) if outer == "Box" || outer == "Slice" => match inner[..] {
                [GenericArgument::Type(inner)] => (if outer == "Box" { Wrapper::Box } else { Wrapper::Slice }, inner),
                _ => (Wrapper::None, item),
            },
            _ => (Wrapper::None, item),
        };
        if !generated {
            refuse_plain_rust(value)?;
        }
        let (min, max) = container.bounds();
        let mut this = Self {
            element: Text { value: element_of_field(&name.unraw().to_string()), span: name.span() },
            name,
            container,
            item: item.clone(),
            wrapper,
            value: value.clone(),
            slice: String::new(),
            choice: false,
            attribute: false,
            form: Vec::new(),
            default: false,
            initial: None,
            min,
            max,
            tests: Vec::new(),
            rules: Vec::new(),
            key: None,
            absent: Vec::new(),
            value_rules: Vec::new(),
        };
        Item::all(&field.attrs)?.iter().try_for_each(|item| this.take(item, generated))?;
        let has_pattern = this.rules_on_value().iter().any(|rule| matches!(rule, Rule::Pattern(_)));
        this.default |= this.min == 1 && (this.is_fixed() || (has_pattern && !generated));
        Ok(this)
    }

    fn take(&mut self, item: &Item, generated: bool) -> Result<()> {
        let is_slice = self.wrapper == Wrapper::Slice;
        match item.name() {
            "element" => self.element = item.value()?,
            "slice" => {
                (self.element, self.slice) = split_slice(&item.value()?);
                if self.slice.is_empty() {
                    return Err(item.error("expected `slice = \"element:name\"`"));
                }
            }
            "choice" => self.choice = item.flag()?,
            "attribute" => self.attribute = item.flag()?,
            "form" if generated => self.form = parse_form(item)?,
            "default" if generated && !item.is_flag() => (self.default, self.initial) = (true, Some(item.value()?)),
            "default" => self.default = item.flag()?,
            "min" => self.min = item.number()?,
            "max" => self.max = Some(item.number()?),
            "when" => self.tests.push(parse_test(item)?),
            "takes" => (self.wrapper, self.value) = (Wrapper::Extension, item.value()?),
            "name" | "url" if is_slice => {
                self.key = Some(Fixed { key: item.key.clone(), value: item.value()?, exact: true })
            }
            "pattern" if is_slice && item.is_list() => {
                for part in item.list::<Item>()? {
                    self.key = Some(Fixed { value: part.value()?, key: part.key, exact: false });
                }
            }
            "absent" if is_slice => self.absent.extend(item.list()?),
            "value" if is_slice => {
                for rule in item.list::<Item>()? {
                    self.value_rules.push(parse_rule(&rule, "`value`")?);
                }
            }
            _ => self.rules.push(parse_rule(item, "this field")?),
        }
        Ok(())
    }

    /// The rules on what the setter takes.
    pub fn rules_on_value(&self) -> &[Rule] {
        if self.wrapper == Wrapper::Slice { &self.value_rules } else { &self.rules }
    }

    pub fn is_fixed(&self) -> bool {
        self.rules_on_value().iter().any(|rule| matches!(rule, Rule::Fixed(_)))
    }

    /// The builder tracks whether it has been set.
    pub fn is_required(&self) -> bool {
        self.min > 0 && !self.default
    }

    pub fn label(&self) -> String {
        self.name.unraw().to_string()
    }
}

/// `element:slice`, or an element alone.
pub fn split_slice(text: &Text) -> (Text, String) {
    let (element, slice) = text.value.split_once(':').unwrap_or((&text.value, ""));
    (Text { value: element.to_owned(), span: text.span }, slice.to_owned())
}

/// The last name of a type's path, and its arguments.
pub fn type_arguments(ty: &Type) -> Option<(&Ident, Vec<&GenericArgument>)> {
    let last = match ty {
        Type::Path(ty) => ty.path.segments.last()?,
        Type::Group(group) => return type_arguments(&group.elem),
        _ => return None,
    };
    match &last.arguments {
        PathArguments::AngleBracketed(arguments) => Some((&last.ident, arguments.args.iter().collect())),
        _ => Some((&last.ident, Vec::new())),
    }
}

fn take_container(ty: &Type) -> Result<(Container, &Type)> {
    let Some((name, arguments)) = type_arguments(ty) else { return Ok((Container::One, ty)) };
    let bound = |argument: &GenericArgument| match argument {
        GenericArgument::Const(Expr::Lit(syn::ExprLit { lit: syn::Lit::Int(number), .. })) => number.base10_parse(),
        _ => Err(Error::new_spanned(argument, "write the bound as a number")),
    };
    Ok(match arguments[..] {
        [GenericArgument::Type(item)] if name == "Option" => (Container::Option, item),
        [GenericArgument::Type(item)] if name == "Vec" => (Container::Vec, item),
        [GenericArgument::Type(item), min, ..] if name == "List" => {
            (Container::List { min: bound(min)?, max: arguments.get(2).map(|max| bound(max)).transpose()? }, item)
        }
        _ => (Container::One, ty),
    })
}

/// Without this, each of the derive's uses of the type would be an error of its own.
fn refuse_plain_rust(item: &Type) -> Result<()> {
    let advice = |ours: &str| {
        format!(
            "a FHIR primitive can have an id and extensions, so it has a type of its own: use one such as `r4::{ours}`"
        )
    };
    let message = match type_arguments(item).map(|(name, arguments)| (name.to_string(), arguments.len())) {
        Some((name, 1..)) if matches!(&*name, "Option" | "Vec" | "List" | "Box" | "Slice") => {
            "a field is `T`, `Option<T>`, `Vec<T>` or `List<T, MIN, MAX>`, and these do not nest".to_owned()
        }
        Some((name, _)) => match &*name {
            "String" => advice("FhirString"),
            "bool" => advice("Boolean"),
            "f32" | "f64" => advice("Decimal"),
            "i32" | "i64" | "u8" | "u16" | "u32" | "u64" | "usize" => advice("Integer"),
            _ => return Ok(()),
        },
        None if matches!(item, Type::Reference(_)) => advice("FhirString"),
        None => return Ok(()),
    };
    Err(Error::new_spanned(item, message))
}
