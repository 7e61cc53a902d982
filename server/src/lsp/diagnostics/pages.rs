//! Puts the page that explains each diagnostic code where an editor can open it.

use std::collections::HashMap;
use std::io;
use std::path::Path;
use std::sync::LazyLock;

use irta_analysis::Code;
use tower_lsp::lsp_types::Url;

use crate::lsp::cache;

/// All pages are written together, because they link to each other.
static LINKS: LazyLock<HashMap<Code, Url>> =
    LazyLock::new(|| cache::in_folder("diagnostics", write_pages).unwrap_or_default());

/// `None` if no folder can be written to.
pub(super) fn link(code: Code) -> Option<Url> {
    LINKS.get(&code).cloned()
}

fn write_pages(folder: &Path) -> io::Result<HashMap<Code, Url>> {
    let mut links = HashMap::new();
    for &code in Code::ALL {
        let path = folder.join(format!("{}.md", code.name()));
        cache::write(&path, code.page())?;
        links.extend(Url::from_file_path(&path).map(|link| (code, link)));
    }
    Ok(links)
}
