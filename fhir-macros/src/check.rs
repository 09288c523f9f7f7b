//! What the derive can tell to be wrong without knowing the base type. All errors are collected.

use fhir_path::{Expression, Regex, discriminator};
use proc_macro2::Span;
use syn::Error;

use crate::model::{Field, Rule, Struct, Test, Text, Wrapper};

pub fn check(structure: &Struct) -> Option<Error> {
    let mut errors = Errors(None);
    errors.rules(&structure.rules);
    structure.slicings.iter().for_each(|slicing| errors.tests(&slicing.tests));
    structure.fixed.iter().for_each(|fixed| errors.literal(&fixed.value));
    for (index, field) in structure.fields.iter().enumerate() {
        errors.rules(&field.rules);
        errors.rules(&field.value_rules);
        errors.tests(&field.tests);
        errors.slice_has_key(field);
        if !structure.generated {
            errors.cardinality_fits_type(field);
            errors.stated_once(field, structure);
            structure.fields[..index].iter().for_each(|earlier| errors.distinct(earlier, field));
        }
    }
    if structure.simple && !matches!(&structure.fields[..], [only] if only.name == "value" && only.min == 1) {
        errors.add(structure.name.span(), "a `simple` extension has one required field, `value`".into());
    }
    errors.0
}

struct Errors(Option<Error>);

impl Errors {
    fn add(&mut self, span: Span, message: String) {
        match &mut self.0 {
            Some(errors) => errors.combine(Error::new(span, message)),
            none => *none = Some(Error::new(span, message)),
        }
    }

    fn rules(&mut self, rules: &[Rule]) {
        for rule in rules {
            match rule {
                Rule::Invariant { key, expression, .. } => {
                    if let Err(error) = Expression::parse(&expression.value) {
                        self.add(expression.span, format!("the invariant `{}` does not parse: {error}", key.value));
                    }
                }
                Rule::Regex(pattern) => {
                    if let Err(error) = Regex::whole(&pattern.value) {
                        self.add(pattern.span, format!("the regex does not parse: {error}"));
                    }
                }
                Rule::Fixed(text) | Rule::Pattern(text) => self.literal(text),
                Rule::On(_, rules) => self.rules(rules),
                _ => {}
            }
        }
    }

    fn literal(&mut self, text: &Text) {
        if text.value.is_empty() {
            self.add(text.span, "a fixed value must not be empty".into());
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

    fn stated_once(&mut self, field: &Field, structure: &Struct) {
        let mut elsewhere = structure.fixed.iter().map(|fixed| &fixed.key).chain(&structure.absent);
        if elsewhere.any(|name| name.value == field.element.value) {
            self.add(
                field.name.span(),
                format!("`{}` is fixed or absent, so it cannot have a field", field.element.value),
            );
        }
    }

    fn distinct(&mut self, earlier: &Field, field: &Field) {
        if earlier.element.value != field.element.value {
            return;
        }
        let (ours, theirs) = (field.label(), earlier.label());
        if earlier.slice == field.slice {
            self.add(field.name.span(), format!("`{ours}` and `{theirs}` stand for the same element"));
        } else if !field.slice.is_empty() && !earlier.slice.is_empty() && signature(earlier) == signature(field) {
            self.add(
                field.name.span(),
                format!("the slices `{ours}` and `{theirs}` have the same discriminating value"),
            );
        }
    }
}

/// What tells a slice's items from the others.
fn signature(field: &Field) -> Vec<String> {
    let parent = field.slice.rsplit_once('/').map(|(parent, _)| parent.to_owned());
    let of_test = |test: &Test| match test {
        Test::Has(path, value) => format!("{}={}", path.value.trim_start_matches("$this."), value.value),
        Test::Position | Test::Conforms | Test::Unknown => field.slice.clone(),
        test => crate::expand::test_tokens(test).to_string(),
    };
    let item = &field.item;
    let mut parts: Vec<String> = match (&field.tests[..], &field.key, field.rules.iter().find_map(Rule::literal)) {
        ([], Some(key), _) => vec![format!("{}={}", key.key.value, key.value.value)],
        ([], None, Some(literal)) => vec![format!("$this={}", literal.value)],
        ([], None, None) => vec![quote::quote!(#item).to_string()],
        (tests, ..) => tests.iter().map(of_test).collect(),
    };
    parts.sort();
    parts.extend(parent);
    parts
}
