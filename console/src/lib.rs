//! Koyuki's consoles: profiles, libs, the frame loop, replays and save states.
