import pytest

import makebuy


@pytest.fixture(scope="session", params=makebuy.models())
def solved(request):
    problem = makebuy.example(request.param)
    options = {"iterations": 2} if problem.model.noisy else {}
    return problem, makebuy.solve(problem, gap=0.02, options=options, time_limit=30)
