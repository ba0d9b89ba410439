# The survival function of a piecewise linear path: the time that it spends above each of many levels. Adding a segment
# takes constant time, however many levels it crosses.
#
# A segment from y0 to y1 with slope s is above z for (max(y1 - z, 0) - max(y0 - z, 0)) / s days. So each end adds
# +-y / s and +-1 / s to the bin that holds it, and at the lower edge z of a bin
#
#     time above z = (sum of the first) - z * (sum of the second), over the bins above z.
#
# This is exact at every edge. A bin is the leading bits of a double, so edges are spaced evenly in the logarithm and
# nobody has to guess the path's range. Bin 0 takes what lies below the lowest edge.

from libc.math cimport fabs
from libc.stdint cimport int64_t
from libc.string cimport memcpy

cdef enum:
    MANTISSA_BITS = 52
    BIN_BITS = 5  # 32 edges each time the level doubles, so they are at most 3% apart
    OCTAVES = 44  # from the largest possible shortfall down to about its rounding error
    EDGES = OCTAVES << BIN_BITS

cdef struct Bin:
    double level_over_slope
    double one_over_slope

cdef struct Histogram:
    Bin* bins  # EDGES + 1 of them, or NULL to keep none
    int64_t lowest  # the leading bits of the lowest edge
    double origin  # levels are counted from here
    double flat  # a smaller slope counts as none, since dividing by it would drown the sums


cdef inline int64_t leading_bits(double level) noexcept nogil:
    cdef int64_t bits
    memcpy(&bits, &level, sizeof(bits))
    return bits >> (MANTISSA_BITS - BIN_BITS)


cdef inline double edge_level(int64_t lowest, Py_ssize_t edge) noexcept nogil:
    cdef int64_t bits = (lowest + edge) << (MANTISSA_BITS - BIN_BITS)
    cdef double level
    memcpy(&level, &bits, sizeof(bits))
    return level


cdef inline Bin* bin_of(const Histogram* histogram, double level) noexcept nogil:
    cdef int64_t index = leading_bits(level) - histogram.lowest + 1
    return &histogram.bins[min(max(index, 0), <int64_t>EDGES)]


cdef inline void add_segment(
    const Histogram* histogram, double start, double end, double slope, double days
) noexcept nogil:
    start -= histogram.origin
    end -= histogram.origin
    cdef Bin* first = bin_of(histogram, start)
    if fabs(slope) <= histogram.flat:
        first.level_over_slope += days
        return
    cdef Bin* last = bin_of(histogram, end)
    cdef double one_over_slope = 1.0 / slope
    first.level_over_slope -= one_over_slope * start
    first.one_over_slope -= one_over_slope
    last.level_over_slope += one_over_slope * end
    last.one_over_slope += one_over_slope


cdef inline void flush_survival(const Histogram* histogram, double* days_above) noexcept nogil:
    """Write the time above each edge, and empty the bins."""
    cdef double level_over_slope = 0.0
    cdef double one_over_slope = 0.0
    cdef Py_ssize_t edge
    cdef Bin* above
    for edge in range(EDGES - 1, -1, -1):
        above = &histogram.bins[edge + 1]
        level_over_slope += above.level_over_slope
        one_over_slope += above.one_over_slope
        days_above[edge] = level_over_slope - edge_level(histogram.lowest, edge) * one_over_slope
        above[0] = Bin(level_over_slope=0.0, one_over_slope=0.0)
