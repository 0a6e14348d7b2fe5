//! Opens and closes what the RS423 cable leads to.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::net::{Shutdown, TcpStream, ToSocketAddrs};
use std::path::Path;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::args::{SerialArgs, Target};
use super::inlet::Inlet;
use super::outlet::Outlet;
use super::tty;
use crate::printable::Shown;
use crate::sink::{Format, Sink, Sinks};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// At the end of a run, how long a TCP peer may go without taking any of what is left.
const STALL_TIMEOUT: Duration = Duration::from_secs(10);
/// How long it then has to close its side.
const CLOSE_TIMEOUT: Duration = Duration::from_secs(2);

pub struct Ends {
    pub inlet: Inlet,
    pub outlet: Outlet,
    /// What messages call the two.
    pub source: String,
    pub sink: String,
    pub socket: Option<TcpStream>,
    /// An ordinary file that takes the output.
    pub file: Option<Sink>,
    modes: Vec<tty::Mode>,
}

impl Ends {
    pub fn open(args: &SerialArgs, sinks: &mut Sinks) -> Result<Self> {
        let (inlet, outlet) = (Inlet::Ended, Outlet::new(io::sink()));
        let sink = args.serial.as_ref().map(Target::to_string).unwrap_or_default();
        let mut ends = Self { inlet, outlet, source: sink.clone(), sink, socket: None, file: None, modes: Vec::new() };

        // The input comes first: a peer on two FIFOs may open them in either order.
        if args.takes_stdin() {
            ends.source = "standard input".to_owned();
            ends.inlet = stdin_as_file().map_or_else(|| Inlet::live(|| Ok(io::stdin())), Inlet::File);
            ends.modes.extend(tty::Mode::key_by_key());
        } else if let Some(path) = &args.serial_in {
            ends.source = path.shown();
            ends.read_from(path).with_context(|| format!("cannot read {}", path.shown()))?;
        }
        match &args.serial {
            None => {}
            Some(Target::Stdio) => ends.outlet = Outlet::new(io::stdout()),
            Some(Target::File(path)) if Stream::at(path).is_none() => {
                let file = ends.file.insert(sinks.open("--serial", path, Format::Other)?);
                ends.outlet = Outlet::new(file.clone().into_writer());
            }
            Some(Target::File(path)) => {
                let opened = ends.write_to_stream(path, args.serial_in.is_none());
                opened.with_context(|| format!("cannot write {}", path.shown()))?;
            }
            Some(target @ Target::Tcp { host, port }) => {
                let connected = ends.connect(host, *port, args.serial_in.is_none());
                connected.with_context(|| format!("cannot connect to {target}"))?;
            }
        }
        Ok(ends)
    }

    fn read_from(&mut self, path: &Path) -> Result<()> {
        ensure!(!path.is_dir(), "it is a folder");
        let path = path.to_owned();
        self.inlet = match Stream::at(&path) {
            None => Inlet::File(File::open(path)?),
            Some(Stream::Fifo) => Inlet::live(|| File::open(path)),
            Some(Stream::Device) => {
                let device = File::open(path)?;
                self.modes.extend(tty::Mode::raw(&device));
                Inlet::live(|| Ok(device))
            }
        };
        Ok(())
    }

    fn write_to_stream(&mut self, path: &Path, gives_input: bool) -> Result<()> {
        let file = if !gives_input {
            File::options().write(true).open(path)?
        } else {
            let file = File::options().read(true).write(true).open(path)?;
            let reader = file.try_clone();
            self.inlet = Inlet::live(|| reader);
            file
        };
        // Undone first, in case the input is the same device.
        self.modes.splice(..0, tty::Mode::raw(&file));
        self.outlet = Outlet::new(file);
        Ok(())
    }

    fn connect(&mut self, host: &str, port: u16, gives_input: bool) -> io::Result<()> {
        let mut socket = Err(io::Error::new(ErrorKind::NotFound, "the name has no address"));
        for address in (host, port).to_socket_addrs()? {
            socket = socket.or_else(|_| TcpStream::connect_timeout(&address, CONNECT_TIMEOUT));
        }
        let socket = socket?;
        // A byte or two at a time is all that a serial line has.
        socket.set_nodelay(true)?;
        if gives_input {
            let reader = socket.try_clone();
            self.inlet = Inlet::live(|| reader);
        }
        self.outlet = Outlet::new(socket.try_clone()?);
        self.socket = Some(socket);
        Ok(())
    }

    /// Waits until all that was sent has been taken. The outlet keeps any error of its own.
    pub fn close(&mut self, has_sent: bool) -> io::Result<()> {
        let Some(socket) = self.socket.take().filter(|_| has_sent) else {
            self.outlet.flush(Duration::MAX);
            return Ok(());
        };
        // Closing with input unread would reset the connection, and the peer could lose the end of the output.
        let (done, drained) = mpsc::channel();
        let mut reader = socket.try_clone()?;
        thread::spawn(move || done.send(io::copy(&mut reader, &mut io::sink())));
        self.outlet.flush(STALL_TIMEOUT);
        // If the connection has gone, the socket's own error says why.
        let _ = socket.shutdown(Shutdown::Write);
        drained.recv_timeout(CLOSE_TIMEOUT).unwrap_or(Ok(0))?;
        socket.take_error()?.map_or(Ok(()), Err)
    }
}

/// A file that has another program or a device behind it.
enum Stream {
    Fifo,
    Device,
}

impl Stream {
    #[cfg(unix)]
    fn at(path: &Path) -> Option<Self> {
        use std::os::unix::fs::FileTypeExt;
        let kind = path.metadata().ok()?.file_type();
        kind.is_fifo().then_some(Self::Fifo).or(kind.is_char_device().then_some(Self::Device))
    }

    #[cfg(not(unix))]
    fn at(path: &Path) -> Option<Self> {
        let name = path.to_str()?.strip_prefix(r"\\.\")?;
        Some(if name.starts_with("pipe") { Self::Fifo } else { Self::Device })
    }
}

/// Standard input, if it has been redirected from a plain file.
fn stdin_as_file() -> Option<File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    Some(File::from(handle.ok()?)).filter(|file| file.metadata().is_ok_and(|metadata| metadata.is_file()))
}
