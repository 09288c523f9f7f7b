//! Media types, by the grammar of RFC 6838 and the parameters of RFC 2045.

/// Whether it has the form of a media type. The registry is not consulted.
pub fn is_media_type(code: &str) -> bool {
    // FHIR lets these stand for its own formats.
    if matches!(code, "xml" | "json" | "ttl") {
        return true;
    }
    let (essence, parameters) = code.split_at(code.find(';').unwrap_or(code.len()));
    let is_name = |name: &str| {
        name == "*" || (name.starts_with(|first: char| first.is_ascii_alphanumeric()) && name.chars().all(is_in_token))
    };
    essence.trim_end().split_once('/').is_some_and(|(kind, subtype)| is_name(kind) && is_name(subtype))
        && are_parameters(parameters)
}

fn is_in_token(character: char) -> bool {
    character.is_ascii_graphic() && !r#"()<>@,;:\"/[]?="#.contains(character)
}

fn are_parameters(mut text: &str) -> bool {
    while let Some(parameter) = text.trim_start().strip_prefix(';') {
        let Some((name, value)) = parameter.trim_start().split_once('=') else { return parameter.is_empty() };
        match after_value(value) {
            Some(rest) if !name.is_empty() && name.chars().all(is_in_token) => text = rest,
            _ => return false,
        }
    }
    text.is_empty()
}

fn after_value(text: &str) -> Option<&str> {
    let Some(quoted) = text.strip_prefix('"') else {
        // Senders often leave the quotes off a URL, and receivers take it.
        let rest = text.trim_start_matches(|character| !matches!(character, ';' | ' '));
        return (rest.len() < text.len()).then_some(rest);
    };
    let mut characters = quoted.chars();
    loop {
        match characters.next()? {
            '"' => return Some(characters.as_str()),
            '\\' => drop(characters.next()),
            _ => {}
        }
    }
}
