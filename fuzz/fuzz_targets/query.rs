#![no_main]

use rdfpush_fuzz::any_query;

libfuzzer_sys::fuzz_target!(|text: &str| any_query(text));
