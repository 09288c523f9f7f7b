//! ZIP codes, as HIPAA's safe harbor and UDS+ have them sent.

pub(super) enum Zip {
    /// The first three digits, and `00`.
    Area(String),
    /// The code of the data-absent-reason that goes with `00000`.
    Absent(&'static str),
}

/// The country and its territories, in capitals and without dots.
const WITH_ZIP_CODES: [&str; 15] = [
    "US",
    "USA",
    "840",
    "UNITED STATES",
    "UNITED STATES OF AMERICA",
    "AS",
    "ASM",
    "GU",
    "GUM",
    "MP",
    "MNP",
    "PR",
    "PRI",
    "VI",
    "VIR",
];

/// `reason` is that of a code that has been masked already.
pub(super) fn mask(code: Option<&str>, country: Option<&str>, reason: Option<&str>, sparse: &[String]) -> Zip {
    let is_foreign = |country: &str| !WITH_ZIP_CODES.contains(&&*country.trim().replace('.', "").to_uppercase());
    let code = code.unwrap_or_default().trim();
    let lengths = Vec::from_iter(code.split(['-', ' ']).map(str::len));
    let is_digits = code.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-' || byte == b' ');
    match code.get(..3).filter(|_| is_digits && matches!(lengths[..], [5] | [9] | [5, 4])) {
        _ if country.is_some_and(is_foreign) || (country.is_none() && !is_digits) => Zip::Absent("unsupported"),
        Some("000") | None => {
            Zip::Absent(["masked", "unsupported"].into_iter().find(|it| Some(*it) == reason).unwrap_or("unknown"))
        }
        Some(area) if sparse.iter().any(|sparse| sparse == area) => Zip::Absent("masked"),
        Some(area) => Zip::Area(format!("{area}00")),
    }
}

/// Whether it has the form of a state's abbreviation.
pub(super) fn is_state(text: &str) -> bool {
    text.len() == 2 && text.bytes().all(|byte| byte.is_ascii_uppercase())
}
