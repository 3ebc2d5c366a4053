//! Why a command failed, and the exit status that says so.

use std::io;
use std::process::ExitCode;

use clap::error::ErrorKind;
use qgraph::Error;

use super::{signals, terminal};

const WRONG_USAGE: u8 = 2;

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    Library(Error),
    /// A request that the command itself turns down.
    Refused(String),
    /// Arguments that parse one by one, but make no sense together.
    Usage(String),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl Failure {
    pub fn refused(reason: impl Into<String>) -> Self {
        Self::Refused(reason.into())
    }

    /// Whether whoever read the output has seen enough, as `head` does.
    pub fn is_closed_pipe(&self) -> bool {
        matches!(
            self,
            Self::Library(Error::Output(source) | Error::File { source, .. })
                if source.kind() == io::ErrorKind::BrokenPipe
        )
    }

    pub fn report(self, command: Option<&mut clap::Command>) -> ExitCode {
        if let Some(status) = signals::exit_status() {
            terminal::note("Interrupted.");
            return ExitCode::from(status);
        }
        if self.is_closed_pipe() {
            return ExitCode::SUCCESS;
        }
        match self {
            Self::Library(error) => {
                terminal::error(&error);
                ExitCode::FAILURE
            }
            Self::Refused(reason) => {
                terminal::refusal(&reason);
                ExitCode::FAILURE
            }
            Self::Usage(reason) => {
                let error = match command {
                    Some(command) => command.error(ErrorKind::ArgumentConflict, reason),
                    None => clap::Error::raw(ErrorKind::ArgumentConflict, reason),
                };
                let _ = error.print();
                ExitCode::from(WRONG_USAGE)
            }
        }
    }
}
