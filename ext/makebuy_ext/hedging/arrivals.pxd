# Open urgent orders: a binary heap on the day they are due, in memory that the caller owns.

cdef struct Arrival:
    double day
    double amount  # of a delivery, or of the change in a flow

cdef struct Arrivals:
    Arrival* heap
    Py_ssize_t count, room


cdef inline bint expect(Arrivals* arrivals, double day, double amount) noexcept nogil:
    """Add an arrival. False if there is no room for it."""
    cdef Py_ssize_t place = arrivals.count
    if place == arrivals.room:
        return False
    arrivals.count += 1
    while place > 0 and arrivals.heap[(place - 1) >> 1].day > day:
        arrivals.heap[place] = arrivals.heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    arrivals.heap[place] = Arrival(day, amount)
    return True


cdef inline double receive(Arrivals* arrivals) noexcept nogil:
    """Remove the earliest arrival, and return its amount."""
    cdef Arrival* heap = arrivals.heap
    cdef double amount = heap[0].amount
    cdef Py_ssize_t place = 0, child = 1
    arrivals.count -= 1
    cdef Arrival last = heap[arrivals.count]
    while child < arrivals.count:
        # heap[count] is still `last`, so reading one past the end is harmless.
        child += heap[child + 1].day < heap[child].day
        if heap[child].day >= last.day:
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place] = last
    return amount
