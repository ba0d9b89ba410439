"""The constructive heuristics of Han, Lee and Kim, section 3: `knapsacks` builds a plan, `multistart` repeats it.

`reading` holds the options that choose between readings of the paper.
"""
