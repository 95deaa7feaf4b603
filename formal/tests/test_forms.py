from hypothesis import given, settings
from hypothesis import strategies as st

from hermitian_formal.proof import forms


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.lists(st.tuples(st.sampled_from("^&?~"), *[st.integers(0, 99)] * 3), max_size=25))
def test_a_wire_that_comes_out_affine_has_that_truth_table(gates):
    def table(form):
        return sum(((form & (2 * row + 1)).bit_count() & 1) << row for row in range(16))

    wires = [(form, table(form)) for form in (2, 4, 8, 16)]
    for kind, *places in gates:
        (a, x), (b, y), (c, z) = (wires[place % len(wires)] for place in places)
        chosen = (c if a else b) if a in (0, 1) else forms.mux(a, b, c)
        outputs = {"^": (a ^ b, x ^ y), "&": (forms.and_(a, b), x & y), "~": (a ^ 1, x ^ 0xFFFF)}
        wires.append(outputs.get(kind, (chosen, y ^ x & (y ^ z))))
    for value, truth in wires:
        if isinstance(value, int):
            assert table(value) == truth
        elif forms.factors(value):
            product = 0xFFFF
            for factor in forms.factors(value):
                product &= table(factor)
            assert product == truth


def test_renumbering_forgets_whatever_depends_on_a_dropped_variable():
    first, second, third = 2, 4, 8
    assert forms.shifted(third ^ second ^ 1, 1) == second ^ first ^ 1
    assert forms.shifted(third ^ first, 1) is forms.UNKNOWN
    assert forms.factors(forms.shifted(forms.and_(second, third), 1)) == {first, second}
    assert forms.shifted(forms.and_(first, third), 1) is forms.UNKNOWN
