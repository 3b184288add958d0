import numpy as np
import pytest
from matplotlib.figure import Figure
from qiskit.quantum_info import SparsePauliOp

import qgibbs_circuits as qg
from tests.references import heralded, random_hamiltonian

H = random_hamiltonian(2, 3)


@pytest.fixture(scope="module")
def program():
    return qg.compile_tfd(H, 1.0, construction="lean", warm_start="bell")


@pytest.fixture(scope="module")
def local():
    hamiltonian = SparsePauliOp(["ZZ", "IX", "YI"], [-1.0, 0.8, 0.6])
    return qg.compile_tfd(hamiltonian, 1.0, construction="local", warm_start="bell")


def drawn(plot, program, **options):
    return plot(program, ax=Figure().subplots(), **options).axes[0]


@pytest.mark.parametrize("fixture", ["program", "local"])
def test_the_dots_are_what_the_gates_do_to_the_singular_values(request, fixture):
    program = request.getfixturevalue(fixture)
    x, y = drawn(qg.plots.polynomial, program).lines[-1].get_data()
    plan, matrix = program.plan, program.encoding.matrix()
    _, singular, vectors = np.linalg.svd(matrix / plan.alpha, full_matrices=False)
    np.testing.assert_allclose(x, singular[::-1], atol=1e-6)
    before, after = (
        np.abs(vectors @ np.eye(4).ravel() / 2),
        np.abs(vectors @ heralded(program.circuit, 2)),
    )
    shown = y > drawn(qg.plots.polynomial, program).get_ylim()[0]  # the rest lie on the axis
    assert shown.sum() > 8
    np.testing.assert_allclose((y * before[::-1])[shown], after[::-1][shown], atol=1e-6)


def test_the_weights_are_the_plans(program):
    real, imaginary = (c.markerline.get_data() for c in drawn(qg.plots.weights, program).containers)
    factors = program.plan.factors
    response = np.exp(0.7j * real[0]) @ (real[1] + 1j * imaginary[1])
    assert response == pytest.approx(np.exp(0.7j * factors.grid.times) @ factors.weights)
    assert drawn(qg.plots.weights, qg.compile_tfd(H, 1.0, sampler="ckg")).get_ylabel() == "window"
    with pytest.raises(qg.InputError, match="dense dilation"):
        qg.plots.weights(qg.compile_tfd(H, 1.0, sampler="davies"))


def test_the_weights_of_local_factors_are_their_pauli_coefficients(local):
    axes = drawn(qg.plots.weights, local)
    terms = local.plan.factors.sharps[int(axes.get_title().split()[3].rstrip(","))].to_list()
    assert len(terms) == max(map(len, local.plan.factors.sharps))
    for line, span, label in zip(axes.lines, (1, 2), ("on 1 site", "on 2 sites"), strict=True):
        sizes = [abs(value) for string, value in terms if 2 - string.count("I") == span]
        assert line.get_label() == label
        assert list(line.get_ydata()) == pytest.approx(sorted(sizes, reverse=True))


def test_the_bars_of_a_local_program_have_no_evolution(local):
    axes = drawn(qg.plots.breakdown, local)
    assert sum(bar.get_width() for bar in axes.patches) == local.resources().two_qubit_gates
    assert "evolution" not in [label.get_text() for label in axes.get_yticklabels()]


@pytest.mark.parametrize(("objective", "source"), [("cx", "estimated"), ("t", "counted")])
def test_the_bars_say_whether_t_gates_are_counted(objective, source):
    program = qg.compile_tfd(qg.models.tfim(1), 1.0, warm_start="bell", objective=objective)
    assert drawn(qg.plots.breakdown, program, count="t_gates").get_xlabel() == f"T gates ({source})"


def test_the_bars_say_that_figures_are_in_doubt(program):
    with pytest.warns(qg.PlanWarning):
        doubted = qg.compile_tfd(qg.models.tfim(1), 1.0, gap=3.0)
    titles = [drawn(qg.plots.breakdown, each).get_title() for each in (doubted, program)]
    assert ["in doubt" in title for title in titles] == [True, False]


def test_the_bars_add_up_and_say_what_they_rest_on():
    large = qg.compile_tfd(qg.models.tfim(12), 1.0, gap=0.1, overlap=0.5)
    for count in ("two_qubit_gates", "t_gates"):
        axes = drawn(qg.plots.breakdown, large, count=count)
        assert sum(bar.get_width() for bar in axes.patches) == getattr(large.resources(), count)
        assert "gap stated" in axes.get_title()
    assert len(drawn(qg.plots.polynomial, large).lines) == 2
    with pytest.raises(qg.InputError, match="Program"):
        qg.plots.breakdown(large.plan)
