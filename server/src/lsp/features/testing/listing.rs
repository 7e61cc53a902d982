//! `irta/tests`, and the notification that its answer may have changed.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use irta_analysis::{Cancellable, Question, Texts};
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{Range, Url};

use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::transport::tell;
use crate::lsp::workers::Lane;
use crate::lsp::world::World;

/// The id of the test that stands for the questions which an error may hide.
const PLACEHOLDER: &str = "unread";

#[derive(Deserialize)]
pub(in crate::lsp) struct Params {
    /// Whether to search the folders for new files. The default is to do so.
    rescan: Option<bool>,
    /// The revision that the client has of each file.
    #[serde(default)]
    known: HashMap<Url, String>,
}

#[derive(Serialize)]
pub(in crate::lsp) struct Listing {
    files: Vec<ListedFile>,
}

#[derive(Serialize)]
struct ListedFile {
    uri: Url,
    revision: String,
    /// `None` where the client knows this revision.
    tests: Option<Vec<Test>>,
}

#[derive(Serialize)]
struct Test {
    id: String,
    text: String,
    range: Range,
    /// False for a query that an import left as a comment, and for a placeholder.
    checked: bool,
    placeholder: bool,
}

enum TestsChanged {}

impl Notification for TestsChanged {
    type Params = ();
    const METHOD: &'static str = "irta/testsChanged";
}

pub(in crate::lsp) async fn list(session: &Session, params: Params) -> Result<Listing> {
    let rescans = params.rescan.unwrap_or(true) || !session.world.has_searched_folders();
    let lane = if rescans { Lane::Workspace } else { Lane::Syntax };
    let world = Arc::clone(&session.world);
    let listing = session.job(lane).run(move |snapshot| {
        let listed = |(path, uri): (PathBuf, Url)| listed_file(snapshot, &path, uri, &params.known);
        let files = models(&world, snapshot)?.into_iter().map(listed).collect::<Cancellable<_>>()?;
        Ok((files, snapshot.taken_at))
    });
    let (files, taken_at) = listing.await?;
    tokio::spawn(announce_change(session.clone(), taken_at));
    Ok(Listing { files })
}

/// The models in the workspace folders, and all open ones.
pub(super) fn models(world: &World, snapshot: &Snapshot) -> Cancellable<Vec<(PathBuf, Url)>> {
    let paths: BTreeSet<PathBuf> = world.models().into_iter().chain(snapshot.open_paths()).collect();
    let mut models = Vec::new();
    for path in paths {
        let is_unreadable = || Ok(snapshot.analysis.unread_part(&path)?.is_some() && path.is_file());
        let exists = snapshot.analysis.text(&path)?.map_or_else(is_unreadable, |_| Cancellable::Ok(true))?;
        if let Some(uri) = snapshot.uri(&path).filter(|_| exists) {
            models.push((path, uri));
        }
    }
    Ok(models)
}

pub(super) fn revision(texts: &Texts) -> String {
    format!("{:016x}", texts.digest)
}

fn listed_file(
    snapshot: &Snapshot,
    path: &Path,
    uri: Url,
    known: &HashMap<Url, String>,
) -> Cancellable<ListedFile> {
    let revision = revision(&snapshot.analysis.texts(path)?);
    let tests = if known.get(&uri) == Some(&revision) { None } else { Some(tests(snapshot, path)?) };
    Ok(ListedFile { uri, revision, tests })
}

fn tests(snapshot: &Snapshot, path: &Path) -> Cancellable<Vec<Test>> {
    let source = snapshot.source(path)?;
    let test = |Question { id, range, text, assertion }| Test {
        placeholder: id == PLACEHOLDER,
        id,
        text,
        range: source.as_ref().map(|source| source.range(range)).unwrap_or_default(),
        checked: assertion.is_ok(),
    };
    Ok(questions(snapshot, path)?.into_iter().map(test).collect())
}

/// A file whose error hides all its questions gets one that cannot pass, lest a run of the rest look complete.
pub(super) fn questions(snapshot: &Snapshot, path: &Path) -> Cancellable<Vec<Question>> {
    let mut questions = snapshot.analysis.questions(path)?;
    if questions.is_empty() {
        questions.extend(snapshot.analysis.unread_part(path)?.map(|(range, why)| Question {
            id: PLACEHOLDER.to_owned(),
            range,
            text: "the file has an error".to_owned(),
            assertion: Err(why),
        }));
    }
    Ok(questions)
}

/// Once for each listing, so a client that lists no tests hears nothing.
async fn announce_change(session: Session, taken_at: u64) {
    if session.world.changes().wait_for(|&now| now > taken_at).await.is_ok() {
        tell::<TestsChanged>(&session.client, ());
    }
}
