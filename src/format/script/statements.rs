//! A whole text of statements, bare cycles or rows of images.

use std::rc::Rc;

use super::choice::{Candidates, choose};
use super::node::{Kind, Node, Shape, Value};
use super::parser::{Constructor, Parser};
use super::session;
use super::skip::{Until, skip};
use crate::format::lines::{Layout, Line};
use crate::format::options::{Notation, ReadOptions};
use crate::format::order::Claim;
use crate::format::prompt::Prompt;
use crate::format::reading::Reading;
use crate::format::rows::Rows;
use crate::format::scanner::Scanner;
use crate::format::text::{Fault, fault};

/// Each starts a statement that ends with a semicolon and cannot change a generator.
const KEYWORDS: [&str; 6] = ["local", "print", "printf", "quit", "QUIT", "time"];
const IMPORTS: [&str; 3] = ["from", "import", "using"];

struct Script<'a> {
    parser: Parser<'a>,
    candidates: Candidates<'a>,
    rows: Rows,
    lines: Vec<Line>,
    /// Whether commas or semicolons end bare cycles.
    punctuated: bool,
    /// Whether an assignment has done without its semicolon, so that the last may too.
    informal: bool,
    /// Whether any permutation has been written out. Until then, answers are all there is to read.
    defined: bool,
}

/// What a statement was, as far as its answer is concerned.
enum Statement<'a> {
    Assignment,
    AsksOrder(Rc<Node<'a>>),
    Other,
    /// It stands only if its answer is a group.
    Unevaluated(Fault),
}

pub fn read(
    text: &[u8],
    options: &ReadOptions,
    constructors: &[Constructor],
) -> Result<Reading, Fault> {
    let mut script = Script {
        parser: Parser::new(text, options, constructors),
        candidates: Candidates::default(),
        rows: Rows::default(),
        lines: Vec::new(),
        punctuated: false,
        informal: false,
        defined: false,
    };
    script.rows.as_cycles = matches!(options.notation, Some(Notation::Cycles | Notation::Compact));
    script.parse()?;
    let layout = Layout {
        text,
        stated: options.line_breaks,
        indents: false,
        punctuated: script.punctuated,
    };
    let mut candidates = script.candidates;
    candidates.bare.extend(
        layout
            .generators(script.lines)?
            .into_iter()
            .map(Value::single),
    );
    choose(candidates, &script.parser.assignments, text, options)
}

impl<'a> Script<'a> {
    fn parse(&mut self) -> Result<(), Fault> {
        let mut follows = false;
        while let Some(symbol) = self.parser.scanner.peek() {
            let is_row = self.parser.scanner.sees_number() && !self.parser.sees_counted_word();
            let scanner = &mut self.parser.scanner;
            let is_cycle = scanner.sees_cycle();
            match symbol {
                _ if is_cycle => {
                    let found = scanner.cycles(Scanner::peek_in_line)?;
                    self.lines.push(Line { found, follows });
                    self.defined = true;
                }
                b',' | b';' => {
                    self.punctuated |= follows;
                    scanner.advance(1);
                }
                _ if is_row && session::answers_a_count(scanner.text, scanner.at) => {
                    _ = scanner.line()
                }
                _ if is_row => {
                    self.candidates
                        .bare
                        .push(Value::single(self.rows.next(scanner)?));
                    self.defined = true;
                }
                _ if self.rows.take_declaration(scanner) => {}
                _ => self.statement()?,
            }
            follows = is_cycle;
        }
        Ok(())
    }

