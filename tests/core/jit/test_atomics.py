from concurrent.futures import ThreadPoolExecutor

import numpy as np

from parallel_mdvrp.core.jit.atomics import count_of, count_up, give_way
from parallel_mdvrp.core.jit.compile import kernel


@kernel
def take_tickets(begun, counter, taken):
    count_up(begun)
    while count_of(begun) < 2:
        give_way()
    for at in range(len(taken)):
        taken[at] = count_up(counter)


def test_two_threads_never_get_the_same_count():
    begun, counter, taken = np.zeros(1, int), np.zeros(1, int), np.zeros((2, 200_000), int)
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(take_tickets, [begun] * 2, [counter] * 2, taken))
    assert np.array_equal(np.sort(taken, axis=None), np.arange(taken.size))
    assert count_up(counter) + 1 == count_of(counter) == taken.size + 1
