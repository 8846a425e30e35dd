"""The interpolated and dithered transforms: their bounds, their statistics and their decoders."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import chisquare

import qba_ir as qba
from oracles import fourier, random_state
from qba_ir.ir.sweep import Sweep
from qba_ir.runtime.offsets import over_k
from qba_ir.verification import compare, verify


def spectrum(x):
    return abs(np.fft.ifftn(x, norm="ortho")) ** 2


def variation(first, second):
    return abs(first - second).sum() / 2


def shots_by_numpy(decoder, x, shots, rng):
    """For each offset, counts of u. The decoder's bits are the ones that give that u."""
    (readout,), (values,) = decoder.readouts, decoder.sweep.values()
    span = 1 << decoder.width
    bits = np.argsort([readout.plain.read(outcome) for outcome in range(span)]).tolist()
    runs = []
    for offset, times in zip(values, np.broadcast_to(shots, len(values)), strict=True):
        shifted = x * np.exp(2j * np.pi * offset * np.arange(len(x)) / span)
        counts = rng.multinomial(times, abs(np.fft.ifft(shifted, span, norm="ortho")) ** 2)
        runs.append(dict(zip(bits, counts.tolist(), strict=True)))
    return runs


def weights_of_outcomes(readout):
    """What each frequency y = offsets·u + v adds to each k."""
    outcomes = np.eye(readout.plain.bound)
    rows = [over_k([readout], (v,), outcomes) for v in range(readout.sweep.offsets)]
    return np.stack(rows, axis=2).reshape(readout.bound, -1)


def worst_variation(readout, rng):
    """Alternate between the k that fall short, and the input that they fall shortest on."""
    size, kept = readout.bound, weights_of_outcomes(readout)
    ideal, waves = fourier(np.eye(size), 1), fourier(np.eye(kept.shape[1], size), 1)
    total, worst = waves.conj().T * kept.sum(axis=0) @ waves, 0
    for _ in range(4):
        short, share = rng.random(size) < 0.5, readout.sweep.acceptance
        for _ in range(6):
            real = waves.conj().T * kept[short].sum(axis=0) @ waves
            x = np.linalg.eigh(ideal[short].conj().T @ ideal[short] - real / share)[1][:, -1]
            share = np.vdot(x, total @ x).real
            gap = abs(ideal @ x) ** 2 - kept @ abs(waves @ x) ** 2 / share
            worst, short = max(worst, abs(gap).sum() / 2), gap > 0
    return worst


@pytest.mark.parametrize("dynamic", [False, True])
@pytest.mark.parametrize("size", [1, 2, 3, 8, 12, 31, 33, 101, (3, 4, 5)])
def test_interpolation_is_exact(size, dynamic):
    x = random_state(np.prod(size)).reshape(size)
    result = qba.run(qba.measured_qft(size, "interpolated", dynamic=dynamic), x)
    assert abs(result.raw_probabilities - spectrum(x)).max() < 1e-12
    assert result.success_probability == pytest.approx(1)


@pytest.mark.parametrize("method", ["interpolated", "dithered"])
@pytest.mark.parametrize("size", [5, 101, 10_007, 2**61 - 1])
def test_the_cost_is_a_plain_qfts(method, size):
    width, static = size.bit_length(), qba.estimate(qba.measured_qft(size, method))
    assert static.qubits == width
    assert static.cx <= width * (width - 1) // 2
    assert qba.estimate(qba.measured_qft(size, method, dynamic=True)).cx == 0


@pytest.mark.parametrize(
    "sizes", [(3, 7, 17, 31), pytest.param([*range(3, 70), 101, 127, 129], marks=pytest.mark.slow)]
)
def test_no_input_is_found_past_the_dithered_bound(sizes):
    rng, shares = np.random.default_rng(0), []
    for size in (size for size in sizes if size.bit_count() > 1):
        for epsilon in (0.3, 0.05, 0.01):
            (readout,) = qba.measured_qft(size, "dithered", epsilon).readouts
            # At the least reach, the spacing of the offsets is over half of the bound.
            narrow = replace(readout.sweep, reach=readout.sweep.spacing(size))
            assert worst_variation(replace(readout, sweep=narrow), rng) <= narrow.error(size)
            shares.append(worst_variation(readout, rng) / epsilon)
    assert 0.6 < max(shares) <= 1


