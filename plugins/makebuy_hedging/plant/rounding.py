"""Rounding to significant digits, so that a policy's figures can be written in a contract."""


def significant(value: float, digits: int) -> float:
    """Round a value to a number of significant digits."""
    return float(f"{value:.{digits}g}")


def without_noise(value: float) -> float:
    """Drop the last digits, which adding decimals in binary leaves behind."""
    return significant(value, 12)
