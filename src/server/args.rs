//! The flags of `schreier serve`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, FromArgMatches};

/// Where `--tcp` listens when it is given no address.
const DEFAULT_TCP: &str = "127.0.0.1:7341";

/// The messages of one connection that are worked on at once.
pub(super) const MAX_RUNNING: usize = 64;

#[derive(Args, Debug, Clone)]
pub(crate) struct ServeArgs {
    /// Serve one client on standard input and output, and end when it does
    #[arg(long)]
    pub(super) stdio: bool,
    /// Serve lines of JSON on HOST:PORT; a port alone means loopback, and port 0 any free one
    /// [default without another transport: 127.0.0.1:7341]
    #[arg(long, value_name = "ADDR", num_args = 0..=1, default_missing_value = DEFAULT_TCP)]
    tcp: Option<String>,
    /// Serve HTTP and WebSocket on HOST:PORT
    #[arg(long, value_name = "ADDR")]
    pub(super) http: Option<String>,
    /// Keep groups, names, handles and proven orders in this folder across restarts
    #[arg(long, value_name = "DIR")]
    pub(super) state_dir: Option<PathBuf>,
    /// Ask network clients for the token in this file [default: $SCHREIER_TOKEN, if set]
    #[arg(long, value_name = "FILE")]
    pub(super) token_file: Option<PathBuf>,
    /// Let only the token in this file see and stop others' work [default: any client may]
    #[arg(long, value_name = "FILE")]
    pub(super) operator_token_file: Option<PathBuf>,
    /// Accept this name in HTTP's Host header (repeatable)
    #[arg(long, value_name = "NAME")]
    pub(super) allow_host: Vec<String>,
    /// error, warn, info or debug [default: info, or warn with --stdio]
    #[arg(long, value_name = "LEVEL", env = "SCHREIER_LOG")]
    pub(super) log_level: Option<tracing::Level>,
    #[command(flatten)]
    pub(super) limits: Limits,
}

#[derive(Args, Debug, Clone)]
#[command(next_help_heading = "Limits")]
pub(super) struct Limits {
    /// Memory for groups, chains and computations, such as 512M or 8G [default: 3/4 of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, env = "SCHREIER_MAX_MEMORY",
        default_value_t = default_max_memory(), hide_default_value = true)]
    pub max_memory: usize,
    /// Size of one message
    #[arg(long, value_name = "SIZE", value_parser = parse_size, default_value = "1G")]
    pub max_message_size: usize,
    /// Depth of JSON arrays and objects
    #[arg(long, value_name = "N", default_value_t = 32)]
    pub max_nesting: usize,
    /// Requests in one batch
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    pub max_batch: usize,
    /// Largest point
    #[arg(long, value_name = "N", default_value_t = 100_000_000,
        value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..u64::from(u32::MAX)))]
    pub max_degree: usize,
    /// Permutations in one list
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    pub max_generators: usize,
    /// Open network connections
    #[arg(long, value_name = "N", default_value_t = 256)]
    pub max_connections: usize,
    /// Seconds that any request may compute [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub max_time: Option<f64>,
    /// Time for which a network client may read nothing of its replies before it is dropped
    #[arg(long, value_name = "TIME", value_parser = parse_duration, default_value = "30s")]
    pub max_stall: Duration,
    /// Time after which an unused handle expires, such as 12h or 90d [default: never]
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    pub max_idle: Option<Duration>,
    /// Size of the state folder [default: no limit]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, requires = "state_dir")]
    pub max_state_size: Option<usize>,
}

impl Default for Limits {
    fn default() -> Self {
        let command = ServeArgs::augment_args(clap::Command::new("serve"));
        Self::from_arg_matches(&command.get_matches_from(["serve"])).expect("all have defaults")
    }
}

impl ServeArgs {
    /// The address for lines of JSON, which is the transport when none is named.
    pub(super) fn tcp(&self) -> Option<&str> {
        let none_named = !self.stdio && self.http.is_none();
        self.tcp.as_deref().or(none_named.then_some(DEFAULT_TCP))
    }
}

fn parse_seconds(text: &str) -> Result<f64, String> {
    let seconds = text
        .parse()
        .ok()
        .filter(|&seconds: &f64| seconds > 0.0 && seconds.is_finite());
    seconds.ok_or_else(|| "expected a positive number of seconds".into())
}

