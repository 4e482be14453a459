"""Random numbers with explicit state (SplitMix64), the same on every machine."""

import math

import numpy as np
from numpy.typing import NDArray

from parallel_mdvrp.core.jit.compile import inlined, routine, signed
from parallel_mdvrp.model.arrays import Ints

Rng = NDArray[np.uint64]


def new_rng(seed: int) -> Rng:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64)


@inlined
def scramble(bits: np.uint64) -> np.uint64:
    """A well-mixed one-to-one map of 64 bits; it also serves as a hash."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def uniform(rng: Rng) -> float:
    """From [0, 1)."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    return float(signed(scramble(rng[0]) >> np.uint64(11))) * 2.0**-53


@inlined
def below(rng: Rng, bound: int) -> int:
    """A whole number from 0 to `bound - 1`."""
    return int(uniform(rng) * bound)


@inlined
def exponential(rng: Rng) -> float:
    """With mean 1."""
    return -math.log(1.0 - uniform(rng))


@inlined
def spread_of(chance: float) -> float:
    """What `geometric` takes for this chance of success. A loop works it out once."""
    return -1.0 / math.log(1.0 - chance) if chance < 1.0 else 0.0


@inlined
def geometric(rng: Rng, spread: float) -> int:
    """The number of failures before the first success."""
    return int(exponential(rng) * spread)


@routine
def shuffle(rng: Rng, items: Ints, count: int) -> None:
    """Shuffle the first `count` items."""
    for last in range(count - 1, 0, -1):
        other = below(rng, last + 1)
        items[last], items[other] = items[other], items[last]
