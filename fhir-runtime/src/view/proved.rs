//! Whether a value straight from a reader has nothing left to check. The JSON reader and the checker both ask.

use fhir_rules::FastPath;

use crate::table::checks::{Check, Checks};
use crate::table::{Layout, Mask, Object, Rule};

impl Layout {
    /// Whether an object with these elements meets all rules that are about the object itself, whatever its items hold.
    #[inline(always)]
    pub(crate) fn is_proved_by(&self, present: Mask) -> bool {
        self.required.without(present).or(self.counted).is_empty()
            && !self.id.includes(present)
            && self.checks.are_proved_by(present)
    }
}

/// A Reference with just a URL and perhaps a display.
pub(crate) struct LiteralReference<'a> {
    pub url: &'a str,
    /// The index of `reference`.
    element: usize,
    present: Mask,
}

impl<'a> LiteralReference<'a> {
    /// `object` is of a base type, and has the elements of `present`.
    #[inline(always)]
    pub fn of(object: &'a dyn Object, layout: &Layout, present: Mask) -> Option<Self> {
        let is_usual = |&(element, usual): &(usize, Mask)| present.has(element) && usual.includes(present);
        let (element, _) = layout.literal_reference.filter(is_usual).filter(|_| FastPath::LiteralReference.is_on())?;
        Some(Self { url: object.slot(element).item(0).text()?, element, present })
    }

    /// False also where it takes more than the URL to tell.
    #[inline(always)]
    pub fn meets(&self, check: &Check) -> bool {
        match check {
            Check::Invariant(invariant) => match &invariant.prefix {
                Some((element, prefix))
                    if *element == self.element && self.url.as_bytes().first() != prefix.as_bytes().first() =>
                {
                    !prefix.is_empty()
                }
                _ => invariant.is_proved_by(self.present),
            },
            Check::On(type_name, checks) => *type_name != "Reference" || self.meets_in_choice(checks),
            Check::Direct(Rule::Targets(types)) => types.iter().any(|name| self.starts_with_type(name)),
            _ => false,
        }
    }

    #[inline(always)]
    pub fn meets_all(&self, checks: &Checks) -> bool {
        for check in &checks.list {
            if !self.meets(check) {
                return false;
            }
        }
        true
    }

    /// Ends the recursion between the two above, so that they can be inlined.
    #[inline(never)]
    fn meets_in_choice(&self, checks: &Checks) -> bool {
        self.meets_all(checks)
    }

    /// Whether it is a relative or a conditional reference to this type.
    #[inline(always)]
    fn starts_with_type(&self, name: &str) -> bool {
        let parts = self.url.as_bytes().split_at_checked(name.len());
        matches!(parts, Some((start, [b'/' | b'?', ..])) if start == name.as_bytes())
    }
}
