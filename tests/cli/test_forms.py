"""Shapes, measured forms, graphs and targets, as each command takes them."""

import json
import re
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import qba_ir as qba
from oracles import fourier, fourier_matrix, random_state, spectral_error

GRID = random_state(15).reshape(3, 5)


def written(outcome):
    assert outcome.status == 0, outcome.err
    return qba.parse(outcome.out)


def couplers(program):
    return {frozenset(op.qubits) for op in program if getattr(op, "name", "") == "cx"}


@pytest.mark.parametrize(
    ("words", "program"),
    [
        ("dft:3x5 --axes -1", qba.dft((3, 5), axes=[1])),
        ("dft:0x10", qba.dft(16)),
        ("qft:11 --measured --method certain", qba.measured_qft(11, "certain")),
        ("dft:2x11 --dynamic --epsilon 0.1", qba.measured_dft((2, 11), epsilon=0.1, dynamic=True)),
    ],
    ids=["axes", "hexadecimal", "measured", "dynamic"],
)
def test_the_options_build_what_the_library_builds(cli, words, program):
    assert written(cli(f"show {words}")) == program


@pytest.mark.parametrize(("option", "axes"), [("", None), ("--axes 0", [0])])
def test_a_grid_is_transformed_as_by_fftn(cli, option, axes):
    np.savetxt("x.csv", GRID, delimiter=",")
    outcome = cli(f"run dft:3x5 --input x.csv --json {option}")
    expected = np.fft.fftn(GRID, axes=axes, norm="ortho")
    assert np.array(json.loads(outcome.out)["amplitudes"]) @ [1, 1j] == pytest.approx(expected)
    back = json.loads(cli(f"run qft:3x5 --input - --json {option}", stdin=outcome.out).out)
    assert np.array(back["amplitudes"]) @ [1, 1j] == pytest.approx(GRID)


def test_each_output_names_a_point_of_a_grid_by_its_coordinates(cli):
    np.save("x.npy", np.outer(fourier([0, 0, 1], 1), fourier([0, 1, 0, 0, 0], 1)))
    line = "run dft:3x5 --input x.npy --shots 7"
    assert json.loads(cli(f"{line} --json").out)["counts"] == {"2,1": 7}
    assert re.search(r"^2,1 +7 +1.0000 +1.0000$", cli(f"{line} --plot map.svg").out, re.MULTILINE)
    assert ">k1<" in Path("map.svg").read_text("utf-8")
    header, *rows = cli(f"{line} --csv").out.splitlines()
    assert header == "k0,k1,count,frequency,ideal"
    assert np.loadtxt(rows, delimiter=",")[11] == pytest.approx([2, 1, 7, 1, 1])


def test_csv_output_is_input_to_the_inverse(cli):
    spectrum = cli("run dft:3 --basis 1 --csv").out
    assert "1  1.000000+0.000000i" in cli("run qft:3 --input -", stdin=spectrum).out


@pytest.mark.parametrize("form", ["--measured", "--dynamic"])
def test_a_measured_run_gives_the_distribution(cli, form):
    np.save("x.npy", state := random_state(11))
    outcome = cli(f"run qft:11 {form} --method heralded --input x.npy --json")
    fields = json.loads(outcome.out)
    variation = np.abs(fields["probabilities"] - np.abs(fourier(state, 1)) ** 2).sum() / 2
    assert (outcome.status, fields["success_probability"]) == (0, pytest.approx(0.5))
    assert fields["distance"] == pytest.approx(variation)
    assert variation < 1e-3


def test_a_measured_run_past_its_bound_is_a_difference(cli):
    liar = replace(qba.measured_qft(5, "padded"), error_bound=0.01)
    assert cli("run - --input 1,1,1,1,1", stdin=str(liar)).status == 1


