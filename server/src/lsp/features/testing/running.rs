//! `irta/runTests`. A run copies its texts at the start, and has nothing to do with the session's analysis after that.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use futures_util::{StreamExt, TryStreamExt, stream};
use irta_analysis::{Cancellable, Question};
use serde::{Deserialize, Serialize};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{NumberOrString, Url};

use super::examination::Examination;
use super::listing::{models, questions};
use super::result::TestResult;
use crate::lsp::jobs::received;
use crate::lsp::places::file_path;
use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::transport::tell;
use crate::lsp::workers::Lane;

/// So many files of a run take turns, lest a slow one hold up all others. Each keeps what it has found meanwhile.
const FILES_AT_A_TIME: usize = 3;

#[derive(Deserialize)]
pub(in crate::lsp) struct Params {
    /// The client's name for the run.
    run: NumberOrString,
    files: Vec<Choice>,
}

#[derive(Deserialize)]
struct Choice {
    uri: Url,
    /// The default is all.
    ids: Option<HashSet<String>>,
}

#[derive(Clone, Serialize, Deserialize)]
struct TestOfRun {
    run: NumberOrString,
    uri: Url,
    id: String,
}

enum TestStarted {}

impl Notification for TestStarted {
    type Params = TestOfRun;
    const METHOD: &'static str = "irta/testStarted";
}

#[derive(Serialize, Deserialize)]
struct TestFinished {
    #[serde(flatten)]
    test: TestOfRun,
    result: TestResult,
}

impl Notification for TestFinished {
    type Params = TestFinished;
    const METHOD: &'static str = "irta/testFinished";
}

/// The chosen questions of one file.
struct Batch {
    /// As the request spelt it.
    uri: Url,
    questions: Vec<Question>,
    examination: Examination,
}

pub(in crate::lsp) async fn run(session: &Session, Params { run, files }: Params) -> Result<()> {
    let world = Arc::clone(&session.world);
    let copying = session.job(Lane::Workspace).run(move |snapshot| {
        let paths: HashMap<_, _> =
            models(&world, snapshot)?.into_iter().map(|(path, uri)| (spelling_aside(&uri), path)).collect();
        let batch = |choice: &Choice| Some(batch(snapshot, paths.get(&spelling_aside(&choice.uri))?, choice));
        files.iter().filter_map(batch).collect::<Cancellable<Vec<Batch>>>()
    });
    let batches = stream::iter(copying.await?).map(Ok);
    batches.try_for_each_concurrent(FILES_AT_A_TIME, |batch| answer_all(session, run.clone(), batch)).await
}

/// Clients differ in which characters of a path they escape.
fn spelling_aside(uri: &Url) -> PathBuf {
    file_path(uri).unwrap_or_else(|| uri.as_str().into())
}

fn batch(snapshot: &Snapshot, path: &Path, choice: &Choice) -> Cancellable<Batch> {
    let mut questions = questions(snapshot, path)?;
    let all = questions.len();
    questions.retain(|question| choice.ids.as_ref().is_none_or(|ids| ids.contains(&question.id)));
    let examination = Examination::new(snapshot, path, questions.len() == all)?;
    Ok(Batch { uri: choice.uri.clone(), questions, examination })
}

/// Each question queues for the lane by itself, so files and runs take turns. Dropping the future stops the search.
async fn answer_all(session: &Session, run: NumberOrString, batch: Batch) -> Result<()> {
    let Batch { uri, questions, mut examination } = batch;
    let (abilities, awaited) = (session.abilities(), Arc::new(()));
    for question in questions {
        let test = TestOfRun { run: run.clone(), uri: uri.clone(), id: question.id.clone() };
        let (client, started, awaited) = (session.client.clone(), test.clone(), Arc::downgrade(&awaited));
        let (sender, answer) = oneshot::channel();
        session.workers.spawn(Lane::Tests, move || {
            if !sender.is_closed() {
                tell::<TestStarted>(&client, started);
                let result = examination.answer(&question, abilities, move || awaited.strong_count() == 0);
                _ = sender.send((examination, result));
            }
        });
        let result;
        (examination, result) = received(answer).await?;
        let result = result.map_err(|_| Error::request_cancelled())?;
        tell::<TestFinished>(&session.client, TestFinished { test, result });
    }
    // Freeing what was found takes too long for the task that does the I/O.
    session.workers.spawn(Lane::Tests, move || drop(examination));
    Ok(())
}
