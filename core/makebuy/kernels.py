"""The header for Cython kernels, and its random streams in plain Python, for a kernel's twin."""

from pathlib import Path

__all__ = ["HEADER", "Stream"]

HEADER = Path(__file__).with_suffix(".pxd")
"""The header's file. A plugin keeps a copy of it as ``include/makebuy/kernels.pxd``."""

_WORD = 2**64 - 1


class Stream:
    """The random stream that the header's ``new_stream`` starts. It gives the very same draws.

    Args:
        seed: Usually ``context.seed``.
        number: Which of the seed's streams.
    """

    def __init__(self, seed: int, number: int = 0) -> None:
        self._state = seed
        self._state = self.random_bits() ^ number
        self._state = self.random_bits()

    def random_bits(self) -> int:
        """Draw 64 random bits, by SplitMix64.

        Returns:
            A whole number from 0 to 2⁶⁴ − 1.
        """
        self._state = word = (self._state + 0x9E3779B97F4A7C15) & _WORD
        word = ((word ^ (word >> 30)) * 0xBF58476D1CE4E5B9) & _WORD
        word = ((word ^ (word >> 27)) * 0x94D049BB133111EB) & _WORD
        return word ^ (word >> 31)

    def random_unit(self) -> float:
        """Draw a fraction.

        Returns:
            A number that is uniform on the open interval (0, 1).
        """
        return ((self.random_bits() >> 12) + 0.5) / 2**52

    def random_below(self, count: int) -> int:
        """Draw a position.

        Args:
            count: From 1 to 2³².

        Returns:
            A whole number that is uniform on 0 to ``count`` − 1.
        """
        return ((self.random_bits() >> 32) * count) >> 32
