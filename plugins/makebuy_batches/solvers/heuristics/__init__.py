"""The constructive heuristics of Han, Lee and Kim, section 3: `knapsacks` builds a plan, `multistart` repeats it."""
