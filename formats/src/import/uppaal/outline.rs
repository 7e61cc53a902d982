//! Which templates and instantiations a model has, and which of them its system uses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::{Document, Instance, Part, Template};
use crate::import::report::{Notes, Result, refuse};

const MAX_LISTED_TEMPLATES: usize = 20;

pub(super) struct Outline<'d> {
    /// The `system` line: each name with its place.
    pub(super) line: Vec<(&'d str, usize)>,
    /// The names on it, each with the number of its parameters.
    listed: FxHashMap<&'d str, usize>,
    /// The templates and instantiations that the system needs.
    pub(super) used: FxHashSet<&'d str>,
    /// For each template or instantiation, those in use that instantiate it.
    pub(super) instances: FxHashMap<&'d str, Vec<&'d Instance>>,
}

impl Document {
    pub(super) fn all_parts(&self) -> impl Iterator<Item = &Part> {
        self.parts.iter().chain(&self.system).map(|line| &line.kind)
    }

    pub(super) fn templates(&self) -> impl Iterator<Item = &Template> {
        self.all_parts()
            .filter_map(|part| if let Part::Template(template) = part { Some(&**template) } else { None })
    }
}

impl<'d> Outline<'d> {
    /// `chosen` takes the place of the `system` line. The obstacles of the templates in use go to `notes`.
    pub(super) fn of(document: &'d Document, chosen: Option<&'d str>, notes: &Notes) -> Result<Self> {
        // `None` for a template. An instance refers only to an earlier entry, so following them ends.
        let mut definitions = FxHashMap::<&str, Option<&Instance>>::default();
        let mut line = chosen.map(|name| vec![(name, document.at)]);
        let (mut dangling, mut parameters) = (FxHashMap::default(), FxHashMap::default());
        for part in document.all_parts() {
            let (name, at, instance) = match part {
                Part::Template(template) if !template.name.is_empty() => {
                    parameters.insert(template.name.as_str(), template.parameters.len());
                    (&template.name, template.at, None)
                }
                Part::Instance(instance) if definitions.contains_key(instance.template.as_str()) => {
                    parameters.insert(&instance.name, instance.parameters.len());
                    (&instance.name, instance.at, Some(instance))
                }
                Part::Instance(instance) => {
                    dangling.insert(instance.name.as_str(), instance);
                    continue;
                }
                Part::System { names, priorities } if chosen.is_none() => {
                    if line.replace(names.iter().map(|(name, at)| (name.as_str(), *at)).collect()).is_some() {
                        refuse!(names[0].1, "there is a second `system` line");
                    }
                    priorities
                        .iter()
                        .for_each(|&at| notes.add_obstacle(at, "process priorities are not supported"));
                    continue;
                }
                Part::Template(_) | Part::System { .. } | Part::Declaration(_) | Part::Unreadable => continue,
            };
            if definitions.insert(name, instance).is_some() {
                refuse!(at, "`{name}` is declared twice");
            }
        }
        let Some(line) = line else {
            refuse!(document.at, "the model has no `system` line{}", choices(document))
        };

        let mut outline = Outline {
            line,
            listed: FxHashMap::default(),
            used: FxHashSet::default(),
            instances: FxHashMap::default(),
        };
        for &(mut name, at) in &outline.line {
            match dangling.get(name) {
                _ if definitions.contains_key(name) => {}
                Some(Instance { template, at, .. }) => {
                    refuse!(*at, "there is no template `{template}`{}", choices(document))
                }
                None => refuse!(
                    at,
                    "there is no template or process `{}`{}",
                    name.escape_debug(),
                    choices(document)
                ),
            }
            if outline.listed.insert(name, parameters[name]).is_some() {
                refuse!(at, "`{name}` is listed twice");
            }
            while outline.used.insert(name)
                && let Some(instance) = definitions[name]
            {
                name = &instance.template;
                outline.instances.entry(name).or_default().push(instance);
            }
        }
        for Template { name, at, notes: own, .. } in document.templates() {
            if outline.used.contains(name.as_str()) {
                notes.absorb(own);
            } else if name.is_empty() {
                notes.add(*at, "this template is left out, since it has no valid name");
            } else {
                notes
                    .add(*at, format!("the template `{name}` is left out, since the system does not use it"));
            }
        }
        Ok(outline)
    }

    pub(super) fn is_listed_and_instantiated(&self, name: &str) -> bool {
        self.listed.contains_key(name) && self.instances.contains_key(name)
    }

    /// `P(1)` is also called `P_1`, so that another process cannot be.
    pub(super) fn process_name(&self, name: &str) -> String {
        let is_index = |text: &str| text.strip_prefix('m').unwrap_or(text).parse::<u32>().is_ok();
        let (mut family, mut indices) = (name, 0);
        while let Some((stem, _)) = family.rsplit_once('_').filter(|(_, last)| is_index(last)) {
            (family, indices) = (stem, indices + 1);
            if self.listed.get(family) == Some(&indices) {
                return self.unused_name(name, "_process");
            }
        }
        name.to_owned()
    }

    pub(super) fn unused_name(&self, name: &str, suffix: &str) -> String {
        let mut name = name.to_owned();
        while self.used.contains(name.as_str()) {
            name += suffix;
        }
        name
    }
}

/// The end of a message about a system that cannot be put together.
fn choices(document: &Document) -> String {
    let named = document.templates().filter(|template| !template.name.is_empty());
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
