#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| rdfpush_fuzz::microdata_page(data));
