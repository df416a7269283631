#![no_main]

use rdfpush_fuzz::dataset_reads_back;

libfuzzer_sys::fuzz_target!(|data: &[u8]| dataset_reads_back(data));