    fn statement(&mut self) -> Result<(), Fault> {
        let (text, start) = (self.parser.scanner.text, self.parser.scanner.at);
        let mut ahead = self.parser.scanner.clone();
        let name = ahead.name();
        let after_name = ahead.clone();
        // Magma names the generators too: G<x,y> := ...
        if ahead.take("<") {
            while !ahead.name().is_empty() && ahead.take(",") {}
            ahead.take(">");
        }
        let formal = ahead.take(":=");
        let statement = if !name.is_empty() && (formal || ahead.take("=")) {
            self.parser.scanner = ahead;
            self.assignment(name, formal)?
        } else if name == "return" {
            self.parser.scanner = after_name;
            let node = self.complete_expression()?;
            self.keep(&node, true)?;
            Statement::Other
        } else if let Some(query) = self.query(name, after_name) {
            query
        } else {
            self.bare_expression()?
        };
        self.parser.mentions.clear();

        let typed = start..self.parser.scanner.taken;
        let assigns = matches!(statement, Statement::Assignment);
        let answer = session::answer(text, typed.clone(), assigns);
        // A quotation has no answers.
        let is_quoted =
            || name.is_empty() && session::prompt_at(text, start) == Some(Prompt::Angle);
        let Some(answer) = answer.filter(|_| !is_quoted()) else {
            return statement.without_answer();
        };
        self.parser.scanner.jump(answer.start);
        if !self.defined
            && self.adopt_answer(answer.end, session::shows_generators(&text[typed]))?
        {
            return Ok(());
        }
        if let Statement::AsksOrder(subject) = &statement {
            let mut printed = Scanner::new(&text[..answer.end], answer.start);
            printed.peek();
            self.advise(subject, Claim::new(printed.rest(), printed.at));
        }
        self.parser.scanner.jump(answer.end);
        statement.without_answer()
    }

    fn assignment(&mut self, name: &'a str, formal: bool) -> Result<Statement<'a>, Fault> {
        self.parser.scanner.peek();
        let before = self.parser.scanner.clone();
        let node = self.complete_expression().or_else(|fault| {
            self.parser.scanner = before;
            let until = if formal {
                Until::Semicolon
            } else {
                Until::LineEnd
            };
            self.parser.unread(fault, until)
        })?;
        self.defined |= matches!(
            node.kind,
            Kind::Points(_) | Kind::List(_) | Kind::Record(_) | Kind::Group(_)
        );
        self.parser.assign(name, node, formal);
        Ok(Statement::Assignment)
    }

    /// An expression, and the end of its statement.
    fn complete_expression(&mut self) -> Result<Rc<Node<'a>>, Fault> {
        let starts_with_cycle = self.parser.scanner.sees_cycle();
        let node = self.parser.expression()?;
        let scanner = &mut self.parser.scanner;
        if scanner.take(";") {
            return Ok(node);
        }
        let is_complete = match (scanner.peek(), scanner.peek_in_line()) {
            // Nothing but the semicolon shows that cycles are complete.
            (None, _) => !starts_with_cycle || self.informal,
            (_, Some(next)) => node.has_permutation && next.is_ascii_alphabetic(),
            (Some(next), None) => !b"*^+-.,".contains(&next),
        };
        if !is_complete {
            return scanner.unexpected("';'");
        }
        self.informal = true;
        Ok(node)
    }

