//! Declarations as UPPAAL writes them, with the type first. Each is an error with a repair, and still
//! declares its name.

use super::cursor::{Level, Parser, Rule};
use crate::SyntaxKind as K;

const MAX_REPEATED_BYTES: usize = 200;
const TYPE_WORDS: [&str; 7] = ["int", "bool", "clock", "chan", "const", "urgent", "broadcast"];

impl Parser<'_> {
    pub(super) fn c_declaration(&self) -> Option<Rule<Self>> {
        match self.keyword() {
            "typedef" if self.declares_name() => return Some((K::TypeAlias, Self::c_typedef)),
            "const" if self.starts_line(1) => return None,
            "const" => return self.after_c_type(1).map(|_| (K::Constant, Self::c_constant as _)),
            "return" | "reset" | "else" | "if" | "while" | "for" | "var" => return None,
            _ => {}
        }
        let name = self.after_c_type(0)?;
        let next = self.after_brackets(name + 1);
        let is_variable = match self.text(0) {
            "bool" => true,
            "int" if name > 1 || self.level == Level::Function => self.text(next) != "in",
            "int" if self.kind(next) == K::Comma => true,
            _ => matches!(self.kind(next), K::Semicolon | K::Assign),
        };
        match self.kind(next) {
            K::OpenParen if self.level != Level::Function => Some((K::Function, Self::c_function)),
            _ => is_variable.then_some((K::Variable, Self::c_variable)),
        }
    }

    /// Where the name is, if a type starts at `ahead` and a name follows it on the same line.
    fn after_c_type(&self, ahead: usize) -> Option<usize> {
        let name = if self.text(ahead) == "int" { self.after_brackets(ahead + 1) } else { ahead + 1 };
        let are_names = self.kind(ahead) == K::Name && self.kind(name) == K::Name;
        (are_names && !self.starts_line(name) && self.kind(name + 1) != K::Arrow).then_some(name)
    }

    /// Reads a type, and gives it as this language writes it.
    pub(super) fn c_type(&mut self) -> String {
        while matches!(self.text(0), "const" | "urgent" | "broadcast") && self.kind(1) == K::Name {
            self.take_as(K::Keyword);
        }
        match (self.text(0), self.kind(1)) {
            ("int", K::OpenBracket) => self.c_range(),
            ("struct", K::OpenBrace) => self.nested(Self::c_struct),
            (name, _) if self.at(K::Name) => {
                self.node(K::NamedType, |parser| parser.take_as(K::Name));
                if name == "chan" { "channel" } else { name }.to_owned()
            }
            _ => {
                self.expected("a type");
                String::new()
            }
        }
    }

    fn c_range(&mut self) -> String {
        let start = self.position;
        self.take_as(K::Keyword);
        self.bump(K::OpenBracket);
        let mut range = self.written(Self::bound).to_owned();
        if self.require(K::Comma, "`,` and the upper bound") {
            self.take_as(K::DotDot);
            range = format!("{range}..{}", self.written(Self::bound));
            self.expect(K::CloseBracket);
        }
        self.close(K::RangeType, start);
        range
    }

    fn c_struct(&mut self) -> String {
        let (start, mut fields) = (self.position, Vec::new());
        self.take_as(K::Keyword);
        self.bump(K::OpenBrace);
        while self.at(K::Name) && !self.failed {
            let mut field = self.position;
            let element = self.c_type();
            loop {
                fields.push(format!("{}: {element}", self.c_name()));
                self.close(K::Field, field);
                if !self.eat_comma_after(&element) {
                    break;
                }
                field = self.position;
            }
            self.expect(K::Semicolon);
        }
        self.expect(K::CloseBrace);
        self.close(K::RecordType, start);
        format!("record {{ {} }}", fields.join(", "))
    }

    /// Before one more name of this type. A repair repeats the type, so nested ones could double at each level.
    fn eat_comma_after(&mut self, element: &str) -> bool {
        if self.at(K::Comma) && element.len() > MAX_REPEATED_BYTES {
            self.unexpected("`;`");
        }
        !self.failed && self.eat(K::Comma)
    }

    /// With its dimensions.
    fn c_name(&mut self) -> &str {
        self.written(|parser| _ = parser.shaped_name("a name"))
    }

    fn c_typedef(&mut self) {
        self.mend_as_one("a type is declared as `type Name = 0..3`", "Write it with `type`", |parser| {
            let start = parser.position;
            parser.take_as(K::Keyword);
            let meaning = parser.c_type();
            let meant = format!("type {} = {meaning}", parser.c_name());
            parser.replace_since(start, meant);
        });
    }

    fn c_constant(&mut self) {
        let message = "a constant is declared as `const N = 3`, or with a type as `const N: Id = 3`";
        self.mend_as_one(message, "Write the name first", |parser| {
            parser.c_values(|name, element| match element {
                "int" => format!("const {name}"),
                _ => format!("const {name}: {element}"),
            });
        });
    }

    fn c_variable(&mut self) {
        self.mend_as_one("a variable is declared as `var name: Type`", "Write it with `var`", |parser| {
            parser.c_values(|name, element| format!("var {name}: {element}"));
        });
    }

    /// A type, then names with their values.
    fn c_values(&mut self, heading: fn(&str, &str) -> String) {
        let start = self.position;
        let element = self.c_type();
        let declarator = |parser: &mut Self, start, separator| {
            let meant = format!("{separator}{}", heading(parser.c_name(), &element));
            parser.replace_since(start, meant);
            if parser.eat(K::Assign) {
                parser.expression();
            }
        };
        declarator(self, start, "");
        // A declaration has one name, so the others count only once it is mended.
        self.node(K::Error, |parser| {
            while parser.eat_comma_after(&element) {
                declarator(parser, parser.position - 1, "; ");
            }
        });
    }

    fn c_function(&mut self) {
        let message = "a function is declared as `function name(a: Type): Result`";
        self.mend_as_one(message, "Write it with `function`", |parser| {
            let start = parser.position;
            let result = if parser.eat_keyword("void") { None } else { Some(parser.c_type()) };
            parser.replace_since(start, "function".to_owned());
            parser.take_as(K::Name);
            if parser.require(K::OpenParen, "`(`") {
                parser.parameters_read_by(Self::c_parameter);
            }
            if let Some(result) = result {
                parser.replace_since(parser.position - 1, format!("): {result}"));
            }
        });
        self.body();
    }

    /// Whether a parameter or a field starts with its type. `a B` may just lack its colon.
    pub(super) fn at_c_declarator(&self) -> bool {
        let name = self.after_brackets(1);
        let is_listed =
            matches!(self.kind(self.after_brackets(name + 1)), K::Comma | K::CloseParen | K::Semicolon);
        self.at(K::Name)
            && (is_listed || !self.at_line_with_item())
            && !self.starts_line(name)
            && (self.kind(name) == K::BitAnd
                || (self.kind(name) == K::Name && TYPE_WORDS.contains(&self.text(0))))
    }

    pub(super) fn c_parameter(&mut self) {
        if self.kind(1) == K::Colon || (self.text(0), self.kind(1)) == ("ref", K::Name) {
            return self.parameter();
        }
        self.mend_as_one("the type comes after the name, as in `a: int`", "Write the name first", |parser| {
            let start = parser.position;
            let element = parser.c_type();
            let by_reference = parser.eat(K::BitAnd) && !matches!(element.as_str(), "clock" | "channel");
            let meant = format!("{}{}: {element}", if by_reference { "ref " } else { "" }, parser.c_name());
            parser.replace_since(start, meant);
        });
    }

    /// Reads `int[0, 3]` or a `struct`, if that stands where a type should.
    pub(super) fn eat_c_type(&mut self) -> bool {
        let message = match (self.text(0), self.kind(1)) {
            ("struct", K::OpenBrace) if self.kind(2) == K::Name => {
                "a record is written `record { a: int, b: bool }`"
            }
            ("int", K::OpenBracket) if (2..self.after_brackets(1)).any(|at| self.kind(at) == K::Comma) => {
                "a range is written `0..3`"
            }
            _ => return false,
        };
        self.mend_as_one(message, "Rewrite the type", |parser| {
            let start = parser.position;
            let meant = parser.c_type();
            parser.replace_since(start, meant);
        });
        true
    }
}
