//! The crates' errors as Python's exceptions, with options spelled as keywords.

use nashnet::draw::DrawError;
use nashnet::dynamic::{SavedError, TrackError};
use nashnet::internal::MatrixError;
use nashnet::io::{self, ErrorKind, Setting};
use nashnet::metrics::MetricError;
use nashnet::{GameError, GraphError};
use nashnet_frontend::Refusal;
use pyo3::PyErr;
use pyo3::exceptions::{PyRuntimeError, PyValueError};

/// An exception that any of the crates' errors converts to.
pub(crate) struct Error(PyErr);

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn value(message: impl ToString) -> Self {
        Self(PyValueError::new_err(message.to_string()))
    }
}

/// A reader's setting as the keyword that sets it.
pub(crate) fn keyword(setting: Setting) -> String {
    let python = |yes| if yes { "True" } else { "False" };
    match setting {
        Setting::Directed(value) => format!("directed={}", python(value)),
        Setting::Signed => "signed=True".into(),
        Setting::Unweighted => "weight=None".into(),
        Setting::WeightColumn => "weight=".into(),
        Setting::LayerColumn | Setting::NodeColumn => format!("{}=", setting.name()),
        Setting::SourceColumn => "source=".into(),
        Setting::TargetColumn => "target=".into(),
        Setting::Format(format) => format!("read={{'format': '{format}'}}"),
        Setting::CommunityFormat(format) => format!("read={{'community_format': '{format}'}}"),
        Setting::Header(value) | Setting::Comments(value) => {
            format!("read={{'{}': {}}}", setting.name(), python(value))
        }
        _ => format!("read={{'{}': ...}}", setting.name()),
    }
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        error.0
    }
}

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<GraphError> for Error {
    fn from(error: GraphError) -> Self {
        let advice = error.is_negative_weight().then_some("; signed=True allows negative weights");
        Self::value(format!("{error}{}", advice.unwrap_or_default()))
    }
}

impl From<MatrixError> for Error {
    fn from(error: MatrixError) -> Self {
        match error {
            MatrixError::Graph(error) => error.into(),
            MatrixError::Damaged(_) => Self::value(error),
        }
    }
}

impl From<GameError> for Error {
    fn from(error: GameError) -> Self {
        match error {
            GameError::Threads(_) => Self(PyRuntimeError::new_err(error.to_string())),
            _ => Self::value(error),
        }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Self::value(refusal.worded(|option| format!("`{option}`")))
    }
}

impl From<io::Error> for Error {
    /// A failure of the system is an `OSError` of its kind, such as `FileNotFoundError`.
    fn from(error: io::Error) -> Self {
        let message = error.worded(keyword);
        match error.kind() {
            ErrorKind::Io(cause) if cause.raw_os_error().is_some() => {
                Self(std::io::Error::new(cause.kind(), message).into())
            }
            _ => Self::value(message),
        }
    }
}

impl From<TrackError> for Error {
    fn from(error: TrackError) -> Self {
        match error {
            TrackError::Io(error) => error.into(),
            _ => Self::value(error),
        }
    }
}

macro_rules! value_errors {
    ($($kind:ty),*) => {$(
        impl From<$kind> for Error {
            fn from(error: $kind) -> Self {
                Self::value(error)
            }
        }
    )*};
}

value_errors!(DrawError, MetricError, SavedError, numpy::AsSliceError);
