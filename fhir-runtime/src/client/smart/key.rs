//! Private keys, and their public halves as JWKs.

use std::fmt;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use ring::rand::SystemRandom;
use ring::rsa::{KeyPairComponents, PublicKeyComponents};
use ring::signature::{ECDSA_P384_SHA384_FIXED_SIGNING as ES384, EcdsaKeyPair, KeyPair, RSA_PKCS1_SHA384, RsaKeyPair};
use rustls_pki_types::PrivateKeyDer;
use rustls_pki_types::pem::PemObject;
use serde_json::{Map, Value, json};

use crate::client::{Error, ErrorKind, Result};

/// The bytes of a number on the curve P-384.
const SCALAR: usize = 48;
/// A public key is this byte, and then its two coordinates.
const UNCOMPRESSED: u8 = 4;

/// A private key: RSA of 2048 to 4096 bits for RS384, or P-384 for ES384.
#[derive(Clone)]
pub struct Key {
    pair: Arc<Pair>,
    id: String,
}

enum Pair {
    Rsa(RsaKeyPair),
    Ec(EcdsaKeyPair),
}

impl Key {
    /// Reads PEM that is not encrypted: `PRIVATE KEY`, `RSA PRIVATE KEY` or `EC PRIVATE KEY`.
    pub fn from_pem(pem: impl AsRef<[u8]>) -> Result<Self> {
        // The parser's errors quote the text.
        let der = PrivateKeyDer::from_pem_slice(pem.as_ref()).map_err(|_| {
            Error::new(
                ErrorKind::Request,
                "the PEM has no private key, or an encrypted one; `openssl pkey` decrypts it",
            )
        })?;
        let bytes = der.secret_der();
        Self::of(match der {
            PrivateKeyDer::Pkcs1(_) => RsaKeyPair::from_der(bytes).map(Pair::Rsa).ok(),
            PrivateKeyDer::Sec1(_) => Pair::of_sec1(bytes),
            _ => RsaKeyPair::from_pkcs8(bytes)
                .map(Pair::Rsa)
                .or_else(|_| EcdsaKeyPair::from_pkcs8(&ES384, bytes, &SystemRandom::new()).map(Pair::Ec))
                .ok(),
        })
    }

    /// Reads a private JWK, or a JWKS that has exactly one. It keeps the `kid`.
    pub fn from_jwk(json: impl AsRef<[u8]>) -> Result<Self> {
        let json: Value = serde_json::from_slice(json.as_ref()).unwrap_or_default();
        let keys = json["keys"].as_array().map_or(std::slice::from_ref(&json), Vec::as_slice);
        let [jwk] = keys.iter().filter(|jwk| jwk["d"].is_string()).collect::<Vec<_>>()[..] else {
            return Err(Error::new(ErrorKind::Request, "expected a private JWK, or a JWKS that has exactly one"));
        };
        let key = Self::of(Pair::of_jwk(jwk))?;
        Ok(if let Some(id) = jwk["kid"].as_str() { key.with_id(id) } else { key })
    }

    /// Sets the `kid` under which the server knows the key.
    #[must_use]
    pub fn with_id(self, id: impl Into<String>) -> Self {
        Self { id: id.into(), ..self }
    }

    /// The `kid`. By default it is the thumbprint of the public key, by RFC 7638.
    pub fn id(&self) -> &str {
        &self.id
    }

    fn of(pair: Option<Pair>) -> Result<Self> {
        let message = "the key must be RSA of 2048 to 4096 bits, or on the curve P-384";
        let pair = pair.ok_or_else(|| Error::new(ErrorKind::Request, message))?;
        let public = Value::from(pair.public()).to_string();
        Ok(Self { id: encode(ring::digest::digest(&ring::digest::SHA256, public.as_bytes())), pair: Arc::new(pair) })
    }

