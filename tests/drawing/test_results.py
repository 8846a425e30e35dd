from xml.etree import ElementTree

import numpy as np
import pytest

import qba_ir as qba
from oracles import random_state
from qba_ir.drawing.figures import encode
from qba_ir.drawing.results import draw_results
from qba_ir.ir.diagram.notebook import program_html
from qba_ir.runtime.result import result_html

COUNTS = qba.Result(0.5, counts={0: 30, 2: 10}, shots=80, uncertainty=0.05, out_of_range=3)


def element(html):
    return ElementTree.fromstring(f"<div>{html}</div>")


def test_the_bars_are_the_frequencies_and_then_the_ideal():
    figure = draw_results(qba.dft(3), {"device": COUNTS}, np.array([0.5, 0.2, 0.3]))
    heights = [bar.get_height() for bar in figure.axes[0].patches]
    assert heights == [0.75, 0, 0.25, 0.5, 0.2, 0.3]


def test_a_large_size_is_binned_without_losing_probability():
    state = random_state(1009)
    results = {"reference": qba.Result(1.0, amplitudes=state)}
    figure = draw_results(qba.dft(1009), results, np.abs(state) ** 2)
    assert [axes.patches[0].get_data().values.sum() for axes in figure.axes] == pytest.approx(
        [1, 1]
    )
    assert figure.axes[-1].get_xlabel() == "k, in bins of 3"


def test_a_heat_map_has_the_last_axis_across():
    result = qba.Result(1.0, counts={(0, 2): 3, (1, 0): 1}, shots=4)
    (image,) = draw_results(qba.dft((2, 3)), {"device": result}, None).axes[0].images
    assert image.get_array().tolist() == [[0, 0, 0.75], [0.25, 0, 0]]


def test_a_large_heat_map_keeps_a_narrow_peak():
    result = qba.Result(1.0, counts={(1, 299, 1023): 1}, shots=1)
    (image,) = draw_results(qba.dft((2, 512, 1024)), {"a": result}, None).axes[0].images
    assert image.get_array().shape == (256, 256)
    assert image.get_array()[(512 + 299) // 4, 255] == 1


def test_a_name_in_a_legend_stays_text():
    name = r"<b>$\oops$"
    svg = encode(draw_results(qba.dft(3), {name: COUNTS}, None), "svg")
    assert name in "".join(ElementTree.fromstring(svg).itertext())


def test_a_program_in_a_notebook_is_an_escaped_diagram():
    text = element(program_html(qba.dft(6, "bluestein"))).find("pre").text
    assert "3. Convolution" in text
    assert "< 6" in text


@pytest.mark.parametrize("qubits", [1, 100])
def test_a_program_too_long_or_wide_to_draw_is_listed_in_part(qubits):
    count = 5000 if qubits == 1 else qubits
    html = program_html(qba.Program([qba.Gate("h", [i % qubits]) for i in range(count)], qubits))
    assert f"and {count - 20:,} more" in html
    assert len(html) < 3000


def test_counts_in_a_notebook():
    html = element(result_html(COUNTS))
    rows = [[cell.text for cell in row[:3]] for row in html.find("table/tbody")]
    assert rows == [["0", "30", "0.750000"], ["2", "10", "0.250000"]]
    assert "3 out of range" in html.find("p").text


def test_many_amplitudes_in_a_notebook_keep_the_largest():
    amplitudes = np.zeros(100_000, dtype=complex)
    amplitudes[77_777] = -1j
    html = result_html(qba.Result(1.0, amplitudes=amplitudes))
    assert "<td>77777</td><td>0.000000-1.000000i</td>" in html
    assert "32 likeliest of 100,000" in html
