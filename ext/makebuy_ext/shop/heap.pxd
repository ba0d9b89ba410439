# A binary min-heap of steps, in memory that its owner provides.

from libc.stdint cimport int32_t, int64_t


cdef struct HeapEntry:
    int64_t key
    int32_t step


cdef struct Heap:
    HeapEntry* entries
    Py_ssize_t size


cdef inline void heap_push(Heap* heap, int64_t key, int32_t step) noexcept nogil:
    cdef Py_ssize_t hole = heap.size, parent
    heap.size += 1
    while hole > 0:
        parent = (hole - 1) >> 1
        if heap.entries[parent].key <= key:
            break
        heap.entries[hole] = heap.entries[parent]
        hole = parent
    heap.entries[hole] = HeapEntry(key, step)


cdef inline int32_t heap_pop(Heap* heap) noexcept nogil:
    cdef int32_t least = heap.entries[0].step
    heap.size -= 1
    cdef HeapEntry moved = heap.entries[heap.size]
    cdef Py_ssize_t hole = 0, child = 1
    while child < heap.size:
        # The entry just past the end is the moved one itself, so looking at it does no harm.
        child += heap.entries[child + 1].key < heap.entries[child].key
        if moved.key <= heap.entries[child].key:
            break
        heap.entries[hole] = heap.entries[child]
        hole = child
        child = 2 * hole + 1
    heap.entries[hole] = moved
    return least