    pub(super) fn algorithm(&self) -> &'static str {
        match *self.pair {
            Pair::Rsa(_) => "RS384",
            Pair::Ec(_) => "ES384",
        }
    }

    pub(super) fn sign(&self, message: &[u8]) -> Result<Vec<u8>> {
        let signature = match &*self.pair {
            Pair::Rsa(pair) => {
                let mut signature = vec![0; pair.public().modulus_len()];
                pair.sign(&RSA_PKCS1_SHA384, &SystemRandom::new(), message, &mut signature).map(|()| signature)
            }
            Pair::Ec(pair) => pair.sign(&SystemRandom::new(), message).map(|signature| signature.as_ref().to_vec()),
        };
        signature.map_err(|_| Error::new(ErrorKind::Request, "the key could not sign the assertion"))
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Key").field("algorithm", &self.algorithm()).field("id", &self.id).finish_non_exhaustive()
    }
}

/// The public halves of these keys, as the JSON to register with a server. Give two while you replace one.
pub fn jwks<'k>(keys: impl IntoIterator<Item = &'k Key>) -> String {
    let jwk = |key: &Key| {
        let mut jwk = Value::from(key.pair.public());
        for (name, value) in [("kid", key.id()), ("alg", key.algorithm()), ("use", "sig")] {
            jwk[name] = value.into();
        }
        jwk
    };
    format!("{:#}", json!({ "keys": keys.into_iter().map(jwk).collect::<Vec<_>>() }))
}

impl Pair {
    /// On P-384, SEC1 has the private key at a fixed place, and the public key last. `ring` checks that they match.
    fn of_sec1(der: &[u8]) -> Option<Self> {
        let [0x30, 0x81, _, 2, 1, 1, 4, 0x30, rest @ ..] = der else { return None };
        Self::of_ec(rest.first_chunk::<SCALAR>()?, rest.last_chunk::<{ 1 + 2 * SCALAR }>()?)
    }

    fn of_ec(private: &[u8], public: &[u8]) -> Option<Self> {
        EcdsaKeyPair::from_private_key_and_public_key(&ES384, private, public, &SystemRandom::new()).map(Self::Ec).ok()
    }

    fn of_jwk(jwk: &Value) -> Option<Self> {
        let bytes = |name: &str| URL_SAFE_NO_PAD.decode(jwk[name].as_str()?.trim_end_matches('=')).ok();
        if jwk["kty"] == "EC" {
            return Self::of_ec(&bytes("d")?, &[vec![UNCOMPRESSED], bytes("x")?, bytes("y")?].concat());
        }
        // Some writers put a zero in front, which `ring` refuses.
        let number = |name| Some(bytes(name)?.into_iter().skip_while(|byte| *byte == 0).collect::<Vec<_>>());
        let components = KeyPairComponents {
            public_key: PublicKeyComponents { n: number("n")?, e: number("e")? },
            d: number("d")?,
            p: number("p")?,
            q: number("q")?,
            dP: number("dp")?,
            dQ: number("dq")?,
            qInv: number("qi")?,
        };
        RsaKeyPair::from_components(&components).map(Self::Rsa).ok()
    }

    /// The required members of the public JWK, in the alphabetical order that a thumbprint needs.
    fn public(&self) -> Map<String, Value> {
        let members = match self {
            Self::Rsa(pair) => {
                let PublicKeyComponents::<Vec<u8>> { n, e } = pair.public().into();
                vec![("e", encode(e)), ("kty", "RSA".into()), ("n", encode(n))]
            }
            Self::Ec(pair) => {
                let (x, y) = pair.public_key().as_ref()[1..].split_at(SCALAR);
                vec![("crv", "P-384".into()), ("kty", "EC".into()), ("x", encode(x)), ("y", encode(y))]
            }
        };
        members.into_iter().map(|(name, value)| (name.into(), value.into())).collect()
    }
}

pub(super) fn encode(bytes: impl AsRef<[u8]>) -> String {
    URL_SAFE_NO_PAD.encode(bytes)
}

pub(super) fn random() -> Result<[u8; 32]> {
    let bytes = ring::rand::generate(&SystemRandom::new()).map(ring::rand::Random::expose);
    bytes.map_err(|_| Error::new(ErrorKind::Request, "the system gives no random numbers"))
}
