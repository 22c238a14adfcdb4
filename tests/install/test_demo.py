"""CI runs the demo on MIT-BIH by itself. These are its two other sources."""


def test_the_demo_synthesizes_an_ecg_where_there_is_no_data(run, checkout, tmp_path):
    output = run("make", "-C", checkout, "demo", ECGZ_DATA=tmp_path)
    assert "Using a synthesized ECG" in output
    assert "PRDN" in output


def test_the_demo_takes_the_record_that_is_named(run, checkout, record):
    folder = record.parent / "Bob's ward; 2"
    folder.mkdir()
    for path in record, record.with_suffix(".dat"):
        path.rename(folder / path.name)
    output = run("make", "-C", checkout, "demo", f"RECORD={folder / record.name}")
    assert f"Using {folder / record.name}" in output
    assert "PRDN" in output
