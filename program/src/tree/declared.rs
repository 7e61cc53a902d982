//! The names that an item declares for expressions to use.

use super::{ChannelKind, Constant, Declarator, Function, Item, ItemKind, Name, Shaped, Variable};

/// One of them, with its declaration.
#[derive(Clone, Copy)]
pub enum Declared<'p> {
    Constant(&'p Constant),
    Type(&'p Declarator),
    Variable(&'p Variable),
    Clock { shaped: &'p Shaped, stopwatch: bool },
    Channel(&'p Shaped, ChannelKind),
    Function(&'p Function),
}

impl<'p> Declared<'p> {
    pub fn all_in(item: &'p Item) -> Vec<Declared<'p>> {
        match &item.kind {
            ItemKind::Constant(constant) => vec![Declared::Constant(constant)],
            ItemKind::Type(declarator) => vec![Declared::Type(declarator)],
            ItemKind::Variable(variable) => vec![Declared::Variable(variable)],
            ItemKind::Function(function) => vec![Declared::Function(function)],
            &ItemKind::Clocks { stopwatch, ref names } => {
                names.iter().map(|shaped| Declared::Clock { shaped, stopwatch }).collect()
            }
            ItemKind::Channels(kind, names) => names.iter().map(|it| Declared::Channel(it, *kind)).collect(),
            ItemKind::Process(_)
            | ItemKind::Alphabet(_)
            | ItemKind::Locations(_)
            | ItemKind::Edge(_)
            | ItemKind::Sync(_)
            | ItemKind::Comment => Vec::new(),
        }
    }

    pub fn name(self) -> &'p Name {
        match self {
            Declared::Constant(constant) => &constant.shaped.name,
            Declared::Type(declarator) => &declarator.shaped.name,
            Declared::Variable(variable) => &variable.declarator.shaped.name,
            Declared::Clock { shaped, .. } | Declared::Channel(shaped, _) => &shaped.name,
            Declared::Function(function) => &function.name,
        }
    }
}
