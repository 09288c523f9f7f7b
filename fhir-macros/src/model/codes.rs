//! An enum or a table of the codes of a value set.

use syn::{DataEnum, DeriveInput, Error, Ident, Result};

use super::item::{Item, Text};

pub struct Codes {
    pub value_set: Text,
    pub ignore_case: Vec<Text>,
    pub concepts: Vec<Concept>,
}

pub struct Concept {
    pub variant: Ident,
    pub system: Text,
    pub code: Text,
    pub display: String,
    pub parents: Vec<Ident>,
}

impl Codes {
    pub fn parse(input: &DeriveInput, data: &DataEnum) -> Result<Self> {
        let (mut value_set, mut usual_system, mut ignore_case) = (None, None::<Text>, Vec::new());
        for item in Item::all(&input.attrs)? {
            match item.name() {
                "value_set" => value_set = Some(item.value()?),
                "system" => usual_system = Some(item.value()?),
                "ignore_case" => ignore_case = item.list()?,
                _ => return Err(item.unknown("an enum of codes")),
            }
        }
        let concept = |variant: &syn::Variant| {
            let (mut system, mut code, mut display, mut parents) =
                (usual_system.clone(), None, String::new(), Vec::new());
            for item in Item::all(&variant.attrs)? {
                match item.name() {
                    "system" => system = Some(item.value()?),
                    "code" => code = Some(item.value()?),
                    "display" => display = item.value::<Text>()?.value,
                    "is_a" => parents = item.list()?,
                    _ => return Err(item.unknown("a code")),
                }
            }
            let usable = variant.fields.is_empty() && variant.discriminant.is_none();
            let (system, code) = system.zip(code).filter(|_| usable).ok_or_else(|| {
                Error::new(
                    variant.ident.span(),
                    "a code is a plain variant with `code = \"...\"`, and `system` here or on the enum",
                )
            })?;
            Ok(Concept { variant: variant.ident.clone(), system, code, display, parents })
        };
        let missing = || Error::new(input.ident.span(), "an enum of codes needs `#[fhir(value_set = \"...\")]`");
        Ok(Self {
            value_set: value_set.ok_or_else(missing)?,
            ignore_case,
            concepts: data.variants.iter().map(concept).collect::<Result<_>>()?,
        })
    }
}

/// A unit struct that lists the codes of a value set.
pub struct CodeTable {
    pub value_set: Text,
    pub lists: Vec<CodeList>,
}

pub struct CodeList {
    pub system: Text,
    /// One code on each line.
    pub lines: Text,
    pub ignores_case: bool,
}

impl CodeTable {
    /// Other unit structs are mistakes of another kind.
    pub fn is_meant(input: &DeriveInput) -> bool {
        Item::all(&input.attrs).is_ok_and(|items| items.iter().any(|item| matches!(item.name(), "value_set" | "codes")))
    }

    pub fn parse(input: &DeriveInput) -> Result<Self> {
        let (mut value_set, mut ignore_case, mut lists) = (None, Vec::<Text>::new(), Vec::new());
        for item in Item::all(&input.attrs)? {
            match item.name() {
                "value_set" => value_set = Some(item.value()?),
                "ignore_case" => ignore_case.extend(item.list()?),
                "codes" => {
                    let malformed = |_| item.error("expected `codes(\"system\", \"one code on each line\")`");
                    let [system, lines] = <[Text; 2]>::try_from(item.list()?).map_err(malformed)?;
                    lists.push(CodeList { system, lines, ignores_case: false });
                }
                _ => return Err(item.unknown("a table of codes")),
            }
        }
        for list in &mut lists {
            list.ignores_case = ignore_case.iter().any(|system| system.value == list.system.value);
        }
        let missing =
            || Error::new(input.ident.span(), "a table of codes needs `value_set = \"...\"` and `codes(...)`");
        Ok(Self { value_set: value_set.filter(|_| !lists.is_empty()).ok_or_else(missing)?, lists })
    }
}
