# The delays of urgent orders, as common random numbers: the n-th order of a replication has the same delay under
# every policy. Drawing a delay costs as much as simulating the order, so the first policy to need one draws it for all.

from libc.stdint cimport uint64_t

from makebuy_ext.hedging.variates cimport Sampler, draw

cdef enum:
    CACHED_DELAYS = 1 << 17  # one megabyte; past these, each policy goes on with its own copy of the stream

cdef struct DelayCache:
    Sampler sampler
    uint64_t stream
    double* delays
    Py_ssize_t count

# One policy's place in the sequence of delays.
cdef struct DelayCursor:
    DelayCache* cache
    Py_ssize_t orders
    uint64_t stream


cdef inline double next_delay(DelayCursor* cursor) noexcept nogil:
    cdef DelayCache* cache = cursor.cache
    cdef Py_ssize_t order = cursor.orders
    cursor.orders += 1
    if order < cache.count:
        return cache.delays[order]
    if order < CACHED_DELAYS:
        cache.delays[order] = draw(&cache.sampler, &cache.stream)
        cache.count += 1
        return cache.delays[order]
    if order == CACHED_DELAYS:
        cursor.stream = cache.stream
    return draw(&cache.sampler, &cursor.stream)
