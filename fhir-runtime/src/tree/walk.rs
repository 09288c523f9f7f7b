//! Passes over JSON with the calls that the reader makes, for the benchmark of the lexer.

use super::lexer::{Lexer, Step};

/// Whether the text is one value of JSON.
pub fn is_json(text: &str) -> bool {
    let mut lexer = Lexer::new(text, 100);
    value(&mut lexer).and_then(|()| lexer.finish()).is_ok()
}

#[inline(always)]
fn value(lexer: &mut Lexer<'_>) -> Step<()> {
    match lexer.peek() {
        b'"' if lexer.plain_string().is_some() => Ok(()),
        b'{' => object(lexer),
        b'[' => list(lexer),
        b't' | b'f' => lexer.word().map(drop),
        _ => lexer.skip(),
    }
}

fn object(lexer: &mut Lexer<'_>) -> Step<()> {
    let mut more = lexer.open_object()?;
    while more {
        match (lexer.peek() == b'"').then(|| lexer.plain_string()).flatten() {
            Some(_) => lexer.colon()?,
            None => drop(lexer.key()?),
        }
        value(lexer)?;
        more = lexer.more(b'}')?;
    }
    Ok(())
}

fn list(lexer: &mut Lexer<'_>) -> Step<()> {
    let mut more = lexer.open(b']')?;
    while more {
        value(lexer)?;
        more = lexer.more(b']')?;
    }
    Ok(())
}
