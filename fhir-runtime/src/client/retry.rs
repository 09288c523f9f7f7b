//! Whether a request is sent again, and when.

use std::hash::{BuildHasher, RandomState};
use std::io;
use std::time::{Duration, SystemTime};

use ::http::header::{DATE, RETRY_AFTER};
use ::http::{HeaderMap, Response};

const FIRST_PAUSE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy)]
pub(super) struct Retries {
    pub count: u32,
    pub longest_pause: Duration,
}

impl Retries {
    /// The pause before the next attempt, if there is to be one. `earlier` counts the retries so far.
    pub fn pause<B>(self, earlier: u32, result: &io::Result<Response<B>>) -> Option<Duration> {
        use io::ErrorKind::{FileTooLarge, InvalidData, InvalidInput, Unsupported};
        let asked = match result {
            _ if earlier >= self.count => return None,
            Ok(response) if matches!(response.status().as_u16(), 408 | 429 | 502..=504) => after(response.headers()),
            Ok(_) => return None,
            Err(error) if matches!(error.kind(), FileTooLarge | InvalidData | InvalidInput | Unsupported) => {
                return None;
            }
            Err(_) => None,
        };
        match asked {
            // To come back earlier than the server asks would only add to its load.
            Some(asked) => (asked <= self.longest_pause).then_some(asked),
            None => Some(backoff(earlier).min(self.longest_pause)),
        }
    }
}

/// It doubles each time. Up to a half is taken off at random, so that many clients do not return together.
fn backoff(earlier: u32) -> Duration {
    let share = 0.5 + (RandomState::new().hash_one(earlier) % 500) as f64 / 1000.0;
    (FIRST_PAUSE * (1 << earlier.min(16))).mul_f64(share)
}

/// `Retry-After`, in seconds or as a date. A date counts from the server's own clock, if it shows that.
pub(super) fn after(headers: &HeaderMap) -> Option<Duration> {
    let header = |name| Some(headers.get(name)?.to_str().ok()?.trim());
    let text = header(RETRY_AFTER)?;
    if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(Duration::from_secs(text.parse().unwrap_or(u64::MAX)));
    }
    let then = httpdate::parse_http_date(text).ok()?;
    let now = header(DATE).and_then(|date| httpdate::parse_http_date(date).ok()).unwrap_or_else(SystemTime::now);
    Some(then.duration_since(now).unwrap_or_default())
}
