//! Lists of arcs in input order, from which a graph is built. Each thread fills its own.

use super::{Decimal, Direction};
use crate::cost::Cost;
use crate::sync::zeroed_words;

/// Tail, head and weight. A whole weight below `SPILLED` is stored as it is. Any other is *spilled*
/// to the list's `spilled`, and stored as `SPILLED` plus its index there.
pub(super) type PackedArc = [u32; 3];

const SPILLED: u32 = 1 << 31;

/// A part of a graph's arcs.
pub(crate) struct ArcList {
    pub(super) arcs: Vec<PackedArc>,
    spilled: Vec<Decimal>,
    direction: Direction,
    /// The extremes of the weights that are not spilled.
    lightest: u32,
    heaviest: u32,
    /// The least and the greatest spilled digits, for each number of places.
    spilled_extremes: Vec<Option<[u64; 2]>>,
}

impl ArcList {
    /// Makes room for `pairs` calls of `push`. An undirected list adds each arc's reverse.
    pub(crate) fn new(pairs: usize, direction: Direction) -> Self {
        let both_ways = usize::from(direction == Direction::Undirected);
        let mut arcs = zeroed_words(pairs << both_ways).into_vec();
        arcs.clear();
        Self {
            arcs,
            spilled: Vec::new(),
            direction,
            lightest: u32::MAX,
            heaviest: 0,
            spilled_extremes: Vec::new(),
        }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, tail: u32, head: u32, weight: Decimal) {
        let packed = if weight.places == 0 && weight.digits < SPILLED.into() {
            let whole = weight.digits as u32;
            self.lightest = self.lightest.min(whole);
            self.heaviest = self.heaviest.max(whole);
            whole
        } else {
            self.spill(weight)
        };
        self.arcs.push([tail, head, packed]);
        if self.direction == Direction::Undirected && tail != head {
            self.arcs.push([head, tail, packed]);
        }
    }

    /// Each arc's tail and head.
    pub(crate) fn ends(&self) -> impl Iterator<Item = u32> {
        self.arcs.iter().flat_map(|&[tail, head, _]| [tail, head])
    }

    /// Replaces each tail and head.
    pub(crate) fn rename(&mut self, name: impl Fn(u32) -> u32) {
        for [tail, head, _] in &mut self.arcs {
            (*tail, *head) = (name(*tail), name(*head));
        }
    }

    fn spill(&mut self, weight: Decimal) -> u32 {
        let (digits, places) = (weight.digits, weight.places as usize);
        if self.spilled_extremes.len() <= places {
            self.spilled_extremes.resize(places + 1, None);
        }
        let [least, most] = self.spilled_extremes[places].get_or_insert([digits; 2]);
        (*least, *most) = (digits.min(*least), digits.max(*most));
        let index = u32::try_from(self.spilled.len()).ok();
        self.spilled.push(weight);
        let packed = index.and_then(|index| index.checked_add(SPILLED));
        packed.expect("one list holds at most 2^31 wide or fractional weights")
    }

    /// A packed weight in ticks of `10^-places`. `unit` must be `10^places`.
    #[inline]
    pub(super) fn ticks(&self, packed: u32, places: u32, unit: u64) -> Cost {
        match packed.checked_sub(SPILLED) {
            None => u64::from(packed).saturating_mul(unit),
            Some(index) => self.spilled[index as usize].ticks(places),
        }
    }

    pub(super) fn weight(&self, packed: u32) -> Decimal {
        let spilled = packed.checked_sub(SPILLED);
        spilled.map_or(Decimal::whole(packed.into()), |index| {
            self.spilled[index as usize]
        })
    }

    /// A few weights of this list, which include the least and the greatest.
    pub(super) fn extremes(&self) -> impl Iterator<Item = Decimal> {
        let any_whole = self.lightest <= self.heaviest;
        let whole = any_whole.then_some([self.lightest, self.heaviest]);
        let whole = whole.into_iter().flatten();
        let whole = whole.map(|weight| Decimal::whole(weight.into()));
        let spilled = (0..).zip(&self.spilled_extremes);
        whole.chain(spilled.flat_map(|(places, extremes)| {
            let digits = extremes.iter().flatten();
            digits.map(move |&digits| Decimal { digits, places })
        }))
    }
}
