# Random variates for times to failure, repairs and delays.

from libc.math cimport exp, fabs, log, sqrt
from libc.stdint cimport int64_t, uint64_t

from makebuy_ext.rng cimport random_below, random_bits, random_unit

# In the order of KINDS in simulator.pyx.
cdef enum:
    CONSTANT, EXPONENTIAL, WEIBULL, NORMAL, LOGNORMAL, GAMMA, UNIFORM, TRIANGULAR, EMPIRICAL

# A record of DISTRIBUTION in simulator.pyx. Each kind reads only its own parameters.
cdef struct Distribution:
    int64_t kind
    double mean, sd  # constant, exponential and normal; for a lognormal, those of the logarithm
    double shape, scale  # Weibull and gamma
    double low, mode, high  # uniform and triangular
    int64_t first, count  # empirical: its range of the observed values

cdef struct Sampler:
    Distribution distribution
    const double* observed


cdef inline uint64_t stream_of(uint64_t key, uint64_t replication, uint64_t source) noexcept nogil:
    """Each source of randomness has a stream of its own in each replication, so all policies meet the same failures."""
    cdef uint64_t state = random_bits(&key) ^ replication
    state = random_bits(&state) ^ source
    return random_bits(&state)


cdef inline double standard_normal(uint64_t* stream) noexcept nogil:
    """Leva's ratio-of-uniforms method (1992), with his constants.

    Two ellipses bracket the region of acceptance, so 99 draws in 100 need no logarithm.
    """
    cdef double u, v, x, y, ellipse
    while True:
        u = random_unit(stream)
        v = 1.7156 * (random_unit(stream) - 0.5)
        x = u - 0.449871
        y = fabs(v) + 0.386595
        ellipse = x * x + y * (0.19600 * y - 0.25472 * x)
        if ellipse < 0.27597:
            return v / u
        if ellipse <= 0.27846 and v * v <= -4.0 * u * u * log(u):
            return v / u


cdef inline double standard_gamma(double shape, uint64_t* stream) noexcept nogil:
    """Marsaglia and Tsang's rejection method (2000). Below a shape of 1, G(shape) = G(shape + 1) * U^(1 / shape)."""
    cdef double boost = 1.0
    cdef double x, cube, unit
    if shape < 1.0:
        boost = exp(log(random_unit(stream)) / shape)
        shape += 1.0
    cdef double mode = shape - 1.0 / 3.0
    cdef double spread = 1.0 / sqrt(9.0 * mode)
    while True:
        x = standard_normal(stream)
        cube = 1.0 + spread * x
        cube *= cube * cube
        unit = random_unit(stream)
        if cube <= 0.0:
            continue
        # The first test is their squeeze, which nearly always spares the logarithms.
        if unit < 1.0 - 0.0331 * x * x * x * x or log(unit) < 0.5 * x * x + mode * (1.0 - cube + log(cube)):
            return boost * mode * cube


cdef inline double triangular(double low, double mode, double high, double unit) noexcept nogil:
    """The inverse of the distribution function."""
    if unit * (high - low) < mode - low:
        return low + sqrt(unit * (high - low) * (mode - low))
    return high - sqrt((1.0 - unit) * (high - low) * (high - mode))


cdef inline double draw(const Sampler* sampler, uint64_t* stream) noexcept nogil:
    cdef const Distribution* given = &sampler.distribution
    if given.kind == WEIBULL:
        return given.scale * exp(log(-log(random_unit(stream))) / given.shape)
    if given.kind == EXPONENTIAL:
        return -given.mean * log(random_unit(stream))
    if given.kind == NORMAL:
        return max(0.0, given.mean + given.sd * standard_normal(stream))
    if given.kind == LOGNORMAL:
        return exp(given.mean + given.sd * standard_normal(stream))
    if given.kind == GAMMA:
        return given.scale * standard_gamma(given.shape, stream)
    if given.kind == UNIFORM:
        return given.low + (given.high - given.low) * random_unit(stream)
    if given.kind == TRIANGULAR:
        return triangular(given.low, given.mode, given.high, random_unit(stream))
    if given.kind == EMPIRICAL:
        return sampler.observed[given.first + random_below(stream, given.count)]
    return given.mean


cdef inline void draw_many(const Sampler* sampler, uint64_t* stream, double* out, Py_ssize_t count) noexcept nogil:
    """Write the same values as `count` calls of draw would give."""
    cdef const Distribution* given = &sampler.distribution
    cdef Py_ssize_t i
    if given.kind != WEIBULL:
        for i in range(count):
            out[i] = draw(sampler, stream)
        return
    # A Weibull draw is three library calls, each waiting for the last. In separate passes they overlap.
    for i in range(count):
        out[i] = -log(random_unit(stream))
    for i in range(count):
        out[i] = log(out[i]) / given.shape
    for i in range(count):
        out[i] = given.scale * exp(out[i])
