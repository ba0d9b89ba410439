"""Percentiles of the model's distributions."""

import math

import numpy as np

from makebuy_hedging.plant.distributions import Distribution


def percentile(distribution: Distribution, share: float) -> float:
    """Return the least duration that this share of the draws does not exceed."""
    from scipy import stats

    if distribution.sd == 0:
        return distribution.mean
    match distribution.kind, distribution.parameters:
        case "exponential", (mean,):
            days = stats.expon.ppf(share, scale=mean)
        case "weibull", (shape, scale):
            days = stats.weibull_min.ppf(share, shape, scale=scale)
        case "gamma", (shape, scale):
            days = stats.gamma.ppf(share, shape, scale=scale)
        case "normal", (mean, sd):
            days = stats.norm.ppf(share, mean, sd)
        case "lognormal", (mean, sd):
            variance_of_log = math.log1p((sd / mean) ** 2)
            median = mean * math.exp(-variance_of_log / 2)
            days = stats.lognorm.ppf(share, math.sqrt(variance_of_log), scale=median)
        case "uniform", (low, high):
            days = stats.uniform.ppf(share, low, high - low)
        case "triangular", (low, mode, high):
            days = stats.triang.ppf(share, (mode - low) / (high - low), low, high - low)
        case _:
            days = np.quantile(distribution.parameters, share, method="inverted_cdf")
    return max(float(days), 0.0)
