//! A struct as its elements and slices, whether they have fields or not.

use super::Guide;
use super::statement::Statement;
use crate::model::{Field, Head, Rule, Slicing, Struct, Test, Ty};

pub(super) struct Member<'m> {
    /// `value[x]`, `identifier` or `identifier:mrn`.
    pub name: String,
    /// 0 for an element, 1 for a slice, 2 for a reslice.
    pub depth: usize,
    pub min: usize,
    pub max: Option<usize>,
    pub field: Option<&'m Field>,
    /// The element in the base type.
    pub base: &'m Field,
    /// The type of its items. For a `Slice<T>` that is the item around the value.
    pub ty: Option<&'m Ty>,
    /// The rules that go beyond those of a base type in `fhir-profiles`.
    pub statements: Vec<Statement>,
    /// It is optional, and the profile says nothing about it.
    pub is_plain: bool,
}

impl<'m> Guide<'m> {
    /// In the order of the base type, with slices after their element.
    pub(super) fn entries(&self, holder: &'m Struct) -> Vec<Member<'m>> {
        let mut entries = Vec::new();
        for base in &self.base_of(holder).fields {
            let slices = holder.fields.iter().map(|field| (&field.element, &field.slice));
            let slices = slices.chain(holder.slicings.iter().map(|slicing| (&slicing.element, &slicing.slice)));
            let mut names: Vec<Option<&str>> = vec![None];
            for name in slices.filter(|(element, _)| **element == base.element).filter_map(|(_, name)| name.as_deref())
            {
                let above = name.match_indices('/').map(|(end, _)| &name[..end]);
                for name in above.chain([name]).map(Some) {
                    if !names.contains(&name) {
                        names.push(name);
                    }
                }
            }
            let first = entries.len();
            entries.extend(names.into_iter().map(|slice| self.entry(holder, base, slice)));
            if let [element, slices @ ..] = &mut entries[first..] {
                let in_slices = slices.iter().filter(|slice| slice.depth == 1).map(|slice| slice.min).sum();
                element.min = element.min.max(in_slices);
                element.is_plain &= slices.is_empty();
            }
        }
        entries
    }

    fn entry(&self, holder: &'m Struct, base: &'m Field, slice: Option<&str>) -> Member<'m> {
        let element = format!("{}{}", base.element, if base.is_choice { "[x]" } else { "" });
        let field = holder.fields.iter().find(|field| field.element == base.element && field.slice.as_deref() == slice);
        let slicing =
            holder.slicings.iter().find(|slicing| slicing.element == base.element && slicing.slice.as_deref() == slice);
        let is_key = |key: &str| {
            let suffix = key.strip_prefix(&base.element);
            suffix.is_some_and(|suffix| suffix.is_empty() || (base.is_choice && suffix.starts_with(char::is_uppercase)))
        };
        let fixed = holder.fixed.iter().find(|fixed| is_key(&fixed.key));
        let (min, max) = match (slicing, field) {
            _ if holder.absent.contains(&base.element) => (0, Some(0)),
            _ if fixed.is_some() => (1, Some(1)),
            (Some(slicing), _) => (slicing.min, slicing.max),
            (None, Some(field)) => (field.min, field.max),
            (None, None) => (base.min, base.max),
        };
        let min = if slice.is_none() { min.max(base.min) } else { min };
        let mut statements: Vec<Statement> =
            fixed.map(|fixed| Statement::literal(&fixed.value, fixed.exact).held()).into_iter().collect();
        statements.extend(slicing.into_iter().flat_map(|slicing| self.of_slicing(slicing)));
        statements.extend(field.into_iter().flat_map(|field| self.of_field(field, self.is_shipped(holder))));
        let is_profile = matches!(holder.head, Head::Profile { .. });
        let is_as_in_base = slice.is_none() && max == base.max && field.is_none_or(|field| field.ty == base.ty);
        Member {
            name: slice.map_or(element.clone(), |slice| format!("{element}:{slice}")),
            depth: slice.map_or(0, |slice| slice.split('/').count()),
            is_plain: is_profile && is_as_in_base && min == 0 && statements.iter().all(|statement| statement.by_type),
            min,
            max,
            field,
            base,
            ty: field.map(|field| if field.carrier.is_some() { &base.ty } else { &field.ty }),
            statements,
        }
    }

    pub(super) fn is_shipped(&self, holder: &Struct) -> bool {
        self.module.places[&holder.key].is_shipped
    }

    fn of_slicing(&self, slicing: &Slicing) -> Vec<Statement> {
        let flags = [
            (slicing.closed, Statement::checked("no items outside the slices", "").held()),
            (slicing.ordered, Statement::checked("slices in order", "")),
            (slicing.open_at_end, Statement::checked("other items last", "")),
        ];
        let flags = flags.into_iter().filter(|(is_on, _)| *is_on).map(|(_, statement)| statement);
        self.membership(&slicing.tests).into_iter().chain(flags).collect()
    }

    fn of_field(&self, field: &Field, is_shipped: bool) -> Vec<Statement> {
        let by_key =
            field.carrier.as_ref().map(|carrier| Test::Has(carrier.key.key.clone(), carrier.key.value.clone()));
        let membership = self.membership(if field.tests.is_empty() { by_key.as_slice() } else { &field.tests });
        let codes = Some(&field.ty).filter(|_| field.carrier.is_none());
        membership.into_iter().chain(self.of_value(codes, if is_shipped { &[] } else { &field.rules })).collect()
    }

    pub(super) fn of_value(&self, ty: Option<&Ty>, rules: &[Rule]) -> Vec<Statement> {
        let mut statements = Vec::new();
        if let Some(Ty::Coded(codes)) = ty {
            statements.push(self.binding(codes).held());
        }
        for rule in rules {
            let (stated, by_type) = (self.statements(std::slice::from_ref(rule)), matches!(rule, Rule::Fixed(_)));
            statements.extend(stated.into_iter().map(|statement| Statement { by_type, ..statement }));
        }
        statements
    }

    /// The elements of a parameter or extension, alike for a `Slice<T>` and for a struct.
    pub(super) fn parts(&self, entry: &Member<'m>) -> Option<Vec<Member<'m>>> {
        let mut parts = self.entries(self.structure(entry.ty?.key()?)?);
        let Some((field, carrier)) = entry.field.and_then(|field| Some((field, field.carrier.as_ref()?))) else {
            return Some(parts);
        };
        let is_resource = self.variants(&field.ty).iter().all(|(name, ty)| match ty.key() {
            Some(key) => self.structure(key).is_some_and(|holder| self.is_resource(holder)),
            None => *name == "Resource",
        });
        for part in &mut parts {
            match &*part.base.element {
                name if name == carrier.key.key => {
                    (part.min, part.ty) = (1, None);
                    part.statements = vec![Statement::literal(&carrier.key.value, carrier.key.exact)];
                }
                name if name == if is_resource { "resource" } else { "value" } => {
                    (part.min, part.ty) = (1, Some(&field.ty));
                    part.statements = self.of_value(part.ty, &carrier.value_rules);
                }
                "extension" if carrier.key.key == "url" => part.max = Some(0),
                name if carrier.absent.iter().any(|absent| absent == name) => part.max = Some(0),
                _ => {}
            }
        }
        Some(parts)
    }

    fn is_resource(&self, holder: &'m Struct) -> bool {
        matches!(&self.base_of(holder).head, Head::Base { ancestors, .. } if ancestors.iter().any(|name| name == "Resource"))
    }
}
