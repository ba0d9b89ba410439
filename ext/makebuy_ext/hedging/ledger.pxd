# What is added up for one product. Stock is followed as its shortfall: the threshold less the stock.

from makebuy_ext.hedging.tail cimport Tail, add_piece

# In the order of TOTALS in simulator.pyx, as a row of doubles.
cdef struct Totals:
    double shortfall  # unit-days
    double backlog  # unit-days
    double days_out
    double made
    double making_cost
    double delivered  # by urgent subcontracting
    double last_shortfall

cdef struct Ledger:
    Totals totals
    Tail tail
    double threshold
    double empty  # the shortfall beyond which the product is out of stock: the threshold, and room for rounding


cdef inline void record(Ledger* ledger, double start, double end, double slope, double days) noexcept nogil:
    """Integrate exactly over days in which the shortfall runs straight from start to end."""
    cdef double high = max(start, end), low = min(start, end)
    ledger.totals.shortfall += 0.5 * (start + end) * days
    if ledger.tail.bins != NULL:
        add_piece(&ledger.tail, start, end, slope, days)
    if high > ledger.empty:
        if low < ledger.threshold:
            days *= (high - ledger.threshold) / (high - low)
            low = ledger.threshold
        ledger.totals.days_out += days
        ledger.totals.backlog += (0.5 * (high + low) - ledger.threshold) * days
