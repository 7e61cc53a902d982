//! The files under analysis, and snapshots of them.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use salsa::{CancellationToken, Database as _, Setter};

use crate::inputs::background::Background;
use crate::inputs::db::{Content, Database, Db, File, destination, entry, file_at, files, normalized};
use crate::inputs::errands::{Errands, TRIAL, Unfinished};
use crate::inputs::imports;
use crate::inputs::library::is_built_in;
use crate::inputs::memory::SharedMemory;
use crate::inputs::search::{Job, Settings};
use crate::{Failure, Limits};

/// Holds the files. Every change cancels the snapshots and blocks until they are all dropped.
/// Setting what is already set is no change.
pub struct Host {
    db: Database,
    /// Tells the searches of the present snapshots to stop.
    outdated: Arc<AtomicBool>,
    memory: SharedMemory,
    background: Option<Arc<Background>>,
}

impl Default for Host {
    fn default() -> Host {
        Host::over(Database::default())
    }
}

impl Host {
    /// A host to which no file has been given yet, with the default [`Limits`].
    pub fn new() -> Host {
        Host::default()
    }

    pub(crate) fn over(db: Database) -> Host {
        Settings::new(&db, Limits::default());
        Host { db, outdated: Arc::default(), memory: SharedMemory::default(), background: None }
    }

    /// For an editor: long searches run in the background, and outlast the edits that do not concern them.
    #[doc(hidden)]
    pub fn with_lasting_searches(self) -> Host {
        self.with_background_after(TRIAL)
    }

    pub(crate) fn with_background_after(self, trial: Duration) -> Host {
        Host { background: Some(Arc::new(Background::new(self.memory.clone(), trial))), ..self }
    }

    /// A path is only a key, and the base of the file's imports: it need not exist.
    pub fn set_file(&mut self, path: &Path, text: &str) {
        self.set_content(normalized(path), Content::Text(text.into()));
    }

    /// For a file that exists. `why` is a clause, such as "it is binary data".
    #[doc(hidden)]
    pub fn set_unreadable(&mut self, path: &Path, why: String) {
        self.set_content(normalized(path), Content::Unreadable(why));
    }

    /// Forgets the text. If the file is still imported, [`Host::load_imports`] reads it again.
    pub fn remove_file(&mut self, path: &Path) {
        self.set_content(normalized(path), Content::Absent);
    }

    /// Calls `read` for every imported file, however indirectly, that has not been set or read yet.
    /// An `Err` says why the file cannot be read, and is kept until the path is set or removed.
    pub fn load_imports(&mut self, read: impl FnMut(&Path) -> Result<String, String>) {
        self.load_imports_through(normalized, read);
    }

    /// Like [`Host::load_imports`], where paths may hold links. `locate` gives the key of the file that an
    /// import leads to. It is asked about every import at every call, since links can change.
    #[doc(hidden)]
    pub fn load_imports_through(
        &mut self,
        locate: impl FnMut(&Path) -> PathBuf,
        read: impl FnMut(&Path) -> Result<String, String>,
    ) {
        self.follow_imports(files(&self.db), locate, read);
    }

