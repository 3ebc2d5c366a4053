//! The way of one request: past the guard, to an asset or a handler, within the limits.

use std::sync::Arc;
use std::time::Duration;

use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::{Method, Request, Response, StatusCode};
use qgraph::Cancel;
use tokio::sync::Semaphore;
use tokio::time::timeout;

use super::routes::{self, Handler, Work};
use super::{Call, Graph, Guard, Refusal, Reply, assets, guard, limits};

pub struct Site {
    pub guard: Guard,
    pub timeout: Duration,
    graph: Arc<Graph>,
    /// Queries and lookups take turns apart, so that slow queries never hold up the editor.
    queries: Arc<Semaphore>,
    lookups: Arc<Semaphore>,
}

impl Site {
    pub fn new(guard: Guard, graph: Graph, timeout: Duration) -> Self {
        let [queries, lookups] =
            [limits::QUERIES, limits::LOOKUPS].map(|places| Arc::new(Semaphore::new(places)));
        Self { guard, timeout, graph: Arc::new(graph), queries, lookups }
    }

    pub async fn answer(&self, request: Request<Incoming>) -> Response<Full<Bytes>> {
        let mut response = self.reply(request).await.unwrap_or_else(Reply::from).into_response();
        guard::protect(response.headers_mut());
        response
    }

    async fn reply(&self, request: Request<Incoming>) -> Result<Reply, Refusal> {
        let (head, body) = request.into_parts();
        self.guard.check_site(&head)?;
        let not_found = || Refusal::with_status(StatusCode::NOT_FOUND, "there is no such page");
        let path = head.uri.path();
        if !path.starts_with("/api/") {
            check_method(&head.method, &Method::GET)?;
            return match path {
                "/launch" => self.guard.redeem(head.uri.query().unwrap_or("")).map(Reply::redirect),
                _ => assets::find(path).ok_or_else(not_found),
            };
        }
        self.guard.check_token(&head)?;
        check_method(&head.method, &Method::POST)?;
        let (work, handler) = routes::find(path).ok_or_else(not_found)?;
        if work == Work::Write && !self.graph.is_writable {
            let message = "the graph is read-only here; to change it, serve it with --write";
            return Err(Refusal::with_status(StatusCode::FORBIDDEN, message));
        }
        self.carry_out(work, handler, read(body).await?).await
    }

    async fn carry_out(&self, work: Work, handler: Handler, body: Bytes) -> Result<Reply, Refusal> {
        let (places, busy) = match work {
            Work::Lookup => (&self.lookups, "the server is busy; try again"),
            Work::Query | Work::Write => {
                (&self.queries, "too many queries are running; stop one, or wait for it to end")
            }
        };
        let Ok(Ok(place)) = timeout(limits::TURN_TIME, Arc::clone(places).acquire_owned()).await
        else {
            return Err(Refusal::with_status(StatusCode::SERVICE_UNAVAILABLE, busy));
        };

        let cancel = CancelOnDrop(Cancel::new());
        let call = Call::new(Arc::clone(&self.graph), body, cancel.0.clone());
        let mut task = tokio::task::spawn_blocking(move || {
            // The place is held until the work has really ended, and not only been cancelled.
            let _place = place;
            handler(&call)
        });
        let ended = match timeout(self.timeout, &mut task).await {
            Ok(ended) => ended,
            Err(_) => {
                drop(cancel);
                // An update may commit before it notices, and must not then be reported as stopped.
                task.await.map(|outcome| outcome.map_err(|_| self.timed_out()))
            }
        };
        ended.unwrap_or_else(|_| Err(Refusal::internal("a request's thread failed")))
    }

    fn timed_out(&self) -> Refusal {
        let seconds = self.timeout.as_secs_f64();
        let message = format!(
            "this was stopped after {seconds} s; narrow the query, or serve with a longer --timeout"
        );
        Refusal::with_status(StatusCode::GATEWAY_TIMEOUT, message)
    }
}

/// Stops a request's work when nothing waits for its answer any more.
struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

fn check_method(given: &Method, wanted: &Method) -> Result<(), Refusal> {
    if given == wanted {
        return Ok(());
    }
    Err(Refusal::with_status(StatusCode::METHOD_NOT_ALLOWED, format!("this takes only {wanted}")))
}

async fn read(body: Incoming) -> Result<Bytes, Refusal> {
    let too_large = || {
        let message = format!("a request may hold at most {} MiB", limits::BODY_BYTES >> 20);
        Refusal::with_status(StatusCode::PAYLOAD_TOO_LARGE, message)
    };
    if body.size_hint().lower() > limits::BODY_BYTES as u64 {
        return Err(too_large());
    }
    match timeout(limits::READ_TIME, Limited::new(body, limits::BODY_BYTES).collect()).await {
        Ok(Ok(whole)) => Ok(whole.to_bytes()),
        Ok(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
        Ok(Err(_)) => Err(Refusal::with_status(StatusCode::BAD_REQUEST, "the request broke off")),
        Err(_) => {
            Err(Refusal::with_status(StatusCode::REQUEST_TIMEOUT, "the request came too slowly"))
        }
    }
}
