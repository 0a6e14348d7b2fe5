//! Runs Cranelift, on its own thread or on the caller's.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::FunctionBuilderContext;
use target_lexicon::{PointerWidth, Triple};

use crate::emit::{self, stubs};
use crate::host::{Code, Links};
use crate::region::Region;
use crate::{Compiling, JitError};

pub fn host_isa() -> Result<OwnedTargetIsa, JitError> {
    let failed = |error: &dyn std::fmt::Display| JitError::Compiler(error.to_string());
    if Triple::host().pointer_width() != Ok(PointerWidth::U64) {
        return Err(failed(&"it is not a 64-bit one"));
    }
    let mut flags = settings::builder();
    let verify = if cfg!(debug_assertions) { "true" } else { "false" };
    // Tail calls need frame pointers.
    for (name, value) in [
        ("opt_level", "none"),
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
        ("enable_verifier", verify),
    ] {
        flags.set(name, value).map_err(|error| failed(&error))?;
    }
    cranelift_native::builder()
        .map_err(|error| failed(&error))?
        .finish(settings::Flags::new(flags))
        .map_err(|error| failed(&error))
}

pub enum Job {
    Stubs,
    Region { id: u64, region: Region },
}

pub enum Done {
    Stubs { miss: Code, trampoline: Code },
    Region { id: u64, code: Code, took: Duration },
}

type Outcome = Result<Done, JitError>;

struct Backend {
    isa: OwnedTargetIsa,
    links: Links,
    context: Context,
    scratch: FunctionBuilderContext,
}

impl Backend {
    fn work(&mut self, job: Job) -> Outcome {
        match job {
            Job::Stubs => {
                self.context.func = stubs::miss(&*self.isa);
                let miss = self.compile("6502:miss".to_owned())?;
                self.context.func = stubs::trampoline(&*self.isa);
                Ok(Done::Stubs { miss, trampoline: self.compile("6502:enter".to_owned())? })
            }
            Job::Region { id, region } => {
                let start = Instant::now();
                emit::emit(&region, &self.links, &*self.isa, &mut self.context.func, &mut self.scratch);
                let code = self.compile(format!("6502:{:04X}", region.nodes[0].pc))?;
                Ok(Done::Region { id, code, took: start.elapsed() })
            }
        }
    }

    fn compile(&mut self, name: String) -> Result<Code, JitError> {
        let bytes: Result<Vec<u8>, String> = match self.context.compile(&*self.isa, &mut ControlPlane::default()) {
            Ok(code) if code.buffer.relocs().is_empty() => Ok(code.code_buffer().to_vec()),
            Ok(_) => Err("the code needs relocating".to_owned()),
            Err(error) => Err(format!("{:?}", error.inner)),
        };
        self.context.clear();
        bytes.map_err(|cause| JitError::Compiler(format!("{name}: {cause}"))).map(|bytes| Code { name, bytes })
    }
}

enum Worker {
    Here { backend: Box<Backend>, outcomes: VecDeque<Outcome> },
    Thread { jobs: Sender<Job>, outcomes: Receiver<Outcome> },
}

/// Takes jobs, and gives their outcomes in the same order.
pub struct Compiler {
    worker: Worker,
    /// Counts outcomes that are waiting, since asking the channel costs more than an interrupt can afford.
    ready: Arc<AtomicUsize>,
    outstanding: usize,
}

impl Compiler {
    pub fn new(isa: OwnedTargetIsa, links: Links, compiling: Compiling) -> Result<Self, JitError> {
        let mut backend = Backend { isa, links, context: Context::new(), scratch: FunctionBuilderContext::new() };
        let ready: Arc<AtomicUsize> = Arc::default();
        let worker = if compiling == Compiling::InBackground {
            let (jobs, inbox) = mpsc::channel::<Job>();
            let (outbox, outcomes) = mpsc::channel::<Outcome>();
            let finished = Arc::clone(&ready);
            // The thread ends when the channels close. Nobody waits for it, so a short run never waits for Cranelift.
            let serve = move || {
                while inbox.recv().is_ok_and(|job| outbox.send(backend.work(job)).is_ok()) {
                    finished.fetch_add(1, Ordering::Release);
                }
            };
            let spawned = std::thread::Builder::new().name("compiler".to_owned()).spawn(serve);
            spawned.map_err(|error| JitError::Compiler(format!("no thread for it: {error}")))?;
            Worker::Thread { jobs, outcomes }
        } else {
            Worker::Here { backend: Box::new(backend), outcomes: VecDeque::new() }
        };
        Ok(Self { worker, ready, outstanding: 0 })
    }

    pub fn submit(&mut self, job: Job) {
        self.outstanding += 1;
        match &mut self.worker {
            Worker::Here { backend, outcomes } => {
                outcomes.push_back(backend.work(job));
                self.ready.fetch_add(1, Ordering::Release);
            }
            // If the thread has died, the job stays outstanding and the interpreter carries on.
            Worker::Thread { jobs, .. } => _ = jobs.send(job),
        }
    }

    /// Jobs whose outcome has not been taken.
    #[inline(always)]
    pub fn outstanding(&self) -> usize {
        self.outstanding
    }

    #[inline(always)]
    pub fn has_outcome(&self) -> bool {
        self.ready.load(Ordering::Acquire) != 0
    }

    pub fn take_outcome(&mut self) -> Option<Outcome> {
        if !self.has_outcome() {
            return None;
        }
        self.ready.fetch_sub(1, Ordering::Relaxed);
        self.outstanding -= 1;
        match &mut self.worker {
            Worker::Here { outcomes, .. } => outcomes.pop_front(),
            Worker::Thread { outcomes, .. } => outcomes.try_recv().ok(),
        }
    }
}
