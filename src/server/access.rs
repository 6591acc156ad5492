//! Who may talk to the daemon: holders of its token, and never a web page.

use std::env::VarError;
use std::net::IpAddr;
use std::path::Path;

use super::args::ServeArgs;

#[derive(Default)]
pub(super) struct Access {
    /// Only the hash is kept. Hashes have one length, and compare in constant time.
    token: Option<blake3::Hash>,
    /// Without one, everyone who is admitted is an operator.
    operator_token: Option<blake3::Hash>,
    hosts: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// May only give the token.
    Stranger,
    Colleague,
    /// May also see and stop the work of others.
    Operator,
}

/// The token in a file or variable, without what an editor puts around it.
pub(crate) fn token_in(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim()
}

impl Access {
    pub fn new(args: &ServeArgs) -> Result<Self, String> {
        let read = |path: &Path| {
            std::fs::read_to_string(path)
                .map_err(|error| format!("cannot read the token file {}: {error}", path.display()))
        };
        let hashed = |text: String| match token_in(&text) {
            "" => Err("the token is empty".to_owned()),
            token => Ok(blake3::hash(token.as_bytes())),
        };
        let token = match &args.token_file {
            Some(path) => Some(read(path)?),
            None => match std::env::var("SCHREIER_TOKEN") {
                Err(VarError::NotUnicode(_)) => return Err("SCHREIER_TOKEN is not UTF-8".into()),
                token => token.ok().filter(|token| !token.is_empty()),
            },
        };
        let operator_token = args.operator_token_file.as_deref().map(read).transpose()?;
        Ok(Self {
            token: token.map(hashed).transpose()?,
            operator_token: operator_token.map(hashed).transpose()?,
            hosts: args.allow_host.clone(),
        })
    }

    fn needs_token(&self) -> bool {
        self.token.is_some()
    }

    pub fn may_listen_on(&self, address: IpAddr) -> bool {
        address.is_loopback() || self.needs_token()
    }

    /// What `token` makes of a client. One that has given none has the empty token.
    pub fn role(&self, token: &str) -> Role {
        let given = blake3::hash(token.as_bytes());
        match (self.token, self.operator_token) {
            (_, Some(own)) if own == given => Role::Operator,
            (Some(own), _) if own != given => Role::Stranger,
            (_, Some(_)) => Role::Colleague,
            (_, None) => Role::Operator,
        }
    }

    /// A page can point a name of its own at our address, but cannot pass it off as one of these.
    pub fn is_own_host(&self, host: &str, listening_on: IpAddr) -> bool {
        match host
            .trim_start_matches('[')
            .trim_end_matches(']')
            .parse::<IpAddr>()
        {
            Ok(address) if address.is_loopback() || !listening_on.is_loopback() => true,
            _ => (self.hosts.iter().map(String::as_str).chain(["localhost"]))
                .any(|own| own.eq_ignore_ascii_case(host)),
        }
    }
}

/// Whether a connection opens as a browser's would: with an HTTP request or a TLS greeting.
pub(super) fn opens_like_a_browser(start: &[u8]) -> bool {
    let verb = start
        .iter()
        .take_while(|byte| byte.is_ascii_uppercase())
        .count();
    let rest = &start[verb..];
    let is_request = [&b" /"[..], b" *", b" http"]
        .iter()
        .any(|target| rest.starts_with(target));
    (verb >= 3 && is_request) || start.starts_with(b"CONNECT ") || start.starts_with(&[0x16, 3])
}

#[cfg(test)]
mod tests {
    use std::net::{Ipv4Addr, Ipv6Addr};

    use super::*;

    #[test]
    fn only_loopback_is_served_without_a_token() {
        for token in [None, Some(blake3::hash(b"secret"))] {
            let access = Access {
                token,
                ..Access::default()
            };
            assert!(access.may_listen_on(Ipv4Addr::LOCALHOST.into()));
            assert!(access.may_listen_on(Ipv6Addr::LOCALHOST.into()));
            assert_eq!(
                access.may_listen_on(Ipv4Addr::UNSPECIFIED.into()),
                token.is_some()
            );
            assert_eq!(
                access.may_listen_on(Ipv6Addr::UNSPECIFIED.into()),
                token.is_some()
            );
        }
    }
}
