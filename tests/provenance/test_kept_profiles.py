from valipop_core.provenance.profiles import KeptProfile


def test_a_profile_that_is_changed_or_gone_is_named_and_its_copy_stands_in(tmp_path):
    path, run = tmp_path / "clerks.yaml", tmp_path / "run"
    run.mkdir()
    path.write_bytes(b"based_on: light\r\n")
    kept = KeptProfile.of(path, "based_on: light\n", run)
    assert (kept.changes(run), kept.file_for(run, tmp_path)) == ([], path)
    path.write_text("based_on: heavy\n")
    assert kept.changes(run) == [f"Noise profile differs: {path}"]
    path.unlink()
    assert kept.changes(run)[0].startswith(f"Noise profile missing: {path}")
    assert kept.file_for(run, tmp_path).read_text() == "based_on: light\n"
