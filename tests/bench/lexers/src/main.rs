//! Prints the seconds that a lexer takes for the lines of a file. The arguments are `ours FILE` or `jiter FILE`.
//!
//! Each does what a reader needs of it: it checks UTF-8, decodes keys and strings, and leaves numbers as text.

use std::hint::black_box;

use jiter::{Jiter, JiterResult, Peek};

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [lexer, file] = &arguments[..] else { panic!("expected LEXER FILE") };
    let text = std::fs::read_to_string(file).unwrap_or_else(|error| panic!("{file}: {error}"));
    let lines: Vec<&[u8]> = text.lines().map(str::as_bytes).collect();
    let is_json = if lexer == "jiter" { with_jiter } else { with_ours };
    println!("{}", fhir_bench::best_seconds(|| assert!(lines.iter().all(|line| is_json(black_box(line))))));
}

#[inline(never)]
fn with_ours(line: &[u8]) -> bool {
    std::str::from_utf8(line).is_ok_and(fhir_runtime::__private::is_json)
}

#[inline(never)]
fn with_jiter(line: &[u8]) -> bool {
    let mut lexer = Jiter::new(line);
    lexer.peek().and_then(|first| value(&mut lexer, first)).and_then(|()| lexer.finish()).is_ok()
}

#[inline(always)]
fn value(lexer: &mut Jiter<'_>, first: Peek) -> JiterResult<()> {
    match first {
        Peek::String => lexer.known_str().map(drop),
        Peek::Object => object(lexer),
        Peek::Array => list(lexer),
        Peek::True | Peek::False => lexer.known_bool(first).map(drop),
        Peek::Null => lexer.known_null(),
        _ => lexer.known_number_bytes(first).map(drop),
    }
}

fn object(lexer: &mut Jiter<'_>) -> JiterResult<()> {
    let mut more = lexer.known_object()?.is_some();
    while more {
        let first = lexer.peek()?;
        value(lexer, first)?;
        more = lexer.next_key()?.is_some();
    }
    Ok(())
}

fn list(lexer: &mut Jiter<'_>) -> JiterResult<()> {
    let mut next = lexer.known_array()?;
    while let Some(first) = next {
        value(lexer, first)?;
        next = lexer.array_step()?;
    }
    Ok(())
}
