//! Why no more solutions are to be given.

use std::ops::ControlFlow;

use crate::Error;

pub(super) enum Stop {
    /// A LIMIT has been reached, or the receiver wants no more.
    Enough,
    Failed(Error),
}

pub(super) type Flow = Result<(), Stop>;

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

#[inline]
pub(super) fn enough_if(flow: ControlFlow<()>) -> Flow {
    match flow {
        ControlFlow::Break(()) => Err(Stop::Enough),
        ControlFlow::Continue(()) => Ok(()),
    }
}

/// For the end of some work, where to have had enough is no fault.
pub(super) fn failure(flow: Flow) -> Result<(), Error> {
    match flow {
        Err(Stop::Failed(error)) => Err(error),
        _ => Ok(()),
    }
}
