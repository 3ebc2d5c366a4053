//! Accepting connections, and the limits on each.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use qgraph::Cancel;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};

use super::{Site, limits};

/// How often the switch that stops the server is looked at.
const POLL: Duration = Duration::from_millis(50);

/// One thread moves all the bytes. Handlers run on threads of their own, so none can block it.
pub fn serve(listener: std::net::TcpListener, site: Site, stop: &Cancel) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    // Dropping the runtime drops every request, which cancels its work, and waits for that to end.
    runtime.block_on(async {
        tokio::spawn(accept(TcpListener::from_std(listener)?, Arc::new(site)));
        while !stop.is_cancelled() {
            sleep(POLL).await;
        }
        Ok(())
    })
}

async fn accept(listener: TcpListener, site: Arc<Site>) {
    let places = Arc::new(Semaphore::new(limits::CONNECTIONS));
    while let Ok(place) = Arc::clone(&places).acquire_owned().await {
        let Ok((stream, _)) = listener.accept().await else {
            // The process is out of descriptors, or the client gave up. Both pass.
            sleep(POLL).await;
            continue;
        };
        let site = Arc::clone(&site);
        tokio::spawn(async move {
            converse(stream, &site).await;
            drop(place);
        });
    }
}

/// A connection carries one request, so that one deadline covers a client that never reads its
/// answer. If the client closes the connection, hyper drops the request, which cancels its work.
async fn converse(stream: TcpStream, site: &Site) {
    let _ = stream.set_nodelay(true);
    let service = service_fn(|request| async { Ok::<_, Infallible>(site.answer(request).await) });
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(limits::READ_TIME)
        .max_header_size(limits::HEAD_BYTES)
        .keep_alive(false)
        .half_close(false)
        .serve_connection(TokioIo::new(stream), service);
    // A connection that fails concerns only its client.
    let _ = timeout(site.timeout.saturating_add(limits::TRANSFER_TIME), connection).await;
}
