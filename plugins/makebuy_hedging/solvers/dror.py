"""The heuristic of Dror, Smith and Yano, as the paper describes it in its section 5."""

from dataclasses import dataclass

from makebuy import Context, InputError, Solver
from makebuy_hedging.plant.policy import TRIGGERED
from makebuy_hedging.problem import HedgingProblem


@dataclass(frozen=True)
class Dror(Solver[HedgingProblem]):
    """Dror's rule of thumb: failure-triggered orders, and stock for a 99th-percentile repair, whatever it costs."""

    name = "dror"
    models = ("hedging",)

    def solve(self, problem: HedgingProblem, context: Context) -> None:
        """Offer the rule's policy, with more stock only if it misses the service level."""
        from makebuy_hedging.solvers.rule_of_thumb.stocks import by_the_rule, raised_until_served

        if TRIGGERED not in problem.policies:
            reason = problem.obstacle(TRIGGERED) or f"the policy asked for is {problem.asked_policies[0]}"
            raise InputError(f"solver 'dror' plans only the {TRIGGERED} policy, but {reason}")
        policy = by_the_rule(problem)
        context.offer(policy.plan())
        served = raised_until_served(problem, policy, context)
        if served != policy:
            context.note("The rule's stock does not safely meet the service level, so it was raised.")
            context.offer(served.plan())
