"""Problems and results can be copied, and sent to other processes."""

import copy
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import pytest

import makebuy


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda item: pickle.loads(pickle.dumps(item))])
@pytest.mark.parametrize("model", makebuy.models())
def test_a_copy_of_a_problem_is_the_same_instance_and_as_immutable(model, duplicate):
    problem = makebuy.example(model)
    digest = problem.digest
    twin = duplicate(problem)
    assert (type(twin), twin.model, twin.digest, twin.reading) == (
        type(problem),
        problem.model,
        digest,
        problem.reading,
    )
    assert not any(column.flags.writeable for table in twin.tables.values() for column in table.columns.values())
    with pytest.raises(TypeError):
        twin.settings["anything"] = 1


def test_a_problem_is_solved_in_another_process():
    problem = makebuy.example("due-dates")
    here = makebuy.solve(problem)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        there = pool.submit(makebuy.solve, problem).result()
    assert (there.status, there.plan, there.instance_hash) == ("optimal", here.plan, here.instance_hash)
