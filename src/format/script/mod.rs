//! Text in the syntax of a programming language: literals, assignments and pasted sessions. It
//! knows no constructor by name; the dialects bring those. Nothing is evaluated.

mod choice;
mod node;
mod parser;
mod session;
mod skip;
mod statements;

pub(super) use node::{Kind, Node, SECOND_GROUP, cycles_of, group_of};
pub(super) use parser::{Arguments, Constructor, Parser, Word};
pub(super) use statements::read;
