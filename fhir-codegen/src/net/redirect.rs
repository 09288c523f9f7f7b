//! Where a `Location` leads.

/// The URL that a reference means, by RFC 3986. `path` is that of the request, with its query.
pub(super) fn target(origin: &str, path: &str, location: &str) -> String {
    let location = location.split('#').next().unwrap_or_default();
    let is_scheme = |start: &str| start.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
    if location.split_once(':').is_some_and(|(start, _)| is_scheme(start)) {
        return location.to_owned();
    }
    if location.starts_with("//") {
        return format!("{}:{location}", origin.split(':').next().unwrap_or_default());
    }
    let (relative, query) = location.split_at(location.find('?').unwrap_or(location.len()));
    let current = path.split('?').next().unwrap_or_default();
    let joined = match relative.chars().next() {
        None => current.to_owned(),
        Some('/') => relative.to_owned(),
        Some(_) => format!("{}/{relative}", current.rsplit_once('/').map_or("", |(folder, _)| folder)),
    };
    let mut segments = Vec::new();
    for segment in joined.split('/').skip(1) {
        match segment {
            "." => {}
            ".." => drop(segments.pop()),
            _ => segments.push(segment),
        }
    }
    format!("{origin}/{}{query}", segments.join("/"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn references_are_resolved() {
        for (location, url) in [
            ("http://other.test/a#part", "http://other.test/a"),
            ("//other.test/a", "https://other.test/a"),
            ("/files/a.tgz?from=http://x", "https://host.test/files/a.tgz?from=http://x"),
            ("a.tgz", "https://host.test/npm/acme/a.tgz"),
            ("../../../a/./b", "https://host.test/a/b"),
            ("?page=2", "https://host.test/npm/acme/1.0?page=2"),
            ("@other.test/a", "https://host.test/npm/acme/@other.test/a"),
        ] {
            assert_eq!(super::target("https://host.test", "/npm/acme/1.0?x=/y", location), url);
        }
    }
}
