//! Finds the processes that a step leaves running. Only Linux lets a process adopt them, so elsewhere none is found.

use std::time::Duration;

#[cfg(target_os = "linux")]
pub use linux::{adopt, end};

/// How long a process may take to notice that its parent has gone.
pub const GRACE: Duration = Duration::from_secs(10);

#[cfg(not(target_os = "linux"))]
pub fn adopt() -> anyhow::Result<()> {
    Ok(())
}

#[cfg(not(target_os = "linux"))]
pub fn end(_grace: Duration) -> anyhow::Result<()> {
    Ok(())
}

#[cfg(target_os = "linux")]
mod linux {
    use std::{
        fs, io, process, ptr, thread,
        time::{Duration, Instant},
    };

    use anyhow::{Result, ensure};

    /// A compiler cache that the user has set up starts a server, which is meant to stay.
    const SERVERS: [&str; 1] = ["sccache"];

    /// From now on, a descendant whose parent ends becomes a child of this process.
    pub fn adopt() -> Result<()> {
        // SAFETY: the call takes only numbers.
        let status = unsafe { libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong) };
        ensure!(status == 0, "cannot adopt orphans: {}", io::Error::last_os_error());
        Ok(())
    }

    /// Kills each child that is still running after `grace`, and fails with their command lines.
    pub fn end(grace: Duration) -> Result<()> {
        let start = Instant::now();
        while !running_children().is_empty() && start.elapsed() < grace {
            thread::sleep(Duration::from_millis(50));
        }
        let mut left = Vec::new();
        // Killing one hands over its own children.
        while let Some(pid) = running_children().pop() {
            let line = fs::read(format!("/proc/{pid}/cmdline")).unwrap_or_default();
            left.push(format!("{pid}: {}", String::from_utf8_lossy(&line).replace('\0', " ").trim_end()));
            // SAFETY: the calls write nothing. A child's number is not used again until it has been waited for.
            if unsafe { libc::kill(pid, libc::SIGKILL) != 0 || libc::waitpid(pid, ptr::null_mut(), 0) < 0 } {
                break;
            }
        }
        ensure!(left.is_empty(), "these processes were left running:\n{}", left.join("\n"));
        Ok(())
    }

    fn running_children() -> Vec<libc::pid_t> {
        let child = |entry: fs::DirEntry| {
            let pid = entry.file_name().to_str()?.parse().ok()?;
            // `pid (name) state parent …`, where the name may hold anything.
            let stat = fs::read(entry.path().join("stat")).ok()?;
            let stat = String::from_utf8_lossy(&stat);
            let (name, rest) = stat.split_once('(')?.1.rsplit_once(')')?;
            let is_ours = rest.split_whitespace().nth(1)?.parse() == Ok(process::id());
            // SAFETY: a null pointer asks for no status. This reaps the child if it has ended.
            let is_running = is_ours && unsafe { libc::waitpid(pid, ptr::null_mut(), libc::WNOHANG) } == 0;
            (is_running && !SERVERS.contains(&name)).then_some(pid)
        };
        fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(child).collect()
    }
}
