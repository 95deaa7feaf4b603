"""The file that pytest collects: one item for each case of the plan."""

from dataclasses import asdict

import pytest

from hermitian_regress.regression.cases import run_case
from hermitian_regress.regression.plan import Case
from hermitian_regress.regression.plugin import PLAN


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    cases = metafunc.config.stash[PLAN].cases
    metafunc.parametrize("case", cases, ids=[case.id for case in cases])


def test_core(case: Case, request: pytest.FixtureRequest) -> None:
    try:
        outcomes = run_case(request.config.stash[PLAN], case)
    except Exception as error:
        request.node.user_properties.append(("error", str(error) or repr(error)))
        raise
    request.node.user_properties.append(("outcomes", [*map(asdict, outcomes)]))
    if failures := [f"{each.test}: {each.failure}" for each in outcomes if each.failure]:
        pytest.fail("\n".join(failures), pytrace=False)
