//! A precedence-climbing parser.

use super::lexer::{Lexer, Token};
use super::{Expr, Function, Logic, Op, SyntaxError, TypeName, TypeTest, calls, sharing};
use crate::fhirpath::system::{Arithmetic, Atom, Quantity, calendar_unit};
use crate::lexical::Kind;

type Parsed<T = Expr> = Result<T, SyntaxError>;

// These bound the recursion of the parser and of everything that walks the tree.
const MAX_NESTING: usize = 64;
const MAX_HEIGHT: u16 = 200;
const TOO_DEEP: &str = "the expression is nested too deeply";
const UNARY: u8 = 11;

/// The caller's variables get the first slots.
pub fn parse(text: &str, variables: &[&str]) -> Parsed {
    let mut lexer = Lexer::new(text);
    let mut parser = Parser { token: lexer.token()?, lexer, nesting: 0, variables: Vec::new(), slots: 0 };
    for name in variables {
        if parser.lookup(name).is_some() {
            return Err(parser.lexer.error_at(0, format!("the variable %{name} is already defined")));
        }
        parser.variables.push(((*name).to_owned(), parser.slots));
        parser.slots += 1;
    }
    let mut root = parser.expression(0)?;
    if !matches!(parser.token, Token::End) {
        return Err(parser.lexer.error("expected an operator or the end"));
    }
    sharing::share(&mut root);
    Ok(root)
}

/// A binary operator with its precedence. `is` and `as` have no `Op` yet, since a type follows them.
fn operator(symbol: &str) -> Option<(u8, Option<Op>)> {
    let (precedence, op) = match symbol {
        "implies" => (1, Op::Logic(Logic::Implies)),
        "or" => (2, Op::Logic(Logic::Or)),
        "xor" => (2, Op::Logic(Logic::Xor)),
        "and" => (3, Op::Logic(Logic::And)),
        "in" | "contains" => (4, Op::In),
        "=" | "!=" => (5, Op::Equal(symbol == "=")),
        "~" | "!~" => (5, Op::Equivalent(symbol == "~")),
        "<" | "<=" | ">" | ">=" => (6, Op::Order(['<', '=', '>'].map(|part| symbol.contains(part)))),
        "|" => (7, Op::Function(Function::Union)),
        "is" | "as" => return Some((8, None)),
        "+" => (9, Op::Arithmetic(Arithmetic::Add)),
        "-" => (9, Op::Arithmetic(Arithmetic::Subtract)),
        "&" => (9, Op::Concatenate),
        "*" => (10, Op::Arithmetic(Arithmetic::Multiply)),
        "/" => (10, Op::Arithmetic(Arithmetic::Divide)),
        "div" => (10, Op::Arithmetic(Arithmetic::Div)),
        "mod" => (10, Op::Arithmetic(Arithmetic::Mod)),
        _ => return None,
    };
    Some((precedence, Some(op)))
}

struct Parser<'t> {
    lexer: Lexer<'t>,
    token: Token<'t>,
    nesting: usize,
    /// The variables in scope, with their slots.
    variables: Vec<(String, usize)>,
    slots: usize,
}

