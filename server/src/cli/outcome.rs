//! How a command ends.

use std::process::ExitCode;

use irta_analysis::Cancelled;
use irta_automata::NoAnswer;

use super::output;

pub(super) const HELP: &str = "\
Exit status:
  0  success, with or without warnings
  1  a finding: an error in the model, a failed assertion, a rejected word or a violation
  2  the command cannot work with its arguments or its input
  3  no answer within the budgets";

pub(super) const BUDGET_ADVICE: &str = "--timeout, --max-states and --max-memory set the budgets";

/// Ordered so that the worst of several is their maximum: a fault that was found outranks a search that
/// was cut off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Fine,
    Undecided,
    Faulty,
    Unusable,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(match status {
            Status::Fine => 0,
            Status::Faulty => 1,
            Status::Unusable => 2,
            Status::Undecided => 3,
        })
    }
}

pub(super) type Outcome = Result<Status, Failure>;

/// Why a command has no result.
pub(super) struct Failure {
    status: Status,
    pub(super) message: String,
}

impl Failure {
    /// The model has an error.
    pub(super) fn faulty(message: impl Into<String>) -> Failure {
        Failure { status: Status::Faulty, message: message.into() }
    }

    /// A wrong call, or input that is unreadable or unsupported.
    pub(super) fn unusable(message: impl Into<String>) -> Failure {
        Failure { status: Status::Unusable, message: message.into() }
    }

    pub(super) fn report(self) -> Status {
        output::error(&self.message);
        self.status
    }
}

impl From<irta_analysis::Failure> for Failure {
    fn from(failure: irta_analysis::Failure) -> Failure {
        match failure {
            irta_analysis::Failure::Model(message) => Failure::faulty(message),
            irta_analysis::Failure::Unsupported(message) => Failure::unusable(message),
            irta_analysis::Failure::OutOfBudget(message) => Failure {
                status: Status::Undecided,
                message: format!("undecided: {message}; {BUDGET_ADVICE}"),
            },
        }
    }
}

impl From<NoAnswer> for Failure {
    fn from(reason: NoAnswer) -> Failure {
        irta_analysis::Failure::from(reason).into()
    }
}

/// Nothing cancels a command, but the analysis cannot know that.
impl From<Cancelled> for Failure {
    fn from(cancelled: Cancelled) -> Failure {
        Failure { status: Status::Undecided, message: cancelled.to_string() }
    }
}
