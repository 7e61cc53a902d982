//! Carries messages between standard I/O and tower-lsp's service.
//!
//! tower-lsp's own `Server` is not used. It starts handlers in any order, runs only a few at a time,
//! stops at the first malformed message and outlives `exit`. Here every handler runs up to its first
//! `.await` before the next message is looked at, and no handler waits for another.

mod frames;
mod handshake;
mod messages;

use std::io::{self, BufWriter};
use std::panic::AssertUnwindSafe;
use std::sync::mpsc::Sender;
use std::thread;
use std::time::Duration;

use futures_util::{FutureExt, SinkExt, Stream, StreamExt};
use tokio::sync::{mpsc, oneshot};
use tokio::task::{JoinHandle, JoinSet};
use tokio::time::timeout;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::request::Request as ClientRequest;
use tower_lsp::{Client, ClientSocket, LanguageServer, LspService};
use tower_service::Service;

pub(super) use handshake::client_capabilities;
use messages::{Incoming, Outgoing};

/// How long requests may run on once the client has said `exit` or closed its end.
const LAST_REQUESTS: Duration = Duration::from_secs(1);
/// How long the last responses then wait for a client that does not read.
const LAST_WRITES: Duration = Duration::from_secs(10);

/// Serves until `exit` or the end of the input. Returns whether `shutdown` came first.
pub(super) async fn run<S: LanguageServer>(mut service: LspService<S>, socket: ClientSocket) -> bool {
    let mut input = spawn_reader();
    let (to_client, mut replies) = socket.split();
    let (output, responses) = mpsc::unbounded_channel();
    let written = tokio::spawn(write_in_order(to_client, responses));

    let mut running = JoinSet::new();
    let mut was_shut_down = false;
    while let Some(message) = input.recv().await {
        match message {
            Incoming::Request(request) if request.method() == "exit" => break,
            Incoming::Request(request) => {
                was_shut_down |= request.method() == "shutdown";
                let mut handler = Box::pin(handle(&mut service, request, output.clone()));
                if handler.as_mut().now_or_never().is_none() {
                    running.spawn(handler);
                }
            }
            Incoming::Response(response) => _ = replies.send(response).await,
            Incoming::Malformed(answer) => _ = output.send(answer),
        }
        while running.try_join_next().is_some() {}
    }

    _ = timeout(LAST_REQUESTS, async { while running.join_next().await.is_some() {} }).await;
    running.abort_all();
    drop(output);
    _ = timeout(LAST_WRITES, written).await;
    was_shut_down
}

/// Asks the client, in a task of its own: tower-lsp panics on a reply that nobody waits for any more.
pub(super) fn ask<R: ClientRequest + 'static>(
    client: &Client,
    params: R::Params,
) -> JoinHandle<Option<R::Result>>
where
    R::Params: Send,
    R::Result: Send,
{
    let client = client.clone();
    tokio::spawn(async move { client.send_request::<R>(params).await.ok() })
}

/// Notifies the client without an `.await`, so notifications keep their order and can be sent from `drop`.
pub(super) fn tell<N: Notification>(client: &Client, params: N::Params) {
    // The first poll queues the message; the rest only waits for the queue to drain.
    client.send_notification::<N>(params).now_or_never();
}

fn handle<S: LanguageServer>(
    service: &mut LspService<S>,
    request: Request,
    output: mpsc::UnboundedSender<Response>,
) -> impl Future<Output = ()> + Send + use<S> {
    let id = request.id().cloned();
    let handler = AssertUnwindSafe(service.call(request)).catch_unwind();
    async move {
        let response = match handler.await {
            // tower-lsp leaves unknown `$/` requests unanswered, though only notifications may be ignored.
            Ok(response) => {
                response.ok().flatten().or_else(|| Some(Response::from_error(id?, Error::method_not_found())))
            }
            Err(_) => id.map(|id| Response::from_error(id, Error::internal_error())),
        };
        if let Some(response) = response {
            _ = output.send(response);
        }
    }
}

/// No response overtakes a notification that was sent before it. Ends when the last one is written.
async fn write_in_order(
    mut to_client: impl Stream<Item = Request> + Unpin,
    mut responses: mpsc::UnboundedReceiver<Response>,
) {
    let (writer, written) = spawn_writer();
    loop {
        _ = writer.send(tokio::select! {
            biased;
            Some(request) = to_client.next() => Outgoing::request(request),
            response = responses.recv() => match response {
                Some(response) => Outgoing::Response(response),
                None => break,
            },
        });
    }
    drop(writer);
    _ = written.await;
}

/// A plain thread, because tokio's `stdin` keeps the runtime from ending while a read is pending.
fn spawn_reader() -> mpsc::Receiver<Incoming> {
    let (sender, receiver) = mpsc::channel(64);
    thread::spawn(move || {
        let mut stdin = io::stdin().lock();
        while let Ok(Some(body)) = frames::read(&mut stdin) {
            if sender.blocking_send(Incoming::parse(&body)).is_err() {
                break;
            }
        }
    });
    receiver
}

/// The receiver resolves once everything sent is written, or the client has stopped listening.
fn spawn_writer() -> (Sender<Outgoing>, oneshot::Receiver<()>) {
    let (sender, receiver) = std::sync::mpsc::channel::<Outgoing>();
    let (done, written) = oneshot::channel();
    thread::spawn(move || {
        let mut stdout = BufWriter::new(io::stdout().lock());
        _ = receiver
            .iter()
            .try_for_each(|message| frames::write(&mut stdout, &serde_json::to_vec(&message)?));
        _ = done.send(());
    });
    (sender, written)
}
