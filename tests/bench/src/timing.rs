//! Takes times. Other work on the machine only ever adds to one, so the least of many is kept.

use std::{ffi::OsStr, process::Command, time::Instant};

use anyhow::{Context, Result, bail, ensure};

/// What some work gave, and its best time in seconds.
#[derive(Clone, Debug)]
pub struct Timed {
    pub result: String,
    pub seconds: f64,
}

/// One way to do some work, which repeats it for a number of seconds.
pub type Contestant<'a> = Box<dyn FnMut(f64) -> Result<Timed> + 'a>;

/// Repeats `work` for a number of seconds, and at least once.
pub fn best<T: ToString>(seconds: f64, mut work: impl FnMut() -> Result<T>) -> Result<Timed> {
    let (first, mut least) = (Instant::now(), f64::INFINITY);
    loop {
        let start = Instant::now();
        let result = work()?;
        least = least.min(start.elapsed().as_secs_f64());
        if first.elapsed().as_secs_f64() >= seconds {
            return Ok(Timed { result: result.to_string(), seconds: least });
        }
    }
}

/// The output of a command, which has to succeed.
pub fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8_lossy(&output.stdout).trim().into())
}

/// A program that takes the seconds as its last argument, and prints its result and its best time.
pub fn driver<'a>(program: impl AsRef<OsStr>, args: &[&dyn AsRef<OsStr>]) -> Contestant<'a> {
    let program = program.as_ref().to_owned();
    let args: Vec<_> = args.iter().map(|arg| arg.as_ref().to_owned()).collect();
    Box::new(move |seconds| {
        let line = output(Command::new(&program).args(&args).arg(seconds.to_string()))?;
        let (result, time) =
            line.rsplit_once(' ').with_context(|| format!("{program:?} printed `{line}`"))?;
        Ok(Timed { result: result.into(), seconds: time.parse()? })
    })
}

/// Each contestant's best time. They take turns, so that a busy spell falls on all alike, and must all give one result.
pub fn race(contestants: &mut [Contestant], rounds: u32, seconds: f64) -> Result<Vec<f64>> {
    let (mut times, mut agreed) = (vec![f64::INFINITY; contestants.len()], None);
    for round in 0..rounds {
        for (position, (contestant, time)) in contestants.iter_mut().zip(&mut times).enumerate() {
            // One run that takes longer than all rounds together evens out by itself.
            if round > 0 && *time > seconds * f64::from(rounds) {
                continue;
            }
            let timed = contestant(seconds)?;
            let expected = agreed.get_or_insert_with(|| timed.result.clone());
            if timed.result != *expected {
                bail!("contestant {} gave {}, and the first gave {expected}", position + 1, timed.result);
            }
            *time = time.min(timed.seconds);
        }
    }
    Ok(times)
}

/// The most memory that a command holds at a time, in megabytes, as GNU `time` reports it.
pub fn peak_megabytes(command: &Command) -> Result<f64> {
    let report = tempfile::NamedTempFile::new()?;
    let mut timed = Command::new("time");
    command.get_envs().filter(|(_, value)| value.is_none()).for_each(|(name, _)| _ = timed.env_remove(name));
    output(
        timed.args(["-f", "%M", "-o"]).arg(report.path()).arg(command.get_program()).args(command.get_args()),
    )?;
    Ok(std::fs::read_to_string(report.path())?.trim().parse::<f64>()? * 1024.0 / 1e6)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn giving(result: &'static str, mut times: Vec<f64>) -> Contestant<'static> {
        Box::new(move |_| Ok(Timed { result: result.into(), seconds: times.remove(0) }))
    }

    #[test]
    fn a_race_keeps_the_best_times_and_refuses_a_wrong_result() {
        let times = race(&mut [giving("7", vec![0.2, 0.1]), giving("7", vec![0.3, 0.4])], 2, 1.0);
        assert_eq!(times.unwrap(), [0.1, 0.3]);
        assert!(race(&mut [giving("7", vec![0.2]), giving("8", vec![0.3])], 1, 1.0).is_err());
    }
}
