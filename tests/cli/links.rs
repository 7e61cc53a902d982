//! Every relative link in the Markdown leads to a file, and its anchor to a heading there.

use std::fs;
use std::path::{Path, PathBuf};

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use walkdir::{DirEntry, WalkDir};

use crate::support::{Folder, repository};

fn events(text: &str) -> Parser<'_> {
    Parser::new_ext(text, Options::ENABLE_TABLES)
}

/// The anchors that GitHub gives the headings: a repeated one gets `-1`, `-2` and so on.
fn anchors(text: &str) -> Vec<String> {
    let (mut slugs, mut anchors, mut title) = (Vec::new(), Vec::new(), String::new());
    for event in events(text) {
        match event {
            Event::Start(Tag::Heading { .. }) => title.clear(),
            Event::Text(part) | Event::Code(part) => title += &part,
            Event::End(TagEnd::Heading(_)) => {
                let mut slug = title.to_lowercase().replace(' ', "-");
                slug.retain(|it| it.is_alphanumeric() || "-_".contains(it));
                anchors.push(match slugs.iter().filter(|it| **it == slug).count() {
                    0 => slug.clone(),
                    earlier => format!("{slug}-{earlier}"),
                });
                slugs.push(slug);
            }
            _ => {}
        }
    }
    anchors
}

fn resolves(page: &Path, link: &str) -> bool {
    let (path, anchor) = link.split_once('#').map_or((link, None), |it| (it.0, Some(it.1)));
    let target = if path.is_empty() { page.to_owned() } else { page.with_file_name(path) };
    match anchor {
        Some(anchor) => fs::read_to_string(target).is_ok_and(|it| anchors(&it).iter().any(|it| it == anchor)),
        None => target.exists(),
    }
}

fn broken_links(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap();
    let links = events(&text).filter_map(|event| match event {
        Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => Some(dest_url.to_string()),
        _ => None,
    });
    links.filter(|link| !link.contains(':') && !resolves(page, link)).collect()
}

fn pages() -> Vec<PathBuf> {
    let is_ours = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        !name.starts_with('.') && !["target", "node_modules", "dist"].contains(&&*name)
    };
    let entries = WalkDir::new(repository("")).min_depth(1).into_iter().filter_entry(is_ours);
    let paths = entries.map(|entry| entry.unwrap().into_path());
    paths.filter(|path| path.extension().is_some_and(|it| it == "md")).collect()
}

#[test]
fn every_link_in_the_manual_resolves() {
    let pages = pages();
    assert!(pages.contains(&repository("README.md")) && pages.contains(&repository("docs/language.md")));
    let mut broken = Vec::new();
    for page in pages {
        broken.extend(broken_links(&page).iter().map(|link| format!("{}: {link}", page.display())));
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

#[test]
fn a_missing_file_or_heading_is_found() {
    let folder = Folder::new();
    folder.write("other.md", "# With `--paper`, or not?\n## Twice\n## Twice\n```sh\n# comment\n```\n");
    let good = "[a](other.md#with---paper-or-not) [b](other.md#twice-1) [c](#own) `[d](code.md)`";
    let bad = "[e](gone.md) ![f](gone.png) [g](other.md#comment) [h](other.md#twice-2) [i](#twice)";
    folder.write("page.md", format!("# Own\n{good}\n\n| {bad} |\n| --- |\n"));
    assert_eq!(
        broken_links(&folder.path("page.md")),
        ["gone.md", "gone.png", "other.md#comment", "other.md#twice-2", "#twice"]
    );
}
