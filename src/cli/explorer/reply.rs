//! What a handler gives back.

use http_body_util::Full;
use hyper::body::Bytes;
use hyper::header::{CONTENT_TYPE, HeaderValue, LOCATION};
use hyper::{Response, StatusCode};
use qgraph::{Cure, Error};
use serde::Serialize;

use super::super::cures::as_flag;

const JSON: &str = "application/json";

pub struct Reply(Response<Full<Bytes>>);

impl Reply {
    pub fn new(content_type: &'static str, body: impl Into<Bytes>) -> Self {
        let mut response = Response::new(Full::new(body.into()));
        response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(content_type));
        Self(response)
    }

    pub fn json(value: &impl Serialize) -> Result<Self, Refusal> {
        Ok(Self::new(JSON, serde_json::to_vec(value).map_err(Refusal::internal)?))
    }

    pub fn redirect(address: String) -> Self {
        let Ok(location) = HeaderValue::try_from(address) else {
            return Refusal::internal("an address is not a valid header").into();
        };
        let mut response = Response::default();
        *response.status_mut() = StatusCode::SEE_OTHER;
        response.headers_mut().insert(LOCATION, location);
        Self(response)
    }

    pub fn into_response(self) -> Response<Full<Bytes>> {
        self.0
    }
}

/// Why a request was not carried out, in words that the page shows as they are.
pub struct Refusal {
    status: StatusCode,
    message: String,
}

impl Refusal {
    /// A request that was understood, but asks for what cannot be done.
    pub fn new(message: impl Into<String>) -> Self {
        Self::with_status(StatusCode::UNPROCESSABLE_ENTITY, message)
    }

    pub fn with_status(status: StatusCode, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }

    pub fn internal(what: impl std::fmt::Display) -> Self {
        let message =
            format!("internal error: {what}. This is a fault in qgraph; please report it");
        Self::with_status(StatusCode::INTERNAL_SERVER_ERROR, message)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::new(error.worded(on_page))
    }
}

impl From<Refusal> for Reply {
    fn from(refusal: Refusal) -> Self {
        let mut reply =
            Self::new(JSON, serde_json::json!({ "error": refusal.message }).to_string());
        *reply.0.status_mut() = refusal.status;
        reply
    }
}

/// Names a cure as the page offers it, or else as the command does.
pub fn on_page(cure: &Cure) -> String {
    match cure {
        Cure::Parameter(name) => format!("the box for ${name} under the text"),
        Cure::ListParameter(name) => format!(r#"["a","b"] in the box for ${name}"#),
        Cure::Info | Cure::Containers => "the overview of the graph".into(),
        Cure::Limit => "`limit`".into(),
        other => as_flag(other),
    }
}
