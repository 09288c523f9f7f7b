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
    lexer.peek().and_then(|first| pass_over(&mut lexer, first)).and_then(|()| lexer.finish()).is_ok()
}

fn pass_over(lexer: &mut Jiter<'_>, first: Peek) -> JiterResult<()> {
    match first {
        Peek::Null => lexer.known_null(),
        Peek::True | Peek::False => lexer.known_bool(first).map(drop),
        Peek::String => lexer.known_str().map(drop),
        Peek::Array => {
            let mut next = lexer.known_array()?;
            while let Some(item) = next {
                pass_over(lexer, item)?;
                next = lexer.array_step()?;
            }
            Ok(())
        }
        Peek::Object => {
            let mut more = lexer.known_object()?.is_some();
            while more {
                lexer.peek().and_then(|value| pass_over(lexer, value))?;
                more = lexer.next_key()?.is_some();
            }
            Ok(())
        }
        _ => lexer.known_number_bytes(first).map(drop),
    }
}
