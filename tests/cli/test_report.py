"""The page of `ecgz compare --html`, in headless Chromium."""

import base64
import io
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import Request, sync_playwright

PIXELS_PER_MM = 5
INVALID = -32768
TIMEOUT_MS = 300_000


@pytest.fixture(scope="module")
def tab():
    """One offline tab for all the tests, since a new one costs a second."""
    path = os.environ.get("CHROMIUM") or shutil.which("chromium")
    if not path:
        give_up = pytest.fail if os.environ.get("ECGZ_REQUIRE_DATA") else pytest.skip
        give_up("chromium is missing; install it, or set CHROMIUM")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        page = browser.new_page(offline=True, viewport={"width": 1400, "height": 900})
        page.set_default_timeout(TIMEOUT_MS)
        yield page


@pytest.fixture
def open_report(ecgz, tab):
    """Writes a page and opens it. Any complaint or request of the page fails the test."""
    troubles = []

    def note(event):
        if not (isinstance(event, Request) and event.is_navigation_request()):
            troubles.append(event)

    def open_page(*words):
        ecgz("compare", *words, "--html", "report.html")
        tab.goto(Path("report.html").resolve().as_uri())
        return tab

    events = ["pageerror", "console", "request"]
    for event in events:
        tab.on(event, note)
    yield open_page
    for event in events:
        tab.remove_listener(event, note)
    assert troubles == []


@pytest.fixture
def spoilt(samples, write_record):
    """b.hea: a.hea with slight noise, and a plain fault at 45 s in its first lead."""
    changed = samples + np.random.default_rng(1).integers(-1, 2, samples.shape)
    changed[0, 45 * 360 : 45 * 360 + 15] += 60
    write_record("b", changed)


def seconds_in_view(page):
    clocks = (clock.split(":") for clock in page.inner_text("#window").split(" to "))
    return [60 * int(minutes) + float(seconds) for minutes, seconds in clocks]


def inked(page, colour):
    """The rows and the columns of the paper's pixels that have nearly this colour."""
    shot = page.evaluate("document.getElementById('paper').toDataURL()").partition(",")[2]
    pixels = np.array(Image.open(io.BytesIO(base64.b64decode(shot))).convert("RGB"), int)
    return np.nonzero((abs(pixels - colour) < 60).all(axis=2))


def test_the_page_holds_every_sample_of_both(open_report, samples, write_record):
    samples[1, 12280:12300] = INVALID
    samples[1, :2] = 32767, -32767
    other = np.random.default_rng(2).integers(INVALID, 32768, samples.shape)
    other[1, 12290:12310] = INVALID
    write_record("a", samples)
    write_record("b", other)
    held = open_report("a.hea", "b.hea").evaluate(
        "['original', 'restored'].map((side) => samplesOf(leads[1], 0, Infinity)[side].join())"
    )
    for text, written in zip(held, (samples[1], other[1]), strict=True):
        expected = np.where(written == INVALID, np.nan, written)
        np.testing.assert_array_equal(np.array(text.split(","), float), expected)


def test_the_paper_is_at_25_mm_a_second_and_10_mm_a_millivolt(open_report, write_record):
    pulse = np.zeros(3600, int)
    pulse[720:1080] = 200
    write_record("pulse", pulse)
    rows, columns = inked(open_report("pulse.hea", "pulse.hea"), [11, 114, 224])
    assert np.ptp(rows) == pytest.approx(10 * PIXELS_PER_MM, abs=2)
    assert np.ptp(columns[rows < rows.min() + 2]) == pytest.approx(25 * PIXELS_PER_MM, abs=2)


def test_a_signal_that_is_no_ecg_is_fitted_to_its_lane(open_report, write_record):
    write_record("brain", np.tile([0] * 100 + [5] * 100, 5), labels=["EEG Fpz"], rate=100)
    page = open_report("brain.hea", "brain.hea")
    assert np.ptp(inked(page, [11, 114, 224])[0]) > 20 * PIXELS_PER_MM
    assert page.is_hidden("#gain")


@pytest.mark.usefixtures("spoilt")
def test_the_worst_beat_is_first_and_one_click_away(open_report):
    page = open_report("a.hea", "b.hea")
    figures = [float(text.split("%")[0]) for text in page.locator("#worst li").all_inner_texts()]
    assert figures == sorted(figures, reverse=True)
    assert figures[0] > 5 * figures[1]
    page.click("#worst li:first-child button")
    assert np.mean(seconds_in_view(page)) == pytest.approx(45, abs=1)
    assert page.inner_text("#largest").endswith("0:45.0")


