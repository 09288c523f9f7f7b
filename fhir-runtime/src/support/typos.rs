//! Tells a mistyped name from another word.

/// A short name is one letter away from many honest words, so there only case and swapped letters count.
pub(crate) fn is_typo_for(known: &str, name: &str) -> bool {
    let (known, name) = (known.to_ascii_lowercase().into_bytes(), name.to_ascii_lowercase().into_bytes());
    let sorted = |letters: &[u8]| {
        let mut letters = letters.to_vec();
        letters.sort_unstable();
        letters
    };
    match known.len() {
        ..6 => is_within(1, &known, &name) && sorted(&known) == sorted(&name),
        6..12 => is_within(1, &known, &name),
        _ => is_within(2, &known, &name),
    }
}

/// An edit adds, drops or changes a letter, or swaps two neighbours.
fn is_within(edits: usize, a: &[u8], b: &[u8]) -> bool {
    let same = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    match (&a[same..], &b[same..], edits.checked_sub(1)) {
        ([], rest, _) | (rest, [], _) => rest.len() <= edits,
        (_, _, None) => false,
        (a, b, Some(left)) => {
            let is_swap = a.get(1) == b.first() && b.get(1) == a.first();
            is_within(left, &a[1..], b)
                || is_within(left, a, &b[1..])
                || is_within(left, &a[1..], &b[1..])
                || (is_swap && is_within(left, &a[2..], &b[2..]))
        }
    }
}
