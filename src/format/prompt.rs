//! The prompts that open the lines of a pasted session.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Prompt {
    Gap,
    /// Magma's prompt, GAP's for a continued statement, and the mark of a quotation.
    Angle,
    /// Python, IPython and Sage, which do not answer an assignment.
    Python,
    /// Julia and Mathematica, which answer whatever has no semicolon.
    Echoing,
    /// Stands before an answer, and starts no statement.
    Output,
}

/// The prompt that `line` starts with, and its length.
pub(super) fn prompt(line: &[u8]) -> Option<(Prompt, usize)> {
    const PLAIN: [(&str, Prompt); 7] = [
        ("gap>", Prompt::Gap),
        (">>>", Prompt::Python),
        (">", Prompt::Angle),
        ("sage:", Prompt::Python),
        ("julia>", Prompt::Echoing),
        ("....:", Prompt::Python),
        ("...:", Prompt::Python),
    ];
    const NUMBERED: [(&str, &str, Prompt); 4] = [
        ("In[", "]:=", Prompt::Echoing),
        ("In [", "]:", Prompt::Python),
        ("Out[", "]=", Prompt::Output),
        ("Out[", "]:", Prompt::Output),
    ];
    let plain = |&(start, kind): &(&str, Prompt)| {
        (line.starts_with(start.as_bytes())).then_some((kind, start.len()))
    };
    let numbered = |&(start, end, kind): &(&str, &str, Prompt)| {
        let rest = line.strip_prefix(start.as_bytes())?;
        let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let length = start.len() + digits + end.len();
        (rest[digits..].starts_with(end.as_bytes())).then_some((kind, length))
    };
    (PLAIN.iter().find_map(plain)).or_else(|| NUMBERED.iter().find_map(numbered))
}
