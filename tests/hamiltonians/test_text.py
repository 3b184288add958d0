import numpy as np
import pytest
from qiskit.quantum_info import SparsePauliOp, random_pauli_list

import qgibbs_circuits as qg
from tests.hamiltonians.samples import SAMPLES, TERMS

SAVINGS = {
    "lower case": lambda text: text if "Sparse" in text else text.lower(),
    "carriage returns": lambda text: text.replace("\n", "\r"),
    "blank rows": lambda text: "\r\n" + text.replace("\n", "\r\n \r\n"),
    "no last newline": str.rstrip,
    "comments": lambda text: "# H = XX\n// 2 ZZ\n" + text.replace("\n", "  # 1 X\n"),
    "title": lambda text: "Heisenberg chain of 3 sites, J = 0.25\n\n" + text,
    "code fence": lambda text: f"```text\n{text}\n```\n",
    "colours": lambda text: "\x1b[1;32m" + text.replace("\n", "\x1b[0m\n"),
    "full width": lambda text: text.replace("0.25", "０．２５"),
    "minus": lambda text: text.replace("-", "\N{MINUS SIGN}"),
    "code page": lambda text: f"#Å\n{text}".replace("-", "–").replace(" ", "\xa0").encode("1252"),
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be")
    },
}


@pytest.mark.parametrize(("name", "text"), SAMPLES)
def test_every_format_gives_the_same_terms_however_it_is_saved(load, read, name, text):
    assert load(text).format == name
    assert read(text) == TERMS
    for saving, change in SAVINGS.items():
        assert read(change(text)) == TERMS, saving


