# Random durations. A law is a row (kind, a, b, c); an empirical one is (kind, first, count, 0) into `observed`.

from libc.math cimport exp, fabs, log, sqrt
from libc.stdint cimport uint64_t

from makebuy_ext.rng cimport random_below, random_bits, random_unit

# In the order of KINDS in simulator.pyx.
cdef enum:
    CONSTANT, EXPONENTIAL, WEIBULL, NORMAL, LOGNORMAL, GAMMA, UNIFORM, TRIANGULAR, EMPIRICAL

cdef struct Law:
    int kind
    double a, b, c
    const double* observed


cdef inline uint64_t stream_of(uint64_t key, uint64_t replication, uint64_t law) noexcept nogil:
    """Each law of each replication has a stream of its own, so that every policy meets the same failures."""
    cdef uint64_t state = random_bits(&key) ^ replication
    state = random_bits(&state) ^ law
    return random_bits(&state)


cdef inline double standard_normal(uint64_t* stream) noexcept nogil:
    """Leva's ratio of uniforms. Two ellipses bracket the region of acceptance, so 99 draws in 100 need no logarithm."""
    cdef double u, v, x, y, ellipse
    while True:
        u = random_unit(stream)
        v = 1.7156 * (random_unit(stream) - 0.5)
        x, y = u - 0.449871, fabs(v) + 0.386595
        ellipse = x * x + y * (0.19600 * y - 0.25472 * x)
        if ellipse < 0.27597 or (ellipse <= 0.27846 and v * v <= -4.0 * u * u * log(u)):
            return v / u


cdef inline double standard_gamma(double shape, uint64_t* stream) noexcept nogil:
    """Marsaglia and Tsang's rejection method. Below a shape of 1, G(shape) = G(shape + 1) * U^(1 / shape)."""
    cdef double boost = 1.0, x, cube, unit
    if shape < 1.0:
        boost = exp(log(random_unit(stream)) / shape)
        shape += 1.0
    cdef double mode = shape - 1.0 / 3.0, spread = 1.0 / sqrt(9.0 * mode)
    while True:
        x = standard_normal(stream)
        cube = 1.0 + spread * x
        cube *= cube * cube
        unit = random_unit(stream)
        # The first test is their squeeze, which nearly always spares the logarithms.
        if cube > 0.0 and (
            unit < 1.0 - 0.0331 * x * x * x * x or log(unit) < 0.5 * x * x + mode * (1.0 - cube + log(cube))
        ):
            return boost * mode * cube


cdef inline double triangular(double low, double mode, double high, double unit) noexcept nogil:
    if unit * (high - low) < mode - low:
        return low + sqrt(unit * (high - low) * (mode - low))
    return high - sqrt((1.0 - unit) * (high - low) * (high - mode))


cdef inline double draw(const Law* law, uint64_t* stream) noexcept nogil:
    if law.kind == WEIBULL:
        return law.b * exp(log(-log(random_unit(stream))) / law.a)
    if law.kind == EXPONENTIAL:
        return -law.a * log(random_unit(stream))
    if law.kind == NORMAL:
        return max(0.0, law.a + law.b * standard_normal(stream))
    if law.kind == LOGNORMAL:
        return exp(law.a + law.b * standard_normal(stream))
    if law.kind == GAMMA:
        return law.b * standard_gamma(law.a, stream)
    if law.kind == UNIFORM:
        return law.a + (law.b - law.a) * random_unit(stream)
    if law.kind == TRIANGULAR:
        return triangular(law.a, law.b, law.c, random_unit(stream))
    if law.kind == EMPIRICAL:
        return law.observed[<Py_ssize_t>law.a + random_below(stream, <Py_ssize_t>law.b)]
    return law.a


cdef inline void draw_many(const Law* law, uint64_t* stream, double* out, Py_ssize_t count) noexcept nogil:
    """The same values as `count` calls of draw."""
    cdef Py_ssize_t i
    if law.kind != WEIBULL:
        for i in range(count):
            out[i] = draw(law, stream)
        return
    # A Weibull draw is three library calls, each waiting for the last. In separate passes they overlap.
    for i in range(count):
        out[i] = -log(random_unit(stream))
    for i in range(count):
        out[i] = log(out[i]) / law.a
    for i in range(count):
        out[i] = law.b * exp(out[i])
