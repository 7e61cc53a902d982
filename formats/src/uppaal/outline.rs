//! Which templates and instantiations a model has, and which of them its system uses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::{Document, Template};
use super::syntax::{Declaration, Instance, Parameter};
use crate::import::report::{Notes, Result, refuse};

const MAX_LISTED_TEMPLATES: usize = 20;

/// What the `system` line can name.
#[derive(Clone, Copy)]
pub(super) enum Definition<'d> {
    Template(&'d Template),
    Instance(&'d Instance),
}

impl<'d> Definition<'d> {
    pub(super) fn parameters(self) -> &'d [Parameter] {
        match self {
            Definition::Template(template) => &template.parameters,
            Definition::Instance(instance) => &instance.parameters,
        }
    }
}

/// An instance refers only to an earlier definition, so following them ends in a template.
pub(super) type Definitions<'d> = FxHashMap<&'d str, Definition<'d>>;

pub(super) struct Outline<'d> {
    pub(super) definitions: Definitions<'d>,
    /// The `system` line: each name with its place and its definition.
    pub(super) line: Vec<(&'d str, usize, Definition<'d>)>,
}

impl<'d> Outline<'d> {
    /// `chosen` takes the place of the `system` line. The obstacles of the templates in use go to `notes`.
    pub(super) fn of(document: &'d Document, chosen: Option<&'d str>, notes: &Notes) -> Result<Self> {
        let mut definitions = Definitions::default();
        // The template that each definition ends in.
        let mut roots = FxHashMap::<&str, &Template>::default();
        for template in document.templates.iter().filter(|template| !template.name.is_empty()) {
            if definitions.insert(&template.name, Definition::Template(template)).is_some() {
                refuse!(template.at, "`{}` is declared twice", template.name);
            }
            roots.insert(&template.name, template);
        }
        let mut names = chosen.map(|name| vec![(name, document.at)]);
        for declaration in document.declarations.iter().chain(&document.system) {
            match declaration {
                Declaration::Instance(instance) => match roots.get(instance.template.as_str()) {
                    Some(&root) => {
                        if definitions.insert(&instance.name, Definition::Instance(instance)).is_some() {
                            refuse!(instance.at, "`{}` is declared twice", instance.name);
                        }
                        roots.insert(&instance.name, root);
                    }
                    None if chosen.is_some_and(|name| name != instance.name) => {}
                    None => refuse!(
                        instance.at,
                        "there is no template `{}`{}",
                        instance.template,
                        choices(document)
                    ),
                },
                Declaration::System(_) if chosen.is_some() => {}
                Declaration::System(line) if names.is_some() => {
                    refuse!(line[0].1, "there is a second `system` line")
                }
                Declaration::System(line) => {
                    names = Some(line.iter().map(|(name, at)| (name.as_str(), *at)).collect())
                }
                Declaration::Variable(..) | Declaration::Typedef(_) => {}
            }
        }
        let Some(names) = names else {
            refuse!(document.at, "the model has no `system` line{}", choices(document))
        };

        let (mut line, mut listed, mut used) = (Vec::new(), FxHashSet::default(), FxHashSet::default());
        for (name, at) in names {
            let Some(&definition) = definitions.get(name) else {
                refuse!(at, "there is no template or process `{}`{}", name.escape_debug(), choices(document))
            };
            if !listed.insert(name) {
                refuse!(at, "`{name}` is listed twice");
            }
            line.push((name, at, definition));
            used.insert(roots[name].at);
        }
        for Template { name, at, notes: own, .. } in &document.templates {
            if used.contains(at) {
                notes.absorb(own);
            } else if name.is_empty() {
                notes.add(*at, "this template is left out, since it has no valid name");
            } else {
                notes
                    .add(*at, format!("the template `{name}` is left out, since the system does not use it"));
            }
        }
        Ok(Outline { definitions, line })
    }
}

/// The end of a message about a system that cannot be put together.
fn choices(document: &Document) -> String {
    let named = document.templates.iter().filter(|template| !template.name.is_empty());
    let mut names: Vec<String> = named.map(|template| format!("`{}`", template.name)).collect();
    if names.is_empty() {
        return String::new();
    }
    if names.len() > MAX_LISTED_TEMPLATES {
        let more = format!("and {} more", names.len() - MAX_LISTED_TEMPLATES);
        names.splice(MAX_LISTED_TEMPLATES.., [more]);
    }
    format!("; the file has {}, and `--template NAME` takes one as the whole system", names.join(", "))
}
