//! The arithmetic operators. Overflow and division by zero give an empty result.

use super::{Atom, Decimal, Form, Quantity, Temporal, calendar_unit, check_text_length};
use crate::fhirpath::node::{Fault, Outcome};

const WRONG_TYPES: Fault = Fault::Failed("an arithmetic operator does not apply to these types");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Div,
    Mod,
}

use Arithmetic::{Add, Div, Divide, Mod, Multiply, Subtract};

impl Arithmetic {
    pub fn apply(self, left: &Atom, right: &Atom) -> Outcome<Option<Atom<'static>>> {
        Ok(match (left, self, right) {
            (Atom::Text(left), Add, Atom::Text(right)) => {
                check_text_length(left.len() + right.len())?;
                Some([&**left, right].concat().into())
            }
            (Atom::Temporal(start), Add | Subtract, Atom::Quantity(span)) => {
                let amount = if self == Add { span.value } else { span.value.negated() };
                shift(*start, amount, &span.unit)?.map(Atom::Temporal)
            }
            (Atom::Quantity(_), ..) | (.., Atom::Quantity(_)) => self.on_quantities(left, right)?.map(Atom::Quantity),
            _ => {
                let (Ok(a), Ok(b)) = (left.number(), right.number()) else { return Err(WRONG_TYPES) };
                let integers = matches!((left, right), (Atom::Integer(_), Atom::Integer(_)));
                match self.on_numbers(a, b) {
                    result if self == Div || (integers && self != Divide) => {
                        result.and_then(Decimal::to_i64).map(Atom::Integer)
                    }
                    result => result.map(Atom::Decimal),
                }
            }
        })
    }

    fn on_numbers(self, left: Decimal, right: Decimal) -> Option<Decimal> {
        match self {
            Add => left.plus(right),
            Subtract => left.plus(right.negated()),
            Multiply => left.times(right),
            Divide => left.over(right),
            Div => Some(left.divide_whole(right)?.0),
            Mod => Some(left.divide_whole(right)?.1),
        }
    }

    fn on_quantities(self, left: &Atom, right: &Atom) -> Outcome<Option<Box<Quantity>>> {
        let quantity = |atom: &Atom| match atom {
            Atom::Quantity(quantity) => Ok(quantity.clone()),
            _ => atom.number().map(|value| Quantity::new(value, "1")).or(Err(WRONG_TYPES)),
        };
        let (left, right) = (quantity(left)?, quantity(right)?);
        let (operand, unit) = match self {
            Add | Subtract => (right.addend_in(&left.unit), left.unit.clone()),
            Multiply => (Some(right.value), left.combined_unit('.', &right)),
            Divide => (Some(right.value), left.combined_unit('/', &right)),
            Div | Mod => return Err(WRONG_TYPES),
        };
        check_text_length(unit.len())?;
        Ok(operand.and_then(|operand| self.on_numbers(left.value, operand)).map(|value| Quantity::new(value, &unit)))
    }
}

/// The fraction of `amount` is dropped, as HL7's test suite expects.
fn shift(start: Temporal, amount: Decimal, unit: &str) -> Outcome<Option<Temporal>> {
    let whole = amount.to_i64();
    let seconds = |amount| start.plus_seconds(Quantity::new(amount, unit).value_in("s")?);
    Ok(match (calendar_unit(unit).unwrap_or(unit), start.form) {
        ("year", Form::Date | Form::DateTime) => whole.and_then(|years| start.plus_months(years.checked_mul(12)?)),
        ("month", Form::Date | Form::DateTime) => whole.and_then(|months| start.plus_months(months)),
        ("wk" | "d", Form::Date | Form::DateTime) | ("h" | "min" | "s" | "ms", _) => {
            whole.and_then(|whole| seconds(whole.into()))
        }

        _ => return Err(Fault::Failed("a date or time cannot be moved by a quantity in this unit")),
    })
}
