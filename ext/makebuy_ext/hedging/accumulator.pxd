# The statistical accumulators of one product under one policy. Stock is followed as its shortfall: the threshold less
# the stock.

from makebuy_ext.hedging.survival cimport Histogram, add_segment

# A record of TOTALS in simulator.pyx.
cdef struct Totals:
    double shortfall  # unit-days
    double backlog  # unit-days
    double days_out
    double made
    double making_cost
    double delivered  # by urgent subcontracting
    double last_shortfall

cdef struct Accumulator:
    Totals totals
    Histogram histogram
    double threshold
    double stock_out  # the shortfall beyond which the product is out of stock: the threshold, and room for rounding


cdef inline void integrate(
    Accumulator* accumulator, double start, double end, double slope, double days
) noexcept nogil:
    """Integrate exactly over days in which the shortfall runs straight from start to end."""
    cdef double high = max(start, end)
    cdef double low = min(start, end)
    cdef double threshold = accumulator.threshold
    accumulator.totals.shortfall += 0.5 * (start + end) * days
    if accumulator.histogram.bins != NULL:
        add_segment(&accumulator.histogram, start, end, slope, days)
    if high > accumulator.stock_out:
        if low < threshold:
            # Only the part of the segment beyond the threshold is backlog.
            days *= (high - threshold) / (high - low)
            low = threshold
        accumulator.totals.days_out += days
        accumulator.totals.backlog += (0.5 * (high + low) - threshold) * days
