//! The grammar of UPPAAL's types, and of the names that are declared with them.

use super::ast::{Base, Binder, Declarator, Declarators, Dimension, Kind, MAX_DEPTH, Node, Type};
use super::tokens::{Parser, is_name};
use crate::import::report::{Result, refuse};

impl Parser<'_> {
    /// `i : id_t`
    pub(crate) fn binder(&mut self) -> Result<Binder> {
        let (at, name) = (self.at(), self.name()?);
        self.expect(":")?;
        Ok(Binder { name, domain: self.written_type()?, at })
    }

    pub(crate) fn written_type(&mut self) -> Result<Type> {
        let at = self.at();
        let (constant, meta) = (self.eat("const"), self.eat("meta"));
        let (urgent, broadcast) = (self.eat("urgent"), self.eat("broadcast"));
        if !is_name(self.peek()) {
            return self.expected("a type");
        }
        let base = match self.take() {
            "chan" => Base::Channel { urgent, broadcast },
            _ if urgent || broadcast => refuse!(at, "only `chan` can be `urgent` or `broadcast`"),
            "int" if self.eat("[") => Base::Range(Box::new([self.closed_by(",")?, self.closed_by("]")?])),
            "int" => Base::Int,
            "scalar" if self.eat("[") => Base::Scalar(Box::new(self.closed_by("]")?)),
            "bool" => Base::Bool,
            "clock" => Base::Clock,
            "void" => Base::Void,
            "struct" => self.nested(Self::fields)?,
            "double" => Base::Unsupported("double"),
            "string" => Base::Unsupported("string"),
            "hybrid" if self.eat("clock") => Base::Unsupported("hybrid"),
            name => Base::Named(name.to_owned()),
        };
        Ok(Type { at, constant, meta, base })
    }

    fn fields(&mut self) -> Result<Base> {
        self.expect("{")?;
        let mut fields = Vec::new();
        while fields.is_empty() || !self.eat("}") {
            fields.push(self.remarked(|parser| {
                let (written, names) = (parser.written_type()?, parser.list(Self::declarator)?);
                parser.expect(";").map(|()| Declarators { written, names })
            })?);
        }
        Ok(Base::Struct(fields))
    }

    /// `name[dimensions]`
    pub(crate) fn declarator(&mut self) -> Result<Declarator> {
        let (at, name) = (self.at(), self.name()?);
        let mut dimensions = Vec::new();
        while self.eat("[") {
            dimensions.push(match self.peek() {
                "int" | "scalar" | "bool" => Dimension::Type(self.written_type()?),
                _ => Dimension::Size(self.expression()?),
            });
            self.expect("]")?;
            if dimensions.len() > MAX_DEPTH {
                refuse!(at, "an array can have at most {MAX_DEPTH} dimensions");
            }
        }
        Ok(Declarator { name, dimensions, initial: None, at })
    }

    pub(crate) fn initialiser(&mut self) -> Result<Node> {
        let at = self.at();
        if !self.eat("{") {
            return self.expression();
        }
        let part = |parser: &mut Self| {
            let field =
                (is_name(parser.peek()) && parser.look(1) == ":").then(|| [parser.take(), parser.take()]);
            Ok((field.map(|[name, _]| name.to_owned()), parser.initialiser()?))
        };
        let parts = self.nested(|parser| parser.list(part))?;
        self.expect("}")?;
        Node::new(at, Kind::List(parts))
    }
}