    /// Like [`Host::load_imports_through`], where nothing has changed since but the texts of `edited`. It takes
    /// no time for the other files.
    #[doc(hidden)]
    pub fn load_imports_of<'p>(
        &mut self,
        edited: impl IntoIterator<Item = &'p PathBuf>,
        locate: impl FnMut(&Path) -> PathBuf,
        read: impl FnMut(&Path) -> Result<String, String>,
    ) {
        let importers = edited.into_iter().filter_map(|path| file_at(&self.db, path)).collect();
        self.follow_imports(importers, locate, read);
    }

    fn follow_imports(
        &mut self,
        mut importers: Vec<File>,
        mut locate: impl FnMut(&Path) -> PathBuf,
        mut read: impl FnMut(&Path) -> Result<String, String>,
    ) {
        // Unless `locate` sees through it, a link to its own folder gives a file ever longer paths.
        for _ in 0..=imports::MAX_IMPORTED_FILES {
            for importer in &importers {
                for route in imports::imported_paths(&self.db, *importer).to_vec() {
                    if !is_built_in(&route) {
                        self.set_route(normalized(&locate(&route)), route);
                    }
                }
            }
            let paths = imports::unloaded(&self.db, &importers);
            if paths.is_empty() {
                return;
            }
            for path in &paths {
                let content = read(path).map_or_else(Content::Unreadable, |text| Content::Text(text.into()));
                self.set_content(path.clone(), content);
            }
            importers = paths.iter().filter_map(|path| file_at(&self.db, path)).collect();
        }
    }

    /// Sets the budget of later searches. A change cancels the questions in progress.
    pub fn set_limits(&mut self, limits: Limits) {
        let settings = Settings::get(&self.db);
        if settings.limits(&self.db) != limits {
            self.stop_searches();
            settings.set_limits(&mut self.db).to(limits);
        }
    }

    /// Take one for each job, and keep none idle.
    pub fn snapshot(&self) -> Analysis {
        let (outdated, turn) = (self.outdated.clone(), Arc::new(self.memory.turn()));
        let errands = self.background.clone().map(Errands::new).map(Arc::new);
        Analysis { db: self.db.clone(), job: Job { outdated, turn, errands, ..Job::default() } }
    }

    /// For searches outside any snapshot.
    #[doc(hidden)]
    pub fn memory(&self) -> SharedMemory {
        self.memory.clone()
    }

    /// A text that was set under the route itself stays what the route leads to.
    fn set_route(&mut self, key: PathBuf, route: PathBuf) {
        if matches!(self.content(&route), Content::Link(_) | Content::Absent) {
            let content = if key == normalized(&route) { Content::Absent } else { Content::Link(key) };
            self.set_content(route, content);
        }
    }

    fn content(&self, path: &Path) -> &Content {
        entry(&self.db, path).map_or(&Content::Absent, |file| file.content(&self.db))
    }

    fn set_content(&mut self, path: PathBuf, content: Content) {
        if *self.content(&path) != content && !is_built_in(&path) {
            self.stop_searches();
            self.db.set_entry(path, content);
        }
    }

    fn stop_searches(&mut self) {
        std::mem::take(&mut self.outdated).store(true, Ordering::Relaxed);
    }
}

/// The files at one moment. It can be sent to another thread.
pub struct Analysis {
    db: Database,
    job: Job,
}

/// A running search.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// Such as "Determinizing `A`".
    pub task: &'a str,
    /// How many states the search has so far.
    pub states: usize,
}

impl Analysis {
    /// A handle with which another thread can cancel this snapshot's questions.
    pub fn canceller(&self) -> Canceller {
        Canceller { searches: self.job.cancelled.clone(), queries: self.db.cancellation_token() }
    }

    /// Searches call `report` very often: it should be cheap.
    pub fn with_progress(mut self, report: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Analysis {
        self.job.report = Some(Arc::new(report));
        self
    }

    /// Diagnostics, lenses and hints that are asked for here leave out the items whose searches go on in the
    /// background. Without [lasting searches](Host::with_lasting_searches) there are none.
    #[doc(hidden)]
    pub fn without_waiting<T>(
        &self,
        request: impl FnOnce() -> Cancellable<T>,
    ) -> Cancellable<(T, Unfinished)> {
        let (answer, unfinished) = match &self.job.errands {
            Some(errands) => errands.without_waiting(request),
            None => (request(), Unfinished::default()),
        };
        Ok((answer?, unfinished))
    }

    /// Unlike a change of the limits, this keeps the host's cache, which then also holds what the deadline cut
    /// short. [Lasting searches](Host::with_lasting_searches) take no notice of it.
    #[doc(hidden)]
    pub fn with_deadline(mut self, deadline: Option<std::time::Instant>) -> Analysis {
        self.job.deadline = deadline;
        self
    }

    /// The text of a file; `None` if it was neither set nor read.
    pub fn text(&self, path: &Path) -> Cancellable<Option<Arc<str>>> {
        self.with_file(path, |db, file| match file.content(db) {
            Content::Text(text) => Some(text.clone()),
            Content::Unreadable(_) | Content::Link(_) | Content::Absent => None,
        })
    }

    /// Every path that the file imports, however indirectly, and whether or not it could be read.
    pub fn imports(&self, path: &Path) -> Cancellable<Vec<PathBuf>> {
        self.with_file(path, |db, file| {
            let mut found = std::collections::BTreeSet::new();
            let mut pending = vec![file];
            while let Some(importer) = pending.pop() {
                let routes = imports::imported_paths(db, importer).iter().filter(|route| !is_built_in(route));
                let new = routes.filter(|route| found.insert(destination(db, route)));
                pending.extend(new.filter_map(|route| file_at(db, route)));
            }
            found.into_iter().collect()
        })
    }

    /// The one place where cancellation is caught.
    pub(crate) fn with_db<T>(&self, request: impl Fn(&Db) -> T) -> Cancellable<T> {
        while !self.job.is_stopped() {
            match salsa::Cancelled::catch(AssertUnwindSafe(|| self.job.run(|| request(&self.db)))) {
                Ok(answer) => return Ok(answer),
                // It needs memory or a search in the background, or another snapshot gave up a query.
                Err(salsa::Cancelled::PropagatedPanic) => self.job.wait(),
                Err(_) => break,
            }
        }
        Err(Cancelled)
    }

    /// A path that is not known gives the default.
    pub(crate) fn with_file<T: Default>(
        &self,
        path: &Path,
        request: impl Fn(&Db, File) -> T,
    ) -> Cancellable<T> {
        self.with_db(|db| file_at(db, path).map(|file| request(db, file)).unwrap_or_default())
    }

    /// A path that is not known gives a failure.
    pub(crate) fn try_with_file<T>(
        &self,
        path: &Path,
        request: impl Fn(&Db, File) -> Result<T, Failure>,
    ) -> Cancellable<Result<T, Failure>> {
        let unknown = || Failure::Unsupported(format!("{} is not open", path.display()));
        self.with_db(|db| request(db, file_at(db, path).ok_or_else(unknown)?))
    }
}

/// Cancels, from any thread, the present and later requests of one snapshot.
#[derive(Clone)]
pub struct Canceller {
    searches: Arc<AtomicBool>,
    queries: CancellationToken,
}

impl Canceller {
    /// Makes the snapshot's questions end soon with [`Cancelled`].
    pub fn cancel(&self) {
        self.searches.store(true, Ordering::Relaxed);
        self.queries.cancel();
    }
}

/// The request was cancelled, by a [`Canceller`] or by a change to the [`Host`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

/// What every question of an [`Analysis`] gives, since a change or a [`Canceller`] may interrupt it.
pub type Cancellable<T> = Result<T, Cancelled>;

impl fmt::Display for Cancelled {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("the request was cancelled")
    }
}

