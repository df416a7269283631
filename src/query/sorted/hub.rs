//! A subject whose statements do not fit in memory, such as a collection with millions of members.
//!
//! The candidates of each pattern wait in a queue of their own. Those of the pattern that has most then pass by, and
//! only the others are held. A star in memory starts with the same pattern, so the solutions come in the same order.

use super::pipeline::Plan;
use super::solutions::Solutions;
use super::star::{Star, first_pattern};
use crate::Resources;
use crate::common::error::{Excerpt, Result};
use crate::query::encoded::{self, Property, take_property};
use crate::query::queue::Queue;
use crate::query::seen::{Digester, Seen};
use crate::query::settings::cannot_spill;
use crate::query::stop::{Flow, Stop};

pub(super) struct Hub<'p> {
    subject: String,
    /// Each star with the index of its pipeline, and the candidates of its patterns.
    stars: Vec<(usize, &'p Star, Vec<Candidates>)>,
    digester: Digester,
}

struct Candidates {
    seen: Seen,
    queue: Queue,
    count: usize,
}

impl<'p> Hub<'p> {
    pub fn new(plan: &'p Plan, subject: &str, resources: &Resources) -> Self {
        let patterns: usize = plan
            .stars()
            .map(|(_, star)| star.patterns_for(subject))
            .sum();
        let share = resources.share(1, 2 * patterns.max(1));
        let new = |_| Candidates {
            seen: Seen::new(share.clone()),
            queue: Queue::new(&share),
            count: 0,
        };
        let lists = |star: &Star| (0..star.patterns_for(subject)).map(new).collect();
        Self {
            subject: subject.into(),
            stars: plan
                .stars()
                .map(|(index, star)| (index, star, lists(star)))
                .collect(),
            digester: Digester::new(),
        }
    }

    pub fn push(&mut self, mut properties: &str) -> Result {
        while !properties.is_empty() {
            let before = properties;
            let property = take_property(&mut properties);
            let text = &before[..before.len() - properties.len()];
            let digest = self.digester.digest(text);
            for (_, star, lists) in &mut self.stars {
                for (pattern, list) in lists.iter_mut().enumerate() {
                    if star.is_candidate(pattern, &property)
                        && list.seen.admit_alone(digest, text)?
                    {
                        list.queue.push(text)?;
                        list.count += 1;
                    }
                }
            }
        }
        Ok(())
    }

    /// `limit` is for the candidates that are held.
    pub fn solve(self, width: usize, limit: usize, solutions: &mut Solutions<'_>) -> Flow {
        for (index, star, lists) in self.stars {
            let (mut queues, mut counts) = (Vec::new(), Vec::new());
            for Candidates {
                seen,
                mut queue,
                mut count,
            } in lists
            {
                seen.finish(|text| {
                    count += 1;
                    Ok(queue.push(text)?)
                })?;
                queues.push(queue);
                counts.push(count);
            }
            if counts.is_empty() || counts.contains(&0) {
                continue;
            }
            let first = first_pattern(counts.into_iter());
            let passing = queues.remove(first);
            let mut texts = hold(queues, &self.subject, limit)?;
            texts.insert(first, String::new());
            let mut held: Vec<_> = texts.iter().map(|text| properties(text)).collect();
            star.prepare(first, &mut held);
            passing.finish_texts(|mut text| {
                let (own, mut values) = ([take_property(&mut text)], vec![""; width]);
                let give = &mut |values: &[&str]| solutions.take(index, values);
                star.solve_from(first, &self.subject, &own, &held, &mut values, give)
            })?;
        }
        Ok(())
    }
}

fn hold(queues: Vec<Queue>, subject: &str, limit: usize) -> Result<Vec<String>, Stop> {
    let (mut texts, mut size) = (Vec::new(), 0);
    for queue in queues {
        let mut all = String::new();
        queue.finish_texts(|text| {
            size += text.len() + size_of::<Property<'_>>();
            if size > limit {
                let name = encoded::borrow(subject)
                    .map(|it| it.to_string())
                    .unwrap_or_default();
                let what = format!(
                    "the statements of {} that two patterns have to pair",
                    Excerpt(&name)
                );
                return Err(cannot_spill(&what).into());
            }
            all.push_str(text);
            Ok(())
        })?;
        texts.push(all);
    }
    Ok(texts)
}

fn properties(mut text: &str) -> Vec<Property<'_>> {
    std::iter::from_fn(|| (!text.is_empty()).then(|| take_property(&mut text))).collect()
}
