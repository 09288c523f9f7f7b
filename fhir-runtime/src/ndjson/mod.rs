//! NDJSON, the format of bulk data: one resource on each line.
//!
//! ```
//! use fhir_profiles::ndjson::{Reader, Writer};
//! use fhir_profiles::r4::Parameters;
//!
//! let input = "{\"resourceType\":\"Parameters\"}\nnonsense\n{\"resourceType\":\"Parameters\",\"id\":\"b\"}\n";
//! let mut writer = Writer::new(Vec::new());
//! for parameters in Reader::<Parameters, _>::new(input.as_bytes())? {
//!     match parameters {
//!         Ok(parameters) => writer.write(&parameters)?,
//!         Err(error) => assert_eq!(error.line(), 2),
//!     }
//! }
//! assert_eq!(writer.finish()?, input.replace("nonsense\n", "").as_bytes());
//! # Ok::<(), std::io::Error>(())
//! ```

mod error;
mod lines;
#[cfg(feature = "parallel")]
mod pause;
#[cfg(feature = "parallel")]
mod pool;
#[cfg(feature = "parallel")]
mod queue;
mod reader;
mod text;
mod writer;

pub use error::Error;
pub use reader::Reader;
#[cfg(feature = "dynamic")]
#[doc(hidden)]
pub use text::Text;
pub use writer::Writer;
