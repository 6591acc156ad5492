//! Expressions: the literals that the languages share, names assigned earlier, and the
//! constructors that the dialects know.

use std::collections::HashMap;
use std::rc::Rc;

use super::node::{Kind, Node};
use super::session;
use super::skip::{Skipped, Until, skip};
use crate::format::options::ReadOptions;
use crate::format::reading::{MATRIX, Style};
use crate::format::scanner::Scanner;
use crate::format::text::{Fault, fault, line_end};

/// Deeper brackets than any format uses; the limit protects the stack.
const MAX_NESTING: usize = 8;
const TOO_DEEP: &str = "the brackets are nested too deeply";
/// Names that GAP's numbers, matrices and records are written with.
const NAMES_IN_DATA: &str =
    "E Factorial False None Sqrt True Z fail false infinity mod null rec true";

/// Reads the rest of what `word` starts, or gives `None` if that is not of this dialect.
pub type Constructor = for<'a> fn(&mut Parser<'a>, &Word<'a>) -> Result<Option<Kind<'a>>, Fault>;

/// The name that an expression starts with.
pub struct Word<'a> {
    /// After its last dot: `array` in `np.array`.
    pub name: &'a str,
    pub offset: usize,
    /// What the part before its last dot, or else all of it, has been assigned.
    pub receiver: Option<Rc<Node<'a>>>,
}

#[derive(Default)]
pub struct Arguments<'a> {
    pub positional: Vec<Rc<Node<'a>>>,
    pub keywords: Vec<(&'a str, Rc<Node<'a>>)>,
}

impl<'a> Arguments<'a> {
    pub fn keyword(&self, name: &str) -> Option<&Rc<Node<'a>>> {
        self.keywords
            .iter()
            .find(|pair| pair.0 == name)
            .map(|pair| &pair.1)
    }

    /// Refuses other keywords than `known`, which might change the meaning.
    pub fn allowing(self, known: &[&str]) -> Result<Self, Fault> {
        match self.keywords.iter().find(|pair| !known.contains(&pair.0)) {
            Some((name, node)) => fault(
                node.span.start,
                format!("the argument '{name:.40}' is not understood"),
            ),
            None => Ok(self),
        }
    }
}

pub(super) struct Assignment<'a> {
    pub name: &'a str,
    pub node: Rc<Node<'a>>,
    /// The earlier assignments that it names.
    pub mentions: Vec<usize>,
    /// Whether it has GAP's and Magma's `:=`, in whose languages a list is no permutation.
    pub formal: bool,
    /// The earlier assignment to the same name.
    pub replaces: Option<usize>,
}

