//! What each module of a crate imports. A name counts for the module that defines it, whoever passes it on.

use std::collections::{BTreeMap, BTreeSet};
use std::slice;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::{Imports, Place, Sources};

const DEFINING_KEYWORDS: [&str; 8] = ["const", "enum", "fn", "static", "struct", "trait", "type", "union"];

/// Such as `super::zone::Zone`.
type Path = Vec<String>;

#[derive(Default)]
struct Module {
    defined: BTreeSet<String>,
    /// The names that `use` brings in, and the paths before its `*`.
    used: BTreeMap<String, Path>,
    globs: Vec<Path>,
    mentioned: BTreeSet<Path>,
}

struct Crate<'s> {
    sources: &'s Sources,
    modules: BTreeMap<Place, Module>,
}

/// What is under `#[cfg(test)]` is left out.
pub(super) fn imports(sources: &Sources) -> Imports {
    let mut all = Crate { sources, modules: BTreeMap::new() };
    all.read_file(Place::new(), ["lib.rs".into(), "main.rs".into()]);
    let mut imports = Imports::new();
    for (place, module) in &all.modules {
        let homes = module.mentioned.iter().filter_map(|path| all.home(place, path));
        imports.extend(homes.map(|home| (place.clone(), home)));
    }
    imports
}

impl Crate<'_> {
    fn read_file(&mut self, place: Place, files: [String; 2]) {
        let text = files.iter().find_map(|file| self.sources.get(file));
        let tokens = text.unwrap_or_else(|| panic!("none of {files:?} exists")).parse().expect("it is Rust");
        self.read_module(place, tokens);
    }

    fn read_module(&mut self, place: Place, tokens: TokenStream) {
        let (mut module, tokens) = (Module::default(), without_tests(tokens));
        let mut rest = &tokens[..];
        let mut own = Vec::new();
        while let [first, after @ ..] = rest {
            rest = after;
            match (first, after) {
                (TokenTree::Ident(keyword), [name, body, after @ ..]) if keyword == "mod" => {
                    let child = [&place[..], &[name.to_string()]].concat();
                    let file = child.join("/");
                    match body {
                        TokenTree::Group(body) => self.read_module(child, body.stream()),
                        _ => self.read_file(child, [format!("{file}.rs"), format!("{file}/mod.rs")]),
                    }
                    rest = after;
                }
                (TokenTree::Ident(keyword), [name, ..])
                    if DEFINING_KEYWORDS.iter().any(|it| keyword == it) =>
                {
                    module.defined.insert(name.to_string());
                }
                // A macro may define any name that it is given.
                (bang, [TokenTree::Group(given), ..]) if is(bang, '!') => {
                    module.defined.extend(given.stream().into_iter().map(|token| token.to_string()));
                }
                _ => {}
            }
            own.push(first.clone());
        }
        module.read_paths(&own);
        self.modules.insert(place, module);
    }

    /// The module that the path names, or that defines what it names. `None` outside the crate.
    fn home(&self, from: &Place, path: &[String]) -> Option<Place> {
        let (mut place, mut is_relative) = (from.clone(), true);
        for (index, name) in path.iter().enumerate() {
            match name.as_str() {
                "crate" => place.clear(),
                "super" => drop(place.pop()),
                "self" => {}
                _ => {
                    let rest = &path[index..];
                    let found = self.look_up(&place, rest);
                    assert!(found.is_some() || is_relative, "{from:?} uses {path:?}, which was not found");
                    return found?;
                }
            }
            is_relative = false;
        }
        Some(place)
    }

    /// Like [`home`](Self::home), if the module has the path's first name.
    fn look_up(&self, place: &Place, path: &[String]) -> Option<Option<Place>> {
        let Some((name, rest)) = path.split_first() else { return Some(Some(place.clone())) };
        let (module, child) = (&self.modules[place], [&place[..], slice::from_ref(name)].concat());
        // A function may have its module's name, but no path goes on after it.
        if self.modules.contains_key(&child) && !(rest.is_empty() && module.used.contains_key(name)) {
            return Some(self.look_up(&child, rest).unwrap_or(Some(child)));
        }
        match module.used.get(name) {
            Some(source) if source[0] != *name || self.modules.contains_key(&child) => {
                Some(self.home(place, &[source, rest].concat()))
            }
            Some(_) => Some(Some(place.clone())),
            None if module.defined.contains(name) => Some(Some(place.clone())),
            None => {
                let mut children = module.globs.iter().map(|glob| [&place[..], glob].concat());
                // What a child has from above is not for it to pass on.
                let is_own = |child: &Module| {
                    child.used.get(name).is_none_or(|source| source[0] != "super" && source[0] != "crate")
                };
                children.find_map(|child| {
                    self.modules.get(&child).filter(|it| is_own(it)).and_then(|_| self.look_up(&child, path))
                })
            }
        }
    }
}

