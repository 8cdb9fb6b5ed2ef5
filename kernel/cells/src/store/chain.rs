//! Circular lists threaded through their members. A face with 10,000 loops gains or loses one by
//! changing, and logging, three small records.

use super::{Arena, Face, FaceKey, Key, Loop, LoopKey, SideKey};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link<K> {
    pub previous: K,
    pub next: K,
}

impl<K: Key> Default for Link<K> {
    fn default() -> Self {
        Self {
            previous: K::UNSET,
            next: K::UNSET,
        }
    }
}

impl<K: Key> Link<K> {
    /// The link of the member at `index` in a chain of `members`.
    #[inline]
    pub fn among(members: &[K], index: usize) -> Self {
        let last = members.len() - 1;
        Self {
            previous: members[if index == 0 { last } else { index - 1 }],
            next: members[if index == last { 0 } else { index + 1 }],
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

/// The head of a list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chain<K> {
    first: K,
    len: u32,
}

impl<K: Key> Default for Chain<K> {
    fn default() -> Self {
        Self {
            first: K::UNSET,
            len: 0,
        }
    }
}

impl<K: Key> Chain<K> {
    /// The chain of `members`. The caller gives each its link, from [`Link::among`].
    pub fn of(members: &[K]) -> Self {
        Self {
            first: members.first().copied().unwrap_or(K::UNSET),
            len: members.len() as u32,
        }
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
        let next = links.link(member).next;
        (next != self.first).then_some(next)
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
        // The list is a circle, so its front and its back are both just before the first member.
        let mut link = Link {
            previous: member,
            next: member,
        };
        if self.len > 0 {
            link.next = self.first;
            link.previous = links.link(self.first).previous;
            links.link_mut(link.next).previous = member;
            links.link_mut(link.previous).next = member;
        }
        *links.link_mut(member) = link;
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