@pytest.mark.usefixtures("spoilt")
def test_the_user_can_pan_zoom_measure_and_choose_a_lead(open_report):
    page = open_report("a.hea", "b.hea")
    paper = page.locator("#paper").bounding_box()

    def drag(start, end):
        page.mouse.move(paper["x"] + start[0], paper["y"] + start[1])
        page.mouse.down()
        page.mouse.move(paper["x"] + end[0], paper["y"] + end[1])
        page.mouse.up()

    drag((600, 100), (350, 100))
    assert seconds_in_view(page)[0] == 2
    page.click("#calipers")
    drag((300, 150), (400, 125))
    assert page.evaluate("describeCalipers(view.calipers)") == "800 ms · 75/min · 500 µV"

    span = np.ptp(seconds_in_view(page))
    page.keyboard.press("+")
    assert page.inner_text("#speed") == "50 mm/s"
    assert np.ptp(seconds_in_view(page)) == pytest.approx(span / 2, abs=0.2)
    page.click("#strip")
    assert np.mean(seconds_in_view(page)) == pytest.approx(30, abs=0.2)

    figures = page.inner_text("#figures")
    page.click("#leads >> text=V1")
    assert page.inner_text("#figures") != figures
    page.click("#leads >> text=All")
    assert page.evaluate("view.lanes.length") == 2


def test_an_archive_shows_its_code_book_and_its_grades(ecgz, ask, synthesize, open_report):
    synthesize("--seconds", 120, "--leads", 3, "--seed", 1, "a")
    ecgz("compress", "a.hea", "-7")
    info = ask("info", "a.ecgz")
    page = open_report("a.hea", "a.ecgz")
    page.click("#leads >> text=All")
    captions = page.locator("#book figcaption").all_inner_texts()
    assert len(captions) == info["shape_count"] > 0
    assert sum("pole" in caption for caption in captions) == info["rational_shape_count"] > 0
    assert sum(int(caption.split()[0]) for caption in captions) == 3 * info["beat_count"]
    assert page.locator("#grades .chosen").first.inner_text() == "up to 4.33%"


def test_the_code_book_of_a_part_names_the_time_that_its_counts_are_of(ecgz, samples, open_report):
    ecgz("compress", "a.hea")
    page = open_report("a.hea", "a.ecgz", "--from", 20, "--to", 30)
    assert page.inner_text("#book-note").endswith("for 0:00 to 1:00")


def test_beats_without_error_are_not_among_the_worst(open_report, samples, write_record):
    samples[0, 45 * 360] += 60
    write_record("b", samples)
    assert open_report("a.hea", "b.hea").locator("#worst li").count() == 1


@pytest.mark.plain_build
def test_a_very_long_recording_gives_excerpts_that_hold_the_worst(open_report):
    count, fault = 101_000_000, 77_777_000
    for name, value in ("a", 0), ("b", 40):
        Path(f"{name}.hea").write_text(f"{name} 1 1000 {count}\n{name}.dat 16 1/mmHg\n")
        with Path(f"{name}.dat").open("wb") as sparse:
            sparse.truncate(2 * count)
            sparse.seek(2 * fault)
            sparse.write(bytes([value]))
    page = open_report("a.hea", "b.hea")
    assert "one stretch in 4" in page.inner_text("#excerpts")
    page.click("#largest")
    assert page.inner_text("#largest") == "Largest error: 40.0 mmHg at 21:36:17.0"
    assert page.evaluate("rangeOf(view.lanes[0].samples.restored)") == [0, 40]


def test_labels_and_names_stay_text(open_report, samples, write_record):
    labels = ["</script><img src=x onerror=alert(1)>", "<!--<script>&amp;@SUMMARY@"]
    write_record("a", samples, labels=labels)
    shutil.copy("a.hea", "<b>.hea")
    page = open_report("a.hea", "<b>.hea")
    assert page.locator("#leads button").all_text_contents()[:2] == labels
    assert page.inner_text("h1") == "a.hea against <b>.hea"
    assert page.locator("img, h1 b").count() == 0


@pytest.mark.parametrize("rows", [[7], [INVALID] * 50, [3] * 50])
def test_a_signal_with_nothing_to_show_still_gives_a_page(open_report, write_record, rows):
    write_record("a", np.array(rows))
    page = open_report("a.hea", "a.hea")
    assert page.inner_text("#worst-title").startswith("No ")
    assert "NaN" not in page.inner_text("body")


def test_the_page_replaces_nothing_unasked_and_never_an_input(ecgz, archive):
    Path("report.html").write_text("earlier")
    assert (
        "--force" in ecgz("compare", "a.hea", archive, "--html", "report.html", check=False).stderr
    )
    assert Path("report.html").read_text() == "earlier"
    for name in ("a.ecgz", "a.dat"):
        before = Path(name).read_bytes()
        assert ecgz("compare", "a.hea", archive, "--html", name, "-f", check=False).returncode == 1
        assert Path(name).read_bytes() == before


@pytest.mark.usefixtures("samples")
def test_the_page_is_as_private_as_the_original(ecgz):
    Path("a.hea").chmod(0o600)
    ecgz("compare", "a.hea", "a.hea", "--html", "report.html")
    assert Path("report.html").stat().st_mode & 0o777 == 0o600


@pytest.mark.usefixtures("samples")
def test_the_page_goes_into_a_named_pipe(ecgz):
    os.mkfifo("pipe")
    with Path("copy").open("w") as copy:
        reader = subprocess.Popen(["timeout", "300", "cat", "pipe"], stdout=copy)
    ecgz("compare", "a.hea", "a.hea", "--html", "pipe")
    assert reader.wait() == 0
    assert Path("copy").read_text() == ecgz("compare", "a.hea", "a.hea", "--html", "-").stdout
