//! The state of one conversation with a client, and the chores that go on in the background.

use std::ops::Deref;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use serde_json::{Value, json};
use tokio::time::sleep;
use tower_lsp::Client;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::notification::{self, Notification};
use tower_lsp::lsp_types::{self as lsp, MessageType, request};

use super::abilities::Abilities;
use super::document::Document;
use super::jobs::refusal;
use super::progress::ProgressBars;
use super::settings::{SECTION, Settings};
use super::transport::{ask, tell};
use super::workers::{Lane, Workers};
use super::world::World;

/// Many clients watch no files, and none watches those outside its workspace.
const DISK_INTERVAL: Duration = Duration::from_secs(1);
/// Gathers the refreshes that one change causes in several documents.
const REFRESH_DELAY: Duration = Duration::from_millis(100);

/// Cheap to clone.
#[derive(Clone)]
pub(super) struct Session(Arc<Shared>);

pub(super) struct Shared {
    pub(super) client: Client,
    pub(super) world: Arc<World>,
    pub(super) workers: Workers,
    pub(super) bars: ProgressBars,
    /// The client's abilities, and the settings of its `initializationOptions`.
    start: OnceLock<(Abilities, Settings)>,
    settings_asked: AtomicU64,
    refresh_is_due: AtomicBool,
}

impl Deref for Session {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.0
    }
}

impl Session {
    pub(super) fn new(client: Client) -> Session {
        Session(Arc::new(Shared {
            client,
            world: Arc::default(),
            workers: Workers::default(),
            bars: ProgressBars::default(),
            start: OnceLock::new(),
            settings_asked: AtomicU64::new(0),
            refresh_is_due: AtomicBool::new(false),
        }))
    }

    pub(super) fn start(&self, abilities: Abilities, options: &Value) {
        let (settings, complaints) = Settings::default().with(options);
        _ = self.start.set((abilities, settings));
        self.world.set_encoding(abilities.encoding);
        self.world.set_settings(settings);
        tokio::spawn(self.clone().write_changes());
        tokio::spawn(self.clone().watch_disk());
        let session = self.clone();
        // A task, because notifications are held back until `initialize` is answered.
        tokio::spawn(async move { session.warn_all(complaints) });
    }

    pub(super) fn abilities(&self) -> Abilities {
        self.start.get().map(|&(abilities, _)| abilities).unwrap_or_default()
    }

    /// The document that a request names: as it is open, or else as it is on disk. `None` if it is neither.
    pub(super) async fn document(&self, uri: &lsp::Url) -> Result<Option<Arc<Document>>> {
        if let Some(document) = self.world.open_document(uri) {
            return Ok(Some(document));
        }
        let (world, uri) = (Arc::clone(&self.world), uri.clone());
        self.job(Lane::Syntax).apart(move |_| world.read_closed(&uri)).await?.map_err(refusal)
    }

    pub(super) fn warn(&self, message: String) {
        tell::<notification::ShowMessage>(
            &self.client,
            lsp::ShowMessageParams { typ: MessageType::WARNING, message },
        );
    }

    fn warn_all(&self, messages: Vec<String>) {
        messages.into_iter().for_each(|message| self.warn(message));
    }

    pub(super) fn register_for_changes(&self) {
        let abilities = self.abilities();
        let watchers = json!({ "watchers": [{ "globPattern": "**/*.irta" }] });
        for (is_able, method, options) in [
            (abilities.registers_watchers, notification::DidChangeWatchedFiles::METHOD, watchers),
            (
                abilities.registers_configuration,
                notification::DidChangeConfiguration::METHOD,
                json!({ "section": SECTION }),
            ),
        ] {
            if is_able {
                let registration = lsp::Registration {
                    id: method.into(),
                    method: method.into(),
                    register_options: Some(options),
                };
                let params = lsp::RegistrationParams { registrations: vec![registration] };
                ask::<request::RegisterCapability>(&self.client, params);
            }
        }
    }

    /// Takes the settings that the client sent, or else asks for them.
    pub(super) fn update_settings(&self, sent: &Value) {
        let turn = self.settings_asked.fetch_add(1, Ordering::Relaxed) + 1;
        if Settings::are_in(sent) {
            return self.apply_settings(sent);
        }
        if !self.abilities().answers_configuration {
            return;
        }
        let items = vec![lsp::ConfigurationItem { scope_uri: None, section: Some(SECTION.to_owned()) }];
        let answer = ask::<request::WorkspaceConfiguration>(&self.client, lsp::ConfigurationParams { items });
        let session = self.clone();
        tokio::spawn(async move {
            if let Ok(Some(sections)) = answer.await
                && session.settings_asked.load(Ordering::Relaxed) == turn
            {
                session.apply_settings(sections.first().unwrap_or(&Value::Null));
            }
        });
    }

    fn apply_settings(&self, json: &Value) {
        let initial = self.start.get().map(|&(_, settings)| settings).unwrap_or_default();
        let (settings, complaints) = initial.with(json);
        self.warn_all(complaints);
        if settings != self.world.settings() {
            self.world.set_settings(settings);
            self.refresh_views();
        }
    }

    /// Has the client ask again for what it shows, after a change that it cannot know to matter.
    pub(super) fn refresh_views(&self) {
        if self.refresh_is_due.swap(true, Ordering::Relaxed) {
            return;
        }
        let session = self.clone();
        tokio::spawn(async move {
            sleep(REFRESH_DELAY).await;
            session.refresh_is_due.store(false, Ordering::Relaxed);
            let (abilities, client) = (session.abilities(), &session.client);
            if abilities.refreshes_lenses {
                ask::<request::CodeLensRefresh>(client, ());
            }
            if abilities.refreshes_hints {
                ask::<request::InlayHintRefreshRequest>(client, ());
            }
            if abilities.refreshes_tokens {
                ask::<request::SemanticTokensRefresh>(client, ());
            }
        });
    }

    /// Passes every change on at once, which interrupts the work that it makes useless.
    async fn write_changes(self) {
        let mut changes = self.world.changes();
        while changes.changed().await.is_ok() {
            _ = self.job(Lane::Syntax).run(|_| Ok(())).await;
        }
    }

    async fn watch_disk(self) {
        loop {
            sleep(DISK_INTERVAL).await;
            let world = Arc::clone(&self.world);
            _ = tokio::task::spawn_blocking(move || world.look_at_disk()).await;
        }
    }
}
