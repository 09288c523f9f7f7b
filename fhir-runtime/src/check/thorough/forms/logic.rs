//! `any` and `all` for verdicts that may be unknown.

pub(super) fn any(verdicts: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let verdicts = Vec::from_iter(verdicts);
    if verdicts.contains(&Some(true)) { Some(true) } else { (!verdicts.contains(&None)).then_some(false) }
}

pub(super) fn all(verdicts: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    any(verdicts.map(|verdict| verdict.map(|holds| !holds))).map(|fails| !fails)
}
