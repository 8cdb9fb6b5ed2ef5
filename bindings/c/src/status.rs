//! Statuses, and the guard around every call.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};

use locule::{Error, FileError};

/// What became of a call.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum LoculeStatus {
    /// It was done.
    Ok = 0,
    /// A pointer is null.
    Null = 1,
    /// An argument makes no sense.
    Invalid = 2,
    /// There is no feature, face or part of that name.
    NotFound = 3,
    /// A cell is not in the model, or not any more.
    Stale = 4,
    /// The kernel cannot tell how some features meet.
    Unresolved = 5,
    /// The edit was cancelled.
    Cancelled = 6,
    /// A file cannot be read, understood or written.
    File = 7,
    /// The library has a defect. Free the model, and please report it.
    Internal = 8,
}

pub struct Failure(pub LoculeStatus, pub String);

pub type Result<T> = std::result::Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::UnknownFeature(_) | Error::UnknownFace { .. } => LoculeStatus::NotFound,
            Error::StaleCell(_) => LoculeStatus::Stale,
            Error::Unresolved { .. } => LoculeStatus::Unresolved,
            Error::Cancelled => LoculeStatus::Cancelled,
            Error::Internal { .. } => LoculeStatus::Internal,
            _ => LoculeStatus::Invalid,
        };
        Self(status, error.to_string())
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        if let FileError::Model(error) = error {
            error.into()
        } else if error.is_internal() {
            Self(LoculeStatus::Internal, error.to_string())
        } else {
            Self(LoculeStatus::File, error.to_string())
        }
    }
}

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

/// A zero cannot be in C's text.
pub fn c_text(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

pub fn guard(work: impl FnOnce() -> Result<()>) -> LoculeStatus {
    let outcome = locule::catch_panic(work).unwrap_or_else(|message| {
        let message = format!("a defect in Locule: {message}");
        Err(Failure(LoculeStatus::Internal, message))
    });
    let Err(Failure(status, message)) = outcome else {
        return LoculeStatus::Ok;
    };
    let _ = MESSAGE.try_with(|slot| slot.replace(c_text(&message)));
    status
}

fn null(name: &str) -> Failure {
    Failure(LoculeStatus::Null, format!("{name} is null"))
}

pub fn invalid(problem: impl Into<String>) -> Failure {
    Failure(LoculeStatus::Invalid, problem.into())
}

/// Guards `work`, and writes what it gives to `out`.
pub unsafe fn give<T>(out: *mut T, work: impl FnOnce() -> Result<T>) -> LoculeStatus {
    guard(|| {
        if out.is_null() {
            Err(null("out"))
        } else {
            work().map(|value| unsafe { out.write(value) })
        }
    })
}

pub fn handle<T>(value: T) -> *mut T {
    Box::into_raw(Box::new(value))
}

pub unsafe fn one<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    unsafe { pointer.as_ref() }.ok_or_else(|| null(name))
}

/// A list of no items may be null.
pub unsafe fn many<'a, T>(pointer: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    match count {
        0 => Ok(&[]),
        _ if pointer.is_null() => Err(null(name)),
        _ if count > isize::MAX as usize / size_of::<T>() => {
            Err(invalid(format!("{name} cannot have {count} items")))
        }
        _ => Ok(unsafe { std::slice::from_raw_parts(pointer, count) }),
    }
}

pub unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Result<&'a str> {
    unsafe { CStr::from_ptr(one(pointer, name).map(|_| pointer)?) }
        .to_str()
        .map_err(|_| invalid(format!("{name} is not UTF-8")))
}

/// Why the last call that failed on this thread did. The text lasts until another one fails there.
#[unsafe(no_mangle)]
pub extern "C" fn locule_error_message() -> *const c_char {
    MESSAGE
        .try_with(|slot| slot.borrow().as_ptr())
        .unwrap_or(c"".as_ptr())
}

/// The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn locule_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
