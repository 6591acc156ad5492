//! Permutations, lists and groups, as GAP, Magma and JSON spell them. Nothing is evaluated.

use super::meataxe::MATRIX;
use super::read::{Found, Origin};
use super::scanner::Scanner;
use super::text::{Fault, fault};
use super::written::Written;

/// Deeper brackets than any format uses; the limit protects the stack.
const MAX_NESTING: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Permutation,
    List,
    Group,
}

#[derive(Clone)]
pub(super) struct Value {
    pub shape: Shape,
    pub found: Vec<Found>,
    pub offset: usize,
}

impl Value {
    pub fn numbered_from_one(mut self) -> Self {
        let all = self.found.iter_mut();
        all.for_each(|found| found.origin = Some(Origin::One));
        self
    }
}

pub(super) struct Assignment<'a> {
    pub name: &'a str,
    pub value: Value,
    /// Whether a later expression has taken it in.
    pub used: bool,
}

pub(super) struct Parser<'a> {
    pub scanner: Scanner<'a>,
    pub assignments: Vec<Assignment<'a>>,
    pub degree: Option<usize>,
    nesting: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self {
            scanner: Scanner::new(text, 0),
            assignments: Vec::new(),
            degree: None,
            nesting: 0,
        }
    }

    pub fn expression(&mut self) -> Result<Value, Fault> {
        let symbol = self.scanner.peek();
        let offset = self.scanner.at;
        if self.nesting == MAX_NESTING {
            return fault(offset, "the brackets are nested too deeply");
        }
        self.nesting += 1;
        let value = match symbol {
            Some(b'(') => self.cycles(Scanner::peek).map(single),
            Some(b'[' | b'\\') => self.list(),
            Some(b'{') => self.json_object(),
            Some(quote @ (b'"' | b'\'')) => self.quoted(quote),
            Some(b'A'..=b'Z' | b'a'..=b'z' | b'_') => self.named(),
            _ => self.scanner.unexpected("a permutation"),
        }?;
        self.nesting -= 1;
        Ok(Value { offset, ..value })
    }

    /// Cycles, for as long as `next` shows another.
    pub fn cycles(&mut self, next: fn(&mut Scanner<'a>) -> Option<u8>) -> Result<Found, Fault> {
        let (start, mut written) = (self.scanner.at, Written::identity());
        loop {
            self.scanner.advance(1);
            self.points_until(b')', &mut written.points)?;
            written.end_cycle();
            let end = self.scanner.at;
            if next(&mut self.scanner) != Some(b'(') {
                return Ok(Found::new(written, start..end));
            }
        }
    }

    /// Points parted all by commas or all by blanks: a mixture means that one was broken in two.
    fn points_until(&mut self, closer: u8, points: &mut Vec<u32>) -> Result<(), Fault> {
        let (scanner, mut commas) = (&mut self.scanner, None);
        while scanner.peek() != Some(closer) {
            points.push(match closer {
                b']' => scanner.image()?,
                _ => scanner.number()?,
            });
            match scanner.peek() {
                Some(b',') if *commas.get_or_insert(true) => {
                    scanner.advance(1);
                    if closer == b')' && scanner.peek() == Some(closer) {
                        return scanner.unexpected("a point");
                    }
                }
                Some(b'0'..=b'9') if !*commas.get_or_insert(false) => {}
                symbol if symbol == Some(closer) => {}
                _ if commas == Some(false) => {
                    return scanner.unexpected(&format!("a point or '{}'", closer as char));
                }
                _ => return scanner.unexpected(&format!("',' or '{}'", closer as char)),
            }
        }
        scanner.advance(1);
        Ok(())
    }

    fn list(&mut self) -> Result<Value, Fault> {
        let start = self.scanner.at;
        self.scanner.take("\\");
        self.scanner.expect("[")?;
        let mut ahead = self.scanner.clone();
        if ahead.take("1") && ahead.take("..") && ahead.number().is_ok() && ahead.take("]") {
            self.scanner = ahead;
            return Ok(single(Found::new(Written::identity(), start..start)));
        }
        if self.scanner.sees_number() || self.scanner.peek() == Some(b'-') {
            let mut written = Written::default();
            let read = self.points_until(b']', &mut written.points);
            if read.is_err() && matches!(self.scanner.rest(), [b'*' | b'-' | b'/', ..]) {
                return fault(start, MATRIX);
            }
            return read.map(|()| single(Found::new(written, start..self.scanner.at)));
        }
        let mut found = Vec::new();
        for item in self.items_until("]")? {
            match item.found.first() {
                None => found.push(Found::new(Written::identity(), start..start)),
                Some(_) if item.shape == Shape::Permutation => found.extend(item.found),
                Some(first) if first.is_plain_images() => return fault(item.offset, MATRIX),
                Some(_) => return fault(item.offset, "expected a permutation, found a list"),
            }
        }
        Ok(Value {
            shape: Shape::List,
            found,
            offset: start,
        })
    }

    fn items_until(&mut self, closer: &str) -> Result<Vec<Value>, Fault> {
        let mut items = Vec::new();
        while !self.scanner.take(closer) {
            items.push(self.expression()?);
            if !self.scanner.take(",") && !self.scanner.clone().take(closer) {
                return self.scanner.unexpected(&format!("',' or '{closer}'"));
            }
        }
        Ok(items)
    }

    fn quoted(&mut self, quote: u8) -> Result<Value, Fault> {
        self.scanner.advance(1);
        if self.scanner.peek() != Some(b'(') {
            return self.scanner.unexpected("cycles");
        }
        let found = self.cycles(Scanner::peek)?;
        self.scanner.expect(&char::from(quote).to_string())?;
        Ok(single(found))
    }

    /// The parameters of `group.create`.
    fn json_object(&mut self) -> Result<Value, Fault> {
        let (offset, mut generators) = (self.scanner.at, None);
        self.scanner.advance(1);
        while generators.is_none() || !self.scanner.take("}") {
            if self.scanner.take("\"degree\"") {
                self.scanner.expect(":")?;
                self.degree = Some(self.scanner.number()? as usize);
            } else if generators.is_none() && self.scanner.take("\"generators\"") {
                self.scanner.expect(":")?;
                generators = Some(self.expression()?);
            } else {
                return self.scanner.unexpected("\"generators\" or \"degree\"");
            }
            self.scanner.take(",");
        }
        group(Vec::from_iter(generators), offset)
    }

    fn named(&mut self) -> Result<Value, Fault> {
        let offset = self.scanner.at;
        let name = self.scanner.name();
        let value = match name {
            "Group" | "GroupWithGenerators" | "GroupByGenerators" if self.scanner.take("(") => {
                let items = self.items_until(")")?;
                let mut all = items.iter().flat_map(|item| &item.found);
                if let Some(row) = all.find(|found| found.is_plain_images()) {
                    let cause = format!("{MATRIX}; in GAP, a list of images needs PermList(...)");
                    return fault(row.span.start, cause);
                }
                group(items, offset)?
            }
            "PermList" if self.scanner.take("(") => {
                let mut images = self.expression()?;
                self.scanner.expect(")")?;
                if images.found.is_empty() {
                    images = single(Found::new(Written::identity(), offset..offset));
                }
                images
            }
            "List" if self.scanner.take("(") => {
                let lists = self.expression()?;
                for symbols in [",", "PermList", ")"] {
                    self.scanner.expect(symbols)?;
                }
                lists
            }
            "PermutationGroup" if self.scanner.take("<") => self.magma_group(offset)?,
            "sub" if self.scanner.take("<") && self.scanner.take("Sym") => {
                self.magma_group(offset)?
            }
            "Z" | "Matrix" | "MatrixGroup" | "ImmutableMatrix" | "GL" | "GF" => {
                return fault(offset, MATRIX);
            }
            _ => return self.recall(name, offset),
        };
        Ok(value.numbered_from_one())
    }

    fn magma_group(&mut self, offset: usize) -> Result<Value, Fault> {
        let bracketed = self.scanner.take("(");
        let degree = self.scanner.number()? as usize;
        if bracketed {
            self.scanner.expect(")")?;
        }
        self.scanner.expect("|")?;
        self.degree = Some(degree);
        let items = self.items_until(">")?;
        group(items, offset)
    }

    fn recall(&mut self, name: &str, offset: usize) -> Result<Value, Fault> {
        if let Some(assignment) = self.assignments.iter_mut().rfind(|a| a.name == name) {
            assignment.used = true;
            return Ok(assignment.value.clone());
        }
        let cause = match self.scanner.peek_in_line() {
            Some(b'(' | b'<') => format!("{name:.40} is not evaluated: write out the generators"),
            _ => format!(
                "expected a permutation, found the unknown name '{name:.40}' \
                 (a title or remark needs a # before it)"
            ),
        };
        fault(offset, cause)
    }
}

pub(super) fn single(found: Found) -> Value {
    Value {
        shape: Shape::Permutation,
        offset: found.span.start,
        found: vec![found],
    }
}

fn group(items: Vec<Value>, offset: usize) -> Result<Value, Fault> {
    if let Some(inner) = items.iter().find(|item| item.shape == Shape::Group) {
        return fault(inner.offset, "expected a permutation, found a group");
    }
    Ok(Value {
        shape: Shape::Group,
        found: items.into_iter().flat_map(|item| item.found).collect(),
        offset,
    })
}
