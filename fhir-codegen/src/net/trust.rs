//! The authorities whose certificates are accepted.

use std::sync::Arc;

use rustls::crypto::CryptoProvider;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

pub(super) struct Trust {
    pub config: TlsConfig,
    /// What to do about a certificate of an unknown authority.
    pub advice: String,
}

impl Trust {
    /// The system's authorities, or those of `SSL_CERT_FILE` and `SSL_CERT_DIR`. Mozilla's are built in, since a small
    /// container has none.
    pub fn load() -> Self {
        let system = rustls_native_certs::load_native_certs();
        let roots = system.certs.iter().chain(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
        let roots: Vec<_> = roots.map(|root| Certificate::from_der(root).to_owned()).collect();
        // `ring` builds minutes faster than the usual provider. One that the program has installed stays.
        #[allow(deprecated, reason = "it lacks post-quantum key exchange, which public definitions do not need")]
        let provider = (CryptoProvider::get_default().cloned())
            .unwrap_or_else(|| Arc::new(rustls::crypto::ring::default_provider()));
        let config = TlsConfig::builder()
            .root_certs(RootCerts::new_with_certs(&roots))
            .unversioned_rustls_crypto_provider(provider)
            .build();
        let mut advice =
            "add its authority to the system's certificates, or name a PEM file in SSL_CERT_FILE".to_owned();
        // A store that cannot be read matters only once a certificate is refused.
        if let Some(error) = system.errors.first() {
            advice += &format!(" ({error})");
        }
        Self { config, advice }
    }
}
