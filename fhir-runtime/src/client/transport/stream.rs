//! Bodies that are read piece by piece.

use std::future::ready;
use std::io::{self, Cursor, Read};
use std::pin::Pin;

use ::http::Response;

use super::{Limits, Pending};

const BLOCK_SIZE: usize = 64 << 10;

/// The unread body that [`AsyncTransport::open`](super::AsyncTransport::open) gives.
pub trait AsyncBody: Send {
    /// The next bytes, or `None` at the end. A body that ends early must fail.
    #[allow(clippy::type_complexity, reason = "an implementor should see the type")]
    fn chunk(&mut self) -> Pin<Box<dyn Future<Output = io::Result<Option<Vec<u8>>>> + Send + '_>>;
}

/// A blocking body, whose futures are ready as soon as they exist.
pub(super) struct Blocks(Box<dyn Read + Send>);

impl Blocks {
    pub fn boxed(body: Box<dyn Read + Send>) -> Box<dyn AsyncBody> {
        Box::new(Self(body))
    }
}

impl AsyncBody for Blocks {
    fn chunk(&mut self) -> Pending<'_, io::Result<Option<Vec<u8>>>> {
        let mut block = vec![0; BLOCK_SIZE];
        let count = loop {
            match self.0.read(&mut block) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                count => break count,
            }
        };
        Box::pin(ready(count.map(|count| {
            block.truncate(count);
            (count > 0).then_some(block)
        })))
    }
}

/// For a transport that cannot stream. It may have stopped reading just beyond the limit, which is then an error.
pub(super) fn whole(response: Response<Vec<u8>>, limits: Limits) -> io::Result<Response<Box<dyn Read + Send>>> {
    if response.body().len() > limits.max_response_size {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    Ok(response.map(|bytes| Box::new(Cursor::new(bytes)) as _))
}
