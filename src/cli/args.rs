//! The commands and their flags. The comments here are the text of `--help`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use schreier::format::{LineBreaks, Notation, Origin, ReadOptions};

use super::status::StatusArgs;
use crate::server;

const AFTER_HELP: &str = "\
Examples:
  echo '(1,2,3,4,5), (1,2)' | schreier order
  schreier primitive Co2.m1 Co2.m2
  schreier contains group.g --element '(1,2)(3,4)'
  schreier order --batch --json census.txt

Exit codes:
  0  answered, be it with true or false
  1  bad input, or a file that cannot be read or written
  2  bad command line
  3  out of memory or time
  4  the daemon cannot be reached, or refuses the token";

/// Proven orders, membership and blocks for permutation groups
#[derive(Parser)]
#[command(name = "schreier", version, after_help = AFTER_HELP)]
pub(super) enum Command {
    /// Print the order of a group
    Order(Shared),
    /// Print whether a group is primitive on the points that it moves
    Primitive {
        #[command(flatten)]
        domain: Domain,
        #[command(flatten)]
        shared: Shared,
    },
    /// Print a system of minimal blocks, one block a line
    Blocks {
        #[command(flatten)]
        choice: BlockChoice,
        #[command(flatten)]
        shared: Shared,
    },
    /// Print whether permutations lie in a group, one answer a line
    Contains {
        #[command(flatten)]
        elements: Elements,
        #[command(flatten)]
        shared: Shared,
    },
    /// Print a group's composition factors by name, the largest first
    Composition(Shared),
    /// Print a group's degree, orbits, base and factored order, and how it was proven
    Info {
        /// Compute a base even where the order needed none and it may take long
        #[arg(long)]
        base: bool,
        #[command(flatten)]
        shared: Shared,
    },
    /// Run the JSON-RPC daemon
    Serve(Box<server::ServeArgs>),
    /// Show a running daemon's connections, requests, memory and handles, or stop some
    Status(StatusArgs),
    /// Manage the GAP package that this binary carries
    #[command(subcommand)]
    Gap(GapCommand),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Subcommand)]
pub(super) enum GapCommand {
    /// Put the package and this binary where LoadPackage("Schreier") finds them
    Install {
        /// The folder that holds GAP's packages [default: ~/.gap/pkg]
        #[arg(long)]
        dir: Option<PathBuf>,
    },
}

#[derive(Args)]
pub(super) struct Shared {
    /// Generators as GAP, Magma, Sage, SymPy, Oscar, Mathematica, nauty, bliss and others write
    /// them, or plain cycles or images; all files together give the group. With none, or -, standard input is read
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Read one group a line, and print one result a line
    #[arg(long, help_heading = "Input")]
    pub batch: bool,
    /// The number of the first point [default: as the content shows]
    #[arg(long, help_heading = "Input")]
    origin: Option<OriginFlag>,
    /// What a line break between bare cycles means [default: as the layout shows]
    #[arg(long, value_name = "MEANING", help_heading = "Input")]
    line_breaks: Option<LineBreaksFlag>,
    /// What a bare row or bracket of numbers means [default: as the brackets show]
    #[arg(long, help_heading = "Input")]
    notation: Option<NotationFlag>,

    /// Print each result as one line of JSON
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    /// Show no progress bar, and no notes but doubts about the input
    #[arg(long, short, help_heading = "Output")]
    pub quiet: bool,

    /// Skip the proof: an order may be too small, and a member missed
    #[arg(long, help_heading = "Computation")]
    pub probable: bool,
    /// Seeds all randomness
    #[arg(
        long,
        value_name = "N",
        default_value_t = 0,
        help_heading = "Computation"
    )]
    pub seed: u64,
    /// Give up on a group after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Computation")]
    pub time_limit: Option<Duration>,
    /// Give up on a group that needs more, such as 500M or 8G [default: as for serve]
    #[arg(long, value_name = "SIZE", value_parser = server::parse_size)]
    #[arg(conflicts_with = "connect", help_heading = "Computation")]
    pub max_memory: Option<usize>,

    /// Ask the daemon started with `schreier serve --tcp HOST:PORT`; a port alone means loopback
    #[arg(long, value_name = "HOST:PORT", help_heading = "Daemon")]
    pub connect: Option<String>,
    /// A file with the daemon's token [default: the variable SCHREIER_TOKEN]
    #[arg(
        long,
        value_name = "FILE",
        requires = "connect",
        help_heading = "Daemon"
    )]
    pub token_file: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum OriginFlag {
    #[value(name = "0")]
    Zero,
    #[value(name = "1")]
    One,
}

#[derive(Clone, Copy, ValueEnum)]
enum LineBreaksFlag {
    /// Every line starts a new permutation
    Separate,
    /// A line continues the permutation above it if it can
    Wrap,
}

#[derive(Clone, Copy, ValueEnum)]
enum NotationFlag {
    /// A cycle, also in square brackets or in none
    Cycles,
    /// The images of all points, also in round brackets
    Images,
    /// A cycle, in which each digit of a lone number is a point: (123) is (1,2,3)
    Compact,
}

#[derive(Args)]
pub(super) struct Domain {
    /// Take the action on this point's orbit only
    #[arg(long, value_name = "POINT")]
    pub orbit: Option<u32>,
}

#[derive(Args)]
pub(super) struct BlockChoice {
    /// Print the finest system that has these points in one block
    #[arg(long, value_name = "POINT,...", value_delimiter = ',')]
    pub together: Vec<u32>,
    /// Print a system of maximal blocks
    #[arg(long)]
    pub maximal: bool,
    /// Print all minimal blocks through this point
    #[arg(long, value_name = "POINT", conflicts_with_all = ["together", "maximal"])]
    pub through: Option<u32>,
    #[command(flatten)]
    pub domain: Domain,
}

#[derive(Args)]
#[group(required = true)]
pub(super) struct Elements {
    /// A permutation to test, as cycles or images; may be repeated
    #[arg(long, short, value_name = "PERMUTATION")]
    pub element: Vec<String>,
    /// A file of permutations to test, in any format; they come after those of --element
    #[arg(long, value_name = "FILE")]
    pub elements: Vec<PathBuf>,
}

impl Shared {
    pub fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.origin = self.origin.map(|origin| match origin {
            OriginFlag::Zero => Origin::Zero,
            OriginFlag::One => Origin::One,
        });
        options.line_breaks = self.line_breaks.map(|meaning| match meaning {
            LineBreaksFlag::Separate => LineBreaks::Separate,
            LineBreaksFlag::Wrap => LineBreaks::Wrap,
        });
        options.notation = self.notation.map(|notation| match notation {
            NotationFlag::Cycles => Notation::Cycles,
            NotationFlag::Images => Notation::Images,
            NotationFlag::Compact => Notation::Compact,
        });
        options
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .filter(|&seconds| seconds > 0.0 && seconds < 1e9);
    (seconds.map(Duration::from_secs_f64)).ok_or("expected a positive number of seconds")
}