def test_a_file_is_measured_and_made_dynamic(cli):
    text = "qba 1\nqubits 3\nqft q[0..2]"
    assert couplers(written(cli("compile - --measured", stdin=text)))
    assert not couplers(written(cli("compile - --dynamic", stdin=text)))
    fields = json.loads(cli("run - --dynamic --input 1,i,-1,-i,1,i,-1,-i --json", stdin=text).out)
    assert fields["probabilities"][6] == pytest.approx(1)


def test_the_saved_decoder_reads_the_exported_circuit(cli):
    from qiskit import qasm3
    from qiskit.primitives import StatevectorSampler

    options = "--measured --method heralded --coupling line --to qasm3 --decoder decoder.json"
    circuit = qasm3.loads(cli(f"compile qft:3 {options}").out)
    decoder = qba.Decoder.from_json(Path("decoder.json").read_text())
    result = decoder.decode(StatevectorSampler(seed=1).run([circuit], shots=3000).result())
    assert result.counts == pytest.approx(dict.fromkeys(range(3), 500), rel=0.15)


def test_compiling_for_a_file_of_edges(cli):
    graph = nx.relabel_nodes(nx.star_graph(3), lambda wire: 2 * wire + 1)
    nx.write_edgelist(graph, "chip.txt")
    options = "qft:12 --coupling chip.txt --input-layout 7,5,3,1 --restore-layout"
    gates = written(cli(f"compile {options}"))
    assert couplers(gates) <= set(map(frozenset, graph.edges))
    assert gates.input_layout == gates.output_layout == (7, 5, 3, 1)
    assert spectral_error(qba.operator(gates), fourier_matrix(12, 1)) < 1e-9
    assert json.loads(cli(f"estimate {options} --json").out)["cx"] == str(gates).count("\ncx ")


def test_asking_for_the_shallow_form(cli):
    gates = written(cli("compile qft:2^24 --epsilon 0.1 --coupling line --shallow"))
    program = qba.qft(2**24, epsilon=0.1)
    assert gates == qba.compile(program, coupling="line", shallow=True)
    assert gates != qba.compile(program, coupling="line")


def test_gates_that_are_compiled_already_are_still_routed(cli):
    text = "qba 1\nqubits 3\ncx q[0] q[1]\ncx q[1] q[2]\ncx q[2] q[0]"
    gates = written(cli("compile - --coupling line", stdin=text))
    assert couplers(gates) <= {frozenset([0, 1]), frozenset([1, 2])}


def test_compiling_for_a_device(cli):
    gates = written(cli("compile qft:12 --measured --device fake_manila"))
    assert all(max(pair) - min(pair) == 1 for pair in couplers(gates))
    assert cli("draw qft:6 --device fake_manila --graph -o chip.svg").status == 0
    assert ">q0→q" in Path("chip.svg").read_text("utf-8")


def test_compare_lists_the_measured_methods_and_those_of_a_grid(cli):
    rows = [line.split() for line in cli("compare 101 --dynamic").out.split("\n\n")[0].splitlines()]
    costs = qba.estimate(qba.measured_qft(101, dynamic=True))
    assert [row[0] for row in rows[1:5]] == ["heralded", "certain", "interpolated", "dithered"]
    assert rows[1][1:4] == ["*", str(costs.qubits), str(costs.cx)]
    assert "radix2,dense *" in cli("compare 4x3").out
    assert "radix2 *" in cli("compare 4x3 --axes 0").out


def test_estimate_breaks_the_t_count_down_by_step(cli):
    costs = qba.estimate(qba.qft(2**61 - 1, epsilon=1e-7, target="clifford+t"))
    line = "2^61-1 --epsilon 1e-7 --target clifford+t"
    totals, steps = cli(f"estimate qft:{line}").out.replace(",", "").split("\n\n")
    assert re.search(rf"^T +~{costs.t}$", totals, re.MULTILINE)
    assert sum(int(row.split()[-1]) for row in steps.splitlines()[1:]) == costs.t
    assert re.search(rf"\* .* {costs.toffoli:,} +~{costs.t:,} ", cli(f"compare {line}").out)