def test_what_qiskit_prints(read, load):
    paulis = random_pauli_list(8, 1001, seed=1, phase=False)
    operator = SparsePauliOp(paulis, np.arange(1, 1002) / 8)
    expected = dict(operator[:200].simplify().to_list())
    assert read(str(operator[:200])) == expected
    assert read(str(operator[:200].to_sparse_list())) == expected
    assert read(str(operator.to_list())) == dict(operator.simplify().to_list())
    assert "8 digits" in load(str(operator[:2])).notes[0]
    with pytest.raises(qg.HamiltonianFileError, match=r"line 2: .*truncated.*to_list"):
        read(str(operator))


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("Z0 Z1\n+ 0.5 X0\n- X1", {"ZZ": 1, "IX": 0.5, "XI": -1}),
        ("XX - 0.5 ZZ", {"XX": 1, "ZZ": -0.5}),
        ("X(0) + -1 * Y(1)", {"IX": 1, "YI": -1}),
        ("[]", {"I": 1}),
        ("-\n[Z0]", {"Z": -1}),
        ("-1+2j X\n3-2j X", {"X": 2}),
        ("X;1,234\nZ;2", {"X": 1.234, "Z": 2}),
        ("X\t1,234\nZ\t0,5", {"X": 1.234, "Z": 0.5}),
        ("X;1.234\nZ;0.5", {"X": 1.234, "Z": 0.5}),
        ('X;1.234,5\nZ;"1 000,25"', {"X": 1234.5, "Z": 1000.25}),
        ("term,pauli,weight,coeff\n1,XX,2,0.5", {"XX": 0.5}),
        ("Operador;Coeficiente\nXX;0,5\nXX;1", {"XX": 1.5}),
        ("XXZ model\nTable 1\n2024-01-03\n2 XX", {"XX": 2}),
        ("The Hamiltonian is (0.5) [Z0]\n+ (2) [X0]", {"Z": 0.5, "X": 2}),
        ("X\t1\n" * 40 + "Z\t0,5", {"X": 40, "Z": 0.5}),
        ("XXZ chain\nlabel,coeff\nXX,2", {"XX": 2}),
        ("| label | coeff |\n|---|---|\n| XX | 2 |", {"XX": 2}),
    ],
)
def test_spellings_that_could_be_misread(read, text, terms):
    assert read(text) == terms


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Dear reader,\nthere is nothing here.", "line 1: .*not in a known format"),
        ("0.5 XQ\n1 ZZ", "line 1: 'XQ' is not"),
        ("XX 0.5 on the first bond\nZZ 1", "line 1: 'on' is not"),
        ("AB,1\nXX,1", "line 1: 'AB' is not"),
        ("h = 0.5\n1 X0", "line 1: 'h' is not"),
        ("1 X0\n2024-01-03", "line 2: Two numbers"),
        ("XX abc\nZZ 1", "line 1: 'abc' is not"),
        ("J*Z0*Z1\n1 Z0", r"line 1: 'J\*Z0\*Z1' is not"),
        ("nuclear repulsion energy 0.7\nlabel,coeff\nZZ,1", "line 1: "),
        ("0.5 XX\nand so on\n1 ZZ", "line 2: 'and' is not"),
        ("0.5 XX\n1 Z", "line 2: .*length 1.*truncated"),
        ("0.5 XX\n1 Z0", "line 2: .*mixes"),
        ("XX 0.5\nZZ", "line 2: .*no coefficient"),
        ("XX\nZZ 0.5", "line 1: .*no coefficient"),
        ("0.5 XX\n-0.3\n1 ZZ", "line 2: .*no label"),
        ("0.5 X0\n-0.3", "line 2: .*no label"),
        ("4\n0.5 X0\n1 Z3", "line 1: .*no label"),
        ("1 X0\nZ0 - 0.5", "line 2: .*coefficient or a constant"),
        ("XX -0.5 + ZZ 0.3", "line 1: .*bare label"),
        ("0.5 XX\n2 * 3 ZZ", "line 2: .*two numbers"),
        ("0.5 XX ZZ", "line 1: .*follows another label"),
        ("0.5 XX +\n\n", "line 1: .*truncated"),
        ("(\n 1 * X(0)\n + 2 * Z(1)\n", "line 3: .*truncated"),
        ("1 * X(0))", "line 1: .*parentheses"),
        ("(X(0) + Y(1)) @ Z(2)", "line 1: .*Expand"),
        ("1 * X('a')", "line 1: .*named wire"),
        ("1.0 * H(0)", r"line 1: 'H\(0\)' is not"),
        ("1 X0\n...\n1 Z0", "line 2: .*truncated"),
        ("1 X0\nnan Z0", "line 2: .*not finite"),
        ("1 X0\n1e200 * (1e200 Z0)", "line 2: .*not finite"),
        ("1 X0\n\n2j Z0", "line 3: .*not Hermitian"),
        ("<Hamiltonian: terms=15, wires=[0, 1]>", "line 1: .*summary"),
        ("BosonOperator:\n1.0 [0^ 0]", "line 1: A BosonOperator is not read"),
        ("0.500*X(q(0, 1))+1.000*I", "line 1: .*LineQubits"),
        ("(0,5)\tX0\n(1,0)\tZ0", "line 1: .*not a number"),
        ("(0.5,0) X0 + (1,-2) Z0", "not Hermitian: Z has the coefficient 1-2j"),
        ("0.5 1 0\n0.5 1 4\n", "line 1: "),
        ("0.5 1 0\n0.5 1 1\n0.5 1 4\n", "line 3: .*QuEST's codes"),
        ("0.5 1 0\n0.5 1\n", "line 2: .*truncated"),
        ("0.5 1\n1 0\n", "QuEST's codes, a matrix or a graph"),
        ("0 1 1\n1 2 1\n", "QuEST's codes, a matrix or a graph"),
        ("XX\t0.5-\nZZ\t1", "line 1: .*minus right after"),
        ("0.5-\tX0\n1\tZ0", "line 1: .*minus right after"),
        ("XX\n0.5\nZZ", "line 3: .*truncated"),
        ("XX\n0.5\nZZ\nYY\n1", "line 4: 'YY' is not a number.*alternate"),
        ("XQ,0.5\nZZ,1", "line 1: 'XQ' is not a Pauli"),
        ("XX,n/a\nZZ,1", "line 1: 'n/a' is not a number"),
        ("label,coeff\n", "holds no terms"),
        ("label,coeff\nXX,0,5", "line 2: .*decimal comma"),
        ("XX,0,5", "line 1: .*not Hermitian"),
        ("label,coeff\nXX,1\nZZ,", "line 3: .*no coefficient"),
        ("label,coeff\nXX,1\nTotal,1", "line 3: 'Total' is not"),
        ("label,coeff\nXX,1\nZZ,#REF!", "line 3: '#REF!' is not a number"),
        ("#DIV/0!,XX\n1,ZZ", "line 1: '#DIV/0!' is not a number"),
        ("XX,1\nZZ,(0.5)", "line 2: .*ambiguous.*negative"),
        ("XX\t1\nZZ\t(0.5)", "line 2: .*ambiguous.*negative"),
        ("XX,1\nZZ,\0", "line 2: A zero byte"),
        ('XX,1\n"ZZ,1', "line 2: .*quote"),
        ("label,coeff,coeff\nXX,1,2", "line 1: .*twice"),
        ("label,sign,coeff\nXX,-1,2", "line 1: 'sign' seems to be part"),
        ("5,XX,1\n7,ZZ,2", "line 1: .*header"),
        ("XX\t1,234\nZZ\t2", "line 1: '1,234' is ambiguous"),
        ("XX;0,5\nZZ;1.234", "line 2: '1.234' is ambiguous"),
        ("SparsePauliOp(['X'], coeffs=[open('f')])", "line 1: .*not evaluated"),
        ("SparsePauliOp(['X', 'Z'],\n coeffs=[1.+0.j,", "line 2: .*truncated"),
    ],
)
def test_errors_name_the_line_and_the_cause(read, text, message):
    with pytest.raises(qg.HamiltonianFileError, match=f"h.txt: .*{message}"):
        read(text)


def test_what_is_passed_over_is_noted(load):
    source = load("My chain\nlabel,coeff,group\nXX,1,a\nlabel,coeff,group\nZZ,2,b")
    assert source.notes == (
        "Line 1 is passed over as a title: 'My chain'.",
        "The column 'group' is not used.",
        "Line 4 repeats the header, and is passed over.",
    )
    assert load("-0.5\n1 X0").notes == ("Line 1 has no label, and is read as a constant.",)
    assert load("# comment\n\n1 X0").notes == ()


def test_read_hamiltonian_warns_of_the_notes(save, recwarn):
    qg.read_hamiltonian(save("1 Z0 Z1"))
    assert not recwarn
    with pytest.warns(qg.HamiltonianFileWarning, match="h.txt: Qubit 0 is unused") as caught:
        hamiltonian = qg.read_hamiltonian(save("-1 Z1Z2\n0.5 X1"))
    assert caught[0].filename == __file__
    assert hamiltonian.to_list() == [("ZZI", -1), ("IXI", 0.5)]


def test_commas_between_the_factors_of_a_term(tmp_path):
    (tmp_path / "h.txt").write_bytes(b"-4.5 I\r\n0.25 X0, Y2\r\n-1e-3 Z0,Z1, X2\r\n0.5 Z1\r\n")
    expected = SparsePauliOp(["III", "YIX", "XZZ", "IZI"], [-4.5, 0.25, -1e-3, 0.5])
    assert qg.read_hamiltonian(tmp_path / "h.txt").equiv(expected)
