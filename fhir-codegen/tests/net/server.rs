//! A server on loopback that records its requests: plain, with TLS, or as a proxy.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ServerConfig, ServerConnection, StreamOwned};

/// The file with the authority of the certificate of [`Server::secure`].
pub const AUTHORITY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/net/tls/authority.pem");

#[derive(Clone, Debug)]
pub struct Request {
    /// The path, or the host and port of a `CONNECT`.
    pub target: String,
    /// Their names are in lower case.
    headers: BTreeMap<String, String>,
    pub body: String,
}

impl Request {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(String::as_str)
    }

    fn read(stream: &mut impl Read) -> io::Result<Self> {
        let mut reader = BufReader::new(stream);
        let lines = (&mut reader).lines().take_while(|line| !line.as_ref().is_ok_and(String::is_empty));
        let head = lines.collect::<io::Result<Vec<_>>>()?;
        let target = head.first().and_then(|line| line.split(' ').nth(1)).ok_or(io::ErrorKind::UnexpectedEof)?;
        let headers = head.iter().filter_map(|line| line.split_once(": "));
        let headers: BTreeMap<_, _> = headers.map(|(name, value)| (name.to_lowercase(), value.to_owned())).collect();
        let mut body = String::new();
        reader.take(headers.get("content-length").map_or(0, |n| n.parse().unwrap())).read_to_string(&mut body)?;
        Ok(Self { target: target.to_owned(), headers, body })
    }
}

pub struct Response {
    status: u16,
    headers: String,
    body: Vec<u8>,
}

impl Response {
    pub fn new(status: u16, body: impl Into<Vec<u8>>) -> Self {
        Self { status, headers: String::new(), body: body.into() }
    }

    pub fn redirect(location: &str) -> Self {
        Self::new(302, "").with("Location", location)
    }

    pub fn with(self, name: &str, value: &str) -> Self {
        Self { headers: format!("{}{name}: {value}\r\n", self.headers), ..self }
    }

    fn write(&self, stream: &mut impl Write) -> io::Result<()> {
        let Self { status, headers, body } = self;
        let head =
            format!("HTTP/1.1 {status} -\r\n{headers}Content-Length: {}\r\nConnection: close\r\n\r\n", body.len());
        stream.write_all(&[head.as_bytes(), body].concat())?;
        stream.flush()
    }
}

type Log = Arc<Mutex<Vec<Request>>>;

pub struct Server {
    pub url: String,
    pub port: u16,
    log: Log,
}

impl Server {
    pub fn start(answer: impl Fn(&Request) -> Response + Send + 'static) -> Self {
        Self::listen("http", move |mut stream, log| answer(&receive(&mut stream, log)?).write(&mut stream))
    }

    /// Its certificate is for 127.0.0.1 and registry.test, from an authority that no system knows.
    pub fn secure(answer: impl Fn(&Request) -> Response + Send + 'static) -> Self {
        let pem = include_bytes!("tls/server.pem");
        let (certificate, key) = (CertificateDer::from_pem_slice(pem), PrivateKeyDer::from_pem_slice(pem));
        #[allow(deprecated, reason = "it is the provider that the generator is built with")]
        let config = ServerConfig::builder_with_provider(rustls::crypto::ring::default_provider().into());
        let config = config.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
        let config = Arc::new(config.with_single_cert(vec![certificate.unwrap()], key.unwrap()).unwrap());
        Self::listen("https", move |stream, log| {
            let mut stream = StreamOwned::new(ServerConnection::new(config.clone()).unwrap(), stream);
            answer(&receive(&mut stream, log)?).write(&mut stream)
        })
    }

    /// A proxy whose every tunnel leads to `behind`, whatever host it is asked for.
    pub fn proxy(behind: &Server) -> Self {
        let port = behind.port;
        Self::listen("http", move |mut client, log| {
            receive(&mut client, log)?;
            client.write_all(b"HTTP/1.1 200 -\r\n\r\n")?;
            let server = TcpStream::connect(("127.0.0.1", port))?;
            for (mut from, mut to) in [(client.try_clone()?, server.try_clone()?), (server, client)] {
                thread::spawn(move || io::copy(&mut from, &mut to).and_then(|_| to.shutdown(Shutdown::Write)));
            }
            Ok(())
        })
    }

    /// It hangs up on everyone.
    pub fn broken() -> Self {
        Self::listen("http", |mut stream, log| receive(&mut stream, log).map(drop))
    }

    /// The requests since the last call.
    pub fn requests(&self) -> Vec<Request> {
        std::mem::take(&mut self.log.lock().unwrap())
    }

    pub fn token_variable(&self) -> String {
        format!("FHIR_TOKEN_127_0_0_1_{}", self.port)
    }

    fn listen(scheme: &str, serve: impl Fn(TcpStream, &Log) -> io::Result<()> + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listener.local_addr().unwrap().port();
        let server = Self { url: format!("{scheme}://127.0.0.1:{port}"), port, log: Log::default() };
        let log = server.log.clone();
        // A client may hang up at any point, as when it refuses the certificate.
        thread::spawn(move || listener.incoming().for_each(|stream| drop(serve(stream.unwrap(), &log))));
        server
    }
}

fn receive(stream: &mut impl Read, log: &Log) -> io::Result<Request> {
    let request = Request::read(stream)?;
    log.lock().unwrap().push(request.clone());
    Ok(request)
}
