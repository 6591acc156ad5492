//! A header of the degree and the number of generators, as polyhedral_common and many small
//! programs write it. Images follow in any layout, from 0 or from 1, or else a line of cycles each.

use crate::format::options::{Notation, ReadOptions};
use crate::format::reading::{Found, Reading};
use crate::format::rows::Rows;
use crate::format::scanner::Scanner;
use crate::format::text::{Fault, fault};
use crate::format::written::Written;

pub(super) fn read(text: &[u8], options: &ReadOptions) -> Result<Option<Reading>, Fault> {
    let (mut scanner, mut rows) = (Scanner::new(text, 0), Rows::default());
    rows.counted = true;
    scanner.peek();
    rows.take_declaration(&mut scanner);
    if !scanner.sees_number()
        || matches!(options.notation, Some(Notation::Cycles | Notation::Compact))
    {
        return Ok(None);
    }
    let Ok(header) = rows.next(&mut scanner) else {
        return Ok(None);
    };
    let [degree, count] = header.written.points[..] else {
        return Ok(None);
    };
    let (offset, mut lines) = (header.span.start, Vec::new());
    // Two numbers may also be the images of two points, which they stay if the rest fits that.
    let is_images = header.written.by_itself().is_some();
    if is_images && (degree, count) != (2, 1) {
        return Ok(None);
    }
    while let Some(symbol) = scanner.peek() {
        match symbol {
            b',' | b';' => scanner.advance(1),
            b'(' if !is_images => lines.push(scanner.cycles(Scanner::peek_in_line)?),
            _ if scanner.sees_number() => lines.push(rows.next(&mut scanner)?),
            _ if is_images => return Ok(None),
            _ => return scanner.unexpected("a generator, after the header of degree and count"),
        }
    }
    if is_images {
        match &lines[..] {
            [only] if only.written.points.contains(&0) => {}
            [only] if only.written.points == [1, 2] && options.notation.is_none() => {
                let doubt = "this line is read as images, but may be a header of degree and count: \
                    say --notation images, or delete the header";
                let mut reading = Reading::of(vec![header, only.clone()]).settled(None);
                reading.notes.push(Fault::new(offset, doubt));
                return Ok(Some(reading));
            }
            _ => return Ok(None),
        }
    }
    generators(lines, degree as usize, count as usize, offset).map(Some)
}

fn generators(
    lines: Vec<Found>,
    degree: usize,
    count: usize,
    offset: usize,
) -> Result<Reading, Fault> {
    let is_images = |line: &Found| line.written.is_images();
    let all_hold = |length| {
        lines
            .iter()
            .all(|l| !is_images(l) || l.written.points.len() == length)
    };
    let numbers: usize = lines.iter().map(|line| line.written.points.len()).sum();
    let (found, degree, count) = if all_hold(degree) {
        (lines, degree, count)
    } else if all_hold(count)
        && lines.len() == degree
        && lines.iter().all(|l| l.written.by_itself().is_some())
    {
        // The count comes first.
        (lines, count, degree)
    } else if lines.iter().all(is_images) && degree.checked_mul(count) == Some(numbers) {
        (in_runs_of(degree, &lines), degree, count)
    } else {
        let cause = format!(
            "as a header, this line announces {count} generators of {degree} images each, but \
             {numbers} numbers follow on {} lines; if it is no header, and each line is a cycle, say \
             --notation cycles",
            lines.len()
        );
        return fault(offset, cause);
    };
    let mut reading = Reading::of(found).on_points(Some(degree));
    // Round brackets may still be tuples of images.
    reading
        .found
        .iter_mut()
        .for_each(|found| found.open = !found.written.is_images());
    reading.counted(count, "the header of degree and count", offset)
}

fn in_runs_of(degree: usize, lines: &[Found]) -> Vec<Found> {
    let mut runs: Vec<Found> = Vec::new();
    for line in lines {
        for &point in &line.written.points {
            match runs
                .last_mut()
                .filter(|run| run.written.points.len() < degree)
            {
                Some(run) => {
                    run.written.points.push(point);
                    run.span.end = line.span.end;
                }
                None => {
                    let written = Written {
                        points: vec![point],
                        cycle_ends: None,
                    };
                    runs.push(Found::new(written, line.span.clone()));
                }
            }
        }
    }
    runs
}
