#![no_main]

use rdfpush_fuzz::any_formatted_document;

libfuzzer_sys::fuzz_target!(|data: &[u8]| any_formatted_document(data));
