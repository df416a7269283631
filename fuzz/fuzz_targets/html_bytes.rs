#![no_main]

use rdfpush::Format;
use rdfpush_fuzz::any_page;

libfuzzer_sys::fuzz_target!(|data: &[u8]| any_page(Format::Html, data));
