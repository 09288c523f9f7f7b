//! A struct: a base type, or a profile of one.

use fhir_rules::form::Departure;
use syn::{DeriveInput, Error, Ident, Result, Type, Visibility};

use super::field::{Container, Field, type_arguments};
use super::item::{Item, Text};
use super::rules::{Fixed, Rule, Slicing, parse_form, parse_rule, parse_slicing};

pub struct Struct {
    pub name: Ident,
    pub visibility: Visibility,
    /// What a profile constrains. A base type has a `path` instead.
    pub base: Option<Type>,
    pub path: Option<Text>,
    pub ancestors: Vec<Text>,
    /// The FHIR version of a core's base type.
    pub release: Option<Text>,
    /// The abstract type whose rules a base type has too.
    pub inherits: Option<Type>,
    /// It has only rules, for others to inherit.
    pub is_abstract: bool,
    pub resource_types: Vec<Text>,
    /// The file with the release's code systems, beside the source.
    pub code_systems: Option<Text>,
    pub url: Option<Text>,
    pub version: Option<Text>,
    pub modifier: bool,
    /// An extension with one value and nothing else.
    pub simple: bool,
    /// A setter takes the value of its one required field in its place.
    pub wraps: bool,
    /// The same for a field that it names, which may be optional or a list.
    pub wrapped: Option<Text>,
    /// The generator has held it against its base already.
    pub generated: bool,
    pub fixed: Vec<Fixed>,
    /// The fixed `url`, should the base be `Extension` under another name. Only the compiler can tell.
    pub url_if_extension: Option<Fixed>,
    pub absent: Vec<Text>,
    pub slicings: Vec<Slicing>,
    pub rules: Vec<Rule>,
    /// The paths that a value may leave empty and that must be supported.
    pub must_support: Vec<Text>,
    pub form: Vec<Departure<String>>,
    pub fields: Vec<Field>,
    pub rest: Option<Ident>,
}

impl Struct {
    /// The one field that a builder must set, if that takes one value.
    pub fn only_required(&self) -> Option<&Field> {
        let mut required = self.fields.iter().filter(|field| field.is_required());
        required.next().filter(|field| field.container == Container::One && required.next().is_none())
    }

    pub fn parse(input: &DeriveInput, fields: &syn::FieldsNamed) -> Result<Self> {
        let mut this = Self {
            name: input.ident.clone(),
            visibility: input.vis.clone(),
            base: None,
            path: None,
            ancestors: Vec::new(),
            release: None,
            inherits: None,
            is_abstract: false,
            resource_types: Vec::new(),
            code_systems: None,
            url: None,
            version: None,
            modifier: false,
            simple: false,
            wraps: false,
            wrapped: None,
            generated: false,
            fixed: Vec::new(),
            url_if_extension: None,
            absent: Vec::new(),
            slicings: Vec::new(),
            rules: Vec::new(),
            must_support: Vec::new(),
            form: Vec::new(),
            fields: Vec::new(),
            rest: None,
        };
        Item::all(&input.attrs)?.iter().try_for_each(|item| this.take(item))?;
        if this.base.is_some() == this.path.is_some() {
            return Err(Error::new(this.name.span(), "say what this constrains, as in `#[fhir(base = r4::Patient)]`"));
        }
        if this.base.is_some() && (this.release.is_some() || this.inherits.is_some() || this.is_abstract) {
            return Err(Error::new(this.name.span(), "`release`, `inherits` and `abstract_type` are for base types"));
        }
        for field in &fields.named {
            match type_arguments(&field.ty) {
                Some((name, _)) if name == "Rest" && is_rest(&field.ty) => {
                    if std::mem::replace(&mut this.rest, field.ident.clone()).is_some() {
                        let message = "a struct has one `Rest`: write a type of your own by that name as `self::Rest`";
                        return Err(Error::new_spanned(&field.ty, message));
                    }
                }
                _ => this.fields.push(Field::parse(field, this.generated)?),
            }
        }
        if this.base.is_some() && this.rest.is_none() {
            let message = "add the field `rest: fhir_profiles::Rest`: it keeps what the other fields do not mention";
            return Err(Error::new(this.name.span(), message));
        }
        this.fix_url_of_extension();
        Ok(this)
    }

    /// An extension's `url` element is its definition's URL, so that need not be written twice.
    fn fix_url_of_extension(&mut self) {
        let is_extension = self.base.as_ref().and_then(type_arguments).is_some_and(|(name, _)| name == "Extension");
        let mut stated =
            self.fixed.iter().map(|fixed| &fixed.key).chain(self.fields.iter().map(|field| &field.element));
        let Some(url) = self.url.clone().filter(|_| !stated.any(|name| name.value == "url")) else { return };
        let fixed = Fixed { key: Text { value: "url".to_owned(), span: url.span }, value: url, exact: true };
        if is_extension {
            self.fixed.push(fixed);
        } else if self.base.is_some() && !self.generated {
            self.url_if_extension = Some(fixed);
        }
    }

    /// How an element is sliced, or a slice of it if `slice` is not empty.
    pub fn slicing_of(&self, element: &Text, slice: &str) -> Option<&Slicing> {
        self.slicings.iter().find(|slicing| slicing.element.value == element.value && slicing.slice == slice)
    }

    pub fn is_sliced(&self, element: &Text) -> bool {
        self.fields.iter().any(|field| field.element.value == element.value && !field.slice.is_empty())
            || self.slicings.iter().any(|slicing| slicing.element.value == element.value)
    }

    fn take(&mut self, item: &Item) -> Result<()> {
        match item.name() {
            "base" => self.base = Some(item.value()?),
            "path" => self.path = Some(item.value()?),
            "is" => self.ancestors = item.list()?,
            "release" => self.release = Some(item.value()?),
            "inherits" => self.inherits = Some(item.value()?),
            "abstract_type" => self.is_abstract = item.flag()?,
            "resource_types" => self.resource_types = item.list()?,
            "code_systems" => self.code_systems = Some(item.value()?),
            "url" => self.url = Some(item.value()?),
            "version" => self.version = Some(item.value()?),
            "modifier" => self.modifier = item.flag()?,
            "simple" => self.simple = item.flag()?,
            "wraps" if self.generated && !item.is_flag() => self.wrapped = Some(item.value()?),
            "wraps" => self.wraps = item.flag()?,
            "generated" => self.generated = item.flag()?,
            "absent" => self.absent.extend(item.list()?),
            // Nothing would check the paths of a struct written by hand.
            "must_support" if self.generated => self.must_support = item.list()?,
            "form" if self.generated => self.form = parse_form(item)?,
            "slicing" => self.slicings.push(parse_slicing(item)?),
            "fixed" | "pattern" if item.is_list() => {
                for part in item.list::<Item>()? {
                    self.fixed.push(Fixed { value: part.value()?, key: part.key, exact: item.name() == "fixed" });
                }
            }
            _ => self.rules.push(parse_rule(item, "a struct")?),
        }
        Ok(())
    }
}

/// A FHIR type may be called `Rest` too, but is reached through its module.
fn is_rest(ty: &Type) -> bool {
    matches!(ty, Type::Path(ty) if ty.path.segments.len() == 1 || ty.path.segments[0].ident == "fhir_profiles")
}
