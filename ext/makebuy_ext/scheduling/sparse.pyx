"""The DP of dense.pyx over (offset, gain) labels that no other label beats, for times of any size."""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t

from makebuy_ext.stop cimport stopped

import numpy as np

cdef packed struct Label:
    int64_t offset
    int64_t gain
    int32_t link  # its last flip in the trail, or -1

cdef packed struct Link:
    int32_t job
    int32_t earlier

cdef struct Step:
    int32_t job
    int64_t shift
    int64_t gain
    int64_t ceiling
    double price
    double need  # what gain − price · offset must reach

LABEL = np.dtype([("offset", np.int64), ("gain", np.int64), ("link", np.int32)])
LINK = np.dtype([("job", np.int32), ("earlier", np.int32)])


cdef inline double _bound(Label label, double price) noexcept nogil:
    return label.gain - price * label.offset


cdef Py_ssize_t _merge(
    const Label[::1] old, Py_ssize_t size, Label[::1] new, Step step, Link[::1] trail, Py_ssize_t* used
) noexcept nogil:
    """Merge the labels with their flipped copies. Both lists rise in offset and in gain, and so does the result."""
    cdef Py_ssize_t stay = 0, move = 0, kept = 0
    cdef int64_t highest = -(1LL << 62) - 1
    cdef Label label
    cdef bint moved
    while stay < size or move < size:
        moved = stay == size or (move < size and old[move].offset + step.shift < old[stay].offset)
        if moved:
            label = Label(old[move].offset + step.shift, old[move].gain + step.gain, old[move].link)
            move += 1
        else:
            label = old[stay]
            stay += 1
        if label.offset > step.ceiling:
            break
        if label.gain <= highest:
            continue
        highest = label.gain
        if _bound(label, step.price) < step.need:
            continue
        if moved:
            trail[used[0]] = Link(step.job, label.link)
            label.link = <int32_t>used[0]
            used[0] += 1
        kept -= kept > 0 and new[kept - 1].offset == label.offset
        new[kept] = label
        kept += 1
    return kept


cdef double _best_bound(const Label[::1] labels, Py_ssize_t size, double price) noexcept nogil:
    cdef Py_ssize_t at
    cdef double best = -INFINITY
    for at in range(size):
        best = max(best, _bound(labels[at], price))
    return best


cdef Py_ssize_t _thin(Label[::1] labels, Py_ssize_t size, double price) noexcept nogil:
    """Keep the more promising label of each neighbouring pair, and so the whole spread of offsets."""
    cdef Py_ssize_t at, better
    for at in range(0, size, 2):
        better = at + (at + 1 < size and _bound(labels[at + 1], price) > _bound(labels[at], price))
        labels[at // 2] = labels[better]
    return (size + 1) // 2


cdef Py_ssize_t _collect(
    Label[::1] labels, Py_ssize_t size, Link[::1] trail, Py_ssize_t used, int32_t[::1] moved_to
) noexcept nogil:
    """Drop the links that no label leads back to. A link points only to earlier ones, so two sweeps suffice."""
    cdef Py_ssize_t at, kept = 0
    moved_to[:used] = 0
    for at in range(size):
        if labels[at].link >= 0:
            moved_to[labels[at].link] = 1
    for at in range(used - 1, -1, -1):
        if moved_to[at] and trail[at].earlier >= 0:
            moved_to[trail[at].earlier] = 1
    for at in range(used):
        if moved_to[at]:
            trail[kept] = Link(trail[at].job, moved_to[trail[at].earlier] if trail[at].earlier >= 0 else -1)
            moved_to[at] = <int32_t>kept
            kept += 1
    for at in range(size):
        if labels[at].link >= 0:
            labels[at].link = moved_to[labels[at].link]
    return kept


def bytes_needed(Py_ssize_t width):
    """The memory of a pass that keeps ``width`` labels."""
    return width * (4 * LABEL.itemsize + 12 * (LINK.itemsize + 4))


def best_flips(flips, int64_t target, Py_ssize_t width, const uint8_t[::1] stop):
    """The best gain of at least ``target`` (or None), the flips that give it, and whether nothing was left untried.

    With more than ``width`` labels it thins them out and goes on, as a heuristic.
    """
    cdef const int64_t[::1] shift = flips.shift, gain = flips.gain, ceiling = flips.ceiling
    cdef const double[::1] regret = flips.regret, price = flips.price, prospect = flips.prospect
    cdef Label[:, ::1] lists = np.empty((2, 2 * width), LABEL)
    cdef Link[::1] trail = np.empty(12 * width + shift.shape[0], LINK)
    cdef int32_t[::1] moved_to = np.empty(trail.shape[0], np.int32)

    cdef Py_ssize_t job, now = 0, size = 1, used = 0
    cdef double best = 0
    cdef bint whole = True
    cdef Step step
    lists[0, 0] = Label(0, 0, -1)
    with nogil:
        for job in range(shift.shape[0]):
            step = Step(<int32_t>job, shift[job], gain[job], ceiling[job], price[job], target - prospect[job])
            if job and price[job] != price[job - 1]:
                best = _best_bound(lists[now], size, step.price)
            if best - regret[job] >= step.need:
                if stopped(&stop[0]):
                    with gil:
                        return None, None, False
                while size > width or used + size > trail.shape[0]:
                    if size <= width:
                        used = _collect(lists[now], size, trail, used, moved_to)
                    if size > width or (size > 1 and used + 2 * size > trail.shape[0]):
                        size, whole = _thin(lists[now], size, step.price), False
                size = _merge(lists[now], size, lists[1 - now], step, trail, &used)
                now = 1 - now
                best = _best_bound(lists[now], size, step.price)
            while size and lists[now, size - 1].offset > step.ceiling:
                size -= 1
            if size == 0:
                break

    if size == 0 or lists[now, size - 1].gain < target:
        return None, None, whole
    chosen = []
    cdef int32_t link = lists[now, size - 1].link
    while link >= 0:
        chosen.append(trail[link].job)
        link = trail[link].earlier
    return lists[now, size - 1].gain, np.array(chosen, np.int64), whole
