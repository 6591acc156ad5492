//! Bare cycles on several lines: which line starts a generator, and which continues one?
//!
//! Plain files hold one generator a line, but GAP breaks a long permutation between two cycles with
//! no mark at all. Where the layout fits both, the reader asks.

use std::collections::HashSet;

use super::options::LineBreaks;
use super::reading::Found;
use super::text::{Fault, fault, line_start};

/// The screen that GAP and dreadnaut assume, and the widest on which wrapping is looked for.
const USUAL_SCREEN: usize = 80;
const WIDEST_SCREEN: usize = 256;
/// How far short of the screen's edge a printer may break a line.
const RIGHT_MARGIN: usize = 10;

/// The cycles that start on one line.
pub(super) struct Line {
    pub found: Found,
    /// Whether only a line break parts it from the cycles before.
    pub follows: bool,
}

pub(super) struct Layout<'a> {
    pub text: &'a [u8],
    pub stated: Option<LineBreaks>,
    /// Whether the printer is known to indent the lines that continue a permutation.
    pub indents: bool,
    /// Whether commas or semicolons end permutations.
    pub punctuated: bool,
}

/// The generator being gathered.
struct Run {
    found: Found,
    indent: usize,
    /// Its first `hashed` points. Filled on demand, since most line breaks need no such look.
    points: HashSet<u32>,
    hashed: usize,
}

impl Run {
    fn is_disjoint(&mut self, next: &Found) -> bool {
        let own = &self.found.written.points;
        self.points.extend(&own[self.hashed..]);
        self.hashed = own.len();
        !next.written.points.iter().any(|p| self.points.contains(p))
    }

    /// Whether `next` goes on as a printer would, each cycle from its least point, in order.
    fn ascends_to(&self, next: &Found) -> bool {
        let own = &self.found.written;
        let ends = own.cycle_ends.as_deref().unwrap_or_default();
        let last = &own.points[ends.iter().nth_back(1).copied().unwrap_or(0)..];
        let first = next.written.points.first();
        !last.is_empty() && last.first() < first && first == next.written.points.iter().min()
    }

    fn append(&mut self, next: Found) {
        for cycle in next.written.cycles() {
            self.found.written.push_cycle(cycle);
        }
        self.found.style = self.found.style.max(next.style);
        self.found.span.end = next.span.end;
    }
}

impl Layout<'_> {
    pub fn generators(&self, lines: Vec<Line>) -> Result<Vec<Found>, Fault> {
        let widths = lines
            .iter()
            .flat_map(|line| self.source(&line.found).split(|&b| b == b'\n'));
        let screen = widths.map(<[u8]>::len).max().unwrap_or(0).max(USUAL_SCREEN);
        let (mut generators, mut run) = (Vec::new(), None::<Run>);
        for Line { found, follows } in lines {
            if let Some(run) = run.as_mut().filter(|_| follows)
                && self.continues(run, &found, screen)?
            {
                run.append(found);
                continue;
            }
            let finished = run.replace(Run {
                indent: self.indent(&found),
                found,
                points: HashSet::new(),
                hashed: 0,
            });
            generators.extend(finished.map(|run| run.found));
        }
        generators.extend(run.map(|run| run.found));
        Ok(generators)
    }

    fn continues(&self, run: &mut Run, next: &Found, screen: usize) -> Result<bool, Fault> {
        match self.stated {
            Some(LineBreaks::Separate) => return Ok(false),
            Some(LineBreaks::Wrap) => {
                return Ok((self.punctuated || run.ascends_to(next)) && run.is_disjoint(next));
            }
            None => {}
        }
        let indent = self.indent(next).saturating_sub(run.indent);
        if self.indents {
            return Ok(indent > 0);
        }
        let wrapped = self.is_full(run, next, screen) && run.ascends_to(next);
        let hinted = indent > 1 || self.punctuated;
        let empty = next.written.points.is_empty() || run.found.written.points.is_empty();
        if !(wrapped || hinted) || empty || !run.is_disjoint(next) {
            return Ok(false);
        }
        let like_dreadnaut = indent > 1 && !self.source(next).contains(&b',');
        if like_dreadnaut || (wrapped && hinted) {
            return Ok(true);
        }
        fault(
            next.span.start,
            "this line may continue the permutation above or start a new one: \
             say which with --line-breaks wrap or --line-breaks separate",
        )
    }

    /// Whether the first cycle of `next` would not have fitted on the line above.
    fn is_full(&self, run: &Run, next: &Found, screen: usize) -> bool {
        // Long lines are common in plain files, so a wide screen takes more evidence.
        const CYCLES_ON_A_WIDE_LINE: usize = 6;
        if screen > WIDEST_SCREEN {
            return false;
        }
        let end = run.found.span.end;
        let above = &self.text[line_start(self.text, end)..end];
        let cycles = above.iter().filter(|&&byte| byte == b'(').count();
        let cycle = self.source(next).iter().take_while(|&&byte| byte != b')');
        above.len() + cycle.count() + RIGHT_MARGIN > screen
            && (screen == USUAL_SCREEN || cycles >= CYCLES_ON_A_WIDE_LINE)
    }

    fn source(&self, found: &Found) -> &[u8] {
        &self.text[found.span.clone()]
    }

    /// The columns of white space that open its line, after any prompt.
    pub fn indent(&self, found: &Found) -> usize {
        const FURTHEST: usize = 200;
        let before = &self.text[found.span.start.saturating_sub(FURTHEST)..found.span.start];
        let line = &before[line_start(before, before.len())..];
        let columns = |byte: &u8| match byte {
            b' ' => Some(1),
            b'\t' => Some(4),
            _ => None,
        };
        let line = line.strip_prefix(b"> ").unwrap_or(line);
        line.iter().map_while(columns).sum()
    }
}
