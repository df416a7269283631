//! The names of syntaxes, as C strings.

use std::ffi::c_char;
use std::sync::LazyLock;
use std::{array, ptr};

use rdfpush::Format;

use crate::error::Fault;
use crate::handle::argument;

/// Not on the heap, so that a host's leak checker finds nothing of ours.
static NAMES: LazyLock<[[u8; 32]; Format::ALL.len()]> = LazyLock::new(|| {
    array::from_fn(|index| {
        let mut name = Format::ALL[index].name().bytes().take(31);
        array::from_fn(|_| name.next().unwrap_or(0))
    })
});

pub(crate) fn c_name(format: Option<Format>) -> *const c_char {
    Format::ALL
        .iter()
        .position(|&known| Some(known) == format)
        .map_or(ptr::null(), |index| rdfpush_format_name(index))
}

pub(crate) unsafe fn format_argument(name: *const c_char) -> Result<Format, Fault> {
    let name = unsafe { argument(name, "format") }?;
    let known = Format::ALL.iter().map(|format| format.name());
    Format::from_name(name).ok_or_else(|| Fault::unknown("format", name, known))
}

/// The name of each syntax in turn, from index 0, as a static string. NULL after the last.
#[unsafe(no_mangle)]
pub extern "C" fn rdfpush_format_name(index: usize) -> *const c_char {
    NAMES
        .get(index)
        .map_or(ptr::null(), |name| name.as_ptr().cast())
}

/// The name of the syntax for a file extension without its dot, as a static string. NULL if the
/// extension is NULL, unknown or used for several, which rdfpush_set_format() takes as "recognise".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_format_from_extension(extension: *const c_char) -> *const c_char {
    let extension = unsafe { argument(extension, "extension") };
    c_name(extension.ok().and_then(Format::from_extension))
}

/// Like rdfpush_format_from_extension(), for a media type. Parameters are ignored, so pass a
/// `charset` on to rdfpush_set_encoding() yourself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfpush_format_from_media_type(
    media_type: *const c_char,
) -> *const c_char {
    let media_type = unsafe { argument(media_type, "media type") };
    c_name(media_type.ok().and_then(Format::from_media_type))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_fits() {
        for &format in Format::ALL {
            let name = unsafe { argument(c_name(Some(format)), "name") };
            assert_eq!(name.ok(), Some(format.name()));
        }
    }
}
