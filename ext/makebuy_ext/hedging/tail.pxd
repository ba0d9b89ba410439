# The time that a piecewise linear path spends above each of many levels, at a fixed cost a piece.
#
# A piece from y0 to y1 with slope s is above z for (max(y1 - z, 0) - max(y0 - z, 0)) / s days. So each end adds
# +-y / s and +-1 / s to the bin that holds it, and at the edge z of a bin
#     time above z = (sum of the first) - z * (sum of the second), over the bins above z.
# This is exact at every edge. A bin is the leading bits of a double, so edges are spaced evenly in the logarithm and
# nobody has to guess the path's range. Bin 0 takes what lies below the lowest edge.

from libc.math cimport fabs
from libc.stdint cimport int64_t
from libc.string cimport memcpy

cdef enum:
    BIN_BITS = 5  # 32 edges each time the level doubles
    OCTAVES = 44
    EDGES = OCTAVES << BIN_BITS

cdef struct Tail:
    double* bins  # EDGES + 1 pairs of sums, or NULL to keep none
    int64_t lowest  # the leading bits of the lowest edge
    double origin  # levels are counted from here
    double flat  # a smaller slope counts as none, since dividing by it would drown the sums


cdef inline int64_t leading_bits(double level) noexcept nogil:
    cdef int64_t bits
    memcpy(&bits, &level, 8)
    return bits >> (52 - BIN_BITS)


cdef inline double edge_level(int64_t lowest, Py_ssize_t edge) noexcept nogil:
    cdef int64_t bits = (lowest + edge) << (52 - BIN_BITS)
    cdef double level
    memcpy(&level, &bits, 8)
    return level


cdef inline double* bin_of(const Tail* tail, double level) noexcept nogil:
    cdef int64_t index = leading_bits(level) - tail.lowest + 1
    return tail.bins + 2 * min(max(index, 0), <int64_t>EDGES)


cdef inline void add_piece(const Tail* tail, double start, double end, double slope, double days) noexcept nogil:
    start -= tail.origin
    end -= tail.origin
    cdef double* first = bin_of(tail, start)
    if fabs(slope) <= tail.flat:
        first[0] += days
        return
    cdef double* last = bin_of(tail, end)
    cdef double pace = 1.0 / slope
    first[0] -= pace * start
    first[1] -= pace
    last[0] += pace * end
    last[1] += pace


cdef inline void drain(const Tail* tail, double* above) noexcept nogil:
    """Write the time above each edge, and empty the bins."""
    cdef double moment = 0.0, pace = 0.0
    cdef Py_ssize_t edge
    for edge in range(EDGES - 1, -1, -1):
        moment += tail.bins[2 * edge + 2]
        pace += tail.bins[2 * edge + 3]
        above[edge] = moment - edge_level(tail.lowest, edge) * pace
        tail.bins[2 * edge + 2] = tail.bins[2 * edge + 3] = 0.0
