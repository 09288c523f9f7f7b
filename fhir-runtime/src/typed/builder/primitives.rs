//! What the setters of primitives take. Each trait is [`IntoField`] or [`IntoOptionalField`] under another name, so
//! that the compiler's message is about that kind of primitive.

use super::setter::{IntoField, IntoOptionalField};

macro_rules! kinds {
    ($($required:ident, $optional:ident $(<$codes:ident>)?: $message:literal, $label:literal, $note:literal;)*) => {$(
        #[diagnostic::on_unimplemented(
            message = $message,
            label = $label,
            note = $note,
            note = "for a `Result`, add `?`; for an `Option`, say what `None` means, as with `.ok_or(..)?`"
        )]
        pub trait $required<T, How $(, $codes)?>: IntoField<T, How> {}

        #[diagnostic::do_not_recommend]
        impl<V: IntoField<T, How>, T, How $(, $codes)?> $required<T, How $(, $codes)?> for V {}

        #[diagnostic::on_unimplemented(message = $message, label = $label, note = $note, note = "for a `Result`, add `?`")]
        pub trait $optional<T, How $(, $codes)?>: IntoOptionalField<T, How> {}

        #[diagnostic::do_not_recommend]
        impl<V: IntoOptionalField<T, How>, T, How $(, $codes)?> $optional<T, How $(, $codes)?> for V {}
    )*};
}

kinds! {
    IntoText, IntoOptionalText: "a text field cannot be set from `{Self}`",
        "this setter takes a `&str` or a `String`", "for a number, add `.to_string()`";
    IntoBoolean, IntoOptionalBoolean: "a boolean field cannot be set from `{Self}`",
        "this setter takes `true` or `false`", "for text, add `.parse::<bool>()?`";
    IntoInteger, IntoOptionalInteger: "an integer field cannot be set from `{Self}`",
        "this setter takes an integer", "for an integer of a wider type, write `i32::try_from(n)?` or `u32::try_from(n)?`";
    IntoDecimal, IntoOptionalDecimal: "a decimal field cannot be set from `{Self}`",
        "this setter takes a number", "`decimal!(1.50)` keeps its digits";
    IntoDate, IntoOptionalDate: "a date field cannot be set from `{Self}`",
        "this setter takes `date!(\"2024-05-01\")`, or such text", "a date has no time of day, and may be a year or a month alone";
    IntoDateTime, IntoOptionalDateTime: "a dateTime field cannot be set from `{Self}`",
        "this setter takes `date_time!(\"2024-05-01T10:00:00Z\")`, a date, or such text",
        "the features `jiff`, `chrono` and `time` convert from the types of those crates";
    IntoInstant, IntoOptionalInstant: "an instant field cannot be set from `{Self}`",
        "this setter takes `instant!(\"2024-05-01T10:00:00Z\")`, or such text", "`value::Instant::now()` gives the present time";
    IntoTime, IntoOptionalTime: "a time field cannot be set from `{Self}`",
        "this setter takes `time!(\"10:00:00\")`, or such text", "a time has no date and no zone";
    IntoCode, IntoOptionalCode<Codes>: "a field of `{Codes}` cannot be set from `{Self}`",
        "this setter takes a variant of `{Codes}`", "for text, add `.parse::<{Codes}>()?`";
}
