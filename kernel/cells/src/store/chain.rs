//! Circular lists threaded through their members. A face with 10,000 loops gains or loses one by
//! changing, and logging, three small records.

use super::arena::{Arena, Key};
use super::records::{Face, FaceKey, Loop, LoopKey, SideKey, UNSET};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link<K> {
    pub previous: K,
    pub next: K,
}

impl<K: Key> Default for Link<K> {
    fn default() -> Self {
        Self {
            previous: K::new(UNSET),
            next: K::new(UNSET),
        }
    }
}

/// Where the members of a chain keep their links.
pub(crate) trait Links<K> {
    fn link(&self, member: K) -> Link<K>;
    fn link_mut(&mut self, member: K) -> &mut Link<K>;
}

impl Links<LoopKey> for Arena<LoopKey, Loop> {
    #[inline]
    fn link(&self, member: LoopKey) -> Link<LoopKey> {
        self[member].link
    }

    #[inline]
    fn link_mut(&mut self, member: LoopKey) -> &mut Link<LoopKey> {
        &mut self[member].link
    }
}

impl Links<SideKey> for Arena<FaceKey, Face> {
    #[inline]
    fn link(&self, member: SideKey) -> Link<SideKey> {
        self[member.face()].sides[member.index()].link
    }

    #[inline]
    fn link_mut(&mut self, member: SideKey) -> &mut Link<SideKey> {
        &mut self[member.face()].sides[member.index()].link
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Chain<K> {
    first: K,
    len: u32,
}

impl<K: Key> Default for Chain<K> {
    fn default() -> Self {
        Self {
            first: K::new(UNSET),
            len: 0,
        }
    }
}

impl<K: Key> Chain<K> {
    /// The chain of `members`, which are in no chain, and the link that each must be given.
    pub fn of(members: &[K]) -> (Self, impl Iterator<Item = Link<K>>) {
        let count = members.len();
        let link = move |index: usize| Link {
            previous: members[index.checked_sub(1).unwrap_or(count - 1)],
            next: *members.get(index + 1).unwrap_or(&members[0]),
        };
        (
            Self {
                first: members.first().copied().unwrap_or(K::new(UNSET)),
                len: count as u32,
            },
            (0..count).map(link),
        )
    }

    pub fn len(&self) -> usize {
        self.len as usize
    }

    pub fn first(&self) -> Option<K> {
        (self.len > 0).then_some(self.first)
    }

    /// The member after `member`, unless that is the last.
    #[inline]
    pub fn after(&self, links: &impl Links<K>, member: K) -> Option<K> {
        Some(links.link(member).next).filter(|next| *next != self.first)
    }

    #[inline]
    pub fn iter<'a>(self, links: &'a impl Links<K>) -> impl Iterator<Item = K> + Clone + 'a
    where
        K: 'a,
    {
        let mut member = self.first;
        (0..self.len).map(move |index| {
            if index > 0 {
                member = links.link(member).next;
            }
            member
        })
    }

    #[inline]
    pub fn push(&mut self, links: &mut impl Links<K>, member: K, at_front: bool) {
        if self.len == 0 {
            *links.link_mut(member) = Link {
                previous: member,
                next: member,
            };
        } else {
            let previous = std::mem::replace(&mut links.link_mut(self.first).previous, member);
            links.link_mut(previous).next = member;
            *links.link_mut(member) = Link {
                previous,
                next: self.first,
            };
        }
        if at_front || self.len == 0 {
            self.first = member;
        }
        self.len += 1;
    }

    pub fn remove(&mut self, links: &mut impl Links<K>, member: K) {
        let Link { previous, next } = links.link(member);
        links.link_mut(previous).next = next;
        links.link_mut(next).previous = previous;
        if self.first == member {
            self.first = next;
        }
        self.len -= 1;
    }
}
