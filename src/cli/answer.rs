//! Results, and how they are printed. Points are numbered as the input numbered them.

use std::fmt::Display;

use serde::Serialize;

use super::composition::Composition;
use super::info::Info;

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Answer {
    Order {
        order: String,
        proven: bool,
        methods: Vec<String>,
    },
    Primitive {
        primitive: bool,
    },
    Blocks {
        blocks: Vec<Vec<u32>>,
    },
    Members {
        members: Vec<bool>,
        proven: bool,
    },
    Composition(Composition),
    Info(Box<Info>),
    /// Stands in a batch for a line that gave no result.
    Failed {
        error: String,
    },
}

/// The JSON form of an answer, which in a batch names the line that it belongs to.
#[derive(Serialize)]
struct Record<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    #[serde(flatten)]
    answer: &'a Answer,
}

impl Answer {
    pub fn is_unproven(&self) -> bool {
        matches!(
            self,
            Self::Order { proven: false, .. } | Self::Members { proven: false, .. }
        )
    }

    pub fn json(&self, line: Option<usize>) -> String {
        let record = serde_json::to_string(&Record { line, answer: self });
        record.expect("an answer holds only strings, numbers and lists")
    }

    pub fn lines(&self) -> Vec<String> {
        match self {
            Self::Blocks { blocks } => blocks.iter().map(|block| joined(block, " ")).collect(),
            Self::Members { members, .. } => members.iter().map(bool::to_string).collect(),
            Self::Info(info) => info.lines(),
            _ => vec![self.one_line()],
        }
    }

    pub fn one_line(&self) -> String {
        match self {
            Self::Order { order, .. } => order.clone(),
            Self::Primitive { primitive } => primitive.to_string(),
            Self::Blocks { .. } => self.lines().join(" | "),
            Self::Members { members, .. } => joined(members, " "),
            Self::Composition(factors) => factors.to_string(),
            Self::Info(_) => self.json(None),
            Self::Failed { error } => format!("error: {error}"),
        }
    }
}

pub(super) fn joined(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(separator)
}
