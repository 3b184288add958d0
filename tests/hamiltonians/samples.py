"""One Hamiltonian, -0.5 + 0.25 X0 Y2 - 1.5 Z1, as each format holds it."""

TERMS = {"III": -0.5, "YIX": 0.25, "IZI": -1.5}

SAMPLES = [  # the format that is reported, and the text
    ("openfermion", "QubitOperator:\n-0.5 [] +\n0.25 [X0 Y2] +\n-1.5 [Z1]\n"),
    ("pennylane", "  (-0.5) [I0]\n+ (0.25) [X0 Y2]\n+ (-1.5) [Z1]\n"),
    ("pennylane", "  ((-0.5+0j)) [I0]\n+ ((0.25+0j)) [X0 Y2]\n+ ((-1.5+0j)) [Z1]\n"),
    ("pennylane", "-0.5 * I([0, 1, 2]) + 0.25 * (X(0) @ Y(2)) + -1.5 * Z(1)\n"),
    ("pennylane", "(\n    -0.5 * I()\n  + (0.25+0j) * (X(0) @ Y(2))\n  + -1.5 * Z(1)\n)\n"),
    ("pennylane", "-0.5 * I\n+ 0.25 * X(0) @ Y(2)\n+ -1.5 * Z(1)\n"),
    ("pennylane", "(0.25 * X(0)) @ Y(2) + -0.5 * (I(0) + 3 * Z(1))\n"),
    (
        "pennylane",
        "(-0.5*(Identity(wires=[0]))) + ((0.25*(PauliX(wires=[0]) @\n"
        "PauliY(wires=[2]))) + (-1.5*(PauliZ(wires=[1]))))\n",
    ),
    ("qiskit", "SparsePauliOp(['III', 'YIX', 'IZI'],\n coeffs=[-0.5 +0.j,  0.25+0.j, -1.5 +0.j])"),
    ("qiskit", "H = SparsePauliOp.from_list([('III', -0.5), ('YIX', 0.25), ('IZI', -1.5)])\n"),
    ("json", "[('III', (-0.5+0j)), ('YIX', (0.25+0j)), ('IZI', (-1.5+0j))]\n"),
    ("json", "[('', [], np.complex128(-0.5+0j)), ('XY', [0, 2], 0.25), ('Z', [1], -1.5)]\n"),
    ("text", "-0.5 III\n0.25 YIX\n-1.5 IZI\n"),
    ("text", "III -0.5\nYIX 0.25\nIZI -1.5\n"),
    ("text", "- 0.5 * III\n+ 0.25 * YIX\n- 1.5 * IZI\n"),
    ("text", "III - 0.5\nYIX + 0.25\nIZI * -1.5\n"),
    ("text", "-0.5 I\n0.25 X0 Y2\n-1.5 Z1\n"),
    ("text", "I: -0.5\nX0 Y2: 0.25\nZ1: -1.5\n"),
    ("text", "[] -0.5\n[X0 Y2] 0.25\n[Z1] -1.5\n"),
    ("text", "-0.5\n0.25 X0Y2\n-1.5D0 Z_1\n"),
    ("text", "H = 0.25*X0*Y2 - 1.5*Z1 - 0.5\n"),
    ("text", "-0.5+0j III +\n(0.25+0j) Y I X -\n1.5 IZI\n"),
    ("text", "III -0,5\nYIX 0,25\nIZI -1,5\n"),
    ("text", "III -0.5 0.0\nYIX 0.25 0.0\nIZI -1.5 0.0\n"),
    ("text", "() -0.5\n((0, 'X'), (2, 'Y')) 0.25\n((1, 'Z'),) -1.5\n"),
    ("cirq", "-0.500*I+0.250*X(q(0))*Y(q(2))-1.500*Z(q(1))\n"),
    ("xacc", "(-0.5,0) + (0.25,-0) X0 Y2 + (-1.5,0) Z1\n"),
    ("cuda-q", "[-0.5+0j] III\n[0.25-0j] XIY\n[-1.5+0j] IZI\n"),
    ("text", "(-0.5+0i) * I0 + (0.25+0i) * X0Y2 + (-1.5+0i) * Z1\n"),
    ("quest", "-0.5 0 0 0\n0.25 1 0 2\n-1.5 0 3 0\n"),
    ("json", "{(): -0.5, ((0, 'X'), (2, 'Y')): (0.25+0j),\n ((1, 'Z'),): -1.5}\n"),
    ("json", """{"()": -0.5, "((0, 'X'), (2, 'Y'))": 0.25, "((1, 'Z'),)": -1.5}\n"""),
    ("json", "{(): -0.5, (Xq[0], Yq[2]): 0.25, (Iq[0], Zq[1]): -1.5}\n"),
    (
        "json",
        '[{"string": [], "coefficient": [-0.5, 0.0]},\n'
        '{"string": [[["q", [0]], "X"], [["q", [2]], "Y"]], "coefficient": [0.25, 0.0]},\n'
        '{"string": [[["q", [1]], "Z"]], "coefficient": [-1.5, 0.0]}]\n',
    ),
    ("alternating", "III\n-0.5\nYIX\n0.25\nIZI\n-1.5\n"),
    ("alternating", "(-0.5+0j)\nI\n0.25\nX0 Y2\n- 1.5\nZ1\n"),
    ("csv", "III,-0.5\nYIX,0.25\nIZI,-1.5\n"),
    ("csv", "coefficient,pauli\n-0.5,I\n0.25,X0 Y2\n-1.5,Z1\n"),
    ("csv", '"Pauli string";"Coefficient (Ha)"\n"III";-0,5\n"YIX";0,25\n;\n"IZI";-1,5E+00\n'),
    ("csv", 'III,"-0,5"\nYIX,"0,25"\nIZI,"-1,5"\n'),
    ("csv", ",label,real,imag\n0,III,-0.5,0\n1,YIX,0.25,0\n2,IZI,-1.5,0\n"),
    ("csv", ",0,1\n0,III,(-0.5+0j)\n1,YIX,(0.25+0j)\n2,IZI,(-1.5+0j)\n"),
    ("csv", 'pauli,qubits,coeff\nI,,-0.5\nXY,"[0, 2]",0.25\nZ,1,-1.5\n'),
    ("csv", "-0.5,[]\n0.25,[X0 Y2]\n-1.5,[Z1]\n"),
    ("tsv", "III\t(-0.5+0j)\nYIX\t(0.25+0j)\nIZI\t(-1.5+0j)\n"),
    ("tsv", "term\tweight\tcomment\nI\t-0.5\t\nX0 Y2\t0.25\ta, b\nZ1\t-1.5\n"),
    ("json", '{\n "III": -0.5,\n "YIX": [0.25, 0.0],\n "IZI": -1.5\n}\n'),
    ("json", '{"": -0.5, "X0 Y2": 0.125, "Z1": "-1.5", "X0 Y2": 0.125}\n'),
    ("json", '{"paulis": ["III", "YIX", "IZI"],\n"coeffs": [-0.5, 0.25, [-1.5, 0]]}\n'),
    ("json", '[["III", "YIX", "IZI"], [-0.5, 0.25, -1.5]]\n'),
    ("json", '[\n["III", -0.5],\n[0.25, "YIX"],\n["IZI", -1.5, 0],\n]\n'),
    ("json", '[[[], -0.5], [[[0, "X"], [2, "Y"]], 0.25], [[[1, "Z"]], [-1.5, 0]]]\n'),
    ("json", '[{"III": -0.5}, {"YIX": 0.25}, {"IZI": -1.5}]\n'),
    (
        "json",
        '{"paulis": [{"label": "III", "coeff": {"real": -0.5, "imag": 0}},\n'
        '{"label": "YIX", "coeff": {"real": 0.25}}, {"label": "IZI", "coeff": -1.5}]}\n',
    ),
    (
        "json",
        '{"pauli": "I", "coeff": -0.5}\n{"pauli": "XY", "qubits": [0, 2], "coeff": 0.25}\n'
        '{"pauli": "Z1", "coeff": -1.5}\n',
    ),
    (
        "json",
        '{"x": [0, 0], "atom": {"x": 0, "z": 1.4}, /* a run */ "ok": true, "note": "# 1",\n'
        '"run": {"op": {"III": -0.5, "YIX": 0.25, "IZI": -1.5}}}\n',
    ),
]