def test_a_file_reaches_clifford_and_t_within_its_epsilon(cli):
    from qiskit import qasm3
    from qiskit.quantum_info import Operator

    options = "--target clifford+t --epsilon 1e-3 --to qasm3"
    circuit = qasm3.loads(cli(f"compile - {options}", stdin="qba 1\nqubits 1\np q[0] 1/7").out)
    assert set(circuit.count_ops()) <= {"h", "s", "sdg", "x", "z", "t", "tdg"}
    error = spectral_error(Operator(circuit).data, np.diag([1, np.exp(2j * np.pi / 7)]))
    assert 1e-6 < error <= 1e-3


def test_the_arithmetic_method_runs_despite_its_many_ancillas(cli):
    fields = json.loads(cli("run qft:5 --method arithmetic --epsilon 1e-4 --basis 1 --json").out)
    assert np.array(fields["amplitudes"]) @ [1, 1j] == pytest.approx(fourier_matrix(5, 1)[1], 1e-4)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("show dft:6x", "sizes joined by x"),
        ("show dft:6,10", "6x10"),
        ("show dft:6x0", "at least 1"),
        ("show dft:2x3 --axes 2", "no axis 2"),
        ("show dft:2x3 --axes rows", "--axes takes whole numbers"),
        ("compare 2x3 --axes 0,0", "each once"),
        ("show a.qba --axes 0", "--axes can only apply to dft:N"),
        ("run dft:2x3 --basis 1", "from 0,0 to 1,2"),
        ("run dft:2x3 --input [[1,2],[3,4],[5,6]]", "transpose it"),
        ("show dft:5 --method heralded", "needs --measured"),
        ("show dft:5 --measured --method periodic", "unknown measured method"),
        ("show dft:5 --measured --max-ancillas 0", "does not apply"),
        ("compile dft:5 --coupling ring -o a.qba", "line or a file of edges"),
        ("compile dft:5 --coupling split.txt -o a.qba", "split.txt: the coupling graph is disc"),
        ("compile dft:5 --coupling pair.txt -o a.qba --decoder d.json", "needs 3 wire(s)"),
        ("compile dft:5 --coupling line --device fake_fez", "not allowed with"),
        ("compile dft:5 --device nothing -o a.qba", "unknown device"),
        ("compile - --coupling -", "only once"),
        ("estimate dft:5 --restore-layout", "only apply with --coupling or --device"),
        ("compile dft:5 -o a.qba --decoder ./a.qba", "a file each"),
        ("compile dft:5 -o a.qba --decoder no/d.json", "cannot write"),
        ("compile dft:4 --target toffoli --coupling line -o a.qba", 'applies to the target "cx"'),
        ("compile dft:5 --target clifford+t --epsilon 0 -o a.qba", "epsilon is too small"),
        ("compare 2^61-1 --target clifford+t --epsilon 0", "epsilon"),
        ("estimate dft:5 --target rz", "invalid choice"),
        ("draw dft:5 --graph -o a.png", "--graph needs"),
    ],
)
def test_an_option_that_does_not_apply_is_refused_and_nothing_is_written(cli, line, message):
    Path("split.txt").write_text("0 1\n2 3\n")
    Path("pair.txt").write_text("0 1\n")
    outcome = cli(line)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
    assert len(list(Path().iterdir())) == 2


def test_erasing_by_measurement_raises_no_false_alarm(cli):
    options = "dft:16 --target clifford+t --epsilon 1e-2"
    assert "backends agree" in cli(f"run {options} --basis 1 --backend all").out
    assert (
        "equal: before and after expand-toffolis" in cli(f"opt {options} --verify-after-each").err
    )


def test_cosine_deferred_and_centered_transforms_are_named(cli):
    assert qba.parse(cli("show dst4:6x10 --axes 1").out) == qba.dst((6, 10), type=4, axes=1)
    assert qba.parse(cli("show dft:9 --defer --centered").out) == qba.dft(
        9, defer=True, centered=True
    )
    for line in ("show dct2:9 --measured", "show dct2:9 --centered", "compare dct2:9"):
        assert cli(line).status == 2
