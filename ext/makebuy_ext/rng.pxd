# Steele, Lea and Flood's SplitMix64. The state is one word, so a stream is cheap to seed, copy and store.

from libc.stdint cimport uint64_t


cdef inline uint64_t random_bits(uint64_t* state) noexcept nogil:
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t word = state[0]
    word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9ULL
    word = (word ^ (word >> 27)) * 0x94D049BB133111EBULL
    return word ^ (word >> 31)


cdef inline double random_unit(uint64_t* state) noexcept nogil:
    """Uniform on the open interval (0, 1), so that its logarithm is finite."""
    return (<double>(random_bits(state) >> 12) + 0.5) * (1.0 / 4503599627370496.0)


cdef inline Py_ssize_t random_below(uint64_t* state, Py_ssize_t count) noexcept nogil:
    """Uniform on 0 .. count - 1, for a count below 2**32."""
    return <Py_ssize_t>(((random_bits(state) >> 32) * <uint64_t>count) >> 32)
