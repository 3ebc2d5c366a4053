//! Links whose ends are looked up many at a time.
//!
//! In a large graph each lookup misses the processor's caches. Back to back, the misses overlap.

use std::ops::Range;

use super::keys::as_number;
use super::{Name, Place, Sink, Space};
use crate::Result;

const LINKS_PER_LOOKUP: usize = 512;

#[derive(Default)]
pub(super) struct Queue {
    links: Vec<(Place, i64)>,
    /// Two for each link.
    ends: Vec<End>,
    keys: String,
}

enum End {
    Id(i64),
    Key(Space, Range<usize>, Option<i64>),
}

impl Queue {
    #[inline]
    fn name(&self, end: &End) -> Name<'_> {
        match end {
            End::Id(id) => Name::Id(*id),
            End::Key(space, key, _) => Name::Key(*space, &self.keys[key.clone()]),
        }
    }
}

impl Sink<'_> {
    #[inline]
    pub(super) fn enqueue(&mut self, place: Place, id: i64, ends: [Name<'_>; 2]) -> Result<()> {
        let queue = &mut self.queue;
        queue.links.push((place, id));
        for end in ends {
            queue.ends.push(match end {
                Name::Id(id) => {
                    self.objects.items.reserve(id);
                    End::Id(id)
                }
                Name::Key(space, key) => {
                    queue.keys.push_str(key);
                    End::Key(space, queue.keys.len() - key.len()..queue.keys.len(), as_number(key))
                }
            });
        }
        if queue.links.len() == LINKS_PER_LOOKUP { self.look_up_ends() } else { Ok(()) }
    }

    /// Empties the queue. A link with an end that has not come waits for [`resolve`](Self::resolve).
    pub(super) fn look_up_ends(&mut self) -> Result<()> {
        let queue = &self.queue;
        let find = |end: &End| match end {
            End::Id(id) => self.find_end(Name::Id(*id)),
            End::Key(space, key, number) => {
                self.objects.keys.find_prepared(*space, &queue.keys[key.clone()], *number)
            }
        };
        let found: Vec<_> = queue.ends.iter().map(find).collect();
        for (index, &(place, id)) in queue.links.iter().enumerate() {
            let ends = [2 * index, 2 * index + 1];
            match ends.map(|end| found[end]) {
                [Some(source), Some(target)] => self.ends.push([id, source, target])?,
                _ => self.pending.link(place, id, ends.map(|end| queue.name(&queue.ends[end])))?,
            }
        }
        self.queue.links.clear();
        self.queue.ends.clear();
        self.queue.keys.clear();
        Ok(())
    }
}
