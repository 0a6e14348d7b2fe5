//! The flags that say where the RS423 port leads.

use std::fmt;
use std::net::Ipv6Addr;
use std::path::PathBuf;

use clap::Args;

use crate::printable::Shown;
use crate::values;

#[derive(Args)]
#[command(next_help_heading = "RS423")]
pub struct SerialArgs {
    /// Connect the RS423 port; a FILE receives what is sent, and a FIFO or a device also gives input
    #[arg(long, value_name = "stdio|FILE|tcp:HOST:PORT", value_parser = target)]
    pub serial: Option<Target>,
    /// Take the RS423 port's input from here instead
    #[arg(long, value_name = "FILE|-")]
    pub serial_in: Option<PathBuf>,
}

impl SerialArgs {
    pub fn takes_stdin(&self) -> bool {
        self.serial_in.as_ref().map_or(self.takes_stdout(), |path| path == "-")
    }

    pub fn takes_stdout(&self) -> bool {
        self.serial == Some(Target::Stdio)
    }
}

/// The value of `--serial`.
#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    Stdio,
    File(PathBuf),
    Tcp { host: String, port: u16 },
}

impl fmt::Display for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Stdio => write!(formatter, "standard output"),
            Self::File(path) => write!(formatter, "{}", path.shown()),
            Self::Tcp { host, port } if host.contains(':') => write!(formatter, "tcp:[{host}]:{port}"),
            Self::Tcp { host, port } => write!(formatter, "tcp:{host}:{port}"),
        }
    }
}

fn target(text: &str) -> Result<Target, String> {
    match text.strip_prefix("tcp:") {
        Some(address) => tcp(address.trim_start_matches("//")),
        None if text == "stdio" || text == "-" => Ok(Target::Stdio),
        None => values::output(text).map(Target::File),
    }
}

fn tcp(address: &str) -> Result<Target, String> {
    const FORM: &str = "expected tcp:HOST:PORT, with an IPv6 address in brackets, such as tcp:[::1]:2323";
    let (host, port) = address.rsplit_once(':').ok_or(FORM)?;
    let host = match host.strip_prefix('[').and_then(|host| host.strip_suffix(']')) {
        Some(host) if host.parse::<Ipv6Addr>().is_ok() => host,
        None if !host.is_empty() && !host.contains([':', '[', ']', '/']) => host,
        _ => return Err(FORM.to_owned()),
    };
    let port = port.parse().ok().filter(|&port| port != 0).ok_or("the port must be 1 to 65535")?;
    Ok(Target::Tcp { host: host.to_owned(), port })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    #[test]
    fn a_target_is_stdio_an_address_or_else_a_file() {
        let tcp = |host: &str| Ok(Target::Tcp { host: host.to_owned(), port: 23 });
        assert_eq!(target("stdio"), Ok(Target::Stdio));
        assert_eq!(target("./stdio"), Ok(Target::File("./stdio".into())));
        assert_eq!(target("tcp:localhost:23"), tcp("localhost"));
        assert_eq!(target("tcp://127.0.0.1:23"), tcp("127.0.0.1"));
        assert_eq!(target("tcp:[::1]:23"), tcp("::1"));
        for text in ["tcp:", "tcp:23", "tcp::23", "tcp:::1:23", "tcp:[::1]", "tcp:[a]:1", "tcp:a:0", "tcp:a:65536"] {
            assert!(target(text).is_err(), "{text}");
        }
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(423), failure_persistence: None, ..Config::default() })]

        #[test]
        fn an_address_is_refused_or_reads_back_as_it_is_shown(text in r"(\[?[:1a£]{0,4}\]?|\[::1\]):[0-9]{0,6}") {
            if let Ok(parsed) = tcp(&text) {
                prop_assert_eq!(target(&parsed.to_string()), Ok(parsed));
            }
        }
    }
}
