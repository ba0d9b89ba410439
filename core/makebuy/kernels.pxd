# makebuy's header for Cython kernels: the stop flag and seeded random streams.
#
#     from makebuy.kernels cimport Stream, new_stream, random_below, random_unit, stopped
#
# Everything here is inline and stays as it is in later releases, so a plugin may keep its own copy. That lets it build
# in pip's isolated environment, where makebuy is not installed. makebuy.kernels.Stream is the same in Python.
#
# makebuy's own kernels have the same code in makebuy_ext's rng.pxd and stop.pxd. It is repeated because this file must
# stand alone when it is copied, and makebuy_ext imports nothing from makebuy. A test holds the two equal.

from libc.stdint cimport uint64_t

cdef extern from *:
    """
    static inline int makebuy_flag_is_set(const unsigned char *flag) { return *(const volatile unsigned char *)flag; }
    """
    # Tell whether the solve should stop, given &context.stop_flag[0]. Another thread sets that byte, and the volatile
    # read keeps the compiler from moving the test out of a loop.
    bint stopped "makebuy_flag_is_set"(const unsigned char* flag) noexcept nogil

# Steele, Lea and Flood's SplitMix64. The state is one word, so a stream is cheap to seed, copy and store.
ctypedef uint64_t Stream


cdef inline uint64_t random_bits(Stream* stream) noexcept nogil:
    """Draw 64 random bits."""
    stream[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t word = stream[0]
    word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9ULL
    word = (word ^ (word >> 27)) * 0x94D049BB133111EBULL
    return word ^ (word >> 31)


cdef inline Stream new_stream(uint64_t seed, uint64_t number) noexcept nogil:
    """Start one of a seed's streams. Number them by piece of work, not by thread, so that threads change no result."""
    cdef Stream mixer = random_bits(&seed) ^ number
    return random_bits(&mixer)


cdef inline double random_unit(Stream* stream) noexcept nogil:
    """Draw uniformly from the open interval (0, 1), so that the logarithm is finite."""
    return (<double>(random_bits(stream) >> 12) + 0.5) * (1.0 / 4503599627370496.0)


cdef inline Py_ssize_t random_below(Stream* stream, Py_ssize_t count) noexcept nogil:
    """Draw uniformly from 0 to count - 1, for a count from 1 to 2**32."""
    return <Py_ssize_t>(((random_bits(stream) >> 32) * <uint64_t>count) >> 32)