impl<'t> Parser<'t> {
    fn advance(&mut self) -> Parsed<Token<'t>> {
        Ok(std::mem::replace(&mut self.token, self.lexer.token()?))
    }

    fn eat(&mut self, expected: &str) -> Parsed<bool> {
        let found = matches!(self.token, Token::Plain(text) if text == expected);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn expect(&mut self, expected: &str) -> Parsed<()> {
        if self.eat(expected)? { Ok(()) } else { Err(self.lexer.error(&format!("expected `{expected}`"))) }
    }

    fn name(&mut self) -> Parsed<String> {
        let start = self.lexer.start;
        match self.advance()? {
            Token::Plain(name) if name.starts_with(|c: char| c.is_alphabetic() || c == '_') => Ok(name.to_owned()),
            Token::Delimited(name) => Ok(name),
            _ => Err(self.lexer.error_at(start, "expected a name or a value")),
        }
    }

    fn bounded(&self, expr: Expr) -> Parsed {
        if expr.height > MAX_HEIGHT { Err(self.lexer.error(TOO_DEEP)) } else { Ok(expr) }
    }

    /// Parses operators that bind more tightly than `floor`.
    fn expression(&mut self, floor: u8) -> Parsed {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(self.lexer.error(TOO_DEEP));
        }
        let mut left = self.operand()?;
        while let Token::Plain(symbol) = self.token {
            let Some((precedence, op)) = operator(symbol).filter(|(precedence, _)| *precedence > floor) else { break };
            self.advance()?;
            let combined = match op {
                None => self.type_test(if symbol == "is" { TypeTest::IsOperator } else { TypeTest::As }, left)?,
                Some(op) if symbol == "contains" => Expr::new(op, vec![self.expression(precedence)?, left]),
                Some(op) => calls::binary(op, left, self.expression(precedence)?),
            };
            left = self.bounded(combined)?;
        }
        self.nesting -= 1;
        Ok(left)
    }

    fn operand(&mut self) -> Parsed {
        if self.eat("-")? {
            return Ok(Expr::new(Op::Negate, vec![self.expression(UNARY)?]));
        } else if self.eat("+")? {
            return self.expression(UNARY);
        }
        let outer_variables = self.variables.len();
        let mut path = self.term()?;
        loop {
            if self.eat(".")? {
                path = self.invocation(Some(path))?;
            } else if self.eat("[")? {
                path = Expr::new(Op::Function(Function::Item), vec![path, self.expression(0)?]);
                self.expect("]")?;
            } else {
                self.variables.truncate(outer_variables);
                return Ok(path);
            }
            path = self.bounded(path)?;
        }
    }

    fn term(&mut self) -> Parsed {
        let op = match &self.token {
            Token::Literal(atom) => return self.literal(atom.clone()),
            Token::Plain("(") => {
                self.advance()?;
                let inner = self.expression(0)?;
                return self.expect(")").map(|()| inner);
            }
            Token::Plain("{") => {
                self.advance()?;
                return self.expect("}").map(|()| Expr::leaf(Op::Strings(Vec::new())));
            }
            Token::Plain("%") => return self.variable().map(Expr::leaf),
            Token::Plain(word @ ("true" | "false")) => Op::Literal(Atom::Boolean(*word == "true")),
            Token::Plain("$this") => Op::This,
            Token::Plain("$index") => Op::Index,
            Token::Plain("$total") => Op::Total,
            _ => return self.invocation(None),
        };
        self.advance()?;
        Ok(Expr::leaf(op))
    }

    fn literal(&mut self, atom: Atom<'static>) -> Parsed {
        self.advance()?;
        let quantity = match (atom.number(), &self.token) {
            (Ok(value), Token::Literal(Atom::Text(unit))) => Quantity::new(value, unit),
            (Ok(value), Token::Plain(word)) if calendar_unit(word).is_some() => Quantity::new(value, word),
            _ => return Ok(Expr::leaf(Op::Literal(atom))),
        };
        self.advance()?;
        Ok(Expr::leaf(Op::Literal(Atom::Quantity(quantity))))
    }

    fn variable(&mut self) -> Parsed<Op> {
        let start = self.lexer.start;
        self.advance()?;
        if let Token::Literal(Atom::Text(name)) = &self.token {
            self.token = Token::Delimited(name.to_string());
        }
        let name = self.name()?;
        self.lookup(&name)
            .ok_or_else(|| self.lexer.error_at(start, format!("the variable %{name} is not known")).unsupported())
    }

    fn lookup(&self, name: &str) -> Option<Op> {
        let url = match (name, name.split_once('-')) {
            ("context", _) => return Some(Op::Context),
            ("resource", _) => return Some(Op::Resource),
            ("rootResource", _) => return Some(Op::RootResource),
            ("ucum", _) => "http://unitsofmeasure.org".to_owned(),
            ("sct", _) => "http://snomed.info/sct".to_owned(),
            ("loinc", _) => "http://loinc.org".to_owned(),
            (_, Some(("vs", id))) => format!("http://hl7.org/fhir/ValueSet/{id}"),
            (_, Some(("ext", id))) => format!("http://hl7.org/fhir/StructureDefinition/{id}"),
            _ => return self.variables.iter().find(|(known, _)| known == name).map(|(_, slot)| Op::Variable(*slot)),
        };
        Some(Op::Literal(url.into()))
    }

    fn invocation(&mut self, input: Option<Expr>) -> Parsed {
        let start = self.lexer.start;
        let name = self.name()?;
        let starts_path = input.is_none();
        let input = input.unwrap_or_else(|| Expr::leaf(Op::This));
        if !self.eat("(")? {
            return Ok(Expr::new(calls::step(name, starts_path), vec![input]));
        }
        let tests = [("is", TypeTest::Is), ("as", TypeTest::As), ("ofType", TypeTest::OfType)];
        if let Some((_, test)) = tests.into_iter().find(|(function, _)| *function == name) {
            let call = self.type_test(test, input)?;
            return self.expect(")").map(|()| call);
        }
        let mut operands = vec![input];
        while !self.eat(")")? {
            if operands.len() > 1 && !self.eat(",")? {
                return Err(self.lexer.error("expected `,` or `)`"));
            }
            let argument = self.expression(0)?;
            let is_descending = name == "sort" && !self.eat("asc")? && self.eat("desc")?;
            operands.push(if is_descending { Expr::new(Op::Negate, vec![argument]) } else { argument });
        }
        let call = if name == "defineVariable" { self.define(operands) } else { calls::call(&name, operands) };
        call.map_err(|cause| self.lexer.error_at(start, cause).unsupported())
    }

    fn define(&mut self, mut operands: Vec<Expr>) -> Result<Expr, String> {
        calls::check_arity("defineVariable", &operands, 1..=2)?;
        let name = operands.remove(1);
        let name = name.literal_text().filter(|name| self.lookup(name).is_none());
        self.variables.push((name.ok_or("defineVariable() needs a new name as a literal")?.to_owned(), self.slots));
        self.slots += 1;
        Ok(Expr::new(Op::Define(self.slots - 1), operands))
    }

    fn type_test(&mut self, test: TypeTest, input: Expr) -> Parsed {
        let start = self.lexer.start;
        let mut name = self.name()?;
        let (may_be_fhir, may_be_system) = (name != "System", name != "FHIR");
        if !(may_be_fhir && may_be_system) {
            self.expect(".")?;
            name = self.name()?;
        }
        if name.starts_with(char::is_lowercase) && Kind::from_name(&name).is_none() {
            return Err(self.lexer.error_at(start, format!("`{name}` is not a type")));
        }
        Ok(Expr::new(Op::Type(test, TypeName { may_be_fhir, may_be_system, name }), vec![input]))
    }
}
