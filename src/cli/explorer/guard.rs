//! Who is let in, and what a browser is told to forbid.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use hyper::StatusCode;
use hyper::header::{HOST, HeaderMap, HeaderValue, ORIGIN};
use hyper::http::request::Parts;
use subtle::ConstantTimeEq;

use super::Refusal;

const TOKEN_HEADER: &str = "x-qgraph-token";

/// The page may load only its own files and talk only to its own server. Trusted Types make the
/// browser refuse `innerHTML` and its like, so no slip in a script can turn text into markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'";

const PROTECTIONS: [(&str, &str); 6] = [
    ("content-security-policy", POLICY),
    ("cache-control", "no-store"),
    ("cross-origin-opener-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("referrer-policy", "no-referrer"),
    ("x-content-type-options", "nosniff"),
];

pub struct Guard {
    port: u16,
    token: String,
    /// A secret that can be exchanged for the token once.
    ticket: String,
    is_ticket_used: AtomicBool,
}

impl Guard {
    pub fn new(port: u16) -> io::Result<Self> {
        Ok(Self { port, token: secret()?, ticket: secret()?, is_ticket_used: false.into() })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/?token={}", self.port, self.token)
    }

    pub fn launch_address(&self) -> String {
        format!("http://127.0.0.1:{}/launch?{}", self.port, self.ticket)
    }

    /// The address of the page, for the first request that shows the ticket.
    pub fn redeem(&self, ticket: &str) -> Result<String, Refusal> {
        if is_same(ticket.as_bytes(), &self.ticket)
            && !self.is_ticket_used.swap(true, Ordering::Relaxed)
        {
            return Ok(self.address());
        }
        Err(forbidden("this address works only once; open the one that `qgraph serve` printed"))
    }

    /// Another site can point its own name at 127.0.0.1, and then its requests bear that name as
    /// their `Host`. If it asks for 127.0.0.1 outright, they bear its name as their `Origin`.
    pub fn check_site(&self, request: &Parts) -> Result<(), Refusal> {
        let host = only(&request.headers, HOST.as_str()).filter(|host| self.is_own(host));
        let Some(host) = host.filter(|_| request.uri.authority().is_none()) else {
            return Err(forbidden(
                "this server answers only to 127.0.0.1 and localhost, at its own port",
            ));
        };
        let own = format!("http://{host}");
        if request.headers.get_all(ORIGIN).iter().any(|origin| *origin != own) {
            return Err(forbidden("this server does not answer the pages of other sites"));
        }
        Ok(())
    }

    /// The token travels in a header and not in a cookie, since a browser would send a cookie to
    /// every other port of 127.0.0.1 too.
    pub fn check_token(&self, request: &Parts) -> Result<(), Refusal> {
        match only(&request.headers, TOKEN_HEADER) {
            Some(token) if is_same(token.as_bytes(), &self.token) => Ok(()),
            _ => Err(forbidden(
                "the token is missing or out of date; open the address that `qgraph serve` printed",
            )),
        }
    }

    fn is_own(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        matches!(name, "127.0.0.1" | "localhost") && port == self.port.to_string()
    }
}

/// Adds the headers that every response has.
pub fn protect(headers: &mut HeaderMap) {
    for (name, value) in PROTECTIONS {
        headers.insert(name, HeaderValue::from_static(value));
    }
}

/// The value of a header that is given exactly once.
fn only<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    let mut values = headers.get_all(name).iter();
    values.next().filter(|_| values.next().is_none())?.to_str().ok()
}

/// Takes the same time wherever the two differ, so that a secret cannot be guessed piece by piece.
fn is_same(given: &[u8], secret: &str) -> bool {
    given.ct_eq(secret.as_bytes()).into()
}

fn secret() -> io::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

fn forbidden(message: &str) -> Refusal {
    Refusal::with_status(StatusCode::FORBIDDEN, message)
}
