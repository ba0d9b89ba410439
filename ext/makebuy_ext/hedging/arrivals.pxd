# The open urgent orders: a binary heap on the day that they are due, in memory that the caller owns.

cdef struct Arrival:
    double day
    double amount  # the units delivered, or the change in an urgent flow

cdef struct Arrivals:
    Arrival* heap
    Py_ssize_t count
    Py_ssize_t capacity


cdef inline bint push_arrival(Arrivals* arrivals, double day, double amount) noexcept nogil:
    """Add an arrival. Return False if the heap is full."""
    cdef Py_ssize_t place = arrivals.count
    cdef Py_ssize_t parent
    if place == arrivals.capacity:
        return False
    arrivals.count += 1
    while place > 0:
        parent = (place - 1) >> 1
        if arrivals.heap[parent].day <= day:
            break
        arrivals.heap[place] = arrivals.heap[parent]
        place = parent
    arrivals.heap[place] = Arrival(day=day, amount=amount)
    return True


cdef inline double pop_arrival(Arrivals* arrivals) noexcept nogil:
    """Remove the earliest arrival, and return its amount."""
    cdef Arrival* heap = arrivals.heap
    cdef double amount = heap[0].amount
    cdef Py_ssize_t place = 0
    cdef Py_ssize_t child = 1
    arrivals.count -= 1
    cdef Arrival last = heap[arrivals.count]
    while child < arrivals.count:
        # Take the earlier child. heap[count] is still `last`, so reading one past the end is harmless.
        child += heap[child + 1].day < heap[child].day
        if heap[child].day >= last.day:
            break
        heap[place] = heap[child]
        place = child
        child = 2 * child + 1
    heap[place] = last
    return amount
