//! Messages on stdin and stdout.
//!
//! This stands in for tower-lsp's own loop, which outlives `exit`, ends at the first malformed
//! message, refuses `params: null` and panics when the editor goes away.

use std::io::{self, BufRead, Read};
use std::panic::AssertUnwindSafe;
use std::process::ExitCode;

use futures::{FutureExt, SinkExt, StreamExt};
use serde_json::Value;
use tokio::sync::mpsc;
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use super::capabilities;
use super::output::Output;

/// Serves until `exit` or the end of the input. The status says whether `shutdown` came first.
pub async fn serve<S: LanguageServer>(
    mut service: LspService<S>,
    socket: ClientSocket,
    output: Output,
) -> ExitCode {
    let (mut requests, mut replies) = socket.split();
    let forwarded = output.clone();
    tokio::spawn(async move {
        while let Some(request) = requests.next().await {
            forwarded.send(&request);
        }
    });

    let mut status = ExitCode::FAILURE;
    let mut input = read_input();
    while let Some(body) = input.recv().await {
        match decode(&body) {
            Ok(Message::Call(request)) if request.method() == "exit" => break,
            Ok(Message::Call(request)) => {
                if request.method() == "shutdown" {
                    status = ExitCode::SUCCESS;
                }
                dispatch(&mut service, request, &output).await;
            }
            Ok(Message::Reply(reply)) => replies.send(reply).await.unwrap_or_default(),
            Err(refusal) => output.send(&refusal),
        }
    }
    output.flush().await;
    status
}

/// The answer to a request whose handler panicked. The panic's own message is on stderr.
pub fn bug() -> Error {
    Error {
        code: ErrorCode::InternalError,
        message: "cdbls hit a bug. Please report it, with this file, `cdbls --version` and the server's log.".into(),
        data: None,
    }
}

enum Message {
    Call(Request),
    Reply(Response),
}

/// Runs a handler up to its first wait before the next message is read, so each sees the edits
/// before it and none after.
async fn dispatch<S: LanguageServer>(
    service: &mut LspService<S>,
    request: Request,
    output: &Output,
) {
    tracing::debug!("Received {}", request.method());
    let id = request.id().cloned();
    let is_initialize = request.method() == "initialize";
    let output = output.clone();
    if std::future::poll_fn(|context| service.poll_ready(context)).await.is_err() {
        return;
    }
    let handler = service.call(request);
    let mut answer = Box::pin(tokio::task::unconstrained(async move {
        let response = match AssertUnwindSafe(handler).catch_unwind().await {
            // tower-lsp leaves unknown `$/` requests unanswered, and the editor waiting.
            Ok(Ok(None) | Err(_)) => {
                id.map(|id| Response::from_error(id, Error::method_not_found()))
            }
            Ok(Ok(response)) => response,
            Err(_) => id.map(|id| Response::from_error(id, bug())),
        };
        if let Some(response) = response {
            let (id, mut result) = response.into_parts();
            match &mut result {
                Ok(result) if is_initialize => capabilities::extend_result(result),
                Err(error) if *error == bug() => tracing::error!("Request {id} hit a bug"),
                _ => {}
            }
            output.send(&Response::from_parts(id, result));
        }
    }));
    if futures::poll!(&mut answer).is_pending() {
        tokio::spawn(answer);
    }
}

fn decode(body: &[u8]) -> Result<Message, Response> {
    let mut message: Value = serde_json::from_slice(body)
        .or_else(|_| serde_json::from_str(&mend_surrogates(&String::from_utf8_lossy(body))))
        .map_err(|_| Response::from_error(Id::Null, Error::parse_error()))?;
    let id = message
        .get("id")
        .and_then(|id| serde_json::from_value(id.clone()).ok())
        .unwrap_or(Id::Null);
    let invalid = |id| Response::from_error(id, Error::invalid_request());
    let Some(fields) = message.as_object_mut() else { return Err(invalid(id)) };
    let Some(method) = fields.get("method") else {
        // A reply is never answered, however odd it is.
        let reply = serde_json::from_value(message);
        return Ok(Message::Reply(reply.unwrap_or_else(|_| Response::from_ok(id, Value::Null))));
    };
    let is_initialize = method == "initialize";
    if method == "shutdown" || fields.get("params").is_some_and(Value::is_null) {
        fields.remove("params");
    }
    if let Some(params) = fields.get_mut("params").filter(|_| is_initialize) {
        capabilities::loosen_request(params);
    }
    serde_json::from_value(message).map(Message::Call).map_err(|_| invalid(id))
}

/// Editors written in JavaScript can send half of a surrogate pair. U+FFFD has the same length in
/// UTF-16.
fn mend_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(start) = rest.find('\\') {
        let (plain, escape) = rest.split_at(start);
        mended.push_str(plain);
        let (length, replacement) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (12, None),
            (Some(0xD800..0xE000), _) => (6, Some("\u{FFFD}")),
            _ if escape.starts_with("\\\\") => (2, None),
            _ => (1, None),
        };
        mended.push_str(replacement.unwrap_or(&escape[..length]));
        rest = &escape[length..];
    }
    mended + rest
}

fn read_input() -> mpsc::Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel(64);
    std::thread::spawn(move || {
        let mut stdin = io::stdin().lock();
        while let Some(body) = read_frame(&mut stdin) {
            if sender.blocking_send(body).is_err() {
                break;
            }
        }
    });
    receiver
}

/// The next message's body, skipping whatever comes before a `Content-Length` header.
fn read_frame(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = header.split_once("content-length:") {
            length = value.trim().parse::<u64>().ok();
        } else if let Some(length) = length.filter(|_| header.trim().is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body).ok()?;
            return (body.len() as u64 == length).then_some(body);
        }
    }
}

#[cfg(test)]
mod tests {
    use tower_lsp::jsonrpc::Result;
    use tower_lsp::lsp_types::{InitializeParams, InitializeResult};

    use super::*;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        assert_eq!(
            mend_surrogates(r"\ud83d\ude00 \ud83d \\ud83d \ude00\n"),
            r"\ud83d\ude00 � \\ud83d �\n"
        );
    }

    struct Panicking;

    #[tower_lsp::async_trait]
    impl LanguageServer for Panicking {
        async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
            Ok(InitializeResult::default())
        }

        async fn shutdown(&self) -> Result<()> {
            Ok(())
        }
    }

    impl Panicking {
        async fn divide(&self, (divisor,): (u32,)) -> Result<u32> {
            Ok(6 / divisor)
        }
    }

    #[tokio::test]
    async fn a_panic_costs_one_request() {
        let (mut service, _socket) =
            LspService::build(|_| Panicking).custom_method("divide", Panicking::divide).finish();
        let (written, sink) = io::pipe().unwrap();
        let mut written = io::BufReader::new(written);
        let output = Output::start(sink);
        let mut ask = async |id: i64, method: &'static str, params: Value| {
            dispatch(&mut service, Request::build(method).id(id).params(params).finish(), &output)
                .await;
            String::from_utf8(read_frame(&mut written).unwrap()).unwrap()
        };
        ask(1, "initialize", serde_json::json!({"capabilities": {}})).await;
        assert!(ask(2, "divide", [0].into()).await.contains("Please report it"));
        assert!(ask(3, "divide", [2].into()).await.contains(r#""result":3"#));
    }
}