@pytest.mark.parametrize(
    "sizes", [(3, 5, 101), pytest.param([*range(3, 300), 1009, 2049], marks=pytest.mark.slow)]
)
def test_interpolation_magnifies_an_error_by_no_more_than_its_gain(sizes):
    for size in (size for size in sizes if size.bit_count() > 1):
        (readout,) = qba.measured_qft(size, "interpolated").readouts
        assert abs(weights_of_outcomes(readout)).sum(axis=0).max() <= readout.sweep.gain(size)


@pytest.mark.parametrize("method", ["interpolated", "dithered"])
def test_dropped_rotations_are_within_epsilon(method):
    program, wave = qba.measured_qft(3001, method, 0.3), fourier(np.eye(3001)[1234], -1)
    assert qba.estimate(program).cx < 66
    error = variation(qba.run(program, wave).probabilities, spectrum(wave))
    assert error <= program.error_bound <= 0.3


def test_the_estimate_has_no_bias_and_honest_errors_with_unequal_shots():
    decoder, x = qba.Decoder.of(qba.measured_qft(11, "interpolated")), random_state(11)
    rng = np.random.default_rng(0)
    results = [decoder.decode(shots_by_numpy(decoder, x, [40, 400], rng)) for _ in range(400)]
    raw = np.array([result.raw_probabilities for result in results])
    assert (abs(raw.mean(axis=0) - spectrum(x)) < 4 * raw.std(axis=0) / 20).all()
    errors = np.sqrt(np.mean([result.standard_errors**2 for result in results], axis=0))
    assert errors == pytest.approx(raw.std(axis=0), rel=0.15)
    assert raw.min() < 0 <= min(result.probabilities.min() for result in results)
    assert results[0].probabilities.sum() == pytest.approx(1)
    assert results[0].shots == 440
    with pytest.raises(qba.QbaError, match="dithered"):
        _ = results[0].counts


@pytest.mark.parametrize("axes", [None, [1]])
def test_one_k_is_its_entry_of_the_arrays(axes):
    x = random_state(15).reshape(3, 5)
    result = qba.run(qba.measured_dft((3, 5), "interpolated", axes=axes), x, shots=501, seed=1)
    for k in np.ndindex(3, 5):
        entry = result.raw_probabilities[k], result.standard_errors[k]
        assert result.probability_of(k) == pytest.approx(entry)
    with pytest.raises(qba.QbaError, match="k must have 2 part"):
        result.probability_of((3, 0))


