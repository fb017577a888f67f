//! `koyuki run`

use crate::{
    failure::{Failure, Result},
    play::{self, RunArgs, Session, Watcher},
    program::Sources,
    report::{CheckJson, RunJson},
    terminal, window,
};

pub fn run(args: &RunArgs) -> Result {
    if args.json {
        return run_for_json(args);
    }
    if !args.watch || !args.program.file.is_file() {
        return run_for_terminal(args, &mut Sources::default(), &mut false);
    }
    loop {
        let (mut sources, mut had_window) = (Sources::default(), false);
        match run_for_terminal(args, &mut sources, &mut had_window) {
            outcome if had_window => return outcome,
            Err(failure @ (Failure::Usage(_) | Failure::ClosedPipe)) => return Err(failure),
            Err(failure) => terminal::report(&failure),
            Ok(()) => {}
        }
        terminal::note("Waiting for a change; Ctrl-C quits.");
        Watcher::new(sources).wait();
    }
}

fn run_for_terminal(args: &RunArgs, sources: &mut Sources, had_window: &mut bool) -> Result {
    let program = args.program.load(sources, |options| args.adjust(options))?.shown()?;
    let mut session = Session::new(args, program, sources)?;
    *had_window = session.has_window;
    play_to_end(&mut session, sources)?;
    if let Some(profile) = session.step_profile() {
        terminal::print(&profile.to_text())?;
    }
    session.outcome()
}

fn run_for_json(args: &RunArgs) -> Result {
    let (mut check, mut sources, mut started) = (CheckJson::default(), Sources::default(), None);
    let outcome = args.program.load(&mut sources, |options| args.adjust(options)).and_then(|program| {
        check = CheckJson::new(&program.compilation);
        let session = started.insert(Session::new(args, program, &sources)?);
        play_to_end(session, &sources).and_then(|()| session.outcome())
    });
    let outcome = outcome.map_err(|failure| check.absorb(failure));
    let json = match &mut started {
        _ if matches!(outcome, Err(Failure::Usage(_))) => return outcome,
        None => RunJson::unstarted(check),
        Some(session) => {
            let profile = session.step_profile();
            let mut json = RunJson::new(check, &mut session.machine, session.fault.as_ref());
            json.profile = profile.map(|profile| serde_json::json!(profile));
            json
        }
    };
    outcome.and(terminal::print_json(&json))
}

fn play_to_end(session: &mut Session, sources: &Sources) -> Result {
    let played = if session.has_window { window::play(session, sources) } else { play::headless(session) };
    played.and(session.finish())
}