    fn bare_expression(&mut self) -> Result<Statement<'a>, Fault> {
        let before = self.parser.scanner.clone();
        let read = self.parser.expression().and_then(|node| {
            let scanner = &mut self.parser.scanner;
            if scanner.peek_in_line() == Some(b'.') {
                let mut ahead = scanner.clone();
                if !(session::is_query(ahead.name()) && ahead.take_words("( )")) {
                    return fault(
                        scanner.at,
                        "this method is not evaluated: write out the generators",
                    );
                }
                *scanner = ahead;
            }
            scanner.take_in_line(";");
            // A name alone only shows what it has been assigned.
            match node.span.start < before.at {
                true => Ok(()),
                false => self.keep(&node, false),
            }
        });
        let Err(fault) = read else {
            return Ok(Statement::Other);
        };
        self.parser.scanner = before;
        match skip(&mut self.parser.scanner, Until::LineEnd) {
            Some(_) => Ok(Statement::Unevaluated(fault)),
            None => Err(fault),
        }
    }

    fn keep(&mut self, node: &Rc<Node<'a>>, formal: bool) -> Result<(), Fault> {
        let value = self
            .candidates
            .value(node, formal, self.parser.scanner.text)?;
        self.candidates.bare.push(value);
        self.candidates.used.append(&mut self.parser.mentions);
        self.defined = true;
        Ok(())
    }

    /// Steps over a statement that cannot change a generator, if `name` starts one.
    fn query(&mut self, name: &'a str, mut after_name: Scanner<'a>) -> Option<Statement<'a>> {
        let owner = name.rsplit_once('.').map(|(owner, _)| owner);
        let opens = after_name.take_in_line("(") || after_name.take_in_line("[");
        let is_call = session::is_query(name) && (opens || owner.is_some());
        let is_import = IMPORTS.contains(&name);
        if !(is_call || is_import || KEYWORDS.contains(&name))
            || self.parser.assigned(name).is_some()
        {
            return None;
        }
        // Outside brackets it may not leave its line, lest a title swallow the generators.
        let mut after = self.parser.scanner.clone();
        let skipped = skip(&mut after, Until::LineEnd)?;
        let before = std::mem::replace(&mut self.parser.scanner, after_name);
        let subject = match owner {
            Some(owner) => self.parser.assigned(owner),
            None if is_call => self.parser.expression().ok(),
            None => None,
        };
        let group = subject.filter(|node| matches!(node.kind, Kind::Group(_)));
        // With no semicolon it may be a label, and numbers after it a generator.
        let is_plain =
            !skipped.has_number || group.is_some() || (owner.is_some() && !skipped.has_cycle);
        if !(skipped.has_semicolon || ((is_call || is_import) && is_plain)) {
            self.parser.scanner = before;
            self.parser.mentions.clear();
            return None;
        }
        if let Some(group) = &group {
            if name == "SetSize" && self.parser.scanner.take(",") {
                let order = self
                    .parser
                    .field()
                    .ok()
                    .and_then(|node| node.order(before.text));
                self.advise(group, order);
            }
            if group.span.start > before.at {
                self.candidates.asked_about.push(Rc::clone(group));
            }
        }
        self.parser.scanner = after;
        Some(
            group
                .filter(|_| session::asks_order(name))
                .map_or(Statement::Other, Statement::AsksOrder),
        )
    }

    /// Records an order that another statement than its definition gives to `group`.
    fn advise(&mut self, group: &Rc<Node<'a>>, claim: Option<Claim>) {
        let advice = claim.map(|mut claim| {
            claim.binding = false;
            (Rc::clone(group), claim)
        });
        self.candidates.orders.extend(advice);
    }

    /// Takes the answer that ends at `end` for the group, if it is one, or its generators.
    fn adopt_answer(&mut self, end: usize, shows_generators: bool) -> Result<bool, Fault> {
        let scanner = &mut self.parser.scanner;
        let (text, first) = (scanner.text, scanner.peek());
        if scanner.at >= end {
            return Ok(false);
        }
        let is_list =
            first.is_some_and(|symbol| b"([{".contains(&symbol)) || self.parser.sees_counted_word();
        // Bare cycles may fill several lines, which only the layout can part.
        if shows_generators && self.parser.scanner.sees_cycle() {
            self.candidates
                .used
                .extend(0..self.parser.assignments.len());
            return Ok(true);
        }
        let mut value = match self.parser.expression().and_then(|node| node.value(text)) {
            Ok(value) if value.shape == Shape::Group => value,
            Ok(value) if value.shape == Shape::List && shows_generators => value,
            Err(fault) if is_list && shows_generators => return Err(fault),
            _ => return Ok(false),
        };
        value.shape = Shape::Group;
        self.candidates.bare.push(value);
        self.candidates
            .used
            .extend(0..self.parser.assignments.len());
        Ok(true)
    }
}

impl Statement<'_> {
    fn without_answer(self) -> Result<(), Fault> {
        match self {
            Self::Unevaluated(fault) => Err(fault),
            _ => Ok(()),
        }
    }
}
