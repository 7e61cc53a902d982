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
    /// False for a query that an import left as a comment.
    checked: bool,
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

/// The models in the workspace folders that can be read, and all open ones.
pub(super) fn models(world: &World, snapshot: &Snapshot) -> Cancellable<Vec<(PathBuf, Url)>> {
    let paths: BTreeSet<PathBuf> = world.models().into_iter().chain(snapshot.open_paths()).collect();
    let mut models = Vec::new();
    for path in paths {
        if let (Some(_), Some(uri)) = (snapshot.analysis.text(&path)?, snapshot.uri(&path)) {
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
    let Some(source) = snapshot.source(path)? else { return Ok(Vec::new()) };
    let test = |Question { id, range, text, assertion }| Test {
        id,
        text,
        range: source.range(range),
        checked: assertion.is_ok(),
    };
    Ok(snapshot.analysis.questions(path)?.into_iter().map(test).collect())
}

/// Once for each listing, so a client that lists no tests hears nothing.
async fn announce_change(session: Session, taken_at: u64) {
    if session.world.changes().wait_for(|&now| now > taken_at).await.is_ok() {
        tell::<TestsChanged>(&session.client, ());
    }
}
