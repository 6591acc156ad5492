//! `schreier status`: the operator's view of a running daemon.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use indicatif::HumanBytes;
use serde_json::{Value, json};

use super::connection::{Connection, PROMPTLY};
use super::failure::Failure;
use crate::server::parse_duration;

#[derive(Args)]
pub(super) struct StatusArgs {
    /// The daemon started with `schreier serve --tcp HOST:PORT`; a port alone means loopback
    #[arg(long, value_name = "HOST:PORT", default_value = "7341")]
    connect: String,
    /// A file with the daemon's token, or its operator's [default: the variable SCHREIER_TOKEN]
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// Print the daemon's answer as one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    instead: Instead,
}

#[derive(Args)]
#[group(multiple = false)]
#[command(next_help_heading = "Instead of the status")]
struct Instead {
    /// Stop the request with this number
    #[arg(long, value_name = "NUMBER")]
    stop: Option<u64>,
    /// List the handles under their labels, and the stored groups that have no handle or name
    #[arg(long)]
    handles: bool,
    /// Release the handles, or delete the groups, that have these labels
    #[arg(long, value_name = "LABEL", num_args = 1..)]
    expire: Vec<String>,
    /// Release every stored handle that has been unused for this long, such as 12h or 90d
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    expire_idle: Option<Duration>,
}

pub(super) fn run(args: &StatusArgs) -> Result<(), Failure> {
    let mut daemon = Connection::open(&args.connect, args.token_file.as_deref())?;
    let instead = &args.instead;
    let (method, params, show): (_, _, fn(&Value) -> String) = if instead.stop.is_some() {
        let params = json!({"number": instead.stop});
        ("server.stop_request", params, |_| "stopped\n".into())
    } else if instead.handles {
        ("server.handles", json!({}), handles)
    } else if instead.expire_idle.is_some() || !instead.expire.is_empty() {
        let idle = instead.expire_idle.map(|idle| idle.as_secs_f64());
        let params = json!({"labels": instead.expire, "idle": idle});
        ("server.expire", params, |answer| {
            format!("{} expired\n", answer["expired"])
        })
    } else {
        ("server.status", json!({}), status)
    };
    // Expiry syncs a file for each handle.
    let patience = (method != "server.expire").then_some(PROMPTLY);
    let answer: Value = daemon.call(method, params, patience, None)?;
    if let Some(number) = instead.stop.filter(|_| answer["stopped"] == false) {
        return Err(Failure::Input(format!("no request {number} is running")));
    }
    let text = match args.json {
        true => format!("{answer}\n"),
        false => show(&answer),
    };
    (std::io::stdout().write_all(text.as_bytes())).map_err(Failure::output)
}

fn status(answer: &Value) -> String {
    let mut text = format!("memory: {}\n", usage(&answer["memory"]));
    if let Some(state) = answer.get("state") {
        text += &format!("state folder: {}\n", usage(state));
    }
    text += &format!("groups: {}", answer["groups"]);
    if answer["unclaimed"] != 0 {
        text += &format!(", {} with no handle or name", answer["unclaimed"]);
    }
    text += &format!("\nhandles: {}\n\n", answer["handles"]);
    let heads = ["CONNECTION", "TRANSPORT", "PEER", "AGE", "UNREAD"];
    text += &table(heads, &answer["connections"], |row| {
        let [number, transport, peer] = ["number", "transport", "peer"].map(|key| plain(&row[key]));
        [
            number,
            transport,
            peer,
            time(&row["age"]),
            size(&row["unread"]),
        ]
    });
    let heads = ["REQUEST", "CONNECTION", "METHOD", "AGE", "STAGE"];
    text += "\n";
    text + &table(heads, &answer["requests"], |row| {
        let [number, connection, method, mut stage] =
            ["number", "connection", "method", "stage"].map(|key| plain(&row[key]));
        if row["total"] != 0 {
            stage += &format!(" {}/{}", row["done"], row["total"]);
        }
        [number, connection, method, time(&row["age"]), stage]
    })
}

fn handles(answer: &Value) -> String {
    let heads = ["LABEL", "GROUP", "DEGREE", "IDLE", "ENDS WITH CONNECTION"];
    let text = table(heads, &answer["handles"], |row| {
        let [label, group, degree, connection] =
            ["label", "group", "degree", "connection"].map(|key| plain(&row[key]));
        [label, group, degree, time(&row["idle"]), connection]
    });
    if answer["unclaimed"] == json!([]) {
        return text;
    }
    let heads = ["GROUPS WITH NO HANDLE OR NAME"];
    text + "\n" + &table(heads, &answer["unclaimed"], |label| [plain(label)])
}

fn table<const N: usize>(
    heads: [&str; N],
    rows: &Value,
    cells: impl Fn(&Value) -> [String; N],
) -> String {
    let mut lines = vec![heads.map(String::from)];
    lines.extend(rows.as_array().into_iter().flatten().map(cells));
    let widths: [usize; N] = std::array::from_fn(|column| {
        (lines.iter().map(|line| line[column].len())).fold(0, usize::max)
    });
    let padded = lines.iter().map(|line| {
        let cells = line.iter().zip(widths);
        let line: String = (cells.map(|(cell, width)| format!("{cell:width$}  "))).collect();
        format!("{}\n", line.trim_end())
    });
    padded.collect()
}

fn usage(usage: &Value) -> String {
    let mut text = size(&usage["used"]);
    if let Some(limit) = usage.get("limit") {
        text += &format!(" of {}", size(limit));
    }
    if let Some(resident) = usage.get("resident") {
        text += &format!(", {} resident", size(resident));
    }
    text
}

fn plain(value: &Value) -> String {
    match value {
        Value::Null => "-".into(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

fn size(bytes: &Value) -> String {
    HumanBytes(bytes.as_u64().unwrap_or(0)).to_string()
}

fn time(seconds: &Value) -> String {
    let seconds = seconds.as_f64().unwrap_or(0.0);
    let mut units = [(86_400.0, 'd'), (3600.0, 'h'), (60.0, 'm')].into_iter();
    let (length, unit) = (units.find(|&(length, _)| seconds >= length)).unwrap_or((1.0, 's'));
    format!("{:.1}{unit}", seconds / length)
}
