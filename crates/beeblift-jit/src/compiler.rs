//! Runs Cranelift, on its own thread or on the caller's.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::FunctionBuilderContext;
use target_lexicon::{Architecture, Triple};

use crate::JitError;
use crate::emit::{self, stubs};
use crate::region::Region;
use crate::registry::CodeId;

fn failed(error: impl ToString) -> JitError {
    JitError::Compiler(error.to_string())
}

/// Cranelift's back end for this processor.
#[derive(Clone)]
pub struct Target(OwnedTargetIsa);

impl Target {
    pub fn host() -> Result<Self, JitError> {
        static HOST: LazyLock<Result<OwnedTargetIsa, String>> = LazyLock::new(host_isa);
        HOST.clone().map(Self).map_err(JitError::Compiler)
    }

    /// All that decides which instructions it uses.
    pub fn describe(&self) -> String {
        let features = self.0.isa_flags().into_iter().map(|flag| flag.to_string());
        features.chain([self.0.triple().to_string(), cranelift_codegen::VERSION.to_owned()]).collect()
    }

    /// The stubs for a recompiler that has no baseline tier.
    pub fn stubs(&self) -> Result<Vec<Vec<u8>>, JitError> {
        let mut backend = Backend::new(self.clone());
        let compile = |function| {
            backend.context.func = function;
            backend.compile()
        };
        stubs::all(&*self.0).into_iter().map(compile).collect()
    }
}

fn host_isa() -> Result<OwnedTargetIsa, String> {
    // The other back ends cannot pin a register.
    if !matches!(Triple::host().architecture, Architecture::X86_64 | Architecture::Aarch64(_)) {
        return Err("it is neither x86-64 nor AArch64".to_owned());
    }
    let mut flags = settings::builder();
    let verify = if cfg!(debug_assertions) { "true" } else { "false" };
    // Tail calls need frame pointers.
    for (name, value) in [
        ("opt_level", "none"),
        ("preserve_frame_pointers", "true"),
        ("enable_pinned_reg", "true"),
        ("unwind_info", "false"),
        ("enable_verifier", verify),
    ] {
        flags.set(name, value).map_err(|error| error.to_string())?;
    }
    cranelift_native::builder()?.finish(settings::Flags::new(flags)).map_err(|error| error.to_string())
}

pub struct Job {
    pub id: CodeId,
    pub region: Region,
}

pub struct Done {
    pub id: CodeId,
    pub code: Vec<u8>,
    pub took: Duration,
}

type Outcome = Result<Done, JitError>;

struct Backend {
    target: Target,
    context: Context,
    scratch: FunctionBuilderContext,
}

impl Backend {
    fn new(target: Target) -> Self {
        Self { target, context: Context::new(), scratch: FunctionBuilderContext::new() }
    }

    fn work(&mut self, Job { id, region }: Job) -> Outcome {
        let start = Instant::now();
        emit::emit(&region, &*self.target.0, &mut self.context.func, &mut self.scratch);
        Ok(Done { id, code: self.compile()?, took: start.elapsed() })
    }

    fn compile(&mut self) -> Result<Vec<u8>, JitError> {
        let bytes = match self.context.compile(&*self.target.0, &mut ControlPlane::default()) {
            Ok(code) if code.buffer.relocs().is_empty() => Ok(code.code_buffer().to_vec()),
            Ok(_) => Err(failed("the code needs relocating")),
            Err(error) => Err(failed(format!("{:?}", error.inner))),
        };
        self.context.clear();
        bytes
    }
}

enum Worker {
    Here { backend: Box<Backend>, outcomes: VecDeque<Outcome> },
    Thread { jobs: Sender<Job>, outcomes: Receiver<Outcome> },
}

/// Takes jobs, and gives their outcomes in the same order.
pub struct Compiler {
    target: Target,
    in_background: bool,
    /// It starts with the first job, which a short run may never have.
    worker: Option<Worker>,
    /// Counts outcomes that are waiting, since asking the channel costs more than an interrupt can afford.
    ready: Arc<AtomicUsize>,
    outstanding: usize,
}

impl Compiler {
    pub fn new(target: Target, in_background: bool) -> Self {
        Self { target, in_background, worker: None, ready: Arc::default(), outstanding: 0 }
    }

    /// If there is no thread to be had, the caller's will do.
    fn start(&self) -> Worker {
        let (jobs, inbox) = mpsc::channel::<Job>();
        let (outbox, outcomes) = mpsc::channel::<Outcome>();
        let finished = Arc::clone(&self.ready);
        let target = self.target.clone();
        // The thread ends when the channels close. Nobody waits for it, so a short run never waits for Cranelift.
        let serve = move || {
            let mut backend = Backend::new(target);
            while inbox.recv().is_ok_and(|job| outbox.send(backend.work(job)).is_ok()) {
                finished.fetch_add(1, Ordering::Release);
            }
        };
        if self.in_background && std::thread::Builder::new().name("compiler".to_owned()).spawn(serve).is_ok() {
            return Worker::Thread { jobs, outcomes };
        }
        Worker::Here { backend: Box::new(Backend::new(self.target.clone())), outcomes: VecDeque::new() }
    }

    pub fn submit(&mut self, job: Job) {
        self.outstanding += 1;
        let worker = self.worker.take().unwrap_or_else(|| self.start());
        match self.worker.insert(worker) {
            Worker::Here { backend, outcomes } => {
                outcomes.push_back(backend.work(job));
                self.ready.fetch_add(1, Ordering::Release);
            }
            // If the thread has died, the job stays outstanding and the lower tiers carry on.
            Worker::Thread { jobs, .. } => _ = jobs.send(job),
        }
    }

    /// Jobs whose outcome has not been taken.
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
        match self.worker.as_mut()? {
            Worker::Here { outcomes, .. } => outcomes.pop_front(),
            Worker::Thread { outcomes, .. } => outcomes.try_recv().ok(),
        }
    }
}
