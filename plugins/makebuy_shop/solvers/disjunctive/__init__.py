"""The disjunctive formulation, for ``mip`` and ``cp-sat``."""