impl std::error::Error for Cancelled {}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;
    use crate::fixture::{Fixture, main_path};

    const ENDLESS: &str = "automaton A { int n in 0..2000000000 initial accepting location S
        S -> S on a when n < 2000000000 do n = n + 1 }";

    /// Starts a search that only cancellation can end, and returns once it runs.
    fn start(fixture: &mut Fixture) -> (Canceller, std::thread::JoinHandle<Cancellable<usize>>) {
        fixture.host.set_limits(Limits { max_states: usize::MAX, timeout: None, ..Limits::default() });
        let (sender, started) = mpsc::channel();
        let analysis =
            fixture.host.snapshot().with_progress(move |search| _ = sender.send(search.task.to_owned()));
        let canceller = analysis.canceller();
        let worker = std::thread::spawn(move || analysis.diagnostics(main_path()).map(|found| found.len()));
        assert!(started.iter().any(|task| task == "Exploring `A`"));
        (canceller, worker)
    }

    #[test]
    fn a_canceller_stops_a_search() {
        let mut fixture = Fixture::new(ENDLESS);
        let (canceller, worker) = start(&mut fixture);
        canceller.cancel();
        assert_eq!(worker.join().unwrap(), Err(Cancelled));
    }

    #[test]
    fn a_change_stops_a_search_and_later_snapshots_work() {
        let mut fixture = Fixture::new(ENDLESS);
        let (_canceller, worker) = start(&mut fixture);
        fixture.set("main.irta", &ENDLESS.replace("2000000000", "2"));
        assert_eq!(worker.join().unwrap(), Err(Cancelled));
        assert_eq!(fixture.codes(), []);
    }

    #[test]
    fn imports_are_read_once_and_again_after_removal() {
        let mut fixture = Fixture::new("import \"lib/a.irta\"");
        let mut reads = Vec::new();
        let mut read = |path: &Path| {
            reads.push(path.to_owned());
            if path.ends_with("a.irta") {
                Ok("import \"../b.irta\"".to_owned())
            } else {
                Err("gone".to_owned())
            }
        };
        fixture.host.load_imports(&mut read);
        fixture.host.load_imports(&mut read);
        fixture.host.remove_file(Path::new("b.irta"));
        fixture.host.load_imports(&mut read);
        assert_eq!(reads, ["lib/a.irta", "b.irta", "b.irta"].map(PathBuf::from));
        assert_eq!(
            fixture.analysis().imports(main_path()).unwrap(),
            ["b.irta", "lib/a.irta"].map(PathBuf::from)
        );
    }
}
