use std::collections::BTreeSet;
use std::io::{self, Cursor};
use std::sync::Arc;

use proptest::prelude::*;

use super::resources::{Spill, Storage};
use super::{Resources, Sorter};
use crate::Code;
use crate::common::error::Result;
use crate::common::testing::seeded;

/// Files in memory, each of which is full at this size.
struct Disk(usize);

impl Storage for Disk {
    fn create(&self) -> io::Result<Box<dyn Spill>> {
        Ok(Box::new(Cursor::new(vec![0; self.0].into_boxed_slice())))
    }

    fn name(&self) -> String {
        "disk".into()
    }
}

fn sort(records: &[Vec<u8>], memory: usize, disk: Option<Disk>) -> Result<Vec<Vec<u8>>> {
    let mut resources = Resources::default().memory(memory);
    resources.storage = disk.map(|disk| Arc::new(disk) as _);
    let mut sorter = Sorter::new(&resources);
    for record in records {
        let (start, end) = record.split_at(record.len() / 2);
        sorter.push(&[start, end])?;
    }
    let (mut merge, mut sorted) = (sorter.finish()?, Vec::new());
    while let Some(record) = merge.record() {
        sorted.push(record.to_vec());
        merge.advance()?;
    }
    Ok(sorted)
}

fn plain(records: &[Vec<u8>]) -> Vec<Vec<u8>> {
    BTreeSet::from_iter(records).into_iter().cloned().collect()
}

fn numbers(count: u32) -> Vec<Vec<u8>> {
    let record = |n: u32| format!("{:0>100}", n.wrapping_mul(2_654_435_761) % 2999).into_bytes();
    (0..count).map(record).collect()
}

proptest! {
    #![proptest_config(seeded(200))]
    #[test]
    fn the_result_is_that_of_an_ordered_set(
        records in prop::collection::vec(prop::collection::vec((0..3u8, prop_oneof![Just(1), Just(7), 0..300usize]), 0..4), 0..150),
        memory in prop_oneof![0..5000usize, Just(1 << 20)],
    ) {
        let spell = |pieces: Vec<(u8, usize)>| pieces.into_iter().flat_map(|(byte, count)| vec![byte; count]).collect();
        let records: Vec<Vec<u8>> = records.into_iter().map(spell).collect();
        prop_assert_eq!(sort(&records, memory, Some(Disk(1 << 17))).unwrap(), plain(&records));
    }
}

#[test]
fn many_runs_are_merged_in_stages() {
    let records = numbers(4000);
    assert_eq!(
        sort(&records, 0, Some(Disk(1 << 15))).unwrap(),
        plain(&records)
    );
}

#[test]
fn a_full_disk_is_an_error_at_either_stage() {
    for size in [50, 2000] {
        let error = sort(&numbers(4000), 0, Some(Disk(size))).unwrap_err();
        assert_eq!(error.code(), Code::TempStorage);
    }
}

#[test]
fn with_no_disk_the_memory_is_the_limit() {
    let records = numbers(100);
    assert_eq!(sort(&records, 12_000, None).unwrap(), plain(&records));
    let error = sort(&records, 11_000, None).unwrap_err();
    assert_eq!(error.code(), Code::LimitExceeded);
}