/// Reads a number of seconds, or of the unit that follows it.
pub(crate) fn parse_duration(text: &str) -> Result<Duration, String> {
    let units = [("s", 1.0), ("m", 60.0), ("h", 3600.0), ("d", 86_400.0)];
    let mut readings = units.iter();
    let (number, seconds) = readings
        .find_map(|&(unit, seconds)| Some((text.strip_suffix(unit)?, seconds)))
        .unwrap_or((text, 1.0));
    (parse_seconds(number).ok())
        .and_then(|number| Duration::try_from_secs_f64(number * seconds).ok())
        .ok_or_else(|| "expected a time such as 30s, 15m, 12h or 90d".into())
}

/// Reads a number of bytes, with an optional unit that counts in powers of 1024.
pub(crate) fn parse_size(text: &str) -> Result<usize, String> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = text[number.len()..].to_ascii_uppercase();
    let power = match unit.as_bytes() {
        b"" | b"B" => Some(0),
        [prefix] | [prefix, b'B'] | [prefix, b'I', b'B'] => b"KMGT"
            .iter()
            .position(|known| known == prefix)
            .map(|place| place as i32 + 1),
        _ => None,
    };
    let bytes = power.zip(number.trim().parse::<f64>().ok());
    match bytes.map(|(power, number)| number * 1024f64.powi(power)) {
        Some(bytes) if bytes >= 1.0 => Ok(bytes as usize),
        _ => Err("expected a size such as 4096, 512M or 8G".into()),
    }
}

/// Three quarters of the memory that the machine, or this process's control group, has.
pub(crate) fn default_max_memory() -> usize {
    let read = |path: &str| std::fs::read_to_string(path).ok();
    let machine = read("/proc/meminfo").and_then(|info| {
        let line = info
            .lines()
            .find_map(|line| line.strip_prefix("MemTotal:"))?;
        parse_size(line.trim()).ok()
    });
    let machine = machine.or_else(|| {
        let sysctl = std::process::Command::new("/usr/sbin/sysctl");
        cfg!(target_os = "macos").then(|| memory_told_by(sysctl))?
    });
    let groups = read("/proc/self/cgroup").unwrap_or_default();
    let own_group = groups.lines().find_map(|line| line.strip_prefix("0::"));
    let quotas = std::path::Path::new(own_group.unwrap_or("/"))
        .ancestors()
        .map(|group| format!("/sys/fs/cgroup{}/memory.max", group.display()))
        .chain(["/sys/fs/cgroup/memory/memory.limit_in_bytes".into()])
        .filter_map(|path| read(&path)?.trim().parse::<usize>().ok());
    quotas.chain(machine).min().unwrap_or(8 << 30) / 4 * 3
}

/// The machine's memory on macOS, which has no `/proc`.
fn memory_told_by(mut sysctl: std::process::Command) -> Option<usize> {
    let told = sysctl.args(["-n", "hw.memsize"]).output().ok()?;
    str::from_utf8(&told.stdout).ok()?.trim().parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_memory_of_a_mac_is_asked_of_sysctl() {
        let mut sysctl = std::process::Command::new("sh");
        let script = r#"test "$*" = "-n hw.memsize" && echo 17179869184"#;
        sysctl.args(["-c", script, "sysctl"]);
        assert_eq!(memory_told_by(sysctl), Some(16 << 30));
        assert_eq!(memory_told_by(std::process::Command::new("false")), None);
    }

    #[test]
    fn times_take_a_unit() {
        for (text, seconds) in [("7", 7), ("30s", 30), ("1.5m", 90), ("2d", 172_800)] {
            assert_eq!(parse_duration(text), Ok(Duration::from_secs(seconds)));
        }
        for text in ["", "d", "0", "-1h", "3w", "1e300d"] {
            assert!(parse_duration(text).is_err(), "{text}");
        }
    }

    #[test]
    fn sizes_count_in_powers_of_1024() {
        for (text, bytes) in [
            ("77", 77),
            ("2k", 2048),
            ("1.5 MiB", 3 << 19),
            ("8GB", 8 << 30),
        ] {
            assert_eq!(parse_size(text), Ok(bytes));
        }
        for text in ["", "G", "-1", "0", "3X", "1é"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }
}
