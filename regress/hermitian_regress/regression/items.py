"""The file that pytest collects: one item for each case and test of the plan."""

from dataclasses import asdict

import pytest

from hermitian_regress.regression.cases import run_case
from hermitian_regress.regression.plan import Case
from hermitian_regress.regression.plugin import PLAN, item_key
from hermitian_testbench.records import Outcome

_OUTCOMES = pytest.StashKey[dict[str, dict[str, Outcome]]]()


def pytest_generate_tests(metafunc: pytest.Metafunc) -> None:
    items = [
        pytest.param(case, test, id=f"{case.id}/{test}", marks=pytest.mark.xdist_group(case.id))
        for case in metafunc.config.stash[PLAN].cases
        for test in case.tests
    ]
    metafunc.parametrize(("case", "test"), items)


def test_core(case: Case, test: str, request: pytest.FixtureRequest) -> None:
    """The first item of a case simulates all its selected tests, and the others report theirs."""
    plan, outcomes = request.config.stash[PLAN], request.config.stash.setdefault(_OUTCOMES, {})
    if case.id not in outcomes:
        selected = {item_key(item.nodeid) for item in request.session.items}
        tests = [name for name in case.tests if f"{case.id}/{name}" in selected]
        try:
            outcomes[case.id] = dict(zip(tests, run_case(plan, case, tests), strict=True))
        except Exception as error:
            request.node.user_properties.append(("error", str(error) or repr(error)))
            raise
    outcome = outcomes[case.id][test]
    request.node.user_properties.append(("outcome", asdict(outcome)))
    if outcome.failure:
        pytest.fail(outcome.failure, pytrace=False)
