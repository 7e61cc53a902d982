//! What each TypeScript file imports from the others, types included.

use super::{Imports, Place, Sources};

pub(super) fn imports(sources: &Sources) -> Imports {
    let mut imports = Imports::new();
    for (file, text) in sources {
        let Some(name) = file.strip_suffix(".ts").filter(|name| !name.ends_with(".test")) else { continue };
        let place = Place::from_iter(name.split('/').map(String::from));
        imports.extend(specifiers(text).map(|it| (place.clone(), resolved(&place, it))));
    }
    imports
}

/// The relative paths after `from`, `import` and `import(`.
fn specifiers(text: &str) -> impl Iterator<Item = &str> {
    text.match_indices(['"', '\'']).filter_map(|(at, quote)| {
        let (before, (path, _)) =
            (text[..at].trim_end_matches([' ', '(']), text[at + 1..].split_once(quote)?);
        (path.starts_with('.') && ["from", "import"].iter().any(|it| before.ends_with(it))).then_some(path)
    })
}

fn resolved(from: &Place, specifier: &str) -> Place {
    let mut place = from[..from.len() - 1].to_vec();
    for name in specifier.trim_end_matches(".js").trim_end_matches(".ts").split('/') {
        match name {
            "." => {}
            ".." if place.last().is_some_and(|it| it != "..") => drop(place.pop()),
            name => place.push(name.to_owned()),
        }
    }
    place
}
