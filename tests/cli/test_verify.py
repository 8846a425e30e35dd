import sys


def test_progress_is_shown_only_on_a_terminal(cli, monkeypatch):
    quiet = cli("verify qft:2^30")
    assert (quiet.status, quiet.err) == (0, "")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    watched = cli("verify qft:2^30")
    assert watched.out == quiet.out
    assert "] comparing with the DFT" in watched.err
    assert "] compiling, " in watched.err


def test_the_global_phase_counts_unless_it_is_waived(cli, tmp_path):
    (tmp_path / "a.qba").write_text("qba 1\nqubits 1\nx q[0]\n")
    (tmp_path / "b.qba").write_text("qba 1\nqubits 1\nrx q[0] 1/2\n")
    assert cli("verify a.qba b.qba").status == 1
    assert cli("verify a.qba b.qba --up-to-phase").status == 0
    assert "--up-to-phase can only apply to a comparison" in cli("verify a.qba --up-to-phase").err
