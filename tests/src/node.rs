//! A Node process that answers each line of JSON with one.

use std::{
    io::{BufRead, BufReader, Write},
    path::Path,
    process::{Child, ChildStdout, Command, Stdio},
    sync::{Mutex, OnceLock},
};

use serde_json::Value;

/// A running script.
pub struct Node {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl Node {
    /// Starts a script, whose path is from `tests/`.
    pub fn start(script: &str) -> Self {
        let script = Path::new(env!("CARGO_MANIFEST_DIR")).join(script);
        let mut node = Command::new("node");
        let child =
            node.args(portable_pow()).arg(script).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = child.expect("this test needs Node, which `cargo xtask test` installs");
        let answers = BufReader::new(child.stdout.take().expect("it is piped"));
        Self { child, answers }
    }

    /// Sends a line and waits for the answer.
    pub fn ask(&mut self, question: &Value) -> Value {
        let input = self.child.stdin.as_mut().expect("it is piped");
        input.write_all(format!("{question}\n").as_bytes()).expect("Node is running");
        let mut line = String::new();
        self.answers.read_line(&mut line).expect("Node answers");
        serde_json::from_str(&line).unwrap_or_else(|_| panic!("Node stopped on {question}"))
    }
}

/// From Node 24 on, `**` is the system's `pow`, whose last bit varies. This flag brings back V8's own, which Koyuki
/// matches. An earlier Node refuses it.
fn portable_pow() -> Option<&'static str> {
    const FLAG: &str = "--no-use-std-math-pow";
    static IS_KNOWN: OnceLock<bool> = OnceLock::new();
    let is_known =
        || Command::new("node").args([FLAG, "-e", ""]).output().is_ok_and(|it| it.status.success());
    IS_KNOWN.get_or_init(is_known).then_some(FLAG)
}

/// Processes of one script, so that each thread can have its own.
pub struct Nodes {
    script: &'static str,
    idle: Mutex<Vec<Node>>,
}

impl Nodes {
    pub const fn new(script: &'static str) -> Self {
        Self { script, idle: Mutex::new(Vec::new()) }
    }

    /// Lends a process to `work`.
    pub fn with<T>(&self, work: impl FnOnce(&mut Node) -> T) -> T {
        let idle = || self.idle.lock().expect("nothing panics while it holds the lock");
        let known = idle().pop();
        let mut node = known.unwrap_or_else(|| Node::start(self.script));
        let result = work(&mut node);
        idle().push(node);
        result
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        // It closes the script's input first, which ends it.
        let _ = self.child.wait();
    }
}
