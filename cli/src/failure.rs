//! The ways in which a command ends early, and the exit status of each.

use std::{fmt::Display, path::Path, process::ExitCode};

use koyuki_console::text::TextError;

pub type Result<T = (), E = Failure> = std::result::Result<T, E>;

#[derive(Clone, Debug)]
pub enum Failure {
    /// A file that cannot be used, or anything else that stops the work.
    Refused {
        message: String,
        file: Option<String>,
        place: Option<(u32, u32)>,
    },
    /// A refusal that has been explained already, such as a program's errors.
    Explained,
    Usage(String),
    /// A fault that has been shown already.
    Fault,
    /// Nothing reads standard output any more.
    ClosedPipe,
}

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self::Refused { message: message.to_string(), file: None, place: None }
    }

    /// Something is wrong with a file.
    pub fn file(path: &Path, message: impl Display) -> Self {
        Self::text(path, TextError { message: message.to_string(), place: None })
    }

    /// Something is wrong with a file, perhaps at a known place.
    pub fn text(path: &Path, TextError { message, place }: TextError) -> Self {
        Self::Refused { message, file: Some(path.display().to_string()), place }
    }

    /// The file, the place and the cause, if they have not been shown yet.
    pub fn message(&self) -> Option<String> {
        match self {
            Self::Refused { message, file: Some(file), place: Some((line, column)) } => {
                Some(format!("{file}:{line}:{column}: {message}"))
            }
            Self::Refused { message, file: Some(file), .. } => Some(format!("{file}: {message}")),
            Self::Refused { message, .. } | Self::Usage(message) => Some(message.clone()),
            Self::Explained | Self::Fault | Self::ClosedPipe => None,
        }
    }

    pub fn exit_status(&self) -> ExitCode {
        ExitCode::from(match self {
            Self::ClosedPipe => 0,
            Self::Refused { .. } | Self::Explained => 1,
            Self::Usage(_) => 2,
            Self::Fault => 3,
        })
    }
}