pub struct Parser<'a> {
    pub scanner: Scanner<'a>,
    pub options: &'a ReadOptions,
    pub(super) assignments: Vec<Assignment<'a>>,
    /// The assignments that the statement being read has named.
    pub(super) mentions: Vec<usize>,
    latest: HashMap<&'a str, usize>,
    constructors: &'a [Constructor],
    nesting: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(
        text: &'a [u8],
        options: &'a ReadOptions,
        constructors: &'a [Constructor],
    ) -> Self {
        Self {
            scanner: Scanner::new(text, 0),
            options,
            assignments: Vec::new(),
            mentions: Vec::new(),
            latest: HashMap::new(),
            constructors,
            nesting: 0,
        }
    }

    pub(super) fn assign(&mut self, name: &'a str, node: Rc<Node<'a>>, formal: bool) {
        self.assignments.push(Assignment {
            name,
            node,
            mentions: std::mem::take(&mut self.mentions),
            formal,
            replaces: self.latest.insert(name, self.assignments.len()),
        });
    }

    pub(super) fn assigned(&self, name: &str) -> Option<Rc<Node<'a>>> {
        Some(Rc::clone(&self.assignments[*self.latest.get(name)?].node))
    }

    pub fn expression(&mut self) -> Result<Rc<Node<'a>>, Fault> {
        self.scanner.peek();
        let start = self.scanner.at;
        if self.nesting == MAX_NESTING {
            return fault(start, TOO_DEEP);
        }
        self.nesting += 1;
        let node = self.unnested_expression(start);
        self.nesting -= 1;
        match node? {
            node if node.depth > MAX_NESTING => fault(start, TOO_DEEP),
            node => Ok(node),
        }
    }

    fn unnested_expression(&mut self, start: usize) -> Result<Rc<Node<'a>>, Fault> {
        let scanner = &mut self.scanner;
        let mut ahead = scanner.clone();
        if ahead.take("(")
            && ahead.sees_number()
            && let Ok(point) = ahead.number()
            && ahead.take_words(", )")
        {
            *scanner = ahead;
            return Ok(Node::new(Kind::Singleton(point), start..scanner.taken));
        }
        let kind = match scanner.peek() {
            Some(b'(') if scanner.sees_cycle() => Kind::Points(scanner.cycles(Scanner::peek)?),
            Some(b'(') => self.list(start, ")")?,
            Some(b'[') => self.list(start, "]")?,
            // Magma's list of integers.
            Some(b'\\') if scanner.rest().starts_with(b"\\[") => {
                scanner.advance(1);
                self.list(start, "]")?
            }
            Some(b'{') if self.sees_record() => self.record()?,
            Some(b'{') => self.list(start, "}")?,
            Some(b'"' | b'\'') => self.quoted()?,
            Some(b'0'..=b'9') if !self.sees_counted_word() => self.number()?,
            Some(b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'@') => {
                return self.named(start);
            }
            _ => return self.scanner.unexpected("a permutation"),
        };
        Ok(Node::new(kind, start..self.scanner.taken))
    }

    /// Whether something like `2-element` comes next.
    pub(super) fn sees_counted_word(&self) -> bool {
        let mut ahead = self.scanner.clone();
        !ahead.digits().is_empty() && matches!(ahead.rest(), [b'-', b'a'..=b'z', ..])
    }

    fn number(&mut self) -> Result<Kind<'a>, Fault> {
        let mut ahead = self.scanner.clone();
        let Ok(number) = ahead.image() else {
            self.scanner.digits();
            return Ok(Kind::Number(None));
        };
        self.scanner = ahead;
        // Julia's range.
        if !matches!(self.scanner.rest(), [b':', b'0'..=b'9', ..]) {
            return Ok(Kind::Number(Some(number)));
        }
        self.scanner.advance(1);
        Ok(Kind::Range(number, self.scanner.number()?))
    }

    fn quoted(&mut self) -> Result<Kind<'a>, Fault> {
        let mut inside = self.scanner.clone();
        let string = self.scanner.string()?;
        inside.text = &inside.text[..self.scanner.at - 1];
        inside.advance(1);
        if !string.trim_ascii_start().starts_with(b"(") {
            let number = inside.image().ok().filter(|_| inside.peek().is_none());
            return Ok(number.map_or(Kind::Other, |number| Kind::Number(Some(number))));
        }
        let found = inside.cycles(Scanner::peek)?;
        match inside.peek() {
            None => Ok(Kind::Points(found)),
            Some(_) => inside.unexpected("the end of the string"),
        }
    }

    /// The scanner stands on the opening bracket.
    fn list(&mut self, start: usize, closer: &str) -> Result<Kind<'a>, Fault> {
        self.scanner.advance(1);
        let mut ahead = self.scanner.clone();
        if ahead.sees_number()
            && let Ok(from) = ahead.number()
            && ahead.take("..")
            && !ahead.take(".")
        {
            self.scanner = ahead;
            let to = self.expression()?.degree()? as u32;
            return self.scanner.expect(closer).map(|()| Kind::Range(from, to));
        }
        if self.scanner.sees_number() || self.scanner.peek() == Some(b'-') {
            let images = self.scanner.images(start, closer.as_bytes()[0]);
            if images.is_err() && matches!(self.scanner.rest(), [b'*' | b'-' | b'/', ..]) {
                return fault(start, MATRIX);
            }
            return images.map(Kind::Points);
        }
        let mut items = Vec::new();
        while !self.scanner.take(closer) {
            let item = self.expression()?;
            // Magma names the parent of a sequence before a bar.
            if items.is_empty() && matches!(item.kind, Kind::Symmetric(_)) && self.scanner.take("|")
            {
                continue;
            }
            let is_numpy_row = matches!(&item.kind, Kind::Points(row)
                if row.written.is_images() && row.style <= Style::Blanks);
            let row_follows = is_numpy_row
                && self.scanner.peek() == Some(b'[')
                && self.scanner.at > self.scanner.taken;
            if !row_follows {
                self.end_item(closer)?;
            }
            items.push(item);
        }
        Ok(Kind::List(items))
    }

    fn end_item(&mut self, closer: &str) -> Result<(), Fault> {
        match self.scanner.take(",") || self.scanner.clone().take(closer) {
            true => Ok(()),
            false => self.scanner.unexpected(&format!("',' or '{closer}'")),
        }
    }

    fn sees_record(&self) -> bool {
        let mut ahead = self.scanner.clone();
        ahead.advance(1);
        matches!(ahead.peek(), Some(b'"' | b'\''))
            && ahead.string().is_ok()
            && matches!(ahead.peek(), Some(b':') | None)
    }

    /// An object of JSON, or a dictionary of Python.
    fn record(&mut self) -> Result<Kind<'a>, Fault> {
        let mut fields = Vec::new();
        self.scanner.advance(1);
        while !self.scanner.take("}") {
            if !matches!(self.scanner.peek(), Some(b'"' | b'\'')) {
                return self.scanner.unexpected("the name of a field");
            }
            let key = self.scanner.string()?;
            self.scanner.expect(":")?;
            fields.push((key, self.field()?));
            if !matches!(self.scanner.peek(), Some(b'"')) {
                self.end_item("}")?;
            }
        }
        Ok(Kind::Record(fields))
    }

    /// The value of a field or keyword. It may be anything, as long as nobody asks for it.
    pub fn field(&mut self) -> Result<Rc<Node<'a>>, Fault> {
        self.scanner.peek();
        let before = self.scanner.clone();
        let fault = match self.expression() {
            Ok(node)
                if self
                    .scanner
                    .peek()
                    .is_none_or(|next| b",)]}>\"".contains(&next)) =>
            {
                return Ok(node);
            }
            Ok(_) => self.scanner.fault("','"),
            Err(fault) => fault,
        };
        self.scanner = before;
        self.unread(fault, Until::ItemEnd)
    }

    /// Steps over the expression that the scanner stands on, which `fault` was found in.
    pub(super) fn unread(&mut self, fault: Fault, until: Until) -> Result<Rc<Node<'a>>, Fault> {
        let start = self.scanner.at;
        let Some(skipped) = skip(&mut self.scanner, until) else {
            return Err(fault);
        };
        let kind = Kind::Unread(fault, self.may_hold_permutation(&skipped));
        Ok(Node::new(kind, start..self.scanner.taken.max(start)))
    }

    fn may_hold_permutation(&self, skipped: &Skipped) -> bool {
        let is_data = |name: &&str| match self.assigned(name) {
            Some(node) => !node.has_permutation,
            None => NAMES_IN_DATA.split(' ').any(|known| known == *name),
        };
        let measures = skipped
            .names
            .first()
            .is_some_and(|name| session::measures(name));
        skipped.has_cycle
            || skipped.is_malformed
            || !(measures || skipped.names.iter().all(is_data))
    }

    /// The arguments after an opening bracket, and `closer`.
    pub fn arguments(&mut self, closer: &str) -> Result<Arguments<'a>, Fault> {
        let mut arguments = Arguments::default();
        while !self.scanner.take(closer) {
            let mut ahead = self.scanner.clone();
            let name = ahead.name();
            if !name.is_empty() && (ahead.take(":=") || ahead.take("=")) {
                self.scanner = ahead;
                arguments.keywords.push((name, self.field()?));
            } else {
                // Python spreads a list so.
                self.scanner.take("*");
                arguments.positional.push(self.expression()?);
            }
            self.end_item(closer)?;
        }
        Ok(arguments)
    }

    /// A number or an assigned name, whatever follows it.
    pub fn operand(&mut self) -> Result<Rc<Node<'a>>, Fault> {
        let mut ahead = self.scanner.clone();
        let Some(&index) = self.latest.get(ahead.name()) else {
            return self.expression();
        };
        self.scanner = ahead;
        self.mentions.push(index);
        Ok(Rc::clone(&self.assignments[index].node))
    }

    /// The one argument after an opening bracket, and `closer`.
    pub fn argument(&mut self, closer: &str) -> Result<Rc<Node<'a>>, Fault> {
        let argument = self.expression()?;
        self.scanner.expect(closer).map(|()| argument)
    }

    fn named(&mut self, offset: usize) -> Result<Rc<Node<'a>>, Fault> {
        let whole = self.scanner.name();
        let (owner, name) = whole.rsplit_once('.').unwrap_or((whole, whole));
        let receiver = self.assigned(owner);
        let is_applied = matches!(self.scanner.peek_in_line(), Some(b'(' | b'[' | b'!' | b'<'));
        self.mentions.extend(self.latest.get(owner));
        if let Some(node) = self.assigned(whole).filter(|_| !is_applied) {
            return Ok(node);
        }
        let (word, after) = (
            Word {
                name,
                offset,
                receiver,
            },
            self.scanner.clone(),
        );
        for constructor in self.constructors {
            if let Some(kind) = constructor(self, &word)? {
                return Ok(Node::new(kind, offset..self.scanner.taken));
            }
            self.scanner = after.clone();
        }
        let kind = match whole {
            "null" | "None" | "nothing" => Kind::Nothing,
            "true" | "false" | "fail" | "True" | "False" => Kind::Other,
            _ if is_applied || word.receiver.is_some() => {
                return fault(
                    offset,
                    format!("{whole:.40} is not evaluated: write out the generators"),
                );
            }
            _ => {
                let hint = self.title_hint(offset);
                let cause =
                    format!("expected a permutation, found the unknown name '{whole:.40}'{hint}");
                return fault(offset, cause);
            }
        };
        Ok(Node::new(kind, offset..self.scanner.taken))
    }

    /// Advises a comment sign only where that hides no generator and no header of unknown meaning.
    fn title_hint(&self, offset: usize) -> &'static str {
        let text = self.scanner.text;
        if !self.scanner.opens_line(offset) || self.nesting > 1 {
            return "";
        }
        let end = line_end(text, offset);
        let words = text[offset..end].split(|byte| !byte.is_ascii_alphanumeric());
        let numbers = words.filter(|word| word.first().is_some_and(u8::is_ascii_digit));
        let has_bracket = text[offset..end].iter().any(|byte| b"([{".contains(byte));
        match (
            has_bracket || numbers.count() > 1,
            Scanner::new(text, end).sees_number(),
        ) {
            (true, _) => "",
            (false, false) => " (a title or remark needs a # before it)",
            (false, true) => {
                " (if it is a header, this format is unknown: a row of numbers is read as the \
                 images of one permutation, and a title needs a # before it)"
            }
        }
    }
}
