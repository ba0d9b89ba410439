# A stop flag is one byte that another thread sets. The volatile read keeps it from being hoisted out of a loop.

cdef extern from *:
    """
    static inline int makebuy_stopped(const unsigned char *flag) { return *(const volatile unsigned char *)flag; }
    """
    bint stopped "makebuy_stopped"(const unsigned char* flag) noexcept nogil
