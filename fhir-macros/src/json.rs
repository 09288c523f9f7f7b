//! Reads the JSON of a fixed value or pattern, so that each part of it can be held against the base type.

use std::iter::Peekable;
use std::str::Chars;

pub enum Json {
    Null,
    /// A number or a boolean, as it is written.
    Bare(String),
    String(String),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

type Result<T> = std::result::Result<T, String>;

pub fn parse(text: &str) -> Result<Json> {
    let mut reader = Reader(text.chars().peekable());
    let json = reader.value()?;
    if reader.peek().is_some() { Err(reader.expected("the end")) } else { Ok(json) }
}

impl Json {
    /// The same text for values that differ only in spacing and in the order of keys.
    pub fn canonical(&self) -> String {
        let mut parts: Vec<String> = match self {
            Self::Null => return "null".to_owned(),
            Self::Bare(text) | Self::String(text) => return format!("{text:?}"),
            Self::List(items) => items.iter().map(Self::canonical).collect(),
            Self::Object(members) => {
                members.iter().map(|(key, value)| format!("{key}:{}", value.canonical())).collect()
            }
        };
        parts.sort();
        format!("({})", parts.join(","))
    }
}

struct Reader<'t>(Peekable<Chars<'t>>);

impl Reader<'_> {
    fn peek(&mut self) -> Option<char> {
        while self.0.next_if(|c| matches!(c, ' ' | '\t' | '\n' | '\r')).is_some() {}
        self.0.peek().copied()
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.peek() == Some(wanted) && self.0.next().is_some()
    }

    fn expected(&mut self, what: &str) -> String {
        match self.0.clone().take(20).collect::<String>() {
            rest if rest.is_empty() => format!("expected {what} at the end"),
            rest => format!("expected {what} at `{rest}`"),
        }
    }

    fn value(&mut self) -> Result<Json> {
        if self.eat('[') {
            return self.separated(']', Self::value).map(Json::List);
        }
        if self.eat('{') {
            let members = self.separated('}', Self::member)?;
            let twice = members
                .iter()
                .enumerate()
                .find(|(index, (key, _))| members[..*index].iter().any(|(own, _)| own == key));
            return match twice {
                Some((_, (key, _))) => Err(format!("the key `{key}` appears twice")),
                None => Ok(Json::Object(members)),
            };
        }
        if self.peek() == Some('"') {
            return self.string().map(Json::String);
        }
        let missing = self.expected("a value");
        let word: String =
            std::iter::from_fn(|| self.0.next_if(|c| c.is_ascii_alphanumeric() || "+-.".contains(*c))).collect();
        match &*word {
            "null" => Ok(Json::Null),
            word if matches!(word, "true" | "false") || fhir_rules::lexical::Kind::Decimal.accepts(word) => {
                Ok(Json::Bare(word.to_owned()))
            }
            _ => Err(missing),
        }
    }

    /// One part at least, since FHIR has no empty objects or lists.
    fn separated<T>(&mut self, close: char, part: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut parts = vec![part(self)?];
        while self.eat(',') {
            parts.push(part(self)?);
        }
        if self.eat(close) { Ok(parts) } else { Err(self.expected(&format!("`,` or `{close}`"))) }
    }

    fn member(&mut self) -> Result<(String, Json)> {
        let key = self.string()?;
        if self.eat(':') { Ok((key, self.value()?)) } else { Err(self.expected("`:`")) }
    }

    fn string(&mut self) -> Result<String> {
        if !self.eat('"') {
            return Err(self.expected("a key in double quotes"));
        }
        let mut units: Vec<u16> = Vec::new();
        loop {
            match self.0.next_if(|c| *c >= ' ') {
                None => return Err(self.expected("`\"`")),
                Some('"') => return String::from_utf16(&units).map_err(|error| error.to_string()),
                Some('\\') => units.push(self.escape().ok_or_else(|| "a string has a bad escape".to_owned())?),
                Some(letter) => units.extend_from_slice(letter.encode_utf16(&mut [0; 2])),
            }
        }
    }

    fn escape(&mut self) -> Option<u16> {
        match self.0.next()? {
            'u' => (0..4).try_fold(0, |unit, _| Some(unit * 16 + self.0.next()?.to_digit(16)? as u16)),
            letter => "\"\\/bfnrt".find(letter).map(|index| b"\"\\/\x08\x0C\n\r\t"[index].into()),
        }
    }
}