@pytest.mark.parametrize("size", [2**61 - 1, 3**700])
def test_a_tone_of_a_huge_size(size):
    """A tone's outcomes lie near its frequency, where their probabilities are sinc²."""
    k, span, rng = size // 7, 1 << size.bit_length(), np.random.default_rng(0)

    def decoded(sweep, shots):
        readout = qba.Readout(qba.Readout.binary(range(span.bit_length() - 1)).terms, size)
        width, runs = size.bit_length(), []
        for v in range(sweep.offsets):
            near = [k * span // size + step for step in range(-300, 300)]
            points = sweep.points(size)
            chances = np.sinc(
                [((u * sweep.offsets + v) * size - k * points) / points for u in near]
            )
            counts = rng.multinomial(shots, chances**2 / (chances**2).sum()).tolist()
            runs.append({u: times for u, times in zip(near, counts, strict=True) if times})
        readouts = (replace(readout, sweep=sweep),)
        return qba.Decoder(size, width, width, (), num_bits=width, readouts=readouts).decode(runs)

    result = decoded(Sweep("offset", 2), 2000)
    for chosen, ideal in [(k, 1), (k + 1, 0), (0, 0)]:
        value, error = result.probability_of(chosen)
        assert abs(value - ideal) < 4 * error + 0.005 < 0.1
    with pytest.raises(qba.LimitError, match="probability_of"):
        _ = result.probabilities
    assert decoded(Sweep("offset", 16, 0.1), 200).probability_of(k)[0] > 0.95


def test_dithered_counts_follow_the_spectrum_with_unequal_shots():
    program, x = qba.measured_qft(7, "dithered", 0.05), random_state(7)
    decoder, exact = qba.Decoder.of(program), qba.run(program, x).probabilities
    shots = [2_000] * (program.sweeps[0].offsets - 3) + [50_000] * 3
    counts = decoder.decode(shots_by_numpy(decoder, x, shots, np.random.default_rng(0))).counts
    assert chisquare(list(counts.values()), exact * sum(counts.values())).pvalue > 1e-3


def test_a_saved_run_is_decoded_again_at_another_epsilon():
    wave = fourier(np.eye(23)[5], -1)
    decoder = qba.Decoder.of(qba.measured_qft(23, "dithered", 0.05))
    runs = shots_by_numpy(decoder, wave, 3000, np.random.default_rng(0))
    saved = qba.Decoder.from_json(decoder.to_json())
    assert json.loads(decoder.to_json())["format"] == "qba-decoder 3"
    assert saved.decode(json.loads(json.dumps(runs))).counts == decoder.decode(runs).counts
    for epsilon, kept in [(0.01, 0.075), (0.05, 0.24), (0.2, 0.51)]:
        result = saved.decode(runs, epsilon=epsilon)
        assert result.success_probability == pytest.approx(kept, abs=0.015)
        assert epsilon / 4 < 1 - result.probability_of(5)[0] < epsilon
    with pytest.raises(qba.QbaError, match=r"too few offsets for epsilon=0\.001"):
        saved.decode(runs, epsilon=0.001)


def test_two_sweeps_in_one_program_are_independent():
    first, second = qba.measured_qft(3, "interpolated"), qba.measured_qft(3, "dithered", 0.1)
    program, x = first.on([2, 3], 4).then(second.on([0, 1], 4)), random_state(9).reshape(3, 3)
    assert len(program.parameters) == 2
    state = np.pad(x, (0, 1)).ravel()
    exact = qba.run(program, state).probabilities
    assert variation(exact, spectrum(x)) < 0.1
    sampled = qba.run(program, state, shots=20_000, seed=1)
    assert (abs(sampled.raw_probabilities - exact) < 4 * sampled.standard_errors).all()


def test_what_cannot_be_done_is_refused_with_its_cause():
    program = qba.measured_qft(5, "interpolated")
    decoder = qba.Decoder.of(program)
    for attempt, cause in [
        (lambda: decoder.read(0), "dithered"),
        (lambda: decoder.decode_shots([[[0, 0, 0]], [[0, 0, 0]]]), "dithered"),
        (lambda: decoder.decode({0: 5}), "results of 2 runs"),
        (lambda: decoder.decode([{0: 5}, {}]), "at least one shot"),
        (lambda: decoder.decode([{0: 5}, {0: 5}], epsilon=0.1), "only a dithered"),
        (lambda: qba.run(program, np.ones(5), shots=1), "sweeps 2 offsets"),
        (lambda: qba.measured_qft(5, "dithered", 0), "epsilon is too small"),
        (lambda: qba.measured_qft(5, "dithered", target="clifford+t"), "every angle fixed"),
        (lambda: qba.parse(str(program).replace("offset 2", "offset 1")), "power of two"),
    ]:
        with pytest.raises(qba.QbaError, match=cause):
            attempt()


@pytest.mark.parametrize("method", ["interpolated", "dithered"])
def test_verify_holds_it_to_the_dft(method):
    program = qba.measured_qft(5, method, 0.05)
    assert {verdict.outcome for verdict in verify(program)} == {"equal"}
    assert compare(program, qba.measured_qft(5, "dense")).outcome == "undecided"
    for fault in [("1/8*offset", "-1/8*offset"), ("transform qft", "transform dft")]:
        assert verify(qba.parse(str(program).replace(*fault)))[0].outcome == "different"
