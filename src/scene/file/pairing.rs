//! Which value of an edited scene is which value of the scene before. Nothing has an identity but its name and looks.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

use super::outline::Node;

/// How many unmatched entries to either side are compared with each, which keeps the work linear.
const NEIGHBOURS: usize = 24;

type Pairs<'a> = Vec<(Node<'a>, Node<'a>)>;

/// Pairs the children of two spellings of one value: by key, or else by place.
pub fn by_key<'a>(old: Node<'a>, new: Node<'a>) -> Pairs<'a> {
    if old.children().all(|child| child.key().is_empty()) {
        return old.children().zip(new.children()).collect();
    }
    let keyed: HashMap<_, _> = new.children().map(|child| (child.name(), child)).collect();
    old.children().filter_map(|child| Some((child, *keyed.get(&child.name())?))).collect()
}

/// Pairs the children of a value before and after any edits, both as `ron` writes them.
///
/// The two slices say, for each value of either outline, whether it is at its default.
pub fn by_likeness<'a>(old: Node<'a>, new: Node<'a>, defaults: [&[bool]; 2]) -> Pairs<'a> {
    if !matches!(new.brackets(), Some(('[' | '{', _))) || old.value() == new.value() {
        return by_key(old, new);
    }
    let mut lists = Lists { old: old.children().collect(), new: new.children().collect(), pairs: Vec::new() };
    lists.pair_equal(|entry| Some((entry.key(), entry.value())));
    lists.pair_equal(name);
    lists.pair_equal(|entry| Some((entry.head(), contents(entry).map(Node::value).collect::<Vec<_>>())));
    lists.pair_similar(defaults);
    lists.pairs
}

fn is_name(field: &Node) -> bool {
    matches!(field.key(), "name" | "label")
}

fn name(entry: Node<'_>) -> Option<&str> {
    let name = entry.children().find(is_name).map_or(entry.key(), Node::value);
    Some(name).filter(|name| !matches!(*name, "" | "\"\""))
}

/// An entry's fields other than its name, or the entry itself if it is a plain value.
fn contents(entry: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    entry.children().filter(|field| !is_name(field)).chain(entry.brackets().is_none().then_some(entry))
}

/// The kind of shape, light, animation or tool.
fn kind(entry: Node<'_>) -> &str {
    let head = entry.field("shape").or(entry.field("kind")).unwrap_or(entry).head();
    if head.starts_with(char::is_alphabetic) { head } else { "" }
}

/// The entries that have no partner yet, and the pairs so far.
struct Lists<'a> {
    old: Vec<Node<'a>>,
    new: Vec<Node<'a>>,
    pairs: Pairs<'a>,
}

impl<'a> Lists<'a> {
    fn pair_equal<K: Hash + Eq>(&mut self, key: impl Fn(Node<'a>) -> Option<K>) {
        let mut waiting = HashMap::<K, VecDeque<usize>>::new();
        for (index, key) in self.new.iter().enumerate().filter_map(|(index, new)| Some((index, key(*new)?))) {
            waiting.entry(key).or_default().push_back(index);
        }
        let partner = |(index, old): (usize, &Node<'a>)| Some((index, waiting.get_mut(&key(*old)?)?.pop_front()?));
        let found = self.old.iter().enumerate().filter_map(partner).collect();
        self.settle(found);
    }

    /// Pairs entries that were both renamed and edited, or that have no name.
    fn pair_similar(&mut self, defaults: [&[bool]; 2]) {
        // Two entries are in the same place if as many paired entries come before each.
        let places = |unpaired: &[Node], mut paired: Vec<usize>| -> Vec<usize> {
            paired.sort_unstable();
            unpaired.iter().map(|entry| paired.partition_point(|id| *id < entry.id)).collect()
        };
        let old_places = places(&self.old, self.pairs.iter().map(|pair| pair.0.id).collect());
        let new_places = places(&self.new, self.pairs.iter().map(|pair| pair.1.id).collect());
        let mut candidates = Vec::new();
        for (i, &old) in self.old.iter().enumerate() {
            for (j, &new) in self.new.iter().enumerate().take(i + NEIGHBOURS).skip(i.saturating_sub(NEIGHBOURS)) {
                let set = contents(old).zip(contents(new)).filter(|(a, b)| !defaults[0][a.id] || !defaults[1][b.id]);
                let (same, all) =
                    set.fold((0, 0), |(same, all), (a, b)| (same + u32::from(a.value() == b.value()), all + 1));
                let (stayed, unnamed) = (old_places[i] == new_places[j], name(old).is_none() && name(new).is_none());
                let hints = usize::from(stayed) + usize::from(unnamed);
                if 2 * same > all || (kind(old) == kind(new) && hints >= if 2 * same == all { 1 } else { 2 }) {
                    candidates.push((100 - 100 * same / all.max(1), !stayed, i.abs_diff(j), i, j));
                }
            }
        }
        candidates.sort_unstable();
        self.settle(candidates.into_iter().map(|(.., i, j)| (i, j)).collect());
    }

    /// Makes the pairs at these places, in order, as long as both entries are free.
    fn settle(&mut self, places: Vec<(usize, usize)>) {
        let [mut old, mut new] = [&self.old, &self.new].map(|list| list.iter().copied().map(Some).collect::<Vec<_>>());
        for (i, j) in places {
            if let Some(pair) = old[i].zip(new[j]) {
                self.pairs.push(pair);
                (old[i], new[j]) = (None, None);
            }
        }
        [self.old, self.new] = [old, new].map(|list| list.into_iter().flatten().collect());
    }
}
