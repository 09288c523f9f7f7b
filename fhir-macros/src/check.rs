//! What the derive can tell to be wrong without knowing the base type. All errors are collected.

use fhir_rules::model::{ContextKind, External};
use fhir_rules::systems;
use fhir_rules::{Expression, Pattern, SyntaxError, discriminator};
use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::Error;

use crate::model::{Container, Field, Invariant, Rule, Slicing, Struct, Test, Text, Wrapper};
use crate::signature;

/// The compiler's errors and warnings, as code.
pub fn check(structure: &Struct) -> TokenStream {
    let mut errors = Errors::default();
    errors.rules(&structure.rules);
    for (index, slicing) in structure.slicings.iter().enumerate() {
        errors.tests(&slicing.tests);
        if !structure.generated {
            errors.slicing(slicing, &structure.slicings[..index], structure);
        }
    }
    for (index, field) in structure.fields.iter().enumerate() {
        errors.rules(&field.rules);
        errors.rules(&field.value_rules);
        errors.tests(&field.tests);
        errors.slice_has_key(field);
        if !structure.generated {
            errors.cardinality_fits_type(field);
            errors.fits_struct(field, structure);
            errors.fits_slicing(field, structure);
            structure.fields[..index].iter().for_each(|earlier| errors.distinct(earlier, field, structure));
        }
    }
    if structure.simple && !matches!(&structure.fields[..], [only] if only.name == "value" && only.min == 1) {
        errors.add(structure.name.span(), "a `simple` extension has one required field, `value`".into());
    }
    if structure.wraps && structure.only_required().is_none() {
        errors.add(structure.name.span(), "a struct that `wraps` has one required field, which is no list".into());
    }
    errors.code
}

/// A warning, unless the feature `full-regex` is on.
pub fn ask_for_full_regex(span: Span) -> TokenStream {
    quote_spanned!(span=> const _: () = ::fhir_profiles::__private::verify::FULL_REGEX;)
}

#[derive(Default)]
struct Errors {
    code: TokenStream,
}

impl Errors {
    fn add(&mut self, span: Span, message: String) {
        self.code.extend(Error::new(span, message).into_compile_error());
    }

    fn expression(&mut self, expression: &Text, parse: fn(&str) -> Result<Expression, SyntaxError>, name: &str) {
        match parse(&expression.value) {
            Ok(parsed) => self.code.extend(parsed.needs_full_regex().then(|| ask_for_full_regex(expression.span))),
            Err(error) => self.add(expression.span, format!("{name} does not parse: {error}")),
        }
    }

    fn rules(&mut self, rules: &[Rule]) {
        for rule in rules {
            match rule {
                Rule::Invariant(Invariant { key, expression, .. }) => {
                    self.expression(expression, Expression::parse, &format!("the invariant `{}`", key.value));
                }
                Rule::Regex(pattern) => match Pattern::whole(&pattern.value) {
                    Ok(parsed) => self.code.extend(parsed.needs_full_regex().then(|| ask_for_full_regex(pattern.span))),
                    Err(error) => self.add(pattern.span, format!("the regex does not parse: {error}")),
                },
                Rule::Context(ContextKind::Fhirpath | ContextKind::Invariant, expression) => {
                    self.expression(expression, Expression::parse_context, "the context");
                }
                Rule::External(External { system: Some(system), .. }) if !systems::is_built_in(&system.value) => {
                    self.add(system.span, "the codes of this system are not built in: leave `system` out".to_owned());
                }
                Rule::Aggregation(modes) => {
                    for mode in modes.iter().filter(|it| !matches!(&*it.value, "contained" | "referenced" | "bundled"))
                    {
                        self.add(mode.span, "expected `contained`, `referenced` or `bundled`".to_owned());
                    }
                }
                Rule::Questionnaire(_) => self.code.extend(quote::quote!(::fhir_profiles::requires_forms!();)),
                Rule::Versioning(rule) if !matches!(&*rule.value, "specific" | "independent") => {
                    self.add(rule.span, "expected `specific` or `independent`".to_owned());
                }
                Rule::On(_, rules) | Rule::Child(_, rules) => self.rules(rules),
                _ => {}
            }
        }
    }

    fn tests(&mut self, tests: &[Test]) {
        for path in tests.iter().filter_map(Test::path) {
            if let Err(error) = discriminator::parse(&path.value) {
                self.add(path.span, error);
            }
        }
    }

    fn slice_has_key(&mut self, field: &Field) {
        if field.wrapper == Wrapper::Slice && (field.key.is_none() || field.slice.is_empty()) {
            self.add(
                field.name.span(),
                "a `Slice<T>` needs `slice = \"element:name\"`, and its `name` or `url`".into(),
            );
        }
    }

