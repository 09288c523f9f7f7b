//! The path of a URL below a server's base.

use percent_encoding::{percent_decode_str, utf8_percent_encode};

use super::issue;
use super::query::IN_PATH;
use crate::issue::{Issue, IssueKind};

/// The last segment of a search by POST.
pub(crate) const SEARCH: &str = "_search";
pub(crate) const HISTORY: &str = "_history";

/// Each segment after a slash, and percent-encoded.
pub(crate) fn join<'s>(segments: impl IntoIterator<Item = &'s str>) -> Result<String, Issue> {
    let mut path = String::new();
    for segment in segments {
        // Clients and proxies resolve dots even when they are percent-encoded, which would change what is called.
        if matches!(segment, "" | "." | "..") {
            return Err(issue(IssueKind::Format, "an id in a URL cannot be empty, `.` or `..`"));
        }
        path.extend(["/"].into_iter().chain(utf8_percent_encode(segment, IN_PATH)));
    }
    Ok(path)
}

/// The decoded segments that follow those of `base`. `None` if the path is not below it.
pub(crate) fn below(base: &str, path: &str) -> Option<Vec<String>> {
    let split = |path: &str| -> Vec<String> {
        let segments = path.trim_matches('/').split_terminator('/');
        segments.map(|segment| percent_decode_str(segment).decode_utf8_lossy().into_owned()).collect()
    };
    split(path).strip_prefix(&split(base)[..]).map(<[String]>::to_vec)
}
