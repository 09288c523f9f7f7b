//! A quick way to say yes. Most patterns are sequences of character classes, and most values are ASCII and match with
//! each repeat taking all that it can. The regex engine, which is many times slower, decides all other cases.

#[derive(Clone, Debug)]
pub struct Greedy(Vec<Repeat>);

#[derive(Clone, Debug)]
struct Repeat {
    part: Part,
    min: usize,
    max: usize,
}

#[derive(Clone, Debug)]
enum Part {
    /// One bit for each ASCII character.
    Class(u128),
    Group(Greedy),
    Start,
    End,
}

const MAX_DEPTH: usize = 8;

impl Greedy {
    /// `None` if the pattern, which is valid, has alternatives, flags or anything else that is not plain.
    pub fn new(mut pattern: &str) -> Option<Self> {
        Self::sequence(&mut pattern, 0).filter(|_| pattern.is_empty())
    }

    fn sequence(rest: &mut &str, depth: usize) -> Option<Self> {
        let mut repeats = Vec::new();
        while !rest.is_empty() && !rest.starts_with(')') {
            let part = part(rest, depth)?;
            let (min, max) = bounds(rest)?;
            repeats.push(Repeat { part, min, max });
        }
        Some(Self(repeats))
    }

    /// True only if the pattern matches at the start of the text. False says nothing.
    pub fn surely_matches(&self, text: &str) -> bool {
        // A group that is tried and given up can read the same text again, so the work is capped.
        self.end_of_match(text.as_bytes(), 0, &mut (text.len() * 8 + 64)).is_some()
    }

    fn end_of_match(&self, text: &[u8], start: usize, fuel: &mut usize) -> Option<usize> {
        self.0.iter().try_fold(start, |mut at, Repeat { part, min, max }| {
            let mut count = 0;
            match part {
                Part::Class(members) => {
                    let is_member = |byte: &&u8| byte.is_ascii() && members >> **byte & 1 == 1;
                    count = text[at..].iter().take(*max.min(fuel)).take_while(is_member).count();
                    at += count;
                }
                Part::Group(group) => {
                    while count < *max
                        && let Some(end) = group.end_of_match(text, at, fuel).filter(|&end| end > at)
                    {
                        (at, count) = (end, count + 1);
                    }
                }
                Part::Start => count = usize::from(at == 0),
                Part::End => count = usize::from(at == text.len()),
            }
            *fuel = fuel.checked_sub(count + 1)?;
            (count >= *min).then_some(at)
        })
    }
}

fn part(rest: &mut &str, depth: usize) -> Option<Part> {
    let length = match rest.as_bytes() {
        [b'(', ..] if depth < MAX_DEPTH => {
            *rest = rest.strip_prefix("(?:").unwrap_or(&rest[1..]);
            let group = Greedy::sequence(rest, depth + 1)?;
            *rest = rest.strip_prefix(')')?;
            return Some(Part::Group(group));
        }
        [anchor @ (b'^' | b'$'), ..] => {
            *rest = &rest[1..];
            return Some(if *anchor == b'^' { Part::Start } else { Part::End });
        }
        [b'[', members @ ..] => class_length(members)? + 1,
        [b'\\', b'<' | b'>', ..] => return None,
        [b'\\', escaped, ..] if escaped.is_ascii_punctuation() || b"dDsSwWnrt".contains(escaped) => 2,
        [b'\\' | b'(' | b'|' | b'*' | b'+' | b'?' | b'{' | 0x80.., ..] | [] => return None,
        _ => 1,
    };
    let class;
    (class, *rest) = rest.split_at(length);
    // The engine says what the class means, so the two cannot differ.
    let class = super::engine(class).ok()?;
    let has = |byte: &u8| class.is_match(char::from(*byte).encode_utf8(&mut [0; 4]));
    Some(Part::Class((0..128).filter(has).fold(0, |members, byte| members | 1 << byte)))
}

/// The length of what follows a `[`, up to and with its `]`.
fn class_length(members: &[u8]) -> Option<usize> {
    let first = usize::from(members.starts_with(b"^"));
    let mut at = first;
    loop {
        match members.get(at)? {
            b']' if at > first => return Some(at + 1),
            b'[' | b']' => return None,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// Takes a quantifier off the start of a pattern, and gives how often it repeats. Without one that is once.
pub fn bounds(rest: &mut &str) -> Option<(usize, usize)> {
    let (bounds, later) = match rest.as_bytes().first() {
        Some(b'*') => ((0, usize::MAX), &rest[1..]),
        Some(b'+') => ((1, usize::MAX), &rest[1..]),
        Some(b'?') => ((0, 1), &rest[1..]),
        Some(b'{') => {
            let (inside, later) = rest[1..].split_once('}')?;
            let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
            ((min.parse().ok()?, if max.is_empty() { usize::MAX } else { max.parse().ok()? }), later)
        }
        _ => return Some((1, 1)),
    };
    *rest = later;
    Some(bounds)
}

#[test]
fn a_yes_is_always_the_engine_s_answer() {
    let pieces: Vec<_> =
        r"a b . \. \d \s \b [ab] [^a] [\]a] []a] ( (?: (?i) ) | ^ $ * + ? {2} {1,2} {0,} é".split(' ').collect();
    let mut seed = 1u64;
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % bound
    };
    let mut yeses = 0;
    for _ in 0..3000 {
        let pattern: String = (0..=below(6)).map(|_| pieces[below(pieces.len())]).collect();
        let Ok(engine) = super::engine(&pattern) else { continue };
        let Some(greedy) = Greedy::new(&pattern) else { continue };
        for _ in 0..40 {
            let text: String = (0..below(5)).map(|_| ['a', 'b', '.', '1', ']', '\n', 'é'][below(7)]).collect();
            yeses += usize::from(greedy.surely_matches(&text));
            assert!(!greedy.surely_matches(&text) || engine.is_match(&text), "{pattern} on {text:?}");
        }
    }
    assert!(yeses > 1000, "{yeses}");
}