impl Module {
    fn read_paths(&mut self, mut tokens: &[TokenTree]) {
        while let [first, after @ ..] = tokens {
            tokens = after;
            match first {
                TokenTree::Group(group) => self.read_paths(&without_tests(group.stream())),
                TokenTree::Ident(keyword)
                    if keyword == "use" && !after.first().is_some_and(|it| is(it, '<')) =>
                {
                    let end = after.iter().position(|it| is(it, ';')).unwrap_or(after.len());
                    self.read_use(Path::new(), &after[..end]);
                    tokens = &after[end..];
                }
                TokenTree::Ident(name) => {
                    let mut path = vec![name.to_string()];
                    while let [one, other, TokenTree::Ident(name), after @ ..] = tokens
                        && is(one, ':')
                        && is(other, ':')
                    {
                        path.push(name.to_string());
                        tokens = after;
                    }
                    self.mentioned.extend((path.len() > 1).then_some(path));
                }
                TokenTree::Punct(_) | TokenTree::Literal(_) => {}
            }
        }
    }

    fn read_use(&mut self, mut path: Path, tree: &[TokenTree]) {
        let mut name = path.last().cloned();
        for (index, token) in tree.iter().enumerate() {
            match token {
                TokenTree::Ident(word) if word == "as" => {
                    name = Some(tree[index + 1].to_string());
                    break;
                }
                TokenTree::Ident(word) if word == "self" => {}
                TokenTree::Ident(word) => {
                    path.push(word.to_string());
                    name = Some(word.to_string());
                }
                TokenTree::Group(group) => {
                    let inner = Vec::from_iter(group.stream());
                    let branches = inner.split(|it| is(it, ',')).filter(|branch| !branch.is_empty());
                    return branches.for_each(|branch| self.read_use(path.clone(), branch));
                }
                star if is(star, '*') => {
                    self.globs.push(path.clone());
                    name = None;
                }
                TokenTree::Punct(_) | TokenTree::Literal(_) => {}
            }
        }
        // A macro may import a name from the module that it is written in.
        self.used.extend(name.filter(|name| !self.defined.contains(name)).map(|name| (name, path.clone())));
        self.mentioned.insert(path);
    }
}

fn is(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == character)
}

fn without_tests(tokens: TokenStream) -> Vec<TokenTree> {
    let is_group = |token: &TokenTree, delimiter: Delimiter| matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter);
    let (mut tokens, mut kept) = (tokens.into_iter(), Vec::new());
    while let Some(token) = tokens.next() {
        if is_group(&token, Delimiter::Bracket)
            && kept.last().is_some_and(|it| is(it, '#'))
            && token.to_string().replace(' ', "") == "[cfg(test)]"
        {
            tokens.find(|it| is(it, ';') || is(it, ',') || is_group(it, Delimiter::Brace));
        } else {
            kept.push(token);
        }
    }
    kept
}
