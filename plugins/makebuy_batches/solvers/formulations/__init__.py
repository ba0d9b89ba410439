"""The two mixed-integer programs, and in `formulation` what they share."""

from makebuy_batches.solvers.formulations.formulation import Formulation
from makebuy_batches.solvers.formulations.pattern import PatternFormulation
from makebuy_batches.solvers.formulations.published import PublishedFormulation

FORMULATIONS: dict[str, type[Formulation]] = {"pattern": PatternFormulation, "published": PublishedFormulation}
