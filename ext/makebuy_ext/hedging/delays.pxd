# The delays of urgent orders. The n-th order of a replication has the same delay under every rule, and drawing it
# costs as much as simulating the order, so the first rule to need a delay draws it for all.

from libc.stdint cimport uint64_t

from makebuy_ext.hedging.draws cimport Law, draw

cdef enum:
    SHARED = 1 << 17  # delays kept; past these, each rule goes on with its own copy of the stream

cdef struct Delays:
    Law law
    uint64_t stream
    double* drawn
    Py_ssize_t count

cdef struct DelayReader:
    Delays* delays
    Py_ssize_t count
    uint64_t stream


cdef inline double next_delay(DelayReader* reader) noexcept nogil:
    cdef Delays* delays = reader.delays
    cdef Py_ssize_t order = reader.count
    reader.count += 1
    if order < delays.count:
        return delays.drawn[order]
    if order < SHARED:
        delays.drawn[order] = draw(&delays.law, &delays.stream)
        delays.count += 1
        return delays.drawn[order]
    if order == SHARED:
        reader.stream = delays.stream
    return draw(&delays.law, &reader.stream)
