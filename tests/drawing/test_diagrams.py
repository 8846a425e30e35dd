from fractions import Fraction

import pytest

import qba_ir as qba
from qba_ir import Gate, Program
from qba_ir.drawing.circuit import draw_circuit
from qba_ir.drawing.figures import encode
from qba_ir.drawing.placement import draw_on_graph
from qba_ir.ir.diagram.box_art import draw_text
from qba_ir.ir.diagram.captions import rules
from qba_ir.ir.diagram.columns import MAX_OPERATIONS, MAX_WIRES, lay_out
from qba_ir.ir.notation import format_angle as angle

EVERYTHING = qba.parse(
    """qba 1
    qubits 3
    ancillas 1
    h q[0]
    cx q[2] q[0]
    swap q[1] q[2]
    ry q[3] 1/8
    gphase 1/4
    phase 1/6*q[0]*q[2..3]
    qft q[2..1] multiplier -1
    prepare q[3] values 0.6 0.8
    unitary q[0] values 0 1; 1 0
    blockdiag q[0] ancilla q[1] values 1 2
    postselect q[1..2] < 3
    """
)
FEED_FORWARD = qba.parse(
    """qba 1
    qubits 4
    and q[0] q[3] q[1]
    add q[1..2] source q[0] weights 3 constant 1 controls q[3]
    measure q[0] -> m[0]
    if m[0] p q[3] 1/8
    if m[0] cx q[1] q[2]
    measure q[1,3] -> m[1..2]
    readout m[1..2] < 3
    herald m[0] < 1
    """
)
ROUTED = Program([Gate("cx", [7, 4])], 2, shape=(2, 2), layout=qba.Layout([7, 4], [4, 7]))


def test_arithmetic_feed_forward_and_readouts_as_text():
    assert draw_text(FEED_FORWARD).splitlines() == [
        "Measured program on 4 qubits: 6 operations",
        "",
        "              ┌────┐",
        "q0 ─────●─────┤ x  ├─M(m0)─────────────────────",
        "        │     ├────┤",
        "q1 ─────⊕ and─┤    ├─────────────●───────M(m1)─",
        "        │     │Add │             │",
        "q2 ─────┼─────┤-x+1├─────────────⊕ if m0───────",
        "        │     └─┬──┘",
        "q3 ─────●───────●──────────P(π/4) if m0──M(m2)─",
        "",
        "k = m[1..2] < 3",
        "keep if m[0] < 1",
    ]


def test_a_wire_says_which_qubit_starts_and_ends_on_it():
    assert draw_text(ROUTED).splitlines()[2::2] == ["4: q1 axis 0 ─⊕─ q0", "7: q0 axis 1 ─●─ q1"]


def test_a_long_readout_is_cut_short():
    text = draw_text(Program([], 1).measured())
    assert text.endswith("k = m[0] < 2\n")
    assert max(map(len, rules(qba.measured_qft(2**255 - 19)))) < 100


@pytest.mark.parametrize("edges", [[(0, 1), (1, 2), (2, 3)], [(9, leaf) for leaf in range(5)]])
def test_a_graph_shows_every_cx_and_keeps_its_wires_apart(edges):
    gates = qba.compile(qba.qft(16), coupling=edges)
    figure = draw_on_graph(gates, edges)
    plates = [text for text in figure.axes[0].texts if text.get_bbox_patch()]
    assert sum(int(text.get_text()) for text in plates) == qba.estimate(gates).cx
    assert_legible(figure)


def test_a_small_circuit_as_text():
    program = qba.parse(
        "qba 1\nqubits 3\nh q[0]\ncx q[0] q[2]\nqft q[0,2]\np q[1] -1/8\ngphase 1/2"
    )
    assert draw_text(program).splitlines() == [
        "Program on 3 qubits: 5 operations, global phase π",
        "",
        "        ┌─────────┐",
        "q0 ─H─●─┤QFT M = 4├─────────",
        "      │ └────┬────┘",
        "q1 ───┼──────┼──────P(-π/4)─",
        "      │ ┌────┴────┐",
        "q2 ───⊕─┤QFT M = 4├─────────",
        "        └─────────┘",
    ]


@pytest.mark.parametrize("method", ["bluestein", "bluestein-tuned"])
def test_the_papers_steps_are_named_in_order(method):
    columns = lay_out(qba.dft(6, method)).columns
    titles = [symbol.marks[0].title for column in columns for symbol in column]
    assert [title for title in titles if title != "Keep"] == [
        "1. Chirp",
        "2. QFT",
        "3. Convolution",
        "4. QFT†",
        "5. De-chirp",
    ]


@pytest.mark.parametrize(
    "program", [EVERYTHING, FEED_FORWARD, qba.qft(24).controlled(), qba.qft(11, "periodic")]
)
def test_each_wire_meets_its_operations_in_order(program):
    columns = lay_out(program).columns
    for qubit in range(program.num_qubits):
        drawn = [s.operation for column in columns for s in column if qubit in s.wires]
        assert drawn == [op for op in program if qubit in op.qubits]


def test_folding_keeps_the_width_and_every_gate():
    gates = qba.compile(qba.dft(6, "bluestein"))
    _, *lines = draw_text(gates, 60).splitlines()
    assert max(map(len, lines)) <= 60
    assert "".join(lines).count("⊕") == qba.estimate(gates).cx


def test_registers_that_arithmetic_tells_apart_do_not_share_a_wire():
    program = Program([qba.Add(range(8), range(8, 16), controls=[16, 17])], 18)
    assert [wire.name for wire in lay_out(program).wires] == ["q0..7", "q8..15", "q16", "q17"]


def test_a_wide_register_is_one_wire():
    wires = lay_out(qba.qft(2**255 - 19)).wires
    assert [wire.name for wire in wires[:2]] == ["q0..254", "q255 |0>"]


def test_an_empty_program_is_its_wires():
    assert "q0" in draw_text(qba.dft(1))
    assert encode(draw_circuit(qba.dft(1)), "png").startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("turns", "text"),
    [("1/2", "π"), ("-1/4", "-π/2"), ("3/8", "3π/4"), ("0", "0"), ("0.1591549", "1")],
)
def test_angles_are_in_radians(turns, text):
    assert angle(Fraction(turns)) == text


@pytest.mark.parametrize("program", [EVERYTHING, FEED_FORWARD, ROUTED])
def test_every_label_in_a_picture_fits_and_none_overlap(program):
    assert_legible(draw_circuit(program))


def assert_legible(figure):
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)
    assert all(box.shrunk(0.9, 0.6).count_overlaps(boxes) == 1 for box in boxes)


def test_the_same_program_gives_the_same_file():
    assert encode(draw_circuit(EVERYTHING), "svg") == encode(draw_circuit(EVERYTHING), "svg")


def test_limits():
    with pytest.raises(qba.LimitError, match="operations to draw"):
        draw_text(Program([Gate("h", [0])] * (MAX_OPERATIONS + 1), 1))
    with pytest.raises(qba.LimitError, match="wires to draw"):
        draw_text(Program([Gate("h", [q]) for q in range(MAX_WIRES + 1)], MAX_WIRES + 1))
    with pytest.raises(qba.LimitError, match="draw it as text"):
        draw_circuit(Program([Gate("h", [0])] * 2000, 10))