    fn cardinality_fits_type(&mut self, field: &Field) {
        if (field.min, field.max) != field.container.bounds() {
            let max = field.max.map_or("*".to_owned(), |max| max.to_string());
            let fitting = match (field.min, field.max) {
                (1, Some(1)) => "T".to_owned(),
                (0, Some(1)) => "Option<T>".to_owned(),
                (0, None) => "Vec<T>".to_owned(),
                (min, None) => format!("List<T, {min}>"),
                (min, Some(max)) => format!("List<T, {min}, {max}>"),
            };
            let message = format!(
                "the cardinality {}..{max} is at odds with the type of `{}`: use `{fitting}`",
                field.min,
                field.label()
            );
            self.add(field.name.span(), message);
        } else if field.max.is_some_and(|max| max == 0 || max < field.min) {
            self.add(field.name.span(), format!("no list fits the bounds of `{}`", field.label()));
        }
    }

    fn fits_struct(&mut self, field: &Field, structure: &Struct) {
        let element = &field.element.value;
        let message = if structure.absent.iter().any(|name| name.value == *element) {
            format!("`{element}` is absent, so it cannot have a field")
        } else if structure.base.is_some() && (field.choice || field.attribute) {
            "`choice` and `attribute` are for base types: a profile takes them from its base".to_owned()
        } else if field.default && field.min > 1 {
            "`default` gives one item, and this field needs more".to_owned()
        } else {
            return;
        };
        self.add(field.name.span(), message);
    }

    fn fits_slicing(&mut self, field: &Field, structure: &Struct) {
        let (element, span) = (&field.element.value, field.name.span());
        self.reslice_has_slicing(&field.element, &field.slice, span, structure);
        let slicing = structure.slicing_of(&field.element, &field.slice);
        let takes_the_others = slicing.is_some() || (field.slice.is_empty() && structure.is_sliced(&field.element));
        let message = if !field.tests.is_empty() && (field.slice.is_empty() || takes_the_others) {
            "`when` is for a slice, and this field is none".to_owned()
        } else if !takes_the_others {
            return;
        } else if slicing.is_some_and(|slicing| slicing.closed) {
            format!("the slicing of `{element}` is closed, so it has no field for other items")
        } else if field.container != Container::Vec || field.wrapper == Wrapper::Slice {
            format!(
                "this field takes the items of no slice, so it is a `Vec` of them: state bounds in `slicing(\"{element}\", ...)`"
            )
        } else {
            return;
        };
        self.add(span, message);
    }

    fn reslice_has_slicing(&mut self, element: &Text, slice: &str, span: Span, structure: &Struct) {
        let above = signature::parent(slice);
        if !above.is_empty() && structure.slicing_of(element, above).is_none() {
            let attribute = format!("slicing(\"{}:{above}\", when(...))", element.value);
            self.add(
                span,
                format!("a reslice needs `#[fhir({attribute})]` on the struct, which says what `{above}` is"),
            );
        }
    }

    fn slicing(&mut self, slicing: &Slicing, earlier: &[Slicing], structure: &Struct) {
        let Slicing { element, slice, tests, .. } = slicing;
        self.reslice_has_slicing(element, slice, element.span, structure);
        let is_below = |field: &Field| {
            field.element.value == element.value && format!("{}/", field.slice).starts_with(&format!("{slice}/"))
        };
        let is_rival = |other: &Slicing| {
            other.element.value == element.value
                && !other.slice.is_empty()
                && signature::parent(&other.slice) == signature::parent(slice)
        };
        let message = if earlier.iter().any(|other| other.element.value == element.value && other.slice == *slice) {
            "this slicing is stated twice"
        } else if slicing.max.is_some_and(|max| max < slicing.min) {
            "`max` is less than `min`"
        } else if slice.is_empty() && !tests.is_empty() {
            "`when` belongs on each slice"
        } else if slice.is_empty() && structure.fields.iter().all(|field| field.element.value != element.value) {
            "no field stands for this element or a slice of it"
        } else if slice.is_empty() {
            return;
        } else if tests.is_empty() {
            "the slicing of a slice needs `when(...)`, which says what its items are"
        } else if slicing.max != Some(0) && !structure.fields.iter().any(is_below) {
            "no field stands for this slice or a reslice of it"
        } else if earlier.iter().any(|other| {
            is_rival(other) && signature::of_tests(&other.tests, &other.slice) == signature::of_tests(tests, slice)
        }) {
            "an earlier slice has the same discriminating value"
        } else {
            return;
        };
        self.add(element.span, message.to_owned());
    }

    fn distinct(&mut self, earlier: &Field, field: &Field, structure: &Struct) {
        if earlier.element.value == field.element.value && earlier.slice == field.slice {
            self.add(
                field.name.span(),
                format!("`{}` and `{}` stand for the same element", field.label(), earlier.label()),
            );
        } else if signature::are_rivals(earlier, field, structure)
            && signature::of_field(earlier) == signature::of_field(field)
        {
            self.add(field.name.span(), signature::clash(field, earlier));
        }
    }
}
