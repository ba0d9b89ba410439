"""A calendar with the cost of each of its periods, and the cost of changing a few suppliers in one of them.

A search asks about the same sets of batches again and again, so answers are remembered under the set's Zobrist key.
"""

from libc.stdint cimport uint64_t

import numpy as np

from makebuy_ext.batches.grid cimport Grid
from makebuy_ext.batches.transport cimport Transport
from makebuy_ext.rng cimport random_bits

cdef enum:
    MEMO_SIZE = 1 << 17


cdef class Ledger:
    def __init__(self, Grid grid):
        cdef Py_ssize_t period, supplier, pattern
        cdef uint64_t state = 0
        self.grid = grid
        self.transport = Transport(grid, grid.periods + 1)
        self.patterns = np.zeros((grid.periods, grid.suppliers), np.int16)
        self.cost = np.zeros(grid.periods)
        self.key = np.zeros(grid.periods, np.uint64)
        self.batch_key = np.zeros((grid.suppliers, grid.patterns), np.uint64)
        self.memo = np.zeros(MEMO_SIZE, [("key", np.uint64), ("cost", np.float64)])
        for supplier in range(grid.suppliers):
            for pattern in range(1, grid.patterns):
                self.batch_key[supplier, pattern] = random_bits(&state)
        for period in range(grid.periods):
            self.key[period] = random_bits(&state)
            self.cost[period] = self.transport.solve(period, period, self.patterns)

    @property
    def calendar(self):
        return np.array(self.patterns)

    @property
    def costs(self):
        return np.array(self.cost)

    def load(self, const short[:, ::1] calendar):
        """Take over another calendar. Only the periods that differ are solved again."""
        cdef const int[::1] everyone = np.arange(self.grid.suppliers, dtype=np.intc)
        cdef Py_ssize_t period
        with nogil:
            for period in range(self.grid.periods):
                self.commit(period, &everyone[0], &calendar[period, 0], self.grid.suppliers)

    cdef double trial(self, Py_ssize_t period, const int* crew, const short* patterns, Py_ssize_t size) noexcept nogil:
        """The period's cost if the suppliers of the crew started these patterns in it."""
        cdef uint64_t key = key_with(self, period, crew, patterns, size)
        cdef Memo* memo = &self.memo[key & (MEMO_SIZE - 1)]
        if key == self.key[period]:
            return self.cost[period]
        if memo.key != key:
            self.transport.copy(period, self.grid.periods)
            memo.key = key
            memo.cost = rearrange(self, self.grid.periods, period, crew, patterns, size)
        return memo.cost

    cdef bint commit(self, Py_ssize_t period, const int* crew, const short* patterns, Py_ssize_t size) noexcept nogil:
        """Make the change that `trial` prices, and say whether it was one."""
        cdef Py_ssize_t member
        cdef uint64_t key = key_with(self, period, crew, patterns, size)
        if key == self.key[period]:
            return False
        self.key[period] = key
        self.cost[period] = rearrange(self, period, period, crew, patterns, size)
        for member in range(size):
            self.patterns[period, crew[member]] = patterns[member]
        return True


cdef inline uint64_t key_with(
    Ledger self, Py_ssize_t period, const int* crew, const short* patterns, Py_ssize_t size
) noexcept nogil:
    cdef Py_ssize_t member, supplier
    cdef uint64_t key = self.key[period]
    for member in range(size):
        supplier = crew[member]
        key ^= self.batch_key[supplier, self.patterns[period, supplier]] ^ self.batch_key[supplier, patterns[member]]
    return key


cdef double rearrange(
    Ledger self, Py_ssize_t slot, Py_ssize_t period, const int* crew, const short* patterns, Py_ssize_t size
) noexcept nogil:
    cdef Py_ssize_t member, supplier
    for member in range(size):
        supplier = crew[member]
        if patterns[member] != self.patterns[period, supplier]:
            if self.patterns[period, supplier]:
                self.transport.close(slot, supplier)
            if patterns[member]:
                self.transport.open(slot, supplier, patterns[member])
    return self.transport.balance(slot)
